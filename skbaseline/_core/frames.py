"""The frames that `set_output` asks for, and the names of their columns."""

from typing import Any

import numpy as np
import pandas as pd

from .compat.set_output import NumericNames, example_output
from .data.containers import column_labels, distinct_names, frame_like
from .data.labels import own_labels
from .running.protocols import Estimator


def as_output(estimator: Estimator, values: Any, X: Any) -> Any:
    """Follow `set_output`. scikit-learn's own wrapper would put the labels of `fit` on X."""
    example = example_output(estimator)
    if isinstance(example, np.ndarray):
        return values
    labels = column_labels(X)
    is_named = estimator._skbaseline_labels is None and own_labels(X) is None
    if labels is None or is_named or len(labels) != values.shape[1]:
        labels = np.asarray(estimator.get_feature_names_out())
    if isinstance(example, pd.DataFrame):
        is_pandas = isinstance(X, pd.DataFrame)
        frame = pd.DataFrame(values, X.index if is_pandas else None, labels, copy=False)
        frame.attrs = X.attrs if is_pandas else {}  # They hold the axis' name, for example.
        return frame
    return frame_like(example, np.asarray(values), labels)


def names_out(estimator: Estimator, usual: np.ndarray) -> np.ndarray:
    """The labels of `fit` where scikit-learn has not kept them, and else its `usual` names."""
    if (labels := estimator._skbaseline_labels) is None:
        return usual
    if labels.dtype.kind in "iuf":
        return as_written(estimator, labels.copy().view(NumericNames))
    return as_written(estimator, labels.copy())


def as_written(estimator: Estimator, names: np.ndarray) -> np.ndarray:
    """The names as the next step of a pipeline sees them, which in Polars is as text."""
    if isinstance(example_output(estimator), np.ndarray | pd.DataFrame):
        return names
    return np.array(distinct_names(names), dtype=object)
