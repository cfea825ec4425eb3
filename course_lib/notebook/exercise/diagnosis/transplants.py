"""Find the first step at which some code goes wrong, whatever it works out there.

A value that the solution works out is put in place of one of the student's. That must mend their
code, and the student's value must spoil the solution in just the way that their code is wrong.
Then the two do the same from that step on, however differently they are written.
"""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import brief, same
from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.bench import Bench, Call
from course_lib.notebook.exercise.diagnosis.omissions import WRONG_QUANTITY
from course_lib.notebook.exercise.diagnosis.program import Program, Swaps
from course_lib.notebook.exercise.diagnosis.quantities import noting
from course_lib.notebook.exercise.diagnosis.scope import Scope, inputs_of
from course_lib.notebook.exercise.diagnosis.search import SLOW, rationed
from course_lib.notebook.exercise.diagnosis.wrong_step import BY_THIS_STEP
from course_lib.notebook.exercise.student_code import OutOfTime, copied, supervised

Pairs = Mapping[Any, Any]  # a node of the student's -> the node of the solution's for its place

WRONG_INPUT = "You give a function something other than it needs here. The rest is right."
LAST_LINE = "Your steps are right until the last line, so the mistake is in what that does."
MOST_PAIRS = 150


class Run:
    """What a program gives for some calls, and each expression that has one value in each call."""

    def __init__(self, program: Program, calls: list[Call | None], bench: Bench) -> None:
        self.program, self.calls, self.bench = program, calls, bench
        self.results, found = zip(*map(self._recorded, calls), strict=True)
        self.steps = {n: [f[n] for f in found] for n in found[0] if all(n in f for f in found)}

    def _recorded(self, call: Call | None) -> tuple[Any, dict[Any, Any]]:
        seen, varied = dict[Any, Any](), set[Any]()

        def note(node: Any, value: Any) -> None:
            if node not in seen and _is_numeric(value):
                seen[node] = copied(value)
            elif node not in varied and not _is_equal(value, seen.get(node)):
                varied.add(node)

        result = self._result(*noting(self.program, {}, note), call)
        return result, {node: value for node, value in seen.items() if node not in varied}

    def _result(self, program: Program, swaps: Swaps, call: Call | None) -> Any:
        self.bench.meter.allow(np.inf)
        self.bench.meter.steps += 500
        try:
            answer = program.build(self.bench.meter, swaps)
            return answer(*copied(call.arguments)) if call else answer
        except Exception:
            return None

    def gives(self, results: Any, given: Mapping[Any, list[Any]], rtol: float) -> bool:
        """Say whether the program has some results, once some nodes are given other values."""
        swaps = {node: ast.Name(f"_given_{k}", ast.Load()) for k, node in enumerate(given)}
        twin = copy(self.program)
        for k, call in enumerate(self.calls):
            values = {swaps[node].id: given[node][k] for node in given}
            twin.surroundings = {**self.program.surroundings, **values}
            if not same(self._result(twin, swaps, call), results[k], rtol=rtol, atol=1e-12):
                return False
        return True

    def has(self, values: list[Any]) -> bool:
        """Say whether some step has these values."""
        return any(all(map(_is_equal, values, own)) for own in self.steps.values())


def first_wrong_step(scope: Scope, bench: Bench, calls: list[Call | None]) -> Finding | None:
    """Compare a program with the solution on some calls, of which the first goes wrong.

    A value's working is not called, so its `calls` are `[None]`.
    """
    with suppress(OutOfTime), supervised(SLOW):
        ours, theirs = (Run(program, calls, bench) for program in (scope.program, scope.solution))
        if not any(result is None for result in (*ours.results, *theirs.results)):
            return Transplants(scope, ours, theirs).finding()
    return None


class Transplants:
    """The steps of a student's run and of the solution's, and which may stand for which."""

    def __init__(self, scope: Scope, ours: Run, theirs: Run) -> None:
        self.scope, self.ours, self.theirs = scope, ours, theirs
        self.strange = [node for node, values in ours.steps.items() if not theirs.has(values)]

    def finding(self) -> Finding | None:
        for pairs in rationed(self._inputs(), self.ours.bench, 1):
            if self._holds(pairs):
                return self._told_inputs(pairs)
        for node, other in rationed(self._single_steps(), self.ours.bench, 0.6):
            if self._holds({node: other}):
                return self._told_step(node, other)
        return self._last_line()

    def _holds(self, pairs: Pairs) -> bool:
        ours, theirs = self.ours, self.theirs
        mends = {node: theirs.steps[other] for node, other in pairs.items()}
        spoils = {other: ours.steps[node] for node, other in pairs.items()}
        rtol = 1e-6 if self.scope.program.main else 2e-3  # a value's working may be rounded
        return ours.gives(theirs.results, mends, rtol) and theirs.gives(ours.results, spoils, rtol)

    def _inputs(self) -> Iterator[Pairs]:
        """Yield the arguments that differ, where both call one of the course's functions.

        A call comes after those that work out its arguments.
        """
        given = self.scope.solved_inputs
        for call in sorted(self.scope.expressions, key=lambda n: (n.end_lineno, n.end_col_offset)):
            pairs = {
                node: other
                for place, node in inputs_of(call, self.scope.program).items()
                for other in given.get(place, [])
                if len(given[place]) == 1 and node in self.ours.steps and other in self.theirs.steps
                if not all(map(_is_equal, self.ours.steps[node], self.theirs.steps[other]))
            }
            yield from ({node: other} for node, other in pairs.items())
            if len(pairs) > 1:
                yield pairs

    def _single_steps(self) -> list[tuple[Any, Any]]:
        """Pair each strange step, in the order that they run, with each that the student lacks."""
        ours, theirs = self.ours, self.theirs
        lacking = [n for n, x in theirs.steps.items() if not ours.has(x) and _is_step(n, theirs)]
        steps = [node for node in self.strange if _is_step(node, ours)]
        if not self.scope.program.main:  # a value's single numbers are left to `wrong_step`
            steps = [node for node in steps if np.ndim(ours.steps[node][0])]
        pairs = [
            (node, other)
            for node in steps
            for other in lacking
            if np.ndim(ours.steps[node][0]) == np.ndim(theirs.steps[other][0])
        ]
        return pairs[:MOST_PAIRS]

    def _told_inputs(self, pairs: Pairs) -> Finding:
        facts = [self._fact(node, other) for node, other in pairs.items()]
        line = self.scope.program.line(next(iter(pairs)))
        return Finding(WRONG_INPUT, "\n".join([f"In your line: {line}", *facts]))

    def _told_step(self, node: Any, other: Any) -> Finding:
        fact = self._fact(node, other)
        names = {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and n in self.strange}
        if names & set(self.scope.variables):
            return Finding(BY_THIS_STEP, fact, named=False)
        return Finding(WRONG_QUANTITY, f"In your line: {self.scope.program.line(node)}\n{fact}")

    def _fact(self, node: Any, other: Any) -> str:
        """Say what a step gives and should give, with the solution's formula if it is short."""
        values = np.asarray(self.ours.steps[node][0]), np.asarray(self.theirs.steps[other][0])
        most = 8 if brief(values[0], 8) != brief(values[1], 8) else 200  # they may differ late
        own, due = (brief(value, most) for value in values)
        text, formula = self.scope.text(node), self.scope.written_out(other)
        is_worked = any(isinstance(n, ast.Name) for n in ast.walk(ast.parse(formula)))
        is_helpful = is_worked and not formula.isidentifier() and len(formula) < 60
        subject = own if text == own else f"`{text}` is {own}, and"
        source = f" A right answer has `{formula}`." if is_helpful else ""
        return f"{subject} should be {due}.{source}"

    def _last_line(self) -> Finding | None:
        """Find that each variable before the last line is one that the solution works out too."""
        program = self.scope.program
        *earlier, last = (program.main or program.tree).body
        lines = [line for line in earlier if not isinstance(line, ast.Expr)]
        values = [getattr(line, "value", None) for line in lines]
        is_right = all(node in self.ours.steps and node not in self.strange for node in values)
        is_right &= not any(n in self.strange for n in ast.walk(last) if isinstance(n, ast.Name))
        is_worked = any(isinstance(node, ast.BinOp | ast.Call) for node in values)
        if is_right and is_worked and isinstance(last, ast.Assign | ast.Return):
            return Finding(LAST_LINE, f"In your line: {program.line(last)}", named=False)
        return None


def _is_step(node: Any, run: Run) -> bool:
    """Say whether a node is short of the whole result, which would mend any program."""
    pairs = zip(run.steps[node], run.results, strict=True)
    return not all(
        any(same(k * np.asarray(x), result, rtol=1e-2) for k in (1, -1)) for x, result in pairs
    )


def _is_numeric(value: Any) -> bool:
    with suppress(TypeError, ValueError):
        return np.asarray(value).dtype.kind in "biuf"
    return False


def _is_equal(a: Any, b: Any) -> bool:
    return b is not None and _is_numeric(a) and same(np.asarray(a), np.asarray(b), atol=1e-12)
