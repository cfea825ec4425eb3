"""Small edits to whole statements: where they stand, and whether they should be there at all."""

import ast
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import Any

from course_lib.notebook.exercise.diagnosis.program import assigned, loaded
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope, called, is_idle

LOOPS = ast.For | ast.While
BLOCKS = ast.For | ast.While | ast.If


def returns(scope: Scope) -> Iterator[Edit]:
    for node in scope.statements:
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.expr):
            printed = called(node.value) == "print"
            for value in getattr(node.value, "args", [])[-1:] if printed else [node.value]:
                message = (
                    "You print the result. `print` only shows a value; `return` hands it back."
                    if printed
                    else "You work out the result, but do not `return` it."
                )
                yield Edit({node: ast.Return(value)}, message, "", node)
            given = [scope.text(a) for a in getattr(node.value, "args", []) if type(a) is ast.Name]
            targets = sorted(loaded(node) & set(scope.variables))
            targets += [", ".join(given[:k]) for k in range(2, len(given) + 1)]
            for target in targets if not printed else []:
                kept = ast.parse(f"{target} = {scope.text(node.value)}").body
                message = "A result is worked out and then thrown away."
                advice = f"Nothing changes unless you keep it: `{target} = ...`."
                yield Edit({node: kept}, message, advice, node)
    if (main := scope.program.main) and not isinstance(last := main.body[-1], ast.Return):
        message = "Your function can reach its end without a `return`."
        for text in [*scope.variables, *scope.pieces[:25]]:
            swaps = {last: [last, *ast.parse(f"return {text}").body]}
            yield Edit(swaps, message, "Nothing is returned after this.", last)


def indentation(scope: Scope) -> Iterator[Edit]:
    for block in _blocks(scope):
        for k, node in enumerate(block):
            what = "A `return`" if isinstance(node, ast.Return) else "A line"
            outer = scope.parent[node]
            while isinstance(outer, BLOCKS):
                if not isinstance(outer, LOOPS):
                    message = f"{what} is inside an `if` or `else`, but should run either way."
                elif isinstance(node, ast.Return):
                    message = "A `return` is inside the loop, so it ends the loop too early."
                else:
                    message = "A line is inside the loop, so it runs on every pass and not once."
                for side, order in (("after", [outer, node]), ("before", [node, outer])):
                    advice = f"This belongs {side} `{scope.program.line(outer)}` and its block."
                    swaps = {outer: [_without(n, node) if n is outer else n for n in order]}
                    yield Edit(swaps, message, advice, node)
                outer = scope.parent[outer]
            for other in block if not is_idle(node) else []:
                if isinstance(other, BLOCKS) and other is not node:
                    yield from _moved_in(node, other, block.index(other) > k, scope)


def missing_breaks(scope: Scope) -> Iterator[Edit]:
    """End a search at its first success."""
    for node in scope.statements:
        if not isinstance(node, ast.If) or not isinstance(scope.parent[node], LOOPS):
            continue
        if isinstance(last := node.body[-1], ast.Assign | ast.AugAssign):
            harm = "overwrites it" if isinstance(last, ast.Assign) else "counts it again"
            message = f"Your loop carries on after it has found the answer, and {harm}."
            swaps = {last: [last, ast.Break()]}
            yield Edit(swaps, message, "Stop after this, with `break`.", last)


def _moved_in(node: Any, block: Any, from_above: bool, scope: Scope) -> Iterator[Edit]:
    if scope.text(node) in (scope.text(line) for line in block.body):
        return  # it is there already, so the fault is in its place among the others
    if isinstance(node, LOOPS) and isinstance(block, LOOPS) and from_above:
        return  # doing a whole loop again can wipe out a slip in the other one
    if not isinstance(block, LOOPS):
        message = "A line runs either way, but belongs inside an `if` or `else`."
    elif from_above and assigned(node) & assigned(block):
        message = "A value is out of date where the loop uses it. Work it out again there."
    elif from_above:
        message = "A value is worked out once, before the loop, and goes stale as the loop runs."
    else:
        message = "A line is after the loop, so it runs once and not on every pass."
    advice = f"This belongs inside `{scope.program.line(block)}`."
    for body in filter(None, (block.body, block.orelse)):
        twin = ast.parse(ast.unparse(node)).body
        places = [{line: [*twin, line]} for line in body] + [{body[-1]: [body[-1], *twin]}]
        is_a_start = assigned(node) & assigned(block) and not loaded(node) & assigned(block)
        if from_above and is_a_start and not any(map(called, ast.walk(node))):
            places = places[:1]  # a starting value that came any later would undo a step
        for swaps in places if from_above else places[::-1]:
            yield Edit({node: [], **swaps}, message, advice, node)
            if from_above and isinstance(block, LOOPS):
                yield Edit(swaps, message, advice, node)


def order(scope: Scope) -> Iterator[Edit]:
    message = "Two steps are in the wrong order, so a value is used too early or too late."
    for block in _blocks(scope):
        lines = [node for node in block if not is_idle(node)]
        for a, b in sorted(combinations(range(len(lines)), 2), key=lambda pair: pair[1] - pair[0]):
            first, second = lines[a], lines[b]
            if isinstance(second, ast.Return):
                continue  # what came after it would not be moved, but left out
            early, late = (ast.parse(ast.unparse(node)).body for node in (second, first))
            advice = f"This should come before `{scope.program.line(first)}`"
            yield Edit({first: [*early, first], second: []}, message, advice, second)
            if b > a + 1:
                yield Edit({first: [], second: [second, *late]}, message, advice, second)
            yield from _at_once(lines[a : b + 1], scope)


def _at_once(lines: list[Any], scope: Scope) -> Iterator[Edit]:
    """Make several updates all use the old values."""
    targets, values = [], []
    for node in lines:
        if isinstance(node, ast.AugAssign):
            targets.append(scope.text(node.target))
            values.append(ast.unparse(ast.BinOp(node.target, node.op, node.value)))
        elif isinstance(node, ast.Assign):
            targets.append(f"({scope.text(node.targets[0])})")
            values.append(scope.text(node.value))
        else:
            return
    for k, node in enumerate(lines):
        if stale := sorted(loaded(node) & set().union(*map(assigned, lines[:k]))):
            joint = ast.parse(f"{', '.join(targets)} = {', '.join(values)}").body
            message = "A variable is used after it has been updated, where its old value is needed."
            swaps: Any = {line: [] for line in lines} | {lines[0]: joint}
            advice = f"`{stale[0]}` has already changed."
            yield Edit(swaps, message, advice, node)
            return


def updates(scope: Scope) -> Iterator[Edit]:
    def edit(node: Any, new: Any, message: str) -> Edit:
        return Edit({node: new}, message, "", node)

    names = [node for node in ast.walk(scope.program.tree) if isinstance(node, ast.Name)]
    stores = scope.arguments + [name.id for name in names if type(name.ctx) is ast.Store]
    for node in scope.statements:
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name | ast.Subscript):
            target: Any = node.targets[0]
            message = "You replace a value with `=`, where you should build on it."
            is_first = (
                stores.count(getattr(target, "id", "")) == 1
            )  # so there is nothing to build on
            for op in (ast.Add(), ast.Sub(), ast.Mult()) if not is_first else ():
                yield edit(node, ast.AugAssign(target, op, node.value), message)
            if isinstance(target, ast.Subscript) and isinstance(target.slice, ast.Constant):
                place = ast.Subscript(target.value, node.value, ast.Store())
                message = "The place and the value are swapped. The place goes in the brackets."
                yield edit(node, ast.Assign([place], target.slice), message)
            for name in _others(target, scope) if scope.program.main else []:
                new = ast.Assign([ast.Name(name, ast.Store())], node.value)
                wrong = edit(node, new, "A result is stored under the wrong name.")
                yield wrong._replace(advice=f"It should go into `{name}`.")
        elif isinstance(node, ast.Assign) and len(getattr(node.targets[0], "elts", [])) == 2:
            turned = ast.Tuple(node.targets[0].elts[::-1], ast.Store())  # type: ignore[attr-defined]
            yield edit(node, ast.Assign([turned], node.value), "Two names are in the wrong order.")
        elif isinstance(node, ast.AugAssign):
            message = "You build on a value that should be replaced."
            yield edit(node, ast.Assign([node.target], node.value), message)
            others = (ast.Add(), ast.Sub(), ast.Mult(), ast.Div())
            for sign in (sign for sign in others if type(sign) is not type(node.op)):
                message = "An update goes the wrong way: look at the sign before its `=`."
                yield edit(node, ast.AugAssign(node.target, sign, node.value), message)
            for name in _others(node.target, scope):
                other = ast.AugAssign(ast.Name(name, ast.Store()), node.op, node.value)
                wrong = edit(node, other, "You update the wrong variable.")
                yield wrong._replace(advice=f"It should be `{name}`.")
        elif isinstance(node, ast.Continue):
            yield edit(node, ast.Break(), "`continue` goes on with the loop. `break` leaves it.")
        elif isinstance(node, ast.Break):
            yield edit(node, ast.Continue(), "`break` leaves the loop. `continue` goes on with it.")
        elif isinstance(node, ast.While):
            message = "A `while` repeats a step that should happen at most once."
            yield edit(node, ast.If(node.test, node.body, []), message)
        elif isinstance(node, ast.If) and node.orelse:
            message = "An `else` or `elif` skips a step that is needed even when the `if` holds."
            swaps = {node: [ast.If(node.test, node.body, []), *node.orelse]}
            yield Edit(swaps, message, "", node.orelse[0])
        elif isinstance(node, ast.If):
            message = "An `if` does once what a `while` should repeat."
            yield edit(node, ast.While(node.test, node.body, []), message)


def rows_for_columns(scope: Scope) -> Iterator[Edit]:
    for node in ast.walk(scope.program.tree):
        if isinstance(node, ast.Subscript) and len(getattr(node.slice, "elts", [])) == 2:
            swapped = ast.Tuple(node.slice.elts[::-1], ast.Load())  # type: ignore[attr-defined]
            message = "A row and a column are swapped. The row comes first."
            text = scope.text(node)
            yield Edit({node.slice: swapped}, message, f"See `{text}`.", node)


def extra_lines(scope: Scope) -> Iterator[Edit]:
    for node in scope.statements:
        if not is_idle(node) and not isinstance(node, ast.FunctionDef):
            what = "A special case" if isinstance(node, ast.If) else "One step"
            message = f"{what} does harm, and your code is right without it."
            yield Edit({node: []}, message, "", node)
        if isinstance(node, ast.If):
            message = "A step depends on a condition, but should always happen."
            yield Edit({node: node.body}, message, "", node)


def missing_lines(scope: Scope) -> Iterator[Edit]:
    """Put in one of the solution's statements."""
    have = {scope.text(node) for node in scope.statements}
    for line in ast.walk(scope.borrowed):
        if not isinstance(line, ast.Assign | ast.AugAssign | ast.If | ast.Expr):
            continue
        if ast.unparse(line) in have or not scope.understands(line):
            continue
        if isinstance(line, ast.If):
            names = sorted(loaded(line.test) & set(scope.variables))
            message, what = "A test is missing.", "A check on"
            ours, theirs = (_count(tree, _is_test) for tree in (scope.program.tree, scope.borrowed))
        else:
            names = sorted(_targets(line) & {*scope.variables, *scope.program.names})
            message, what = "A step is missing.", "A change to"
            sets = partial(_changes, set(names))
            ours, theirs = (_count(tree, sets) for tree in (scope.program.tree, scope.borrowed))
        if ours >= theirs:
            continue  # it would only override one of the program's own steps
        needed = f"{what} {' and '.join(f'`{name}`' for name in names)} is needed"
        for block in _blocks(scope) if names else []:
            for node in block:
                yield Edit({node: [line, node]}, message, f"{needed} before this.", node)
            yield Edit({node: [node, line]}, message, f"{needed} after this.", node)


def _count(tree: ast.AST, test: Callable[[Any], bool]) -> int:
    return sum(map(test, ast.walk(tree)))


def _is_test(node: Any) -> bool:
    return isinstance(node, ast.If | ast.IfExp)


def _changes(names: set[str], node: Any) -> bool:
    simple = isinstance(node, ast.Assign | ast.AugAssign | ast.Expr)
    return simple and bool(_targets(node) & names)


def _targets(line: Any) -> set[str]:
    """Return the variables that a simple statement changes."""
    target = getattr(line, "targets", [getattr(line, "target", line)])[0]
    return assigned(target) or loaded(target.value if type(target) is ast.Subscript else target)


def _others(target: Any, scope: Scope) -> list[str]:
    return [n for n in scope.variables if isinstance(target, ast.Name) and n != target.id]


def _blocks(scope: Scope) -> list[list[Any]]:
    """Return each run of statements with one indentation."""
    holders = scope.statements if scope.program.main else [scope.program.tree, *scope.statements]
    blocks = [getattr(node, part, []) for node in holders for part in ("body", "orelse")]
    return [block for block in blocks if block]


def _without(block: Any, line: Any) -> Any:
    """Return a copy of a loop or a branch that lacks one line."""
    if not isinstance(block, BLOCKS):
        return block
    parts = dict(ast.iter_fields(block))
    for part in ("body", "orelse"):
        parts[part] = [_without(node, line) for node in parts[part] if node is not line]
    return type(block)(**parts)
