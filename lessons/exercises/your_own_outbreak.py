"""The exercises of lesson 12."""

import numpy as np

from course_lib.notebook import Cases, Exercise, Mistake, Question, Value

DAILY = np.array([3.0, 5, 8, -2, 9, 4, 6, 7, 9, 12, 15, 11, 8, 10])
COUNTS = np.array([2, 5, np.nan, 9, 14, 4])
RISING = np.array([10, 20, 30, 90])
WAVE = np.array([7, 12, 31, 44, 39, 23, 17, 6])
TAIL = np.array([81.0, 50, 43, 19, 22, 13])
REPEATS = np.array([4, 4, 1, 2, 4, 4, 4, 30, 1])
LONG = 1 + np.arange(60) ** 2 % 47


def keeps_gaps(weekly: object) -> None:
    """Pool two weeks, the second of which lacks its last day."""
    assert callable(weekly)
    totals = list(weekly(np.append(DAILY[:13], np.nan)))
    if totals == [DAILY[:7].sum(), DAILY[7:13].sum()]:
        raise Mistake("You counted a missing day as zero.", "Its week should be NaN.")
    if list(np.isnan(totals)) != [False, True]:
        raise Mistake("The week that lacks a day should be NaN, and no other.")


EXERCISES = [
    Exercise(
        id="score_a_miss",
        name="miss_score",
        points=1,
        hints=("An 80% band has $a = 0.2$.", "Add the width to $2/a$ times the miss."),
        solution="miss_score = 20 + 2 / 0.2 * 6",
        explanation="The width costs 20, and each of the 6 cases outside costs 10.",
        alternative=80,
        wrong={
            "That uses a = 0.05, for a 95% band.": "(50 - 30) + 2 / 0.05 * (56 - 50)",
            "You left out the width.": "2 / 0.2 * (56 - 50)",
            "The share a is what the band should miss, 0.2, not what it should hold.": (
                "(50 - 30) + 2 / 0.8 * (56 - 50)"
            ),
            "Each case outside costs 2 / a, not 1 / a.": "(50 - 30) + 1 / 0.2 * (56 - 50)",
            "Measure the miss from the nearer end of the band.": "(50 - 30) + 2 / 0.2 * (56 - 30)",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="pool_weeks",
        name="weekly",
        points=2,
        hints=("Add along each row, with `axis=1`.", "A plain sum that meets NaN gives NaN."),
        solution="""
            def weekly(daily):
                return daily.reshape(-1, 7).sum(axis=1)
        """,
        explanation="The correction cancels the overcount, and a part week is not taken as whole.",
        alternative=(".sum(axis=1)", " @ np.ones(7)"),
        wrong={
            "You clipped the correction, which keeps the overcount.": (".sum", ".clip(0).sum"),
            "That is the daily mean, not the total.": (".sum", ".mean"),
            "You added up each weekday. A week is a row, so use axis=1.": ("axis=1", "axis=0"),
            "You counted a missing day as zero.": ("daily.re", "np.nan_to_num(daily).re"),
        },
        check=[
            Cases(
                (DAILY,),
                (DAILY[::-1],),
                (DAILY[:7],),
                (np.arange(21.0),),
                (np.array([9, 8, 70, 6, 9, 7, 5, -60, 4, 6, 0, 3, 5, 2]),),  # a week below 0
                (np.append(DAILY, np.zeros(7)),),
                (np.arange(420) ** 2 % 997,),
            ),
            keeps_gaps,
            Cases(
                (np.append(np.nan, DAILY[1:]),),
                (np.concatenate([DAILY[:10], np.full(14, np.nan), DAILY[3:]]),),
            ),
        ],
    ),
    Exercise(
        id="per_day",
        name="per_day",
        points=2,
        hints=("How many days does Monday's report cover?", "`np.diff(times)` gives the gaps."),
        solution="""
            def per_day(times, totals):
                return np.diff(totals) / np.diff(times)
        """,
        explanation="A difference of running totals covers every day since the last report.",
        alternative=("np.diff(totals)", "(totals[1:] - totals[:-1])"),
        faulty=(" / np.diff(times)", ""),
        wrong={
            "Several days' cases are taken as one day's.": (" / np.diff(times)", ""),
            "Divide by the gap, not by the time since the start.": ("np.diff(times)", "times[1:]"),
            "The gaps differ, so divide each rise by its own gap, not by the mean gap.": (
                "np.diff(times)",
                "np.diff(times).mean()",
            ),
        },
        check=Cases(
            (np.array([1, 2, 5, 6, 8]), np.array([4, 10, 32, 39, 60])),
            (np.array([3, 7]), np.array([5, 15])),
            (np.array([0, 7, 14, 15]), np.array([20, 20, 45, 43])),
            (np.array([10, 41, 69, 70, 71]), np.array([0.0, 0, 3, 900, 100])),
        ),
    ),
    Exercise(
        id="coverage",
        name="coverage",
        points=2,
        hints=("Any comparison with NaN is False.", "Divide the hits by `np.sum(~np.isnan(y))`."),
        solution="""
            def coverage(low, high, y):
                return np.sum((low <= y) & (y <= high)) / np.sum(~np.isnan(y))
        """,
        explanation="A missing count is neither a hit nor a miss.",
        alternative=("np.sum(~np.isnan(y))", "np.isfinite(y).sum()"),
        wrong={
            "You counted missing days as misses.": ("np.sum(~np.isnan(y))", "len(y)"),
            "You counted missing days as hits.": """
                def coverage(low, high, y):
                    return 1 - np.mean((y < low) | (y > high))
            """,
            "A count on the band's edge is inside it.": ("<= y) & (y <=", "< y) & (y <"),
        },
        check=Cases(
            (np.full(6, 4), np.full(6, 9), COUNTS),
            (np.array([0, 10, 20, 30, 1, 6]), np.array([3, 25, 22, 50, 14, 8]), COUNTS[::-1] + 8),
            (np.array([1, 5, 2]), np.array([3, 8, 6]), np.array([3.0, 4, 9])),
            (np.array([0, 2, 1]), np.array([3, 8, 6]), np.array([0.0, 4, 9])),  # 0 is a count
            (np.array([1, 1, 1]), np.array([3, 3, 3]), np.array([0, 4, 0])),
            (np.array([0, 5, -4, 0]), np.array([0, 5, 6, 9]), np.array([0, 5, -2, -1])),
            (np.array([2.01, 2.4, 0.5, 1.5]), np.array([6, 7.5, 2.99, 3]), np.array([2, 2, 3, 3])),
            (np.full(6, 4), np.full(6, 9), np.array([np.nan, 5, 5, np.nan, 12, np.nan])),
            (np.array([0, 10, 20]), np.array([3, 14, 25]), np.array([np.nan, 12, 30])),
        ),
    ),
    Exercise(
        id="trend",
        name="trend",
        points=1,
        hints=(
            "The last step multiplied the count by `counts[-1] / counts[-2]`.",
            "Multiplying by that factor `ahead` times is a power, written `**`.",
        ),
        solution="""
            def trend(counts, ahead):
                factor = counts[-1] / counts[-2]
                return counts[-1] * factor**ahead
        """,
        explanation="Epidemics grow and shrink by factors, so this forecast is never negative.",
        alternative=("factor**ahead", "np.exp(ahead * np.log(factor))"),
        wrong={
            "That adds the same number each step. The trend multiplies.": (
                "* factor**ahead",
                "+ ahead * (counts[-1] - counts[-2])",
            ),
            "The factor applies once for each step, so it needs a power.": ("**", " * "),
            "The factor is upside down: divide the later count by the earlier.": (
                "counts[-1] / counts[-2]",
                "counts[-2] / counts[-1]",
            ),
            "That is the first step's factor. Use the last two counts.": (
                "counts[-1] / counts[-2]",
                "counts[1] / counts[0]",
            ),
        },
        check=Cases(
            (np.array([40, 60]), 2),
            (RISING, 1),
            (WAVE, 3),
            (TAIL, 2),
            (REPEATS[:7], 4),  # no change
            (REPEATS[:8], 6),  # a steep rise
            (REPEATS, 2),  # a steep fall
        ),
    ),
    Exercise(
        id="past_ratios",
        name="past_ratios",
        points=2,
        after="trend",
        hints=(
            "With `n` counts seen, the forecast is `trend(counts[:n], ahead)`.",
            "The last count seen is `counts[n - 1]`, so the target is `counts[n - 1 + ahead]`.",
        ),
        solution="""
            def past_ratios(counts, ahead):
                ratios = []
                for n in range(2, len(counts) - ahead + 1):
                    ratios.append(counts[n - 1 + ahead] / trend(counts[:n], ahead))
                return np.array(ratios)
        """,
        explanation="Each forecast sees only what was known then. It is a backtest at every date.",
        alternative=("np.array(ratios)", "ratios"),
        wrong={
            "Every forecast has seen all the counts. Give it only the earlier ones.": (
                "counts[:n]",
                "counts",
            ),
            "Each forecast has seen one count too many.": ("counts[:n]", "counts[: n + 1]"),
            "You compare with the next count, however far ahead the forecast is.": (
                "n - 1 + ahead",
                "n",
            ),
            "Divide the real count by the forecast, not the other way round.": (
                "np.array(ratios)",
                "1 / np.array(ratios)",
            ),
        },
        check=Cases(
            (RISING, 1),
            (RISING, 2),
            (WAVE, 3),
            (WAVE, 1),
            (TAIL, 2),
            (REPEATS, 1),
            (LONG, 5),
            (TAIL, 5),  # no forecast can be tested
        ),
    ),
    Exercise(
        id="trend_band",
        name="trend_band",
        points=2,
        after="past_ratios",
        hints=(
            "For `a = 0.2` you want the quantiles 0.1 and 0.9.",
            "A ratio of 2 means that the count was twice the forecast. So multiply by it.",
        ),
        solution="""
            def trend_band(counts, ahead, a):
                low, high = np.quantile(past_ratios(counts, ahead), [a / 2, 1 - a / 2])
                forecast = trend(counts, ahead)
                return forecast * low, forecast * high
        """,
        explanation="The band is as wide as the method has been wrong, for whatever reason.",
        alternative=("forecast * low, forecast * high", "forecast * np.array([low, high])"),
        wrong={
            "That band misses a share a on each side. Put half on each.": (
                "[a / 2, 1 - a / 2]",
                "[a, 1 - a]",
            ),
            "The share a is what the band should miss, not what it should hold.": (
                "[a / 2, 1 - a / 2]",
                "[(1 - a) / 2, (1 + a) / 2]",
            ),
            "Those are the errors of one step ahead. Longer forecasts err more.": (
                "past_ratios(counts, ahead)",
                "past_ratios(counts, 1)",
            ),
            "Those are the ratios. Multiply the forecast by them.": (
                "forecast * low, forecast * high",
                "low, high",
            ),
            "Build the band round the forecast, not the last count.": (
                "= trend(counts, ahead)",
                "= counts[-1]",
            ),
        },
        check=Cases(
            (RISING, 1, 0.4),
            (WAVE, 2, 0.2),
            (WAVE, 3, 0.05),
            (TAIL, 1, 0.3),
            (np.array([10, 11, 14, 25, 90]), 1, 0.5),  # every forecast was too low
            (REPEATS, 1, 0.7),
            (LONG, 2, 0.01),
        ),
    ),
    Exercise(
        id="two_weeks_on",
        name="band_low, band_high",
        points=1,
        after="trend_band",
        hints=(
            "`.to_numpy()[-133:]` gives the last 133 days. Exercise 2 turns them into weeks.",
            "An 80% band misses a share of 0.2, and each step is a week.",
        ),
        solution="""
            last_days = cl.datasets.castilla_y_leon()["cases"].to_numpy()[-133:]
            band_low, band_high = trend_band(last_days.reshape(-1, 7).sum(axis=1), 2, 0.2)
        """,
        explanation="""
            The band is wide, because this method has often been far out, most of all when the wave
            turned. It still knows only the kinds of surprise that have already happened.
        """,
        alternative=(".sum(axis=1)", " @ np.ones(7)"),
        wrong={
            "Those are the first 133 days. A forecast needs the latest.": ("[-133:]", "[:133]"),
            "That is the first week after the end, not the second.": (", 2, ", ", 1, "),
            "That is a 20% band: a is the share that it should miss.": ("0.2)", "0.8)"),
            "That is a 90% band: a is the share missed on both sides together.": ("0.2)", "0.1)"),
            "Those are cases per day. Add each week up.": (".sum(", ".mean("),
        },
        check=Value(within=0.01),
    ),
    Question(
        id="best_of_twenty",
        points=2,
        hints=("What if all twenty were equally good?", "Which days chose the winner?"),
        solution="""
            The best of twenty noisy scores flatters its model. The fortnight was used to choose,
            so it is no longer held out. Fix the model, score it on later days from several
            starting dates, and say that twenty were tried.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="without_it",
        name="without_it",
        points=0,
        hints=("Use the row of new cases.", "Add the five counts that are above 0."),
        solution="without_it = 5 + 8 + 70 + 11 + 8",
        explanation="That is 102 cases, twice the 51 that there were.",
        alternative=102,
        wrong={
            "That is the true rise, with the negative count kept.": "5 + 8 + 70 - 51 + 11 + 8",
            "That includes the first total, 12, which came before these days.": (
                "12 + 5 + 8 + 70 + 11 + 8"
            ),
            "That drops the 70 too. Drop only the negative count.": "5 + 8 + 11 + 8",
            "That turns the negative count into a positive one.": "5 + 8 + 70 + 51 + 11 + 8",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="my_R0",
        name="my_R0",
        points=0,
        hints=(
            r"The countable share is $s \rho$, and you know $\rho$. Find $s$ first.",
            "Then use $R_1 = R_0 s$.",
        ),
        solution="my_R0 = 1.8 / (0.03 / 0.25)",
        explanation="""
            The share susceptible is 0.12, so $R_0 = 15$. Had the survey found half as much
            reporting, the very same counts would give 7.5.
        """,
        alternative=15,
        wrong={
            "That is the share susceptible. One more step gives R₀.": "0.03 / 0.25",
            "That is R₁, which is R₀ only if everyone is susceptible.": 1.8,
            "That takes the countable share for the share susceptible.": "1.8 / 0.03",
            "That divides by the share reported, not the share susceptible.": "1.8 / 0.25",
            "That is R₁ times the share susceptible, 0.03 / 0.25. R₀ is R₁ divided by it.": (
                "1.8 * (0.03 / 0.25)"
            ),
            "That divides R₁ by 0.03 × 0.25. Divide it by the share susceptible, (0.03 / 0.25).": (
                "1.8 / (0.03 * 0.25)"
            ),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="rival_aic",
        name="rival_aic",
        points=0,
        hints=("Each fitted value costs 2.", "Taking away a negative number adds to the total."),
        solution="rival_aic = 2 * 7 - 2 * -98.5",
        explanation="211 is worse than 208. The rival fits better, but not by three values' worth.",
        alternative=211,
        wrong={
            "The log-likelihood is negative, so taking it away adds to the total.": (
                "2 * 7 - 2 * 98.5"
            ),
            "Each fitted value costs 2, not 1.": "7 - 2 * -98.5",
            "The log-likelihood is doubled too.": "2 * 7 - -98.5",
            "That charges for 4 values. The rival has 7.": "2 * 4 - 2 * -98.5",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="nowcast",
        name="nowcast",
        points=0,
        hints=("18 is 40% of the final count.", "So divide by 0.4."),
        solution="nowcast = 18 / 0.4",
        explanation="About 45, and only roughly: scaling a count up scales its noise up too.",
        alternative=45,
        wrong={
            "That is 40% of 18. The 18 are themselves 40% of the final count.": "18 * 0.4",
            "That divides by the share still to come, not the share that has arrived.": (
                "18 / (1 - 0.4)"
            ),
            "That adds 60% of 18. The missing cases are 60% of the final count.": (
                "18 + 18 * (1 - 0.4)"
            ),
            "That adds 40% of 18. The 18 are themselves 40% of the final count.": "18 + 18 * 0.4",
            "That many are still to come. Add the 18 that have arrived.": "18 / 0.4 - 18",
        },
        check=Value(within=0.01),
    ),
]
