"""Run a value's working, and see the numbers that it works out on the way."""

import ast
from collections import defaultdict
from collections.abc import Callable
from copy import copy
from typing import Any

import numpy as np

from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.program import Program, Swaps
from course_lib.notebook.exercise.diagnosis.scope import expressions

STEPS = 50_000  # of the meter, for one run of some working

Quantities = dict[Any, float]  # by node


def outcome(program: Program, swaps: Swaps, bench: Bench) -> Any:
    """Return the answer that some working gives after the swaps, or None if it fails."""
    bench.meter.allow(STEPS)
    try:
        return program.build(bench.meter, swaps)
    except Exception:
        return None


def watched(program: Program, swaps: Swaps, bench: Bench, note: Callable[[Any, Any], None]) -> Any:
    """Return that answer, from code that calls `note(node, value)` for each expression it runs."""
    return outcome(*noting(program, swaps, note), bench)


def noting(
    program: Program, swaps: Swaps, note: Callable[[Any, Any], None]
) -> tuple[Program, Swaps]:
    """Return a program, and the swaps that make it report each expression to `note`."""
    nodes = list(expressions(program.tree))

    def passed_on(k: int, value: Any) -> Any:
        note(nodes[k], value)
        return value

    twin = copy(program)
    twin.surroundings = {**program.surroundings, "_note": passed_on}
    name = ast.Name("_note", ast.Load())
    notes = {
        node: ast.Call(name, [ast.Constant(k), swaps.get(node, node)], [])
        for k, node in enumerate(nodes)
    }
    return twin, {**swaps, **notes}


def quantities(program: Program, swaps: Swaps, bench: Bench) -> tuple[Any, Quantities]:
    """Return that answer, and the value of each expression that only ever gives one number."""
    seen = defaultdict(set)

    def note(node: Any, value: Any) -> None:
        is_one = isinstance(value, int | float | np.integer) and not isinstance(value, bool)
        seen[node].add(value if is_one else None)

    answer = watched(program, swaps, bench, note)
    steady = {node: values.pop() for node, values in seen.items() if len(values) == 1}
    return answer, {node: x for node, x in steady.items() if x is not None}


def fixed(nodes: list[Any], value: float) -> Swaps:
    """Return the swaps that put one number in place of some expressions."""
    return {node: ast.Constant(np.asarray(value).item()) for node in nodes}


def relative_error(got: Any, due: Any) -> float:
    """Return the largest among the parts of an answer."""
    return np.max(np.abs(np.subtract(got, due)) / np.maximum(np.abs(due), 1e-12))
