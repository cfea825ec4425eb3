"""Small edits to an index, a slice or a range. They have the form of `rewrites`."""

import ast
from itertools import permutations
from typing import Any

from course_lib.notebook.exercise.diagnosis.program import assigned, loaded
from course_lib.notebook.exercise.diagnosis.rewrites import Rewrites, is_number, see
from course_lib.notebook.exercise.diagnosis.scope import Scope, called

TOO_FEW, TOO_MANY = "Your loop stops one pass too soon.", "Your loop makes one pass too many."
INDEX_OFF = "An index is off by one. Python counts from 0, and a slice stops before its end."
RANGE_OFF = "A range is off by one. It starts at 0 unless told, and stops before its end."


def off_by_one(node: Any, scope: Scope) -> Rewrites:
    parent: Any = scope.parent[node]
    text = scope.text(node)
    index = scope.is_index(node)
    counting = called(parent) in ("range", "arange") and not scope.is_called(node)
    whole = parent if counting or isinstance(parent, ast.Subscript) else scope.parent[parent]
    if index and getattr(getattr(parent, "value", None), "attr", "") == "shape":
        message = "You count along the wrong axis. `shape[0]` counts rows, and `shape[1]` columns."
        yield "1" if text == "0" else "0", message, see(parent, scope)
    if index and text in ("0", "-1") and not isinstance(parent, ast.Slice):
        message = "You take the wrong entry. The first is [0], and the last [-1]."
        advice = f"`{scope.text(whole)}` should take the {'last' if text == '0' else 'first'}."
        yield "-1" if text == "0" else "0", message, advice
    if counting and _only_repeats(parent, scope):
        if node is parent.args[:2][-1]:
            step = scope.text(parent.args[2]) if parent.args[2:] else "1"
            yield f"({text}) + {step}", TOO_FEW, see(parent, scope)
            yield f"({text}) - {step}", TOO_MANY, see(parent, scope)
    elif index or counting:
        message = INDEX_OFF if index else RANGE_OFF
        where = scope.text(whole)
        yield f"({text}) + 1", message, f"In `{where}`, `{text}` is one too low."
        yield f"({text}) - 1", message, f"In `{where}`, `{text}` is one too high."
    if _only_repeats(node, scope):
        return
    if called(node) in ("range", "arange") and len(node.args) == 1:
        stop, function = scope.text(node.args[0]), scope.text(node.func)
        for new in (f"{function}(1, {stop})", f"{function}(1, ({stop}) + 1)"):
            yield new, "A range starts at 0, where it should start at 1.", see(node, scope)
    if called(node) in ("range", "arange") and len(node.args) == 2:
        start, stop = map(scope.text, node.args)
        for step in ("- 1", "+ 1"):
            new = f"{scope.text(node.func)}(({start}) {step}, ({stop}) {step})"
            yield new, "A range is shifted by one place.", see(node, scope)
    if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Slice):
        message = "A slice leaves out the entry at the wrong end."
        for part, other in permutations(("[1:]", "[:-1]")):
            if text.endswith(part):
                yield text.removesuffix(part) + other, message, see(node, scope)


def times_for_places(node: Any, scope: Scope) -> Rewrites:
    """Read an index as a time on one of the program's grids, and put that time's place there."""
    grids = [n for n in scope.expressions if called(n) in ("linspace", "arange")]
    for grid in grids if is_number(node) and scope.is_index(node) and node.value > 1 else []:
        if len(grid.args) == 3 and all(map(is_number, grid.args)):
            start, stop, third = (part.value for part in grid.args)
            step = third if called(grid) == "arange" else (stop - start) / max(1, third - 1)
            place = (node.value - start) / step
            if abs(place - round(place)) < 1e-9:
                message = "You use a time as an index. An index counts the entries of your grid."
                advice = f"In `{scope.text(grid)}`, {node.value} is entry {round(place)}."
                yield str(round(place)), message, advice


def _only_repeats(node: Any, scope: Scope) -> bool:
    """Say whether a node is the range of a loop that never reads its counter."""
    loop: Any = scope.parent[node]
    is_range = called(node) == "range" and isinstance(loop, ast.For)
    return is_range and not assigned(loop.target) & loaded(scope.program.tree)
