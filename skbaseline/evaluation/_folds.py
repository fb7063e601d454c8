"""Correct the folds of a cross-validation, with no leak and no needless repetition."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from sklearn.base import clone

from .._calibration.protocols import Transformer
from .._calibration.splits import Split
from .._core.running.hooks import learns
from .._methods import METHODS
from ..base import BaselineCorrector
from ._inputs import fit_and_correct, take_rows

# Each cached correction is as large as X, and the folds seldom choose more "auto" values than this.
_MOST_CORRECTIONS_KEPT = 4


def learned_values(fitted: BaselineCorrector) -> dict[str, Any]:
    """What a fitted corrector chose for each of its "auto" parameters, and for `peak_width`."""
    names = list(getattr(fitted, "auto_search_", {}))
    if hasattr(fitted, "peak_width_") and fitted.get_params().get("peak_width", "each") in (
        None,
        "auto",
    ):
        names.append("peak_width")
    return {name: getattr(fitted, f"{name}_") for name in names}


def correct_folds(
    corrector: Transformer,
    X: Any,
    y: np.ndarray,
    splits: Sequence[Split],
    groups: np.ndarray | None = None,
) -> Iterator[tuple[Any, Any]]:
    """Yield each split's training and test spectra, corrected by a fit to its training rows."""
    # The exact type is tested, because a subclass may learn more or let one row affect another.
    if type(corrector) in METHODS.values() and not learns(corrector):
        yield from _correct_reusing_rows(corrector, X, y, splits)
        return
    for train, test in splits:
        own_groups = None if groups is None else groups[train]
        fitted, corrected = fit_and_correct(corrector, take_rows(X, train), y[train], own_groups)
        yield corrected, fitted.transform(take_rows(X, test))


def _correct_reusing_rows(
    corrector: Transformer, X: Any, y: np.ndarray, splits: Sequence[Split]
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Correct all rows once for each set of fitted values, and share that between folds.

    This is safe because our methods correct each row on its own.
    """

    def fit(rows: np.ndarray) -> tuple[BaselineCorrector, np.ndarray]:
        fitted = clone(corrector).fit(take_rows(X, rows), y[rows])
        return fitted, rows[fitted.sample_indices_]

    on_all_rows = fit(np.unique(np.concatenate([train for train, _ in splits])))
    corrections: dict[tuple[Any, ...], np.ndarray] = {}
    for train, test in splits:
        fitted, sample = on_all_rows if _would_learn_the_same(*on_all_rows, train) else fit(train)
        key = tuple(
            sample if getattr(fitted, "steady_", False) else learned_values(fitted).values()
        )
        corrected = corrections.pop(key) if key in corrections else np.asarray(fitted.transform(X))
        corrections[key] = corrected
        if len(corrections) > _MOST_CORRECTIONS_KEPT:
            del corrections[next(iter(corrections))]
        yield corrected[train], corrected[test]


def _would_learn_the_same(fitted: BaselineCorrector, sample: np.ndarray, train: np.ndarray) -> bool:
    """Whether a fit to the rows `train` would equal the fit to all rows.

    `fit` learns only from a sample of the rows, and dropping other rows leaves that sample as it
    is. So the fits are equal if `train` holds the whole sample.
    """
    if not fitted.__skbaseline_needs_rows__():
        return True
    no_repeats = np.unique(train).size == train.size
    return no_repeats and bool(np.isin(sample, train).all())
