"""The text that Bruker's TopSpin exports: a value on each line, under limits in comments."""

import re
from contextlib import suppress
from typing import BinaryIO, TextIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._frames import label_spectra
from .._options import Options
from ..text.lines import BYTE_ORDER_MARK, open_text, read_blocks
from ..text.read import read_text

_NUMBER = r"([-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)"
# In a 2D file, F2 runs along each row.
_LIMITS = re.compile(rf"#\s*(?:F2)?LEFT\s*=\s*{_NUMBER}\s*(\w*)\W*(?:F2)?RIGHT\s*=\s*{_NUMBER}")
_SIZE = re.compile(r"#\s*(?:SIZE|NCOLS)\s*=\s*(\d{1,9})")
_ROWS = re.compile(r"#\s*NROWS\s*=\s*(\d{1,9})")


def is_topspin(start: str) -> bool:
    return _LIMITS.search(start) is not None


def read_topspin(raw: BinaryIO, options: Options) -> pd.DataFrame:
    with open_text(raw, options.encoding) as stream:
        header = next(read_blocks(stream, 1, None))
        limits, size, rows = (pattern.search(header) for pattern in (_LIMITS, _SIZE, _ROWS))
        if not limits or options.lines != (1, None) or options.chooses_columns:
            return read_text(stream, options)
        try:
            values = _values(stream, options.decimal or ".")
        except ValueError as error:
            with suppress(ValueError):  # An axis may have been added to it.
                return read_text(stream, options)
            raise ValueError(
                f"it is TopSpin text with other than one real number a line ({str(error)[:80]})"
            ) from None
    n_rows, count = int(rows[1]) if rows else 1, int(size[1]) if size else len(values)
    if len(values) != n_rows * count:
        raise ValueError(
            f"it is TopSpin text that is damaged or cut short: it states {n_rows * count} values, "
            f"but holds {len(values)}"
        )
    if not options.has_axis:
        return label_spectra(values.reshape(n_rows, count), range(count), axis_name="Point")
    left, right = (float(limit.replace(",", ".")) for limit in limits.group(1, 3))
    axis = np.linspace(left, right, count)
    return label_spectra(values.reshape(n_rows, count), axis, axis_name=limits[2])


def _values(stream: TextIO, decimal: str) -> NDArray[np.float64]:
    parts = []
    for block in read_blocks(stream, 1, None):
        lines = (line.strip(f'{BYTE_ORDER_MARK} \t",;') for line in block.split("\n"))
        cells = [line.replace(decimal, ".") for line in lines if line and line[0] != "#"]
        parts.append(np.array(cells, dtype=np.float64))
    return np.concatenate(parts)
