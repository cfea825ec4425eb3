"""The exercise and the practice of lesson 00, which are there to show how both work."""

import numpy as np

from course_lib.notebook import Cases, Exercise, Value

EXERCISES = [
    Exercise(
        id="mean_period",
        name="mean_period",
        points=1,
        hints=(
            "A rate is measured per day, and the answer is in days.",
            r"The school's $\gamma$ was 1 over the days infectious. Turn that round.",
        ),
        solution="mean_period = 1 / 0.25",
        explanation="A quarter of a recovery per day is one recovery in four days, on average.",
        alternative=4,
        wrong={
            "That is the rate, per day. The faster the rate, the shorter the illness.": 0.25,
            "That is the mean for the school above, where γ = 0.5. Here γ = 0.25.": 2,
            "A rate is not a probability to take from 1. Think of its units.": "1 - 0.25",
            "That is the median, the day by which half have recovered. The mean is later.": (
                "np.log(2) / 0.25"
            ),
        },
        check=Value(within=0.001),
    ),
]

PRACTICE = [
    Exercise(
        id="peak",
        name="peak",
        points=0,
        hints=(
            "The peak is the largest number who are infectious at once.",
            'Write `outbreak["I"]`, and put `.max()` straight after it.',
        ),
        solution="""
            def peak(outbreak):
                return outbreak["I"].max()
        """,
        explanation="Add the line `print(peak(outbreak))` to see how many beds the school needs.",
        alternative=('outbreak["I"].max()', 'max(outbreak["I"])'),
        wrong={
            "R counts all who have recovered. The peak is the largest I.": ('"I"', '"R"'),
            "That is the last entry, when the outbreak is over.": (".max()", "[-1]"),
            "That is where the peak comes in the array, not its height.": (".max", ".argmax"),
            "That is every entry. Take the largest, with `.max()`.": (".max()", ""),
            "`.max` needs its brackets, `.max()`, or Python does not call it.": (".max()", ".max"),
        },
        check=Cases(
            (
                {
                    "S": np.array([1, 0, 0, 0]),
                    "I": np.array([1, 2, 1, 0]),
                    "R": np.array([3, 3, 4, 5]),
                },
            ),
            (
                {
                    "S": np.array([6, 6, 6, 6]),
                    "I": np.array([3, 2, 1, 0]),
                    "R": np.array([1, 2, 3, 4]),
                },
            ),
            (  # three peaks, of which the middle one is highest
                {
                    "S": np.array([5, 5, 4, 3, 3, 3, 2]),
                    "I": np.array([2, 1, 2, 3, 2, 1, 2]),
                    "R": np.array([0, 1, 1, 1, 2, 3, 3]),
                },
            ),
            (  # stopped while it still grows
                {
                    "S": np.array([9, 8, 7, 6, 5]),
                    "I": np.array([4, 5, 6, 7, 8]),
                    "R": np.array([0, 0, 0, 0, 0]),
                },
            ),
        ),
    ),
]
