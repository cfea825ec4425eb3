"""Tell a value that comes of a listed mistake from one that equals it by chance."""

from collections.abc import Mapping
from typing import Any

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis import Finding, values
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.brackets import NO_BRACKETS
from course_lib.notebook.exercise.diagnosis.edits import bracket_edits
from course_lib.notebook.exercise.diagnosis.precision import figures, is_given_as
from course_lib.notebook.exercise.diagnosis.program import Program
from course_lib.notebook.exercise.diagnosis.quantities import Quantities, outcome, quantities
from course_lib.notebook.exercise.diagnosis.rewrites import is_number
from course_lib.notebook.exercise.diagnosis.same_formula import other_numbers
from course_lib.notebook.exercise.diagnosis.value_repair import Repair
from course_lib.notebook.exercise.diagnosis.working import working_of
from course_lib.notebook.exercise.diagnosis.wrong_step import BY_THIS_STEP, ONE_STEP, Steps


def before_rounding(attempt: Attempt) -> Any:
    """Return the value that the working gives without its last `round`, if that differs."""
    if not attempt.program or "round" not in attempt.program.text:
        return None
    bench = Bench(attempt.checks, attempt.solution)
    working, _ = working_of(attempt, bench)
    exact = working and outcome(working, {}, bench)
    return None if same(exact, attempt.answer) else exact


def still_alike(wrong: Mapping[str, Any], exact: Any) -> Mapping[str, Any]:
    """Return the known wrong values that an answer equals before it is rounded."""
    return {
        text: x
        for text, x in wrong.items()
        if same(exact, x, rtol=2e-3) or (figures(x) > 2 and is_given_as(x, exact))
    }


def other_slip(attempt: Attempt, message: str) -> Finding | None:
    """Find a slip in the working which is not the listed mistake that `message` names.

    Working with the same numbers as that mistake's is taken to be it, unless it lacks brackets.
    """
    bench = Bench(attempt.checks, attempt.solution)
    working, _ = working_of(attempt, bench)
    if not working or not attempt.right_programs:
        return None
    repair = Repair(attempt, bench, working)
    listed = [code for text, code in attempt.wrong_code.items() if text in message]
    programs = [Program(code, attempt.names, attempt.solved) for code in listed]
    steps = repair.steps
    if steps and programs and all(_is_unlike(known, steps) for known in programs):
        passed_by = any(same(x, attempt.solution) for x in steps.ours.values())
        edits = [edit for edit in repair.likely if passed_by or repair.makes_a_step(edit)]
        for found in (steps.wrong_step(), repair.confirmed(edits), other_numbers(steps)):
            if found and found.message not in (ONE_STEP, BY_THIS_STEP):  # those may still be it
                return found
    if figures(attempt.answer) < 2:  # a cap at 0 or 1 hides what the working gave
        is_explained = not programs or any(known.is_worked for known in programs)
        return None if is_explained else _under_the_cap(attempt)
    ours = set(steps.ours.values()) if steps else set()
    if not all(_lacks_one(quantities(known, {}, bench)[1], ours) for known in programs):
        return None  # it is that mistake, step for step
    return repair.confirmed(list(filter(repair.makes_a_step, repair.edits(bracket_edits))))


def _under_the_cap(attempt: Attempt) -> Finding | None:
    """Look in the working behind a 0 or a 1. Brackets can be made to fit too many of those."""
    if not same(attempt.answer, 0) and not same(attempt.answer, 1):
        return None
    found = next((found for found in values.findings(attempt) if found and found.named), None)
    return None if found and found.message == NO_BRACKETS else found


def _is_unlike(known: Program, steps: Steps) -> bool:
    """Say whether some working and a known mistake's each use a number that the other never has."""
    if not known.is_worked:
        return False
    _, theirs = quantities(known, {}, steps.bench)
    ours = {node: x for node, x in steps.ours.items() if is_number(node) or not same(x, steps.got)}
    own = {x for node, x in ours.items() if is_number(node) or steps.scope.is_outside(node)}
    listed = {x for node, x in theirs.items() if is_number(node)}
    return _lacks_one(theirs, own) and _lacks_one(ours, listed)


def _lacks_one(steps: Quantities, numbers: set[float]) -> bool:
    """Say whether one of some numbers is not among the steps, even rounded or upside down."""
    sizes = [abs(x) for x in steps.values()]
    return not all(
        any(is_given_as(x, y) or is_given_as(y, x) or same(x * y, 1) for y in sizes)
        for x in map(abs, numbers - {0, 1})
    )
