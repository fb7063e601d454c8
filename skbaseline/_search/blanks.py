"""Whether a row holds nothing but noise on a plain background."""

import numpy as np
from scipy.optimize import nnls

_FEWEST_POINTS = 7  # Fewer hold no peak with its flanks.
_MOST_BINS = 50
_RATES = np.geomspace(0.2, 100, 24)
_FIT_ERROR = 1e-5  # Of the range: how closely those decays can follow any other tail.
_LONGEST_LAG = 16  # Noise is taken to be smoothed over no more points than this.


def is_blank(spectrum: np.ndarray, axis: np.ndarray) -> bool:
    """Whether a slope and tails that fall from either end explain the row, to within its noise.

    Scattering, a Rayleigh wing and thermal glow are sums of such tails. No hump or shoulder is.
    """
    known = ~np.isnan(spectrum)
    y, x = spectrum[known], axis[known]
    if len(y) < _FEWEST_POINTS or not np.ptp(y):
        return True
    y, t = (y - y.min()) / np.ptp(y), (x - x[0]) / np.ptp(x)
    n_bins = min(_MOST_BINS, len(y))
    starts = np.arange(n_bins) * len(y) // n_bins
    sizes = np.diff(starts, append=len(y))

    def binned(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, starts) / sizes

    tails = [binned(np.exp(-rate * along)) for rate in _RATES for along in (t, 1 - t)]
    line = np.linalg.qr(np.column_stack([np.ones(n_bins), binned(t)]))[0]
    columns = np.column_stack([binned(y), *tails])
    columns -= line @ (line.T @ columns)  # The line is free in sign, unlike the tails.
    means, shapes = columns[:, 0], columns[:, 1:] / np.linalg.norm(columns[:, 1:], axis=0)
    misses = means - shapes @ nnls(shapes, means, maxiter=100 * shapes.shape[1])[0]

    noise, lag = _noise(y)
    left_by_binning = np.sqrt(min(1, lag / sizes.min()))
    return bool(abs(misses).max() < noise * (1 + 4 * left_by_binning) + _FIT_ERROR)


def _noise(y: np.ndarray) -> tuple[float, int]:
    """The deviation of the noise, and the distance at which its points are independent.

    Second differences of smoothed noise grow with their lag and then level off. Those of a band or
    a background go on growing.
    """
    lags = [1]
    while 2 * lags[-1] <= min(2 * _LONGEST_LAG, len(y) // 6):
        lags.append(2 * lags[-1])
    sizes = [_deviation(y[: -2 * lag] - 2 * y[lag:-lag] + y[2 * lag :]) for lag in lags]
    for lag, size, later in zip(lags, sizes, sizes[1:], strict=False):
        if later < 1.4 * size:
            return max(size, later), lag
    return sizes[0], 1


def _deviation(bends: np.ndarray) -> float:
    """From the lower nine tenths, which leaves out lines, yet sees counts that are mostly zero."""
    sizes = np.sort(abs(bends))
    return sizes[: max(1, 9 * len(sizes) // 10)].mean() / 1.61
