"""Tell a value that comes of a listed mistake from one that equals it by chance."""

from collections.abc import Mapping
from typing import Any

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.edits import (
    bracket_edits,
)
from course_lib.notebook.exercise.diagnosis.precision import figures, is_given_as
from course_lib.notebook.exercise.diagnosis.program import Program
from course_lib.notebook.exercise.diagnosis.quantities import outcome, quantities
from course_lib.notebook.exercise.diagnosis.rewrites import (
    is_number,
)
from course_lib.notebook.exercise.diagnosis.value_repair import Repair
from course_lib.notebook.exercise.diagnosis.working import working_of


def still_alike(attempt: Attempt) -> Mapping[str, Any]:
    """Return the known wrong values, less any that the answer equals only by its last `round`."""
    if not attempt.program or "round" not in attempt.program.text:
        return attempt.wrong
    bench = Bench(attempt.checks, attempt.solution)
    working, _ = working_of(attempt, bench)
    exact = working and outcome(working, {}, bench)
    if exact is None or same(exact, attempt.answer):
        return attempt.wrong
    return {
        text: x
        for text, x in attempt.wrong.items()
        if same(exact, x, rtol=2e-3) or (figures(x) > 2 and is_given_as(x, exact))
    }


def other_slip(attempt: Attempt, message: str) -> Finding | None:
    """Find a slip in the working which is not the listed mistake that `message` names.

    Working that has only the numbers of that mistake is taken to be it, unless it lacks brackets.
    """
    bench = Bench(attempt.checks, attempt.solution)
    working, _ = working_of(attempt, bench)
    if not working or not attempt.right_programs:
        return None
    repair = Repair(attempt, bench, working)
    listed = [code for text, code in attempt.wrong_code.items() if text in message]
    if listed and not any(_has_only_numbers_of(code, repair) for code in listed):
        return next(filter(None, repair.findings()), None)
    if figures(attempt.answer) < 2:  # a cap at 0 or 1 hides what the working gave
        return None
    return repair.confirmed(list(filter(repair.makes_a_step, repair.edits(bracket_edits))))


def _has_only_numbers_of(code: str, repair: Repair) -> bool:
    """Say whether each number that goes into the working is one that some `code` works out."""
    attempt, scope = repair.attempt, repair.scope
    _, theirs = quantities(Program(code, attempt.names, attempt.solved), {}, repair.bench)
    _, ours = quantities(repair.working, {}, repair.bench)
    inputs = {abs(x) for node, x in ours.items() if is_number(node) or scope.is_outside(node)}
    return all(any(is_given_as(x, abs(y)) for y in theirs.values()) for x in inputs - {0, 1})
