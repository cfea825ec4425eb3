"""From a number for each date to a series of new cases, with its faults reported, not mended."""

import re

import numpy as np
import pandas as pd

from .words import Report, fold, some

RUNNING_TOTAL = re.compile(r"(^|[^a-z])(cum($|[^a-z])|a?c?cumul)")


def new_cases(numbers: pd.Series, name: str, cumulative: bool, report: Report) -> pd.Series:
    """Return the new cases on each known date. `numbers` is indexed by days since 1970."""
    days = numbers.index.to_numpy(np.int64).astype("datetime64[D]")
    known = numbers.notna().to_numpy()
    if not known.any():
        raise ValueError(
            "No date has a count in all the rows chosen. Choose another column or row."
        )
    if not known.all():
        report.warnings.append(
            f"Dates left out because a count is blank ({(~known).sum():,}): {some(days[~known])}."
        )
    period = _report_gaps(days, known, cumulative, report)
    days, counts = days[known], numbers.to_numpy()[known]
    _doubt_the_kind(counts, name, cumulative, report)
    if cumulative:
        counts = _differences(counts, days, report)
    counts = _whole_if_possible(counts, days, report)
    report.facts["Result"] = (
        f"{counts.sum():,.12g} cases on {len(days):,} dates "
        f"from {days[0]} to {days[-1]}, by {period}"
    )
    index = pd.DatetimeIndex(days.astype("datetime64[us]"), name="date")
    cases = pd.Series(counts, index, name=name)
    cases.attrs.update(report=str(report), warnings=report.warnings, period=period)
    return cases


def _differences(totals: np.ndarray, days: np.ndarray, report: Report) -> np.ndarray:
    counts = np.diff(totals, prepend=0)
    report.facts["Counts"] = "running totals, differenced; the first is kept whole"
    if len(counts) > 1 and counts[0] > counts[1:].max():
        report.warnings.append(
            f"The first value, {counts[0]:,.12g}, covers every case up to {days[0]}."
        )
    return counts


def _whole_if_possible(counts: np.ndarray, days: np.ndarray, report: Report) -> np.ndarray:
    """Warn of negative and fractional counts, and return integers unless there is a fraction."""
    if (falls := counts < 0).any():
        found = [f"{n:.12g} on {day}" for n, day in zip(counts[falls], days[falls], strict=True)]
        report.warnings.append(f"Negative corrections were kept ({len(found):,}): {some(found)}.")
    if not (fractions := counts % 1 != 0).any():
        return counts.astype(np.int64)
    report.warnings.append(
        f"Some counts are not whole, such as {counts[fractions][0]:.12g} on "
        f"{days[fractions][0]}. Are they rates or averages?"
    )
    return counts


def _report_gaps(days: np.ndarray, known: np.ndarray, cumulative: bool, report: Report) -> str:
    """Warn of the periods without a count, and return the period: "day", "week" or "month"."""
    steps = np.diff(days).astype(int)
    first, last = days[known][[0, -1]]
    months = days.astype("datetime64[M]")
    month_ends = (days + 1).astype("datetime64[M]") > months
    weeks = report.facts["Format"].startswith("ISO weeks")
    if (len(steps) or weeks) and not (steps % 7).any():
        period, gaps = "week", np.setdiff1d(np.arange(first, last, 7), days[known])
    elif len(steps) and (month_ends.all() or len(set(days - months)) == 1):
        period, gaps = "month", np.setdiff1d(np.arange(*months[known][[0, -1]]), months[known])
    else:
        period, gaps = "day", np.setdiff1d(np.arange(first, last), days[known])
    if len(gaps):
        effect = " The value after a gap covers the whole gap." if cumulative else ""
        report.warnings.append(
            f"Missing {period}s ({len(gaps):,}): {some(gaps)}. They are absent, not zero.{effect}"
        )
    return period


def _doubt_the_kind(counts: np.ndarray, name: str, cumulative: bool, report: Report) -> None:
    rises, falls = (np.diff(counts) > 0).sum(), (np.diff(counts) < 0).sum()
    if cumulative and falls >= max(3, rises / 2):
        report.warnings.append(
            f"These totals fall {falls} times. If they are new cases, pass cumulative=False."
        )
    if not cumulative and (rises >= 6 + 8 * falls or RUNNING_TOTAL.search(fold(name))):
        report.warnings.append("These look like running totals. If they are, pass cumulative=True.")
