"""Tell a real repair of some working from one that gives the right value by chance.

2 + 2 is 2 * 2, but 2.1 + 2.1 is not 2.1 * 2.1. So each number of the question is changed in
turn, in both the working and the solution. A real repair still agrees with the solution.
"""

import ast
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.precision import figures, is_given_as
from course_lib.notebook.exercise.diagnosis.program import Program, Swaps
from course_lib.notebook.exercise.diagnosis.quantities import (
    Quantities,
    fixed,
    outcome,
    quantities,
)

FACTOR = 0.9371  # by which a number is changed. A share stays a share
MOST = 8  # numbers that are tried
POWERS = ("2", "0.5", "1 / 2")  # a square or a root is part of the method, not of the question
FORMS = (lambda x: x, lambda x: 1 / x)  # a mean time may be written as its rate


def with_fresh_numbers(
    working: Program, swaps: Swaps, right: Program, bench: Bench
) -> Iterator[tuple[Any, Any]]:
    """Yield the answers of some edited working and of the solution, with each number changed.

    A number that the student worked out in their head changes as that step of the solution does.
    """
    ours, theirs = number_nodes(working.tree, swaps), number_nodes(right.tree, {})
    given = {node.value for node in theirs}
    usual, steps = quantities(right, {}, bench)
    meanings = {node: _meaning(node.value, steps) for node in ours if node.value not in given}
    before = outcome(working, swaps, bench)
    for number in sorted(given - {0})[-MOST:]:
        due, moved = quantities(right, changed(theirs, number), bench)
        changes = dict(changed(ours, number))
        for node, meaning in meanings.items():
            with suppress(KeyError, ZeroDivisionError):
                if meaning:
                    changes |= fixed([node], node.value + meaning(moved) - meaning(steps))
        got = outcome(working, {**swaps, **changes}, bench)
        if due is None or got is None or same(due, usual):
            continue  # the number is an index or a count
        if not same(got, before) or any(node.value == number for node in ours):
            yield got, due  # otherwise the working does not show where the number went


def number_nodes(node: Any, swaps: Swaps) -> list[Any]:
    """Return the nodes of the numbers other than 1 that some code holds, after any swaps."""
    if isinstance(node, list):
        return [found for item in node for found in number_nodes(item, swaps)]
    if node in swaps:
        return number_nodes(swaps[node], {k: v for k, v in swaps.items() if k is not node})
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return [node] if node.value != 1 else []
    is_power = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)
    if is_power and ast.unparse(swaps.get(node.right, node.right)) in POWERS:
        return number_nodes(node.left, swaps)
    return number_nodes(list(ast.iter_child_nodes(node)), swaps)


def _meaning(number: float, steps: Quantities) -> Callable[[Quantities], float] | None:
    """Return how a number follows from the solution's steps, if it is one of them."""
    for form in FORMS if number else []:
        for step, value in steps.items():
            exact = value and same(number, form(value))
            if exact or (value and figures(number) > 2 and is_given_as(number, form(value))):
                return lambda steps: form(steps[step])
    return None


def changed(nodes: list[Any], number: float) -> Swaps:
    """Return the swaps that change one number, wherever some nodes hold it."""
    return fixed([node for node in nodes if node.value == number], FACTOR * number)
