"""Name the mistake in a function, trying the most trustworthy evidence first."""

import ast
from collections.abc import Iterable, Iterator
from functools import partial
from inspect import isfunction
from itertools import chain, islice
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import Cases, Mistake, call_text
from course_lib.notebook.exercise.diagnosis import SAME_RESULTS, Finding, errors, facts, relations
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import Bench, Call, run_check
from course_lib.notebook.exercise.diagnosis.edits import (
    additions,
    likely_edits,
    removals,
    replacements,
)
from course_lib.notebook.exercise.diagnosis.faults import bad_repair, only_numbers_changed
from course_lib.notebook.exercise.diagnosis.leads import Leads
from course_lib.notebook.exercise.diagnosis.omissions import GUESSES
from course_lib.notebook.exercise.diagnosis.precision import figures
from course_lib.notebook.exercise.diagnosis.program import Program, isolated, loaded, program_of
from course_lib.notebook.exercise.diagnosis.rewrites import FROM_OUTSIDE
from course_lib.notebook.exercise.diagnosis.samples import distance
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope
from course_lib.notebook.exercise.diagnosis.search import (
    STEP_RATE,
    Mender,
    built,
    first,
    is_distinctive,
    numbers_in,
    plainest,
    told,
)
from course_lib.notebook.exercise.student_code import OutOfTime, syntax


class Examination:
    """One wrong function, and the ways to find out what is wrong with it."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt, self.program = attempt, attempt.program
        self.other = attempt.alternative and attempt.answer_in(attempt.alternative)
        self.bench = Bench(attempt.checks, attempt.solution, self.other)
        self.bench.exact.sort(key=lambda check: check is not attempt.check)
        self.endless = isinstance(attempt.error, OutOfTime)

    def findings(self) -> Iterator[Finding | None]:
        """Yield what each method finds. The caller stops at the first that names the mistake."""
        attempt, answer, solution = self.attempt, self.attempt.answer, self.attempt.solution
        yield self.same_code()
        yield facts.signature(answer, solution)
        if not self.endless or self.program:
            self.watch()
            if self.has_telling_results():
                yield self.same_behaviour()
            yield facts.reseeded(answer, solution)
            yield self.repair()
        yield facts.single_pass(self.program)
        yield facts.ignored_arguments(answer, [f for f in (solution, self.other) if f])
        if self.endless:
            yield facts.frozen(self.program, attempt.right_programs)
            return
        if attempt.is_foreseen:  # only a mended function is better evidence than the check's
            yield self.repair_by_sampling()
            if outside := facts.notebook_values(answer, solution):
                yield outside._replace(named=False)  # said after the check's words, not instead
            return
        if any(call.result is None for call in self.trace):
            yield facts.printed(answer)
        if programs := self.with_faulty():
            yield only_numbers_changed(*programs)
        if not isinstance(attempt.error, ZeroDivisionError):  # many edits merely avoid that
            yield self.repair_by_sampling()
        yield errors.explain(attempt.error)
        yield self.same_behaviour()
        yield self.same_where_wrong()
        yield self.same_distribution()
        yield facts.frozen(self.program, attempt.right_programs)
        yield self.wrong_expression()
        yield facts.notebook_values(answer, solution)
        if programs:
            yield bad_repair(*programs, lambda p: self.mender.is_right(p.build(self.bench.meter)))
            yield self.patched_over(programs[1])
        yield self.relation()
        yield self.later_check()

    def watch(self) -> None:
        """Record what the function does, and from that, how long an edit of it may run."""
        bench = self.bench
        for right in self.attempt.right_programs:
            bench.trace(right.build(bench.meter), calls=20)
        if self.endless:
            bench.allowance = 10 * bench.longest + 2000
        own = self.program.build(bench.meter) if self.program else isolated(self.attempt.answer)
        self.subject, self.trace = own, bench.trace(own)
        self.mender = Mender(bench, self.trace, self.attempt.check)
        bench.allowance = 5 * bench.longest + 500

    def failing_call(self) -> str:
        """Return the input on which the function raised an error, if a `Cases` gave it."""
        for call in getattr(self, "trace", []):
            if isinstance(call.check, Cases) and type(call.result) is type(self.attempt.error):
                return call_text(self.attempt.solution, call.arguments, "raised this error.")
        return ""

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
        if self.endless or all(isinstance(c.result, Exception | None) for c in self.trace):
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

    def repair(self) -> Finding | None:
        """Find a small edit of the student's code that makes it right."""
        if not self.program or not self.attempt.right_programs:
            return None
        if isinstance(self.attempt.error, RecursionError):
            return errors.explain(self.attempt.error)
        self.scope = Scope(self.program, self.attempt.right_programs[0])
        edits: Iterable[Edit] = chain(likely_edits(self.scope), additions(self.scope))
        self.leads = [Leads(Scope(self.program, right)) for right in self.attempt.right_programs]
        edits = (
            edit
            for edit in edits
            if edit.message not in GUESSES or any(lead.bears_out(edit) for lead in self.leads)
        )
        if self.bench.random or self.is_slow():
            edits = Leads(self.scope).ranked(islice(edits, 3000))
        seconds = 1.3 if self.bench.random else 1.8
        edit = self.mender.first(built(self.program, edits, self.bench, seconds))
        return edit and self.repaired_by(
            plainest(edit, self.scope, self.bench, self.mender.is_right)
        )

    def wrong_expression(self) -> Finding | None:
        """Find an expression in whose place a part of the solution makes the function right."""
        if not self.program or not self.attempt.right_programs:
            return None
        edits = [replacements(Scope(self.program, right)) for right in self.attempt.right_programs]
        edit = first(built(self.program, chain(*edits), self.bench, 1), self.mender.is_right)
        outside = facts.notebook_names(self.attempt.answer, self.attempt.solution)
        if edit and loaded(edit.at) & set(outside):
            edit = edit._replace(message=FROM_OUTSIDE)
        return edit and self.repaired_by(edit)

    def repaired_by(self, edit: Edit) -> Finding | None:
        """Blame what an edit changes, unless it suits only the inputs of the checks."""
        program, bench = self.scope.program, self.bench
        holds = bench.agree_elsewhere(program.build(bench.meter, edit.swaps), bench.solution)
        return told(edit, program) if holds else None

    def is_slow(self) -> bool:
        """Say whether there will be time to try only some of the edits."""
        inputs = [x for call in self.trace[:9] for x in call.arguments]
        return self.bench.longest > 2000 or any(type(x) is np.random.Generator for x in inputs)

    def repair_by_sampling(self) -> Finding | None:
        edit = self.mender.first_by_sampling(self.subject, seconds=1.5)
        if not edit or not self.program:
            return None
        if any(lead.spoils_a_call(edit) for lead in self.leads):  # samples fit only roughly
            return None
        samples_well = partial(self.mender.samples_well, subject=self.subject)
        return self.repaired_by(plainest(edit, self.scope, self.bench, samples_well))

    def patched_over(self, faulty: Program) -> Finding | None:
        """Find that the code is the faulty one still, with something added."""
        bench, program = self.bench, self.scope.program
        trace = bench.trace(faulty.build(bench.meter))
        candidates = built(program, removals(self.scope), bench, 0.3)
        if not is_distinctive(trace) or bench.follows(self.subject, trace):
            return None
        edit = first(candidates, lambda function: bench.follows(function, trace))
        message = "What you added is not the right repair. Without it, you have the faulty code."
        advice = "Ask what the faulty code gets wrong, and what would put exactly that right."
        return edit and told(edit._replace(message=message, advice=advice), program)

    def with_faulty(self) -> tuple[Program, Program, Program] | None:
        """Return the student's code, the faulty code that they began with, and the solution."""
        attempt = self.attempt
        faulty = attempt.faulty and program_of(attempt.faulty, attempt.names)
        if self.program and faulty and attempt.right_programs:
            return self.program, faulty, attempt.right_programs[0]
        return None

    def relation(self) -> Finding | None:
        due, names = (
            self.bench.trace(self.attempt.solution),
            facts.arguments_of(self.bench.solution),
        )
        failed = [c for c in self.trace if isinstance(c.result, Exception | None)]
        if failed or len(due) != len(self.trace) or not isinstance(self.attempt.error, Mistake):
            return None
        arguments: list[Any] = [dict(zip(names, call.arguments, strict=False)) for call in due]
        got, wanted = ([call.result for call in calls] for calls in (self.trace, due))
        found = relations.of_results(got, wanted, arguments)
        return found if found and found.named else self.special_case(due) or found

    def special_case(self, due: list[Call]) -> Finding | None:
        """Find what the failing inputs have in common. Further inputs must bear that out."""
        bench, names = self.bench, facts.arguments_of(self.bench.solution)
        if len(due) > 50:
            return None
        ours = self.trace + [bench.tried(self.subject, *case) for case in bench.further_inputs]
        due = due + [bench.tried(bench.solution, *case) for case in bench.further_inputs]
        return relations.special_case(ours, due, names, len(self.trace))


def overwritten(answer: Any, solution: Any, checks: list[Any]) -> str:
    """Return a remark on a correct function that changes an array which it was given."""
    bench = Bench(checks, solution)
    ours = {k for call in bench.trace(isolated(answer), calls=3) for k in call.overwritten}
    if ours:
        ours -= {k for call in bench.trace(solution, calls=3) for k in call.overwritten}
    if not ours:
        return ""
    name = facts.arguments_of(solution)[min(ours)]
    return (
        f"One remark: your function overwrites the `{name}` that it is given, so whoever called "
        f"it loses their values. Work on `{name}.copy()`, or make a fresh array."
    )
