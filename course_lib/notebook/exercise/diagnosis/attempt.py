"""Everything that is known about an answer that has failed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from course_lib.notebook.exercise.comparisons import Comparison, Mistake, Value
from course_lib.notebook.exercise.diagnosis.program import Program, program_of


@dataclass
class Attempt:
    """An answer, the `error` that one `check` raised, and the exercise's own answers.

    `namespace`, `solved`, `alternative` and `faulty` are the names that each answer's code defines.
    """

    names: list[str]
    checks: list[Any]
    check: Any
    error: BaseException
    namespace: Mapping[str, Any]
    solved: Mapping[str, Any]
    alternative: Mapping[str, Any] | None
    faulty: Mapping[str, Any] | None
    wrong: Mapping[str, Any]
    wrong_code: Mapping[str, str]
    other_working: Callable[[], Mapping[str, Any] | None]  # runs a value's alternative

    def answer_in(self, namespace: Mapping[str, Any]) -> Any:
        parts = tuple(namespace[name] for name in self.names)
        return parts if len(parts) > 1 else parts[0]

    @property
    def answer(self) -> Any:
        return self.answer_in(self.namespace)

    @property
    def solution(self) -> Any:
        return self.answer_in(self.solved)

    @property
    def is_foreseen(self) -> bool:
        """Whether a check function has raised the message of one of the known wrong answers."""
        if isinstance(self.check, Comparison) or not isinstance(self.error, Mistake):
            return False
        return any(text in self.error.message for text in self.wrong)

    @property
    def is_noisy(self) -> bool:
        """Whether the solution's value is only one of many that would pass."""
        return not isinstance(self.check, Value) or "rng" in self.right_programs[0].text

    @cached_property
    def program(self) -> Program | None:
        return program_of(self.namespace, self.names)

    @cached_property
    def right_programs(self) -> list[Program]:
        """The code of the solution, and then of the alternative."""
        found = (program_of(n, self.names) for n in (self.solved, self.alternative) if n)
        return [program for program in found if program]
