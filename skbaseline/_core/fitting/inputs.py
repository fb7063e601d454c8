"""The checks of `X` in `fit`, and against that fit afterwards."""

from typing import Any, TypeVar

import numpy as np
from sklearn.utils.validation import check_is_fitted, validate_data

from ..data.containers import column_labels, is_dask_array, to_matrix, unmask_blocks
from ..data.labels import first_difference, label_positions, own_labels
from ..messages.callers import warn
from ..running.hooks import learns
from ..running.lazy import split_first_axis_only
from ..running.protocols import AxisEstimator
from .parameters import as_fitted, is_fitted

Fitted = TypeVar("Fitted", bound=AxisEstimator)


def read_for_fit(estimator: AxisEstimator, X: Any) -> Any:
    """`X` as a numeric matrix, or as a Dask array with whole rows in each block."""
    matrix = _read(estimator, X, reset=True)
    estimator._skbaseline_labels = own_labels(X)
    if matrix.shape[1] == 1:
        warn(
            f"X has one column, so it counts as {len(matrix)} spectra of a single point. If "
            "it is one spectrum, pass it as a row: X.reshape(1, -1)."
        )
    return matrix


def read_after_fit(estimator: Fitted, X: Any) -> tuple[Fitted, Any]:
    """The estimator as it was fitted, and `X` as from `read_for_fit`."""
    if not is_fitted(estimator):
        check_is_fitted(estimator)
    estimator._check_parameters()
    estimator = as_fitted(estimator)
    matrix = _read(estimator, X, reset=False)
    # scikit-learn compares labels only if they are text, both now and in fit.
    if (labels := column_labels(X)) is not None and not (
        hasattr(estimator, "feature_names_in_") and own_labels(X) is None
    ):
        _compare_labels(estimator, labels)
    return estimator, matrix


def _read(estimator: AxisEstimator, X: Any, reset: bool) -> Any:
    if is_dask_array(X):
        matrix = split_first_axis_only(unmask_blocks(X))
        named = to_matrix(np.zeros((min(1, len(X)), *X.shape[1:]), matrix.dtype), estimator)
    else:
        matrix = to_matrix(X, estimator)
        named = X if column_labels(X) is not None and own_labels(X) is None else matrix
    if isinstance(named, np.ndarray) and not hasattr(estimator, "feature_names_in_"):
        # With no names to compare, this is all that the slow call below would do.
        if reset:
            estimator.n_features_in_ = matrix.shape[1]
        if estimator.n_features_in_ == matrix.shape[1]:
            return matrix
    validate_data(estimator, named, reset=reset, skip_check_array=True)
    return matrix


def _compare_labels(estimator: AxisEstimator, labels: Any) -> None:
    if (now := label_positions(labels)) is None:
        return
    if isinstance(estimator.x, str):
        if (at := first_difference(now, estimator.x_)) is not None:
            raise ValueError(
                f"Column {at} of X is at {now[at]:.9g}, but was at {estimator.x_[at]:.9g} in fit. "
                "Fit again, or interpolate the spectra onto one axis."
            )
    elif estimator.x is not None or learns(estimator):
        fitted = getattr(estimator, "feature_names_in_", estimator._skbaseline_labels)
        before = label_positions(fitted)
        if before is not None and (at := first_difference(now, before)) is not None:
            warn(
                f"Column {at} of X is labelled {now[at]:.9g}, but was {before[at]:.9g} in fit. "
                "The spectra are treated as if on the axis of fit; if they are not, fit again."
            )
