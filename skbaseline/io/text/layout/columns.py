"""Tables with the axis in one column and a spectrum in each of the others."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import _axes
from ..._axes import is_constant
from ..._frames import Level, label_spectra
from ..._options import Options
from ..cells import unquote
from ..headings import is_units, parse_labels
from ..table import Table
from .doubts import (
    doubt_short_columns,
    doubt_unplaced,
    lack_of_intensities,
    named_empty_columns,
    question_quantities,
    without_empty_columns,
)

_LAST_AXIS_COLUMN = 10_000
_ROW_NUMBER_NAME = re.compile(r"|index|row|no\.?|nr\.?|n|point|unnamed: 0", re.I)


def find_axis_column(table: Table) -> int | None:
    """Return the first column that varies if it could be an axis, or one named like an axis."""
    columns = range(min(table.survey.width, _LAST_AXIS_COLUMN))
    varying = (i for i in columns if not table.holds_text(i) and not is_constant(table.numbers(i)))
    first = next(varying, None)
    if first is not None and not _axes.is_mostly_ordered(table.numbers(first)):
        first = None
    if first is None or numbers_rows(table, first):
        names = _axes.names_axis if first is None else _axes.names_spectral_axis
        named = (i for i in columns if _names_positions(table.head.title(i), names))
        return next((i for i in named if _axes.is_axis(table.numbers(i))), first)
    return first


def read_columns(table: Table, x: int, chosen: list[int], options: Options) -> pd.DataFrame:
    """Read spectra in columns. If the user set the layout, any quantity counts as a spectrum."""
    x_is_chosen, insist = options.x_column is not None, options.layout == "columns"
    others = sorted(set(range(table.survey.width)) - {x, *chosen})
    axes = _other_axes(table, x, others, has_intensity=bool(chosen) and not options.is_xye)
    if not x_is_chosen and numbers_rows(table, x) and len(axes) == 1:
        (x,), axes = axes, [x]
    elif not x_is_chosen:
        _refuse_rival_axes(table, x, axes)

    others = sorted(set(others) - {x, *axes})
    labels = [i for i in others if (i < x or table.holds_text(i)) and _is_label(table, i)]
    candidates = sorted(set(others) - set(labels))
    spectra = chosen or _intensities(table, x, candidates, axes, options)
    if x in spectra:
        raise ValueError(f"column {table.head.describe([x])} is both the axis and the intensity")

    rows = _measured_rows(table, x, spectra)
    pixels = [i for i in axes if _axes.is_counter(table.numbers(i)) and not numbers_rows(table, i)]
    if not doubt_unplaced(table, spectra, rows, options, has_pixels=bool(pixels)) and not chosen:
        doubt_short_columns(table, spectra, options)
    axis = table.select([x], rows)[:, 0]
    if len(gaps := np.flatnonzero(~np.isfinite(axis))):
        raise table.broken(rows.start + gaps[0], "it has no finite axis value")
    if not (insist and x_is_chosen) and (restarts := _axes.find_restarts(axis)):
        raise ValueError(
            "the axis starts over, so the file holds several spectra with different axes. "
            + table.list_parts(rows.start + row for row in restarts)
        )
    if not x_is_chosen:
        _check_order(table, axis, rows.start, x)
    first_row = np.zeros(len(spectra), dtype=np.intp)
    levels = [(table.head.names[i], table.labels(i, first_row)) for i in labels]
    if len(spectra) > 1 or not levels:
        levels += _heading_levels(table, x, spectra, axes)
    values = table.select(spectra, rows).T
    return label_spectra(values, axis, levels, **table.head.notes(x, spectra))


def numbers_rows(table: Table, column: int) -> bool:
    """Tell whether a column is only the row numbers that a data frame or spreadsheet adds."""
    has_no_meaning = _ROW_NUMBER_NAME.fullmatch(table.head.title(column)) is not None
    return bool(table.head.lines) and has_no_meaning and _axes.is_counter(table.numbers(column))


def _are_equal(table: Table, first: int, second: int) -> bool:
    return np.array_equal(table.numbers(first), table.numbers(second), equal_nan=True)


def _is_label(table: Table, column: int) -> bool:
    if column in table.text:
        return len(set(table.text[column])) == 1 and bool(unquote(table.text[column][0]))
    return is_constant(table.values[:, column]) and not np.isnan(table.values[0, column])


def _is_coordinate(table: Table, column: int) -> bool:
    return is_constant(values := table.numbers(column)) or _axes.is_evenly_spaced(values)


def _names_positions(title: str, names: Callable[[str], bool] = _axes.names_axis) -> bool:
    # "10 ppm" and "Raman counts" name intensities.
    return names(title) and not re.search(r"\d\d|^\d|intens|count", title, re.I)


def _other_axes(table: Table, x: int, others: list[int], *, has_intensity: bool) -> list[int]:
    """Return the columns that hold the axis again, or in other units."""
    axis = table.numbers(x)
    last = table.survey.least_width - 1
    found, spaced = [], []
    for column in others:
        values, title = table.numbers(column), table.head.title(column)
        if _axes.first_turn(values[:16]) is not None or not _axes.is_axis(values):
            has_intensity |= not is_constant(values)
            continue
        if column == last:
            is_other = _names_positions(title, _axes.names_spectral_axis) and last > 1
        else:
            is_other = _names_positions(title) or _axes.is_calibration(values)
        is_repeat = column > x + 1 and _are_equal(table, column, x)
        if is_other or is_repeat or (column < x and numbers_rows(table, column)):
            found.append(column)
        elif not _axes.is_evenly_spaced(values):
            has_intensity = True
        elif _axes.is_counter(axis) or _axes.is_counter(values) or not title:
            spaced.append(column)
    # An evenly spaced column counts as an axis only if another column looks like intensities.
    return sorted(found + spaced) if has_intensity else found


def _refuse_rival_axes(table: Table, x: int, axes: list[int]) -> None:
    rivals = [i for i in axes if not _are_equal(table, i, x)]
    if rivals := [i for i in rivals if not (i < x and numbers_rows(table, i))]:
        intensities = sorted(set(range(x + 1, table.survey.least_width)) - set(axes))
        also = f", and the intensity with y_column=NAME from {table.head.describe(intensities)}"
        question = table.head.ask(sorted([x, *rivals]), "axis", "x_column")
        raise ValueError(question + also if len(intensities) > 1 else question)


def _intensities(
    table: Table, x: int, rest: list[int], axes: list[int], options: Options
) -> list[int]:
    is_misspelt = table.survey.dialect.is_misspelt_number
    # Notes beside the points are left out, but not numbers with the wrong decimal mark.
    misspelt = [
        i for i in rest if table.holds_text(i) and any(map(is_misspelt, table.first_cells(i)))
    ]
    numeric = [column for column in rest if not table.holds_text(column)]
    spectra = sorted(misspelt + without_empty_columns(table, numeric, options))
    may_be_coordinates = not misspelt and named_empty_columns(table)
    if not spectra or (may_be_coordinates and all(_is_coordinate(table, i) for i in spectra)):
        raise lack_of_intensities(table, [])
    if len(spectra) > 1:
        if any(i > spectra[0] and not _are_equal(table, i, x) for i in axes):
            raise ValueError(table.head.ask(spectra, "intensity on this axis", "y_column"))
        question_quantities(table, x, spectra, options)
    return spectra


def _measured_rows(table: Table, x: int, spectra: list[int]) -> slice:
    """Leave out the points at either end that have no axis value or no intensity."""
    has_intensity = np.zeros(len(table), dtype=bool)
    for column in spectra:
        has_intensity |= ~np.isnan(table.numbers(column))
        if has_intensity.all():
            break
    rows = np.flatnonzero(has_intensity & ~np.isnan(table.numbers(x)))
    if not len(rows):
        table.select([x, *spectra])
        raise ValueError("no line has both an axis value and an intensity")
    for outside in (slice(rows[0]), slice(rows[-1] + 1, None)):
        for row in np.arange(len(table))[outside][has_intensity[outside]]:
            table.select([x], slice(row, row + 1))
    return slice(rows[0], rows[-1] + 1)


def _check_order(table: Table, axis: NDArray[np.float64], start: int, x: int) -> None:
    if _axes.has_detached_start(axis):
        raise table.broken(
            start,
            f"{axis[0]:g} is far from the rest of the axis",
            f"start below it with lines=({table.line_numbers[start + 1]}, None) if it is no point, "
            f"or confirm the axis with x_column={x}",
        )
    if (turn := _axes.first_turn(axis)) is not None and not _axes.is_axis(axis):
        raise ValueError(
            f"line {table.line_numbers[start + turn]}: the axis turns back, from "
            f"{axis[turn - 1]:g} to {axis[turn]:g}. If that is right, confirm the axis with "
            f"x_column={x}. If the file has no axis, say has_axis=False"
        )


def _heading_levels(table: Table, x: int, spectra: list[int], axes: list[int]) -> list[Level]:
    """Return the heading lines that tell the spectra apart, or else their common name."""
    lines: list[tuple[str, list[str]]] = []
    for written, cells in zip(table.head.lines, table.head.filled_lines(), strict=True):
        # Where each spectrum has its own copy of the axis, its name may be above that.
        paired = [cells[i] or cells[i - 1] * (bool(axes) and i - 1 in (x, *axes)) for i in spectra]
        if len(set(paired)) > 1 or (
            written is table.head.names and not lines and len(spectra) == 1
        ):
            lines.append(("" if cells[x] in paired or is_units(cells) else cells[x], paired))
    if not lines and any(names := [table.head.names[column] for column in spectra]):
        lines = [("", names)]
    named = [("" if _axes.names_axis(n) or len(lines) == 1 else n, cells) for n, cells in lines]
    return [(n, parse_labels(cells, table.survey.dialect)) for n, cells in named if any(cells)]
