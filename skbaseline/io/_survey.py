"""Finding where the table starts, and what its columns hold, from the top of a file."""

import re
from collections import Counter
from dataclasses import dataclass
from statistics import median

from ._axes import is_mostly_ordered, names_spectral_axis
from ._cells import (
    EMPTY,
    NUMBER,
    QUOTED,
    TEXT,
    Dialect,
    mask_digits,
    split_records,
    unquote,
)
from ._dialect import detect_dialect
from ._text import BYTE_ORDER_MARK

_OWN_HEADER = re.compile(rf"{BYTE_ORDER_MARK}(?:{QUOTED},)+-?\d+[.e][-+.,e\d]+")
# Identifiers that would not survive as floats.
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
    is_own: bool = False  # written by write_spectra, so nothing needs to be inferred


def survey_table(block: str, first_line: int, decimal: str | None) -> Survey:
    """Describe the table that starts in `block`, the top of a file."""
    records = [(first_line + offset, line) for offset, line in split_records(block)]
    number, top = records[0]
    records[0] = number, top.removeprefix(BYTE_ORDER_MARK)
    if len(records) > 1 and _OWN_HEADER.fullmatch(top):
        dialect = Dialect(",", ".")
        cells = dialect.split(records[0][1])
        labels = tuple(column for column, cell in enumerate(cells) if cell.startswith('"'))
        width = len(cells)
        return Survey(dialect, dict(records[:1]), records[1][0], width, width, labels, is_own=True)

    lines = {number: line for number, line in records if line.strip(' \t,;|"')}
    if not lines:
        raise ValueError("it is empty")
    return _Surveyor(lines, detect_dialect(lines, decimal)).survey()


class _Surveyor:
    def __init__(self, lines: dict[int, str], dialect: Dialect) -> None:
        self.dialect = dialect
        self.numbers, self.lines = list(lines), list(lines.values())
        shapes = list(map(mask_digits, self.lines))
        kinds_of = {shape: dialect.kinds(shape) for shape in set(shapes)}
        self.kinds = [kinds_of[shape] for shape in shapes]

        numeric = [kinds for kinds in self.kinds if kinds.count(NUMBER) > 1]
        votes: Counter[int] = Counter()
        for kinds in numeric:
            votes[len(kinds)] += kinds.count(NUMBER)
        self.width = max(votes, key=lambda width: (votes[width], width))
        body = [kinds for kinds in numeric if len(kinds) == self.width]
        self.least_width = max(len(kinds.rstrip(EMPTY)) for kinds in body)
        self.usual_count = median(kinds.count(NUMBER) for kinds in body)
        self.text_columns = _mostly_text(body[1:] or body)

    def survey(self) -> Survey:
        start = self._find_start()
        if start == len(self.lines):
            raise ValueError(f"no spectrum follows line {self.numbers[-1]}")
        cells = self.dialect.split(self.lines[start])[:8]
        codes = {column for column, cell in enumerate(cells) if _CODE.fullmatch(unquote(cell))}
        return Survey(
            self.dialect,
            dict(zip(self.numbers[:start], self.lines[:start], strict=True)),
            self.numbers[start],
            self.width,
            self.least_width,
            tuple(sorted(self.text_columns | codes)),
        )

    def _find_start(self) -> int:
        for row, kinds in enumerate(self.kinds):
            if not self._has_width(kinds) or kinds.count(NUMBER) <= max(1, self.usual_count / 2):
                continue
            if self._is_axis_line(row):
                named = kinds[: self.width]
                self.text_columns |= {i for i, kind in enumerate(named) if kind != NUMBER}
                self.text_columns -= set(range(self.least_width, self.width))
                return self._skip_units(row + 1)
            if self._fits(kinds) and not self._is_setting(row):
                # The first points may lack most of their values.
                while row and self._fits(self.kinds[row - 1]) and NUMBER in self.kinds[row - 1]:
                    row -= 1
                return row
        return len(self.lines)

    def _is_setting(self, row: int) -> bool:
        """Tell whether a line of numbers stands among the header's lines, far from the data."""
        fits = "".join("+" if self._fits(kinds) else "-" for kinds in self.kinds[row : row + 100])
        if re.match(r"\+{1,2}-{3}.*\+{8}", fits):
            return True
        return fits.startswith("+-" + "+" * 8) and self.kinds[row + 1] == TEXT * self.width

    def _skip_units(self, row: int) -> int:
        for kinds in self.kinds[row:]:
            if NUMBER in kinds or self._fits(kinds):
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
        cells = self.dialect.split(self.lines[row])
        values = [self.dialect.number(cell) for cell in cells]
        if TEXT not in kinds and kinds[0] == NUMBER:
            return False
        if not is_mostly_ordered([value for value in values if value is not None]):
            return False
        if kinds[0] == NUMBER and kinds.count(NUMBER) < 3:
            return False
        # Lines of data can repeat their labels, as a map in long form does; a header does not.
        below = self.dialect.split(self.lines[row + 1]) if row + 1 < len(self.lines) else []
        labels = [i for i, kind in enumerate(kinds[: len(below)]) if kind != NUMBER]
        if labels and all(cells[i] == below[i] for i in labels) and kinds.count(NUMBER) < 5:
            return False
        if kinds[0] == TEXT and names_spectral_axis(cells[0]) and kinds.count(NUMBER) > 2:
            return True
        return not (row and self._heads_columns(self.kinds[row - 1]))

    def _heads_columns(self, kinds: str) -> bool:
        """Tell whether a line names the columns, or is an axis with a missing or extra corner."""
        if not self._has_width(kinds):
            return kinds.count(NUMBER) >= max(3, self.usual_count - 1)
        return len(_text_positions(kinds) - self.text_columns - {0}) > self.usual_count / 2


def _text_positions(kinds: str) -> set[int]:
    return {match.start() for match in re.finditer(TEXT, kinds)}


def _mostly_text(body: list[str]) -> set[int]:
    patterns = Counter(body)
    return {
        column
        for column in set().union(*map(_text_positions, patterns))
        if sum(
            repeats * {TEXT: 1, NUMBER: -1, EMPTY: 0}[kinds[column]]
            for kinds, repeats in patterns.items()
        )
        > 0
    }
