"""Tell a real repair from a lucky one, by the numbers that the code works out on its way.

Thousands of blind edits are tried, so one may reach the right result by a route that makes no
sense. A real repair joins the route of a right answer: the mended expression gives numbers that
the right answer works out too.
"""

import ast
from collections import Counter, defaultdict
from contextlib import suppress
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np

from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.program import Program, Swaps
from course_lib.notebook.exercise.diagnosis.quantities import watched
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope, operators

Footprint = dict[Any, Any]  # a node -> an array of the different numbers that it gives

CALLS = 6  # of each check
OURS, THEIRS = 30, 300  # times that one expression is watched, in an answer and in a right one
LONGEST = 3000  # entries that are kept of one array
STRAYS = 0.25  # the share of numbers that may be unknown, since not all of theirs are watched
NUMERIC = int | float | np.generic | np.ndarray | list | tuple
SUMS = {ast.Add, ast.Sub}


class Footprints:
    """The numbers that a program works out, beside those of the `right` programs."""

    def __init__(self, scope: Scope, right: list[Program], bench: Bench) -> None:
        self.scope, self.right, self.bench = scope, right, bench
        self.rtol = 1e-6 if scope.program.main else 2e-3  # a value's working may be rounded

    def bear_out(self, edit: Edit) -> bool:
        """Say whether an edit that gives the right result gets there as a right answer does."""
        if not edit.is_blind:
            return True
        if not set(operators(*edit.swaps.values()) - operators(*edit.swaps)) <= self._operators:
            return False
        after = footprint(self.scope.program, edit.swaps, self.bench, OURS)
        return all(
            self._joins_the_route(node, after) and not self._leaves_the_route(node, after)
            for node in edit.swaps
            if "rng." not in self.scope.text(node)  # a right sampler may draw other numbers
        )

    def _joins_the_route(self, node: Any, after: Footprint) -> bool:
        """Say whether an edited node, or the arithmetic that holds it, gives known numbers."""
        _, *outer = self.scope.around(node)
        arithmetic = takewhile(lambda n: isinstance(n, ast.BinOp | ast.UnaryOp), outer)
        return any(n not in after or self._are_known(after[n]) for n in (node, *arithmetic))

    def _leaves_the_route(self, node: Any, after: Footprint) -> bool:
        """Say whether a node gave known numbers before the edit, and gives strange ones after."""
        if node not in self._before or node not in after:
            return False
        is_known = self._are_known(after[node]) or self._are_known(-after[node])
        return self._are_known(self._before[node]) and not is_known

    def _are_known(self, numbers: Any) -> bool:
        """Say whether a right answer works out most of some numbers. 0 and 1 prove nothing."""
        numbers = np.setdiff1d(numbers, [0, 1])
        margin = self.rtol * abs(numbers)
        low, high = (np.searchsorted(self._known, numbers + m) for m in (-margin, margin))
        return bool(np.sum(high == low) <= STRAYS * numbers.size)

    @cached_property
    def _before(self) -> Footprint:
        return footprint(self.scope.program, {}, self.bench, OURS)

    @cached_property
    def _known(self) -> Any:
        found = [x for p in self.right for x in footprint(p, {}, self.bench, THEIRS).values()]
        return np.unique(np.concatenate([[], *found]))

    @cached_property
    def _operators(self) -> set[type]:
        """The kinds of arithmetic that a right answer has. To add or to subtract is one kind."""
        nodes = [node for program in self.right for node in ast.walk(program.tree)]
        kinds = {type(n.op) for n in nodes if isinstance(n, ast.BinOp | ast.AugAssign)}
        return kinds | SUMS if kinds & SUMS else kinds


def footprint(program: Program, swaps: Swaps, bench: Bench, times: int) -> Footprint:
    """Return the numbers that each expression gives, the first so many times that it is run."""
    seen, counts = defaultdict(list), Counter[Any]()

    def note(node: Any, value: Any) -> None:
        counts[node] += 1
        if counts[node] <= times and isinstance(value, NUMERIC):
            with suppress(TypeError, ValueError, OverflowError):
                numbers = np.asarray(value, dtype=float).flat[:LONGEST]
                seen[node].append(numbers[np.isfinite(numbers)])

    answer = watched(program, swaps, bench, note)
    if program.main and answer:
        bench.trace(answer, CALLS)
    return {node: np.unique(np.concatenate(arrays)) for node, arrays in seen.items()}
