"""Work backwards from a value: find the one slip that would make the solution give it.

This needs nothing of the student's code, so it can explain a bare number, or working that is laid
out quite differently. A match could be chance, so a bare number needs enough figures, and working
must go on matching when the question's numbers are changed.
"""

import ast
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.fresh_numbers import number_nodes, with_fresh_numbers
from course_lib.notebook.exercise.diagnosis.precision import figures, is_given_as
from course_lib.notebook.exercise.diagnosis.program import Program, Swaps
from course_lib.notebook.exercise.diagnosis.quantities import outcome, quantities
from course_lib.notebook.exercise.diagnosis.rewrites import is_number, sign_of
from course_lib.notebook.exercise.diagnosis.scope import Scope, called
from course_lib.notebook.exercise.diagnosis.search import rationed
from course_lib.notebook.exercise.diagnosis.wrong_step import Steps
from course_lib.notebook.exercise.student_code import OutOfTime, supervised

Slips = Iterator[tuple[Swaps, str, str]]  # an edit of the solution, its message and its detail

SECONDS = 1
OPENING = "Your value is what the right working gives "
PARTS = {"+": "a term", "-": "a term", "*": "a factor", "/": "a division", "**": "a power"}
FUNCTIONS = {"sqrt": "square root", "log": "logarithm", "exp": "exponential"}
OPPOSITES = {"+": ast.Sub(), "-": ast.Add(), "*": ast.Div(), "/": ast.Mult()}


def slip_behind(answer: Any, steps: Steps | None, right: Program, bench: Bench) -> Finding | None:
    """Return the slip, if just one kind fits. `steps` are those of any working."""
    working = steps.scope.program if steps else None
    if not working and figures(answer) < 3:
        return None
    unrounded = working and outcome(working, {}, bench)

    def fits(swaps: Swaps) -> bool:
        value = outcome(right, swaps, bench)
        if value is None or bench.passes_exact_checks(value):
            return False
        return same(unrounded, value, rtol=1e-3) if working else is_given_as(answer, value)

    def is_borne_out(swaps: Swaps) -> bool:
        if not steps:
            return True
        _, slipped = quantities(right.with_swaps(swaps), {}, bench)
        is_alike = steps.has_only(steps.theirs | slipped)
        return is_alike and _keeps_pace(steps.scope.program, right, swaps, bench)

    with suppress(OutOfTime), supervised(SECONDS):  # a slip can make a search go on for ever
        slips = rationed(_slips(Scope(right, right)), bench, 0.3)
        found = [(swaps, words, detail) for swaps, words, detail in slips if fits(swaps)]
        for swaps, words, detail in found if len({words for _, words, _ in found}) == 1 else []:
            if is_borne_out(swaps):
                return Finding(f"{OPENING}{words}.", detail)
    return None


def _keeps_pace(working: Program, right: Program, swaps: Swaps, bench: Bench) -> bool:
    """Say whether the working follows the edited solution, whichever number is changed.

    A round value must do so for two numbers. One may only set the scale of both.
    """
    pairs = list(with_fresh_numbers(working, {}, right.with_swaps(swaps), bench))
    least = 1 if figures(outcome(working, {}, bench)) > 2 else 2
    return len(pairs) >= least and all(same(got, due, rtol=1e-3) for got, due in pairs)


def _slips(scope: Scope) -> Slips:
    for node in scope.expressions:
        yield from _left_out(node, scope)
        yield from _mistaken(node, scope)
    if logs := [node for node in scope.expressions if called(node) == "log"]:
        log10 = ast.parse("np.log10", mode="eval").body
        detail = "The natural logarithm is `ln` on a calculator, and `np.log` here."
        yield {log.func: log10 for log in logs}, "with logarithms to base 10", detail
    signed = [n for n in scope.expressions if is_number(getattr(n, "operand", None))]
    if len(signed) > 1:
        yield {n: n.operand for n in signed}, "without the minus signs of its numbers", ""
    numbers = number_nodes(scope.program.tree, {})
    for a, b in combinations(dict.fromkeys(node.value for node in numbers), 2):
        swaps = {n: ast.Constant(b if n.value == a else a) for n in numbers if n.value in (a, b)}
        yield swaps, "with two of its numbers exchanged", f"They are {a:g} and {b:g}."


def _left_out(node: Any, scope: Scope) -> Slips:
    whole, sign = scope.written_out(node), sign_of(node)
    has_a_one = any(sign_of(n) == "*" and scope.text(n.right) == "1" for n in scope.expressions)
    if sign in PARTS:
        sides = [(node.left, node.right), (node.right, node.left)]
        for kept, lost in sides if sign in ("+", "*") else sides[:1]:
            if sign == "*" and has_a_one and not is_number(lost):
                continue  # that 1 may have been put in its place
            detail = f"Of `{whole}`, it lacks the `{scope.written_out(lost)}`."
            yield {node: kept}, f"with {PARTS[sign]} left out", detail
    if sign in ("-", "/") and scope.text(node.left) == "1":
        words = f"with a quantity in place of 1 {'minus' if sign == '-' else 'over'} it"
        yield {node: node.right}, words, f"You need `{whole}`."
    if name := FUNCTIONS.get(called(node)):
        yield {node: node.args[0]}, f"with the {name} left out", f"You need `{whole}`."


def _mistaken(node: Any, scope: Scope) -> Slips:
    sign, detail = sign_of(node), f"The right working has `{scope.written_out(node)}`."
    if sign in OPPOSITES:
        words = "with a wrong sign" if sign in "+-" else "if multiplying and dividing are confused"
        yield {node: ast.BinOp(node.left, OPPOSITES[sign], node.right)}, words, detail
    if sign in ("-", "/"):
        words = f"with a {'subtraction' if sign == '-' else 'division'} the wrong way round"
        yield {node: ast.BinOp(node.right, node.op, node.left)}, words, detail
