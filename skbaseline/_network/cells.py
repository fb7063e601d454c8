"""Pool spectra of any length into a fixed number of cells, and bring curves back to the points."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

from .._kernels.network.pooling import evaluate_splines, probe
from .architecture import N_CELLS

_GAP_STEPS = 4.5  # A wider hole, in steps and in cells, is a gap; a narrower one is just bridged.
_STRETCH = 3.0  # The steps at one end may be this many times those at the other.
_END_CELLS = 8  # The slope of so many cells continues the curve past the usable points.
_ROUNDER = 1.5 * 2.0**20  # Adding it rounds a small number to a multiple of 2**-32.
_POINTS_IN_CACHE = 2**15
_SPLINE_FACTORS = dpttrf(np.full(N_CELLS - 4, 4.0), np.ones(N_CELLS - 5))[:2]


class Cells(NamedTuple):
    """Arrays of shape (rows, N_CELLS). Each row's intensities run from 0 to 1."""

    mean: np.ndarray
    middle: np.ndarray  # The mean of the middle half of the cell's points.
    low: np.ndarray  # The mean of their lowest quarter.
    missing: np.ndarray
    anchored: np.ndarray
    points: np.ndarray  # Of shape (rows, 1): how many points a cell spans.
    peak_width: np.ndarray  # Of shape (rows, 1): as a share of all cells, or NaN if not known.
    coarse: np.ndarray  # In a tile, the baseline that the wider view gave; else NaN.
    coarse_reach: np.ndarray  # In a tile, half the width of that baseline's error band.

    def take(self, rows: np.ndarray, mirrored: np.ndarray) -> "Cells":
        """These `rows`, of which the `mirrored` ones run the other way."""
        fields = [field[rows] for field in self]
        if mirrored.any():
            for field in fields:
                field[mirrored] = field[mirrored, ::-1]
        return Cells(*fields)


class Segment(NamedTuple):
    """Complete rows of two or more points: all the usable points of spectra, or a tile of them."""

    rows: np.ndarray
    positions: np.ndarray
    anchored: np.ndarray
    peak_width: float  # In the units of `positions`, or NaN.
    coarse: np.ndarray | None = None  # A tile's baseline so far, and its error band's two reaches.


def even_positions(axis: np.ndarray) -> np.ndarray:
    """A rising axis in typical steps, bent only as far as equal cells need to resolve it all."""
    steps = np.diff(axis)
    if not len(steps) or steps.min() == steps.max():
        return np.arange(float(len(axis)))
    third = max(1, len(steps) // 3)
    growth = 1.5 * np.log(np.median(steps[-third:]) / np.median(steps[:third]))
    excess = np.sign(growth) * max(abs(growth) - np.log(_STRETCH), 0)
    steps = steps / np.exp(excess * np.linspace(0, 1, len(steps)))
    return np.r_[0, np.cumsum(np.minimum(steps / np.median(steps), len(steps)))]


def pool(segment: Segment) -> tuple[Cells, np.ndarray, np.ndarray]:
    """The cells, with each row's offset and unit."""
    rows, positions, anchored, peak_width, coarse = segment
    span = positions[-1] - positions[0]
    per_cell = int(np.ceil(span / N_CELLS + 1e-6))
    probes = positions[0] + span * (np.arange(N_CELLS * per_cell) + 0.5) / (N_CELLS * per_cell)
    left = np.interp(probes, positions, np.arange(len(positions))).astype(np.intp)
    hole = positions[left + 1] - positions[left]
    share = (probes - positions[left]) / hole

    offset = rows.min(axis=1, keepdims=True)
    unit = rows.max(axis=1, keepdims=True) - offset
    if coarse is not None:
        # In a tile that is all but flat, the wider view's curves would outgrow single precision.
        unit = np.maximum(unit, 1e-6 * max(abs(coarse[0] - offset).max(), coarse[1:].max()))
    divisor = np.where(unit > 0, unit, 1.0)
    values = np.empty((3, len(rows), N_CELLS))
    step = max(1, _POINTS_IN_CACHE // len(probes))
    for some in (slice(start, start + step) for start in range(0, len(rows), step)):
        samples = np.empty((len(rows[some]), len(probes)))
        probe(rows[some], offset[some, 0], divisor[some, 0], left, share, samples)
        values[:, some] = _summarise(samples.reshape(-1, N_CELLS, per_cell))
    if coarse is None:
        guide = np.full((2, len(rows), N_CELLS), np.nan)
    else:
        at = centres(positions[0], positions[-1])
        baseline, below, above = (np.interp(at, positions, curve) for curve in coarse)
        guide = np.array([baseline - offset, [(below + above) / 2]]) / divisor
    # A change of units or offset moves the last bits, and would be magnified by single precision.
    mean, middle, low = values + _ROUNDER - _ROUNDER

    is_gap = hole > _GAP_STEPS * max(1, span / N_CELLS / 2)
    in_gap = is_gap & (np.minimum(share, 1 - share) * hole > 0.55)
    pinned = ~in_gap & ((anchored[left] & (share < 0.55)) | (anchored[left + 1] & (share > 0.45)))
    cells = Cells(
        mean,
        middle,
        low,
        np.tile(in_gap.reshape(N_CELLS, -1).all(axis=1), (len(rows), 1)),
        np.tile(pinned.reshape(N_CELLS, -1).any(axis=1), (len(rows), 1)),
        np.full((len(rows), 1), round(span, 3) / N_CELLS),
        np.full((len(rows), 1), np.float32(peak_width / span), dtype=np.float64),
        *guide,
    )
    return cells, offset, unit


def join(cells: list[Cells]) -> Cells:
    return cells[0] if len(cells) == 1 else Cells(*map(np.concatenate, zip(*cells, strict=True)))


def _summarise(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    per_cell = samples.shape[2]
    mean = _mean(samples)
    if per_cell < 3:
        return mean, mean, mean
    # On a slope the lowest points are just those at one side, so take out the slope on which
    # the neighbouring cells agree.
    rises = np.diff(mean)[:, np.arange(-2, N_CELLS + 1).clip(0, N_CELLS - 2)]
    nearby = np.array([rises[:, shift : shift + N_CELLS] for shift in range(4)])
    slope = np.maximum(nearby.min(axis=0), 0) + np.minimum(nearby.max(axis=0), 0)
    samples -= slope[..., None] * ((np.arange(per_cell) + 0.5) / per_cell - 0.5)
    samples.sort(axis=2)
    quarter = max(1, per_cell // 4)
    return mean, _mean(samples[..., quarter:-quarter]), _mean(samples[..., :quarter])


def _mean(samples: np.ndarray) -> np.ndarray:
    if samples.shape[2] < 4:  # Far quicker than a reduction over so short a dimension.
        first, *others = samples.transpose(2, 0, 1)
        return sum(others, first) / samples.shape[2]
    return np.einsum("ijk->ij", samples) / samples.shape[2]


def centres(first: float, last: float) -> np.ndarray:
    return first + (last - first) * (np.arange(N_CELLS) + 0.5) / N_CELLS


def spread(curves: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """The spline through curves on the cells, at rising `shares` of their span; straight beyond."""
    values = _evaluate(_spline_controls(curves), shares)
    if shares[0] < 0 or shares[-1] > 1:
        for end, inner, beyond in ((0, _END_CELLS, -shares), (-1, -1 - _END_CELLS, shares - 1)):
            slope = (curves[:, [end]] - curves[:, [inner]]) * (N_CELLS / _END_CELLS)
            values += slope * beyond.clip(0)
    return values


def spread_reaches(reaches: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Like `spread`, for the error band: smoothed to stay positive, and wider past the ends."""
    n = reaches.shape[1]
    values = _evaluate(reaches.take(np.arange(-1, n + 1).clip(0, n - 1), axis=1), shares)
    if shares[0] < 0 or shares[-1] > 1:
        values *= 1 + abs(shares - shares.clip(0, 1)) * (N_CELLS / _END_CELLS)
    return values


def _spline_controls(y: np.ndarray) -> np.ndarray:
    """The control points, one more at each end, of the not-a-knot cubic through each row."""
    controls, sums = np.empty((len(y), N_CELLS + 2)), 6 * y
    ends = [(controls[:, ::way], sums[:, ::way]) for way in (1, -1)]
    for c, six in ends:
        c[:, 2] = (8 * six[:, 1] - six[:, 0] - six[:, 2]) / 36
        six[:, 2] -= c[:, 2]
    controls[:, 3:-3] = dpttrs(*_SPLINE_FACTORS, sums[:, 2:-2].T)[0].T
    for c, six in ends:
        for i in (1, 0):
            c[:, i] = six[:, i] - 4 * c[:, i + 1] - c[:, i + 2]
    return controls


def _evaluate(controls: np.ndarray, shares: np.ndarray) -> np.ndarray:
    values = np.empty((len(controls), len(shares)))
    n_cells = controls.shape[1] - 2
    places = shares.clip(0, 1) * n_cells - 0.5
    starts = places.searchsorted(np.arange(n_cells))
    starts[0], starts[-1] = 0, len(places)
    evaluate_splines(controls, places, starts, values)
    return values
