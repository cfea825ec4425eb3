"""The exercises of lesson 11."""

from functools import cache
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import ndtr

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

NOISE = 2.0  # the standard deviation of the log estimate
DEATHS = (12, 26, 41, 41, 23, 13)  # at Eyam, in each half month
RNG = np.random.default_rng(1)  # each case gets a copy
SURE = 50.0  # a rate whose chance within a day rounds to 1


def after_some_steps(step: Any, n: int, rng: np.random.Generator) -> list[float]:
    """Start n chains in equilibrium on a standard normal target. A correct step keeps them so."""

    def log_estimate(x: float) -> float:
        return -(x**2) / 2 + rng.normal(-(NOISE**2) / 2, NOISE)

    ends = []
    for x in rng.normal(size=n).tolist():
        current = log_estimate(x) + NOISE**2  # the estimates that a chain holds are the lucky ones
        for _ in range(15):
            x, current = step(x, current, log_estimate, rng)
        ends.append(x)
    return ends


def moves(step: Any, current: float, new: float, rng: np.random.Generator) -> bool:
    """Watch one step from 20, whose proposal gets the estimate `new`. Say whether it moves."""
    points = []

    def log_estimate(x: float) -> float:
        points.append(x)
        return new

    x, stored = step(20.0, current, log_estimate, rng)
    if 20 in points:
        raise Mistake("The current point is estimated again. Keep its stored estimate.")
    if len(points) > 1:
        raise Mistake(
            "One step runs the filter more than once. Run it once, and if the move is "
            "accepted, store that very estimate, however lucky it was."
        )
    if x not in [20, *points]:
        raise Mistake(
            "Return either `theta`, or the proposal that you estimated, and return it first."
        )
    detail = f"The stored estimate was {current:g} and the new one {new:g}. You returned {stored}."
    if x != 20 and stored != new:
        raise Mistake("After a move, return the new point's estimate along with it.", detail)
    if x == 20 and stored != current:
        raise Mistake("After a rejection, return the stored estimate, unchanged.", detail)
    return bool(x != 20)


def accepts_by_the_rule(step: Any) -> None:
    """A chain that never moves also keeps its target, so look at the moves themselves."""
    rng = np.random.default_rng(1)
    for low, high in [(-500.0, -1.0), (-2100.0, -2000.0), (-np.inf, -3.0)]:
        detail = f"The two log estimates were {low:g} and {high:g}."
        if not all(moves(step, low, high, rng) for _ in range(100)):
            raise Mistake("Your step refused a proposal whose estimate is far higher.", detail)
        if any(moves(step, high, low, rng) for _ in range(100)):
            raise Mistake("Your step moved to a proposal whose estimate is far lower.", detail)
    for fall in (0.5, 3.0):
        chance, n = np.exp(-fall), 2000
        share = np.mean([moves(step, -3.0, -3.0 - fall, rng) for _ in range(n)])
        if abs(share - chance) > 5.5 * np.sqrt(chance * (1 - chance) / n):
            raise Mistake(
                f"A log estimate that is lower by {fall:g} should be accepted {chance:.0%} of the "
                "time.",
                f"Your step accepted {share:.0%} of them.",
            )


def proposes_both_ways(step: Any) -> None:
    """Make 400 sure moves, of which half should go up."""
    rng = np.random.default_rng(1)
    share = np.mean([step(20.0, -500.0, lambda x: -1.0, rng)[0] > 20 for _ in range(400)])
    if abs(share - 0.5) > 0.13:  # over five standard errors
        message = "A proposal should be as likely to lie above `theta` as below it."
        raise Mistake(message, f"From theta = 20, {share:.0%} of yours were above.")


@cache
def after_days(s: int, i: int, gap: int, N: int, beta: float, gamma: float) -> Floats:
    """Return the chance of each state (s, i) of the chain-binomial model, `gap` days on."""
    p = np.zeros((N + 1, N + 1))
    if gap == 0:
        p[s, i] = 1
        return p
    infections = stats.binom.pmf(range(s + 1), s, 1 - np.exp(-beta * i / N))
    deaths = stats.binom.pmf(range(i + 1), i, 1 - np.exp(-gamma))
    for (a, b), chance in np.ndenumerate(np.outer(infections, deaths)):
        p += chance * after_days(s - a, i + a - b, gap - 1, N, beta, gamma)
    return p


def exact_likelihood(counts: list[int], s: int, i: int, *model: Any) -> float:
    """Return the chance of the counts of deaths, by adding over every hidden path from (s, i)."""
    if not counts:
        return 1.0
    return sum(
        chance
        * stats.poisson.pmf(counts[0], s + i - s1 - i1)
        * exact_likelihood(counts[1:], s1, i1, *model)
        for (s1, i1), chance in np.ndenumerate(after_days(s, i, *model))
        if chance > 0
    )


def accounts_for_everyone(advance: Any) -> None:
    """Move a few unlike particles, and see that each keeps its own people."""
    s, i = np.array([30, 0, 12, 25, 9]), np.array([10, 20, 0, 6, 14])
    result = advance(s.copy(), i.copy(), 3, 40, 0.6, 0.4, np.random.default_rng(1))
    if not np.iterable(result) or [np.shape(part) for part in result] != [(5,)] * 3:
        raise Mistake("Return three arrays, `s`, `i` and the deaths, with an entry per particle.")
    s1, i1, deaths = map(np.asarray, result)
    if not np.array_equal(s1 + i1 + deaths, s + i):
        raise Mistake(
            "The deaths and the fall in s + i do not agree. For each particle, that fall must "
            "equal the total of its deaths over all the days.",
            f"s + i fell by {(s + i - s1 - i1).tolist()}, and the deaths were {deaths.tolist()}.",
        )
    if s1[2] != 12:
        raise Mistake("Nobody can be infected in a particle with no cases, yet its `s` changed.")


def advance_checks(s: int, i: int, *model: Any) -> list[Distribution]:
    """Return the checks of s and i after `model` = (gap, N, beta, gamma), from one state."""
    given = f"from ({s}, {i}), with gap, N, beta, gamma = {model}"

    def check(k: int) -> Distribution:
        return Distribution(
            lambda f, n, rng: f(np.full(n, s), np.full(n, i), *model, rng)[k],
            cdf=lambda x: table_cdf(after_days(s, i, *model).sum(axis=1 - k), x),
            n=8000,
            of=f"your values of {'si'[k]} {given}",
        )

    return [check(0), check(1)]


def copies_whole_particles(resample: Any) -> None:
    """See that the crowd keeps its size, and that each s stays with its own i."""
    for s in [np.arange(100, 140), np.arange(90, 0, -3)]:
        n = len(s)
        result = resample(s.copy(), 150 - s, np.linspace(0.1, 0.9, n), np.random.default_rng(1))
        if not np.iterable(result) or [np.shape(part) for part in result] != [(n,)] * 2:
            raise Mistake("Return two arrays, `s` and `i`, each as long as before.")
        if np.any(np.add(*result) != 150):
            raise Mistake("A particle's s has been parted from its i. Copy the two together.")
        if len(set(zip(*result, strict=True))) == 1:
            raise Mistake("Your crowd is copies of one particle. Each place needs its own draw.")


def resample_check(*weights: float) -> Distribution:
    """Return the check of one particle, picked blindly from each resampled crowd."""
    k = np.arange(len(weights))

    def draw(f: Any, n: int, rng: np.random.Generator) -> list[int]:
        return [f(9 - k, k.copy(), np.array(weights), rng)[1][j] for j in rng.choice(k, size=n)]

    return Distribution(
        draw,
        cdf=lambda x: table_cdf(np.divide(weights, sum(weights)), x),
        n=2000,
        of=f"your copies of i = {k.tolist()}, with the weights {list(weights)}",
    )


def one_heavy_particle(resample: Any, n: int, rng: np.random.Generator) -> Any:
    """Resample a crowd in which the one particle with i = 1 weighs as much as all the rest."""
    i = (np.arange(n) == n // 3).astype(int)
    return resample(9 - i, i, np.where(i == 1, n - 1.0, 1.0), rng)[1]


def copes_with_failure(deaths_likelihood: Any) -> None:
    """With gamma = 0 nobody dies, so every weight is 0."""
    message = (
        "Your filter breaks down when every weight is 0. There is nothing to resample then. "
        "Return 0 before you try."
    )
    deaths_likelihood([1, 1], 2, 20, 5, 1.0, 0.5, 200, np.random.default_rng(1))
    try:
        with np.errstate(all="ignore"):
            estimate = deaths_likelihood([2, 1], 2, 20, 5, 1.0, 0.0, 50, np.random.default_rng(1))
    except (ValueError, ZeroDivisionError, IndexError):
        raise Mistake(message) from None
    if np.isnan(estimate).any():
        raise Mistake(message)


@cache
def faulty_likelihoods(
    counts: tuple[int, int], gap: int, N: int, I0: int, beta: float, gamma: float, n: int
) -> dict[str, float]:
    """Return what each faulty filter tends to, for two counts, with the message that it earns."""
    model, d = (gap, N, beta, gamma), np.arange(N + 1)
    w1, w2 = stats.poisson.pmf(counts[0], d), stats.poisson.pmf(counts[1], d)
    by_cases = 0.0  # the likelihood, were the counts of i
    joint = np.zeros((N + 1, N + 1))  # the chance of each pair of true numbers of deaths
    for (s, i), chance in np.ndenumerate(after_days(N - I0, I0, *model)):
        if chance > 0:
            by_cases += chance * w1[i] * (after_days(s, i, *model) @ w2).sum()
            deaths = np.maximum(s + i - np.add.outer(d, d), 0).ravel()
            joint[N - s - i] += chance * np.bincount(
                deaths, after_days(s, i, *model).ravel(), N + 1
            )
    exact, first = w1 @ joint @ w2, w1 @ joint.sum(axis=1)
    so_far = stats.poisson.pmf(counts[1], np.add.outer(d, d))
    return {
        "Your second factor ignores the first count, as if the particles were not resampled. "
        "The next gap must start from the `s` and `i` that `resample` picks by its weights.": (
            first * (joint.sum(axis=0) @ w2)
        ),
        "Your particles start afresh for each count. Carry them on from the one before.": (
            first * (joint.sum(axis=1) @ w2)
        ),
        "That is the last count's factor alone. Multiply them all.": exact / first,
        "The counts are deaths, so weigh by the deaths, not by the infectious.": by_cases,
        "Each count holds the deaths of one gap, not all the deaths so far.": (
            w1 @ (joint * so_far).sum(axis=1)
        ),
        "You added the weights. Each factor is their mean.": exact * n**2,
        "Weights that add up to 1 always have the mean 1/n. Take the mean before you scale them.": (
            1 / n**2
        ),
        "Return the estimate itself, not its logarithm.": np.log(exact),
    }


def has_no_known_fault(deaths_likelihood: Any) -> None:
    """Compare with exact values, which hold however a filter uses its random numbers."""
    # In the first case each fault changes the likelihood by over 40%, far beyond the noise.
    cases = [((0, 0), 2, 5, 3, 2.5, 0.6, 20_000), ((0, 2), 2, 7, 1, 3.0, 1.2, 20_000)]
    got = [deaths_likelihood(list(y), *rest, np.random.default_rng(1)) for y, *rest in cases]
    if not all(isinstance(estimate, float) for estimate in got):
        return
    one, two = (faulty_likelihoods(*case) for case in cases)
    for message in one:
        if np.allclose(got, [one[message], two[message]], rtol=0.1, atol=0):
            raise Mistake(message)


def noisy_but_unbiased(deaths_likelihood: Any) -> None:
    """Two particles must give estimates that scatter widely about the exact likelihood."""
    rng, exact = np.random.default_rng(1), exact_likelihood([1, 2], 2, 2, 1, 4, 2.0, 0.6)

    def estimates(runs: int) -> Floats:
        return np.array([deaths_likelihood([1, 2], 1, 4, 2, 2.0, 0.6, 2, rng) for _ in range(runs)])

    if estimates(20).std() < 0.1 * exact:
        raise Mistake(
            "With n = 2 your estimates hardly vary. So few particles should give very noisy ones."
        )
    sample = estimates(600)
    if abs(sample.mean() - exact) > 5 * sample.std() / np.sqrt(sample.size):
        detail = f"With n = 2 their mean is {sample.mean():.4f}. The likelihood is {exact:.4f}."
        raise Mistake("Your estimates are biased when there are few particles.", detail)


@cache
def eyam_posterior() -> tuple[float, float]:
    """Return the mean and sd of beta given Eyam's deaths, from a grid of large filters."""
    rng, n = np.random.default_rng(1), 1500
    betas, heights = np.linspace(0.09, 0.25, 17), np.ones(17)
    for k, beta in enumerate(betas):
        s, i = np.full(n, 254), np.full(n, 7)
        for y in DEATHS:
            alive = s + i
            for _ in range(15):
                new = rng.binomial(s, 1 - np.exp(-beta * i / 261))
                s, i = s - new, new + rng.binomial(i, np.exp(-0.1))
            w = stats.poisson.pmf(y, alive - s - i)
            heights[k] *= w.mean()
            s, i = rng.choice(np.c_[s, i], size=n, p=w / w.sum()).T
    mean = np.average(betas, weights=heights)
    return float(mean), float(np.sqrt(np.average((betas - mean) ** 2, weights=heights)))


def near_the_posterior(answer: Any) -> None:
    """Pass what 1,000 steps could give: the Monte Carlo error of each number is below 0.002."""
    if any(np.ndim(number) > 0 for number in answer):
        raise Mistake("Give two single numbers: the mean and the standard deviation of your walk.")
    (mean, sd), (due_mean, due_sd) = answer, eyam_posterior()
    detail = f"You gave {mean:.4g} and {sd:.4g}."
    if abs(mean * 0.1 - due_mean) < 0.008:
        raise Mistake("That is near R₀ = β / γ. Give β itself.", detail)
    if abs(mean / 30 - due_mean) < 0.012:
        raise Mistake("That is near β per month. Give it per day.", detail)
    if sd < 1e-9:
        raise Mistake("Your draws are all the same. Print a few proposals and estimates.", detail)
    if sd > 2 * due_sd:
        raise Mistake("Your standard deviation is over twice the posterior's.", detail)
    if not abs(mean - due_mean) < 0.007:
        raise Mistake("Your mean is further off than 1,000 steps would leave it.", detail)
    if sd < due_sd / 5:
        message = (
            "`beta_sd` is far too small to be the standard deviation of the posterior's draws."
        )
        raise Mistake(message, detail)
    if not abs(sd - due_sd) < 0.005:
        raise Mistake("Your mean is right, but your standard deviation is not.", detail)


EXERCISES = [
    Exercise(
        id="box",
        name="box_size",
        points=1,
        hints=(
            "Only an infection changes $s$, and only a removal changes $s + i$.",
            "The counts $a$ and $b$ each start from 0, and every pair of them is an entry.",
        ),
        solution="""
            box_infections = 201 - 153
            box_removals = (201 + 22) - (153 + 29)
            box_size = (box_infections + 1) * (box_removals + 1)
        """,
        explanation="""
            There were 201 - 153 = 48 infections and 223 - 182 = 41 removals. That makes 2,058
            entries, in place of the whole chain's 34,000 states.
        """,
        alternative="box_size = len(range(153, 202)) * len(range(38, 80))",
        wrong={
            "Both counts start from 0, so each has one more value than that.": (
                "(box_infections + 1) * (box_removals + 1)",
                "box_infections * box_removals",
            ),
            "The change in i is infections minus removals. Removals are the fall in s + i.": (
                "(201 + 22) - (153 + 29)",
                "29 - 22",
            ),
            "Removals are the fall in s + i, not the change in i. And count from 0.": (
                "(201 - 153) * (29 - 22)"
            ),
            "The infections start from 0 too, so they have 49 values.": (
                "(box_infections + 1)",
                "box_infections",
            ),
            "The removals start from 0 too, so they have 42 values.": (
                "(box_removals + 1)",
                "box_removals",
            ),
            "That adds the two sides of the box. It has an entry for each pair.": (
                ") * (",
                ") + (",
            ),
            "That is the first half month's box. This gap has its own.": (
                "(254 - 235 + 1) * ((254 + 7) - (235 + 14) + 1)"
            ),
            "Removals are infections minus the rise in i, not plus.": (
                "(201 + 22) - (153 + 29)",
                "box_infections + (29 - 22)",
            ),
            "That is the number of events. The box has an entry for every pair (a, b).": (
                "(box_infections + 1) * (box_removals + 1)",
                "box_infections + box_removals",
            ),
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="how_many",
        name="particles_needed",
        points=1,
        hints=(
            "It is the variance that falls as $1/n$.",
            "The variance is now 9, and you want it to be 1.",
        ),
        solution="particles_needed = 200 * 3**2",
        explanation="""
            A third of the standard deviation costs nine times the particles. The rule is rough when
            the noise is this large, so measure it again with 1,800.
        """,
        alternative="particles_needed = 1800",
        wrong={
            "The variance falls as 1/n, so the standard deviation falls only as 1/√n.": "200 * 3",
            "The square root is on the wrong side: n grows as the square of the gain.": (
                "200 * np.sqrt(3)"
            ),
            "Fewer particles make the estimate noisier.": "200 / 3**2",
            "That is fewer particles than before, and you need more: the variance is 9.": "200 / 3",
            "That is how many to add. Give the total.": "200 * 3**2 - 200",
            "That squares twice. The variance is 9, and falls as 1/n.": "200 * (3**2) ** 2",
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="log_mean",
        name="log_mean_weight",
        points=2,
        hints=(
            "Take $c$ to be the largest of the logarithms. Then the largest $e^{x - c}$ is 1.",
            "The mean weight is $e^c$ times the mean of `np.exp(logs - c)`. Take its logarithm.",
        ),
        solution="""
            def log_mean_weight(logs):
                c = logs.max()
                return c + np.log(np.mean(np.exp(logs - c)))
        """,
        explanation="""
            Any weight that still rounds to 0 is negligible beside the largest. The library's filter
            does just this.
        """,
        alternative="""
            def log_mean_weight(logs):
                return np.logaddexp.reduce(logs) - np.log(len(logs))
        """,
        wrong={
            "That is the mean of the logarithms, which is too low. Average the weights.": (
                "c + np.log(np.mean(np.exp(logs - c)))",
                "np.mean(logs)",
            ),
            "You added the weights. The estimate is their mean.": ("np.mean", "np.sum"),
            "You took c out, but did not put it back.": ("c + np.log", "np.log"),
            "No fixed c suits every array. Work it out from `logs`.": ("logs.max()", "-1000"),
            "That breaks down when a logarithm is far above c. Take the largest as c.": (
                "logs.max()",
                "logs.mean()",
            ),
            "Tiny weights still round to 0. Take `np.exp` only of x − c, with c the largest x.": (
                "logs.max()",
                "0",
            ),
        },
        check=Cases(
            (np.array([-1.0, -2.0, -4.0]),),
            (np.array([-1000.0, -1001.0, -1003.0, -1000.5]),),
            (np.array([-3.0, -np.inf, -2000.0]),),
            (np.array([-2000.0, -3.0]),),
            (np.array([-0.7]),),
            (np.array([0, -2, 0, -2, -2]),),
            (np.array([-np.inf, -9000.0, -9000.0, -9002.0]),),
            (np.append(np.full(150, -15.0), -1.0),),  # many light weights add up
        ),
    ),
    Exercise(
        id="reporting",
        name="reported_weights",
        points=2,
        hints=(
            "The count is the number of successes in `i` independent trials.",
            "`stats.binom.pmf(successes, trials, chance)` accepts an array of trials.",
        ),
        solution="""
            def reported_weights(y, i, rho):
                return stats.binom.pmf(y, i, rho)
        """,
        given="from scipy import stats",
        explanation="""
            A particle with fewer than `y` infectious people gets weight 0. Nothing else in the
            filter changes: a new way of observing needs only a new weight.
        """,
        alternative="""
            def reported_weights(y, i, rho):
                return np.array([stats.binom(trials, rho).pmf(y) for trials in i])
        """,
        wrong={
            "A Poisson count could exceed the number infectious. This count is binomial.": (
                "binom.pmf(y, i, rho)",
                "poisson.pmf(y, rho * i)",
            ),
            "The count is the successes, and the infectious are the trials.": (
                "pmf(y, i,",
                "pmf(i, y,",
            ),
            "That is the chance for one set of y people. Multiply by the number of such sets.": (
                "stats.binom.pmf(y, i, rho)",
                "rho**y * (1 - rho) ** (i - y)",
            ),
            "That is the chance of y or fewer. We want exactly y.": ("pmf", "cdf"),
            "`rho` is the chance of being counted, not of being missed.": (
                "pmf(y, i, rho)",
                "pmf(y, i, 1 - rho)",
            ),
            "Return the probabilities, not their logarithms.": ("pmf", "logpmf"),
            "Do not scale the weights to add up to 1: the filter needs their mean.": (
                "pmf(y, i, rho)",
                "pmf(y, i, rho) / stats.binom.pmf(y, i, rho).sum()",
            ),
        },
        check=Cases(
            (1, np.array([1, 2]), 0.2),
            (3, np.array([2, 3, 5, 10]), 0.4),
            (0, np.array([0, 1, 4]), 0.7),
            (2, np.array([6, 0, 6, 2, 1]), 0.125),
            (60, np.array([300, 70, 240, 600]), 0.25),  # as in the school, with some tiny weights
            atol=0,
        ),
    ),
    Exercise(
        id="keep_estimate",
        name="noisy_step",
        points=3,
        hints=(
            "How many times should one step run the filter?",
            "The estimate is part of the sampler's state. A rejection must leave all of it alone.",
        ),
        solution="""
            def noisy_step(theta, current, log_estimate, rng):
                proposal = theta + rng.normal()
                new = log_estimate(proposal)
                if np.log(rng.random()) < new - current:
                    return proposal, new
                return theta, current
        """,
        explanation="""
            Sticking at a lucky estimate is what makes up for the unlucky ones. With a fresh
            estimate on both sides, noise decides many of the moves, and the sampler strays too far.
        """,
        faulty=("    if np.log", "    current = log_estimate(theta)\n    if np.log"),
        alternative="""
            def noisy_step(theta, current, log_estimate, rng):
                threshold = current - rng.exponential()
                proposal = rng.normal(theta, 1)
                new = log_estimate(proposal)
                return (proposal, new) if new > threshold else (theta, current)
        """,
        wrong={
            "The current point is estimated again.": (
                "    if np.log",
                "    current = log_estimate(theta)\n    if np.log",
            ),
            "One step runs the filter more than once.": (
                "proposal, new",
                "proposal, log_estimate(proposal)",
            ),
            "moved to a proposal whose estimate is far lower": ("new - current", "new / current"),
            "should be accepted 61% of the time": (
                "np.log(rng.random()) <",
                "0 <",
            ),
            "return the new point's estimate": ("proposal, new", "proposal, current"),
            "return the stored estimate": ("return theta, current", "return theta, new"),
            "refused a proposal whose estimate is far higher": ("new - current", "current - new"),
        },
        check=[
            accepts_by_the_rule,
            proposes_both_ways,
            Distribution(after_some_steps, cdf=ndtr, n=4000, of="your draws"),
        ],
    ),
    Exercise(
        id="advance",
        name="advance",
        points=2,
        hints=(
            "Loop over the days, not the particles. Keep a running total of the deaths.",
            """
            Each day, draw `rng.binomial(s, ...)` infections and `rng.binomial(i, ...)` deaths. Only
            then change `s` and `i`.
            """,
        ),
        solution="""
            def advance(s, i, gap, N, beta, gamma, rng):
                deaths = 0 * i
                for _ in range(gap):
                    infected = rng.binomial(s, 1 - np.exp(-beta * i / N))
                    died = rng.binomial(i, 1 - np.exp(-gamma))
                    s, i = s - infected, i + infected - died
                    deaths = deaths + died
                return s, i, deaths
        """,
        explanation="""
            A filter never needs a formula for the chance of a path. It needs only a way to simulate
            one, so any model will do.
        """,
        alternative="""
            def advance(s, i, gap, N, beta, gamma, rng):
                ends = []
                for s1, i1 in zip(s, i):
                    alive = s1 + i1
                    for _ in range(gap):
                        spared = rng.binomial(s1, np.exp(-beta * i1 / N))
                        s1, i1 = spared, s1 - spared + rng.binomial(i1, np.exp(-gamma))
                    ends.append((s1, i1, alive - s1 - i1))
                return [list(column) for column in zip(*ends)]
        """,
        wrong={
            "the fall in s + i do not agree": ("deaths + died", "died"),
            "a particle with no cases": ("beta * i /", "beta * i.mean() /"),
            "The chance of infection is missing its 1/N.": (" / N", ""),
            "Those infected today cannot die today. Draw both numbers from the morning's `i`.": (
                "binomial(i,",
                "binomial(i + infected,",
            ),
            "γ is a rate. The chance of dying within a day is 1 − exp(−γ).": (
                "1 - np.exp(-gamma)",
                "gamma",
            ),
            "exp(−γ) is the chance of surviving the day.": ("1 - np.exp(-gamma)", "np.exp(-gamma)"),
            "β i / N is a rate. The chance of infection within a day is 1 − exp(−β i / N).": (
                "1 - np.exp(-beta * i / N)",
                "np.minimum(beta * i / N, 1)",
            ),
        },
        check=[
            accounts_for_everyone,
            *advance_checks(5, 3, 1, 9, 2.0, 0.9),
            *advance_checks(4, 1, 3, 5, 0.9, 0.2),
            Cases(  # each outcome is certain
                (np.array([0]), np.array([3]), 1, 5, 0.5, SURE, RNG),
                (np.array([4, 0]), np.array([0, 0]), 2, 5, 0.5, 0.3, RNG),
                (np.array([254, 9]), np.array([7, 200]), 15, 261, 0.0, 0.0, RNG),
                (np.array([3, 0, 4]), np.array([2, 1, 0]), 1, 5, 5 * SURE, SURE, RNG),
                (np.array([3, 0, 4]), np.array([2, 1, 0]), 2, 5, 5 * SURE, SURE, RNG),
                (np.array([0, 0]), np.array([5, 2]), 80, 5, 0.5, 0.4, RNG),
            ),
            leaves_alone(np.array([30, 25]), np.array([10, 6]), 3, 40, 2.0, 0.4, RNG),
        ],
    ),
    Exercise(
        id="resample",
        name="resample",
        points=1,
        hints=(
            "Draw row numbers, not values. `rng.choice` wants chances that add up to 1.",
            "If `chosen` is an array of row numbers, `s[chosen]` holds those rows, with repeats.",
        ),
        solution="""
            def resample(s, i, weights, rng):
                n = len(weights)
                chosen = rng.choice(n, size=n, p=weights / weights.sum())
                return s[chosen], i[chosen]
        """,
        explanation="One set of row numbers serves both arrays, so each copy is a whole particle.",
        alternative="""
            def resample(s, i, weights, rng):
                evenly_spaced = (np.arange(len(s)) + rng.random()) / len(s)
                chosen = np.searchsorted(np.cumsum(weights), evenly_spaced * sum(weights))
                return [s[k] for k in chosen], [i[k] for k in chosen]
        """,
        wrong={
            "parted from its i": ("s[chosen]", "s"),
            "each as long as before": ("size=n", "size=n // 2"),
            "Every particle is as likely as any other. Its chance should follow its weight.": (
                ", p=weights / weights.sum()",
                "",
            ),
            "You keep only the best particle. Each needs a chance in proportion to its weight.": (
                "rng.choice(n, size=n, p=weights / weights.sum())",
                "np.full(n, weights.argmax())",
            ),
            "copies of one particle": (
                "rng.choice(n, size=n, p=weights / weights.sum())",
                "np.full(n, rng.choice(n, p=weights / weights.sum()))",
            ),
        },
        check=[
            copies_whole_particles,
            resample_check(0.0, 0.06, 0.02, 0.12),
            resample_check(5.0, 2.0),
            Distribution(
                one_heavy_particle,
                cdf=lambda x: table_cdf([0.5, 0.5], x),
                n=400,
                of="your copies of i, when one with i = 1 weighs as much as 399 with i = 0",
            ),
            Cases(  # only one particle has any weight
                (np.array([5, 8]), np.array([1, 2]), np.array([1, 0]), RNG),
                (np.array([5, 5, 8, 5]), np.array([1, 2, 2, 3]), np.array([0, 1e-200, 0, 0]), RNG),
                (np.array([5, 8, 0]), np.array([1, 2, 0]), np.array([0, 0, 0.3]), RNG),
            ),
            leaves_alone(np.array([5, 8, 6]), np.array([1, 2, 3]), np.array([0, 0.1, 0.3]), RNG),
        ],
    ),
    Exercise(
        id="deaths_likelihood",
        name="deaths_likelihood",
        points=3,
        after=("advance", "resample"),
        given="from scipy import stats",
        seconds=30,  # enough for a loop over the particles
        hints=(
            "`np.full(n, I0)` starts the array `i`. Then, for each count: move, weigh, resample.",
            """
            The weights are `stats.poisson.pmf(y, deaths)`. Multiply the estimate by their mean, and
            return at once if it is 0.
            """,
        ),
        solution="""
            def deaths_likelihood(counts, gap, N, I0, beta, gamma, n, rng):
                s, i = np.full(n, N - I0), np.full(n, I0)
                estimate = 1.0
                for y in counts:
                    s, i, deaths = advance(s, i, gap, N, beta, gamma, rng)
                    weights = stats.poisson.pmf(y, deaths)
                    estimate *= weights.mean()
                    if estimate == 0:
                        return 0.0
                    s, i = resample(s, i, weights, rng)
                return estimate
        """,
        explanation="""
            Both S and I are now hidden. The filter works out what they might have been, and carries
            that doubt into the likelihood.
        """,
        alternative="""
            def deaths_likelihood(counts, gap, N, I0, beta, gamma, n, rng):
                s, i, means = np.array([N - I0] * n), np.array([I0] * n), []
                for k in range(len(counts)):
                    if k > 0:
                        s, i = resample(s, i, weights, rng)
                    s, i, deaths = advance(s, i, gap, N, beta, gamma, rng)
                    weights = stats.poisson(deaths).pmf(counts[k])
                    means.append(sum(weights) / n)
                    if not weights.any():
                        break
                return np.prod(means)
        """,
        wrong={
            "Return 0 before you try": ("estimate == 0", "False"),
            "as if the particles were not resampled": ("s, i = resample", "resample"),
            "start afresh for each count": (
                "= advance(s, i,",
                "= advance(np.full(n, N - I0), np.full(n, I0),",
            ),
            "Take the mean before you scale them": (
                "weights.mean()",
                "np.mean(weights / max(weights.sum(), 1e-300))",
            ),
            "You added the weights. Each factor is their mean.": (".mean()", ".sum()"),
            "That is the last count's factor alone. Multiply them all.": ("*=", "="),
            "The counts are deaths, so weigh by the deaths, not by the infectious.": (
                "(y, deaths)",
                "(y, i)",
            ),
            "Each count holds the deaths of one gap, not all the deaths so far.": (
                "(y, deaths)",
                "(y, N - s - i)",
            ),
            "The count comes first in `poisson.pmf`, and then the mean.": (
                "(y, deaths)",
                "(deaths, y)",
            ),
            "The first cases are not susceptible: only N − I0 people are.": ("N - I0", "N"),
            "Return the estimate itself, not its logarithm.": (
                "return estimate",
                "return np.log(estimate)",
            ),
        },
        check=[
            copes_with_failure,
            has_no_known_fault,
            Cases(
                ([2], 1, 3, 2, 0.5, 1.2, 20_000, np.random.default_rng(1)),
                ([1, 3, 3], 2, 9, 1, 1.6, 0.7, 20_000, np.random.default_rng(2)),
                ([4, 0], 3, 5, 3, 2.5, 0.3, 20_000, np.random.default_rng(3)),
                ([0, 3], 2, 30, 4, 0.3, 0.25, 20_000, np.random.default_rng(4)),
                rtol=0.1,  # over five standard errors of the difference
            ),
            Cases(  # every particle has the same deaths, so each estimate is exact
                ([1], 1, 4, 2, 1.0, 0.0, 5, RNG),
                ([2, 0, 0, 0, 0, 0, 0, 1], 1, 3, 3, 1.0, SURE, 5, RNG),
                ([2, 90, 0], 1, 7, 3, 5 * SURE, SURE, 5, RNG),
                atol=0,
            ),
            noisy_but_unbiased,
        ],
    ),
    Exercise(
        id="fit_deaths",
        name="beta_mean, beta_sd",
        points=2,
        after="deaths_likelihood",
        strict=True,  # a chain with a stale estimate can land inside the margins
        hints=(
            """
            The prior is flat, so accept with the chance (new estimate) / (stored estimate). Reject
            a proposal outside 0 to 1 without running the filter.
            """,
            """
            `two_values` has the loop, without logarithms. Or give `particle_mcmc` a function that
            returns the log of your estimate, and `-np.inf` for an estimate of 0.
            """,
        ),
        solution="""
            def fit_deaths(steps, rng):
                def estimate_at(beta):
                    counts = [12, 26, 41, 41, 23, 13]
                    return deaths_likelihood(counts, 15, 261, 7, beta, 0.1, 100, rng)

                beta, stored, betas = 0.15, estimate_at(0.15), []
                for _ in range(steps):
                    proposal = rng.normal(beta, 0.03)
                    new = estimate_at(proposal) if 0 < proposal < 1 else 0
                    if rng.random() * stored < new:
                        beta, stored = proposal, new
                    betas.append(beta)
                return np.mean(betas[100:]), np.std(betas[100:])


            beta_mean, beta_sd = fit_deaths(1000, np.random.default_rng(1))
        """,
        explanation="""
            The deaths alone give $\\beta = 0.16 \\pm 0.02$ per day, so $\\beta/\\gamma$ is about
            1.6, as in Part 1. We still assumed a length of illness. But the assumption is in the
            open, as $\\gamma$, where you can change it and fit again.
        """,
        alternative="""
            rng, betas = np.random.default_rng(2), np.linspace(0.09, 0.25, 17)
            counts = [12, 26, 41, 41, 23, 13]
            heights = [deaths_likelihood(counts, 15, 261, 7, b, 0.1, 500, rng) for b in betas]
            beta_mean = np.average(betas, weights=heights)
            beta_sd = np.sqrt(np.average((betas - beta_mean) ** 2, weights=heights))
        """,
        wrong={
            "near R₀": "beta_mean, beta_sd = 1.57, 0.18",
            "per month": "beta_mean, beta_sd = 4.7, 0.53",
            "all the same": "beta_mean, beta_sd = 0.15, 0.0",
            "over twice": "beta_mean, beta_sd = 0.3, 0.15",
            "further off": "beta_mean, beta_sd = 0.21, 0.02",
            "far too small": "beta_mean, beta_sd = 0.157, 0.0003",
            "your standard deviation is not": "beta_mean, beta_sd = 0.157, 0.006",
        },
        check=near_the_posterior,
    ),
    Question(
        id="which_fit",
        points=2,
        hints=(
            "Which distribution does particle MCMC sample with 100 particles? And with a million?",
            "Look at the 20 outbreaks. What varies between them that the ODE cannot describe?",
        ),
        solution="""
            Particle MCMC samples the chain's exact posterior with any number of particles. More
            of them would make it stick less, and so shrink the Monte Carlo error for a given number
            of steps, but the standard deviation would stay near 0.12.

            The two fits differ because they are different models. The ODE from one case has no luck
            in its start, so it reads the timing of the wave as precise evidence about $\\beta$. On
            simulated outbreaks its intervals nearly always missed the truth, so report the chain's.

            The ODE is reasonable when every count that matters is large from the start, so that
            errors of counting outweigh chance in the outbreak. Fitting its initial number of cases
            helps a great deal, since that frees the timing from $\\beta$. Even so, about a third of
            its intervals missed.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="events",
        name="my_infections, my_removals",
        points=0,
        hints=(
            "The infections are the fall in $s$.",
            "The removals are the fall in $s + i$, which starts at 261.",
        ),
        solution="my_infections, my_removals = 254 - 235, (254 + 7) - (235 + 14)",
        explanation="With 19 infections and 12 removals, the box has just 20 × 13 = 260 entries.",
        alternative="my_infections, my_removals = 19, 19 - 7",
        wrong={
            "i rose by 7: that is infections less removals.": "254 - 235, 14 - 7",
            "The rise in i hides those who were removed. Infections are the fall in s.": (
                "14 - 7, (254 + 7) - (235 + 14)"
            ),
            "Removals are infections minus the rise in i, not plus.": (
                "254 - 235, (254 - 235) + (14 - 7)"
            ),
            "Those are the sides of the box, which count from 0. Give the numbers of events.": (
                "254 - 235 + 1, (254 + 7) - (235 + 14) + 1"
            ),
            "Give the infections first.": "(254 + 7) - (235 + 14), 254 - 235",
        },
        check=Value(),
    ),
    Exercise(
        id="two_days",
        name="my_estimate",
        points=0,
        hints=(
            "Find the mean of the five weights. The 0 counts too.",
            "Multiply by the mean weight of day 1, which you wrote down.",
        ),
        solution="my_estimate = 0.093 * (0 + 0.050 + 0.146 + 0.149 + 0.025) / 5",
        explanation="The mean weights are 0.093 and 0.074, and their product is 0.0069.",
        alternative=0.0069,
        wrong={
            "That is day 2's factor alone. Multiply by day 1's.": ("0.093 * ", ""),
            "That adds the two mean weights. They multiply.": ("0.093 *", "0.093 +"),
            "That uses the total of day 2's weights. Take their mean.": (" / 5", ""),
            "That leaves out the weight of 0. It counts as one of the five.": ("/ 5", "/ 4"),
            "That uses the best particle alone. Take the mean of all five.": "0.093 * 0.149",
            "That averages the two mean weights. Multiply them.": (
                "(0.093 + (0 + 0.050 + 0.146 + 0.149 + 0.025) / 5) / 2"
            ),
        },
        check=Value(within=0.0001),
    ),
    Exercise(
        id="lucky_share",
        name="share_lucky",
        points=0,
        hints=(
            "For each of the three states, multiply the chance of its estimate by the estimate.",
            "A has 1 × 0.2, and unlucky B has 0.8 × 0.3. Divide lucky B's term by the total.",
        ),
        solution="share_lucky = 0.2 * 0.8 / (1 * 0.2 + 0.8 * 0.3 + 0.2 * 0.8)",
        explanation="""
            The terms are 0.20, 0.24 and 0.16, so lucky B gets 0.16 / 0.60 = 0.267. B's two terms
            still add up to 0.40: another filter, and the same posterior.
        """,
        alternative=4 / 15,
        wrong={
            "That is how often the filter is lucky. The sampler lingers on a lucky estimate.": 0.2,
            "That is both of B's states together.": ("0.2 * 0.8 /", "(0.8 * 0.3 + 0.2 * 0.8) /"),
            "That is lucky B's term. Divide it by the total of all three.": "0.2 * 0.8",
            "That leaves out how often each estimate is returned.": "0.8 / (0.2 + 0.3 + 0.8)",
            "B's time is not split 4 to 1. The sampler lingers on a lucky estimate.": (
                "0.2 * 0.8 /",
                "0.2 * (0.8 * 0.3 + 0.2 * 0.8) /",
            ),
        },
        check=Value(within=0.001),
    ),
]
