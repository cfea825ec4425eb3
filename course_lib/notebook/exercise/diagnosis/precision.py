"""Decide whether a student's number is some other number, to the figures that they gave."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

SLACK = 3e-4  # the relative error left by working with rounded constants, such as 0.693


def figures(value: Any) -> int:
    """Return how many significant figures a number, or an array of them, is written with."""
    if np.asarray(value).dtype.kind not in "biuf":
        return 0  # a word, or something else that is no number
    return sum(len(_decimal(x).as_tuple().digits) for x in np.ravel(value) if np.isfinite(x))


def rounding_error(value: Any) -> float:
    """Return the most that rounding to the figures shown can have moved a number, or an array."""
    return max((_unit(x) / 2 for x in np.ravel(value) if np.isfinite(x)), default=0)


def is_given_as(given: Any, value: Any, within: float = np.inf) -> bool:
    """Say whether `given` is `value`, rounded.

    With a margin `within`, which they never differ beyond, `value` may have been rounded too.
    """
    try:
        a, b = np.asarray(given, dtype=float), np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return False
    noise = 1e-9 * abs(b[np.isfinite(b)]).max(initial=0)  # what a solver leaves in place of 0
    noise += 1e-4 * within if within < np.inf else 0
    pairs = zip(a.ravel(), b.ravel(), strict=True)
    return a.shape == b.shape and all(
        _rounds_to(x, y, within) or (x == 0 and abs(y) <= noise) for x, y in pairs
    )


def is_rounding_of(given: float, value: float) -> bool:
    """Say whether a number is some fraction with fewer figures. A half may go either way."""
    shortened = {float(f"{value * nudge:.{figures(given) - 1}e}") for nudge in (1 - 1e-9, 1 + 1e-9)}
    return given in shortened and value != round(value) and abs(given / value - 1) < 0.15


def may_stand_for(given: float, values: Iterable[float]) -> bool:
    """Say whether a number is one of some values, or 1 minus it or 1 over it, perhaps rounded."""
    forms = (form for x in map(abs, values) for form in (x, 1 - x, x and 1 / x))
    return any(is_given_as(abs(given), form) for form in forms)


def _rounds_to(given: float, value: float, within: float) -> bool:
    gap = abs(given - value)
    if given == value or gap <= 1e-9 * abs(value) < np.inf:
        return True
    if not gap <= within or not np.isfinite(gap):
        return False
    allowed = [SLACK * abs(value)]
    if figures(given) >= 2:  # rounded, or cut short
        allowed.append(
            _unit(given) * (1 if abs(given) < abs(value) and figures(given) > 2 else 0.5)
        )
    if within < np.inf and (figures(value) >= 3 or 0 < abs(value) < within):  # the author rounded
        allowed.append(min(_unit(value), 1) * (0.99 if value == round(value) else 0.6))
    return gap <= max(allowed) * (1 + 1e-9)


def _decimal(x: float) -> Decimal:
    return Decimal(f"{x:.12g}").normalize()


def _unit(x: float) -> float:
    """Return the value of a 1 in the last figure."""
    return 10.0 ** int(_decimal(x).as_tuple().exponent)
