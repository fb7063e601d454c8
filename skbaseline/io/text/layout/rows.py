"""Tables with one spectrum on each line, under a line that holds the axis."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import _axes
from ..._axes import FEWEST_POINTS
from ..._frames import label_spectra
from ..._options import Options, offer_columns, shortlist
from ..cells import MISSING, NUMBER, SPACES, unquote
from ..table import BrokenLineError, Table
from .doubts import doubt_spectra, is_caption, look_like_intensities

_NUMBER_IN_NAME = re.compile(r"(\D*?)(-?\d++(?:[.,]\d++)?)(\D*|\s*\(?(?:1/cm|cm\W{0,2}1)\)?)")
_NUMERAL = re.compile(r"[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?")


class AxisLine(NamedTuple):
    """A line that could be the axis of the spectra below it."""

    number: int
    cells: list[str]
    values: NDArray[np.float64]  # NaN above the columns of labels
    in_table: bool = False  # it has no corner cell, so it was read as the table's first line
    in_names: bool = False  # its numbers are parts of names, such as "X400" or "400 nm"

    @property
    def axis(self) -> NDArray[np.float64]:
        return self.values[~np.isnan(self.values)]


def find_axis_line(table: Table, chosen: list[int]) -> AxisLine | None:
    """Return the line above the table, or else its first line, if that could be an axis."""
    survey = table.survey
    for number, line in list(survey.header.items())[:-5:-1]:
        if found := _axis_in_header(number, line, table, chosen):
            return found
        # Only units, types and the like may come between the axis and the spectra.
        kinds = survey.dialect.kinds(line)
        if NUMBER in kinds or len(kinds) < survey.least_width or survey.least_width < 4:
            break
    is_wanted = np.isin(np.arange(survey.width), chosen) | (not chosen)
    values = np.where(is_wanted, table.values[0], np.nan)
    if table.text or len(table) < 2 or not _axes.is_mostly_ordered(values):
        return None
    # In an all-numeric matrix, the top left cell is only a placeholder.
    if values[0] == 0 and _axes.has_detached_start(values):
        values[0] = np.nan
    return AxisLine(int(table.line_numbers[0]), [""] * survey.width, values, in_table=True)


def find_series(table: Table, cells: list[str]) -> list[list[int]]:
    """Group the columns of numbers whose names differ only in a number, such as "ref_400"."""
    series: dict[tuple[str, bool], list[int]] = {}
    for column, cell in enumerate(cells):
        pattern, count = _NUMERAL.subn("#", cell)
        if count and not table.holds_text(column):
            # A data frame renames a second "400.0" to "400.0.1".
            series.setdefault((pattern, cell.count(".") > 1), []).append(column)
    return list(series.values())


def _refuse_several_blocks(table: Table, line: AxisLine, *, insist: bool) -> None:
    """Ask which columns to read, if each line holds several spectra side by side."""
    columns = np.flatnonzero(~np.isnan(line.values))
    bounds = [0, *([] if insist else _axes.find_restarts(line.axis)), len(columns)]
    blocks = [columns[start:stop].tolist() for start, stop in pairwise(bounds)]
    blocks += _other_blocks(table, line)
    if len(blocks) > 1:
        choices = [
            f"{offer_columns(block)} for {line.cells[block[0]] or line.values[block[0]]} to "
            f"{line.cells[block[-1]] or line.values[block[-1]]}"
            for block in sorted(blocks)
        ]
        fault = f"line {line.number} heads {len(blocks)} blocks of spectra"
        raise ValueError(f"{fault}. Choose one with {shortlist(choices)}")


def read_rows(table: Table, line: AxisLine, options: Options) -> pd.DataFrame:
    """Read spectra in rows. Unless the user set the layout, the axis must be in order."""
    is_chosen, insist = options.y_columns is not None, options.layout == "rows"
    if not is_chosen:
        _refuse_several_blocks(table, line, insist=insist)
    columns = np.flatnonzero(~np.isnan(line.values)).tolist()
    if not np.isfinite(line.axis).all():
        raise BrokenLineError(line.number, "the axis is not finite")
    if not insist and not _axes.is_axis(line.axis) and (turn := _axes.first_turn(line.axis)):
        raise ValueError(
            f"line {line.number}: the axis turns back at {line.axis[turn]:g}. "
            'If that is right, and the line is the axis, say layout="rows"'
        )
    if line.in_table:
        table = table.take(slice(1, None))
    _refuse_repeated_heading(table, line, columns)
    table = _without_other_axes(table, line, columns, insist=insist)
    table = _without_captions(table, columns)

    others = set(np.flatnonzero(np.isnan(line.values)).tolist())
    if is_chosen:
        for series in find_series(table, line.cells):
            if len(series) >= min(len(columns), FEWEST_POINTS) or not others.issuperset(series):
                others -= set(series)
    levels = []
    for column in sorted(others):
        labels = table.labels(column, np.arange(len(table)))
        name = line.cells[column]
        if not name and (labels.isna().all() or (is_chosen and line.in_table)):
            continue
        if not is_chosen and _is_damaged_axis_value(table, line, column):
            if not name and not columns[0] < column < columns[-1]:
                remedy = f"read only the columns under the axis with {offer_columns(columns)}"
                reason = f"a blank in the axis is not a number: column {column} is beyond the axis"
                raise BrokenLineError(line.number, reason, remedy)
            raise BrokenLineError(line.number, f"{name!r} in the axis is not a number")
        levels.append((name, labels))
    # The axis may be named in the corner, or beside each of its numbers.
    affix = _NUMERAL.sub("", line.cells[columns[0]], 1).strip(" _") if line.in_names else ""
    name = next(filter(_axes.names_spectral_axis, (affix, line.cells[0])), "")
    spectra = label_spectra(
        table.select(columns), line.axis, levels, axis_name=name, quantity=affix
    )
    if not is_chosen:
        _doubt_unnamed_labels(table, line, columns, options)
    doubt_spectra(spectra, "rows", options, table.line_numbers)
    return spectra


def _without_captions(table: Table, columns: list[int]) -> Table:
    """Drop the lines such as "Second batch:", which have no values."""
    suspects = np.flatnonzero(np.isnan(table.values[:, columns[0]]))
    empty = suspects[np.isnan(table.values[suspects]).all(axis=1)]
    texts = ("".join(cells[row] for cells in table.text.values()) for row in empty)
    captions = [row for row, text in zip(empty, texts, strict=True) if is_caption(text)]
    return table.take(np.delete(np.arange(len(table)), captions)) if captions else table


def _doubt_unnamed_labels(
    table: Table, line: AxisLine, columns: list[int], options: Options
) -> None:
    """Warn if the labels look like intensities, as they do when the axis line is too short."""
    column = columns[0] - 1
    if column < 0 or table.holds_text(column) or len(columns) < FEWEST_POINTS:
        return
    # With spaces as delimiter, a short axis line was aligned to the right, first cell included.
    is_moved = table.survey.dialect.delimiter == SPACES and not line.cells[0]
    labels, values = table.numbers(column)[:64], table.values[:64, columns[:FEWEST_POINTS]]
    is_grid = len(labels) > 2 and len(set(np.diff(labels).round(9))) <= len(labels) / 2
    if (
        (is_moved or not line.cells[column])
        and not is_grid
        and look_like_intensities(labels, values)
    ):
        options.warn(
            f"column {column} was read as labels, but looks like intensities beyond the axis in "
            f"line {line.number}. If it holds labels, say {offer_columns(columns)}"
        )


def _other_blocks(table: Table, line: AxisLine) -> list[list[int]]:
    """Return the series of columns that are too long to be labels."""
    cells = [cell if np.isnan(v) else "" for cell, v in zip(line.cells, line.values, strict=True)]
    blocks = []
    for series in find_series(table, cells):
        has_axis = not np.isnan(numbers_in_names([cells[i] for i in series])).all()
        if len(series) >= max(4, len(line.axis) / 2) or (has_axis and len(series) >= FEWEST_POINTS):
            blocks.append(series)
    return blocks


def _without_other_axes(table: Table, line: AxisLine, columns: list[int], *, insist: bool) -> Table:
    """Drop the first lines that hold the axis in other units, once the user has chosen."""
    last_is_even = _axes.is_evenly_spaced(table.values[-1, columns])
    for row in range(min(3, len(table) - 1), -1, -1):
        label = table.text[0][row] if 0 in table.text else ""
        values = table.values[row, columns]
        is_named = _axes.names_spectral_axis(label) and not re.search(r"\d\d", label)
        is_even = _axes.is_evenly_spaced(values)
        is_named = is_named and (is_even or _axes.is_calibration(values))
        if not (is_named or (is_even and not last_is_even)):
            continue
        number = table.line_numbers[row]
        if not insist:
            raise ValueError(
                f"lines {line.number} and {number} could both be the axis. Say "
                f'layout="rows" if the first is, or start at the other with lines=({number}, None)'
            )
        if (is_named or _axes.is_counter(values)) and len(table) > 1:
            table = table.take(np.delete(np.arange(len(table)), row))
    return table


def _refuse_repeated_heading(table: Table, line: AxisLine, columns: list[int]) -> None:
    """Refuse tables that were joined end to end, each with its own line of axis values."""
    misses = np.abs(table.values[:, [columns[0], columns[-1]]] - line.axis[[0, -1]])
    suspects = (misses <= np.ptp(line.axis) / 20).all(axis=1)
    if line.cells[0] and 0 in table.text:
        suspects |= np.array([cell.strip('" ') == line.cells[0] for cell in table.text[0]])
    rows = ((row, table.values[row, columns]) for row in np.flatnonzero(suspects).tolist() if row)
    starts = [row for row, v in rows if np.array_equal(v, line.axis) or _axes.is_evenly_spaced(v)]
    if starts and len(columns) > 2:
        raise ValueError(
            f"line {table.line_numbers[starts[0]]} is another axis, so the file holds several "
            f"tables. {table.list_parts(starts)}"
        )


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
    return name in MISSING or (not line.in_names and _axes.leads_into(name, axis))


def _axis_in_header(number: int, line: str, table: Table, chosen: list[int]) -> AxisLine | None:
    survey = table.survey
    dialect, width = survey.dialect, survey.width
    if line.startswith("#"):
        line = line.lstrip("#")
    cells = [unquote(cell).strip() for cell in dialect.split(line)]
    wanted = cells
    if chosen:
        # The line may lack its corner.
        places = set(np.subtract(chosen, max(0, survey.least_width - len(cells))).tolist())
        wanted = [cell if column in places else "" for column, cell in enumerate(cells)]
    values = dialect.values(wanted)
    in_names = np.isnan(values).all()
    if in_names:
        values = numbers_in_names(wanted)
    count = np.count_nonzero(~np.isnan(values))
    if count < 2 or not _axes.is_mostly_ordered(values):
        return None

    if len(cells) < survey.least_width or any(cells[width:]):
        if in_names or count < max(3, width / 2):
            return None
        shift = survey.least_width - len(cells)
        lacks_corner = dialect.delimiter == SPACES or all(map(table.holds_text, range(shift)))
        if shift < 0 or not lacks_corner:
            raise BrokenLineError(number, f"it has {len(cells)} cells, and the lines below {width}")
        cells, values = [""] * shift + cells, np.r_[np.full(shift, np.nan), values]
    elif count < 3 and count < survey.least_width - len(table.text):
        return None
    cells, values = (cells + [""] * width)[:width], np.r_[values, np.full(width, np.nan)][:width]
    return AxisLine(number, cells, values, in_names=bool(in_names))


def numbers_in_names(cells: list[str]) -> NDArray[np.float64]:
    """Return the numbers in names that differ by nothing else, unless they merely count."""
    matches = [_NUMBER_IN_NAME.fullmatch(cell) for cell in cells]
    affixes = [match and (match[1], match[3]) for match in matches]
    values = np.full(len(cells), np.nan)
    counts = Counter(filter(None, affixes))
    usual = max(counts, key=counts.__getitem__, default=None)
    for column, match in enumerate(matches):
        if match and affixes[column] == usual:
            values[column] = float(match[2].replace(",", "."))
    found = values[~np.isnan(values)]
    has_unit = usual is not None and _axes.names_spectral_axis(" ".join(usual))
    # Numbered labels, such as "dose 10" and "dose 20", are few beside the columns of a spectrum.
    is_most = len(found) >= min(FEWEST_POINTS, sum(map(bool, cells)) / 3)
    if not (is_most and _axes.is_axis(found)) or (not has_unit and _axes.is_counter(np.abs(found))):
        values[:] = np.nan
    return values
