"""From the network's own error band, which tiles build on, to the one that a user gets."""

import numpy as np
from scipy.ndimage import minimum_filter1d

from .._kernels.network.cell_filters import moving_mean
from .cells import Cells
from .error_band import shrunk, smoothed
from .features import HULL, Inputs

# Measured spectra surprise the network more often than simulated ones, and most where it is sure.
# So a narrow reach is widened by this factor, and none by more than a share of the signal's RMS.
_WIDENING = 3.0
_MOST_WIDENING_BELOW, _MOST_WIDENING_ABOVE = 0.08, 0.12
# A baseline that errs is mostly too high, so only this share of a wide upper reach is needed.
_SHARE_ABOVE = 0.5
# What each side may reach on bare baseline beyond the noise, as a share of the signal's RMS.
_BARE_BELOW, _BARE_ABOVE = 0.14, 0.03
# Where the lower reach rivals the signal, a stretch that looks bare may be an erased band. So the
# cut fades out between these multiples of the signal, unless a `peak_width` says what a band is.
_GUESSED = 0.7, 1.4


def reported_reaches(
    cells: Cells, inputs: Inputs, baseline: np.ndarray, below: np.ndarray, above: np.ndarray
) -> list[np.ndarray]:
    """The reaches, widened for measured spectra and then cut to what the data allows."""
    seen = ~cells.missing
    corrected, noise = np.where(seen, inputs.middle - baseline, 0), inputs.noise
    size = np.sqrt((corrected**2).sum(axis=1) / seen.sum(axis=1))[:, None] + noise / 10
    signal, near_a_gap = shrunk(corrected), smoothed(shrunk(~seen * 1.0)) > 0

    below = below + _widening(below, _MOST_WIDENING_BELOW * size)
    hump = shrunk(baseline - inputs.curves[:, HULL]).clip(0)
    nearby = moving_mean(abs(signal), 11, "symmetric")
    room_below = 1.5 * smoothed(hump) + 0.4 * nearby + 2 * noise + _BARE_BELOW * size
    risk = np.sqrt((below**2).mean(axis=1, keepdims=True)) / size
    room_below += below * np.interp(risk, _GUESSED, (0, 1)) * np.isnan(cells.peak_width)

    above = _SHARE_ABOVE * above + _widening(above, _MOST_WIDENING_ABOVE * size)
    valleys = minimum_filter1d(signal.clip(0), 5)
    room_above = valleys + noise + _BARE_ABOVE * size
    return [
        _cut(reach, np.where(near_a_gap, np.inf, room), inputs)
        for reach, room in ((below, room_below), (above, room_above))
    ]


def _cut(reach: np.ndarray, room: np.ndarray, inputs: Inputs) -> np.ndarray:
    reach = smoothed(np.minimum(reach, room))
    at_an_anchor = np.minimum(reach, inputs.noise)
    return at_an_anchor + inputs.freedom * (reach - at_an_anchor)


def _widening(reach: np.ndarray, most: np.ndarray) -> np.ndarray:
    extra = (_WIDENING - 1) * reach
    return extra * most / (extra + most)
