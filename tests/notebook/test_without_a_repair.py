"""Mistakes that are named from the working alone, or from a route other than the solution's."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from course_lib import notebook as nb
from course_lib.notebook.exercise.diagnosis import first_inputs, omissions, unused_numbers
from tests.notebook.test_lucky_edits import judged

CLOSE = nb.Value(within=1e-4)
SLOW = """
    def fit(counts, rate, start):
        total = 0.0
        for _ in range(400_000):
            total += 1e-6
        return total * rate**2 * np.sum(np.sqrt(counts)) + start**3
"""


def test_working_is_compared_with_the_route_that_it_took():
    loop = "x = 0.2\nfor _ in range(5):\n    x = 1 / (3 - 2 * x)"
    solution = "x = 1 / (3 - 2 * 0.488)"  # from the value before the last
    answer = loop.replace("range(5)", "range(4)")
    assert not judged(solution, CLOSE, answer).named
    assert "one pass too soon" in judged(solution, CLOSE, answer, alternative=loop).message


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.integers(211, 289), st.integers(1311, 1389), st.integers(611, 689))
def test_a_number_that_is_never_used_is_named(a, b, c):
    a, b, c = a / 100, b / 100, c / 100
    verdict = judged(f"x = {a} * ({b} + {c}) / {c}", CLOSE, f"x = {c} * {c} + {a}")
    assert verdict.message == unused_numbers.NEVER_USED and f"It has no {b:g}," in verdict.detail


@pytest.mark.parametrize(
    "answer",
    [
        "x = 7.3 * 1.9 * 1.9 + 2 / 5",  # the 0.4, as a fraction
        "x = 7.3 * 1.9 * 1.9 + 0.6",  # 1 minus it
        "x = 7.3 * 1.9 * 1.9 + 0.123",  # some number of their own
    ],
)
def test_a_number_in_another_form_is_not_said_to_be_unused(answer):
    verdict = judged("x = (7.3 + 1.9) * (1 - 0.4) / 7.3**3", CLOSE, answer)
    assert verdict.message != unused_numbers.NEVER_USED


@pytest.mark.parametrize(
    ("arguments", "message", "fact"),
    [
        ("[3, 4, 9], 4, 7", omissions.UPSIDE_DOWN, "`rate` as 4, and needs 0.25"),
        ("[3, 7, 16], 0.25, 7", "running totals where", "`counts` as [3, 7, 16]"),
        ("[3, 4, 9], 7, 0.25", first_inputs.EXCHANGED, "`start` as 0.25, and needs 7"),
    ],
)
def test_a_confused_input_of_slow_working_is_named(arguments, message, fact):
    answer = f"a, b, c = {arguments}\nx = fit(a, b, c)"
    verdict = judged("x = fit([3, 4, 9], 1 / 4, 7)", CLOSE, answer, given=SLOW)
    assert message in verdict.message and fact in verdict.detail


PAIRS = nb.Cases((np.array([3.0, 8]), np.array([2.0, 7])), (np.array([5.0, 1, 2]), np.ones(3) * 3))


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("np.mean(a / b)", "top = a.mean(); return top / np.mean(b)", "ratio of two means"),
        ("np.sqrt(a + b)", "return np.sqrt(a) + np.sqrt(b)", "sum of two square roots"),
        ("np.exp(-a / b)", "return 1 - a / b", "only close to exp(-x)"),
        ("(a + b).max()", "c = a + b; return c.max", "not called"),
        ("a * b**2", "c = b**2; return a * b", "never use it"),
        ("np.convolve(a, b)[: len(a)]", "return np.convolve(b, a)", "runs on past its end"),
        ("a[~np.isnan(a)] * 2", "return a[a != np.nan] * 3", "not even NaN"),
    ],
)
def test_a_false_rule_is_named(right, wrong, words):
    verdict = judged(f"def x(a, b):\n    return {right}", PAIRS, f"def x(a, b):\n    {wrong}")
    assert words in verdict.message


def test_a_time_that_is_used_as_an_index_is_named():
    answer = "times = np.linspace(0, 80, 801)\nx = np.exp(times / 30)[20]"
    verdict = judged("x = np.exp(20 / 30)", CLOSE, answer)
    assert "a time as an index" in verdict.message and "20 is entry 200" in verdict.detail


def test_shares_that_are_given_as_percentiles_are_named():
    solution = "x = np.percentile(np.arange(50.0) ** 2, 97.5)"
    assert "takes percentages" in judged(solution, CLOSE, solution.replace("97.5", ".975")).message


def test_the_slip_under_a_cap_is_found():
    solution, known = "x = min(1, 1.4 * (0.5 / 2.2))", {"That is a certain move.": 1}
    verdict = judged(solution, CLOSE, "x = min(1, 1.4 * (2.2 / 0.5))", wrong=known)
    assert verdict.named and "certain" not in verdict.message and "2.2" in verdict.detail


def test_a_comparison_is_not_taken_for_the_number_1():
    verdict = judged("x = 0.8", CLOSE, "x = np.mean([2.0, 3]) > 2.05", wrong={"All count.": 1})
    assert "last step is a comparison" in verdict.message


def test_no_edit_repeats_a_list_until_it_fills_the_memory():
    def near_a_half(x):
        if abs(x - 0.5) > 0.01:
            raise nb.Mistake("That is too far out.")

    runs = "runs = [k % 4 for k in range(10_000)]\n"
    tracemalloc.start()
    try:
        verdict = judged(
            f"{runs}x = np.mean(np.array(runs) > 1)", near_a_half, f"{runs}x = max(runs)"
        )
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert verdict.status == "wrong" and peak < 100e6  # 10,000 copies would take 800 MB
