"""The exercises of lesson 9."""

from typing import Any

from course_lib.notebook import Cases, Exercise, Mistake, Question, SameModel, Value


def no_division_by_zero(screening_needed: Any) -> None:
    """Name the missing case in which the ill alone keep the infection going."""
    try:
        screening_needed(0.2, 0.05, 0.2, 0.4, 0.03)
    except ZeroDivisionError:
        raise Mistake(
            "You divide by zero when the ill cause exactly one case each. From there upwards no "
            "screening is enough, so return `np.inf` before you divide.",
            "It happens with beta_I = 0.2 and gamma = 0.2.",
        ) from None


EXERCISES = [
    Exercise(
        id="influenza_coverage",
        name="coverage_needed",
        points=1,
        hints=(
            "First find the share of people who must be immune.",
            "Only 6 doses in 10 work, so you need more doses than immune people.",
        ),
        solution="coverage_needed = (1 - 1 / 1.3) / 0.6",
        explanation="23.1% must be immune, and that takes doses for 38.5%.",
        alternative=0.385,
        wrong={
            "That is the share who must be immune. Not every dose works.": "1 - 1 / 1.3",
            "A weaker vaccine needs more doses. Divide by the efficacy.": "(1 - 1 / 1.3) * 0.6",
            "1/R₀ is the share who may stay susceptible.": "1 / 1.3",
            "1/R₀ may stay susceptible, so the share to protect is 1 − 1/R₀.": "1 / 1.3 / 0.6",
            "Give a share between 0 and 1, not a percentage.": "100 * (1 - 1 / 1.3) / 0.6",
            "That applies the efficacy to 1/R₀ alone. Divide all of 1 − 1/R₀ by it.": (
                "1 - 1 / (1.3 * 0.6)"
            ),
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="endemic_level",
        name="endemic_level",
        points=2,
        hints=(
            "Take away the susceptible and the vaccinated. I and R share the rest.",
            "Past the herd immunity threshold the formula goes negative. What really happens?",
        ),
        solution="""
            def endemic_level(N, R0, gamma, omega, V):
                rest = N - N / R0 - V
                return omega / (gamma + omega) * max(rest, 0)
        """,
        explanation="""
            When nobody is left over for I and R, the only steady state is the one with no
            infection. That covers $R_0 \\le 1$ too.
        """,
        alternative="""
            def endemic_level(N, R0, gamma, omega, V):
                if R0 * (1 - V / N) <= 1:
                    return 0
                return (N * (1 - 1 / R0) - V) / (1 + gamma / omega)
        """,
        wrong={
            "Past the threshold your answer is negative. The infection dies out there.": (
                "max(rest, 0)",
                "rest",
            ),
            "Even with R₀ above 1, the infection dies out once V passes the threshold.": (
                "max(rest, 0)",
                "(rest if R0 > 1 else 0)",
            ),
            "That is the number in R. The share in I has ω on top.": ("omega / (", "gamma / ("),
            "The vaccinated come out of the share left for I and R.": (" - V", ""),
            "The vaccinated still make contacts, so S settles at N/R₀, not (N − V)/R₀.": (
                "N / R0",
                "(N - V) / R0",
            ),
            "That is I and R together. Only a share of them are infectious.": (
                "omega / (gamma + omega) * ",
                "",
            ),
        },
        check=Cases(
            (1000, 2, 0.125, 0.02, 0),
            (1000, 2, 0.125, 0.02, 380),
            (5000, 4, 0.2, 0.01, 1000),
            (1000, 2, 0.125, 0.02, 570),
            (1000, 0.8, 0.125, 0.02, 0),
            (100, 2.5, 0.3, 0.1, 20),
            (75, 3.5, 0.4, 0.07, 75),
            (75, 3.5, 0.4, 0.07, 9),
            (1000, 2, 0.125, 0.02, 499),  # just short of the threshold
            (1000, 2, 0.125, 0.02, 500),
            (1000, 2, 0.125, 0.02, 501),
            (1000, 1, 0.125, 0.02, 0),
            (900, 1.0005, 0.2, 0.0004, 0),
            (900, 0.4, 0.2, 0.01, 700),
            (3_000_000, 18, 0.1, 1.5, 2_500_000),
        ),
    ),
    Exercise(
        id="negative_people",
        name="protected_in_step",
        points=2,
        hints=(
            "Which of its arguments does the function never use?",
            "It cannot protect more people than there are in S. `min` picks the smaller of two.",
        ),
        solution="""
            def protected_in_step(t, dt, S, doses, efficacy, start, end):
                if not start <= t < end:
                    return 0
                planned = efficacy * doses / (end - start) * dt
                return min(planned, S)
        """,
        explanation="""
            By day 30 the epidemic has moved many people into I and R, so the plan asks for more
            than S holds. Every outflow needs a balancing link from its own stock. Clipping S at 0
            afterwards would not do: V would still gain people who never existed.
        """,
        faulty=("min(planned, S)", "planned"),
        alternative=("min(planned, S)", "planned if S > planned else S"),
        wrong={
            "The flow still ignores how many people are in S.": ("min(planned, S)", "planned"),
            "With a few people left, S is above 0 and your step still takes too many.": (
                "min(planned, S)",
                "planned if S > 0 else 0",
            ),
            "When the plan is too large, those who are left should still be protected.": (
                "min(planned, S)",
                "planned if S >= planned else 0",
            ),
            "That protects at most efficacy × S people. Spare doses can reach all of S.": (
                "planned, S)",
                "planned, efficacy * S)",
            ),
            "That is the larger of the plan and S. You want the smaller.": ("min(", "max("),
            "That is the number left in S. Return the number protected.": (
                "min(planned, S)",
                "0 if S - planned < 0 else S - planned",
            ),
            "That protects at most S × dt people. A step of any length can reach all of S.": (
                "planned, S)",
                "planned, S * dt)",
            ),
        },
        check=Cases(
            *[
                (t, 0.5, S, 1000, 0.9, 30, 60)
                for t, S in [(40, 500), (55, 4), (58, 0), (50, 20), (10, 900), (60, 100)]
            ],
            (2, 2, 50, 30, 0.8, 2, 9),
            (7, 0.25, 0.3, 45, 0.6, 5, 12),
            (70, 3, 80, 130, 0.7, 65, 95),
            *[(40, 0.5, S, 1000, 0.9, 30, 60) for S in (14.9, 15, 15.1)],  # the plan is 15
            *[(t, 0.25, 6, 1000, 0.9, 30, 60) for t in (29.75, 30, 59.75, 75)],
            (0, 0.1, 5000, 40, 1, 0, 30),
        ),
    ),
    Exercise(
        id="isolate",
        name="delta_needed",
        points=1,
        hints=(
            "I now has two exits. How long does a case stay there, on average?",
            "$R_0$ is $\\beta$ times that stay. Set it equal to 1.",
        ),
        solution="delta_needed = 0.3 - 0.125",
        explanation="""
            $R_0 = \\beta/(\\gamma + \\delta)$, so $\\delta = 0.175$ a day. That isolates
            $0.175/0.3 = 58\\%$ of cases before they recover, which is $1 - 1/2.4$: the herd
            immunity threshold again.
        """,
        alternative="0.125 * (0.3 / 0.125 - 1)",
        wrong={
            "Cases still recover too, so the total rate of leaving I is γ + δ.": 0.3,
            "That is the share of cases to isolate. The question asks for the rate.": (
                "1 - 1 / (0.3 / 0.125)"
            ),
            "That is the mean wait for isolation, in days. The rate is 1 over it.": (
                "1 / (0.3 - 0.125)"
            ),
            "Recovery and isolation add up to β, so subtract γ.": "0.3 + 0.125",
            "That is R₀ with no isolation.": "0.3 / 0.125",
        },
        check=Value(within=0.0005),
    ),
    Exercise(
        id="silent_spread",
        name="silent_R0",
        points=3,
        hints=(
            "All new cases start in A, so the first row of $F$ holds both contact rates.",
            "A has two exits, and the diagonal of $W$ holds their total. Only one leads to I.",
        ),
        solution="""
            def silent_R0(beta_A, beta_I, sigma, gamma):
                F = np.array([[beta_A, beta_I], [0, 0]])
                W = np.array([[sigma + gamma, 0], [-sigma, gamma]])
                return np.abs(np.linalg.eigvals(F @ np.linalg.inv(W))).max()
        """,
        explanation="""
            The result is $\\beta_A/(\\sigma + \\gamma)$ from the silent stage, plus
            $\\beta_I/\\gamma$ for the share $\\sigma/(\\sigma + \\gamma)$ who get symptoms. If the
            first term alone is above 1, isolating everyone with symptoms cannot stop the spread.
        """,
        alternative="""
            def silent_R0(beta_A, beta_I, sigma, gamma):
                return (beta_A + sigma * beta_I / gamma) / (sigma + gamma)
        """,
        wrong={
            "People also leave A by recovering.": ("sigma + gamma", "sigma"),
            "Cases in A infect people too.": ("[beta_A, beta_I]", "[0, beta_I]"),
            "A move from A into I enters W with a minus sign.": ("-sigma", "sigma"),
            "The columns of F are A and then I.": ("[beta_A, beta_I]", "[beta_I, beta_A]"),
            "That counts only the cases caused in A. Those caused in I count through `beta_I` "
            "in F, and the move from A to I at the bottom left of W.": (
                "0], [-sigma, gamma]",
                "-sigma], [0, gamma]",
            ),
            "Only those who leave A at the rate σ reach I.": ("-sigma", "-sigma - gamma"),
        },
        check=Cases(
            (0.15, 0.35, 0.2, 0.125),
            (0.5, 0.1, 0.05, 0.25),
            (0.0, 1.0, 1.0, 0.5),
            (0.1, 0.0, 0.3, 0.4),
            (0.02, 0.7, 2.5, 1.2),
        ),
    ),
    Exercise(
        id="camp_model",
        name="camp",
        points=3,
        hints=(
            "There is one way into I, and two ways out. C has two ways out too, both to S.",
            """
            Illness ends at the total rate `gamma * I`, and `share` splits that flow in two. The
            force of infection has one term for the ill and one for carriers.
            """,
        ),
        solution="""
            camp = cl.Model(
                initial={"S": 1990, "I": 10, "C": 0},
                parameters={
                    "N": 2000,
                    "beta_I": 0.15,
                    "beta_C": 0.08,
                    "gamma": 1 / 4,
                    "share": 0.3,
                    "clearance": 1 / 50,
                    "screening": 0.01,
                },
                flows={
                    "infection": ("S -> I", "(beta_I * I + beta_C * C) * S / N"),
                    "recovery": ("I -> S", "(1 - share) * gamma * I"),
                    "carriage": ("I -> C", "share * gamma * I"),
                    "clearing": ("C -> S", "clearance * C"),
                    "treatment": ("C -> S", "screening * C"),
                },
            )
        """,
        explanation="The control measure is one more exit from C, with a parameter of its own.",
        alternative=("C) * S / N", "C) / (S + I + C) * S"),
        wrong={
            "Carriers infect people too.": ("(beta_I * I + beta_C * C)", "beta_I * I"),
            "N divides only the carriers' term. It must divide both terms of the force.": (
                "C) * S / N",
                "C / N) * S",
            ),
            "Only those who do not become carriers go straight back to S.": (
                "(1 - share) * gamma",
                "gamma",
            ),
            "The flow into C lacks `gamma`: it is a share of the flow `gamma * I`.": (
                '"share * gamma * I"',
                '"share * I"',
            ),
            "Screening is missing: it is a second way from C to S.": ('"screening * C"', '"0 * C"'),
            "The 10 who are ill are among the 2,000.": ("1990", "2000"),
        },
        check=SameModel(),
    ),
    Exercise(
        id="camp_numbers",
        name="R_screened, R_unscreened",
        points=1,
        after="camp_model",
        hints=(
            "`cl.reproduction_number` needs a list of all the infected stocks.",
            "`camp.replace(screening=0)` is the camp with no screening.",
        ),
        solution="""
            R_screened = cl.reproduction_number(camp, ["I", "C"])
            R_unscreened = cl.reproduction_number(camp.replace(screening=0), ["I", "C"])
        """,
        explanation="""
            They are 1.4 and 1.8. Only 0.6 of either comes from the ill, so it is the carriers who
            keep the infection in the camp.
        """,
        alternative="R_screened, R_unscreened = 0.6 + 0.024 / 0.03, 0.6 + 0.024 / 0.02",
        wrong={
            "That is what the ill alone cause. The carriers that they become add nothing to it.": (
                "0.15 / (1 / 4), 0.15 / (1 / 4)"
            ),
            "That counts only the cases caused by carriers. Add those caused while ill.": (
                "0.3 * 0.08 / (1 / 50 + 0.01), 0.3 * 0.08 / (1 / 50)"
            ),
            "Both numbers have screening. The second needs a copy of the camp with none.": (
                "camp.replace(screening=0)",
                "camp",
            ),
            "That makes every case a carrier. Only three in ten become one.": (
                "0.15 / (1 / 4) + 0.08 / (1 / 50 + 0.01), 0.15 / (1 / 4) + 0.08 / (1 / 50)"
            ),
            "Future carriers are ill first, so every case gets the days in I.": (
                "(1 - 0.3) * 0.15 / (1 / 4) + 0.3 * 0.08 / np.array([1 / 50 + 0.01, 1 / 50])"
            ),
        },
        check=Value(within=0.005),
    ),
    Exercise(
        id="camp_search",
        name="screening_found",
        points=1,
        after="camp_model",
        hints=(
            "Start at 0, and use a `while` loop that adds 0.0005 each time round.",
            "Go on while the reproduction number of `camp.replace(screening=...)` is above 1.",
        ),
        solution="""
            def number_with(screening):
                return cl.reproduction_number(camp.replace(screening=screening), ["I", "C"])


            screening_found = 0
            while round(number_with(screening_found), 6) > 1:  # 1.0000000001 counts as 1
                screening_found += 0.0005
        """,
        explanation="""
            It takes 0.04 a day: a swab for everyone every 25 days on average, and four times the
            present effort. The first 0.01 took 0.4 off the reproduction number, and it takes 0.03
            more to do so again.
        """,
        alternative="0.3 * 0.08 / (1 - 0.15 * 4) - 1 / 50",
        wrong={
            "That is the rise from the present rate. Give the whole rate.": (
                "0.3 * 0.08 / (1 - 0.15 / (1 / 4)) - 1 / 50 - 0.01"
            ),
            "That is where a straight line through step 2's numbers reaches 1. They curve.": (
                "0.01 * (1.8 - 1) / (1.8 - 1.4)"
            ),
            "That is the mean wait for a swab, in days. The rate is 1 over it.": "1 / 0.04",
            "That is the herd immunity threshold, a share. The question asks for a rate.": (
                "1 - 1 / 1.8"
            ),
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="camp_formula",
        name="screening_needed",
        points=2,
        hints=(
            """
            A case causes `beta_I / gamma` others while ill. With the chance `share`, they go on to
            cause `beta_C` a day for `1 / (clearance + screening)` days.
            """,
            """
            The carriers' part may be at most `1 - beta_I / gamma`. What if that is not above 0? And
            what if your formula gives a negative rate?
            """,
        ),
        solution="""
            def screening_needed(beta_I, beta_C, gamma, share, clearance):
                room = 1 - beta_I / gamma
                if room <= 0:
                    return np.inf
                return max(share * beta_C / room - clearance, 0)
        """,
        explanation="""
            For the camp it is $0.3 \\times 0.08/0.4 - 0.02 = 0.04$, as the search found. The
            formula also shows what one search cannot: if the ill alone cause one case each, no
            screening of carriers will ever be enough.
        """,
        alternative="""
            def screening_needed(beta_I, beta_C, gamma, share, clearance):
                if beta_I / gamma + share * beta_C / clearance <= 1:
                    return 0
                if beta_I >= gamma:
                    return float("inf")
                return share * beta_C * gamma / (gamma - beta_I) - clearance
        """,
        wrong={
            "That is the total rate of leaving C. Natural clearance supplies part of it.": (
                " - clearance",
                "",
            ),
            "A negative rate means that no screening is needed. Return 0 then.": (
                "max(share * beta_C / room - clearance, 0)",
                "share * beta_C / room - clearance",
            ),
            "If the ill alone cause one case each or more, no screening is enough.": (
                "np.inf",
                "0",
            ),
            "From there upwards no screening is enough, so return `np.inf` before you divide.": (
                "room <= 0",
                "False",
            ),
            "Only a share of cases become carriers.": ("share * beta_C", "beta_C"),
            "The ill use up part of the one case allowed, so carriers must cause less than 1.": (
                " / room",
                "",
            ),
            "Future carriers are ill first, so every case gets the days in I.": (
                "1 - beta_I",
                "1 - (1 - share) * beta_I",
            ),
        },
        check=[
            no_division_by_zero,
            Cases(
                (0.1, 0.3, 0.4, 0.5, 0.05),
                (0.15, 0.08, 0.25, 0.3, 0.02),
                (0.45, 0.11, 0.5, 0.15, 0.007),
                (0.06, 0.02, 0.2, 0.1, 0.04),
                (0.35, 0.05, 0.3, 0.4, 0.03),
                (0.2, 0.05, 0.2, 0.4, 0.03),
                (0.19, 0.3, 0.2, 0.6, 0.12),
                (0.15, 0.08, 0.25, 0.3, 0.0599),  # only the two parts together are above 1
                (0.15, 0.08, 0.25, 0.3, 0.0601),
                (0.1999, 0.3, 0.2, 0.9, 0.12),  # the ill alone cause almost one case
                (0.2001, 0.001, 0.2, 0.1, 2.0),
            ),
        ],
    ),
    Question(
        id="advise_the_council",
        points=3,
        hints=(
            "What fixes the endemic level of S? Does V appear in it?",
            "Compare I in the two towns, and compare V with the herd immunity threshold.",
        ),
        solution="""
            While the infection is endemic it holds S at $N/R_0 = 500$ with or without a vaccine, so
            the survey could not have shown an effect. What differs is how the other half became
            immune: here mostly by a needle, and next door by falling ill again and again. Count
            cases instead. We have about 17 people ill at a time, and 2 new cases a day; they have
            69, and 8.6 a day.

            Elimination needs more than 500 people protected, and we have 380. The other 120 take
            at least 127 doses at 95% efficacy. I would buy about 200, since near the threshold the
            decline is very slow and $R_0$ is only an estimate.

            The assumption that worries me most is that the vaccine protects for life, when
            infection itself protects for 50 days. If it wanes, or if newcomers arrive, V drains
            away and the campaign must be repeated. Even mixing, and every dose finding a
            susceptible person, are good answers too.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="ill_in_the_city",
        name="my_ill",
        points=0,
        hints=(
            "First find S. One case causes one more when a third of the city is susceptible.",
            "The other 4,000 spend 5 days in I for every 95 in R.",
        ),
        solution="my_ill = (6000 - 6000 / 3) * 5 / (5 + 95)",
        explanation="2,000 are susceptible. The other 4,000 are ill for 5 days in 100: 200 people.",
        alternative=200,
        wrong={
            "That is the number susceptible. Now share out the rest.": "6000 / 3",
            "That is I and R together. Only some of them are ill.": "6000 - 6000 / 3",
            "That is the number in R. The ill have the shorter stay.": ("* 5", "* 95"),
            "That shares out the whole city. Take away the susceptible first.": (
                "6000 * 5 / (5 + 95)"
            ),
            "That shares out the 2,000 susceptible. It is the others who are in I or R.": (
                "6000 / 3 * 5 / (5 + 95)"
            ),
            "The whole journey takes 5 + 95 days, so the share ill is 5 in 100.": (
                "(5 + 95)",
                "95",
            ),
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="two_measures",
        name="my_number",
        points=0,
        hints=(
            "The number is contacts a day, times the chance for each, times the days.",
            "There are now 3 contacts a day, each with the chance 0.04, for 8 days.",
        ),
        solution="my_number = 2 * (1 - 0.2) * (1 - 0.4)",
        explanation="It is 0.96, just below 1. The shares that are left multiply: 0.8 × 0.6.",
        alternative="my_number = 3 * 0.04 * 8",
        wrong={
            "That adds the two cuts. Masks act only on the meetings that are left.": (
                "2 * (1 - (0.2 + 0.4))"
            ),
            "That is distancing alone. Masks cut it further.": "2 * (1 - 0.4)",
            "That multiplies the shares removed. Multiply the shares that are left.": (
                "2 * 0.2 * 0.4"
            ),
            "Contacts fall by two fifths, so three fifths are left.": "2 * (1 - 0.2) * 0.4",
            "That is the share of transmission left. Multiply R₀ by it.": "(1 - 0.2) * (1 - 0.4)",
        },
        check=Value(within=0.005),
    ),
    Exercise(
        id="coverage",
        name="my_coverage",
        points=0,
        hints=(
            "At most a quarter of people may stay susceptible.",
            "Three quarters must be protected, and only 9 doses in 10 work.",
        ),
        solution="my_coverage = (1 - 1 / 4) / 0.9",
        explanation="75% must be protected, which takes doses for 83.3%.",
        alternative=0.833,
        wrong={
            "That is the share who must be protected. Not every dose works.": "1 - 1 / 4",
            "A weaker vaccine needs more doses. Divide by the efficacy.": "(1 - 1 / 4) * 0.9",
            "1/R₀ may stay susceptible, so the share to protect is 1 − 1/R₀.": "1 / 4 / 0.9",
        },
        check=Value(within=0.0005),
    ),
    Exercise(
        id="next_generation",
        name="my_children",
        points=0,
        hints=(
            "Children are infected both by children and by adults.",
            "Use the table's first row: 1.8 for each child, and 0.4 for each adult.",
        ),
        solution="my_children = 1.8 * 5 + 0.4 * 20",
        explanation="The children infect 9 children, and the adults infect 8 more: 17.",
        alternative="(np.array([[1.8, 0.4], [0.6, 0.8]]) @ np.array([5, 20]))[0]",
        wrong={
            "Those are the children infected by children. Adults infect some too.": "1.8 * 5",
            "That goes down the first column. New cases in children are along the first row.": (
                "1.8 * 5 + 0.6 * 20"
            ),
            "That is the number of adults in the next generation.": "0.6 * 5 + 0.8 * 20",
            "That is the whole next generation. Count only its children.": (
                "(1.8 + 0.6) * 5 + (0.4 + 0.8) * 20"
            ),
            "That counts the 5 children again. A generation holds only the new cases.": (
                "5 + 1.8 * 5 + 0.4 * 20"
            ),
        },
        check=Value(within=0.05),
    ),
    Exercise(
        id="days_infectious",
        name="my_days",
        points=0,
        hints=(
            "Two clocks compete in E, with the rates 0.2 and 0.05. How often does the first win?",
            "Those who reach I still stay for 8 days. The rest stay for none.",
        ),
        solution="my_days = 0.2 / (0.2 + 0.05) * 8",
        explanation="""
            Four in five reach I, so the mean is 6.4 days. The reproduction number falls to
            $0.25 \\times 6.4 = 1.6$.
        """,
        alternative=6.4,
        wrong={
            "That is the stay of those who reach I. Some never do.": 8,
            "That is the stay in E. The question asks about I.": "1 / (0.2 + 0.05)",
            "That is the chance of reaching I. Multiply it by the days spent there.": (
                "0.2 / (0.2 + 0.05)"
            ),
            "That makes tracing an exit from I. It is an exit from E.": "1 / (1 / 8 + 0.05)",
            "The share who are traced is 0.05 out of the total rate, 0.25.": "(1 - 0.05 / 0.2) * 8",
            "0.05 is a rate, not the share who are traced. It competes with 0.2.": "(1 - 0.05) * 8",
        },
        check=Value(within=0.02),
    ),
]
