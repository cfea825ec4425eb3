"""Search the small edits of a value's working for one that mends it, and is no accident."""

import ast
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import chain, islice
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis import Finding, relations
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.edits import additions, likely_edits
from course_lib.notebook.exercise.diagnosis.footprints import Footprints
from course_lib.notebook.exercise.diagnosis.fresh_numbers import number_nodes, with_fresh_numbers
from course_lib.notebook.exercise.diagnosis.leads import Leads
from course_lib.notebook.exercise.diagnosis.omissions import GUESSES, UPSIDE_DOWN
from course_lib.notebook.exercise.diagnosis.precision import SLACK, figures, is_rounding_of
from course_lib.notebook.exercise.diagnosis.program import Program, Swaps, assigned, edited, loaded
from course_lib.notebook.exercise.diagnosis.quantities import outcome, quantities, relative_error
from course_lib.notebook.exercise.diagnosis.rewrites import (
    NAME_FOR_NUMBER,
    NEEDLESS_INVERSE,
    OTHER_NAME,
    OTHER_VALUE,
    WRONG_NUMBER,
    is_number,
)
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope
from course_lib.notebook.exercise.diagnosis.search import built, plainest, told
from course_lib.notebook.exercise.diagnosis.wrong_step import Steps

ONE_TRAIT = 3  # the most that `Leads.gain` gives for one
TURNS = (UPSIDE_DOWN, NEEDLESS_INVERSE, "A division is the wrong way round.")
RENAMINGS = (OTHER_NAME, NAME_FOR_NUMBER)  # some other name may hold the right number by chance


class Repair:
    """The edits that mend some quick working, and the evidence that they are no accident."""

    def __init__(self, attempt: Attempt, bench: Bench, working: Program) -> None:
        self.attempt, self.bench, self.working = attempt, bench, working
        self.right, self.is_noisy = attempt.right_programs[0], attempt.is_noisy
        self.scope = Scope(working, self.right)
        self.steps = None if self.is_noisy else Steps(self.scope, bench)
        self.footprints = Footprints([self.right], bench)

    def findings(self) -> Iterator[Finding | None]:
        """Yield the slips that the working itself bears out."""
        yield self.confirmed([edit for edit in self.likely if edit.message not in RENAMINGS])
        yield self.steps.wrong_step() if self.steps else None
        yield self.confirmed([edit for edit in self.likely if edit.message in RENAMINGS])
        yield self.confirmed(self.edits(additions))

    @cached_property
    def likely(self) -> list[Edit]:
        return self.edits(likely_edits)

    def edits(self, kind: Callable[[Scope], Iterator[Edit]]) -> list[Edit]:
        """Return the edits of some kind that give the solution's very value, the likeliest first.

        If the value is noisy or rounded, it must pass, and lead towards the solution's code.
        """
        attempt, working, leads = self.attempt, self.working, Leads(self.scope)
        leads.ours |= Leads(Scope(attempt.program or working, self.right)).ours  # in slower lines
        wanted = {node.value for node in number_nodes(self.right.tree, {})}
        inputs = list(leads.other_inputs())
        edits: Iterable[Edit] = chain(inputs if kind is additions else [], kind(self.scope))

        def strangeness(swaps: Swaps) -> int:
            return len({node.value for node in number_nodes(working.tree, swaps)} ^ wanted)

        def is_fair(edit: Edit) -> bool:
            """Leave wrong numbers to `Steps`, which has better evidence, and spare right steps."""
            renumbers = kind is additions and is_number(edit.at)
            renumbers |= edit.message in (WRONG_NUMBER, OTHER_VALUE)
            if not self.steps:
                return True
            is_guess = edit.message in GUESSES and not self.steps.is_in_solution(edit.at)
            is_guess |= edit.message == OTHER_NAME and self.scope.is_only_use(edit.at)
            return not (renumbers or is_guess or all(map(self.steps.is_sound, edit.swaps)))

        def is_right(edit: Edit, value: Any) -> bool:
            if not self.bench.passes_exact_checks(value):
                return False
            if same(value, attempt.solution, rtol=SLACK / 3):  # small numbers can do that by luck
                return strangeness(edit.swaps) <= strangeness({})
            rounded = same(value, attempt.solution, rtol=5e-3)  # on the way, by the student
            if edit.adds_arithmetic and not rounded and edit not in inputs:
                return False  # some factor or term will always bring a value within a wide margin
            # So will some number. What is put in must be something that the student's code lacks.
            numbers = [node for node in edit.swaps.values() if isinstance(node, ast.Constant)]
            least = 2 if kind is additions or numbers else 1
            return (rounded or self.is_noisy) and leads.gain(edit) >= least

        edits = leads.ranked(filter(is_fair, islice(edits, 3000)))
        found = [e for e, value in built(working, edits, self.bench, 0.6) if is_right(e, value)]
        found = [e for e in found if self.is_noisy or self.footprints.bear_out(e, self.scope)]
        return sorted(found, key=lambda e: (strangeness(e.swaps), e.adds_a_number, -leads.gain(e)))

    def confirmed(self, edits: list[Edit]) -> Finding | None:
        """Find an edit that is no accident of the question's numbers."""
        for edit in filter(self._holds, edits[:4]):
            due = self.attempt.solution
            if self._is_one_of_two_signs(edit):
                detail = "Look at the minus signs round your logarithm: ln(1 / x) is -ln(x)."
                return Finding("Your value has the right size, but the wrong sign.", detail)
            error = relative_error(outcome(self.working, edit.swaps, self.bench), due)
            as_close = partial(same, due=due, rtol=error + 1e-9)
            return told(plainest(edit, self.scope, self.bench, as_close), self.working)
        return None

    def _is_one_of_two_signs(self, edit: Edit) -> bool:
        """Say whether an edit turns a logarithm's argument over, where a minus may be lost."""
        if edit.message not in TURNS or "log(" not in self.working.text:
            return False
        got = outcome(self.working, {}, self.bench)
        return same(got, np.negative(self.attempt.solution), rtol=SLACK)

    def _holds(self, edit: Edit) -> bool:
        """Say whether edited working follows the solution, whichever of its numbers is changed.

        If it has none of them, only the solution's very value will do, and one with many figures.
        A simulation is too noisy for that. Its edit must bring in several traits of the solution.
        """
        if self.is_noisy:
            return Leads(self.scope).gain(edit) > ONE_TRAIT
        strangers = {node.id for node in Leads(self.scope).strangers()}
        if edit.is_blind and strangers & loaded(edited(self.working.tree, edit.swaps)):
            return False  # it would only make up for a number that is not the question's
        is_round = edit.is_blind and figures(self.attempt.solution) < 3  # and so is easily hit
        if is_round and (self._has_a_stranger(edit) or self._leaves_one_datum(edit)):
            return False
        if pairs := list(with_fresh_numbers(self.working, edit.swaps, self.right, self.bench)):
            return all(same(got, due, rtol=1e-3) for got, due in pairs)
        due = self.attempt.solution
        return same(outcome(self.working, edit.swaps, self.bench), due) and figures(due) > 4

    def _leaves_one_datum(self, edit: Edit) -> bool:
        """Say whether an edit cuts an answer down to one entry that it has looked up."""
        line = self.scope.parent.get(edit.at)
        is_answer = isinstance(line, ast.Assign) and assigned(line) <= set(self.working.names)
        is_cut = isinstance(edit.at, ast.BinOp) and type(edit.swaps.get(edit.at)) is ast.Subscript
        return is_answer and is_cut

    def _has_a_stranger(self, edit: Edit) -> bool:
        """Say whether edited working has a decimal that is neither a step nor 1 over one.

        One that may be a rate, rounded, counts too: 0.01 may stand for 1 / 95.
        """
        steps = [abs(x) for x in self.steps.theirs.values() if x] if self.steps else []
        known = [0, *steps, *(1 / x for x in steps)]
        rates = [1 / x for x in self.scope.numbers if x]
        decimals = [n.value for n in number_nodes(self.working.tree, edit.swaps) if n.value % 1]
        return any(
            not any(same(x, y, rtol=5e-3) for y in known)
            or any(is_rounding_of(x, rate) and not same(x, rate, rtol=5e-3) for rate in rates)
            for x in decimals
            if x not in self.scope.numbers
        )

    def makes_a_step(self, edit: Edit) -> bool:
        """Say whether an edit gives the working a step of the solution that it lacked."""
        if not self.steps:
            return False
        answer, after = quantities(self.working.with_swaps(edit.swaps), {}, self.bench)
        made = set(after.values()) - set(self.steps.ours.values())
        theirs = self.steps.theirs.values()
        return any(same(abs(x), abs(y)) and not same(x, answer) for x in made for y in theirs)

    def relation(self) -> Finding | None:
        """Relate the value to the right one, unless the working shows that to be an accident."""
        attempt = self.attempt
        found = relation_of(attempt, attempt.answer, attempt.solution)
        if not found or not found.named or not self.steps:
            return found
        pairs = [(self.steps.got, attempt.solution)]
        pairs += with_fresh_numbers(self.working, {}, self.right, self.bench)
        holds = all(relation_of(attempt, *pair) == found for pair in pairs)
        return found if holds and "round" not in found.message else None  # see `_too_rough`


def relation_of(attempt: Attempt, got: Any, due: Any) -> Finding | None:
    return relations.of_value(got, due, attempt.check.within, attempt.names)
