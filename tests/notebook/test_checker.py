from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from course_lib import notebook as nb
from course_lib.notebook.exercise import checker
from course_lib.notebook.exercise import comparisons as checks

DOUBLE = nb.Exercise(
    id="double",
    name="double",
    points=1,
    hints=("First hint.", "Second hint."),
    solution="def double(x):\n    return 2 * x",
    explanation="Twice.",
    faulty=("2 * x", "2 + x"),
    wrong={"You added.": ("2 * x", "2 + x"), "You squared.": ("2 * x", "x * x")},
    check=nb.Cases((2,), (np.array([3.0, 4.0]),)),
)


def judge(body, exercise=DOUBLE):
    return exercise.judge(exercise.namespace(f"def double(x):\n    {body}"))


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.delenv("NBGRADER_EXECUTION", raising=False)
    monkeypatch.setattr(checker, "display", lambda data, **_: outputs.append(data))
    return outputs


@pytest.mark.parametrize(
    ("body", "status", "text"),
    [
        ("return x + x", "correct", "Twice"),
        ("x *= 2; return x", "correct", ""),
        ("return 2 * np.asarray(x)[...]", "correct", ""),
        ("...; return 2 * x", "correct", ""),
        ("...", "not attempted", "Replace"),
        ("return ... * x", "not attempted", "Replace"),
        ("while ...: pass", "not attempted", "Replace"),
        ('"""Doc."""; return 2+x  # hmm', "not attempted", "Mend"),
        ("return x + 2", "wrong", "You added."),
        ("return x ** 2", "wrong", "should give [6, 8]"),
        ("return 7", "wrong", "double(2) gave 7"),
        ("print(2 * x)", "wrong", "returns nothing"),
        ("return y", "wrong", "In double: return y\nNameError"),
        ("raise SystemExit", "wrong", "SystemExit"),
        ("return double(x)", "wrong", "RecursionError"),
    ],
)
def test_verdicts(body, status, text):
    verdict = judge(body)
    assert verdict.status == status
    assert text in verdict.message + verdict.detail


@pytest.mark.parametrize(
    "loop", ["while True: pass", "while True:\n        try: 1 / 0\n        except Exception: pass"]
)
def test_an_endless_loop_is_stopped(loop):
    assert "Does every loop end?" in judge(loop, replace(DOUBLE, seconds=0.2)).message
    assert judge("return 2 * x").status == "correct"


def test_the_stop_button_still_works():
    with pytest.raises(KeyboardInterrupt):
        judge("raise KeyboardInterrupt")


def test_a_noisy_correct_answer_writes_nothing(capsys, recwarn):
    """nbgrader gives no marks to a cell that writes to stderr."""
    assert judge("print(np.log(0)); return 2 * x").status == "correct"
    assert capsys.readouterr() == ("", "") and not recwarn


@given(
    st.recursive(
        st.none() | st.text() | st.floats() | st.integers() | st.just(len),
        lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
        max_leaves=5,
    )
)
def test_no_value_stops_a_check(value):
    number = replace(
        DOUBLE, solution="double = 0.123456", faulty=None, wrong={}, check=nb.Value(within=1e-6)
    )
    for exercise in (number, DOUBLE):
        assert exercise.judge({"double": value}).status in ("wrong", "not attempted")


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("0.5", "without quotes"),
        ([0.5, 0.5], "one number"),
        (0.53, "close, but not within"),
        (np.nan, "number"),
    ],
)
def test_a_wrong_value_is_described(answer, message):
    with pytest.raises(nb.Mistake, match=message):
        nb.Value(within=0.01).compare(answer, 0.5, {})


@pytest.mark.parametrize("law", [stats.expon(), stats.poisson(2), stats.bernoulli(0.5)])
def test_false_alarms_are_as_rare_as_the_bound_says(law, monkeypatch):
    """The real bound is too small to observe, so try it at 1 in 20."""
    monkeypatch.setattr(checks, "FALSE_ALARM", 0.05)
    check = nb.Distribution(lambda f, n, rng: f(n, rng), cdf=law.cdf, n=200)
    alarms = 0
    for seed in range(400):
        monkeypatch.setattr(checks, "SEED", seed)
        try:
            check.compare(lambda n, rng: law.rvs(n, random_state=rng), None, {})
        except nb.Mistake:
            alarms += 1
    assert alarms <= stats.binom.ppf(1 - 1e-4, 400, 0.05)


def test_the_limit_keeps_false_alarms_under_one_in_a_million():
    check = nb.Distribution(None, cdf=None, n=1000)
    assert stats.kstwo.sf(check.limit, 1000) < 1e-6


@pytest.mark.parametrize(
    ("sampler", "message"),
    [
        (lambda n, rng: -2 * np.log(rng.random(n)), "Rate as scale"),
        (lambda n, rng: rng.exponential(0.6, n), "not have the right distribution"),
        (lambda n, rng: np.full(n, np.inf), "not have the right distribution"),
        (lambda n, rng: np.full(n, 99.0), "not have the right distribution"),
        (lambda n, rng: np.full(n, np.nan), "NaN"),
        (lambda n, rng: rng.exponential(0.5), "wrong number of values"),
    ],
)
def test_a_mistake_is_named_by_its_distribution_and_only_if_it_fits(sampler, message):
    check = nb.Distribution(lambda f, n, rng: f(n, rng), cdf=stats.expon(scale=0.5).cdf)
    with pytest.raises(nb.Mistake, match=message):
        check.compare(sampler, None, {"Rate as scale": lambda n, rng: rng.exponential(2, n)})


def test_help_is_folded_and_student_text_stays_text(shown):
    def double(x):
        raise ValueError("<img src=x> $a$")

    checker.Exercises([DOUBLE]).check("double")
    page, text = shown[0]["text/html"], shown[0]["text/plain"]
    assert "&lt;img src=x&gt; $a$</pre>" in page
    assert page.index("Solution") < page.index("</details>") and page.count("<details>") == 3
    assert "hint" not in text and "2 * x" not in text


def test_hints_come_one_at_a_time(shown):
    lesson = checker.Exercises([DOUBLE])
    for _ in range(3):
        lesson.hint("double")
    lesson.solution("double")
    both = "First hint.\nSecond hint."
    assert [data["text/plain"] for data in shown] == ["First hint.", both, both, DOUBLE.solution]


def test_only_nbgrader_makes_a_check_raise(shown, monkeypatch):
    lesson = nb.exercises("00_start_here")
    lesson.check("mean_period")
    assert "`mean_period` is not defined" in shown[0]["text/plain"]
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    for answer in ("...", "0.25"):
        with pytest.raises(AssertionError):
            exec(f"mean_period = {answer}; lesson.check('mean_period')", {"lesson": lesson})
    exec("mean_period = 4; lesson.check('mean_period')", {"lesson": lesson})
    nb.exercises("01_inverse_transform").check("fixed_period")


def test_an_instructor_loads_a_private_file(tmp_path):
    path = tmp_path / "exam.py"
    path.write_text(
        "from course_lib.notebook import Exercise, Value\n"
        "EXERCISES = [Exercise(id='r0', name='r0', points=1, hints=('β', 'γ'),"
        " solution='r0 = 3', explanation='', check=Value())]",
        encoding="utf-8",
    )
    assert nb.exercises(path)["r0"].judge({"r0": 3.0}).status == "correct"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nb.exercises("01_inverse"), "Did you mean '01_inverse_transform'"),
        (lambda: nb.exercises("missing.py"), "no file of exercises"),
        (lambda: checker.Exercises([DOUBLE]).check("duble"), "Did you mean 'double'"),
        (lambda: checker.Exercises([DOUBLE, replace(DOUBLE)]), "Two exercises"),
        (lambda: replace(DOUBLE, id="two words"), "must be 1 to 50 letters"),
        (lambda: DOUBLE.code(("3 * x", "x")), "must occur once"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_draw_wrapped_in_an_array_counts_and_several_for_one_are_named():
    check = nb.Distribution(lambda f, n, rng: [f(rng) for _ in range(n)], cdf=stats.expon.cdf)
    assert check.observe(lambda rng: rng.exponential(size=1)).shape == (check.n,)
    with pytest.raises(nb.Mistake, match="one value, not several"):
        nb.Cases((2,)).compare(lambda x: np.arange(3), lambda x: x, {})


def test_outside_a_notebook_a_check_keeps_the_solution_to_itself(capsys, monkeypatch):
    monkeypatch.delenv("NBGRADER_EXECUTION", raising=False)
    checker.Exercises([DOUBLE]).check("double")
    printed = capsys.readouterr().out
    assert printed.startswith("Not attempted.") and "Solution" not in printed
