"""The exercises of lesson 6."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import ndtr

from course_lib.notebook import (
    Cases,
    Distribution,
    Exercise,
    Mistake,
    Question,
    Value,
    leaves_alone,
)


def log_tower(x: float) -> float:
    """A tower on (0, 0.2) beside a plain on (0.2, 1.4), each with half the probability.

    Most proposals from the tower are rejected, so a chain that drops rejections is far out.
    """
    if not 0 < x < 1.4:
        return -np.inf
    return -10.0 if x < 0.2 else -10.0 - np.log(6)


def chain_ends(sample: Callable[..., list[float]], n: int, rng: Generator) -> list[float]:
    """Return the last draws of n chains, each long enough to forget its start."""
    return [sample(log_tower, 0.3, 0.7, 40, rng)[-1] for _ in range(n)]


def records_every_step(sample: Callable[..., list[float]]) -> None:
    """A chain that skips its rejections still ends in the right place, so count its draws."""
    for n, width in ((200, 0.7), (70, 1e6)):  # the second chain never moves
        chain = sample(log_tower, 0.3, width, n, np.random.default_rng(1))
        detail = f"Asked for {n} draws, it returned {np.size(chain)}."
        if np.ndim(chain) == 1 and len(chain) < n:
            message = "Your chain is too short. Record a draw at every step, moved or not."
            raise Mistake(message, detail)
        if np.ndim(chain) == 1 and len(chain) > n + (chain[0] == 0.3):  # it may hold its start too
            raise Mistake("Your chain is too long. Record one draw a step, for n steps.", detail)


def level_ends(sample: Callable[..., list[float]], n: int, rng: Generator) -> list[float]:
    """Return the last draws of n chains of 25 steps on level ground, where all are accepted."""
    return [sample(lambda x: -3000.0, -40, 0.02, 25, rng)[-1] for _ in range(n)]


def step_ends(step: Callable[..., float], n: int, rng: Generator, slope: float = 1) -> list[float]:
    """Return where n chains on an exponential distribution are after 30 steps."""
    rates = [1.0] * n
    for _ in range(30):
        rates = [step(lambda x: -20 - slope * x, rate, 1.0, rng) for rate in rates]
    return rates


def stays_positive_and_near(step: Callable[..., float]) -> None:
    """Any symmetric or corrected proposal will do, if it follows `rate` and `width`."""
    rng = np.random.default_rng(1)
    ends = [step(lambda x: -x, 0.2, 1.0, rng) for _ in range(200)]
    if None in ends:
        raise Mistake("Your step sometimes returns nothing. After a rejection, return `rate`.")
    if min(ends) < 0:
        message = "Your chain goes below 0. Reject such a proposal before you ask `log_h`."
        raise Mistake(message, f"From a rate of 0.2, it returned {min(ends):.3g}.")
    furthest = max(abs(step(lambda x: -2.0, 3.0, 0.001, rng) - 3) for _ in range(50))
    if furthest > 0.1:
        detail = f"From a rate of 3, with a width of 0.001, it moved by {furthest:.3g}."
        raise Mistake("A small `width` should give a small step from `rate`.", detail)


def reaches_any_rate(step: Callable[..., float]) -> None:
    """The only bound on a rate is 0, so a chain can move either way from a tiny or a huge one."""
    rng = np.random.default_rng(1)
    for rate, width in [(1e-9, 1e-10), (5000.0, 1.0)]:
        ends = [step(lambda x: -3000.0, rate, width, rng) for _ in range(80)]
        if not min(ends) < rate < max(ends):
            message = "Where all heights are equal, any positive rate should move both up and down."
            detail = (
                f"With rate = {rate:g}, width = {width:g} and ln h = -3000 everywhere, "
                f"80 tries gave from {min(ends):.4g} to {max(ends):.4g}."
            )
            raise Mistake(message, detail)


class CasesUpToAConstant(Cases):
    """Cases for a log density, which is still right with any constant added."""

    def compare(self, answer: Any, solution: Any, wrong: Mapping[str, Any]) -> None:
        due = solution(*deepcopy(self.cases[0]))

        def levelled(function: Callable) -> Callable:
            def call(*arguments: Any) -> Any:
                first, result = function(*deepcopy(self.cases[0])), function(*arguments)
                comparable = isinstance(first, float) and np.isfinite(first) and result is not None
                return result + (due - first) if comparable else result

            return call

        try:
            super().compare(levelled(answer), solution, {m: levelled(f) for m, f in wrong.items()})
        except Mistake as mistake:
            note = " A constant is first added to your values, to make one other call agree."
            mistake.detail = mistake.detail and mistake.detail + note
            raise


def log_two_normals(theta: Any) -> float:
    """Independent normals, with means 3 and 50 and standard deviations 0.2 and 4."""
    return -100 - ((theta[0] - 3) / 0.2) ** 2 / 2 - ((theta[1] - 50) / 4) ** 2 / 2


def thinned(run_chain: Callable, n: int, rng: Generator) -> Any:
    """Return n nearly independent draws of the two normals, in standard units."""
    rows = np.asarray(run_chain(log_two_normals, [3.6, 40.0], [0.3, 6.0], 100, 15 * n, rng))
    return ((rows[::30] - [3, 50]) / [0.2, 4]).ravel()


def keeps_the_right_rows(run_chain: Callable) -> None:
    """Name a wrong number of rows, and a chain that never moves or never stays."""
    rows = run_chain(log_two_normals, [3.6, 40.0], [0.3, 6.0], 40, 150, np.random.default_rng(1))
    if rows is None:
        raise Mistake("Your function returns nothing. Return the rows that you kept.")
    shape = np.shape(rows)
    detail = f"With two parameters, warmup = 40 and n = 150, its shape was {shape}."
    if shape == (190, 2):
        raise Mistake("Your result has warmup + n rows. Throw the warm-up away.", detail)
    if shape == (110, 2):
        raise Mistake("The warm-up comes on top of the n draws: take warmup + n steps.", detail)
    if shape != (150, 2):
        message = "Return n rows, with a column for each parameter. A rejection makes a row too."
        raise Mistake(message, detail)
    moved = np.diff(rows, axis=0).any(axis=1)
    if moved.all():
        message = "Your chain never repeats a row. Most proposals here should be rejected, and "
        raise Mistake(message + "a rejection records the current point again.")
    if not moved.any():
        raise Mistake("All your rows are the same. About 4 in 10 proposals should be accepted.")


def level(theta: Any) -> float:
    """Level ground, so low that the heights themselves round to 0."""
    return -3000.0


def has_a_column_each(run_chain: Callable) -> None:
    """Any number of parameters will do, and every one of them moves."""
    for size in (1, 6):
        rows = run_chain(level, [0.5] * size, [1.0] * size, 3, 4, np.random.default_rng(1))
        detail = f"With a start of length {size} and n = 4, it gave {np.round(rows, 2).tolist()}."
        if np.shape(rows) != (4, size):
            raise Mistake("The shape of your result must follow `n` and `start`.", detail)
        if not np.diff(rows, axis=0).all():
            message = "Where ln h is -3000 everywhere, every parameter should move at every step."
            raise Mistake(message, detail)


def stays_on_a_spike(run_chain: Callable) -> None:
    """The first proposal is judged against the height at `start`, like any other."""
    rng = np.random.default_rng(1)
    rows = run_chain(lambda theta: -1e12 * abs(theta[0] - 2), [2.0], [1.0], 0, 5, rng)
    if np.any(np.asarray(rows) != 2):
        message = "Your chain left a `start` that was vastly higher than any proposal."
        raise Mistake(message, f"From a spike at 2, it gave {np.round(rows, 2).tolist()}.")


def steps_on_level_ground(run_chain: Callable) -> None:
    """Where every proposal is accepted, the rows show the proposals and the warm-up themselves."""
    rng, start, widths = np.random.default_rng(1), [-70, 0, 900], [2, 0.01, 0.3]

    def walk(warmup: int, n: int) -> Any:
        rows = np.asarray(run_chain(level, list(start), list(widths), warmup, n, rng))
        if rows.shape != (n, 3):
            detail = f"With three parameters, warmup = {warmup} and n = {n}, it was {rows.shape}."
            raise Mistake("The shape of your result must follow `n` and `start`.", detail)
        return (rows - start) / widths

    rows = walk(0, 1000)
    steps = np.diff(rows, axis=0)
    if not np.allclose(steps.std(axis=0), 1, atol=0.15):
        sizes = (steps.std(axis=0) * widths).round(4).tolist()
        detail = (
            f"With start = {start}, widths = {widths} and ln h = -3000 everywhere, your steps had "
            f"the standard deviations {sizes}."
        )
        message = "Where all heights are equal, each parameter should step by its own width."
        raise Mistake(message, detail)
    if abs(np.corrcoef(steps.T) - np.eye(3)).max() > 0.2:
        raise Mistake("Your parameters move together. Draw a separate normal step for each.")
    if abs(rows[0]).max() > 6:
        raise Mistake("With no warm-up, your first row should be within a step of `start`.")
    if not rows[0].any():
        raise Mistake("With no warm-up, your first row is `start`. Record a row after each step.")
    for warmup, walks, margin in [(50, 50, 0.3), (1, 300, 0.13)]:  # over 5 standard errors
        spread, due = np.std([walk(warmup, 2)[0] for _ in range(walks)]), np.sqrt(warmup + 1)
        if abs(spread / due - 1) > margin:
            message = "The rows that you keep should carry on from the end of `warmup` steps."
            detail = (
                f"With warmup = {warmup} and all heights equal, your first row was typically "
                f"{spread:.2f} widths from `start`. {warmup + 1} steps would give {due:.2f}."
            )
            raise Mistake(message, detail)


def near_the_grids_interval(ends: Any) -> None:
    """Pass what 40,000 draws could give: the two ends have standard errors of 0.003 and 0.007.

    The ends are judged together. A margin for each would also let in the 90% interval.
    """
    if any(np.ndim(end) > 0 for end in ends):
        raise Mistake("Each end should be one number, from the draws of R₀ alone.")
    if np.hypot(*np.subtract(ends, [1.503, 1.882]) / [0.003, 0.007]) < 5:
        return
    detail = f"You gave {ends[0]:.3f} and {ends[1]:.3f}."
    if max(ends) > 5:
        raise Mistake("The prior allows no R₀ above 5. The draws of R₀ are column 0.", detail)
    for message, other in {
        "That is near the 90% interval. Leave 2.5% in each tail.": [1.526, 1.842],
        "That is near the mean ± two standard deviations. Take quantiles.": [1.478, 1.862],
        "That is near the middle half of the draws. Leave 2.5% in each tail.": [1.603, 1.732],
        "That is near the mean ± one standard deviation, which holds about 68%.": [1.575, 1.768],
        "That is near the interval with a flat prior for the period.": [1.508, 2.011],
        "That is as narrow as the error of the mean. We want the draws' spread.": [1.671, 1.671],
        "That is near the interval for the school's N of 763. Eyam had 261 people.": [1.091, 1.153],
        "The lower end comes first.": [1.882, 1.503],
    }.items():
        if np.allclose(ends, other, rtol=0, atol=0.02):
            raise Mistake(message, detail)
    raise Mistake("That is further from the exact interval than 40,000 draws would be.", detail)


CLAMP = "max(rng.normal(rate, width), 0.001)"
PROPOSE_OR_STAY = "rng.normal(rate, width)\n    if proposal <= 0:\n        return rate"
EPIDEMICS = np.array([[5, 40, 20], [10, 25, 35], [2, 12, 28], [31, 50, 9], [1, 8, 14]])
TWO_EPIDEMICS = np.array([[0.5, 2.5, 7.5, 3.0], [1.0, 4.0, 6.0, 6.5]])
ODD_EPIDEMICS = np.array([[9, 4, 0, 0], [0, 0, 0, 0], [3, 1, 0, 6], [9, 4, 0, 0], [1, 7, 2, 7]])
LOG_PRIOR = "-(((period - 11) / 2) ** 2) / 2"
VILLAGE = ([4, 9, 0], [10, 25, 30], 80, 3)  # counts, days, N and I0

EXERCISES = [
    Exercise(
        id="balance",
        name="share_ill",
        points=1,
        hints=(
            "Call the share $x$. In the long run, as many weeks lead into a cold as out of one.",
            r"Detailed balance says $(1 - x) \times 0.1 = x \times 0.4$.",
        ),
        solution="share_ill = 0.1 / (0.1 + 0.4)",
        explanation=r"The traffic balances at 0.2: $0.8 \times 0.1 = 0.2 \times 0.4$.",
        alternative="share_ill = np.linalg.matrix_power([[0.9, 0.1], [0.4, 0.6]], 99)[0, 1]",
        wrong={
            "Give the share as a number between 0 and 1, not as a percentage.": "100 * 0.1 / 0.5",
            "That is the share of healthy weeks.": "0.4 / (0.1 + 0.4)",
            "That is the ratio of ill weeks to healthy ones. The two shares must sum to 1.": (
                "0.1 / 0.4"
            ),
            "That is the chance after one week. Colds can last longer than that.": 0.1,
            "Balance makes the traffic equal, not the shares.": 0.5,
            "That is the weekly chance of recovering. Balance it against that of falling ill.": 0.4,
            "That is the traffic each way in a week. We want the share who are ill.": "0.2 * 0.4",
            "That is the ratio of healthy weeks to ill ones. Turn it into a share.": "0.4 / 0.1",
        },
        check=Value(within=0.002),
    ),
    Exercise(
        id="generous_judge",
        name="chance_to_accept",
        points=1,
        hints=(
            "Try `chance_to_accept(-50, -60)`. How many times lower is that proposal's height?",
            r"The rule needs $h'/h$, and $\ln(h'/h) = \ln h' - \ln h$.",
        ),
        solution="""
            def chance_to_accept(log_now, log_proposed):
                return np.exp(min(0, log_proposed - log_now))
        """,
        explanation="""
            A ratio of heights is a difference of logs. A ratio of logs would even change with the
            constant that we dropped from $h$.
        """,
        faulty=("np.exp(min(0, log_proposed - log_now))", "min(1, log_proposed / log_now)"),
        alternative=(
            "np.exp(min(0, log_proposed - log_now))",
            "1 if log_proposed > log_now else np.e ** (log_proposed - log_now)",
        ),
        wrong={
            "That is a ratio of logs. The rule needs a ratio of heights.": (
                "np.exp(min(0, log_proposed - log_now))",
                "min(1, log_proposed / log_now)",
            ),
            "Turned upside down, it is still a ratio of logs. Subtract them.": (
                "np.exp(min(0, log_proposed - log_now))",
                "min(1, log_now / log_proposed)",
            ),
            "Your chain prefers to go downhill: the ratio of heights is upside down.": (
                "log_proposed - log_now",
                "log_now - log_proposed",
            ),
            "A probability cannot exceed 1. Cap it.": ("min(0, ", "("),
            "That is the log of the ratio. Undo the log with `np.exp`.": ("np.exp", ""),
            "A difference of logs is the log of the ratio. Use `np.exp` before you cap it at 1.": (
                "np.exp(min(0, log_proposed - log_now))",
                "min(1, log_proposed - log_now)",
            ),
            "The ratio of logs is still there, inside `np.exp`. Subtract the logs.": (
                "np.exp(min(0, log_proposed - log_now))",
                "min(1, np.exp(log_proposed / log_now))",
            ),
            "You cap the log at 1. A chance of 1 has a log of 0.": ("min(0, ", "min(1, "),
            "Each height alone can round to 0. Subtract the logs before using `np.exp`.": (
                "np.exp(min(0, log_proposed - log_now))",
                "min(1, np.exp(log_proposed) / np.exp(log_now))",
            ),
        },
        check=Cases(
            (-50.0, -52.0),
            (-50.0, -49.0),
            (2.0, 1.5),
            (-2000.0, -2001.0),
            (-7.0, -7.0),
            (-7.0, -7.001),
            (0.0, -0.3),
            (0.5, -1.0),
            (-1.0, 2.5),
            (-80.0, -200.0),
            (-80.0, -np.inf),
            atol=0,
        ),
    ),
    Exercise(
        id="honest_error",
        name="error_of_mean",
        points=2,
        hints=(
            r"The geometric series $0.9 + 0.9^2 + \cdots$ sums to $0.9 / (1 - 0.9)$.",
            r"Find $n_\text{eff}$, then divide the standard deviation by its square root.",
        ),
        solution="""
            effective = 10_000 / (1 + 2 * 9)
            error_of_mean = 0.5 / np.sqrt(effective)
        """,
        explanation="""
            Nineteen steps are worth one independent draw, so the effective size is 526. The error,
            0.022, is over four times what independent draws would give.
        """,
        alternative="error_of_mean = 0.005 * np.sqrt(1.9 / 0.1)",
        wrong={
            "That treats the draws as independent. Use the effective size.": (
                "0.5 / np.sqrt(10_000)"
            ),
            "Each draw has neighbours on both sides, so the sum is doubled.": (
                "0.5 / np.sqrt(10_000 / (1 + 9))"
            ),
            "You used only r₁. Add the autocorrelations at every lag.": (
                "0.5 / np.sqrt(10_000 / (1 + 2 * 0.9))"
            ),
            "The sum starts at r₁ = 0.9, not at r₀ = 1.": "0.5 / np.sqrt(10_000 / (1 + 2 * 10))",
            "That stops at lag 20, where the autocorrelation is still 0.12. Add more lags.": (
                "0.005 * (1 + 18 * (1 - 0.9**20)) ** 0.5"
            ),
            "Divide by the square root of the effective size.": "0.5 / (10_000 / 19)",
            "The variance is 19 times as large, so the error is only √19 times.": (
                "0.5 / np.sqrt(10_000) * 19"
            ),
            "That is the half-width of a 95% interval. Give one standard error.": (
                "1.96 * 0.5 / np.sqrt(10_000 / 19)"
            ),
            "That is the effective size. Go on to the error.": "10_000 / 19",
            "That is the spread of the draws. We want the error of their mean.": 0.5,
        },
        check=Value(within=0.0005),
    ),
    Exercise(
        id="lively_chain",
        name="sample",
        points=2,
        hints=(
            "What does this chain record when a proposal is rejected?",
            "A rejection is a draw too. Look at the indentation of `chain.append`.",
        ),
        solution="""
            def sample(log_h, start, width, n, rng):
                theta, chain = start, []
                while len(chain) < n:
                    proposal = rng.normal(theta, width)
                    if np.log(rng.random()) < log_h(proposal) - log_h(theta):
                        theta = proposal
                    chain.append(theta)
                return np.array(chain)
        """,
        explanation="""
            The chain is rejected most where the posterior is highest, and those repeats are part of
            that place's weight. Dropping them flattens the peaks, however long you run.
        """,
        faulty=("chain.append", "    chain.append"),
        alternative="""
            def sample(log_h, start, width, n, rng):
                chain = [start]
                for jump in width * rng.standard_normal(n):
                    here = chain[-1]
                    moves = rng.random() < np.exp(log_h(here + jump) - log_h(here))
                    chain.append(here + jump if moves else here)
                return chain[1:]
        """,
        wrong={
            "Only accepted draws are kept. A rejection must repeat the current draw.": (
                "chain.append",
                "    chain.append",
            ),
            "You record the proposal even when it is rejected. Record where the chain is.": (
                "append(theta)",
                "append(proposal)",
            ),
            "Your chain only climbs. It must sometimes accept a step downhill.": (
                "np.log(rng.random()) <",
                "0 <=",
            ),
            "Your chain is too short.": """
                def sample(log_h, start, width, n, rng):
                    theta, chain = start, []
                    for _ in range(n):
                        proposal = rng.normal(theta, width)
                        if np.log(rng.random()) < log_h(proposal) - log_h(theta):
                            theta = proposal
                            chain.append(theta)
                    return np.array(chain)
            """,
        },
        check=[
            records_every_step,
            Distribution(
                chain_ends,
                cdf=lambda x: np.interp(x, [0, 0.2, 1.4], [0, 0.5, 1]),
                n=1500,
                of="your draws from a test posterior",
            ),
            Distribution(
                level_ends,
                cdf=lambda x: ndtr((x + 40) / (0.02 * 5)),
                n=300,
                of="your 25th draws from start = -40, with width = 0.02 and all heights equal",
            ),
        ],
    ),
    Exercise(
        id="staying_positive",
        name="positive_step",
        points=2,
        hints=(
            "`max` sends a whole range of proposals to one point. Is the way back as likely?",
            "Leave the proposal alone. Below 0 the posterior is 0, so what should happen there?",
        ),
        solution="""
            def positive_step(log_h, rate, width, rng):
                proposal = rng.normal(rate, width)
                if proposal <= 0:
                    return rate
                if np.log(rng.random()) < log_h(proposal) - log_h(rate):
                    return proposal
                return rate
        """,
        explanation="""
            Clamping breaks the proposal's symmetry, and so does drawing again until it is positive.
            Reject an impossible proposal like any other. Reflecting it with `abs` is also right,
            since a bounce is as likely in either direction.
        """,
        faulty=(PROPOSE_OR_STAY, CLAMP),
        alternative=(PROPOSE_OR_STAY, "abs(rate + width * rng.standard_normal())"),
        wrong={
            "Clamping piles draws on the boundary: the proposal is no longer symmetric.": (
                PROPOSE_OR_STAY,
                CLAMP,
            ),
            "Drawing again pushes proposals away from 0, so they are lopsided. Reject instead.": (
                "if proposal <= 0:\n        return rate",
                "while proposal <= 0:\n        proposal = rng.normal(rate, width)",
            ),
            "Multiplying keeps the rate positive, but it needs the Hastings correction.": (
                PROPOSE_OR_STAY,
                "rate * np.exp(rng.normal(0, width))",
            ),
            "Your chain goes below 0. Reject such a proposal before you ask `log_h`.": (
                PROPOSE_OR_STAY,
                "rng.normal(rate, width)",
            ),
        },
        check=[
            stays_positive_and_near,
            reaches_any_rate,
            Distribution(
                step_ends,
                cdf=lambda x: 1 - np.exp(-np.maximum(x, 0)),
                n=4000,
                of="your draws from an exponential posterior",
            ),
            Distribution(
                lambda step, n, rng: step_ends(step, n, rng, slope=2.5),
                cdf=lambda x: 1 - np.exp(-2.5 * np.maximum(x, 0)),
                n=300,
                of="your draws from an exponential posterior with mean 0.4",
            ),
        ],
    ),
    Exercise(
        id="lopsided_coin",
        name="chance_up",
        points=2,
        hints=(
            "How likely was this proposal? How likely is the one that would undo it?",
            r"Multiply the ratio of heights by $q(3 \mid 4) / q(4 \mid 3)$.",
        ),
        solution="chance_up = min(1, (15 / 10) * (0.2 / 0.8))",
        explanation=r"""
            Even an uphill move can be refused. The traffic up is $10 \times 0.8 \times 0.375 = 3$,
            and the traffic down is $15 \times 0.2 \times 1 = 3$.
        """,
        alternative="chance_up = 3 / 8",
        wrong={
            "That is a certain move. This one is not: its corrected ratio is below 1.": 1,
            "The correction is upside down, and a probability cannot exceed 1.": "1.5 * 0.8 / 0.2",
            "That is the ratio of heights alone. The proposal is not symmetric.": "15 / 10",
            "That is the correction alone. Multiply it by 15 / 10 before you cap it at 1.": (
                "0.2 / 0.8"
            ),
            "That is the chance of proposing the step and accepting it. We want only the second.": (
                "1.5 * 0.2"
            ),
            "The ratio of heights is upside down. The proposal's height goes on top.": (
                "10 / 15 * 0.2 / 0.8"
            ),
            "That is the heights alone, upside down. The proposal is not symmetric.": "10 / 15",
            "That is the chance of proposing the step, not of accepting it.": 0.8,
        },
        check=Value(within=0.006),
    ),
    Exercise(
        id="enough_beds",
        name="chance_of_overflow",
        points=2,
        hints=(
            "Answer the question for each draw, yes or no. Then find the share of yeses.",
            "`rows.max(axis=1)` is each epidemic's peak, and `np.mean` counts `True` as 1.",
        ),
        solution="""
            def chance_of_overflow(rows, beds):
                return np.mean(rows.max(axis=1) > beds)
        """,
        explanation="""
            A posterior probability is a share of draws. The curves put the chance of
            overflowing 280 beds at about 0.1. Real counts scatter about their curve, and the same
            function on `replicas` gives nearly 0.4.
        """,
        alternative=(
            "np.mean(rows.max(axis=1) > beds)",
            "sum(any(row > beds) for row in rows) / len(rows)",
        ),
        wrong={
            "You took each day's highest draw. Take each draw's highest day.": ("=1", "=0"),
            "That is the share of all days that overflow, not of epidemics.": (".max(axis=1)", ""),
            "You averaged the epidemics first, which throws the uncertainty away.": (
                "rows.max(axis=1)",
                "rows.mean(axis=0).max()",
            ),
            "That is a count. Divide by the number of draws.": ("np.mean", "np.sum"),
            "A peak equal to the number of beds does not exceed it.": (">", ">="),
            "That is the chance that the beds are enough.": (">", "<="),
            "You added up the days. A bed is used again, so only the highest day matters.": (
                "rows.max(",
                "rows.sum(",
            ),
            "You compared each epidemic's average day. Beds run out on its highest.": (
                "rows.max(",
                "rows.mean(",
            ),
            "You took the highest value of all. Find a peak for each draw.": ("axis=1", ""),
        },
        check=Cases(
            (TWO_EPIDEMICS, 7),
            *[(EPIDEMICS, beds) for beds in (30, 45, 13, 35, 50)],
            *[(ODD_EPIDEMICS, beds) for beds in (0, 5, 8.5)],
            (ODD_EPIDEMICS[:3], 5),
        ),
    ),
    Exercise(
        id="new_infections",
        name="new_infections",
        points=2,
        hints=(
            r"Each day, work out $\beta S I/N$ and $\gamma I$ first. Only then change $S$ and $I$.",
            """
            Keep a running total of the infections. On reaching a day that is in `days`, add the
            total to a list, and set it back to 0.
            """,
        ),
        solution="""
            def new_infections(R0, period, N, I0, days):
                gamma = 1 / period
                beta = R0 * gamma
                S, I = N - I0, I0
                totals, total = [], 0
                for today in range(1, days[-1] + 1):
                    infections = beta * S * I / N
                    recoveries = gamma * I
                    S, I = S - infections, I + infections - recoveries
                    total += infections
                    if today in days:
                        totals.append(total)
                        total = 0
                return np.array(totals)
        """,
        explanation="The model must predict what was counted: here a flow, added up over a period.",
        alternative="""
            def new_infections(R0, period, N, I0, days):
                S, I = [N - I0], I0
                for _ in range(max(days)):
                    S.append(S[-1] * (1 - R0 / period * I / N))
                    I += S[-2] - S[-1] - I / period
                return [S[a] - S[b] for a, b in zip([0, *days], days)]
        """,
        wrong={
            "That is the prevalence, I. These data count new infections.": (
                "append(total)",
                "append(I)",
            ),
            "Your totals run from day 0. Each should run from the date before.": (
                "append(total)\n            total = 0",
                "append(total)",
            ),
            "That is one day's infections. Add up all the days since the date before.": (
                "total += infections",
                "total = infections",
            ),
            "That is the change in I. Recoveries do not undo infections.": (
                "total += infections",
                "total += infections - recoveries",
            ),
            "The infection rate is missing its 1/N.": (" / N", ""),
            "R₀ is not β. The infection rate is β = R₀ γ.": ("R0 * gamma", "R0"),
            "The period is not a rate. The recovery rate is 1 / period.": ("1 / period", "period"),
            "The first cases are not susceptible: S starts at N - I0.": ("N - I0, I0", "N, I0"),
            "The first cases were infected before day 0, so they are not new.": ("[], 0", "[], I0"),
            "You change S before working out I. Both must use the same old values.": (
                "S, I = S - infections, I + infections - recoveries",
                "S -= infections\n        I += beta * S * I / N - recoveries",
            ),
            "Today's recoveries come from the old I, before today's infections join it.": (
                "gamma * I\n",
                "gamma * (I + infections)\n",
            ),
        },
        check=[
            Cases(
                (2, 4, 100, 20, [1, 2]),
                (3.0, 5.0, 50, 10, [2, 3, 6]),
                (0.7, 9.5, 900, 35, [8]),
                (6, 2, 100, 50, [1, 3]),  # so fast that S goes below 0
                (0.8, 6.0, 200, 1, [5, 6, 20, 130, 140]),
                (2.0, 5.0, 60, 0, [2, 4]),
            ),
            leaves_alone(2, 4, 100, 20, [1, 2]),
        ],
    ),
    Exercise(
        id="log_poisson",
        name="log_poisson",
        points=1,
        hints=(
            "The counts are independent, so their chances multiply, and their logs add.",
            "`stats.poisson.logpmf(counts, expected)` gives the log of each count's chance.",
        ),
        solution="""
            from scipy import stats

            def log_poisson(counts, expected):
                return stats.poisson.logpmf(counts, expected).sum()
        """,
        explanation="This is the observation model. It knows nothing of where the means came from.",
        alternative="""
            from math import lgamma

            def log_poisson(counts, expected):
                return sum(y * np.log(m) - m - lgamma(y + 1) for y, m in zip(counts, expected))
        """,
        wrong={
            "That is a log for each count. Add them up.": (".sum()", ""),
            "The logs add. It is the chances that multiply.": (".sum()", ".prod()"),
            "That is the mean of the logs. The log of a product is their sum.": (".sum", ".mean"),
            "You added the chances themselves. Add their logs.": ("logpmf", "pmf"),
            "That is the likelihood. Return its logarithm, as a sum of logs.": (
                "logpmf(counts, expected).sum()",
                "pmf(counts, expected).prod()",
            ),
            "That is the log of a sum of chances. We need the sum of their logs.": (
                "stats.poisson.logpmf(counts, expected).sum()",
                "np.log(stats.poisson.pmf(counts, expected).sum())",
            ),
            "A tiny chance rounds to 0 before you take its log. Work in logs from the start.": (
                "stats.poisson.logpmf(counts, expected).sum()",
                "np.log(stats.poisson.pmf(counts, expected).prod())",
            ),
            "The count goes first, and then its mean.": (
                "logpmf(counts, expected)",
                "logpmf(expected, counts)",
            ),
            "You left out ln y!. A sampler would not mind, but this step asks for every term.": (
                "stats.poisson.logpmf(counts, expected).sum()",
                "np.sum(counts * np.log(expected) - expected)",
            ),
        },
        check=Cases(
            (np.array([2, 0]), np.array([3.0, 0.5])),
            (np.array([7, 12, 1]), np.array([5.5, 14.2, 2.0])),
            (np.array([400, 3]), np.array([2.5, 6.0])),
            ([0, 4, 4, 9, 4], [2, 3, 3, 11, 6]),
            ([1, 0, 2], [1e-14, 0.5, 900.0]),
        ),
    ),
    Exercise(
        id="log_posterior",
        name="log_posterior",
        points=2,
        after=("new_infections", "log_poisson"),
        hints=(
            "Deal with the impossible values first, before you run the model. Then add two logs.",
            r"""
            The flat prior adds only a constant. A normal with mean $\mu$ and standard deviation
            $\sigma$ adds $-((x - \mu)/\sigma)^2/2$.
            """,
        ),
        solution="""
            def log_posterior(theta, counts, days, N, I0):
                R0, period = theta
                if R0 <= 0 or R0 > 5 or period < 5:
                    return -np.inf
                log_prior = -(((period - 11) / 2) ** 2) / 2
                expected = new_infections(R0, period, N, I0, days)
                return log_prior + log_poisson(counts, expected)
        """,
        explanation="Leaving early also keeps the model from being run with impossible rates.",
        alternative=(LOG_PRIOR, "stats.norm(11, 2).logpdf(period) + np.log(1 / 5)"),
        wrong={
            "That is the log-likelihood alone. Add the log of the period's prior.": (
                LOG_PRIOR,
                "0",
            ),
            "Prior and likelihood multiply, so their logs add.": ("log_prior + ", "log_prior * "),
            "You multiplied two logs. Prior and likelihood multiply, so add their logs.": (
                "log_prior + ",
                "stats.norm(11, 2).logpdf(period) * ",
            ),
            "You added the prior's density. Add its logarithm.": (
                LOG_PRIOR,
                "stats.norm(11, 2).pdf(period)",
            ),
            "The prior's standard deviation is 2, so its variance is 4.": (
                LOG_PRIOR,
                "-((period - 11) ** 2) / (2 * 2)",
            ),
            "The log of a normal density has a factor 1/2.": ("** 2) / 2", "** 2)"),
            "A prior of 0 has a log of `-np.inf`. A log of 0 would be a very high place.": (
                "-np.inf",
                "0.0",
            ),
            "The prior rules out an R₀ above 5.": (" or R0 > 5", ""),
            "The prior rules out an R₀ below 0.": ("R0 <= 0 or ", ""),
            "The prior rules out a period below 5 days.": ("period < 5", "period <= 0"),
        },
        check=CasesUpToAConstant(
            ([2.0, 11.0], *VILLAGE),
            ([0.6, 14.5], *VILLAGE),
            ([4.8, 5.5], [6, 11], [1, 3], 200, 8),
            (np.array([4.99, 5.01]), [6, 11], [1, 3], 200, 8),
            ([0.005, 60.0], *VILLAGE),
            ([5.01, 10.0], [6, 11], [1, 3], 200, 8),
            ([-0.01, 10.0], *VILLAGE),
            ([1.5, 4.99], *VILLAGE),
            ([1.5, -8.0], *VILLAGE),
        ),
    ),
    Exercise(
        id="run_chain",
        name="run_chain",
        points=2,
        hints=(
            "Propose, compare `ln U` with the difference of the logs, and record where you are.",
            """
            `rng.normal(theta, widths)` gives each parameter its own step. Loop `warmup + n` times,
            and return the rows from `warmup` on.
            """,
        ),
        solution="""
            def run_chain(log_h, start, widths, warmup, n, rng):
                theta, current = start, log_h(start)
                rows = []
                for _ in range(warmup + n):
                    proposal = rng.normal(theta, widths)
                    new = log_h(proposal)
                    if np.log(rng.random()) < new - current:
                        theta, current = proposal, new
                    rows.append(theta)
                return np.array(rows[warmup:])
        """,
        explanation="It knows nothing of plague, and will sample any posterior that you can write.",
        alternative="""
            def run_chain(log_h, start, widths, warmup, n, rng):
                rows = [np.array(start)]
                for jump in rng.standard_normal((warmup + n, len(start))) * widths:
                    here = rows[-1]
                    moves = rng.random() < np.exp(min(0, log_h(here + jump) - log_h(here)))
                    rows.append(here + jump if moves else here)
                return rows[-n:]
        """,
        wrong={
            "Your result has warmup + n rows. Throw the warm-up away.": ("rows[warmup:]", "rows"),
            "The warm-up comes on top of the n draws: take warmup + n steps.": ("warmup + n", "n"),
            "A rejection makes a row too.": ("rows.append", "    rows.append"),
            "Your chain never repeats a row.": ("append(theta)", "append(proposal)"),
            "Where all heights are equal, each parameter should step by its own width.": (
                "(theta, widths)",
                "(theta, widths[0])",
            ),
            "Your parameters move together. Draw a separate normal step for each.": (
                "rng.normal(theta, widths)",
                "theta + rng.normal() * np.array(widths)",
            ),
            "The rows that you keep should carry on from the end of `warmup` steps.": (
                "rows[warmup:]",
                "rows[:n]",
            ),
            "After a move, update the current ln h as well as the point.": (
                "theta, current = proposal, new",
                "theta = proposal",
            ),
            "Your chain only climbs. It must sometimes accept a step downhill.": (
                "np.log(rng.random()) <",
                "0 <=",
            ),
        },
        check=[
            keeps_the_right_rows,
            steps_on_level_ground,
            has_a_column_each,
            stays_on_a_spike,
            Distribution(
                thinned,
                cdf=ndtr,
                n=1200,
                of="your draws from a normal posterior, in standard deviations from its mean",
            ),
            leaves_alone(level, [2.0, 11.0], [0.1, 1.0], 3, 4, np.random.default_rng(1)),
        ],
    ),
    Exercise(
        id="eyam_interval",
        name="R0_low, R0_high",
        points=1,
        after=("log_posterior", "run_chain"),
        hints=(
            "`run_chain` wants a function of `theta` alone. Write one that fills in Eyam's data.",
            "$R_0$ is column 0 of the draws. `np.quantile(values, [0.025, 0.975])` gives the ends.",
        ),
        given="""
            eyam_days = [15, 31, 46, 62, 77, 93, 124]
            eyam_counts = [19, 34, 48, 32, 11, 13, 14]
        """,
        solution="""
            def log_h_eyam(theta):
                return log_posterior(theta, eyam_counts, eyam_days, 261, 7)

            eyam_rng = np.random.default_rng(1)
            eyam_draws = run_chain(log_h_eyam, [2, 11], [0.1, 1], 1000, 40_000, eyam_rng)
            R0_low, R0_high = np.quantile(eyam_draws[:, 0], [0.025, 0.975])
        """,
        explanation="""
            A fine grid gives 1.50 to 1.88. Before you report it, do as the lesson did: run chains
            from other starts, and compare the fitted curve with the counts. And try a flat prior
            for the period. The upper end moves to about 2.0, so with seven counts the prior
            matters.
        """,
        alternative="R0_low, R0_high = 1.503, 1.882",
        wrong={
            "90% interval": [1.53, 1.84],
            "two standard deviations": [1.48, 1.86],
            "middle half": [1.6, 1.73],
            "one standard deviation": [1.57, 1.77],
            "flat prior": [1.51, 2.0],
            "error of the mean": [1.668, 1.675],
            "lower end comes first": [1.88, 1.5],
            "Eyam had 261 people": [1.09, 1.15],
            "are column 0": [7.5, 14.5],
        },
        check=near_the_grids_interval,
    ),
    Question(
        id="advise_a_colleague",
        points=2,
        hints=(
            "What did the slider show at a width of 0.0003?",
            "Separate three doubts: about the sampler, about the parameters, and about the model.",
        ),
        solution="""
            An acceptance rate of 97% suggests tiny steps, so the chain may have seen little of the
            posterior. Run several chains from scattered starts, look at their traces, R-hat and
            effective sizes, and try a wider proposal.

            A longer run shrinks the Monte Carlo error, not the posterior. The interval may even
            widen, as the chain reaches places that it had missed. Only more data, or a better
            informed prior, can narrow it.

            A perfect sampler gives the posterior of the model it was handed, right or wrong. To
            test the model, compare its posterior predictions with the data.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="doctor",
        name="her_posterior",
        points=0,
        hints=(
            "Make the table again with her priors. First multiply each prior by its likelihood.",
            "Divide the product for 1.7 by the total of all three products.",
        ),
        solution="her_posterior = 0.7 * 0.031 / (0.1 * 0.025 + 0.2 * 0.077 + 0.7 * 0.031)",
        explanation="The count has lowered her 0.70 to 0.55. One count does not overturn her view.",
        alternative=0.548,
        wrong={
            "That is prior × likelihood. Divide it by the total for all three guesses.": (
                "0.7 * 0.031"
            ),
            "That is the posterior for equal priors. Hers are not equal.": "0.031 / 0.133",
            "That is her prior. Bring in the likelihoods.": 0.7,
            "That is the likelihood. Bring in her priors.": 0.031,
            "You divided by the total of the likelihoods. Use that of the products.": (
                "0.0217 / 0.133"
            ),
            "You divided by the table's total. Her priors give a different one.": "0.0217 / 0.0443",
            "That is her posterior for 1.6.": "0.0154 / 0.0396",
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="move",
        name="chance_to_move",
        points=0,
        hints=(
            "Subtract: the log at the proposal, minus the log here.",
            "That difference is the log of the ratio. Undo the log.",
        ),
        solution="chance_to_move = np.exp(-82.1 - (-80.5))",
        explanation="The proposal is 0.20 times as high, so one such move in five is accepted.",
        alternative=0.202,
        wrong={
            "That is the log of the ratio. Undo the log with `np.exp`.": "-82.1 + 80.5",
            "That is a ratio of logs. Subtract them, then use `np.exp`.": "80.5 / 82.1",
            "That is one log over the other. Subtract them, then use `np.exp`.": "82.1 / 80.5",
            "That ratio is upside down. The proposal's height goes on top.": "np.exp(1.6)",
            "That is a certain move. This one is downhill, so its ratio is below 1.": 1,
            "A move downhill still has some chance: the ratio of the two heights.": 0,
            "That is the chance of staying.": "1 - np.exp(-1.6)",
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="longer",
        name="chance_longer",
        points=0,
        hints=(
            "`1 / five_gammas` gives the period for each draw.",
            "Compare those periods with 2.05, and take the share that are above it.",
        ),
        solution="""
            five_gammas = np.array([0.48, 0.47, 0.46, 0.49, 0.48])
            chance_longer = np.mean(1 / five_gammas > 2.05)
        """,
        explanation="Four of the five periods are longer. A real fit does this with thousands.",
        alternative=("1 / five_gammas > 2.05", "five_gammas < 1 / 2.05"),
        wrong={
            "That is the chance that the period is shorter.": 0.2,
            "That is a count of draws. Divide by the number of them.": 4,
            "That counts all five draws, but not every one has a longer period.": 1,
            "That counts no draw, but some of the periods, 1 / γ, are longer than 2.05.": 0,
            "That is the mean period. We want the share of draws above 2.05.": (
                "np.mean( 1 / np.array([0.48, 0.47, 0.46, 0.49, 0.48]) )"
            ),
        },
        check=Value(within=0.005),
    ),
    Exercise(
        id="shrink",
        name="chance_of_shrinking",
        points=0,
        hints=(
            "The correction is the proposed rate over the current one.",
            "Multiply the ratio of heights by the correction, and only then cap it at 1.",
        ),
        solution="chance_of_shrinking = min(1, 1.4 * 0.5 / 2)",
        explanation="The correction is 1/4, so even this uphill move has a chance of only 0.35.",
        alternative=0.35,
        wrong={
            "That is a certain move. This one is not: 1.4 times the correction is below 1.": 1,
            "That is the ratio of heights alone. It needs the correction.": 1.4,
            "The correction is upside down. The proposed rate goes on top.": "1.4 * 2 / 0.5",
            "That is the correction alone. Multiply it by 1.4 before you cap it at 1.": "0.5 / 2",
            "The correction is 0.5 / 2, and not 0.5.": "1.4 * 0.5",
        },
        check=Value(within=0.004),
    ),
]
