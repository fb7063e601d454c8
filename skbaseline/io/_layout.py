"""Deciding whether a table's spectra are in rows, in columns or in long form."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._axes import (
    FEWEST_POINTS,
    first_turn,
    is_counter,
    is_ordered,
    names_axis,
    names_samples,
    names_spectral_axis,
)
from ._columns import find_axis_column, read_columns
from ._headings import Column, Headings
from ._long import find_repeated_axis, read_long
from ._rows import AxisLine, find_axis_line, read_own_rows, read_rows
from ._table import Table

LAYOUTS = ("auto", "rows", "columns", "long")


def arrange(
    table: Table, layout: str, x_column: Column | None, y_columns: list[Column] | None
) -> pd.DataFrame:
    """Return the table's spectra, one in each row."""
    is_chosen = x_column is not None or y_columns is not None
    may_be_rows = layout == "rows" or (layout == "auto" and not is_chosen)
    if may_be_rows and table.survey.is_own:
        return read_own_rows(table)
    line = find_axis_line(table) if may_be_rows else None
    if layout == "rows":
        if line is None:
            raise ValueError('layout="rows" needs a line of axis values above the spectra')
        return read_rows(table, line, insist=True)

    headings = Headings(table)
    x = None if x_column is None else headings.find(x_column, "x_column")
    may_be_long = layout != "columns" and (line is None or line.in_table)
    if may_be_long and (found := find_repeated_axis(table, headings, x)):
        return read_long(found[0], headings, found[1], y_columns)
    if layout == "long" and x is not None:
        return read_long(table, headings, x, y_columns)

    x = find_axis_column(table, headings) if x is None else x
    if line is not None and _lies_in_rows(table, headings, line, x):
        return read_rows(table, line, insist=False)
    if x is None:
        raise _no_axis(table, headings)
    if may_be_rows:
        _refuse_sample_column(table, headings, x)
    return read_columns(
        table,
        headings,
        x,
        x_is_chosen=x_column is not None,
        y_columns=y_columns,
        insist=layout == "columns",
    )


def _lies_in_rows(table: Table, headings: Headings, line: AxisLine, x: int | None) -> bool:
    """Decide between a line and a column that could each be the axis."""
    if line.in_table and not _could_head_table(table, headings, line):
        return False
    corner = line.cells[0]
    is_headed = line.in_names or names_axis(corner) or names_samples(corner)
    if (line.in_table or (corner and not is_headed)) and _resembles_spectrum(table, line):
        if x is not None and not table.text:
            return False
        raise ValueError(
            f"line {line.number} could be the axis or a spectrum. "
            'Say layout="rows" if it is the axis; otherwise add a line of axis values'
        )
    if x is None or (not line.in_table and not np.isnan(line.values[x])):
        return True
    column, title = table.numbers(x), line.cells[x] or headings.title(x)
    if names_samples(title) or any(map(table.holds_text, table.text)):
        return not line.in_names or not names_axis(title)
    if (verdict := _weigh(line, column, title)) is not None:
        return verdict
    raise ValueError(
        f"either line {line.number} ({line.axis[0]:g} to {line.axis[-1]:g}) or column "
        f"{headings.describe([x])} ({np.nanmin(column):g} to {np.nanmax(column):g}) could be the "
        'axis. Say layout="rows" if each line is a spectrum, or layout="columns"'
    )


def _weigh(line: AxisLine, column: NDArray[np.float64], title: str) -> bool | None:
    """Return True for the line, False for the column, or None if the evidence is divided."""
    n_across, n_down = len(line.axis), len(column)
    line_counts, column_counts = is_counter(line.axis), is_counter(column)
    if line.in_names and (names_axis(title) or n_down >= n_across) and n_across < FEWEST_POINTS:
        return False
    if names_spectral_axis(title) and (line_counts or line.in_names or n_down >= n_across):
        return False
    if not is_ordered(column) and n_across > n_down:
        return True
    # A count from 0 or 1 numbers the spectra, unless it could be that of a detector's pixels.
    if column_counts and not line_counts:
        return True if n_across >= n_down or not (title or line.in_table) else None
    if line_counts and not column_counts:
        return False if n_down >= n_across else None
    if n_across >= 2 * n_down and ("time" in title.lower() or not names_axis(title)):
        return True
    is_short = n_across < FEWEST_POINTS and not column_counts
    return False if is_short and (n_down >= 2 * n_across or names_axis(title)) else None


def _could_head_table(table: Table, headings: Headings, line: AxisLine) -> bool:
    """Tell whether the table's first line is in order by more than chance."""
    is_long_enough = len(line.axis) >= max(3, min(FEWEST_POINTS, len(table) // 2))
    has_names = all(headings.names[1 : table.survey.least_width])
    return is_long_enough and not has_names and is_ordered(line.axis)


def _resembles_spectrum(table: Table, line: AxisLine) -> bool:
    """Tell whether the next line is in order too, over some of the same range."""
    below = table.values[int(line.in_table), ~np.isnan(line.values)]
    if not is_ordered(below):
        return False
    return bool(np.nanmax(below) >= line.axis.min() and np.nanmin(below) <= line.axis.max())


def _refuse_sample_column(table: Table, headings: Headings, x: int) -> None:
    """Refuse a column that is in order, but more likely labels spectra that have no axis."""
    title = headings.title(x)
    if names_axis(title):
        return
    has_names = any(table.holds_text(i) and len(set(table.text[i])) > 1 for i in range(x))
    is_wide = table.survey.least_width > max(len(table) + 1, min(2 * len(table), 8))
    if names_samples(title) or has_names or is_wide:
        raise ValueError(
            f"column {headings.describe([x])} could be the axis, or label spectra in rows. "
            'Say layout="columns" if it is the axis; otherwise add a line of axis values'
        )


def _no_axis(table: Table, headings: Headings) -> ValueError:
    numeric = [i for i in range(table.survey.least_width) if not table.holds_text(i)]
    values = table.numbers(numeric[0]) if numeric else np.empty(0)
    turn = first_turn(values)
    where = "" if turn is None else f" (the column turns back at line {table.line_numbers[turn]})"
    return ValueError(
        f"it has no axis: neither its first line nor its first column rises or falls "
        f"throughout{where}. Add one, or choose with x_column=NAME from "
        f"{headings.describe(numeric)}"
    )
