"""An edit that reaches the right result by a route that makes no sense is not offered."""

import ast

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from course_lib import notebook as nb
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.footprints import footprint
from course_lib.notebook.exercise.diagnosis.program import Program
from tests.notebooks.probe_checks import coded


def told(lesson, id, answer):
    item = next(item for item in coded(lesson) if item.id == id)
    verdict = item.judge(item.namespace(answer))
    assert verdict.status == "wrong"
    return f"{verdict.message}\n{verdict.detail}"


def judged(solution, check, answer, **more):
    fixed = {"id": "x", "name": "x", "points": 1, "hints": ("a", "b"), "explanation": "Yes."}
    item = nb.Exercise(solution=solution, check=check, **fixed, **more)
    return item.judge(item.namespace(answer))


@given(st.floats(0.1, 9), st.floats(0.1, 9))
@settings(max_examples=20, derandomize=True, deadline=None)
def test_a_footprint_holds_each_step_of_a_call(a, b):
    program = Program("def x(a, b):\n    return np.exp(-a / b), ('word', [a])", ["x"], {})
    bench = Bench([nb.Cases((a, b))], lambda a, b: 0)
    steps = {ast.unparse(node): x.tolist() for node, x in footprint(program, {}, bench, 5).items()}
    assert steps["-a / b"] == [-a / b] and steps["np.exp(-a / b)"] == [np.exp(-a / b)]
    assert "'word'" not in steps


@pytest.mark.parametrize(
    ("solution", "body", "text"),
    [
        (  # max(a - b) + max(b) is not the step that was meant
            "return 1 / (a + b).max()",
            "return 1 / (a.max() + b.max())",
            "`(a + b).max()` in place of",
        ),
        (  # the mean of two is half their sum
            "return a.sum() - np.sum(b[:2] ** 2) / (2 * a[0])",
            "return a.sum() - np.sum(b[:2] ** 2) / a[0]",
            "`2`",
        ),
        (  # the largest two of a are minus the smallest two of -a
            "return np.sort(a)[::-1][:2].sum() / a.sum()",
            "return np.sort(a)[:2].sum() / a.sum()",
            "reverse order",
        ),
        (  # a floor inside the `abs` would only make it idle
            "return np.maximum(a - b, 0) * a",
            "return abs(a - b) * a",
            "in place of `abs(a - b)`",
        ),
        ("return a[1:] * b[1:]", "return a[1:][::-1] * b[1:]", "reversed, and should not be"),
        ("return a * b", "return a * b / (1 - a[0])", "`/ (1 - a[0])` does not belong"),
    ],
)
def test_the_edit_that_joins_the_solutions_route_is_the_one_named(solution, body, text):
    cases = nb.Cases(
        (np.array([3.3, 1.7, 0.4]), np.array([0.2, 1.1, 2.9])),
        (np.array([0.6, 7.1, 2.3, 1.9]), np.array([0.1, 0.8, 3.7, 4.3])),
    )
    head = "def x(a, b):\n    "
    verdict = judged(head + solution, cases, head + body)
    assert verdict.named and text in f"{verdict.message}\n{verdict.detail}"


def test_a_right_step_is_not_multiplied_to_make_up_for_missing_brackets():
    answer = "a, b = 201 - 153, 223 - 182\nbox_size = a + 1 * b + 1"
    assert "factor" not in told("11_stochastic_inference", "box", answer)


def test_a_samplers_start_is_not_scaled_to_make_up_for_a_stale_height():
    answer = """
        def sample(log_h, start, width, n, rng):
            theta = start
            current = log_h(start)
            out = np.zeros(n)
            for j in range(n):
                proposal = rng.normal(theta, width)
                if np.log(rng.random()) < log_h(proposal) - current:
                    theta = proposal
                out[j] = theta
            return out
    """
    assert "Put back: if np.log" in told("06_mcmc", "lively_chain", answer)


def test_a_line_that_does_harm_is_not_sent_to_where_it_is_idle():
    answer = """
        def noisy_step(theta, current, log_estimate, rng):
            current = log_estimate(theta)
            proposal = theta + rng.normal()
            new = log_estimate(proposal)
            if np.log(rng.random()) < new - current:
                return proposal, new
            return theta, current
    """
    assert "right without it" in told("11_stochastic_inference", "keep_estimate", answer)


def test_a_known_value_that_only_rounding_reaches_gives_way_to_the_working():
    solution, known = "x = 0.2 + 0.75 * 2 * 0.1 - 0.2 * 3 * 0.1", {"You left out a loss.": 0.33}
    check = nb.Value(within=0.005)
    lucky = judged(solution, check, "x = round(0.2 + 0.1875 - 0.2 * 3 * 0.1, 2)", wrong=known)
    assert "0.1875 should be 0.15" in lucky.detail
    real = judged(solution, check, "x = round(0.2 + 0.75 * 2 * 0.1 - 0.2 * 0.1, 2)", wrong=known)
    assert "left out a loss" in real.message


def test_a_value_with_decimals_is_not_called_a_whole_number():
    verdict = judged("x = 2 + 2 * 205.78", nb.Value(within=0.1), "x = 412.6")
    assert verdict.status == "wrong" and "whole number" not in verdict.message


@pytest.mark.parametrize(("rate", "is_blamed"), [(365 / 8, False), (52, True)])
def test_a_notebooks_value_is_blamed_only_if_the_solution_has_no_use_for_it(rate, is_blamed):
    solution = "def x(a):\n    return np.hypot(a, 365 / 8)"
    answer = "def x(a):\n    return np.arctan2(a, np.cbrt(sigma))"
    names = {"np": np, "sigma": rate}
    exec(answer, names)
    fixed = {"id": "x", "name": "x", "points": 1, "hints": ("a", "b"), "explanation": "Yes."}
    verdict = nb.Exercise(solution=solution, check=nb.Cases((3.0,), (70.0,)), **fixed).judge(names)
    assert ("rest of the notebook" in verdict.message) == is_blamed


def test_overwriting_gets_its_remark_from_any_of_the_cases():
    cases = nb.Cases((1.0,), (2.0,), (3.0,), (4.0,), (np.array([1.0, 2]),))
    verdict = judged("def x(a):\n    return a + 1", cases, "def x(a):\n    a += 1\n    return a")
    assert verdict.status == "correct" and "overwrites the `a`" in verdict.message


@pytest.mark.parametrize(
    ("solution", "case", "answer"),
    [
        ("return np.mean(a) / 3", np.array([True, False, True]), "return np.mean(a) * 3"),
        ("return max(a, key=abs) / 3", [1.5, -4.0], "return max(a, key=lambda y: abs(y)) * 3"),
    ],
)
def test_a_diagnosis_copes_with_truth_values_and_lambdas(solution, case, answer):
    head = "def x(a):\n    "
    verdict = judged(head + solution, nb.Cases((case,), (case[:1],)), head + answer)
    assert verdict.message == "You multiply where you should divide."


def test_a_right_array_is_not_replaced_by_a_number_that_makes_its_mean_idle():
    answer = """
        def mean_while_present(p):
            i = np.arange(len(p))
            present = p[i > 0] / (1 - p[0])
            return present.mean()
    """
    assert "in place of `p[i > 0]`" not in told("04_kolmogorov", "given_alive", answer)


def test_a_right_draw_is_not_changed_to_make_up_for_a_slip_after_it():
    answer = """
        def next_generation(cases, R, k, rng):
            nu = rng.gamma(k, R / k, size=cases).sum()
            return rng.poisson(nu, size=cases).sum()
    """
    assert "`k` should" not in told("14_superspreading", "next_generation", answer)


def test_a_line_that_only_passes_a_slip_on_is_not_blamed():
    answer = "a, b = 0.2 * 9, 0.7 * 4\nx = np.sqrt(a + b) / 3"
    verdict = judged("x = np.sqrt(0.2 * 4 + 0.7 * 9) / 3", nb.Value(within=0.001), answer)
    assert "`a + b` is 4.6, and should be 7.1" in verdict.detail
    assert "comes out wrong" in verdict.message and "In your line" not in verdict.detail


def test_a_half_kick_is_not_turned_round_to_cancel_a_kick_too_many():
    answer = """
        def trajectory(theta, rho, gradient, step, steps):
            rho = rho + step / 2 * gradient(theta)
            for _ in range(steps):
                theta = theta + step * rho
                rho = rho + step * gradient(theta)
            return theta, rho + step / 2 * gradient(theta)
    """
    assert "sign" not in told("07_hmc", "thrifty_leapfrog", answer)


@pytest.mark.parametrize(
    ("lesson", "id", "answer", "false"),
    [
        (  # two passes of 3 are 3 squared
            "11_stochastic_inference",
            "how_many",
            "sd, n = 3, 200\nwhile sd > 1:\n    n *= 4\n    sd /= 2\nparticles_needed = n",
            "4 should be 3",
        ),
        (  # 0.01 is 1 / (5 + 95) too
            "09_vaccination_and_control",
            "ill_in_the_city",
            "g, w = 0.2, 0.01\nmy_ill = w / (g + w) * (6000 - 2000)",
            "term too many",
        ),
        (  # 3 / 10 is the question's share
            "08_stocks_and_flows",
            "words_to_rate",
            "total_rate = 0.1\nrate_of_dying = 3 / 10 * total_rate",
            "10 should be 8",
        ),
    ],
)
def test_a_right_number_is_not_blamed(lesson, id, answer, false):
    assert false not in told(lesson, id, answer)


def test_a_sign_is_blamed_before_a_subtraction_that_is_right():
    solution = "def x(a, b):\n    return (a - b) / np.log(a / b)"
    answer = "def x(a, b):\n    return (a - b) / (np.log(b) - np.log(a))"
    verdict = judged(solution, nb.Cases((9.0, 2.5), (7.0, 3.0)), answer)
    assert "`np.log(b)` and `np.log(a)` should change places" in verdict.detail


def test_a_line_is_not_moved_to_get_round_a_special_case():
    answer = """
        def weekly(daily):
            out = []
            for week in daily.reshape(-1, 7):
                if np.isnan(week).any():
                    continue
                out.append(week.sum())
            return np.array(out)
    """
    assert "special case does harm" in told("12_your_own_outbreak", "pool_weeks", answer)


def test_a_missing_test_is_not_made_up_for_by_dividing_by_zero():
    solution = "def x(a):\n    return np.inf if a >= 1 else 1 / (1 - a)"
    answer = "def x(a):\n    return max(np.float64(1) / (1 - a), 0)"
    verdict = judged(solution, nb.Cases((0.3,), (0.55,), (1.7,), (2.5,)), answer)
    assert "below 0" not in verdict.message


def test_a_lost_minus_is_not_taken_for_a_fraction_upside_down():
    answer = "target = 1 / 2.37\nmy_days = np.log(target) / 0.0082"
    assert "the wrong sign" in told("13_ebola_in_hindsight", "turning_day", answer)


def test_nan_is_no_multiple_of_the_right_result():
    answer = """
        def incubation(shape, scale, n, rng):
            return -scale * np.power(np.log(1 - rng.random(n)), 1 / shape)
    """
    text = told("01_inverse_transform", "incubation", answer)
    assert "factor" not in text and "root of a negative" in text


def test_of_two_calls_the_one_that_the_solution_lacks_is_blamed():
    solution = "def x(a, b):\n    return a.sum() / b.sum(), a.mean()"
    answer = "def x(a, b):\n    return a.sum() / b.mean(), a.mean()"
    cases = nb.Cases((np.array([3.0, 8, 2]), np.array([1.0, 2.5, 4])))
    assert "`mean` where `sum` is needed" in judged(solution, cases, answer).detail


def test_a_step_that_is_typed_in_rightly_is_not_blamed():
    answer = """
        K = np.array([[1.6, 0.4], [1.2, 1.4]])
        my_adults = (K @ K @ np.array([16, 12]))[1]
    """
    assert "should be [10, 0]" not in told("16_age_and_contacts", "adults", answer)


def test_a_missing_term_is_laid_to_the_sum_and_not_to_another_term():
    answer = "lucky, unlucky = 0.2 * 0.8, 0.8 * 0.3\nshare_lucky = lucky / (lucky + unlucky)"
    assert "`lucky + unlucky` lacks" in told("11_stochastic_inference", "lucky_share", answer)


def test_a_line_that_names_the_questions_numbers_is_not_said_to_swap_them():
    answer = "old, new = 2, 0.5\nchance_of_shrinking = min(1, 1.4 * (old / new))"
    assert "`old` and `new`" in told("06_mcmc", "shrink", answer)
