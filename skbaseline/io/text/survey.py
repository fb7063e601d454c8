"""Finding where the table starts, and what its columns hold, from the top of a file."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, zip_longest
from statistics import median

import numpy as np

from .. import _axes
from .._axes import FEWEST_POINTS
from .._options import Options
from .cells import EMPTY, NUMBER, TEXT, Dialect, is_blank, mask_digits, unquote
from .dialect import NoTableError, detect_dialect
from .lines import BYTE_ORDER_MARK, split_records

LONGEST_MARGIN = 8_000_000

_CELL = r'"?[-+]?[.,]?\d[-+.\deE]*+"?'
# In any dialect: a number that opens the line, two with a delimiter, or three with spaces.
_LINE_OF_NUMBERS = re.compile(
    rf"^\s*{_CELL}(?:[,;|\t]|\s*$| +{_CELL})|[,;|\t] *{_CELL} *[,;|\t]+ *{_CELL}|(?: +{_CELL}){{3}}"
)
# Identifiers that would lose digits if they were read as floats.
_CODE = re.compile(r"0\d+|\d{16,}")


@dataclass(frozen=True)
class Survey:
    """The shape of a file's table."""

    dialect: Dialect
    header: dict[int, str]  # the lines above the table that are not blank, by number
    first_line: int
    width: int
    least_width: int  # a line may leave out the cells beyond this, which seem always empty
    text_columns: tuple[int, ...]
    is_lenient: bool = False  # text among numbers is an error only in a column that is used
    could_be_one_column: bool = False  # every line is like 12,5, and no decimal mark was given
    empty_columns: tuple[int, ...] = ()  # as far as the survey looked


def survey_table(
    blocks: Iterator[str], options: Options, dialect: Dialect | None
) -> tuple[Survey, Iterator[str]]:
    """Describe the table, and return the blocks of lines from its first one on."""
    top: list[str] = []
    is_cut_off = False
    for block in blocks:
        top.append(block)
        if ends_in_table(block) or (is_cut_off := sum(map(len, top)) > LONGEST_MARGIN):
            break
    # If the search hit its limit, only a table at the very top can be found.
    text, rest = (top[0], top[1:]) if is_cut_off else ("".join(top) or "\n", [])
    try:
        survey = _survey(text, options, dialect)
    except NoTableError:
        if not is_cut_off:
            raise
        raise ValueError(
            f"no table starts within the limit of {LONGEST_MARGIN:,} characters for a header. "
            "Skip a longer one with lines=(FIRST, LAST)"
        ) from None
    text = text.split("\n", survey.first_line - options.lines[0])[-1]
    return survey, chain([text.removeprefix(BYTE_ORDER_MARK)], rest, blocks)


def ends_in_table(block: str) -> bool:
    lines = [line[:1000] for line in block.rsplit("\n", 33)[-33:] if not is_blank(line)]
    found = [line for line in lines if line[0] != "#" and _LINE_OF_NUMBERS.search(line)]
    return len(found) > max(1, 0.7 * len(lines) - 1)


def _survey(text: str, options: Options, dialect: Dialect | None) -> Survey:
    records = split_records(text.removeprefix(BYTE_ORDER_MARK))
    lines = {options.lines[0] + offset: line for offset, line in records if not is_blank(line)}
    if not lines:
        raise NoTableError("it is empty")
    start = 1 if _take_orange_header(lines) else None
    detected, column_start = detect_dialect(lines, dialect.decimal if dialect else options.decimal)
    if column_start is None:
        return _Surveyor(lines, dialect or detected, options).survey(start)
    header = {number: line for number, line in lines.items() if number < column_start}
    return Survey(detected, header, column_start, len(detected.split(lines[column_start])), 1, ())


def _take_orange_header(lines: dict[int, str]) -> bool:
    """Remove the lines of types and roles that Orange writes below the names, if they are there."""
    first = next(iter(lines))
    types = [cell.strip('" ') for cell in re.split(r"[,;\t]", lines.get(first + 1, ""))]
    has_numbers = re.search(r"(^|[,;\t])[-+]?\d[-+.\deE]*([,;\t]|$)", lines.get(first + 2, ""))
    if has_numbers or 2 * sum(cell in ("c", "continuous") for cell in types) < len(types):
        return False
    for number in lines.keys() & {first + 1, first + 2}:
        del lines[number]
    return True


class _Surveyor:
    def __init__(self, lines: dict[int, str], dialect: Dialect, options: Options) -> None:
        self.dialect, self.has_axis = dialect, options.has_axis
        self.is_lenient = options.y_columns is not None and not options.allows_rows
        self.numbers, self.lines = list(lines), list(lines.values())
        shapes = list(map(mask_digits, self.lines))
        kinds_of = {shape: dialect.kinds(shape) for shape in set(shapes)}
        self.kinds = [kinds_of[shape] for shape in shapes]

        numeric = [kinds for kinds in self.kinds if kinds.count(NUMBER) > 1]
        if not numeric:
            raise NoTableError("it holds no table of numbers")
        votes: Counter[int] = Counter()
        for kinds in numeric:
            votes[len(kinds)] += kinds.count(NUMBER)
        self.width = max(votes, key=lambda width: (votes[width], width))
        body = [kinds for kinds in numeric if len(kinds) == self.width]
        self.least_width = max(len(kinds.rstrip(EMPTY)) for kinds in body)
        self.usual_count = median(kinds.count(NUMBER) for kinds in body)
        self.text_columns = _mostly_text(body[1:] or body)

    def survey(self, start: int | None) -> Survey:
        start = start or self._find_start()
        if start == len(self.lines):
            raise NoTableError(f"no spectrum follows line {self.numbers[-1]}")
        cells = self.dialect.split(self.lines[start])[:8]
        codes = {column for column, cell in enumerate(cells) if _CODE.fullmatch(unquote(cell))}
        is_whole = "." not in "".join(self.lines[start : start + 8])
        body = {kinds for kinds in self.kinds[start:] if NUMBER in kinds}
        cells_by_column = enumerate(zip_longest(*body, fillvalue=EMPTY))
        empty = [i for i, kinds in cells_by_column if set(kinds) == {EMPTY} and i < self.width]
        return Survey(
            self.dialect,
            dict(zip(self.numbers[:start], self.lines[:start], strict=True)),
            self.numbers[start],
            self.width,
            self.least_width,
            tuple(sorted(self.text_columns | codes)),
            is_lenient=self.is_lenient,
            could_be_one_column=self.dialect == Dialect(",", ".") and is_whole and self.width == 2,
            empty_columns=tuple(empty),
        )

    def _find_start(self) -> int:
        for row, kinds in enumerate(self.kinds):
            if not self._has_width(kinds) or kinds.count(NUMBER) <= max(1, self.usual_count / 2):
                continue
            if self._is_axis_line(row) and not self._leads_into_next(row):
                start = self._skip_headings(row + 1)
                named = kinds[: self.width]
                self.text_columns |= {i for i, kind in enumerate(named) if kind != NUMBER}
                self.text_columns -= set(range(self.least_width, self.width))
                return start
            if (self._fits(kinds) and not self._is_setting(row)) or self._leads_into_next(row):
                # The first points may lack most of their values.
                while row and self._fits(self.kinds[row - 1]) and NUMBER in self.kinds[row - 1]:
                    row -= 1
                return row
        return len(self.lines)

    def _leads_into_next(self, row: int) -> bool:
        """Tell whether a line is a data point despite text in columns that may be unused."""
        if not self.is_lenient or self.kinds[row][0] != NUMBER:
            return False
        cells = [self.dialect.split(line)[0] for line in self.lines[row : row + 3]]
        return _axes.leads_into(cells[0], self.dialect.values(cells[1:]))

    def _is_setting(self, row: int) -> bool:
        """Tell whether a line of numbers stands among the header's lines, far from the data."""
        fits = "".join("+" if self._fits(kinds) else "-" for kinds in self.kinds[row : row + 100])
        tops_names = fits.startswith("+-" + "+" * 8) and self.kinds[row + 1] == TEXT * self.width
        return tops_names or re.match(r"\+{1,2}-{3}.*\+{8}", fits) is not None

    def _skip_headings(self, first: int) -> int:
        """Skip the units, types or roles under an axis, but not a spectrum with no values."""
        row = first
        for kinds in self.kinds[first:]:
            if NUMBER in kinds or (row == first and self._fits(kinds) and kinds.strip(EMPTY)):
                break
            row += 1
        return row

    def _has_width(self, kinds: str) -> bool:
        return len(kinds) >= self.least_width and len(kinds.rstrip(EMPTY)) <= self.width

    def _fits(self, kinds: str) -> bool:
        return self._has_width(kinds) and _text_positions(kinds) <= self.text_columns

    def _is_axis_line(self, row: int) -> bool:
        """Tell a line such as "sample,400,401,402" from the first line of data."""
        kinds = self.kinds[row]
        if TEXT not in kinds and kinds[0] == NUMBER:
            return False
        cells = self.dialect.split(self.lines[row])
        values = self.dialect.values(cells)
        values = values[~np.isnan(values)]
        if not (_axes.is_mostly_ordered(values) if self.has_axis else _axes.is_counter(values)):
            return False
        if (kinds[0] == NUMBER and kinds.count(NUMBER) < 3) or self._is_one_of_headings(row):
            return False
        # Lines of data can repeat their labels, as a map in long form does; a header does not.
        below = self.dialect.split(self.lines[row + 1]) if row + 1 < len(self.lines) else []
        labels = [i for i, kind in enumerate(kinds[: len(below)]) if kind != NUMBER]
        if labels and all(cells[i] == below[i] for i in labels) and kinds.count(NUMBER) < 5:
            return False
        if kinds.count(NUMBER) < 5 and self._starts_even_column(row):
            return False
        if kinds[0] == TEXT and _axes.names_spectral_axis(cells[0]) and kinds.count(NUMBER) > 2:
            return True
        return not (row and self._heads_columns(self.kinds[row - 1]))

    def _starts_even_column(self, row: int) -> bool:
        """Tell whether a line holds the first position of an axis that runs down a column."""
        lines = map(self.dialect.split, self.lines[row : row + FEWEST_POINTS])
        columns = list(zip(*lines, strict=False))[1:]
        return any(_axes.is_even_scale(self.dialect.values(list(cells))) for cells in columns)

    def _is_one_of_headings(self, row: int) -> bool:
        """Tell whether more lines with a name and a few values follow, and then a long axis."""
        if 0 in self.text_columns or self.usual_count >= FEWEST_POINTS:
            return False
        below = "".join(kinds[0] for kinds in self.kinds[row + 1 : row + 100])
        if not (named := re.match(f"({TEXT}+){NUMBER}{{{FEWEST_POINTS},}}", below)):
            return False
        lines = self.lines[row + 1 + named.end(1) : row + 1 + named.end()]
        column = self.dialect.values([self.dialect.split(line)[0] for line in lines])
        has_values = any(NUMBER in kinds for kinds in self.kinds[row + 1 : row + 1 + named.end(1)])
        return has_values and _axes.is_even_scale(column)

    def _heads_columns(self, kinds: str) -> bool:
        """Tell whether a line names the columns, or is an axis with a missing or extra corner."""
        if not self._has_width(kinds):
            return kinds.count(NUMBER) >= max(3, self.usual_count - 1)
        return len(_text_positions(kinds) - self.text_columns - {0}) > self.usual_count / 2


def _text_positions(kinds: str) -> set[int]:
    return {match.start() for match in re.finditer(TEXT, kinds)}


def _mostly_text(body: list[str]) -> set[int]:
    votes: Counter[int] = Counter()
    patterns = Counter(body)
    for column in set().union(*map(_text_positions, patterns)):
        for kinds, repeats in patterns.items():
            votes[column] += repeats * {TEXT: 1, NUMBER: -1, EMPTY: 0}[kinds[column]]
    return set(+votes)
