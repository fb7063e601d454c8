"""One spectrum whose intensities follow a few numbers that state its axis."""

from itertools import pairwise
from typing import TextIO

import numpy as np
import pandas as pd

from .._axes import FEWEST_POINTS, has_detached_start
from .._frames import label_spectra
from .._options import Options
from .cells import SPACES, Dialect
from .lines import BYTE_ORDER_MARK, read_blocks

_LONGEST_LINE, _MOST_LINES = 200, 12
_ASP_HEADER = 6  # Agilent's: the count, the first x, the last x and three settings


def read_stated_axis(stream: TextIO, options: Options) -> pd.DataFrame | None:
    """Return None unless the header's count of points matches the number of intensities."""
    stream.seek(0)
    top = [stream.readline(_LONGEST_LINE) for _ in range(_MOST_LINES)]
    if options.lines != (1, None) or options.chooses_columns:
        return None
    dialect = Dialect(SPACES, options.decimal or ".")
    rows = [dialect.values(line.lstrip(BYTE_ORDER_MARK).split()) for line in top]
    for number, (row, below) in enumerate(pairwise(rows), 1):
        if number == 1 and all(len(row) == 1 for row in rows):
            number, (count, first, last) = _ASP_HEADER, np.concatenate(rows[:3])
        elif len(row) >= 3 and len(row) != len(below) and row[1] > 0:
            first, last, count = row[0], row[2], 1 + (row[2] - row[0]) / row[1]
        else:
            continue
        if not (count >= FEWEST_POINTS and abs(count - np.rint(count)) < 0.05):
            continue
        cells: list[str] = []
        for block in read_blocks(stream, number + 1, None):
            if len(cells := cells + block.split()) > count:
                break
        # The last line may be filled up with zeros, and followed by words.
        cells, rest = cells[: round(count)], cells[round(count) :]
        is_end = len(rest) < 32 and not any(map(dialect.number, rest))
        if is_end and len(cells) == round(count) and None not in map(dialect.number, cells):
            values = dialect.values(cells)
            # A column of counts may start with its own length by chance.
            if len(row) > 1 or np.any(values % 1) or has_detached_start(np.r_[first, values]):
                axis = np.linspace(first, last, len(cells))
                return label_spectra(values, axis if options.has_axis else range(len(cells)))
    return None
