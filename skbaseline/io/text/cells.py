"""The grammar of one line: its cells, and which of them are numbers."""

import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from .lines import QUOTED, decode_leftovers

SPACES = " "
NUMBER, EMPTY, TEXT = "n", "e", "t"
MISSING = frozenset(
    {"", "-", "--", "---", "?", "NA", "na", "N/A", "n/a", "n.a.", "<NA>", "NULL", "null", "None"}
    | {"NaN", "nan", "NAN", "-nan", "-NaN", "-nan(ind)", "1.#QNAN", "-1.#IND", "#NV"}
    | {"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"}
)

_SPACED_CELL = re.compile(rf"{QUOTED}(?=\s|$)|\S+")
_DIGITS_TO_ZERO = str.maketrans("123456789", "000000000")
_NUMBER_SPELLINGS = str.maketrans("−dD", "-ee")
_BLANKS = ' \t,;|"\0\f\v\x1c\x1d\x1e\x1f\x85\u00a0\u3000\ufeff'
GROUP_SPACES = "'’\u00a0\u2009\u202f"


@dataclass(frozen=True)
class Dialect:
    """How a file separates cells and spells numbers."""

    delimiter: str
    decimal: str
    # Whether "1,234" is known to be a whole number, rather than a slip of the decimal mark.
    groups_thousands: bool = False

    @property
    def thousands(self) -> str:
        return "," if self.decimal == "." else "."

    def split(self, line: str) -> list[str]:
        """Return the cells of a line, with their quotes. There is always one."""
        if self.delimiter == SPACES:
            return (_SPACED_CELL.findall(line) if '"' in line else line.split()) or [""]
        if '"' not in line:
            return line.split(self.delimiter)
        return _cell_pattern(self.delimiter).findall(line + self.delimiter)

    def number(self, cell: str) -> float | None:
        """Return a cell's value: NaN if it is missing, None if it is text."""
        text = unquote(cell).strip()
        if text in MISSING:
            return math.nan
        match = _number_pattern(self).fullmatch(text)
        if match is None:
            return None
        if separator := match["separator"]:
            text = text.replace(separator, "")
        return float(text.translate(_NUMBER_SPELLINGS).replace(",", "."))

    def is_misspelt_number(self, cell: str) -> bool:
        """Tell whether a cell of text would be a number with the other decimal mark."""
        other = Dialect(self.delimiter, self.thousands)
        return self.number(cell) is None and other.number(cell) is not None

    def explain_text(self, cell: str) -> str:
        """Say why a cell is not a number."""
        hint = f' with decimal="{self.decimal}"' if self.is_misspelt_number(cell) else ""
        return f"{unquote(cell)[:40]!r} is not a number{hint}"

    def values(self, cells: list[str]) -> NDArray[np.float64]:
        """Return the values of cells, with NaN for text."""
        return np.array(list(map(self.number, cells)), dtype=np.float64)

    def kinds(self, line: str) -> str:
        """Return one letter for each cell of a line: NUMBER, EMPTY or TEXT."""
        cells = self.split(mask_digits(line))
        kind_of = {cell: _kind(self, cell) for cell in set(cells)}
        return "".join(map(kind_of.__getitem__, cells))


def mask_digits(text: str) -> str:
    """Replace all digits by the same one, so that few distinct lines are left to classify."""
    return text.translate(_DIGITS_TO_ZERO)


def is_blank(line: str) -> bool:
    return not line.strip(_BLANKS)


def is_quoted(cell: str) -> bool:
    cell = cell.strip()
    return len(cell) > 1 and cell[0] == cell[-1] == '"'


def unquote(cell: str) -> str:
    """Return the text of a cell."""
    cell = decode_leftovers(cell).strip().rstrip("\0")
    return cell[1:-1].replace('""', '"') if is_quoted(cell) else cell


@lru_cache(maxsize=4096)
def _kind(dialect: Dialect, cell: str) -> str:
    value = dialect.number(cell)
    return TEXT if value is None else EMPTY if math.isnan(value) else NUMBER


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    return re.compile(rf"( *+{QUOTED} *+|[^{mark}]*+){mark}")


@cache
def _number_pattern(dialect: Dialect) -> re.Pattern[str]:
    point, thousands = re.escape(dialect.decimal), re.escape(dialect.thousands)
    # Between commas, "5 123" is more likely two halves of numbers with decimal commas.
    separators = GROUP_SPACES + ("" if dialect.delimiter == "," else " ")
    if not dialect.groups_thousands:
        thousands += rf"(?=.*{point})"
    separator = f"(?P<separator>[{separators}]|{thousands})"
    grouped = rf"\d{{1,3}}{separator}\d{{3}}(?:(?P=separator)\d{{3}})*"
    digits = rf"(?:\d+|{grouped})(?:{point}\d*)?|{point}\d+"
    return re.compile(rf"[-+−]?(?:(?:{digits})(?:[eE][-+−]?\d+|[dD][-+]\d+)?|(?i:inf(?:inity)?))")
