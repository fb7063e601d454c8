"""The labels of spectra: from cells to an index, and back."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._cells import MISSING, Dialect, is_quoted, unquote
from ._table import Table

Level = tuple[str, pd.Index]

# A spreadsheet runs a cell that starts with one of these signs, unless an apostrophe leads.
# Text that is empty or already has such a guard gets one too, so that it can be undone.
_NEEDS_GUARD = re.compile(r"'*(?:[-=+@\t\r]|\Z)")
_WHOLE_NUMBER = re.compile(r"-?\d+")
_LEADING_ZERO = re.compile(r"0\d")


def format_label(label: object) -> str:
    """Return a label as a CSV cell. Only text is quoted, which keeps "7" apart from 7."""
    if label is None or pd.isna(label) is True:
        return '""'
    if isinstance(label, int | float | np.number | np.bool_ | pd.Timestamp):
        return str(label)
    text = str(label)
    guard = "'" if _NEEDS_GUARD.match(text) else ""
    return '"' + guard + text.replace('"', '""') + '"'


def parse_own_labels(cells: Sequence[str]) -> pd.Index:
    """Undo `format_label`."""
    return pd.Index([_parse_own_label(cell) for cell in cells])


def parse_labels(cells: Sequence[str], dialect: Dialect) -> pd.Index:
    """Return numbers if all cells are numbers, and otherwise text."""
    texts = [unquote(cell).strip() for cell in cells]
    is_text = any(dialect.number(text) is None or _LEADING_ZERO.match(text) for text in texts)
    if is_text or MISSING.issuperset(texts):
        return pd.Index([without_guard(text) if text else np.nan for text in texts])
    if all(map(_WHOLE_NUMBER.fullmatch, texts)):
        return pd.Index([int(text) for text in texts])
    return pd.Index([dialect.number(text) for text in texts], dtype=np.float64)


def column_labels(table: Table, column: int, rows: NDArray[np.intp]) -> pd.Index:
    if column in table.text:
        return parse_labels([table.text[column][row] for row in rows], table.survey.dialect)
    values = table.values[rows, column]
    is_whole = np.all(np.abs(values) < 2**53) and np.all(values == np.round(values))
    return pd.Index(values.astype(np.int64) if is_whole else values)


def without_guard(text: str) -> str:
    return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text


def label_spectra(
    intensities: NDArray[np.float64], axis: NDArray[np.float64], levels: list[Level]
) -> pd.DataFrame:
    """Return the spectra as a frame with one index level for each kind of label."""
    named = [labels.rename(without_guard(name) if name else None) for name, labels in levels]
    index = pd.MultiIndex.from_arrays(named) if len(named) > 1 else next(iter(named), None)
    return pd.DataFrame(intensities, index=index, columns=pd.Index(axis, copy=True), copy=False)


def _parse_own_label(cell: str) -> object:
    if not unquote(cell):
        return np.nan
    if is_quoted(cell):
        return without_guard(unquote(cell))
    if cell in ("True", "False"):
        return cell == "True"
    for convert in (int, float):
        try:
            return convert(cell)
        except ValueError:
            continue
    return pd.Timestamp(cell) if re.match(r"\d{4}-\d\d-\d\d \d\d:", cell) else unquote(cell)
