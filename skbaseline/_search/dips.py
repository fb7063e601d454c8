"""Detect rows whose peaks point down although `peaks` says that they point up."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from .reading import Reading, doubts
from .search import white_noise

_FEWEST_POINTS = 30
# These are shares of a corrected row's sum of squares that lie below zero. Pure noise, which is all
# that an erased row leaves, has one half.
_CLEAN, _SUSPECT, _MOSTLY = 0.05, 0.25, 0.75
_MAX_DOUBT = 0.65  # A negated row with less doubt than this is clearly peaks on a baseline.
# A row has peaks of both signs if its tallest peak exceeds this share of its deepest dip.
_OTHER_SIGN = 0.12
_MIN_SIGNAL_TO_NOISE = 5


def has_dips(spectra: np.ndarray, reading: Reading, read: Callable[[np.ndarray], Reading]) -> bool:
    """Whether most rows are corrected badly as they are, and cleanly when turned over."""
    below = np.array([_share_below(_smoothed(row)) for row in spectra - reading.baselines])
    suspect = (below > _SUSPECT) & ((~np.isnan(spectra)).sum(axis=1) >= _FEWEST_POINTS)
    if suspect.mean() <= 0.5:
        return False
    turned = read(rows := -spectra[suspect])
    is_clean = np.array([_points_up(row) for row in rows - turned.baselines])
    # Erased broad bands look much the same either way up, but their doubt stays high.
    is_plain = (below[suspect] > _MOSTLY) | (doubts(rows, turned) < _MAX_DOUBT)
    return bool((is_clean & is_plain).sum() > len(spectra) / 2)


def _smoothed(corrected: np.ndarray) -> np.ndarray:
    """Return the row without its gaps, its dead pixels and most of its noise."""
    values = corrected[~np.isnan(corrected)]
    return uniform_filter1d(median_filter(values, 3), _window(values))


def _window(values: np.ndarray) -> int:
    return min(len(values) // 200, 15) | 1


def _share_below(smooth: np.ndarray) -> float:
    return (smooth.clip(max=0) ** 2).sum() / ((smooth**2).sum() + 1e-24)


def _points_up(corrected: np.ndarray) -> bool:
    smooth = _smoothed(corrected)
    noise = white_noise(corrected[~np.isnan(corrected)]) / np.sqrt(_window(smooth))
    allowed = max(_OTHER_SIGN * smooth.max(), _MIN_SIGNAL_TO_NOISE * noise)
    is_clear = smooth.max() > max(_MIN_SIGNAL_TO_NOISE * noise, 1e-3)
    return is_clear and _share_below(smooth) < _CLEAN and -smooth.min() < allowed
