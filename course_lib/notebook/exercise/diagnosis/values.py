"""Name the mistake in an answer that is a value, trying the most trustworthy evidence first."""

import ast
from collections.abc import Iterator
from itertools import chain

from course_lib.notebook.exercise.comparisons import Value
from course_lib.notebook.exercise.diagnosis import Finding, facts, rounding
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.edits import (
    finer_edits,
    likely_edits,
    telling_edits,
    unroundings,
)
from course_lib.notebook.exercise.diagnosis.first_inputs import confused_input
from course_lib.notebook.exercise.diagnosis.leads import Leads
from course_lib.notebook.exercise.diagnosis.near_solutions import slip_behind
from course_lib.notebook.exercise.diagnosis.precision import figures, is_given_as
from course_lib.notebook.exercise.diagnosis.program import assigned
from course_lib.notebook.exercise.diagnosis.routes import routes
from course_lib.notebook.exercise.diagnosis.same_formula import other_numbers
from course_lib.notebook.exercise.diagnosis.scope import Scope
from course_lib.notebook.exercise.diagnosis.search import first_to_pass, told
from course_lib.notebook.exercise.diagnosis.transplants import first_wrong_step
from course_lib.notebook.exercise.diagnosis.unused_numbers import never_used
from course_lib.notebook.exercise.diagnosis.value_repair import ONE_TRAIT, Repair, relation_of
from course_lib.notebook.exercise.diagnosis.working import working_of
from course_lib.notebook.exercise.student_code import HISTORY

SHOW_WORKING = "If you write out your working as Python, the check can look for the slip in it."


def findings(attempt: Attempt) -> Iterator[Finding | None]:
    """Yield what each method finds. The caller stops at the first that names the mistake."""
    cell = attempt.namespace.get(HISTORY, [""])[-1]
    if attempt.is_foreseen and cell in attempt.wrong_code.values():
        return
    yield facts.seeded_in_loop(attempt.program)
    yield facts.no_logarithm(attempt.program)
    yield facts.shares_for_percentages(attempt.program)
    if isinstance(attempt.check, Value):  # otherwise the solution's value is one of many
        yield _unfinished(attempt)
    bench = Bench(attempt.checks, attempt.solution)
    if attempt.program and attempt.program.is_worked and attempt.right_programs:
        for route in routes(attempt):
            scope = Scope(attempt.program, route.right_programs[0])
            yield from _in_the_working(route, scope, bench)
    elif isinstance(attempt.check, Value):
        yield from _behind_the_number(attempt, bench)


def _behind_the_number(attempt: Attempt, bench: Bench) -> Iterator[Finding | None]:
    """Explain a value that comes with no working."""
    right = next(iter(attempt.right_programs), None)
    leads = Leads(Scope(attempt.program, right)) if attempt.program and right else None
    if not (leads and leads.strangers()):
        yield relation_of(attempt, attempt.answer, attempt.solution)
    if right and right.is_worked and not attempt.is_noisy:
        yield rounding.behind_a_number(attempt.answer, right, bench)
        yield slip_behind(attempt.answer, None, right, bench)
    if leads:
        yield _stranger(leads)
    if right and right.is_worked and attempt.program:
        yield Finding(f"{attempt.error} {SHOW_WORKING}", named=False)


def _in_the_working(attempt: Attempt, scope: Scope, bench: Bench) -> Iterator[Finding | None]:
    leads, (working, is_whole) = Leads(scope), working_of(attempt, bench)
    if edit := first_to_pass(telling_edits(scope), scope.program, bench):
        yield told(edit, scope.program)
    yield None if attempt.is_noisy else _too_rough(scope, bench)
    repair = Repair(attempt, bench, working) if working else None
    edits, steps = (repair.likely, repair.steps) if repair else ([], None)
    if repair:
        yield from repair.findings()
    if steps and not edits:
        yield rounding.in_the_working(steps)
    # A wrong input can give a square or a double by luck.
    if isinstance(attempt.check, Value) and not edits and not leads.strangers():
        got, due = attempt.answer, attempt.solution
        yield repair.relation() if repair else relation_of(attempt, got, due)
    if steps and is_whole:
        yield other_numbers(steps)
    if steps and is_whole and not steps.has_own_method:  # these speak of the solution's parts
        yield slip_behind(attempt.answer, steps, scope.solution, bench)
        yield never_used(steps)
    if not is_whole:
        yield confused_input(scope, bench)
    if not attempt.is_noisy:
        yield first_wrong_step(scope, bench, [None])
    for edit in edits[:1]:  # some other sign, number or factor will often fit one value by luck
        moves_a_line = all(isinstance(node, ast.stmt) for node in edit.swaps)
        if working and not edit.adds_arithmetic and (moves_a_line or attempt.is_noisy):
            yield told(edit, working, sure=False)
    if not is_whole:
        yield _slow_repair(bench, leads)
    if not attempt.is_foreseen:  # only mended working is better evidence than a check's
        yield _stranger(leads)
        yield _other_inputs(leads)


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
