"""How unsure a baseline is, by its error band."""

from typing import NamedTuple

import numpy as np

from .._kernels.norms import root_mean_squares
from .humps import hump_height
from .reading import Reading

UNSURE = 1.0  # From this risk on, half of the true signal may be gone.

# The signal counts as at least this share of the baseline's range, so that the doubt stays finite.
_ROUNDING = 1e-6
# If the user has said what is background, a hump is settled while the error band reaches down less
# than this share of its height.
_SURELY_BACKGROUND = 0.1
_POINTS_TO_JUDGE = 1024


class Doubt(NamedTuple):
    """For each row, sizes of the error band as multiples of `signal`. All are root mean squares."""

    half_width: np.ndarray
    below: np.ndarray
    above: np.ndarray
    signal: np.ndarray

    @property
    def risk(self) -> np.ndarray:
        return np.maximum(self.half_width, self.below)


def points_to_judge(spectra: np.ndarray) -> slice:
    """Enough points for the doubt, where the error band itself is not wanted."""
    step = spectra.shape[1] // _POINTS_TO_JUDGE
    return slice(None, None, 1 if step < 2 or np.isnan(spectra).any() else step)


def measure_doubt(spectra: np.ndarray, reading: Reading, points: slice = slice(None)) -> Doubt:
    """The reading's error band is known at `points`."""
    baselines, reaches = reading
    ranges = np.ptp(baselines[:, points], axis=1)
    signal = np.maximum(root_mean_squares(spectra, baselines), _ROUNDING * ranges)
    signal = np.where(signal > 0, signal, 1)
    nothing = np.where(np.isnan(spectra[:, points]), np.nan, 0.0)
    half_width, below, above = (
        root_mean_squares(side, nothing) / signal for side in (reaches.mean(axis=0), *reaches)
    )
    return Doubt(half_width, below, above, signal)


def at_stake(
    suspects: np.ndarray, spectra: np.ndarray, axis: np.ndarray, doubt: Doubt, is_guided: bool
) -> np.ndarray:
    """Mask those of the `suspects` that have something to lose, which an empty row has not.

    `is_guided` says that the user has stated what is background.
    """
    confirmed = np.zeros(len(spectra), bool)
    for row in np.flatnonzero(suspects):
        hump = hump_height(spectra[row], axis)
        is_settled = is_guided and doubt.below[row] * doubt.signal[row] < _SURELY_BACKGROUND * hump
        confirmed[row] = hump > 0 and not is_settled
    return confirmed


def where_unsure(spectra: np.ndarray, reaches: np.ndarray, points: slice) -> np.ndarray:
    """At each point, the sum over the rows of how far their error bands reach down, relatively."""
    below = np.where(np.isnan(spectra[:, points]), 0, reaches[0])
    shares = below / np.maximum(below.max(axis=1, keepdims=True), 1e-300)
    return shares.sum(axis=0).repeat(points.step or 1)[: spectra.shape[1]]
