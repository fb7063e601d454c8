"""The few training rows that `fit` looks at.

Each row gets a pseudo-random key from its shape alone. The lowest keys are kept, and the rows with
bands that those lack. So the sample ignores row order and intensity scale, the draws of chunks
merge into that of the whole, and dropping a row that is not in the sample leaves it as it was.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._kernels.gaps import bridge_gaps
from ..._network.layers import Network
from ..._network.weights import NEWEST, shipped
from ..._search.coverage import contenders, cover, profiles_of
from ..._search.doubt import UNSURE, at_stake, measure_doubt
from ..._search.pilot import Pilot
from ..._search.reading import Reading
from ..data.grid import Grid
from ..messages.selection import cached_in_selection

_KEY_POINTS = 128


class Draw(NamedTuple):
    """What is kept of some of the rows, in the order of their keys; `merge_draws` joins several."""

    spectra: np.ndarray
    indices: np.ndarray
    keys: np.ndarray
    spreads: np.ndarray
    profiles: np.ndarray
    size: int
    sums: np.ndarray | None


class Sample:
    """The training rows, as the hooks of a method get them.

    Everything is float64 and on the estimator's `grid_`, with positive peaks and NaN at missing
    and excluded points.

    Attributes
    ----------
    spectra : ndarray of shape (n_rows, n_points)
        A few rows, the same whatever their order was. One row of zeros if all were flat or empty.
    indices : ndarray of shape (n_rows,)
        Their places among the training rows.
    overlooked : ndarray of bool, of shape (n_points,)
        Where other rows hold bands that these lack, since there was no room for them all.
    baselines : ndarray of shape (n_rows, n_points)
        The pilot's baselines of those rows, computed on first use.
    reaches : ndarray of shape (2, n_rows, n_points)
        After that, how far their error band reaches below and above them.
    unsure_share : float
        The share of those baselines that may have erased a band.
    mean : ndarray of shape (n_points,)
        With `_needs_mean`, the mean of all training rows, with straight lines across their gaps.
    missing : ndarray of shape (n_points,)
        With `_needs_mean`, the share of those rows that lack each point.
    complaints : list of str
        Sentences for the one warning that `fit` gives.
    doubts : list of str
        More of them, on bands that may be lost. They are left out if `has_target`.
    has_target : bool
        Whether `fit` was given `y`, so that the error of a model will judge the baselines.
    """

    def __init__(self, draw: Draw, grid: Grid, has_target: bool = False) -> None:
        n_points = draw.spectra.shape[1]
        rows, self.overlooked = cover(draw.profiles, draw.size, n_points)
        self.spectra = draw.spectra[rows] if len(rows) else np.zeros((1, n_points))
        self.indices, self._grid = draw.indices[rows], grid
        self.complaints: list[str] = []
        self.doubts: list[str] = []
        self.has_target = has_target
        self.pilot: Pilot | None = None  # Set once the method has used the network.
        if draw.sums is not None:
            totals, counts, known = draw.sums
            self.mean = totals / np.where(known > 0, counts, np.nan)
            self.missing = 1 - known / np.maximum(counts, 1)

    @cached_property
    def baselines(self) -> np.ndarray:
        baselines, self.reaches = consult_pilot(self, shipped(NEWEST), None).reading
        return baselines.copy()  # The hook may change it, and the pilot may be shared.

    @cached_property
    def unsure_share(self) -> float:
        doubt = measure_doubt(self.spectra, Reading(self.baselines, self.reaches))
        return at_stake(doubt.risk >= UNSURE, self.spectra, self._grid.x, doubt, False).mean()


def consult_pilot(sample: Sample, network: Network, peak_width: float | str | None) -> Pilot:
    """The pilot of the sampled rows. `fit` later tells the user if it found dips."""
    given = sample.spectra, sample._grid.x, sample._grid.anchored
    key = *(array.tobytes() for array in given), network, peak_width
    pilot = cached_in_selection(key, lambda: Pilot(*given, network, peak_width))
    sample.pilot = sample.pilot or pilot
    return pilot


def draw_rows(
    spectra: np.ndarray, first_row: int, size: int, covers: bool, sums: np.ndarray | None
) -> Draw:
    """Sample one chunk. Flat and all-NaN rows say nothing of a baseline and are left out."""
    lows = np.fmin.reduce(spectra, axis=1)
    spreads = np.fmax.reduce(spectra, axis=1) - lows
    profiles = profiles_of(spectra, spreads) if covers else np.empty((len(spectra), 0))
    rows = np.flatnonzero(spreads > 0)
    spreads, profiles = spreads[rows], profiles[rows]
    step = -(-spectra.shape[1] // _KEY_POINTS)
    probes = np.array([spectra[:, ::step][rows], spectra[:, ::-step][rows]])
    # `fmax` turns NaN into 0, and the sum over both directions is the same for a mirrored row.
    shapes = np.fmax((probes - lows[rows, None]) / spreads[:, None], 0).sum(axis=0)
    mixed = (shapes * (100 * np.cos(np.arange(1, shapes.shape[1] + 1) ** 2))).sum(axis=1)
    keys = np.round(mixed % 1, 9)
    kept = _kept(keys, spreads, profiles, size)
    spectra, indices = spectra[rows[kept]], first_row + rows[kept]
    return Draw(spectra, indices, keys[kept], spreads[kept], profiles[kept], size, sums)


def draw_only_row(spectra: np.ndarray, size: int) -> Draw:
    """`draw_rows` for data of one row, which has no others to be ranked against."""
    count = int(np.fmax.reduce(spectra[0]) > np.fmin.reduce(spectra[0]))
    unused = np.empty((count, 0))
    return Draw(spectra[:count], np.arange(count), unused, unused, unused, size, None)


def sum_rows(spectra: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """For the mean. Leaving out a row's gaps would make steps in it, as the rows' levels differ."""
    known = ~np.isnan(spectra)
    if not known.all():
        spectra = spectra[known.any(axis=1)]
        bridge_gaps(spectra, axis)
    return np.array([spectra.sum(axis=0), np.full(len(axis), len(spectra)), known.sum(axis=0)])


def merge_draws(*draws: Draw) -> Draw:
    *by_row, sizes, sums = zip(*draws, strict=True)
    joined = [np.concatenate(parts) for parts in by_row]
    keys, spreads, profiles = joined[2:]
    kept = _kept(keys, spreads, profiles, sizes[0])
    total = None if sums[0] is None else np.sum(sums, axis=0)
    return Draw._make([*(values[kept] for values in joined), sizes[0], total])


def _kept(keys: np.ndarray, spreads: np.ndarray, profiles: np.ndarray, size: int) -> np.ndarray:
    order = np.lexsort((spreads, keys))  # Multiples of one row share a key, so size breaks ties.
    return order[contenders(profiles[order], size)]
