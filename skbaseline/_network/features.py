"""What the network sees of the cells. Nothing here depends on units, offset or direction.

Released weights were trained on exactly these features and curves, so new ones are only appended.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from .._kernels.activations import squash_differences
from .._kernels.cell_fits import fit_candidates
from .._kernels.cell_shapes import chords_and_steps, fill_bends
from .._kernels.hull import lower_hulls
from .._kernels.levels import by_channel
from .architecture import FIRST_CURVES, N_CELLS, N_CURVES, N_FEATURES, SHRINK
from .cells import Cells

LOOSE, START = 5, 6  # A candidate that follows any hump, and the one that is improved on.
HULL, CHORD, STEP, SUNK, OPENING, UNCUT, COARSE = range(FIRST_CURVES, N_CURVES)

_LEAST_NOISE = 1e-7
_TYPICAL_WIDTH = 0.1  # Of the axis; stands in where no peak_width is given.
_SHORTEST_END, _LONGEST_END = 4, 32
_ZEROS = np.zeros((1, N_CELLS))
_FROM_ENDS = np.minimum(np.arange(N_CELLS), np.arange(N_CELLS)[::-1]) / N_CELLS


class Inputs(NamedTuple):
    features: np.ndarray  # (rows, cells, N_FEATURES), in single precision.
    curves: np.ndarray  # (rows, N_CURVES, cells): the data three ways, then the guesses.
    middle: np.ndarray  # (rows, cells)
    anchored: np.ndarray  # (rows, cells)
    noise: np.ndarray  # (rows, 1)
    size: np.ndarray  # (rows, 1): the RMS of the signal.
    freedom: np.ndarray  # (rows, cells / SHRINK): from 0 at an anchor to 1 far from any.


class Channels:
    """Gathers features, one at a time so that they need little memory, for the network's layout."""

    def __init__(self, n_rows: int, count: int) -> None:
        self._values, self._count = by_channel(n_rows, N_CELLS, count).transpose(0, 2, 1), 0

    def add(self, values: np.ndarray | float) -> None:
        self._values[:, self._count] = values
        self._count += 1

    def add_ratio(self, values: np.ndarray, unit: np.ndarray, less: np.ndarray = _ZEROS) -> None:
        """It is squashed: linear near zero, and logarithmic far from it."""
        self.add_ratios(values[:, None], unit, less[:, None])

    def add_ratios(self, values: np.ndarray, unit: np.ndarray, less: np.ndarray) -> None:
        """Several at once, from arrays of shape (rows, channels or 1, cells)."""
        start, self._count = self._count, self._count + max(values.shape[1], less.shape[1])
        squash_differences(values, less, unit, self._values[:, start : self._count])

    def by_cell(self) -> np.ndarray:
        assert self._count == self._values.shape[1]
        return self._values.transpose(0, 2, 1)


def describe(cells: Cells) -> Inputs:
    y = cells.middle
    noise, roughness = _noise(cells)
    curves = np.empty((len(y), N_CURVES, N_CELLS))
    fits = curves[:, 3:FIRST_CURVES]
    fit_candidates(y, ~cells.missing, cells.anchored, noise[:, 0], fits)
    size = _rms(y - fits[:, 3]) + noise
    local_noise = uniform_filter1d(np.log(roughness / noise + 0.2), 15)

    # Tall peaks are cut, or the small share that a mix gives to every curve would let them in.
    margin = 5 * noise * np.exp(np.maximum(local_noise, 0))
    floor, ceiling = fits.min(axis=1) - margin, fits.max(axis=1) + margin
    for k, data in enumerate((cells.mean, y, cells.low)):
        np.minimum(np.maximum(data, floor), ceiling, out=curves[:, k])
    _uncut_steep_ends(y, curves[:, :3])

    features = Channels(len(y), N_FEATURES)
    _add_fits(features, cells, fits, noise, size)
    features.add(local_noise / 2)
    features.add(np.log(noise / size) / 3 + 1)
    features.add(np.log(size / (np.ptp(fits[:, 3], axis=1, keepdims=True) + noise)) / 3)
    _add_settings(features, cells)
    _add_shapes(features, cells, curves, noise, size)
    freedom = _freedom(cells.anchored)
    return Inputs(features.by_cell(), curves, y, cells.anchored, noise, size, freedom)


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
    features.add_ratio(cells.mean, noise, less=y)
    features.add_ratio(y, noise, less=cells.low)
    features.add_ratio(abs(np.gradient(fits[:, 2], axis=1)), size * (8 / N_CELLS))
    for curve in (y, fits[:, 2]):
        features.add(2 * _unit_range(curve) - 1)
    for k in (3, 7):
        features.add(2 * _unit_range((y - fits[:, k]).astype(np.float32)))


def _add_settings(features: Channels, cells: Cells) -> None:
    given = ~np.isnan(cells.peak_width)
    features.add(np.log(cells.points.clip(0.05, 40)) / 2 - 0.5)
    features.add(given)
    features.add(np.where(given, np.log(cells.peak_width.clip(0.003, 0.6) / 0.04), 0))
    features.add(np.exp(-_FROM_ENDS * 100))
    features.add(1 - 4 * _FROM_ENDS)
    features.add(cells.missing)
    features.add(2.0 * cells.anchored)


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
    features.add(in_tile)
    features.add(np.log(width.clip(0.3) / 0.3))
    features.add(np.log(cells.points.clip(0.005, 0.1) / 0.1))
    features.add_ratios(y[:, None], broad / 2, less=curves[:, HULL : STEP + 1])
    features.add_ratio(smooth, noise, less=hull)
    features.add_ratio(y, size / 3, less=opening)
    features.add_ratio(near, 2.5 * noise)
    features.add_ratio(far, size / 3)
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
    padded = y.take(np.arange(-whole - 1, N_CELLS + whole + 1), axis=1, mode="clip")
    between = np.diff(padded) * share
    left = padded[:, 1 : N_CELLS + 1] - between[:, :N_CELLS]
    return 2 * y - left - padded[:, -N_CELLS - 1 : -1] - between[:, -N_CELLS:]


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
        steady = np.logical_and.accumulate(np.diff(y[:, : _LONGEST_END + 1]) < 0, axis=1)
        steady &= steady[:, [_SHORTEST_END - 1]]
        np.maximum(data, y[:, None, :_LONGEST_END], out=data, where=steady[:, None])


def _noise(cells: Cells) -> tuple[np.ndarray, np.ndarray]:
    """Each row's σ from second differences, and each cell's own estimate of it."""
    # Cells finer than the points lie on straight lines between them.
    lags = np.ceil(0.9 / cells.points[:, 0]).clip(1, N_CELLS // 4).astype(int)
    roughness = abs(_bend(cells.middle, lags)) / 1.65
    # Gaps and padding have no noise to measure.
    telling = (roughness > _LEAST_NOISE / 100) & ~cells.missing
    ordered = np.sort(np.where(telling, roughness, 0), axis=1)
    median = N_CELLS - 1 - telling.sum(axis=1, keepdims=True) // 2
    return np.take_along_axis(ordered, median, axis=1) + _LEAST_NOISE, roughness


def _bend(y: np.ndarray, lags: int | np.ndarray) -> np.ndarray:
    fill_bends(y, np.atleast_1d(lags), bends := np.empty(y.shape))
    return bends


def _unit_range(rows: np.ndarray) -> np.ndarray:
    lowest = rows.min(axis=1, keepdims=True)
    return (rows - lowest) / (rows.max(axis=1, keepdims=True) - lowest + _LEAST_NOISE)
