"""Deciding whether a table's spectra are in rows, in columns or in long form."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import _axes
from ..._axes import FEWEST_POINTS
from ..._options import Options
from ..table import Table
from .columns import find_axis_column, read_columns
from .long import find_repeated_axis, read_long
from .no_axis import advise_rows, read_without_axis
from .rows import AxisLine, find_axis_line, read_rows


def arrange(table: Table, options: Options) -> pd.DataFrame:
    """Return the table's spectra, one in each row."""
    layout, options = options.layout, _without_errors(table, options)
    chosen = table.head.find_intensities(options.y_columns)
    if not options.has_axis or table.survey.least_width == 1:
        return read_without_axis(table, chosen, options)

    line = find_axis_line(table, chosen) if options.allows_rows else None
    if line and line.in_table and not _axes.is_axis(line.axis):  # it may be a spectrum that slopes
        line = None if _axes.is_rough(line.axis) or _resembles_spectrum(table, line) else line
    if layout == "rows":
        if line is None:
            return read_without_axis(table, chosen, options)
        return read_rows(table, line, options)

    x = None if options.x_column is None else table.head.find(options.x_column, "x_column")
    may_be_long = layout != "columns" and (line is None or line.in_table)
    if may_be_long and (found := find_repeated_axis(table, x)):
        return read_long(found[0], found[1], chosen, options)
    if layout == "long" and x is not None:
        return read_long(table, x, chosen, options)

    if x is None:
        x = find_axis_column(table)
        if x is not None and _is_like_its_neighbour(table, x, options):
            x = None
    if line is not None and _lies_in_rows(table, line, x):
        return read_rows(table, line, options)
    if x is None:
        return read_without_axis(table, chosen, options)
    if options.allows_rows:
        _refuse_sample_column(table, x)
    return read_columns(table, x, chosen, options)


def _without_errors(table: Table, options: Options) -> Options:
    """Choose the second column of an .xye file, unless the options say that it is another kind."""
    width, is_plain = table.survey.least_width, options.has_axis and options.layout != "rows"
    if not (options.is_xye and is_plain and width > 2) or options.y_columns or options.x_column:
        return options
    if width > 3:
        options.warn(f"of its {width} columns, the second was read. Choose with y_column=NUMBER")
    return replace(options, y_columns=[1])


def _is_like_its_neighbour(table: Table, x: int, options: Options) -> bool:
    """Tell whether a column is only in order because all the spectra slope."""
    if _axes.names_axis(table.head.title(x)) or x + 1 >= table.survey.least_width:
        return False
    values = table.numbers(x)
    if not _are_alike(values, table.numbers(x + 1)):
        return False
    if not _axes.is_axis(values):
        return _axes.is_rough(values)
    if options.layout == "auto" and table.survey.least_width > 2 and _axes.is_rough(values):
        raise ValueError(
            f"column {table.head.describe([x])} could be the axis or a spectrum. Say x_column={x} "
            'if it is the axis, or else layout="columns" with has_axis=False'
        )
    return False


def _lies_in_rows(table: Table, line: AxisLine, x: int | None) -> bool:
    """Decide between a line and a column that could each be the axis."""
    if line.in_table and not _could_head_table(table, line):
        return False
    corner = line.cells[0]
    is_headed = line.in_names or _axes.names_axis(corner) or _axes.names_samples(corner)
    if (line.in_table or (corner and not is_headed)) and _resembles_spectrum(table, line):
        if x is not None and not table.text:
            return False
        raise ValueError(
            f"line {line.number} could be the axis or a spectrum. "
            'Say layout="rows" if it is the axis, or else layout="rows" with has_axis=False'
        )
    if x is None or (not line.in_table and not np.isnan(line.values[x])):
        return True
    column, title = table.numbers(x), line.cells[x] or table.head.title(x)
    if _axes.names_spectral_axis(title) and _axes.is_counter(line.axis) and _axes.is_axis(column):
        return False
    cells = table.values[int(line.in_table) : 512, ~np.isnan(line.values)]
    verdict: bool | None
    if _axes.names_samples(title) or any(map(table.holds_text, table.text)):
        verdict = not line.in_names or not _axes.names_axis(title)
        # "Sample" may as well name the numbers to its right as those below it.
        counts, n_down = _axes.is_counter(line.axis), len(column)
        is_few = len(line.axis) < (n_down / 2 if counts else min(FEWEST_POINTS, n_down / 4))
        could_be_axis = is_few and _axes.is_even_scale(column)
        if verdict and not could_be_axis:
            return True
        verdict = None if verdict else False
    else:
        verdict = _is_line_the_axis(line, column, title)
    # Unless a heading names the axis, the intensities must be smooth in the chosen direction.
    is_crosswise = _axes.runs_across(cells.T if verdict else cells)
    if verdict is not None and (_axes.names_axis(title) or not is_crosswise):
        return verdict
    raise ValueError(
        f"either line {line.number} ({line.axis[0]:g} to {line.axis[-1]:g}) or column "
        f"{table.head.describe([x])} ({np.nanmin(column):g} to {np.nanmax(column):g}) could be the "
        'axis. Say layout="rows" if each line is a spectrum, or layout="columns"'
    )


def _is_line_the_axis(line: AxisLine, column: NDArray[np.float64], title: str) -> bool | None:
    """Return True if the line is the axis, False if the column is, and None if it is unclear."""
    n_across, n_down = len(line.axis), len(column)
    line_counts, column_counts = _axes.is_counter(line.axis), _axes.is_counter(column)
    is_named = _axes.names_axis(title)
    if line.in_names and (is_named or n_down >= n_across) and n_across < FEWEST_POINTS:
        return False
    if _axes.names_spectral_axis(title) and (line_counts or line.in_names or n_down >= n_across):
        return False
    if not _axes.is_ordered(column) and n_across > n_down:
        return True
    # A count from 0 or 1 numbers the spectra, unless it could be that of a detector's pixels.
    if column_counts and not line_counts:
        if n_across < 6 and n_down >= FEWEST_POINTS:
            return None
        return True if n_across >= n_down or not (title or line.in_table) else None
    if line_counts and not column_counts:
        return False if n_down >= n_across else None
    if n_across >= 2 * n_down and ("time" in title.lower() or not is_named):
        return True
    is_short = n_across < FEWEST_POINTS and not column_counts
    return False if is_short and (n_down >= 2 * n_across or is_named) else None


def _could_head_table(table: Table, line: AxisLine) -> bool:
    """Tell whether the table's first line is in order by more than chance."""
    is_long_enough = len(line.axis) >= max(3, min(FEWEST_POINTS, len(table) // 2))
    has_names = all(table.head.names[1 : table.survey.least_width])
    return is_long_enough and not has_names and _axes.is_axis(line.axis)


def _resembles_spectrum(table: Table, line: AxisLine) -> bool:
    below = table.values[int(line.in_table), ~np.isnan(line.values)]
    if _axes.is_ordered(below):
        return bool(np.nanmax(below) >= line.axis.min() and np.nanmin(below) <= line.axis.max())
    return _are_alike(line.axis, below) and not _axes.is_evenly_spaced(line.axis, 8)


def _are_alike(first: NDArray[np.float64], second: NDArray[np.float64]) -> bool:
    """Tell whether two series slope the same way, over some of the same range."""
    both = np.array([first, second])[:, np.isfinite(first + second)]
    if not _axes.is_mostly_ordered(both[1]) or both.min(axis=1).max() > both.max(axis=1).min():
        return False
    return both.shape[1] >= 8 and bool(np.corrcoef(both)[0, 1] > 0.9)


def _refuse_sample_column(table: Table, x: int) -> None:
    """Refuse a column that is in order, but more likely labels spectra that have no axis."""
    title = table.head.title(x)
    if _axes.names_axis(title):
        return
    has_names = any(table.holds_text(i) and len(set(table.text[i])) > 1 for i in range(x))
    is_wide = table.survey.least_width > max(len(table) + 1, min(2 * len(table), 8))
    is_crosswise = _axes.runs_across(table.values[:, x + 1 :])
    if _axes.names_samples(title) or has_names or is_wide or is_crosswise:
        raise ValueError(
            f"column {table.head.describe([x])} could be the axis, or belong to spectra in rows. "
            f'Say layout="columns" if it is the axis, or {advise_rows(table)}'
        )
