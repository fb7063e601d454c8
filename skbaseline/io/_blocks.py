"""Parsing one block of a table's lines."""

import io
import math
import sys
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._cells import MISSING, SPACES, split_records, unquote
from ._survey import Survey
from ._text import KEEP_BYTES

_NEWLINE, _QUOTE, _SPACE, _TAB, _ZERO = b'\n" \t0'
_PANDAS_ROUNDS_CORRECTLY = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EXACT_DIGITS = 15


class Stray(NamedTuple):
    """A line that does not fit the table."""

    offset: int
    line: str
    reason: str


class Block(NamedTuple):
    """The parsed lines of a block. Offsets count lines from its start."""

    values: NDArray[np.float64]  # NaN in the text columns
    text: list[list[str]]  # the cells of each text column
    offsets: NDArray[np.int_]
    strays: list[Stray]
    n_lines: int


def parse_block(block: str, survey: Survey) -> Block:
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
    is_blank = np.diff(line_ends, prepend=-1) == 1
    if is_blank.any():
        data = np.delete(data, line_ends[is_blank])
        is_end = data == _NEWLINE
    offsets = np.flatnonzero(~is_blank)

    is_end |= data == ord(delimiter)
    ends = np.flatnonzero(is_end)
    if has_quotes:
        ends = _outside_quotes(ends, np.flatnonzero(data == _QUOTE))
    width = survey.width
    if not 0 < len(ends) == len(offsets) * width or np.any(
        data[ends[width - 1 :: width]] != _NEWLINE
    ):
        return None

    text = [_cut_column(data, ends, column, width) for column in survey.text_columns]
    data[ends] = _NEWLINE
    try:
        values = _parse_column(data.tobytes(), ends, survey).reshape(len(offsets), width)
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


def _parse_column(cells: bytes, ends: NDArray[np.intp], survey: Survey) -> NDArray[np.float64]:
    precision = {}
    if not _PANDAS_ROUNDS_CORRECTLY:
        # The fast converter of older pandas is exact only for short, plain decimals.
        lengths = np.diff(ends, prepend=-1).reshape(-1, survey.width) - 1
        lengths[:, survey.text_columns] = 0
        if lengths.max() > _EXACT_DIGITS or b"e" in cells or b"E" in cells:
            precision = {"float_precision": "round_trip"}

    def parse(na_filter: bool) -> NDArray[np.float64]:
        column = pd.read_csv(
            io.BytesIO(cells),
            sep="\x1f",
            header=None,
            names=[0],
            dtype=np.float64,
            decimal=survey.dialect.decimal,
            na_filter=na_filter,
            na_values=MISSING,
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
            **precision,
        )
        return column.to_numpy(copy=bool(survey.text_columns))

    # Looking every cell up among the spellings of "missing" is slow, and rarely needed.
    try:
        return parse(na_filter=False)
    except ValueError:
        return parse(na_filter=True)


def _parse_by_line(block: str, survey: Survey) -> Block:
    rows, offsets, strays = [], [], []
    text: list[list[str]] = [[] for _ in survey.text_columns]
    for offset, line in split_records(block):
        if not line.strip(' \t,;|"\0'):
            continue
        try:
            values, labels = _parse_line(line, survey)
        except ValueError as error:
            strays.append(Stray(offset, line, str(error)))
            continue
        rows.append(values)
        offsets.append(offset)
        for column, label in zip(text, labels, strict=True):
            column.append(label)
    table = np.array(rows, dtype=np.float64).reshape(len(rows), survey.width)
    return Block(table, text, np.array(offsets, dtype=int), strays, block.count("\n"))


def _parse_line(line: str, survey: Survey) -> tuple[list[float | None], list[str]]:
    dialect, width = survey.dialect, survey.width
    cells = dialect.split(line)
    if len(cells) < survey.least_width or any(map(unquote, cells[width:])):
        raise ValueError(f"it has {len(cells)} cell{'s' * (len(cells) != 1)}, not {width}")
    cells = (cells + [""] * width)[:width]
    values = list(map(dialect.number, cells))
    for column in survey.text_columns:
        values[column] = math.nan
    if None in values:
        raise ValueError(dialect.explain_text(cells[values.index(None)]))
    return values, [cells[column] for column in survey.text_columns]
