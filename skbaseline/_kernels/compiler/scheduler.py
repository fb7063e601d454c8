"""Run an iterative method on many spectra at once, one spectrum to a lane.

A lane is refilled as soon as its spectrum is done, so slow rows do not hold up the others.
"""

from typing import Any, NamedTuple

import numpy as np

from .compiling import HAS_WIDE_REGISTERS, inlined, kernel
from .lanes import LaneArray, Lanes, Mask, Width, lane_array, lane_buffers, where

# The work arrays. Those of the weights take turns: see `weights_now` and `weights_next`.
SPECTRUM, CURVE, EVEN_WEIGHTS, ODD_WEIGHTS, FIRST_GAINS, SECOND_GAINS = range(6)

# What is known of each lane's spectrum, and then what methods remember between passes.
PASSES, SETTING, MAGNITUDE, SPREAD, FIRST, LAST, LEVEL, DONE = range(8)
CHECKPOINT, SIGMA, ROUGHNESS, CHANGE = range(8, 12)
_STATE_SIZE = 12

_MOST_POINTS_FOR_16, _MOST_POINTS_FOR_8 = 8192, 65536
# Rows and points that between them lead to every count of lanes, each of which is compiled apart.
BATCH_SHAPES = [(1, 256), (2, 256), (2, _MOST_POINTS_FOR_16 + 1), (2, _MOST_POINTS_FOR_8 + 1)]


class RowFit(NamedTuple):
    """What a method reports of each row besides its baseline."""

    n_iter: np.ndarray
    converged: np.ndarray

    @classmethod
    def direct(cls, n_rows: int) -> "RowFit":
        """The report of a method that does not iterate."""
        return cls(np.ones(n_rows, np.int64), np.ones(n_rows, np.bool_))


def advance(
    method: Any, n: int, work: np.ndarray, state: LaneArray, width: Width, parity: int
) -> Mask:
    """Make one pass on all lanes, leave the result in CURVE, and tell which have converged.

    A method that has weights reads `weights_now` and writes `weights_next`.
    """
    raise NotImplementedError


@inlined
def weights_now(work: np.ndarray, parity: int) -> np.ndarray:
    return work[ODD_WEIGHTS if parity else EVEN_WEIGHTS]


@inlined
def weights_next(work: np.ndarray, parity: int) -> np.ndarray:
    return work[EVEN_WEIGHTS if parity else ODD_WEIGHTS]


@inlined
def is_exact(state: LaneArray, total_residual: Lanes) -> Mask:
    """Whether the residuals are rounding error, whose signs mean nothing and never settle."""
    return total_residual <= 1e-15 * state[MAGNITUDE] + 1e-13 * state[SPREAD]


def lane_count(n_rows: int, n_points: int) -> int:
    """More lanes hide more latency, until they outgrow the registers or the caches."""
    if n_rows == 1:
        return 1
    if HAS_WIDE_REGISTERS and n_points <= _MOST_POINTS_FOR_16:
        return 16
    return 8 if n_points <= _MOST_POINTS_FOR_8 else 4


def iterate_rows(
    method: Any,
    n_buffers: int,
    spectra: np.ndarray,
    settings: np.ndarray,
    max_iter: int,
    curves: np.ndarray,
    weights: np.ndarray | None,
    start_from_curves: bool = False,
) -> RowFit:
    """Fill `curves` by iterating `method` on each row of `spectra`, where NaN is missing.

    `settings` holds one number a row for the method. `weights`, if given, holds the first
    weights and receives the last.
    """
    n_rows, n_points = spectra.shape
    width = lane_count(n_rows, n_points)
    fit = RowFit.direct(n_rows)
    _iterate(
        method,
        read_only(spectra),
        settings,
        int(max_iter),
        start_from_curves,
        curves,
        np.empty((0, n_points)) if weights is None else weights,
        *fit,
        lane_buffers(n_buffers, n_points, width),
        np.zeros((_STATE_SIZE, width)),
        np.array([-1] * width),
        (0,) * width,
    )
    return fit


def read_only(array: np.ndarray) -> np.ndarray:
    """A read-only view, so that writable and read-only input share one compiled kernel."""
    view = np.ascontiguousarray(array).view()
    view.setflags(write=False)
    return view


@inlined
def _load(spectrum: np.ndarray, y: np.ndarray, w: np.ndarray, state: np.ndarray, lane: int) -> bool:
    """Put a spectrum into a lane, unless all of it is missing."""
    first, last = 0, len(spectrum) - 1
    while first <= last and spectrum[first] != spectrum[first]:
        first += 1
    if first > last:
        return False
    while spectrum[last] != spectrum[last]:
        last -= 1
    # Without its offset a constant row is exactly zero, and others keep more digits.
    level = spectrum[first]
    magnitude = spread = 0.0
    for i in range(len(spectrum)):
        value = spectrum[i]
        y[i, lane] = value - level
        if value == value:
            w[i, lane] = 1.0
            magnitude += abs(value)
            spread += abs(value - level)
        else:
            w[i, lane] = 0.0
    state[PASSES, lane] = 0.0
    state[MAGNITUDE, lane] = magnitude
    state[SPREAD, lane] = spread
    state[FIRST, lane] = first
    state[LAST, lane] = last
    state[LEVEL, lane] = level
    return True


@kernel
def _iterate(
    method: Any,
    spectra: np.ndarray,
    settings: np.ndarray,
    max_iter: int,
    start_from_curves: bool,
    curves: np.ndarray,
    weights: np.ndarray,
    n_iter: np.ndarray,
    converged: np.ndarray,
    work: np.ndarray,
    state: np.ndarray,
    row_in_lane: np.ndarray,
    width: Width,
) -> None:
    n_rows, n = spectra.shape
    lanes = lane_array(state, width)
    y, z = work[SPECTRUM], work[CURVE]
    next_row = busy = parity = 0
    while True:
        w = weights_now(work, parity)
        for lane in range(len(width)):
            while row_in_lane[lane] < 0 and next_row < n_rows:
                if _load(spectra[next_row], y, w, state, lane):
                    row_in_lane[lane] = next_row
                    state[SETTING, lane] = settings[next_row]
                    busy += 1
                    if start_from_curves:
                        level = state[LEVEL, lane]
                        for i in range(n):
                            z[i, lane] = curves[next_row, i] - level
                    if len(weights):
                        for i in range(n):
                            w[i, lane] *= weights[next_row, i]
                else:
                    n_iter[next_row] = 0
                    for i in range(n):
                        curves[next_row, i] = np.nan
                        if len(weights):
                            weights[next_row, i] = 0.0
                next_row += 1
        if busy == 0:
            return

        lanes[PASSES] += 1.0
        lanes[DONE] = where(advance(method, n, work, lanes, width, parity), 1.0, 0.0)
        parity = 1 - parity

        for lane in range(len(width)):
            row = row_in_lane[lane]
            if row >= 0 and (state[DONE, lane] > 0 or state[PASSES, lane] >= max_iter):
                level = state[LEVEL, lane]
                for i in range(n):
                    curves[row, i] = z[i, lane] + level
                if len(weights):
                    for i in range(n):
                        weights[row, i] = w[i, lane]
                n_iter[row] = state[PASSES, lane]
                converged[row] = state[DONE, lane] > 0
                row_in_lane[lane] = -1
                busy -= 1
