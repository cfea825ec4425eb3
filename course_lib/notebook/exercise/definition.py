"""An exercise, and the verdict on an answer to it."""

import ast
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from inspect import cleandoc
from textwrap import dedent
from typing import Any, NamedTuple

import numpy as np

import course_lib
from course_lib.notebook.exercise.comparisons import Comparison, Mistake
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import run_check
from course_lib.notebook.exercise.diagnosis.diagnose import diagnose, remark, symptom
from course_lib.notebook.exercise.diagnosis.working import QUICK
from course_lib.notebook.exercise.student_code import (
    OutOfTime,
    blanks,
    detached,
    quiet,
    run,
    supervised,
    syntax,
)

CORRECT, WRONG, NOT_ATTEMPTED, WRITTEN = "correct", "wrong", "not attempted", "written"


class Verdict(NamedTuple):
    """What a check found. Text that comes from the student's own work is only ever in `detail`."""

    status: str
    message: str = ""
    detail: str = ""

    @property
    def named(self) -> bool:
        """Whether it names a mistake, and does not merely say that there is one."""
        return self.status == WRONG and not isinstance(self, _Unnamed)


class _Unnamed(Verdict):
    __slots__ = ()


@dataclass(kw_only=True)
class Question:
    """An open question, answered in words and marked by a person. `solution` is a model answer.

    >>> Question(id="why", points=2, hints=("Think small.", "One case."), solution="Chance.").points
    2
    """

    id: str
    points: int
    hints: tuple[str, str]
    solution: str

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[A-Za-z0-9_-]{1,50}", self.id):
            raise ValueError(f"The id {self.id!r} must be 1 to 50 letters, digits, _ or -.")
        self.solution = self.tidy(self.solution)

    @staticmethod
    def tidy(text: str) -> str:
        return cleandoc(text)

    def judge(self, namespace: Mapping[str, Any]) -> Verdict:
        """Return the verdict on the answer that a notebook's names hold."""
        return Verdict(WRITTEN, "Write yours above. Then open the hints to reach the solution.")


@dataclass(kw_only=True)
class Exercise(Question):
    """An exercise answered in code, which must define `name` (or several: "low, high").

    `check` is a `Value`, `Cases` or `Distribution`, a function of the answer that raises
    `Mistake`, or a list of these. `wrong` maps the message for each known mistake to an answer
    that makes it: code, a formula in quotes, a number, or an edit `(old, new)` of the solution.
    `faulty` is the stub of a find-the-fault exercise, and `alternative` another right answer, in
    the same forms.
    Their code may use `np`, `cl` and whatever the code in `given` defines. `after` holds the id
    (or ids) of earlier steps, whose solutions and `given` it may use too. With `strict`, a fault
    that would only earn a remark fails the answer.

    >>> from course_lib.notebook import Value
    >>> mean = Exercise(
    ...     id="mean", name="days", points=1, hints=("A rate is per day.", "Invert it."),
    ...     solution="days = 1 / 0.25", explanation="The mean is 1 / rate.", check=Value(),
    ...     wrong={"That is the rate.": 0.25},
    ... )
    >>> mean.judge({"days": 0.25}).message
    'That is the rate.'
    """

    name: str
    check: Any
    explanation: str
    alternative: Any = None
    wrong: Mapping[str, Any] = field(default_factory=dict)
    faulty: Any = None
    given: str = ""
    seconds: float = 10
    after: str | tuple[str, ...] = ()
    strict: bool = False
    earlier: tuple["Exercise", ...] = field(default=(), repr=False)  # set by `follow`
    one_cell: bool = field(default=False, repr=False)  # the answer and its check share a cell

    @staticmethod
    def tidy(text: str) -> str:
        return dedent(text).strip()

    def code(self, answer: Any) -> str:
        """Return the code of an answer that is given as code, a formula, a value or an edit."""
        if isinstance(answer, str):
            code = self.tidy(answer)
            is_formula = [type(line) for line in ast.parse(code).body] == [ast.Expr]
            return f"{self.name} = {code}" if is_formula else code
        if isinstance(answer, tuple) and isinstance(answer[0], str):
            if self.solution.count(answer[0]) != 1:
                raise ValueError(f"{answer[0]!r} must occur once in the solution of {self.id!r}.")
            return self.solution.replace(*answer)
        return f"{self.name} = {np.asarray(answer).tolist()!r}"

    def follow(self, listed: Mapping[str, Question]) -> None:
        """Find the steps that `after` names, among the exercises listed before this one."""
        steps: dict[str, Exercise] = {}
        for id in [self.after] if isinstance(self.after, str) else self.after:
            step = listed.get(id)
            if not isinstance(step, Exercise):
                raise ValueError(f"{self.id!r} comes after {id!r}, so list that Exercise first.")
            steps |= {earlier.id: earlier for earlier in (*step.earlier, step)}
        self.earlier = tuple(steps[id] for id in listed if id in steps)

    def namespace(self, answer: Any) -> dict[str, Any]:
        """Return the names that an answer defines, run apart from any notebook."""
        names = {"np": np, "cl": course_lib}
        for step in self.earlier:
            names |= detached(step._solved)
        return run(self.code(answer), run(self.tidy(self.given), names))

    def judge(self, namespace: Mapping[str, Any]) -> Verdict:
        """Return the verdict on the answer that a notebook's names hold."""
        if verdict := self._not_attempted(namespace):
            return verdict
        if not (failure := self._failure(self.answer_in(namespace))):
            return self._correct(namespace)
        if any(blanks(namespace[name]) for name in self._names):
            return Verdict(NOT_ATTEMPTED, f"Replace each `...` above{self._again}")
        for step in self.earlier:
            if step._not_attempted(namespace) or not step.accepts(step.answer_in(namespace)):
                message = (
                    f"This builds on `{step.name}`, from an earlier step that is not right yet. "
                    "Mend that step first, then run this one again."
                )
                if isinstance(failure[1], Mistake):
                    return Verdict(WRONG, message)
                seen = symptom(failure[1], self._names, self.seconds)
                return Verdict(WRONG, f"{seen.message} {message}", seen.detail)
        return self._diagnosed(namespace, *failure)

    def run_checks(self, namespace: Mapping[str, Any]) -> Verdict:
        """Return the verdict on an answer that is taken to be an attempt."""
        failure = self._failure(self.answer_in(namespace))
        return self._diagnosed(namespace, *failure) if failure else self._correct(namespace)

    def accepts(self, answer: Any) -> bool:
        """Say whether an answer, as an object, passes. No time is spent on naming a mistake."""
        return not self._failure(answer)

    def _not_attempted(self, namespace: Mapping[str, Any]) -> Verdict | None:
        for name in self._names:
            if name not in namespace:
                message = f"`{name}` is not defined. Write it above{self._again}"
                return Verdict(NOT_ATTEMPTED, message)
        if any("value" in blanks(namespace[name]) for name in self._names):
            return Verdict(NOT_ATTEMPTED, f"Replace each `...` above{self._again}")
        if self._faulty and self._text(namespace) == self._text(self._faulty):
            return Verdict(NOT_ATTEMPTED, f"Mend the code above{self._again}")
        return None

    def _failure(self, answer: Any) -> tuple[Any, BaseException] | None:
        """Return the first check that an answer fails, and what was raised."""
        solution, check = self.answer_in(self._solved), None
        try:
            with supervised(self.seconds):
                for check in self.checks:
                    run_check(check, answer, solution)
        except (Exception, OutOfTime, SystemExit) as error:
            return check, error
        return None

    def _correct(self, namespace: Mapping[str, Any]) -> Verdict:
        answer, solution = self.answer_in(namespace), self.answer_in(self._solved)
        aside = remark(answer, solution, self.checks, namespace, self._names)
        if not aside:
            return Verdict(CORRECT, self.explanation)
        if self.strict:
            return Verdict(WRONG, aside)
        return Verdict(CORRECT, f"One remark. {aside}\n\n{cleandoc(self.explanation)}")

    def _diagnosed(self, namespace: Mapping[str, Any], check: Any, error: BaseException) -> Verdict:
        compared = callable(self.answer_in(self._solved)) or isinstance(check, Comparison)
        attempt = Attempt(
            self._names,
            self.checks,
            check,
            error,
            namespace,
            solved=self._solved,
            alternative=self._alternative,
            faulty=self._faulty,
            wrong=self._wrong if compared else dict.fromkeys(self.wrong),  # a fit is slow
            wrong_code={text: self.code(answer) for text, answer in self.wrong.items()},
            other_working=lambda: self._other_working,
        )
        message, detail, named = diagnose(attempt, self.seconds)
        return (Verdict if named else _Unnamed)(WRONG, message, detail)

    @property
    def checks(self) -> list[Any]:
        return self.check if isinstance(self.check, list) else [self.check]

    @property
    def _again(self) -> str:
        return ", then run this cell again." if self.one_cell else ", run that cell, then this one."

    @cached_property
    def _alternative(self) -> dict[str, Any] | None:
        """The names that the alternative defines, if it is a function. A value may be slow."""
        if self.alternative is not None and callable(self.answer_in(self._solved)):
            with quiet(), suppress(Exception):
                return self.namespace(self.alternative)
        return None

    @cached_property
    def _other_working(self) -> dict[str, Any] | None:
        """The names that the alternative to a value defines, if it is quick."""
        if self.alternative is not None and not isinstance(self.alternative, tuple):
            with suppress(Exception, OutOfTime), supervised(QUICK):
                return self.namespace(self.alternative)
        return None

    @cached_property
    def _faulty(self) -> dict[str, Any] | None:
        with quiet():
            return self.namespace(self.faulty) if self.faulty else None

    @cached_property
    def _solved(self) -> dict[str, Any]:
        """The names that the solution defines."""
        with quiet():
            return self.namespace(self.solution)

    @cached_property
    def _wrong(self) -> dict[str, Any]:
        """The known wrong answers, as the objects that their code defines."""
        with quiet():
            return {text: self.answer_in(self.namespace(code)) for text, code in self.wrong.items()}

    @property
    def _names(self) -> list[str]:
        return self.name.replace(",", " ").split()

    def answer_in(self, namespace: Mapping[str, Any]) -> Any:
        """Return the answer among a notebook's names: one object, or a tuple of several."""
        parts = tuple(namespace[name] for name in self._names)
        return parts if len(parts) > 1 else parts[0]

    def _text(self, namespace: Mapping[str, Any]) -> list[str]:
        """Describe an answer in a way that ignores comments and spacing."""
        parts = [namespace[name] for name in self._names]
        return [ast.dump(syntax(part)) if callable(part) else repr(part) for part in parts]
