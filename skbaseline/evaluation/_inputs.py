"""Naming and fitting the correctors of a comparison, and checking their spectra."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from sklearn import get_config
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.validation import has_fit_parameter

from .._calibration.baseline_cv import quiet_clone
from .._calibration.protocols import Transformer
from .._core.data.containers import to_array, to_matrix

Correctors: TypeAlias = Mapping[str, Transformer] | Iterable[Transformer] | Transformer

UNCORRECTED = "uncorrected"


def name_correctors(correctors: Correctors) -> dict[str, Transformer]:
    """The correctors by name. The first is "uncorrected", which changes nothing."""
    if isinstance(correctors, Mapping):
        named = list(correctors.items())
    else:
        is_one = isinstance(correctors, str | Pipeline)  # These can be iterated too.
        listed = (
            list(correctors) if isinstance(correctors, Iterable) and not is_one else [correctors]
        )
        counts = Counter(map(_short_name, listed))
        named = [(_short_name(c) if counts[_short_name(c)] == 1 else repr(c), c) for c in listed]
    by_name = {UNCORRECTED: FunctionTransformer()}
    for name, corrector in named:
        if isinstance(corrector, type) or not hasattr(corrector, "transform"):
            raise TypeError(f"A corrector must be a transformer like ArPLS(), got {corrector!r}.")
        if name in by_name:
            raise ValueError(f"The name {name!r} is taken. Pass a dict that gives another.")
        by_name[name] = corrector
    return by_name


def _short_name(corrector: object) -> str:
    if isinstance(corrector, Pipeline):
        return " + ".join(_short_name(s) for _, s in corrector.steps if hasattr(s, "transform"))
    if isinstance(corrector, FrozenEstimator):
        return f"frozen {_short_name(corrector.estimator)}"
    return type(corrector).__name__


def fit_and_correct(
    corrector: Transformer, X: Any, y: np.ndarray | None = None, groups: np.ndarray | None = None
) -> tuple[Transformer, Any]:
    """A fitted clone, and its output for `X`. A frozen corrector has no `fit_transform`."""
    fitted = quiet_clone(corrector)
    options = {} if groups is None else dict.fromkeys(_group_keywords(fitted), groups)
    if hasattr(fitted, "fit_transform"):
        return fitted, fitted.fit_transform(X, y, **options)
    return fitted, fitted.fit(X, y, **options).transform(X)


def _group_keywords(corrector: Transformer) -> list[str]:
    """The keywords of `fit` by which the groups reach each step that cross-validates."""
    if not isinstance(corrector, Pipeline):
        return ["groups"] * has_fit_parameter(corrector, "groups")
    is_routed = get_config()["enable_metadata_routing"]
    return [
        keyword if is_routed else f"{name}__{keyword}"
        for name, step in corrector.steps
        for keyword in _group_keywords(step)
    ]


def complete_matrix(spectra: Any, source: str) -> np.ndarray:
    """`spectra` as a float matrix, checked for the gaps that PLS and PCA cannot take."""
    matrix = to_matrix(spectra).astype(np.float64, copy=False)
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        raise ValueError(
            f"{source} holds {matrix[row, column]} in row {row}, column {column}. PLS and PCA need "
            "complete spectra: drop or fill such rows or columns first."
        )
    return matrix


def take_rows(X: Any, rows: np.ndarray) -> Any:
    """A copy of some rows. A data frame stays one, since its labels may be the axis."""
    if hasattr(X, "iloc"):
        return X.iloc[rows].copy()
    if hasattr(X, "column_names"):  # Arrow
        return X.take(rows)
    return X[rows] if hasattr(X, "columns") else to_array(X)[rows]
