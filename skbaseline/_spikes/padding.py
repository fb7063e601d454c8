"""Points that were filled in and not measured, such as the zeros beyond a row's own range."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from .shapes import LONGEST_RAY, REACH

_ROUNDING = 1e-13
# A row's lowest value is a filler if all others lie this many of its mean steps above it.
_LEAST_DROP = 5


def without_padding(spectra: np.ndarray) -> np.ndarray:
    """The rows with NaN for their padding, which has no noise and often ends in a step."""
    steps = np.diff(spectra)
    is_filled = _straight(spectra, steps) | _dropped(spectra, steps)
    if not is_filled.any():
        return spectra
    # Flat ground around a lone feature is its background, as in data without noise.
    is_varied = ~is_filled & ~np.isnan(spectra)
    is_lone = is_varied & ~_runs(is_varied, 2 * REACH + 1)
    return np.where(is_filled & ~maximum_filter1d(is_lone, 2 * REACH + 1), np.nan, spectra)


def _straight(spectra: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The straight stretches that are longer than the flat top of a ray can be."""
    is_inner = np.zeros(spectra.shape, bool)
    is_inner[:, 1:-1] = abs(np.diff(steps)) <= _ROUNDING * abs(spectra[:, 1:-1])
    is_inner = _runs(is_inner, LONGEST_RAY - 1)
    return is_inner | np.roll(is_inner, 1, axis=1) | np.roll(is_inner, -1, axis=1)


def _dropped(spectra: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The points, however few, at a value far below all others."""
    lows = np.fmin.reduce(spectra, axis=1, keepdims=True)
    is_lowest, sizes = spectra == lows, np.fmax(abs(steps), 0)
    others = np.fmin.reduce(np.where(is_lowest, np.nan, spectra), axis=1, keepdims=True)
    usual = sizes.sum(axis=1, keepdims=True) / (sizes > 0).sum(axis=1, keepdims=True).clip(1)
    return is_lowest & (others - lows > _LEAST_DROP * usual)


def _runs(mask: np.ndarray, length: int) -> np.ndarray:
    """The mask without its runs that are shorter than `length`."""
    n_starts = max(0, mask.shape[1] - length + 1)
    starts, runs = mask[:, :n_starts].copy(), np.zeros_like(mask)
    for at in range(1, length):
        starts &= mask[:, at : at + n_starts]
    if starts.any():
        for at in range(length):
            runs[:, at : at + n_starts] |= starts
    return runs
