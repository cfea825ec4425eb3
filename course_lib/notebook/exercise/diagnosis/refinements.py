"""Small edits for a method that is right, but too rough. They have the form of `rewrites`."""

import ast
from itertools import islice
from typing import Any

from course_lib.notebook.exercise.diagnosis.rewrites import (
    Rewrites,
    extra_functions,
    is_number,
    see,
    sign_of,
)
from course_lib.notebook.exercise.diagnosis.scope import Scope, called

TOO_SOON = "You stop too soon, before the value has settled."
COARSE = "Your steps are too coarse to give the answer as closely as is asked."
FINER = (10, 50)  # times as many steps
ROUNDS = "You round where you should not, or too far."
ROUNDING = ("int", "round", "floor", "ceil", "astype")


def longer_loops(node: Any, scope: Scope) -> Rewrites:
    parent: Any = scope.parent[node]
    is_stop = called(parent) == "range" and len(parent.args) < 3 and node is parent.args[-1]
    if called(parent) in ("arange", "linspace") and "cl.solve(" in scope.program.text:
        is_stop = node is parent.args[:2][-1] and "[-1]" in scope.program.text  # the last time
    if is_stop and is_number(node):
        yield f"20 * {node.value}", TOO_SOON, see(parent, scope)
    is_margin = isinstance(parent, ast.Compare) and (
        "abs" in scope.text(parent) or isinstance(scope.parent[parent], ast.While)
    )
    if is_margin and is_number(node) and 0 < node.value < 0.1:
        yield "1e-9", TOO_SOON, f"In `{scope.text(parent)}`, {node.value:g} is too wide a margin."


def finer_steps(node: Any, scope: Scope) -> Rewrites:
    parent: Any = scope.parent[node]
    text, is_third = scope.text(node), bool(called(parent)) and parent.args[2:] == [node]
    if is_third and called(parent) == "range":
        yield "1", COARSE, see(parent, scope)
    elif is_third and called(parent) == "arange":
        for times in FINER:
            yield f"({text}) / {times}", COARSE, see(parent, scope)
    elif is_third and called(parent) == "linspace":
        for times in FINER:
            yield f"{times} * (({text}) - 1) + 1", COARSE, see(parent, scope)
    elif isinstance(parent, ast.AugAssign) and isinstance(scope.parent[parent], ast.While):
        is_step = isinstance(parent.op, ast.Add | ast.Sub) and is_number(node)
        if is_step and node.value < 1:
            yield f"{text} / 10", COARSE, see(parent, scope)


def unrounded(node: Any, scope: Scope) -> Rewrites:
    if called(node) in ROUNDING:
        for inside, _, advice in islice(extra_functions(node, scope), 1):  # not the decimals
            yield inside, ROUNDS, advice
    if sign_of(node) == "+" and called(node.left) == "int" and scope.text(node.right) == "1":
        for inside in map(scope.text, node.left.args[:1]):
            yield inside, ROUNDS, f"`{scope.text(node)}` rounds `{inside}` up."
