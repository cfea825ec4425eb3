"""What is worth saying about an answer that has passed its checks."""

import ast
from typing import Any

from course_lib.notebook.exercise.comparisons import Cases, same
from course_lib.notebook.exercise.diagnosis import facts
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.program import (
    Program,
    assigned,
    changes,
    isolated,
    loaded,
)
from course_lib.notebook.exercise.diagnosis.scope import Scope
from course_lib.notebook.exercise.diagnosis.staleness import left_behind

CALLS = 8  # of each check. Two runs of so many draws seldom agree by chance


def overwritten(answer: Any, solution: Any, checks: list[Any]) -> str:
    """Return a remark on a correct function that changes an array which it was given."""
    bench = Bench(checks, solution)
    calls = max([3, *(len(check.cases) for check in checks if isinstance(check, Cases))])
    ours = {k for call in bench.trace(isolated(answer), calls) for k in call.overwritten}
    if ours:
        ours -= {k for call in bench.trace(solution, calls) for k in call.overwritten}
    if not ours:
        return ""
    name = facts.arguments_of(solution)[min(ours)]
    return (
        f"Your function overwrites the `{name}` that it is given, so whoever called "
        f"it loses their values. Work on `{name}.copy()`, or make a fresh array."
    )


def unrepeatable(answer: Any, solution: Any, checks: list[Any]) -> str:
    """Return a remark on a function whose results change though its `rng` has the same seed."""
    if "rng" not in facts.arguments_of(solution):
        return ""
    bench = Bench(checks, solution)
    bench.checks = bench.random[:2]

    def is_repeatable(function: Any) -> bool:
        first, second = ([call.result for call in bench.trace(function, CALLS)] for _ in range(2))
        return same(first, second)

    if is_repeatable(answer) or not is_repeatable(solution):
        return ""
    return (
        "Your function takes random numbers from somewhere other than the `rng` that it is given, "
        "so the same seed does not give the same results. Draw them all from that `rng`."
    )


def stale_height(program: Program) -> str:
    """Return a remark on a chain that moves, but never renews what it worked out at its start.

    Its summaries may still be within their Monte Carlo margin.
    """
    scope = Scope(program, program)
    for edit in left_behind(scope):
        loops = [node for node in scope.around(edit.at) if isinstance(node, ast.For | ast.While)]
        [stale] = assigned(edit.swaps[edit.at][-1])
        if loops and stale in loaded(loops[0]) - changes(loops[0]):
            return (
                "Your numbers are near enough, but your method has a fault. One value moves on in "
                "your loop, while another that was worked out from it keeps its first value. "
                "Renew the two together."
            )
    return ""
