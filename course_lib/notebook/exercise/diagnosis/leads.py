"""Tell, without running it, whether an edit brings some code closer to the solution's.

Where a run is slow or noisy, this says which edits are worth trying, and which to believe.
"""

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from course_lib.notebook.exercise.diagnosis.program import Swaps, edited, loaded
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope, called, inputs_of, operators


class Leads:
    """The traits of a program and of its solution: numbers, words, operators and calls."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.values = {n.id: _number(n, scope.program.surroundings) for n in scope.expressions
                       if scope.is_outside(n)}  # fmt: skip
        self.ours = set(self._traits(scope.program.tree, {}, self.values))
        self.theirs = set(self._traits(scope.borrowed, {}, scope.solution.surroundings))
        self._lacking = operators(scope.borrowed) - operators(scope.program.tree)
        self._before: dict[ast.AST, set[Any]] = {}

    def gain(self, edit: Edit) -> int:
        """Return 2 for each of the solution's traits that an edit brings in, less for harm."""
        before, after = set[Any](), set[Any]()
        for node in edit.swaps:
            parent = self.scope.parent.get(node)
            if isinstance(parent, ast.keyword):
                parent = self.scope.parent[parent]
            top = parent if isinstance(parent, ast.expr) else node
            if top not in self._before:
                self._before[top] = set(self._traits(top, {}, self.values))
            before |= self._before[top]
            after.update(self._traits(top, edit.swaps, self.values))
        new, lost = after - self.ours, before - after
        right = len(new & self.theirs) - len(lost & self.theirs)
        return 2 * right + bool(lost - self.theirs) - bool(new - self.theirs)

    def bears_out(self, edit: Edit) -> bool:
        """Say whether the arithmetic that an edit adds, in one place, is the solution's too."""
        (old, new), *others = edit.swaps.items()
        lacking = operators(new) - operators(old) <= self._lacking
        return not others and self.gain(edit) >= (0 if lacking else 2)

    def spoils_a_call(self, edit: Edit) -> bool:
        """Say whether an edit changes the very arguments that the solution gives a function."""
        right = {_start(node) for node in ast.walk(self.scope.borrowed) if called(node)}
        for node in edit.swaps:
            for old in filter(called, self.scope.around(node)):
                new = edited(old, edit.swaps)
                if called(new) and _start(old) in right and _start(new) not in right:
                    return True
        return False

    def ranked(self, edits: Iterable[Edit]) -> list[Edit]:
        """Return the edits, with those that plainly lead towards the solution first."""
        return sorted(edits, key=lambda edit: -gain if (gain := self.gain(edit)) > 2 else 0)

    def strangers(self) -> list[Any]:
        """Return the notebook's names whose numbers the solution lacks, if it has others."""
        if not any(isinstance(trait, float) for trait in self.theirs - self.ours):
            return []
        names = [node for node in self.scope.expressions if self.scope.is_outside(node)]
        known = {*self.scope.solution.surroundings, *loaded(self.scope.borrowed)}  # earlier steps
        rates = (1 / mean for mean in self.scope.numbers if mean)
        fair = {None, *self.theirs, *rates}
        return [n for n in names if self.values[n.id] not in fair and n.id not in known]

    def other_inputs(self) -> Iterator[Edit]:
        """Yield, for each call, the edit that gives it the numbers that the solution gives it."""
        values = self.scope.solution.surroundings
        for call in self.scope.expressions:
            swaps, said = {}, []
            for place, part in inputs_of(call, self.scope.program).items():
                wanted = {_number(n, values) for n in self.scope.solved_inputs.get(place, [])}
                given, due = _number(part, self.values), next(iter(wanted), None)
                if len(wanted) == 1 and due is not None and given not in (None, due):
                    swaps[part] = ast.Constant(int(due) if due.is_integer() else due)
                    said.append(f"`{place[1]}` as {given:g}, where the solution has {due:g}")
            if swaps:
                message = "You give a function other numbers than the question does."
                yield Edit(swaps, message, f"`{called(call)}` gets {', and '.join(said)}.", call)

    def _traits(self, node: Any, swaps: Swaps, values: Any) -> Iterator[Any]:
        if isinstance(node, list):
            for item in node:
                yield from self._traits(item, swaps, values)
            return
        if node in swaps:
            rest = {k: v for k, v in swaps.items() if k is not node}
            yield from self._traits(swaps[node], rest, values)
            return
        if (name := called(node)) == "default_rng":
            return  # any seed will do
        parts = [p for p in ast.iter_child_nodes(node) if not isinstance(p, ast.expr_context)]
        if (number := _number(node, values)) is not None:
            yield number
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield repr(node.value)
        if name:
            yield name
            for k, part in _inputs(node):
                if (number := _number(swaps.get(part, part), values)) is not None:
                    yield name, k, number
        elif isinstance(node, ast.BinOp | ast.AugAssign | ast.Compare):
            sign = type(node.ops[0] if isinstance(node, ast.Compare) else node.op)
            yield type(node), sign
            for k, part in enumerate(swaps.get(part, part) for part in parts):
                if (word := getattr(part, "id", "")) in self.scope.arguments:
                    yield sign, word, k > 0 and sign not in (ast.Add, ast.Mult)
        yield from self._traits(parts, swaps, values)


def _start(call: Any) -> tuple[str, ...]:
    """Return the name of a call, and its first two arguments."""
    return called(call), *map(ast.unparse, call.args[:2])


def _inputs(call: Any) -> list[tuple[Any, Any]]:
    """Return the position or the keyword of each argument of a call, and the argument."""
    return [*enumerate(call.args), *((word.arg, word.value) for word in call.keywords)]


def _number(node: Any, values: Any) -> float | None:
    """Return the value of a number, of a name that holds one, or of a fraction such as 1 / 4."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        with suppress(AttributeError, TypeError, ZeroDivisionError):
            return float(node.left.value / node.right.value)  # type: ignore[attr-defined]
    value = values.get(node.id) if isinstance(node, ast.Name) else getattr(node, "value", None)
    return float(value) if isinstance(value, int | float) else None
