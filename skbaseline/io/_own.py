"""The CSV of `write_spectra`, which is known by its first lines and needs no guessing.

It starts with a byte-order mark, so that spreadsheets read UTF-8. In rows, quoted names then
precede a bare axis. In columns, the headings end in LF and the numbers in CR LF: a mark that
other programs neither see nor write. The corner names the axis, except that in rows it does not
displace the name of the labels, by which other programs find their column.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import BinaryIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._frames import AXIS_NAME, NEEDS_GUARD, TITLE, label_spectra, without_guard
from ._options import Options
from .text.cells import Dialect, is_quoted, unquote
from .text.lines import BYTE_ORDER_MARK, QUOTED
from .text.parse import parse_blocks
from .text.survey import Survey
from .text.table import assemble

_FLOAT = r"-?\d++(?=[.e])(?:\.\d++)?(?:e[-+]\d++)?"
_ROWS_HEADER = re.compile(rf"((?:{QUOTED},)++)({_FLOAT}(?:,{_FLOAT})*+)\r?\n")
_CORNER_BREAK = " \\ "  # between the axis' name and that of the first index level
_MOST_LEVELS = 100
_CSV = Dialect(",", ".")


def format_lines(spectra: pd.DataFrame, axis: NDArray[np.float64], layout: str) -> Iterator[str]:
    values, index = spectra.to_numpy(dtype=np.float64, na_value=np.nan), spectra.index
    names = [None if name is None else str(name) for name in index.names]
    axis_name = " ".join(re.split(r'[\s,"\\]+', str(spectra.attrs.get(AXIS_NAME, ""))))
    axis_name = axis_name.strip(" -=+@'")
    if layout == "rows":
        if axis_name and names[0] is None:
            names[0] = axis_name + _CORNER_BREAK
        yield f"{BYTE_ORDER_MARK}{format_labels(names)},{format_numbers(axis)}\n"
        for labels, row in zip(index, values, strict=True):
            labels = labels if isinstance(index, pd.MultiIndex) else [labels]
            yield f"{format_labels(labels)},{format_numbers(row)}\n"
        return
    corner = axis_name or "x"
    if names == [None] and index.equals(pd.RangeIndex(1)):
        # An unquoted first cell tells the reader that the heading is a title, not a row label.
        title = str(spectra.attrs.get(TITLE, "Intensity"))
        yield f"{BYTE_ORDER_MARK}{corner},{_format_label(title)}\n"
    else:
        names[0] = corner if names[0] is None else corner + _CORNER_BREAK + names[0]
        lines = (format_labels([n, *index.get_level_values(i)]) for i, n in enumerate(names))
        yield BYTE_ORDER_MARK + "\n".join(lines) + "\n"
    for x, point in zip(axis.tolist(), values.T, strict=True):
        yield f"{x!r},{format_numbers(point)}\r\n"


def read_own(raw: BinaryIO, options: Options) -> pd.DataFrame | None:
    """Return None if the file is not ours or was edited, or if the options select a part."""
    is_whole = options.lines[0] == 1 and not options.chooses_columns
    if is_whole and raw.read(3) == BYTE_ORDER_MARK.encode():
        with suppress(ValueError, StopIteration):
            records = _records(raw, options.lines[1])
            top, line = [next(records)], next(records)
            while line.startswith('"') and len(top) < _MOST_LEVELS:
                top, line = [*top, line], next(records, "")
            is_marked = line.endswith("\r\n") and not top[0].endswith("\r\n")
            if is_marked and re.match(_FLOAT, line) and options.layout in ("auto", "columns"):
                return _read_columns(top, chain([line], records))
            if options.allows_rows and (header := _ROWS_HEADER.fullmatch(top[0])):
                return _read_rows(header, chain(top[1:], [line], records), options)
    raw.seek(0)
    return None


def _records(raw: BinaryIO, last: int | None) -> Iterator[str]:
    """Yield whole lines, joined where a quoted label spans several."""
    lines, quotes = [], 0
    for line in islice(raw, last):
        lines.append(line)
        if (quotes := quotes + line.count(b'"')) % 2 == 0:
            yield b"".join(lines).decode()
            lines = []
    yield from [b"".join(lines).decode()] * bool(lines)


def _read_rows(header: re.Match[str], lines: Iterable[str], options: Options) -> pd.DataFrame:
    names, labels = list(map(unquote, _CSV.split(header[1])[:-1])), []
    axis_name = ""
    if names[0].endswith(_CORNER_BREAK):
        axis_name, names[0] = names[0].removesuffix(_CORNER_BREAK), ""
    start = re.compile(rf'(?:(?:{QUOTED}|[^,"]*+),){{{len(names)}}}|')

    def take_labels(line: str) -> str:
        if not line.endswith("\n"):
            options.warn("its last line has no end, so the file may have been cut short")
        end = next(start.finditer(line)).end()
        labels.append(_CSV.split(line[:end])[:-1])
        return line[end:]

    axis = _CSV.values(header[2].split(","))
    values = _parse_numbers(map(take_labels, filter(str.strip, lines)), len(axis))
    levels = zip(names, map(_parse_labels, zip(*labels, strict=True)), strict=True)
    return label_spectra(values, axis, list(levels), axis_name=axis_name)


def _read_columns(top: list[str], lines: Iterable[str]) -> pd.DataFrame:
    headings = [_CSV.split(line[:-1]) for line in top]
    points, corner = _parse_numbers(filter(str.strip, lines), len(headings[0])).T, headings[0][0]
    axis_name, _, name = unquote(corner).partition(_CORNER_BREAK)
    names = [name, *(unquote(cells[0]) for cells in headings[1:])]
    levels = [(n, _parse_labels(cells[1:])) for n, cells in zip(names, headings, strict=True)]
    if not is_quoted(corner):
        (title,) = levels.pop()[1].astype(str)
        return label_spectra(points[1:], points[0], axis_name=axis_name, title=title)
    return label_spectra(points[1:], points[0], levels, axis_name=axis_name)


def format_numbers(values: NDArray[np.float64]) -> str:
    return ",".join(map(repr, values.tolist())).replace("nan", "")


def _parse_numbers(lines: Iterable[str], width: int) -> NDArray[np.float64]:
    # The leading 0 keeps a spectrum with only missing values from being skipped as a blank line.
    rows = (f"0,{line.rstrip()}\n" for line in lines)
    blocks = iter(lambda: "".join(islice(rows, 1 + 100_000 // width)), "")
    survey = Survey(_CSV, {}, 1, width + 1, width + 1, ())
    table, misfits = assemble(parse_blocks(blocks, survey), survey)
    if misfits:
        raise ValueError("it was edited")
    return table.values[:, 1:]


def format_labels(labels: Iterable[object]) -> str:
    return ",".join(map(_format_label, labels))


def _format_label(label: object) -> str:
    """Only text is quoted, which keeps "7" apart from 7."""
    if label is None or pd.isna(label) is True:
        return '""'
    if isinstance(label, int | float | np.number | np.bool_ | pd.Timestamp):
        return str(label)
    return '"' + "'" * bool(NEEDS_GUARD.match(str(label))) + str(label).replace('"', '""') + '"'


def _parse_labels(cells: Iterable[str]) -> pd.Index:
    return pd.Index([_parse_label(cell.strip()) for cell in cells])


def _parse_label(cell: str) -> object:
    if not unquote(cell):
        return np.nan
    if is_quoted(cell):
        return without_guard(unquote(cell))
    is_time = re.match(r"\d{4}-\d\d-\d\d \d\d:", cell)
    for convert in (pd.Timestamp,) if is_time else (int, float):
        with suppress(ValueError):
            return convert(cell)
    return {"True": True, "False": False}.get(cell, cell)
