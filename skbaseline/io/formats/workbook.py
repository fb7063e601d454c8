"""Excel and OpenDocument workbooks, through python-calamine."""

import io
from typing import Any, BinaryIO

import pandas as pd

from .._options import Options, describe, find
from ..text.read import read_text
from .cells import read_cells
from .common import calling, import_library

_FORMAT = "a workbook"

Rows = list[list[object]]


def read_workbook(raw: BinaryIO, options: Options) -> pd.DataFrame:
    library = import_library("python_calamine", _FORMAT)
    with calling("a workbook, or an instrument's file in the same container"):
        book = library.CalamineWorkbook.from_filelike(raw)
    names = book.sheet_names
    if options.sheet is None:
        kinds = (sheet.typ for sheet in book.sheets_metadata)
        positions = [i for i, kind in enumerate(kinds) if kind == library.SheetTypeEnum.WorkSheet]
    else:
        positions = [find(options.sheet, "sheet", names, kind="sheets")]
    with calling(_FORMAT):
        sheets = {i: _rows(book.get_sheet_by_index(i)) for i in positions}

    filled = [i for i in sheets if sheets[i]]
    tables = [i for i in filled if _holds_table(sheets[i])] or filled
    if len(tables) > 1:
        raise ValueError(
            f"several sheets could hold spectra: {describe(names, tables)}. Choose with sheet=NAME"
        )
    if not tables:
        raise ValueError("it is empty")
    rows = sheets[tables[0]]
    try:
        if any(isinstance(cell, int | float) for row in rows for cell in row):
            return read_cells(rows, options)
        # Text that was pasted in has its own delimiter and decimal mark.
        lines = ("\t".join(map(str, row)).replace("\n", " ") + "\n" for row in rows)
        return read_text(io.StringIO("".join(lines)), options)[0]
    except ValueError as error:
        raise ValueError(f"sheet {names[tables[0]]!r}: {error}") from None


def _rows(sheet: Any) -> Rows:
    """Keep the empty rows at the top, so that lines are numbered as the sheet's rows are."""
    return [] if sheet.start is None else [[]] * sheet.start[0] + sheet.to_python()


def _holds_table(rows: Rows) -> bool:
    """Tell spectra from a sheet of notes or settings, which has a word for every number."""
    numbers = [sum(isinstance(cell, int | float) for cell in row) for row in rows]
    words = sum(isinstance(cell, str) and cell != "" for row in rows for cell in row)
    return sum(numbers) > words or sum(count for count in numbers if count > 1) >= 32
