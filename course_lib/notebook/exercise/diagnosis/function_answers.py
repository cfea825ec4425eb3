"""Name the mistake in a function, trying the most trustworthy evidence first."""

import ast
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import Cases, Mistake, call_text, size_of
from course_lib.notebook.exercise.diagnosis import Finding, errors, facts, relations
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import Bench, Call, agree
from course_lib.notebook.exercise.diagnosis.edits import (
    additions,
    finer_edits,
    likely_edits,
    removals,
    replacements,
)
from course_lib.notebook.exercise.diagnosis.faults import bad_repair, only_numbers_changed
from course_lib.notebook.exercise.diagnosis.footprints import Footprints, collapses
from course_lib.notebook.exercise.diagnosis.known_answers import KnownAnswers
from course_lib.notebook.exercise.diagnosis.leads import Leads
from course_lib.notebook.exercise.diagnosis.omissions import GUESSES
from course_lib.notebook.exercise.diagnosis.program import Program, isolated, loaded, program_of
from course_lib.notebook.exercise.diagnosis.rewrites import FROM_OUTSIDE, WHOLE_NUMBERS
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope
from course_lib.notebook.exercise.diagnosis.search import (
    Mender,
    built,
    first,
    first_to_pass,
    is_distinctive,
    plainest,
    told,
)
from course_lib.notebook.exercise.diagnosis.special_cases import hidden_assumption, shared_trait
from course_lib.notebook.exercise.diagnosis.staleness import aliases
from course_lib.notebook.exercise.diagnosis.transplants import first_wrong_step
from course_lib.notebook.exercise.student_code import OutOfTime


class Examination:
    """One wrong function, and the ways to find out what is wrong with it."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt, self.program = attempt, attempt.program
        self.other = attempt.alternative and attempt.answer_in(attempt.alternative)
        self.bench = Bench(attempt.checks, attempt.solution, self.other)
        self.bench.exact.sort(key=lambda check: check is not attempt.check)
        self.known = KnownAnswers(attempt, self.bench)
        self.endless = isinstance(attempt.error, OutOfTime)
        self.footprints = Footprints(attempt.right_programs, self.bench)

    def findings(self) -> Iterator[Finding | None]:
        """Yield what each method finds. The caller stops at the first that names the mistake."""
        attempt, answer, solution = self.attempt, self.attempt.answer, self.attempt.solution
        yield self.known.same_code()
        yield facts.signature(answer, solution)
        yield facts.compared_with_nan(self.program)
        if not self.endless or self.program:
            self.watch()
            yield self.shared_array()
            if not self.endless and self.known.has_telling_results():
                yield self.known.same_behaviour()
            yield facts.reseeded(answer, solution)
            yield self.too_rough()
            yield self.repair()
        yield facts.single_pass(self.program)
        yield facts.ignored_arguments(answer, [f for f in (solution, self.other) if f])
        if self.endless:
            yield facts.frozen(self.program, attempt.right_programs)
            return
        if attempt.is_foreseen:  # only a mended function is better evidence than the check's
            yield self.repair_by_sampling()
            if outside := facts.notebook_values(answer, solution, self.footprints.is_constant):
                yield outside._replace(named=False)  # said after the check's words, not instead
            return
        if any(call.result is None for call in self.trace):
            yield facts.printed(answer)
        if programs := self.with_faulty():
            yield only_numbers_changed(*programs)
        if not isinstance(attempt.error, ZeroDivisionError):  # many edits merely avoid that
            yield self.repair_by_sampling()
        if isinstance(attempt.error, IndexError):
            yield facts.fixed_length(self.program, attempt.right_programs, self.trace)
        yield errors.explain(attempt.error, attempt.names)
        yield self.known.same_behaviour()
        yield self.known.same_where_wrong()
        yield self.known.same_distribution()
        yield facts.frozen(self.program, attempt.right_programs)
        yield self.wrong_expression()
        yield facts.notebook_values(answer, solution, self.footprints.is_constant)
        if programs:
            yield bad_repair(*programs, lambda p: self.mender.is_right(p.build(self.bench.meter)))
            yield self.patched_over(programs[1])
        yield self.relation()
        yield self.known.later_check()
        yield facts.fixed_length(self.program, attempt.right_programs, self.trace)
        yield facts.other_family(self.program, attempt.right_programs)
        yield self.wrong_step()

    def watch(self) -> None:
        """Record what the function does, and from that, how long an edit of it may run."""
        bench = self.bench
        for right in self.attempt.right_programs:
            bench.trace(right.build(bench.meter), calls=20)
        if self.endless:
            bench.allowance = 10 * bench.longest + 2000
        own = self.program.build(bench.meter) if self.program else isolated(self.attempt.answer)
        self.subject, self.trace = own, bench.trace(own)
        self.known.subject, self.known.trace = self.subject, self.trace
        self.mender = Mender(bench, self.trace, self.attempt.check)
        bench.allowance = 5 * bench.longest + 500

    def failing_call(self) -> str:
        """Return the input on which the function raised an error, if a `Cases` gave it."""
        for call in getattr(self, "trace", []):
            if isinstance(call.check, Cases) and type(call.result) is type(self.attempt.error):
                return call_text(self.attempt.solution, call.arguments, "raised this error.")
        return ""

    def shared_array(self) -> Finding | None:
        """Find a missing copy. It is hard to see, and can behave like any listed mistake."""
        if not self.program or self.endless:
            return None
        edits = aliases(Scope(self.program, self.program))
        edit = first(built(self.program, edits, self.bench, 0.3), self.mender.is_right)
        return edit and told(edit, self.program)

    def too_rough(self) -> Finding | None:
        """Find that the function is right once its steps are finer, or its loop is longer."""
        if not self.program or self.bench.random or self.endless:
            return None
        bench, usual = self.bench, self.bench.allowance
        bench.allowance *= 10
        edit = first_to_pass(finer_edits(Scope(self.program, self.program)), self.program, bench)
        bench.allowance = usual
        return edit and told(edit, self.program)

    def repair(self) -> Finding | None:
        """Find a small edit of the student's code that makes it right."""
        if not self.program or not self.attempt.right_programs:
            return None
        if isinstance(self.attempt.error, RecursionError):
            return errors.explain(self.attempt.error, self.attempt.names)
        self.scope = Scope(self.program, self.attempt.right_programs[0])
        edits: Iterable[Edit] = chain(likely_edits(self.scope), additions(self.scope))
        self.leads = [Leads(Scope(self.program, right)) for right in self.attempt.right_programs]
        edits = (
            edit
            for edit in edits
            if edit.message not in GUESSES or any(lead.bears_out(edit) for lead in self.leads)
        )
        if isinstance(self.attempt.error, ZeroDivisionError):  # a blind edit may only dodge the 0
            edits = (edit for edit in edits if not edit.is_blind)
        if "Cannot cast" in str(self.attempt.error):  # and any rewriting of `/=` dodges that
            edits = (edit for edit in edits if edit.message == WHOLE_NUMBERS)
        if self.bench.random or self.is_slow():
            edits = Leads(self.scope).ranked(islice(edits, 3000))
        seconds = 1.3 if self.bench.random else 1.8
        edit = self.first_real(
            self.mender.plainly_right(built(self.program, edits, self.bench, seconds))
        )
        return edit and self.repaired_by(
            plainest(edit, self.scope, self.bench, self.mender.is_right)
        )

    def first_real(self, edits: Iterable[Edit]) -> Edit | None:
        """Return the first of some edits, which all mend the function, that is no accident."""
        return next((edit for edit in edits if self.footprints.bear_out(edit, self.scope)), None)

    def wrong_expression(self) -> Finding | None:
        """Find an expression in whose place a part of the solution makes the function right."""
        if not self.program or not self.attempt.right_programs:
            return None
        edits = [replacements(Scope(self.program, right)) for right in self.attempt.right_programs]
        candidates = built(self.program, chain(*edits), self.bench, 1)
        edit = next(
            (e for e, f in candidates if self.mender.is_right(f) and self.is_local(e)), None
        )
        outside = facts.notebook_names(self.attempt.answer, self.attempt.solution)
        if edit and loaded(edit.at) & set(outside):
            return self.repaired_by(edit._replace(message=FROM_OUTSIDE))
        return edit and self.repaired_by(
            plainest(edit, self.scope, self.bench, self.mender.is_right)
        )

    def wrong_step(self) -> Finding | None:
        """Find where the function goes wrong, beginning with the failing call that is shown."""
        bench, check = self.bench, self.attempt.check
        if not self.program or not self.attempt.right_programs or type(check) is not Cases:
            return None
        calls = [call for call in self.trace if call.check is check]
        failed = [c for c in calls if not agree(c, bench.tried(bench.solution, *c[:2]).result)]
        failed.sort(key=lambda call: size_of(call.arguments))
        return first_wrong_step(self.scope, bench, [*failed[:3]]) if failed else None

    def is_local(self, edit: Edit) -> bool:
        """Say whether a replacement leaves the code after it doing what it did."""
        is_last = isinstance(self.scope.parent.get(edit.at), ast.Return)
        is_filler = isinstance(edit.swaps[edit.at], ast.Constant)  # NumPy gives it any shape
        return is_last or is_filler or not collapses(edit, self.scope.program, self.bench)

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
        edit = self.first_real(self.mender.right_by_sampling(self.subject, seconds=1.5))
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
        message = "What you added does not mend it yet. Without that, you have the faulty code."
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
        found = shared_trait(ours, due, names, len(self.trace))
        return found or hidden_assumption(self.subject, self.trace, bench, names)
