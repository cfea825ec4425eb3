"""Answers near the line between right and wrong fall on their own side of it.

Each lesson's file in `close_calls` lists answers that need only `np`, `cl`, the exercise's `given`
and its earlier steps. One with a `mistake` must fail. One with an `approach` must pass.
"""

import tomllib
from functools import cache
from pathlib import Path

import pytest

from course_lib import notebook as nb
from course_lib.notebook.exercise.student_code import quiet
from course_lib.support.resources import shipped
from tests.notebooks.probe_checks import coded

ANSWERS = [
    pytest.param(path.stem, answer, id=f"{path.stem}-{answer['exercise']}")
    for path in sorted(Path(__file__).with_name("close_calls").glob("*.toml"))
    for answer in tomllib.loads(path.read_text(encoding="utf-8"))["answer"]
]


@cache
def exercises_of(lesson):
    return {item.id: item for item in coded(lesson)}


@pytest.mark.parametrize(("lesson", "answer"), ANSWERS)
def test_a_close_call(lesson, answer):
    item = exercises_of(lesson)[answer["exercise"]]
    with quiet():
        given = item.answer_in(item.namespace(answer["code"]))
    is_right = "approach" in answer
    assert item.accepts(given) == is_right, answer["approach" if is_right else "mistake"]


@pytest.mark.parametrize(
    "notebook", sorted(shipped("releases").glob("*/*.ipynb")), ids=lambda p: p.stem
)
def test_a_released_question_still_accepts_its_own_values(notebook):
    """A student's old notebook keeps its questions, but runs today's checks."""
    released = nb.exercises(notebook.parent / "exercises" / f"{notebook.stem[3:]}.py")
    values = [item for item in released if isinstance(getattr(item, "check", None), nb.Value)]
    assert values
    for item in values:
        for code in (item.solution, item.alternative):
            answer = item.answer_in(item.namespace(code))
            assert exercises_of(notebook.stem)[item.id].accepts(answer), (item.id, code)
