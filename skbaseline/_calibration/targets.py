"""From `y`, `groups` and `cv` to the matrix that PLS predicts, and its folds."""

from copy import copy
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn import model_selection

from .._core.callers import warn
from .._core.containers import to_array
from .pls import Split

_MANY_CLASSES = 10


class Targets(NamedTuple):
    values: np.ndarray  # One column a target or a class.
    classes: np.ndarray | None  # Each row's class as a number; None in a regression.


def one_for_each_row(name: str, given: Any, n_rows: int, most_dimensions: int) -> np.ndarray:
    values = to_array(given)
    if not 1 <= values.ndim <= most_dimensions or len(values) != n_rows or not values.size:
        raise ValueError(
            f"{name} must hold an entry for each of the {n_rows} rows of X; "
            f"got shape {values.shape}."
        )
    if (missing := pd.isna(values).reshape(n_rows, -1).any(axis=1)).any():
        raise ValueError(f"{name} is NaN or missing in row {missing.argmax()}; drop such rows.")
    return values


def choose_task(y: Any) -> str:
    """Floats in any column make a regression, since a frame may hold whole numbers beside them."""
    kinds = set(map(pd.api.types.infer_dtype, _columns(y)))
    is_float = kinds & {"floating", "mixed-integer-float", "decimal"}
    return "regression" if is_float else "classification"


def warn_of_quantity(y: Any, is_guess: bool) -> None:
    """Warn if what is taken for classes may be a quantity, such as whole concentrations."""
    for column in _columns(y):
        count, n_rows = column.nunique(), len(column)
        are_rare = count > max(_MANY_CLASSES, n_rows / 2) or count == n_rows > 2
        if are_rare or (is_guess and _are_integers_but_no_codes(column)):
            remedy = ' If they are classes, set task="classification".' * (not are_rare)
            warn(
                f"y is taken for {count} classes in {n_rows} rows. If it is a quantity, pass it "
                f'as floats, or set task="regression".{remedy}'
            )
            return


def _are_integers_but_no_codes(column: pd.Series) -> bool:
    """Codes count up from 0 or 1, or from -1. Any two values are the same either way."""
    if pd.api.types.infer_dtype(column) != "integer" or (count := column.nunique()) <= 2:
        return False
    lowest, highest = int(column.min()), int(column.max())
    return abs(lowest) > 1 or highest - lowest >= count


def _columns(y: Any) -> list[pd.Series]:
    table = pd.DataFrame(y if isinstance(y, pd.Series | pd.DataFrame) else to_array(y))
    return [column for _, column in table.items()]


def encode(y: np.ndarray, task: str) -> Targets:
    """Several targets are scaled to unit deviation, so that each counts alike."""
    columns = y.reshape(len(y), -1)
    if not (varies := (columns != columns[0]).any(axis=0)).any():
        raise ValueError("y has one value, or one class, in every row: nothing can be predicted.")
    if task == "classification":
        codes = np.column_stack([pd.factorize(column)[0] for column in columns.T[varies]])
        indicators = np.hstack([column[:, None] == np.unique(column) for column in codes.T])
        classes = np.unique(codes, axis=0, return_inverse=True)[1].ravel()
        return Targets(indicators.astype(np.float64), classes)
    try:
        values = columns[:, varies].astype(np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"y must hold numbers for a regression: {error}.") from error
    if np.isinf(values).any():
        raise ValueError("y holds infinity; its values must be finite.")
    values -= values.mean(axis=0)
    return Targets(values / values.std(axis=0) if columns.shape[1] > 1 else values, None)


def draw_splits(
    cv: Any, X: np.ndarray, y: Any, classes: np.ndarray | None, groups: np.ndarray | None
) -> list[Split]:
    """Draw the splits once, so that every candidate meets the same ones."""
    if cv is None or isinstance(cv, Integral):
        cv, y = _splitter(5 if cv is None else int(cv), len(X), classes, groups), classes
    elif getattr(cv, "random_state", 0) is None and getattr(cv, "shuffle", True):
        cv = copy(cv)
        cv.random_state = 0
    rows = np.arange(len(X))
    splits = model_selection.check_cv(cv).split(X, y, groups)
    return [(rows[train], rows[test]) for train, test in splits]


def _splitter(
    most_folds: int, n_rows: int, classes: np.ndarray | None, groups: np.ndarray | None
) -> Any:
    n_folds = min(most_folds, n_rows if groups is None else len(np.unique(groups)))
    if n_folds < 2:
        raise ValueError("groups puts all rows in one group, which leaves none to test on.")
    stratify = classes is not None and np.bincount(classes).min() >= n_folds
    if groups is None:
        kind = model_selection.StratifiedKFold if stratify else model_selection.KFold
        return kind(n_folds, shuffle=True, random_state=0)
    kind = model_selection.StratifiedGroupKFold if stratify else model_selection.GroupKFold
    return kind(n_folds)
