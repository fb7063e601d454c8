"""Which rows a sample needs, so that it shows the bands that only a few rows hold."""

import numpy as np

from .._kernels.bands import N_WIDTHS, band_profiles
from .._kernels.compiler.scheduler import read_only

_MOST_ZONES = 128
_FEWEST_POINTS = 32
_POINTS_KEPT = 2**22  # This bounds the memory of the rows that are kept for their bands.
# A band is new to a sample if it is twice as tall as any there, and this many times the noise more.
_MIN_SIGNAL_TO_NOISE = 8


def profiles_of(rows: np.ndarray, spreads: np.ndarray) -> np.ndarray:
    """The tallest band of each width in each zone of the axis."""
    n_points = rows.shape[1]
    if n_points < _FEWEST_POINTS:
        return np.empty((len(rows), 0))
    n_zones = min(_MOST_ZONES, n_points // 4, max(1, _POINTS_KEPT // (N_WIDTHS * n_points)))
    return band_profiles(read_only(rows), spreads, n_zones)


def contenders(profiles: np.ndarray, size: int) -> np.ndarray:
    """The only rows that `cover` can take: the first `size`, and the tallest in each zone."""
    if len(profiles) <= size:
        return np.arange(len(profiles))
    return np.union1d(np.arange(size), profiles.argmax(axis=0))


def cover(profiles: np.ndarray, size: int, n_points: int) -> tuple[np.ndarray, np.ndarray]:
    """The first `size` rows, of which up to half give way to rows with bands that are new.

    Also returns a mask of the points where a row that found no room holds a new band.
    """
    if len(profiles) <= size or not profiles.size:
        return np.arange(min(size, len(profiles))), np.zeros(n_points, bool)
    taken = np.arange(len(profiles)) < (size + 1) // 2
    tallest, holders = profiles.max(axis=0), profiles.argmax(axis=0)
    while True:
        novelty = tallest / (2 * profiles[taken].max(axis=0) + _MIN_SIGNAL_TO_NOISE)
        if novelty.max() <= 1 or taken.sum() == size:
            break
        taken[holders[novelty.argmax()]] = True
    taken[np.flatnonzero(~taken)[: size - taken.sum()]] = True
    zones = (novelty > 1).reshape(N_WIDTHS, -1).any(axis=0)
    return np.flatnonzero(taken), zones[np.arange(n_points) * len(zones) // n_points]
