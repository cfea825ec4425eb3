"""The rate language's words, and what can be asked of a rate's syntax tree."""

import ast
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from .functions import NAMESPACE

SWITCHES = {"step": 1, "pulse": 2, "ramp": 2}  # functions of time, and how many arguments
FUNCTIONS = {"exp": 1, "log": 1, "sqrt": 1, "sin": 1, "cos": 1, "min": 2, "max": 2} | SWITCHES
RESERVED = {"t", "pi", *FUNCTIONS}
OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
NAME = r"[^\W\d]\w*"


def parts(node: ast.expr) -> list[ast.expr]:
    """Return the operands or arguments of a node."""
    if isinstance(node, ast.Call):
        return node.args
    return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]


def walk(node: ast.expr, depth: int = 0) -> Iterator[tuple[ast.expr, int]]:
    """Yield every node of a tree, with how deep it lies."""
    yield node, depth
    for part in parts(node):
        yield from walk(part, depth + 1)


def function_of(node: ast.expr) -> str:
    """Return the name of the function that a node calls, or "" if it is no call."""
    return node.func.id if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else ""


def calls(tree: ast.expr, *functions: str) -> bool:
    """Return whether a tree calls any of these functions."""
    return any(function_of(node) in functions for node, _ in walk(tree))


def names_in(tree: ast.expr) -> set[str]:
    """Return the names that a tree depends on. `step`, `pulse` and `ramp` depend on "t"."""
    names = {node.id for node, _ in walk(tree) if isinstance(node, ast.Name)}
    return names | {"t"} if calls(tree, *SWITCHES) else names


def uses_bare_time(tree: ast.expr) -> bool:
    """Return whether a tree holds t itself, as opposed to a `step`, `pulse` or `ramp`."""
    return any(isinstance(node, ast.Name) and node.id == "t" for node, _ in walk(tree))


def switch_times(tree: ast.expr) -> list[ast.expr]:
    """Return the arguments of every `step`, `pulse` and `ramp` in a tree."""
    return [at for node, _ in walk(tree) if function_of(node) in SWITCHES for at in parts(node)]


def centres(tree: ast.expr, parameters: Collection[str]) -> list[ast.expr]:
    """Return the fixed time a of every t - a or a - t: where a narrow bump in a rate would be."""
    return [
        other
        for node, _ in walk(tree)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Sub)
        for one, other in (parts(node), parts(node)[::-1])
        if isinstance(one, ast.Name) and one.id == "t" and names_in(other) <= {*parameters, "pi"}
    ]


def constant(node: ast.expr, values: Mapping[str, float] | None = None) -> float:
    """Return the value of a tree that holds only numbers and the names in `values`."""
    if isinstance(node, ast.Constant):
        return float(str(node.value))
    if isinstance(node, ast.Name):
        return np.pi if node.id == "pi" else (values or {})[node.id]
    if isinstance(node, ast.BinOp):
        function = OPERATORS[type(node.op)]
    else:
        function = NAMESPACE.get(python_name(function_of(node)), np.negative)
    with np.errstate(all="ignore"):
        return float(function(*(constant(part, values) for part in parts(node))))


def python_name(function: str) -> str:
    """Return what a function of the rate language is called in generated code."""
    return {"min": "minimum", "max": "maximum"}.get(function, function)
