"""From a `cv` argument to the training and test rows of each fold."""

from collections.abc import Iterable
from copy import copy
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from sklearn import model_selection

from .protocols import Splitter

Split: TypeAlias = tuple[np.ndarray, np.ndarray]
CV: TypeAlias = int | Splitter | Iterable[tuple[Any, Any]] | None


def draw_splits(
    cv: CV, X: np.ndarray, y: np.ndarray | None, groups: np.ndarray | None
) -> list[Split]:
    """List the splits as row indices, so that every correction is tested on the same ones.

    None leaves out one row or group at a time. An int makes unshuffled folds of whole groups.
    """
    if cv is None:
        cv = model_selection.LeaveOneOut() if groups is None else model_selection.LeaveOneGroupOut()
    elif isinstance(cv, Integral) and groups is not None:
        cv = model_selection.GroupKFold(cv)
    rows, splitter = np.arange(len(X)), model_selection.check_cv(cv)
    splits = [(rows[train], rows[test]) for train, test in splitter.split(X, y, groups)]
    if not splits:
        raise ValueError("cv gave no splits. A generator of splits can be used only once.")
    return splits


def draw_seeded_splits(
    cv: CV, X: np.ndarray, y: np.ndarray, classes: np.ndarray | None, groups: np.ndarray | None
) -> list[Split]:
    """`draw_splits` with the defaults of `BaselineCV`, whose fits must be repeatable.

    An int, or None for 5, makes shuffled folds that balance the classes. Every shuffle is seeded.
    """
    if cv is None or isinstance(cv, Integral):
        splitter = _balanced_splitter(5 if cv is None else int(cv), len(X), classes, groups)
        return draw_splits(splitter, X, classes, groups)
    if hasattr(cv, "random_state") and cv.random_state is None and getattr(cv, "shuffle", True):
        cv = copy(cv)
        cv.random_state = 0
    return draw_splits(cv, X, y, groups)


def _balanced_splitter(
    most_folds: int, n_rows: int, classes: np.ndarray | None, groups: np.ndarray | None
) -> Splitter:
    n_folds = min(most_folds, n_rows if groups is None else len(np.unique(groups)))
    if n_folds < 2:
        raise ValueError("groups puts all rows in one group, which leaves none to test on.")
    stratify = classes is not None and np.bincount(classes).min() >= n_folds
    if groups is None:
        kind = model_selection.StratifiedKFold if stratify else model_selection.KFold
        return kind(n_folds, shuffle=True, random_state=0)
    kind = model_selection.StratifiedGroupKFold if stratify else model_selection.GroupKFold
    return kind(n_folds)
