"""Run a value's working, and see the numbers that it works out on the way."""

import ast
from collections import defaultdict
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


def quantities(program: Program, swaps: Swaps, bench: Bench) -> tuple[Any, Quantities]:
    """Return that answer, and the value of each expression that only ever gives one number."""
    nodes, seen = list(expressions(program.tree)), defaultdict(set)

    def note(k: int, value: Any) -> Any:
        is_one = isinstance(value, int | float | np.integer) and not isinstance(value, bool)
        seen[nodes[k]].add(value if is_one else None)
        return value

    watched = copy(program)
    watched.surroundings = {**program.surroundings, "_note": note}
    name = ast.Name("_note", ast.Load())
    notes = {
        node: ast.Call(name, [ast.Constant(k), swaps.get(node, node)], [])
        for k, node in enumerate(nodes)
    }
    answer = outcome(watched, {**swaps, **notes}, bench)
    steady = {node: values.pop() for node, values in seen.items() if len(values) == 1}
    return answer, {node: x for node, x in steady.items() if x is not None}


def fixed(nodes: list[Any], value: float) -> Swaps:
    """Return the swaps that put one number in place of some expressions."""
    return {node: ast.Constant(np.asarray(value).item()) for node in nodes}


def relative_error(got: Any, due: Any) -> float:
    """Return the largest among the parts of an answer."""
    return np.max(np.abs(np.subtract(got, due)) / np.maximum(np.abs(due), 1e-12))
