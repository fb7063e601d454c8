"""What the network sees of the cells. Nothing here depends on units, offset or direction.

Released weights were trained on exactly these features and curves, so new ones are only appended.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from .._kernels.methods.hull import lower_hulls
from .._kernels.network.activations import squash_differences
from .._kernels.network.cell_filters import cut_to_fits, fill_bends, moving_mean, sum_shifted
from .._kernels.network.cell_fits import fit_candidates
from .._kernels.network.cell_shapes import chords_and_steps
from .._kernels.network.levels import by_channel
from .architecture import FIRST_CURVES, N_CELLS, N_CURVES, N_FEATURES, SHRINK
from .cells import Cells

LOOSE, START = 5, 6  # The guess that follows any hump, and the one that the network starts from.
HULL, CHORD, STEP, SUNK, OPENING, UNCUT, COARSE = range(FIRST_CURVES, N_CURVES)

_LEAST_NOISE = 1e-7
_TYPICAL_WIDTH = 0.1  # This share of the axis stands in where no peak_width is given.
_SHORTEST_END, _LONGEST_END = 4, 32
_ZEROS = np.zeros((1, N_CELLS))
_FROM_ENDS = np.minimum(np.arange(N_CELLS), np.arange(N_CELLS)[::-1]) / N_CELLS


class Inputs(NamedTuple):
    features: np.ndarray  # (rows, cells, features in use), in single precision.
    in_use: np.ndarray  # Their places among all N_FEATURES. The others are zero throughout.
    curves: np.ndarray  # (rows, N_CURVES, cells): the data three ways, then the guesses.
    middle: np.ndarray  # (rows, cells)
    anchored: np.ndarray  # (rows, cells)
    noise: np.ndarray  # (rows, 1)
    size: np.ndarray  # (rows, 1): the RMS of the signal.
    freedom: np.ndarray  # (rows, cells / SHRINK): from 0 at an anchor to 1 far from any.


class Channels:
    """Gathers features, one at a time so that they need little memory, for the network's layout."""

    def __init__(self, n_rows: int, count: int) -> None:
        self._values = by_channel(n_rows, N_CELLS, count).transpose(0, 2, 1)
        self.in_use: list[int] = []
        self._count = 0

    def skip(self, count: int) -> None:
        """For features that are zero, on which the network then spends no time."""
        self._count += count

    def add(self, values: np.ndarray) -> None:
        self._take(1)[:, 0] = values

    def add_unless_zero(self, values: np.ndarray) -> None:
        if values.any():
            self.add(values)
        else:
            self.skip(1)

    def add_ratio(self, values: np.ndarray, unit: np.ndarray, less: np.ndarray = _ZEROS) -> None:
        """It is squashed: linear near zero, and logarithmic far from it."""
        squash_differences(values[:, None], less[:, None], unit, self._take(1))

    def add_ratios(self, values: np.ndarray, unit: np.ndarray, less: np.ndarray) -> None:
        """One for each curve in `less` (rows, curves, cells). `values` has as many, or one."""
        squash_differences(values, less, unit, self._take(less.shape[1]))

    def by_cell(self) -> np.ndarray:
        assert self._count == self._values.shape[1]
        return self._values[:, : len(self.in_use)].transpose(0, 2, 1)

    def _take(self, count: int) -> np.ndarray:
        self.in_use += range(self._count, self._count + count)
        self._count += count
        return self._values[:, len(self.in_use) - count : len(self.in_use)]


def describe(cells: Cells) -> Inputs:
    y = cells.middle
    noise, roughness = _noise(cells)
    curves = np.empty((len(y), N_CURVES, N_CELLS))
    fits = curves[:, 3:FIRST_CURVES]
    fit_candidates(y, ~cells.missing, cells.anchored, noise[:, 0], fits)
    size = _rms(y - fits[:, 3]) + noise
    local_noise = moving_mean(_log(roughness * (1 / noise) + 0.2), 15, "symmetric").astype(
        np.float32
    )

    # Tall peaks are cut, or the small share that a mix gives to every curve would let them in.
    margin = 5 * noise * np.exp(np.maximum(local_noise, 0))
    curves[:, 0], curves[:, 1], curves[:, 2] = cells.mean, y, cells.low
    cut_to_fits(curves[:, :3], fits, margin)
    _uncut_steep_ends(y, curves[:, :3])

    features = Channels(len(y), N_FEATURES)
    _add_fits(features, cells, fits, noise, size)
    features.add(local_noise / 2)
    features.add(np.log(noise / size) / 3 + 1)
    features.add(np.log(size / (np.ptp(fits[:, 3], axis=1, keepdims=True) + noise)) / 3)
    _add_settings(features, cells)
    _add_shapes(features, cells, curves, noise, size)
    freedom = _freedom(cells.anchored)
    return Inputs(
        features.by_cell(),
        np.array(features.in_use),
        curves,
        y,
        cells.anchored,
        noise,
        size,
        freedom,
    )


def _add_fits(
    features: Channels, cells: Cells, fits: np.ndarray, noise: np.ndarray, size: np.ndarray
) -> None:
    y = cells.middle
    for unit in (noise, size / 3):
        features.add_ratios(y[:, None], unit, less=fits)
    features.add_ratios(fits[:, 1:4], noise, less=fits[:, 2:5])
    for lag in (1, 2, 4, 10):
        features.add_ratio(_bend(y, lag), 2.5 * noise)
    for k, lag in ((2, 16), (6, 48)):
        features.add_ratio(_bend(fits[:, k], lag), size / 3)
    if np.array_equal(cells.mean, y) and np.array_equal(cells.low, y):  # With few points a cell.
        features.skip(2)
    else:
        features.add_ratio(cells.mean, noise, less=y)
        features.add_ratio(y, noise, less=cells.low)
    slope = sum_shifted(fits[:, 2], (-1, 1), (-0.5, 0.5), "edge")
    slope[:, :: N_CELLS - 1] *= 2  # At an end, the two cells are one step apart.
    features.add_ratio(abs(slope), size * (8 / N_CELLS))
    for curve in (y, fits[:, 2]):
        features.add(_from_0_to_2(curve) - 1)
    for k in (3, 7):
        features.add(_from_0_to_2((y - fits[:, k]).astype(np.float32)))


def _add_settings(features: Channels, cells: Cells) -> None:
    given = ~np.isnan(cells.peak_width)
    features.add(np.log(cells.points.clip(0.05, 40)) / 2 - 0.5)
    features.add_unless_zero(given)
    features.add_unless_zero(np.where(given, np.log(cells.peak_width.clip(0.003, 0.6) / 0.04), 0))
    features.add(np.exp(-_FROM_ENDS * 100))
    features.add(1 - 4 * _FROM_ENDS)
    features.add_unless_zero(cells.missing)
    features.add_unless_zero(2.0 * cells.anchored)


def _add_shapes(
    features: Channels, cells: Cells, curves: np.ndarray, noise: np.ndarray, size: np.ndarray
) -> None:
    """The later features, and the later `curves`: for windows, `peak_width` and tiles."""
    y, smooth = cells.middle, curves[:, 3]
    hull, chord, step, sunk, opening, uncut, coarse = curves[:, HULL:].swapaxes(0, 1)
    nowhere = np.zeros(N_CELLS, bool)
    lower_hulls(smooth, np.arange(float(N_CELLS)), nowhere, nowhere, hull)
    chords_and_steps(smooth, chord, step)
    width = np.where(np.isnan(cells.peak_width), _TYPICAL_WIDTH, cells.peak_width)
    width = width.clip(1 / N_CELLS, 4)
    widths, (near, far) = N_CELLS * width[:, 0], np.empty((2, *y.shape))
    for own in (distinct := set(widths)):
        same = widths == own if len(distinct) > 1 else slice(None)
        opening[same] = _opening(y[same], int(min(1.4 * own + 1, N_CELLS)))
        near[same], far[same] = (_height_over(y[same], share * own) for share in (0.5, 1.5))
    broad = _rms(y - hull) + noise
    in_tile = ~np.isnan(cells.coarse[:, :1])
    sunk[:], uncut[:] = hull - broad, y
    coarse[:] = np.where(in_tile, cells.coarse, curves[:, START])

    features.add(3 * near / (abs(near) + abs(far) + 8 * noise))
    features.add(np.log(size / broad) / 2 + 0.3)
    features.add_unless_zero(in_tile)
    features.add_unless_zero(np.log(width.clip(0.3) / 0.3))
    features.add_unless_zero(np.log(cells.points.clip(0.005, 0.1) / 0.1))
    features.add_ratios(y[:, None], broad / 2, less=curves[:, HULL : STEP + 1])
    features.add_ratio(smooth, noise, less=hull)
    features.add_ratio(y, size / 3, less=opening)
    features.add_ratio(near, 2.5 * noise)
    features.add_ratio(far, size / 3)
    if not in_tile.any():
        features.skip(4)
        return
    only_in_tiles = np.where(in_tile, 1, np.inf)  # In an infinite unit, a feature is zero.
    features.add_ratio(y, noise * only_in_tiles, less=coarse)
    features.add_ratio(y, size / 3 * only_in_tiles, less=coarse)
    features.add_ratio(curves[:, LOOSE], noise / 3 * only_in_tiles, less=coarse)
    features.add_ratio(np.where(in_tile, cells.coarse_reach, 0), noise / 3)


def _opening(y: np.ndarray, half_window: int) -> np.ndarray:
    """The moving maximum of the moving minimum, each by doubling the window's reach."""
    window = 2 * half_window + 1
    for extreme, beyond in ((np.minimum, np.inf), (np.maximum, -np.inf)):
        padded = np.full((len(y), N_CELLS + window - 1), beyond)
        padded[:, half_window:-half_window] = y
        flat, covered = padded.ravel(), 1  # The padding keeps the rows apart.
        while shift := min(covered, window - covered):
            flat, covered = extreme(flat[:-shift], flat[shift:]), covered + shift
        padded.ravel()[: len(flat)] = flat
        y = padded[:, :N_CELLS]
    return y


def _height_over(y: np.ndarray, lag: float) -> np.ndarray:
    """Like `_bend`, for any `lag`, with rows that stay level beyond their ends."""
    whole, share = int(min(lag, N_CELLS)), lag % 1
    shifts, factors = (
        (0, whole, -whole, whole + 1, -whole - 1),
        (2, share - 1, share - 1, -share, -share),
    )
    return sum_shifted(y, shifts, factors, "edge")


def _log(values: np.ndarray) -> np.ndarray:
    """In single precision, which is several times quicker."""
    return np.log(values, dtype=np.float32).astype(np.float64)


def _rms(rows: np.ndarray) -> np.ndarray:
    return np.sqrt((rows**2).sum(axis=1, keepdims=True) / N_CELLS)


def _freedom(anchored: np.ndarray) -> np.ndarray:
    free = np.ones((len(anchored), N_CELLS // SHRINK))
    if anchored.any():
        free[anchored.reshape(len(free), -1, SHRINK).any(axis=2)] = 0
        free = np.minimum(free, uniform_filter1d(minimum_filter1d(free, 5), 5).clip(0))
    return free


def _uncut_steep_ends(middle: np.ndarray, cut: np.ndarray) -> None:
    """Give back, in place, what was cut from data that rises steadily to an end.

    No candidate keeps up with a steep Rayleigh tail, and the network would have to guess the rest.
    """
    for step in (1, -1):
        y, data = middle[:, ::step], cut[..., ::step][..., :_LONGEST_END]
        steady = np.logical_and.accumulate(y[:, 1 : _LONGEST_END + 1] < y[:, :_LONGEST_END], axis=1)
        steady &= steady[:, _SHORTEST_END - 1, None]
        np.maximum(data, y[:, None, :_LONGEST_END], out=data, where=steady[:, None])


def _noise(cells: Cells) -> tuple[np.ndarray, np.ndarray]:
    """Each row's σ from second differences, and each cell's own estimate of it."""
    # Cells finer than the points lie on straight lines between them.
    lags = np.ceil(0.9 / cells.points[:, 0]).clip(1, N_CELLS // 4).astype(int)
    roughness = abs(_bend(cells.middle, lags)) * (1 / 1.65)
    # Gaps and padding have no noise to measure.
    telling = (roughness > _LEAST_NOISE / 100) & ~cells.missing
    ordered = np.sort(np.where(telling, roughness, 0), axis=1)
    median = N_CELLS - 1 - telling.sum(axis=1, keepdims=True) // 2
    return np.take_along_axis(ordered, median, axis=1) + _LEAST_NOISE, roughness


def _bend(y: np.ndarray, lags: int | np.ndarray) -> np.ndarray:
    fill_bends(y, np.atleast_1d(lags), bends := np.empty(y.shape))
    return bends


def _from_0_to_2(rows: np.ndarray) -> np.ndarray:
    lowest = rows.min(axis=1, keepdims=True)
    return (rows - lowest) * (2 / (rows.max(axis=1, keepdims=True) - lowest + _LEAST_NOISE))
