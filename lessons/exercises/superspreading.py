"""The exercises of lesson 14."""

import numpy as np
from scipy import stats

from course_lib.notebook import Cases, Distribution, Exercise, Question, Value


def generation_check(cases: int, R: float, k: float, n: int = 2000) -> Distribution:
    """Return the check of a generation's total offspring, which is negative binomial."""
    return Distribution(
        lambda f, n, rng: [f(cases, R, k, rng) for _ in range(n)],
        cdf=lambda x: stats.nbinom.cdf(x, cases * k, k / (k + R)),
        n=n,
        of=f"your totals for cases = {cases}, R = {R} and k = {k}",
    )


FEW_CHAINS = np.array([1, 9, 1, 1, 2, 1, 1])
MORE_CHAINS = np.repeat([1, 2, 3, 6, 40], [12, 2, 1, 1, 1])
SHORT_CHAINS = np.repeat([1, 2, 3, 5, 12], [120, 11, 4, 2, 1])
EVEN_CHAINS = np.repeat([1, 2, 3, 6, 40], [6, 3, 2, 1, 1])  # k is above 1
ONE_LONG_CHAIN = np.repeat([1, 100], [9, 1])  # R is near 1, and k near 0

SIZE_CHANCE = """
    from scipy import optimize, stats

    def offspring_chance(x, R, k):
        return stats.nbinom.pmf(x, k, k / (k + R))

    def size_chance(j, R, k):
        return offspring_chance(j - 1, j * R, j * k) / j
"""

EXERCISES = [
    Exercise(
        id="dead_end",
        name="chance_of_dead_end",
        points=1,
        hints=(
            "This lesson's $k$ is 1 / `overdispersion`.",
            "The chance of no offspring is $G(0)$, the first stair of the cobweb.",
        ),
        solution="""
            my_k = 1 / 2.5
            chance_of_dead_end = (1 + 1.8 / my_k) ** -my_k
        """,
        explanation="Here $k = 0.4$, so $G(0) = 5.5^{-0.4} = 0.506$: half the cases are dead ends.",
        alternative="chance_of_dead_end = (0.4 / (0.4 + 1.8)) ** 0.4",
        wrong={
            "That is the chance with k = 2.5. Our k is 1 / `overdispersion`.": ("1 / 2.5", "2.5"),
            "That is the Poisson's chance, which treats all cases as alike.": "np.exp(-1.8)",
            "That is the geometric's chance, with k = 1.": "1 / (1 + 1.8)",
            "That is the chance of infecting somebody.": ("= (1 +", "= 1 - (1 +"),
            "That is 1/R, the chance that a whole SIR chain dies out.": "1 / 1.8",
            "That is k / (k + R). It must still be raised to the power k.": (
                "(1 + 1.8 / my_k) ** -my_k",
                "my_k / (my_k + 1.8)",
            ),
            "That is the chance that the whole chain dies out. We want only G(0).": """
                my_k, chance_of_dead_end = 1 / 2.5, 0
                for generation in range(200):
                    chance_of_dead_end = (1 + 1.8 * (1 - chance_of_dead_end) / my_k) ** -my_k
            """,
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="busiest",
        name="caused_by_busiest",
        points=2,
        hints=(
            "`np.sort` puts the smallest first, and `[::-1]` reverses an array.",
            "Add up the first `top` of the sorted counts, and divide by all the infections.",
        ),
        solution="""
            def caused_by_busiest(counts, top):
                busiest_first = np.sort(counts)[::-1]
                return busiest_first[:top].sum() / busiest_first.sum()
        """,
        explanation="This is the height of the lesson's curve of infections against cases.",
        alternative="""
            def caused_by_busiest(counts, top):
                return sum(sorted(counts)[-top:]) / sum(counts)
        """,
        wrong={
            "That is the share of the least busy cases. Sorting puts the smallest first.": (
                "[::-1]",
                "",
            ),
            "That takes the first `top` counts, unsorted. The busiest can be anywhere.": (
                "np.sort(counts)[::-1]",
                "counts",
            ),
            "You divided by the number of cases. We want a share of the infections.": (
                "/ busiest_first.sum()",
                "/ len(counts)",
            ),
            "That is the number of infections. Divide it by their total.": (
                " / busiest_first.sum()",
                "",
            ),
        },
        check=Cases(
            (np.array([1, 0, 4, 2]), 1),
            (np.array([0, 3, 0, 9, 1, 3, 0]), 2),
            (np.array([2, 2, 2, 2, 2]), 3),
            (np.array([0, 5, 1]), 3),
            (np.array([0, 0, 7, 0]), 2),
            (np.array([3, 0, 38, 1, 0, 12, 3, 0, 1, 12, 0, 3, 2, 0]), 5),
        ),
    ),
    Exercise(
        id="next_generation",
        name="next_generation",
        points=2,
        hints=(
            r"How many values of $\nu$ does the function draw? How many should it?",
            "If that one value is near 0, all 30 cases are harmless together.",
        ),
        solution="""
            def next_generation(cases, R, k, rng):
                nu = rng.gamma(k, R / k, size=cases)
                return rng.poisson(nu, size=cases).sum()
        """,
        explanation=r"""
            Each case has circumstances of her own. With one $\nu$ for all, a large generation is as
            erratic as a single case. With one each, the differences average out, which is why a
            large epidemic grows smoothly even when $k$ is small.
        """,
        faulty=("R / k, size=cases", "R / k"),
        alternative="""
            def next_generation(cases, R, k, rng):
                return rng.negative_binomial(cases * k, k / (k + R))
        """,
        wrong={
            "All the cases still share one ν. Each needs her own.": ("R / k, size=cases", "R / k"),
            "That gives the whole generation one shared infectiousness, so it is as erratic "
            "as a single case. Each case needs her own.": """
                def next_generation(cases, R, k, rng):
                    nu = rng.gamma(k, R / k)
                    return rng.poisson(nu * cases)
            """,
            "Every case now has the mean R, so the superspreading is gone.": (
                "poisson(nu,",
                "poisson(R,",
            ),
            "That gives each case the mean k R, not R. A gamma's mean is its shape times its "
            "scale.": ("R / k", "R"),
            "The gamma's shape is k itself, not its reciprocal.": ("k, R / k", "1 / k, R * k"),
            "One case's offspring times `cases` makes them all infect the same number.": (
                "rng.poisson(nu, size=cases).sum()",
                "cases * rng.poisson(nu[0])",
            ),
        },
        check=[
            generation_check(30, 1.5, 0.2),
            generation_check(3, 0.7, 0.4),
            generation_check(12, 1.2, 1.5),
            generation_check(1, 6.0, 0.03, n=300),
            generation_check(150, 2.5, 20.0, n=300),
        ],
    ),
    Exercise(
        id="take_off",
        name="chance_of_taking_off",
        points=2,
        hints=(
            "Start at `q = 0`. Each generation, the new `q` is the sum of `chances[x] * q**x`.",
            "The infection is gone only if the chain of every index case dies out.",
        ),
        solution="""
            def chance_of_taking_off(chances, index_cases):
                q = 0.0
                for generation in range(200):
                    q = sum(chances[x] * q**x for x in range(len(chances)))
                return 1 - q**index_cases
        """,
        explanation="""
            The staircase needs no formula for $G$, so it works on any table, such as Conakry's own.
        """,
        alternative="""
            def chance_of_taking_off(chances, index_cases):
                roots = (np.polynomial.Polynomial(chances) - [0, 1]).roots()
                q = min(root.real for root in roots if abs(root.imag) < 1e-9 and root.real > -1e-9)
                return 1 - q**index_cases
        """,
        wrong={
            "Your chance is always 0, which means q = 1. That always solves q = G(q), but we "
            "need the smallest solution, which the staircase reaches from 0.": (
                "q = 0.0",
                "q = 1.0",
            ),
            "That is the chance of dying out.": ("1 - q**index_cases", "q**index_cases"),
            "That needs every chain to take off. One is enough.": (
                "1 - q**index_cases",
                "(1 - q) ** index_cases",
            ),
            "Adding the chains' chances counts some outcomes twice, and can pass 1.": (
                "1 - q**index_cases",
                "(1 - q) * index_cases",
            ),
            "That is only the first stair. A chain can also die out later.": ("(200)", "(1)"),
            "That treats the chances as cards. Each is the weight of a power: its position.": (
                "sum(chances[x] * q**x for x in range(len(chances)))",
                "np.mean([q**card for card in chances])",
            ),
            "1/R is the chance of dying out only for geometric offspring.": """
                def chance_of_taking_off(chances, index_cases):
                    R = sum(x * chances[x] for x in range(len(chances)))
                    return 1 - min(1, 1 / R) ** index_cases
            """,
        },
        check=Cases(
            (np.array([0.3, 0.0, 0.7]), 1),
            (np.array([0.3, 0.2, 0.5]), 3),
            (np.array([0.7, 0.1, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.2]), 4),
            (np.array([0.6, 0.3, 0.1]), 2),
            (np.array([0.0, 0.4, 0.6]), 1),
            (np.array([0.24, 0.48, 0.28]), 2),  # R is just above 1, so the staircase is slow
            (np.array([0.3, 0.48, 0.22]), 5),  # and just below
            (np.array([0.94, *[0] * 19, 0.06]), 40),
            atol=0.001,
        ),
    ),
    Exercise(
        id="size_likelihood",
        name="size_log_likelihood",
        points=2,
        given=SIZE_CHANCE,
        hints=(
            "Each observation is a whole chain. Which function gives the chance of its size?",
            "The chains are independent, so add up the logarithms of their chances.",
        ),
        solution="""
            def size_log_likelihood(sizes, R, k):
                return np.log(size_chance(sizes, R, k)).sum()
        """,
        explanation="It is the lesson's likelihood, with chains in place of cases.",
        alternative="""
            def size_log_likelihood(sizes, R, k):
                p = k / (k + R)
                return sum(stats.nbinom.logpmf(j - 1, j * k, p) - np.log(j) for j in sizes)
        """,
        wrong={
            "You treated each size as one case's offspring. It is a whole chain.": (
                "size_chance(sizes,",
                "offspring_chance(sizes,",
            ),
            "You gave all of a chain's infections to its index case. The others infect too.": (
                "size_chance(sizes,",
                "offspring_chance(sizes - 1,",
            ),
            "Only one in j of the rows of cards is a chain, so divide each chance by j.": (
                "size_chance(sizes, R, k)",
                "size_chance(sizes, R, k) * sizes",
            ),
            "The total of j cases has the dispersion j k, as well as the mean j R.": (
                "R, k)).sum",
                "R, k / sizes)).sum",
            ),
            "Take the logarithms first, and then add them.": (")).sum()", ").sum())"),
            "That is the likelihood. Return its logarithm.": (
                "np.log(size_chance(sizes, R, k)).sum()",
                "size_chance(sizes, R, k).prod()",
            ),
        },
        check=Cases(
            (np.array([1, 2]), 0.7, 2.0),
            (FEW_CHAINS, 0.4, 0.3),
            (MORE_CHAINS, 1.2, 0.15),
            (np.arange(1, 61), 0.2, 1.5),  # the product of these chances rounds to 0
        ),
    ),
    Exercise(
        id="fit_sizes",
        name="fit_sizes",
        points=2,
        after="size_likelihood",
        hints=(
            "Inside it, define a function of the two logarithms, as the lesson's `misfit` was.",
            "`optimize.minimize` needs minus the log-likelihood. Undo the logarithms at the end.",
        ),
        solution="""
            def fit_sizes(sizes):
                def size_misfit(logs):
                    R, k = np.exp(logs)
                    return -size_log_likelihood(sizes, R, k)

                search = optimize.minimize(size_misfit, np.log([0.5, 0.5]))
                return np.exp(search.x)
        """,
        explanation="""
            Compare your $R$ with `1 - 1 / sizes.mean()`. They are equal: the fit makes the mean
            size, $1/(1 - R)$, match the data's. So finished chains always give an $R$ below 1.
        """,
        alternative="""
            def fit_sizes(sizes):
                R = 1 - 1 / np.mean(sizes)
                ks = np.geomspace(0.01, 10, 400)
                return R, ks[np.log(size_chance(sizes[:, None], R, ks)).sum(axis=0).argmax()]
        """,
        wrong={
            "Those are the logarithms of R and k. Undo them with `np.exp`.": (
                "np.exp(search.x)",
                "search.x",
            ),
            "Return R first, and then k.": ("np.exp(search.x)", "np.exp(search.x)[::-1]"),
            "Your second value is the `overdispersion`, 1 / k.": (
                "np.exp(search.x)",
                "np.exp(search.x * [1, -1])",
            ),
            "The mean size of a chain is not R. It is 1 / (1 − R).": (
                "np.exp(search.x)",
                "sizes.mean(), np.exp(search.x[1])",
            ),
        },
        check=Cases((FEW_CHAINS,), (EVEN_CHAINS,), (ONE_LONG_CHAIN,), (SHORT_CHAINS,), rtol=0.01),
        seconds=30,  # a fine grid, with a loop over the chains
    ),
    Exercise(
        id="k_interval",
        name="k_interval",
        points=2,
        after="fit_sizes",
        hints=(
            "Take $R$ from `fit_sizes`, and work out the log-likelihood at each value in `ks`.",
            "Keep the values whose log-likelihood is within 1.92 of the highest.",
        ),
        solution="""
            def k_interval(sizes, ks):
                R, best_k = fit_sizes(sizes)
                heights = np.array([size_log_likelihood(sizes, R, k) for k in ks])
                inside = ks[heights >= heights.max() - 1.92]
                return inside.min(), inside.max()
        """,
        explanation="If an end of the interval is an end of `ks`, the true interval runs further.",
        alternative="""
            def k_interval(sizes, ks):
                R, best_k = fit_sizes(sizes)
                top = size_log_likelihood(sizes, R, best_k)
                inside = [k for k in ks if 2 * (top - size_log_likelihood(sizes, R, k)) < 3.84]
                return [min(inside), max(inside)]
        """,
        wrong={
            "That allows too large a drop. Its limit is 1.92, and 3.84 is for twice the drop.": (
                "1.92",
                "3.84",
            ),
            "You kept the values outside the interval.": (">=", "<="),
            "The best R is not the mean size of a chain. Take it from your fit.": (
                "R, best_k = fit_sizes(sizes)",
                "R = sizes.mean()",
            ),
            "Return the values of k, and not their log-likelihoods.": ("= ks[", "= heights["),
        },
        check=Cases(
            # 5.5 and 6.1 lie just either side of the upper end.
            (MORE_CHAINS, np.array([1.0, 5.5, 0.03, 20.0, 0.1, 6.1, 0.25])),
            (SHORT_CHAINS, np.array([0.02, 0.04, 0.07, 0.1, 0.13, 0.16, 0.2, 0.3, 0.6, 2.0])),
            (FEW_CHAINS, np.array([0.002, 0.01, 0.05, 0.35, 5.0])),
        ),
        seconds=30,
    ),
    Exercise(
        id="large_chain",
        name="chance_of_eight",
        points=1,
        after="k_interval",
        hints=(
            "`np.repeat` turns the table into one size for each chain.",
            "Add up the chances of the sizes 1 to 7, and take that from 1.",
        ),
        solution="""
            clusters = np.repeat([1, 2, 3, 4, 5, 7, 11, 16, 29], [62, 11, 5, 3, 2, 2, 1, 1, 1])
            cluster_R, cluster_k = fit_sizes(clusters)
            chance_of_eight = 1 - size_chance(np.arange(1, 8), cluster_R, cluster_k).sum()
        """,
        explanation="""
            The fit is $R = 0.54$ and $k = 0.43$, and the chance is 0.047. But the interval for $k$
            runs from about 0.17 to 1.8, so SIR is not ruled out. Sizes alone say much less about
            $k$ than knowing who infected whom.
        """,
        alternative=("1 - size_chance(np.arange(1, 8)", "size_chance(np.arange(8, 2000)"),
        wrong={
            "That leaves out the chains of exactly 8.": ("arange(1, 8)", "arange(1, 9)"),
            "That includes the chains of 7.": ("arange(1, 8)", "arange(1, 7)"),
            "That is the chance of fewer than 8.": ("= 1 - size_chance", "= size_chance"),
            "That is the chance of exactly 8.": (
                "1 - size_chance(np.arange(1, 8)",
                "size_chance(np.array([8])",
            ),
            "That fits nine chains, one of each size. Repeat each size as often as it was seen.": (
                "fit_sizes(clusters)",
                "fit_sizes(np.unique(clusters))",
            ),
            "That is the share among the 88 chains. We want the fitted chance.": "3 / 88",
            "That is the chance that one case infects 8 or more. We want a whole chain.": (
                "size_chance(np.arange(1, 8)",
                "offspring_chance(np.arange(8)",
            ),
        },
        check=Value(within=0.002),
    ),
    Question(
        id="advise_the_minister",
        points=2,
        hints=(
            "With these values, what is the chance that one case infects nobody? That five do?",
            "Find the chance that one chain dies out. What about ten chains?",
        ),
        solution="""
            Ten is only the mean. With $R = 2$ and $k = 0.18$, 64% of cases infect nobody, so five
            dead ends in a row have a chance of 11%. That is no great surprise. (If all cases were
            alike it would be one in 22,000, and the minister would have a point.) Even $R = 0.6$
            would give five dead ends only 27% of the time, so these travellers hardly tell the two
            apart.

            If it spreads here as it does abroad, each chain dies out with the chance 0.82, and the
            chance that at least one of the next ten takes off is 86%. When one does, it is likely
            to start with a large event, and give little warning. Keep tracing, and guard the
            settings where large events happen. Add that $R$ and $k$ were measured elsewhere, and
            may differ here.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="geometric_aic",
        name="geometric_aic",
        points=0,
        hints=(
            "A parameter that is fixed in advance is not fitted.",
            "Taking away twice a negative number adds.",
        ),
        solution="geometric_aic = 2 * 1 - 2 * -205.78",
        explanation="It is 413.56: far better than the Poisson, but 55 worse than a fitted $k$.",
        alternative=413.56,
        wrong={
            "That pays for two parameters. Here k is fixed, so only R is fitted.": (
                "2 * 2 - 2 * -205.78"
            ),
            "That pays for no parameter. R is fitted.": "-2 * -205.78",
            "The log-likelihood is negative, so minus twice it is positive.": "2 * 1 - 2 * 205.78",
            "That takes the log-likelihood away once. Take it twice.": "2 * 1 + 205.78",
        },
        check=Value(within=0.1),
    ),
    Exercise(
        id="third_generation",
        name="empty_by_three",
        points=0,
        hints=(
            "The two cards marked 0 still give 1 each.",
            "The card marked 1 gives 0.506, and each 3 gives `0.506**3`. Average all five.",
        ),
        solution="empty_by_three = (1 + 1 + 0.506 + 2 * 0.506**3) / 5",
        explanation="It is 0.553. The chance has risen again, but by less.",
        alternative="empty_by_three = 0.4 + 0.2 * 0.5056 + 0.4 * 0.5056**3",
        wrong={
            "That is the sum for the five cards. Take their mean.": "1 + 1 + 0.506 + 2 * 0.506**3",
            "That leaves out the 0s, which end the chain for certain.": (
                "(0.506 + 2 * 0.506**3) / 5"
            ),
            "That multiplies by 3. All three chains must stop, so cube it.": (
                "0.506**3",
                "0.506 * 3",
            ),
            "That gets too little from the two cards marked 3. Each of them gives 0.506³.": (
                "2 * 0.506**3",
                "0.506**3",
            ),
            "That is the answer for generation 2. Put it into the table.": (
                "(1 + 1 + 0.4 + 2 * 0.4**3) / 5"
            ),
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="size_five",
        name="size_five",
        points=0,
        hints=(
            "A 0 has the chance 0.4, a 1 has 0.2, and a 3 has 0.4. Multiply along a row.",
            "Count each kind of row as often as it has orders, add, and divide by 5.",
        ),
        solution="size_five = (5 * 0.2**4 * 0.4 + 20 * 0.4 * 0.2 * 0.4**3) / 5",
        explanation="Five cards add up to 4 with the chance 0.1056, and a fifth of that is 0.0211.",
        alternative=0.0211,
        wrong={
            "That is the chance that five cards add up to 4. Only one such row in 5 is a chain.": (
                "5 * 0.2**4 * 0.4 + 20 * 0.4 * 0.2 * 0.4**3"
            ),
            "That divides by 4. There are five cards, and five rotations of them.": ("/ 5", "/ 4"),
            "That counts one order of each kind. The second kind makes four chains.": (
                "0.2**4 * 0.4 + 0.4 * 0.2 * 0.4**3"
            ),
            "That leaves out the chain of four 1s and a 0.": "20 * 0.4 * 0.2 * 0.4**3 / 5",
        },
        check=Value(within=0.0001),
    ),
    Exercise(
        id="targeted",
        name="R_targeted",
        points=0,
        hints=(
            "We reach 15 of the 20 high-risk cases, and 5 of the other 80.",
            "Find the share of infections that this prevents. $R$ is 2 times what is left.",
        ),
        solution="R_targeted = 2 * (1 - 15 / 20 * 0.86 - 5 / 80 * 0.14)",
        explanation="We prevent 65% of the infections, so $R = 0.69$, and every chain dies out.",
        alternative=0.693,
        wrong={
            "That is the share of infections prevented. What is left of R = 2?": (
                "15 / 20 * 0.86 + 5 / 80 * 0.14"
            ),
            "That is the share of infections left. Multiply it by R = 2.": (
                "1 - 15 / 20 * 0.86 - 5 / 80 * 0.14"
            ),
            "That is how much R falls by. We want what it falls to.": (
                "2 * (15 / 20 * 0.86 + 5 / 80 * 0.14)"
            ),
            "That takes 5 out of 20 for the others. There are 80 of them.": ("5 / 80", "5 / 20"),
            "That leaves out the 5 others whom we isolate.": "2 * (1 - 15 / 20 * 0.86)",
            "That is what a random pick gives.": "2 * (1 - 20 / 100)",
        },
        check=Value(within=0.001),
    ),
]
