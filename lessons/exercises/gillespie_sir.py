"""The exercises of lesson 3."""

from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import expm
from scipy.sparse.linalg import expm_multiply

from course_lib.notebook import (
    Cases,
    Distribution,
    Exercise,
    Mistake,
    Question,
    Value,
    leaves_alone,
    table_cdf,
)
from course_lib.support.checks import Floats


@cache
def sir_infected_by(t: float, N: int, beta: float, gamma: float) -> Floats:
    """Return P(k people have been infected by t), from the generator on the states (s, i)."""
    Q = np.zeros((N + 1, N + 1, N + 1, N + 1))
    for s in range(N):
        for i in range(1, N - s + 1):
            Q[s, i, s, i - 1] = gamma * i
            if s > 0:
                Q[s, i, s - 1, i + 1] = beta * s * i / N
            Q[s, i, s, i] = -Q[s, i].sum()
    P = expm(t * Q.reshape((N + 1) ** 2, -1)).reshape(Q.shape)
    return P[N - 1, 1].sum(axis=1)[::-1]


@cache
def sis_infectious(t: float, N: int, I0: int, beta: float, gamma: float) -> Floats:
    """Return P(I = i at t) in the SIS model."""
    i = np.arange(N + 1)
    Q = np.diag((beta * (N - i) * i / N)[:-1], 1) + np.diag(gamma * i[1:], -1)
    return expm(t * (Q - np.diag(Q.sum(axis=1))))[I0]


@cache
def seir_ends(N: int, I0: int, beta: float, sigma: float, gamma: float) -> Floats:
    """Return P(over by DAYS[k], with a final size of n) at [k, n], in the SEIR model."""
    states = [state for state in product(range(N + 1), repeat=3) if sum(state) <= N]
    place = {state: k for k, state in enumerate(states)}
    Q = sparse.dok_array((len(states), len(states)))
    for s, e, i in states:
        events = {
            (s - 1, e + 1, i): beta * s * i / N,
            (s, e - 1, i + 1): sigma * e,
            (s, e, i - 1): gamma * i,
        }
        for after, rate in events.items():
            if rate > 0:
                Q[place[s, e, i], place[after]] = rate
        Q[place[s, e, i], place[s, e, i]] = -sum(events.values())
    start = np.zeros(len(states))
    start[place[N - I0, 0, I0]] = 1
    p = expm_multiply(Q.T.tocsr(), start, start=0, stop=DAYS[-1], num=DAYS.size)
    return p[:, [place[N - size, 0, 0] for size in range(N + 1)]]


def sir_check(t_end: float, N: int, beta: float, gamma: float, n: int) -> Distribution:
    """Return the check of `infected_by`, for one set of arguments."""
    return Distribution(
        lambda f, n, rng: [f(t_end, N, beta, gamma, rng) for _ in range(n)],
        cdf=lambda x: table_cdf(sir_infected_by(t_end, N, beta, gamma), x),
        n=n,
        of=f"your totals for t_end = {t_end}, N = {N}, beta = {beta} and gamma = {gamma}",
    )


def sis_check(t_end: float, N: int, I0: int, beta: float, gamma: float, n: int) -> Distribution:
    """Return the check of `simulate_sis`, for one set of arguments."""
    return Distribution(
        lambda f, n, rng: [f(t_end, N, I0, beta, gamma, rng) for _ in range(n)],
        cdf=lambda x: table_cdf(sis_infectious(t_end, N, I0, beta, gamma), x),
        n=n,
        of=f"your counts for t_end = {t_end}, N = {N}, I0 = {I0}, beta = {beta} and "
        f"gamma = {gamma}",
    )


def seir_checks(*arguments: Any, n: int = 1500) -> list[Distribution]:
    """Return the checks of the final size and the duration, for one set of arguments."""
    return [
        Distribution(
            lambda f, n, rng: [f(*arguments, rng)[0] for _ in range(n)],
            cdf=lambda x: table_cdf(seir_ends(*arguments)[-1], x),
            n=n,
            of=f"your final sizes for N, I0, beta, sigma, gamma = {arguments}",
        ),
        Distribution(
            lambda f, n, rng: [f(*arguments, rng)[1] for _ in range(n)],
            cdf=lambda t: np.interp(t, DAYS, seir_ends(*arguments).sum(axis=1)),
            n=n,
            of=f"your durations for N, I0, beta, sigma, gamma = {arguments}",
        ),
    ]


def event_checks(*rates: float, n: int = 2000) -> list[Distribution]:
    """Return the checks of the wait and the choice, for one list of rates."""
    return [
        Distribution(
            lambda f, n, rng: [f(list(rates), rng)[0] for _ in range(n)],
            cdf=lambda t: 1 - np.exp(-sum(rates) * np.maximum(t, 0)),
            n=n,
            of=f"your waits for the rates {list(rates)}",
        ),
        Distribution(
            lambda f, n, rng: [f(list(rates), rng)[1] for _ in range(n)],
            cdf=lambda x: table_cdf(np.divide(rates, sum(rates)), x),
            n=n,
            of=f"your events for the rates {list(rates)}",
        ),
    ]


def always_picks_an_event(draw_event: Callable) -> None:
    """Name a search through the rates that ends, for some uniform numbers, with no event."""
    rng = np.random.default_rng(1)
    for rates in ([3, 6, 1], [0.1, 0.3, 0.2]):
        if 0 < sum(draw_event(list(rates), rng) is None for _ in range(100)) < 100:
            raise Mistake(
                "Some of your calls pick no event, and return nothing. The events' shares should "
                "fill the whole of 0 to 1, so that one is always picked.",
                f"It happens for the rates {rates}.",
            )


def independent_draws(draw_event: Callable) -> None:
    """Name the use of one uniform number for both the wait and the choice."""
    rng = np.random.default_rng(1)
    waits, events = np.transpose([draw_event([1.0, 1.0], rng) for _ in range(1000)])
    if abs(np.corrcoef(waits, events)[0, 1]) > 5 / np.sqrt(1000):
        raise Mistake("Your wait depends on which event comes. The two should be independent.")


def near_the_exact_chance(chance: float) -> None:
    """Pass any estimate that 10,000 runs could give: one within four standard errors."""

    def is_near(due: float, errors: float) -> bool:
        return abs(chance - due) < errors * np.sqrt(due * (1 - due) / 10_000)

    def still_closed(sigma: float, gamma: float) -> float:
        return 1 - seir_ends(6, 1, 3, sigma, gamma)[np.searchsorted(DAYS, 7)].sum()

    due, detail = still_closed(1 / 2, 1 / 0.75), f"You gave {chance}."
    if np.ndim(chance) > 0:
        raise Mistake("Give one number: the share of your runs that last more than 7 days.")
    if is_near(due, errors=4):
        return
    for value, meaning in [
        (1 - due, "the chance that it is over within 7 days"),
        (still_closed(2, 0.75), "what you get if `sigma` and `gamma` are periods, not rates"),
        (still_closed(1 / 0.75, 1 / 2), "what you get with `sigma` and `gamma` swapped"),
        (still_closed(1 / 2, 1), "what you get if the lesson's `gamma = 1` stands in for this one"),
    ]:
        if is_near(value, errors=3):
            raise Mistake(f"That is near {meaning}.", detail)
    if chance > 1:
        raise Mistake("A chance is at most 1. Give the share of runs, not a count or a %.", detail)
    if chance < 0.05:
        message = "Hardly any of your runs count. We want those whose duration is above 7 days."
        raise Mistake(message, detail)
    if chance == 1:
        raise Mistake("All of your runs count, but some outbreaks end within 7 days.", detail)
    raise Mistake("That is further from the exact chance than 10,000 runs would put it.", detail)


DAYS = np.linspace(0, 80, 801)
TIMES = np.array([0.0, 0.2, 0.5, 0.9, 1.4, 2.0, 2.3, 3.1])
SUSCEPTIBLE = np.array([9, 8, 8, 7, 6, 6, 6, 6])


def copes_with_never(time_to_reach: Callable) -> None:
    """Name the IndexError of a function that works only when M is reached."""
    time_to_reach(TIMES.copy(), SUSCEPTIBLE.copy(), 10, 3)
    try:
        time_to_reach(TIMES.copy(), SUSCEPTIBLE.copy(), 10, 5)
    except IndexError:
        message = "If M is never reached, there is no first time to take. Return `np.inf`."
        raise Mistake(message) from None


STOP_IN_TIME = """
    def infected_by(t_end, N, beta, gamma, rng):
        t, s, i = 0.0, N - 1, 1
        while i > 0 and t < t_end:
            infection, recovery = beta * s * i / N, gamma * i
            t += rng.exponential(1 / (infection + recovery))
            if t > t_end:
                break
            if rng.random() < infection / (infection + recovery):
                s, i = s - 1, i + 1
            else:
                i -= 1
        return N - s
"""

EXERCISES = [
    Exercise(
        id="next_event",
        name="chance_of_infection",
        points=1,
        hints=(
            "Work out both rates in this state, from the table of events.",
            "Each event wins in proportion to its rate: divide by the total of the two.",
        ),
        solution="""
            infection = 5 * 6 * 3 / 10
            recovery = 1 * 3
            chance_of_infection = infection / (infection + recovery)
        """,
        explanation="The rates are 9 and 3 per day, so infection wins 9 times in 12.",
        alternative="chance_of_infection = 5 * 6 / (5 * 6 + 1 * 10)",
        wrong={
            "The infection rate is missing its 1/N. Only a share s/N of contacts count.": "90 / 93",
            "That is the chance that the next event is a recovery.": "3 / (9 + 3)",
            "That is the rate of infection. Divide it by the total rate.": "5 * 6 * 3 / 10",
            "That would hold if everyone were susceptible. Here only 6 in 10 are.": "15 / (15 + 3)",
            "All 3 infectious people can recover, so the recovery rate is γ i, not γ.": (
                "9 / (9 + 1)"
            ),
            "You divided by the recovery rate. Divide by the total of both rates.": "9 / 3",
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="three_travellers",
        name="chance_of_major",
        points=1,
        hints=(
            "Find $R_0$, then the chance that one traveller's family of infections dies out.",
            "The outbreak is minor only if all three families die out, and they are independent.",
        ),
        solution="chance_of_major = 1 - (0.2 / 0.5) ** 3",
        explanation="""
            Each family dies out with probability $1/R_0 = 0.4$, and all three with probability
            $0.4^3 = 0.064$. That leaves 0.936.
        """,
        alternative="chance_of_major = 0.6 + 0.4 * 0.6 + 0.4 * 0.4 * 0.6",
        wrong={
            "That is the chance of a minor outbreak.": "0.4**3",
            "That is the answer for one traveller. There are three.": "1 - 0.4",
            "That is the chance that one traveller's family dies out. Go on from there.": (
                "0.2 / 0.5"
            ),
            "That needs all three families to take off. One is enough.": "0.6**3",
            "A family can also die out after its first event. Use 1/R₀.": "1 - (0.2 / 0.7) ** 3",
            "That is what the ODE says. Even with R₀ above 1, every family may die out.": 1,
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="time_to_reach",
        name="time_to_reach",
        points=2,
        hints=(
            "The number infected so far is `N - S`. Compare it with `M` to pick rows of `times`.",
            "`reached` may be empty. Test `len(reached)` before you take its first entry.",
        ),
        solution="""
            def time_to_reach(times, S, N, M):
                reached = times[N - S >= M]
                return reached[0] if len(reached) > 0 else np.inf
        """,
        explanation="""
            Infinity is the honest answer for an outbreak that stops short: it is later than any
            deadline, so "did it reach M by day t?" still comes out right.
        """,
        alternative="""
            def time_to_reach(times, S, N, M):
                for t, s in zip(times, S):
                    if s <= N - M:
                        return t
                return float("inf")
        """,
        wrong={
            "You wait for one case too many. Exactly M counts, first case included.": (
                ">=",
                ">",
            ),
            "You return the last such time. We want the first.": ("reached[0]", "reached[-1]"),
            "An outbreak that stops short never reaches M, so its duration is no answer.": (
                "np.inf",
                "times[-1]",
            ),
            "A time of 0 would say that it happened at once. Never is `np.inf`.": ("np.inf", "0"),
            "If M is never reached, there is no first time to take.": (
                " if len(reached) > 0 else np.inf",
                "",
            ),
            "You wait until only M are susceptible. The infected so far are N - S.": (
                "N - S >=",
                "S <=",
            ),
            "You counted the susceptible. The infected so far are N - S.": ("N - S >=", "S >="),
        },
        check=[
            copes_with_never,
            Cases(
                *[(TIMES, SUSCEPTIBLE, 10, M) for M in (3, 2, 1, 4, 5, 8)],
                (np.array([0.0, 1.5, 4.0, 4.5]), np.array([24, 23, 22, 22]), 25, 2),
                (np.array([0.0, 0.7]), np.array([3, 3]), 4, 2),
                (np.array([0.0]), np.array([2]), 3, 1),  # the only time is 0
                (np.array([0.0, 0.3, 0.8]), np.array([2, 1, 0]), 3, 3),  # everyone, in the last row
                (np.array([0.0, 0.4, 0.6, 1.1]), np.array([5, 4, 4, 3]), 8, 2),  # three first cases
                (np.array([0.0, 0.4, 0.6, 1.1]), np.array([5, 4, 4, 3]), 8, 4),
            ),
        ],
    ),
    Exercise(
        id="stop_in_time",
        name="infected_by",
        points=2,
        hints=(
            "Suppose `t` is 0.47 and the next wait is 0.08. Follow the loop by hand.",
            "The loop looks at the clock before the wait. It must also look after it.",
        ),
        solution=STOP_IN_TIME,
        explanation="The wait that crosses `t_end` ends in an event that has not happened yet.",
        faulty=("        if t > t_end:\n            break\n", ""),
        seconds=30,  # a right answer may build a library model for each of its 5,900 runs
        alternative="""
            def infected_by(t_end, N, beta, gamma, rng):
                path = cl.gillespie(cl.catalogue.sir(N=N, beta=beta, gamma=gamma), t_end, rng)
                return N - path["S"][-1]
        """,
        wrong={
            "The first event after `t_end` is still counted.": ("break", "pass"),
            "The first case counts too: the total is N - s.": ("N - s", "N - 1 - s"),
            "Taking 1 off is no cure: the event after `t_end` is not always an infection.": (
                STOP_IN_TIME.replace("break", "pass").replace("N - s", "N - s - 1")
            ),
            "`rng.exponential` takes the mean, 1 / rate. That line was right.": ("(1 / (", "(("),
            "That is the number infectious now, not the number so far.": ("N - s", "i"),
        },
        check=[
            sir_check(0.48, 10, 5.0, 1.0, n=4000),
            sir_check(4.0, 5, 0.9, 0.1, n=1500),
            sir_check(0.001, 2, 900, 300, n=400),
        ],
    ),
    Exercise(
        id="simulate_sis",
        name="simulate_sis",
        points=3,
        hints=(
            "The rates are those of SIR, with `N - i` in place of `s`.",
            "Wait, and stop as in exercise 4. Then add `1 if rng.random() < ... else -1` to `i`.",
        ),
        solution="""
            def simulate_sis(t_end, N, I0, beta, gamma, rng):
                t, i = 0.0, I0
                while i > 0:
                    infection = beta * (N - i) * i / N
                    recovery = gamma * i
                    t += rng.exponential(1 / (infection + recovery))
                    if t > t_end:
                        break
                    i += 1 if rng.random() < infection / (infection + recovery) else -1
                return i
        """,
        explanation="""
            Only the rates changed. But each recovery puts back a susceptible person, so a run can
            last a very long time, and it needs `t_end`.
        """,
        alternative="""
            def simulate_sis(t_end, N, I0, beta, gamma, rng):
                t, i = 0.0, I0
                while i > 0:
                    up = rng.exponential(N / (beta * (N - i) * i)) if i < N else np.inf
                    down = rng.exponential(1 / (gamma * i))
                    t += min(up, down)
                    if t > t_end:
                        break
                    i += 1 if up < down else -1
                return i
        """,
        wrong={
            "The infection rate is missing its 1/N.": ("* i / N", "* i"),
            "Your mean wait is the total rate. It should be 1 / rate.": ("(1 / (", "(("),
            "Every infectious person can recover: the rate is γ i.": ("gamma * i", "gamma"),
            "Infection and recovery are the wrong way round.": ("random() <", "random() >"),
            "Infection slows as the susceptible run out: it needs the factor (N - i) / N.": (
                "(N - i) * i / N",
                "i",
            ),
            "Your wait is always its mean. Draw it from the exponential distribution.": (
                "rng.exponential",
                "",
            ),
            "The likelier event does not always win. Draw a uniform number to choose.": (
                "rng.random() <",
                "0.5 <",
            ),
            "The first event after `t_end` is still carried out.": """
                def simulate_sis(t_end, N, I0, beta, gamma, rng):
                    t, i = 0.0, I0
                    while i > 0 and t < t_end:
                        infection, recovery = beta * (N - i) * i / N, gamma * i
                        t += rng.exponential(1 / (infection + recovery))
                        i += 1 if rng.random() < infection / (infection + recovery) else -1
                    return i
            """,
            "The wait uses the total of both rates, since either event ends it.": (
                "1 / (infection + recovery)",
                "1 / recovery",
            ),
        },
        check=[
            sis_check(1.0, 12, 2, 3.0, 0.8, n=6000),
            sis_check(0.14, 12, 2, 3.0, 0.8, n=3000),  # one event or so: is its wait random?
            sis_check(3.0, 30, 20, 0.3, 0.15, n=1000),
            sis_check(0.02, 2, 2, 500, 100, n=500),  # everyone is infectious, again and again
            Cases(
                (5.0, 10, 0, 2.0, 0.5, np.random.default_rng(1)),
                (0.0, 10, 3, 2.0, 0.5, np.random.default_rng(1)),
            ),
        ],
    ),
    Exercise(
        id="seir_rates",
        name="seir_rates",
        points=1,
        hints=(
            "Two of the three are in the lesson's table of events.",
            r"Each of the `e` exposed people has a clock of rate $\sigma$, and rates add.",
        ),
        solution="""
            def seir_rates(s, e, i, N, beta, sigma, gamma):
                infection = beta * s * i / N
                onset = sigma * e
                recovery = gamma * i
                return [infection, onset, recovery]
        """,
        explanation="This function is all that the simulator will know of the disease's rates.",
        alternative=("[infection, onset, recovery]", "np.array([infection, onset, recovery])"),
        wrong={
            "The infection rate is missing its 1/N.": (" / N", ""),
            "The exposed are not infectious yet, so they infect nobody.": ("s * i", "s * (e + i)"),
            "Every exposed person has a clock: the total rate is σ e.": ("sigma * e", "sigma"),
            "It is the exposed who become infectious, so that rate depends on e.": (
                "sigma * e",
                "sigma * i",
            ),
        },
        check=Cases(
            (6, 2, 1, 10, 5.0, 0.5, 2.0),
            (31, 0, 4, 47, 0.7, 0.3, 0.2),
            (2, 3, 0, 8, 1, 4, 3),
            (0, 1, 2, 5, 0.6, 0.25, 0.1),
            (900, 40, 7, 2000, 0.003, 0.002, 0.001),
        ),
    ),
    Exercise(
        id="draw_event",
        name="draw_event",
        points=2,
        hints=(
            "The wait is exponential, at the sum of the rates. `simulate_sir` has that line.",
            """
            Share the interval from 0 to 1 among the events, as the player's bar did. Draw one
            uniform number, and add up the shares until they pass it.
            """,
        ),
        solution="""
            def draw_event(rates, rng):
                total = sum(rates)
                wait = -np.log(1 - rng.random()) / total
                U = rng.random()
                covered = 0
                for event in range(len(rates)):
                    covered += rates[event] / total
                    if U < covered:
                        break
                return wait, event
        """,
        explanation="This is all of Gillespie's algorithm, and it knows nothing of any disease.",
        alternative="""
            def draw_event(rates, rng):
                clocks = [rng.exponential(1 / rate) if rate > 0 else np.inf for rate in rates]
                return min(clocks), np.argmin(clocks)
        """,
        wrong={
            "Your mean wait is the total rate. It should be 1 / rate.": (
                "random()) / total",
                "random()) * total",
            ),
            "Divide each rate by the total, so that the shares fill 0 to 1.": (
                "rates[event] / total",
                "rates[event]",
            ),
            "Compare U with the running total of the shares, not with each share alone.": (
                "covered +=",
                "covered =",
            ),
            "Draw one uniform number for the whole choice, not a new one for each event.": (
                "if U <",
                "if rng.random() <",
            ),
            "The likeliest event does not always win. Draw a uniform number to choose.": (
                "wait, event",
                "wait, np.argmax(rates)",
            ),
        },
        check=[
            always_picks_an_event,
            *event_checks(3, 6, 1),
            *event_checks(0.1, 0.0, 0.1, 0.1, 0.2),
            independent_draws,
            *event_checks(0, 900, 0, 400, 0, n=300),
            *event_checks(0.002, n=200),
            *event_checks(192, *[1] * 64, n=400),  # shares far below 1%
            leaves_alone([3.0, 6.0, 1.0], np.random.default_rng(1)),
        ],
    ),
    Exercise(
        id="simulate_seir",
        name="simulate_seir",
        points=3,
        after=("seir_rates", "draw_event"),
        hints=(
            "Keep `t`, `s`, `e` and `i`. Each time round: get the rates, draw an event, apply it.",
            "With nobody infectious but somebody exposed, is the outbreak over?",
        ),
        solution="""
            def simulate_seir(N, I0, beta, sigma, gamma, rng):
                t, s, e, i = 0.0, N - I0, 0, I0
                while e + i > 0:
                    rates = seir_rates(s, e, i, N, beta, sigma, gamma)
                    wait, event = draw_event(rates, rng)
                    t += wait
                    if event == 0:
                        s, e = s - 1, e + 1
                    elif event == 1:
                        e, i = e - 1, i + 1
                    else:
                        i -= 1
                return N - s, t
        """,
        explanation="""
            Compare your final sizes with `exact_final_size`: they are those of SIR. A latent period
            changes when each case infects others, but not how many.
        """,
        alternative="""
            def simulate_seir(N, I0, beta, sigma, gamma, rng):
                changes = [(-1, 1, 0), (0, -1, 1), (0, 0, -1)]
                state, waits = np.array([N - I0, 0, I0]), []
                while sum(rates := seir_rates(*state, N, beta, sigma, gamma)) > 0:
                    wait, event = draw_event(rates, rng)
                    state += changes[event]
                    waits.append(wait)
                return N - state[0], sum(waits)
        """,
        wrong={
            "You stop when nobody is infectious. But anyone still exposed will be, later.": (
                "e + i > 0",
                "i > 0",
            ),
            "The final size counts the first cases too.": ("N - s, t", "N - I0 - s, t"),
            "The newly infected go to E first, not straight to I.": (
                "s, e = s - 1, e + 1",
                "s, i = s - 1, i + 1",
            ),
            "The duration is the sum of all the waits, not the last.": ("t += wait", "t = wait"),
        },
        check=[
            *seir_checks(6, 1, 2.5, 0.3, 0.5),
            *seir_checks(9, 3, 1.2, 4.0, 2.0),
            *seir_checks(2, 1, 2.0, 0.7, 0.8, n=1000),
            Distribution(  # with nobody to infect, it lasts as long as the longest illness
                lambda f, n, rng: [f(6, 6, 0.5, 0.3, 0.002, rng)[1] for _ in range(n)],
                cdf=lambda t: (1 - np.exp(-0.002 * np.maximum(t, 0))) ** 6,
                n=150,
                of="your durations for N = I0 = 6 and gamma = 0.002",
            ),
            Cases((5, 0, 1.5, 0.3, 0.5, np.random.default_rng(1))),
        ],
    ),
    Exercise(
        id="still_closed",
        name="chance_still_closed",
        points=1,
        after="simulate_seir",
        hints=(
            "A period of 2 days on average is a rate of 1/2 per day.",
            "Make one `rng`, then collect 10,000 durations. Take the share that are above 7.",
        ),
        solution="""
            rng = np.random.default_rng(1)
            durations = [simulate_seir(6, 1, 3, 1 / 2, 1 / 0.75, rng)[1] for _ in range(10_000)]
            chance_still_closed = np.mean(np.array(durations) > 7)
        """,
        explanation="""
            The exact chance is 0.236. Try a latent period of almost nothing, `sigma = 20`: just as
            many fall ill, but the home is nearly always open again in a week.
        """,
        alternative=("default_rng(1)", "default_rng(2)"),
        wrong={
            "periods, not rates": ("1 / 2, 1 / 0.75", "2, 0.75"),
            "`gamma = 1` stands in": ("1 / 2, 1 / 0.75", "1 / 2, 1"),
            "swapped": ("1 / 2, 1 / 0.75", "1 / 0.75, 1 / 2"),
            "the chance that it is over": ("> 7", "<= 7"),
        },
        check=near_the_exact_chance,
    ),
    Question(
        id="advise_the_head",
        points=2,
        hints=(
            "Look at the school figure. How many of the simulated terms peak near 206?",
            "Would the standard error change with a million runs? Would the beds needed?",
        ),
        solution="""
            The mean mixes minor outbreaks, which need a bed or two, with major ones, which peak at
            about 245 to 325. Hardly any term peaks near 206. And the standard error says how well
            we know the mean, not how much outbreaks vary: more runs would shrink it to nothing
            without saving one bed. So 212 beds fall short in nearly every major outbreak.

            Better advice: "There is a little over one chance in four that this fizzles out. If it
            does not, expect 245 to 325 boys in bed at once, between days 5 and 9." Add that this
            takes the model and its two rates as known, and they are not.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="wait",
        name="my_wait",
        points=0,
        hints=(
            "The state has changed, so work out both rates again, with $s = 7$ and $i = 3$.",
            "The rates are 10.5 and 3 per day. Put their total into step 2.",
        ),
        solution="""
            my_total = 5 * 7 * 3 / 10 + 1 * 3
            my_wait = -np.log(1 - 0.8) / my_total
        """,
        explanation="The total rate has risen to 13.5 per day, and the wait is 0.119 days.",
        alternative=0.119,
        wrong={
            "That uses the old total rate, 10. Rates change with the state.": "-np.log(0.2) / 10",
            "That uses the infection rate alone. Either event ends the wait.": (
                "-np.log(0.2) / 10.5"
            ),
            "That is the mean wait. This wait depends on U₁ too.": "1 / 13.5",
            "That takes the log of U₁. Our rule takes that of 1 − U₁.": "-np.log(0.8) / 13.5",
            "The infection rate is missing its 1/N.": "-np.log(0.2) / 108",
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="size_one",
        name="chance_of_one",
        points=0,
        hints=(
            "What must the very first event be?",
            "$c_9$ is the chance that it is an infection. You want the other event.",
        ),
        solution="""
            infection, recovery = 5 * 9 * 1 / 10, 1 * 1
            chance_of_one = recovery / (infection + recovery)
        """,
        explanation="The first event must be a recovery: rate 1 out of a total of 5.5, or 0.182.",
        alternative="chance_of_one = 1 / 5.5",
        wrong={
            "That is the chance that the first event is an infection.": "4.5 / 5.5",
            "That has an infection rate of 5, as if all were susceptible. Only 9 of the 10 are.": (
                "1 / (5 + 1)"
            ),
            "That is 1/R₀. We want the chance that the first event is a recovery.": "1 / 5",
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="reach_six",
        name="chance_of_six",
        points=0,
        hints=(
            "`chances[k]` is the chance of a final size of `k`. Which entries do you need?",
            "`chances[3:]` holds the entries from 3 on, and `.sum()` adds them.",
        ),
        solution="""
            chances = exact_final_size(10, 5, 1)
            chance_of_six = chances[6:].sum()
        """,
        explanation="It is 0.757, and the simulated chance above is within its error of that.",
        alternative=("chances[6:]", "1 - chances[:6]"),
        given="""
            def exact_final_size(N, beta, gamma):
                return cl.final_size(cl.catalogue.sir(N=N, I0=1, beta=beta, gamma=gamma), "R")
        """,
        wrong={
            "That is the chance of exactly 6. Larger outbreaks reach 6 too.": ("6:", "6"),
            "That leaves out the outbreaks that end at exactly 6.": ("6:", "7:"),
            "That includes the outbreaks of 5: `chances[k]` is the chance of k.": ("6:", "5:"),
            "That is the chance of stopping short of 6.": ("6:", ":6"),
        },
        check=Value(within=0.0001),
    ),
]
