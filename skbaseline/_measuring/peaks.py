"""The height, position and width of the tallest peak of each row in a range of the axis."""

import numpy as np

from .._kernels.tops import measure_tops
from .windows import Window

NAMES = "height", "position", "width"

_NOISE_LAG = 2  # Neighbours would hide noise that has been smoothed a little.
_MOST_NOISE_POINTS = 256
_ROUNDING = 1e-9


def measure_peaks(window: Window, signs: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """For each row those three, and how far the error band or a hump can move the height.

    `signs` are the directions to look in. A later one counts where the earlier has found nothing.
    """
    signals, noise = window.signals, _noise(window)
    found = np.full((len(NAMES), len(noise)), np.nan)
    found[0, window.missing == 1] = 0  # These rows are not searched.
    for sign in signs:
        measure_tops(signals[0], window.x, window.low, window.high, noise, float(sign), found)
    found[0, window.missing == 1] = np.nan
    tops = window.x.searchsorted(found[1]).clip(0, len(window.x) - 1)
    at_tops = signals[:, np.arange(len(tops)), tops]
    return found, np.maximum(abs(at_tops - at_tops[0]).max(axis=0), window.hump)


def _noise(window: Window) -> np.ndarray:
    """The standard deviation, from the median of second differences between known points."""
    y, lag = np.where(window.is_known, window.signals[0], np.nan), _NOISE_LAG
    rounding = _ROUNDING * np.nan_to_num(np.fmax.reduce(abs(y), axis=1))
    step = y.shape[1] // _MOST_NOISE_POINTS + 1
    if y.shape[1] < 8 * lag:  # In so few points a peak cannot be told from noise.
        return rounding
    bends = np.sort(abs(y[:, : -2 * lag : step] - 2 * y[:, lag:-lag:step] + y[:, 2 * lag :: step]))
    middles = np.count_nonzero(~np.isnan(bends), axis=1) // 2
    return np.nan_to_num(bends[np.arange(len(y)), middles]) / 1.65 + rounding
