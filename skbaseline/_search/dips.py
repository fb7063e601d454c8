"""Whether the peaks of some rows point down, though they were said to point up."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from .reading import Reading, doubts
from .search import white_noise

_FEWEST_POINTS = 30
# Shares of a corrected row's energy that lie below zero. An erased row leaves noise, with a half.
_CLEAN, _SUSPECT, _MOSTLY = 0.05, 0.25, 0.75
_SURE = 0.65  # The doubt under which the rows, turned over, are plainly peaks on a baseline.
_OTHER_SIGN = 0.12  # Of the deepest dip. A row with a taller peak than this has both signs.
_CLEAR_OF_NOISE = 5


def has_dips(spectra: np.ndarray, reading: Reading, read: Callable[[np.ndarray], Reading]) -> bool:
    """Whether most rows are corrected badly as they are, and cleanly when turned over."""
    below = np.array([_share_below(_smoothed(row)) for row in spectra - reading.baselines])
    suspect = (below > _SUSPECT) & ((~np.isnan(spectra)).sum(axis=1) >= _FEWEST_POINTS)
    if suspect.mean() <= 0.5:
        return False
    turned = read(rows := -spectra[suspect])
    is_clean = np.array([_points_up(row) for row in rows - turned.baselines])
    # Broad bands that were erased look much the same either way up, but then leave doubt.
    is_plain = (below[suspect] > _MOSTLY) | (doubts(rows, turned) < _SURE)
    return bool((is_clean & is_plain).sum() > len(spectra) / 2)


def _smoothed(corrected: np.ndarray) -> np.ndarray:
    """Without gaps, dead pixels and most of the noise."""
    values = corrected[~np.isnan(corrected)]
    return uniform_filter1d(median_filter(values, 3), _window(values))


def _window(values: np.ndarray) -> int:
    return min(len(values) // 200, 15) | 1


def _share_below(smooth: np.ndarray) -> float:
    return (smooth.clip(max=0) ** 2).sum() / ((smooth**2).sum() + 1e-24)


def _points_up(corrected: np.ndarray) -> bool:
    smooth = _smoothed(corrected)
    noise = white_noise(corrected[~np.isnan(corrected)]) / np.sqrt(_window(smooth))
    allowed = max(_OTHER_SIGN * smooth.max(), _CLEAR_OF_NOISE * noise)
    is_clear = smooth.max() > max(_CLEAR_OF_NOISE * noise, 1e-3)
    return is_clear and _share_below(smooth) < _CLEAN and -smooth.min() < allowed
