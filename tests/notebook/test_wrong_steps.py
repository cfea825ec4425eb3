"""A value's working is set beside the solution's, and only the step that is wrong is blamed."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from course_lib import notebook as nb
from course_lib.notebook.exercise.diagnosis import SAME_VALUE


def judged(solution, answer, within=0.0005, **more):
    fixed = {"id": "x", "name": "x", "points": 1, "hints": ("a", "b"), "explanation": "Yes."}
    item = nb.Exercise(solution=solution, check=nb.Value(within=within), **fixed, **more)
    return item.judge(item.namespace(answer))


RACE = "up = 1.7 * 6 * 3 / 11\ndown = 0.45 * 3\nx = up / (up + down)"


@pytest.mark.parametrize(
    ("answer", "message", "detail"),
    [
        ("a = 1.7 * 7 * 3 / 11\nx = a / (a + 1.35)", "numbers is wrong", "7 should be 6"),
        ("a = 1.7 * 6 * 3 / (6 + 3)\nx = a / (a + 1.35)", "One step", "`6 + 3` is 9, and should"),
        ("a = 1.7 * 6 * 3\nx = a / (a + 0.45 * 3)", "division is missing", "`a` lacks `/ 11`"),
        ("a = 1.7 * 6 * 3 / 11\nx = a / (a + 0.45)", "factor is missing", "`0.45` lacks `* 3`"),
        ("a = 2.8\nx = a / (a + 1.35)", "only roughly right", "2.8 stands for 2.78182"),
        ("a = beta * 6 * 3 / 11\nx = round(a / (a + 1.35), 3)", "the notebook", "you need 1.7"),
    ],
)
def test_the_wrong_step_is_named(answer, message, detail):
    verdict = judged(RACE, answer, given="beta = 0.9")
    assert verdict.named and message in verdict.message and detail in verdict.detail


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.lists(st.integers(101, 999), min_size=5, max_size=5, unique=True), st.integers(0, 3))
def test_a_miscopied_number_is_the_one_that_is_blamed(hundredths, k):
    *numbers, other = (n / 100 for n in hundredths)
    assume(abs(other / numbers[k] - 1) > 0.2)
    formula = "x = {} * np.exp(-{} / 7) + {} / {}"
    miscopied = [other if j == k else number for j, number in enumerate(numbers)]
    verdict = judged(formula.format(*numbers), formula.format(*miscopied), within=1e-6)
    assert f"{other} should be {numbers[k]:g}." in verdict.detail


def test_a_right_step_is_not_blamed_though_a_change_to_it_would_do():
    # With 10 in place of the 1, the ratio comes out right too.
    solution = "up = 5 * 6 * 3 / 10\ndown = 1 * 3\nx = up / (up + down)"
    verdict = judged(solution, "up, down = 5 * 6 * 3, 1 * 3\nx = up / (up + down)")
    assert "`5 * 6 * 3` lacks `/ 10`" in verdict.detail


def test_an_edit_that_makes_a_term_tiny_is_told_as_its_removal():
    solution = "x = 205 + 3 * 0.5 * 765 * 205 / 1000"
    answer = "s = 765 - 3 * 0.5 * 765 * 205 / 1000\nx = round(205 + 3 * 0.5 * s * 205 / 1000, 1)"
    assert judged(solution, answer, within=0.05).message == "There is a term too many."


def test_a_slip_is_found_though_some_steps_were_done_in_the_head():
    solution = "total = 5 * 7 * 3 / 10 + 3\nx = -np.log(1 - 0.8) / total"
    assert "`10.5 + 3` needs brackets" in judged(solution, "x = -np.log(0.2) / 10.5 + 3").detail


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("x = 0\nfor _ in range(3):\n    x = 0.1 + 0.5 * x", "You stop too soon"),
        ("x = min(np.arange(0, 1, 0.03), key=lambda y: abs(0.1 + 0.5 * y - y))", "too coarse"),
        ("x = round(0.1 / 0.5)", "You round where you should not"),
    ],
)
def test_a_right_method_that_is_too_rough_is_told_so(answer, message):
    assert message in judged("x = 0.1 / 0.5", answer, within=0.002).message


def test_rounding_on_the_way_is_named_with_working_and_offered_without():
    assert "0.17 stands for 0.173287" in judged("x = 2 ** (10 / 4)", "x = np.exp(0.17 * 10)").detail
    verdict = judged("x = 1 - np.exp(-0.2539 * 3)", "x = 0.528")
    assert verdict.message.startswith(SAME_VALUE) and "taking 0.2539 as 0.25" in verdict.detail


@pytest.mark.parametrize(
    "answer", ["x = (1 - np.exp(-3 / 4)) / (1 - np.exp(-5 / 4))", "x = 0.6 ** 0.5 * 0.8"]
)
def test_another_formula_is_not_put_down_to_rounding(answer):
    assert "rounded" not in judged("x = np.exp(-2 / 4)", answer).message


def test_a_known_mistake_is_recognised_to_fewer_figures_than_the_margin():
    wrong = {"That is base 10.": 10**2.6}
    assert judged("x = np.exp(2.6)", "x = 398", 0.01, wrong=wrong).message == "That is base 10."
    assert not judged("x = 49 * 42", "x = 1969", 0, wrong={"One more.": 1968}).named


def test_a_relation_that_holds_only_for_these_numbers_is_not_told():
    assert np.isclose(2 / 0.2 * (56 - 40), 2 * (20 + 2 / 0.2 * 6))
    assert "twice" not in judged("x = 20 + 2 / 0.2 * 6", "x = 2 / 0.2 * (56 - 40)").message
