"""Column labels that are positions, which scikit-learn neither keeps nor compares."""

from typing import Any

import numpy as np
import pandas as pd

from ..messages.callers import warn
from .containers import column_labels, without_repeat_marks


def own_labels(X: Any) -> np.ndarray | None:
    """A frame's labels if they cannot be feature names, as they are numbers or repeat."""
    if (columns := column_labels(X)) is None:
        return None
    labels = np.array(columns)
    if labels.dtype == object and all(isinstance(label, int | float) for label in labels):
        labels = np.array(labels.tolist())
    if labels.dtype.kind in "iuf":
        return labels
    return None if len(set(columns)) == len(columns) else pd.Index(columns).to_numpy(copy=True)


def label_positions(labels: Any) -> np.ndarray | None:
    """The labels as numbers, "400.5" too; None unless they all are."""
    try:
        positions = np.array(without_repeat_marks(labels), dtype=np.float64)
    except (TypeError, ValueError):
        return None
    return positions if positions.ndim == 1 else None


def first_difference(positions: np.ndarray, expected: np.ndarray) -> int | None:
    differs = abs(positions - expected) > 1e-6 * np.ptp(expected)
    return int(np.argmax(differs)) if differs.any() else None


def warn_of_indices(subject: str, labels: Any, remedy: str) -> None:
    """Warn that `subject` counts columns, if `labels` are an axis that says otherwise."""
    positions = label_positions(labels)
    if positions is not None and (positions != np.arange(len(positions))).any():
        warn(
            f"The unit of {subject} is the column index, since x is None, but the data is "
            f"labelled from {positions[0]:g} to {positions[-1]:g}. Pass {remedy} for the units "
            f"of those labels, or x=range({len(positions)}) if indices are meant."
        )
