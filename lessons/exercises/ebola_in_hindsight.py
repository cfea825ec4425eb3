"""The exercises of lesson 13."""

import numpy as np

from course_lib.notebook import Cases, Exercise, Question, Value

SCIPY = "from scipy import optimize, stats"

SIERRA_LEONE = """
    from scipy import stats

    ebola = cl.Model(
        {"S": "N - 1", "E": 0, "I": 1, "D": 0, "C": 1},
        dict(R0=2, decay=0.002, f=0.6, start=120, N=1e6, sigma=1 / 5.3, gamma=1 / 5.61),
        {
            "infection": ("S -> E", "on * R0 * gamma * exp(-decay * (t - start)) * S * I / N"),
            "onset": ("E -> I + C", "sigma * E"),
            "recovery": ("I ->", "on * (1 - f) * gamma * I"),
            "death": ("I -> D", "on * f * gamma * I"),
        },
        auxiliaries={"on": "step(start)"},
    )
    leone_model = ebola
    leone = cl.datasets.ebola_west_africa()
    leone = leone.query("country == 'Sierra Leone' and date <= '2014-08-22'")
"""

SLICE = """
    def growth_profile(counts, factors):
        t = np.arange(len(counts))
        heights = [counts.sum() / np.sum(g**t) for g in factors]
        pairs = zip(heights, factors, strict=True)
        scores = [stats.poisson.logpmf(counts, a * g**t).sum() for a, g in pairs]
        a = heights[np.argmax(scores)]
        return [stats.poisson.logpmf(counts, a * g**t).sum() for g in factors]
"""

# Pairs of (new cases, new deaths): one to trace by hand, one that grows and one that shrinks.
TWO_WEEKS = np.array([3, 8]), np.array([1, 2])
GROWING = np.array([9, 17, 24, 51]), np.array([2, 7, 8, 19])
SHRINKING = np.array([40, 22, 19, 7, 6]), np.array([21, 15, 6, 5, 0])
# The best g is 3.3, and then 0.4. The chance of the whole year is too small for a computer to hold.
SOARING = np.array([1, 2, 8, 27]), np.array([0, 0, 3, 4])
PLUNGING = np.array([120, 50, 19]), np.array([45, 20, 6])
YEAR = np.tile([41, 35, 52, 38], 13), np.tile([22, 30, 19, 27], 13)

EXERCISES = [
    Exercise(
        id="aic_gap",
        name="aic_gap",
        points=1,
        hints=(
            "Work out each model's AIC. The larger model has 7 parameters.",
            r"The smaller model's is $2 \times 4 - 2 \times (-131.6)$.",
        ),
        solution="aic_gap = (2 * 7 + 2 * 129.9) - (2 * 4 + 2 * 131.6)",
        explanation="""
            The gap is 273.8 − 271.2 = 2.6, so the smaller model is mildly preferred. That does not
            show that funerals are harmless, only that these data cannot measure their part.
        """,
        alternative="aic_gap = 2 * (3 - 1.7)",
        wrong={
            "That is the smaller model's AIC minus the larger's.": (
                "(2 * 4 + 2 * 131.6) - (2 * 7 + 2 * 129.9)"
            ),
            "That compares only the fits. The larger model also pays for 3 more parameters.": (
                "2 * 129.9 - 2 * 131.6"
            ),
            "That is the gain in log-likelihood. AIC doubles it, and charges for parameters.": (
                "131.6 - 129.9"
            ),
            "Each parameter costs 2, not 1.": "(7 + 2 * 129.9) - (4 + 2 * 131.6)",
            "The log-likelihood is doubled too.": "(2 * 7 + 129.9) - (2 * 4 + 131.6)",
            "That is half the gap. AIC doubles both the parameters and the log-likelihood.": (
                "(7 + 129.9) - (4 + 131.6)"
            ),
            "That makes the better fit raise the AIC. Each log-likelihood is negative, so "
            "minus twice it is positive.": "(2 * 7 - 2 * 129.9) - (2 * 4 - 2 * 131.6)",
            "The larger model has 4 + 3 parameters, not 3.": ("2 * 7", "2 * 3"),
            "That is the larger model's AIC. Subtract the smaller's.": "2 * 7 + 2 * 129.9",
        },
        check=Value(within=0.02),
    ),
    Exercise(
        id="daily_bulletin",
        name="bulletin_coverage",
        points=1,
        hints=(
            "The formula's $n$ is the number of totals that are fitted. Find $z$ first.",
            "You want the chance of lying between $-z$ and $z$.",
        ),
        given=SCIPY,
        solution="""
            my_z = 1.96 / np.sqrt((2 * 60 + 1) / 3)
            bulletin_coverage = 2 * stats.norm.cdf(my_z) - 1
        """,
        explanation="""
            The interval reaches only 0.31 standard errors each way, and covers 24% of the time.
            Publishing more often has made this analysis worse.
        """,
        alternative=0.2424,
        wrong={
            "That is z. Turn it into a chance.": "1.96 / np.sqrt((2 * 60 + 1) / 3)",
            "That is the chance of lying below z. Take away that of lying below −z.": (
                "stats.norm.cdf(1.96 / np.sqrt((2 * 60 + 1) / 3))"
            ),
            "The ratio is one of variances. A standard error needs its square root.": (
                "np.sqrt",
                "",
            ),
            "That counts weeks. Here n is the number of totals, 60.": ("2 * 60", "2 * 60 / 7"),
            "That is how often the interval misses.": (
                "2 * stats.norm.cdf(my_z) - 1",
                "2 * (1 - stats.norm.cdf(my_z))",
            ),
            "That is what the interval promises. Running totals break the promise.": 0.95,
        },
        check=Value(within=0.0001),
    ),
    Exercise(
        id="growth_profile",
        name="growth_profile",
        points=2,
        hints=(
            "Which height does the last line use for each $g$?",
            "A profile gives every $g$ its own best height. One of the lists already does.",
        ),
        given=SCIPY,
        solution="""
            def growth_profile(counts, factors):
                t = np.arange(len(counts))
                heights = [counts.sum() / np.sum(g**t) for g in factors]
                pairs = zip(heights, factors, strict=True)
                return [stats.poisson.logpmf(counts, a * g**t).sum() for a, g in pairs]
        """,
        explanation="""
            The last two lines held the height at its overall best, which makes a slice. The list
            `scores` was already the profile.
        """,
        faulty=SLICE,
        alternative="""
            def growth_profile(counts, factors):
                shapes = factors[:, None] ** np.arange(len(counts))
                means = shapes * counts.sum() / shapes.sum(axis=1, keepdims=True)
                return stats.poisson.logpmf(counts, means).sum(axis=1)
        """,
        wrong={
            "Every g is still given the same height, which makes a slice.": SLICE,
            "The worst fit's height is still one height for every g. Each needs its own.": (
                SLICE.replace("argmax", "argmin")
            ),
            "An average height is still one height for every g. Each needs its own.": (
                SLICE.replace("heights[np.argmax(scores)]", "np.mean(heights)")
            ),
            "The first count is not the height. Each g needs the height that suits it best.": (
                SLICE.replace("heights[np.argmax(scores)]", "counts[0]")
            ),
        },
        check=Cases(
            (np.array([3, 8]), np.array([1.0, 2.0, 4.0])),
            (np.array([30, 22, 9, 11, 0]), np.array([0.4, 0.6, 0.75, 1.1])),
            (np.array([0, 2, 2, 7]), np.array([3, 1, 2])),
            (YEAR[0], np.array([1.0, 0.9])),
        ),
    ),
    Exercise(
        id="cases_alone",
        name="R0_from_cases",
        points=2,
        hints=(
            'Follow `fit_totals`, but observe only `"C"`, with the counts `leone["cases"]`.',
            """
            Give `cl.Posterior` a uniform range for each of the three parameters. The start must be
            before the first report, on day 177. Then call `maximum_likelihood()`.
            """,
        ),
        given=SIERRA_LEONE,
        solution="""
            my_ranges = {
                "R0": stats.uniform(0, 10),
                "decay": stats.uniform(0, 0.1),
                "start": stats.uniform(0, 177),
            }
            of_cases = cl.Posterior(leone_model, leone["day"], leone["cases"], "C", my_ranges)
            R0_from_cases = of_cases.maximum_likelihood()["R0"]
        """,
        explanation="""
            It is 2.10, outside the joint fit's interval of 2.24 to 2.50. Few deaths were reported
            at first, and then many, which the joint fit reads as faster early growth. On Althaus's
            own table, leaving out the deaths turns 2.53 into 2.25.
        """,
        alternative=2.10,
        wrong={
            "That is the fit to cases and deaths together. This one is to the cases alone.": 2.368,
            "That is the model's starting guess. The best fit has another `R0`.": 2,
            "That is Althaus's estimate, from his own table and with the deaths.": 2.53,
            "That is the fit with `start` held at 120. Give it a range too.": 1.8505,
            "That is the fit with `decay` held at 0.002. Give it a range too.": 1.65,
            "That is the fit with no decay. Fit `decay` too.": 1.359,
            "That is the fit of `R0` alone. Give `decay` and `start` ranges too.": 1.7001,
            "That is a fit to new counts. This question asks for the running totals, C.": 2.267,
        },
        check=Value(within=0.01),
        seconds=30,  # the first fit compiles its equations
    ),
    Exercise(
        id="joint_log_likelihood",
        name="joint_log_likelihood",
        points=2,
        hints=(
            "`t = np.arange(len(cases))` numbers the weeks. Make the means for each series.",
            "Sum `stats.poisson.logpmf(counts, means)` for each series, and add the two sums.",
        ),
        given=SCIPY,
        solution="""
            def joint_log_likelihood(cases, deaths, a, g, f):
                t = np.arange(len(cases))
                of_cases = stats.poisson.logpmf(cases, a * g**t).sum()
                of_deaths = stats.poisson.logpmf(deaths, f * a * g ** (t - 1)).sum()
                return of_cases + of_deaths
        """,
        explanation="The two series share $a$ and $g$, so both help to estimate the growth.",
        alternative="""
            def joint_log_likelihood(cases, deaths, a, g, f):
                total = 0
                for y, d in zip(cases, deaths):
                    total += np.log(stats.poisson.pmf(y, a) * stats.poisson.pmf(d, f * a / g))
                    a = a * g
                return total
        """,
        wrong={
            "The deaths come from the week before's cases, so their power is t − 1.": (
                "(t - 1)",
                "t",
            ),
            "Chances multiply, but their logarithms add.": ("of_cases + of", "of_cases * of"),
            "That leaves out the deaths.": ("of_cases + of_deaths", "of_cases"),
            "That leaves out the cases.": ("of_cases + of_deaths", "of_deaths"),
            "The first week is week 0.": ("len(cases))", "len(cases)) + 1"),
            "Week 0's deaths count too. Their mean is f a / g.": ("1)).sum()", "1))[1:].sum()"),
        },
        check=Cases(
            (*TWO_WEEKS, 4.0, 2.0, 0.75),
            (*GROWING, 8.5, 1.7, 0.6),
            (*SHRINKING, 37.0, 0.6, 0.3),
            (np.array([0, 2, 0, 21]), np.array([0, 0, 3, 4]), 0.4, 3.5, 1.0),
            (*YEAR, 6.0, 1.0, 0.45),
        ),
    ),
    Exercise(
        id="fatality_profile",
        name="fatality_profile",
        points=2,
        after="joint_log_likelihood",
        hints=(
            """
            Inside your function, define another that takes the pair `(a, g)` and returns minus the
            joint log-likelihood. Give that to `optimize.minimize`, as in Part 2.
            """,
            """
            Start from `[cases.mean(), 1]`, with `method="Nelder-Mead"` and `bounds` that keep both
            positive. The result's `.fun` is the lowest value found, so change its sign.
            """,
        ),
        solution="""
            def fatality_profile(cases, deaths, f):
                def minus(pair):
                    return -joint_log_likelihood(cases, deaths, pair[0], pair[1], f)

                limits = [(0.001, None), (0.2, 4)]
                guess = [cases.mean(), 1]
                best = optimize.minimize(minus, guess, bounds=limits, method="Nelder-Mead")
                return -best.fun
        """,
        explanation="""
            Both nuisance parameters are fitted afresh for each $f$. A grid of $g$ works too, with
            the $a$ that makes the expected cases and deaths add up to those observed.
        """,
        alternative="""
            def fatality_profile(cases, deaths, f):
                g = np.arange(0.2, 4, 0.005)[:, None]
                shape = g ** np.arange(len(cases))
                shapes, counts = np.hstack([shape, f * shape / g]), np.append(cases, deaths)
                means = shapes * counts.sum() / shapes.sum(axis=1, keepdims=True)
                return stats.poisson.logpmf(counts, means).sum(axis=1).max()
        """,
        wrong={
            "That is the minimum of −ℓ. Change its sign to get ℓ.": ("-best.fun", "best.fun"),
            "That is the best a and g. Return the log-likelihood that they reach.": (
                "-best.fun",
                "best.x",
            ),
            "The height is held at the first count. Fit it too.": ("pair[0]", "cases[0]"),
            "Your a and g suit the cases alone. Fit them to both series, for this f.": """
                def fatality_profile(cases, deaths, f):
                    def minus(pair):
                        means = pair[0] * pair[1] ** np.arange(len(cases))
                        return -stats.poisson.logpmf(cases, means).sum()

                    limits = [(0.001, None), (0.2, 4)]
                    best = optimize.minimize(minus, [cases[0], 1], bounds=limits)
                    return joint_log_likelihood(cases, deaths, *best.x, f)
            """,
            "Your a suits the cases alone. Match the total of cases and deaths together.": """
                def fatality_profile(cases, deaths, f):
                    t = np.arange(len(cases))
                    return max(
                        joint_log_likelihood(cases, deaths, cases.sum() / np.sum(g**t), g, f)
                        for g in np.arange(0.2, 4, 0.01)
                    )
            """,
        },
        check=Cases(
            (*TWO_WEEKS, 0.2),
            (*GROWING, 0.9),
            (*SHRINKING, 0.25),
            (*SOARING, 0.6),
            (*PLUNGING, 0.15),
            atol=0.02,
        ),
    ),
    Exercise(
        id="interval_from",
        name="interval_from",
        points=1,
        after="fatality_profile",
        hints=(
            "A value's drop is the largest of `logs` minus its own.",
            "Keep the values whose drop is below 1.92, and return the smallest and the largest.",
        ),
        solution="""
            def interval_from(values, logs):
                inside = values[logs.max() - logs < 1.92]
                return inside.min(), inside.max()
        """,
        explanation="If an end is also the end of your grid, widen the grid and look again.",
        alternative="""
            def interval_from(values, logs):
                inside = [x for x, ell in zip(values, logs) if 2 * (max(logs) - ell) <= 3.8415]
                return [inside[0], inside[-1]]
        """,
        wrong={
            "That allows too large a drop. Its limit is 1.92, and 3.84 is for twice the drop.": (
                "1.92",
                "3.84",
            ),
            "That allows a drop of about 2. The limit is 1.96² / 2, which is 1.92.": (
                "1.92",
                "1.96",
            ),
            "Those are the values outside the interval.": ("< 1.92", "> 1.92"),
            "Those are log-likelihoods. Return the values that they belong to.": (
                "= values[",
                "= logs[",
            ),
            "The kept values are already the 95% interval. Take their ends, not quantiles.": (
                "inside.min(), inside.max()",
                "np.quantile(inside, [0.025, 0.975])",
            ),
        },
        check=Cases(
            (np.arange(1.0, 8), np.array([-15, -12.5, -11, -10, -11.91, -11.93, -14])),
            (np.array([0.2, 0.3, 0.45, 0.6]), np.array([-3.0, -3.5, -4.4, -9.0])),
            (np.array([10.0, 20.0, 30.0]), np.array([-50.0, -41.0, -47.0])),
            (np.arange(-3, 4), np.array([-901.5, -905, -900, -900, -904, -901, -908])),
            (np.array([0.0, 0.125, 0.25, 0.375]), np.array([-np.inf, -0.3, 1.4, 2.1])),
            (np.array([0.0, 0.1, 0.2, 0.3]), np.array([-2.0, -1.5, -2.5, -6.0])),
            (np.array([1.5, 2.5, 4.0, 8.0]), np.array([-7.0, -6.0, -6.5, -7.0])),
        ),
    ),
    Exercise(
        id="fatality_interval",
        name="f_low, f_high",
        points=1,
        after="interval_from",
        hints=(
            "Put the counts in two arrays. `np.linspace(0.3, 0.9, 61)` gives the values of $f$.",
            "Make an array of `fatality_profile` at each value, and pass both to `interval_from`.",
        ),
        solution="""
            my_cases = np.array([14, 19, 33, 47, 80, 118])
            my_deaths = np.array([5, 9, 11, 21, 27, 49])
            my_shares = np.linspace(0.3, 0.9, 61)
            my_logs = np.array([fatality_profile(my_cases, my_deaths, f) for f in my_shares])
            f_low, f_high = interval_from(my_shares, my_logs)
        """,
        explanation="""
            The interval is 0.49 to 0.75. The simple ratio, 122/311 = 0.39, is well outside it,
            because the deaths of the last and largest week's cases are still to come.
        """,
        alternative="f_low, f_high = 0.49, 0.75",
        wrong={
            "That is what running totals give. Fit the new counts.": "f_low, f_high = 0.53, 0.70",
            "That is what you get with no delay before death.": "f_low, f_high = 0.32, 0.48",
            "That is a slice, with a and g held at their best.": "f_low, f_high = 0.51, 0.72",
            "That allows a drop of 3.84, in place of 1.92.": "f_low, f_high = 0.45, 0.82",
        },
        check=Value(within=0.005),
        seconds=30,  # 61 searches
    ),
    Question(
        id="review_a_paper",
        points=2,
        hints=(
            "Take the claims in turn: the close fit, the interval, the AIC and the forecast.",
            "What does the likelihood assume of the counts? Which of them were known in September?",
        ),
        solution="""
            Running totals are smooth whatever lies behind them, so a close fit shows little. They
            are not independent, and the ODE has no process noise, so the interval is too narrow.
            The same likelihood exaggerates the gap in AIC, which in any case only ranks two models
            that may both be poor. The forecast does not follow at all: the fall in transmission was
            estimated from reports that came after September.

            I would ask for a fit to new counts, with extra scatter or a stochastic model; for the
            coverage of its intervals on simulated outbreaks; and for forecasts made from only the
            reports available at each of several dates, with intervals, set beside what followed.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="height",
        name="my_height",
        points=0,
        hints=("The shape is 1, 3, 9, 27.", "The four means must add up to the 20 cases seen."),
        solution="my_height = 20 / (1 + 3 + 9 + 27)",
        explanation="The means are 0.5, 1.5, 4.5 and 13.5. Faster growth needs a lower start.",
        alternative=0.5,
        wrong={
            "The shape starts at 1, since the first mean is a itself.": "20 / (3 + 9 + 27 + 81)",
            "The shape is multiplied by 3 each week: 1, 3, 9, 27.": "20 / (1 + 3 + 6 + 9)",
            "That is the best height for g = 2.": "20 / (1 + 2 + 4 + 8)",
            "That makes the means add up to 80, not 20. The best height is the observed total "
            "over the shape's total.": "(1 + 3 + 9 + 27) / 20",
        },
        check=Value(within=0.005),
    ),
    Exercise(
        id="aic",
        name="my_aic",
        points=0,
        hints=("Four means are four parameters.", "Subtracting twice −6.71 adds 13.42."),
        solution="my_aic = 2 * 4 - 2 * -6.71",
        explanation="At 21.4 it is the worst of the three, although it fits these counts best.",
        alternative=21.4,
        wrong={
            "The log-likelihood is negative, so minus twice it is positive.": "2 * 4 - 2 * 6.71",
            "Each parameter costs 2, not 1.": "4 - 2 * -6.71",
            "The log-likelihood is doubled too.": "2 * 4 + 6.71",
            "That leaves out the charge for the four parameters.": "-2 * -6.71",
        },
        check=Value(within=0.05),
    ),
    Exercise(
        id="turning_day",
        name="my_days",
        points=0,
        hints=(r"Solve $R_0 e^{-\delta t} = 1$.", r"Take logarithms: $\ln R_0 - \delta t = 0$."),
        solution="my_days = np.log(2.37) / 0.0082",
        explanation="""
            105 days after the fitted start is early August. So this fit says that Sierra Leone's
            outbreak had already turned. Part 4 shows whether it had.
        """,
        alternative=105.2,
        wrong={
            "That is when transmission has fallen by the factor e. It must fall by R₀.": (
                "1 / 0.0082"
            ),
            "That is when transmission has halved.": "np.log(2) / 0.0082",
            "The fall is exponential, so take the logarithm of R₀.": "2.37 / 0.0082",
            "Use the natural logarithm, `np.log`.": "np.log10(2.37) / 0.0082",
        },
        check=Value(within=0.1),
    ),
]
