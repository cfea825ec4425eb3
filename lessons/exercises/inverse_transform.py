"""The exercises of lesson 01: Monte Carlo error, the inverse transform and competing clocks."""

from collections.abc import Callable
from copy import deepcopy
from math import comb
from typing import Any

import numpy as np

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


def wait_check(rates: list[float], n: int) -> Distribution:
    """Return the check of `next_event`'s wait, for one array of rates."""
    return Distribution(
        lambda f, n, rng: [np.squeeze(f(np.array(rates), rng)[0]) for _ in range(n)],
        cdf=lambda t: 1 - np.exp(-sum(rates) * np.maximum(t, 0)),
        n=n,
        of=f"your waits with the rates {rates}",
    )


def event_check(rates: list[float], n: int) -> Distribution:
    """Return the check of `next_event`'s choice, for one array of rates."""
    return Distribution(
        lambda f, n, rng: [np.squeeze(f(np.array(rates), rng)[1]) for _ in range(n)],
        cdf=lambda k: table_cdf(np.divide(rates, sum(rates)), k),
        n=n,
        of=f"your events with the rates {rates}",
    )


def waits_by_event(next_event: Callable, n: int, rng: np.random.Generator) -> list[float]:
    """Draw n waits, negated when event 0 wins, so that one sample shows how the two are linked."""
    pairs = (next_event(np.array([0.2, 0.6]), rng) for _ in range(n))
    return [np.squeeze(-wait if event == 0 else wait).item() for wait, event in pairs]


def cases_check(
    values: list[int], probabilities: list[float], n: int = 3000, table: str = ""
) -> Distribution:
    """Return the check of `draw_cases` for one table. `table` describes a long one."""
    table = table or f"{values} with probabilities {probabilities}"
    return Distribution(
        lambda f, n, rng: [f(list(values), list(probabilities), rng) for _ in range(n)],
        cdf=lambda x: table_cdf(np.bincount(values, probabilities), x),
        n=n,
        of=f"your draws of {table}",
    )


def onset_check(median: float, shape: float, n: int = 4000) -> Distribution:
    """Return the check of `draw_onset` for one median and shape."""
    return Distribution(
        lambda f, n, rng: [f(median, shape, rng) for _ in range(n)],
        cdf=lambda t: 1 - 1 / (1 + (np.maximum(t, 0) / median) ** shape),
        n=n,
        of=f"your times with median {median} and shape {shape}",
    )


def exact_late(
    values: list[int], probabilities: list[float], median: float, shape: float, quarantine: float
) -> Floats:
    """Return P(k guests fall ill late). Given the number infected, that count is binomial."""
    late = 1 / (1 + (quarantine / median) ** shape)
    chances = np.zeros(max(values) + 1)
    for cases, probability in zip(values, probabilities, strict=True):
        for k in range(cases + 1):
            chances[k] += probability * comb(cases, k) * late**k * (1 - late) ** (cases - k)
    return chances


def late_check(*arguments: Any, n: int = 2000) -> Distribution:
    """Return the check of `late_cases` for one set of arguments."""
    return Distribution(
        lambda f, n, rng: [f(*deepcopy(arguments), rng) for _ in range(n)],
        cdf=lambda x: table_cdf(exact_late(*arguments), x),
        n=n,
        of=f"your counts for the arguments {arguments}",
    )


def chance_and_error(answer: tuple[float, float]) -> None:
    """Pass any estimate that 10,000 dinners could give, with the standard error that it has."""
    chance, error = answer
    if not all(isinstance(x, int | float | np.number) for x in answer):
        raise Mistake("Give one number for the chance, and one for its standard error.")
    late = exact_late([0, 1, 3, 12], [0.45, 0.25, 0.2, 0.1], 5, 4, 8)
    detail = f"You gave {chance:.4g} and {error:.4g}."

    if not abs(chance - (1 - late[0])) < 0.0155:  # four standard errors
        for value, within, meaning in [
            (late[0], 0.019, "the chance that the quarantine works"),
            (late @ np.arange(late.size), 0.03, "the mean number of late cases in a dinner"),
            (late[1], 0.016, "the chance of exactly one late case, or that one given case is late"),
            (late[2:].sum(), 0.01, "the chance of two or more late cases"),
        ]:
            if abs(chance - value) < within:
                message = f"That is near {meaning}. Take the share of dinners with one or more."
                raise Mistake(message, detail)
        if chance in (0, 1):
            raise Mistake("All your dinners end alike, but only some quarantines fail.", detail)
        if chance > 1:
            raise Mistake("A chance is at most 1. Give a share, not a count or a %.", detail)
        raise Mistake("That is further from the exact chance than 10,000 runs would be.", detail)

    due = np.sqrt(chance * (1 - chance) / 10_000)
    if abs(error / due - 1) < 0.03 or error == round(due, 3):
        return
    for factor, meaning in [
        (100, "the standard deviation of one run. Divide it by √n"),
        (1.96, "the reach of a 95% interval. Give one standard error"),
        (1.73, "that of the mean number of late cases. Use each dinner's True or False"),
        (np.sqrt(10), "that of 1,000 runs. Here n is 10,000"),
        (0.01, "σ / n. The standard error is σ / √n"),
    ]:
        if abs(error / (factor * due) - 1) < 0.06:
            raise Mistake(f"The chance is right, but the error is near {meaning}.", detail)
    raise Mistake("The chance is right, but the error is not √(p(1 − p) / 10,000).", detail)


EXERCISES = [
    Exercise(
        id="by_hand",
        name="by_hand",
        points=1,
        hints=(
            "Write down the running totals $F(0), F(1), F(2), F(3)$.",
            "They are 0.4, 0.5, 0.8 and 1. For each $U$, which is the first to reach it?",
        ),
        solution="by_hand = [1, 0, 3, 2]",
        explanation="The totals 0.4, 0.5, 0.8 and 1 cut (0, 1) into a piece for each value.",
        alternative="by_hand = np.searchsorted([0.4, 0.5, 0.8, 1], [0.45, 0.32, 0.93, 0.78])",
        wrong={
            "You counted the values from 1. They start at 0.": [2, 1, 4, 3],
            "You gave each value a quarter of (0, 1). Its share is its probability.": [1, 1, 3, 3],
            "You stopped at the last total below U. Take the first that reaches it.": [0, 0, 2, 1],
            "You looked up 1 − U. That is a fair sampler too, but ours looks up U.": [2, 2, 0, 0],
            "Those are the running totals that reach U. Give the values that they belong to.": [
                0.5,
                0.4,
                1,
                0.8,
            ],
        },
        check=Value(),
    ),
    Exercise(
        id="still_ill",
        name="still_ill",
        points=1,
        hints=(
            "Do the three days that have passed change anything?",
            r"You need $P(T > 2) = e^{-2\gamma}$, where the mean is $1/\gamma$.",
        ),
        solution="still_ill = np.exp(-2 / 4)",
        explanation="The rate is 1/4 per day, and the three days gone by do not count: 0.607.",
        alternative="still_ill = np.exp(-5 / 4) / np.exp(-3 / 4)",
        wrong={
            "That is a new case's chance of lasting 5 days. He has already lasted 3.": (
                "np.exp( -5 / 4 )"
            ),
            "That is the chance that he recovers in those 2 days.": "1 - np.exp(-2 / 4)",
            "That allows recovery only once a day. Use the exponential.": "(1 - 1 / 4) ** 2",
            "That is a new case's chance of recovering within 5 days.": "1 - np.exp(-5 / 4)",
            "That is the chance of lasting the 3 days that he has already lasted.": (
                "np.exp(-3 / 4)"
            ),
            "That is the density at 2 days, which is not a probability.": "np.exp(-2 / 4) / 4",
            "That has 4 as the rate. The rate is 1 / mean.": "np.exp(-2 * 4)",
            "That is what the pupil's rate, 0.5, gives. This illness has its own.": (
                "np.exp(-0.5 * 2)"
            ),
            "That is exp(−2). The exponent is −time / mean, with a mean of 4.": "np.exp(-4 / 2)",
            "Rate × time is a probability only over a very short time. Use the exponential.": (
                "2 / 4"
            ),
        },
        check=Value(within=0.005),
    ),
    Exercise(
        id="runs_needed",
        name="runs_needed",
        points=1,
        hints=(
            r"Each run gives 1 or 0, so its standard deviation is $\sigma = \sqrt{p(1-p)}$.",
            r"Solve $1.96\,\sigma/\sqrt n = 0.01$ for $n$.",
        ),
        solution="runs_needed = (1.96 / 0.01) ** 2 * 0.25 * 0.75",
        explanation="About 7,200 runs. For ±0.001 you would need a hundred times as many.",
        alternative=7500,  # with 1.96 rounded to 2
        wrong={
            "That makes one standard error 0.01. A 95% interval is 1.96 of them each way.": (
                "0.25 * 0.75 / 0.01**2"
            ),
            "When you solve for n, the 1.96 is squared too.": "1.96 * 0.25 * 0.75 / 0.01**2",
            "The error falls as 1 / √n, not as 1 / n, so square your result.": (
                "1.96 * np.sqrt(0.25 * 0.75) / 0.01"
            ),
            "When you solve for n, the 0.01 is squared too.": "1.96**2 * 0.25 * 0.75 / 0.01",
            "That squares p(1 − p), which is σ² already.": "(1.96 * 0.25 * 0.75 / 0.01) ** 2",
            "That makes the whole interval 0.01 wide. It may reach 0.01 each way.": (
                "(1.96 / 0.005) ** 2 * 0.25 * 0.75"
            ),
            "The factor 4 belonged to π. Here each run gives 1 or 0.": (
                "(4 * 1.96 / 0.01) ** 2 * 0.25 * 0.75"
            ),
            "That takes σ² as 0.25. It is p(1 − p), with p = 0.25.": "(1.96 / 0.01) ** 2 * 0.25",
        },
        check=Value(within=300),
    ),
    Exercise(
        id="incubation",
        name="incubation",
        points=2,
        hints=(
            "Set $u = F(t)$, move the 1 across, and take logarithms.",
            r"You should reach $(t/b)^c = -\ln(1-u)$. Undo the power first, then the division.",
        ),
        solution="""
            def incubation(shape, scale, n, rng):
                u = rng.random(n)
                return scale * (-np.log(1 - u)) ** (1 / shape)
        """,
        explanation=r"$F^{-1}(u) = b\,(-\ln(1-u))^{1/c}$. With $c = 1$ this is the exponential.",
        alternative=("(-np.log(1 - u)) ** (1 / shape)", "rng.weibull(shape, n)"),
        wrong={
            "To undo a power, raise to 1 / shape, not to shape.": ("(1 / shape)", "shape"),
            "Your draws shrink as the scale grows, as if it were a rate. It multiplies.": (
                "scale *",
                "1 / scale *",
            ),
            "The scale is inside your root. Take the root first, then multiply.": (
                "scale * (-np.log",
                "(-scale * np.log",
            ),
            "You applied F to the uniform numbers. The method needs its inverse.": (
                "scale * (-np.log(1 - u)) ** (1 / shape)",
                "1 - np.exp(-((u / scale) ** shape))",
            ),
            "That divides by the shape, with no root. The root is `** (1 / shape)`.": (
                "(1 / shape)",
                "1 / shape",
            ),
            "These draws are exponential: the shape is missing.": (" ** (1 / shape)", ""),
        },
        check=[
            Distribution(
                lambda incubation, n, rng: incubation(2.5, 6.0, n, rng),
                cdf=lambda t: 1 - np.exp(-((np.maximum(t, 0) / 6.0) ** 2.5)),
                of="your draws with shape 2.5 and scale 6",
            ),
            Distribution(
                lambda incubation, n, rng: incubation(2.0, 3.0, n, rng),
                cdf=lambda t: 1 - np.exp(-((np.maximum(t, 0) / 3.0) ** 2)),
                of="your draws with shape 2 and scale 3",
            ),
            Distribution(
                lambda incubation, n, rng: [incubation(0.4, 0.5, 1, rng) for _ in range(n)],
                cdf=lambda t: 1 - np.exp(-((np.maximum(t, 0) / 0.5) ** 0.4)),
                n=500,
                of="your draws with shape 0.4 and scale 0.5, from many calls with n = 1",
            ),
        ],
    ),
    Exercise(
        id="pi_interval",
        name="pi_interval",
        points=2,
        hints=(
            "`error` is a correct standard error. Of what?",
            "If you multiply a random quantity by 4, what happens to its standard deviation?",
        ),
        solution="""
            def pi_interval(inside):
                estimate = 4 * inside.mean()
                error = 4 * inside.std(ddof=1) / np.sqrt(len(inside))
                return estimate - 1.96 * error, estimate + 1.96 * error
        """,
        explanation="Whatever multiplies an estimate multiplies its error too.",
        faulty=("4 * inside.std", "inside.std"),
        alternative="""
            def pi_interval(inside):
                p = np.mean(inside)
                return 4 * (p + np.array([-1.96, 1.96]) * np.sqrt(p * (1 - p) / inside.size))
        """,
        wrong={
            "Your error is that of the share inside, π / 4, but your estimate is of π.": (
                "4 * inside.std",
                "inside.std",
            ),
            "The variance grows 16 times, so the standard deviation grows 4 times.": (
                "4 * inside.std",
                "16 * inside.std",
            ),
            "The factor 4 belongs outside the square root.": ("4 * inside.std", "2 * inside.std"),
            "Your error has the variance where the standard deviation belongs.": (".std", ".var"),
            "The error falls as 1 / √n, not as 1 / n.": ("np.sqrt(len(inside))", "len(inside)"),
            "That is an interval for π / 4. The estimate was right, so mend its error.": """
                def pi_interval(inside):
                    estimate = inside.mean()
                    error = inside.std(ddof=1) / np.sqrt(len(inside))
                    return estimate - 1.96 * error, estimate + 1.96 * error
            """,
            "That is the spread of single points. The error of their mean needs the √n.": (
                " / np.sqrt(len(inside))",
                "",
            ),
            "The √n was right, so put it back. Ask what `error` is the standard error of.": (
                "4 * inside.std(ddof=1) / np.sqrt(len(inside))",
                "inside.std(ddof=1)",
            ),
        },
        check=Cases((np.arange(1000) % 5 > 0,), (np.arange(400) % 4 > 0,), atol=0.001),
    ),
    Exercise(
        id="next_event",
        name="next_event",
        points=3,
        hints=(
            "The wait is exponential with the sum of the rates. The event comes from a table.",
            "The table is `rates / rates.sum()`. Search its `np.cumsum` for a new uniform number.",
        ),
        solution="""
            def next_event(rates, rng):
                total = np.sum(rates)
                wait = -np.log(1 - rng.random()) / total
                event = np.searchsorted(np.cumsum(rates / total), rng.random())
                return wait, event
        """,
        explanation="""
            One uniform number says when, and a second says which. Drawing a clock for each rate
            and taking the earliest is right too, but needs more random numbers.
        """,
        alternative="""
            def next_event(rates, rng):
                clocks = rng.exponential(1 / rates)
                return clocks.min(keepdims=True), clocks.argmin(keepdims=True)  # arrays of one
        """,
        wrong={
            "Your mean wait is the total rate. It should be 1 / total.": (
                "random()) / total",
                "random()) * total",
            ),
            "Your wait uses the average rate. Competing rates add.": (
                "random()) / total",
                "random()) / np.mean(rates)",
            ),
            "Your wait is that of the chosen clock alone. The first of several rings sooner.": """
                def next_event(rates, rng):
                    event = rng.choice(len(rates), p=rates / rates.sum())
                    return rng.exponential(1 / rates[event]), event
            """,
            "You gave each clock its rate as its mean. NumPy's `exponential` takes 1 / rate.": """
                def next_event(rates, rng):
                    clocks = rng.exponential(rates)
                    return clocks.min(), clocks.argmin()
            """,
            "Your events are equally likely. Each should win in proportion to its rate.": (
                "np.searchsorted(np.cumsum(rates / total), rng.random())",
                "rng.integers(len(rates))",
            ),
            "The fastest clock does not always win. Draw the event at random.": (
                "np.searchsorted(np.cumsum(rates / total), rng.random())",
                "np.argmax(rates)",
            ),
            "Rates are not probabilities. Divide them by their total before you search.": (
                "np.cumsum(rates / total)",
                "np.cumsum(rates)",
            ),
            "One uniform number decides both the wait and the event. Draw one for each.": """
                def next_event(rates, rng):
                    u, total = rng.random(), np.sum(rates)
                    return -np.log(1 - u) / total, np.searchsorted(np.cumsum(rates / total), u)
            """,
            "Your wait and your event share a uniform number, which ties them together.": """
                def next_event(rates, rng):
                    u, total = rng.random(), np.sum(rates)
                    return -np.log(u) / total, np.searchsorted(np.cumsum(rates / total), u)
            """,
        },
        check=[
            wait_check([1.5, 0.5, 2.0], n=5000),
            event_check([1.5, 0.5, 2.0], n=5000),
            Distribution(
                waits_by_event,
                cdf=lambda x: np.where(
                    x < 0, np.exp(-0.8 * abs(x)) / 4, 1 - 0.75 * np.exp(-0.8 * abs(x))
                ),
                n=5000,
                of="your waits with rates 0.2 and 0.6, counted as negative when event 0 wins",
            ),
            wait_check([0.002], n=200),
            wait_check([300, 100, 300, 200], n=300),
            event_check([1, 2, 1, 2, 2, 4], n=500),
            event_check([3.0, 0.0, 1.0], n=200),
            event_check([192, *[1] * 64], n=400),  # shares far below 1%
        ],
    ),
    Exercise(
        id="draw_cases",
        name="draw_cases",
        points=1,
        hints=(
            "Draw one uniform number, and add up the probabilities until their total reaches it.",
            "That gives a position in the table: 0, 1, 2 and so on. Which value stands there?",
        ),
        solution="""
            def draw_cases(values, probabilities, rng):
                u = rng.random()
                total = 0
                for k in range(len(values)):
                    total += probabilities[k]
                    if total >= u:
                        break
                return values[k]
        """,
        explanation="The probabilities cut the ruler. The values only label the pieces.",
        alternative="""
            def draw_cases(values, probabilities, rng):
                return rng.choice(values, p=probabilities)
        """,
        wrong={
            "You return the position in the table. Return the value that stands there.": (
                "values[k]",
                "k",
            ),
            "Compare U with the running total, not with each probability alone.": ("+=", "="),
            "Draw one uniform number for the whole table, not a new one for each value.": """
                def draw_cases(values, probabilities, rng):
                    for value, total in zip(values, np.cumsum(probabilities)):
                        if total >= rng.random():
                            break
                    return value
            """,
            "You draw again inside the loop. Compare every total with the same uniform number.": (
                ">= u",
                ">= rng.random()",
            ),
            "Your values are equally likely. Each should come up with its own probability.": (
                "values[k]",
                "rng.choice(values)",
            ),
        },
        check=[
            cases_check([2, 5, 9], [0.3, 0.45, 0.25]),
            cases_check([7, 0, 4, 1, 20], [0.15, 0.2, 0.0, 0.25, 0.4]),
            cases_check([6], [1.0], n=200),
            cases_check([3, 0, 8, 5, 1, 9], [0.0, 0.25, 0.25, 0.25, 0.25, 0.0], n=500),
            cases_check(
                list(range(65)),
                [0.75] + [1 / 256] * 64,
                n=400,
                table="0 to 64, where 0 has probability 0.75 and each of the others 1/256",
            ),
            leaves_alone([9, 2, 5], [0.3, 0.45, 0.25], np.random.default_rng(1)),
        ],
    ),
    Exercise(
        id="draw_onset",
        name="draw_onset",
        points=2,
        hints=(
            "Write $z$ for $(T/m)^c$, and solve $z/(1 + z) = U$ for $z$ first.",
            "You should reach $(T/m)^c = U/(1 - U)$. Undo the power, then the division.",
        ),
        solution="""
            def draw_onset(median, shape, rng):
                u = rng.random()
                odds = u / (1 - u)
                return median * odds ** (1 / shape)
        """,
        explanation=r"$F^{-1}(u) = m\,(u/(1-u))^{1/c}$. A larger shape keeps times near $m$.",
        alternative=("u / (1 - u)", "1 / u - 1"),
        wrong={
            "To undo a power, raise to 1 / shape, not to shape.": ("(1 / shape)", "shape"),
            "The median is inside your root. Take the root first, then multiply.": (
                "median * odds",
                "(median * odds)",
            ),
            "You applied F to the uniform number. The method needs its inverse.": (
                "median * odds ** (1 / shape)",
                "1 - 1 / (1 + (u / median) ** shape)",
            ),
            "That inverts the Weibull's F. This F has no exponential, so needs no logarithm.": (
                "u / (1 - u)",
                "-np.log(1 - u)",
            ),
            "Use the same uniform number above and below the line.": ("1 - u", "1 - rng.random()"),
        },
        check=[onset_check(6.5, 3), onset_check(2, 1.5), onset_check(0.3, 0.25, n=500)],
    ),
    Exercise(
        id="late_cases",
        name="late_cases",
        points=2,
        after=("draw_cases", "draw_onset"),
        hints=(
            "Call `draw_cases` once. Then loop that many times, with a count that starts at 0.",
            "Inside the loop, call `draw_onset`, and add 1 if the time is above `quarantine`.",
        ),
        solution="""
            def late_cases(values, probabilities, median, shape, quarantine, rng):
                cases = draw_cases(values, probabilities, rng)
                late = 0
                for _ in range(cases):
                    if draw_onset(median, shape, rng) > quarantine:
                        late += 1
                return late
        """,
        explanation="That is one run. When nobody is infected, the loop is skipped and it gives 0.",
        alternative="""
            def late_cases(values, probabilities, median, shape, quarantine, rng):
                cases = rng.choice(values, p=probabilities)
                return rng.binomial(cases, 1 / (1 + (quarantine / median) ** shape))
        """,
        wrong={
            "You count those who fall ill during the quarantine. We want those after it.": (
                "> quarantine",
                "<= quarantine",
            ),
            "Your guests all share one incubation period. Draw one for each.": """
                def late_cases(values, probabilities, median, shape, quarantine, rng):
                    cases = draw_cases(values, probabilities, rng)
                    return cases if draw_onset(median, shape, rng) > quarantine else 0
            """,
            "You say whether anyone is late. Return how many are.": ("late += 1", "late = 1"),
        },
        check=[
            late_check([0, 2, 7], [0.2, 0.3, 0.5], 6, 3, 4.5),
            late_check([4, 1], [0.85, 0.15], 2.5, 1.2, 7),
            late_check([15, 0], [0.75, 0.25], 3.1, 30, 3, n=200),  # most are only just late
        ],
    ),
    Exercise(
        id="quarantine",
        name="chance_fails, error_fails",
        points=2,
        after="late_cases",
        hints=(
            "Make one `rng`. For each of 10,000 dinners, note whether `late_cases` is above 0.",
            r"The chance is the share $p$ of `True`. Its standard error is $\sqrt{p(1-p)/n}$.",
        ),
        solution="""
            rng = np.random.default_rng(1)
            failed = []
            for _ in range(10_000):
                failed.append(late_cases([0, 1, 3, 12], [0.45, 0.25, 0.2, 0.1], 5, 4, 8, rng) > 0)
            chance_fails = np.mean(failed)
            error_fails = np.std(failed) / np.sqrt(10_000)
        """,
        explanation="""
            The exact chance is 0.184, and yours has a standard error of about 0.004. Only 13% of
            cases fall ill after day 8, but a dinner with 12 cases has 12 tries. A quarantine of 14
            days would fail 3% of the time. Such answers depend on the long tail of the incubation
            period, which is the part that data show least well.
        """,
        alternative=("np.std(failed) / np.sqrt(10_000)", "cl.Estimate(failed).error"),
        wrong={
            "the chance that the quarantine works": ("> 0", "== 0"),
            "the mean number of late cases in a dinner": (" > 0", ""),
            "two or more": ("> 0", "> 1"),
            "the standard deviation of one run": (" / np.sqrt(10_000)", ""),
            "the reach of a 95% interval": ("np.std", "1.96 * np.std"),
            "that of the mean number of late cases": "chance_fails, error_fails = 0.184, 0.0067",
            "that of 1,000 runs": ("np.sqrt(10_000)", "np.sqrt(1000)"),
            "σ / n": ("np.sqrt(10_000)", "10_000"),
        },
        check=chance_and_error,
    ),
    Question(
        id="fixed_period",
        points=2,
        hints=(
            "She infects nobody if the infection clock stays silent for the whole two days.",
            r"Compare $e^{-2\beta}$ with $\gamma/(\beta+\gamma)$. Which illnesses infect nobody?",
        ),
        solution="""
            Less likely: $e^{-3} = 0.05$, against 0.25. She infects three people on average either
            way, but exponential periods vary a great deal. Many are very short and infect nobody,
            while a few are long and infect many.

            So the mean does not settle whether an outbreak starts. If real infectious periods
            are more regular than exponential ones, the model overstates the chance that an
            imported case comes to nothing.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="error",
        name="my_error",
        points=0,
        hints=(
            "The estimated chance is the share $p = 60/400$.",
            r"Work out $\sigma = \sqrt{p(1-p)}$ with `np.sqrt`, then divide by $\sqrt{400}$.",
        ),
        solution="""
            my_share = 60 / 400
            my_error = np.sqrt(my_share * (1 - my_share)) / np.sqrt(400)
        """,
        explanation="The estimate is 0.15, with a standard error of 0.018.",
        alternative=0.018,
        wrong={
            "That is the estimate itself. We want its standard error.": "60 / 400",
            "That is σ, the standard deviation of one run. Divide it by √n.": "np.sqrt(0.1275)",
            "That divides σ by n. Divide it by √n.": "np.sqrt(0.1275) / 400",
            "That uses p(1 − p), the variance. σ is its square root.": "0.1275 / 20",
            "That takes n as 60. It is the number of runs, 400.": "np.sqrt(0.1275 / 60)",
        },
        check=Value(within=0.0005),
    ),
    Exercise(
        id="stretch",
        name="my_stretch",
        points=0,
        hints=(
            "Find the piece marked 3 on the ruler.",
            "It starts where the piece for 2 ends, at $F(2)$, and ends at $F(3)$.",
        ),
        solution="my_stretch = [0.7, 0.8]",
        explanation="It runs from $F(2)$ to $F(3)$. Its length, 0.10, is the probability of 3.",
        alternative="my_stretch = [0.35 + 0.25 + 0.1, 1 - 0.2]",
        wrong={
            "That is the third piece, which gives 2. The values start at 0.": [0.6, 0.7],
            "That gives 4. The piece for 3 ends at F(3), and does not start there.": [0.8, 1],
            "That stretch gives 3 or fewer. We want exactly 3.": [0, 0.8],
            "That has the right length, but the pieces for 0, 1 and 2 come first.": [0, 0.1],
            "Those are the two ends. Put the lower one first.": [0.8, 0.7],
        },
        check=Value(within=0.0005),
    ),
    Exercise(
        id="wait",
        name="my_wait",
        points=0,
        hints=(
            r"First find the rate. The mean is $1/\gamma$.",
            r"Put $\gamma = 0.2$ and $U = 0.9$ into the last line of the table.",
        ),
        solution="""
            my_rate = 1 / 5
            my_wait = -np.log(1 - 0.9) / my_rate
        """,
        explanation="It lasts 11.51 days. One such illness in ten lasts longer still.",
        alternative=11.51,
        wrong={
            "That uses the mean, 5, as the rate. The rate is 1/5 per day.": "-np.log(0.1) / 5",
            "That takes the log of U. Our rule takes that of 1 − U.": "-np.log(0.9) * 5",
            "That uses the pupil's rate, 0.5. This illness has its own.": "-np.log(0.1) / 0.5",
            "That is F(0.9). We want the time at which F is 0.9.": "1 - np.exp(-0.9 / 5)",
            "That makes −ln(1 − U) equal to 1. The natural logarithm, `np.log`, makes it larger.": (
                "-np.log10(1 - 0.9) * 5"
            ),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="nurse",
        name="my_chance",
        points=0,
        hints=(
            "She infects nobody if either recovery or isolation rings first.",
            "Add the rates of those two clocks, and divide by the total of all three.",
        ),
        solution="my_chance = (0.5 + 3) / (1.5 + 0.5 + 3)",
        explanation="""
            Recovery and isolation have 3.5 of the total rate of 5, so the chance rises from 0.25
            to 0.7. The nurse has cured nobody: she has only added a clock.
        """,
        alternative="my_chance = 1 - 1.5 / 5",
        wrong={
            "That is the chance that isolation comes first. Recovery stops her too.": "3 / 5",
            "That is the chance that recovery comes first. Isolation stops her too.": "0.5 / 5",
            "That is the chance that she does infect someone.": "1.5 / 5",
            "That is the chance without the nurse.": "0.5 / 2",
            "That leaves out the recovery clock, which still runs.": "3 / 4.5",
            "That treats it as two separate races. All three clocks are in one.": (
                "1 - 1.5 / 2 * 1.5 / 4.5"
            ),
        },
        check=Value(within=0.001),
    ),
]
