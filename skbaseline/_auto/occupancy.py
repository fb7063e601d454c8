"""Where on the axis a set of spectra holds signal."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from .search import ROUNDING, spreads

_LEAST = 1e-6  # Keeps ratios finite on spectra without noise.


def occupancy(spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
    """Each point's mean squared signal, smoothed over 0.5% of the axis; NaN where none is known.

    Every row is scaled to unit deviation, so that a strong one counts no more than a weak one.
    """
    signal = (spectra - baselines) / spreads(spectra)[:, None]
    signal /= np.nanstd(signal, axis=1, keepdims=True) + 1000 * ROUNDING
    counts = (~np.isnan(signal)).sum(axis=0).astype(float)
    window = max(3, len(counts) // 200 | 1)
    totals, shares = uniform_filter1d([np.nansum(signal**2, axis=0), counts], window)
    return np.maximum(totals / np.where(counts > 0, shares, np.nan), 0) + _LEAST
