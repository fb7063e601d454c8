"""Rows at low resolution and free of units, in which form they are compared with each other.

Products go through `einsum`, since BLAS would round a row differently in another batch.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..._kernels.gaps import bridge_gaps
from ..least_squares import polynomial_terms

FEWEST_POINTS = 16
N_TRENDS = 3

_MOST_CELLS, _FEWEST_POOLED = 255, 63
_ROUNDING = 1e-5  # As a share of a row's range.
_OUTLIER = 35  # Squares of noise seldom exceed this many times their median.
# Smoothing makes the variance of a cell larger than neighbouring points suggest, by up to this
# factor. A forest of lines does so by more.
_MOST_SMOOTHING = 9
_MARGIN = 2.5  # In standard errors of the noise's power.


class Outlines(NamedTuple):
    """Each row runs from 0 to 1. Straight lines cross its gaps."""

    cells: np.ndarray
    seen: np.ndarray  # The cells that hold a known point.
    grain: np.ndarray  # Differences of neighbouring points, as large as white noise is in a cell.
    lows: np.ndarray
    units: np.ndarray


def outline(rows: np.ndarray, axis: np.ndarray) -> Outlines:
    lows = np.fmin.reduce(rows, axis=1, keepdims=True)
    units = np.fmax.reduce(rows, axis=1, keepdims=True) - lows
    units = np.where(units > 0, units, 1.0)
    edges = _edges(len(axis))
    seen = np.ones((len(rows), len(edges) - 1), bool)
    if (missing := np.isnan(rows)).any():
        seen, rows = pool(missing * 1.0) < 1, rows.copy()
        bridge_gaps(rows, axis)
    at = edges[(edges >= 2) & (edges <= len(axis) - 2)]
    bends = (rows[:, at - 2] - rows[:, at - 1]) + (rows[:, at + 1] - rows[:, at])
    grain = np.ascontiguousarray(bends) / units / (2 * np.sqrt(len(axis) / seen.shape[1]))
    cells = (pool(rows) - lows) / units
    return Outlines(np.nan_to_num(cells), seen, np.nan_to_num(grain), lows, units)


def pool(rows: np.ndarray) -> np.ndarray:
    edges = _edges(rows.shape[1])
    return np.add.reduceat(rows, edges[:-1], axis=1) / np.diff(edges)


@lru_cache(maxsize=16)
def _edges(n_points: int) -> np.ndarray:
    # With an odd count no edge falls halfway between two points, so a mirrored row has the same.
    count = min(n_points, max(n_points // 2, _FEWEST_POOLED), _MOST_CELLS) - 1 | 1
    return np.linspace(0, n_points, count + 1).round().astype(np.intp)


def parabolas(axis: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """Three polynomials at all points, which are orthonormal on the cells of the usable ones."""
    terms = polynomial_terms(axis, usable, N_TRENDS - 1)
    return np.linalg.solve(np.linalg.qr(pool(terms[:, usable]).T)[1].T, terms)


def shapes_of(cells: np.ndarray, trends: np.ndarray) -> np.ndarray:
    """What is left of each row without its parabola, at unit length."""
    shapes = cells - times(times(cells, trends.T), trends)
    return shapes / lengths(shapes)


def times(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    return np.einsum("rk,kn->rn", np.ascontiguousarray(rows), np.ascontiguousarray(matrix))


def lengths(rows: np.ndarray) -> np.ndarray:
    """The Euclidean lengths, as a column that is kept above zero for use as a divisor."""
    return np.sqrt((rows**2).sum(axis=1, keepdims=True)) + 1e-12


def beyond_noise(cells: np.ndarray, grain: np.ndarray) -> np.ndarray:
    """The length of each row's narrow or broad features, or 0 if its noise explains them."""
    count = cells.shape[1]
    of_cells, of_points = _variance(np.diff(cells, 2)) / 6, _variance(grain)
    noise = np.minimum(of_cells, _MOST_SMOOTHING * of_points) + _ROUNDING**2
    excess = np.zeros_like(noise)
    for window in (count // 100 | 1, count // 25 | 1):
        power = (uniform_filter1d(cells, window, mode="constant") ** 2).sum(axis=1, keepdims=True)
        independent = count / window
        explained = noise * (independent + _MARGIN * np.sqrt(2 * independent))
        excess = np.maximum(excess, power - explained)
    return np.sqrt(excess)


def _variance(noise: np.ndarray) -> np.ndarray:
    """Unlike a median it counts the noisier stretches, and unlike a mean it ignores a few lines."""
    squares, middle = noise**2, noise.shape[1] // 2
    most = _OUTLIER * np.partition(squares, middle, axis=1)[:, middle, None]
    return np.minimum(squares, most).mean(axis=1, keepdims=True)
