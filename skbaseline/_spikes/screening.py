"""A quick search for the points that stand out enough to be worth judging."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._kernels.gaps import bridge_gaps
from .shapes import REACH

_FEWEST_POINTS = 12  # Fewer say too little of the noise.
_LEAST_RISE = 4.5  # Times the noise, above the points on either side.
_WIDE_LAG = 4
_BLUNTEST = 0.12  # The rise over one point, by that over four. A line five points wide has this.
_MEDIAN_RISE = 0.826  # Of normal noise with a deviation of 1.
_ROUNDING = 1e-6  # Of a row's range: the least noise.
_FEWEST_COUNTS = 8


class Suspects(NamedTuple):
    """Narrow features, each with the points around it. NaN is missing, or beyond an end."""

    rows: np.ndarray
    points: np.ndarray
    noise: np.ndarray
    windows: np.ndarray


def find_suspects(spectra: np.ndarray) -> Suspects:
    """The sharp tops in rows of float64, which may hold NaN."""
    n_points = spectra.shape[1]
    if n_points < _FEWEST_POINTS:
        nowhere = np.empty(0, np.intp)
        return Suspects(nowhere, nowhere, np.empty(0), np.empty((0, 2 * REACH + 1)))
    missing = np.isnan(spectra)
    padded = np.pad(spectra, [(0, 0), (REACH, REACH)], constant_values=np.nan)
    bridged = spectra.copy()
    bridge_gaps(bridged, np.arange(n_points))
    mirrored = np.pad(bridged, [(0, 0), (_WIDE_LAG, _WIDE_LAG)], mode="reflect")
    sharp, wide = _rises(mirrored, 1), _rises(mirrored, _WIDE_LAG)
    sharp[missing] = wide[missing] = np.nan
    noise = np.maximum(_median_sizes(sharp), _median_sizes(wide)) / _MEDIAN_RISE
    noise = np.maximum(noise, _ROUNDING * np.ptp(bridged, axis=1))
    noise[n_points - missing.sum(axis=1) < _FEWEST_POINTS] = np.inf

    rows, points = np.nonzero(np.maximum(sharp, wide) > _LEAST_RISE * noise[:, None])
    own = sharp[rows, points]
    kept = own > _BLUNTEST * abs(wide[rows, points])
    for shift in (-2, -1, 1, 2):
        kept &= ~(sharp[rows, (points + shift).clip(0, n_points - 1)] > own)
    rows, points = rows[kept], points[kept]
    holders = np.unique(rows)
    noise[holders] = np.maximum(noise[holders], _count_sizes(spectra[holders]) / 2)
    windows = sliding_window_view(padded, 2 * REACH + 1, axis=1)[rows, points]
    return Suspects(rows, points, noise[rows], windows)


def _rises(mirrored: np.ndarray, lag: int) -> np.ndarray:
    """How far each point lies above the mean of the two that are `lag` away."""
    n_points = mirrored.shape[1] - 2 * _WIDE_LAG
    left, own, right = (mirrored[:, _WIDE_LAG + at :][:, :n_points] for at in (-lag, 0, lag))
    return own - (left + right) / 2


def _median_sizes(values: np.ndarray) -> np.ndarray:
    sizes = np.sort(abs(values), axis=1)  # NaN goes last.
    return sizes[np.arange(len(sizes)), (~np.isnan(sizes)).sum(axis=1) // 2]


def _count_sizes(spectra: np.ndarray) -> np.ndarray:
    """One count, in rows of so few that most steps are zero and the noise seems to be; else 0."""
    steps = abs(np.diff(spectra))
    least = steps.min(axis=1, where=steps > 0, initial=np.inf)
    repeats = ((steps > 0) & (steps < 1.01 * least[:, None])).sum(axis=1)
    return np.where(repeats >= 2 * _FEWEST_COUNTS, least, 0.0)
