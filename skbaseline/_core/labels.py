"""Column labels that are positions, which scikit-learn neither keeps nor compares."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd


def own_labels(X: Any) -> np.ndarray | None:
    """A frame's labels if they cannot be feature names, as they are numbers or repeat."""
    if (columns := getattr(X, "columns", None)) is None:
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
        positions = np.array(labels, dtype=np.float64)
    except (TypeError, ValueError):
        return None
    return positions if positions.ndim == 1 else None


def first_difference(positions: np.ndarray, expected: np.ndarray) -> int | None:
    differs = abs(positions - expected) > 1e-6 * np.ptp(expected)
    return int(np.argmax(differs)) if differs.any() else None


def to_frame(values: Any, library: str, labels: Any, X: Any) -> Any:
    """The output of `transform` as `set_output` asks for it."""
    if library == "pandas":
        index = X.index if isinstance(X, pd.DataFrame) else None
        return pd.DataFrame(values, index, labels, copy=False)
    if library != "polars":
        raise ValueError(f'The output must be "default", "pandas" or "polars"; got {library!r}.')
    import polars

    return polars.DataFrame(np.asarray(values), schema=_unique_text(labels), orient="row")


def _unique_text(labels: Any) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for name in map(str, labels):
        names.append(f"{name}_{seen[name]}" if seen[name] else name)
        seen[name] += 1
    return names
