"""The exercises of one lesson, as a notebook shows them: verdicts, hints and solutions."""

import importlib.util
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from inspect import cleandoc
from pathlib import Path

from IPython.display import display

from course_lib.notebook.exercise.definition import (
    CORRECT,
    NOT_ATTEMPTED,
    WRITTEN,
    WRONG,
    Exercise,
    Question,
)
from course_lib.notebook.figures.frames import highlighted
from course_lib.notebook.markup import KEEP_ENTER, Bundle, prose, verbatim
from course_lib.support.checks import unknown
from course_lib.support.resources import lesson_names, shipped

HEADINGS = {
    CORRECT: ("✓ Correct.", "#009E73"),
    WRONG: ("✗ Not right yet.", "#D55E00"),
    NOT_ATTEMPTED: ("Not attempted.", "#999999"),
    WRITTEN: ("A written answer.", "#0072B2"),
}


class Exercises:
    """What `exercises` and `practice` return. Iterate over it for each `Exercise` or `Question`."""

    def __init__(self, items: Iterable[Question], *, graded: bool = True) -> None:
        self._graded = graded
        self._items: dict[str, Question] = {}
        self._asked: Counter[str] = Counter()
        for item in items:
            if isinstance(item, Exercise):
                item.follow(self._items)
                item.one_cell = not graded
            if item.points and not graded:
                raise ValueError(f"Practice earns no marks. Give {item.id!r} points=0.")
            if self._items.setdefault(item.id, item) is not item:
                raise ValueError(f"Two exercises have the id {item.id!r}. Rename one.")

    def __iter__(self) -> Iterator[Question]:
        return iter(self._items.values())

    def __getitem__(self, id: str) -> Question:
        if id not in self._items:
            raise unknown(id, "exercise", self._items)
        return self._items[id]

    def check(self, id: str) -> None:
        """Say whether the caller's answer is right, and offer the hints and the solution.

        Only while nbgrader runs the notebook does an exercise that is not right raise an error.
        """
        item, caller = self[id], sys._getframe(1)
        status, message, detail = item.judge({**caller.f_globals, **caller.f_locals})
        heading, colour = HEADINGS[status]
        page = prose(message, heading)
        if detail:
            page += verbatim(detail)
        folded = _fold("Solution", _solution(item, explained=status != CORRECT))
        if status != CORRECT:
            for number, hint in reversed(list(enumerate(item.hints, 1))):
                folded = _fold(f"Hint {number}", prose(hint) + folded)
        text = f"{heading} {cleandoc(message)}\n{detail}".strip()
        kind = "exercise" if self._graded else "practice"
        _show(page + folded, text, colour, **{kind: id}, status=status)
        if self._graded and status in (WRONG, NOT_ATTEMPTED) and os.getenv("NBGRADER_EXECUTION"):
            raise AssertionError(text)

    def hint(self, id: str) -> None:
        """Show the first hint, and one more each time it is asked for."""
        hints = self[id].hints[: self._asked[id] + 1]
        self._asked[id] += 1
        page = "".join(prose(hint, f"Hint {k}.") for k, hint in enumerate(hints, 1))
        _show(page, "\n".join(hints))

    def solution(self, id: str) -> None:
        """Show the worked solution."""
        _show(_solution(self[id], explained=True), self[id].solution)


def exercises(lesson: str | Path) -> Exercises:
    """Return a lesson's exercises, or those in the list `EXERCISES` of a .py file of your own.

    >>> exercises("00_start_here")["mean_period"].points
    1
    """
    return Exercises(_listed(lesson, "EXERCISES"))


def practice(lesson: str | Path) -> Exercises:
    """Return the "your turn" stops in a lesson's text, from the list `PRACTICE` of its module.

    They earn no marks, and each has its answer and its check in one cell.

    >>> practice("no_such_file.py")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    ValueError: There is no file of exercises at ...
    """
    return Exercises(_listed(lesson, "PRACTICE"), graded=False)


def _listed(lesson: str | Path, name: str) -> list[Question]:
    """Load a lesson's module of exercises, and return one of its lists."""
    path = Path(lesson)
    if path.suffix != ".py":
        if lesson not in lesson_names():
            raise unknown(lesson, "lesson", lesson_names())
        path = shipped("lessons") / "exercises" / f"{path.name[3:]}.py"
    spec = importlib.util.spec_from_file_location(f"course_exercises_{path.stem}", path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise ValueError(f"There is no file of exercises at {path.resolve()}. Check the path.")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    if not hasattr(module, name):
        raise ValueError(f"{path} must list its {name.lower()} in {name} = [...].")
    return getattr(module, name)


def _show(page: str, text: str, colour: str = "#999999", **record: str) -> None:
    style = f"border-left: 4px solid {colour}; padding: 0.2em 0.9em"
    box = f'<div style="{style}" onkeydown="{KEEP_ENTER}">{page}</div>'
    metadata = {"epicourse": record} if record else {}
    display(Bundle({"text/html": box, "text/plain": text}), metadata=metadata, raw=True)


def _fold(title: str, inside: str) -> str:
    summary = f'<summary style="cursor: pointer; display: list-item">{title}</summary>'
    return f"<details>{summary}{inside}</details>"


def _solution(item: Question, *, explained: bool) -> str:
    if isinstance(item, Exercise):
        return highlighted(item.solution) + (prose(item.explanation) if explained else "")
    return prose(item.solution)
