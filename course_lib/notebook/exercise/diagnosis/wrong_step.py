"""Set a value's working beside the solution's, step by step, and find the one that goes wrong.

The evidence runs both ways. Given the solution's number for that step, the working must give the
right answer. Given the student's number, the solution must give the student's answer.
"""

import ast
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.fresh_numbers import with_fresh_numbers
from course_lib.notebook.exercise.diagnosis.moves import LOOPS
from course_lib.notebook.exercise.diagnosis.omissions import UPSIDE_DOWN
from course_lib.notebook.exercise.diagnosis.precision import figures, is_rounding_of, may_stand_for
from course_lib.notebook.exercise.diagnosis.program import assigned
from course_lib.notebook.exercise.diagnosis.quantities import (
    Quantities,
    fixed,
    outcome,
    quantities,
    relative_error,
)
from course_lib.notebook.exercise.diagnosis.rewrites import (
    OTHER_VALUE,
    SIGNS,
    WRONG_NUMBER,
    is_number,
    placed,
    sign_of,
)
from course_lib.notebook.exercise.diagnosis.scope import Scope, called
from course_lib.notebook.exercise.diagnosis.search import rationed

Step = list[Any]  # one expression, or all that are alike
ROUNDED = "One of your numbers is only roughly right. Keep it exact, and round at the end."
ONE_STEP = "One step of your working gives the wrong number. The rest is right."
BY_THIS_STEP = "This quantity comes out wrong. What you go on to do with it is right."
PRESENTING = {"", "round", "int", "float", "array"}
KINDS = {"+": "term", "-": "term", "*": "factor", "/": "division", "**": "power"}


class Steps:
    """The numbers that some working and the solution each give on the way to their answers."""

    def __init__(self, scope: Scope, bench: Bench) -> None:
        self.scope, self.bench = scope, bench
        self.got, self.ours = quantities(scope.program, {}, bench)
        self.due, self.theirs = quantities(scope.solution, {}, bench)

    def is_sound(self, node: Any) -> bool:
        """Say whether a node is part of a step that the solution has too, and so not to blame.

        A whole step may still be put to the wrong use, but not on the line that only names it.
        """
        holders, line = list(self.scope.around(node)), self.scope.parent.get(node)
        is_named = isinstance(line, ast.Assign) and not assigned(line) & {*self.scope.program.names}
        return bool(self._shared.intersection(holders if is_named else holders[1:]))

    @cached_property
    def has_own_method(self) -> bool:
        """Whether the working calls a function that the solution does not, or repeats a step."""
        ours, theirs = (_methods(code.tree) for code in (self.scope.program, self.scope.solution))
        return bool(ours - theirs - PRESENTING)

    @cached_property
    def inputs(self) -> set[float]:
        """The numbers that the working states, or reads from the notebook. An array is NaN."""
        scope = self.scope
        nodes = [node for node in scope.expressions if is_number(node) or scope.is_outside(node)]
        return {self.ours.get(node, np.nan) for node in nodes} - {0, 1}

    def has_only(self, steps: Quantities) -> bool:
        """Say whether each of the working's inputs is one of some steps."""
        return all(may_stand_for(x, steps.values()) for x in self.inputs)

    def is_in_solution(self, node: Any) -> bool:
        """Say whether the solution works out the number that a node gives, if it gives one."""
        return node not in self.ours or _is_among(self.ours[node], [*self.theirs.values()], 1e-3)

    @cached_property
    def _shared(self) -> set[Any]:
        """The arithmetic that gives a number which the solution also works out."""
        theirs = [(x, _parts(n, self.theirs)) for n, x in self.theirs.items() if _is_worked(n)]
        fractions = {  # 3 / 10, where the solution has 0.3
            node
            for node, value in self.ours.items()
            if sign_of(node) == "/" and _is_typed(node.left) and _is_typed(node.right)
            if value % 1 and _is_among(value, self.scope.numbers)
        }
        return fractions | {
            node
            for node, value in self.ours.items()
            for number, parts in theirs
            if _is_worked(node) and np.isclose(value, number, 1e-9, 0)
            if figures(value) > 3 or _parts(node, self.ours) == parts  # a plain one may be chance
        }

    def wrong_step(self) -> Finding | None:
        """Find the shortest expression that gives a wrong number, if all else is right."""
        if isinstance(self.due, str) or not same(self.got, self.due, atol=np.inf):
            return None
        steps = [step for step in _steps(self.ours) if self._is_suspect(step)]
        needed = [x for x in dict.fromkeys(self.theirs.values()) if not _is_among(x, self.due)]
        pairs = sorted(product(steps, needed), key=lambda pair: self._doubt(*pair))
        for step, number in rationed(pairs, self.bench, 0.7):
            self.bench.meter.steps += 300
            if other := self._counterpart(step, number):
                return self._told(step, other[0])
        return None

    def _is_suspect(self, step: Step) -> bool:
        node = step[0]
        is_repeated = any(isinstance(holder, LOOPS) for holder in self.scope.around(node))
        if is_repeated and "loop" not in _methods(self.scope.solution.tree):
            return False  # with another number, the passes may happen to make up the formula
        is_own_name = isinstance(node, ast.Name) and not self.scope.is_outside(node)
        right = [*self.scope.numbers, *(self.ours[other] for other in self._shared)]
        if is_own_name and abs(self.ours[node]) not in map(abs, right):
            return False  # the mistake is where it gets its value
        return not _is_among(self.ours[node], self.got) and not any(map(self.is_sound, step))

    def _doubt(self, step: Step, number: float) -> int:
        """Rank a miscopied input first. A variable is last: it may go wrong where it is set."""
        if getattr(step[0], "id", "") in self.scope.variables:
            return 2
        return 0 if not _is_worked(step[0]) and number in self.scope.numbers else 1

    def _is_datum(self, node: Any) -> bool:
        """Say whether a node is a number in a list, or one of the question's being named."""
        parent = self.scope.parent[node]
        is_named = isinstance(parent, ast.Assign | ast.Tuple)
        is_given = abs(self.ours[node]) in self.scope.numbers
        return _is_typed(node) and (isinstance(parent, ast.List) or (is_named and is_given))

    def _counterpart(self, step: Step, number: float) -> Step | None:
        """Return the step of the solution that gives `number`, if `step` stands in its place."""
        working, right, bench = self.scope.program, self.scope.solution, self.bench
        if self._is_datum(step[0]) and number not in self.scope.numbers:
            return None  # it may be miscopied, but anything that it lacks belongs where it is used
        rtol = min(2e-3, relative_error(self.got, self.due) / 20)  # other numbers may be rounded
        if not same(outcome(working, fixed(step, number), bench), self.due, rtol=rtol):
            return None
        pairs = with_fresh_numbers(working, fixed(step, number), right, bench)
        agreed = [same(got, due, rtol=2e-3) for got, due in pairs]
        if 2 * sum(agreed) < len(agreed):  # not all need to, since one number may have two roles
            return None
        for other in (other for other in _steps(self.theirs) if self.theirs[other[0]] == number):
            if same(outcome(right, fixed(other, self.ours[step[0]]), bench), self.got, rtol=rtol):
                return other
        return None

    def _told(self, step: Step, other: Any) -> Finding:
        node, scope = step[0], self.scope
        own, number, text = self.ours[node], self.theirs[other], scope.text(node)
        where = placed(node, scope) if len(step) == 1 else f"Each {text}"
        formula = scope.written_out(other)
        source = (
            f" A right answer has `{formula}`."
            if len(formula) < 50 and _is_worked_out(formula)
            else ""
        )
        if scope.is_outside(node) and np.isclose(own * number, 1):
            message, advice = UPSIDE_DOWN, f"`{text}` is {own:g}, and you need {number:g}."
        elif scope.is_outside(node):
            message = OTHER_VALUE
            advice = f"`{text}` is {own:g}, and you need {number:g}.{source}"
        elif _is_typed(node) and is_rounding_of(own, number) and own not in scope.numbers:
            message, advice = ROUNDED, f"{where} stands for {number:g}."
        elif missing := self._left_out(own, other):
            if missing[0] == "+":  # a sum lacks a term, and not another of its terms
                node = self._sum_with(node)
                text = scope.text(node)
            message, advice = (
                f"A {KINDS[missing[0]]} is missing.",
                f"`{text}` lacks `{missing[1]}`.",
            )
        elif _is_typed(node):
            message, advice = WRONG_NUMBER, f"{where} should be {number:g}."
            advice += source
        else:
            message = ONE_STEP
            shown = placed(node, scope) if len(step) == 1 else f"`{text}`"
            advice = f"{shown} is {own:g}, and should be {number:g}.{source}"
            if self._has_strange_variables(node):
                return Finding(BY_THIS_STEP, advice)
        return Finding(message, f"In your line: {scope.program.line(node)}\n{advice}")

    def _sum_with(self, node: Any) -> Any:
        """Return the sum that a node, or the variable that holds it, is a term of, if any."""
        scope = self.scope
        names = [n for n in scope.expressions if isinstance(n, ast.Name)]
        uses = [node, *(n for n in names if scope.text(scope.own_formula(n)) == scope.text(node))]
        return next((scope.parent[n] for n in uses if sign_of(scope.parent[n]) == "+"), node)

    def _has_strange_variables(self, node: Any) -> bool:
        """Say whether a step reads a variable of the student's that is not known to be right."""
        own = self.scope.alone
        names = [n for n in ast.walk(node) if getattr(n, "id", "") in own.variables]
        return not all(
            self.is_in_solution(name)
            and (_is_typed(own.definition(name)) or own.definition(name) in self._shared)
            for name in names
        )

    def _left_out(self, own: float, other: Any) -> tuple[str, str] | None:
        """Return the operator and text of what the solution's step does to the student's number."""
        other = self.scope.definition(other)
        sign = SIGNS.get(type(other.op), "") if isinstance(other, ast.BinOp) else ""
        sides = [(other.left, other.right), (other.right, other.left)] if sign in KINDS else []
        for kept, lost in sides if sign in ("+", "*") else sides[:1]:
            if own != 1 and same(own, self.theirs.get(kept)):
                text = self.scope.written_out(lost)
                return sign, f"{sign} ({text})" if " " in text else f"{sign} {text}"
        return None


def _steps(values: Quantities) -> Iterator[Step]:
    """Yield each expression alone, and with all that are like it. The shortest come first."""
    alike = defaultdict(list)
    for node, value in values.items():
        alike[ast.unparse(node), value].append(node)
    for nodes in sorted(alike.values(), key=lambda nodes: len(list(ast.walk(nodes[0])))):
        yield from ([node] for node in nodes)
        if len(nodes) > 1:
            yield nodes


def _methods(tree: ast.AST) -> set[str]:
    return {"loop" if isinstance(node, LOOPS) else called(node) for node in ast.walk(tree)}


def _parts(node: Any, values: Quantities) -> set[float | None]:
    return {values.get(part) for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr)}


def _is_typed(node: Any) -> bool:
    return is_number(getattr(node, "operand", node))


def _is_worked(node: Any) -> bool:
    return not _is_typed(node) and not isinstance(node, ast.Name)


def _is_worked_out(formula: str) -> bool:
    return _is_worked(ast.parse(formula, mode="eval").body)


def _is_among(value: float, numbers: Any, rtol: float = 1e-9) -> bool:
    return bool(np.isclose(value, numbers, rtol, 0).any())
