"""The record of a search over one parameter."""

from numbers import Integral
from typing import NamedTuple

import numpy as np

ROUNDING = 1e-9  # Differences below this share of a row's range are rounding error.
_MOST_DIGITS = 5


class Search(NamedTuple):
    candidates: np.ndarray
    scores: np.ndarray

    @property
    def best(self) -> float:
        """The candidate with the lowest score. A tie within rounding goes to the last, stiffest."""
        least = self.scores.min()
        return self.candidates[self.scores <= least + 1e-9 * abs(least)][-1].item()


def lam_grid(n_points: int, order: int, start: float, per_decade: int) -> np.ndarray:
    """λ from 10 ** `start` until the smoothing length λ ** (1 / 2d) is half the spectrum."""
    stop = max(2 * order * np.log10(n_points / 2), start + 1)
    return shortened(10 ** (np.arange(start * per_decade, stop * per_decade + 1) / per_decade))


def shortened(values: np.ndarray) -> np.ndarray:
    """Round candidates to few digits, so that they are easy to type. They must have no unit."""
    return np.array([round_for_typing(value) for value in values])


def round_for_typing(value: float) -> float:
    """Round to the fewest digits within 0.5% of the value or, near 1, of its distance from 1."""
    if isinstance(value, Integral) or float(f"{value:.{_MOST_DIGITS}g}") == value:
        return value
    tolerance = 0.005 * (1 - value if 0.5 < value < 1 else abs(value))
    rounded = (float(f"{value:.{digits}g}") for digits in range(1, 18))
    return next((short for short in rounded if abs(short - value) <= tolerance), value)


def usable_width(spectra: np.ndarray) -> int:
    """How many columns hold a value in some row."""
    return int((~np.isnan(spectra)).any(axis=0).sum())


def geometric_mean(scores_by_row: list[np.ndarray] | np.ndarray) -> np.ndarray:
    """Pool rows so that a strong spectrum counts no more than a weak one."""
    return np.exp(np.log(scores_by_row).mean(axis=0))


def white_noise(row: np.ndarray) -> float:
    """Estimate the noise's σ from second differences, which underestimate smoothed noise."""
    return np.median(abs(np.diff(row, 2, prepend=0, append=0))) / 1.65


def spreads(spectra: np.ndarray) -> np.ndarray:
    """Each row's range, as its unit of intensity; 1 for a flat row."""
    ranges = np.nanmax(spectra, axis=1) - np.nanmin(spectra, axis=1)
    return np.where(ranges > 0, ranges, 1.0)
