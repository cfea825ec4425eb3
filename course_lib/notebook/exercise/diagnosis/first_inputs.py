"""Compare what slow working gives a function with what the solution gives it.

A fit or a long simulation cannot be run again with edits. But its first moments can, and by then
it has usually handed the question's data and rates to one of the course's functions.
"""

import ast
from collections.abc import Callable
from contextlib import suppress
from itertools import permutations
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import brief, same
from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.omissions import UPSIDE_DOWN
from course_lib.notebook.exercise.diagnosis.program import Program
from course_lib.notebook.exercise.diagnosis.quantities import noting
from course_lib.notebook.exercise.diagnosis.scope import Scope, inputs_of
from course_lib.notebook.exercise.student_code import OutOfTime, copied, supervised

Given = dict[tuple[str, str], tuple[Any, Any]]  # a function and its argument -> a node, its value

EXCHANGED = "Two of the values that you give a function have changed places."
MOMENT = 0.3  # seconds of processor time
CONFUSIONS: dict[str, Callable[[Any], Any]] = {  # what each mistake makes of the right input
    UPSIDE_DOWN: lambda x: 1 / x,
    "You give running totals where the values themselves are needed.": np.cumsum,
    "You give the values themselves where their running totals are needed.": (
        lambda x: np.diff(x, prepend=0)
    ),
    "You give a percentage where a share between 0 and 1 is needed.": lambda x: 100 * x,
}


def confused_input(scope: Scope, bench: Bench) -> Finding | None:
    """Find an argument that is the right one upside down, or in another of the usual forms."""
    ours = _given(scope.program, bench)
    theirs = _given(scope.solution, bench) if ours.keys() & scope.solved_inputs.keys() else {}
    shared = [place for place in ours if place in theirs]
    wrong = [at for at in shared if not same(ours[at][1], theirs[at][1])]
    kinds = {
        message: [at for at in wrong if _is_form(form, ours[at][1], theirs[at][1])]
        for message, form in CONFUSIONS.items()
    }
    kinds[EXCHANGED] = [
        a
        for a, b in permutations(wrong, 2)
        if a[0] == b[0] and same(ours[a][1], theirs[b][1]) and same(ours[b][1], theirs[a][1])
    ]
    for message, places in kinds.items():
        if places:
            facts = [_fact(at, ours[at][1], theirs[at][1]) for at in places]
            line = scope.program.line(ours[places[0]][0])
            return Finding(message, "\n".join([f"In your line: {line}", *facts]))
    return None


def _is_form(form: Callable[[Any], Any], own: Any, due: Any) -> bool:
    with suppress(TypeError, ValueError):
        return same(own, form(np.asarray(due, dtype=float)))
    return False


def _fact(place: tuple[str, str], own: Any, due: Any) -> str:
    function, argument = place
    return f"`{function}` gets `{argument}` as {brief(own)}, and needs {brief(due)}."


def _given(program: Program, bench: Bench) -> Given:
    """Return the first value of each argument, of the functions that are called in one place."""
    calls = [inputs_of(node, program) for node in ast.walk(program.tree)]
    places = [place for inputs in calls for place in inputs]
    wanted = {n: at for inputs in calls for at, n in inputs.items() if places.count(at) == 1}
    given: Given = {}

    def note(node: Any, value: Any) -> None:
        if node in wanted and wanted[node] not in given:
            given[wanted[node]] = node, copied(value)

    twin, swaps = noting(program, {}, note)
    bench.meter.allow(np.inf)
    if wanted:
        with suppress(Exception, OutOfTime), supervised(MOMENT):
            twin.build(bench.meter, swaps)
    return given
