"""Search the small edits of a program for one that has some effect, within a fixed budget."""

import ast
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from course_lib.notebook.exercise.diagnosis import ONE_CHANGE, Finding
from course_lib.notebook.exercise.diagnosis.bench import CALLS, Bench, Call
from course_lib.notebook.exercise.diagnosis.counting import INDEX_OFF, RANGE_OFF, TOO_FEW, TOO_MANY
from course_lib.notebook.exercise.diagnosis.edits import removals, replacements
from course_lib.notebook.exercise.diagnosis.omissions import (
    COMPLEMENTS,
    GUESSES,
    WRONG_QUANTITY,
    in_place_of,
)
from course_lib.notebook.exercise.diagnosis.precision import figures
from course_lib.notebook.exercise.diagnosis.program import Program
from course_lib.notebook.exercise.diagnosis.rewrites import WHOLE_NUMBERS
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope, called, operators
from course_lib.notebook.exercise.student_code import OutOfTime, supervised

STEP_RATE = 1_000_000  # steps of the meter in about a second
SLOWEST = 1.6  # code whose time goes in libraries is stopped by the clock, this much later
TELLING = (INDEX_OFF, RANGE_OFF, TOO_FEW, TOO_MANY, WHOLE_NUMBERS)  # they say more than a removal
CLAMPS = ("abs", "max", "maximum", "min", "minimum")
SLOW = 3.0  # seconds for the few runs of code that is not quick
FEW = 6  # draws, which are enough to turn most edits away
STRICT = 0.7  # an edited sampler must fit this much better than an answer, since many are tried
SCREEN = 0.55  # and this much on a small sample, which turns away 1 right edit in 40 at most


def built(
    program: Program, edits: Iterable[Edit], bench: Bench, seconds: float
) -> Iterator[tuple[Edit, Any]]:
    """Yield each edit that runs, with the answer that it gives, for about so many seconds."""
    cost = 150 + 3 * len(ast.unparse(program.tree)) // 2
    for edit in rationed(edits, bench, seconds):
        bench.meter.steps += cost
        bench.meter.allow(bench.allowance)
        try:
            answer = program.build(bench.meter, edit.swaps)
        except Exception:
            continue
        yield edit, answer


def rationed(items: Iterable[Any], bench: Bench, seconds: float) -> Iterator[Any]:
    """Yield items until the work done on them has used up the budget."""
    steps, clock = bench.meter.steps + seconds * STEP_RATE, time.process_time() + SLOWEST * seconds
    for item in items:
        if bench.meter.steps > steps or time.process_time() > clock:
            return
        yield item


def first_to_pass(edits: Iterable[Edit], program: Program, bench: Bench) -> Edit | None:
    """Return the first edit whose answer passes. Only the clock limits each run."""
    with suppress(OutOfTime), supervised(SLOW):
        for edit in edits:
            bench.meter.allow(np.inf)
            with suppress(Exception):
                if bench.passes_exact_checks(program.build(bench.meter, edit.swaps)):
                    return edit
    return None


def plainest(edit: Edit, scope: Scope, bench: Bench, is_right: Callable[[Any], bool]) -> Edit:
    """Return an edit that mends some code, or else the removal that it amounts to.

    `x > 0` is always true once it is `x >= 0`. The mistake is then the test, and not its sign.
    """
    holders = list(scope.around(edit.at))
    if len(edit.swaps) > 1 and isinstance(edit.at, ast.stmt):
        holders = list(edit.swaps)  # several lines are rearranged
    places = holders[1:] if edit.message in TELLING else holders
    near = [other for other in removals(scope) if other.at in places]
    near.sort(key=lambda other: -places.index(other.at))  # the most that can go
    others = [*near, *_unclamped(edit, scope), *_shortcuts(edit, scope)]
    return first(built(scope.program, others, bench, 0.3), is_right) or edit


def _shortcuts(edit: Edit, scope: Scope) -> Iterator[Edit]:
    """Yield the parts of the solution that an added factor may only be a way round to.

    `hits / inside.mean()` is `len(inside)`. The mistake is then `hits`, and not a lost division.
    """
    if scope.program.main and edit.message in GUESSES:
        for other in replacements(scope):
            is_near = other.at in (edit.at, scope.parent[edit.at])
            if is_near and not operators(*other.swaps.values()):
                yield other


def _unclamped(edit: Edit, scope: Scope) -> Iterator[Edit]:
    """Yield an edit again, in place of a `min` or the like that it may only have made idle."""
    clamp, new = scope.parent[edit.at], edit.swaps.get(edit.at)
    is_clamped = scope.program.main and called(clamp) in CLAMPS
    is_guess = edit.is_blind or edit.message == WRONG_QUANTITY
    if is_clamped and is_guess and isinstance(new, ast.Call | ast.BinOp):
        advice = in_place_of(ast.unparse(new), scope.text(clamp))
        yield Edit({clamp: new}, WRONG_QUANTITY, advice, clamp)


def told(edit: Edit, program: Program, *, sure: bool = True) -> Finding:
    """Return what to say about the edit that mends a student's code, and may do so by chance."""
    line, lines = program.line(edit.at), [text.strip() for text in program.text.splitlines()]
    if lines.count(line) > 1:
        line += f"  (number {lines[: edit.at.lineno].count(line)} of {lines.count(line)} alike)"
    detail = f"In your line: {line}\n{edit.advice}".strip()
    return Finding(edit.message if sure else ONE_CHANGE + edit.message, detail)


def numbers_in(trace: list[Call]) -> Any:
    """Return every number that some calls returned, in one array."""
    numbers: list[float] = []
    for call in trace:
        for part in call.result if isinstance(call.result, tuple) else [call.result]:
            with suppress(TypeError, ValueError, OverflowError):
                numbers += np.ravel(np.asarray(part, dtype=float))[:50].tolist()
    return np.array(numbers)


def is_distinctive(trace: list[Call]) -> bool:
    """Say whether some results are too particular for another function to share by chance."""
    different = {x for x in numbers_in(trace) if np.isfinite(x)}
    enough = 2 if len(trace) > 100 else 5
    return len(different) >= enough or any(figures(x) > 5 and len(different) > 1 for x in different)


class Mender:
    """Tells whether an edited function is right, as cheaply as it can."""

    def __init__(self, bench: Bench, trace: list[Call], failed: Any) -> None:
        self.bench, self.trace, self.failed = bench, trace, failed
        self._draws: Any = None
        right = [f for f in (bench.solution, bench.alternative) if f]
        self.plain = not bench.random and not is_distinctive(bench.trace(bench.solution))
        # A sampler that draws what a right one draws, from the same random numbers, is right.
        self.streams = [
            {n: [c for c in bench.trace(f, n) if c.check in bench.random] for n in (FEW, CALLS)}
            for f in (right if bench.random else [])
        ]
        self.undecided: list[tuple[Edit, Any]] = []

    def plainly_right(self, candidates: Iterable[tuple[Edit, Any]]) -> Iterator[Edit]:
        """Yield the edits that are plainly right. Keep the samplers that still might be."""
        for edit, function in candidates:
            mirrored = edit.message in COMPLEMENTS  # 1 - U is as uniform as U: it proves nothing
            if self.is_right(function):
                yield edit
            elif self.bench.random and not mirrored:
                self.undecided.append((edit, function))

    def is_right(self, function: Any) -> bool:
        bench = self.bench
        if bench.random:
            own = [call for call in self.trace if call.check in bench.random]
            return (
                any(
                    all(bench.follows(function, s[n], bench.random, n) for n in s)
                    for s in self.streams
                )
                and (self.failed in bench.exact or not bench.follows(function, own, bench.random))
                and bench.passes_exact_checks(function)
            )
        if not bench.passes_exact_checks(function):
            return False
        return not self.plain or bench.agree_elsewhere(function, bench.solution)

    def right_by_sampling(self, subject: Any, seconds: float) -> Iterator[Edit]:
        """Yield the undecided edits whose samples pass. Ever larger ones weed out the rest."""
        # Any decimal that is brought in would also mend an array of whole numbers.
        self.undecided.sort(key=lambda pair: pair[0].message != WHOLE_NUMBERS)
        for edit, function in rationed(self.undecided, self.bench, seconds):
            if self.samples_well(function, subject):
                yield edit

    def samples_well(self, function: Any, subject: Any) -> bool:
        """Say whether an edit passes the check that `subject` failed, and fits the others."""
        bench, failed = self.bench, self.failed

        def fits(check: Any, n: int) -> bool:
            bench.meter.steps += 300
            sample = bench.sample(check, function, size := min(n, check.n))
            strict = STRICT if check is not failed or size == check.n else SCREEN
            return sample is not None and check.gap(sample)[0] <= strict * check.limit_for(size)

        if failed in bench.random:
            if self._draws is None:
                self._draws = bench.sample(failed, subject, 30)
            draws = bench.sample(failed, function, 30)
            if draws is None or np.array_equal(draws, self._draws):
                return False  # the edit changes nothing
            if failed.gap(draws)[0] > SCREEN * failed.limit_for(30) or not fits(failed, 100):
                return False
        elif not bench.passes(failed, function):
            return False
        others = [check for check in bench.random if check is not failed]
        own = [failed] if failed in bench.random else []
        stages = [(others, 30), (own, 300), (others, 200), (own, 1000), (own, 10**9), (others, 800)]
        return all(
            fits(check, n) for checks, n in stages for check in checks if n != 1000 or check.n > n
        ) and bench.passes_exact_checks(function)


def first(candidates: Iterable[tuple[Edit, Any]], test: Callable[[Any], bool]) -> Edit | None:
    """Return the first edit whose answer meets a test."""
    return next((edit for edit, answer in candidates if test(answer)), None)
