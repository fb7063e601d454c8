"""Integrals of rows over ranges of the axis."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._kernels.gaps import group_by_gaps
from ..messages.callers import warn
from .axis import range_mask
from .grid import Grid

_MOST_MISSING_SHARE = 0.1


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


def integrate(rows: np.ndarray, axis: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """The area under straight lines between each row's known points, for each range.

    It is NaN where a row has no such line in the range, or lacks all of the range's points.
    """
    grid, areas = Grid(axis, None, mirror=False), np.full((len(rows), len(pairs)), np.nan)
    rows = grid.from_columns(rows)
    for group, known in group_by_gaps(rows):
        x = grid.x[known]
        for at, (low, high) in enumerate(np.sort(pairs)):
            inside = (grid.x >= low) & (grid.x <= high)
            if (known & inside).any() or (not inside.any() and len(x) and x[0] < low < x[-1]):
                weights = _weights(x, low, high)
                used = np.flatnonzero(known)[weights > 0]
                values = rows[np.ix_(np.array(group), used)]
                areas[group, at] = (values * weights[weights > 0]).sum(axis=1)
    return areas


def _weights(x: np.ndarray, low: float, high: float) -> np.ndarray:
    """The trapezoid rule, whose outermost steps are cut at the range's very ends."""
    ends = x.clip(low, high)
    lengths, middles = np.diff(ends), (ends[:-1] + ends[1:]) / 2
    to_right = lengths * (middles - x[:-1]) / np.diff(x)
    return np.r_[lengths - to_right, 0] + np.r_[0, to_right]


def warn_of_gaps(rows: np.ndarray, axis: np.ndarray, pairs: np.ndarray) -> None:
    is_patchy = np.zeros(len(rows), bool)
    for pair in pairs:
        missing = np.isnan(rows[:, range_mask("integration", pair, axis)]).mean(axis=1)
        is_patchy |= (missing > _MOST_MISSING_SHARE) & (missing < 1)
    if is_patchy.any():
        warn(
            f"{is_patchy.sum()} of {len(rows)} rows lack more than a tenth of the points in a "
            f"range, first row {is_patchy.argmax()}. Their areas miss what lay in the gaps."
        )


def as_frame(
    areas: Mapping[str, np.ndarray], pairs: np.ndarray | None, index: ArrayLike | None
) -> pd.DataFrame:
    """With `pairs`, the ranges are a second level of the columns."""
    columns = pd.Index(list(areas))
    if pairs is not None:
        ranges = pd.Index(list(map(tuple, pairs.tolist())), tupleize_cols=False)
        columns = pd.MultiIndex.from_product([columns, ranges], names=[None, "range"])
    return pd.DataFrame(np.hstack(list(areas.values())), index, columns)
