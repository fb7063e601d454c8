"""The features of a blank that are a few points wide, and cubics that bridge them.

Such a spike may be a cosmic ray, a hot pixel or a real line. Its shape cannot tell which, so none
is removed from the blank. The rows tell: they lack a ray, and hold a line in the blank's amount.
"""

from functools import lru_cache

import numpy as np
from scipy.ndimage import find_objects, label, maximum_filter, median_filter

from .bends import white_noise

_WIDEST = 7
_N_FLANK = 8  # The points around a spike through which a cubic is drawn.
_AROUND = _WIDEST + _N_FLANK
# A spike stands out by this many times the noise, and times what the cubic misses of its flanks.
_LEAST_HEIGHT = 5
# On a band, a cubic misses about this share of its own curve for each point that it bridges.
_BRIDGE_ERROR = 0.01
_LEAST_SHARPNESS = 0.3  # Its largest bend over its height. A line four points wide has this much.
_TIMES_USUAL_BEND = 3  # Lesser bends are not looked at.
_PIXEL_WIDTH = 1.25  # A spike's width is its area over its height.
_ROUNDING = 1e-6  # The noise is taken to be at least this share of the blank's range.
# The first point and the length of each run that covers or touches point 0.
_STARTS, _LENGTHS = np.array([(at, n) for n in range(1, _WIDEST + 1) for at in range(-n, 2)]).T


def spikes_of(blanks: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """How far each point of a spike stands out from its flanks, either way; elsewhere 0."""
    given = (np.asarray(blank, np.float64).tobytes() for blank in blanks)
    positions = np.asarray(axis, np.float64).tobytes()
    return np.reshape([_spikes_of_one(blank, positions) for blank in given], blanks.shape)


@lru_cache(16)  # Every chunk of rows asks again.
def _spikes_of_one(blank_bytes: bytes, axis_bytes: bytes) -> np.ndarray:
    blank, axis = np.frombuffer(blank_bytes), np.frombuffer(axis_bytes)
    heights, known = np.zeros(len(blank)), ~np.isnan(blank)
    if known.sum() > 2 * _AROUND and (unit := np.ptp(blank[known])):
        values = (blank[known] - blank[known][0]) / unit
        heights[known] = unit * (values - _without_spikes(values, axis[known]))
    return heights


def _without_spikes(values: np.ndarray, x: np.ndarray) -> np.ndarray:
    values, bends = values.copy(), _bend_sizes(values)
    noise = np.maximum(white_noise(values[None])[0], _ROUNDING)
    level = values - median_filter(np.diff(values, prepend=values[0]), _AROUND).cumsum()
    rises = abs(level - median_filter(level, _AROUND))
    least = np.maximum(
        _TIMES_USUAL_BEND * median_filter(bends, 2 * _AROUND + 1), _LEAST_SHARPNESS * rises
    )
    # On a sharp band a spike may not rise from the median, but it bends by twice its height.
    is_tall = np.maximum(maximum_filter(rises, 3), bends / 2) > _LEAST_HEIGHT * noise
    suspects = np.flatnonzero(is_tall & (bends > least) & (bends == maximum_filter(bends, 3)))
    for point in suspects[np.argsort(-bends[suspects])]:
        if bends[point] > least[point]:  # It may have gone with a neighbour.
            _remove_spike(values, x, point, noise[point], bends[point])
            bends = _bend_sizes(values)
    return values


def _bend_sizes(values: np.ndarray) -> np.ndarray:
    return np.pad(abs(np.diff(values, 2)), 1, "edge")


def _remove_spike(values: np.ndarray, x: np.ndarray, at: int, noise: float, bend: float) -> None:
    """Bridge the run of points near `at` that leaves the smoothest flanks, if it is a spike."""
    fits = (at + _STARTS >= 0) & (at + _STARTS + _LENGTHS <= len(x))
    starts, lengths = at + _STARTS[fits, None], _LENGTHS[fits, None]
    runs = starts + np.minimum(np.arange(_WIDEST), lengths - 1)
    flanks = _flanks(starts, len(x) - lengths)
    flanks += lengths * (flanks >= starts)
    weights = _bridge_weights(x[flanks], x[np.hstack([runs, flanks])])
    bridges, fitted = np.split((weights * values[flanks][:, None]).sum(axis=2), [_WIDEST], axis=1)
    misfits = np.maximum(np.linalg.norm(values[flanks] - fitted, axis=1) / 2, noise)
    misfits += _BRIDGE_ERROR * lengths[:, 0] * _curvedness(x[flanks], fitted)
    heights = abs(values[runs] - bridges).max(axis=1)
    is_spike = (heights > _LEAST_HEIGHT * misfits) & (bend > _LEAST_SHARPNESS * heights)
    if is_spike.any():
        # A point more must make the flanks a tenth smoother.
        best = np.where(is_spike, misfits * 1.1 ** lengths[:, 0], np.inf).argmin()
        values[runs[best]] = bridges[best]


def _curvedness(x: np.ndarray, curves: np.ndarray) -> np.ndarray:
    """How far each curve departs from its chord."""
    shares = (x - x[:, :1]) / (x[:, -1:] - x[:, :1])
    return abs(curves - curves[:, :1] - shares * (curves[:, -1:] - curves[:, :1])).max(axis=1)


def _flanks(places: np.ndarray, n_points: np.ndarray | int) -> np.ndarray:
    """The points around the gap before each of a column of `places`."""
    return (places - _N_FLANK // 2).clip(0, n_points - _N_FLANK) + np.arange(_N_FLANK)


def _bridge_weights(flanks: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """What each flank adds to the cubic at each target. A straight line leads out to an end."""
    first, last = flanks[:, :1], flanks[:, -1:]
    is_inside = (flanks[:, 1:2] < targets[:, :1]) & (targets[:, :1] < flanks[:, -2:-1])
    is_used = is_inside[:, None] | (np.arange(4) < 2)
    given, wanted = (
        is_used * ((2 * x - first - last) / (last - first))[..., None] ** np.arange(4)
        for x in (flanks, targets)
    )
    normal = given.swapaxes(1, 2) @ given + np.eye(4) * (~is_used + 1e-12)
    return wanted @ np.linalg.solve(normal, given.swapaxes(1, 2))


def bridged(rows: np.ndarray, axis: np.ndarray, is_spike: np.ndarray) -> np.ndarray:
    """The rows with cubics across those points. Sums of rows stay sums, so amounts are kept."""
    points, others = np.flatnonzero(is_spike)[:, None], np.flatnonzero(~is_spike)
    if not len(points) or len(others) < _N_FLANK:
        return rows
    flanks = others[_flanks(np.searchsorted(others, points), len(others))]
    weights = _bridge_weights(axis[flanks], axis[points])[:, 0]
    result = rows.copy()
    result[:, is_spike] = sum(rows[:, flanks[:, k]] * weights[:, k] for k in range(_N_FLANK))
    return result


def runs_of(spikes: np.ndarray) -> list[slice]:
    """The points of each spike of one blank."""
    return [run for (run,) in find_objects(label(spikes != 0)[0])]


def run_lengths(is_spike: np.ndarray) -> np.ndarray:
    """At each point of a spike its number of points, and elsewhere 0."""
    runs = label(is_spike)[0]
    return is_spike * np.bincount(runs)[runs]


def least_heights(spikes: np.ndarray) -> np.ndarray:
    """A column of each blank's lowest spike; infinite if it has none."""
    heights = [[row[run].max() for run in runs_of(row)] for row in abs(spikes)]
    return np.array([[min(some, default=np.inf)] for some in heights])


def count_lines(spikes: np.ndarray) -> np.ndarray:
    """The number of each blank's spikes, or 0 if most are as narrow as a hot pixel."""
    widths = [[row[run].sum() / row[run].max() for run in runs_of(row)] for row in abs(spikes)]
    return np.array([len(some) * (np.median(some or 0) > _PIXEL_WIDTH) for some in widths])
