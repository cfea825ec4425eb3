"""The exercises of lesson 15."""

import numpy as np

from course_lib.notebook import Cases, Exercise, Question, Value

TOY_W = [0, 0.2, 0.5, 0.3]
LONG_W = np.array([0, 0.1, 0.35, 0.25, 0.15, 0.1, 0.05])
COUNTS = np.array([7, 3, 12, 9, 21, 17, 30, 22, 11])
# Generations of 3 to 19 days, and a month of counts with empty days at the start, middle and end.
SLOW_W = np.array([0, 0, 0, 9, 24, 24, 0, *range(13, 0, -1)]) / 148
MONTH = np.array([0, 0, 1, 0, 2, 2, *COUNTS, 0, *(9 * COUNTS), 64, 64, 0, 5, 0])

EXERCISES = [
    Exercise(
        id="pair",
        name="pair_generation, pair_serial",
        points=1,
        hints=(
            "Draw the two timelines, as for Ana and Ben. Two of the six dates are not needed.",
            "One interval joins the two infections, and the other joins the two onsets.",
        ),
        solution="""
            pair_generation = 9 - 3
            pair_serial = 16 - 11
        """,
        explanation="""
            Infection to infection is 6 days, and onset to onset is 5. They differ because Eli's
            incubation period, 7 days, is one shorter than Dara's.
        """,
        alternative=("16 - 11", "pair_generation + 7 - 8"),
        wrong={
            "The two are swapped. The serial interval is the one between onsets.": "16 - 11, 9 - 3",
            "The generation time starts at Dara's infection, before she is infectious.": (
                "9 - 3",
                "9 - 5",
            ),
            "Your generation time is a day too long. It runs from Dara's infection to Eli's.": (
                "9 - 3",
                "12 - 5",
            ),
            "Dara's 8 days are her incubation period. A generation ends at Eli's infection.": (
                "9 - 3",
                "11 - 3",
            ),
            "The serial interval starts at Dara's onset, not at her infection.": (
                "16 - 11",
                "16 - 3",
            ),
            "Your serial interval is 2 days too long. It is the gap from the day when Dara "
            "fell ill to the day when Eli did.": (
                "16 - 11",
                "16 - 9",
            ),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="from_doubling",
        name="new_R0",
        points=1,
        hints=(
            r"First turn the doubling time into a growth rate: $r = \ln 2 / 5$.",
            "The Euler–Lotka sum has three terms here, for $s = 4$, 8 and 14.",
        ),
        solution="""
            new_r = np.log(2) / 5
            new_R0 = 1 / np.sum(np.array([0.3, 0.5, 0.2]) * np.exp(-new_r * np.array([4, 8, 14])))
        """,
        explanation="""
            It is 2.73. The mean generation time, 8 days, is not enough to tell. With that mean, SIR
            would give 2.11, and identical generations 3.03.
        """,
        alternative="new_R0 = 1 / (0.3 / 2 ** (4 / 5) + 0.5 / 2 ** (8 / 5) + 0.2 / 2 ** (14 / 5))",
        wrong={
            "That is SIR's 1 + r × mean, which needs exponential generation times.": (
                "1 + np.log(2) / 5 * (0.3 * 4 + 0.5 * 8 + 0.2 * 14)"
            ),
            "That is the answer if every generation takes exactly the mean of 8 days.": (
                "np.exp(np.log(2) / 5 * (0.3 * 4 + 0.5 * 8 + 0.2 * 14))"
            ),
            "That is the weighted sum itself. R₀ is 1 divided by it.": ("1 / np.sum", "np.sum"),
            "The growth rate is ln 2 over the doubling time, not 1 over it.": ("np.log(2)", "1"),
            "That averages the growth over each generation. Average e^(−rs), and then invert.": """
                new_r = np.log(2) / 5
                new_R0 = np.sum(np.array([0.3, 0.5, 0.2]) * np.exp(new_r * np.array([4, 8, 14])))
            """,
            "The three generation times are 4, 8 and 14 days, not 1, 2 and 3.": (
                "4, 8, 14",
                "1, 2, 3",
            ),
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="mean_generation",
        name="mean_generation",
        points=2,
        hints=(
            "Each infectious stage lasts `infectious / n` days, and holds 1/n of the infections.",
            """
            An infection in stage $k$ comes, on average, $k$ stages after the latent period ends.
            Average that over $k = 1, \\dots, n$.
            """,
        ),
        solution="""
            def mean_generation(latent, infectious, n):
                stage = infectious / n
                return latent + stage * (n + 1) / 2
        """,
        explanation="""
            With one stage, the whole infectious period is added. With very many, every illness is
            the same length, and half of it is added. The stages of E do not affect the mean.
        """,
        alternative=("stage * (n + 1) / 2", "np.mean([k * stage for k in range(1, n + 1)])"),
        wrong={
            "That adds the whole infectious period, which is right only for one stage.": (
                "stage * (n + 1) / 2",
                "infectious",
            ),
            "Your mean is half a stage too short, as if infections came halfway through. Long "
            "stages cause more infections, so the average one comes later.": (
                "(n + 1)",
                "n",
            ),
            "Your mean is one stage too short. An infection in stage k comes, on average, k "
            "whole stages after the latent period.": ("n + 1", "n - 1"),
            "The generation time starts at infection, so it includes the latent period.": (
                "latent + ",
                "",
            ),
            "That takes each stage to last 1 day. A stage lasts `infectious / n` days.": (
                "infectious / n",
                "1",
            ),
        },
        check=Cases((3, 7, 2), (0, 10, 1), (1.5, 4.5, 4), (8, 5, 30), (12, 0.5, 3)),
    ),
    Exercise(
        id="staged_peak",
        name="staged_peak",
        points=1,
        hints=(
            "Call `cl.with_stages` twice. Give the second call the model that the first returns.",
            'Solve the result with `cl.solve(model, range(201))`. Its `["I"]` is the total.',
        ),
        solution="""
            town = cl.catalogue.seir(N=10_000, I0=10, beta=0.45, sigma=1 / 3, gamma=1 / 6)
            staged_town = cl.with_stages(cl.with_stages(town, "E", 3), "I", 6)
            staged_peak = cl.solve(staged_town, range(201))["I"].max()
        """,
        explanation="""
            The peak is about 1.4 times as high, and comes sooner. $R_0$ and the final size are the
            same, but the same illnesses are packed into fewer weeks. Exponential waits would have
            left this hospital short of beds.
        """,
        alternative=(
            'cl.with_stages(town, "E", 3), "I", 6',
            'cl.with_stages(town, "I", 6), "E", 3',
        ),
        wrong={
            "That is the peak without stages. `with_stages` returns a new model: solve that.": (
                "solve(staged_town",
                "solve(town",
            ),
            "That is the peak with only I split. One model must hold both splits.": (
                'cl.with_stages(town, "E", 3)',
                "town",
            ),
            "That is the peak with only E split. One model must hold both splits.": (
                '"I", 6',
                '"I", 1',
            ),
            "E should have 3 stages and I should have 6, not the other way round.": (
                '3), "I", 6',
                '6), "I", 3',
            ),
            "That is the peak with 2 and 5 stages, as in `in_stages`. This town needs 3 and 6.": (
                '3), "I", 6',
                '2), "I", 5',
            ),
            'That is the peak of the first stage alone. `["I"]` adds up all six.': (
                '["I"]',
                '["I_1"]',
            ),
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="tomorrow",
        name="cases_tomorrow",
        points=2,
        hints=(
            "Write out `weights` and `recent` for the example. Which weight meets today's count?",
            "Today is 1 day before tomorrow, so it needs `w[1]`. `[::-1]` reverses an array.",
        ),
        solution="""
            def cases_tomorrow(y, w, R):
                weights = np.array(w[1:])
                recent = np.array(y[-len(weights) :])
                return R * np.sum(weights * recent[::-1])
        """,
        explanation="""
            Counts run forwards in time, and weights run backwards from tomorrow. The fault hides
            when the counts are steady or the weights symmetric, so test with neither.
        """,
        faulty=("recent[::-1]", "recent"),
        alternative=("weights * recent[::-1]", "weights[::-1] * recent"),
        wrong={
            "The oldest count still meets `w[1]`, which belongs to the newest.": (
                "recent[::-1]",
                "recent",
            ),
            "Today's count gets no weight. It is 1 day before tomorrow, so it takes `w[1]`.": (
                "w[1:]",
                "w",
            ),
            "You take the first days of the series. Tomorrow's cases come from the last.": (
                "y[-len(weights) :]",
                "y[: len(weights)]",
            ),
        },
        check=Cases(
            ([5, 1, 10], [0, 0.9, 0.1], 3),
            ([0, 10, 4, 11.6], TOY_W, 2),
            (COUNTS, LONG_W, 0.7),
            ([4, 9], [0, 1], 1.5),
            ([6, 6, 0, 2, 0], [0, 0.5, 0, 0.5, 0], 1.1),
            (MONTH, SLOW_W, 12),
        ),
    ),
    Exercise(
        id="every_lambda",
        name="every_Lambda",
        points=1,
        hints=(
            "Start from `np.zeros(len(y))`. Use one loop over the days, and one over the lags `s`.",
            "Skip any lag that reaches back before day 0: `y[-1]` is the *last* count.",
        ),
        solution="""
            def every_Lambda(y, w):
                Lambda = np.zeros(len(y))
                for t in range(len(y)):
                    for s in range(1, len(w)):
                        if s <= t:
                            Lambda[t] += w[s] * y[t - s]
                return Lambda
        """,
        explanation="This sliding sum is a convolution: `np.convolve(y, w)[: len(y)]` does it too.",
        alternative="""
            def every_Lambda(y, w):
                return np.convolve(y, w)[: len(y)]
        """,
        wrong={
            "A lag that reaches before day 0 wraps round to the end of the series. Skip it.": (
                "s <= t",
                "s <= t + len(y)",
            ),
            "The cases of day 0 are left out. They infect people too.": ("s <= t", "s < t"),
            "The weight for a lag of s days belongs to the count s days ago.": (
                "y[t - s]",
                "y[t - s + 1]",
            ),
            "Your array holds whole numbers, so each sum is cut short. Use `np.zeros`.": (
                "np.zeros(len(y))",
                "np.zeros_like(y)",
            ),
        },
        check=Cases(
            ([10, 4, 7], [0, 0.75, 0.25]),
            (COUNTS, TOY_W),
            (np.array([2.5, 0, 6.25, 1]), LONG_W),
            ([3], TOY_W),
            ([0, 1.5, 1.5, 0, 0], [0, 0, 1]),
            (MONTH, SLOW_W),
        ),
    ),
    Exercise(
        id="shares_in",
        name="shares_in",
        points=2,
        hints=(
            "Day `t` was `n - 1 - t` days ago. Its cases are in if their delay is that or less.",
            "`sum(delay[: d + 1])` adds the chances of 0 to `d` days, even if `d` is past the end.",
        ),
        solution="""
            def shares_in(n, delay):
                shares = np.zeros(n)
                for t in range(n):
                    days_ago = n - 1 - t
                    shares[t] = sum(delay[: days_ago + 1])
                return shares
        """,
        explanation="It is the delay's distribution function, read backwards from today.",
        alternative="""
            def shares_in(n, delay):
                return np.cumsum([*delay, *[0] * n])[:n][::-1]
        """,
        wrong={
            "The shares are in reverse. Today is last, and is the least complete.": (
                "n - 1 - t",
                "t",
            ),
            "Reports that arrive today are in too, so include the delay that ends today.": (
                "days_ago + 1",
                "days_ago",
            ),
            "That is the share reported today alone. Add those reported earlier.": (
                "delay[: days_ago",
                "delay[days_ago : days_ago",
            ),
            "The lesson's formula needs the same chance every day. Here, add up `delay`.": (
                "sum(delay[: days_ago + 1])",
                "1 - (1 - delay[0]) ** (days_ago + 1)",
            ),
            "That is the share still to come.": ("= sum(", "= 1 - sum("),
        },
        check=Cases(
            (3, [0.25, 0.75]),
            (7, np.array([0.05, 0.4, 0.3, 0.25])),
            (2, [0.1, 0.2, 0.3, 0.4]),
            (1, [0.6, 0.4]),
            (3, [1]),
            (5, [0, 0.5, 0, 0.5, 0]),
            (25, SLOW_W),
        ),
    ),
    Exercise(
        id="r_today",
        name="R_today",
        points=3,
        after=("every_lambda", "shares_in"),
        hints=(
            "The nowcast is `reported / shares`. Work out its Λ for all days, then cut the window.",
            r"""
            $q_t \Lambda_t$ stands where $\Lambda_t$ stood. So $a$ is 1 plus the reported cases in
            the window, and $b$ is 0.2 plus the sum of $q_t \Lambda_t$.
            """,
        ),
        given="from scipy import stats",
        solution="""
            def R_today(reported, w, delay, window):
                shares = shares_in(len(reported), delay)
                Lambda = every_Lambda(reported / shares, w)
                a = 1 + sum(reported[-window:])
                b = 0.2 + sum((shares * Lambda)[-window:])
                return a / b, 1 - stats.gamma(a, scale=1 / b).cdf(1)
        """,
        explanation="""
            We shrink what we expect to see, and leave what we saw alone. An incomplete day then
            counts for little, as it should. The doubt in Λ, in `w` and in the delays is still left
            out.
        """,
        alternative=("1 - stats.gamma(a, scale=1 / b).cdf(1)", "stats.gamma.sf(b, a)"),
        wrong={
            "Unreported cases infect people too. Work out Λ from the nowcast.": (
                "reported / shares",
                "reported",
            ),
            "Only a share of each day's cases is in, so multiply its Λ by that share.": (
                "(shares * Lambda)",
                "Lambda",
            ),
            "You count the nowcast's cases as evidence, and so are too sure. Count reports.": (
                "reported[-window:])\n    b = 0.2 + sum((shares * Lambda)",
                "(reported / shares)[-window:])\n    b = 0.2 + sum(Lambda",
            ),
            "The delays are allowed for twice, in a and in b. Count only real reports in a.": (
                "sum(reported[-window:])",
                "sum((reported / shares)[-window:])",
            ),
            "The window's Λ also needs the cases before it. Work out Λ first, and then cut.": (
                "every_Lambda(reported / shares, w)",
                "every_Lambda((reported / shares) * (np.arange(len(shares))[::-1] < window), w)",
            ),
            "The nowcast divides each count by its share.": (
                "reported / shares",
                "reported * shares",
            ),
            "SciPy's `scale` is 1 / b, not the rate b.": ("scale=1 / b", "scale=b"),
            "SciPy takes an unnamed number after a as a shift. Give it 1 / b, as `scale=`.": (
                "scale=1 / b",
                "b",
            ),
            "Without `scale=` before it, SciPy takes 1 / b as a shift. Name the argument.": (
                "scale=1 / b",
                "1 / b",
            ),
            "That is the chance that R is below 1.": ("1 - stats", "stats"),
            "The prior adds 1 to the cases.": ("1 + sum", "sum"),
            "The prior adds 0.2 to the infectiousness.": ("0.2 + sum", "sum"),
        },
        check=Cases(
            ([4, 3], [0, 1], [0.4, 0.6], 1),
            (COUNTS, LONG_W, np.array([0.3, 0.4, 0.2, 0.1]), 4),
            ([9, 6, 7, 3, 4, 1], TOY_W, [0.25, 0.45, 0.3], 3),
            ([5, 2, 1, 0, 0], TOY_W, [1], 2),
            ([0, 3, 0, 0, 4, 1], [0, 1], [0.3, 0.7], 5),
            ([8, 5, 2, 1], TOY_W, [0.004, 0.03, 0.2, 0.3, 0.266, 0.2], 3),
            (MONTH, SLOW_W, [0.5, 0, 0.5], 10),
        ),
    ),
    Exercise(
        id="chance_growing",
        name="chance_growing",
        points=1,
        after="r_today",
        hints=(
            "Copy the three lists into your cell, and pass them to `R_today` in its order.",
            "It returns two numbers. You want the second.",
        ),
        solution="""
            reports = [12, 15, 11, 16, 18, 15, 19, 22, 18, 23, 21, 17, 12, 5]
            generation_chances = [0, 0.2, 0.4, 0.3, 0.1]
            delay_chances = [0.2, 0.3, 0.25, 0.15, 0.1]
            chance_growing = R_today(reports, generation_chances, delay_chances, 7)[1]
        """,
        explanation="""
            The chance is 0.90. Taken at face value, the same counts give growth a chance of only
            0.08.
        """,
        alternative=("R_today(reports,", "R_today(np.array(reports),"),
        wrong={
            "That is the posterior mean of R. Give the chance that R is above 1.": ("[1]", "[0]"),
            "That takes the counts as complete. Allow for the delays.": (
                "delay_chances, 7",
                "[1], 7",
            ),
            "That is the chance that the outbreak is shrinking.": ("= R_today", "= 1 - R_today"),
        },
        check=Value(within=0.001),
    ),
    Question(
        id="brief_the_minister",
        points=2,
        hints=(
            "When were the people in this week's window infected? Was that before the reopening?",
            "Which of the window's days are complete? Which doubts does the interval cover?",
        ),
        solution="""
            The number says almost nothing about the reopening. The window holds the last week's
            onsets, and incubation takes about five days, so most of these people were infected
            before the schools opened.

            It does not even show that $R$ was below 1 then. The last days' reports are incomplete,
            which bends the estimate down: our city showed about 0.9 when the truth was above 1.2.
            The interval covers Poisson noise only, and not this bias, a change in testing, or a
            wrong generation time.

            I would make a nowcast from the known reporting delays, check that testing has not
            changed, and tell the minister that a fair answer needs about two more weeks.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="carla",
        name="ana_to_carla",
        points=0,
        hints=(
            "On which day does Carla fall ill? And Ana?",
            "Take the infector's onset from the infectee's, and keep the sign.",
        ),
        solution="ana_to_carla = (3 + 2) - 6",
        explanation="""
            Carla falls ill on day 5, a day before the person who infected her. A serial interval
            can be negative. A generation time cannot.
        """,
        alternative=-1,
        wrong={
            "Carla falls ill before Ana does, so this serial interval is negative.": "6 - (3 + 2)",
            "A serial interval runs from the day when Ana falls ill to the day when Carla does.": (
                "3 - 0"
            ),
            "That is the day of Carla's onset. Count from Ana's onset.": "3 + 2",
            "That is Carla's incubation period. Count from Ana's onset.": 2,
            "That is from Ana's onset to Carla's infection. Go on to Carla's onset.": "3 - 6",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="day_three",
        name="cases_on_day_3",
        points=0,
        hints=(
            "Three days contribute. Their cases are 1, 2 and 3 days old.",
            "Yesterday's 11.6 cases get the weight 0.2, and the first ten get 0.3.",
        ),
        solution="cases_on_day_3 = 2 * (0.2 * 11.6 + 0.5 * 4 + 0.3 * 10)",
        explanation="The weighted sum is 7.32, and twice that is 14.64.",
        alternative=14.64,
        wrong={
            "That is the weighted sum. Multiply it by R.": "0.2 * 11.6 + 0.5 * 4 + 0.3 * 10",
            "The weights are backwards. Yesterday's cases get w₁ = 0.2.": (
                "2 * (0.3 * 11.6 + 0.5 * 4 + 0.2 * 10)"
            ),
            "That is R times yesterday's cases. They spread their infecting over three days.": (
                "2 * 11.6"
            ),
            "That is what the first ten cause. Add the cases of days 1 and 2.": "2 * 0.3 * 10",
            "The first ten are still infecting, with the weight 0.3.": "2 * (0.2 * 11.6 + 0.5 * 4)",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="window",
        name="posterior_mean",
        points=0,
        hints=("Work out $a$ and $b$, with the prior's 1 and 0.2.", "The mean is $a/b$."),
        solution="posterior_mean = (1 + 6) / (0.2 + 23.3)",
        explanation="It is 7 / 23.5 = 0.298. With so few cases, the prior lifts it from 0.258.",
        alternative=0.298,
        wrong={
            "That is the plain ratio. Add the prior's 1 and 0.2.": "6 / 23.3",
            "The prior also adds 1 to the cases.": "6 / (0.2 + 23.3)",
            "The prior also adds 0.2 to the infectiousness.": "(1 + 6) / 23.3",
            "That is b / a. The cases go on top.": "(0.2 + 23.3) / (1 + 6)",
        },
        check=Value(within=0.001),
    ),
]
