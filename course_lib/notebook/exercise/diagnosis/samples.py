"""Say in plain words how a random sample differs from the distribution that it should have."""

from collections.abc import Callable
from typing import Any

import numpy as np

from course_lib.notebook.exercise.diagnosis import Finding

GRID = 4000  # quantiles that stand for the true distribution


def distance(a: Any, b: Any) -> float:
    """Return the largest gap between the distribution functions of two sorted samples."""
    x = np.concatenate([a, b])
    shares = [np.searchsorted(sample, x, side="right") / sample.size for sample in (a, b)]
    return abs(shares[0] - shares[1]).max()


def quantiles(cdf: Callable[[Any], Any]) -> Any:
    """Return evenly spaced quantiles of a distribution, by bisection."""
    shares = (np.arange(GRID) + 0.5) / GRID
    low, high = np.full(GRID, -1e12), np.full(GRID, 1e12)
    for _ in range(80):
        middle = (low + high) / 2
        with np.errstate(all="ignore"):
            reached = np.asarray(cdf(middle)) >= shares
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high.round(9) + 0.0


def describe(got: Any, cdf: Callable[[Any], Any], limit: float) -> Finding:
    """Describe a sorted sample that has failed. A gap below `limit` could be chance."""
    due = quantiles(cdf)
    if not np.isfinite(got).all():
        return Finding("Some of them are infinite. Look for a division by 0, or a log of 0.")
    if got[0] == got[-1]:
        words = "They are all the same, so nothing is left to chance."
        return Finding(words, f"All are {got[0]:g}.", named=False)
    if got[0] < 0 <= due[0]:
        share = f"{np.mean(got < 0):.0%} are below 0. The lowest is {got[0]:.4g}."
        return Finding("You return negative values, which cannot happen here.", share)
    whole = (due == due.round()).all()
    if whole and (broken := got[got != got.round()]).size:
        return Finding("They should be whole numbers, and are not.", f"One is {broken[0]:.4g}.")
    means = f"Their mean is {got.mean():.4g}, and should be about {round(due.mean(), 8) + 0:.3g}."
    shift = round(got.mean() - due.mean()) if whole else got.mean() - due.mean()
    size = "large" if got.mean() > due.mean() else "small"
    if due[0] >= 0 and not whole and distance(got * due.mean() / got.mean(), due) < limit / 1.5:
        factor = f"They are about {got.mean() / due.mean():.3g} times what they should be."
        return Finding(f"The shape is right, but all are too {size} by one factor.", factor)
    is_shift = shift and abs(got.mean() - due.mean() - shift) < 0.2 * abs(shift)
    if is_shift and distance(got - shift, due) < limit / 1.5:
        amount = "one" if whole and abs(shift) == 1 else "the same amount"
        return Finding(f"The shape is right, but all are too {size} by {amount}.", means)
    values, counts = np.unique(due, return_counts=True)
    if whole and (never := values[(counts > 0.03 * GRID) & ~np.isin(values, got)]).size:
        detail = f"{never[0]:g} never comes up, and should in {np.mean(due == never[0]):.0%}."
        return Finding("One outcome that should be common never happens.", detail, named=False)
    if not whole and np.unique(got).size < 0.5 * got.size:
        detail = f"There are only {np.unique(got).size:,} different ones in {got.size:,}."
        return Finding("The same few values keep coming up.", detail, named=False)
    spread = np.log(got.std() / due.std()) if due.std() else np.inf
    if abs(spread) > 1.5 * abs(got.mean() - due.mean()) / (due.std() or 1) and abs(spread) > 0.05:
        detail = f"Their standard deviation is {got.std():.3g}, and should be {due.std():.3g}."
        words = "They are too spread out." if spread > 0 else "They vary too little."
        return Finding(words, detail, named=False)
    if abs(got.mean() - due.mean()) > 4 * due.std() / np.sqrt(got.size):
        return Finding(f"They are too {size} on average.", means, named=False)
    return Finding("Their mean and spread are about right, but not their shape.", named=False)
