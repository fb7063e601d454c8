"""Checks of spectra and parameters, with messages that name the cause."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from scipy.sparse import issparse
from sklearn.base import BaseEstimator
from sklearn.utils.validation import validate_data


def is_auto(value: object) -> bool:
    return isinstance(value, str) and value == "auto"


def check_number(
    name: str,
    value: Any,
    low: float,
    high: float = math.inf,
    *,
    ends: str = "()",
    integer: bool = False,
    auto: bool = False,
) -> None:
    """Require a number between `low` and `high`; `ends` holds the interval's brackets."""
    if auto and is_auto(value):
        return
    is_number = isinstance(value, Integral if integer else Real) and not isinstance(value, bool)
    if is_number:
        above = value >= low if ends[0] == "[" else value > low
        below = value <= high if ends[1] == "]" else value < high
        if above and below:
            return
    allowed = f"{'an integer' if integer else 'a number'} in {ends[0]}{low:g}, {high:g}{ends[1]}"
    if auto:
        allowed = f'"auto" or {allowed}'
    raise ValueError(f"{name} must be {allowed}; got {value!r}.")


def check_count(name: str, value: Any, low: int = 1, *, auto: bool = False) -> None:
    check_number(name, value, low, ends="[)", integer=True, auto=auto)


def check_stopping(max_iter: Any, tol: Any) -> None:
    check_count("max_iter", max_iter)
    check_number("tol", tol, 0, ends="[)")


def check_option(name: str, value: Any, options: Sequence[Any]) -> None:
    plain = value.item() if isinstance(value, np.generic) else value
    if not any(type(plain) is type(option) and plain == option for option in options):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}.")


def check_jobs(n_jobs: Any) -> None:
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be None or an integer other than 0; got {n_jobs!r}.")


def check_spectra(estimator: BaseEstimator, X: Any, *, reset: bool) -> np.ndarray:
    """`X` as a numeric matrix, not copied or cast if it is one already."""
    if isinstance(X, np.ma.MaskedArray):
        X = np.where(np.ma.getmaskarray(X), np.nan, X.data)
    try:
        matrix = validate_data(estimator, X, reset=reset, dtype="numeric", ensure_all_finite=False)
    except (TypeError, ValueError) as error:
        if not issparse(X):
            _reject_text(X, error)
        raise
    if matrix.dtype.kind not in "biuf":
        _reject_text(matrix, None)
        return matrix.astype(np.float64)
    return matrix


def _reject_text(X: Any, cause: Exception | None) -> None:
    table = np.asarray(X, dtype=object) if isinstance(X, list | tuple) else np.asarray(X)
    if table.ndim != 2 or table.dtype.kind not in "OSU":
        return
    texts = ((at, cell) for at, cell in np.ndenumerate(table) if isinstance(cell, str | bytes))
    first = None
    for found in texts:
        first = first or found
        try:
            float(found[1])
        except ValueError:  # In an array of strings, this is the cell that made them so.
            first = found
            break
    if first:
        (row, column), cell = first
        label = f" ({X.columns[column]!r})" if hasattr(X, "columns") else ""
        raise ValueError(
            f"X holds the text {str(cell)!r} at row {row}, column {column}{label}. "
            "Intensities must be numbers, or NaN where missing."
        ) from cause


def reject_infinity(rows: np.ndarray, first_row: int) -> None:
    if rows.dtype.kind == "f" and (infinite := np.isinf(rows)).any():
        row, column = np.argwhere(infinite)[0]
        raise ValueError(
            f"X holds infinity ({rows[row, column]}) at row {first_row + row}, column {column}. "
            "Intensities must be finite, or NaN where missing."
        )


def result_dtype(X: Any) -> type[np.floating]:
    return np.float32 if X.dtype.kind == "f" and X.dtype.itemsize == 4 else np.float64
