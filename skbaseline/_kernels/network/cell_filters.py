"""Steps on the cells of each row for which NumPy would make many passes."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np

from ..compiler.tracing import (
    DOUBLE,
    Array,
    Variable,
    blocks,
    convert,
    fma,
    loop,
    maximum,
    minimum,
    traced,
    where,
)

_WIDTH = 16
Beyond = Literal["constant", "edge", "symmetric"]  # What lies past the ends, as in `np.pad`.


def moving_mean(rows: np.ndarray, size: int, beyond: Beyond) -> np.ndarray:
    """Over an odd number of cells."""
    return sum_shifted(rows, range(-(size // 2), size // 2 + 1), [1 / size] * size, beyond)


def sum_shifted(
    rows: np.ndarray, shifts: Sequence[int], factors: Sequence[float], beyond: Beyond
) -> np.ndarray:
    """At each cell, the sum of the cells that are `shifts` further on, times their `factors`."""
    reach, sums = max(map(abs, shifts)), np.empty(rows.shape)
    sources = _sources(rows.shape[1], reach, beyond)
    starts, padded = np.add(shifts, reach), np.empty(len(sources))
    _sum_shifted(rows, sources, starts, np.array(factors, np.float64), padded, sums)
    return sums


@lru_cache(32)
def _sources(n: int, reach: int, beyond: Beyond) -> np.ndarray:
    """The cell that each entry of a padded row comes from, or -1 for a zero."""
    return np.pad(np.arange(1, n + 1), reach, beyond) - 1


@traced
def _sum_shifted(
    rows: Array, sources: Array, starts: Array, factors: Array, padded: Array, sums: Array
) -> None:
    for row in loop(rows.shape[0]):
        for i in loop(padded.shape[0]):
            padded[i] = where(sources[i] < 0, 0.0, rows[row, maximum(sources[i], 0)])
        for cells in blocks(rows.shape[1], _WIDTH):
            total = Variable(convert(0, DOUBLE, _WIDTH))
            for k in loop(starts.shape[0]):
                total.set(fma(factors[k], padded[cells.shifted(starts[k])], total))
            sums[row, cells] = total


@traced
def fill_bends(rows: Array, lags: Array, bends: Array) -> None:
    """How far each cell stands above two that are a lag away; the nearest such at the ends."""
    n_rows, n = rows.shape
    for row in loop(n_rows):
        lag = lags[row]
        for cells in blocks(n - lag, _WIDTH, start=lag):
            around = rows[row, cells.shifted(-lag)] + rows[row, cells.shifted(lag)]
            bends[row, cells] = 2 * rows[row, cells] - around
        for i in loop(lag):
            bends[row, i], bends[row, n - 1 - i] = bends[row, lag], bends[row, n - 1 - lag]


@traced
def cut_to_fits(data: Array, fits: Array, margins: Array) -> None:
    """Clip `data` (rows, some, cells) to within `margins` of the lowest and highest of `fits`."""
    n_rows, n_fits, n = fits.shape
    for row in loop(n_rows):
        for cells in blocks(n, _WIDTH):
            low, high = Variable(fits[row, 0, cells]), Variable(fits[row, 0, cells])
            for k in loop(n_fits, start=1):
                low.set(minimum(fits[row, k, cells], low))
                high.set(maximum(fits[row, k, cells], high))
            floor, ceiling = low - margins[row, cells], high + margins[row, cells]
            for k in loop(data.shape[1]):
                data[row, k, cells] = minimum(maximum(data[row, k, cells], floor), ceiling)
