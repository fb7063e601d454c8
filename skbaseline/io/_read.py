"""The public reader."""

import codecs
import os
import warnings
from collections.abc import Iterable, Sequence
from itertools import chain
from numbers import Integral
from pathlib import Path

import numpy as np
import pandas as pd

from ._headings import Column
from ._layout import LAYOUTS, arrange
from ._loading import load_table
from ._merge import merge_files
from ._table import Table
from ._text import decode_leftovers


def read_spectra(
    path_or_paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    layout: str = "auto",
    x_column: str | int | None = None,
    y_column: str | int | Sequence[str | int] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    lines: tuple[int | None, int | None] | None = None,
) -> pd.DataFrame:
    """Read spectra from delimited text, as instruments and spreadsheets save it.

    The delimiter, decimal mark, encoding, header, footer and layout are detected. Where a
    file can be read in two ways, the error lists them and names the option that settles it.

    Parameters
    ----------
    path_or_paths : path or iterable of paths
        One file, or several with the same axis.
    layout : {"auto", "rows", "columns", "long"}, default="auto"
        Whether a spectrum is a line, a column, or a run of lines over which the axis repeats.
    x_column : str or int, optional
        The column of the axis, by name or by position from 0.
    y_column : str, int or sequence of these, optional
        The columns of intensities. By default, all that hold spectra.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two may then separate thousands.
    encoding : str, optional
        The encoding of a file that has no byte-order mark. By default UTF-8 or UTF-16; other
        text is read as Windows-1252, with a warning if a label depends on that.
    lines : (int or None, int or None), optional
        The first and last line to look at, counted from 1, for a file with several tables.

    Returns
    -------
    DataFrame of shape (n_spectra, n_points)
        Intensities as float64 in file order, with the axis as float column labels. Sample
        names and other non-spectral columns are the levels of the index. An iterable of paths
        adds a first level, ``"file"``.

    Raises
    ------
    ValueError
        If a file is ambiguous, has a broken line or is not delimited text, or if the axes of
        several files differ.

    See Also
    --------
    write_spectra : Write a file that reads back unchanged.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from skbaseline.io import read_spectra
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "export.txt")
    ...     _ = path.write_text("Shift;oak;ash\\n400,5;1,5;7\\n401,5;2,5;9\\n402,5;2;8\\n")
    ...     read_spectra(path)
         400.5  401.5  402.5
    oak    1.5    2.5    2.0
    ash    7.0    9.0    8.0
    """
    y_columns = None if y_column is None else np.array(y_column, dtype=object, ndmin=1).tolist()
    _check_options(layout, x_column, y_columns, decimal, encoding)
    first, last = _check_lines(lines)

    is_single = isinstance(path_or_paths, str | os.PathLike)
    paths = _as_paths([path_or_paths] if is_single else path_or_paths)
    frames = []
    for path in paths:
        try:
            table = load_table(path, encoding=encoding, decimal=decimal, lines=(first, last))
            frames.append(arrange(table, layout, x_column, y_columns))
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        if label := _guessed_label(frames[-1].index, table):
            warnings.warn(
                f"{path}: it is not UTF-8, so labels such as {label!r} were read as Windows-1252. "
                "If they look wrong, name the code page with encoding=NAME",
                UnicodeWarning,
                stacklevel=2,
            )
    return frames[0] if is_single else merge_files(paths, frames)


def _as_paths(paths: object) -> list[Path]:
    if isinstance(paths, bytes) or hasattr(paths, "read") or not isinstance(paths, Iterable):
        raise TypeError(f"Expected a path or an iterable of paths, got {type(paths).__name__}")
    if not (found := [Path(path).expanduser() for path in paths]):
        raise ValueError("No files were given: the list of paths is empty")
    return found


def _check_options(
    layout: str,
    x_column: Column | None,
    y_columns: list[Column] | None,
    decimal: str | None,
    encoding: str | None,
) -> None:
    if layout not in LAYOUTS:
        raise ValueError(f"layout={layout!r} is not one of {', '.join(map(repr, LAYOUTS))}")
    if layout == "rows" and (x_column is not None or y_columns is not None):
        raise ValueError('layout="rows" has no column for the axis or the intensity to choose')
    if y_columns == []:
        raise ValueError("y_column is empty: name at least one column")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal={decimal!r} is neither '.' nor ','")
    try:
        codecs.lookup(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"encoding={encoding!r} is unknown; examples are cp1251, gbk") from None


def _check_lines(lines: tuple[int | None, int | None] | None) -> tuple[int, int | None]:
    match (None, None) if lines is None else lines:
        case (Integral() | None as first, Integral() | None as last):
            first = 1 if first is None else first
            if first >= 1 and (last is None or last >= first):
                return first, last
    raise ValueError(f"lines={lines!r} is not a first and a last line number, counted from 1")


def _guessed_label(index: pd.Index, table: Table) -> str | None:
    """Return a label whose spelling depends on a guess of the code page."""
    text = "".join(chain(table.survey.header.values(), *map(set, table.text.values())))
    if decode_leftovers(text) == text:
        return None
    labels = chain(index.names, *map(index.unique, range(index.nlevels)))
    return next((label for label in labels if not str(label).isascii()), None)
