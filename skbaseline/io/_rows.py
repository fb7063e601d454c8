"""Tables with one spectrum on each line, under a line that holds the axis."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._axes import (
    first_turn,
    has_detached_start,
    is_calibration,
    is_counter,
    is_mostly_ordered,
    is_ordered,
    leads_into,
    names_spectral_axis,
)
from ._cells import MISSING, NUMBER, SPACES, Dialect, unquote
from ._labels import column_labels, label_spectra, parse_own_labels
from ._table import Table, broken_line

_NUMBER_IN_NAME = re.compile(r"(\D*?)(-?\d+(?:[.,]\d+)?)(\D*|\s*\(?(?:1/cm|cm\W{0,2}1)\)?)")


@dataclass(frozen=True)
class AxisLine:
    """A line that could be the axis of the spectra below it."""

    number: int
    cells: list[str]
    values: NDArray[np.float64]  # NaN above the columns of labels
    in_table: bool = False  # it has no corner cell, so it was read as the table's first line
    in_names: bool = False  # its numbers are parts of names, such as "X400" or "400 nm"

    @property
    def axis(self) -> NDArray[np.float64]:
        return self.values[~np.isnan(self.values)]


def find_axis_line(table: Table) -> AxisLine | None:
    """Return the line above the table, or else its first line, if that could be an axis."""
    survey = table.survey
    for number, line in list(survey.header.items())[:-3:-1]:
        if found := _axis_in_header(number, line, table):
            return found
        # Only a line of units may come between the axis and the spectra.
        kinds = survey.dialect.kinds(line)
        if NUMBER in kinds or len(kinds) < survey.least_width or survey.least_width < 4:
            break
    values = table.values[0].copy()
    if table.text or len(table) < 2 or not is_mostly_ordered(values):
        return None
    # A numeric matrix can only fill its corner with a placeholder.
    if values[0] == 0 and has_detached_start(values):
        values[0] = np.nan
    return AxisLine(int(table.line_numbers[0]), [""] * survey.width, values, in_table=True)


def read_rows(table: Table, line: AxisLine, *, insist: bool) -> pd.DataFrame:
    """Read spectra in rows. Unless the user insists, the axis must be in order."""
    columns = np.flatnonzero(~np.isnan(line.values)).tolist()
    if not insist and (turn := first_turn(line.axis)) is not None:
        raise ValueError(
            f"line {line.number}: the axis turns back at {line.axis[turn]:g}. "
            'If that is right, and the line is the axis, say layout="rows"'
        )
    if line.in_table:
        table = table.take(slice(1, None))
    for row, label in enumerate(table.text.get(0, [])[:3]):
        is_named = names_spectral_axis(label) and not re.search(r"\d\d", label)
        if not insist and is_named and is_calibration(table.values[row, columns]):
            raise ValueError(
                f"lines {line.number} and {table.line_numbers[row]} could both be the axis. "
                'Start at the right one with lines=(FIRST, LAST), or say layout="rows"'
            )
    levels = []
    for column in np.flatnonzero(np.isnan(line.values)).tolist():
        labels = column_labels(table, column, np.arange(len(table)))
        name = line.cells[column]
        if not name and labels.isna().all():
            continue
        if _is_damaged_axis_value(table, line, column):
            raise broken_line(line.number, f"{name!r} in the axis is not a number")
        levels.append((name, labels))
    return label_spectra(table.select(columns), line.axis, levels)


def read_own_rows(table: Table) -> pd.DataFrame:
    """Read what `write_spectra` wrote."""
    (header,) = table.survey.header.values()
    cells = table.survey.dialect.split(header)
    levels = [(unquote(cells[i]), parse_own_labels(labels)) for i, labels in table.text.items()]
    axis = np.array([float(cell) for cell in cells[len(levels) :]])
    return label_spectra(table.values[:, len(levels) :], axis, levels)


def _is_damaged_axis_value(table: Table, line: AxisLine, column: int) -> bool:
    """Tell whether a cell that is not a number heads intensities, and not labels."""
    first, last = np.flatnonzero(~np.isnan(line.values))[[0, -1]]
    name = line.cells[column]
    if first < column < last or table.survey.dialect.is_misspelt_number(name):
        return True
    if not column or column not in (first - 1, last + 1) or table.holds_text(column):
        return False
    if not name:
        return column > last or any(line.cells[:column])
    axis = line.axis if column < first else line.axis[::-1]
    return name in MISSING or (not line.in_names and leads_into(name, axis))


def _axis_in_header(number: int, line: str, table: Table) -> AxisLine | None:
    survey = table.survey
    dialect, width = survey.dialect, survey.width
    if line.startswith("#"):
        line = line.lstrip("#")
    cells = [unquote(cell).strip() for cell in dialect.split(line)]
    values = np.array([dialect.number(cell) for cell in cells], dtype=np.float64)
    in_names = np.isnan(values).all()
    if in_names:
        values = _numbers_in_names(cells, dialect)
    count = np.count_nonzero(~np.isnan(values))
    if count < 2 or not is_mostly_ordered(values):
        return None

    if len(cells) < survey.least_width or any(cells[width:]):
        if in_names or count < max(3, width / 2):
            return None
        shift = survey.least_width - len(cells)
        lacks_corner = dialect.delimiter == SPACES or all(map(table.holds_text, range(shift)))
        if shift < 0 or not lacks_corner:
            raise broken_line(number, f"it has {len(cells)} cells, and the lines below {width}")
        cells, values = [""] * shift + cells, np.r_[np.full(shift, np.nan), values]
    elif count < 3 and count < survey.least_width - len(table.text):
        return None
    cells, values = (cells + [""] * width)[:width], np.r_[values, np.full(width, np.nan)][:width]
    return AxisLine(number, cells, values, in_names=bool(in_names))


def _numbers_in_names(cells: list[str], dialect: Dialect) -> NDArray[np.float64]:
    """Return the numbers in names that differ by nothing else, unless they merely count."""
    matches = [_NUMBER_IN_NAME.fullmatch(cell) for cell in cells]
    affixes = [match and (match[1], match[3]) for match in matches]
    values = np.full(len(cells), np.nan)
    usual = affixes[len(cells) // 2]
    for column, match in enumerate(matches):
        if match and affixes[column] == usual:
            values[column] = float(match[2].replace(",", "."))
    found = values[~np.isnan(values)]
    has_unit = usual is not None and names_spectral_axis(" ".join(usual))
    if not is_ordered(found) or (not has_unit and is_counter(np.abs(found))):
        values[:] = np.nan
    return values
