"""The exercises of lesson 4."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from course_lib.notebook import Cases, Exercise, Mistake, Question, Value

SPREAD = np.array([0.1, 0.4, 0.2, 0.3, 0.0, 0.0])
LATE = np.array([0.5, 0.05, 0.1, 0.15, 0.2])
EARLY = np.array([0.0, 0.25, 0.0, 0.25, 0.5])
ALL_BUT_GONE = np.array([1 - 3e-8, 2e-8, 1e-8])

SCHOOL = """
    from scipy.linalg import expm

    def sis_generator(N, beta, gamma):
        i = np.arange(N + 1)
        Q = np.diag((beta * (N - i) * i / N)[:-1], 1) + np.diag(gamma * i[1:], -1)
        return Q - np.diag(Q.sum(axis=1))

    def forward(p, Q, t):
        return p @ expm(Q * t)
"""

SINGLE = [(0, 0), (0, 1), (1, 0)]
COUPLE = [(1, 1), (0, 0), (2, 0), (0, 2), (1, 0), (0, 1)]
THREE = [(s, i) for i in range(4) for s in range(3 - i, -1, -1)]
SIX = [(s, i) for s in range(7) for i in range(7 - s)]


def lists_every_state(sir_states: Callable) -> None:
    """Pass the pairs with s + i <= N, each once, in any order."""
    for N in (1, 2, 3, 7, 12):
        states = sir_states(N)
        given = list(states)
        detail = f"sir_states({N}) gave {given}."
        if not isinstance(states, list | tuple | np.ndarray):
            raise Mistake("Return a list. The next step needs each state to have a position.")
        if any(np.shape(state) != (2,) for state in given):
            raise Mistake("Each entry of the list should be a pair (s, i).", detail)
        found = Counter((s, i) for s, i in given)
        due = {(s, i) for s in range(N + 1) for i in range(N + 1 - s)}
        if extra := sorted(found.keys() - due):
            s, i = extra[0]
            message = f"({s}, {i}) is not a state when N = {N}. Counts start at 0, and s + i ≤ N."
            raise Mistake(message, detail)
        if missing := sorted(due - found.keys()):
            if all(i == 0 for _, i in missing) and len(missing) > 1:
                message = f"{missing[0]} is missing. States with nobody infectious need tanks too."
            elif all(s + i == N for s, i in missing):
                message = f"{missing[0]} is missing. Either count can reach N, and so can s + i."
            elif all(s + i < N for s, i in missing):
                message = f"{missing[0]} is missing. Once someone recovers, s + i is less than N."
            else:
                message = f"{missing[0]} is missing. Both s and i can be anything from 0 to N."
            raise Mistake(message, detail)
        if len(given) > len(due):
            raise Mistake("A state is listed more than once. Each needs just one tank.", detail)


EXERCISES = [
    Exercise(
        id="one_state",
        name="slope_of_p2",
        points=1,
        hints=(
            "State 2 gains from states 1 and 3, and loses by both kinds of event.",
            "You need $b_1$, $d_3$, $b_2$ and $d_2$. The first is 2 × 4 × 1 / 5 = 1.6.",
        ),
        solution="""
            inflow = 1.6 * 0.4 + 3 * 0.3
            outflow = (2.4 + 2) * 0.2
            slope_of_p2 = inflow - outflow
        """,
        explanation="Probability arrives at 1.54 per day and leaves at 0.88, so the slope is 0.66.",
        alternative="slope_of_p2 = np.dot([0.1, 0.4, 0.2, 0.3], [0, 1.6, -4.4, 3])",
        wrong={
            "That is the inflow. Probability also leaves state 2.": "1.6 * 0.4 + 3 * 0.3",
            "That is minus the outflow. Probability also arrives from states 1 and 3.": (
                "-(2.4 + 2) * 0.2"
            ),
            "You added the outflow. Subtract it.": "1.54 + 0.88",
            "The sign is reversed: the slope is inflow minus outflow.": "0.88 - 1.54",
            "The inflows need the rates of the states that they leave: b₁ and d₃, not b₂ and d₂.": (
                "2.4 * 0.4 + 2 * 0.3 - 0.88"
            ),
            "You used the row of Q for state 2. In p Q the inflows come from its column.": (
                "2 * 0.4 + 2.4 * 0.3 - 0.88"
            ),
            "The rates are swapped: state 1 leads here by infection, and 3 by recovery.": (
                "1 * 0.4 + 2.4 * 0.3 - 0.88"
            ),
            "The infection rates are missing their 1/N.": "8 * 0.4 + 3 * 0.3 - (12 + 2) * 0.2",
            "Probability leaves state 2 by recovery too, not by infection alone.": "1.54 - 0.48",
            "Probability leaves state 2 by infection too, not by recovery alone.": "1.54 - 0.4",
            "Probability also arrives from state 3, by a recovery.": "0.64 - 0.88",
            "Probability also arrives from state 1, by an infection.": "0.9 - 0.88",
            "Every case can recover, so the rate down is γ i, not γ.": "0.64 + 0.3 - 3.4 * 0.2",
            "That adds up the rates alone. Multiply each by the probability of its state.": (
                "1.6 + 3 - (2.4 + 2)"
            ),
        },
        check=Value(within=0.004),
    ),
    Exercise(
        id="given_alive",
        name="mean_while_present",
        points=2,
        hints=(
            "The ordinary mean is `i @ p`. State 0 adds nothing to it.",
            "Conditioning divides each remaining probability by $P(I > 0)$.",
        ),
        solution="""
            def mean_while_present(p):
                i = np.arange(len(p))
                return i @ p / (1 - p[0])
        """,
        explanation="On day 20 this turns the school's mean of 35.7 into 48.5, inside the band.",
        alternative=("i @ p / (1 - p[0])", "np.average(i[1:], weights=p[1:])"),
        wrong={
            "That is the mean over all schools. Divide by the chance that I > 0.": (
                " / (1 - p[0])",
                "",
            ),
            "You divided by the chance of extinction, not of survival.": ("(1 - p[0])", "p[0]"),
            "That averages the probabilities. Weight each count i by its probability.": (
                "i @ p / (1 - p[0])",
                "p[1:].mean()",
            ),
            "The probabilities already weight the counts. Add the products, do not average.": (
                "i @ p",
                "np.mean(i[1:] * p[1:])",
            ),
            "Add the products of count and probability. `np.mean` also divides by their number.": (
                "i @ p",
                "np.mean(i * p)",
            ),
            "That is the distribution given I > 0. Go on to its mean.": ("i @ p", "p[1:]"),
            "That is the mean times P(I > 0). Conditioning divides by it.": ("p / (", "p * ("),
            "Your counts are one too low: the first entry of p[1:] belongs to i = 1.": (
                "i @ p",
                "i[:-1] @ p[1:]",
            ),
        },
        check=[
            Cases(
                (np.array([0.9, 0.1]),),
                (SPREAD,),
                (LATE,),
                (EARLY,),
                (ALL_BUT_GONE,),
                (np.full(120, 1 / 120),),
            ),
        ],
    ),
    Exercise(
        id="forward_slopes",
        name="slopes",
        points=2,
        hints=(
            "Which event takes the chain from $k - 1$ up to $k$?",
            "Whatever state $k - 1$ loses by infection, state $k$ must gain.",
        ),
        solution="""
            def slopes(p, beta, gamma):
                N = len(p) - 1
                i = np.arange(N + 1)
                b, d = beta * (N - i) * i / N, gamma * i
                change = -(b + d) * p
                for k in range(N + 1):
                    if k > 0:
                        change[k] += b[k - 1] * p[k - 1]
                    if k < N:
                        change[k] += d[k + 1] * p[k + 1]
                return change
        """,
        explanation="""
            Probability comes up from below by infection, and down from above by recovery. Checking
            that the slopes add up to 0 catches most slips in a forward equation.
        """,
        faulty=(
            "b[k - 1] * p[k - 1]\n        if k < N:\n            change[k] += d[",
            "d[k - 1] * p[k - 1]\n        if k < N:\n            change[k] += b[",
        ),
        alternative="""
            def slopes(p, beta, gamma):
                N = len(p) - 1
                i = np.arange(N + 1)
                up, down = beta * (N - i) * i / N * p, gamma * i * p
                return np.roll(up, 1) + np.roll(down, -1) - up - down
        """,
        wrong={
            "The inflows still have infection and recovery swapped.": (
                "b[k - 1] * p[k - 1]\n        if k < N:\n            change[k] += d[",
                "d[k - 1] * p[k - 1]\n        if k < N:\n            change[k] += b[",
            ),
            "The events are right, but each inflow needs the rate of the state that it leaves.": (
                "b[k - 1] * p[k - 1]\n        if k < N:\n            change[k] += d[k + 1]",
                "b[k] * p[k - 1]\n        if k < N:\n            change[k] += d[k]",
            ),
            "Each inflow is a share of what its neighbour holds, not of p[k].": (
                "p[k - 1]\n        if k < N:\n            change[k] += d[k + 1] * p[k + 1]",
                "p[k]\n        if k < N:\n            change[k] += d[k + 1] * p[k]",
            ),
            "Shifting the slopes makes them add up to 0, but the inflows are still swapped.": """
                def slopes(p, beta, gamma):
                    N = len(p) - 1
                    i = np.arange(N + 1)
                    b, d = beta * (N - i) * i / N, gamma * i
                    change = -(b + d) * p
                    change[1:] += (d * p)[:-1]
                    change[:-1] += (b * p)[1:]
                    return change - change.mean()
            """,
            "Half mended. The flow down from k + 1 is a recovery.": ("d[k + 1]", "b[k + 1]"),
            "Half mended. The flow up from k - 1 is an infection.": ("b[k - 1]", "d[k - 1]"),
            "That is the backward equation. Each inflow needs the rate of the state it leaves.": (
                "b[k - 1] * p[k - 1]\n        if k < N:\n            change[k] += d[k + 1]",
                "d[k] * p[k - 1]\n        if k < N:\n            change[k] += b[k]",
            ),
        },
        check=Cases(
            (np.array([0.1, 0.6, 0.3]), 3.0, 0.7),
            (SPREAD, 2.0, 1.0),
            (LATE, 1.3, 1.7),
            (EARLY, 7, 3),
            (LATE, 0.0, 0.0137),
        ),
    ),
    Exercise(
        id="outside",
        name="open_generator",
        points=2,
        hints=(
            "There are $N - i$ susceptible children, and rates of the same jump add.",
            "Choose the diagonal entry so that the row adds up to 0.",
        ),
        solution="""
            def open_generator(N, beta, gamma, outside):
                Q = np.zeros((N + 1, N + 1))
                for i in range(N + 1):
                    if i < N:
                        Q[i, i + 1] = beta * (N - i) * i / N + outside * (N - i)
                    if i > 0:
                        Q[i, i - 1] = gamma * i
                    Q[i, i] = -Q[i].sum()
                return Q
        """,
        explanation="""
            State 0 is now left at the rate `outside * N`, so nothing is absorbing. The chain has a
            true stationary distribution, which solves $pQ = 0$.
        """,
        alternative=(
            "beta * (N - i) * i / N + outside * (N - i)",
            "(N - i) * (outside + beta * i / N)",
        ),
        wrong={
            "Every susceptible child is at risk at home, so multiply by N - i.": (
                "outside * (N - i)",
                "outside",
            ),
            "Only susceptible children can be infected: N - i of them, not N.": (
                "outside * (N - i)",
                "outside * N",
            ),
            "Infection at home does not depend on the cases at school. It needs N - i, not i.": (
                "outside * (N - i)",
                "outside * i",
            ),
            "Infection within the school goes on too. Add the two rates.": (
                "beta * (N - i) * i / N + ",
                "",
            ),
            "Infection within the school is missing its 1/N.": ("* i / N", "* i"),
            "The diagonal is minus the total rate of leaving.": ("-Q[i]", "Q[i]"),
            "Rows that add up to 1 belong to a transition matrix. A generator's add up to 0.": (
                "-Q[i]",
                "1 - Q[i]",
            ),
        },
        check=Cases(
            (2, 3.0, 0.7, 0.2),
            (3, 2.0, 1.0, 0.1),
            (5, 1.0, 0.5, 0.3),
            (4, 1.7, 0.3, 0.0),
            (3, 0, 0, 2),
            (7, 0.9, 0.4, 0.0003),
        ),
    ),
    Exercise(
        id="closure",
        name="chance_of_closing",
        points=3,
        given=SCHOOL,
        hints=(
            "A school that reaches 40 and falls back has still closed. Make the chain remember.",
            "Set row 40 of the generator to 0, so that whatever reaches state 40 stays there.",
        ),
        solution="""
            closing, level = sis_generator(100, 1, 0.5), 40
            closing[level] = 0
            chance_of_closing = forward(np.eye(101)[2], closing, 10)[level]
        """,
        explanation="""
            Once state 40 is absorbing, being there on day 10 means having reached it by day 10.
            The library's `cl.chance_of_reaching(school, "I", 40, by=10)` does the same.
        """,
        alternative="""
            chance_of_closing = cl.chance_of_reaching(cl.catalogue.sis(), "I", 40, by=10)
        """,
        wrong={
            "That is P(I ≥ 40) on day 10. It misses schools that reached 40 and fell back.": """
                day_10 = forward(np.eye(101)[2], sis_generator(100, 1, 0.5), 10)
                chance_of_closing = day_10[40:].sum()
            """,
            "That is the chance of exactly 40 cases on day 10, in a chain that can leave 40.": (
                "closing[level] = 0",
                "",
            ),
            "That is the chance of ever closing. The question stops at day 10.": (
                ", 10)",
                ", 500)",
            ),
            "That is the chance of extinction. The closed schools are in state 40.": (
                "10)[level]",
                "10)[0]",
            ),
            "That is with state 60 absorbing, as in the lesson's `trapped`. Make 40 absorbing.": (
                "closing[level] = 0",
                "closing[60] = 0",
            ),
            "You waited for 41 cases. The school closes at 40.": ("40", "41"),
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="sir_states",
        name="sir_states",
        points=1,
        hints=(
            "Use one loop for `s`, and another inside it for `i`.",
            "With `s` susceptible, `i` can be anything from 0 to `N - s`, both included.",
        ),
        solution="""
            def sir_states(N):
                states = []
                for s in range(N + 1):
                    for i in range(N - s + 1):
                        states.append((s, i))
                return states
        """,
        explanation="These are lesson 3's triangle of states. The recovered are $N - s - i$.",
        alternative="""
            def sir_states(N):
                return [(s, i) for i in range(N + 1) for s in range(N + 1) if s + i <= N]
        """,
        wrong={
            "is not a state": ("N - s + 1", "N + 1"),
            "nobody infectious need tanks too": ("range(N - s + 1)", "range(1, N - s + 1)"),
            "Either count can reach N": ("N - s + 1", "N - s"),
            "s + i is less than N": ("range(N - s + 1)", "[N - s]"),
            "should be a pair": ("(s, i))", "(s, i, N - s - i))"),
        },
        check=lists_every_state,
    ),
    Exercise(
        id="sir_generator",
        name="sir_generator",
        points=3,
        hints=(
            "Start from zeros, and fill one row for each state, as `sis_generator` does.",
            """
            An infection needs `s > 0` and `i > 0`, and a recovery needs `i > 0`. Test that before
            you look up the new state. Fill the diagonal last.
            """,
        ),
        solution="""
            def sir_generator(states, N, beta, gamma):
                Q = np.zeros((len(states), len(states)))
                for k, (s, i) in enumerate(states):
                    if s > 0 and i > 0:
                        Q[k, states.index((s - 1, i + 1))] = beta * s * i / N
                    if i > 0:
                        Q[k, states.index((s, i - 1))] = gamma * i
                    Q[k, k] = -Q[k].sum()
                return Q
        """,
        explanation="A list of states and a table of events are all that any generator needs.",
        alternative="""
            def sir_generator(states, N, beta, gamma):
                rows = []
                for s, i in states:
                    rates = {(s - 1, i + 1): beta * s * i / N, (s, i - 1): gamma * i}
                    rates[s, i] = -sum(rates.values())
                    rows.append([rates.get(state, 0) for state in states])
                return rows
        """,
        wrong={
            "Rows and columns are swapped. The row is the state that is left.": (
                "return Q",
                "return Q.T",
            ),
            "The diagonal is missing. It is minus the total rate of leaving.": ("-Q[k].sum()", "0"),
            "Rows that add up to 1 belong to a transition matrix. A generator's add up to 0.": (
                "-Q[k]",
                "1 - Q[k]",
            ),
            "The infection rate is missing its 1/N.": (" / N", ""),
            "Some people have recovered, so the susceptible are s, not N - i.": (
                "beta * s",
                "beta * (N - i)",
            ),
            "Every infectious person can recover: the rate is γ i.": ("gamma * i", "gamma"),
            "The recovered are immune, so a recovery leaves s as it is.": (
                "(s, i - 1)",
                "(s + 1, i - 1)",
            ),
            "An infection also adds one to i.": ("(s - 1, i + 1)", "(s - 1, i)"),
            "People still recover when nobody is left to infect.": (
                "if i > 0",
                "if s > 0 and i > 0",
            ),
            "A state can have both events. Yours has no recovery where infection is possible.": (
                "if i > 0",
                "elif i > 0",
            ),
        },
        check=Cases(
            (SINGLE, 1, 2.0, 0.3),
            (COUPLE, 2, 3.0, 0.7),
            (THREE, 3, 1.3, 0.4),
            (THREE, 3, 5, 2),
            (THREE, 3, 2, 0),
            (THREE, 3, 0, 1),
            (SIX, 6, 0.7, 0.003),
        ),
    ),
    Exercise(
        id="chance_over",
        name="chance_over",
        points=2,
        after=("sir_states", "sir_generator"),
        given=SCHOOL,
        hints=(
            "Start with all the probability at the position of the state `(N - I0, I0)`.",
            "The outbreak can end with any number still susceptible. Add up all those tanks.",
        ),
        solution="""
            def chance_over(t, N, I0, beta, gamma):
                states = sir_states(N)
                Q = sir_generator(states, N, beta, gamma)
                start = np.zeros(len(states))
                start[states.index((N - I0, I0))] = 1
                p = forward(start, Q, t)
                return sum(p[states.index((s, 0))] for s in range(N + 1))
        """,
        explanation="SIS has one absorbing state. SIR has one for each final size.",
        alternative="""
            def chance_over(t, N, I0, beta, gamma):
                states = sir_states(N)
                over = np.array([i == 0 for s, i in states])
                u = expm(t * sir_generator(states, N, beta, gamma)) @ over
                return u[states.index((N - I0, I0))]
        """,
        wrong={
            "That is the state (0, 0) alone. An outbreak can end before everyone has had it.": (
                "in range(N + 1)",
                "in [0]",
            ),
            "That is the chance that it ends with nobody else infected. Add the other endings.": (
                "in range(N + 1)",
                "in [N - I0]",
            ),
            "That is the chance that it is still going.": ("return sum", "return 1 - sum"),
            "That is the chance that nobody is susceptible. It is over when i is 0.": (
                "(s, 0)",
                "(0, s)",
            ),
            "`np.exp` treats each entry alone. The matrix exponential is `expm`.": (
                "forward(start, Q, t)",
                "start @ np.exp(Q * t)",
            ),
            "The row of probabilities goes on the left of the matrix.": (
                "forward(start, Q, t)",
                "expm(Q * t) @ start",
            ),
            "That is one small step, and `t` is not small. Use the matrix exponential.": (
                "forward(start, Q, t)",
                "start + start @ Q * t",
            ),
        },
        check=Cases(
            (2.0, 1, 1, 3.0, 0.3),
            (1.5, 2, 1, 3.0, 0.7),
            (6.5, 4, 2, 1.3, 0.4),
            (3.0, 7, 2, 0.5, 0.9),
            (0.0, 3, 1, 2.0, 0.6),
            (2.0, 3, 0, 2.0, 0.6),
            (0.5, 4, 4, 1.0, 0.3),
            (400.0, 3, 1, 9.0, 0.01),
            (30, 3, 1, 2, 1),
            atol=1e-9,
        ),
    ),
    Exercise(
        id="days_at_home",
        name="days_at_home",
        points=1,
        after="chance_over",
        hints=(
            "A period of 4 days on average is a rate of 1/4 per day.",
            "Start at day 0, and add a day for as long as the chance is below 0.95.",
        ),
        solution="""
            days_at_home = 0
            while chance_over(days_at_home, 5, 1, 0.4, 1 / 4) < 0.95:
                days_at_home += 1
        """,
        explanation="""
            The chance is 0.940 on day 18, and 0.951 on day 19. The mean outbreak lasts only 6 days,
            but after a fortnight 13% are still going. Part of that long tail comes from our
            exponential illness, which lets a few cases last for weeks.
        """,
        alternative="""
            days_at_home = min(t for t in range(30) if chance_over(t, 5, 1, 0.4, 0.25) >= 0.95)
        """,
        wrong={
            "That is the last day on which the chance is still below 95%.": 18,
            "That is a day late. The chance has already reached 95% on the day before.": 20,
            "That is what you get with `gamma = 4`. The rate is 1 over the period.": ("1 / 4", "4"),
            "That is near the mean duration. Many outbreaks last longer than the mean.": 6,
            "That is what you get with `beta` and `gamma` swapped.": ("0.4, 1 / 4", "1 / 4, 0.4"),
            "That is the first day on which the chance is at least a half.": ("0.95", "0.5"),
        },
        check=Value(),
    ),
    Question(
        id="wait_or_act",
        points=2,
        hints=(
            "What happens to a quarter of schools within days? What happens to the rest?",
            "What is $R_0$ with hand-washing? Think of exercise 4 too.",
        ),
        solution="""
            Waiting works about one time in four, and then within days. Otherwise the infection
            settles near 49 cases and, for any practical purpose, stays. The mean of half a million
            years mixes those two outcomes, and "certain" says nothing about when.

            But the time depends enormously on $R_0$. Hand-washing brings it to 1, and then even an
            established infection of 50 cases is gone in about a month. So act.

            The model has a closed school in which everyone mixes equally, every day. Holidays would
            help. Infection from home would bring it back, so the washing has to continue.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="tank_two",
        name="my_tank_2",
        points=0,
        hints=(
            "Tank 2 gains by infections in tank 1, which holds 0.75. Tank 3 is still empty.",
            "It loses by both events, at the rates $b_2 = 2$ and $d_2 = 1$.",
        ),
        solution="""
            gained = 0.75 * 2 * 0.1
            lost = 0.2 * (2 + 1) * 0.1
            my_tank_2 = 0.2 + gained - lost
        """,
        explanation="It gains 0.15 and loses 0.06, which leaves 0.29.",
        alternative=0.29,
        wrong={
            "That has the inflow alone. Tank 2 also loses, to tanks 1 and 3.": "0.2 + 0.15",
            "That has the outflow alone. Tank 2 also gains from tank 1.": "0.2 - 0.06",
            "That is the change. Add it to what the tank held.": "0.15 - 0.06",
            "That leaves out the infections that carry probability on to tank 3.": (
                "0.2 + 0.15 - 0.02"
            ),
            "That leaves out the recoveries that carry probability back to tank 1.": (
                "0.2 + 0.15 - 0.04"
            ),
            "That takes tank 1 to be full. It holds only 0.75 by now.": "0.2 + 1 * 2 * 0.1 - 0.06",
            "That leaves out the length of the step, 0.1 days.": "0.2 + 1.5 - 0.6",
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="row_three",
        name="my_row",
        points=0,
        hints=(
            "From three cases the chain can jump only to 2 or to 4. Find $d_3$ and $b_3$.",
            "The entry for state 3 itself makes the row add up to 0.",
        ),
        solution="""
            rate_up = 3 * (4 - 3) * 3 / 4
            rate_down = 0.5 * 3
            my_row = [0, 0, rate_down, -(rate_up + rate_down), rate_up]
        """,
        explanation="Down at 1.5 per day, up at 2.25, and so out at 3.75.",
        alternative="my_row = np.array([0, 0, 1.5, -3.75, 2.25])",
        wrong={
            "Up and down are swapped. A recovery leads to state 2.": (
                "my_row = [0, 0, 2.25, -3.75, 1.5]"
            ),
            "The diagonal is minus the total rate of leaving.": "my_row = [0, 0, 1.5, 0, 2.25]",
            "A generator's rows add up to 0, not 1.": "my_row = [0, 0, 1.5, -2.75, 2.25]",
            "That is column 3, with the ways in. A row has the ways out.": (
                "my_row = [0, 0, 3, -3.75, 2]"
            ),
            "That is row 2. Row 3 is for three cases.": "my_row = [0, 1, -4, 3, 0]",
            "The infection rate is missing its 1/N.": "my_row = [0, 0, 1.5, -10.5, 9]",
            "Your rate up is 3. In a household of four, one is susceptible: b₃ = β × 1 × 3 / 4.": (
                "my_row = [0, 0, 1.5, -4.5, 3]"
            ),
            "All three cases can recover: the rate is γ i.": "my_row = [0, 0, 0.5, -2.75, 2.25]",
        },
        check=Value(within=0.001),
    ),
    Exercise(
        id="class_of_twenty",
        name="chance_gone",
        points=0,
        given=SCHOOL,
        hints=(
            "Three cases for certain means that entry 3 of `class_start` is 1.",
            "`forward` returns the chance of every state. You want that of state 0.",
        ),
        solution="""
            class_Q = sis_generator(20, 1, 0.5)
            class_start = np.zeros(21)
            class_start[3] = 1
            chance_gone = forward(class_start, class_Q, 7)[0]
        """,
        explanation="Build $Q$, put the probability on the start, let it flow, and read one tank.",
        alternative=("forward(class_start, class_Q, 7)[0]", "expm(class_Q * 7)[3, 0]"),
        wrong={
            "That is no chance at all. The row that goes forward needs a 1 for three cases.": (
                "[3] = 1",
                "[3] = 0",
            ),
            "That starts from two cases. Entry 3 is for three.": ("[3]", "[2]"),
            "That starts from one case. Entry 3 is for three.": ("[3]", "[1]"),
            "The position is the number of cases, and the value is its chance: entry 3 is 1.": (
                "[3] = 1",
                "[1] = 3",
            ),
            "That is after one day. The rates are per day, so a week is 7.": (", 7)", ", 1)"),
            "That is the chance that it is still there.": ("= forward", "= 1 - forward"),
            "That puts 3 litres in the tank. A certain start has probability 1.": (
                "= 1\n",
                "= 3\n",
            ),
        },
        check=Value(within=0.0001),
    ),
    Exercise(
        id="uneven_pair",
        name="my_infections",
        points=0,
        hints=(
            "Work out the rate up in each school separately, then take their mean.",
            "The 10 cases make 10 contacts a day, and 90% of those are not wasted.",
        ),
        solution="my_infections = (10 * 90 / 100 + 40 * 60 / 100) / 2",
        explanation="The mean of 9 and 24 is 16.5, which is 2.25 short of the even pair's 18.75.",
        alternative=16.5,
        wrong={
            "That is the rate at the mean of 25 cases. Find each school's rate first.": (
                "25 * 75 / 100"
            ),
            "That is the total for the two schools. Give their mean.": "9 + 24",
            "That counts every contact. Some are with children who are already infectious.": (
                "(10 + 40) / 2"
            ),
            "That counts the wasted contacts. We want the others.": "(1 + 16) / 2",
            "That is the shortfall. Give the infections themselves.": "18.75 - 16.5",
            "That takes away the recoveries. We want the infections alone.": "16.5 - 12.5",
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="couple",
        name="my_time",
        points=0,
        hints=(
            "The rates are $b_1 = 1.6$, $d_1 = 0.4$ and $d_2 = 0.8$ per day.",
            r"So $T_2 = 1.25 + T_1$, and $T_1 = 0.5 + 0.8\,T_2$.",
        ),
        solution="""
            first_wait = 1 / (1.6 + 0.4)
            goes_up = 1.6 / (1.6 + 0.4)
            my_time = (first_wait + goes_up / 0.8) / (1 - goes_up)
        """,
        explanation=r"$T_1 = 0.5 + 0.8\,(1.25 + T_1)$, so $0.2\,T_1 = 1.5$ and $T_1 = 7.5$ days.",
        alternative="np.linalg.solve([[-(1.6 + 0.4), 1.6], [0.8, -0.8]], [-1, -1])[0]",
        wrong={
            "That is T₂, the time from two cases.": 8.75,
            "That is the length of one illness. The couple pass it back and forth.": "1 / 0.4",
            "That stops on the return to one case. From there, T₁ days still remain.": (
                "0.5 + 0.8 * 1.25"
            ),
            "Your b₁ / d₂ is twice what it should be. Here b₁ = β × 1 × 1 / 2, and d₂ = 2γ.": 12.5,
            "That waits for a recovery alone in state 1. Either event ends the wait.": (
                "(2.5 + 0.8 * 1.25) / (1 - 0.8)"
            ),
        },
        check=Value(within=0.01),
    ),
]
