"""A mistake is named though the student's code is laid out quite unlike the solution's."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from course_lib import notebook as nb
from course_lib.notebook.exercise.diagnosis import near_solutions, transplants
from course_lib.notebook.exercise.diagnosis.wrong_step import BY_THIS_STEP
from tests.notebook.test_lucky_edits import judged, told

CLOSE = nb.Value(within=1e-4)
PERIOD = "x = 2 * np.pi * np.sqrt(1.7 * 13 / 365) + np.log(4.2) / (1 - 0.35)"
SUMMED = "def expected(counts, weights):\n    return np.sum(np.multiply(counts, weights))"


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (2 * np.pi * 1.7 * 13 / 365 + np.log(4.2) / 0.65, "the square root left out"),
        (2 * np.pi * np.sqrt(1.7 / 365) + np.log(4.2) / 0.65, "a factor left out"),
        (2 * np.pi * np.sqrt(22.1 / 365) + np.log10(4.2) / 0.65, "logarithms to base 10"),
        (2 * np.pi * np.sqrt(22.1 / 365) + np.log(4.2) / 0.35, "in place of 1 minus it"),
        (2 * np.pi * np.sqrt(22.1 / 365) + 0.65 / np.log(4.2), "division the wrong way round"),
        (2 * np.pi * np.sqrt(4.2 * 13 / 365) + np.log(1.7) / 0.65, "numbers exchanged"),
    ],
)
def test_the_slip_behind_a_bare_number_is_found(value, words):
    verdict = judged(PERIOD, CLOSE, f"x = {value:.5g}")
    assert verdict.named and words in verdict.message


def test_a_number_with_no_slip_behind_it_is_seldom_given_one():
    numbers = np.random.default_rng(0).uniform(1, 9, 60).round(3)
    messages = [judged(PERIOD, CLOSE, f"x = {number}").message for number in numbers]
    # Some 25 slips fall among 8,000 numbers, so three matches in 60 have a chance of 0.001.
    assert sum(near_solutions.OPENING in message for message in messages) < 3


def test_a_bare_number_that_cannot_be_explained_is_asked_for_its_working():
    verdict = judged(PERIOD, CLOSE, "x = 7.1")
    assert not verdict.named and "write out your working" in verdict.message
    assert "working" not in judged("x = 3", CLOSE, "x = 7.1").message


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.lists(st.integers(101, 999), min_size=8, max_size=8, unique=True))
def test_two_wrong_numbers_in_the_right_formula_are_both_named(hundredths):
    a, b, c, d, e, f, g, h = (n / 100 for n in hundredths)
    assume(min(abs(g / a - 1), abs(h / f - 1)) > 0.2)
    answer = f"top = {b} * {g} + {c} * {d}\nx = top / ({e} + {h})"
    verdict = judged(f"x = ({a} * {b} + {c} * {d}) / ({e} + {f})", CLOSE, answer)
    assert f"{g:g} should be {a:g}." in verdict.detail
    assert f"{h:g} should be {f:g}." in verdict.detail


def test_the_array_that_a_function_should_not_have_been_given_is_shown():
    solution = "x = expected(np.diff([0, 3, 4, 8]), [0.2, 0.5, 0.3])"
    answer = "totals = [3, 4, 8]\nx = expected(weights=[0.2, 0.5, 0.3], counts=np.array(totals))"
    verdict = judged(solution, CLOSE, answer, given=SUMMED)
    assert verdict.message == transplants.WRONG_INPUT
    assert "`np.array(totals)` is [3, 4, 8], and should be [3, 1, 4]." in verdict.detail


def test_an_input_that_differs_harmlessly_is_not_blamed():
    solution = "x = np.sqrt(expected([3, 1, 4], [0.2, 0.5, 0.3]))"
    answer = "x = np.tanh(expected([4, 1, 3], [0.3, 0.5, 0.2])) + np.e"
    assert "[4, 1, 3]" not in judged(solution, CLOSE, answer, given=SUMMED).detail


def test_a_function_is_told_which_quantity_goes_wrong_on_the_call_that_is_shown():
    solution = """
        def x(a):
            a = np.sort(a)
            a = np.diff(a)
            return np.exp(-a).sum()
    """
    answer = """
        def x(a):
            steps = np.zeros(len(a) - 1)
            for k in range(len(a) - 1):
                steps[k] = np.hypot(a[k], a[k + 1])
            return sum(1 / np.exp(steps))
    """
    verdict = judged(solution, nb.Cases((np.array([4.0, 3, 4, 9]),), (np.array([4.0, 3]),)), answer)
    assert verdict.message == BY_THIS_STEP
    assert "`steps` is [5], and should be [1]." in verdict.detail and "a = [4, 3]" in verdict.detail


def test_a_listed_value_gives_way_to_working_that_reaches_it_by_another_slip():
    solution, known = "x = (3 + 2) - 6.5", {"That is the generation time.": "7 - 4"}
    assert "2.0 should be 6.5" in judged(solution, CLOSE, "x = 3 + 2 - 2.0", wrong=known).detail
    for answer in ("x = 3", "late, early = 7, 4\nx = late - early"):
        assert (
            judged(solution, CLOSE, answer, wrong=known).message == "That is the generation time."
        )


@pytest.mark.parametrize(
    ("lesson", "id", "answer", "words"),
    [
        (
            "15_generations_and_rt",
            "tomorrow",
            """
            def cases_tomorrow(y, w, R):
                return R * (w[1] * y[-1] + w[2] * y[-2] + w[3] * y[-3])
            """,
            "suits only one length",
        ),
        (
            "17_measles_and_seasons",
            "leavers",
            """
            def leavers(people, rate, dt, rng):
                return min(rng.poisson(people * (1 - np.exp(-rate * dt))), people)
            """,
            "from a Poisson distribution, where a binomial one",
        ),
        (
            "10_covid_first_wave",
            "new_infections",
            """
            def daily_infections(S, I):
                return (I[1:] - I[:-1]) + (S[:-1] - S[1:])
            """,
            "a term too many",
        ),
        (
            "01_inverse_transform",
            "pi_interval",
            """
            def pi_interval(inside):
                hits = inside.sum()
                estimate = 4 * hits / len(inside)
                error = 4 * inside.std(ddof=1) / np.sqrt(hits)
                return estimate - 1.96 * error, estimate + 1.96 * error
            """,
            "`np.sqrt(len(inside))` in place of `np.sqrt(hits)`",
        ),
    ],
)
def test_the_plainest_account_of_a_mistake_is_given(lesson, id, answer, words):
    assert words in told(lesson, id, answer)


def test_a_missing_condition_is_named():
    solution = """
        def x(theta):
            rate, days = theta
            if rate <= 0 or days < 5:
                return -np.inf
            return -rate * days
    """
    answer = "def x(p):\n    if p[0] <= 0:\n        return -np.inf\n    return -p[0] * p[1]"
    check = nb.Cases(([0.3, 7.5],), ([-1, 6],), ([0.7, 4.5],), ([1.3, 5],))
    assert "also needs `or p[1] < 5`" in judged(solution, check, answer).detail


def test_a_search_that_forgets_its_best_is_told_so():
    answer = """
        lowest, x = 0.7, 0
        for day in range(9):
            if np.cos(day) < lowest:
                x = day
    """
    verdict = judged("x = np.argmin(np.cos(np.arange(9)))", nb.Value(), answer)
    assert "`lowest = np.cos(day)`" in verdict.detail


def test_an_error_in_the_checks_own_code_is_not_explained_as_the_students():
    def check(x):
        if x(3)[2] != 2:
            raise nb.Mistake("That is not the third.")

    verdict = judged("def x(n):\n    return range(n)", check, "def x(n):\n    return [n > 7]")
    assert "not the form or length" in verdict.message and "An index" not in verdict.message


def test_a_likelihood_that_is_handed_on_for_its_logarithm_is_named():
    given = "def likelihood(b):\n    return b / 9\n\ndef at_two(log_h):\n    return log_h(2)"
    solution = "x = at_two(lambda b: np.log(likelihood(b)))"
    answer = "def log_score(b):\n    return likelihood(b)\nx = at_two(log_score)"
    assert "its logarithm is needed" in judged(solution, CLOSE, answer, given=given).message
    other = "x = at_two(lambda b: np.log(likelihood(b + 1)))"
    assert "logarithm" not in judged(solution, CLOSE, other, given=given).message


def test_a_chain_that_passes_with_a_stale_height_is_told_of_it():
    right = """
        rng, x = np.random.default_rng(1), 0.1
        stored = np.cos(x)
        for _ in range(50):
            proposal = rng.uniform(-1, 1)
            new = np.cos(proposal)
            if rng.random() * stored < new:
                x, stored = proposal, new
    """

    def near_enough(x):
        if abs(x) > 1:
            raise nb.Mistake("That is too far out.")

    stale = right.replace("x, stored = proposal, new", "x = proposal")
    assert "keeps its first value" in judged(right, near_enough, stale).message
    assert judged(right, near_enough, right).message == "Yes."
    statuses = [judged(right, near_enough, code, strict=True).status for code in (right, stale)]
    assert statuses == ["correct", "wrong"]


def test_a_model_that_is_read_before_it_has_settled_is_told_so():
    answer = """
        better = cl.catalogue.elementary(growth=0.01, chronicity=0, mortality=0)
        steady_patients = round(cl.solve(better, np.arange(121))["I"][-1])
    """
    assert "before the value has settled" in told("08_stocks_and_flows", "fuller_clinic", answer)


def test_a_listed_value_is_known_though_it_was_rounded_to_one_figure():
    answer = "error_of_mean = round(0.5 / (10_000 / (1 + 2 * 0.9)) ** 0.5, 3)"
    assert "at every lag" in told("06_mcmc", "honest_error", answer)


def test_a_pair_may_be_read_one_entry_at_a_time():
    solution = "def x(theta):\n    a, b = theta\n    return np.hypot(a, b)"
    answer = "def x(theta):\n    return np.arctan2(theta[0], theta[1]) + np.e"
    assert "one length" not in judged(solution, nb.Cases(([3, 4],), ([1.5, 7],)), answer).message
