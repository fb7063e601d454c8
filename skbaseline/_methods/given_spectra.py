"""Spectra that are parameters, such as a reference: their checks, and their labels."""

from typing import Any

import numpy as np
import pandas as pd

from .._core.data.containers import labels_along, to_floats
from .._core.data.labels import label_positions
from .._core.messages.callers import warn
from .._core.transformer import CurveTransformer


def axes_of(estimator: CurveTransformer) -> list[Any]:
    """Return the column labels seen in `fit` and then the axis, leaving out any that is absent."""
    labels = getattr(estimator, "feature_names_in_", estimator._skbaseline_labels)
    axis = None if estimator.x is None else estimator.x_
    return [known for known in (labels, axis) if known is not None]


def match_to_labels(
    estimator: CurveTransformer, name: str, labels: Any, single: bool = False, strict: bool = False
) -> None:
    """Match the spectra in a parameter to `labels` now, for a fit on data that has lost its own."""
    if (value := getattr(estimator, name)) is not None:
        axes = [labels] if estimator.x is None else [labels, estimator.x]
        needed = np.ones(len(labels), bool)
        setattr(estimator, name, read_spectra(name, value, axes, needed, single, strict))


def read_spectra(
    name: str, value: Any, axes: list[Any], needed: np.ndarray, single: bool, strict: bool = False
) -> np.ndarray:
    """Return `value` as one spectrum a row, in the columns of X that `axes` label; NaN if unknown.

    A labelled spectrum must reach the `needed` columns. Unless `strict`, one that does not, but
    has as many points, is taken in its order with a warning.
    """
    wanted = f"{name} must be None or hold a value for each of the {len(needed)} columns of X"
    is_list = isinstance(value, list | tuple) and any(hasattr(item, "ndim") for item in value)
    parts = []
    for item in value if is_list and np.ndim(value[0]) == 1 else [value]:
        try:
            spectra = to_floats(item)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{wanted}; got {value!r:.200}.") from error
        labels = labels_along(item, spectra.ndim - 1) if spectra.ndim in (1, 2) else None
        if labels is not None and axes:
            spectra = _aligned(name, spectra, labels, axes, needed, strict)
        if spectra.ndim > 2 or spectra.shape[-1:] != needed.shape:
            raise ValueError(f"{wanted}; got shape {spectra.shape}.")
        parts.append(spectra)
    spectra = np.vstack(parts)
    if single and len(spectra) != 1:
        raise ValueError(f"{wanted}; got shape {spectra.shape}.")
    if np.isinf(spectra).any() or np.isnan(spectra[:, needed]).all(axis=1).any():
        raise ValueError(f"{wanted}; got infinity, or only NaN.")
    return spectra


def _aligned(
    name: str, spectra: np.ndarray, labels: Any, axes: list[Any], needed: np.ndarray, strict: bool
) -> np.ndarray:
    own, fits = label_positions(labels), len(labels) == len(needed)
    is_count = own is not None and np.array_equal(own, np.arange(len(own)))
    for axis in axes:
        ours, theirs = pd.Index(labels), pd.Index(axis)
        if own is not None and (positions := label_positions(axis)) is not None:
            ours, theirs = pd.Index(own), pd.Index(positions)
        if ours.equals(theirs):
            return spectra
        if ours.is_unique and (found := ours.get_indexer(theirs)).min() >= 0:
            return spectra[..., found]
    if is_count:  # The default index says nothing of the axis.
        return spectra
    for axis in map(label_positions, axes):
        if own is not None and axis is not None and len(own) > 1:
            order, step = np.argsort(own), np.ptp(own) / (len(own) - 1)
            reached = (own.min() - step <= axis) & (axis <= own.max() + step)
            if reached[needed].all():
                rows = [np.interp(axis, own[order], row[order]) for row in np.atleast_2d(spectra)]
                return np.where(reached, rows, np.nan)
    first, last = np.asarray(labels)[[0, -1]]
    problem = f"The labels of {name}, from {first} to {last}, do not cover those of X."
    if strict or not fits:
        raise ValueError(f"{problem} Crop X, or exclude the rest.")
    warn(f"{problem} Its values are taken in their order; pass an array if that is meant.")
    return spectra
