"""The exercises of lesson 17."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.special import bdtr, pdtr

from course_lib.notebook import (
    Cases,
    Distribution,
    Exercise,
    Mistake,
    Question,
    SameModel,
    Value,
    table_cdf,
)
from course_lib.support.checks import Floats

SIGMA, GAMMA, ALPHA = 365 / 8, 365 / 5, 1 / 50


def capped_poisson(mean: float, cap: int) -> Floats:
    """Return the distribution of a Poisson count that is cut down to `cap`."""
    return np.diff(pdtr(np.arange(cap), mean), prepend=0, append=1)


def staying(people: int, rate: float, dt: float) -> Floats:
    """Return the distribution of the number who do not leave. Reversed, it is of those who do."""
    return np.diff(bdtr(np.arange(people + 1), people, np.exp(-rate * dt)), prepend=0)


def sum_check(
    arguments: tuple, weights: tuple, of: str, parts: Callable[[], tuple[Floats, Floats]], n: int
) -> Distribution:
    """Check a weighted sum of a leap's results, which should add two independent counts."""
    return Distribution(
        lambda f, n, rng: np.array([f(*arguments, rng) for _ in range(n)]) @ weights,
        cdf=lambda x: table_cdf(np.convolve(*parts()), x),
        n=n,
        of=f"your values of {of} for the arguments {arguments}",
    )


def sir_leap_checks(
    s: int, i: int, N: int, beta: float, gamma: float, dt: float, n: int = 1500
) -> list:
    """Return the checks of one Poisson leap, for one set of arguments."""
    arguments = (s, i, N, beta, gamma, dt)

    def infections() -> Floats:
        return capped_poisson(beta * s * i / N * dt, s)

    def still_ill() -> Floats:
        return capped_poisson(gamma * i * dt, i)[::-1]

    return [
        sum_check(arguments, (1, 0), "s", lambda: (infections()[::-1], np.ones(1)), n),
        sum_check(arguments, (0, 1), "i", lambda: (infections(), still_ill()), n),
        sum_check(arguments, (1, 1), "s + i", lambda: (np.eye(s + 1)[s], still_ill()), n),
    ]


def leavers_check(people: int, rate: float, dt: float, n: int = 2000) -> Distribution:
    """Return the check of the number who leave, for one set of arguments."""
    return Distribution(
        lambda f, n, rng: [f(people, rate, dt, rng) for _ in range(n)],
        cdf=lambda x: table_cdf(staying(people, rate, dt)[::-1], x),
        n=n,
        of=f"your counts for {people} people, a rate of {rate} and dt = {dt}",
    )


def island_leap_checks(*arguments: Any, n: int = 1500) -> list[Distribution]:
    """Return the checks of one binomial leap. The sums show whether each flow is drawn once."""
    t, s, e, i, N, beta, b, dt = arguments
    force = beta * (1 + b * np.cos(2 * np.pi * t)) * i / N

    def births(already: int = 0) -> Floats:
        return np.append(np.zeros(already), capped_poisson(ALPHA * N * dt, 200))

    def left(name: str) -> Floats:
        people, rate = {"S": (s, force), "E": (e, SIGMA), "I": (i, GAMMA)}[name]
        return staying(people, rate, dt)

    return [
        sum_check(arguments, (1, 0, 0), "s", lambda: (left("S"), births()), n),
        sum_check(arguments, (0, 1, 0), "e", lambda: (left("S")[::-1], left("E")), n),
        sum_check(arguments, (0, 0, 1), "i", lambda: (left("E")[::-1], left("I")), n),
        sum_check(arguments, (1, 1, 1), "s + e + i", lambda: (births(s + e), left("I")), n),
    ]


@cache
def fade_out_leaps(
    t: float, s: int, e: int, i: int, N: int, beta: float, b: float, dt: float
) -> Floats:
    """Return P(the fade-out takes k leaps), from 40,000 islands: far more than a check draws."""
    rng, islands = np.random.default_rng(17), 40_000
    S, E, I = (np.full(islands, count) for count in (s, e, i))
    ended = []
    while S.size:
        alive = E + I > 0
        ended.append(np.sum(~alive))
        S, E, I = S[alive], E[alive], I[alive]
        force = beta * (1 + b * np.cos(2 * np.pi * t)) * I / N
        infections, onsets, recoveries = (
            rng.binomial(people, -np.expm1(-rate * dt))
            for people, rate in [(S, force), (E, SIGMA), (I, GAMMA)]
        )
        S = S + rng.poisson(ALPHA * N * dt, S.size) - infections
        E, I, t = E + infections - onsets, I + onsets - recoveries, t + dt
    return np.array(ended) / islands


def fade_out_check(*arguments: Any, n: int = 800) -> Distribution:
    """Return the check of the number of leaps, for one set of arguments."""
    return Distribution(
        lambda f, n, rng: [f(*arguments, rng) for _ in range(n)],
        cdf=lambda x: table_cdf(fade_out_leaps(*arguments), x),
        n=n,
        of=f"your numbers of leaps for the arguments {arguments}",
    )


def goes_on_to_the_end(leaps_to_fade_out: Callable[..., int]) -> None:
    """Check one long fade-out. All 300 recover within 1,100 leaps less than once in a billion."""
    arguments = (0.1, 0, 300, 0, 400, 500, 0.2, 0.00005)
    leaps = leaps_to_fade_out(*arguments, np.random.default_rng(17))
    if leaps <= 1100:
        raise Mistake(
            "Your count is too low for a fade-out that takes thousands of short leaps.",
            f"For the arguments {arguments} it gave {leaps}. About 3,000 is usual.",
        )


def near_the_chance_of_lingering(chance: float) -> None:
    """Pass any estimate that 1,000 runs could give: its standard error is below 0.016."""

    def lingers(t: float = 0.5, e: int = 0, i: int = 2) -> float:
        return fade_out_leaps(t, 350, e, i, 5000, 1000, 0.3, 1 / 365)[29:].sum()

    if np.ndim(chance) > 0:
        raise Mistake("Give one number: the share of your runs that take more than 28 leaps.")
    detail = f"You gave {chance}."
    if abs(chance - lingers()) < 0.066:
        return
    if chance > 1:
        raise Mistake("A chance is at most 1. Give it as a share of the 1,000 runs.", detail)
    others = {
        "the chance that it is over within 28 days": 1 - lingers(),
        "what two exposed arrivals give, in place of infectious ones": lingers(e=2, i=0),
        "what a start in January gives": lingers(t=0),
    }
    near = [text for text, other in others.items() if abs(chance - other) < 0.055]
    if len(near) == 1:
        raise Mistake(f"That is near {near[0]}.", detail)
    if chance in (0, 1):
        message = (
            f"That counts {'every' if chance else 'no'} run. `leaps_to_fade_out` returns a number "
            "of leaps, each of one day, and that number is above 28 in some runs only."
        )
        raise Mistake(message, detail)
    raise Mistake("That is further from the true chance than 1,000 runs would put it.", detail)


EXERCISES = [
    Exercise(
        id="natural_period",
        name="natural_period",
        points=1,
        hints=(
            "One person in $R_0$ is susceptible, so that share of the deaths are in S. The rest "
            "of the 12,000 leave S by infection.",
            "$A$ is $S^*$ over the infections a year. $G$ covers both E and I, in years.",
        ),
        solution="""
            pool = 900_000 / 6
            yearly_cases = 12_000 * (1 - 1 / 6)
            natural_period = 2 * np.pi * np.sqrt(pool / yearly_cases * (10 + 11) / 365)
        """,
        explanation="""
            A pool of 150,000 and 10,000 infections a year give $A = 15$ years. With $G = 21$
            days the period is 5.84 years. A slower, less infectious disease has longer cycles.
        """,
        alternative="natural_period = 2 * np.pi * (75 / (6 - 1) * 21 / 365) ** 0.5",
        wrong={
            "The generation time includes the 10 days in E.": ("(10 + 11)", "11"),
            "The generation time includes the 11 days in I.": ("(10 + 11)", "10"),
            "With our exponential waits, G holds the whole mean time in I, not half.": (
                "(10 + 11)",
                "(10 + 11 / 2)",
            ),
            "A is in years, so G must be too.": (" / 365", ""),
            "That has every baby infected. One in R₀ dies while still susceptible.": (
                " * (1 - 1 / 6)",
                "",
            ),
            "That uses the length of a life for A. A is the wait for infection.": (
                "pool / yearly_cases",
                "75",
            ),
            "That uses the A of measles. This infection has its own.": (
                "pool / yearly_cases",
                "3.94",
            ),
            "That is √(AG). A whole cycle takes 2π times as long.": ("2 * np.pi * ", ""),
            "That is A, the mean age at infection. Go on to the period.": (
                "(900_000 / 6) / (12_000 * (1 - 1 / 6))"
            ),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="count_fade_outs",
        name="count_fade_outs",
        points=2,
        hints=(
            "`empty_weeks` goes up by 1 in a week with no report, and back to 0 in any other.",
            "Count a fade-out in the one week when `empty_weeks` is exactly `length`.",
        ),
        solution="""
            def count_fade_outs(weekly, length):
                fade_outs, empty_weeks = 0, 0
                for count in weekly:
                    empty_weeks = empty_weeks + 1 if count == 0 else 0
                    if empty_weeks == length:
                        fade_outs += 1
                return fade_outs
        """,
        explanation="""
            Every long gap passes through `length` exactly once. Take care with this measure: a tiny
            village has few fade-outs too, because each lasts for years.
        """,
        alternative="""
            def count_fade_outs(weekly, length):
                reports = np.flatnonzero(np.concatenate([[1], weekly, [1]]))
                return np.sum(np.diff(reports) > length)
        """,
        wrong={
            "A long gap is one fade-out. You count it again in each further week.": (
                "== length",
                ">= length",
            ),
            "The empty weeks must be in a row: a report sets their count back to 0.": (
                "else 0",
                "else empty_weeks",
            ),
            "A gap of twice the length is still one fade-out.": (
                "fade_outs += 1",
                "fade_outs, empty_weeks = fade_outs + 1, 0",
            ),
            "A gap that runs to the end of the list counts too.": """
                def count_fade_outs(weekly, length):
                    fade_outs, empty_weeks = 0, 0
                    for count in weekly:
                        if count > 0 and empty_weeks >= length:
                            fade_outs += 1
                        empty_weeks = empty_weeks + 1 if count == 0 else 0
                    return fade_outs
            """,
        },
        check=Cases(
            ([3, 0, 0, 1], 2),
            ([3, 0, 0, 1], 3),
            ([0, 0, 0, 0, 0, 0, 0], 3),
            ([5, 1, 2], 1),
            ([0, 2, 0, 1, 0], 1),
            ([0, 2, 0, 1, 0], 2),
            ([0, 0, 0, 7, 1, 0, 0, 9, 0, 0, 0, 0, 2, 0, 0, 0], 3),
            ([0, 0, 10, 0, 200, 0, 0], 2),
            ([0, 0, 0, 0, 4, 0, 0, 0, 0, 0, 4, 4, 0, 0, 0, 0], 5),
            ([0, 0, 0, 6, 0], 1),
            ([0, 0, 0, 0, 0], 6),
        ),
    ),
    Exercise(
        id="sir_leap",
        name="sir_leap",
        points=2,
        hints=(
            "Suppose that `leave_s` is 4 and `enter_i` is 7. Where did the other three come from?",
            "Draw one count for each kind of event, not one for each end of its arrow.",
        ),
        solution="""
            def sir_leap(s, i, N, beta, gamma, dt, rng):
                expected = beta * s * i / N * dt
                leave_s = min(rng.poisson(expected), s)
                enter_i = leave_s
                leave_i = min(rng.poisson(gamma * i * dt), i)
                return s - leave_s, i + enter_i - leave_i
        """,
        explanation="""
            Those who leave S are the very people who enter I. In Euler's method you may work a flow
            out twice, since it comes out the same. A random count does not.
        """,
        faulty=("enter_i = leave_s", "enter_i = min(rng.poisson(expected), s)"),
        alternative=("min(rng.poisson(expected), s)", "np.minimum(s, rng.poisson(expected))"),
        wrong={
            "The infections are still drawn twice, so people appear and vanish.": (
                "enter_i = leave_s",
                "enter_i = min(rng.poisson(expected), s)",
            ),
            "Capping one draw by the other still loses people. Use one draw for both.": (
                "enter_i = leave_s",
                "enter_i = min(rng.poisson(expected), leave_s)",
            ),
            "The number of infections must stay random: a Poisson count, not its mean.": (
                "rng.poisson(expected)",
                "round(expected)",
            ),
            "Keep the cap on infections, or S can go below 0.": (
                "min(rng.poisson(expected), s)",
                "rng.poisson(expected)",
            ),
            "Keep the cap on recoveries: only those ill before the leap can recover.": (
                "min(rng.poisson(gamma * i * dt), i)",
                "rng.poisson(gamma * i * dt)",
            ),
        },
        check=[
            *sir_leap_checks(70, 12, 90, 0.9, 0.3, 0.5),
            *sir_leap_checks(4, 3, 8, 1.3, 0.5, 2),
            *sir_leap_checks(0, 9, 30, 0.8, 0.4, 1, n=100),
        ],
    ),
    Exercise(
        id="vaccinated",
        name="vaccinated",
        points=2,
        hints=(
            "Copy the shape of the lesson's `flows`. There are seven: two kinds of birth, "
            "infection, recovery and three kinds of death.",
            'Vaccinated babies are `("-> R", "p * alpha * N")`. The rest go to S.',
        ),
        solution="""
            vaccinated = cl.Model(
                initial={"S": 40_000, "I": 100, "R": 459_900},
                parameters={
                    "N": 500_000, "alpha": 0.02, "beta": 400, "b": 0.1, "gamma": 28, "p": 0.6
                },
                flows={
                    "birth": ("-> S", "(1 - p) * alpha * N"),
                    "vaccinated_birth": ("-> R", "p * alpha * N"),
                    "infection": ("S -> I", "beta * (1 + b * cos(2 * pi * t)) * S * I / N"),
                    "recovery": ("I -> R", "gamma * I"),
                    "death_S": ("S ->", "alpha * S"),
                    "death_I": ("I ->", "alpha * I"),
                    "death_R": ("R ->", "alpha * R"),
                },
                time_unit="years",
            )
        """,
        explanation="""
            To the infection, a vaccinated baby is a baby who was never born. Solve the model for
            several values of `p`, and compare the gaps between its epidemics.
        """,
        alternative=("(1 - p) * alpha * N", "alpha * N - alpha * p * N"),
        wrong={
            "The vaccinated babies are born into S as well. Only 1 - p of births go there.": (
                "(1 - p) * alpha * N",
                "alpha * N",
            ),
            "The vaccine is given at birth, not to people who are already in S.": (
                '("-> R", "p * alpha * N")',
                '("S -> R", "p * S")',
            ),
            "The season must repeat once a year, so the cosine takes 2 * pi * t.": (
                "2 * pi * t",
                "t",
            ),
            "The immune die too. Without that, the population grows.": ('"alpha * R"', '"0 * R"'),
        },
        check=SameModel(),
    ),
    Exercise(
        id="leavers",
        name="leavers",
        points=1,
        hints=(
            "First work out one person's chance of leaving, with `np.exp`.",
            "`rng.binomial(n, chance)` counts the successes in `n` tries.",
        ),
        solution="""
            def leavers(people, rate, dt, rng):
                return rng.binomial(people, 1 - np.exp(-rate * dt))
        """,
        explanation=r"""
            For a short step the chance is nearly $r\,\Delta t$, and the count is nearly the Poisson
            leap's. For a long one it nears 1, and never passes it.
        """,
        alternative="""
            def leavers(people, rate, dt, rng):
                return np.sum(rng.exponential(size=people) < rate * dt)
        """,
        wrong={
            "That counts those who stay.": ("1 - np.exp", "np.exp"),
            "rate × dt is the chance only for a very short step. Use 1 − exp(−rate × dt).": (
                "1 - np.exp(-rate * dt)",
                "min(rate * dt, 1)",
            ),
            "That is the lesson's Poisson leap. This one is binomial.": (
                "rng.binomial(people, 1 - np.exp(-rate * dt))",
                "min(rng.poisson(people * rate * dt), people)",
            ),
            "The chance is for one person, so its rate is not multiplied by the people.": (
                "-rate * dt",
                "-rate * people * dt",
            ),
        },
        check=[
            leavers_check(40, 73, 0.01),
            leavers_check(3, 0.6, 2.5),
            leavers_check(400, 2, 0.002, n=300),
            leavers_check(7, 0, 0.5, n=50),
            leavers_check(0, 73, 0.01, n=50),
            leavers_check(7, 900, 1, n=50),
        ],
    ),
    Exercise(
        id="island_leap",
        name="island_leap",
        points=3,
        after="leavers",
        hints=(
            "Call `leavers` three times. Births come from no compartment, so they are "
            "`rng.poisson` of their rate times `dt`.",
            "Each of S, E and I gains one count, and loses the next one in the table.",
        ),
        solution="""
            def island_leap(t, s, e, i, N, beta, b, dt, rng):
                force = beta * (1 + b * np.cos(2 * np.pi * t)) * i / N
                births = rng.poisson(0.02 * N * dt)
                infections = leavers(s, force, dt, rng)
                onsets = leavers(e, 45.625, dt, rng)
                recoveries = leavers(i, 73, dt, rng)
                return s + births - infections, e + infections - onsets, i + onsets - recoveries
        """,
        explanation="""
            The rate at which one susceptible person is infected is called the force of infection.
            Nobody can pass through two compartments in one leap, so the step must still be short.
        """,
        alternative=(
            "leavers(e, 45.625, dt, rng)",
            "e - rng.binomial(e, np.exp(-dt * 365 / 8))",
        ),
        wrong={
            "`leavers` takes the rate for one person, so the force of infection has no s.": (
                "* i / N",
                "* s * i / N",
            ),
            "`leavers` takes the rate for one person. Those for E and I have no e or i.": (
                "45.625, dt, rng)\n    recoveries = leavers(i, 73,",
                "45.625 * e, dt, rng)\n    recoveries = leavers(i, 73 * i,",
            ),
            "Your three rates are for whole compartments. `leavers` takes one person's.": """
                def island_leap(t, s, e, i, N, beta, b, dt, rng):
                    force = beta * (1 + b * np.cos(2 * np.pi * t)) * i / N
                    births = rng.poisson(0.02 * N * dt)
                    infections = leavers(s, force * s, dt, rng)
                    onsets = leavers(e, 45.625 * e, dt, rng)
                    recoveries = leavers(i, 73 * i, dt, rng)
                    return s + births - infections, e + infections - onsets, i + onsets - recoveries
            """,
            "The season must repeat once a year, so the cosine takes 2πt.": ("2 * np.pi * t", "t"),
            "The exposed are not infectious yet.": ("* i / N", "* (e + i) / N"),
            "The mean number of births is their rate times dt.": ("0.02 * N * dt", "0.02 * N"),
            "Those infected in this leap cannot also leave E in it. Draw from the old state.": (
                "leavers(e,",
                "leavers(e + infections,",
            ),
            "Those who enter I in this leap cannot also recover in it. Draw from the old state.": (
                "leavers(i,",
                "leavers(i + onsets,",
            ),
            "Time is in years: 8 days in E is a rate of 365 / 8.": ("45.625", "1 / 8"),
        },
        check=[
            *island_leap_checks(0.4, 900, 30, 50, 20_000, 800, 0.6, 0.01),
            *island_leap_checks(2.1, 600, 14, 3, 1700, 450, 0.25, 0.025),
            # A strong force of infection that changes fast, and then none, which leaves the births.
            *island_leap_checks(0.3, 150, 0, 20, 3000, 2000, 0.9, 0.1, n=100),
            *island_leap_checks(0.9, 400, 200, 0, 700, 900, 0.2, 0.1, n=100),
            # Only this leap's babies could be infected, and E and I are large enough to time.
            *island_leap_checks(1.0, 0, 900, 900, 9000, 900, 0.3, 0.02, n=100),
        ],
    ),
    Exercise(
        id="leaps_to_fade_out",
        name="leaps_to_fade_out",
        points=2,
        after="island_leap",
        hints=(
            "Use a `while` loop. Who, besides the infectious, still carries the virus?",
            "Each time round, leap, add 1 to the count, and move `t` on, for the season.",
        ),
        solution="""
            def leaps_to_fade_out(t, s, e, i, N, beta, b, dt, rng):
                leaps = 0
                while e + i > 0:
                    s, e, i = island_leap(t, s, e, i, N, beta, b, dt, rng)
                    t += dt
                    leaps += 1
                return leaps
        """,
        explanation="On an island the loop soon ends. For a city it would need a time limit too.",
        alternative="""
            def leaps_to_fade_out(t, s, e, i, N, beta, b, dt, rng):
                states = [(s, e, i)]
                while any(states[-1][1:]):
                    now = t + (len(states) - 1) * dt
                    states.append(island_leap(now, *states[-1], N, beta, b, dt, rng))
                return len(states) - 1
        """,
        wrong={
            "You stop when nobody is infectious. But anyone still exposed will be, later.": (
                "e + i > 0",
                "i > 0",
            ),
            "You stop when either E or I is empty. Both must be.": ("e + i > 0", "e > 0 and i > 0"),
            "Every leap falls at the same time of year. Time is in years, and each leap must "
            "start `dt` after the last.": (
                "t += dt",
                "t += 0",
            ),
            "Return the number of leaps, not the time that they took.": (
                "return leaps",
                "return leaps * dt",
            ),
        },
        check=[
            fade_out_check(0.2, 150, 3, 1, 1000, 900, 0.9, 0.02),
            fade_out_check(3.6, 12, 0, 6, 60, 150, 0.1, 0.008),
            fade_out_check(0.5, 40, 1, 0, 50, 400, 1.0, 0.03),
            fade_out_check(0.3, 40, 0, 0, 50, 400, 0.5, 0.01, n=50),  # nobody is infected
            goes_on_to_the_end,
        ],
    ),
    Exercise(
        id="lingers",
        name="chance_it_lingers",
        points=1,
        after="leaps_to_fade_out",
        hints=(
            "One day is `1 / 365` of a year. Nobody is exposed at the start.",
            "Make one `rng`, then collect 1,000 counts of leaps. Take the share above 28.",
        ),
        solution="""
            rng = np.random.default_rng(1)
            lasted = [
                leaps_to_fade_out(0.5, 350, 0, 2, 5000, 1000, 0.3, 1 / 365, rng)
                for _ in range(1000)
            ]
            chance_it_lingers = np.mean(np.array(lasted) > 28)
        """,
        explanation="""
            It is about 0.4. Try an arrival in January, `t = 0`: the same two cases then have a
            chance of about 0.7 of starting something that lasts.
        """,
        alternative=("default_rng(1)", "default_rng(2)"),
        wrong={
            "a start in January": ("(0.5, 350", "(0, 350"),
            "the chance that it is over": ("> 28", "<= 28"),
        },
        check=near_the_chance_of_lingering,
    ),
    Question(
        id="advise_the_island",
        points=2,
        hints=(
            "What has happened to S in fifteen years? Turn the visitors off in Part 4's widget.",
            "Does the critical community size say whether an epidemic can start, or whether the "
            "infection lasts after one?",
        ),
        solution="""
            It is true that measles cannot persist on the island: it would fade out after an
            epidemic. But that says nothing of whether an epidemic can start. The clear years show
            only that the virus has not arrived and taken hold, and they are the very danger. Nobody
            under fifteen is immune. At 400 births a year that is about 6,000 people, or 30% of the
            island, against 7% in a city with measles. One case would infect about 13.7 × 0.3 = 4
            others. So about three arrivals in four would set off an epidemic, which would reach
            nearly all of those 6,000 within months.

            The airport will bring such arrivals. The island should vaccinate its children before it
            opens, and each year's babies after that.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="period",
        name="my_period",
        points=0,
        hints=("Put both times in years.", r"In NumPy, $\pi$ is `np.pi` and a root is `np.sqrt`."),
        solution="my_period = 2 * np.pi * np.sqrt(1.5 * 13 / 365)",
        explanation="It is 1.45 years. The pool refills faster, so epidemics come closer together.",
        alternative=1.45,
        wrong={
            "A is in years, so G must be too.": (" / 365", ""),
            "That is √(AG). A whole cycle takes 2π times as long.": ("2 * np.pi * ", ""),
            "The period goes with the square root of A, not with A itself.": "2.35 * 1.5 / 3.94",
            "That is the period in days. Give it in years.": ("1.5 * 13 / 365", "1.5 * 365 * 13"),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="next_leap",
        name="my_mean",
        points=0,
        hints=(
            "Work out the rate of infection again, with 42 susceptible and 13 infectious.",
            "That is a rate per day, and the leap lasts two.",
        ),
        solution="my_mean = 0.6 * 42 * 13 / 60 * 2",
        explanation="It is 10.92. A mean need not be whole, though each count will be.",
        alternative=10.92,
        wrong={
            "That is the rate per day. Multiply it by the length of the leap.": (" * 2", ""),
            "That was the last leap's mean. The rates are frozen only within a leap.": (
                "0.6 * 50 * 6 / 60 * 2"
            ),
            "S has changed too, from 50 to 42.": ("42", "50"),
            "I has changed too, from 6 to 13.": ("13", "6"),
            "The infection rate is missing its 1/N.": (" / 60", ""),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="ten_years",
        name="my_chance",
        points=0,
        hints=(
            "Ten years hold five cycles. It is easier to find the chance of keeping measles.",
            "To keep it, the town must get through all five, each with the chance 0.7.",
        ),
        solution="my_chance = 1 - (1 - 0.3) ** 5",
        explanation="It is 0.83. A risk that is modest in one trough becomes large over many.",
        alternative=0.832,
        wrong={
            "That is the chance that it keeps measles.": "(1 - 0.3) ** 5",
            "Chances cannot be added like that: a town can lose measles only once.": "5 * 0.3",
            "That counts ten cycles. Each takes two years.": "1 - (1 - 0.3) ** 10",
            "That needs a fade-out in every cycle. One is enough.": "0.3**5",
        },
        check=Value(within=0.001),
    ),
]
