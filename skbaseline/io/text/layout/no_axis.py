"""Tables with intensities alone, whose points are numbered from 0."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import _axes
from ..._axes import FEWEST_POINTS
from ..._frames import Level, label_spectra
from ..._options import GIVE_X_RANGE, Options, offer_columns
from ..headings import parse_labels
from ..margins import misfit_above
from ..table import Table
from .doubts import doubt_spectra, lack_of_intensities, look_like_intensities, without_empty_columns
from .rows import find_series

_POINT_COUNTS = re.compile(r"(?:points|pts)\D*+((?:\d++[\s,;]*+){2,})", re.I)
_STUCK_NUMBER = re.compile(r"[=:>\[({]\s*([-+.,\deE]+)$")


def read_without_axis(table: Table, chosen: list[int], options: Options) -> pd.DataFrame:
    """Read a matrix or a single column, if it is known which way the spectra run."""
    survey = table.survey
    numeric = [i for i in range(survey.least_width) if not table.holds_text(i)]
    if not numeric:
        raise ValueError("it has no column of numbers")
    if options.x_column is not None:
        raise ValueError("it has a single column, so x_column leaves no intensities")
    _check_header(table, len(numeric), options)
    if survey.could_be_one_column:
        raise ValueError(
            'it has no axis, and is one column with decimal=",", or two with decimal=".". '
            "Choose one"
        )
    if survey.least_width == 1 and options.layout != "rows":
        return _read_single_column(table, options)
    if options.layout == "columns":
        columns = chosen or without_empty_columns(table, numeric, options)
        spectra = _read_columns(table, columns, is_chosen=bool(chosen))
        if not chosen:
            doubt_spectra(spectra, "columns", options, None)
        return spectra
    if options.layout == "rows" and len(numeric) > 1:
        spectra = _read_rows(table, chosen, numeric)
        _doubt_stuck_number(table, numeric, options)
        doubt_spectra(spectra, "rows", options, table.line_numbers[-len(spectra) :])
        return spectra

    advice = f'{advise_rows(table)}, or layout="columns" if each column is'
    if len(numeric) == 1:
        raise ValueError('it has no axis, and one column of numbers. Say layout="columns"')
    if not options.has_axis:
        raise ValueError(f"without an axis, its spectra could run either way. Say {advice}")
    turn = _axes.first_turn(table.numbers(numeric[0]))
    where = "" if turn is None else f" (the column turns back at line {table.line_numbers[turn]})"
    numbering = "" if options.x_range else f" Unless you {GIVE_X_RANGE}, the points count from 0."
    raise ValueError(
        f"it has no axis: neither its first line nor its first column rises or falls "
        f"throughout{where}. Say {advice}.{numbering} If a column is the axis "
        f"after all, choose it with x_column=NAME from {table.head.describe(numeric)}"
    )


def _check_header(table: Table, width: int, options: Options) -> None:
    """Flag a header line that may hold the axis, before the points are numbered from 0."""
    survey = table.survey
    for number, line in list(survey.header.items())[-1:] if options.layout == "rows" else ():
        values = survey.dialect.values(survey.dialect.split(line))
        values = values[~np.isnan(values)]
        if len(values) > max(2, width / 2) and not _axes.is_counter(values):
            raise misfit_above(number, survey)
    for number, line in list(survey.header.items())[-5:] if options.has_axis else ():
        found = re.findall(r"(?<!cm-)\d+(?:\.\d+)?", line.replace(survey.dialect.decimal, "."))
        values = np.array(found, dtype=float)
        if len(values) >= FEWEST_POINTS and _axes.is_axis(values) and not _axes.is_counter(values):
            options.doubt_numbering(f"line {number} may hold their axis in a form that is not read")


def _numbered(values: NDArray[np.float64], levels: list[Level]) -> pd.DataFrame:
    return label_spectra(values, range(values.shape[1]), levels, axis_name="Point")


def advise_rows(table: Table) -> str:
    """Say how to read spectra in rows, such that the first is not taken for their axis."""
    also = " with has_axis=False" if _axes.is_mostly_ordered(table.values[0]) else ""
    return f'layout="rows"{also} if each line is a spectrum'


def _read_single_column(table: Table, options: Options) -> pd.DataFrame:
    values, header = table.values[:, 0], "\n".join(table.survey.header.values())
    is_confirmed = options.layout == "columns" or not options.has_axis or options.x_range
    if options.layout != "columns" and options.has_axis and _axes.is_even_scale(values):
        raise lack_of_intensities(table, [])
    # Numbers in the header may describe an axis, which the user may expect to be read.
    if not is_confirmed and (re.search(r"\d", header) or _axes.is_ordered(values)):
        raise ValueError(
            f"lines {table.line_numbers[0]} to {table.line_numbers[-1]} are a single column with "
            f"no axis. If the spectrum is evenly spaced, {GIVE_X_RANGE}. To number the points "
            'from 0, say layout="columns"'
        )
    _refuse_gaps(table)
    if options.has_axis and _axes.has_detached_start(values[:48], 7):
        options.doubt_numbering("a header of numbers may need skipping with lines=(FIRST, LAST)")
    # Nothing but the header shows where one channel ends and the next begins.
    stated = (list(map(int, re.findall(r"\d{1,9}", m[1]))) for m in _POINT_COUNTS.finditer(header))
    counts = next((n for n in stated if sum(n) == len(values) and all(n)), [len(values)])
    if len(set(counts)) > 1:
        starts = np.cumsum(counts[:-1]).tolist()
        raise ValueError(f"it holds spectra of different lengths. {table.list_parts(starts)}")
    return _numbered(values.reshape(len(counts), -1), [])


def _read_columns(table: Table, columns: list[int], *, is_chosen: bool) -> pd.DataFrame:
    if not is_chosen and len(columns) > 1 and _axes.is_counter(table.numbers(columns[0])):
        columns = columns[1:]
    _refuse_gaps(table)
    names = [table.head.names[column] for column in columns]
    levels = [("", parse_labels(names, table.survey.dialect))] if any(names) else []
    return _numbered(table.select(columns).T, levels)


def _read_rows(table: Table, chosen: list[int], numeric: list[int]) -> pd.DataFrame:
    if len(table) > 1 and len(numeric) > 2 and _axes.is_counter(table.values[0, numeric]):
        table = table.take(slice(1, None))
    series = [found for found in find_series(table, table.head.names) if len(found) > 2]
    longest = max(map(len, series), default=0)
    blocks = [block for block in series if len(block) >= longest / 2]
    if not chosen and len(blocks) > 1:
        choices = (f"{offer_columns(block)} from {table.head.names[block[0]]}" for block in blocks)
        raise ValueError(f"it has several blocks of spectra. Choose one with {', '.join(choices)}")
    columns = chosen or (blocks[0] if blocks else _without_label_columns(table, numeric))
    others = set(range(table.survey.least_width)).difference(columns, *blocks)
    rows = np.arange(len(table))
    levels = [(table.head.names[i], table.labels(i, rows)) for i in sorted(others)]
    return _numbered(table.select(columns), levels)


def _doubt_stuck_number(table: Table, numeric: list[int], options: Options) -> None:
    """Warn if a label such as "Data=303" seems to end in the first intensity."""
    cells = table.text.get(numeric[0] - 1, [""])[:64]
    stuck = [match[1] if (match := _STUCK_NUMBER.search(cell[-100:])) else "" for cell in cells]
    numbers = table.survey.dialect.values(stuck)
    if look_like_intensities(numbers, table.values[: len(cells), numeric[:FEWEST_POINTS]]):
        options.warn(
            f"{cells[0][-60:]!r} was read as a label, but may end in the first intensity. "
            "If so, put a delimiter before the number"
        )


def _without_label_columns(table: Table, columns: list[int]) -> list[int]:
    """Return the columns of intensities, or ask if one at either end may label the spectra."""
    counts_rows = len(table) > 2 and _axes.is_counter(table.numbers(columns[0]))
    if counts_rows or _axes.names_samples(table.head.title(columns[0])):
        columns = columns[1:]
    steps = np.median(np.abs(np.diff(np.nan_to_num(table.values[:64, columns]))), axis=0)
    is_label = [len(s) > 4 and s[0] > 5 * s[1:FEWEST_POINTS].max() for s in (steps, steps[::-1])]
    is_label[0] |= len(table) >= 8 and _axes.is_ordered(table.numbers(columns[0]))
    inner = columns[int(is_label[0]) : len(columns) - int(is_label[1])]
    if inner and inner != columns:
        odd = sorted(set(columns) - set(inner))
        raise ValueError(
            f"column {table.head.describe(odd)} could label the spectra or be part of them. Say "
            f"{offer_columns(inner)} if it is a label, or else {offer_columns(columns)}"
        )
    return columns


def _refuse_gaps(table: Table) -> None:
    """Without an axis, a line that was passed over would shift all later points."""
    steps = np.diff(table.line_numbers)
    if len(steps) and len(gaps := np.flatnonzero(steps > steps.min()) + 1):
        raise ValueError(
            f"the numbers break off after line {table.line_numbers[gaps[0] - 1]}, and no axis "
            "shows whether a point is missing or a new spectrum starts. Write NaN for a missing "
            f"point. {table.list_parts(gaps.tolist())}"
        )
