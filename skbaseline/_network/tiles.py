"""Look closer where a baseline has more detail than the cells can hold.

The network itself says where that is, unless a narrow `peak_width` does. Each round cuts the
row into overlapping tiles a quarter as long as before. The network sees a tile together with the
baseline and band so far, so it leaves alone what only a wider view can judge, such as a broad band.
"""

from collections.abc import Iterator

import numpy as np

from .architecture import N_CELLS
from .cells import Segment, spread_reaches
from .layers import Network
from .segments import Prediction, predict_segments

ZOOM = 4

_OVERLAP = 0.25
_TILES_AT_ONCE = 16
_FEWEST_POINTS = 16

# Each pair is where a closer look starts to count, and where it counts in full.
_STATED_CELLS = 5.5, 4.5  # peak_width, in cells.
_LACKS_DETAIL = 0.12, 0.25
_POINTS_A_CELL = 3.0, 4.0
_LEAST_POINTS_A_CELL = 0.5  # Whatever peak_width says, finer cells would show nothing new.


def may_need_tiles(span: float, peak_width: float) -> float:
    """From 0 to 1: the most that a row of this length can need, whatever it holds."""
    points = span / N_CELLS
    if np.isnan(peak_width):
        return float(_ramp(points, *_POINTS_A_CELL))
    return float(_ramp(peak_width / points, *_STATED_CELLS)) * (points > _LEAST_POINTS_A_CELL)


def need_of_tiles(segment: Segment, result: Prediction, row: int = 0) -> np.ndarray | None:
    """From 0 to 1 at each point of one row of `segment`; None if that is 0 everywhere."""
    along = segment.positions - segment.positions[0]
    most = may_need_tiles(along[-1], segment.peak_width)
    if most and not np.isnan(segment.peak_width):
        return np.full(len(along), most)
    if most and (needs := _ramp(result.lacks_detail[[row]], *_LACKS_DETAIL)).any():
        return most * spread_reaches(needs, along / along[-1])[0].clip(0, 1)
    return None


def refine(network: Network, row: Segment, needs: np.ndarray) -> np.ndarray:
    """`row.coarse`, improved by as many rounds as it needs."""
    assert row.coarse is not None
    curves, positions = row.coarse, row.positions
    length = positions[-1] - positions[0]
    while needs.any():
        length /= ZOOM
        row = row._replace(coarse=curves)
        curves, later = curves.copy(), np.zeros_like(needs)
        tiles = [tile for tile in tiling(positions, length) if needs[tile[0]].any()]
        for start in range(0, len(tiles), _TILES_AT_ONCE):
            some = tiles[start : start + _TILES_AT_ONCE]
            segments = [cut(row, points) for points, _ in some]
            for (points, fade), tile, result in zip(
                some, segments, predict_segments(network, segments), strict=True
            ):
                weights = fade * needs[points]
                curves[:, points] += weights * (result.of_row(0, tile.positions) - tile.coarse)
                if (further := need_of_tiles(tile, result)) is not None:
                    later[points] += weights * further
        needs = later
    return curves


def cut(row: Segment, points: slice) -> Segment:
    assert row.coarse is not None
    rows, positions, anchored, peak_width, _ = row
    return Segment(
        rows[:, points], positions[points], anchored[points], peak_width, row.coarse[:, points]
    )


def tiling(positions: np.ndarray, length: float) -> Iterator[tuple[slice, np.ndarray]]:
    """The points of each tile, and weights that add up to one where tiles overlap."""
    first, last = positions[[0, -1]]
    count = round(((last - first) / length - _OVERLAP) / (1 - _OVERLAP))
    lefts = np.linspace(first, last - length, count)
    overlap, slack = length - (lefts[1] - lefts[0]), 1e-6  # A point on an edge belongs to it.
    starts, stops = np.searchsorted(positions, [lefts - slack, lefts + length + slack])
    for k in np.flatnonzero(stops - starts >= _FEWEST_POINTS):
        points = slice(starts[k], stops[k])
        along = positions[points] - lefts[k]
        inside = np.minimum(along + length * (k == 0), length - along + length * (k == count - 1))
        share = (inside / overlap).clip(0, 1)
        yield points, share * share * (3 - 2 * share)


def _ramp(value: np.ndarray | float, none: float, full: float) -> np.ndarray:
    return np.clip((value - none) / (full - none), 0, 1)
