"""Small edits for a value that is kept when it should be renewed, or the other way round."""

import ast
from collections.abc import Iterator
from itertools import permutations
from typing import Any

from course_lib.notebook.exercise.diagnosis.program import assigned, changes, loaded
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope, called


def left_behind(scope: Scope) -> Iterator[Edit]:
    """Where `x = y`, also hand on what was worked out from them: `f_x = f_y`."""
    lines = _assignments(scope)
    for node, old, value in lines:
        if not isinstance(new := getattr(getattr(value, "func", None), "value", value), ast.Name):
            continue
        for (_, stale, first), (_, fresh, second) in permutations(lines, 2):
            alike = called(first) and called(first) == called(second) and stale != fresh
            if alike and new.id in loaded(second) - loaded(first) and old != stale:
                message = "One value moves on, but another that goes with it is left behind."
                advice = f"`{stale}` must change with `{old}`, and become `{fresh}`."
                swaps = {node: [node, *ast.parse(f"{stale} = {fresh}").body]}
                yield Edit(swaps, message, advice, node)


def best_so_far(scope: Scope) -> Iterator[Edit]:
    """Where a search finds `f(x) < best`, also keep `best = f(x)`."""
    for node in scope.statements:
        loop: Any = scope.parent[node]
        if not isinstance(node, ast.If) or not isinstance(loop, ast.For | ast.While):
            continue
        test: Any = node.test
        sides = [test.left, *test.comparators] if isinstance(test, ast.Compare) else []
        for best, value in permutations(map(scope.text, sides), 2):
            if best in set(scope.variables) - changes(loop) - set(scope.arguments):
                message = "Your search never updates the best value so far."
                renewal = f"{best} = {value}"
                swaps = {node.body[0]: [*ast.parse(renewal).body, node.body[0]]}
                yield Edit(swaps, message, f"When this holds, you also need `{renewal}`.", node)


def last_pass(scope: Scope) -> Iterator[Edit]:
    """Add up a value over a loop, where only its last one is used afterwards."""
    for node, name, _ in _assignments(scope):
        if isinstance(loop := scope.parent[node], ast.For | ast.While):
            end = loop.end_lineno or 0
            later = [n for n in scope.expressions if scope.text(n) == name and n.lineno > end]
            start, add = ast.parse(f"_total = 0\n_total = _total + {name}").body
            swaps: dict[Any, Any] = {loop: [start, loop], node: [node, add]}
            swaps |= dict.fromkeys(later, ast.Name("_total", ast.Load()))
            if later:
                message = "You keep only the last pass of a loop, where you need the total of all."
                advice = f"Add each `{name}` to a running total."
                yield Edit(swaps, message, advice, node)


def moving_values(scope: Scope) -> Iterator[Edit]:
    """Work out before a loop what the loop itself goes on to change."""
    for node in filter(called, scope.expressions):
        for loop in (n for n in scope.around(node) if isinstance(n, ast.For | ast.While)):
            if loaded(node) & changes(loop) and not loaded(node) & assigned(loop):
                before = ast.parse(f"_first = {scope.text(node)}").body
                swaps = {loop: [*before, loop], node: ast.Name("_first", ast.Load())}
                message = "A value changes as your loop runs, where it should stay as it was."
                advice = f"Work out `{scope.text(node)}` once, before the loop."
                yield Edit(swaps, message, advice, node)


def aliases(scope: Scope) -> Iterator[Edit]:
    """Copy an array that is given a second name, or put in a list, and is changed in place."""
    changed = {
        name
        for node in ast.walk(scope.program.tree)
        for target in ([node.target] if isinstance(node, ast.AugAssign) else [node])
        if target is not node or (type(node) is ast.Subscript and type(node.ctx) is ast.Store)
        for name in assigned(target) | loaded(getattr(target, "value", target))
    }
    for node in scope.expressions:
        parent = scope.parent[node]
        if isinstance(parent, ast.Tuple):  # as in `lowest, best = deaths, doses`
            parent = scope.parent[parent]
        kept = isinstance(parent, ast.Assign) or node in _appended(parent)
        if kept and isinstance(node, ast.Name) and changed & {node.id, *assigned(parent)}:
            message = "Two names share one array, so a change to one changes both. Keep a copy."
            copy = ast.parse(f"{node.id}.copy()", mode="eval").body
            yield Edit({node: copy}, message, f"Use `{node.id}.copy()`.", node)


def draws(scope: Scope) -> Iterator[Edit]:
    """Draw once what is drawn on every pass or in two places, and draw afresh what is reused."""
    calls = [node for node in scope.expressions if scope.text(node) == "rng.random()"]
    once, name = ast.parse("_u = rng.random()").body, ast.Name("_u", ast.Load())
    for node in calls:
        outer = scope.parent[node]
        while outer is not scope.program.tree:
            if isinstance(outer, ast.For | ast.While):
                message = "You draw a fresh random number on every pass. Draw one, before the loop."
                yield Edit({outer: [*once, outer], node: name}, message, "", node)
            twins = [other for other in ast.walk(outer) if other in calls]
            if isinstance(outer, ast.stmt) and len(twins) == 2 and node is twins[0]:
                message = "You draw two random numbers where the same one is needed twice."
                swaps = {outer: [*once, outer], **dict.fromkeys(twins, name)}
                if not isinstance(outer, ast.FunctionDef):
                    yield Edit(swaps, message, "", node)
            outer = scope.parent[outer]
    for _, drawn, value in _assignments(scope):
        uses = [node for node in scope.expressions if getattr(node, "id", "") == drawn]
        for node in uses if value in calls and len(uses) > 1 else []:
            message = "One random number is used for two things, which each need their own."
            yield Edit({node: value}, message, f"`{drawn}` is used twice.", node)


def _appended(node: Any) -> list[Any]:
    return node.args if called(node) == "append" else []


def _assignments(scope: Scope) -> list[tuple[Any, str, Any]]:
    """Return the statement, the name and the value of each assignment to a name."""
    found = []
    for node in scope.statements:
        if isinstance(node, ast.Assign):
            sides = (node.targets[0], node.value)
            several = all(isinstance(side, ast.Tuple) for side in sides)
            pairs = zip(*(side.elts for side in sides), strict=False) if several else [sides]  # type: ignore[attr-defined]
            found += [(node, name.id, value) for name, value in pairs if isinstance(name, ast.Name)]
    return found
