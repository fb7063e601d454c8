"""Tables with the axis in one column and a spectrum in each of the others."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._axes import (
    FEWEST_POINTS,
    first_turn,
    has_detached_start,
    is_calibration,
    is_counter,
    is_mostly_ordered,
    is_ordered,
    names_axis,
    names_spectral_axis,
)
from ._cells import unquote
from ._headings import Column, Headings, is_units
from ._labels import Level, column_labels, label_spectra, parse_labels
from ._table import Table

# Columns that differ in these words hold different quantities, not different samples.
_QUANTITY = re.compile(
    r"(?<![a-z])(dark|ref(?:erence)?|raw|processed|corrected|background|baseline|fit|residuals?"
    r"|err(?:or)?|sigma|std(?:ev)?|sd|esd|uncertainty|variance|noise|weights?|step|flag|real"
    r"|imag(?:inary)?|phase|abs(?:orbance)?|transmi[a-z]+|reflect[a-z]+|temp(?:erature)?|pressure)"
    r"(?![a-z]|\W*\d+$)|%[TR]|(?<![a-z])(?:dark|raw)(?![a-z])",
    re.I,
)
_ROW_NUMBER_NAME = re.compile(r"|index|row|no\.?|nr\.?|n|point|unnamed: 0", re.I)


def find_axis_column(table: Table, headings: Headings) -> int | None:
    """Return the first column that varies if it could be an axis, or one named like an axis."""
    for column in range(table.survey.width):
        values = table.numbers(column)
        if table.holds_text(column) or is_constant(values):
            continue
        if is_mostly_ordered(values):
            return column
        break
    for column in range(table.survey.width):
        if names_axis(headings.title(column)) and is_ordered(table.numbers(column)):
            return column
    return None


def read_columns(
    table: Table,
    headings: Headings,
    x: int,
    *,
    x_is_chosen: bool,
    y_columns: list[Column] | None,
    insist: bool,
) -> pd.DataFrame:
    """Read spectra in columns. If the user insists on the layout, any quantity is a spectrum."""
    chosen = [headings.find(choice, "y_column") for choice in y_columns or []]
    others = [i for i in range(table.survey.width) if i != x and i not in chosen]
    axes = _other_axes(table, headings, x, others)
    if not x_is_chosen and numbers_rows(table, headings, x) and len(axes) == 1:
        (x,), axes = axes, [x]
    elif not x_is_chosen:
        _refuse_rival_axes(table, headings, x, axes)

    others = [i for i in others if i != x and i not in axes]
    labels = [i for i in others if (i < x or table.holds_text(i)) and _is_label(table, i)]
    candidates = [i for i in others if i not in labels]
    spectra = chosen or _choose_spectra(table, headings, x, candidates, axes, insist=insist)
    if x in spectra:
        raise ValueError(f"column {headings.describe([x])} is both the axis and the intensity")

    rows = _measured_rows(table, x, spectra)
    axis = table.select([x], rows)[:, 0]
    _check_axis(table, axis, rows.start, x_is_chosen=x_is_chosen)
    first_row = np.zeros(len(spectra), dtype=np.intp)
    levels = [(headings.names[i], column_labels(table, i, first_row)) for i in labels]
    if len(spectra) > 1 or not levels:
        levels += _heading_levels(table, headings, x, spectra, axes)
    return label_spectra(table.select(spectra, rows).T, axis, levels)


def is_constant(values: NDArray[np.float64]) -> bool:
    return all(np.all(part == part[0]) or np.isnan(part).all() for part in (values[:4], values))


def numbers_rows(table: Table, headings: Headings, column: int) -> bool:
    """Tell whether a column is only the row numbers that a data frame or spreadsheet adds."""
    has_no_meaning = _ROW_NUMBER_NAME.fullmatch(headings.title(column)) is not None
    return bool(headings.lines) and has_no_meaning and is_counter(table.numbers(column))


def _is_label(table: Table, column: int) -> bool:
    if column in table.text:
        return len(set(table.text[column])) == 1 and bool(unquote(table.text[column][0]))
    return is_constant(table.values[:, column]) and not np.isnan(table.values[0, column])


def _other_axes(table: Table, headings: Headings, x: int, others: list[int]) -> list[int]:
    """Return the columns that hold the axis again, or in other units."""
    axis = table.numbers(x)
    last = table.survey.least_width - 1
    found = []
    for column in others:
        values = table.numbers(column)
        if first_turn(values[:16]) is not None or not is_ordered(values):
            continue
        title = headings.title(column)
        # "10 ppm" and "Raman counts" name intensities.
        is_named = names_axis(title) and not re.search(r"\d\d|^\d|intens|count", title, re.I)
        if column == last:
            is_axis = is_named and names_spectral_axis(title) and last > 1
        else:
            is_repeat = column > x + 1 and np.array_equal(values, axis, equal_nan=True)
            is_axis = is_named or is_repeat or is_calibration(values)
        if is_axis or (column < x and numbers_rows(table, headings, column)):
            found.append(column)
    return found


def _refuse_rival_axes(table: Table, headings: Headings, x: int, axes: list[int]) -> None:
    axis = table.numbers(x)
    rivals = [i for i in axes if not np.array_equal(table.numbers(i), axis, equal_nan=True)]
    if rivals:
        intensities = [i for i in range(x + 1, table.survey.least_width) if i not in axes]
        also = ""
        if len(intensities) > 1:
            also = f", and the intensity with y_column=NAME from {headings.describe(intensities)}"
        raise ValueError(headings.ask(sorted([x, *rivals]), "axis", "x_column") + also)


def _choose_spectra(
    table: Table, headings: Headings, x: int, columns: list[int], axes: list[int], *, insist: bool
) -> list[int]:
    dialect = table.survey.dialect
    spectra = []
    for column in columns:
        if table.holds_text(column):
            # Notes beside the points are left out, but not numbers with the wrong decimal mark.
            if any(map(dialect.is_misspelt_number, table.text[column][:200])):
                spectra.append(column)
        elif headings.names[column] or not table.is_empty(column):
            spectra.append(column)
    if not spectra:
        raise ValueError("it has an axis, but no column of intensities")

    titles = {headings.title(column).lower() for column in spectra}
    quantities = {frozenset(m[0][:3] for m in _QUANTITY.finditer(title)) for title in titles}
    axis = table.numbers(x)
    has_own_axes = any(
        column > spectra[0] and not np.array_equal(table.numbers(column), axis, equal_nan=True)
        for column in axes
    )
    if len(spectra) > 1 and has_own_axes:
        raise ValueError(headings.ask(spectra, "intensity on this axis", "y_column"))
    # Beside one or two spectra, a constant is more likely a frame number or a scale factor.
    flat = {is_constant(table.numbers(column)) for column in spectra[:3]}
    has_constant = len(flat) > 1 and len(spectra) <= 3 and len(table) >= FEWEST_POINTS
    if (
        len(spectra) > 1
        and not insist
        and (len(quantities) > 1 or has_constant or spectra[0] < x < spectra[-1])
    ):
        raise ValueError(
            headings.ask(spectra, "intensity", "y_column")
            + ', or say layout="columns" if each is a spectrum'
        )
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


def _check_axis(table: Table, axis: NDArray[np.float64], start: int, *, x_is_chosen: bool) -> None:
    if len(gaps := np.flatnonzero(~np.isfinite(axis))):
        raise table.broken(start + gaps[0], "it has no finite axis value")
    if not x_is_chosen and has_detached_start(axis):
        raise table.broken(start, f"{axis[0]:g} is far from the rest of the axis")
    if not x_is_chosen and (turn := first_turn(axis)) is not None:
        raise ValueError(
            f"line {table.line_numbers[start + turn]}: the axis turns back, from "
            f"{axis[turn - 1]:g} to {axis[turn]:g}. If that is right, confirm the axis with "
            "x_column=NAME or its position"
        )


def _heading_levels(
    table: Table, headings: Headings, x: int, spectra: list[int], axes: list[int]
) -> list[Level]:
    """Return the heading lines that tell the spectra apart, or else their common name."""
    lines: list[tuple[str, list[str]]] = []
    for cells in headings.lines:
        # Where each spectrum has its own copy of the axis, its name may be above that.
        paired = [
            cells[i] or (cells[i - 1] if axes and i - 1 in (x, *axes) else "") for i in spectra
        ]
        if len(set(paired)) > 1 or (cells is headings.names and not lines and len(spectra) == 1):
            lines.append(("" if cells[x] in paired or is_units(cells) else cells[x], paired))
    if not lines and any(names := [headings.names[column] for column in spectra]):
        lines = [("", names)]
    return [
        (
            "" if names_axis(name) or len(lines) == 1 else name,
            parse_labels(cells, table.survey.dialect),
        )
        for name, cells in lines
        if any(cells)
    ]
