"""The exercises of lesson 2."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import expm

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

Rates = tuple[float, ...]
SLICES = 1000  # of a run, in working out the distribution of the time spent in a state

WARD = np.array(
    [
        [1.0, 0.0, 0.0, 0.0],
        [0.1, 0.7, 0.2, 0.0],
        [0.0, 0.25, 0.6, 0.15],
        [0.0, 0.0, 0.3, 0.7],
    ]
)
ONE_BED = np.array([[1.0, 0.0], [0.3, 0.7]])
SLOW_BED = np.array([[1.0, 0.0], [0.00002, 0.99998]])


def generator(up: Rates | np.ndarray, down: Rates | np.ndarray) -> Floats:
    """Return the generator of a birth and death process."""
    Q = np.diag(up[:-1], 1) + np.diag(down[1:], -1)
    return Q - np.diag(Q.sum(axis=1))


@cache
def slices_in_state(state: int, I0: int, t_end: float, up: Rates, down: Rates) -> Floats:
    """Return P(k of the run's SLICES begin in `state`), by carrying k along with the chain."""
    P = expm(generator(up, down) * t_end / SLICES)
    p = np.zeros((SLICES + 1, len(up)))
    p[0, I0] = 1
    for _ in range(SLICES):
        p[:, state] = np.roll(p[:, state], 1)
        p = p @ P
    return p.sum(axis=1)


def time_check(
    state: int, I0: int, t_end: float, up: Rates, down: Rates, n: int = 2500
) -> Distribution:
    """Return the check of the time that one chain spends in one state."""
    return Distribution(
        lambda f, n, rng: [
            round(f(I0, t_end, np.array(up), np.array(down), rng)[state], 9) for _ in range(n)
        ],
        cdf=lambda x: table_cdf(slices_in_state(state, I0, t_end, up, down), x / t_end * SLICES),
        n=n,
        of=f"your times in state {state}, for I0 = {I0}, t_end = {t_end}, up = {list(up)} and "
        f"down = {list(down)}",
    )


def accounts_for_every_day(days_in_states: Callable) -> None:
    """Name a result that has the wrong length, or does not add up to t_end."""
    rng, up, down = np.random.default_rng(1), [0.6, 0.3, 0.0], [0.0, 0.9, 1.4]
    results = [days_in_states(1, 7.5, np.array(up), np.array(down), rng) for _ in range(50)]
    call = f"days_in_states(1, 7.5, {up}, {down}, rng)"
    for days in results:
        if not isinstance(days, list | tuple | np.ndarray) or np.shape(days) != (3,):
            message = "Return one array, with an entry for each state: as many as `up` has."
            raise Mistake(message, f"{call} gave {days}.")
    totals = np.sum(results, axis=1)
    from_zero = [days_in_states(0, 7.5, np.array(up), np.array(down), rng) for _ in range(20)]
    if totals.any() and not np.any(from_zero):
        message = "A run that starts at 0 records no time. Here the chain goes on from state 0."
        raise Mistake(message, f"days_in_states(0, 7.5, {up}, {down}, rng) gave only zeros.")
    worst = totals[np.argmax(abs(totals - 7.5))]
    if np.isclose(worst, 7.5):
        return
    if np.allclose(totals, 1):
        message = "Your entries add up to 1. Return the days themselves, not their shares."
    elif np.allclose(totals, totals.round()):
        message = (
            "Your totals are whole numbers. Each should be a sum of waits, with their fractions."
        )
    elif np.median(totals) > 2 * 7.5:
        message = (
            "Your days add up to several times `t_end`. Each state gains the length of its wait, "
            "once, and not the time on the clock."
        )
    elif totals.max() > 7.5 + 1e-6:
        message = "Your days sometimes come to more than `t_end`. No time after it may count."
    else:
        message = "Your days sometimes come to less than `t_end`. Every moment must count."
    raise Mistake(message, f"The entries of {call} added up to {worst:.4g}.")


def lasts_a_long_run(days_in_states: Callable) -> None:
    """Name a run of some 1,200 events whose days do not add up to t_end."""
    up, down = [2.0, 0.0], [0.0, 3.0]
    total = np.sum(days_in_states(0, 500, np.array(up), np.array(down), np.random.default_rng(1)))
    if not np.isclose(total, 500):
        raise Mistake(
            "In a run of over a thousand events, your days do not add up to `t_end`.",
            f"The entries of days_in_states(0, 500, {up}, {down}, rng) added up to {total:.6g}.",
        )


def share_free(c: float, gamma: float = 0.1, alpha: float = 0.2) -> float:
    """Return the long-run chance of state 0 in the manager's ward."""
    i = np.arange(21)
    up, down = (0.25 * i / 20 + alpha * c) * (20 - i), (gamma + alpha * (1 - c)) * i
    return expm(1000 * generator(up, down))[0, 0]


def both_routes(answers: tuple[Any, Any]) -> None:
    """Pass the exact share, with any estimate that 50,000 days give: its error is 0.0068."""
    if any(np.ndim(answer) > 0 or isinstance(answer, str) for answer in answers):
        raise Mistake("Give one number for each: the share of the time spent in state 0.")
    simulated, exact = answers
    due, detail = share_free(0.05), f"You gave {simulated:.4g} and {exact:.4g}."
    if max(answers) > 1:
        raise Mistake("A share is at most 1. Give a fraction, not days or a percentage.", detail)
    if abs(exact - (1 - due)) < 0.005:
        raise Mistake("That is the share of the time when somebody is infectious.", detail)
    if abs(exact - share_free(0.05, gamma=0.2, alpha=0.1)) < 0.0005:
        raise Mistake("That is the share with γ and α swapped. Here α is 0.2.", detail)
    if abs(exact - share_free(0.2)) < 0.0005:
        raise Mistake("That is the share for c = 0.2. One in twenty is 0.05.", detail)
    if not abs(exact - due) < 0.001:
        message = "`free_exact` is not the share in state 0, for the values in the question."
        raise Mistake(message, detail)
    if not abs(simulated - due) < 0.028:
        message = "`free_simulated` is further from the exact share than 50,000 days would put it."
        raise Mistake(message, detail)
    if abs(simulated - due) < 1e-9:
        raise Mistake("`free_simulated` is the exact share. Get it from your simulator.", detail)


EXERCISES = [
    Exercise(
        id="equilibrium",
        name="settles_at",
        points=1,
        hints=(
            "A rate is 1 over a mean time. Find $\\gamma$ and $\\alpha$, and then $R_0$.",
            "The threshold theorem gives the equilibrium in terms of $N$ and $R_0$.",
        ),
        solution="""
            R0 = 0.9 / (1 / 5 + 1 / 10)
            settles_at = 300 * (1 - 1 / R0)
        """,
        explanation="""
            $R_0 = 0.9/0.3 = 3$. At equilibrium one contact in three is with someone susceptible, so
            each case just replaces itself. That leaves 200 infectious.
        """,
        alternative="settles_at = 300 - 300 * 0.3 / 0.9",
        wrong={
            "That is the number susceptible, N / R₀.": "300 / 3",
            "You left out turnover. Leaving the hospital also ends a case.": (
                "300 * (1 - 1 / (0.9 * 5))"
            ),
            "You left out recovery. A case ends at the rate γ + α.": "300 * (1 - 1 / (0.9 * 10))",
            "Add the two rates, not the two mean times.": "300 * (1 - 1 / (0.9 * (5 + 10)))",
            "Not everyone is infectious at once: people keep recovering.": 300,
            "5 and 10 are mean times. The rates are 1/5 and 1/10.": "300 * (1 - (5 + 10) / 0.9)",
            "That is R₀. Go on to the equilibrium.": "0.9 / (1 / 5 + 1 / 10)",
            "That is the share infectious. Multiply it by N.": "1 - 1 / 3",
            "That is for the lesson's 100 beds. This hospital has 300.": "100 * (1 - 1 / 3)",
            "That is for the lesson's R₀ of 2. Work out this hospital's.": "300 * (1 - 1 / 2)",
            "R₀ is upside down. It is β over the rate at which a case ends.": "300 * (1 - 3)",
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="quiet_night",
        name="chance_of_quiet",
        points=1,
        hints=(
            "Any event moves the count, so you need the total rate $b_2 + d_2$.",
            "The chance of still waiting after a time $t$ is $G(t)$.",
        ),
        solution="""
            rate_up = 1 * 2 * (100 - 2) / 100
            rate_down = (0.25 + 0.25) * 2
            chance_of_quiet = np.exp(-(rate_up + rate_down) * 0.5)
        """,
        explanation="The total rate is 2.96 a day, so the chance is $e^{-1.48} = 0.228$.",
        alternative="chance_of_quiet = (1 - 2.96e-6) ** 500_000",
        wrong={
            "That is the chance that something does happen.": "1 - np.exp(-2.96 * 0.5)",
            "That counts only infections. A recovery or a departure moves it too.": (
                "np.exp(-1.96 * 0.5)"
            ),
            "That leaves out infections. Use the total rate.": "np.exp(-1 * 0.5)",
            "That takes the rate down as 0.5. Each of two can recover or leave.": (
                "np.exp(-(1.96 + 0.5) * 0.5)"
            ),
            "1 - rate × Δt holds only for a short step. Use the exponential.": "1 - 2.96 * 0.5",
            "That is the total rate. Go on to the chance of still waiting.": "1.96 + 1",
            "That is the mean number of events at this rate, not the chance of none.": "2.96 * 0.5",
            "That is the mean wait. We want the chance that it exceeds half a day.": "1 / 2.96",
            "Up and down do not cancel: either one ends the wait. Add the rates.": (
                "np.exp(-(1.96 - 1) * 0.5)"
            ),
            "That uses one patient's rates. Two are infectious.": "np.exp(-1.5 * 0.5)",
            "That has the total rate of the ward of ten, 2.6. Here N is 100.": "np.exp(-2.6 * 0.5)",
            "That is for a whole day.": "np.exp(-2.96)",
            "That divides the time by the rate. The exponent is −rate × time.": (
                "np.exp(-0.5 / 2.96)"
            ),
            "That has a total rate of 3. It is a little less, since only 98 are susceptible.": (
                "np.exp(-(2 + 1) * 0.5)"
            ),
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="longest_step",
        name="longest_step",
        points=2,
        hints=(
            "The chance of staying, $1 - (b_i + d_i)\\,\\Delta t$, is least in the busiest state.",
            "`(up + down).max()` is the total rate in that state.",
        ),
        solution="""
            def longest_step(N, beta, gamma, alpha):
                i = np.arange(N + 1)
                up, down = beta * i * (N - i) / N, (gamma + alpha) * i
                return 1 / (up + down).max()
        """,
        explanation="""
            The busiest rate grows in proportion to $N$. A city would need steps of a fraction of a
            second, even on the days when it had only one case.
        """,
        alternative="""
            def longest_step(N, beta, gamma, alpha):
                return min(1 / (i * (beta * (1 - i / N) + gamma + alpha)) for i in range(1, N + 1))
        """,
        wrong={
            "That is the largest rate. The step is 1 over it.": ("1 / (up", "(up"),
            "The two rates peak in different states. Add them first, then take the largest.": (
                "(up + down).max()",
                "(up.max() + down.max())",
            ),
            "Up and down must fit into one step together: use their sum.": (
                "(up + down).max()",
                "max(up.max(), down.max())",
            ),
            "You left out the rate down.": ("(up + down)", "up"),
            "The busiest state need not be i = N.": (".max()", "[-1]"),
            "You left out turnover: the rate down is (γ + α) i.": ("(gamma + alpha)", "gamma"),
            "The states run up to N itself: use `np.arange(N + 1)`.": ("N + 1", "N"),
            "The infection rate is missing its 1/N.": ("i) / N", "i)"),
            "You left out the rate up.": ("(up + down)", "down"),
            "That is a step for each state. Return the one that suits them all.": (
                "(up + down).max()",
                "(up + down)[1:]",
            ),
            "That suits only the quietest state. The step must suit the busiest.": (
                "(up + down).max()",
                "(up + down)[1:].min()",
            ),
            "`argmax` gives the busiest state. You need its rate.": (".max()", ".argmax()"),
        },
        check=Cases(
            (2, 3.0, 0.3, 0.1),
            (100, 1.0, 0.25, 0.25),
            (80, 5.0, 0.6, 0.4),
            (10, 0.5, 0.7, 0.1),
            (7, 1.3, 0.2, 0.0),
            (9, 2.0, 0.3, 0.25),  # the total rate's parabola peaks just below a whole number
            (5, 0.03, 0.01, 0.005),  # a step of several days
            (3000, 2, 1, 0),
            (4, 0.0, 0.3, 0.2),
        ),
    ),
    Exercise(
        id="one_step",
        name="one_step",
        points=2,
        hints=(
            "Suppose `b * dt` is 0.3 and `d * dt` is 0.2. Which values of `u` lead down?",
            "The stretch for going down must begin where the stretch for going up ends.",
        ),
        solution="""
            def one_step(i, b, d, dt, rng):
                u = rng.random()
                if u < b * dt:
                    return i + 1
                if u < (b + d) * dt:
                    return i - 1
                return i
        """,
        explanation="""
            Both stretches began at 0, so the first hid the second. While $b > d$ the chain could
            never go down. They must be laid end to end.
        """,
        faulty=("(b + d) * dt", "d * dt"),
        alternative="""
            def one_step(i, b, d, dt, rng):
                if rng.random() >= (b + d) * dt:
                    return i
                return i - 1 if rng.random() < d / (b + d) else i + 1
        """,
        wrong={
            "The stretch for going down still overlaps the one for going up.": (
                "(b + d) * dt",
                "dt * d",
            ),
            "A second draw is reached only if the first fails, so going down is too rare.": (
                "u < (b + d) * dt",
                "rng.random() < d * dt",
            ),
            "Your chain never stays put. Going down should have a chance of only `d * dt`.": (
                "u < (b + d) * dt",
                "True",
            ),
            "A step takes a uniform number, not a normal one.": ("rng.random()", "rng.normal()"),
            "Up and down are the wrong way round.": ("u < b * dt", "u < d * dt"),
            "Down takes all the stretch above `d * dt`. Its length should be `d * dt`.": (
                "u < (b + d) * dt",
                "u > d * dt",
            ),
            "Testing down first only moves the overlap: now it hides part of going up.": """
                def one_step(i, b, d, dt, rng):
                    u = rng.random()
                    if u < d * dt:
                        return i - 1
                    return i + 1 if u < b * dt else i
            """,
            "Going down and staying put have each other's chances.": (
                "u < (b + d) * dt",
                "u > (b + d) * dt",
            ),
            "Your chain moves at every step, as if from one event to the next. It may stay.": """
                def one_step(i, b, d, dt, rng):
                    return i + 1 if rng.random() < b / (b + d) else i - 1
            """,
        },
        check=[
            Distribution(
                lambda f, n, rng: [f(1, 5.2, 3.8, 0.1, rng) for _ in range(n)],
                cdf=lambda x: table_cdf([0.38, 0.1, 0.52], x),
                of="your steps for i = 1, b = 5.2, d = 3.8 and dt = 0.1",
            ),
            Distribution(
                lambda f, n, rng: [f(3, 0.5, 1.2, 0.4, rng) for _ in range(n)],
                cdf=lambda x: table_cdf([0, 0, 0.48, 0.32, 0.2], x),
                of="your steps for i = 3, b = 0.5, d = 1.2 and dt = 0.4",
            ),
            Distribution(
                lambda f, n, rng: [f(250, 2, 0, 0.4, rng) for _ in range(n)],
                cdf=lambda x: table_cdf([0.2, 0.8], x - 250),
                n=400,
                of="your steps for i = 250, b = 2, d = 0 and dt = 0.4",
            ),
            Cases(
                (0, 0.0, 0.0, 0.5, np.random.default_rng(1)),
                (4, 0.0, 2.0, 0.5, np.random.default_rng(1)),
            ),
        ],
    ),
    Exercise(
        id="over_yet",
        name="chance_over",
        points=2,
        hints=(
            "Put probability 1 on the state `I0`, then multiply by `P` once for each step.",
            "`p` is a row, so it goes on the left of `@`. Which entry means no cases?",
        ),
        solution="""
            def chance_over(P, I0, steps):
                p = np.zeros(len(P))
                p[I0] = 1
                for _ in range(steps):
                    p = p @ P
                return p[0]
        """,
        explanation="""
            Nothing leaves state 0, so being there after the last step is the same as having reached
            it at any step so far.
        """,
        alternative="""
            def chance_over(P, I0, steps):
                return np.linalg.matrix_power(P, steps)[I0, 0]
        """,
        wrong={
            "The product is the wrong way round. The distribution is a row, left of the `@`.": (
                "p @ P",
                "P @ p",
            ),
            "That is the chance that the infection is still there.": ("p[0]", "1 - p[0]"),
            "You take one step too many.": ("range(steps)", "range(steps + 1)"),
            "You take one step too few.": ("range(steps)", "range(1, steps)"),
            "The states begin at 0, so `I0` cases is entry `I0`.": ("p[I0]", "p[I0 - 1]"),
            "That is the whole distribution. Return only the entry for state 0.": ("p[0]", "p"),
            "That multiplies the matrices entry by entry. The matrix product is `@`.": (
                "p[0]",
                "(P**steps)[I0, 0]",
            ),
            "State 0 keeps all that it has gained, so adding over the steps counts it again.": (
                "p[0]",
                "sum(np.linalg.matrix_power(P, k + 1)[I0, 0] for k in range(steps))",
            ),
            "Your distribution is all zeros. Put probability 1 on the state `I0`.": (
                "p[I0] = 1",
                "pass",
            ),
            "A distribution holds chances, so its entry for `I0` starts at 1.": (
                "p[I0] = 1",
                "p[I0] = I0",
            ),
            "That is the chance of being back at `I0`. Died out is state 0.": ("p[0]", "p[I0]"),
        },
        check=Cases(
            (ONE_BED, 1, 2),
            (WARD, 1, 2),
            (WARD, 2, 5),
            (WARD, 3, 40),
            (WARD, 1, 0),
            (WARD, 0, 3),
            (WARD, 1, 1),
            (WARD, 0, 0),
            (SLOW_BED, 1, 150),
            (np.eye(6) + 0.1 * generator((0, 3, 2, 2, 1, 0), (0, 1, 2, 3, 4, 5)), 4, 9),
        ),
    ),
    Exercise(
        id="open_rates",
        name="open_rates",
        points=2,
        hints=(
            "A swap raises the count only if a susceptible patient leaves and a carrier arrives.",
            r"""
            Susceptible patients leave at the total rate $\alpha (N - i)$, and a share $c$ of them
            are replaced by carriers. Reason in the same way for the swaps that lower the count.
            """,
        ),
        solution="""
            def open_rates(N, beta, gamma, alpha, c):
                i = np.arange(N + 1)
                up = beta * i * (N - i) / N + alpha * c * (N - i)
                down = gamma * i + alpha * (1 - c) * i
                return up, down
        """,
        explanation=r"""
            With $c = 0$ these are the lesson's rates. With $c > 0$ the rate up from state 0 is
            $\alpha c N$, so that state is not absorbing.
        """,
        alternative="""
            def open_rates(N, beta, gamma, alpha, c):
                up = [(beta * i / N + alpha * c) * (N - i) for i in range(N + 1)]
                return [up, [(gamma + alpha - alpha * c) * i for i in range(N + 1)]]
        """,
        wrong={
            "A carrier who replaces a carrier changes nothing, so not every leaver lowers i.": (
                "alpha * (1 - c) * i",
                "alpha * i",
            ),
            "A carrier raises the count only by replacing one of the N - i susceptible.": (
                "c * (N - i)",
                "c * N",
            ),
            "You count a carrier replacing a carrier as both up and down. It is neither.": (
                "c * (N - i)\n    down = gamma * i + alpha * (1 - c) * i",
                "c * N\n    down = gamma * i + alpha * i",
            ),
            "Every susceptible patient's bed can turn over: multiply α c by N - i.": (
                "c * (N - i)",
                "c",
            ),
            "It is when a susceptible patient leaves that a carrier raises the count.": (
                "c * (N - i)",
                "c * i",
            ),
            "`c` is a chance, not a rate. Newcomers arrive only as beds turn over, at α.": (
                "alpha * c",
                "c",
            ),
            "Your rate up leaves out the carriers who arrive.": (" + alpha * c * (N - i)", ""),
            "Your rate down leaves out the carriers who go home.": (" + alpha * (1 - c) * i", ""),
            "Recovery does not depend on who arrives: only α is multiplied by 1 - c.": (
                "gamma * i",
                "gamma * (1 - c) * i",
            ),
            "The count falls when the newcomer is susceptible, which has the chance 1 - c.": (
                "(1 - c)",
                "c",
            ),
            "The infection rate is missing its 1/N.": (" / N", ""),
            "The states run up to N itself: use `np.arange(N + 1)`.": ("N + 1", "N"),
            "Return the rates up first, then those down.": ("up, down", "down, up"),
        },
        check=Cases(
            (2, 3.0, 0.7, 0.4, 0.1),
            (5, 0.9, 0.2, 0.3, 0.35),
            (3, 1.4, 0.6, 0.1, 0.0),
            (4, 2, 1, 3, 1),
            (3, 0.0, 0.3, 0.7, 0.004),
        ),
    ),
    Exercise(
        id="days_in_states",
        name="days_in_states",
        points=3,
        hints=(
            """
            Start from `np.zeros(len(up))`. Draw each wait as `simulate_events` does, and add it to
            the entry of the state that you waited in, before you move.
            """,
            "If a wait would pass `t_end`, only the part `t_end - t` counts, and the run is over.",
        ),
        solution="""
            def days_in_states(I0, t_end, up, down, rng):
                days = np.zeros(len(up))
                t, i = 0.0, I0
                while t < t_end:
                    total = up[i] + down[i]
                    wait = -np.log(1 - rng.random()) / total
                    days[i] += min(wait, t_end - t)
                    t += wait
                    if rng.random() < up[i] / total:
                        i += 1
                    else:
                        i -= 1
                return days
        """,
        explanation="""
            Counting visits would not do. The chain leaves a busy state quickly, so many visits
            there may add up to little time.
        """,
        alternative="""
            def days_in_states(I0, t_end, up, down, rng):
                days, left, i = [0.0] * len(up), t_end, I0
                while True:
                    rise = rng.exponential(1 / up[i]) if up[i] > 0 else np.inf
                    fall = rng.exponential(1 / down[i]) if down[i] > 0 else np.inf
                    if min(rise, fall) > left:
                        days[i] += left
                        return days
                    days[i] += min(rise, fall)
                    left -= min(rise, fall)
                    i += 1 if rise < fall else -1
        """,
        wrong={
            "more than `t_end`": ("min(wait, t_end - t)", "wait"),
            "not the time on the clock": ("min(wait, t_end - t)", "t + wait"),
            "less than `t_end`": ("min(wait, t_end - t)", "wait if t + wait < t_end else 0"),
            "goes on from state 0": ("t < t_end", "t < t_end and i > 0"),
            "whole numbers": ("min(wait, t_end - t)", "1"),
            "not their shares": ("return days", "return days / t_end"),
            "an entry for each state": ("len(up)", "len(up) + 1"),
            "Your mean wait is the total rate. It should be 1 / rate.": (
                "random()) / total",
                "random()) * total",
            ),
            "Your wait is always its mean. Draw it from the exponential distribution.": (
                "-np.log(1 - rng.random())",
                "1",
            ),
            "Each wait belongs to the state before the move, not the one after it.": """
                def days_in_states(I0, t_end, up, down, rng):
                    days = np.zeros(len(up))
                    t, i = 0.0, I0
                    while t < t_end:
                        wait = rng.exponential(1 / (up[i] + down[i]))
                        i += 1 if rng.random() < up[i] / (up[i] + down[i]) else -1
                        days[i] += min(wait, t_end - t)
                        t += wait
                    return days
            """,
            "The likelier move does not always win. Draw a uniform number to choose.": (
                "if rng.random() <",
                "if 0.5 <",
            ),
        },
        check=[
            accounts_for_every_day,
            time_check(1, 1, 0.6, (3.0, 2.0, 0.0), (0.0, 1.2, 6.0)),
            time_check(0, 2, 20.0, (0.1, 0.2, 0.3, 0.0), (0.0, 0.5, 0.4, 0.9)),
            time_check(
                5, 5, 0.004, (900, 800, 600, 400, 300, 0), (0, 100, 200, 300, 400, 500), n=300
            ),
            lasts_a_long_run,
            leaves_alone(
                1, 3.0, np.array([0.6, 0.3, 0]), np.array([0, 0.9, 1.4]), np.random.default_rng(1)
            ),
        ],
    ),
    Exercise(
        id="long_run",
        name="long_run",
        points=2,
        hints=(
            "Pretend that $p_0 = 1$. The balance then gives $p_1$, which gives $p_2$, and so on.",
            "Each entry is the one before, times `up[i] / down[i + 1]`. Then divide by their sum.",
        ),
        solution="""
            def long_run(up, down):
                p = np.ones(len(up))
                for i in range(len(up) - 1):
                    p[i + 1] = p[i] * up[i] / down[i + 1]
                return p / p.sum()
        """,
        explanation="""
            This is the chain's stationary distribution: a step of the transition matrix leaves
            it unchanged. It does not depend on where the chain starts.
        """,
        alternative="""
            def long_run(up, down):
                balance = np.diag(up) - np.diag(down[1:], 1)
                balance[-1] = 1  # the shares add up to 1
                return np.linalg.solve(balance, np.eye(len(up))[-1])
        """,
        wrong={
            "Shares must add up to 1. Divide by their sum.": ("p / p.sum()", "p"),
            "Each share builds on the one before it: multiply by that share.": ("p[i] * ", ""),
            "Between two neighbours, the rate up is that of the lower state, not the higher.": (
                "up[i]",
                "up[i + 1]",
            ),
            "The ratio is upside down. A higher rate up puts more time in the state above.": (
                "up[i] / down[i + 1]",
                "down[i + 1] / up[i]",
            ),
            "Those are shares of the visits. The balance gives shares of the time.": (
                "p / p.sum()",
                "p * (up + down) / (p @ (up + down))",
            ),
            "Return the shares of all the states, not only of state 0.": ("p / p.", "p[0] / p."),
        },
        check=[
            Cases(
                (np.array([1.0, 3.0, 0.0]), np.array([0.0, 2.0, 4.0])),
                (np.array([0.7, 0.0]), np.array([0.0, 0.3])),
                (np.array([0.2, 0.9, 1.1, 0.6, 0.0]), np.array([0.0, 0.4, 0.7, 1.3, 1.6])),
                (np.array([3, 3, 1, 0]), np.array([0, 2, 5, 2])),
                # One chain that is slow to settle, and a long one with a peak at each end.
                (np.array([2.0, 3e-6, 1.0, 0.0]), np.array([0.0, 1.0, 1e-6, 3.0])),
                (np.array([1.0] * 24 + [0.0]), np.array([0.0] + [1.5] * 12 + [0.7] * 12)),
                rtol=1e-5,
            ),
            leaves_alone(np.array([1.0, 3.0, 0.0]), np.array([0.0, 2.0, 4.0])),
        ],
    ),
    Exercise(
        id="time_free",
        name="free_simulated, free_exact",
        points=1,
        after=("open_rates", "days_in_states", "long_run"),
        hints=(
            "Get the two arrays from `open_rates`, with $c = 1/20$, and give them to both routes.",
            "Both results have an entry for state 0. One is in days, so divide it by 50,000.",
        ),
        solution="""
            open_up, open_down = open_rates(20, 0.25, 0.1, 0.2, 0.05)
            spent = days_in_states(0, 50_000, open_up, open_down, np.random.default_rng(1))
            free_simulated = spent[0] / 50_000
            free_exact = long_run(open_up, open_down)[0]
        """,
        explanation=r"""
            The ward is free only 31% of the time. With $R_0 < 1$ every family dies out, but new
            founders keep arriving. Try two remedies: halving $\beta$ raises the share to 43%, and
            halving $c$, by screening at the door, raises it to 55%.
        """,
        alternative=("default_rng(1)", "default_rng(2)"),
        wrong={
            "not days or a percentage": ("spent[0] / 50_000", "spent[0]"),
            "when somebody is infectious": ("= long_run", "= 1 - long_run"),
            "One in twenty is 0.05": ("0.05)", "0.2)"),
            "γ and α swapped": ("0.1, 0.2,", "0.2, 0.1,"),
            "the values in the question": ("0.25, 0.1,", "0.1, 0.25,"),
            "one number for each": ("open_down)[0]", "open_down)"),
            "Get it from your simulator": ("spent[0] / 50_000", "long_run(open_up, open_down)[0]"),
            "further from the exact share": ("spent[0]", "spent[1:].sum()"),
        },
        check=both_routes,
    ),
    Question(
        id="new_soap",
        points=2,
        hints=(
            "If the soap did nothing, how often would one case fail to start an outbreak?",
            "How does that chance change with more first cases, or with more hospitals?",
        ),
        solution="""
            The evidence is very weak. With a useless soap, one case dies out early with probability
            about $1/R_0 = 1/2$. The whole result, endemic in the first hospital and gone in the
            second, would then turn up one time in four. A soap that did bring $R_0$ below 1 would
            make it only twice as likely.

            It would be more convincing to give the soap to hospitals chosen at random, and follow
            many introductions: ten out of ten die out by luck about once in a thousand times. Or
            try it where the infection is already endemic in a large hospital. Chance alone almost
            never clears 50 cases.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="net_rate",
        name="net_rate",
        points=0,
        hints=(
            "The 80 make 80 contacts a day. What share of those are with someone susceptible?",
            "Each of the 80 can recover, at 0.25 per day, or go home, at another 0.25.",
        ),
        solution="net_rate = 1 * 80 * 20 / 100 - (0.25 + 0.25) * 80",
        explanation="Up is 16 a day and down is 40, so the count tends to fall, by 24 a day.",
        alternative=-24,
        wrong={
            "That is the rate up. Take away the rate down.": "80 * 20 / 100",
            "That is down minus up. A falling count has a negative rate.": "40 - 16",
            "That is the total of the two rates. We want their difference.": "16 + 40",
            "Both recovery and turnover lower the count. You have only one of them.": (
                "16 - 0.25 * 80"
            ),
            "Only 20% of contacts are with someone susceptible, so the rate up is not 80.": (
                "80 - 0.5 * 80"
            ),
            "The infection rate is missing its 1/N.": "80 * 20 - 0.5 * 80",
            "Each of the 80 can recover or leave: multiply γ + α by i.": "16 - 0.5",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="two_steps",
        name="chance_of_three",
        points=0,
        hints=(
            "After one step the ward is at 1, 2 or 3. From which of those can it be at 3 next?",
            "It can stay and then go up, or go up and then stay. Use each state's own row.",
        ),
        solution="chance_of_three = 0.74 * 0.16 + 0.16 * 0.64",
        explanation="Stay then up, or up then stay: $0.118 + 0.102 = 0.221$.",
        alternative=0.221,
        wrong={
            "That is stay, then up. The ward can also go up first.": "0.74 * 0.16",
            "That is up, then stay. The ward can also stay first.": "0.16 * 0.64",
            "Once at 3, the chance of staying is that of state 3: 0.64.": "2 * 0.74 * 0.16",
            "That is the chance after one step.": 0.16,
            "That is up twice, which ends at 4.": "0.16 * 0.21",
            "The move from 2 to 3 is in the row of state 2: 0.16.": "0.74 * 0.21 + 0.16 * 0.64",
        },
        check=Value(within=0.0005),
    ),
    Exercise(
        id="next_move",
        name="chance_of_up",
        points=0,
        hints=(
            r"Work out $b_6$ and $d_6$, with $N = 10$, $\beta = 1$ and $\gamma = \alpha = 0.25$.",
            "The rates are 2.4 and 3 per day. Each wins in proportion to its rate.",
        ),
        solution="""
            my_up = 1 * 6 * (10 - 6) / 10
            my_down = (0.25 + 0.25) * 6
            chance_of_up = my_up / (my_up + my_down)
        """,
        explanation="It is 0.444. Above the equilibrium of 5, down is likelier, but not certain.",
        alternative=0.444,
        wrong={
            "That is the chance that the next move is down.": "3 / 5.4",
            "That is the chance of going up in one step of 0.1 days, which may also stay.": (
                "2.4 * 0.1"
            ),
            "That is the rate up. Divide it by the total rate.": "6 * (10 - 6) / 10",
            "You divided by the rate down. Divide by the total of both rates.": "2.4 / 3",
            "That has half of the rate down. Both recovery and turnover lower the count.": (
                "2.4 / (2.4 + 1.5)"
            ),
            "That is for the hospital of 100 beds. The ward has 10.": "5.64 / 8.64",
            "That would hold if everyone were susceptible. Here only 4 in 10 are.": "6 / (6 + 3)",
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="fourth_generation",
        name="by_generation_4",
        points=0,
        hints=(
            "Each person she infects must found a family that dies out within three generations.",
            "Put $q = 0.467$ into the short form of $f$.",
        ),
        solution="by_generation_4 = 1 / (3 - 2 * 0.467)",
        explanation="It is 0.484. The gains are shrinking: 0.333, 0.095, 0.038, and now 0.017.",
        alternative="""
            by_generation_4 = 1 / 3
            for generation in range(3):
                by_generation_4 = 1 / (3 - 2 * by_generation_4)
        """,
        wrong={
            "That is only the first three terms of the long sum. Use the short form.": (
                "1 / 3 + 2 / 9 * 0.467 + 4 / 27 * 0.467**2"
            ),
            "That is q₃ again. Put it into the rule once more.": 0.467,
            "That is where the chances are heading. They are not there yet.": 0.5,
            "Put in the last chance, 0.467, not the number of the generation.": "1 / (3 - 2 * 4)",
            "That is the chance that the family is still going.": "1 - 1 / (3 - 2 * 0.467)",
        },
        check=Value(within=0.001),
    ),
]
