"""Watch what a function does under an exercise's checks, whatever kind they are."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import deepcopy
from functools import cached_property
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from course_lib.notebook.exercise.comparisons import SEED, Cases, Comparison, Distribution, same
from course_lib.notebook.exercise.diagnosis.program import Meter
from course_lib.notebook.exercise.student_code import copied

CALLS = 300  # watched in each check
CALL = 25  # the steps that a call is charged, beyond those of its own code
SECONDS = 0.4  # for the further inputs of one check. Only a large simulation takes so long
NEARLY_ALL = 0.85  # of the further inputs, since a few of them make no sense


class Call(NamedTuple):
    """One call that a check made. `result` may be the exception that it raised."""

    check: Any
    arguments: tuple[Any, ...]
    result: Any
    overwritten: tuple[int, ...] = ()  # the positions of the arguments that it changed


class _Enough(BaseException):
    """Leaves a check early."""


class Bench:
    """An exercise's checks, run on copies of their inputs, with `allowance` steps for each call."""

    def __init__(self, checks: list[Any], solution: Any, alternative: Any = None) -> None:
        self.checks, self.solution, self.alternative = checks, solution, alternative
        self.random = [check for check in checks if isinstance(check, Distribution)]
        self.exact = [check for check in checks if check not in self.random]
        self.meter, self.allowance, self.longest = Meter(), 200_000, 0

    def guarded(self, function: Any) -> Callable[..., Any]:
        """Return a function that cannot harm its arguments, and is stopped if it runs on."""

        def call(*args: Any, **kwargs: Any) -> Any:
            self.meter.steps += CALL
            self.meter.allow(self.allowance)
            start = self.meter.steps
            result = function(*copied(args), **copied(kwargs))
            self.longest = max(self.longest, self.meter.steps - start)
            return result

        return call

    def trace(self, function: Any, calls: int = CALLS) -> list[Call]:
        """Return the first calls of each check. Random ones always get the same numbers."""
        seen: list[Call] = []
        for check in self.checks:
            self._watch(check, function, seen.append, calls)
        return seen

    def follows(
        self, function: Any, trace: list[Call], only: list[Any] | None = None, calls: int = CALLS
    ) -> bool:
        """Say whether a function does just what a trace did, and stop as soon as it does not."""
        due, alike = iter(trace), [True]

        def compare(call: Call) -> None:
            other = next(due, None)
            if other is None or other.check is not call.check or not agree(call, other.result):
                alike.clear()
                raise _Enough

        for check in only or self.checks:
            self._watch(check, function, compare, calls)
            if not alike:
                return False
        return next(due, None) is None

    def passes_exact_checks(self, answer: Any) -> bool:
        """Say whether an answer passes every check that is not a `Distribution`."""
        for check in self.exact:
            if not self.passes(check, answer):
                self.exact.sort(key=lambda other: other is not check)  # it may fail the next too
                return False
        return True

    def passes(self, check: Any, answer: Any) -> bool:
        answer = self.guarded(answer) if callable(self.solution) else answer
        try:
            if type(check) is not Cases:  # a subclass may compare in its own way
                run_check(check, answer, self.solution)
                return True
            for k, (arguments, due) in enumerate(cases := self._due[check]):
                self.meter.steps += 3 * CALL
                if not same(answer(*deepcopy(arguments)), due, **check.tolerance):
                    cases.insert(0, cases.pop(k))
                    return False
        except Exception:
            return False
        return True

    def sample(self, check: Distribution, function: Any, n: int) -> Any:
        """Return n draws in order of size, or None if the function cannot give them."""
        with suppress(Exception):
            return check.sample(self.guarded(function), n)
        return None

    def steps_per_draw(self, check: Distribution, function: Any) -> float:
        start = self.meter.steps
        self.sample(check, function, 20)
        return (self.meter.steps - start) / 20

    def agree_elsewhere(self, function: Any, other: Any) -> bool:
        """Say whether two functions agree on nearly all of the further inputs, if there are any."""
        agreed = [
            agree(self.tried(function, *case), self.tried(other, *case).result)
            for case in self.further_inputs
        ]
        return sum(agreed) >= NEARLY_ALL * len(agreed)

    @cached_property
    def _due(self) -> dict[Cases, list[Any]]:
        return {
            c: list(zip(c.cases, c.observe(self.solution), strict=True))
            for c in self.checks
            if isinstance(c, Cases)
        }

    @cached_property
    def further_inputs(self) -> list[tuple[Cases, tuple[Any, ...]]]:
        """Inputs like those of the `Cases`, on which the two right answers still agree."""
        found = []
        for check in self._due:
            clock = time.process_time() + SECONDS
            for case in islice(_varied(check.cases), 40):
                if time.process_time() > clock:
                    break
                due = self.tried(self.solution, check, case)
                other = self.tried(self.alternative or self.solution, check, case)
                if not isinstance(due.result, Exception) and agree(due, other.result):
                    found.append((check, case))
        return found

    def tried(self, function: Any, check: Any, arguments: tuple[Any, ...]) -> Call:
        try:
            return Call(check, arguments, self.guarded(function)(*deepcopy(arguments)))
        except Exception as error:
            return Call(check, arguments, error)

    def _watch(self, check: Any, function: Any, note: Callable[[Call], None], calls: int) -> None:
        count = 0
        self.meter.steps += 3 * CALL

        def spy(*args: Any, **kwargs: Any) -> Any:
            nonlocal count
            if (count := count + 1) > calls:
                raise _Enough
            self.meter.steps += 3 * CALL
            own = [copied(value) for value in args]
            try:
                result = self.guarded(lambda: function(*own, **kwargs))()
            except Exception as error:
                note(Call(check, args, error))
                raise
            changed = [k for k, a in enumerate(args) if a is not own[k] and not same(own[k], a)]
            note(Call(check, args, copied(result), tuple(changed)))
            return result

        with suppress(Exception, _Enough):
            if isinstance(check, Cases):
                for arguments in check.cases:
                    with suppress(Exception):
                        spy(*deepcopy(arguments))
            elif isinstance(check, Distribution):
                check.draw(spy, min(calls, check.n), np.random.default_rng(SEED))
            else:
                run_check(check, spy, self.solution)


def run_check(check: Any, answer: Any, solution: Any) -> None:
    """Raise an exception unless an answer passes one check."""
    if isinstance(check, Comparison):
        check.compare(answer, solution, {})
    else:
        check(answer)


def agree(call: Call, result: Any) -> bool:
    """Say whether a call had some result, to within its check's tolerance."""
    if any(isinstance(value, Exception) or value is None for value in (call.result, result)):
        return type(call.result) is type(result)
    return same(call.result, result, **getattr(call.check, "tolerance", {"atol": 1e-12}))


def _varied(cases: tuple[tuple[Any, ...], ...]) -> Iterator[tuple[Any, ...]]:
    """Yield the cases with one argument changed a little."""
    rng = np.random.default_rng(SEED)
    for turn, case in product(range(12), cases[:3]):
        for k, value in enumerate(case):
            if isinstance(value, np.ndarray | list) and np.size(value) > 1:
                array = np.array(value)
                ordered = array.ndim == 1 and len(set(np.sign(np.diff(1 * array))) - {0}) == 1
                if array.ndim == 1 and np.isclose(array.sum(), 1):  # chances must stay chances
                    array = array if ordered else rng.permutation(array)
                elif np.ptp(1 * array) == 0:
                    array = array + rng.integers(-2, 3, array.shape)
                elif not ordered:
                    array = rng.choice(array.ravel(), array.shape)
                value = array.tolist() if isinstance(value, list) else array
            elif type(value) in (int, float):
                value = value + (turn + 1) * (-1) ** (turn + k) * (1 if value > 12 else turn < 2)
            if not same(value, case[k]):
                yield (*case[:k], value, *case[k + 1 :])
