"""Find that a value's working is the solution's formula, with several other numbers in it."""

import ast
from typing import Any

import numpy as np

from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.rewrites import is_number, sign_of
from course_lib.notebook.exercise.diagnosis.scope import called
from course_lib.notebook.exercise.diagnosis.wrong_step import Steps

Matches = list[tuple[float, float]]  # a number of the student's, and the one for its place


def other_numbers(steps: Steps) -> Finding | None:
    """Lay the two formulas over each other. At least half of their numbers must agree."""
    own, right = steps.scope.alone, steps.scope

    def matched(a: Any, b: Any) -> Matches | None:
        a, b = own.definition(a), right.definition(b)
        x, y = steps.ours.get(a), steps.theirs.get(b)
        if x is None or y is None:
            return None
        if np.isclose(x, y, 1e-3, 0):
            return [(y, y)] * max(1, sum(map(is_number, ast.walk(a))))
        if is_number(a):
            return [(x, y)]
        if sign_of(a) and sign_of(a) == sign_of(b):
            orders = [(b.left, b.right), (b.right, b.left)][: 1 + (sign_of(a) in "+*")]
            sides = [(matched(a.left, first), matched(a.right, last)) for first, last in orders]
            found = [left + right for left, right in sides if left and right]
            return min(found, key=lambda matches: len(_wrong(matches)), default=None)
        if called(a) and called(a) == called(b) and len(a.args) == len(b.args) == 1:
            return matched(a.args[0], b.args[0])
        return None

    answer, *others = (ast.Name(name) for name in own.program.names)
    matches = None if others else matched(answer, answer)
    if not matches or not 2 <= len(wrong := _wrong(matches)) <= len(matches) / 2:
        return None
    if len(dict(wrong)) < len(wrong):
        return None  # one number would stand for two, so the parts are probably mismatched
    detail = "\n".join(f"{x:g} should be {y:g}." for x, y in wrong)
    return Finding("Your formula has the right form, but some of its numbers are wrong.", detail)


def _wrong(matches: Matches) -> Matches:
    return list(dict.fromkeys((x, y) for x, y in matches if x != y))
