"""Compare what slow working gives a function with what the solution gives it.

A fit or a long simulation cannot be run again with edits. But its first moments can, and by then
it has usually handed the question's data and rates to one of the course's functions.
"""

import ast
from collections.abc import Callable
from contextlib import suppress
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
    for place in (place for place in ours if place in theirs):
        (node, own), (_, due) = ours[place], theirs[place]
        for message, form in CONFUSIONS.items() if not same(own, due) else []:
            with suppress(TypeError, ValueError):
                if same(own, form(np.asarray(due, dtype=float))):
                    function, argument = place
                    fact = f"`{function}` gets `{argument}` as {brief(own)}, not {brief(due)}."
                    return Finding(message, f"In your line: {scope.program.line(node)}\n{fact}")
    return None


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
