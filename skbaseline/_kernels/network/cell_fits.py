"""Whittaker fits to the cells of one spectrum: several cheap guesses, or one of varying λ."""

from collections.abc import Callable, Iterator

import numpy as np

from ..compiler.compiling import HAS_WIDE_REGISTERS
from ..compiler.lanes import aligned
from ..compiler.tracing import (
    DOUBLE,
    Array,
    Block,
    Value,
    Variable,
    blocks,
    convert,
    fma,
    llvm_function,
    loop,
    maximum,
    minimum,
    traced,
    where,
)
from ..whittaker.solver import SINGULAR

# One candidate a lane: its smoothing length in cells, the least weight of a point, the height
# from which a point loses weight (over the RMS of the negative residuals, and over the noise),
# and whether dips lose weight too.
_CANDIDATES = np.array(
    [
        (2.0, 0.0, 0.0, 1.0, 1),  # Like a running median.
        (2.5, 1e-9, 2.0, 0.3, 0),  # Like arPLS.
        (6.0, 1e-9, 2.0, 0.3, 0),
        (15.0, 1e-9, 2.0, 0.3, 0),
        (50.0, 1e-9, 2.0, 0.3, 0),
        (4.0, 1e-2, 0.0, 0.5, 0),  # Like AsLS.
        (12.0, 2e-3, 0.0, 0.5, 0),
        (50.0, 1e-3, 0.0, 0.5, 0),
    ]
)
N_CANDIDATES = len(_CANDIDATES)

# A fixed count and smooth weights make the curves continuous in the data.
_PASSES = 12


# While the recursion of one row waits for a division, that of the other goes on.
_ROWS_AT_ONCE = 2 if HAS_WIDE_REGISTERS else 1
_CURVE, _KEPT, _GAIN = range(3)  # The work arrays of each cell.
_SETTINGS = np.tile(_CANDIDATES, (_ROWS_AT_ONCE, 1)).T.copy()
_VARYING_LANES = 8


def fit_candidates(
    values: np.ndarray,
    usable: np.ndarray,
    anchored: np.ndarray,
    noise: np.ndarray,
    curves: np.ndarray,
) -> None:
    """Fill `curves` (rows, N_CANDIDATES, cells) with cheap baselines; `noise` is one to a row."""
    work = aligned((values.shape[1], 3, _ROWS_AT_ONCE * N_CANDIDATES))
    _fit_candidates(values, usable * 1.0, anchored * 1.0, noise, _SETTINGS, work, curves)


def smooth_varying(values: np.ndarray, weights: np.ndarray, lams: np.ndarray) -> np.ndarray:
    """For each row, minimise Σ w (v - z)² + Σ λ (Δ²z)², with the λ at each difference's centre."""
    curves, work = np.empty(values.shape), aligned((values.shape[1], 3, _VARYING_LANES))
    _smooth_varying(*(np.asarray(a, np.float64) for a in (values, weights, lams)), work, curves)
    return curves


@traced
def _fit_candidates(
    values: Array,
    usable: Array,
    anchored: Array,
    noise: Array,
    settings: Array,
    work: Array,
    curves: Array,
) -> None:
    n_rows, n = values.shape
    lanes = Block(0, _ROWS_AT_ONCE * N_CANDIDATES)
    length, floor, by_dips, by_noise, two_sided = (settings[k, lanes] for k in range(5))
    lam = length * length * length * length

    def fit(rows: list[Value]) -> None:
        scale, done = _zeros(lanes), Variable(0)

        def read(array: Array, i: Value) -> Value:
            return array[rows, i].repeat(N_CANDIDATES)

        def observe(i: Value) -> tuple[Value, Value, Value]:
            height = (read(values, i) - work[i, _CURVE, lanes]) * scale
            above = maximum(height, 0.0)
            for _ in range(3):
                above *= above
            doubt = where(two_sided > 0.0, abs(height), above)
            trust = maximum(floor + 1.0 / (1.0 + doubt), read(anchored, i))
            return read(values, i), where(done > 0, trust, 1.0) * read(usable, i), lam

        for _ in loop(_PASSES):
            count, squares = _zeros(lanes), _zeros(lanes)
            for i, level in _solve(observe, work, lanes):
                work[i, _CURVE, lanes] = level
                below = minimum(read(values, i) - level, 0.0)
                count.set(where(below < 0.0, count + 1.0, count))
                squares.set(fma(below, below, squares))
            dips = llvm_function("sqrt", squares / maximum(count, 1.0))
            scale.set(1.0 / (by_dips * dips + by_noise * noise[rows].repeat(N_CANDIDATES)))
            done.add(1)

    for first in loop(n_rows, step=_ROWS_AT_ONCE):
        fit(rows := [minimum(first + k, n_rows - 1) for k in range(_ROWS_AT_ONCE)])
        for cells in blocks(n, 8):
            each_cell = [cells.start + k for k in range(cells.width)]
            for candidate in loop(N_CANDIDATES):
                for k, row in enumerate(rows):
                    lane = k * N_CANDIDATES + candidate
                    curves[row, candidate, cells] = work[each_cell, _CURVE, lane]


@traced
def _smooth_varying(values: Array, weights: Array, lams: Array, work: Array, curves: Array) -> None:
    n_rows, n = values.shape

    def smooth(rows: list[Value]) -> None:
        def observe(i: Value) -> tuple[Value, Value, Value]:
            return values[rows, i], weights[rows, i], lams[rows, minimum(i + 1, n - 1)]

        for i, level in _solve(observe, work, Block(0, _VARYING_LANES)):
            curves[rows, i] = level

    for first in loop(n_rows, step=_VARYING_LANES):
        smooth([minimum(first + lane, n_rows - 1) for lane in range(_VARYING_LANES)])


def _zeros(lanes: Block) -> Variable:
    return Variable(convert(0, DOUBLE, lanes.width))


def _solve(
    observe: Callable[[Value], tuple[Value, Value, Value]], work: Array, lanes: Block
) -> Iterator[tuple[Value, Value]]:
    """Each cell and the fit there, from the last. `observe` gives a cell's value, weight and λ.

    This is the second-order recursion of `solver.py` for steps of 1. It runs on to a cell beyond
    the end, which has no weight and so changes nothing.
    """
    n = work.shape[0]
    a, b, c, g, h = (_zeros(lanes) for _ in range(5))
    for i in loop(n):
        y, w, lam = observe(i)
        on_level, pull = a + w, fma(w, y, g)
        mixed, on_slope, turn = b - on_level, fma(b, -2.0, c) + on_level, h - pull
        share = 1.0 / (on_slope + lam)
        kept, gain = lam * share, mixed * share
        a.set(fma(-mixed, gain, on_level))
        g.set(fma(-turn, gain, pull))
        b.set(mixed * kept)
        c.set(on_slope * kept)
        h.set(turn * kept)
        work[i, _KEPT, lanes], work[i, _GAIN, lanes] = kept, gain
        work[i, _CURVE, lanes] = turn * share

    pivot = c - b * (b / a)
    slope = Variable(where(pivot > SINGULAR * c, (h - g * (b / a)) / pivot, 0.0))
    level = Variable(where(a > 0.0, (g - b * slope) / a, 0.0))
    for i in loop(-1, start=n - 1, step=-1):
        own = fma(work[i, _KEPT, lanes], slope, work[i, _CURVE, lanes])
        slope.set(fma(-work[i, _GAIN, lanes], level, own))
        level.set(level - slope)
        yield i, level
