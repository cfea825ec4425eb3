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

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.program import Program, Swaps, edited
from course_lib.notebook.exercise.diagnosis.quantities import outcome, watched
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope, called, operators

Footprint = dict[Any, Any]  # a node -> an array of the different numbers that it gives

CALLS = 6  # of each check
OURS, THEIRS = 30, 300  # times that one expression is watched, in an answer and in a right one
LONGEST = 3000  # entries that are kept of one array
STRAYS = 0.25  # the share of numbers that may be unknown, since not all of theirs are watched
NUMERIC = int | float | np.generic | np.ndarray | list | tuple


class Footprints:
    """The numbers that the `right` programs work out, to compare another program's with."""

    def __init__(self, right: list[Program], bench: Bench) -> None:
        self.right, self.bench = right, bench
        self.rtol = 1e-6 if callable(bench.solution) else 2e-3  # a value's working may be rounded

    def bear_out(self, edit: Edit, scope: Scope) -> bool:
        """Say whether an edit that gives the right result gets there as a right answer does."""
        if any(_cancels(node, edit, scope) for node in edit.swaps):
            return False
        if not edit.is_blind:
            return True
        if not set(operators(*edit.swaps.values()) - operators(*edit.swaps)) <= self._operators:
            return False
        negates = any(isinstance(getattr(n, "op", None), ast.USub) for n in edit.swaps.values())
        if negates and ast.Sub not in self._operators:
            return False
        if self._divides_by_zero(scope.program, edit.swaps) and not any(
            self._divides_by_zero(program, {}) for program in (scope.program, *self.right)
        ):
            return False  # it gets an infinity or a NaN where a right answer has a test
        before, after = (footprint(scope.program, s, self.bench, OURS) for s in ({}, edit.swaps))
        if any(self._rewrites_good_data(node, before, after) for node in edit.swaps):
            return False
        if any(_is_idled(test, before, after) for test in _other_tests(edit, scope)):
            return False
        return all(
            self._joins_the_route([after.get(n) for n in _steps_at(node, edit, scope)])
            and not self._leaves_the_route(before.get(node), after.get(node), negates)
            for node in edit.swaps
            if "rng." not in scope.text(node)  # a right sampler may draw other numbers
        )

    def is_constant(self, value: Any) -> bool:
        """Say whether a right answer uses some number whatever its inputs."""
        return any(x.size == 1 and same(value, x[0]) for x in self._found)

    def _joins_the_route(self, steps: list[Any]) -> bool:
        """Say whether any of some steps gives known numbers, or something other than numbers."""
        return any(numbers is None or self._are_known(numbers) for numbers in steps)

    def _leaves_the_route(self, before: Any, after: Any, negates: bool) -> bool:
        """Say whether a step gave known numbers before an edit, and gives strange ones after."""
        if before is None or after is None or not self._are_known(before):
            return False
        return not (self._are_known(after) or (negates and self._are_known(-after)))

    def _rewrites_good_data(self, node: Any, before: Footprint, after: Footprint) -> bool:
        """Say whether an edit puts other numbers in a list that a right answer has on its way."""
        if not isinstance(node, ast.List | ast.Tuple) or node not in before or node not in after:
            return False
        is_known = any(same(before[node], step) for step in self._found)
        return is_known and not same(before[node], after[node])

    def _divides_by_zero(self, program: Program, swaps: Swaps) -> bool:
        seen: list[str] = []
        with np.errstate(divide="call", invalid="call", call=lambda kind, _: seen.append(kind)):
            answer = outcome(program, swaps, self.bench)
            if program.main and answer:
                self.bench.trace(answer, CALLS)
        return bool(seen)

    def _are_known(self, numbers: Any) -> bool:
        """Say whether a right answer works out most of some numbers. 0 and 1 prove nothing."""
        numbers = np.setdiff1d(numbers, [0, 1])
        margin = self.rtol * abs(numbers)
        low, high = (np.searchsorted(self._known, numbers + m) for m in (-margin, margin))
        return bool(np.sum(high == low) <= STRAYS * numbers.size)

    @cached_property
    def _found(self) -> list[Any]:
        return [x for p in self.right for x in footprint(p, {}, self.bench, THEIRS).values()]

    @cached_property
    def _known(self) -> Any:
        return np.unique(np.concatenate([[], *self._found]))

    @cached_property
    def _operators(self) -> set[type]:
        """The kinds of arithmetic that a right answer has. Any minus may be written as a sum."""
        nodes = [node for program in self.right for node in ast.walk(program.tree)]
        kinds = {
            type(n.op) for n in nodes if isinstance(n, ast.BinOp | ast.AugAssign | ast.UnaryOp)
        }
        has_a_minus = kinds & {ast.Sub, ast.USub} or "diff" in map(called, nodes)
        return kinds | {ast.Add, ast.Sub} if has_a_minus else kinds


def collapses(edit: Edit, program: Program, bench: Bench) -> bool:
    """Say whether an edit leaves an array with fewer axes, so that what follows does other work."""

    def axes(swaps: Swaps) -> int:
        seen: list[int] = []

        def note(node: Any, value: Any) -> None:
            if node is edit.at and not seen:
                seen.append(1 if isinstance(value, list) else getattr(value, "ndim", 0))

        bench.trace(watched(program, swaps, bench, note), CALLS)
        return sum(seen)

    return axes(edit.swaps) < axes({})


def _cancels(node: Any, edit: Edit, scope: Scope) -> bool:
    """Say whether an edit makes some `x - x` or `x / x`, which is only a way to drop it."""
    holders = (edited(n, edit.swaps) for n in scope.around(node) if isinstance(n, ast.BinOp))
    return any(
        isinstance(getattr(n, "op", None), ast.Sub | ast.Div)
        and ast.unparse(n.left) == ast.unparse(n.right)
        for n in holders
    )


def _other_tests(edit: Edit, scope: Scope) -> list[Any]:
    """Return the test of each `if` and `while`, less one that holds all of an edit."""
    tests = [node.test for node in scope.statements if isinstance(node, ast.If | ast.While)]
    return [test for test in tests if not set(edit.swaps) <= set(ast.walk(test))]


def _is_idled(test: Any, before: Footprint, after: Footprint) -> bool:
    """Say whether a test went both ways, and is never true after an edit. The mistake is then in
    what the test guards, and the edit only keeps clear of it."""
    return set(before.get(test, [])) == {0, 1} and set(after.get(test, [])) == {0}


def _steps_at(node: Any, edit: Edit, scope: Scope) -> list[Any]:
    """Return an edited node, and the sums and products that it is a part of.

    If it has become a mere name or number, only they can say whether it belongs there.
    """
    _, *outer = scope.around(node)
    arithmetic = list(takewhile(lambda n: isinstance(n, ast.BinOp | ast.UnaryOp), outer))
    is_bare = isinstance(edit.swaps[node], ast.Name | ast.Constant)
    return arithmetic if is_bare and arithmetic else [node, *arithmetic]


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
