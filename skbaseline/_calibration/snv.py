"""The standard normal variate."""

import numpy as np

from .._core.data.axis import Axis
from .._core.public import public
from .._core.transformer import CurveTransformer

_ROUNDING = 8 * np.finfo(np.float64).eps


@public
class SNV(CurveTransformer):
    """Bring each row to zero mean and unit deviation: the standard normal variate.

    This removes an offset and a factor, such as that of the path length or the laser's power. The
    deviation is the root mean square about the mean, over the points that are not missing. A flat
    row gives zeros.

    Parameters
    ----------
    x : array-like of shape (n_features,), "columns" or None, default=None
        The axis. Its spacing does not matter, but columns at one position count as one point.
    {jobs}

    References
    ----------
    Barnes, Dhanoa and Lister, Applied Spectroscopy 43 (1989) 772,
    doi:10.1366/0003702894202201.

    Examples
    --------
    >>> from skbaseline import SNV
    >>> SNV().fit_transform([[1, 3, 1, 3], [10, 50, 10, 50], [7, 7, 7, 7]])
    array([[-1.,  1., -1.,  1.],
           [-1.,  1., -1.,  1.],
           [ 0.,  0.,  0.,  0.]])
    """

    def __init__(self, *, x: Axis = None, n_jobs: int | None = None) -> None:
        self.x = x
        self.n_jobs = n_jobs

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> None:
        missing = np.isnan(spectra)
        counts = np.maximum(1, spectra.shape[1] - missing.sum(axis=1, keepdims=True))
        lows = np.fmin.reduce(spectra, axis=1, keepdims=True)
        spreads = np.fmax.reduce(spectra, axis=1, keepdims=True) - lows
        # From 0 to 1 first, so that no square overflows or vanishes, whatever the unit.
        np.subtract(spectra, lows, out=curves)
        curves /= np.where(spreads > _ROUNDING * abs(lows), spreads, np.inf)
        curves[missing] = 0
        curves -= curves.sum(axis=1, keepdims=True) / counts
        curves[missing] = 0
        deviations = np.sqrt((curves**2).sum(axis=1, keepdims=True) / counts)
        curves /= np.where(deviations > 0, deviations, 1.0)
