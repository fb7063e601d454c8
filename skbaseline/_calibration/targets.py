"""Checks on `y` and `groups`, and the matrix of targets that PLS predicts."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.utils import check_array

from .._core.data.containers import to_array
from .._core.messages.callers import warn

_MANY_CLASSES = 10


class Targets(NamedTuple):
    values: np.ndarray  # A column for each target or class.
    classes: np.ndarray | None  # Each row's class as a number; None in a regression.


def check_per_row(
    given: ArrayLike, name: str, n_rows: int, *, multi_output: bool = False
) -> np.ndarray:
    """Return an array with a value for each row, or with `multi_output` one or more."""
    values = to_array(given)
    allowed_ndim = (1, 2) if multi_output else (1,)
    if values.ndim not in allowed_ndim or len(values) != n_rows or not values.size:
        entry = "a target" if multi_output else "one value"
        raise ValueError(
            f"{name} must hold {entry} for each of {n_rows} rows, got shape {values.shape}."
        )
    if (missing := pd.isna(values).reshape(n_rows, -1).any(axis=1)).any():
        row = missing.argmax()
        raise ValueError(
            f"{name} has no value for row {row}. Replace what is NaN or missing in row {row}, "
            "or drop that row."
        )
    return values


def check_numeric(y: np.ndarray) -> np.ndarray:
    """Return the targets of a regression as a new array of finite floats."""
    try:
        values = check_array(
            y, dtype=np.float64, ensure_2d=False, ensure_all_finite=False, copy=True
        )
    except (TypeError, ValueError) as error:
        raise ValueError(f"y must hold numbers for a regression: {error}.") from error
    if not np.isfinite(values).all():
        raise ValueError("y holds infinity or NaN; its values must be finite.")
    return values


def choose_task(y: ArrayLike) -> str:
    """Choose regression if any column holds floats, even if other columns hold integers."""
    kinds = set(map(pd.api.types.infer_dtype, _columns(y)))
    is_float = kinds & {"floating", "mixed-integer-float", "decimal"}
    return "regression" if is_float else "classification"


def warn_of_quantity(y: ArrayLike, is_guess: bool) -> None:
    """Warn if what is taken for classes may be a quantity, such as whole concentrations."""
    for column in _columns(y):
        count, n_rows = column.nunique(), len(column)
        are_rare = count > max(_MANY_CLASSES, n_rows / 2) or count == n_rows > 2
        if are_rare or (is_guess and _are_integers_but_not_class_codes(column)):
            remedy = ' If they are classes, set task="classification".' * (not are_rare)
            warn(
                f"y is taken for {count} classes in {n_rows} rows. If it is a quantity, pass it "
                f'as floats, or set task="regression".{remedy}'
            )
            return


def _are_integers_but_not_class_codes(column: pd.Series) -> bool:
    """Class codes are consecutive integers that start at -1, 0 or 1.

    Two distinct values always pass as codes, since a regression on them gives the same result.
    """
    if pd.api.types.infer_dtype(column) != "integer" or (count := column.nunique()) <= 2:
        return False
    lowest, highest = int(column.min()), int(column.max())
    return abs(lowest) > 1 or highest - lowest >= count


def _columns(y: ArrayLike) -> list[pd.Series]:
    table = pd.DataFrame(y if isinstance(y, pd.Series | pd.DataFrame) else to_array(y))
    return [column for _, column in table.items()]


def encode(y: np.ndarray, task: str) -> Targets:
    """Turn classes into 0/1 columns. Centre quantities, and scale several to unit deviation."""
    columns = y.reshape(len(y), -1)
    if not (varies := (columns != columns[0]).any(axis=0)).any():
        raise ValueError("y has one value, or one class, in every row: nothing can be predicted.")
    if task == "classification":
        codes = np.column_stack([pd.factorize(column)[0] for column in columns.T[varies]])
        indicators = np.hstack([column[:, None] == np.unique(column) for column in codes.T])
        classes = np.unique(codes, axis=0, return_inverse=True)[1].ravel()
        return Targets(indicators.astype(np.float64), classes)
    values = check_numeric(columns[:, varies])
    values -= values.mean(axis=0)
    return Targets(values / values.std(axis=0) if columns.shape[1] > 1 else values, None)
