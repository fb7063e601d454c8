"""A range of the axis with a margin, cut from a few rows at a time so that memory stays small."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.data.axis import holes, range_mask
from .._core.data.grid import Grid
from .._core.running.chunks import split_rows

_POINTS_AT_ONCE = 2**16
_LEAST_MARGIN = 24  # In points. The margin shows the noise, and the far side of a peak at an end.
_END_POINTS = 5
_LEAST_PEAK = 0.015  # The share of a range's area that it takes to call it a peak.


class Spectra(NamedTuple):
    """What is measured. The last three are None without an error band."""

    corrected: np.ndarray
    axis: np.ndarray
    baseline: np.ndarray | None
    lower: np.ndarray | None
    upper: np.ndarray | None


class Window(NamedTuple):
    rows: slice
    x: np.ndarray  # It rises.
    low: float
    high: float
    # The corrected rows and, with an error band, the same above its upper and its lower edge.
    # Straight lines cross missing points, and NaN is left only beyond the known ones.
    signals: np.ndarray
    is_known: np.ndarray
    missing: np.ndarray  # The share of the range that each row lacks.
    hump: np.ndarray  # The height of a far wider feature, if a peak in the range stands on one.


def read_ranges(ranges: ArrayLike, axis: np.ndarray) -> np.ndarray:
    """One pair a row, as given. Each must reach the axis."""
    wanted = f"ranges must be a (low, high) pair or a list of pairs; got {ranges!r:.200}."
    try:
        pairs = np.array(ranges, dtype=np.float64, ndmin=2)
    except (TypeError, ValueError) as error:
        raise ValueError(wanted) from error
    if pairs.shape[1:] != (2,) or not len(pairs) or np.isnan(pairs).any():
        raise ValueError(wanted)
    range_mask("integration", pairs, axis)
    return pairs


def windows(spectra: Spectra, pair: np.ndarray, chord: bool) -> Iterator[Window]:
    """With `chord`, the signals lie above the straight line between the range's ends."""
    grid = Grid(spectra.axis, None, mirror=False)
    low, high = np.sort(pair).clip(grid.x[0], grid.x[-1])
    first, stop = int(grid.x.searchsorted(low)), int(grid.x.searchsorted(high, "right"))
    margin = max(_LEAST_MARGIN, (stop - first) // 8)
    points = slice(max(0, first - margin), stop + margin)
    in_holes = _share_in_holes(grid.x, low, high)
    shape = len(spectra.corrected), len(grid.x[points])
    for rows in split_rows(shape, 1, _POINTS_AT_ONCE):
        x, signals = grid.x[points], _signals(spectra, grid, rows, points)
        is_known = ~np.isnan(signals[0])
        if not is_known.all():
            _bridge(signals, x)
            # The line across a gap at the window's edge comes from further out.
            cut = np.flatnonzero(~is_known[:, [0, -1]].all(axis=1) & is_known.any(axis=1))
            for some in split_rows((len(cut), len(grid.x)), 1, _POINTS_AT_ONCE):
                whole = _signals(spectra, grid, rows.start + cut[some], slice(0, len(grid.x)))
                signals[:, cut[some]] = _bridge(whole, grid.x)[..., points]
        inside = (x >= low) & (x <= high)
        lacking = ~is_known[:, inside] if inside.any() else ~is_known.any(axis=1, keepdims=True)
        missing = 1 - (1 - in_holes) * (1 - lacking.mean(axis=1))
        hump = np.zeros(len(missing))
        if chord:
            signals -= _chords(signals, x, low, high, stop - first)
        elif stop - first >= _END_POINTS:
            line = _chords(signals[:1], x, low, high, stop - first)[0]
            mean, at_ends = (values[:, inside].mean(axis=1) for values in (signals[0], line))
            hump = _hump(mean, at_ends, _levels_beside(spectra, grid, rows, first, stop))
        yield Window(rows, x, low, high, signals, is_known, missing, hump)


def _levels_beside(spectra: Spectra, grid: Grid, rows: slice, first: int, stop: int) -> np.ndarray:
    """The corrected rows one range's length before and after the range."""
    plain, levels = spectra._replace(baseline=None), []
    for start in (2 * first - stop, 2 * stop - first):
        start = min(max(start, 0), len(grid.x) - _END_POINTS)
        values = _signals(plain, grid, rows, slice(start, start + _END_POINTS))[0]
        levels.append(np.sort(values)[:, _END_POINTS // 2])
    return np.array(levels)


def _hump(mean: np.ndarray, at_ends: np.ndarray, beside: np.ndarray) -> np.ndarray:
    """A hump lifts the ends of the range, and goes on past at least one of them."""
    at_ends, beside, mean = np.sign(mean) * at_ends, np.sign(mean) * beside, abs(mean)
    # A slice of a broad band also bulges above its chord: a parabola by a twelfth of its fall
    # beside the range, and a Lorentzian by nearly a fifth.
    bulge = (at_ends - beside.mean(axis=0)) / 5
    has_peak = mean - at_ends > np.fmax(bulge, _LEAST_PEAK * mean)
    return np.where(has_peak, np.fmax(np.minimum(at_ends, beside.max(axis=0)), 0), 0)


def _signals(spectra: Spectra, grid: Grid, rows: slice | np.ndarray, points: slice) -> np.ndarray:
    columns = np.flatnonzero(
        (grid.point_of_column >= points.start) & (grid.point_of_column < points.stop)
    )

    def cut(values: np.ndarray) -> np.ndarray:
        return values[rows].take(columns, axis=1).astype(np.float64, copy=False)

    signals = [cut(spectra.corrected)]
    if spectra.baseline is not None and spectra.lower is not None and spectra.upper is not None:
        measured = signals[0] + cut(spectra.baseline)
        signals += [measured - cut(spectra.upper), measured - cut(spectra.lower)]
    return Grid(spectra.axis[columns], None, mirror=False).from_columns(np.array(signals))


def _bridge(signals: np.ndarray, x: np.ndarray) -> np.ndarray:
    """In place, for all rows at once. Past the last known point the line is NaN."""
    missing, places = np.isnan(signals[0]), np.arange(len(x))
    before = np.maximum.accumulate(np.where(missing, 0, places), axis=1)
    after = np.minimum.accumulate(np.where(missing, places[-1], places)[:, ::-1], axis=1)[:, ::-1]
    rows, at = np.nonzero(missing & (after > before))
    left, right = before[rows, at], after[rows, at]
    share = (x[at] - x[left]) / (x[right] - x[left])
    signals[:, rows, at] = (1 - share) * signals[:, rows, left] + share * signals[:, rows, right]
    return signals


def _share_in_holes(x: np.ndarray, low: float, high: float) -> float:
    is_hole = holes(x)
    if ((x[:-1] < low) & (x[1:] > high) & is_hole).any():
        return 1.0
    lengths = np.diff(x.clip(low, high))
    # A range that holds a point lacks less than everything.
    return min(lengths[is_hole].sum() / (lengths.sum() or 1.0), 0.99)


def _chords(signals: np.ndarray, x: np.ndarray, low: float, high: float, count: int) -> np.ndarray:
    """Each end is the median of the points around it, which is exact on a flank."""
    reach, ends = max(_END_POINTS // 2, count // 16), []
    is_known = ~np.isnan(signals[0])
    first, last = is_known.argmax(axis=1), len(x) - 1 - is_known[:, ::-1].argmax(axis=1)
    for end in (low, high):
        # Where the spectrum stops short, the points move inward together.
        centre = np.minimum(np.maximum(abs(x - end).argmin(), first + reach), last - reach)
        around = (centre[:, None] + np.arange(-reach, reach + 1)).clip(
            first[:, None], last[:, None]
        )
        levels = np.sort(np.take_along_axis(signals, around[None], axis=2))[..., reach, None]
        ends.append((x[around[:, reach, None]], levels))
    (start, level), (stop, other) = ends
    return level + (other - level) * (x - start) / np.where(stop > start, stop - start, np.inf)
