"""From a table to its entries: one for each cell that should hold a count, with its date."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from .counts import MISSING, meant_as_count, read_counts
from .dates import read_dates, readings
from .table import Table, is_total
from .words import Report, fold, some


@dataclass
class Entries:
    """Cells in parallel arrays. A blank cell's value is NaN."""

    row: np.ndarray
    day: np.ndarray
    value: np.ndarray
    columns: list[int]  # where the counts came from


def read_long(
    table: Table, column: Any, date: Any, where: dict, dayfirst: bool | None, report: Report
) -> Entries:
    """Read a table with the dates down one column and the counts down another."""
    grid = table.grid
    taken = [table.find(name) for name in (*where, column) if name is not None]
    free = [j for j in table.dates if j not in taken] or table.dates
    dates = table.only(free, "dates", "date") if date is None else table.find(date)
    dated = table.test(table.rows, [dates], readings)[:, 0]
    if not dated.any():
        choices = some(map(table.title, table.dates))
        raise ValueError(f"Column {table.title(dates)} holds no dates. Pass date={choices}.")
    everything, table.rows = table.rows, table.rows[dated]
    _check_lengths(table)
    if column is None:
        free = [j for j in table.count_columns() if j not in taken]
        counts = table.only(free, "counts", "column")
    elif (counts := table.find(column)) == dates:
        raise ValueError(f"Column {column!r} holds the dates. Positions count from 0.")
    report.facts["Columns"] = f"dates in {table.title(dates)}, counts in {table.title(counts)}"
    texts = grid.distinct(grid.cells[table.rows, dates])
    days = read_dates(list(texts.values()), dayfirst, grid.place, report)
    rows = table.select(table.rows, where, report)
    _account_for(table, everything[~dated], rows, dates, counts, where, report)
    day = np.zeros(len(grid.texts), dtype="datetime64[D]")
    day[list(texts)] = [days[text] for text in texts.values()]
    return Entries(
        rows, day[grid.cells[rows, dates]], _values(table, rows, [counts], report), [counts]
    )


def read_wide(
    table: Table, column: Any, date: Any, where: dict, dayfirst: bool | None, report: Report
) -> Entries:
    """Read a table with a column for each date and a row for each region or group."""
    grid, names, columns = table.grid, table.names, table.dates
    if column is not None or date is not None:
        raise ValueError(
            "This file has its dates across the header, so leave out column and date. Pick rows "
            f"with where, by {some(map(table.title, table.label_columns([]))) or 'position'}."
        )
    others = sorted(set(range(columns[0] - 1, len(names))) - {-1, *columns})
    for j in others:
        among_dates = columns[0] < j < columns[-1] and not names[j]
        if (among_dates or re.match(r"\d+[-/. ]", names[j])) and table.sample(j):
            raise ValueError(f"{names[j]!r} in the header (column {j}) is not a date. Correct it.")
    report.facts["Columns"] = f"{len(columns):,} dates across the header"
    if unused := [repr(names[j]) for j in others if j > columns[0] and names[j]]:
        report.warnings.append(f"Columns that are not dates were left out: {some(unused)}.")
    counted = table.test(
        table.rows, columns, lambda t: t and (meant_as_count(t) or MISSING.fullmatch(t))
    )
    if len(notes := table.rows[~counted.any(axis=1)]):
        report.facts["Notes"] = "skipped, having no counts, " + grid.quote(notes)
    rows = table.rows[counted.any(axis=1)]
    # A footnote such as "Population, 2400000" follows an empty line and fills one column at most.
    full = np.flatnonzero(grid.cells[rows[:, None], columns[1:]].any(axis=1))
    end = full[-1] + 1 if len(full) else len(rows)
    if end < len(rows) and grid.lines[rows[end]] > grid.lines[rows[end - 1]] + 1:
        report.warnings.append(f"Rows under the table were left out: {grid.quote(rows[end:])}.")
        rows = rows[:end]
    table.rows = rows
    _check_lengths(table)
    days = read_dates([names[j] for j in columns], dayfirst, grid.place, report)
    rows = table.select(table.rows, where, report)
    day = np.array([days[names[j]] for j in columns], dtype="datetime64[D]")
    value = _values(table, rows, columns, report)
    return Entries(np.repeat(rows, len(columns)), np.tile(day, len(rows)), value, columns)


def _check_lengths(table: Table) -> None:
    """Refuse a row with too many cells: an unquoted 1,234 would otherwise be read as 1."""
    grid, rows = table.grid, table.rows
    if not grid.delimiter or not len(rows):
        return
    lengths = grid.lengths[rows]
    width = lengths.min() if table.header is None else grid.lengths[table.header]
    long = (lengths > max(width, lengths.min())) | grid.cells[rows, width:].any(axis=1)
    if long.any():
        raise ValueError(
            f"There are more than the expected {width} cells on {grid.quote(rows[long][:1])}. "
            f"Put quotation marks round any value that holds {grid.delimiter!r}."
        )


def _account_for(
    table: Table,
    undated: np.ndarray,
    chosen: np.ndarray,
    dates: int,
    counts: int,
    where: dict,
    report: Report,
) -> None:
    """Report the rows without a date as totals or notes, and refuse any that is data."""
    grid = table.grid
    blank = grid.cells[undated, dates] == 0
    total = table.test(undated, [dates], is_total)[:, 0]
    total |= blank & table.test(undated, range(len(table.names)), is_total).any(axis=1)
    counted = table.test(undated, [counts], meant_as_count)[:, 0] & ~total
    below = undated > table.rows[-1]
    heading = table.test(undated, [dates], lambda t: t and fold(t) == fold(table.names[dates]))
    other = table.test(undated, [counts], lambda t: fold(t) != fold(table.names[counts]))
    if (second := (heading & other)[:, 0] & ~below).any():
        raise ValueError(
            f"A second table starts on {grid.quote(undated[second][:1])}. "
            "Save each table in a file or sheet of its own."
        )
    if total.any():
        report.facts["Totals"] = "left out " + grid.quote(undated[total])
    if (notes := ~total & ~counted & below).any():
        report.facts["Footnotes"] = "skipped " + grid.quote(undated[notes])
    mine = ~total
    for column in map(table.find, where):
        mine &= np.isin(grid.cells[undated, column], grid.cells[chosen, column])
    meant_as_date = table.test(undated, [dates], re.compile(r"\d|\w+\.? \d+,? \d").match)[:, 0]
    if (bad := mine & counted & (~below | meant_as_date)).any():
        row = undated[bad][0]
        raise ValueError(
            f"{grid.row(row)[dates]!r} on line {grid.lines[row]} is not a date, but its row has "
            "a count. Correct the date, or remove the row."
        )
    if (lost := (mine & counted) | (~total & ~counted & ~below)).any():
        report.warnings.append(f"Rows without a date were left out: {grid.quote(undated[lost])}.")


def _values(table: Table, rows: np.ndarray, columns: list[int], report: Report) -> np.ndarray:
    """Return the numbers in `rows` by `columns`, row after row."""
    grid = table.grid
    texts = grid.distinct(grid.cells[table.rows[:, None], columns])
    others = set(range(len(table.names))) - {*columns, *table.dates}
    neighbours = (text for j in others for text in table.sample(j))
    numbers = read_counts(list(texts.values()), neighbours, grid.delimiter, grid.place, report)
    wrong = table.test(rows, columns, lambda t: t not in numbers and not MISSING.fullmatch(t))
    if wrong.any():
        r, j = np.unravel_index(wrong.argmax(), wrong.shape)
        raise ValueError(
            f"{grid.row(rows[r])[columns[j]]!r} on line {grid.lines[rows[r]]}, in column "
            f"{table.title(columns[j])}, is not a count. Correct it, or leave it blank if unknown."
        )
    value = np.full(len(grid.texts), np.nan)
    value[list(texts)] = [numbers.get(text, np.nan) for text in texts.values()]
    return value[grid.cells[rows[:, None], columns].ravel()]
