"""Find the kind of input on which a function fails, if it is right on the rest."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import Cases, brief, same
from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.bench import Bench, Call, agree

MESSAGE = "Your result is right except in a special case."
UNDERFLOW = "you take the log of 0, or of a product so small that it has rounded to 0"
MOST = 0.6  # of the calls that have a trait must fail, if it is to be blamed


EASIER: dict[str, Callable[[Any], Any]] = {  # what trips a function up, and the input without it
    "is not in rising order": np.sort,
    "has equal entries": lambda x: x + 1e-3 * np.arange(len(x)) if len(set(x)) < len(x) else x,
}


def hidden_assumption(
    function: Any, trace: list[Call], bench: Bench, names: list[str]
) -> Finding | None:
    """Find a change to one argument that puts every failing call right.

    Any function may find sorted input easier, so few passing calls may have that same trait.
    """

    def is_right(check: Any, arguments: tuple[Any, ...]) -> bool:
        due = bench.tried(bench.solution, check, arguments)
        got = bench.tried(function, check, arguments).result
        return not isinstance(due.result, Exception) and agree(due, got)

    calls = [call for call in trace if type(call.check) is Cases]
    failed = [call for call in calls if not is_right(call.check, call.arguments)]
    for k, name in enumerate(names) if 0 < len(failed) < len(calls) else []:
        for words, ease in _ways_to_ease([call.arguments[k] for call in calls]).items():
            with_trait = sum(not same(ease(call.arguments[k]), call.arguments[k]) for call in calls)
            eased = (
                (c.check, (*c.arguments[:k], ease(c.arguments[k]), *c.arguments[k + 1 :]))
                for c in failed
            )
            if len(failed) >= MOST * with_trait and all(is_right(*case) for case in eased):
                return Finding(MESSAGE, f"It fails when `{name}` {words}.")
    return None


def _ways_to_ease(values: list[Any]) -> dict[str, Callable[[Any], Any]]:
    """Return those that suit all the values of one argument."""
    if all(type(value) is int for value in values):
        return {"is above 1": lambda n: min(n, 1)}
    is_row = (type(x) is np.ndarray and x.ndim == 1 and not np.isnan(x).any() for x in values)
    return EASIER if all(is_row) else {}


def shared_trait(ours: list[Call], due: list[Call], names: list[str], n: int) -> Finding | None:
    """Find what all the failing calls have in common, and no other among the first n has."""
    failed = [not agree(right, call.result) for call, right in zip(ours, due, strict=True)]
    try:
        got, wanted = ([np.asarray(c.result, dtype=float) for c in calls] for calls in (ours, due))
    except (TypeError, ValueError):
        return None
    if all(failed[:n]) or not any(failed):
        return None
    traits: list[set[str]] = [set() for _ in due]
    for found, a, b, call in zip(traits, got, wanted, due, strict=True):
        if b.size == 1 and b.item() in (0, 1, np.inf, -np.inf):
            found.add(f"the answer should be {brief(b.item())}")
        if not np.isfinite(a).all() and np.isfinite(b).all():
            found.add(UNDERFLOW if (a == -np.inf).any() else "a step overflows, or divides by 0")
        for name, value in zip(names, call.arguments, strict=False):
            with suppress(TypeError, ValueError):
                x = np.asarray(value, dtype=float)
                verb = "holds" if x.ndim else "is"
                tests = {"0": x == 0, "NaN": np.isnan(x), "an infinity": np.isinf(x)}
                tests["a negative number"] = x < 0
                found |= {f"`{name}` {verb} {what}" for what, test in tests.items() if test.any()}
        if a.shape != b.shape:
            found |= _comparisons_of_length(dict(zip(names, call.arguments, strict=False)))
    shared = set.intersection(*(t for t, bad in zip(traits, failed, strict=True) if bad))
    shared -= set().union(*(t for t, bad in zip(traits[:n], failed, strict=False) if not bad))
    if shared:
        return Finding(MESSAGE, f"It fails when {max(shared)}.")
    return None


def _comparisons_of_length(arguments: dict[str, Any]) -> set[str]:
    """Say which arrays are longer than another, or than a count, that comes with them."""
    rows = {k: len(x) for k, x in arguments.items() if isinstance(x, np.ndarray | list)}
    counts = {k: x for k, x in arguments.items() if type(x) is int}
    return {
        f"`{name}` has more entries than `{other}`"
        for name, length in rows.items()
        for other, size in (rows | counts).items()
        if length > size
    }
