"""The numbers of a JCAMP-DX table, in any mix of its plain and compressed forms."""

import re
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# A letter stands for a sign and a first digit: of a value (SQZ), of its difference from the value
# before (DIF), or of the number of times that the item before occurs (DUP).
_SQZ, _DIF, _DUP = "ihgfedcba@ABCDEFGHI", "rqponmlkj%JKLMNOPQR", "STUVWXYZs"
_DIGITS = {
    letter: str(digit)
    for letters, first in ((_SQZ, -9), (_DIF, -9), (_DUP, 1))
    for digit, letter in enumerate(letters, first)
}
_DIGITS["?"] = "nan"

_DECIMAL = r"[-+]?(?:\d++\.?\d*+|\.\d++)"
_PLAIN_ITEM = re.compile(rf"{_DECIMAL}(?:[Ee][-+]?\d++)?|[^\s,;]")
# E is also the digit 5, so among letters only the full form 1.5E+03 has an exponent.
_ITEM = re.compile(rf"[-+]?\d*+\.\d*+[Ee][-+]\d\d++|{_DECIMAL}|[@%A-Za-s]\d*+\.?\d*+|[^\s,;]")
_COMPRESSED = re.compile(r"[@%A-DF-Za-df-s]|(?<![\d.])[Ee]|[Ee](?![-+]?\d)|[Ee]\d++[Ee]")
_LONE_SQUEEZED = re.compile(r"^ *[-+\d.]++[Ee]\d++ *$", re.M)
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")


class Line(NamedTuple):
    """A line of the form X++(Y..Y)."""

    x: str
    values: list[float]
    ends_in_difference: bool
    starts_with_value: bool


class Points(NamedTuple):
    values: NDArray[np.float64]
    starts: list[int]  # the point to which each line's x belongs
    xs: list[str]
    fault: str  # a failed check that leaves the values usable


class TooManyError(ValueError):
    """The repeat counts give more values than were allowed."""


def spellings(table: str, prefers_comma: bool) -> list[str]:
    """Return the table as it is and, if its commas could be decimal marks, with points."""
    if "." in table or not _DECIMAL_COMMA.search(table):
        return [table]
    if re.search(r"\d,\d++,-?\d", table):  # then only every second comma can be one
        return [table, re.sub(r"(\d++),(\d++)", r"\1.\2", table)]
    both = [table, _DECIMAL_COMMA.sub(".", table)]
    return both[::-1] if prefers_comma or re.search(r"\d,[ \t]+-?\d+,\d", table) else both


def decode_pairs(table: str, width: int) -> NDArray[np.float64]:
    """Decode the form XY..XY into rows of `width` numbers."""
    items = _PLAIN_ITEM.findall(table.replace("(", " ").replace(")", " "))
    if len(items) % width:
        raise ValueError(f"{len(items)} numbers, which are not groups of {width}")
    return np.array([_number("nan" if item == "?" else item) for item in items]).reshape(-1, width)


def decode_run(table: str, count: float | None, most: int) -> Points:
    """Decode the form X++(Y..Y), which should have `count` points, and cannot have over `most`."""
    is_compressed = _COMPRESSED.search(table) or _LONE_SQUEEZED.search(table)
    pattern = _ITEM if is_compressed else _PLAIN_ITEM
    lines: list[Line] = []
    for items in map(pattern.findall, table.split("\n")):
        if len(items) > 1:
            # Each line may repeat one point as a check.
            lines.append(_decode_line(items, lines[-1].values[-1] if lines else np.nan, most + 1))
            most -= len(lines[-1].values) - 1
    # By the standard, a line repeats the value before it if that was given as a difference.
    # Some programs repeat it on every line, and some on none.
    usual = [a.ends_in_difference and b.starts_with_value for a, b in pairwise(lines)]
    total = sum(len(line.values) for line in lines)
    choices = usual, [True] * len(usual), [False] * len(usual)
    for repeats in choices if any(line.ends_in_difference for line in lines) else choices[:1]:
        if total - sum(repeats) == count and (any(repeats) or not _checks_hold(lines, usual)):
            return _join(lines, repeats)
    return _join(lines, usual)


def _decode_line(items: list[str], last: float, most: int) -> Line:
    values: list[float] = []
    step, is_difference = 0.0, False
    for item in items[1:]:
        letter = item[0]
        number = _number(_DIGITS[letter] + item[1:] if letter in _DIGITS else item)
        if letter in _DUP:
            if not values or not number.is_integer():
                raise ValueError(f"a repeat count, {item[:20]!r}, that repeats nothing")
            if len(values) + number - 1 > most:
                raise TooManyError
            values += [last := last + step for _ in range(int(number) - 1)]
            continue
        is_difference = letter in _DIF
        step, last = (number, last + number) if is_difference else (0.0, number)
        values.append(last)
    _number(items[0])
    return Line(items[0], values, is_difference, items[1][0] not in _DIF)


def _checks_hold(lines: list[Line], repeats: list[bool]) -> bool:
    """Tell whether lines repeat a value as a check, and most of those checks hold."""
    pairs = compress(pairwise(lines), repeats)
    return 2 * sum(a.values[-1] == b.values[0] for a, b in pairs) > sum(repeats)


def _join(lines: list[Line], repeats: list[bool]) -> Points:
    values: list[float] = []
    starts, fault = [], ""
    for line, is_repeat in zip(lines, [False, *repeats], strict=False):
        starts.append(len(values) - is_repeat)
        miss = abs(line.values[0] - values[-1]) if is_repeat else 0
        is_closing = line is lines[-1] and len(line.values) == 1
        # Some programs write 0 as the last check value, and some round their differences.
        if miss > 1e-9 * (1 + abs(line.values[0])) and not (is_closing and line.values == [0]):
            fault = f"a line, at x = {line.x}, that does not start with the last value before it"
            if miss > 1 and not is_closing:
                raise ValueError(fault)
        values += line.values[is_repeat:]
    return Points(np.array(values), starts, [line.x for line in lines], fault)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"{text[:20]!r}, which is not a number") from None
