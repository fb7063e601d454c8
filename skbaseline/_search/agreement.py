"""How well a method's baselines agree with the pilot's, and where they do not."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_propagation, uniform_filter1d
from scipy.signal import find_peaks

from .reading import Reading
from .search import ROUNDING, spreads, white_noise

_MOST_PEAKS = 20
_MIN_SIGNAL_TO_NOISE = 7
# A peak starts to count as erased when it loses the first share of its height, and counts fully at
# the second.
_ERASED = 0.3, 0.6
# Erasing a tenth of the total peak height multiplies the distance by e.
_COST_OF_ERASING = 10
_COST_OF_JITTER = 5
_NEGLIGIBLE_NOISE = 1e-4  # Below this share of a row's range, tracing the noise costs little.
# A major peak is at least this share of the row's range, which rules out a ripple.
_LEAST_MAJOR = 0.1
_FEWEST_POINTS = 30  # With fewer, peaks cannot be told from noise.


class Conflicts(NamedTuple):
    """Masks of the points where a method, in many of the rows, does what the pilot does not."""

    erased: np.ndarray  # It removes most of a major peak.
    dips: np.ndarray  # It sinks into dead pixels, padding or a dip, which invents a peak.


class Agreement:
    """Compares baselines with the pilot's, on the sampled rows."""

    def __init__(self, spectra: np.ndarray, reading: Reading, is_wide: bool) -> None:
        pilot, self._is_wide = reading.baselines, is_wide
        self._pilot, self._units = pilot, spreads(spectra)[:, None]
        self._usable = ~np.isnan(spectra)
        self._reaches = reading.reaches / self._units
        self._signal = signal = (spectra - pilot) / self._units
        self._noise = np.array([[_noise(row[~np.isnan(row)])] for row in signal])
        self._scale = 3 * np.nanmedian(abs(signal), axis=1, keepdims=True) + ROUNDING
        # Negative residuals show where a stretch is much noisier than the rest.
        under = uniform_filter1d(np.fmax(-signal, 0), signal.shape[1] // 50 | 1)
        found = map(_tallest_peaks, signal, np.maximum(self._noise, 2 * under))
        self._tops, self._heights = map(np.array, zip(*found, strict=True))

    def compare(self, baselines: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the overall distance from the pilot, and each row's as a share of its range."""
        gaps = self._gaps(baselines)
        misses = self._misses(gaps)
        # A method that runs below the noise gets closest to the pilot by tracing the noise, so
        # roughness is penalised.
        jitter = np.minimum(abs(np.diff(gaps, 2)), self._noise) / (self._noise + _NEGLIGIBLE_NOISE)
        sizes = misses * (1 + _COST_OF_JITTER * jitter.sum(axis=1) / gaps.shape[1])
        erased = (self._erased(gaps) * self._heights).sum(axis=1)
        erased /= self._heights.sum(axis=1) + ROUNDING
        # The RMS over the rows keeps one outright failure from being averaged away.
        return float(np.sqrt((sizes**2).mean()) * np.exp(_COST_OF_ERASING * erased.mean())), misses

    def _misses(self, gaps: np.ndarray) -> np.ndarray:
        squares = (gaps / self._scale) ** 2
        # The mean square lets one steep stretch dominate, and the mean logarithm nearly ignores it,
        # so the two are blended.
        plain, robust = squares.mean(axis=1), np.expm1(np.log1p(squares).mean(axis=1))
        return self._scale[:, 0] * plain**0.3 * robust**0.2 + ROUNDING

    def conflicts(self, baselines: np.ndarray) -> Conflicts:
        gaps = self._gaps(baselines)
        # The second tallest peak sets the scale, since the tallest may be solvent or a spike.
        second, tallest = np.sort(self._heights, axis=1)[:, -2:].T[..., None]
        major = np.where(second > 0, second, np.where(tallest > 0, tallest, 0.5))
        major = np.maximum(major, _LEAST_MAJOR)
        erased = np.zeros(gaps.shape, bool)
        rows, lost = np.nonzero((self._erased(gaps) == 1) & (self._heights > major / 2))
        erased[rows, self._tops[rows, lost]] = True
        # Within the error band, the method's baseline is as plausible as the pilot's.
        least = np.maximum(major / 15, self._reaches[0] + _MIN_SIGNAL_TO_NOISE * self._noise)
        dips = (-gaps > least) & (-self._signal > np.maximum(major / 2, least))
        return Conflicts(self._in_many_rows(erased, gaps), self._in_many_rows(dips, -gaps))

    def _in_many_rows(self, wrong: np.ndarray, gaps: np.ndarray) -> np.ndarray:
        """Extend the `wrong` points to the base of their gap, and keep what many rows share."""
        wrong[self._usable.sum(axis=1) < _FEWEST_POINTS] = False
        for row in np.flatnonzero(wrong.any(axis=1)):
            feet = gaps[row] > gaps[row, wrong[row]].min() / 4
            wrong[row] = binary_propagation(wrong[row], mask=feet)
        counts = wrong.sum(axis=0) * (wrong.any(axis=1).mean() >= 0.25)
        return counts > counts.max() / 3

    def _gaps(self, baselines: np.ndarray) -> np.ndarray:
        return np.where(self._usable, baselines - self._pilot, 0) / self._units

    def _erased(self, gaps: np.ndarray) -> np.ndarray:
        if self._is_wide:
            # Few methods get as low as the wide pilot. An offset or a tilt leaves the bands whole,
            # so it is not counted as erasing them.
            t = np.linspace(-1, 1, gaps.shape[1])
            lines = gaps.mean(axis=1, keepdims=True) + np.outer(gaps @ t / (t @ t), t)
            gaps = gaps - lines.clip(0)
        # What lies within the pilot's error band may be background.
        beyond = gaps - self._reaches[1]
        lost = np.take_along_axis(beyond, self._tops, axis=1) / (self._heights + ROUNDING)
        return np.interp(lost, _ERASED, (0, 1))


def _noise(signal: np.ndarray) -> float:
    """Estimate σ from second differences, or from negative residuals if noise is correlated."""
    below = signal[signal < 0]
    return max(white_noise(signal), -np.median(below) if len(below) else 0) + ROUNDING


def _tallest_peaks(signal: np.ndarray, noise: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The positions and heights of the peaks that stand clear of the noise, padded with zeros."""
    tops, heights = np.zeros(_MOST_PEAKS, np.intp), np.zeros(_MOST_PEAKS)
    known = np.flatnonzero(~np.isnan(signal))
    values = signal[known]
    least = np.maximum(_MIN_SIGNAL_TO_NOISE * noise[known], 0.01 * values.max())
    found, about = find_peaks(values, height=least, prominence=least)
    found = found[np.argsort(-about["prominences"], kind="stable")[:_MOST_PEAKS]]
    tops[: len(found)], heights[: len(found)] = known[found], values[found]
    return tops, heights
