"""How unsure a baseline is."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._kernels.norms import root_mean_squares
from ..._search.blanks import hump_height
from ..._search.reading import LOST

_DOUBTFUL = 1.0
# The signal counts as at least this share of the baseline's range, so that the doubt stays finite.
_ROUNDING = 1e-6
# If the user has said what is background, a hump is settled while the error band reaches down less
# than this share of its height.
_SURELY_BACKGROUND = 0.1
_POINTS_TO_JUDGE = 1024


class UncertainBaselineWarning(UserWarning):
    """Some baselines are a guess: they may erase a band, or keep background as one."""

    __module__ = "skbaseline"


class Doubt(NamedTuple):
    by_row: np.ndarray
    doubtful: np.ndarray
    by_point: np.ndarray  # Where the error band is wide, summed over the doubtful rows.

    @property
    def places(self) -> np.ndarray:
        return self.by_point >= self.by_point.max() / 2


def points_to_judge(spectra: np.ndarray) -> slice:
    """Enough points for the doubt, where the error band itself is not wanted."""
    step = spectra.shape[1] // _POINTS_TO_JUDGE
    return slice(None, None, 1 if step < 2 or np.isnan(spectra).any() else step)


def measure_doubt(
    spectra: np.ndarray,
    axis: np.ndarray,
    baselines: np.ndarray,
    reaches: np.ndarray,
    points: slice = slice(None),
    *,
    is_guided: bool = False,
    spans_readings: bool = False,
    rests_of: Callable[[np.ndarray], np.ndarray] = np.asarray,
) -> Doubt:
    """The RMS half-width of the error band, known at `points`, over that of the corrected row."""
    nothing = np.where(np.isnan(spectra[:, points]), np.nan, 0.0)
    half_widths = reaches.mean(axis=0) + nothing
    widths, below = root_mean_squares(half_widths, nothing), root_mean_squares(reaches[0], nothing)
    ranges = np.ptp(baselines[:, points], axis=1)
    signal = np.maximum(root_mean_squares(spectra, baselines), _ROUNDING * ranges)
    signal = np.where(signal > 0, signal, 1)
    by_row = widths / signal
    # If the lower side alone is as wide as the signal, half of the true signal may be gone.
    doubtful = np.maximum(by_row, below / signal) >= _DOUBTFUL
    if spans_readings:  # The upper side then shows what was kept as a band, and may be background.
        doubtful |= root_mean_squares(reaches[1], nothing) > LOST * signal
    rows = np.flatnonzero(doubtful)
    # `rests_of` takes out a measured blank, whose bands would otherwise count as humps.
    for row, rest in zip(rows, rests_of(spectra[rows]) if len(rows) else [], strict=True):
        hump = hump_height(rest, axis)
        is_settled = is_guided and below[row] < _SURELY_BACKGROUND * hump
        doubtful[row] = hump > 0 and not is_settled
    by_point = np.nansum(half_widths[doubtful] / widths[doubtful, None], axis=0)
    return Doubt(by_row, doubtful, by_point.repeat(points.step or 1)[: spectra.shape[1]])


def join_doubts(doubts: Sequence[Doubt]) -> Doubt:
    by_row, doubtful, by_point = zip(*doubts, strict=True)
    return Doubt(np.concatenate(by_row), np.concatenate(doubtful), np.sum(by_point, axis=0))
