"""How far a row departs from an empty one, which is noise on a plain background."""

from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import nnls

_FEWEST_POINTS = 7  # Fewer points cannot hold a peak and its flanks.
_MOST_BINS = 48
_RIDGE = 1e-6
_ROUNDING = 1e-5  # Departures below this share of the row's range are rounding error.
# Noise is assumed to be correlated over at most the first number of points, and to be at most the
# second number of times what the second differences of neighbours show.
_LONGEST_LAG, _MOST_SMOOTHING = 16, 30


def hump_height(spectrum: np.ndarray, axis: np.ndarray) -> float:
    """How far the row departs from a plain background; 0 if its noise explains that.

    A plain background curves upwards, and most at its ends, as a slope, scattering, a Rayleigh wing
    and thermal glow all do. No hump or shoulder does.
    """
    known = ~np.isnan(spectrum)
    y, x = spectrum[known], axis[known]
    if len(y) < _FEWEST_POINTS or not (unit := np.ptp(y)):
        return 0.0
    y = (y - y.min()) / unit
    size = -(-len(y) // _MOST_BINS)
    used = slice(len(y) % size // 2, len(y) - (len(y) % size + 1) // 2)
    means, centres = (values[used].reshape(-1, size).mean(axis=1) for values in (y, x))
    rest = _beyond_plain(means, (centres - centres[0]) / np.ptp(centres))
    at_points = y - CubicSpline(centres, means - rest)(x)

    noise, lag = _noise(at_points)
    left_by_binning = np.sqrt(min(1, lag / size))
    has_hump = abs(rest).max() > noise * (1 + 4 * left_by_binning) + _ROUNDING
    inner = at_points[(x >= centres[0]) & (x <= centres[-1])]
    has_line = np.quantile(inner, 0.99) > 4.5 * noise + _ROUNDING
    return unit * abs(rest).max() if has_hump or has_line else 0.0


def _beyond_plain(y: np.ndarray, t: np.ndarray) -> np.ndarray:
    """Return the residual of `y` from a line plus non-negative parabolic and cubic terms."""
    past = t[:, None] - t
    columns = np.column_stack([y, t**2, past[:, :-1].clip(0) ** 3, (-past[:, 1:]).clip(0) ** 3])
    line = np.linalg.qr(np.vander(t, 2))[0]
    columns -= line @ (line.T @ columns)
    rest, shapes = columns[:, 0], columns[:, 1:] / np.linalg.norm(columns[:, 1:], axis=0)
    # The shapes are nearly collinear, and older SciPy releases solve the normal equations.
    ridged = np.vstack([shapes, _RIDGE * np.eye(n_shapes := shapes.shape[1])])
    try:
        return rest - shapes @ nnls(ridged, np.pad(rest, (0, n_shapes)), maxiter=30 * n_shapes)[0]
    except (RuntimeError, np.linalg.LinAlgError):  # Without a fit, the row is not called empty.
        return rest


def _noise(y: np.ndarray) -> tuple[float, int]:
    """The standard deviation of the noise, and the lag at which its points are independent.

    Second differences of smoothed noise grow with their lag and then level off. Those of a band or
    a background go on growing.
    """
    lags = [1]
    while 2 * lags[-1] <= min(2 * _LONGEST_LAG, len(y) // 6):
        lags.append(2 * lags[-1])
    sizes = [_deviation(y[: -2 * lag] - 2 * y[lag:-lag] + y[2 * lag :]) for lag in lags]
    if max(sizes[:3]) < 1.25 * sizes[0]:
        return sizes[0], 1
    levelled = [later for size, later in pairwise(sizes) if later < 1.6 * size]
    noise = min(max([sizes[0], *levelled]), _MOST_SMOOTHING * sizes[0])
    return noise, next(lag for lag, size in zip(lags, sizes, strict=True) if size >= 0.7 * noise)


def _deviation(bends: np.ndarray) -> float:
    """Estimate the standard deviation of the noise from its second differences.

    The mean of the smallest nine tenths ignores sharp lines. Unlike the median, it still works for
    counts that are mostly zero.
    """
    sizes = np.sort(abs(bends))
    return sizes[: max(1, 9 * len(sizes) // 10)].mean() / 1.61
