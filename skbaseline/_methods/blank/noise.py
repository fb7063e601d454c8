"""The part of a blank that looks like noise, and how much of it a row holds.

Subtracting a blank's random noise only makes a row noisier. But a detector's fixed pattern looks
the same and is in the row too. So the share of that part to subtract is fitted for each row.
"""

import numpy as np
from scipy.ndimage import convolve1d, uniform_filter1d

from .bends import white_noise

_SMOOTHING_KERNEL = np.array([1, 4, 6, 4, 1]) / 16
# White noise of unit variance has these standard deviations in the detail at each scale.
_NOISE_GAINS = 0.724, 0.285, 0.177, 0.122
# Detail whose mean square exceeds this many times the noise's variance is a real feature.
_MOST_VARIANCES = 3
_POINTS_TO_COMPARE = 7


def noise_of(blanks: np.ndarray) -> np.ndarray:
    """The fine detail of each blank, wherever it is no larger than its noise."""
    if not len(blanks):
        return blanks
    units = np.ptp(blanks, axis=1, keepdims=True)
    smooth = (blanks - blanks[:, :1]) / np.where(units > 0, units, 1.0)
    deviations, noise = white_noise(smooth), np.zeros_like(blanks)
    for scale, gain in enumerate(_NOISE_GAINS):
        step, reach = 2**scale, 2 ** (scale + 1)
        padded = np.pad(smooth, [(0, 0), (reach, reach)], "reflect", reflect_type="odd")
        smoother = convolve1d(padded, np.kron(_SMOOTHING_KERNEL, np.eye(step)[0])[: 2 * reach + 1])
        detail, smooth = smooth - smoother[:, reach:-reach], smoother[:, reach:-reach]
        squares = uniform_filter1d(detail**2, 2 * reach + 1)
        ratios = squares / (_MOST_VARIANCES * (gain * deviations) ** 2 + 1e-30)
        noise += detail / (1 + ratios**4)
    return noise * units


def shares_not_held(rests: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Return the share of the subtracted `noise` to put back in each row, from 0 to 1."""
    if rests.shape[1] < _POINTS_TO_COMPARE:
        return np.zeros(len(rests))
    units = abs(noise).max(axis=1, keepdims=True)
    units[units == 0] = np.inf
    without, own = np.diff(rests / units, 2), np.diff(noise / units, 2)
    unknown = np.isnan(without)
    without[unknown] = own[unknown] = 0
    # The sample's bands get little weight, as they are large with or without the noise.
    squares = convolve1d(without**2 + (without + own) ** 2, np.ones(_POINTS_TO_COMPARE))
    weighted = own / (squares + 1e-30)
    return (-(weighted * without).sum(axis=1) / ((weighted * own).sum(axis=1) + 1e-30)).clip(0, 1)
