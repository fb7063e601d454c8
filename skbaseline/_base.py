"""The contract of the baseline classes: regions, peak direction and the three results."""

from copy import copy
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _dask
from ._auto.matching import match_pilot
from ._auto.pilot import Pilot, find_pilot
from ._auto.search import Search
from ._axis import Ranges, range_mask, unit_steps
from ._kernels.scheduler import RowFit
from ._public import public
from ._transformer import CurveTransformer
from ._validation import check_option, result_dtype

_POINT_PASSES_A_TRIAL = 2**22  # Bounds the time of a search on long spectra.


@public
@dataclass(frozen=True, eq=False)
class Decomposition:
    """Spectra split into baseline and signal, as `decompose` returns them.

    Attributes
    ----------
    baseline, corrected : ndarray of shape (n_samples, n_features)
    weights : ndarray of shape (n_samples, n_features) or None
        The weights of the last fit, where the method has them; 0 at missing and excluded points.
    n_iter : ndarray of shape (n_samples,)
        The fits made for each row; 0 for a row with no usable point.
    converged : ndarray of shape (n_samples,)
        False where `max_iter` ended the iteration.
    """

    baseline: np.ndarray
    corrected: np.ndarray
    weights: np.ndarray | None
    n_iter: np.ndarray
    converged: np.ndarray


class BaselineCorrector(CurveTransformer):
    """Base class of the transformers that subtract a baseline from each row."""

    exclude: Ranges
    anchor: Ranges
    peaks: str

    _has_weights: ClassVar[bool] = False

    def estimate_baseline(self, X: ArrayLike) -> Any:
        """The baseline of each row, which bridges missing and excluded points.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            A lazy Dask array if `X` is one.
        """
        return self._apply(type(self)._baseline_rows, X)

    def decompose(self, X: ArrayLike) -> Decomposition:
        """The baseline, the corrected spectra and how the fit went, in memory.

        Parameters
        ----------
        X : array-like or DataFrame of shape (n_samples, n_features)

        Returns
        -------
        Decomposition
        """
        if _dask.is_dask_array(X):
            raise TypeError(
                "decompose returns its results in memory. Pass X.compute(), or use transform "
                "or estimate_baseline, which are lazy on a Dask array."
            )
        matrix = self._validate_fitted(X)
        baseline, corrected = (np.empty(matrix.shape, result_dtype(matrix)) for _ in range(2))
        weights = np.empty_like(baseline) if self._has_weights else None
        report = RowFit.direct(len(matrix))
        self._run(matrix, 0, curves=baseline, residuals=corrected, weights=weights, report=report)
        return Decomposition(baseline, corrected, weights, *report)

    def _transform_rows(self, X: np.ndarray, first_row: int) -> np.ndarray:
        corrected = np.empty(X.shape, result_dtype(X))
        self._run(X, first_row, residuals=corrected)
        return corrected

    def _baseline_rows(self, X: np.ndarray, first_row: int) -> np.ndarray:
        baseline = np.empty(X.shape, result_dtype(X))
        self._run(X, first_row, curves=baseline)
        return baseline

    def _search(self, spectra: np.ndarray, names: list[str]) -> dict[str, Search]:
        trial: Any = copy(self)
        if hasattr(trial, "max_iter"):
            trial.max_iter = min(trial.max_iter, max(40, _POINT_PASSES_A_TRIAL // spectra.size))
        curves = np.empty_like(spectra)

        def fit(values: dict[str, float]) -> np.ndarray:
            trial._use(values)
            trial._fit_curves(spectra, curves, None)
            return curves

        order = getattr(self, "diff_order", 2)
        return match_pilot(fit, names, spectra, self._find_pilot(spectra), order)

    def _find_pilot(self, spectra: np.ndarray) -> Pilot:
        return find_pilot(spectra, unit_steps(self.x_), self.anchored_)

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_option("peaks", self.peaks, ["positive", "negative"])

    def _set_axis(self, axis: np.ndarray) -> None:
        super()._set_axis(axis)
        self.excluded_ = range_mask("exclude", self.exclude, axis)
        self.anchored_ = range_mask("anchor", self.anchor, axis) & ~self.excluded_
        if self.excluded_.all():
            raise ValueError(
                f"exclude={self.exclude!r} leaves no point of the axis, which runs from "
                f"{axis[0]:g} to {axis[-1]:g}."
            )

    def _prepare(self, rows: np.ndarray) -> np.ndarray:
        if self.peaks == "positive" and not self.excluded_.any():
            return super()._prepare(rows)
        factors = np.where(self.excluded_, np.nan, 1.0 if self.peaks == "positive" else -1.0)
        return np.multiply(rows, factors, dtype=np.float64, order="C")

    def _restore(self, curves: np.ndarray) -> None:
        if self.peaks == "negative":
            np.negative(curves, out=curves)
