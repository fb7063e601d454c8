"""The names of a table's columns, from the lines above it, and the labels in its cells."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from .._axes import names_axis, names_spectral_axis
from .._frames import without_guard
from .._options import SPAN, SPANS, Choice, describe, find
from .cells import MISSING, NUMBER, SPACES, Dialect, is_quoted, unquote
from .survey import Survey

_UNIT = re.compile(
    r"[(\[].*[)\]]|(rel\. )?(1/\w+|\w?m\W{0,3}[1¹]\}?)|([nuµμm]m|[km]?(ev|hz|s|v|au)|ppm|sec|min)"
    r"|deg\.?|[°Å%-]+|a(rb)?\.? ?u(nits?)?\.?|(nano|micro)met\w+|(degree|second|minute)s?"
    r"|cps|(ccd )?c(oun)?ts",
    re.I,
)
_SAMPLE_KEY = re.compile(r"(labels?|name|sample(\W?(name|id))?)\W*", re.I)
_MEASURED = re.compile(r"intens|counts|signal|\babs|(transmit|reflec)tance|%|[(\[]\D+[)\]]", re.I)
_DATE_OR_TIME = re.compile(r"\d+[-/.:]\d+[-/.:]\d|\d\d?:\d\d")
_WHOLE_NUMBER = re.compile(r"-?\d{1,100}")
_LEADING_ZERO = re.compile(r"0\d")


class Headings:
    """The lines just above a table that have a cell for each column."""

    def __init__(self, survey: Survey) -> None:
        self.lines: list[list[str]] = []
        for line in reversed(survey.header.values()):
            cells = _align(line, survey) or self._align_with_units(line, survey)
            if cells is None or (self.lines and not self._continues_with(cells, survey)):
                break
            self.lines.insert(0, cells)
        self.choices = self.lines  # the lines in which the user may name a column
        if len(self.lines) == 1 and (settings := _find_settings(self.lines[0], survey)):
            name = next((value for key, value in settings if _SAMPLE_KEY.fullmatch(key)), "")
            is_named = name and survey.least_width == 2
            self.lines = [["", name] + [""] * (survey.width - 2)] if is_named else []
        named = [cells for cells in self.lines if not is_units(cells)] or self.lines
        fullest = max(named, key=lambda cells: sum(map(bool, cells)), default=None)
        self.names = fullest or [""] * survey.width

    def _align_with_units(self, line: str, survey: Survey) -> list[str] | None:
        """Return names that outnumber the columns, where units show which columns were saved."""
        cells = [unquote(cell).strip() for cell in survey.dialect.split(line)]
        has_units = len(self.lines) == 1 and is_units(self.lines[0]) and survey.least_width > 2
        if has_units and survey.dialect.delimiter != SPACES and len(cells) > survey.width:
            return cells[: survey.width] if names_axis(cells[0]) else None
        return None

    def _continues_with(self, cells: list[str], survey: Survey) -> bool:
        # Above two columns, every "key,value" line of a header has the right width.
        if survey.least_width == 2:
            return len(self.lines) == 1 and is_units(self.lines[0])
        is_full = sum(map(bool, cells)) >= survey.least_width / 2 and any(cells[2:])
        return is_full or _spread(cells, self.lines[0]) != cells

    def filled_lines(self) -> list[list[str]]:
        """Return the lines with each name of a group of columns repeated above all of them."""
        return [_spread(*pair) for pair in pairwise(self.lines)] + self.lines[-1:]

    def title(self, column: int) -> str:
        """Return all that is written above a column."""
        return " ".join(cells[column] for cells in self.lines).strip()

    def notes(self, x: int, spectra: list[int]) -> dict[str, str]:
        """Return what the headings say of the axis and of the intensities."""
        cells = [c[x] for c in self.lines if names_axis(c[x]) or _UNIT.fullmatch(c[x].strip("-"))]
        units = [c for c in cells[1:] if names_spectral_axis(c) or _UNIT.fullmatch(c.strip("-"))]
        name = " ".join(cells[:1] + [f"({c})" if c[0] not in "([" else c for c in units])
        return {"axis_name": name, "quantity": " ".join(map(self.title, spectra[:100]))}

    def find(self, choice: Choice, option: str) -> int:
        """Return the position of the column that the user named or numbered."""
        return find(choice, option, self.names, *self.choices)

    def find_intensities(self, choices: list[Choice] | None) -> list[int]:
        """Return the positions of the chosen columns, with spans such as "2:21" spelt out."""
        columns: list[int] = []
        for choice in choices or []:
            if not SPANS.fullmatch(str(choice)) or any(choice in cells for cells in self.choices):
                columns.append(self.find(choice, "y_column"))
                continue
            for start, end, step in SPAN.findall(str(choice)):
                first, last = sorted(self.find(int(i), "y_column") for i in (start, end or start))
                columns += range(first, last + 1, int(step or 1))
        return columns

    def describe(self, columns: list[int]) -> str:
        return describe(self.names, columns)

    def subject(self, columns: list[int]) -> str:
        """Name one column or several, such that a verb in the singular can follow."""
        return f"{'each of the columns' if columns[1:] else 'column'} {self.describe(columns)}"

    def ask(self, columns: list[int], role: str, option: str) -> str:
        listed = self.describe(columns)
        return f"several columns could be the {role}: {listed}. Choose with {option}=NAME"


def parse_labels(cells: Sequence[str], dialect: Dialect) -> pd.Index:
    """Return numbers if all cells are numbers, and otherwise text."""
    texts = [unquote(cell).strip() for cell in cells]
    is_text = any(dialect.number(text) is None or _LEADING_ZERO.match(text) for text in texts)
    if is_text or MISSING.issuperset(texts):
        return pd.Index([without_guard(text) if text else np.nan for text in texts])
    if all(map(_WHOLE_NUMBER.fullmatch, texts)):
        return pd.Index([int(text) for text in texts])
    return pd.Index([dialect.number(text) for text in texts], dtype=np.float64)


def is_units(cells: list[str]) -> bool:
    others = {cell for cell in cells[1:] if cell and not _UNIT.fullmatch(cell)}
    return len(others) <= 1 if _UNIT.fullmatch(cells[0]) else not (cells[0] or others)


def _find_settings(last: list[str], survey: Survey) -> list[tuple[str, str]]:
    """Return the keys and values that end the header, unless its `last` line heads the columns."""
    settings: list[tuple[str, str]] = []
    end = next(reversed(survey.header))
    is_detached = end + 1 < survey.first_line
    for number, line in reversed(survey.header.items()):
        key, *values = (unquote(cell).strip() for cell in survey.dialect.split(line.lstrip("#")))
        # A blank line parts the settings from headings that stand right on the numbers.
        is_parted = number + len(settings) < end and not is_detached
        if is_parted or not (key and values) or any(values[1:]):
            break
        settings.append((key, values[0]))
    key, value = last[:2]
    is_in_list = sum(bool(value) for _, value in settings) > 1
    has_colon = key.endswith((":", "=")) and not value.endswith((":", "="))
    could_head = names_axis(key) or _UNIT.fullmatch(key) or _MEASURED.search(f"{key} {value}")
    # "254 nm" may name a spectrum, but then it stands right on the numbers.
    is_value = _DATE_OR_TIME.match(value) or (value[:1].isdigit() and is_detached)
    return settings[::-1] if (is_in_list or has_colon) and (is_value or not could_head) else []


def _spread(cells: list[str], below: list[str]) -> list[str]:
    """Fill a line such as ",oak,,ash," if the headings below it repeat under each name."""
    named = [column for column, cell in enumerate(cells) if cell]
    for starts in (named, named[1:]):  # the first may name the axis
        if len(starts) < 2 or (step := starts[1] - starts[0]) < 2:
            continue
        group = below[starts[0] : starts[1]]
        if sum(map(bool, group)) > 1 and all(below[i : i + step] == group for i in starts):
            owners = {i + offset: cells[i] for i in starts for offset in range(step)}
            return [cell or owners.get(column, "") for column, cell in enumerate(cells)]
    return cells


def _align(line: str, survey: Survey) -> list[str] | None:
    """Return one name for each column, or None if the line is something else."""
    dialect, width, least_width = survey.dialect, survey.width, survey.least_width
    is_comment = line.startswith("#")
    line = line.lstrip("#") if is_comment else line
    raw = dialect.split(line)
    if dialect.delimiter == SPACES and len(raw) > width:
        raw = re.split(r"\s{2,}|\t", line.strip())
        if len(raw) != width:
            raw = re.findall(r"\S+(?: [(\[]\S*[)\]])?", line)
    cells = [unquote(cell).strip() for cell in raw]
    if is_comment:
        cells = [cell.lstrip("#") for cell in cells]
    if any(cells[width:]):
        cells = [cell for cell in cells if cell]
    elif len(cells) == least_width - 1 > 1 and all(map(is_quoted, raw)):
        cells.insert(0, "")  # R leaves out the corner cell
    is_short = len(cells) < least_width and not (cells and is_units(cells))
    if is_short or any(cells[width:]) or not any(cells[1:]):
        return None
    is_setting = dialect.delimiter == SPACES and any(cell.endswith((":", "=")) for cell in cells)
    if is_setting or (least_width == 2 and NUMBER in dialect.kinds(line)):
        return None
    return (cells + [""] * width)[:width]
