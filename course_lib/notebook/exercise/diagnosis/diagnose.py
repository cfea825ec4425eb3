"""Put together what a check said and what the diagnoses find."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from inspect import isfunction
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import (
    Cases,
    Comparison,
    Distribution,
    Mistake,
    Overwritten,
    Unexplained,
    Value,
    same,
)
from course_lib.notebook.exercise.diagnosis import (
    ONE_CHANGE,
    SAME_RESULTS,
    Finding,
    errors,
    function_answers,
    known_values,
    remarks,
    values,
)
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.precision import figures
from course_lib.notebook.exercise.diagnosis.program import program_of
from course_lib.notebook.exercise.student_code import OutOfTime, supervised

SECONDS = 10  # of processor time, after which a diagnosis is given up
LOG = logging.getLogger(__name__)  # silent, except in the tests and the benchmark


def symptom(error: BaseException, names: list[str], seconds: float) -> Finding:
    """Return what a check itself has to say about a failure."""
    if isinstance(error, Mistake):
        return Finding(error.message, error.detail, error.named)
    if isinstance(error, OutOfTime):
        message = f"Your code was stopped after {seconds:g} seconds. Does every loop end?"
        return Finding(message, named=False)
    return Finding("Checking your answer raised an error.", errors.where(error, names), False)


def diagnose(attempt: Attempt, seconds: float) -> Finding:
    """Return the most that can truly be said about a wrong answer."""
    seen, found = symptom(attempt.error, attempt.names, seconds), list[Finding]()
    if isinstance(attempt.error, Overwritten):
        return seen
    if not isinstance(attempt.check, Comparison):
        seen = seen._replace(named=attempt.is_foreseen)  # anything else may be only a symptom
    with _contained():
        seen = _with_known_answers(attempt) or seen
        if isfunction(attempt.solution):
            examination = function_answers.Examination(attempt)
            _collect(examination.findings(), found)
            seen = seen._replace(detail=_joined(examination.failing_call(), seen.detail))
        elif not seen.named or not isinstance(attempt.check, Comparison):
            _collect(values.findings(attempt), found)
        elif slip := known_values.other_slip(attempt, seen.message):
            return slip._replace(detail=_joined(slip.detail, seen.detail))
        if found and found[-1].message not in seen.message:
            found[-1] = _in_full(found[-1], attempt)
    if not found:
        return seen
    best = found[-1] if found[-1].named else found[0]
    name = best.message.removeprefix(SAME_RESULTS)
    if name in seen.message:
        return seen._replace(named=True)
    idle = isinstance(attempt.check, Cases | Value) and isinstance(attempt.error, Unexplained)
    if isinstance(attempt.error, OutOfTime):
        return best._replace(message=f"{best.message} {seen.message}")
    if not best.named:
        message = best.message if idle else f"{seen.message} {best.message}"
        return Finding(message, _joined(best.detail, seen.detail), seen.named)
    if not isinstance(attempt.error, Mistake):  # the grader's status goes by the words of `seen`
        return Finding(f"{seen.message} {best.message}", _joined(best.detail, seen.detail))
    # The mistake is the whole message. What the check saw goes below, unless it adds nothing, or is
    # a guess from a value, which the student's own working has bettered.
    guess = attempt.is_foreseen and not isfunction(attempt.solution)
    bettered = guess and not name.startswith(ONE_CHANGE)
    said = "" if seen.detail and (idle or bettered or name in attempt.wrong) else seen.message
    return Finding(best.message, _joined(best.detail, f"{said}\n{seen.detail}".strip()))


def remark(
    answer: Any, solution: Any, checks: list[Any], namespace: Mapping[str, Any], names: list[str]
) -> str:
    """Return anything worth saying about a correct answer, which `namespace` holds as `names`."""
    if not callable(answer) and not any(isinstance(check, Comparison) for check in checks):
        with _contained():
            working = program_of(namespace, names)
            if working and (text := remarks.stale_height(working)):
                return text
    if isfunction(answer) and isfunction(solution):
        with _contained():
            for find in (remarks.overwritten, remarks.unrepeatable):
                if text := find(answer, solution, checks):
                    return text
    return ""


def _with_known_answers(attempt: Attempt) -> Finding | None:
    """Let a comparison of values or models look among the known wrong answers for itself."""
    check = attempt.check
    examined = isfunction(attempt.solution) and isinstance(check, Cases | Distribution)
    if isinstance(check, Comparison) and not examined and isinstance(attempt.error, Mistake):
        exact = known_values.before_rounding(attempt) if type(check) is Value else None
        wrong = attempt.wrong if exact is None else known_values.still_alike(attempt.wrong, exact)
        met = [text for text, x in wrong.items() if figures(exact) > 2 and same(exact, x)]
        if len(met) == 1:  # however far it was rounded
            return Finding(met[0], attempt.error.detail)
        try:
            check.compare(attempt.answer, attempt.solution, wrong)
        except Mistake as mistake:
            return Finding(mistake.message, mistake.detail, mistake.named)
    return None


def _in_full(finding: Finding, attempt: Attempt) -> Finding:
    """Complete a known mistake's message, where its key is only a part of what a check says."""
    key = finding.message.removeprefix(SAME_RESULTS)
    for check in attempt.checks:
        if key in attempt.wrong and not isinstance(check, Comparison):
            try:
                check(attempt.wrong[key])
            except Exception as error:
                if isinstance(error, Mistake) and key in error.message:
                    return finding._replace(message=finding.message.replace(key, error.message))
    return finding


def _collect(findings: Iterable[Finding | None], found: list[Finding]) -> None:
    """Keep findings, up to the first that names the mistake."""
    for finding in filter(None, findings):
        found.append(finding)
        if finding.named:
            return


@contextmanager
def _contained() -> Iterator[None]:
    """Run a diagnosis so that nothing in it can stop the check, or disturb `np.random`."""
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(0)  # noqa: NPY002
    try:
        with suppress(OutOfTime, SystemExit), supervised(SECONDS), np.errstate(all="ignore"):
            yield
    except Exception:
        LOG.debug("A diagnosis broke down.", exc_info=True)
    finally:
        np.random.set_state(state)  # noqa: NPY002


def _joined(*details: str) -> str:
    return "\n\n".join(filter(None, details))
