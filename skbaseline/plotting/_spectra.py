"""Baselines of chosen rows, as the displays need them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from .._core.running.hooks import learns
from ..base import BaselineCorrector
from ..evaluation._folds import learned_values
from ..evaluation._inputs import take_rows


def check_corrector(estimator: BaselineCorrector) -> None:
    if not hasattr(estimator, "estimate_baseline"):
        raise TypeError(
            f"estimator must be a fitted baseline corrector like ArPLS().fit(X), got {estimator!r}."
            " From a pipeline, pass that step."
        )
    check_is_fitted(estimator)


def select_rows(X: Any, rows: ArrayLike | None) -> Any:
    """The given rows of `X`, or all of them for None."""
    if np.ndim(X) != 2:
        raise ValueError(
            f"X must hold spectra in rows, got shape {np.shape(X)}. "
            "For one spectrum, pass [spectrum]."
        )
    if rows is None:
        return X
    indices, n_rows = np.atleast_1d(rows), len(X)
    whole = indices.ndim == 1 and indices.size > 0 and indices.dtype.kind in "iu"
    if not whole or indices.min() < -n_rows or indices.max() >= n_rows:
        raise ValueError(f"Rows are chosen by position, from 0 to {n_rows - 1}; got {rows!r}.")
    return take_rows(X, indices)


def select_row(X: Any, row: int) -> Any:
    if not isinstance(row, int | np.integer):
        raise TypeError(f"row must be the position of one row, got {row!r}.")
    return select_rows(X, row)


def check_param_range(param_range: Any) -> list[Any]:
    values = list(param_range) if np.iterable(param_range) else []
    if not values:
        raise ValueError(f"param_range must list the values to try, got {param_range!r}.")
    return values


def refit_with(
    estimator: BaselineCorrector, X: Any, spectrum: Any, param_name: str, value: object
) -> BaselineCorrector:
    """A fitted copy with one parameter changed. The other "auto" values stay as learned."""
    parameters = learned_values(estimator) | {param_name: value}
    # One spectrum is enough to fit to, unless the class learns more than its "auto" values.
    needs_all = learns(estimator) or getattr(estimator, "steady_", False)
    return clone(estimator).set_params(**parameters).fit(X if needs_all else spectrum)
