"""Find that a value's working never uses one of the question's numbers.

This is to a value what an argument that is never read is to a function. It needs no repair, so it
holds however the working is laid out.
"""

import ast

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.fresh_numbers import changed, number_nodes
from course_lib.notebook.exercise.diagnosis.precision import is_given_as
from course_lib.notebook.exercise.diagnosis.quantities import quantities
from course_lib.notebook.exercise.diagnosis.scope import called
from course_lib.notebook.exercise.diagnosis.wrong_step import Steps

NEVER_USED = "Your working never uses one of the numbers that the answer depends on."
FORMS = (lambda x: x, lambda x: 1 - x, lambda x: x and 1 / x)  # as a number may be written


def never_used(steps: Steps) -> Finding | None:
    """Return the one number that is lacking, if each of the student's is known to be another."""
    scope, right = steps.scope, steps.scope.solution
    outside = [node for node in scope.expressions if scope.is_outside(node)]
    if any(node not in steps.ours for node in outside):
        return None  # an array or a function from the notebook may hold any number
    typed = {node.value for node in number_nodes(scope.program.tree, {})}
    own = (typed | {steps.ours[node] for node in outside}) - {0, 1}
    nodes = number_nodes(right.tree, {})
    lacking = []
    for number in sorted({node.value for node in nodes} - {0}):
        due, moved = quantities(right, changed(nodes, number), steps.bench)
        if due is None or same(due, steps.due):
            continue  # it is an index or a count
        touched = [x for node, x in steps.theirs.items() if moved.get(node) != x]
        if not any(_is_among(x, touched) for x in own):
            lacking.append(number)
    is_known = all(_is_among(x, [*steps.theirs.values()]) for x in own)
    if len(lacking) != 1 or len(own) < 2 or not is_known:
        return None
    node = next(node for node in nodes if node.value == lacking[0])
    detail = f"It has no {lacking[0]:g}, and nothing that is worked out from it."
    holders = (n for n in ast.walk(right.tree) if node in ast.iter_child_nodes(n))
    if isinstance(holder := next(holders), ast.BinOp) or called(holder):
        detail += f" A right answer has `{scope.written_out(holder)}`."
    return Finding(NEVER_USED, detail)


def _is_among(number: float, steps: list[float]) -> bool:
    return any(is_given_as(abs(number), form(abs(step))) for step in steps for form in FORMS)
