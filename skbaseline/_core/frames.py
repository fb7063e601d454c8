"""The frames that `set_output` asks for, and the names of their columns."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import TransformerMixin

from .containers import column_labels, distinct_names, frame_like
from .labels import own_labels


class _Probe(TransformerMixin):
    """Given an estimator's attributes, it shows which container scikit-learn would return."""

    def transform(self, X: np.ndarray) -> Any:
        return X

    def get_feature_names_out(self) -> list[str]:
        return ["any"]


def as_output(estimator: Any, values: Any, X: Any) -> Any:
    """Follow `set_output`. scikit-learn's own wrapper would put the labels of `fit` on X."""
    example = _example_output(estimator)
    if isinstance(example, np.ndarray):
        return values
    labels = column_labels(X)
    is_named = estimator._skbaseline_labels is None and own_labels(X) is None
    if labels is None or is_named or len(labels) != values.shape[1]:
        labels = np.asarray(estimator.get_feature_names_out())
    if isinstance(example, pd.DataFrame):
        is_pandas = isinstance(X, pd.DataFrame)
        frame = pd.DataFrame(values, X.index if is_pandas else None, labels, copy=False)
        frame.attrs = X.attrs if is_pandas else {}  # Such as the axis' name, from a file.
        return frame
    return frame_like(example, np.asarray(values), labels)


def names_out(estimator: Any, usual: np.ndarray) -> np.ndarray:
    """The labels of `fit` where scikit-learn has not kept them, and else its `usual` names."""
    if (labels := estimator._skbaseline_labels) is None:
        return usual
    if labels.dtype.kind in "iuf":
        return as_written(estimator, labels.copy().view(_Numbers))
    return as_written(estimator, labels.copy())


def as_written(estimator: Any, names: np.ndarray) -> np.ndarray:
    """The names as the next step of a pipeline sees them, which in Polars is as text."""
    if isinstance(_example_output(estimator), np.ndarray | pd.DataFrame):
        return names
    return np.array(distinct_names(names), dtype=object)


def _example_output(estimator: Any) -> Any:
    probe = _Probe()
    probe.__dict__ = vars(estimator)
    return _Probe.transform(probe, np.zeros((1, 1)))


class _Numbers(np.ndarray):
    """Numbers that pass for names in scikit-learn's diagram, which calls `replace` on each."""

    def __iter__(self) -> Iterator[Any]:
        plain = np.asarray(self)
        is_numeric = plain.ndim == 1 and plain.dtype.kind in "iuf"
        return map(_with_replace(plain.dtype.name), plain) if is_numeric else iter(plain)

    def __array_wrap__(self, array: Any, *_: Any) -> Any:
        return np.asarray(array)[()]

    def __reduce_ex__(self, protocol: Any) -> Any:
        return np.asarray(self).__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


@cache
def _with_replace(dtype: str) -> type:
    members = {"replace": lambda self, *how: str(self).replace(*how)}
    return type(dtype, (np.dtype(dtype).type,), members)
