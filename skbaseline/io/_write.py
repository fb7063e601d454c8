"""The public writer."""

import os
import secrets
import shutil
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._own import format_lines

_EXCEL_COLUMNS = 16_384


def write_spectra(
    spectra: pd.DataFrame, path: str | os.PathLike[str], *, layout: str = "rows"
) -> None:
    """Write spectra as CSV that `read_spectra` reads back unchanged.

    A label that a spreadsheet would run as a formula, such as ``=A1``, gets a leading
    apostrophe, which `read_spectra` removes. An existing file is replaced only once the new one
    is complete.

    Parameters
    ----------
    spectra : DataFrame of shape (n_spectra, n_points)
        Intensities, with the axis as column labels and everything else in the index.
    path : path
        The file to write.
    layout : {"rows", "columns"}, default="rows"
        Whether each spectrum is a line under the axis, or a column beside it. Columns are headed
        by the axis' name and the labels, or the title, in ``spectra.attrs``, of a lone spectrum.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import pandas as pd
    >>> from skbaseline.io import read_spectra, write_spectra
    >>> spectra = pd.DataFrame([[0.1, 1 / 3]], index=["007"], columns=[400.0, 402.5])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "spectra.csv")
    ...     write_spectra(spectra, path)
    ...     read_spectra(path).equals(spectra)
    True
    """
    write_lines(format_spectra(spectra, layout), Path(path).expanduser())


def format_spectra(spectra: pd.DataFrame, layout: str) -> Iterator[str]:
    if layout not in ("rows", "columns"):
        raise ValueError(f'layout={layout!r} is neither "rows" nor "columns"')
    axis = _check_axis(spectra)
    if layout == "rows" and len(axis) + spectra.index.nlevels > _EXCEL_COLUMNS > len(spectra):
        hint = f"Rows of {len(axis):,} points do not fit in Excel's {_EXCEL_COLUMNS:,} columns"
        warnings.warn(f'{hint}. To open them there, write with layout="columns"', stacklevel=3)
    return format_lines(spectra, axis, layout)


def write_lines(lines: Iterable[str], path: Path) -> None:
    with open_atomically(path) as stream:
        stream.writelines(encode_lines(lines))


def encode_lines(lines: Iterable[str]) -> Iterator[bytes]:
    return (line.encode(errors="backslashreplace") for line in lines)


@contextmanager
def open_atomically(path: Path) -> Iterator[BinaryIO]:
    """Write to a temporary file, which takes the place of `path` only on success."""
    if path.exists() and not path.is_file():
        # A pipe or device cannot be replaced, and a folder raises the usual error.
        with open(path, "wb") as stream:
            yield stream
        return
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def _check_axis(spectra: pd.DataFrame) -> NDArray[np.float64]:
    if not isinstance(spectra, pd.DataFrame):
        raise TypeError(
            f"spectra must be a DataFrame, got {type(spectra).__name__}. "
            "Make one with pandas.DataFrame(X, columns=axis)"
        )
    if spectra.empty:
        raise ValueError(f"There is nothing to write: spectra has shape {spectra.shape}")
    axis = np.full(spectra.shape[1], np.nan)
    for i, (label, dtype) in enumerate(spectra.dtypes.items()):
        with suppress(TypeError, ValueError):
            axis[i] = float(label)
        if not np.isfinite(axis[i]):
            raise ValueError(
                f"Column {label!r} is not a position on the axis. "
                f"Move it to the index with set_index({label!r}, append=True)"
            )
        if dtype.kind not in "fiu":
            raise ValueError(f"Column {label!r} holds {dtype}, not real numbers")
    return axis
