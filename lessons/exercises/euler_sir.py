"""The exercises of lesson 5."""

import numpy as np

from course_lib.notebook import Cases, Exercise, Question, Value, leaves_alone
from course_lib.support.checks import Floats


# Systems for a student's solver. Each is one line, so that a verdict can show its formula.
def growth(t: float, x: Floats) -> Floats:
    return np.array([0.4 * x[0]])


def imports(t: float, x: Floats) -> Floats:
    return np.array([3 * t**2 - 0.2 * x[0]])


def meetings(t: float, x: Floats) -> Floats:
    return np.array([-0.01 * x[0] * x[1], 0.01 * x[0] * x[1] - t])


def stages(t: float, x: Floats) -> Floats:
    return np.array([-x[0], x[0] - 2 * x[1], 2 * x[1] - x[2], x[2]])


def fading(t: float, x: Floats) -> Floats:
    return -0.3 * t * x - 2


EXERCISES = [
    Exercise(
        id="step_by_hand",
        name="S_new, I_new, R_new",
        points=1,
        hints=(
            "$N$ is the sum of all three compartments. Find the infections and removals per day.",
            "Multiply both rates by $\\Delta t$. Then new = old + gains − losses.",
        ),
        solution="""
            infected = 0.5 * 800 * 100 / 1000 * 0.5
            removed = 0.2 * 100 * 0.5
            S_new, I_new, R_new = 800 - infected, 100 + infected - removed, 100 + removed
        """,
        explanation="Half a day brings 20 infections and 10 removals, which gives (780, 110, 110).",
        alternative="S_new, I_new, R_new = 780, 110, 110",
        wrong={
            "That is a whole day's change. Multiply both rates by Δt.": (760, 120, 120),
            "The infection rate is missing its 1/N.": (-19_200, 20_090, 110),
            "The removed are part of the population too: N is 1,000.": ("/ 1000", "/ 900"),
            "I loses what R gains. Your three numbers should add up to N.": (780, 120, 110),
            "Only a share S/N of the contacts are with someone susceptible.": (775, 115, 110),
            "The removals need their factor Δt too.": (780, 100, 120),
            "I was updated with the new S. Every slope comes from the old state.": (
                780,
                109.5,
                110.95,
            ),
            "Those are the slopes. Multiply them by Δt, and add the old values.": (-40, 20, 20),
            "Those are the changes. Add them to the old values.": (-20, 10, 10),
        },
        check=Value(within=0.05),
    ),
    Exercise(
        id="borrowed_rate",
        name="city_threshold",
        points=1,
        hints=(
            "Which of $\\lambda$ and $\\beta$ counts a person's contacts? That one carries over.",
            "Find $\\beta = \\lambda N$ in the village, then $R_0$, then $N/R_0$ in the city.",
        ),
        solution="""
            R0 = 0.0003 * 2000 / 0.25
            city_threshold = 50_000 / R0
        """,
        explanation="""
            In both places $\\beta = 0.6$ and $R_0 = 2.4$, so the threshold is 20,833. Keeping
            $\\lambda$ instead would have given the city an $R_0$ of 60.
        """,
        alternative="city_threshold = 20_833",
        wrong={
            "That is the village's threshold. The city shares its β, not its λ.": "0.25 / 0.0003",
            "You used λ as if it were β. They differ by a factor of N.": "50_000 * 0.25 / 0.0003",
            "That is how many must be immune. The threshold counts the susceptible.": (
                "50_000 * (1 - 1 / 2.4)"
            ),
            "The threshold is N divided by R₀, not multiplied by it.": "50_000 * 2.4",
            "That is β. Go on to R₀, and then the threshold.": "0.0003 * 2000",
            "That is the share who are susceptible at the threshold. Give people.": "1 / 2.4",
            "That is N / β. The threshold is N / R₀, and R₀ = β / γ.": "50_000 / 0.6",
            "That is the city's R₀ if λ carried over. It is β that does.": "0.0003 * 50_000 / 0.25",
            "That is R₀. Go on to the threshold.": "0.6 / 0.25",
        },
        check=Value(within=1),
    ),
    Exercise(
        id="leaking_step",
        name="sir_step",
        points=2,
        hints=(
            "Which value of `S` does the line for `I` use: the old one, or the new?",
            "Work out the numbers infected and removed first. Only then change `S`, `I` and `R`.",
        ),
        solution="""
            def sir_step(S, I, R, dt, beta, gamma):
                N = S + I + R
                infected = dt * beta * S * I / N
                removed = dt * gamma * I
                return S - infected, I + infected - removed, R + removed
        """,
        explanation="""
            Every rate must come from the old state. Working out each flow once, and using that one
            number at both ends of its arrow, makes a leak impossible.
        """,
        faulty="""
            def sir_step(S, I, R, dt, beta, gamma):
                N = S + I + R
                S = S - dt * beta * S * I / N
                I = I + dt * (beta * S * I / N - gamma * I)
                R = R + dt * gamma * I
                return S, I, R
        """,
        alternative="""
            def sir_step(S, I, R, dt, beta, gamma):
                N = S + I + R
                new_S, new_R = S * (1 - dt * beta * I / N), R + dt * gamma * I
                return np.array([new_S, N - new_S - new_R, new_R])
        """,
        wrong={
            "I is still updated with the new S, so it gains fewer people than S lost.": """
                def sir_step(S, I, R, dt, beta, gamma):
                    N = S + I + R
                    S = S - dt * beta * S * I / N
                    I = I + dt * (beta * S * I / N - gamma * I)
                    return S, I, R + dt * gamma * I
            """,
            "R is mended, but I is still updated with the new S.": (
                "I + infected",
                "I + dt * beta * (S - infected) * I / N",
            ),
            "R is still updated with the new I, so it gains a different number than I lost.": (
                "R + removed",
                "R + dt * gamma * (I + infected - removed)",
            ),
            "The total is right, but only because R hides the leak. I still uses the new S.": """
                def sir_step(S, I, R, dt, beta, gamma):
                    N = S + I + R
                    S = S - dt * beta * S * I / N
                    I = I + dt * (beta * S * I / N - gamma * I)
                    return S, I, N - S - I
            """,
            "The infection rate has lost its 1/N.": ("* I / N", "* I"),
            "The removals have lost their factor `dt`.": ("dt * gamma", "gamma"),
            "Reordering the lines is not enough: S is now updated with the new I.": """
                def sir_step(S, I, R, dt, beta, gamma):
                    N = S + I + R
                    R = R + dt * gamma * I
                    I = I + dt * (beta * S * I / N - gamma * I)
                    S = S - dt * beta * S * I / N
                    return S, I, R
            """,
            "Rescaling hides the leak. I and R still use values that were already updated.": """
                def sir_step(S, I, R, dt, beta, gamma):
                    N = S + I + R
                    S = S - dt * beta * S * I / N
                    I = I + dt * (beta * S * I / N - gamma * I)
                    R = R + dt * gamma * I
                    return np.array([S, I, R]) * N / (S + I + R)
            """,
            "Nobody leaks, but the removals count those just infected. Use the old I.": (
                "dt * gamma * I",
                "dt * gamma * (I + infected)",
            ),
        },
        check=Cases(
            (900.0, 80.0, 20.0, 0.5, 0.6, 0.2),
            (300.0, 150.0, 313.0, 0.1, 1.7, 0.45),
            (6.0, 4.0, 0.0, 2.0, 0.5, 0.25),
            (0.7, 0.0002, 0.2998, 0.25, 0.9, 0.3),
            (50, 0, 20, 1, 2, 0.5),
            (40, 50, 10, 3, 1, 0.2),  # so long a step that S goes below 0
            (10, 70, 20, 4, 0.1, 0.5),  # and here I does
        ),
    ),
    Exercise(
        id="step_of_zero",
        name="estimated_peak",
        points=2,
        hints=(
            "Euler's answer is about the exact one plus $C\\,\\Delta t$, for some constant $C$.",
            "Shortening the step by 0.1 took off 30. How much further is it to $\\Delta t = 0$?",
        ),
        solution="estimated_peak = 1230 - (1260 - 1230)",
        explanation="""
            Halving the step removed half of the error, and that half was 30. Another 30 remain, so
            the exact peak is about 1,200. This trick is called Richardson extrapolation.
        """,
        alternative="estimated_peak = np.polyfit([0.2, 0.1], [1260, 1230], 1)[1]",
        wrong={
            "Both runs err on the same side, so the answer is not between them.": (
                "(1260 + 1230) / 2"
            ),
            "That is the shorter step's own peak, which is still too high by its error.": 1230,
            "That is what Δt = 0.05 would give. Carry on to Δt = 0.": "1230 - 30 / 2",
            "That would suit a second-order method. Euler's is first order.": "1230 - 30 / 3",
            "That would suit RK4. Euler's method is first order.": "1230 - 30 / 15",
            "You went the wrong way: that is what Δt = 0.3 would give.": "1260 + 30",
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="from_a_survey",
        name="R0_from_survey",
        points=2,
        hints=(
            "Take logarithms: $\\ln(S_0/S_\\infty) = (S_0 - S_\\infty)/S^*$.",
            "Solve that for the threshold $S^*$, and recall that $S^* = N/R_0$.",
        ),
        solution="""
            def R0_from_survey(S0, S_end, N):
                threshold = (S0 - S_end) / np.log(S0 / S_end)
                return N / threshold
        """,
        explanation="""
            Two surveys give $R_0$ with no daily counts at all. They cannot give $\\beta$ and
            $\\gamma$ separately, because the final size does not depend on how fast things happen.
        """,
        alternative="""
            def R0_from_survey(S0, S_end, N):
                return (np.log(S_end / N) - np.log(S0 / N)) / (S_end / N - S0 / N)
        """,
        wrong={
            "The epidemic does not stop at the threshold. It overshoots to `S_end`.": (
                "(S0 - S_end) / np.log(S0 / S_end)",
                "S_end",
            ),
            "That is lowered by those already immune. R₀ is for a wholly susceptible population.": (
                "N / threshold",
                "S0 / threshold",
            ),
            "Those immune beforehand were not infected in this epidemic: use S0 - S_end.": (
                "(S0 - S_end)",
                "(N - S_end)",
            ),
            "That is the threshold. Go on to R₀.": ("N / threshold", "threshold"),
            "That is 1 / R₀.": ("N / threshold", "threshold / N"),
            "The sign is wrong. The fall in S and the logarithm should both be positive.": (
                "S0 / S_end",
                "S_end / S0",
            ),
            "The relation uses the natural logarithm, `np.log`.": ("np.log", "np.log10"),
        },
        check=Cases(
            (1000, 203, 1000),
            (700, 150, 1000),
            (4500, 3000, 5000),
            (9000, 8990, 9000),
            (2_000_000, 1, 30_000_000),
        ),
    ),
    Exercise(
        id="midpoint_step",
        name="midpoint_step",
        points=2,
        hints=(
            "The trial state is an Euler step of `dt / 2`, with the slopes `f(t, state)`.",
            "Call `f` again, at the time `t + dt / 2` and the trial state. Then step from `state`.",
        ),
        solution="""
            def midpoint_step(f, t, state, dt):
                trial = state + dt / 2 * f(t, state)
                return state + dt * f(t + dt / 2, trial)
        """,
        explanation="""
            The slope halfway is close to the average slope over the step. And this function knows
            nothing of epidemics: the whole model is in `f`.
        """,
        alternative="""
            def midpoint_step(f, t, state, dt):
                trial = [x + 0.5 * dt * k for x, k in zip(state, f(t, state))]
                halfway = f(t + 0.5 * dt, np.array(trial))
                return [x + dt * k for x, k in zip(state, halfway)]
        """,
        wrong={
            "That is Euler's step. Use the slopes at the trial state.": (
                "f(t + dt / 2, trial)",
                "f(t, state)",
            ),
            "The trial state is halfway, so its time is `t + dt / 2`.": ("t + dt / 2,", "t,"),
            "The second slopes belong halfway in time, not at the end of the step.": (
                "t + dt / 2,",
                "t + dt,",
            ),
            "The trial step is only half as long as the real one.": ("dt / 2 * f", "dt * f"),
            "The whole step starts from the old state, not from the trial one.": (
                "return state",
                "return trial",
            ),
            "That comes to two Euler half steps. Take one whole step, with halfway slopes only.": (
                "return state + dt",
                "return trial + dt / 2",
            ),
            "That averages the slopes at the two ends (Heun's method). Use those halfway.": (
                "f(t + dt / 2, trial)",
                "(f(t, state) + f(t + dt, state + dt * f(t, state))) / 2",
            ),
            "That is the change. Add it to the old state.": ("return state + ", "return "),
        },
        check=[
            Cases(
                (growth, 0.0, np.array([50.0]), 2.0),
                (imports, 2.0, np.array([10.0]), 3.0),
                (meetings, 1.5, np.array([90.0, 10.0]), 0.5),
                (stages, 7.0, np.array([40.0, 3.0, 2.0, 1.0]), 0.3),
                (meetings, 2, np.array([95, 5]), 1),
                (fading, 1.0, np.array([0.0, 8.0, 8.0, 0.1, -3.0, 0.0]), 0.5),
            ),
            leaves_alone(meetings, 1.5, np.array([90.0, 10.0]), 0.5),
        ],
    ),
    Exercise(
        id="solve_ode",
        name="solve_ode",
        points=2,
        after="midpoint_step",
        hints=(
            "Count the steps first, with `round`. There is one more time than there are steps.",
            "Keep a list of states. Hand each step the last of them, and the time of that state.",
        ),
        solution="""
            def solve_ode(f, start, t_end, dt):
                steps = round(t_end / dt)
                times = dt * np.arange(steps + 1)
                states = [start]
                for k in range(steps):
                    states.append(midpoint_step(f, times[k], states[-1], dt))
                return times, np.array(states)
        """,
        explanation="`states[:, 1]` is now the second compartment at every time, for any system.",
        alternative="""
            def solve_ode(f, start, t_end, dt):
                times = np.linspace(0, t_end, int(t_end / dt + 0.5) + 1)
                states = np.zeros((len(times), len(start)))
                states[0] = start
                for k in range(1, len(times)):
                    states[k] = midpoint_step(f, times[k - 1], states[k - 1], dt)
                return times, states
        """,
        wrong={
            "You lose a step when `t_end / dt` falls a hair short, as 0.3 / 0.1 does. Round it.": (
                "round(",
                "int(",
            ),
            "Ten steps of 0.1 fall a hair short of 1, so you take an eleventh. Count them.": """
                def solve_ode(f, start, t_end, dt):
                    times, states = [0], [start]
                    while times[-1] < t_end:
                        states.append(midpoint_step(f, times[-1], states[-1], dt))
                        times.append(times[-1] + dt)
                    return np.array(times), np.array(states)
            """,
            "Hand each step the time at which it starts, not that at which it ends.": (
                "times[k]",
                "times[k + 1]",
            ),
            "Every step is told that the time is 0. Some systems change with time.": (
                "times[k]",
                "0",
            ),
            "Each step must go on from the last state, not from the start.": (
                "states[-1]",
                "start",
            ),
            "Your table is on its side. Give it a row for each time.": (
                "np.array(states)",
                "np.array(states).T",
            ),
            "The start is missing from your table.": ("np.array(states)", "np.array(states[1:])"),
            "Those are Euler's steps. Each should be a midpoint step.": (
                "midpoint_step(f, times[k], states[-1], dt)",
                "states[-1] + dt * f(times[k], states[-1])",
            ),
        },
        check=[
            Cases(
                (imports, np.array([10.0]), 4.0, 2.0),
                (meetings, np.array([90.0, 10.0]), 0.3, 0.1),
                (growth, np.array([50.0]), 1.0, 0.1),
                (stages, np.array([40.0, 3.0, 2.0, 1.0]), 0.75, 0.25),
                (meetings, np.array([95, 5]), 2, 1),
                (meetings, np.array([90.0, 10.0]), 0.07, 0.005),  # a hair over 14 steps
                (fading, np.array([0.0, 8.0, 8.0, 0.1, -3.0, 0.0]), 0.5, 0.5),
            ),
            leaves_alone(meetings, np.array([90.0, 10.0]), 1.0, 0.5),
        ],
    ),
    Exercise(
        id="si_error",
        name="si_error",
        points=2,
        after="solve_ode",
        hints=(
            "Start `[S, I]` at `[N - I0, I0]`. S loses `beta * S * I / N`, and I gains it.",
            "Put your whole array of times into the formula. Compare it with `states[:, 1]`.",
        ),
        solution="""
            def si_error(N, I0, beta, t_end, dt):
                def f(t, state):
                    S, I = state
                    infection = beta * S * I / N
                    return np.array([-infection, infection])

                times, states = solve_ode(f, np.array([N - I0, I0], dtype=float), t_end, dt)
                exact = N / (1 + (N / I0 - 1) * np.exp(-beta * times))
                return np.abs(states[:, 1] - exact).max()
        """,
        explanation="""
            Once the step is short, halving it divides the error by about 4. So the midpoint method
            is second order, for only twice the work of Euler's.
        """,
        alternative="""
            def si_error(N, I0, beta, t_end, dt):
                start = np.array([float(I0)])
                times, I = solve_ode(lambda t, I: beta * I * (1 - I / N), start, t_end, dt)
                grown = I0 * np.exp(beta * times)
                return max(abs(I[:, 0] - N * grown / (N - I0 + grown)))
        """,
        wrong={
            "A gap below the curve counts too. Take absolute values before the largest.": (
                "np.abs(",
                "(",
            ),
            "That is the gap at the last time. The largest may come earlier.": (".max()", "[-1]"),
            "That is the mean gap. Return the largest.": (".max()", ".mean()"),
            "The first cases are among the N people, so S starts at N - I0.": ("N - I0,", "N,"),
            "You compared S with the formula for I.": ("[:, 1]", "[:, 0]"),
            "S must lose those whom I gains.": ("[-infection,", "[0,"),
        },
        check=Cases(
            (10, 3, 0.5, 2.0, 2.0),
            (1000, 7, 0.6, 20.0, 0.5),
            (250, 40, 1.3, 1.5, 0.25),
            (100, 80, 0.9, 6, 1),
            (300, 1, 1.1, 0.3, 0.1),
            rtol=1e-4,
        ),
    ),
    Exercise(
        id="closed_peak",
        name="peak_if_closed",
        points=2,
        after="solve_ode",
        hints=(
            "Define `f(t, state)` inside your function, and let it choose β by looking at `t`.",
            "The city is closed if `first_day <= t < first_day + length`.",
        ),
        solution="""
            def peak_if_closed(first_day, length):
                def f(t, state):
                    S, I, R = state
                    beta = 0.3 if first_day <= t < first_day + length else 0.5
                    infection, removal = beta * S * I / 50_000, 0.2 * I
                    return np.array([-infection, infection - removal, removal])

                times, states = solve_ode(f, np.array([49_990.0, 10.0, 0.0]), 200, 0.25)
                return states[:, 1].max()
        """,
        explanation="With no closure, `peak_if_closed(0, 0)`, the peak is about 11,700.",
        alternative="""
            def peak_if_closed(first_day, length):
                state, peak = np.array([49_990.0, 10.0]), 0
                spells = [(0.5, first_day), (0.3, length), (0.5, 200 - first_day - length)]
                for beta, days in spells:
                    def f(t, x):
                        return x[1] * (beta * x[0] / 50_000 * np.array([-1, 1]) - [0, 0.2])

                    states = solve_ode(f, state, days, 0.25)[1]
                    state, peak = states[-1], max(peak, states[:, 1].max())
                return peak
        """,
        wrong={
            "Your closure never ends. After `length` days, β is 0.5 again.": (
                " < first_day + length",
                "",
            ),
            "`length` is how long the closure lasts, not the day on which it ends.": (
                "first_day + length",
                "length",
            ),
            "Your closure starts on day 0. Before `first_day`, β is 0.5.": ("first_day <= ", ""),
            "The two values of β are the wrong way round.": (
                "0.3 if first_day <= t < first_day + length else 0.5",
                "0.5 if first_day <= t < first_day + length else 0.3",
            ),
            "The closure lowers β to 0.3, not by 0.3.": ("0.3 if", "0.2 if"),
            "That has the town's γ of 0.1. The city's is 0.2.": ("0.2 * I", "0.1 * I"),
            "That is the final size. The peak is the largest I.": ("[:, 1]", "[:, 2]"),
            "That is the day of the peak. Return its height.": (
                "states[:, 1].max()",
                "times[states[:, 1].argmax()]",
            ),
        },
        # `<` for `<=` at either end of the closure moves these peaks by under 0.04%.
        check=Cases(
            (0, 0), (12, 28), (22, 14), (5, 70), (0, 150), (20.5, 3.5), (60, 10), rtol=6e-4
        ),
    ),
    Exercise(
        id="best_day",
        name="best_day",
        points=1,
        after="closed_peak",
        hints=(
            "Make a list of the peaks, one for each first day in `range(41)`.",
            "`np.argmin` gives the position of the smallest entry.",
        ),
        solution="""
            closure_peaks = [peak_if_closed(first_day, 28) for first_day in range(41)]
            best_day = np.argmin(closure_peaks)
        """,
        explanation="""
            Closing on day 18 splits the wave into two similar humps, and cuts the peak from 11,700
            to 4,100. Closing on day 0 leaves nearly everyone susceptible, so the same wave comes
            later: 11,600. But five days either side of the best, the peak is over half as high
            again, and a real city does not know its rates so well. The model also gives no credit
            for time gained, in which a vaccine or more beds might arrive.
        """,
        alternative="best_day = 18",
        wrong={
            "That closes at once, which only puts the wave off. Another day has a lower peak.": 0,
            "That is a day late. In a list of peaks from day 0, a position is its own day.": 19,
            "That is a day early. A position is a day only in a list that starts at day 0.": 17,
            "That is the lowest peak itself. Give the first day that leads to it.": (
                "np.argmin",
                "np.min",
            ),
            "That is about when the wave peaks with no closure, too late to lower it.": 30,
        },
        check=Value(within=0.1),
    ),
    Question(
        id="answer_the_mayor",
        points=2,
        hints=(
            "Find the point on the $R_0 = 2$ arch where half are susceptible. How large is $I$?",
            "Where in the phase plane does a town start if half of it has been vaccinated?",
        ),
        solution="""
            Both plans reach $S = N/2$, but with very different numbers infectious. Vaccination gets
            there with $I$ near 0. Each case then causes at most one more, so there is no wave. The
            free epidemic gets there at the top of its arch, with 15% of the town infectious. Those
            people go on infecting, and the path lands at $S = 0.2N$. So 80% are infected, and only
            a fifth are spared. The threshold is where an epidemic starts to shrink, not where it
            stops.

            The numbers assume equal mixing, unchanged behaviour, lasting immunity and a perfect
            vaccine. If the most sociable are infected first, for example, the wave turns sooner.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="second_step",
        name="my_I",
        points=0,
        hints=(
            "The state has changed, so work out the infections and removals a day again.",
            "They are 78.4 and 20.5 a day. Their difference is the slope of $I$.",
        ),
        solution="""
            my_slope = 0.5 * 765 * 205 / 1000 - 0.1 * 205
            my_I = 205 + 3 * my_slope
        """,
        explanation="The slope has risen from 35 to 57.9 a day, and $I$ reaches 378.7.",
        alternative=378.7,
        wrong={
            "That keeps the first slope, 35. Each step needs the slope of its own state.": (
                "205 + 3 * 35"
            ),
            "That is one day's change. The step is three days long.": ("3 * my", "my"),
            "That leaves out the removals.": (" - 0.1 * 205", ""),
            "That is the change. Add it to the old I.": ("205 + 3", "3"),
            "That is the slope. Go on to take the step.": ("205 + 3 * ", ""),
            "That leaves the removed out of N, which is still 1,000.": ("1000", "970"),
        },
        check=Value(within=0.1),
    ),
    Exercise(
        id="doubling",
        name="my_doubling_time",
        points=0,
        hints=(
            r"Four days on average is a removal rate of $\gamma = 1/4$ per day.",
            r"Find the growth rate $r = \beta - \gamma$, and divide $\ln 2$ by it.",
        ),
        solution="my_doubling_time = np.log(2) / (0.45 - 1 / 4)",
        explanation="The growth rate is 0.2 per day, so cases double every 3.47 days.",
        alternative=3.47,
        wrong={
            "That leaves out the removals. The growth rate is β − γ.": "np.log(2) / 0.45",
            "That is 1/r, the time to grow by a factor of e. Doubling is quicker.": "1 / 0.2",
            "That is 2/r. Undoing the exponential gives ln 2.": "2 / 0.2",
            "That is the growth rate. Go on to the doubling time.": "0.45 - 1 / 4",
            "That divides by R₀. Speed comes from β − γ, not β / γ.": "np.log(2) / 1.8",
            "That uses γ = 4. The rate is 1 over the mean period.": "np.log(2) / (0.45 - 4)",
            "That has a day multiply cases by 1 + r, as Euler would. The factor is exp(r).": (
                "np.log(2) / np.log(1.2)"
            ),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="peak",
        name="my_peak",
        points=0,
        hints=(
            "First find the threshold, $N/R_0$.",
            "Follow the worked line, with 2,500 in each place where it has 5,000.",
        ),
        solution="""
            my_threshold = 10_000 / 4
            my_peak = 4 + (9996 - my_threshold) - my_threshold * np.log(9996 / my_threshold)
        """,
        explanation="By the peak 7,500 have been infected and 3,465 removed, which leaves 4,035.",
        alternative=4035,
        wrong={
            "That is everyone infected by the peak. Some have been removed by then.": (
                "4 + 9996 - 2500"
            ),
            "That is the threshold, the value of S at the peak. Go on to I.": "10_000 / 4",
            "That is twice the peak for R₀ = 2, but the peak is not in proportion to R₀.": 3072,
            "The term with the logarithm has the wrong sign: it adds the removed to the peak.": (
                ") - my",
                ") + my",
            ),
            "That uses the logarithm to base 10. Use `np.log`.": ("np.log", "np.log10"),
        },
        check=Value(within=0.5),
    ),
    Exercise(
        id="solve",
        name="ill_on_day_20",
        points=0,
        hints=(
            "`flu.replace(beta=0.45)` is the new model. Solve it for the times `[20]`.",
            'The result\'s `["I"]` is an array with one entry. `[0]` takes that entry out.',
        ),
        solution="""
            flu = cl.catalogue.sir(N=2000, I0=5, beta=0.6, gamma=0.25)
            ill_on_day_20 = cl.solve(flu.replace(beta=0.45), [20])["I"][0]
        """,
        explanation="""
            Change a value, solve, and read off a compartment: fitting a model is little more than
            that, many times over.
        """,
        alternative=('[20])["I"][0]', 'np.arange(31))["I"][20]'),
        wrong={
            "That is with the old β. Solve the new model that `replace` returns.": (
                ".replace(beta=0.45)",
                "",
            ),
            "That is the town's epidemic, from `sir`. Start from the model `flu`.": (
                "N=2000, I0=5, beta=0.6, gamma=0.25",
                "N=10_000, I0=4, beta=0.5, gamma=0.1",
            ),
            "That is the number on day 19, a day early.": ("[20]", "[19]"),
            "That is the number at time 0. Take the entry for day 20.": ("[20]", "[0]"),
            "That is the number susceptible.": ('"I"', '"S"'),
        },
        check=Value(within=0.1),
    ),
]
