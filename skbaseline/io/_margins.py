"""Telling a table's header and footer from damaged lines of data."""

import re

import numpy as np

from ._axes import leads_into, names_spectral_axis
from ._blocks import Stray
from ._cells import NUMBER, unquote
from ._survey import Survey
from ._table import Table, broken_line

# A number with a typo, but not a time or a sentence.
_DAMAGED_NUMBER = re.compile(r"[-+]?\.?\d[^-/:\s]*|[-+]?[\d.,]+[eE]-")
_DATE = re.compile(r"\d\d?\.\d\d?\.\d{4}")
_TOTAL = re.compile(r"(grand )?totals?:?|sum", re.I)
_NOTE = re.compile(r".*:|\S+(\s+\S+){3}")


def is_comment(line: str, survey: Survey) -> bool:
    if not line.lstrip().startswith("#"):
        return False
    # Among named spectra, "#1,..." may be a damaged one.
    return 0 not in survey.text_columns or NUMBER not in survey.dialect.kinds(line)


def check_margins(table: Table, footer: list[Stray]) -> None:
    """Refuse to pass over lines above or below the table that look like data."""
    survey = table.survey
    if footer and (not len(table) or _ends_table(footer[0].line, survey)):
        raise broken_line(footer[0].offset, footer[0].reason)
    if not len(table):
        raise ValueError("it holds no spectra")
    others = survey.header | {stray.offset: stray.line for stray in footer}
    numeric = [n for n, line in others.items() if survey.dialect.kinds(line)[:2] == NUMBER * 2]
    if len(numeric) > max(2, len(table) // 4):
        raise broken_line(numeric[0], "it starts a table of another width")
    for number, line in list(survey.header.items())[-3:]:
        if not survey.is_own and _starts_table(line, table):
            raise broken_line(number, "it looks like data, but does not match the lines below")


def without_notes(table: Table) -> Table:
    """Drop a last line of totals, and notes that fit because a spreadsheet padded them."""
    if 0 not in table.text:
        return table
    labels, numbers, count = table.text[0], table.line_numbers, len(table)
    if _TOTAL.fullmatch(unquote(labels[-1])):
        is_sum = np.isclose(np.nansum(table.values[:-1], axis=0), table.values[-1], 1e-3, 0)
        count -= bool(np.all(is_sum | np.isnan(table.values[-1])))
    for row in range(count - 1, 0, -1):
        if np.count_nonzero(~np.isnan(table.values[row])) > 1 or labels[row] == labels[row - 1]:
            break
        usual_step = numbers[1] - numbers[0] if row > 1 else 1
        if numbers[row] - numbers[row - 1] > usual_step or _NOTE.match(labels[row]):
            count = row
    return table if count == len(table) else table.take(slice(count))


def _ends_table(line: str, survey: Survey) -> bool:
    kinds = survey.dialect.kinds(line)
    first_cell = unquote(survey.dialect.split(line)[0])
    if survey.is_own or kinds[0] == NUMBER:
        return True
    if 0 in survey.text_columns:
        return NUMBER in kinds and not first_cell.endswith((":", "="))
    return _DAMAGED_NUMBER.fullmatch(first_cell) is not None and not _DATE.match(first_cell)


def _starts_table(line: str, table: Table) -> bool:
    """Tell whether a line's first cell leads up to the table's first column."""
    dialect = table.survey.dialect
    cell, kinds = dialect.split(line)[0], dialect.kinds(line)
    if table.holds_text(0):
        return NUMBER in kinds and table.text[0][:2] == [cell, cell] and bool(unquote(cell))
    value, column = dialect.number(cell), table.numbers(0)
    if value is not None:
        return column[:2].tolist() == [value, value] or leads_into(str(value), column)
    if kinds.count(NUMBER) != table.survey.least_width - 1 or names_spectral_axis(cell):
        return False
    # One number may follow a setting's name, as in "coefficient 0;1.5".
    is_worded = table.survey.least_width > 2 and leads_into(cell, column)
    return is_worded or _DAMAGED_NUMBER.fullmatch(unquote(cell)) is not None
