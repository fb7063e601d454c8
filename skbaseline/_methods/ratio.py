"""Division by a baseline."""

from copy import copy
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.utils.validation import check_is_fitted

from .._core import frames
from .._core.data.containers import is_dask_array, result_dtype, to_matrix
from .._core.fitting import fitter, inputs
from .._core.messages.callers import warn
from .._core.public import public
from .._core.running import lazy, runner
from .._core.running.chunks import split_rows
from .._core.running.reports import warn_of_rows
from .._core.transformer import has_own_steps
from .._core.wrapper import Wrapper
from ..base import BaselineCorrector
from .auto.corrector import AutoBaseline

# A baseline is near zero, or zero, below these shares of the row's largest magnitude.
_NEAR_ZERO = 1e-3
_ZERO = 1e-12

_FEWEST_FOR_NOISE = 32
# This factor turns the median absolute second difference of normal noise into three standard
# deviations.
_THREE_SIGMA = 3 / 1.65


@public
class BaselineRatio(Wrapper):
    """Divide each row by the baseline that another method finds, so that the background is 1.

    That is continuum removal, the normalising of a stellar spectrum, or transmittance; for these,
    give the method `peaks="negative"`. ΔF/F is the result minus 1.

    A call warns if a baseline changes sign, or comes within three times the noise or a thousandth
    of the row's largest value of zero. Where it is zero, the result is NaN and never infinite.

    Parameters
    ----------
    estimator : BaselineCorrector or None, default=None
        The method, with its own `x`, regions and `n_jobs`. It is cloned, not changed. None takes
        `AutoBaseline()`.

    Attributes
    ----------
    estimator_ : BaselineCorrector
        The fitted method; its `estimate_baseline` gives the divisor.
    n_features_in_ : int
        The number of points in a spectrum.

    References
    ----------
    Clark and Roush, Journal of Geophysical Research 89 (1984) 6329, for continuum removal,
    doi:10.1029/JB089iB07p06329.

    Examples
    --------
    Two bands that each absorb half, on a rising continuum:

    >>> from skbaseline import BaselineRatio, Rubberband
    >>> BaselineRatio(Rubberband(peaks="negative")).fit_transform([[2, 2, 6, 8, 5, 12]])
    array([[1. , 0.5, 1. , 1. , 0.5, 1. ]])
    """

    estimator_: BaselineCorrector

    def __init__(self, estimator: BaselineCorrector | None = None) -> None:
        self.estimator = estimator

    def fit(self, X: Any, y: object = None) -> Self:
        """Fit a clone of `estimator`.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)
        y : array-like or None, default=None
            Passed on to `estimator`.

        Returns
        -------
        self
        """
        method, is_frozen = _start_afresh(self)
        _adopt(self, method if is_frozen else method.fit(X, y))
        return self

    def fit_transform(self, X: Any, y: Any = None, **fit_params: Any) -> Any:
        """`fit`, then `transform` of the same spectra."""
        method, is_frozen = _start_afresh(self)
        is_plain = type(self) is BaselineRatio and not has_own_steps(method)
        if not is_plain or is_frozen or fit_params or is_dask_array(X):
            return super().fit_transform(X, y, **fit_params)
        baselines = fitter.fit_and_run(method, X, y, "curves", np.float64)
        _adopt(self, method)
        return frames.as_output(self, divide(to_matrix(X, method), baselines, method.x_), X)

    def _transform(self, X: ArrayLike) -> Any:
        check_is_fitted(self)
        fitted, matrix = inputs.read_after_fit(self.estimator_, X)
        if is_dask_array(matrix):
            return lazy.map_rows(_ratios, copy(fitted), matrix, result_dtype(matrix))
        return _ratios(fitted, matrix, 0)


def _start_afresh(ratio: BaselineRatio) -> tuple[BaselineCorrector, bool]:
    """Forget an earlier fit. Returns the method to use, and whether it is frozen as fitted."""
    for name in ("estimator_", "n_features_in_", "feature_names_in_"):
        ratio.__dict__.pop(name, None)
    given = AutoBaseline() if ratio.estimator is None else ratio.estimator
    method = given.estimator if isinstance(given, FrozenEstimator) else given
    if not isinstance(method, BaselineCorrector):
        raise ValueError(f"estimator must be a baseline method such as ArPLS(); got {given!r}.")
    return (clone(method), False) if given is method else (method, True)


def _adopt(ratio: BaselineRatio, fitted: BaselineCorrector) -> None:
    ratio.estimator_ = fitted
    for name in ("n_features_in_", "feature_names_in_", "_skbaseline_labels"):
        if hasattr(fitted, name):
            setattr(ratio, name, getattr(fitted, name))


def _ratios(fitted: BaselineCorrector, X: np.ndarray, first_row: int) -> np.ndarray:
    outputs, report = runner.run(fitted, X, first_row, ["curves"], np.float64)
    warn_of_rows(fitted, report)
    return divide(X, outputs["curves"], fitted.x_, first_row)


def divide(X: np.ndarray, baselines: np.ndarray, x: np.ndarray, first_row: int = 0) -> np.ndarray:
    """Divide `X` by `baselines`, with one warning for all the places where they near zero."""
    ratios, is_low = np.full(X.shape, np.nan, result_dtype(X)), np.empty(X.shape, dtype=bool)
    order = np.argsort(x, kind="stable")
    for rows in split_rows(X.shape):
        spectra = X[rows].astype(np.float64)
        divisors = np.where(np.isnan(spectra), np.nan, baselines[rows])
        sizes = np.fmax.reduce(abs(spectra), axis=1, keepdims=True)
        np.divide(spectra, divisors, out=ratios[rows], where=abs(divisors) > _ZERO * sizes)
        # Make the baseline mostly positive, so that any part that crosses zero is below the limit.
        divisors *= np.where(np.nansum(divisors, axis=1, keepdims=True) < 0, -1, 1)
        is_low[rows] = divisors <= np.fmax(_NEAR_ZERO * sizes, _noise_limits(spectra[:, order]))
    if is_low.any():
        row, column = divmod(int(is_low.argmax()), X.shape[1])
        warn(
            f"The baseline nears or crosses zero in {is_low.any(axis=1).sum()} of {len(X)} rows, "
            f"first in row {first_row + row} at x = {x[column]:g}. The ratio is unreliable there, "
            "and NaN where the baseline is zero. Divide only spectra that still have their "
            "background, or crop that range."
        )
    return ratios


def _noise_limits(spectra: np.ndarray) -> np.ndarray:
    bends, limits = abs(np.diff(spectra, 2)), np.zeros((len(spectra), 1))
    if (enough := (~np.isnan(bends)).sum(axis=1) >= _FEWEST_FOR_NOISE).any():
        limits[enough, 0] = _THREE_SIGMA * np.nanmedian(bends[enough], axis=1)
    return limits
