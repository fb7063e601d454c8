"""Readings (the network's baselines and error bands), and the choice between two for a set.

A broad hump may be a band or background. Left to itself, the network decides anew in each row, and
removes the hump when it cannot tell. The wide reading keeps it. A hump that is left can be seen,
and a model ignores it, whereas an erased band is gone.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.ndimage import grey_opening, uniform_filter1d

from .humps import hump_height
from .search import white_noise

WIDE_SHARE = 0.3  # The wide reading's `peak_width` is this share of the axis.

_FEWEST_POINTS = 16
# A row is disputed if its error band reaches below the baseline by the first share of its RMS
# signal, and it loses the second share of the signal that the wide reading keeps.
_REACH_BELOW, LOST = 0.38, 0.25
# The wide reading needs this share of the rows to be disputed. In a set without sharp lines, one
# row that lost half its signal is enough.
_DISPUTED_SHARE = 0.25
_NO_LINES, _SOME_LINES, _CLEAR_LINES = 0.3, 0.45, 0.6  # These are thresholds on `_sharpness`.
_LOW_DOUBT = 0.37  # Few readings of broad bands are surer than this.
_MIN_SIGNAL_TO_NOISE = 5


class Reading(NamedTuple):
    baselines: np.ndarray
    # The error band extends this far below and above the baselines. The shape is (2, rows, points).
    reaches: np.ndarray


def prefers_wide(
    spectra: np.ndarray, axis: np.ndarray, each: Reading, read_wide: Callable[[], Reading]
) -> bool:
    """Whether the broad features of these rows should be kept as bands."""
    known = ~np.isnan(spectra)
    signal = rms(spectra - each.baselines, known)
    at_risk = rms(each.reaches[0], known) > _REACH_BELOW * signal
    at_risk &= known.sum(axis=1) >= _FEWEST_POINTS
    if not at_risk.any():
        return False
    sharpness = np.array([_sharpness(row[~np.isnan(row)]) for row in spectra - each.baselines])
    if np.median(sharpness) > _CLEAR_LINES:
        return False  # The signal is sharp lines, so a hump under them is background.
    at_risk[at_risk] = [hump_height(row, axis) > 0 for row in spectra[at_risk]]
    if not at_risk.any():
        return False

    wide = read_wide()
    lost = rms(_losses(spectra, each, wide), known)
    disputed, lines = at_risk & (lost > LOST), np.quantile(sharpness, 0.75)
    if not disputed.any() or np.median(sharpness[disputed]) > _CLEAR_LINES:
        return False
    if disputed.mean() < _DISPUTED_SHARE and (lines > _NO_LINES or lost[disputed].max() < 0.5):
        return False

    return _is_convincing(doubts(spectra, wide)[disputed], doubts(spectra, each)[disputed], lines)


def _is_convincing(doubt: np.ndarray, rival: np.ndarray, lines: float) -> bool:
    """Whether the wide reading's `doubt` is low enough, in itself and beside the other one's."""
    typical, ratio = np.median(doubt), np.median(doubt / rival)
    if typical < _LOW_DOUBT and lines < _SOME_LINES:
        return True
    # On fluorescence or a gradient the wide reading is unsure too. So the sharper the lines, the
    # surer it must be. It gets some slack where the other reading has left next to nothing.
    limit = 0.45 / (lines + 0.2) * np.interp(ratio, (0.1, 0.3), (1.6, 1))
    return bool(typical < limit and ratio < 0.9)


def where_kept(spectra: np.ndarray, each: Reading, wide: Reading) -> np.ndarray:
    """A mask of the points at which `wide` keeps much that `each` removes."""
    losses = _losses(spectra, each, wide)
    rows = rms(losses, ~np.isnan(spectra)) > LOST
    typical = losses[rows].mean(axis=0)
    return typical > typical.max() / 4


def _losses(spectra: np.ndarray, each: Reading, wide: Reading) -> np.ndarray:
    """What `each` removes at each point, in units of the signal that `wide` leaves."""
    known = ~np.isnan(spectra)
    removed = np.where(known, each.baselines - wide.baselines, 0).clip(0)
    return removed / rms(spectra - wide.baselines, known)[:, None]


def doubts(spectra: np.ndarray, reading: Reading) -> np.ndarray:
    known = ~np.isnan(spectra)
    return rms(reading.reaches.mean(axis=0), known) / rms(spectra - reading.baselines, known)


def rms(rows: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Return each row's RMS, kept above zero for use as a divisor. Huge values would overflow."""
    return np.sqrt((rows**2).mean(axis=1, where=known)) + 1e-12


def _sharpness(corrected: np.ndarray) -> float:
    """The height of the tallest narrow line above the noise, as a share of the row's maximum."""
    n, sharpness = len(corrected), 0.0
    white = white_noise(corrected)
    for window in {3, n // 200 | 1, n // 80 | 1} - {1}:
        smooth = uniform_filter1d(corrected, window)
        narrow = smooth - grey_opening(smooth, max(7, n // 33, 2 * window) | 1).clip(0)
        # Negative residuals reveal noise that is smoothed, or greater in one stretch.
        under = 2 * uniform_filter1d(smooth.clip(max=0) ** 2, max(9, n // 8) | 1)
        noise = np.sqrt(np.maximum(white**2 / window, under))
        if (is_clear := narrow > _MIN_SIGNAL_TO_NOISE * noise).any():
            sharpness = max(sharpness, narrow[is_clear].max() / smooth.max())
    return sharpness
