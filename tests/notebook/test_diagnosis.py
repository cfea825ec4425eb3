"""Mistakes that no exercise lists are named by general diagnoses."""

import sys
import time
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

from course_lib import notebook as nb
from course_lib.notebook.exercise.diagnosis import SAME_RESULTS, SAME_VALUE
from course_lib.notebook.exercise.diagnosis.omissions import GUESSES
from course_lib.notebook.exercise.diagnosis.precision import is_given_as
from course_lib.notebook.exercise.diagnosis.program import Exhausted, Meter, Program, program_of
from course_lib.notebook.exercise.diagnosis.samples import describe
from course_lib.notebook.exercise.student_code import OutOfTime, run, supervised


def exercise(name, solution, check, **more):
    fixed = {"points": 1, "hints": ("a", "b"), "explanation": "Yes."}
    return nb.Exercise(id=name, name=name, solution=solution, check=check, **fixed, **more)


LOAD = exercise(
    "load",
    """
    def load(cases, decay, N):
        total = 0
        for k in range(len(cases)):
            total = total * decay + cases[k] ** 2
        return total / (N + 1)
    """,
    nb.Cases((np.arange(1.0, 10), 0.7, 40), (np.array([2.0, 5, 3]), 0.4, 12)),
    given="size = 40",
)
WAIT = exercise(
    "wait",
    "def wait(rate, rng):\n    return -np.log(1 - rng.random()) / rate",
    nb.Distribution(
        lambda f, n, rng: [f(4.0, rng) for _ in range(n)], cdf=stats.expon(scale=0.25).cdf, n=2000
    ),
)
ESCAPE = exercise(
    "escape",
    "escape = np.exp(-(0.37 + 0.21) * 3)",
    nb.Value(within=0.01),
    wrong={"You left out the second rate.": "escape = np.exp(-0.37 * 3)"},
)


def judge(item, answer):
    return item.judge(item.namespace(answer))


def without_source(item, answer):
    names = {"np": np, "size": 40}
    exec(item.code(answer), names)
    return item.judge(names)


@pytest.mark.parametrize(
    ("edit", "message", "detail"),
    [
        (("(N + 1)", "(size + 1)"), "name from the notebook", "`size`"),
        (("(N + 1)", "(40 + 1)"), "fixed number", "40 should be `N`"),
        (("    return", "        return"), "`return` is inside the loop", "belongs after `for"),
        (("(N + 1)", "N + 1"), "Brackets are missing", "`N + 1`"),
        (("/ (N", "// (N"), "`//` rounds down", "total // (N + 1)"),
        (("** 2", "^ 2"), "`^` is not a power", "cases[k] ^ 2"),
        (("range(len", "range(1, len"), "range is off by one", "`1` is one too high"),
        (("total * decay", "total"), "factor is missing", "decay"),
        (("return total / (N + 1)", "print(total / (N + 1))"), "`print` only shows", ""),
        (("cases, decay, N", "decay, cases, N"), "another order", "(decay, cases, N)"),
        (("total = 0", "total, decay, N = 0, 0.5, 3"), "overwrites its arguments `decay` and", ""),
        (("cases[k]", "cases(k)"), "Round brackets", "TypeError"),
    ],
)
def test_a_slip_in_a_function_is_named(edit, message, detail):
    verdict = judge(LOAD, edit)
    assert verdict.named and message in verdict.message and detail in verdict.detail


@pytest.mark.parametrize(
    ("edit", "text"),
    [
        (("(N + 1)", "(size + 1)"), "never uses its argument `N`"),
        (("return total", "return -total"), "wrong sign"),
        (("return total", "return decay * total"), "a factor of `decay`"),
        (("decay + cases", "decay - cases[k] * 0 - cases"), "wrong sign"),
    ],
)
def test_a_function_with_no_source_is_diagnosed_by_what_it_does(edit, text):
    assert text in "\n".join(without_source(LOAD, edit))


def test_a_custom_check_is_diagnosed_too():
    def check(load):
        if not np.isclose(load(np.array([2.0, 5, 3]), 0.4, 12), (4 * 0.16 + 25 * 0.4 + 9) / 13):
            raise nb.Mistake("The load is wrong.")

    verdict = judge(replace(LOAD, check=check), ("/ (N", "* (N"))
    assert verdict.message == "You multiply where you should divide."
    assert "The load is wrong." in verdict.detail


def test_the_smallest_failing_input_is_shown_in_full_and_only_in_the_detail():
    verdict = judge(LOAD, ("return total", "return mine(total)"))
    assert "mine" not in verdict.message
    verdict = judge(LOAD, ("cases[k] ** 2", "np.sin(cases[k] + 11.5) ** 7 - 3"))
    assert "cases = [2, 5, 3]\ndecay = 0.4\nN = 12\nload(cases, decay, N) gave" in verdict.detail
    verdict = judge(LOAD, ("(N + 1)", "(12 + 1)"))
    assert "cases = [1, 2, 3, 4, 5, 6, 7, 8, 9]" in verdict.detail


def test_a_bad_repair_is_told_what_became_of_the_fault():
    item = replace(LOAD, faulty=("cases[k] ** 2", "cases[k]"))
    code = item.code(item.faulty).replace("total = 0", "total = np.pi")
    assert "You changed a line that was right" in judge(item, code).message
    assert "changed only numbers" in judge(item, code.replace("np.pi", "2")).message


def test_a_fault_that_gives_way_to_another_is_not_said_to_remain():
    item = replace(LOAD, faulty=(" / (N + 1)", ""))
    verdict = judge(item, ("/ (N + 1)", "/ np.hypot(N, np.pi)"))
    assert "`N + 1` in place of `np.hypot(N, np.pi)`" in verdict.detail
    verdict = judge(item, ("/ (N + 1)", "- np.hypot(N, np.pi)"))
    assert "does not mend it yet" in verdict.message and "does not belong" not in verdict.detail


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("rng.exponential(rate)", "takes the mean"),
        ("np.log(rng.random()) / rate", "A sign is wrong"),
        ("np.random.default_rng(1).exponential(1 / rate)", "seeds a generator"),
    ],
)
def test_a_slip_in_a_sampler_is_named(body, text):
    assert text in judge(WAIT, f"def wait(rate, rng):\n    return {body}").message


@pytest.mark.parametrize(
    ("law", "sample", "words"),
    [
        (stats.expon(), stats.expon(scale=3), "too large by one factor"),
        (stats.poisson(4), stats.poisson(4, loc=1), "too large by one."),
        (stats.poisson(4), stats.expon(scale=4), "whole numbers"),
        (stats.norm(), stats.norm(scale=0.5), "vary too little"),
        (stats.expon(), stats.randint(2, 3), "all the same"),
    ],
)
def test_a_wrong_distribution_is_described(law, sample, words):
    draws = np.sort(sample.rvs(4000, random_state=1)).astype(float)
    assert words in describe(draws, law.cdf, 2.7 / np.sqrt(4000)).message


@pytest.mark.parametrize(
    ("answer", "text"),
    [
        ("escape = 0.33", "You left out the second rate."),
        ("escape = np.exp(-(0.37 - 0.21) * 3)", "A sign is wrong"),
        ("escape = 17.55", "percentage"),
        ("escape = 0.8245", "1 minus"),
    ],
)
def test_a_wrong_value_is_named(answer, text):
    assert text in judge(ESCAPE, answer).message


def test_a_value_that_uses_a_lessons_variable_is_told_so():
    names = run("escape = np.exp(-(beta + 0.21) * 3)", {"np": np, "beta": 0.9})
    assert "`beta` is 0.9, and you need 0.37" in ESCAPE.judge(names).detail


PICK = exercise(
    "pick",
    "def pick(rates, rng):\n    return rng.choice(len(rates), p=np.divide(rates, sum(rates)))",
    nb.Distribution(
        lambda f, n, rng: [f([3, 5, 2], rng) for _ in range(n)],
        cdf=lambda x: nb.table_cdf([0.3, 0.5, 0.2], x),
        n=600,
    ),
)
OWN_PICK = """
def pick(rates, rng):
    u, running = rng.uniform(0, sum(rates)) + 0 * rng.normal(), 0
    for k in range(len(rates)):
        running = rates[k]
        if u < running:
            return k
"""


def test_a_sampler_with_its_own_stream_is_mended_and_its_symptom_goes_below():
    verdict = judge(PICK, OWN_PICK)
    assert verdict.message == "You replace a value with `=`, where you should build on it."
    assert "returns nothing" in verdict.detail


WALK = exercise(
    "walk",
    """
    def walk(x, steps):
        height, rows, moved = np.sum(np.sin(x)), [], 0
        for step in steps:
            y = x.copy()
            y += step
            new = np.sum(np.sin(y))
            moved += abs(step)
            if new > height:
                x, height = y, new
        return x, moved
    """,
    nb.Cases((np.array([0.1, 0.3]), [0.7, -0.4, 2.9, 0.25]), (np.array([2.2]), [-0.6, 0.31])),
)


@pytest.mark.parametrize(
    ("edits", "text"),
    [
        ([("x, height = y, new", "x = y")], "`height` must change with `x`"),
        ([("x.copy()", "x")], "share one array"),
        ([("moved += abs(step)", "d = abs(step)"), ("x, moved", "x, d"), (", moved =", " ="),
          (", [], 0", ", []")], "only the last pass"),
    ],
)  # fmt: skip
def test_a_value_that_is_not_kept_up_is_named(edits, text):
    code = WALK.solution
    for edit in edits:
        code = code.replace(*edit)
    assert text in "\n".join(judge(WALK, code))


def near_its_chance(share):
    if abs(share - np.exp(-0.25 * 6)) > 0.04:  # five standard errors
        raise nb.Mistake("That is too far off.")


SHARE = exercise(
    "share",
    "share = np.mean(np.random.default_rng(1).exponential(4, 3000) > 6)",
    near_its_chance,
)


@pytest.mark.parametrize("draws", ["rng.exponential({}, 3000)", "slowly(rng, {})"])
@pytest.mark.parametrize(
    ("mean", "sign", "text"), [("period", ">", "`period` is 2.5"), ("4", "<", "the wrong way")]
)
def test_a_simulated_value_is_mended_though_its_seed_differs(draws, mean, sign, text):
    slowly = "def slowly(rng, m):\n    for _ in range(60_000): pass\n"
    names = run(slowly + "    return rng.exponential(m, 3000)", {"np": np, "period": 2.5})
    cell = f"rng = np.random.default_rng(8)\nt = {draws.format(mean)}\nshare = np.mean(t {sign} 6)"
    verdict = SHARE.judge(run(cell, names))
    assert verdict.named and text in "\n".join(verdict) and "too far off" in verdict.detail


def test_a_generator_seeded_on_every_pass_is_named():
    cell = "share = np.mean([np.random.default_rng(1).exponential(4) > 6 for _ in range(50)])"
    assert "every run is the same" in judge(SHARE, cell).message


def test_a_variable_that_never_moves_on_is_named():
    solution = "def load(x):\n    while x > 1:\n        x /= 2\n    return x"
    item = exercise("load", solution, nb.Cases((5.0,)), seconds=0.1)
    cell = "def load(x):\n    while x > 1:\n        y = 3\n    return y"
    verdict = judge(item, cell)
    assert "never changes" in verdict.message and "Does every loop end?" in verdict.message


def test_only_the_wrong_one_of_two_like_expressions_is_blamed():
    solution = "def load(w):\n    return w.mean() if w.any() else 0"
    item = exercise("load", solution, nb.Cases((np.array([0.3, 1.9, 2.4]),), (np.ones(2) / 7,)))
    cell = "def load(w):\n    if w.sum() == 0:\n        return 0\n    return w.sum()"
    assert "In your line: return w.sum()" in judge(item, cell).detail


def test_a_symptom_from_a_check_function_is_not_a_name():
    assert not judge(SHARE, "share = 0.61").named
    assert judge(replace(SHARE, wrong={"too far off": 0.9}), "share = 0.61").named


def test_a_value_that_is_merely_near_a_known_mistake_is_not_named():
    verdict = judge(ESCAPE, "escape = 0.3357")
    assert verdict.status == "wrong" and not verdict.named


@settings(derandomize=True)
@given(st.floats(1e-6, 1e6), st.integers(2, 8))
def test_a_number_is_known_by_any_rounding_of_it(value, figures):
    rounded = f"{value:.{figures - 1}e}"
    assume(rounded.partition("e")[0].rstrip("0.")[1:])  # a single figure is no evidence
    assert is_given_as(float(rounded), value)
    assert not is_given_as(1.11 * value, value)


def test_overwriting_an_argument_is_correct_with_a_remark():
    verdict = judge(LOAD, ("total = 0", "total = 0; cases *= -1"))
    assert verdict.status == "correct" and "overwrites the `cases`" in verdict.message
    assert judge(LOAD, LOAD.solution).message == "Yes."


@pytest.mark.parametrize("source", ["np.random", "np.random.default_rng()", "lesson_rng"])
def test_a_sampler_that_ignores_its_generator_is_correct_with_a_remark(source):
    code = f"lesson_rng = np.random.default_rng(1)\n{WAIT.solution}".replace(" rng.", f" {source}.")
    verdict = judge(WAIT, code)
    assert verdict.status == "correct" and "other than the `rng`" in verdict.message
    assert judge(WAIT, WAIT.solution).message == "Yes."


def test_overwriting_an_argument_fails_where_the_exercise_forbids_it():
    item = replace(LOAD, check=[LOAD.check, nb.leaves_alone(np.array([2.0, 5]), 0.4, 12)])
    verdict = judge(item, ("total = 0", "total = 0; cases *= -1"))
    assert verdict.named and "overwrites an array" in verdict.message
    assert verdict.detail == "It was given [2, 5], and left [-2, -5] in its place."
    assert judge(item, ("total = 0", "total = 0; cases = -cases")).status == "correct"


def test_a_diagnosis_repeats_exactly_and_leaves_the_notebook_alone():
    code = "log = []\n" + LOAD.code(("total = 0", "total = 3; log.append(1)"))
    names = LOAD.namespace(code)
    assert LOAD.judge(names) == LOAD.judge(names)
    assert len(names["log"]) == 4  # each check made its two calls, and no edit added to them


def test_an_edit_cannot_hang_in_a_function_of_the_lesson():
    lesson = "def spin(x):\n    while x > 0:\n        x = x + 0\n    return x"
    names = run("def load(x):\n    return spin(x)", run(lesson, {}))
    meter = Meter()
    meter.allow(1000)
    with pytest.raises(Exhausted):
        program_of(names, ["load"]).build(meter)(1)


def test_code_that_writes_files_is_never_edited(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "n = 1\nescape = open(str(n), 'w').close() or 0.9 * n"
    assert ESCAPE.judge(run(code, {})).status == "wrong"
    assert [path.name for path in tmp_path.iterdir()] == ["1"]


@pytest.mark.parametrize(
    "code",
    [
        "np.x = x = 1",
        "x = 9 ** 9 ** 9",
        "x = np.ones(10 ** 10)",
        "x = [0]\nwhile x: x += x",
        "while 1: x = 1",
        "x = len([0] * 10**5 * 10**5)",
        "x = [1]\nx.append(x)",
        "x, y = [1], [2]\nx.append(y)\ny.extend([(x, x)])",
        "x = [1, 2, 3]\nx[1] = x",
        "x = [1]\nx += [x]",
        "x = 1\nfor _ in range(60): x = [x, x]",
        "x = np.typecodes['All'] = 1",
        "x = np.typecodes.clear()",
    ],
)
def test_edited_code_can_do_no_harm(code):
    meter = Meter()
    meter.allow(1000)
    with pytest.raises(Exhausted):
        Program(code, ["x"], {}).build(meter)


def test_edited_code_works_on_copies_of_what_is_nested():
    shared = {"rows": ([np.zeros(2)],)}
    Program("x = rows[0][0]\nx += 1", ["x"], shared).build(Meter())
    assert shared["rows"][0][0].tolist() == [0, 0]


def test_an_import_is_finished_before_code_is_stopped(tmp_path, monkeypatch):
    code = "import time\nfor _ in range(30): time.sleep(0.01)\nfinished = True"
    (tmp_path / "slow_to_load.py").write_text(code, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(OutOfTime), supervised(0):
        run("import slow_to_load\nwhile True: pass", {})
    assert sys.modules.pop("slow_to_load").finished
    time.sleep(0.15)  # nothing is raised once the block has ended


def test_a_typed_zero_matches_a_solvers_noise():
    with pytest.raises(nb.Mistake, match="Known"):
        nb.Value(within=0.5).compare((41.3, 0), (41.3, 7.0), {"Known.": (41.2987, 1e-12)})


def test_a_known_mistake_is_told_in_full_when_another_check_meets_it_first():
    def has_no_zeros(halve):
        if halve(1) == 0:
            raise nb.Mistake("Your result is rounded down. Keep the fraction.")

    item = nb.Exercise(
        id="halve",
        name="halve",
        points=1,
        hints=("a", "b"),
        solution="def halve(x):\n    return x / 2",
        explanation="",
        wrong={"rounded down": ("/", "//")},
        check=[nb.Cases((3,), (7,)), has_no_zeros],
    )
    verdict = item.judge(item.namespace(("/", "//")))
    assert verdict.message == "Your result is rounded down. Keep the fraction."


def test_missing_brackets_are_named_in_place_of_the_known_mistake_that_they_imitate():
    known = {"Efficacy leaves R₀ alone.": 1 - 1 / (1.7 * 0.8)}
    item = exercise("doses", "doses = (1 - 1 / 1.7) / 0.8", nb.Value(within=0.002), wrong=known)
    message = judge(item, "doses = 1 - 1 / 1.7 / 0.8").message
    assert message.startswith("Brackets are missing") and "Efficacy" not in message
    assert judge(item, "doses = 0.2647").message == "Efficacy leaves R₀ alone."


def test_a_search_that_does_not_stop_is_told_so():
    item = exercise("day", "day = 7", nb.Value())
    answer = "for k in range(20):\n    if 2**k >= 128:\n        day = k"
    assert "carries on after it has found" in judge(item, answer).message


def test_a_mean_in_place_of_a_draw_is_told_so():
    verdict = judge(WAIT, "def wait(rate, rng):\n    return 1 / rate")
    assert "division" not in verdict.message
    assert "random" in verdict.message or "chance" in verdict.message


def test_a_noisy_value_is_not_mended_by_a_factor_that_happens_to_fit():
    def near_a_quarter(share):
        if abs(share - 0.25) > 0.03:
            raise nb.Mistake("That is too far from the exact share.")

    solution = "rng = np.random.default_rng(1)\nshare = np.mean(rng.random(4000) < (1 / 2) ** 2)"
    item = exercise("share", solution, near_a_quarter)
    answer = "rng = np.random.default_rng(2)\nU = rng.random(4000)\nshare = np.mean(U > 0.875)"
    assert "is missing" not in judge(item, answer).message


def test_a_repair_is_offered_only_if_it_holds_for_other_numbers():
    item = exercise("area", "area = 2 * 2.0 * 7.3 + 1.9", nb.Value())
    assert judge(item, "area = 2 * 2.0 * 7.3 - 1.9").message.startswith("A sign is wrong")
    by_luck = judge(item, "area = (2 - 2.0) * 7.3 + 1.9")  # 2 + 2 is 2 * 2
    assert "sign" not in by_luck.message and "`2 - 2.0` is 0, and should be 4" in by_luck.detail


def test_a_plain_value_is_not_mended_by_a_term_that_happens_to_fit():
    item = exercise("rate", "rate = 3 * 8 / 4", nb.Value())
    assert not judge(item, "rate = 8 / 4").message.startswith("A term")  # 8 / 4 + 4
    assert not judge(item, "rate = 8 + 8 / 4 + 4 - 3 * 4").message.startswith("A term")


def test_arbitrary_numbers_are_seldom_given_a_name():
    guesses = np.random.default_rng(1).uniform(0.2, 0.6, 60)
    verdicts = [replace(ESCAPE, wrong={}).judge({"escape": round(x, 2)}) for x in guesses]
    assert not any(verdict.named for verdict in verdicts)


def test_a_known_mistake_is_asserted_only_on_good_evidence():
    item = replace(LOAD, wrong={"Add 1 to N.": ("(N + 1)", "N")})
    assert judge(item, ("(N + 1)", "N")).message == "Add 1 to N."
    assert judge(item, ("total / (N + 1)", "total * N**-1")).message == SAME_RESULTS + "Add 1 to N."
    item = exercise("days", "days = 7 * 4", nb.Value(), wrong={"You added.": 11})
    assert item.judge({"days": 11}).message == SAME_VALUE + "You added."


def test_one_plain_result_does_not_outrank_a_repair():
    def check(pairs):
        for N in (1, 3):
            if len(pairs(N)) != (N + 1) * (N + 2) / 2:
                raise nb.Mistake("There are too many.")

    solution = "def pairs(N):\n    return [a for a in np.ndindex(N + 1, N + 1) if sum(a) <= N]"
    wrong = {"too many": ("<= N", "<= 2 * N")}
    item = exercise("pairs", solution, check, wrong=wrong, given="people = 10")
    assert "`people` comes from outside" in judge(item, ("<= N", "<= people")).detail


def test_a_constant_in_the_answers_own_cell_is_not_blamed():
    code = "POWER = 2\n" + LOAD.code(("cases[k] ** 2", "np.sin(cases[k] + 11.5) ** POWER - 3"))
    assert "rest of the notebook" not in judge(LOAD, code).message


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("return np.array([(x * a + b) / N])", "`b` should not be divided by `N`"),
        ("out = np.array([0])\n    out[0] = x * a / N + b\n    return out", "`dtype=float`"),
    ],
)
def test_the_cause_is_named_and_not_an_edit_that_makes_up_for_it(body, text):
    head, cases = "def flow(x, a, b, N):\n    ", nb.Cases((3, 0.7, 0.2, 11), (5, 1.3, 0.9, 7))
    item = exercise("flow", head + "return np.array([x * a / N + b])", cases)
    assert text in judge(item, head + body).detail


def test_a_slip_that_only_the_solution_could_have_made_is_not_offered():
    verdict = without_source(LOAD, ("total * decay", "total / decay"))
    assert verdict.status == "wrong" and not verdict.named


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("stats.gamma(a, scale=1 / b).sf(1)", "1 - stats.gamma(a, b).cdf(1)"),  # mended by 1 - b
        ("np.hypot(a, b) * b", "np.hypot(a, b) + 0 * b * a"),  # by a factor, past the real slip
    ],
)
def test_arithmetic_that_the_solution_lacks_is_not_called_missing(right, wrong):
    head, cases = "def tail(a, b):\n    return ", nb.Cases((3, 2.5), (1.7, 0.6), (6, 4.2))
    item = exercise("tail", head + right, cases, given="from scipy import stats")
    verdict = judge(item, head + wrong)
    assert verdict.status == "wrong" and not any(text in verdict.message for text in GUESSES)


def test_a_known_mistake_is_not_joined_by_a_regrouping_that_happens_to_fit():
    known = {"That needs all three.": 0.6**3}
    item = exercise("major", "major = 1 - (1 / 2.5) ** 3", nb.Value(within=0.002), wrong=known)
    assert judge(item, "major = (1 - 1 / 2.5) ** 3").message == "That needs all three."


def test_a_harmless_slice_is_not_blamed():
    solution = "def first(x):\n    return x[0] if len(x) else -1"
    item = exercise("first", solution, nb.Cases((np.array([0, 2.5]),), (np.array([1.5, 3]),)))
    verdict = judge(item, "def first(x):\n    y = x[:1]\n    return y[0] if y.any() else -1")
    assert verdict.status == "wrong" and "x[:1]" not in verdict.detail


def test_a_line_that_is_in_the_loop_already_is_not_sent_there():
    head = "def fall(x, v):\n    g = np.sin(x)\n    for _ in range(3):\n        v = v + g\n"
    move, renew = "        x = x + v\n", "        g = np.sin(x)\n"
    end = "        v = v + g\n    return x, v"
    item = exercise("fall", head + move + renew + end, nb.Cases((0.3, 0.7), (1.1, -0.4)))
    assert "wrong order" in judge(item, head + renew + move + end).message


def test_a_right_call_is_not_blamed_because_another_samples_nearly_as_well():
    head = "def total(k, m, n, rng):\n    return "
    law = stats.gamma(30 * 0.2, scale=6.0)  # 30 times one gamma(6, 0.2) has this law too
    draws = nb.Distribution(
        lambda f, n, rng: [f(0.2, 6.0, 30, rng) for _ in range(n)], cdf=law.cdf, n=500
    )
    item = exercise("total", head + "rng.gamma(k, m, n).sum()", draws)
    verdict = judge(item, head + "n * rng.gamma(k, m)")
    assert verdict.status == "wrong" and "wrong order" not in verdict.message


def test_brackets_are_not_offered_for_a_value_that_was_capped():
    known = {"That is a certain move.": 1}
    item = exercise("up", "up = min(1, 15 / 10 * 0.2 / 0.8)", nb.Value(within=0.002), wrong=known)
    assert judge(item, "up = min(1, 15 / 10 * 0.8 / 0.2)").message == "That is a certain move."


def test_a_sampler_is_not_told_to_call_what_the_solution_never_does():
    head = "def pick(rates, rng):\n    return "
    draws = nb.Distribution(
        lambda f, n, rng: [f(np.array([1.0, 3.0]), rng) for _ in range(n)],
        cdf=lambda x: nb.table_cdf([0.25, 0.75], x),
        n=1000,
    )
    item = exercise("pick", head + "int(rng.random() > rates[0] / rates.sum())", draws)
    # With two clocks, argmax happens to undo the mistake of passing rates as means.
    verdict = judge(item, head + "int(np.argmin(rng.exponential(rates)))")
    assert "takes the mean" in verdict.message


def test_a_missing_condition_is_not_called_a_factor():
    item = next(item for item in nb.exercises("15_generations_and_rt") if item.id == "every_lambda")
    answer = """
        def every_Lambda(y, w):
            L = np.zeros(len(y))
            for t in range(len(y)):
                for s in range(1, min(len(w), len(y))):
                    L[t] += w[s] * y[t - s]
            return L
    """
    assert judge(item, answer).message == "A condition is missing."


TOTAL = exercise(
    "total",
    "def total(y, m):\n    return np.sum(y * np.log(m) - m) / len(y)",
    nb.Cases((np.array([0, 3, 1]), np.array([1.5, 2.5, 0.7])), (np.array([4]), np.array([3.3]))),
)


@pytest.mark.parametrize(
    ("body", "text"),
    [
        (  # `>=` mends it too, by making the test always true
            "t = 0\n    for k in range(len(y)):\n        if y[k] > 0:\n"
            "            t += y[k] * np.log(m[k]) - m[k]\n    return t / len(y)",
            "should always happen",
        ),
        (
            "if y[0] == 0:\n        return 0\n    return np.mean(y * np.log(m) - m)",
            "A special case does harm",
        ),
        (
            "return np.sum(y * np.log(m) - m) / np.ptp(m + 5)",
            "`len(y)` in place of `np.ptp(m + 5)`",
        ),
        ("return np.mean(np.minimum(y, 2) * np.log(m) - np.minimum(m, 2))", "each `minimum`"),
        (
            "t = y.copy()\n    t[:] = y * np.log(m) - m\n    return t.mean()",
            "whole numbers drops the decimals",
        ),
        (
            "t = 0\n    for k in range(len(y)):\n        t += k * np.log(m[k]) - m[k]\n"
            "    return t / len(y)",
            "`k` should be `y[k]`",
        ),
    ],
)
def test_the_plainest_account_of_a_slip_is_given(body, text):
    assert text in "\n".join(judge(TOTAL, f"def total(y, m):\n    {body}"))


def test_a_total_that_its_own_loop_changes_is_named():
    cases = nb.Cases((np.array([1.0, 3, 2]),), (np.array([0.4, 0.3]),))
    item = exercise("shares", "def shares(p):\n    return p / p.sum()", cases)
    answer = (
        "def shares(p):\n    for k in range(len(p)):\n        p[k] = p[k] / p.sum()\n    return p"
    )
    assert "Work out `p.sum()` once, before the loop" in judge(item, answer).detail


def test_a_series_that_is_cut_short_is_told_so():
    item = exercise("tail", "def tail(q):\n    return 1 / (1 - q)", nb.Cases((0.1,), (0.8,)))
    answer = "def tail(q):\n    return sum(q**k for k in range(10))"
    assert judge(item, answer).message == "You stop too soon, before the value has settled."


def test_an_assumption_about_the_input_is_named():
    cases = [(np.array(x),) for x in ([1.0, 2, 5], [0.5, 4], [3.0, 9, 1, 4])]
    item = exercise("span", "def span(x):\n    return np.ptp(x)", nb.Cases(*cases))
    verdict = judge(item, "def span(x):\n    return np.diff(x).sum()")
    assert "It fails when `x` is not in rising order" in verdict.detail


def test_a_return_is_not_sent_above_the_step_that_does_harm():
    answer = """
        def total(y, m):
            pairs = zip(y, m)
            means = [b for a, b in pairs]
            return sum(a * np.log(b) - b for a, b in pairs) / len(y)
    """
    assert judge(TOTAL, answer).message.startswith("One step does harm")
