"""Name the mistake in an answer that is a value, trying the most trustworthy evidence first."""

import ast
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain, islice
from typing import Any

from course_lib.notebook.exercise.comparisons import Value, same
from course_lib.notebook.exercise.diagnosis import Finding, facts, relations, rounding
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.edits import (
    additions,
    bracket_edits,
    finer_edits,
    likely_edits,
    unroundings,
)
from course_lib.notebook.exercise.diagnosis.footprints import Footprints
from course_lib.notebook.exercise.diagnosis.fresh_numbers import number_nodes, with_fresh_numbers
from course_lib.notebook.exercise.diagnosis.leads import Leads
from course_lib.notebook.exercise.diagnosis.omissions import GUESSES
from course_lib.notebook.exercise.diagnosis.precision import SLACK, figures, is_given_as
from course_lib.notebook.exercise.diagnosis.program import Program, Swaps, assigned, edited
from course_lib.notebook.exercise.diagnosis.quantities import outcome, quantities, relative_error
from course_lib.notebook.exercise.diagnosis.rewrites import (
    NAME_FOR_NUMBER,
    OTHER_NAME,
    OTHER_VALUE,
    WRONG_NUMBER,
    is_number,
)
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope
from course_lib.notebook.exercise.diagnosis.search import built, first_to_pass, plainest, told
from course_lib.notebook.exercise.diagnosis.working import working_of
from course_lib.notebook.exercise.diagnosis.wrong_step import Steps
from course_lib.notebook.exercise.student_code import HISTORY

ONE_TRAIT = 3  # the most that `Leads.gain` gives for one
RENAMINGS = (OTHER_NAME, NAME_FOR_NUMBER)  # some other name may hold the right number by chance


def findings(attempt: Attempt) -> Iterator[Finding | None]:
    """Yield what each method finds. The caller stops at the first that names the mistake."""
    if attempt.is_foreseen and attempt.namespace.get(HISTORY, [""])[-1] in attempt.wrong_code:
        return
    yield facts.seeded_in_loop(attempt.program)
    bench = Bench(attempt.checks, attempt.solution)
    working, is_whole = working_of(attempt, bench)
    exact = isinstance(attempt.check, Value)  # otherwise the solution's value is one of many
    if exact:
        yield _unfinished(attempt)
    leads = None
    if attempt.program and attempt.right_programs:
        leads = Leads(Scope(attempt.program, attempt.right_programs[0]))
        yield None if _is_noisy(attempt) else _too_rough(leads.scope, bench)
    repair = Repair(attempt, bench, working) if working and leads else None
    edits = repair.edits(likely_edits) if repair else []
    if repair:
        yield repair.confirmed([edit for edit in edits if edit.message not in RENAMINGS])
        yield repair.steps.wrong_step() if repair.steps else None
        yield repair.confirmed([edit for edit in edits if edit.message in RENAMINGS])
        yield repair.confirmed(repair.edits(additions))
        yield rounding.in_the_working(repair.steps) if repair.steps and not edits else None
    # A wrong input can give a square or a double by luck.
    if exact and not edits and not (leads and leads.strangers()):
        yield repair.relation() if repair else _relation(attempt, attempt.answer, attempt.solution)
    if not working and is_whole and attempt.right_programs and not _is_noisy(attempt):
        yield rounding.behind_a_number(attempt.answer, attempt.right_programs[0], bench)
    for edit in edits[:1]:  # some other sign, number or factor will often fit one value by luck
        moves_a_line = all(isinstance(node, ast.stmt) for node in edit.swaps)
        if working and not edit.adds_arithmetic and (moves_a_line or _is_noisy(attempt)):
            yield told(edit, working, sure=False)
    if leads and not is_whole:
        yield _slow_repair(bench, leads)
    if leads and not attempt.is_foreseen:  # only mended working is better evidence than a check's
        yield _stranger(leads)
        yield _other_inputs(leads)


def still_alike(attempt: Attempt) -> Mapping[str, Any]:
    """Return the known wrong values, less any that the answer equals only by its last `round`."""
    if not attempt.program or "round" not in attempt.program.text:
        return attempt.wrong
    bench = Bench(attempt.checks, attempt.solution)
    working, _ = working_of(attempt, bench)
    exact = working and outcome(working, {}, bench)
    if exact is None or same(exact, attempt.answer):
        return attempt.wrong
    return {
        text: x
        for text, x in attempt.wrong.items()
        if same(exact, x, rtol=2e-3) or (figures(x) > 2 and is_given_as(x, exact))
    }


def missing_brackets(attempt: Attempt) -> Finding | None:
    """Find brackets that mend the working. Their lack can give a known wrong value by chance."""
    bench = Bench(attempt.checks, attempt.solution)
    working, _ = working_of(attempt, bench)
    if not working or figures(attempt.answer) < 2:  # a cap at 0 or 1 hides what the working gave
        return None
    repair = Repair(attempt, bench, working)
    return repair.confirmed(list(filter(repair.makes_a_step, repair.edits(bracket_edits))))


class Repair:
    """The edits that mend some quick working, and the evidence that they are no accident."""

    def __init__(self, attempt: Attempt, bench: Bench, working: Program) -> None:
        self.attempt, self.bench, self.working = attempt, bench, working
        self.right, self.is_noisy = attempt.right_programs[0], _is_noisy(attempt)
        self.scope = Scope(working, self.right)
        self.steps = None if self.is_noisy else Steps(self.scope, bench)
        self.footprints = Footprints([self.right], bench)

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
            error = relative_error(outcome(self.working, edit.swaps, self.bench), due)
            as_close = partial(same, due=due, rtol=error + 1e-9)
            return told(plainest(edit, self.scope, self.bench, as_close), self.working)
        return None

    def _holds(self, edit: Edit) -> bool:
        """Say whether edited working follows the solution, whichever of its numbers is changed.

        If it has none of them, only the solution's very value will do, and one with many figures.
        A simulation is too noisy for that. Its edit must bring in several traits of the solution.
        """
        if self.is_noisy:
            return Leads(self.scope).gain(edit) > ONE_TRAIT
        if pairs := list(with_fresh_numbers(self.working, edit.swaps, self.right, self.bench)):
            return all(same(got, due, rtol=1e-3) for got, due in pairs)
        due = self.attempt.solution
        return same(outcome(self.working, edit.swaps, self.bench), due) and figures(due) > 4

    def makes_a_step(self, edit: Edit) -> bool:
        """Say whether an edit gives the working a step of the solution that it lacked."""
        if not self.steps:
            return False
        mended = Program(self.working.text, self.working.names, self.working.surroundings)
        mended.tree = edited(self.working.tree, edit.swaps)
        answer, after = quantities(mended, {}, self.bench)
        made = set(after.values()) - set(self.steps.ours.values())
        theirs = self.steps.theirs.values()
        return any(same(abs(x), abs(y)) and not same(x, answer) for x in made for y in theirs)

    def relation(self) -> Finding | None:
        """Relate the value to the right one, unless the working shows that to be an accident."""
        attempt = self.attempt
        found = _relation(attempt, attempt.answer, attempt.solution)
        if not found or not found.named or not self.steps:
            return found
        pairs = [(self.steps.got, attempt.solution)]
        pairs += with_fresh_numbers(self.working, {}, self.right, self.bench)
        holds = all(_relation(attempt, *pair) == found for pair in pairs)
        return found if holds and "round" not in found.message else None  # see `_too_rough`


def _relation(attempt: Attempt, got: Any, due: Any) -> Finding | None:
    return relations.of_value(got, due, attempt.check.within, attempt.names)


def _too_rough(scope: Scope, bench: Bench) -> Finding | None:
    """Find that the student's own method gives the answer, once it is carried out more closely."""
    edit = first_to_pass(chain(unroundings(scope), finer_edits(scope)), scope.program, bench)
    return edit and told(edit, scope.program)


def _slow_repair(bench: Bench, leads: Leads) -> Finding | None:
    """Try the few edits of a simulation or a fit that lead most plainly towards the solution."""
    program = leads.scope.program
    edits = [edit for edit in leads.other_inputs() if len(edit.swaps) > 1]
    edits += [
        edit
        for edit in likely_edits(leads.scope)
        if leads.gain(edit) > 1 and not edit.adds_arithmetic
    ]
    edit = first_to_pass(sorted(edits, key=leads.gain, reverse=True), program, bench)
    return edit and told(edit, program, sure=leads.gain(edit) > ONE_TRAIT)


def _stranger(leads: Leads) -> Finding | None:
    """Find a number from elsewhere in the notebook, which has no place in this question."""
    program = leads.scope.program
    for node in leads.strangers()[:1]:
        message = "You use a value from earlier in the notebook. Is it the one in this question?"
        fact = f"`{node.id}` is {leads.values[node.id]:g}, and the solution uses no such number."
        return Finding(message, f"In your line: {program.line(node)}\n{fact}")
    return None


def _other_inputs(leads: Leads) -> Finding | None:
    """List the numbers given to functions that are not the solution's. Some may be harmless."""
    detail = "\n".join([edit.advice for edit in leads.other_inputs()][:3])
    message = "Some of your inputs differ from the solution's. Compare them with the question."
    return Finding(message, detail, named=False) if detail else None


def _unfinished(attempt: Attempt) -> Finding | None:
    """Find that the answer is one of the solution's steps on the way."""
    for right in attempt.right_programs[:1]:
        for name in sorted(assigned(right.tree) - set(attempt.names)):
            step = attempt.solved.get(name)
            if isinstance(step, float) and is_given_as(attempt.answer, step) and figures(step) > 1:
                message = "That is a step on the way to the answer. Go on from there."
                return Finding(message, f"It is what the solution calls `{name}`.")
    return None


def _is_noisy(attempt: Attempt) -> bool:
    return not isinstance(attempt.check, Value) or "rng" in attempt.right_programs[0].text
