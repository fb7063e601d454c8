"""Detection of the delimiter and the decimal mark."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import groupby

from .cells import EMPTY, NUMBER, SPACES, TEXT, Dialect, is_quoted, mask_digits, unquote

# In order of preference when two read a file equally well.
_DELIMITERS = ("\t", ";", ",", "|", SPACES)
_SAMPLED_CHARACTERS, _SAMPLED_CELLS = 1 << 16, 1000


class NoTableError(ValueError):
    """The lines hold no numbers that could be spectra."""


def detect_dialect(lines: dict[int, str], decimal: str | None) -> tuple[Dialect, int | None]:
    """Choose the dialect that reads the most digits as numbers in lines of equal width.

    Also return the number of the line at which they start, if they are a single column.
    """
    shapes = {number: mask_digits(line[:_SAMPLED_CHARACTERS]) for number, line in lines.items()}
    column = _longest_column(shapes, decimal or ".")
    in_column = 2 * sum(shapes[number].count("0") for number in column)
    others = Counter(shapes.values()) - Counter(shapes[number] for number in column)
    others = Counter({shape: n for shape, n in others.items() if "0" in shape})
    sample = "".join(others)
    marks = decimal or (".," if "," in sample else ".")
    scores = {
        dialect: _score(dialect, others)
        for delimiter in _DELIMITERS
        if delimiter in sample or (delimiter == SPACES and "\t" in sample)
        for dialect in (Dialect(delimiter, mark, decimal is not None) for mark in marks)
    }
    if len(column) > 2 and in_column > max(scores.values(), default=0):
        end = shapes[column[0]].rstrip()[-1]
        return Dialect(end if end in ",;" else SPACES, decimal or "."), column[0]
    if not any(scores.values()):
        hint = f' and decimal="{decimal}"' if decimal else ""
        raise NoTableError(
            "it holds no table of numbers. Expected an axis and intensities, with commas, "
            f"semicolons, tabs or spaces between them{hint}"
        )
    best = max(scores, key=scores.__getitem__)
    if decimal:
        return best, None
    if best == Dialect(",", "."):
        _refuse_split_decimals(best, lines)
    return _settle_thousands(best, lines), None


def _longest_column(shapes: dict[int, str], decimal: str) -> list[int]:
    """Return the numbers of the most lines in a row that hold one value each."""
    dialect = Dialect(SPACES, decimal)

    @cache
    def is_lone(shape: str) -> bool:
        cell = shape.strip().rstrip(",;")
        # Unquoted, "1,234.5" is two numbers; and dashes alone underline a heading.
        is_one = is_quoted(cell) or decimal == "," or "," not in cell
        return is_one and bool(cell.strip("-")) and dialect.kinds(cell[:100]) in (NUMBER, EMPTY)

    runs = groupby(shapes, key=lambda number: is_lone(shapes[number]))
    return max((list(run) for is_value, run in runs if is_value), key=len, default=[])


def _score(dialect: Dialect, shapes: Counter[str]) -> float:
    digits_by_width: Counter[int] = Counter()
    for shape, repeats in shapes.items():
        kinds = dialect.kinds(shape)
        if kinds.count(NUMBER) < 2:
            continue
        digits = 2 * shape.count("0")
        if TEXT in kinds:
            cells = zip(dialect.split(shape), kinds, strict=True)
            digits -= 2 * sum(cell.count("0") for cell, kind in cells if kind == TEXT)
            if dialect.delimiter == SPACES:
                # Spaces would otherwise win by splitting the 1 off "sample 1".
                digits //= 2
        digits_by_width[min(len(kinds), _SAMPLED_CELLS)] += digits * repeats
    return max(digits_by_width.values(), default=0)


def _refuse_split_decimals(dialect: Dialect, lines: dict[int, str]) -> None:
    """Refuse lines such as 400,5,12,07, where a leading zero shows that commas are decimal."""
    split = None
    for number, line in lines.items():
        if dialect.kinds(line[:_SAMPLED_CHARACTERS]).count(NUMBER) > 2:
            if "." in line:
                return
            split = split or (re.search(r"\d,0\d+,?\s*$", line) and number)
    if split:
        raise ValueError(
            f"line {split}: commas seem to be both the delimiter and the decimal mark. Export "
            'it with another delimiter, or say decimal="." if all its numbers are whole'
        )


def _settle_thousands(dialect: Dialect, lines: dict[int, str]) -> Dialect:
    """Decide whether cells such as 1,234 hold a decimal mark or a thousands separator."""
    point, thousands = re.escape(dialect.decimal), re.escape(dialect.thousands)
    shapes = set(map(mask_digits, lines.values()))
    both_marks = re.compile(rf"0{thousands}000{point}0")
    suspects = filter(both_marks.search, shapes)
    if any(both_marks.search(cell) for shape in suspects for cell in dialect.split(shape)):
        return replace(dialect, groups_thousands=True)

    like_thousands = re.compile(rf"[-+]?[1-9]\d{{0,2}}{point}\d{{3}}")
    below_thousand = re.compile(r"[-+]?\d{1,3}")
    marked: dict[int, tuple[int, str]] = {}
    unmarked = set()
    for number, line in lines.items():
        kinds = dialect.kinds(line)
        if kinds.count(NUMBER) < 2:
            continue
        for column, cell in enumerate(map(unquote, dialect.split(line))):
            if like_thousands.fullmatch(cell):
                marked.setdefault(column, (number, cell))
            elif below_thousand.fullmatch(cell):
                unmarked.add(column)
            elif kinds[column] == NUMBER:
                return dialect
    usual_mark = {";": ","}.get(dialect.delimiter, ".")
    for column, (number, cell) in marked.items():
        counts_past_thousand = column in unmarked and dialect.delimiter != ","
        if counts_past_thousand or dialect.decimal not in (".", usual_mark):
            raise ValueError(
                f"line {number}: {cell!r} is {cell.replace(',', '.')} with "
                f'decimal="{dialect.decimal}", or {cell.replace(dialect.decimal, "")} with '
                f'decimal="{dialect.thousands}". Choose one'
            )
    return dialect
