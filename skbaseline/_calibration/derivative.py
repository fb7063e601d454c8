"""Savitzky–Golay derivatives, on any axis."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.legendre import legder, legvander
from scipy.ndimage import correlate1d, maximum_filter1d
from scipy.signal import oaconvolve
from scipy.sparse import csr_array

from .._core.data.axis import Axis
from .._core.data.validation import check_count
from .._core.public import public
from .._core.running.chunks import split_rows
from .._core.transformer import CurveTransformer
from .._kernels.gaps import group_by_gaps

_WEIGHTS_AT_ONCE = 2**18
_LONGEST_DIRECT = 200  # A longer window is quicker by Fourier transform.
_WIDEST_BRIDGED = 20  # In steps of the axis, or the window if that is more.
_STEPS_BESIDE = 5  # Their median is the usual step on one side of a gap.


@public
class Derivative(CurveTransformer):
    """The Savitzky–Golay derivative of each row, in the units of the axis.

    A polynomial is fitted to the `window` points around each point, and differentiated there. The
    first derivative removes an offset, and the second a slope too. The fit uses the true positions
    and skips missing points, so it is exact for a polynomial on any axis. On an even one the result
    is that of `scipy.signal.savgol_filter`. No fit reaches across a gap that is wider than both
    the window and 20 steps: each side of it is treated like the end of a row.

    Parameters
    ----------
    order : int, default=1
        Which derivative to take. 0 only smooths.
    window : odd int, default=11
        The points in each fit. About the width of the narrowest band suits most spectra.
    poly_order : int, default=2
        The degree of the polynomial: at least `order`, and less than `window`.
    {axis}
    {jobs}

    References
    ----------
    Savitzky and Golay, Analytical Chemistry 36 (1964) 1627,
    doi:10.1021/ac60214a047.

    Examples
    --------
    The slope of x², on an axis that falls in uneven steps:

    >>> import numpy as np
    >>> from skbaseline import Derivative
    >>> x = np.array([9, 7, 6, 3, 2, 1])
    >>> Derivative(window=5, x=x).fit_transform([x**2]).round(6)
    array([[18., 14., 12.,  6.,  4.,  2.]])
    """

    def __init__(
        self,
        order: int = 1,
        *,
        window: int = 11,
        poly_order: int = 2,
        x: Axis = None,
        n_jobs: int | None = None,
    ) -> None:
        self.order = order
        self.window = window
        self.poly_order = poly_order
        self.x = x
        self.n_jobs = n_jobs

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("order", self.order, 0)
        check_count("poly_order", self.poly_order, 0)
        check_count("window", self.window)
        if self.poly_order < self.order:
            raise ValueError(
                f"poly_order must be at least order, which is {self.order}; got {self.poly_order}."
            )
        if self.window % 2 == 0 or self.window <= self.poly_order:
            raise ValueError(
                f"window must be odd and above poly_order, which is {self.poly_order}; "
                f"got {self.window}."
            )

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> None:
        x, window = self.grid_.x, int(self.window)
        if self.order:  # A flat row then gives zeros, and not the rounding error of its level.
            spectra = spectra - np.fmin.reduce(spectra, axis=1, keepdims=True)
        filled, points = np.nan_to_num(spectra), np.arange(len(x))
        if len(x) > window and (self.grid_.steps == 1).all():
            _slide(filled, _weights(self, x, points[[window // 2]]).data, curves)
            points = np.r_[points[: window // 2], points[len(x) - window // 2 :]]
        curves[:, points] = _differentiate(self, filled, x, points)
        for members, usable in group_by_gaps(spectra):
            if (spoiled := usable & maximum_filter1d(~usable, 2 * window - 1)).any():
                rows = np.array(members)
                known, points = spectra[np.ix_(rows, usable)], np.flatnonzero(spoiled[usable])
                curves[np.ix_(rows, spoiled)] = _differentiate(self, known, x[usable], points)


def _slide(spectra: np.ndarray, taps: np.ndarray, curves: np.ndarray) -> None:
    if len(taps) > _LONGEST_DIRECT:
        for row, curve in zip(spectra, curves, strict=True):
            curve[:] = oaconvolve(row, taps[::-1], "same")
    else:
        size = abs(taps).max()  # SciPy takes any filter of tiny numbers for a symmetric one.
        np.multiply(correlate1d(spectra, taps / size), size, out=curves)


def _differentiate(
    estimator: Derivative, spectra: np.ndarray, x: np.ndarray, points: np.ndarray
) -> np.ndarray:
    """The derivatives at `points`.

    The product is sparse because BLAS would round a row differently in batches of other sizes.
    """
    columns, result = np.ascontiguousarray(spectra.T), np.empty((len(points), len(spectra)))
    for segment in _segments(estimator, x):
        own = np.flatnonzero((points >= segment.start) & (points < segment.stop))
        # A segment with too few points for the polynomial borrows points across its gaps.
        reach = segment if len(x[segment]) > estimator.poly_order else slice(0, len(x))
        shape = len(own), min(estimator.window, len(x[reach]))
        for part in split_rows(shape, 1, _WEIGHTS_AT_ONCE) if len(own) else []:
            weights = _weights(estimator, x[reach], points[own[part]] - reach.start)
            result[own[part]] = weights @ columns[reach]
    return result.T


def _segments(estimator: Derivative, x: np.ndarray) -> list[slice]:
    """The runs of points between wide gaps. A change to a coarser step is no gap."""
    steps, most = np.diff(x), max(estimator.window, _WIDEST_BRIDGED)
    if not len(steps) or steps.max() <= most * steps.min():
        return [slice(0, len(x))]
    padded = np.pad(steps, _STEPS_BESIDE, mode="reflect")
    medians = np.median(sliding_window_view(padded, _STEPS_BESIDE), axis=1)
    usual = np.maximum(medians[: len(steps)], medians[-len(steps) :])
    starts = np.flatnonzero(steps > most * usual) + 1
    return [slice(*ends) for ends in pairwise([0, *starts, len(x)])]


def _weights(estimator: Derivative, x: np.ndarray, points: np.ndarray) -> csr_array:
    """For each of `points`, a row of the weights that give the derivative there."""
    order, window = int(estimator.order), min(int(estimator.window), len(x))
    degree = min(int(estimator.poly_order), window - 1)
    # Near an end the window stops sliding, and its one polynomial serves several points.
    starts, shared = np.unique(
        np.clip(points - window // 2, 0, len(x) - window), return_inverse=True
    )
    members = starts[:, None] + np.arange(window)
    low, high = x[members[:, :1]], x[members[:, -1:]]
    centres, radii = (low + high) / 2, np.where(high > low, high - low, 1.0) / 2
    terms = legvander((x[members] - centres) / radii, degree)
    slopes = legder(np.eye(degree + 1), order)
    places = ((x[points, None] - centres[shared]) / radii[shared])[:, 0]
    wanted = legvander(places, len(slopes) - 1) @ slopes / radii[shared] ** order
    q, r = np.linalg.qr(terms)
    values = q[shared] @ np.linalg.solve(r.transpose(0, 2, 1)[shared], wanted[:, :, None])
    bounds = window * np.arange(len(points) + 1)
    return csr_array((values.ravel(), members[shared].ravel(), bounds), (len(points), len(x)))
