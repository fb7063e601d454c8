"""Parsing the blocks of a table's lines into numbers and text."""

import io
import math
import os
import sys
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .cells import GROUP_SPACES, MISSING, NUMBER, SPACES, TEXT, Dialect, is_blank, unquote
from .lines import KEEP_BYTES, split_records
from .survey import Survey

_NEWLINE, _QUOTE, _SPACE, _TAB, _ZERO = b'\n" \t0'
_PANDAS_ROUNDS_CORRECTLY = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EXACT_DIGITS = 15
_MOST_THREADS = 4
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"000000000")
_FORTRAN_EXPONENTS = bytes.maketrans(b"dD", b"ee")


class StrayLine(NamedTuple):
    """A line that does not fit the table."""

    offset: int
    line: str
    reason: str
    column: int | None = None  # where it has text among numbers, if it fits otherwise


class Block(NamedTuple):
    """The parsed lines of a block. Offsets count lines from its start."""

    values: NDArray[np.float64]  # NaN in the text columns
    text: list[list[str]]  # the cells of each text column
    offsets: NDArray[np.int_]
    strays: list[StrayLine]
    n_lines: int


def parse_blocks(blocks: Iterator[str], survey: Survey) -> Iterator[Block]:
    """Parse blocks in order, on several threads if there are many."""
    for block in islice(blocks, 2):
        yield _parse_block(block, survey)
    # Once glibc has freed one buffer this large, it keeps smaller ones for reuse instead of
    # mapping fresh pages for each block. That saves a fifth of the time.
    np.empty(30_000_000, np.uint8)
    n_threads = min(os.cpu_count() or 1, _MOST_THREADS)
    with ThreadPoolExecutor(n_threads) as pool:
        pending: deque[Future[Block]] = deque()
        for block in blocks:
            pending.append(pool.submit(_parse_block, block, survey))
            if len(pending) > n_threads:
                yield pending.popleft().result()
        for future in pending:
            yield future.result()


def _parse_block(block: str, survey: Survey) -> Block:
    """Parse with pandas if every line is regular, and otherwise line by line."""
    return _parse_in_bulk(block, survey) or _parse_by_line(block, survey)


def _parse_in_bulk(block: str, survey: Survey) -> Block | None:
    """Check every line's width, then give pandas all cells as one long column.

    pandas would pad a short line in silence, and it slows down with many columns.
    """
    delimiter, has_quotes = survey.dialect.delimiter, '"' in block
    if "\0" in block or (has_quotes and delimiter == SPACES):
        return None
    data = np.frombuffer(bytearray(block, "utf-8", KEEP_BYTES), np.uint8)
    if delimiter == SPACES:
        data = _collapse_spaces(data)
    is_end = data == _NEWLINE
    line_ends = np.flatnonzero(is_end)
    is_gap = np.diff(line_ends, prepend=-1) == 1
    if is_gap.any():
        data = np.delete(data, line_ends[is_gap])
        is_end = data == _NEWLINE
    offsets = np.flatnonzero(~is_gap)

    is_end |= data == ord(delimiter)
    ends = np.flatnonzero(is_end)
    if has_quotes:
        ends = _outside_quotes(ends, np.flatnonzero(data == _QUOTE))
    width = survey.width
    is_complete = 0 < len(ends) == len(offsets) * width
    if not is_complete or np.any(data[ends[width - 1 :: width]] != _NEWLINE):
        return None

    text = [_cut_column(data, ends, column, width) for column in survey.text_columns]
    data[ends] = _NEWLINE
    try:
        cells = _spell_plainly(data.tobytes(), survey.dialect)
        values = _parse_column(cells, ends, survey).reshape(len(offsets), width)
    except ValueError:
        return None
    for column in survey.text_columns:
        values[:, column] = np.nan
    return Block(values, text, offsets, [], len(line_ends))


def _collapse_spaces(data: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Leave one space between cells, and none at either end of a line."""
    data[data == _TAB] = _SPACE
    is_space = data == _SPACE
    is_space[1:] &= is_space[:-1] | (data[:-1] == _NEWLINE)
    data = data[~is_space] if is_space.any() else data
    trailing = np.flatnonzero((data[:-1] == _SPACE) & (data[1:] == _NEWLINE))
    return np.delete(data, trailing) if len(trailing) else data


def _outside_quotes(ends: NDArray[np.intp], quotes: NDArray[np.intp]) -> NDArray[np.intp]:
    ends_before = np.searchsorted(ends, quotes)
    if np.array_equal(ends_before[::2], ends_before[1::2]):
        return ends
    return ends[np.searchsorted(quotes, ends) % 2 == 0]


def _cut_column(
    data: NDArray[np.uint8], ends: NDArray[np.intp], column: int, width: int
) -> list[str]:
    """Return the cells of a column, and overwrite them with zeros in `data`."""
    stops = ends[column::width] + 1
    starts = ends[column - 1 :: width] + 1 if column else np.r_[0, ends[width - 1 : -1 : width] + 1]
    lengths = stops - starts
    joined_stops = np.cumsum(lengths)
    positions = np.repeat(stops - joined_stops, lengths) + np.arange(joined_stops[-1])
    joined = data[positions]
    joined[joined_stops - 1] = 0
    data[positions] = _ZERO
    # Interned, because a map in long form repeats each label at every point.
    return list(map(sys.intern, joined[:-1].tobytes().decode("utf-8", KEEP_BYTES).split("\0")))


def _spell_plainly(cells: bytes, dialect: Dialect) -> bytes:
    """Take out thousands separators and other spellings that pandas does not know."""
    rare = f"{dialect.thousands}'dD".encode()
    has_spaces = b" " in cells and b"0 0" in cells.translate(_DIGITS_TO_ZERO)
    if cells.isascii() and not has_spaces and not any(mark in cells for mark in rare):
        return cells
    # With all digits alike, few distinct cells are left to check.
    for shape in set(cells.translate(_DIGITS_TO_ZERO).split(b"\n")):
        if dialect.number(shape.decode("utf-8", KEEP_BYTES)) is None:
            raise ValueError("text among the numbers")
    separators = f'{GROUP_SPACES}{dialect.thousands} "'.encode()
    exponents = None if b"#" in cells else _FORTRAN_EXPONENTS  # leaves "#DIV/0!" as it is
    return cells.replace("−".encode(), b"-").translate(exponents, separators)


def _parse_column(cells: bytes, ends: NDArray[np.intp], survey: Survey) -> NDArray[np.float64]:
    settings: dict[str, object] = {"decimal": survey.dialect.decimal}
    if not _PANDAS_ROUNDS_CORRECTLY:
        # The fast converter of older pandas is exact only for short, plain decimals.
        lengths = np.diff(ends, prepend=-1).reshape(-1, survey.width) - 1
        lengths[:, survey.text_columns] = 0
        if lengths.max() > _EXACT_DIGITS or b"e" in cells or b"E" in cells:
            settings["float_precision"] = "round_trip"

    settings |= {"sep": "\x1f", "header": None, "names": [0], "dtype": np.float64}
    settings |= {"skip_blank_lines": False, "skipinitialspace": True, "low_memory": False}
    # Looking every cell up among the spellings of "missing" is slow, and rarely needed.
    try:
        table = pd.read_csv(io.BytesIO(cells), na_filter=False, **settings)
    except ValueError:
        table = pd.read_csv(io.BytesIO(cells), na_values=MISSING, keep_default_na=False, **settings)
    return table.to_numpy(copy=bool(survey.text_columns))


def _parse_by_line(block: str, survey: Survey) -> Block:
    dialect, width = survey.dialect, survey.width
    rows, offsets, strays = [], [], []
    text: list[list[str]] = [[] for _ in survey.text_columns]
    for offset, line in split_records(block):
        if is_blank(line):
            continue
        cells = dialect.split(line)
        if len(cells) < survey.least_width or any(map(unquote, cells[width:])):
            reason = f"it has {len(cells)} cell{'s' * (len(cells) != 1)}, not {width}"
            strays.append(StrayLine(offset, line, reason))
            continue
        cells = (cells + [""] * width)[:width]
        values = list(map(dialect.number, cells))
        for column in survey.text_columns:
            values[column] = math.nan
        if None in values:
            wrong = [column for column, value in enumerate(values) if value is None]
            if not _is_point(dialect.kinds(line), survey):
                strays.append(StrayLine(offset, line, dialect.explain_text(cells[wrong[0]])))
                continue
            strays += [StrayLine(offset, line, dialect.explain_text(cells[i]), i) for i in wrong]
        rows.append(values)
        offsets.append(offset)
        for labels, column in zip(text, survey.text_columns, strict=True):
            labels.append(cells[column])
    table = np.array(rows, dtype=np.float64).reshape(len(rows), width)
    return Block(table, text, np.array(offsets, dtype=int), strays, block.count("\n"))


def _is_point(kinds: str, survey: Survey) -> bool:
    """Tell whether a line belongs to the table although it has text in a numeric column."""
    starts_right = kinds[0] != TEXT or 0 in survey.text_columns
    return survey.is_lenient and starts_right and NUMBER in kinds
