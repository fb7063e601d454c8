"""How well a method's baselines agree with the pilot's, and where they do not."""


import numpy as np
from scipy.ndimage import binary_propagation, uniform_filter1d
from scipy.signal import find_peaks

from .reading import Reading
from .search import ROUNDING, spreads, white_noise

_MOST_PEAKS = 20
_CLEAR_OF_NOISE = 7
# A peak begins to count as erased when it loses the first share of its height, and fully does at
# the second. Erasing a tenth of the peaks, by height, costs as much as e times the distance.
_ERASED = 0.3, 0.6
_COST_OF_ERASING = 10
_COST_OF_JITTER = 5
_NEGLIGIBLE = 1e-4  # Of the range: spectra with less noise than this have none to trace.
_LEAST_MAJOR = 0.1  # Of the range: the ripples of a blank are no major peaks.
_FEWEST_POINTS = 30  # With fewer, peaks cannot be told from noise.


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
        # What lies under the pilot shows where a stretch is much noisier than the rest.
        under = uniform_filter1d(np.fmax(-signal, 0), signal.shape[1] // 50 | 1)
        found = map(_tallest_peaks, signal, np.maximum(self._noise, 2 * under))
        self._tops, self._heights = map(np.array, zip(*found, strict=True))

    def compare(self, baselines: np.ndarray) -> tuple[float, np.ndarray]:
        """The distance of all rows from the pilot, and each row's miss, in shares of its range."""
        gaps = self._gaps(baselines)
        misses = self._misses(gaps)
        # A method that runs under the noise comes closest by tracing it, which is no baseline.
        jitter = np.minimum(abs(np.diff(gaps, 2)), self._noise) / (self._noise + _NEGLIGIBLE)
        sizes = misses * (1 + _COST_OF_JITTER * jitter.sum(axis=1) / gaps.shape[1])
        erased = (self._erased(gaps) * self._heights).sum(axis=1)
        erased /= self._heights.sum(axis=1) + ROUNDING
        # The RMS over the rows, so that one which fails outright is not outvoted.
        return float(np.sqrt((sizes**2).mean()) * np.exp(_COST_OF_ERASING * erased.mean())), misses

    def _misses(self, gaps: np.ndarray) -> np.ndarray:
        squares = (gaps / self._scale) ** 2
        # The plain mean lets one steep stretch decide; the mean of logarithms alone would give
        # such a stretch up too readily.
        plain, robust = squares.mean(axis=1), np.expm1(np.log1p(squares).mean(axis=1))
        return self._scale[:, 0] * plain**0.3 * robust**0.2 + ROUNDING

    def conflicts(self, baselines: np.ndarray) -> np.ndarray:
        """The points where the baselines invent or erase a major peak, if many rows have such."""
        gaps = self._gaps(baselines)
        # Judged by the second tallest peak, since the tallest may be a solvent's or a spike.
        second, tallest = np.sort(self._heights, axis=1)[:, -2:].T[..., None]
        major = np.where(second > 0, second, np.where(tallest > 0, tallest, 0.5))
        major = np.maximum(major, _LEAST_MAJOR)
        # A peak where there is none offends long before a peak of the wrong height does.
        invented = -gaps > 3 * abs(self._signal)
        allowed = major / np.where(invented, 15, 6)
        wrong = abs(gaps) > np.maximum(allowed, _CLEAR_OF_NOISE * self._noise)
        rows, lost = np.nonzero((self._erased(gaps) == 1) & (self._heights > major / 2))
        wrong[rows, self._tops[rows, lost]] = True
        # Within the band, the method's guess is as good as the pilot's.
        below, above = self._reaches
        outside = np.maximum(-gaps - below, gaps - above) > _CLEAR_OF_NOISE * self._noise
        wrong[~(wrong & outside).any(axis=1)] = False
        wrong[self._usable.sum(axis=1) < _FEWEST_POINTS] = False
        for row in np.flatnonzero(wrong.any(axis=1)):  # Name a false peak down to its feet.
            feet = abs(gaps[row]) > abs(gaps[row, wrong[row]]).min() / 4
            wrong[row] = binary_propagation(wrong[row], mask=feet)
        counts = wrong.sum(axis=0) * (wrong.any(axis=1).mean() >= 0.25)
        return counts > counts.max() / 3

    def _gaps(self, baselines: np.ndarray) -> np.ndarray:
        return np.where(self._usable, baselines - self._pilot, 0) / self._units

    def _erased(self, gaps: np.ndarray) -> np.ndarray:
        if self._is_wide:
            # Few methods get down to that pilot. A baseline that is merely higher or tilted leaves
            # the bands whole, and must not lose to one that climbs into them.
            t = np.linspace(-1, 1, gaps.shape[1])
            lines = gaps.mean(axis=1, keepdims=True) + np.outer(gaps @ t / (t @ t), t)
            gaps = gaps - lines.clip(0)
        beyond = gaps - self._reaches[1]  # What lies within the pilot's band may be background.
        lost = np.take_along_axis(beyond, self._tops, axis=1) / (self._heights + ROUNDING)
        return np.interp(lost, _ERASED, (0, 1))


def _noise(signal: np.ndarray) -> float:
    """σ from second differences, or from what lies under the baseline if noise is correlated."""
    below = signal[signal < 0]
    return max(white_noise(signal), -np.median(below) if len(below) else 0) + ROUNDING


def _tallest_peaks(signal: np.ndarray, noise: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The positions and heights of the peaks that stand clear of the noise, padded with zeros."""
    tops, heights = np.zeros(_MOST_PEAKS, np.intp), np.zeros(_MOST_PEAKS)
    known = np.flatnonzero(~np.isnan(signal))
    values = signal[known]
    least = np.maximum(_CLEAR_OF_NOISE * noise[known], 0.01 * values.max())
    found, about = find_peaks(values, height=least, prominence=least)
    found = found[np.argsort(-about["prominences"], kind="stable")[:_MOST_PEAKS]]
    tops[: len(found)], heights[: len(found)] = known[found], values[found]
    return tops, heights
