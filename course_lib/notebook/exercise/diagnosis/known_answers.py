"""Recognise a wrong function as one of those that its exercise lists."""

import ast
from inspect import isfunction
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import Mistake
from course_lib.notebook.exercise.diagnosis import SAME_RESULTS, Finding
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import Bench, Call, run_check
from course_lib.notebook.exercise.diagnosis.precision import figures
from course_lib.notebook.exercise.diagnosis.samples import distance
from course_lib.notebook.exercise.diagnosis.search import STEP_RATE, is_distinctive, numbers_in
from course_lib.notebook.exercise.student_code import syntax


class KnownAnswers:
    """Each way to match. All but `same_code` need the function as `subject`, and its `trace`."""

    def __init__(self, attempt: Attempt, bench: Bench) -> None:
        self.attempt, self.bench = attempt, bench
        self.subject: Any = None
        self.trace: list[Call] = []

    def same_code(self) -> Finding | None:
        ours = syntax(self.attempt.answer)
        for message, known in self.attempt.wrong.items():
            if not isinstance(ours, ast.Pass) and ast.dump(ours) == ast.dump(syntax(known)):
                return self.known(message)
        return None

    def known(self, text: str, opening: str = "") -> Finding:
        """Return a known mistake. Its text may be only a phrase from what a check says of it."""
        if text.rstrip("`$)").endswith((".", "?", "!")):
            return Finding(opening + text)
        for check in self.bench.exact:
            try:
                run_check(check, self.attempt.wrong[text], self.attempt.solution)
            except Mistake as mistake:
                if text in mistake.message:
                    return Finding(opening + mistake.message)
        return Finding(opening + text)

    def same_behaviour(self) -> Finding | None:
        """Find the known wrong answer that gives the same result for every call."""
        bench, wrong = self.bench, self.attempt.wrong
        if all(isinstance(c.result, Exception | None) for c in self.trace):
            return None
        alike = [text for text, known in wrong.items() if bench.follows(known, self.trace)]
        if len(alike) > 1 or not is_distinctive(self.trace):
            alike = [text for text in alike if bench.agree_elsewhere(self.subject, wrong[text])]
        return self.known(alike[0], SAME_RESULTS) if len(alike) == 1 else None

    def has_telling_results(self) -> bool:
        """Say whether a function with these same results is unlikely to have them by chance."""
        if is_distinctive(self.trace):
            return True
        constant = len({repr(call.result) for call in self.trace}) == 1 < len(self.trace)
        return not constant and bool(self.bench.further_inputs)

    def later_check(self) -> Finding | None:
        """Find a known mistake by a check function that the answer did not reach."""
        attempt = self.attempt
        for check in attempt.checks[attempt.checks.index(attempt.check) + 1 :]:
            try:
                if isfunction(check):
                    check(self.bench.guarded(self.subject))
            except Exception as error:
                if isinstance(error, Mistake) and any(t in error.message for t in attempt.wrong):
                    return Finding(error.message, error.detail)
        return None

    def same_where_wrong(self) -> Finding | None:
        """Find the known wrong answer that gives each of this function's wrong numbers."""
        if self.bench.random:
            return None
        ours, due = numbers_in(self.trace), numbers_in(self.bench.trace(self.attempt.solution))
        if ours.shape != due.shape:
            return None
        off = ~np.isclose(ours, due, 1e-6, 0, equal_nan=True)
        alike = []
        for text, known in self.attempt.wrong.items() if figures(ours[off]) >= 6 else []:
            theirs = numbers_in(self.bench.trace(known))
            if theirs.shape == ours.shape and np.allclose(ours[off], theirs[off], 1e-6, 0):
                also_off = ~np.isclose(theirs, due, 1e-6, 0, equal_nan=True)
                alike += [text] * bool(2 * off.sum() >= also_off.sum())  # a few may be chance
        return self.known(alike[0], SAME_RESULTS) if len(alike) == 1 else None

    def same_distribution(self) -> Finding | None:
        """Find the one known wrong answer whose samples no check can tell from this function's."""
        bench, alike = self.bench, dict(self.attempt.wrong)
        bench.allowance = 200_000
        cost = sum(check.n * bench.steps_per_draw(check, self.subject) for check in bench.random)
        if cost > STEP_RATE or not (failed := self.failed_distribution()):
            return None
        for share in (0.04, 0.25, 1):
            for check in sorted(bench.random, key=lambda check: check is not failed):
                n = max(int(share * check.n), min(50, check.n))
                ours = bench.sample(check, self.subject, n) if alike else None
                if ours is None or ours[0] == ours[-1]:
                    return None
                limit = check.limit_for(n)  # two samples of one law differ by this 1 time in 700
                if share == 1 and check is failed:
                    limit = min(0.85 * limit, check.gap(ours)[0] / 2.5)
                samples = {text: bench.sample(check, known, n) for text, known in alike.items()}
                alike = {
                    text: alike[text]
                    for text, theirs in samples.items()
                    if theirs is not None and distance(ours, theirs) < limit
                }
        return self.known(next(iter(alike)), SAME_RESULTS) if len(alike) == 1 else None

    def failed_distribution(self) -> Any:
        """Return a `Distribution` that the function fails, even if another check stopped it."""
        if self.attempt.check in self.bench.random:
            return self.attempt.check
        return next((c for c in self.bench.random if not self.bench.passes(c, self.subject)), None)
