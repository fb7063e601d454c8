"""Telling a table's header and footer from lines of data."""

import re
from itertools import groupby, islice

import numpy as np
from numpy.typing import NDArray

from .. import _axes
from .._axes import FEWEST_POINTS
from .cells import EMPTY, NUMBER, TEXT, unquote
from .parse import StrayLine
from .survey import Survey
from .table import BrokenLineError, Table, misfit

# A number with a typo, but not a time or a sentence.
_DAMAGED_NUMBER = re.compile(r"[-+]?\.?\d[^-/:\s]*|[-+]?[\d.,]+[eE]-")
_WORD = re.compile(r'[^\W\d_]{2}|^"?[^\W\d_]\b')
_BARE_NUMBERS = re.compile(r'(?:(?<!\d)[-+]?[\d.]++(?:[eE][-+]?\d++)?|[\s,;|"])++')
_NUMERAL = re.compile(r"-?\d++(?:\.\d*+)?(?:[eE][-+]?\d++)?")
_DATE = re.compile(r"\d\d?\.\d\d?\.\d{4}")
_TOTAL = re.compile(r"(grand )?totals?:?|sum", re.I)
_NOTE = re.compile(r".*:|\S+(\s+\S+){3}")


def check_margins(table: Table, footer: list[StrayLine]) -> None:
    """Refuse to pass over lines above or below the table that look like data."""
    survey = table.survey
    if not len(table):
        raise misfit(footer[0], survey) if footer else ValueError("it holds no spectra")
    if footer and (_ends_table(footer[0].line, table) or _has_late_label(footer, table)):
        remedy = f"stop above it with lines=(None, {footer[0].offset - 1})"
        raise misfit(footer[0], survey, remedy if len(footer) < 3 else "")
    others = survey.header | {stray.offset: stray.line for stray in footer}
    if (number := _find_other_table(others, table)) is not None:
        raise BrokenLineError(number, "it starts a table of another width")
    for number, line in list(survey.header.items())[:-4:-1]:
        if _starts_table(number, line, table):
            raise misfit_above(number, survey)
        if _is_axis_line(line, survey):  # No spectrum stands above its axis.
            break


def misfit_above(number: int, survey: Survey) -> BrokenLineError:
    line, reason = survey.header[number], "it looks like data, but does not match the lines below"
    below = next((n for n in survey.header if n > number), survey.first_line)
    remedy = f"start below it with lines=({below}, None)"
    return misfit(StrayLine(number, line, reason), survey, remedy)


def without_notes(table: Table) -> Table:
    """Drop a last line of totals, and notes that fit because a spreadsheet padded them."""
    if 0 not in table.text:
        return table
    labels, numbers, count = table.text[0], table.line_numbers, len(table)
    if _TOTAL.fullmatch(unquote(labels[-1])):
        sums, totals = np.nansum(table.values[:-1], axis=0), table.values[-1]
        is_sum = np.all(np.isclose(sums, totals, 1e-3, 0) | np.isnan(totals))
        # A spreadsheet's sum may take in the line of the axis.
        count -= bool(is_sum or _axes.is_evenly_spaced(totals - sums))
    for row in range(count - 1, 0, -1):
        if np.count_nonzero(~np.isnan(table.values[row])) > 1 or labels[row] == labels[row - 1]:
            break
        usual_step = numbers[1] - numbers[0] if row > 1 else 1
        if numbers[row] - numbers[row - 1] > usual_step or _NOTE.match(labels[row]):
            count = row
    return table if count == len(table) else table.take(slice(count))


def _find_other_table(lines: dict[int, str], table: Table) -> int | None:
    """Return the first line of numbers in the margins, if they are too many to be settings."""
    kinds = {n: table.survey.dialect.kinds(line).rstrip(EMPTY) for n, line in lines.items()}
    numeric = [number for number in kinds if kinds[number].startswith(NUMBER * 2)]
    # Beside a few long lines, a few short ones are no table.
    strays = (number for number in numeric if not _is_axis_line(lines[number], table.survey))
    n_values = sum(kinds[number].count(NUMBER) for number in islice(strays, FEWEST_POINTS))
    is_large = len(numeric) >= FEWEST_POINTS or n_values > table.values.size // 4
    if is_large and len(numeric) > max(2, len(table) // 4):
        return numeric[0]
    most = 2 if table.survey.least_width == 1 else max(FEWEST_POINTS, table.values.size // 4)
    runs = (list(run) for kind, run in groupby(kinds, kinds.get) if kind == NUMBER)
    return next((run[0] for run in runs if len(run) > most), None)


def _is_axis_line(line: str, survey: Survey) -> bool:
    values = survey.dialect.values(survey.dialect.split(line))
    is_long = np.count_nonzero(~np.isnan(values)) >= max(8, survey.least_width / 2)
    return bool(is_long) and _axes.is_axis(values[1:])


def _is_damaged_point(line: str, nearby: Table) -> bool:
    """Tell whether a line holds the point before those `nearby`, whatever parts its numbers."""
    dialect, width, axis = nearby.survey.dialect, nearby.survey.least_width, nearby.numbers(0)
    if width == 1 or len(axis) < 2:
        return False
    text = line.replace(dialect.decimal, ".")
    kinds = dialect.kinds(line)
    if kinds[0] == TEXT and _BARE_NUMBERS.fullmatch(line) and _axes.leads_into(text, axis):
        return True
    # The numbers in a sentence or a date are none, but a point may share the line of headings.
    is_prose = _WORD.search(line) or len(_NUMERAL.findall(text)) > width
    if is_prose and not kinds.endswith(TEXT + NUMBER * (width - 1)):
        return False
    # The delimiter after the position may be lost, or have become the decimal mark.
    parted = re.sub(rf"^({re.escape(f'{2 * axis[0] - axis[1]:.8g}')})\.?", r"\1 ", text)
    for numerals in (_NUMERAL.findall(spelling)[-width:] for spelling in (text, parted, line)):
        if len(numerals) == width and _axes.leads_into(numerals[0], axis):
            values = np.array(numerals[1:], dtype=np.float64)
            if is_among(values, nearby.values[:, 1:width]) and not _axes.is_counter(values):
                return True
    return False


def _ends_table(line: str, table: Table) -> bool:
    survey = table.survey
    kinds = survey.dialect.kinds(line)
    if kinds[0] == NUMBER:
        return True
    if len(kinds) == 1 and len(_NUMERAL.findall(line)) >= survey.least_width - 1 >= FEWEST_POINTS:
        return True  # a spectrum with another delimiter
    first_cell = unquote(survey.dialect.split(line)[0])
    if 0 in survey.text_columns:
        return NUMBER in kinds and not first_cell.endswith((":", "="))
    if _DAMAGED_NUMBER.fullmatch(first_cell):
        return not _DATE.match(first_cell)
    bottom = table.take(slice(None, -FEWEST_POINTS, -1))
    return _is_damaged_point(line, bottom) or _is_worded_point(line, bottom)


def _has_late_label(footer: list[StrayLine], table: Table) -> bool:
    """Tell whether the table goes on, with words in a first column that had none so far."""
    survey = table.survey
    kinds = survey.dialect.kinds(footer[0].line)
    if kinds.count(NUMBER) < 2 or not survey.least_width <= len(kinds) <= survey.width:
        return False
    labels = [survey.dialect.split(stray.line)[0] for stray in footer[:3]]
    return 0 in survey.empty_columns or labels == labels[:1] * 3


def _starts_table(number: int, line: str, table: Table) -> bool:
    """Tell whether a line's first cell leads up to the table's first column."""
    survey, dialect = table.survey, table.survey.dialect
    cell, kinds = dialect.split(line)[0], dialect.kinds(line)
    if table.holds_text(0):
        return NUMBER in kinds and table.text[0][:2] == [cell, cell] and bool(unquote(cell))
    top = table.take(slice(FEWEST_POINTS))
    value, column = survey.dialect.number(cell), top.numbers(0)
    is_adjacent = number == next(reversed(survey.header))
    if is_adjacent and (_is_damaged_point(line, top) or _starts_map(line, top)):
        return True
    if value is not None:
        if survey.least_width == 1:
            return len(kinds) == survey.width and is_among(np.array([value]), top.values[:, :1])
        if not is_adjacent and kinds.count(NUMBER) == 1:
            return False
        values = dialect.values(dialect.split(line))
        is_even = len(values) >= 8 and _axes.is_evenly_spaced(values, 7)
        is_next = _axes.leads_into(str(value), column)
        return list(column[:2]) == [value] * 2 or (is_next and not is_even)
    if kinds.count(NUMBER) != survey.least_width - 1 or _axes.names_spectral_axis(cell):
        return False
    if _DAMAGED_NUMBER.fullmatch(unquote(cell)) or _is_worded_point(line, top):
        return True
    # A word may name a setting or a kind of label, unless the axis has just been named above it.
    above = survey.header.get(number - 1, "")
    is_headed = dialect.kinds(above) == TEXT * 2 and _axes.names_axis(dialect.split(above)[0])
    is_word = _WORD.search(cell) or _axes.names_axis(cell) or cell[:1] == "#"
    is_garbled = kinds[0] == TEXT and not is_word
    return (is_headed or is_garbled) and is_adjacent and _has_like_intensities(line, top)


def _starts_map(line: str, top: Table) -> bool:
    """Tell whether a line leads into an axis that follows the coordinates of a map."""
    cells = top.survey.dialect.split(line)
    return len(cells) == top.survey.width < FEWEST_POINTS and any(
        _axes.is_even_scale(axis) and _axes.leads_into(cells[column], axis)
        for column, axis in enumerate(top.values.T)
        if column and top.survey.dialect.number(cells[column]) is not None
    )


def _is_worded_point(line: str, nearby: Table) -> bool:
    """Tell whether a line such as "about 400,7" is the point before those `nearby`."""
    dialect, width = nearby.survey.dialect, nearby.survey.least_width
    if width == 1 or dialect.kinds(line).count(NUMBER) != width - 1:
        return False
    # One number may follow a setting's name, as in "coefficient 0;1.5".
    is_next = _axes.leads_into(dialect.split(line)[0], nearby.numbers(0))
    return is_next and (width > 2 or _has_like_intensities(line, nearby))


def _has_like_intensities(line: str, nearby: Table) -> bool:
    dialect, width = nearby.survey.dialect, nearby.survey.least_width
    values, rows = dialect.values(dialect.split(line)[1:width]), nearby.values[:, 1:width]
    return 0 < len(values) == width - 1 and is_among(values, rows) and not _axes.is_counter(values)


def is_among(values: NDArray[np.float64], rows: NDArray[np.float64]) -> bool:
    low, high = np.fmin.reduce(rows), np.fmax.reduce(rows)
    return bool(np.all((2 * low - high <= values) & (values <= 2 * high - low)))
