"""Workbooks and Parquet, whose cells are read by the same rules as text."""

import inspect
import io
import os
import pickle
import re
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from .._options import Options, describe, find
from ..text.cells import Dialect
from ..text.dialect import NoTableError
from ..text.read import read_text
from . import sheets
from .common import import_library, most_values, translate_errors

_NUMBER_AS_TEXT = re.compile(r"\s*[-+−]?\d[\d.,]*([eE][-+]?\d+)?\s*")
_LIKE_THOUSANDS = re.compile(r"\s*[-+]?[1-9]\d{0,2},\d{3}\s*")


def read_workbook(raw: BinaryIO, options: Options) -> pd.DataFrame:
    import_library("python_calamine", "a workbook")
    content, positions = raw.read(), None
    if options.sheet is not None:
        positions = [find(options.sheet, "sheet", _load_sheets(content, [])[0], kind="sheets")]
    names, rows_of = _load_sheets(content, positions)
    filled = [i for i, rows in rows_of.items() if rows]
    tables = [i for i in filled if _holds_table(rows_of[i])] or filled
    if len(tables) > 1:
        raise ValueError(
            f"several sheets could hold spectra: {describe(names, tables)}. Choose with sheet=NAME"
        )
    if not tables:
        raise ValueError("it is empty")
    rows = rows_of[tables[0]]
    try:
        if any(isinstance(cell, int | float) for row in rows for cell in row):
            with suppress(NoTableError):
                return _read_sheet(rows, options)
        # Text that was pasted in has its own delimiter and decimal mark.
        lines = ("\t".join(map(str, row)).replace("\n", " ") + "\n" for row in rows)
        return read_text(io.StringIO("".join(lines)), options)
    except ValueError as error:
        raise ValueError(f"sheet {names[tables[0]]!r}: {error}") from None


def read_parquet(raw: BinaryIO, options: Options) -> pd.DataFrame:
    library = import_library("pyarrow", "Parquet") and import_library("pyarrow.parquet", "Parquet")
    most = most_values(raw.seek(0, os.SEEK_END))
    with translate_errors("Parquet"):
        layout = library.read_metadata(raw)
        is_small = layout.num_rows * layout.num_columns <= most
        frame = pd.read_parquet(raw, engine="pyarrow") if is_small else None
    if frame is None:
        raise ValueError(f"it has more than the limit of {most:,} cells for a file of its size")
    names = list(frame.columns)
    if frame.index.name is not None or not frame.index.equals(pd.RangeIndex(len(frame))):
        names = [*frame.index.names, *names]
        frame = frame.set_axis(range(frame.shape[1]), axis=1)
        frame = frame.rename_axis([f"level {i}" for i in range(frame.index.nlevels)]).reset_index()
    cells = frame.astype(object).where(frame.notna(), None)
    return _read_cells(chain([names], cells.to_numpy().tolist()), options)


def _load_sheets(content: bytes, positions: list[int] | None) -> Any:
    """Run `sheets.load` in a process of its own, since calamine aborts when memory runs out."""
    most = most_values(len(content))
    with translate_errors("a workbook, or an instrument's file in the same container"):
        if getattr(sys, "frozen", False) or "py" not in os.path.basename(sys.executable).lower():
            result = sheets.load(content, positions, most)  # inside a program with no interpreter
        else:
            command = [sys.executable, "-P", "-c", inspect.getsource(sheets)]
            paths = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
            request = pickle.dumps((content, positions, most))
            done = subprocess.run(command, input=request, capture_output=True, env=paths)
            if done.returncode == 1 and not re.search(b"MemoryError|Cell limit", done.stderr):
                raise RuntimeError(done.stderr.decode(errors="replace").splitlines()[-1])
            result = None if done.returncode else pickle.loads(done.stdout)
    if result is None:
        raise ValueError(
            f"it is past the limit for its size: {most:,} cells, or {10 * most:,} with empty rows. "
            "Look for a stray cell far from the table (Ctrl+End), or choose a sheet with sheet=NAME"
        )
    return result


def _holds_table(rows: list[list[object]]) -> bool:
    """Tell whether a sheet holds spectra. Notes and settings have as many words as numbers."""
    numbers = [sum(map(_is_number, row)) for row in rows]
    words = sum(isinstance(c, str) and c != "" and not _is_number(c) for row in rows for c in row)
    return sum(numbers) > words or sum(count for count in numbers if count > 1) >= 32


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float) or _NUMBER_AS_TEXT.fullmatch(str(cell)) is not None


def _read_sheet(rows: list[list[object]], options: Options) -> pd.DataFrame:
    """Read real numbers, among which others may have been pasted as text with decimal commas."""
    texts = [cell for row in rows for cell in row if isinstance(cell, str) and "," in cell]
    commas = [] if options.decimal else list(filter(Dialect("\t", ".").is_misspelt_number, texts))
    if not commas:
        return _read_cells(rows, options)
    if len(commas) < sum(isinstance(cell, int | float) for row in rows for cell in row):
        with suppress(ValueError):  # they may be labels
            return _read_cells(rows, options)
        options.doubts.clear()
    if all(map(_LIKE_THOUSANDS.fullmatch, commas)):
        raise ValueError(
            f'{commas[0]!r} is {commas[0].replace(",", ".")} with decimal=",", or '
            f'{commas[0].replace(",", "")} with decimal=".". Choose one'
        )
    _doubt_lost_commas(rows, options)
    return _read_cells(rows, options, ",")


def _doubt_lost_commas(rows: list[list[object]], options: Options) -> None:
    """Warn of lost decimal commas: a spreadsheet keeps "1,25" as text but makes "1,255" 1255."""
    dialect = Dialect("\t", ",")
    for number, lines in enumerate(zip(rows, rows[1:], rows[2:], strict=False), 2):
        for above, cell, below in zip(*lines, strict=False):
            if isinstance(cell, int | float) and isinstance(above, str) and isinstance(below, str):
                nearby = np.abs(dialect.values([above, below]))
                if abs(cell) >= 1000 and np.all(abs(cell) > 300 * nearby):
                    options.warn(
                        f"line {number}: {cell:g} may have lost its decimal comma when it was "
                        'pasted. Read the original text, or say decimal="," if it is right'
                    )
                    return


def _read_cells(
    rows: Iterable[Iterable[object]], options: Options, mark: str = "."
) -> pd.DataFrame:
    mark = options.decimal or mark
    text = "".join("\t".join(_spell(cell, mark) for cell in row) + "\n" for row in rows)
    dialect = Dialect("\t", mark, groups_thousands=options.decimal is not None)
    # Passing the decimal mark prevents warnings that "1,234" might mean thousands.
    return read_text(io.StringIO(text), replace(options, decimal=mark), dialect)


def _spell(cell: object, mark: str) -> str:
    if isinstance(cell, float):
        return "" if cell != cell else repr(cell).removesuffix(".0").replace(".", mark)
    text = "" if cell is None else " ".join(str(cell).replace("\t", "\n").splitlines())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
