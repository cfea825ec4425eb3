"""The exercises of lesson 16."""

import numpy as np

from course_lib.notebook import Cases, Exercise, Question, SameModel, Value, leaves_alone


def arrays(*arguments: object) -> tuple[object, ...]:
    """Return the arguments of a call, with each list as an array. Whole numbers stay integers."""
    return tuple(np.array(x) if isinstance(x, list) else x for x in arguments)


# Each is a reciprocal contact matrix, and the sizes of its groups.
TWO = [[9, 3], [1, 3]], [300, 900]
OLD_AND_FEW = [[5, 1], [2, 9]], [900, 450]
THREE = [[7, 4, 2], [2, 5, 3], [0.5, 1.5, 4]], [110, 220, 440]
FOUR = [[6, 1, 0, 2], [2, 8, 3, 0], [0, 1, 5, 1], [4, 0, 3, 0]], [400, 200, 600, 200]

PLANS = [
    arrays(*TWO, 0.1, [2, 5], [0, 0]),
    arrays(*TWO, 0.08, [5, 3], [70, 200]),
    arrays(*OLD_AND_FEW, 0.15, [4, 2.5], [100, 450]),
    arrays(*THREE, 0.09, [3, 4, 6], [30, 0, 100]),
    arrays(*FOUR, 0.07, [4, 4, 7, 2], [0, 50, 110, 20]),
    arrays([[11]], [500], 0.06, [3], [120]),
]
# A search passes the same arrays again and again, so each step must leave them as they were.
KEEPS_ITS_ARRAYS = leaves_alone(
    *arrays([[9.0, 3.0], [1.0, 3.0]], [300.0, 900.0], 0.08, [5.0, 3.0], [70.0, 200.0])
)

EXERCISES = [
    Exercise(
        id="balance",
        name="residents_met",
        points=1,
        hints=(
            "Count the day's meetings twice: from the residents' diaries, and from the carers'.",
            "Average the two totals, and share the result among the carers.",
        ),
        solution="""
            all_meetings = (60 * 5 + 24 * 16) / 2
            residents_met = all_meetings / 24
        """,
        explanation="""
            The two counts are 300 and 384. Their mean, 342, gives each carer 14.25 residents, and
            each resident 5.7 carers.
        """,
        alternative="residents_met = (16 + 5 * 60 / 24) / 2",
        wrong={
            "That is the mean of 5 and 16. The groups differ in size, so average the totals.": (
                "(5 + 16) / 2"
            ),
            "That is the number of carers whom a resident meets.": (
                "all_meetings / 24",
                "all_meetings / 60",
            ),
            "That is the total of meetings. Share it among the carers.": "(60 * 5 + 24 * 16) / 2",
            "That trusts the residents' diaries alone. Average the two totals.": "60 * 5 / 24",
            "That is what the carers reported. The residents' total is different.": 16,
            "That adds the two totals, and so counts each meeting twice.": (
                "(60 * 5 + 24 * 16) / 24"
            ),
            "That shares the meetings among all 84 people. Each has a carer at one end.": (
                "all_meetings / 24",
                "all_meetings / (60 + 24)",
            ),
            "That multiplies each diary by the size of the other group.": (
                "60 * 5 + 24 * 16",
                "24 * 5 + 60 * 16",
            ),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="force",
        name="force_on_groups",
        points=2,
        hints=(
            "Write out the child's entry by hand. By which group's size are the 15 adults divided?",
            "A contact with group $j$ is risky with the chance $I_j / N_j$. Divide, then add.",
        ),
        solution="""
            def force_on_groups(contacts, sizes, infectious, beta):
                return beta * contacts @ (infectious / sizes)
        """,
        explanation="""
            The faulty line used $c_{ij}/N_i$, which by reciprocity is $c_{ji}/N_j$. So it had
            transposed the matrix, with no `.T` in sight.
        """,
        faulty=("contacts @ (infectious / sizes)", "(contacts @ infectious) / sizes"),
        alternative=("contacts @ (infectious / sizes)", "(contacts.T @ infectious) / sizes"),
        wrong={
            "That gives each I_j the weight c_ij / N_i, which equals c_ji / N_j. It needs "
            "c_ij / N_j: a person's own diary, over the size of the group that is met.": (
                "contacts @ (infectious / sizes)",
                "(contacts @ infectious) / sizes",
            ),
            "A contact with a group is risky by that group's share, not the whole population's.": (
                "/ sizes",
                "/ sizes.sum()",
            ),
            "A contact is risky by the share who are infectious, not by their number.": (
                " / sizes",
                "",
            ),
            "That leaves a table. The contacts with all the groups must be added up, as `@` "
            "does.": (
                " @ ",
                " * ",
            ),
            "That takes every contact to be with a person's own group.": (
                "contacts @",
                "contacts.sum(axis=1) *",
            ),
        },
        check=Cases(
            arrays(*TWO, [30, 18], 0.1),
            arrays(*THREE, [7, 0, 31], 0.03),
            arrays(*FOUR, [0, 150, 45, 200], 0.6),
        ),
    ),
    Exercise(
        id="children_only",
        name="share_of_children",
        points=2,
        hints=(
            "Write $K$, with columns for 'from'. The vaccine multiplies the children's row.",
            "Raise the share from 0 in steps of 0.001, until the largest eigenvalue is down to 1.",
        ),
        solution="""
            for share_of_children in np.linspace(0, 1, 1001):
                left = 1 - share_of_children
                K_left = np.array([[1.8 * left, 0.3 * left], [0.9, 0.6]])
                if np.abs(np.linalg.eigvals(K_left)).max() <= 1:
                    break
        """,
        explanation="""
            It is 0.596. By algebra: a child's 0.9 adults start chains of $0.9/(1 - 0.6) = 2.25$
            adults in all, who infect 0.675 children. So each child leads to $1.8 + 0.675 = 2.475$
            more, and the share is $1 - 1/2.475$. If an adult infected more than one adult, no
            share would be enough.
        """,
        alternative="share_of_children = 1 - 1 / (1.8 + 0.3 * 0.9 / (1 - 0.6))",
        wrong={
            "That is 1 − 1/R₀, which holds if adults are vaccinated too.": (
                "1 - 1 / np.abs(np.linalg.eigvals([[1.8, 0.3], [0.9, 0.6]])).max()"
            ),
            "That stops chains of children alone. Some chains pass through adults.": "1 - 1 / 1.8",
            "That is 1 − 1/2.7. But the 0.9 adults do not count as 0.9 children.": (
                "1 - 1 / (1.8 + 0.9)"
            ),
            "That is the share of children who may be left at risk.": (
                "1 / (1.8 + 0.3 * 0.9 / (1 - 0.6))"
            ),
            "That follows chains through one adult. Adults infect adults too.": (
                "1 - 1 / (1.8 + 0.3 * 0.9)"
            ),
            "That scales only child-to-child cases. The vaccine acts on the whole row.": (
                "1 - (1 - 0.3 * 0.9 / (1 - 0.6)) / 1.8"
            ),
            "That is a percentage. Give a share, between 0 and 1.": (
                "100 * (1 - 1 / (1.8 + 0.3 * 0.9 / (1 - 0.6)))"
            ),
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="fever_matrix",
        name="K_fever",
        points=2,
        hints=(
            "Each entry is bites a day, times the chance for each, times the days infectious.",
            "The mosquitoes make 8,000 × 0.3 bites a day, which are shared among 1,000 people.",
        ),
        solution="""
            by_a_mosquito = 0.3 * 0.4 / 0.1
            by_a_person = 0.3 * 8000 / 1000 * 0.25 / 0.2
            K_fever = [[0, by_a_mosquito], [by_a_person, 0]]
        """,
        explanation=r"""
            A person is bitten 2.4 times a day, and infects 3 mosquitoes. Each of those infects 1.2
            people. So one human case leads to 3.6 more, in *two* generations, and the eigenvalue is
            $\sqrt{3.6} = 1.90$. Papers call either number $R_0$. Both pass 1 at the same point.
        """,
        alternative="K_fever = np.array([[0, 1.2], [3, 0]])",
        wrong={
            "That is the transpose. The first column holds the cases caused by one person.": (
                "[[0, by_a_mosquito], [by_a_person, 0]]",
                "[[0, by_a_person], [by_a_mosquito, 0]]",
            ),
            "A person is bitten 8 times as often as a mosquito bites.": (
                " * 8000 / 1000",
                "",
            ),
            "It is the person who has 8 times as many bites, not the mosquito.": (
                "[[0, 0.3 * 8000 / 1000 * 0.4 / 0.1], [0.3 * 0.25 / 0.2, 0]]"
            ),
            "Those are cases a day. Multiply each by its source's infectious days.": (
                "[[0, 0.3 * 0.4], [0.3 * 8000 / 1000 * 0.25, 0]]"
            ),
            "The days are those of whoever passes it on: 10 for a mosquito, and 5 for a person.": (
                "[[0, 0.3 * 0.4 / 0.2], [0.3 * 8000 / 1000 * 0.25 / 0.1, 0]]"
            ),
            "The chances are swapped: b is for a mosquito that infects a person.": (
                "[[0, 0.3 * 0.25 / 0.1], [0.3 * 8000 / 1000 * 0.4 / 0.2, 0]]"
            ),
            "The diagonal is for cases within a species, and here there are none.": (
                "[[0, by_a_mosquito], [by_a_person, 0]]",
                "[[by_a_person, 0], [0, by_a_mosquito]]",
            ),
        },
        check=Value(within=0.005),
    ),
    Exercise(
        id="fever_model",
        name="fever",
        points=2,
        hints=(
            "There are four flows: S to I, I to R, U to V, and V to U.",
            """
            Count bites from the mosquitoes' side. The infectious ones make `a * V` a day, and a
            share `S / N` of those land on susceptible people. Do the same for the uninfected ones.
            """,
        ),
        solution="""
            fever = cl.Model(
                initial={"S": 995, "I": 5, "R": 0, "U": 8000, "V": 0},
                parameters={"N": 1000, "a": 0.3, "b": 0.4, "c": 0.25, "gamma": 0.2, "mu": 0.1},
                flows={
                    "infection": ("S -> I", "a * b * V * S / N"),
                    "recovery": ("I -> R", "gamma * I"),
                    "uptake": ("U -> V", "a * c * U * I / N"),
                    "replacement": ("V -> U", "mu * V"),
                },
            )
        """,
        explanation="""
            Both infections are divided by the number of *people*, since it is always the mosquito
            that picks a person. The library gives 1.897, the eigenvalue of your matrix. This is a
            version of the Ross–Macdonald model of malaria.
        """,
        alternative=("a * b * V * S / N", "b * S * (a * V / N)"),
        wrong={
            "A person's bites number a (U + V) / N a day, not a. Divide by the people.": (
                "V * S / N",
                "V * S / (U + V)",
            ),
            "A mosquito picks a person, so the share of its bites that are risky is I / N.": (
                "U * I / N",
                "U * I / (U + V)",
            ),
            "People are infected by mosquitoes, not by other people.": ("V * S", "I * S"),
            "Mosquitoes are infected by people, not by other mosquitoes.": ("U * I", "U * V"),
            "A dead mosquito is replaced: that flow goes from V to U.": ("V -> U", "V ->"),
            "People who recover are immune.": ("I -> R", "I -> S"),
        },
        check=SameModel(optional=()),
    ),
    Exercise(
        id="bed_nets",
        name="safe_biting_rate",
        points=1,
        after="fever_matrix",
        hints=(
            "Which entries of your matrix hold $a$?",
            "If both entries are halved, so is the eigenvalue. It is 1.897 when $a = 0.3$.",
        ),
        solution="safe_biting_rate = 0.3 / np.sqrt(3 * 1.2)",
        explanation="""
            It is 0.158. It takes two bites to get from one person to the next, so the 3.6 goes as
            $a^2$. Nets need only cut the bites by 47%, where a cull would have to remove 72% of the
            mosquitoes.
        """,
        alternative="np.sqrt(0.2 * 0.1 / (8 * 0.4 * 0.25))",
        wrong={
            "That is 0.3 over 3.6, the product of the two entries. The product goes as a², so "
            "the rate need only be divided by its square root.": "0.3 / (3 * 1.2)",
            "That is the factor by which the rate is multiplied. Give the rate.": (
                "1 / np.sqrt(3 * 1.2)"
            ),
            "That is the share of bites to prevent. Give the rate that is left.": (
                "1 - 1 / np.sqrt(3 * 1.2)"
            ),
            "That is the fall in the rate. Give the rate that is left.": (
                "0.3 - 0.3 / np.sqrt(3 * 1.2)"
            ),
            "That brings a person's 3 mosquitoes down to 1. The whole cycle is what counts.": (
                "0.3 / 3"
            ),
            "That brings a mosquito's 1.2 people down to 1. The whole cycle is what counts.": (
                "0.3 / 1.2"
            ),
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="planner_matrix",
        name="generation_matrix",
        points=2,
        hints=(
            """
            A case in group $j$ meets $c_{ji}$ people of group $i$ a day, for the period of group
            $j$. Only the unvaccinated share of group $i$ can be infected.
            """,
            "`x[:, None] * M` multiplies the rows of `M`, and `M * x` its columns.",
        ),
        solution="""
            def generation_matrix(contacts, sizes, beta, periods, doses):
                at_risk = 1 - doses / sizes
                return at_risk[:, None] * beta * contacts.T * periods
        """,
        explanation="What belongs to the case goes by column, and to its contact by row.",
        alternative="""
            def generation_matrix(contacts, sizes, beta, periods, doses):
                groups = range(len(sizes))
                S = sizes - doses
                return [
                    [beta * S[i] * contacts[i, j] / sizes[j] * periods[j] for j in groups]
                    for i in groups
                ]
        """,
        wrong={
            "That puts c_ij in row i and column j. But a case in group j meets c_ji people of "
            "group i, so its diary must become a column.": (".T", ""),
            "The period is that of the case, so it multiplies a column, not a row.": (
                "* periods",
                "* periods[:, None]",
            ),
            "The vaccine protects those who would be infected, so it multiplies a row.": (
                "at_risk[:, None]",
                "at_risk",
            ),
            "`periods` holds days, not rates. Multiply by it.": ("* periods", "/ periods"),
            "That uses the share who are vaccinated. The others are at risk.": (
                "1 - doses",
                "doses",
            ),
            "Divide each group's doses by that group's own size.": ("/ sizes", "/ sizes.sum()"),
            "That is the transpose of K. Columns are 'from', and rows are 'to'.": (
                "at_risk[:, None] * beta * contacts.T * periods",
                "at_risk * beta * contacts * periods[:, None]",
            ),
        },
        check=[Cases(*PLANS), KEEPS_ITS_ARRAYS],
    ),
    Exercise(
        id="planner_sizes",
        name="people_infected",
        points=2,
        hints=(
            "Start from attack rates of 1, and put them through the equations a few hundred times.",
            "A share `z[j]` of group `j` is infectious for `periods[j]` days. Multiply before `@`.",
        ),
        solution="""
            def people_infected(contacts, sizes, beta, periods, doses):
                at_risk = 1 - doses / sizes
                z = np.ones(len(sizes))
                for _ in range(300):
                    total_force = beta * contacts @ (periods * z)
                    z = at_risk * (1 - np.exp(-total_force))
                return sizes * z
        """,
        explanation="The period is inside the sum, because it belongs to whoever passes it on.",
        alternative="""
            def people_infected(contacts, sizes, beta, periods, doses):
                people = sizes - doses
                for _ in range(200):
                    escape = np.exp(-beta * (contacts * periods * people / sizes).sum(axis=1))
                    people = (sizes - doses) * (1 - escape)
                return list(people)
        """,
        wrong={
            "That weighs group j's attack rate by c_ji. The risk of catching it goes along a "
            "person's own row, c_ij.": (
                "contacts @",
                "contacts.T @",
            ),
            "The period is that of the people met, so it goes inside the sum.": (
                "contacts @ (periods * z)",
                "periods * (contacts @ z)",
            ),
            "Those are attack rates. Return numbers of people.": ("sizes * z", "z"),
            "That is the solution with nobody infected, which a guess of 0 never leaves. We "
            "need the one with an epidemic.": ("ones", "zeros"),
            "The vaccinated also infect nobody, so the share at risk belongs inside the loop.": (
                "at_risk * (1 - np.exp(-total_force))\n    return sizes",
                "1 - np.exp(-total_force)\n    return at_risk * sizes",
            ),
            "That vaccine lowers everyone's risk. Ours makes some people fully immune.": (
                "at_risk * (1 - np.exp(-total_force))",
                "1 - np.exp(-at_risk * total_force)",
            ),
            "The vaccinated are taken off twice: z is already a share of the whole group.": (
                "sizes * z",
                "(sizes - doses) * z",
            ),
            "That is the guess after one pass. Each pass must start from the last one's "
            "result, until it settles.": ("300", "1"),
        },
        check=[
            Cases(
                *PLANS,
                # The reproduction numbers are 0.9 and 1.1, where the guesses settle slowly.
                arrays(*TWO, 0.025, [5, 3], [70, 200]),
                arrays(TWO[0], [9000, 27_000], 0.024, [5, 3], [0, 0]),
                atol=1,
            ),
            KEEPS_ITS_ARRAYS,
        ],
    ),
    Exercise(
        id="planner_search",
        name="best_plan",
        points=2,
        after="planner_sizes",
        hints=(
            "For each share in `np.linspace(0, 1, 11)`, make the array of two `doses`.",
            "A plan's deaths are `people_infected(...) @ fatality`. `np.argmin` finds the fewest.",
        ),
        solution="""
            def best_plan(contacts, sizes, beta, periods, supply, fatality):
                tried, deaths = [], []
                for share in np.linspace(0, 1, 11):
                    doses = supply * np.array([share, 1 - share])
                    tried.append(doses)
                    deaths.append(people_infected(contacts, sizes, beta, periods, doses) @ fatality)
                return tried[np.argmin(deaths)]
        """,
        explanation="The best plan may split the supply, so it is not enough to try the two ends.",
        alternative="""
            def best_plan(contacts, sizes, beta, periods, supply, fatality):
                def deaths(doses):
                    people = people_infected(contacts, sizes, beta, periods, np.array(doses))
                    return sum(people * fatality)

                plans = [(supply * k / 10, supply * (10 - k) / 10) for k in range(11)]
                return min(plans, key=deaths)
        """,
        wrong={
            "That is the plan with the fewest infections. For deaths, each group's infections "
            "are weighed by its own `fatality`.": (
                " @ fatality",
                ".sum()",
            ),
            "That plan has the most deaths.": ("argmin", "argmax"),
            "That misses the last of the eleven plans, in which the first group gets 100%.": (
                "0, 1, 11",
                "0, 0.9, 10",
            ),
            "Return the two groups' doses, not the deaths.": (
                "tried[np.argmin(deaths)]",
                "min(deaths)",
            ),
            "Return numbers of doses, not shares of the supply.": (
                "append(doses)",
                "append(doses / supply)",
            ),
        },
        check=Cases(
            arrays(*TWO, 0.05, [5, 3], 155.0, [0.001, 0.002]),
            arrays(*TWO, 0.2, [2, 6], 250.0, [0.001, 0.03]),
            arrays([[12, 2], [1, 6]], [400, 800], 0.05, [3, 5], 355.0, [0.004, 0.006]),
            arrays([[3, 2], [1, 7]], [4e6, 8e6], 0.05, [6, 5], 3e6, [0.006, 0.003]),
            # The deaths rise before they fall, and every plan has fewer than one.
            arrays([[9, 4], [2, 5]], [400, 800], 0.07, [5, 4], 400, [0.001, 0.002]),
            atol=1,
        ),
    ),
    Exercise(
        id="planner_town",
        name="R_planned",
        points=1,
        after=("planner_matrix", "planner_search"),
        hints=(
            "Put the younger first in every array, and each diary in a row. Test its reciprocity.",
            "Pass the doses from `best_plan` to `generation_matrix`. Take the largest eigenvalue.",
        ),
        solution="""
            my_town = np.array([[10, 1.5], [3, 4]]), np.array([6000, 3000]), 0.04, np.array([4, 6])
            my_doses = best_plan(*my_town, 2500, np.array([0.0008, 0.003]))
            R_planned = np.abs(np.linalg.eigvals(generation_matrix(*my_town, my_doses))).max()
        """,
        explanation="""
            The younger get 1,000 doses and the older 1,500, which leaves 1.41. Giving the younger
            2,250 would leave 1.26, and yet cost more lives. The reproduction number describes how
            an epidemic starts, and not whom it harms.
        """,
        alternative="R_planned = 1.411",
        wrong={
            "That is the number with no vaccine.": ("*my_town, my_doses", "*my_town, 0 * my_doses"),
            "That is the lowest number of any plan. Another plan has the fewest deaths.": (
                "*my_town, my_doses",
                "*my_town, np.array([2250, 250])",
            ),
            "That is the number if the older get every dose.": (
                "*my_town, my_doses",
                "*my_town, np.array([0, 2500])",
            ),
            "That is the number with the two groups' doses swapped.": (
                "*my_town, my_doses",
                "*my_town, my_doses[::-1]",
            ),
        },
        check=Value(within=0.001),
    ),
    Question(
        id="advise_the_minister",
        points=2,
        hints=(
            r"For which $R_0$, and which fatality ratios, did Part 4 find that? Try its widget.",
            "The young's plan saves older lives indirectly. What must the vaccine do for that?",
        ),
        solution="""
            It is true of one case: $R_0 = 1.5$, 10 million perfect doses given in time, and our
            invented fatality ratios. Even there the lead in deaths is small, 7,500 against 8,100 to
            8,600. With $R_0 = 2.5$ the same plan has the most deaths of the four. A model shows
            what follows from its assumptions, and proves nothing about every pandemic.

            Any two of these would do. How contagious is the virus, and how many doses are there? If
            they cannot bring the reproduction number near 1, protect the vulnerable directly. How
            steeply does the risk of death rise with age? The steeper, the stronger the case for the
            old. Does the vaccine stop transmission? If not, vaccinating the young protects nobody
            else. Does it work in the old? If poorly, indirect protection matters more.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="pupils",
        name="my_pupils",
        points=0,
        hints=(
            "How many meetings between a pupil and a teacher are there in a day?",
            "Those meetings are shared among the 40 teachers.",
        ),
        solution="my_pupils = 600 * 3 / 40",
        explanation="There are 1,800 meetings, so each of the 40 teachers has 45.",
        alternative=45,
        wrong={
            "That is a pupil's number. The totals are equal, not the numbers for one person.": 3,
            "That is the total of meetings. Share it among the teachers.": "600 * 3",
            "That has the sizes swapped. The smaller group has more meetings each.": "40 * 3 / 600",
            "That is the number of pupils for each teacher. But each pupil meets 3.": "600 / 40",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="adults",
        name="my_adults",
        points=0,
        hints=(
            "Generation 1 has 16 children and 12 adults. Both kinds infect adults.",
            "Use the row 'new cases in adults'.",
        ),
        solution="my_adults = 1.2 * 16 + 1.4 * 12",
        explanation="The children infect 19.2 adults, and the adults 16.8, which makes 36.",
        alternative="""
            two_groups = np.array([[1.6, 0.4], [1.2, 1.4]])
            my_adults = (two_groups @ (two_groups @ np.array([10, 0])))[1]
        """,
        wrong={
            "That goes down the adults' column. New cases in adults are a row.": (
                "0.4 * 16 + 1.4 * 12"
            ),
            "That is the adults infected by adults. Children infect some too.": "1.4 * 12",
            "That is the adults infected by children. Adults infect some too.": "1.2 * 16",
            "That is all the cases caused by the 12 adults.": "(0.4 + 1.4) * 12",
            "That is the whole of generation 2, with its children.": (
                "1.6 * 16 + 0.4 * 12 + 1.2 * 16 + 1.4 * 12"
            ),
        },
        check=Value(within=0.05),
    ),
    Exercise(
        id="attack_rate",
        name="my_attack_rate",
        points=0,
        hints=(
            "Copy the child's sum, with 2 and 7 in place of 8 and 6.",
            "That sum is the mean number of infecting contacts. Find the chance of any.",
        ),
        solution="my_attack_rate = 1 - np.exp(-0.05 * 4 * (2 * 0.9 + 7 * 0.7))",
        explanation="The sum is 1.34, so 26% escape, and 74% are infected: more than we supposed.",
        alternative=0.738,
        wrong={
            "That is the chance of escaping.": ("1 - np.exp", "np.exp"),
            "That is the mean number of infecting contacts. Now find the chance of any.": (
                "0.05 * 4 * (2 * 0.9 + 7 * 0.7)"
            ),
            "That uses the column, 6 and 7. An adult's diary is the row.": ("2 * 0.9", "6 * 0.9"),
            "That is for one day. Each case is infectious for 4.": (" * 4", ""),
            "That takes everyone to be infected. Use the guesses 0.9 and 0.7.": (
                "2 * 0.9 + 7 * 0.7",
                "2 + 7",
            ),
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="evenly",
        name="my_number",
        points=0,
        hints=(
            "What share of the people is still at risk?",
            "If every entry of $K$ is multiplied by that share, so is its eigenvalue.",
        ),
        solution="my_number = 1.5 * (1 - 10 / 60.3)",
        explanation="83% are still at risk, which leaves 1.25.",
        alternative=1.25,
        wrong={
            "That uses the share who are vaccinated. The others are at risk.": "1.5 * 10 / 60.3",
            "That is the share at risk. Multiply R₀ by it.": "1 - 10 / 60.3",
            "That takes the share away from R₀. It should multiply.": "1.5 - 10 / 60.3",
            "That uses the under-20s' share. These doses go to everyone.": ("60.3", "14.8"),
            "That uses 0.32, which is for the plan that vaccinates only the young.": "1.5 * 0.32",
        },
        check=Value(within=0.007),
    ),
]
