"""Recognise a wrong result as a simple function of the right one."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.precision import figures, is_given_as

Match = Callable[[Any, Any], bool]

FORMS: dict[str, Callable[[Any], Any]] = {
    "has the wrong sign": lambda x: -x,
    "is a percentage, where a share between 0 and 1 is wanted": lambda x: 100 * x,
    "is 1 minus the right one: the opposite share or chance": lambda x: 1 - x,
    "is 1 over the right one, as a rate is to a mean time": lambda x: 1 / x,
    "is the square of the right one": np.square,
    "is the square root of the right one": np.sqrt,
    "is the logarithm of the right one": np.log,
    "is the exponential of the right one": np.exp,
    "is one too high": lambda x: x + 1,
    "is one too low": lambda x: x - 1,
    "is twice what it should be": lambda x: 2 * x,
    "is half what it should be": lambda x: x / 2,
    "is 100 times too small": lambda x: x / 100,
    "is 10 times too large": lambda x: 10 * x,
    "is 10 times too small": lambda x: x / 10,
    "is out by the factor between `log10` and the natural `log`": lambda x: x / np.log(10),
    "is out by the factor between the natural `log` and `log10`": lambda x: x * np.log(10),
    "is rounded to a whole number": np.round,
    "is rounded down to a whole number": np.floor,
    "has lost its decimals, as in an array of whole numbers": np.trunc,
    "is rounded too far": lambda x: np.round(x, 1),
    "is rounded, and should not be": lambda x: np.round(x, 2),
    "has lost its minus signs": np.abs,
    "is 0 wherever it should be negative, and right elsewhere": lambda x: np.maximum(x, 0),
}
ARRANGEMENTS: dict[str, Callable[[Any, Any], tuple[Any, Any]]] = {  # of (got, due)
    "has its rows and columns swapped": lambda a, b: (a.T, b),
    "is in reverse order": lambda a, b: (a[::-1], b),
    "holds running totals, and not the values themselves": lambda a, b: (a, b.cumsum()),
    "holds the values, and not their running totals": lambda a, b: (a.cumsum(), b),
    "has an entry too many, at the start": lambda a, b: (a[1:], b),
    "has an entry too many, at the end": lambda a, b: (a[:-1], b),
    "runs on past its end, with entries that are not wanted": lambda a, b: (a[: len(b)], b),
    "begins with entries that are not wanted": lambda a, b: (a[-len(b) :], b),
    "lacks its first entry": lambda a, b: (a, b[1:]),
    "lacks its last entry": lambda a, b: (a, b[:-1]),
    "is shifted one place late": lambda a, b: (a[1:], b[:-1] if b.size > 2 else None),
    "is shifted one place early": lambda a, b: (a[:-1], b[1:] if b.size > 2 else None),
    "has the right numbers in the wrong shape": lambda a, b: (a.ravel(), b.ravel()),
    "has the right numbers in the wrong order": lambda a, b: (np.sort(a), np.sort(b)),
    "holds the terms, but does not add them up": lambda a, b: (a.sum(), b),
    "holds the terms, but does not average them": lambda a, b: (a.mean(), b),
    "holds several values, where only the largest is wanted": lambda a, b: (a.max(), b),
    "holds several values, where only the first is wanted": lambda a, b: (a[0], b),
    "holds several values, where only the last is wanted": lambda a, b: (a[-1], b),
    "is one total, where each value is wanted": lambda a, b: (a, b.sum()),
    "is only the first of the values wanted": lambda a, b: (a, b[0]),
    "is only the last of the values wanted": lambda a, b: (a, b[-1]),
    "is scaled to add up to 1, and should not be": lambda a, b: (
        a,
        b / b.sum() if b.ndim else None,
    ),
    "is not scaled to add up to 1": lambda a, b: (a / a.sum() if a.ndim else None, b),
    "is right except for its first entry": lambda a, b: (a[1:], b[1:] if b.size > 3 else None),
    "is right except for its last entry": lambda a, b: (a[:-1], b[:-1] if b.size > 3 else None),
}
PLACES = ("first", "second", "third", "fourth", "fifth", "sixth")


def of_value(got: Any, due: Any, within: float, names: list[str]) -> Finding | None:
    """Relate a value to the right one. `names` are those of its parts, if it has several."""
    with suppress(TypeError, ValueError):
        got, due = np.asarray(got, dtype=float), np.asarray(due, dtype=float)
        if figures(got) < 2 and not (got == -due).all() and not (got == 100 * due).all():
            return None  # too plain a number to be evidence
        match = is_given_as if figures(got) > 2 else _close  # two figures fit too many forms
        if words := next(_relations([got], [due], match), None):
            return Finding(f"Your value {words}.")
        right = np.isclose(got, due, 1e-9, within)
        if due.ndim == 1 and got.shape == due.shape and right.any() and due.size <= len(PLACES):
            labels = [f"`{n}`" for n in names] if len(names) > 1 else [f"the {p}" for p in PLACES]
            wrong = np.flatnonzero(~right)
            message = f"Only {' and '.join(labels[k] for k in wrong)}"
            if wrong.size == 1 and (part := of_value(got[wrong[0]], due[wrong[0]], within, [])):
                return Finding(f"{message} is wrong. {part.message}")
            return Finding(f"{message} {'is' if wrong.size == 1 else 'are'} wrong.", named=False)
    return None


def of_results(got: list, due: list, arguments: list[Mapping[str, Any]]) -> Finding | None:
    """Relate what a function returned, call by call, to what it should have."""
    subject = "Your result"
    if all(isinstance(d, tuple) and np.iterable(g) and len(list(g)) == len(d) <= len(PLACES)
           for g, d in zip(got, due, strict=True)):  # fmt: skip
        parts = list(zip(zip(*got, strict=True), zip(*due, strict=True), strict=True))
        wrong = [k for k, (a, b) in enumerate(parts) if not same(a, b, rtol=1e-6, atol=1e-12)]
        if len(wrong) == 1:
            got, due = map(list, parts[wrong[0]])
            subject = f"Only the {PLACES[wrong[0]]} value that you return is wrong. It"
    with suppress(TypeError, ValueError):
        a, b = ([np.asarray(x, dtype=float) for x in side] for side in (got, due))
        is_plain = all(np.isin(x, (0, 1)).all() for x in a)  # any verdict looks rounded
        for words in _relations(a, b, _close):
            if not (is_plain and "whole number" in words):
                return Finding(f"{subject} {words}.")
        if found := _scaled(a, b, arguments):
            return found._replace(message=f"{subject} {found.message}.")
    if subject.startswith("Only"):
        return Finding(subject.removesuffix(" It"), named=False)
    return None


def _close(a: Any, b: Any) -> bool:
    return same(a, b, rtol=1e-6, atol=1e-12)


def _relations(got: list, due: list, match: Match) -> Iterator[str]:
    pairs = list(zip(got, due, strict=True))
    if all(match(a, b) for a, b in pairs):
        return
    varied = len(np.unique(np.concatenate([np.ravel(a) for a in got]))) > 1 or figures(got[0]) > 1
    for words, form in FORMS.items():
        plain = "percentage" in words and max(np.abs(b).max() for b in due) > 1
        telling = varied or "sign" in words or "percentage" in words
        fits = _close if "one too" in words else match  # any near miss is one out, if rounded
        if telling and not plain and all(fits(a, form(b)) for a, b in pairs):
            yield words
    for words, arrange in ARRANGEMENTS.items():
        with suppress(IndexError, TypeError, ValueError):
            sides = [arrange(a, b) for a, b in pairs]
            if varied and all(a is not None and b is not None and match(a, b) for a, b in sides):
                yield words


def _scaled(got: list, due: list, arguments: list[Mapping[str, Any]]) -> Finding | None:
    """Find a factor or an offset, which is the same for every call or is one of the arguments."""
    a, b = (np.concatenate([np.ravel(x) for x in side]) for side in (got, due))
    if [x.shape for x in got] != [x.shape for x in due] or np.unique(b[np.isfinite(b)]).size < 2:
        return None
    if _close(a, b) or (np.isfinite(a) != np.isfinite(b)).any():
        return None  # NaN times anything is NaN
    sizes = [x.size for x in due]
    for name in arguments[0]:
        with suppress(TypeError, ValueError, KeyError):
            values = [call[name] for call in arguments]
            label = f"the length of `{name}`" if np.ndim(values[0]) else f"`{name}`"
            x = np.repeat([len(v) if np.ndim(v) else float(v) for v in values], sizes)
            for words, result in (
                (f"is too large by a factor of {label}", b * x),
                (f"lacks a factor of {label}", b / x),
                (f"is too high by {label}", b + x),
                (f"is too low by {label}", b - x),
                (f"is what is left when the right one is taken from {label}", x - b),
            ):
                if _close(a, result):
                    return Finding(words)
    k = np.argmax(np.where(np.isfinite(b), abs(b), 0))
    if a[k] and _close(a, b * a[k] / b[k]):
        return Finding(
            "is always out by the same factor", f"It is {a[k] / b[k]:.4g} times the right one."
        )
    if _close(a, b + a[k] - b[k]):
        return Finding("is always out by the same amount", f"It is out by {a[k] - b[k]:+.4g}.")
    return None
