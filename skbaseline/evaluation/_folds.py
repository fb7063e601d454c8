"""Correct the folds of a cross-validation, with no leak and no needless repetition."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import GroupKFold, LeaveOneGroupOut, LeaveOneOut, check_cv

from .._calibration.pls import Split
from .._core.hooks import learns
from .._core.readings import chooses_width
from .._methods import METHODS
from ._inputs import fit_and_correct, take_rows

# Each is as large as X, and an "auto" value seldom wanders further between folds.
_MOST_CORRECTIONS_KEPT = 4


def list_splits(cv: Any, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None) -> list[Split]:
    """Draw the splits once, so that every corrector meets the same ones."""
    if cv is None:
        cv = LeaveOneOut() if groups is None else LeaveOneGroupOut()
    elif isinstance(cv, int | np.integer) and groups is not None:
        cv = GroupKFold(cv)
    rows = np.arange(len(X))
    splits = [(rows[train], rows[test]) for train, test in check_cv(cv).split(X, y, groups)]
    if not splits:
        raise ValueError("cv gave no splits. A generator of splits can be used only once.")
    return splits


def learned_values(fitted: Any) -> dict[str, Any]:
    """What a fitted corrector chose for each of its "auto" parameters, and for `peak_width`."""
    names = [*getattr(fitted, "auto_search_", {}), *["peak_width"] * chooses_width(fitted)]
    return {name: getattr(fitted, f"{name}_") for name in names}


def correct_folds(
    corrector: Any, X: Any, y: np.ndarray, splits: Iterable[Split], groups: np.ndarray | None = None
) -> Iterator[tuple[Any, Any]]:
    """Yield each split's training and test spectra, corrected as its training rows decide."""
    # Not isinstance: a subclass may learn more, or let one row affect another.
    if type(corrector) in METHODS.values() and not learns(corrector):
        yield from _correct_reusing_rows(corrector, X, splits)
        return
    for train, test in splits:
        own_groups = None if groups is None else groups[train]
        fitted, corrected = fit_and_correct(corrector, take_rows(X, train), y[train], own_groups)
        yield corrected, fitted.transform(take_rows(X, test))


def _correct_reusing_rows(
    corrector: Any, X: Any, splits: Iterable[Split]
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Our methods correct each row on its own, so equal fitted values give equal spectra."""
    on_all_rows = clone(corrector).fit(X)
    corrections: dict[tuple[Any, ...], np.ndarray] = {}
    for train, test in splits:
        same_fit = _would_learn_the_same(on_all_rows, train)
        fitted = on_all_rows if same_fit else clone(corrector).fit(take_rows(X, train))
        key = tuple(learned_values(fitted).values())
        corrected = corrections.pop(key) if key in corrections else np.asarray(fitted.transform(X))
        corrections[key] = corrected
        if len(corrections) > _MOST_CORRECTIONS_KEPT:
            del corrections[next(iter(corrections))]
        yield corrected[train], corrected[test]


def _would_learn_the_same(on_all_rows: Any, train: np.ndarray) -> bool:
    """`fit` learns from a sample of the rows, and dropping other rows leaves that sample as it is.

    So the fit on all rows has seen nothing of a test set that holds none of the sample.
    """
    if not learned_values(on_all_rows):
        return True
    no_repeats = np.unique(train).size == train.size
    return no_repeats and bool(np.isin(on_all_rows.sample_indices_, train).all())
