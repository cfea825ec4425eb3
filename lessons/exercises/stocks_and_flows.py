"""The exercises of lesson 8."""

from typing import Any

import numpy as np

import course_lib as cl
from course_lib.notebook import Cases, Exercise, Mistake, Question, Value
from course_lib.notebook.exercise.same_model import SameModel


def check_screening(answer: Any) -> None:
    """Put the student's flow in a model, and look at what it moves, and when."""
    stocks = {"S": 700, "L": 200, "I": 50, "R": 30, "C": 15, "M": 5}
    try:
        model = cl.Model(stocks, {}, {"screening": answer})
    except ValueError as error:
        raise Mistake("The model cannot read that flow.", str(error)) from None
    arrow = model.flows["screening"].arrow
    if arrow == "L -> I":
        raise Mistake("That is the screening that only diagnoses. This kind cures, and skips I.")
    if arrow != "L -> R":
        raise Mistake("Screened people leave L and go straight to R. Look at your arrow.")
    before = [model.rates(t)["screening"] for t in (0, 30, 59.99)]
    after = [model.rates(t)["screening"] for t in (60.01, 70, 500, 100_000)]
    if any(before):
        raise Mistake("Your screening runs before month 60. Switch it on with `step`.")
    if not all(after):
        raise Mistake("Screening should run from month 60 onwards, and yours does not.")
    if np.allclose(after, 0.03):
        raise Mistake(
            "0.03 is the rate for one person. The flow is the total, for all who can move."
        )
    if np.isclose(after[1], model.rates(70, L=100)["screening"]):
        raise Mistake("A flow is proportional to the stock that it leaves.")
    for t, L in [(60.01, 200), (70, 200), (100_000, 200), (70, 0.5), (500, 90_000)]:
        if not np.isclose(moved := model.rates(t, L=L)["screening"], 0.03 * L):
            message = f"With {L:g} people in L, screening should move {0.03 * L:g} a month."
            each = f"That is a rate of {moved / L:g} for each person, where 0.03 is wanted."
            raise Mistake(message, f"In month {t:g} it moves {moved:g}. {each}")
    if not np.isclose(model.rates(70, S=9, I=8, R=7, C=6, M=4)["screening"], 6):
        raise Mistake("Your flow depends on another stock. It should depend on L alone.")


def not_the_empty_stock(answer: Any) -> None:
    """Name a lifetime count of 0, whatever rounding the solver has left in it."""
    if isinstance(answer[1], int | float) and abs(answer[1]) < 0.01:
        raise Mistake(
            "Your second number is 0, as D is once all have died. Add up the flow into D."
        )


EXERCISES = [
    Exercise(
        id="unseen_case",
        name="chance_unseen",
        points=1,
        hints=(
            "At each state, the chance of an exit is its rate over the total of the exits.",
            "Find the chance of L → A and the chance of A → R, and multiply them.",
        ),
        solution="""
            to_A = 0.1 / (0.1 + 0.15 + 0.01)
            then_to_R = 0.15 / (0.05 + 0.15 + 0.0005)
            chance_unseen = to_A * then_to_R
        """,
        explanation="""
            The shares are 0.385 and 0.748. So 29% of infections pass through an infectious stage
            and recover without a clinic ever seeing them.
        """,
        alternative=0.288,
        wrong={
            "You multiplied the rates. Turn each into a share of its state's total first.": (
                "0.1 * 0.15"
            ),
            "That is only the step from L to A. Some of those go on to symptoms.": "0.1 / 0.26",
            "That is only the step from A to R. Not everyone reaches A.": "0.15 / 0.2005",
            "Both steps must happen, so multiply their chances.": "0.1 / 0.26 + 0.15 / 0.2005",
            "L has three exits. You left out the one to R.": "0.1 / 0.25 * 0.15 / 0.2005",
            "Give a probability between 0 and 1, not a percentage.": "10 / 0.26 * 0.15 / 0.2005",
            "That counts the route L → R too. We want only L → A → R.": (
                "0.1 / 0.26 * 0.15 / 0.2005 + 0.01 / 0.26"
            ),
            "That divides each rate by the other exits. Its own rate is part of the total.": (
                "0.1 / 0.16 * 0.15 / 0.0505"
            ),
            "That is the chance of L → A → I. The story ends in R.": "0.1 / 0.26 * 0.05 / 0.2005",
        },
        check=Value(within=0.002),
    ),
    Exercise(
        id="fuller_clinic",
        name="steady_patients",
        points=1,
        hints=(
            "Once I is steady, its outflow equals its inflow of ten a month.",
            "The only exit is now the cure. How long is the mean stay?",
        ),
        solution="steady_patients = 10 / 0.05",
        explanation="""
            The mean stay grows from 11 months to 20, so the clinic holds 200. Prevalence has nearly
            doubled because the drug works. To confirm it, call the question's model `drug`, and
            look at `cl.solve(drug, [2000])["I"]`.
        """,
        alternative="""
            cured = cl.catalogue.elementary(growth=0.01, chronicity=0, mortality=0)
            steady_patients = cl.solve(cured, np.arange(1201))["I"][-1]
        """,
        wrong={
            "That is the old level. The inflow is the same, but the stay is not.": "10 / 0.09",
            "Multiply the inflow by the mean stay, 1 / rate, and not by the rate.": "10 * 0.05",
            "That is the mean stay in months. Multiply it by the inflow.": "1 / 0.05",
            "The rate of turning chronic has fallen to 0 as well.": "10 / 0.08",
            "Mortality has fallen to 0 as well.": "10 / 0.06",
            "That is the level of L. The patients are in I, whose exit has the rate 0.05.": (
                "10 / 0.02"
            ),
            "That is the outflow of today's 111 patients. Find where it equals 10.": "111 * 0.05",
        },
        check=Value(within=0.6),
    ),
    Exercise(
        id="loop_kind",
        name="loop_kind",
        points=1,
        hints=(
            "Each − link turns a rise into a fall. What do two of them do?",
            "`np.prod(signs)` multiplies the signs together.",
        ),
        solution="""
            def loop_kind(signs):
                return "reinforcing" if np.prod(signs) > 0 else "balancing"
        """,
        explanation="Two reversals cancel, so only an odd number of − links balances.",
        alternative="""
            def loop_kind(signs):
                return ["reinforcing", "balancing"][signs.count(-1) % 2]
        """,
        wrong={
            "One − link does not settle it: two cancel.": ("np.prod(signs)", "min(signs)"),
            "Signs multiply round a loop. They do not vote.": ("np.prod", "np.sum"),
            "Every link counts, not only the last.": ("np.prod(signs)", "signs[-1]"),
            "That counts the + links, which change nothing. It is the − links that reverse.": (
                "np.prod(signs) > 0",
                "signs.count(1) % 2 == 0",
            ),
            "You have the names the wrong way round.": ("> 0", "< 0"),
            "That is the loop's sign. Return the word for it.": (
                '"reinforcing" if np.prod(signs) > 0 else "balancing"',
                "np.prod(signs)",
            ),
        },
        check=Cases(
            ([1, 1],),
            ([1, -1],),
            ([-1],),
            ([-1, -1],),
            ([-1, 1, -1],),
            ([1, 1, -1, 1],),
            ([-1, -1, -1],),
            ([-1, -1, 1, -1, -1],),
            ([1, 1, 1, 1, 1, -1],),
            ([1, 1, 1],),
            ([1],),
            ([-1, 1] * 6,),
            ([1, -1] * 7,),
            ([1] * 10 + [-1],),
        ),
    ),
    Exercise(
        id="heavy_drinkers",
        name="heavy_change",
        points=2,
        hints=(
            "Try `heavy_change(0, 0, 100)`. Can a stock with nobody in it fall?",
            "Every flow is a rate times the stock that it leaves. Look at the last two.",
        ),
        solution="""
            def heavy_change(moderate, heavy, heavy_binge):
                from_moderate = 0.0112 * moderate
                from_binge = 0.0691 * heavy_binge
                to_moderate = 0.1905 * heavy
                to_binge = 0.0244 * heavy
                return from_moderate + from_binge - to_moderate - to_binge
        """,
        explanation="""
            Both outflows leave `heavy`, so both are proportional to it. That closes the balancing
            loop which keeps a stock from going below zero.
        """,
        faulty=(
            "heavy\n    to_binge = 0.0244 * heavy",
            "heavy_binge\n    to_binge = 0.0244 * heavy_binge",
        ),
        alternative="""
            def heavy_change(moderate, heavy, heavy_binge):
                return 0.0112 * moderate + 0.0691 * heavy_binge - (0.1905 + 0.0244) * heavy
        """,
        wrong={
            "The outflows still depend on the neighbouring stock.": (
                "heavy\n    to_binge = 0.0244 * heavy",
                "heavy_binge\n    to_binge = 0.0244 * heavy_binge",
            ),
            "One is mended. The flow to `heavy_binge` also leaves `heavy`.": (
                "0.0244 * heavy",
                "0.0244 * heavy_binge",
            ),
            "One is mended. The flow to `moderate` also leaves `heavy`.": (
                "0.1905 * heavy",
                "0.1905 * heavy_binge",
            ),
            "A rate of change may be negative. Clipping it only hides the wrong flows.": """
                def heavy_change(moderate, heavy, heavy_binge):
                    return max(0, 0.0112 * moderate + (0.0691 - 0.1905 - 0.0244) * heavy_binge)
            """,
            "The inflow from `heavy_binge` was right: it leaves that stock.": (
                "0.0691 * heavy_binge",
                "0.0691 * heavy",
            ),
            "A flow is proportional to the stock that it leaves, not the one that it enters.": (
                "0.1905 * heavy",
                "0.1905 * moderate",
            ),
            "Both outflows use the stock that they enter. Use the one that they leave.": (
                "heavy\n    to_binge = 0.0244 * heavy",
                "moderate\n    to_binge = 0.0244 * heavy_binge",
            ),
            "Stopping the outflows at an empty stock hides the fault. They are wrong elsewhere.": (
                "heavy\n    to_binge = 0.0244 * heavy",
                "heavy_binge * (heavy > 0)\n    to_binge = 0.0244 * heavy_binge * (heavy > 0)",
            ),
            "The outflows are mended. But a stock may fall, so do not clip its change at 0.": (
                "from_moderate + from_binge - to_moderate - to_binge",
                "max(0, from_moderate + from_binge - to_moderate - to_binge)",
            ),
        },
        check=Cases((652, 273, 82), (0, 0, 100), (10, 50, 0), (0, 0.5, 0), (9000, 2.5, 4000)),
    ),
    Exercise(
        id="screening",
        name="screening",
        points=2,
        hints=(
            'The treatment\'s flow was `("C -> R", "0.0075 * step(150) * C")`.',
            "Multiply three things: the rate per person, a switch, and the stock they leave.",
        ),
        solution='screening = ("L -> R", "0.03 * step(60) * L")',
        explanation="""
            From month 60, three in five of those who leave L skip the illness altogether. Deaths
            by month 600 fall from 199 to 104, which saves 95 lives. Screening from L to I only
            hurried people along the same road. This exit competes with it, and so changes where
            they end up.
        """,
        alternative='screening = ["L->R", "L * 3 / 100 * step(60)"]',
        wrong={
            "Your screening runs before month 60.": (" * step(60)", ""),
            "0.03 is the rate for one person.": (" * L", ""),
            "A flow is proportional to the stock that it leaves.": ("* L", "* R"),
            "Screened people leave L and go straight to R.": ("L -> R", "I -> R"),
            "That is the screening that only diagnoses.": ("-> R", "-> I"),
            "Your flow depends on another stock.": ("* L", "* L * S / 700"),
            "Screening should run from month 60 onwards": ("step(60)", "pulse(60, 61)"),
            "The model cannot read that flow.": ("step(60)", "STEP(0.03, 60)"),
        },
        check=check_screening,
    ),
    Exercise(
        id="share_to_rate",
        name="leaving_rate",
        points=2,
        hints=(
            "A stock with no inflow, emptied at the rate $k$, is $514\\,e^{-kt}$ at time $t$.",
            "Solve $514\\,e^{-3k} = 355$ for $k$. `np.log` is the natural logarithm.",
        ),
        solution="leaving_rate = np.log(514 / 355) / 3",
        explanation="""
            The rate is 0.1234, a fifth more than the share divided by 3. The two are close only
            when few people move between the surveys.
        """,
        alternative="leaving_rate = -np.log(1 - 159 / 514) / 3",
        wrong={
            "That is the share who left, divided by 3: the model's own mistake.": "159 / 514 / 3",
            "That is the rate per three years. Divide it by 3.": "np.log(514 / 355)",
            "That has the right size, but a rate of leaving is positive.": (
                "np.log(355 / 514) / 3"
            ),
            "That is the share who left in three years, not a rate.": "159 / 514",
            "That is the mean flow, in people a year. A rate is for one person.": "159 / 3",
            "That divides those who left by those who stayed. Use $e^{-3k}$.": "159 / 355 / 3",
            "That is the share who leave in one year, not the rate.": "1 - (355 / 514) ** (1 / 3)",
            "$e^{-3k}$ is the share who stay. You used the share who left.": (
                "np.log(514 / 159) / 3"
            ),
            "Use the natural logarithm, `np.log`.": "np.log10(514 / 355) / 3",
        },
        check=Value(within=0.0001),
    ),
    Exercise(
        id="diabetes_model",
        name="diabetes",
        points=3,
        hints=(
            "Copy the shape of `life` in Part 1. There are six arrows, and three of them end in M.",
            """
            The exits from P add up to 1/5 a year. Share that out as 6 : 3 : 1. Each flow is its
            rate times the stock that it leaves.
            """,
        ),
        solution="""
            leave_P = 1 / 5
            diabetes = cl.Model(
                initial={"H": 5000, "P": 0, "D": 0, "M": 0},
                parameters={
                    "onset": 0.04,
                    "death_H": 0.015,
                    "remission": 0.6 * leave_P,
                    "progression": 0.3 * leave_P,
                    "death_P": 0.1 * leave_P,
                    "death_D": 1 / 16,
                },
                flows={
                    "new prediabetes": ("H -> P", "onset * H"),
                    "back to health": ("P -> H", "remission * P"),
                    "new diabetes": ("P -> D", "progression * P"),
                    "death in H": ("H -> M", "death_H * H"),
                    "death in P": ("P -> M", "death_P * P"),
                    "death in D": ("D -> M", "death_D * D"),
                },
                time_unit="years",
            )
        """,
        explanation="""
            The story gave its numbers in three ways: as rates, as a mean stay with shares, and as
            a mean stay alone. Run `cl.stock_flow_diagram(diabetes)`, and compare your sketch.
        """,
        alternative=('"progression * P"', '"P / (1 / progression)"'),
        wrong={
            "The exits from P hold their shares. Multiply each by the total rate, 1/5.": (
                "1 / 5",
                "1",
            ),
            "The exits from P are shares times the mean stay. Divide by the stay instead.": (
                "1 / 5",
                "5",
            ),
            "16 years is the mean stay in D. The rate is 1 over that.": ("1 / 16", "16"),
            "Remission is missing: six in ten spells lead from P back to H.": (
                '"back to health": ("P -> H", "remission * P"),',
                "",
            ),
            "Nobody catches prediabetes, so its onset depends on H alone.": (
                "onset * H",
                "onset * H * P / 5000",
            ),
            "A flow is its rate times the stock that it leaves. Remission leaves P.": (
                "remission * P",
                "remission * H",
            ),
        },
        check=SameModel(),
    ),
    Exercise(
        id="diabetes_run",
        name="diabetic_at_20, ever_diabetic",
        points=1,
        after="diabetes_model",
        hints=(
            "Solve the model at the times `[20, 1000]`. One answer is a stock, and one is not.",
            "Everyone who gets diabetes goes down one pipe, once. `.total` adds up a flow.",
        ),
        solution="""
            cohort_run = cl.solve(diabetes, [20, 1000])
            diabetic_at_20 = cohort_run.at(20)["D"]
            ever_diabetic = cohort_run.total("new diabetes")[-1]
        """,
        explanation="""
            In year 20 there are 398 people with diabetes, but 1,935 get it at some time. No stock
            holds that number, since they all end in M with everybody else.
        """,
        alternative=('total("new diabetes")', 'total("death in D")'),
        wrong={
            "Your second number is 0, as D is once all have died.": (
                '.total("new diabetes")',
                '["D"]',
            ),
            "Your second number counts spells of prediabetes. Add up the flow into D.": (
                "new diabetes",
                "new prediabetes",
            ),
            "Your second number stops at year 20. Run on to year 1,000.": ("[-1]", "[0]"),
            "Your second number is the most at one time. Add up the flow into D.": (
                'cohort_run.total("new diabetes")[-1]',
                'cl.solve(diabetes, range(1001))["D"].max()',
            ),
            "Your second number adds up D, so it counts a person every year. Add up the inflow.": (
                'cohort_run.total("new diabetes")[-1]',
                'cl.solve(diabetes, range(1001))["D"].sum()',
            ),
            "Your first number is D in year 200. For year 20, use `.at(20)`.": (
                'cohort_run.at(20)["D"]',
                'cl.solve(diabetes, [200])["D"][0]',
            ),
            "Your first number counts all cases up to year 20. Some of those have died.": (
                'at(20)["D"]',
                'total("new diabetes")[0]',
            ),
        },
        check=[not_the_empty_stock, Value(within=1)],
    ),
    Exercise(
        id="diabetes_formula",
        name="chance_of_diabetes",
        points=2,
        hints=(
            "You need three shares: $u$ for H → P, $v$ for P → D, and $w$ for P → H.",
            "The words say that $x = u (v + w x)$. Collect the terms in $x$ on one side.",
        ),
        solution="""
            def chance_of_diabetes(onset, remission, progression, death_H, death_P):
                reach_P = onset / (onset + death_H)
                leave_P = remission + progression + death_P
                go_on = progression / leave_P
                go_back = remission / leave_P
                return reach_P * go_on / (1 - reach_P * go_back)
        """,
        explanation="""
            For the doctor's rates it is 0.387, or 1,935 of the 5,000. Two routes that share no
            code agree, which is good evidence for both. `death_D` is not needed: it acts too late.
        """,
        alternative="""
            def chance_of_diabetes(onset, remission, progression, death_H, death_P):
                u = onset / (onset + death_H)
                v, w = np.array([progression, remission]) / (remission + progression + death_P)
                return sum(u * v * (u * w) ** returns for returns in range(2000))
        """,
        wrong={
            "That is the sequence H → P → D alone. Those who return to H can try again.": (
                " / (1 - reach_P * go_back)",
                "",
            ),
            "Someone back in H may die before reaching P again. Each return needs that share.": (
                "1 - reach_P * go_back",
                "1 - go_back",
            ),
            "That allows only one return to H. There may be any number.": (
                "/ (1 - reach_P * go_back)",
                "* (1 + reach_P * go_back)",
            ),
            "Not everyone reaches P: onset competes with death in H.": (
                "onset / (onset + death_H)",
                "1",
            ),
            "P has three exits, and death is one of them.": (" + death_P", ""),
            "That is the chance for someone already in P. Start from H.": (
                "return reach_P * go_on",
                "return go_on",
            ),
        },
        check=Cases(
            (3, 2, 5, 1, 3),
            (0.04, 0.12, 0.06, 0.015, 0.02),
            (0.3, 0.0, 0.07, 0.2, 0.11),
            (0.02, 0.5, 0.09, 0.0, 0.03),
            (0.1, 0.2, 0.0, 0.05, 0.4),
            (0.9, 2.0, 0.008, 0.002, 0.007),  # a hundred returns to H are common
            (0.0007, 0.3, 0.004, 0.6, 0.2),  # a tiny chance
            (0.2, 0.3, 0.1, 0.05, 0.0),
            rtol=1e-5,
            atol=1e-9,
        ),
    ),
    Exercise(
        id="diabetes_programme",
        name="cases_prevented",
        points=1,
        after=("diabetes_run", "diabetes_formula"),
        hints=(
            "`diabetes.replace` makes the scenario. Count its cases as you did in step 2.",
            "Subtract them from the baseline's. Your formula should give the same difference.",
        ),
        solution="""
            programme = diabetes.replace(progression=0.06 / 2)
            with_programme = cl.solve(programme, [1000]).total("new diabetes")[-1]
            cases_prevented = ever_diabetic - with_programme
        """,
        explanation="""
            It prevents 617 cases: 32% of them, and not half. People who do not progress stay at
            risk, in P or back in H, and have further chances. A case is prevented for good only
            when death gets in first, as retirement did for the workers.
        """,
        alternative="""
            usual = chance_of_diabetes(0.04, 0.12, 0.06, 0.015, 0.02)
            cases_prevented = 5000 * (usual - chance_of_diabetes(0.04, 0.12, 0.03, 0.015, 0.02))
        """,
        wrong={
            "That is half of the cases. Halving a rate does not halve a lifetime's chance.": (
                "- with_programme",
                "/ 2",
            ),
            "That is how many still get diabetes. Subtract it from the baseline.": (
                "ever_diabetic - ",
                "",
            ),
            "That is the fall in one person's chance. There are 5,000 people.": (
                "ever_diabetic - with_programme",
                "(ever_diabetic - with_programme) / 5000",
            ),
            "That halves `onset`. The programme acts on `progression`.": (
                "progression=0.06",
                "onset=0.04",
            ),
            "That halves the share, 0.3. The rate `progression` is that share over 5 years.": (
                "0.06 / 2",
                "0.3 / 2",
            ),
            "That stops the programme's run at year 20, and the baseline's at 1,000.": (
                "[1000]",
                "[20]",
            ),
            "That raises `remission` to keep the stay at 5 years. Change only `progression`.": (
                "0.06 / 2",
                "0.03, remission=0.15",
            ),
        },
        check=Value(within=1),
    ),
    Question(
        id="own_history",
        points=3,
        hints=(
            "Ask whether it is passed on, whether it has a silent stage, and how it can end.",
            "A state can go if nobody enters it, or if the stay is very short beside the others.",
        ),
        solution="""
            Take bowel cancer. It is not passed on, so A and V can go and the flow out of S needs no
            force of infection. It needs L, as tumours grow silently for years, and I, R, C and M.
            In S → L → I → R, a tumour is found through symptoms or a test, and is removed. In
            S → L → I → C, it is controlled but never cured. (For that one I would add C → M.)

            A better diet is primary prevention, and slows S → L. Screening is secondary: it speeds
            L → I when it finds a tumour, and adds L → R when an early growth is removed on the
            spot. Surgery is tertiary: it speeds I → R. A registry observes the flow L → I, the
            diagnoses, and not the true incidence S → L. So a new screening programme raises the
            recorded cases at first, although no more people are falling ill.

            A good answer gives a reason for each state it drops, ties each prevention to an arrow,
            and tells what is observed from what happens.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="net_flow",
        name="clinic_change",
        points=0,
        hints=(
            "The outflow is the rate for one patient, times the number of patients.",
            "Take the outflow from the inflow of 7.",
        ),
        solution="clinic_change = 7 - 0.15 * 30",
        explanation="7 come in and 4.5 leave, so the stock is rising by 2.5 people a month.",
        alternative=2.5,
        wrong={
            "0.15 is the rate for one patient. All 30 can leave.": "7 - 0.15",
            "That is the outflow. Take it from the inflow.": "0.15 * 30",
            "That is about next month's stock. We want only its change.": "30 + 7 - 0.15 * 30",
            "The rate acts on the 30 patients, not on the 7 who arrive.": "7 - 0.15 * 7",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="words_to_rate",
        name="rate_of_dying",
        points=0,
        hints=("What total rate gives a mean stay of 8 months?", "Death gets 0.3 of that total."),
        solution="rate_of_dying = 0.3 / 8",
        explanation="The total is 0.125 a month: 0.0375 for death, and 0.0875 for recovery.",
        alternative="0.3 * (1 / 8)",
        wrong={
            "That is the share who die. A rate also says how fast.": 0.3,
            "That is the total rate of leaving. Death gets only its share.": "1 / 8",
            "That multiplies by the stay. A longer stay means a lower rate.": "0.3 * 8",
            "That is the rate of recovery.": "0.7 / 8",
        },
        check=Value(within=0.00005),
    ),
    Exercise(
        id="clears",
        name="chance_it_clears",
        points=0,
        hints=(
            "There are two steps, and the first is in the table above.",
            "The second step's share is its rate over the total of row L, 0.026.",
        ),
        solution="chance_it_clears = 0.01 / 0.012 * 0.005 / 0.026",
        explanation="The shares are 0.833 and 0.192, so 16% of cases clear unnoticed.",
        alternative=0.16,
        wrong={
            "That is the step from L to R alone. Not everyone passes through L.": "0.005 / 0.026",
            "That multiplies the rates. Turn each into a share first.": "0.01 * 0.005",
            "That uses the rate from L to R. Divide it by its row's total.": "0.01 / 0.012 * 0.005",
            "Both steps must happen, so multiply their shares.": "0.01 / 0.012 + 0.005 / 0.026",
        },
        check=Value(within=0.0005),
    ),
    Exercise(
        id="euler_step",
        name="next_latent",
        points=0,
        hints=(
            "L has one inflow, from S, and one outflow. Work out both from the present stocks.",
            "They are 8 and 3 people a month, and they run for 3 months.",
        ),
        solution="next_latent = 150 + (0.01 * 800 - 0.02 * 150) * 3",
        explanation="In the step, 24 people come in and 9 leave, which makes 165.",
        alternative=165,
        wrong={
            "That is a step of one month. Multiply both flows by Δt.": "150 + 8 - 3",
            "That counts only the inflow. People also leave L.": "150 + 8 * 3",
            "That counts only the outflow. People also enter L.": "150 - 3 * 3",
            "That is the change. Add it to the 150.": "(8 - 3) * 3",
            "That lets the newcomers leave in the same step. Use the old L.": "174 * (1 - 0.06)",
        },
        check=Value(within=0.05),
    ),
    Exercise(
        id="mill",
        name="deaths_at_mill",
        points=0,
        hints=(
            "Two clocks race in S, with the rates 0.01 and 1/120. How often does illness win?",
            "Multiply 1,000 by that chance, and by the share who then die.",
        ),
        solution="deaths_at_mill = 1000 * 0.01 / (0.01 + 1 / 120) * 0.2",
        explanation="Illness wins 545 times in 1,000, and a fifth of those make 109 deaths.",
        alternative=109,
        wrong={
            "That is the answer if nobody leaves. Leaving competes with falling ill.": "1000 * 0.2",
            "That is how many get the disease. Only a fifth of them die.": (
                "1000 * 0.01 / (0.01 + 1 / 120)"
            ),
            "That uses the chance that leaving wins. We want the other clock.": (
                "1000 * (1 / 120) / (0.01 + 1 / 120) * 0.2"
            ),
            "That divides by the rate of leaving. Divide by the total of both rates.": (
                "1000 * 0.01 * 120 * 0.2"
            ),
            "That is for one worker. There are 1,000.": "0.01 / (0.01 + 1 / 120) * 0.2",
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="rate_to_share",
        name="share_who_leave",
        points=0,
        hints=(
            "The share who stay for a time $t$ is $e^{-kt}$.",
            "In NumPy, $e^x$ is `np.exp(x)`.",
        ),
        solution="share_who_leave = 1 - np.exp(-0.2539 * 3)",
        explanation="It is 0.533, far below $kt = 0.762$. The faster the rate, the wider that gap.",
        alternative=0.533,
        wrong={
            "That is the rate times the time, which forgets that the stock shrinks.": "0.2539 * 3",
            "That is the share who stay.": "np.exp(-0.2539 * 3)",
            "That is the share who leave in one year.": "1 - np.exp(-0.2539)",
            "That takes 0.2539 as the share who leave each year. It is a rate.": (
                "1 - (1 - 0.2539) ** 3"
            ),
        },
        check=Value(within=0.0005),
    ),
]
