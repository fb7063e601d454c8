"""What every transformer shares: validation, the axis, sampling, chunks and pickles."""

import inspect
import warnings
from abc import ABCMeta, abstractmethod
from copy import copy
from functools import reduce
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from . import _dask
from ._auto.search import Search
from ._axis import Axis, axis_from_labels, resolve_axis
from ._chunks import map_chunks
from ._kernels.scheduler import RowFit
from ._sample import Sample, draw_sample, merge_samples, sample_size
from ._validation import check_jobs, check_spectra, is_auto, reject_infinity, result_dtype


class CurveTransformer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator, metaclass=ABCMeta):
    """Fits one curve to each row. Subclasses say which curve."""

    x: Axis
    n_jobs: int | None

    # The parameters that may be "auto". The value in use is stored as `name_`.
    _tunable: tuple[str, ...] = ()

    @abstractmethod
    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        """Fill `curves`, and `weights` if given, for float64 rows in which NaN is unusable."""

    @abstractmethod
    def _transform_rows(self, X: np.ndarray, first_row: int) -> np.ndarray:
        """`transform`, for a validated matrix."""

    @abstractmethod
    def _search(self, spectra: np.ndarray, names: list[str]) -> dict[str, Search]:
        """Score candidates for each of the parameters `names`."""

    def _check_parameters(self) -> None:
        check_jobs(self.n_jobs)

    def _set_axis(self, axis: np.ndarray) -> None:
        self.x_ = axis

    def _prepare(self, rows: np.ndarray) -> np.ndarray:
        """Rows as `_fit_curves` wants them; may be the input itself."""
        return np.ascontiguousarray(rows, dtype=np.float64)

    def _restore(self, curves: np.ndarray) -> None:
        """Undo, in place, what `_prepare` did to the intensities."""

    def fit(self, X: Any, y: object = None) -> Self:
        """Check the parameters, and learn those that are "auto" from a few of the rows.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)
            One spectrum a row. NaN marks a missing point.
        y : ignored

        Returns
        -------
        self
        """
        X = self._begin_fit(X)
        if not _dask.is_dask_array(X):
            sample = self._draw_sample(X, 0)
        elif self._auto_names():
            sample = _dask.lazy_sample(self._draw_sample, X).compute()
        else:
            sample = self._draw_sample(X.blocks[0][: sample_size(X.shape[1])].compute(), 0)
        return self._finish_fit(sample)

    def transform(self, X: ArrayLike) -> Any:
        """Process each row on its own.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            `X` minus its baseline or, from `WhittakerSmoother`, the smooth curve. NaN stays
            NaN, and float32 stays float32. A Dask array gives a lazy Dask array.
        """
        return self._apply(type(self)._transform_rows, X)

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The column labels seen in `fit`; numeric labels stay numbers."""
        names = super().get_feature_names_out(input_features)
        labels = self._numeric_labels
        return names if labels is None or input_features is not None else labels.copy()

    def _auto_names(self) -> list[str]:
        return [name for name in self._tunable if is_auto(getattr(self, name))]

    def _use(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            setattr(self, f"{name}_", value)

    def _begin_fit(self, X: Any) -> Any:
        if hasattr(self, "n_iter_"):
            del self.n_iter_  # A fit that fails must not leave half of two states.
        self._check_parameters()
        columns = getattr(X, "columns", None)
        X = self._validate(X, reset=True)
        self._numeric_labels = _numeric_labels(columns)
        self._set_axis(resolve_axis(self.x, columns, X.shape[1]))
        return X

    def _draw_sample(self, X: np.ndarray, first_row: int) -> Sample:
        def draw(rows: slice) -> Sample:
            reject_infinity(X[rows], first_row + rows.start)
            return draw_sample(self._prepare(X[rows]), first_row + rows.start)

        return reduce(merge_samples, map_chunks(draw, X.shape, self.n_jobs))

    def _finish_fit(self, sample: Sample) -> Self:
        spectra = sample.spectra if len(sample.spectra) else np.zeros((1, len(self.x_)))
        self.sample_indices_ = sample.indices
        self._use({name: getattr(self, name) for name in self._tunable})
        names = self._auto_names()
        searches = self._search(spectra, names) if names else {}
        self._use({name: search.best for name, search in searches.items()})
        self.auto_search_ = {name: search._asdict() for name, search in searches.items()}
        self.n_iter_ = int(self._fit_curves(spectra, np.empty_like(spectra), None).n_iter.max())
        return self

    def _validate(self, X: Any, *, reset: bool) -> Any:
        if not _dask.is_dask_array(X):
            return check_spectra(self, X, reset=reset)
        X = _dask.split_first_axis_only(X)
        check_spectra(self, np.zeros((min(1, len(X)), *X.shape[1:]), X.dtype), reset=reset)
        return X

    def _validate_fitted(self, X: Any) -> Any:
        check_is_fitted(self)
        self._check_parameters()
        labels = _numeric_labels(getattr(X, "columns", None))
        X = self._validate(X, reset=False)
        # scikit-learn compares only labels that are text.
        if labels is not None and isinstance(self.x, str):
            axis = axis_from_labels(labels)
            if (differs := abs(axis - self.x_) > 1e-6 * np.ptp(self.x_)).any():
                at = np.argmax(differs)
                raise ValueError(
                    f"Column {at} of X is at {axis[at]:.9g}, but was at {self.x_[at]:.9g} in fit. "
                    "Fit again, or interpolate the spectra onto one axis."
                )
        return X

    def _apply(self, method: Any, X: Any) -> Any:
        X = self._validate_fitted(X)
        if _dask.is_dask_array(X):
            # A copy, so that a later fit or set_params cannot change the lazy result.
            return _dask.map_rows(method, copy(self), X, result_dtype(X))
        return method(self, X, 0)

    def _fit_lazily(self, X: Any) -> Any:
        """Check the parameters now; return the fitted estimator, delayed if it needs the data."""
        from dask import delayed

        X = self._begin_fit(X)
        if self._auto_names():
            return delayed(self._finish_fit)(_dask.lazy_sample(self._draw_sample, X))
        return self._finish_fit(self._draw_sample(np.empty((0, X.shape[1])), 0))

    def _run(
        self,
        X: np.ndarray,
        first_row: int,
        *,
        curves: np.ndarray | None = None,
        residuals: np.ndarray | None = None,
        weights: np.ndarray | None = None,
        report: RowFit | None = None,
    ) -> None:
        """Fit every row, chunk by chunk, into whichever outputs are given."""

        def run_chunk(rows: slice) -> int:
            reject_infinity(X[rows], first_row + rows.start)
            fitted = _workspace(residuals if curves is None else curves, rows)
            used = None if weights is None else _workspace(weights, rows)
            fit = self._fit_curves(self._prepare(X[rows]), fitted, used)
            self._restore(fitted)
            for output, values in [(curves, fitted), (weights, used)]:
                if output is not None and output.dtype != np.float64:
                    output[rows] = values
            if residuals is not None:
                np.subtract(X[rows], fitted, out=residuals[rows])
            if report is not None:
                report.n_iter[rows], report.converged[rows] = fit
            return int(np.count_nonzero(~fit.converged))

        if failures := sum(map_chunks(run_chunk, X.shape, self.n_jobs)):
            warnings.warn(
                f"{type(self).__name__} did not converge on {failures} of {len(X)} rows. Raise "
                "max_iter or tol; decompose(X).converged shows which rows.",
                ConvergenceWarning,
                stacklevel=_first_frame_outside(),
            )

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "n_iter_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle from before a parameter existed gets that parameter's default.
        parameters = inspect.signature(type(self)).parameters.values()
        defaults = {p.name: p.default for p in parameters if p.default is not p.empty}
        super().__setstate__(defaults | state)


def _numeric_labels(columns: Any) -> np.ndarray | None:
    if columns is None:
        return None
    labels = np.array(columns)
    if labels.dtype == object and all(isinstance(label, int | float) for label in labels):
        labels = np.array(labels.tolist())
    return labels if labels.dtype.kind in "iuf" else None


def _workspace(output: Any, rows: slice) -> np.ndarray:
    """Where to compute in float64: in the output itself if it has that type."""
    return output[rows] if output.dtype == np.float64 else np.empty(output[rows].shape)


def _first_frame_outside() -> int:
    """The `stacklevel` at which the caller's warning points at the user's line."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith(("skbaseline.", "sklearn.")):
        frame, level = frame.f_back, level + 1
    return level
