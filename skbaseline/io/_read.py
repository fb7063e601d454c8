"""The public reader."""

import errno
import os
import tempfile
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd

from ._frames import AXIS_NAME, is_numbered, merge_files
from ._options import Options, check_lines, check_x_range
from ._own import read_own
from .formats import find_reader
from .formats.common import MissingLibraryError, most_values, size_on_disk
from .formats.packed import is_gzip, open_gzip
from .text.dialect import NoTableError
from .text.lines import open_text
from .text.read import read_text


def read_spectra(
    path_or_paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    layout: str = "auto",
    x_column: str | int | None = None,
    y_column: str | int | Sequence[str | int] | None = None,
    has_axis: bool = True,
    decimal: str | None = None,
    encoding: str | None = None,
    lines: tuple[int | None, int | None] | None = None,
    sheet: str | int | None = None,
    x_range: tuple[float, float] | None = None,
) -> pd.DataFrame:
    """Read spectra from delimited text, a workbook, saved arrays or an instrument's own file.

    The format is recognised by content, and text may be gzipped. In text, the delimiter, decimal
    mark, encoding, header, footer and layout are detected. Where a file can be read in two ways,
    an error or a warning names the option that settles it. Workbooks, Parquet, SPC, OPUS, WDF and
    OMNIC files need the ``formats`` extra. An option that does not apply to a format is ignored.

    Parameters
    ----------
    path_or_paths : path or iterable of paths
        One file, or several with the same axis.
    layout : {"auto", "rows", "columns", "long"}, default="auto"
        Whether a spectrum is a line, a column, or a run of lines over which the axis repeats.
    x_column : str or int, optional
        The column or array of the axis, by name or by position from 0.
    y_column : str, int or sequence of these, optional
        The columns, array, blocks or scans of intensities. By default, all that hold spectra.
        ``"2:21"`` is the columns from 2 to 21, both included, and may choose among spectra
        that lie side by side in a line. ``"1,4:9"`` joins several such ranges.
    has_axis : bool, default=True
        False numbers the points from 0, even if a line or column could pass for an axis.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two may then separate thousands.
    encoding : str, optional
        The encoding of a file that has no byte-order mark. By default UTF-8 or UTF-16; other
        text is read as Windows-1252, with a warning if a label depends on that.
    lines : (int or None, int or None), optional
        The first and last line to look at, counted from 1, for a file with several tables.
    sheet : str or int, optional
        The sheet of a workbook, by name or by position from 0. By default, the only one with a
        table of numbers.
    x_range : (float, float), optional
        The positions of the first and the last point, for a file that holds only intensities.
        The points are spread evenly between them.

    Returns
    -------
    DataFrame of shape (n_spectra, n_points)
        Intensities as float64 in file order, with the axis as float column labels. Sample
        names and other non-spectral columns are the levels of the index. An iterable of paths
        adds a first level, ``"file"``. ``attrs`` holds the ``"axis_name"`` with its unit, the
        ``"quantity"`` and a lone spectrum's ``"title"``, as far as the file gives them.

    Raises
    ------
    ValueError
        If a file is ambiguous, damaged, past a limit or of an unknown format, or if the axes of
        several files differ. If a format's library is missing, it is an ImportError too.
    OSError
        If a file cannot be opened, or does not fit in memory.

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
    span, ends = check_lines(lines), check_x_range(x_range)
    options = Options(layout, x_column, y_columns, has_axis, decimal, encoding, span, sheet, ends)
    is_single = isinstance(path_or_paths, str | os.PathLike)
    paths = _as_paths([path_or_paths] if is_single else path_or_paths)
    frames = []
    for path in paths:
        try:
            frames.append(_with_x_range(_read_file(path, options), options))
        except (MissingLibraryError, NoTableError) as error:
            raise type(error)(f"{path}: {error}") from error.__cause__
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from error.__cause__
        except MemoryError:
            raise OSError(errno.ENOMEM, "It does not fit in memory", str(path)) from None
        except OSError:
            raise
        except Exception as error:  # so that one odd file cannot end a loop over many
            raise ValueError(f"{path}: the reader failed on it with {error!r}") from error
        while options.doubts:
            doubt = options.doubts.pop(0)
            warnings.warn(f"{path}: {doubt}", type(doubt), stacklevel=2)
    return frames[0] if is_single else merge_files(paths, frames)


def _read_file(path: Path, options: Options) -> pd.DataFrame:
    # The checks for an axis may divide by zero or infinity, and handle the NaN that results.
    with open(path, "rb") as raw, np.errstate(all="ignore"):
        if not raw.seekable():  # a pipe; some libraries must open a file themselves
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, path.name).write_bytes(raw.read())
                return _read_file(Path(folder, path.name), options)
        if not is_gzip(raw):
            return _read_content(raw, path, options, only_text=False)
        with open_gzip(raw) as unpacked:
            name = path.with_suffix("") if path.suffix.lower() == ".gz" else path
            spectra = _read_content(unpacked, name, options, only_text=True)
        if spectra.shape[1] > (most := most_values(size_on_disk(raw))):
            raise ValueError(
                f"it unpacks to more than the limit of {most:,} points in a spectrum for a file "
                "of its size. Unpack it first"
            )
        return spectra


def _read_content(raw: BinaryIO, path: Path, options: Options, *, only_text: bool) -> pd.DataFrame:
    if (spectra := read_own(raw, options)) is not None:
        return spectra
    if reader := find_reader(raw, path, options.encoding, only_text=only_text):
        return reader(raw, options)
    with open_text(raw, options.encoding) as stream:
        return read_text(stream, replace(options, is_xye=path.suffix.lower() == ".xye"))


def _with_x_range(spectra: pd.DataFrame, options: Options) -> pd.DataFrame:
    if options.x_range is None:
        return spectra
    if options.has_axis and not is_numbered(spectra):
        raise ValueError(
            f"it seems to hold its own axis, from {spectra.columns[0]:g} to "
            f"{spectra.columns[-1]:g}. Leave out x_range=(FIRST, LAST), or add has_axis=False"
        )
    spectra.columns = np.linspace(*options.x_range, spectra.shape[1])
    spectra.attrs.pop(AXIS_NAME, None)
    return spectra


def _as_paths(paths: object) -> list[Path]:
    if isinstance(paths, bytes) or hasattr(paths, "read") or not isinstance(paths, Iterable):
        raise TypeError(f"Expected a path or an iterable of paths, got {type(paths).__name__}")
    if not (found := [Path(path).expanduser() for path in paths]):
        raise ValueError("No files were given: the list of paths is empty")
    return found
