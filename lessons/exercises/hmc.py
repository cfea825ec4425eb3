"""The exercises of lesson 7."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

import course_lib as cl
from course_lib.notebook import (
    Cases,
    Distribution,
    Exercise,
    Mistake,
    Question,
    Value,
    leaves_alone,
)
from course_lib.support.checks import Floats

LEAPFROG = """
    def leapfrog(theta, rho, gradient, step):
        rho = rho + step / 2 * gradient(theta)
        theta = theta + step * rho
        return theta, rho + step / 2 * gradient(theta)
"""

STALE_GRADIENT = """
    def trajectory(theta, rho, gradient, step, steps):
        for _ in range(steps):
            slope = gradient(theta)
            rho = rho + step / 2 * slope
            theta = theta + step * rho
            rho = rho + step / 2 * slope
        return theta, rho
"""

STALE_ENERGY = """
    def short_hmc(log_h, gradient, theta, step, n, rng):
        before, chain = -log_h(theta) + rng.normal() ** 2 / 2, []
        for _ in range(n):
            rho = rng.normal()
            proposal, rho = leapfrog(theta, rho, gradient, step)
            after = -log_h(proposal) + rho**2 / 2
            if np.log(rng.random()) < before - after:
                theta, before = proposal, after
            chain.append(theta)
        return np.array(chain)
"""


def slopes_code(days: str, last: str) -> str:
    """Return `both_slopes`, reading the sensitivities on `days` and assigning last to `last`."""
    return f"""
        def both_slopes(beta, gamma, counts, I, I_b, I_g):
            pull = counts / I[1:] - 1
            slope_1 = np.sum(pull * I_b[{days}])
            slope_2 = np.sum(pull * I_g[{days}])
            slope_1 = slope_1 - (beta - 1.9) / 0.1**2
            {last} = slope_2 - (gamma - 0.5) / 0.1**2
            return slope_1, slope_2
    """


class Bowl(NamedTuple):
    """Independent normal parameters, as a known target whose heights themselves round to 0."""

    mean: Any
    sd: Any

    def log_h(self, theta: Any) -> Any:
        squares = ((theta - self.mean) / self.sd) ** 2
        return -1000 - (squares.sum(axis=-1) if np.ndim(self.mean) else squares) / 2

    def gradient(self, theta: Any) -> Any:
        return (self.mean - theta) / self.sd**2


def correct_chains(bowl: Bowl, start: Any, step: Any, most_steps: int, moves: int) -> Floats:
    """Return 50,000 correct chains, by draw, chain and parameter. Draw 0 is the start.

    Their distribution function is several times as precise as that of a check's own sample.
    """
    rng, chains = np.random.default_rng(7), 50_000
    draws = [np.tile(np.asarray(start, dtype=float), (chains, 1))]

    def energy(theta: Floats, rho: Floats) -> Floats:
        return (((theta - bowl.mean) / bowl.sd) ** 2 + rho**2).sum(axis=1, keepdims=True) / 2

    for _ in range(moves):
        theta = draws[-1]
        flick, steps = rng.standard_normal(theta.shape), rng.integers(most_steps, size=(chains, 1))
        end, rho = theta, flick
        for k in range(most_steps):
            size = np.where(k <= steps, step, 0)  # a slide that is over stands still
            rho = rho + size / 2 * bowl.gradient(end)
            end = end + size * rho
            rho = rho + size / 2 * bowl.gradient(end)
        gain = energy(end, rho) - energy(theta, flick)
        draws.append(np.where(rng.exponential(size=(chains, 1)) > gain, end, theta))
    return np.array(draws)


def their_chain(
    sample: Callable, bowl: Bowl, start: Any, step: Any, most_steps: int, moves: int, rng: Generator
) -> Floats:
    """Return a student's chain, by draw and parameter. Draw 0 is the start.

    If `start` is one number, the sampler is `short_hmc`. Otherwise it is `my_hmc`.
    """
    settings = (np.array(start), np.array(step), most_steps) if np.ndim(start) else (start, step)
    chain = sample(bowl.log_h, bowl.gradient, *settings, moves, rng)
    return np.vstack([start, np.reshape(chain, (len(chain), -1))])


def last_move(
    bowl: Bowl, start: Any, step: Any, most_steps: int = 1, *, moves: int, column: int = 0, n: int
) -> Distribution:
    """Check how far one parameter goes in the last move of a short chain. A rejection goes 0.

    A long chain's histogram would not do, since it is right with any step and any gradient.
    """
    mean, sd, origin = (np.ravel(value)[column] for value in (bowl.mean, bowl.sd, start))

    def distance(sample: Callable, rng: Generator) -> float:
        values = their_chain(sample, bowl, start, step, most_steps, moves, rng)[:, column]
        return abs(values[-1] - values[-2])

    @cache
    def due() -> Floats:
        draws = correct_chains(bowl, start, step, most_steps, moves)[:, :, column]
        return np.sort(abs(draws[-1] - draws[-2]))

    return Distribution(
        lambda sample, n, rng: [distance(sample, rng) for _ in range(n)],
        cdf=lambda x: np.searchsorted(due(), x, side="right") / due().size,
        n=n,
        of=(
            f"the lengths of move {moves} in many of your chains (0 if it is rejected), each from "
            f"{origin:g} on a normal of mean {mean:g} and sd {sd:g}"
        ),
    )


def rejections(bowl: Bowl, start: Any, step: Any, *, moves: int, n: int) -> Distribution:
    """Check how many one-step slides a chain rejects, which shows if its verdicts are linked."""

    def count(draws: Floats) -> Any:
        return (np.diff(draws, axis=0) == 0).all(axis=-1).sum(axis=0)

    @cache
    def due() -> Floats:
        return np.sort(count(correct_chains(bowl, start, step, 1, moves)))

    return Distribution(
        lambda sample, n, rng: [
            count(their_chain(sample, bowl, start, step, 1, moves, rng)) for _ in range(n)
        ],
        cdf=lambda x: np.searchsorted(due(), x, side="right") / due().size,
        n=n,
        of=f"the numbers of rejections in your chains of {moves} moves, with long steps",
    )


def has_size(chain: Any, due: tuple[int, ...]) -> None:
    """Name a chain of the wrong shape."""
    if chain is None:
        raise Mistake("Your function returns nothing. Does it reach `return`?")
    if np.shape(chain) != due:
        message = "The chain should hold exactly `n` draws: one for each move, accepted or not."
        raise Mistake(message, f"Its shape is {np.shape(chain)}, and should be {due}.")


def n_draws(short_hmc: Callable) -> None:
    chain = short_hmc(NARROW.log_h, NARROW.gradient, 4.2, 0.9, 40, np.random.default_rng(1))
    has_size(chain, (40,))


def n_rows(my_hmc: Callable) -> None:
    settings = np.array([2.5, -1.0]), np.array([0.8, 5.0]), 3, 40
    chain = my_hmc(OVAL.log_h, OVAL.gradient, *settings, np.random.default_rng(1))
    has_size(chain, (40, 2))
    if np.ptp(chain, axis=0).max() == 0:
        raise Mistake(
            "All your draws are the same. Each row should keep the place that the puck had then.",
            "The check used two normals, on which ln h is about -1000.",
        )


def never_stays(chain: Any, start: Any) -> None:
    """On a straight slope leapfrog keeps the energy exactly, so no slide is rejected."""
    if np.ptp(chain, axis=0).any() and np.array_equal(chain, np.round(chain)):
        message = "From a start of integers, all your draws are whole numbers. Hold them as floats."
        raise Mistake(message, f"The start was {start}.")
    if stays := (np.diff([start, *chain], axis=0) == 0).reshape(len(chain), -1).any(axis=1).sum():
        raise Mistake(
            "Where ln h is a straight slope, leapfrog makes no error in energy, so every slide "
            "should be accepted. Your chain does not always move there.",
            f"From a start of {start}, a parameter stayed put in {stays} of {len(chain)} moves. "
            "It should do so in none.",
        )


def slides_down_a_line(short_hmc: Callable) -> None:
    chain = short_hmc(lambda x: 2.0 * x, lambda x: 2.0, 3, 0.4, 60, np.random.default_rng(1))
    never_stays(np.ravel(chain), 3)


def slides_down_a_plane(my_hmc: Callable) -> None:
    for slopes, start in [([2.0], [3]), ([0.5, -1.0, 2.0, 0.3, -1.5], [3, 0, -2, 0, 7])]:
        tilt, rng = np.array(slopes), np.random.default_rng(1)
        settings = np.array(start), np.linspace(0.4, 0.9, len(start)), 2, 30
        chain = my_hmc(tilt.dot, lambda theta, tilt=tilt: tilt.copy(), *settings, rng)
        has_size(chain, (30, len(start)))
        never_stays(chain, start)


def draws_afresh(my_hmc: Callable) -> None:
    """On level ground a move is flick × step size × steps. With 100 parameters, each one shows."""
    settings = np.full(100, 0.5), np.full(100, 2.0), 3, 50
    chain = my_hmc(lambda theta: -3.0, np.zeros_like, *settings, np.random.default_rng(1))
    has_size(chain, (50, 100))
    moves = np.diff(chain, axis=0) / 2
    steps = np.sqrt(np.mean(moves**2, axis=1))  # each to within about 7%
    if steps.min() == 0:
        raise Mistake("Where ln h is level, every slide should move. Some of yours do not.")
    flicks = moves / steps[:, None]
    if np.mean(flicks.mean(axis=1) ** 2) > 0.1:  # it should be 1/100
        raise Mistake("Your parameters move together. Each needs its own standard normal flick.")
    if abs(np.mean(flicks[1:] * flicks[:-1])) > 0.1:  # its standard error is 0.014
        raise Mistake("Each of your moves depends on the last. Every slide needs a fresh flick.")
    if steps.max() < 1.9 * steps.min():
        raise Mistake(
            "Where ln h is level, your slides vary too little in length. Each should draw its own "
            "number of steps, from 1 to `most_steps`.",
            f"With most_steps = 3, they covered {steps.min():.1f} to {steps.max():.1f} steps.",
        )


def draws_lengths_evenly(my_hmc: Callable) -> None:
    """On level ground, the spread of a move's 200 parts shows its number of steps."""
    settings = np.zeros(200), np.ones(200), 3, 600
    chain = my_hmc(lambda theta: -3.0, np.zeros_like, *settings, np.random.default_rng(2))
    steps = np.round(np.sqrt(np.mean(np.diff(chain, axis=0) ** 2, axis=1)))
    shares = [np.mean(steps == k) for k in (1, 2, 3)]
    if min(shares) > 0 and max(shares) > 0.435:  # over 5 standard errors above a third
        raise Mistake(
            "Your numbers of steps are not equally likely. `rng.integers` draws them evenly.",
            "With most_steps = 3, the shares of 1, 2 and 3 were "
            + ", ".join(f"{share:.0%}" for share in shares),
        )


def growth_terms(theta: Floats, days: Floats, cases: Floats, sd: float) -> Floats:
    """Return the sums of y ln m and of -m, and the log priors of a and r, less their constants."""
    log_mean = theta[0] + theta[1] * days
    return np.array([cases @ log_mean, -np.exp(log_mean).sum(), *(-((theta / sd) ** 2) / 2)])


def right_but_for_a_constant(growth_log_h: Callable) -> None:
    """Compare the rise in ln h between two points, in which any constant cancels."""
    got, terms, details = [], [], []
    for theta, days, cases, sd in GROWTH_CASES:
        other = np.array([0.3, -0.1])
        ends = [growth_log_h(at.copy(), days.copy(), cases.copy(), sd) for at in (other, theta)]
        if ends[0] is None or np.ndim(ends[0]) > 0:
            raise Mistake("Your function should return one number: the total over all the days.")
        got.append(ends[1] - ends[0])
        terms.append(growth_terms(theta, days, cases, sd) - growth_terms(other, days, cases, sd))
        details.append(
            f"With days = {days.tolist()}, cases = {cases.tolist()} and sd = {sd}, going from "
            f"theta = {other.tolist()} to {theta.tolist()} changes your ln h by {got[-1]:.6g}. "
            f"It should change by {terms[-1].sum():.6g}."
        )
    right = np.isclose(got, np.sum(terms, axis=1))
    if right.all():
        return
    sds = np.array([[1, 1, case[3], case[3]] for case in GROWTH_CASES])
    weights: dict[str, Any] = {
        "The priors are missing: ln h is log prior plus log-likelihood.": [1, 1, 0, 0],
        "Only r has its prior. Give one to a too.": [1, 1, 0, 1],
        "Only a has its prior. Give one to r too.": [1, 1, 1, 0],
        "Each day adds y ln m − m. The − m is missing, and it depends on theta.": [1, 0, 1, 1],
        "A normal's log density divides by 2 sd². The 2 is missing.": [1, 1, 2, 2],
        "A normal's log density divides by 2 sd². You divided by 2 sd.": sds,
        "That is the bowl, −ln h. Return ln h itself.": -1,
    }
    detail = details[right.argmin()]
    for message, weight in weights.items():
        if np.allclose(got, np.sum(np.multiply(terms, weight), axis=1)):
            raise Mistake(message, detail)
    per_day = [[1, 1, len(days), len(days)] for _, days, _, _ in GROWTH_CASES]
    if np.allclose(got, np.sum(np.multiply(terms, per_day), axis=1)):
        raise Mistake("The priors are counted once for each day. Add them just once.", detail)
    raise Mistake("Your ln h is off by more than a constant. Trace this case by hand.", detail)


@cache
def growth_quantiles(*shares: float) -> Floats:
    """Return quantiles of the growth rate in Castilla y León, from a grid."""
    days, cases = np.arange(-10, 4), cl.datasets.castilla_y_leon()["cases"].to_numpy()[:14]
    a, r = np.linspace(2.5, 3.4, 91)[:, None], np.linspace(0.12, 0.39, 271)
    means = np.exp(a) * np.exp(np.outer(r, days)).sum(axis=1)
    log_h = a * cases.sum() + r * (cases @ days) - means - (a**2 + r**2) / (2 * 5**2)
    density = np.exp(log_h - log_h.max()).sum(axis=0)
    return np.interp(shares, (density.cumsum() - density / 2) / density.sum(), r)


def near_the_exact_interval(interval: tuple[float, float]) -> None:
    """Pass any interval that 4,000 draws could give: its ends vary by 0.45% and 0.8%.

    The ends are judged together. A margin for each would also let in the 90% interval.
    """
    if any(np.ndim(end) > 0 for end in interval):
        raise Mistake("Give one number for each end of the interval.")
    low, high = interval
    rates = growth_quantiles(0.025, 0.975)
    due, detail = np.log(2) / rates[::-1], f"You gave {low:.4g} and {high:.4g}."

    def is_near(ends: Floats) -> bool:
        errors = np.where(ends == ends.min(), 0.0045, 0.008)
        return bool(np.hypot(*(np.divide(interval, ends) - 1) / errors) < 4.5)

    if is_near(due):
        return
    ninety = np.log(2) / growth_quantiles(0.95, 0.05)
    for message, ends in {
        "That is near the 90% interval. Leave 2.5% in each tail.": ninety,
        "The ends are swapped. The fastest growth gives the shortest doubling time.": due[::-1],
        "That is the interval for the growth rate. Turn each draw into a doubling time.": rates,
        "That is 1 / r, the time to grow e times. Doubling takes ln 2 / r.": due / np.log(2),
        "That is 2 / r. Doubling takes ln 2 / r.": 2 * due / np.log(2),
        "That uses logarithms to base 10. For ln 2, write `np.log(2)`.": due / np.log(10),
    }.items():
        if is_near(ends):
            raise Mistake(message, detail)
    if 0.85 * due[0] < low < high and 0.95 * due[0] < high < due[0]:
        message = (
            "Both ends are among the lowest draws. They should be 2.5% and 97.5% of the way up."
        )
        raise Mistake(message, detail)
    if due[0] < low <= high < due[1]:
        message = "That is too narrow. It should hold the middle 95% of the draws' doubling times."
        raise Mistake(message, detail)
    if low < due[0] and high > due[1]:
        message = "That is too wide. It should hold the middle 95% of the draws' doubling times."
        raise Mistake(message, detail)
    raise Mistake("That is further from the exact interval than 4,000 draws would put it.", detail)


def quartic_slope(theta: float) -> float:
    return -(theta**3)


def tilted_slope(theta: float) -> float:
    return 3 - 2 * theta


NARROW, WIDE = Bowl(4.0, 0.5), Bowl(-3.0, 3.0)
OVAL = Bowl(np.array([2.0, -1.0]), np.array([0.5, 3.0]))
THREE = Bowl(np.array([0.0, 5.0, -3.0]), np.array([1.0, 0.4, 2.0]))
GROWTH_CASES = [
    (np.array([1.0, 0.5]), np.array([0, 2]), np.array([3, 5]), 2.0),
    (np.array([2.2, -0.3]), np.array([-3, -1, 0, 4, 5]), np.array([25, 9, 11, 0, 2]), 0.7),
    (np.array([-0.4, 0.2]), np.array([7]), np.array([4]), 3.0),
    (np.array([1, 0]), np.array([2, -1, 2, 0]), np.array([0, 6, 0, 1]), 4),
    (np.array([-2.0, -3.0]), np.array([0, 12]), np.array([1, 2]), 0.5),  # a tiny mean
    (np.array([0.1, 0.2]), np.arange(-2, 3), np.array([90, 120, 100, 140, 90]), 10.0),
]
COUNTS = np.array([3, 8, 26])
CURVES = np.array([[1, 3.4, 11.5, 37], [0, 3.4, 22, 104], [0, -3.4, -23, -108]])
PAST_THE_PEAK = np.array([[1, 3, 5, 2, 0.4, 0.1], [0, 3, 1, -2, -1, -0.3], [0, -3, -6, -1, 0.5, 1]])
TOWN_CASES = np.array([2, 1, 4, 6, 5, 11, 14, 12, 23, 30, 28, 41, 55, 60])
TOWN_S = 5000 - 6 * np.exp(0.26 * np.arange(15))

EXERCISES = [
    Exercise(
        id="be_the_puck",
        name="theta_end, rho_end, chance",
        points=2,
        hints=(
            r"The gradient is $-\theta$, so the first half kick leaves $\rho = 1 - 0.5 \times 1$.",
            r"Kick again from the new $\theta$. Compare $H = (\theta^2 + \rho^2)/2$ at both ends.",
        ),
        solution="""
            halfway = 1 - 0.5 * 1
            theta_end = 1 + halfway
            rho_end = halfway - 0.5 * theta_end
            chance = np.exp(1 - (theta_end**2 + rho_end**2) / 2)
        """,
        explanation="""
            The puck climbs to 1.5 and has just turned back. Its energy has crept from 1 to 1.156,
            so the move is accepted with probability $e^{-0.156} = 0.855$.
        """,
        alternative=[1.5, -0.25, 0.855],
        wrong={
            "The second half kick must use the gradient at the new position.": [1.5, 0, 0.8825],
            "That is Euler's step. Give half a kick before the drift.": [2, 0, 0.3679],
            "The energy rose, so acceptance is not certain. Use exp(start − end).": [1.5, -0.25, 1],
            "The step ends with a second half kick, from the new position.": [1.5, 0.5, 0.7788],
            "The last number is the gain in energy. The chance is exp(−gain).": [
                1.5,
                -0.25,
                0.1563,
            ],
            "The energy includes the momentum's part, at both ends.": [1.5, -0.25, 0.5353],
            "That is a ratio of energies. Use the exponential of their difference.": [
                1.5,
                -0.25,
                0.8649,
            ],
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="pick_a_sampler",
        name="best_sampler",
        points=1,
        hints=(
            "First set aside any run whose answer may be wrong.",
            "Among the rest, divide effective size by seconds.",
        ),
        solution='best_sampler = "c"',
        explanation="""
            It gives 250 effective draws a second, against 60 and 120, despite the lowest acceptance
            rate. The fourth is faster still, but its divergences put its answer in doubt.
        """,
        alternative='best_sampler = "C"',
        wrong={
            "That chain hardly moves: it gives only 60 effective draws a second.": (
                'best_sampler = "a"'
            ),
            "Its draws are good, but it gives only 120 effective ones a second.": (
                'best_sampler = "b"'
            ),
            "It is fastest, but divergences mean that it may miss part of the posterior.": (
                'best_sampler = "d"'
            ),
        },
        check=Value(),
    ),
    Exercise(
        id="thrifty_leapfrog",
        name="trajectory",
        points=2,
        hints=(
            "Where is the puck when it gets its second half kick? Where was `slope` worked out?",
            "Update `slope` after the drift. That value also serves the next step's first kick.",
        ),
        solution="""
            def trajectory(theta, rho, gradient, step, steps):
                slope = gradient(theta)
                for _ in range(steps):
                    rho = rho + step / 2 * slope
                    theta = theta + step * rho
                    slope = gradient(theta)
                    rho = rho + step / 2 * slope
                return theta, rho
        """,
        explanation="""
            With a stale gradient the step is neither reversible nor volume-preserving, so even the
            acceptance step cannot repair it. One step's last gradient is the next one's first, so
            the right method costs just one more gradient for the whole path.
        """,
        given=LEAPFROG,
        faulty=STALE_GRADIENT,
        alternative="""
            def trajectory(theta, rho, gradient, step, steps):
                for _ in range(steps):
                    theta, rho = leapfrog(theta, rho, gradient, step)
                return theta, rho
        """,
        wrong={
            "The second half kick reuses the gradient from before the drift.": STALE_GRADIENT,
            "The gradient is worked out once and never updated.": (
                "        slope = gradient(theta)\n",
                "",
            ),
            "One whole kick is not reversible. Give half before the drift, and half after.": """
                def trajectory(theta, rho, gradient, step, steps):
                    for _ in range(steps):
                        rho = rho + step * gradient(theta)
                        theta = theta + step * rho
                    return theta, rho
            """,
            "Half a drift, a kick and half a drift is another method. Keep kick, drift, kick.": """
                def trajectory(theta, rho, gradient, step, steps):
                    for _ in range(steps):
                        theta = theta + step / 2 * rho
                        rho = rho + step * gradient(theta)
                        theta = theta + step / 2 * rho
                    return theta, rho
            """,
            "The second half kick is missing.": (
                "        rho = rho + step / 2 * slope\n    return",
                "    return",
            ),
        },
        check=[
            Cases(
                (1.0, 1.0, quartic_slope, 0.5, 1),
                (-0.5, 1.2, quartic_slope, 0.2, 6),
                (2.0, -0.7, tilted_slope, 0.3, 3),
                (0.0, 0.0, tilted_slope, 0.1, 40),
                (np.array([1.0, -0.5]), np.array([0.0, 1.2]), quartic_slope, 0.4, 2),
            ),
        ],
    ),
    Exercise(
        id="cold_chain",
        name="short_hmc",
        points=2,
        hints=(
            "`before` and `after` should be the two ends of one path. Whose momentum is in each?",
            "A fresh momentum changes the energy. Work out `before` just after drawing it.",
        ),
        solution="""
            def short_hmc(log_h, gradient, theta, step, n, rng):
                chain = []
                for _ in range(n):
                    rho = rng.normal()
                    before = -log_h(theta) + rho**2 / 2
                    proposal, rho = leapfrog(theta, rho, gradient, step)
                    after = -log_h(proposal) + rho**2 / 2
                    if np.log(rng.random()) < before - after:
                        theta = proposal
                    chain.append(theta)
                return np.array(chain)
        """,
        explanation="""
            The flick comes from exactly the right distribution, so it must never be judged. With
            the old energy a strong flick looks like an error and is rejected, so the puck seldom
            reaches the tails, and every interval comes out too narrow.
        """,
        given=LEAPFROG,
        faulty=STALE_ENERGY,
        alternative=("np.log(rng.random()) < before - after", "rng.exponential() > after - before"),
        wrong={
            "`before` must hold the very momentum that starts this path.": STALE_ENERGY,
            "Your chain favours gains in energy. It should favour losses.": (
                "before - after",
                "after - before",
            ),
            "`before` holds a second random momentum. Use the one that starts the path.": (
                "-log_h(theta) + rho**2",
                "-log_h(theta) + rng.normal() ** 2",
            ),
            # Reading `rho` after the slide for both energies gives just the same chain.
            "The momentum drops out of your verdict. `before` needs the `rho` of the flick, and "
            "`after` the `rho` that the slide ends with.": (
                "< before - after",
                "< log_h(proposal) - log_h(theta)",
            ),
            "Every path is accepted, so leapfrog's error in energy is never repaired.": (
                "np.log(rng.random()) < before - after",
                "True",
            ),
        },
        check=[
            n_draws,
            slides_down_a_line,
            last_move(NARROW, 2.5, 0.25, moves=3, n=2000),
            last_move(WIDE, -3.0, 3.0, moves=1, n=3000),
            last_move(NARROW, 4.4, 0.85, moves=4, n=2000),
            rejections(WIDE, -3.0, 5.4, moves=25, n=400),
        ],
    ),
    Exercise(
        id="failed_check",
        name="both_slopes",
        points=2,
        hints=(
            "Which day is the first entry of `pull`? Which is the first of `I_b[:-1]`?",
            "Then read the left side of each line. Does each slope get its own prior's vote?",
        ),
        solution=slopes_code("1:", "slope_2"),
        explanation="""
            Each count must meet the sensitivity of its own day, and each slope needs its own name.
            Neither slip raises an error, and HMC merely slows down, so always compare a gradient
            with finite differences.
        """,
        faulty=slopes_code(":-1", "slope_1"),
        alternative="""
            def both_slopes(beta, gamma, counts, I, I_b, I_g):
                likelihood = np.array([I_b, I_g])[:, 1:] @ ((counts - I[1:]) / I[1:])
                return likelihood - 100 * np.array([beta - 1.9, gamma - 0.5])
        """,
        wrong={
            "Both faults remain: look at the days, and at the names.": slopes_code(
                ":-1", "slope_1"
            ),
            "One mended. The sensitivities are still read a day early.": slopes_code(
                ":-1", "slope_2"
            ),
            "One mended. The slope in γ still overwrites the slope in β.": slopes_code(
                "1:", "slope_1"
            ),
            "The sensitivity to γ is still read a day early.": ("I_g[1:]", "I_g[:-1]"),
            "The sensitivity to β is still read a day early.": ("I_b[1:]", "I_b[:-1]"),
            "Now `I` is read a day early too. The counts start on day 1, so drop day 0.": (
                slopes_code(":-1", "slope_2").replace("I[1:]", "I[:-1]")
            ),
        },
        check=Cases(
            (2.125, 0.416, np.array([6, 5]), *np.array([[1, 4, 20], [0, 3, 10], [0, -2, -7]])),
            (1.7, 0.45, COUNTS, *CURVES),
            (2.0, 0.6, 2 * COUNTS, *CURVES),
            (1.9, 0.5, np.array([0, 3, 0, 1, 0]), *PAST_THE_PEAK),
        ),
    ),
    Exercise(
        id="another_outbreak",
        name="incidence_slope",
        points=1,
        hints=(
            "Would the result change if the town reported twice as many cases?",
            "One argument is never used, and one name comes from outside the function.",
        ),
        solution="""
            def incidence_slope(cases, S, S_b):
                mean = S[:-1] - S[1:]
                mean_b = S_b[:-1] - S_b[1:]
                return np.sum((cases / mean - 1) * mean_b)
        """,
        explanation="""
            The puck was pushed by the school's posterior and judged by the town's, so its energy
            was not conserved. If finer steps along the same path do not help, suspect the gradient.
        """,
        given='in_bed = cl.datasets.boarding_school()["in_bed"].to_numpy()',
        faulty=("cases / mean", "in_bed / mean"),
        alternative=("np.sum((cases / mean - 1) * mean_b)", "(1 - cases / mean) @ np.diff(S_b)"),
        wrong={
            "The slope still uses the school's counts, not the town's.": (
                "cases / mean",
                "in_bed / mean",
            ),
            "Leave the signs as they were, and look at whose counts the slope uses.": (
                "S_b[:-1] - S_b[1:]\n    return np.sum((cases",
                "S_b[1:] - S_b[:-1]\n    return np.sum((in_bed",
            ),
            "Your means are negative. New cases are the fall in S, not its rise.": (
                "S[:-1] - S[1:]\n    mean_b = S_b[:-1] - S_b[1:]",
                "np.diff(S)\n    mean_b = np.diff(S_b)",
            ),
            "The sign is reversed. New cases are the fall in S, and so is their sensitivity.": (
                "S_b[:-1] - S_b[1:]",
                "S_b[1:] - S_b[:-1]",
            ),
        },
        check=[
            Cases((TOWN_CASES, TOWN_S, np.arange(15) * (TOWN_S - 5000))),
            Cases(
                (np.array([6, 0]), np.array([50.0, 46, 41]), np.array([0.0, -3, -10])),
                (np.array([0, 7, 1]), np.array([20, 17, 9.5, 9.499]), np.array([0, -4, -9, -8])),
            ),
        ],
    ),
    Exercise(
        id="growth_log_h",
        name="growth_log_h",
        points=2,
        hints=(
            r"Work out the array of means. Each day then adds $y_t \ln m_t - m_t$.",
            r"The prior for $a$ adds $-a^2/(2\,\text{sd}^2)$, and that for $r$ is alike.",
        ),
        solution="""
            def growth_log_h(theta, days, cases, sd):
                a, r = theta
                mean = np.exp(a + r * days)
                log_likelihood = np.sum(cases * np.log(mean) - mean)
                log_prior = -(a**2 + r**2) / (2 * sd**2)
                return log_likelihood + log_prior
        """,
        explanation="A constant cancels in the verdict and has no slope, so HMC never sees it.",
        alternative="""
            from scipy import stats

            def growth_log_h(theta, days, cases, sd):
                counts = stats.poisson.logpmf(cases, np.exp(theta[0] + theta[1] * days))
                return counts.sum() + stats.norm.logpdf(theta, 0, sd).sum()
        """,
        wrong={
            "The priors are missing": (" + log_prior", ""),
            "Only r has its prior": ("a**2 + r**2", "r**2"),
            "Only a has its prior": ("a**2 + r**2", "a**2"),
            "The − m is missing": (" - mean", ""),
            "The 2 is missing": ("2 * sd**2", "sd**2"),
            "You divided by 2 sd": ("sd**2", "sd"),
            "once for each day": ("+ log_prior", "+ len(days) * log_prior"),
            "That is the bowl": ("log_likelihood + log_prior", "-log_likelihood - log_prior"),
        },
        check=right_but_for_a_constant,
    ),
    Exercise(
        id="growth_gradient",
        name="growth_gradient",
        points=2,
        after="growth_log_h",
        hints=(
            """
            Each day votes $(y_t/m_t - 1)$ times a sensitivity, as in Part 3. What are the slopes of
            $e^{a + rt}$ in $a$ and in $r$?
            """,
            """
            They are $m_t$ and $t m_t$, so the votes are $y_t - m_t$ and $t (y_t - m_t)$. Then add
            each prior's vote, which is towards 0.
            """,
        ),
        solution="""
            def growth_gradient(theta, days, cases, sd):
                a, r = theta
                mean = np.exp(a + r * days)
                miss = cases - mean
                slope_a = np.sum(miss) - a / sd**2
                slope_r = np.sum(days * miss) - r / sd**2
                return np.array([slope_a, slope_r])
        """,
        explanation="""
            Counts above the curve push $a$ up. They push $r$ up if they come after day 0, and down
            if they come before it.
        """,
        alternative="""
            def growth_gradient(theta, days, cases, sd):
                def rise(nudge):
                    up = growth_log_h(theta + nudge, days, cases, sd)
                    return up - growth_log_h(theta - nudge, days, cases, sd)

                return np.array([rise(nudge) / 2e-4 for nudge in 1e-4 * np.eye(2)])
        """,
        wrong={
            "The priors' votes are missing.": (
                " - a / sd**2\n    slope_r = np.sum(days * miss) - r / sd**2",
                "\n    slope_r = np.sum(days * miss)",
            ),
            "y / m − 1 is the slope in m. By the chain rule, multiply by the slope of m too.": (
                "cases - mean",
                "cases / mean - 1",
            ),
            "The slope of m in r is t m, so each day's vote on r needs its factor t.": (
                "days * miss",
                "miss",
            ),
            "The m of the sensitivity cancels that in y / m − 1. You have an m too many.": (
                "cases - mean",
                "(cases - mean) * mean",
            ),
            "The slope of a² is 2a, which cancels the 2 in each prior's 2 sd².": (
                "sd**2\n    slope_r = np.sum(days * miss) - r / sd**2",
                "sd**2 / 2\n    slope_r = np.sum(days * miss) - r / sd**2 / 2",
            ),
        },
        check=[
            Cases(*GROWTH_CASES, rtol=1e-3),  # loose enough for a finite difference
            leaves_alone(*GROWTH_CASES[0]),
        ],
    ),
    Exercise(
        id="my_hmc",
        name="my_hmc",
        points=3,
        hints=(
            """
            For each draw: flick, note the energy, slide a copy of `theta`, give the verdict, and
            record. NumPy multiplies arrays entry by entry, so `step_sizes * rho` is the drift.
            """,
            """
            `rng.integers(1, most_steps + 1)` gives the number of steps. Write `x = x + ...`, since
            `x += ...` would also change the array that you may need to go back to.
            """,
        ),
        solution="""
            def my_hmc(log_h, gradient, start, step_sizes, most_steps, n, rng):
                theta, chain = np.array(start, dtype=float), []
                for _ in range(n):
                    rho = rng.standard_normal(len(theta))
                    before = -log_h(theta) + np.sum(rho**2) / 2
                    proposal = theta
                    for _ in range(rng.integers(1, most_steps + 1)):
                        rho = rho + step_sizes / 2 * gradient(proposal)
                        proposal = proposal + step_sizes * rho
                        rho = rho + step_sizes / 2 * gradient(proposal)
                    after = -log_h(proposal) + np.sum(rho**2) / 2
                    if np.log(rng.random()) < before - after:
                        theta = proposal
                    chain.append(theta)
                return np.array(chain)
        """,
        explanation="""
            A step for each parameter is the simplest kind of mass matrix. With that and a random
            length, yours is close to what `cl.hmc` does after its warm-up.
        """,
        given=LEAPFROG,
        alternative="""
            def my_hmc(log_h, gradient, start, step_sizes, most_steps, n, rng):
                chain = [start]
                for steps in 1 + rng.choice(most_steps, size=n):
                    flick = rng.normal(size=len(start))
                    end, rho = chain[-1], flick
                    for _ in range(steps):
                        end, rho = leapfrog(end, rho, gradient, step_sizes)
                    gain = log_h(chain[-1]) - log_h(end) + (rho @ rho - flick @ flick) / 2
                    chain.append(end if rng.exponential() > gain else chain[-1])
                return chain[1:]
        """,
        wrong={
            "exactly `n` draws": ("        chain.append", "            chain.append"),
            "All your draws are the same": ("proposal = proposal +", "proposal +="),
            "Both kicks need the gradient where the puck is now, not where the slide began.": (
                "gradient(proposal)\n            proposal = proposal + step_sizes * rho\n"
                "            rho = rho + step_sizes / 2 * gradient(proposal)",
                "gradient(theta)\n            proposal = proposal + step_sizes * rho\n"
                "            rho = rho + step_sizes / 2 * gradient(theta)",
            ),
            "Each of the two kicks is half a step, not a whole one.": (
                " / 2 * gradient(proposal)\n            proposal = proposal + step_sizes * rho\n"
                "            rho = rho + step_sizes / 2",
                " * gradient(proposal)\n            proposal = proposal + step_sizes * rho\n"
                "            rho = rho + step_sizes",
            ),
            "A difference of energies is the logarithm of a chance. Compare it with ln U.": (
                "np.log(rng.random())",
                "rng.random()",
            ),
            "Some slides take no steps at all. Draw from 1 to `most_steps`.": ("(1, most", "(most"),
            "Every slide takes `most_steps` steps. Draw the number afresh for each.": (
                "rng.integers(1, most_steps + 1)",
                "most_steps",
            ),
            "No slide takes `most_steps` steps: `rng.integers` leaves out its upper end.": (
                "most_steps + 1",
                "most_steps",
            ),
            "Every slide is kept. A rejection must leave the puck where it was before the slide.": (
                "np.log(rng.random()) < before - after",
                "True",
            ),
            "The verdict compares total energies, so it needs the kinetic part at both ends.": (
                "< before - after",
                "< log_h(proposal) - log_h(theta)",
            ),
        },
        check=[
            n_rows,
            draws_afresh,
            draws_lengths_evenly,
            slides_down_a_plane,
            last_move(THREE, [0.5, 5.1, -2.0], [0.3, 0.12, 1.0], 2, moves=1, column=1, n=2000),
            last_move(OVAL, [2.0, -1.0], [0.78, 1.0], 2, moves=1, n=3000),
            last_move(OVAL, [2.4, 8.0], [0.5, 1.2], 4, moves=2, column=1, n=1500),
            rejections(OVAL, [2.0, -1.0], [0.8, 4.8], moves=25, n=400),
            leaves_alone(
                OVAL.log_h, OVAL.gradient, OVAL.mean, OVAL.sd / 2, 3, 5, np.random.default_rng(1)
            ),
        ],
    ),
    Exercise(
        id="doubling_time",
        name="doubling_low, doubling_high",
        points=2,
        after=("growth_gradient", "my_hmc"),
        hints=(
            "`np.arange(-10, 4)` gives the days. The draws of $r$ are column 1 of your chain.",
            "Work out $(\\ln 2)/r$ for every draw, then take `np.quantile(..., [0.025, 0.975])`.",
        ),
        solution="""
            cases = cl.datasets.castilla_y_leon()["cases"].to_numpy()[:14]
            days = np.arange(-10, 4)
            growth_draws = my_hmc(
                lambda theta: growth_log_h(theta, days, cases, 5),
                lambda theta: growth_gradient(theta, days, cases, 5),
                start=np.array([3, 0.2]),
                step_sizes=np.array([0.04, 0.012]),
                most_steps=6,
                n=4100,
                rng=np.random.default_rng(1),
            )
            doubling = np.log(2) / growth_draws[100:, 1]
            doubling_low, doubling_high = np.quantile(doubling, [0.025, 0.975])
        """,
        explanation="""
            A grid gives 2.3 to 3.4 days. Remember Part 5, though. This interval assumes Poisson
            noise and a steady share of infections being counted. If testing was widening, the
            counts grew faster than the epidemic did.
        """,
        alternative=("default_rng(1)", "default_rng(2)"),
        wrong={
            "90% interval": [2.38, 3.27],
            "The ends are swapped": [3.39, 2.32],
            "the interval for the growth rate": [0.204, 0.299],
            "That is 1 / r": [3.35, 4.90],
            "base 10": [1.01, 1.47],
            "among the lowest draws": [2.202, 2.274],
            "too narrow": [2.79, 2.81],
            "too wide": [2.05, 4.2],
        },
        check=near_the_exact_interval,
    ),
    Question(
        id="missing_boys",
        points=3,
        hints=(
            "Which checks judge the sampler, and which the model? Which data did they use?",
            "Does a boy in bed spread influenza? The data also count `convalescent` boys.",
        ),
        solution="""
            R-hat and the absence of divergences suggest that the draws represent this model's
            posterior. They say nothing of the model. The band shows that it can mimic the counts it
            was fitted to, but so could other models, and overdispersion can absorb a systematic
            miss as if it were noise. The 723 was never observed: it follows from assuming that all
            were susceptible, and that being infectious means being in bed.

            One change is to add a compartment: infectious boys move to bed, where they infect
            nobody, and the counts observe that compartment. Another is to fit the number who were
            susceptible at the start, or the share of infections that cause illness.

            Fit the new model to the same counts, then predict what it has not seen: the total of
            512, or the daily numbers convalescing. Antibody tests before and after the outbreak
            would tell prior immunity from silent infection.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="next_step",
        name="my_theta",
        points=0,
        hints=(
            r"First half a kick, with the gradient at $\theta = 2.5$, which is $-2.5$.",
            r"That makes $\rho$ negative. Now drift for $\varepsilon = 0.5$ with it.",
        ),
        solution="""
            my_rho = 0.375 + 0.5 / 2 * -2.5
            my_theta = 2.5 + 0.5 * my_rho
        """,
        explanation="""
            The half kick turns the momentum to −0.25, and the puck drifts back to 2.375. The last
            half kick changes only its momentum.
        """,
        alternative=2.375,
        wrong={
            "That drifts with the old momentum. Give half a kick first.": "2.5 + 0.5 * 0.375",
            "That gives a whole kick before the drift. Give half.": "2.5 + 0.5 * (0.375 - 1.25)",
            "That kicks outwards. The gradient is −θ.": "2.5 + 0.5 * (0.375 + 0.625)",
            "That goes half as far back as a drift of ε, after a half kick at 2.5, would.": (
                "2.5 + 0.5 * (0.375 - 0.5)"
            ),
            "The drift adds ε ρ, not ρ.": "2.5 - 0.25",
            "That is the momentum after the step. Give the position.": "-0.25 - 0.25 * 2.375",
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="crowding",
        name="my_density",
        points=0,
        hints=(
            "How many pucks start in the large patch? All of them are accepted.",
            "They all land in the small patch, whose own pucks have left. Divide by its area.",
        ),
        solution="""
            arriving = 120 * 2
            my_density = arriving / 0.5
        """,
        explanation="""
            240 pucks squeeze into an area of 0.5. The small patch is four times as crowded as it
            should be, and no verdict objected.
        """,
        alternative=480,
        wrong={
            "That is the number of pucks that arrive. Divide by the area that they land on.": (
                "120 * 2"
            ),
            "That is what the density should be. But more pucks arrive than leave.": 120,
            "That is the density in the large patch.": "120 * 0.5 / 2",
            "That is the number of pucks that leave the small patch.": "120 * 0.5",
            "The small patch's own pucks have gone to the large one.": "(240 + 60) / 0.5",
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="day_nine",
        name="my_vote",
        points=0,
        hints=(
            "First work out $y/I - 1$. Is the curve too low or too high?",
            "Multiply that by the sensitivity, with its sign.",
        ),
        solution="my_vote = (189 / 155 - 1) * -205",
        explanation=r"""
            It adds $0.22 \times (-205) = -45$. The curve is too low that day, and a lower $\beta$
            would raise it.
        """,
        alternative=-45,
        wrong={
            "The curve is too low and the sensitivity is negative, so the vote is negative.": (
                "(189 / 155 - 1) * 205"
            ),
            "That is y / I − 1. Multiply it by the sensitivity.": "189 / 155 - 1",
            "The ratio is the count over the model, y / I.": "(155 / 189 - 1) * -205",
            "The bracket is y / I − 1. The − 1 is missing.": "189 / 155 * -205",
            "That uses the miss in boys, y − I. Divide it by I.": "(189 - 155) * -205",
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="scatter",
        name="my_sd",
        points=0,
        hints=("The variance is $m + k m^2$, with $m = 6$.", "Then take its square root."),
        solution="""
            my_variance = 6 + 0.1 * 6**2
            my_sd = np.sqrt(my_variance)
        """,
        explanation="""
            It is 3.1, against the Poisson's 2.4. Overdispersion does little to small counts. It is
            the large ones that it loosens.
        """,
        alternative=3.1,
        wrong={
            "That is the variance. Take its square root.": "6 + 0.1 * 6**2",
            "That is the Poisson's. Add k m² to the variance.": "np.sqrt(6)",
            "The extra variance is k m², not k m.": "np.sqrt(6 + 0.1 * 6)",
            "That leaves out the Poisson part of the variance, m.": "np.sqrt(0.1 * 6**2)",
            "That divides by k, as some authors do. Our k multiplies.": "np.sqrt(6 + 6**2 / 0.1)",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="evidence",
        name="my_ratio",
        points=0,
        hints=(
            "A difference of logarithms is the logarithm of a ratio.",
            "Subtract the second from the first, and use `np.exp`.",
        ),
        solution="my_ratio = np.exp(67.9 - 65.3)",
        explanation="It is $e^{2.6}$, or 13.5 times. Compare the two dots in the next figure.",
        alternative=13.5,
        wrong={
            "That is the logarithm of the ratio. Take its exponential.": "67.9 - 65.3",
            "That divides the logarithms. Subtract them, and take the exponential.": "67.9 / 65.3",
            "That is the density at 0.3 over that at 0.1. Turn it over.": "np.exp(-2.6)",
            "These are natural logarithms, so use e and not 10.": "10**2.6",
        },
        check=Value(within=0.1),
    ),
]
