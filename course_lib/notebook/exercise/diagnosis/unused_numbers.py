"""Find that a value's working never uses one of the question's numbers.

This is to a value what an argument that is never read is to a function. It needs no repair, so it
holds however the working is laid out.
"""

import ast

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.fresh_numbers import changed, number_nodes
from course_lib.notebook.exercise.diagnosis.precision import may_stand_for
from course_lib.notebook.exercise.diagnosis.quantities import quantities
from course_lib.notebook.exercise.diagnosis.rewrites import sign_of
from course_lib.notebook.exercise.diagnosis.scope import called
from course_lib.notebook.exercise.diagnosis.wrong_step import Steps

NEVER_USED = "Your working never uses one of the numbers that the answer depends on."


def never_used(steps: Steps) -> Finding | None:
    """Return the one number that is lacking, if each of the student's is known to be another."""
    scope, right = steps.scope, steps.scope.solution
    if len(steps.inputs) < 2 or not steps.has_only(steps.theirs):
        return None
    nodes = number_nodes(right.tree, {})
    # A power may be written out: x * x has no 2.
    powers = {getattr(n, "right", None) for n in ast.walk(right.tree) if sign_of(n) == "**"}
    own = {*steps.ours.values()} - {0, 1}
    lacking = []
    for number in sorted({node.value for node in nodes if node not in powers} - {0}):
        due, moved = quantities(right, changed(nodes, number), steps.bench)
        if due is None or same(due, steps.due):
            continue  # it is an index or a count
        touched = [x for node, x in steps.theirs.items() if moved.get(node) != x]
        if not any(may_stand_for(x, touched) for x in own):
            lacking.append(number)
    if len(lacking) != 1:
        return None
    node = next(node for node in nodes if node.value == lacking[0])
    detail = f"It has no {lacking[0]:g}, and nothing that is worked out from it."
    holders = (n for n in ast.walk(right.tree) if node in ast.iter_child_nodes(n))
    if isinstance(holder := next(holders), ast.BinOp) or called(holder):
        detail += f" A right answer has `{scope.written_out(holder)}`."
    return Finding(NEVER_USED, detail)
