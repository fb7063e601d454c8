"""Spectra that are parameters, such as a reference: their checks, and their labels."""

from typing import Any

import numpy as np
import pandas as pd

from .._core.data.axis import holes, range_mask, resolve_axis
from .._core.data.containers import labels_along, to_floats
from .._core.data.labels import label_positions
from .._core.fitting.sample import Sample
from .._core.messages.callers import warn
from .._core.transformer import CurveTransformer
from ..base import BaselineCorrector

# A spectrum may lack this share of the points without a warning, as a few dead pixels hide no band.
_MOST_UNKNOWN = 0.01


def axes_of(estimator: CurveTransformer) -> list[Any]:
    """Return the column labels seen in `fit` and then the axis, leaving out any that is absent."""
    labels = getattr(estimator, "feature_names_in_", estimator._skbaseline_labels)
    axis = None if estimator.x is None else estimator.x_
    return [known for known in (labels, axis) if known is not None]


def match_to_labels(
    estimator: BaselineCorrector, name: str, labels: Any, single: bool = False, strict: bool = False
) -> None:
    """Match the spectra in a parameter to `labels` now, for a fit on data that has lost its own."""
    if (value := getattr(estimator, name)) is not None:
        axes = [labels] if estimator.x is None else [labels, estimator.x]
        axis = resolve_axis(estimator.x, labels, len(labels))
        needed = ~range_mask("exclude", estimator.exclude, axis)
        needed |= not needed.any()  # `fit` names that mistake.
        setattr(estimator, name, read_spectra(name, value, axes, needed, single, strict))


def warn_of_unseen_holes(labels: Any) -> None:
    """Without `x`, the two sides of a cut pass for neighbours, and their step for a blank's."""
    positions = label_positions(labels)
    if positions is not None and (is_hole := holes(axis := np.unique(positions))).any():
        first, last = axis[is_hole.argmax() :][:2]
        warn(
            f"The labels of X skip from {first:g} to {last:g}, and the step there can falsify the "
            'amount of a blank. Pass x="columns".'
        )


def complain_of_gaps(
    name: str, given: np.ndarray, estimator: BaselineCorrector, sample: Sample
) -> None:
    """Say where spectra that are to be subtracted are unknown, though the rows are known."""
    grid = estimator.grid_
    is_unknown = np.isnan(grid.from_columns(given)).any(axis=0)
    if (lacking := is_unknown & ~np.isnan(sample.spectra).all(axis=0)).mean() > _MOST_UNKNOWN:
        first, last = grid.x[lacking][[0, -1]]
        sample.complaints.append(
            f"{name} is NaN at {lacking.sum()} points from x = {first:g} to {last:g}, or its axis "
            "skips them, so its bands there stay in the spectra. Crop X, or exclude that range."
        )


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
        if spectra.ndim == 2 and spectra.shape[1] == 1 < len(needed):  # One spectrum, upright.
            spectra, labels = spectra[:, 0], labels_along(item, 0)
        if labels is not None and axes:
            spectra = _aligned(name, spectra, labels, axes, needed, strict)
        if spectra.ndim > 2 or spectra.shape[-1:] != needed.shape:
            raise ValueError(f"{wanted}; got shape {spectra.shape}.{_advice_on_columns(spectra)}")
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
        if ours.is_unique:
            found = ours.get_indexer(theirs)
            # Names and counts cannot be interpolated, but may leave out what is excluded.
            is_cropped = not fits and (own is None or is_count) and found[needed].min() >= 0
            if found.min() >= 0 or is_cropped:
                return np.where(found >= 0, spectra[..., found], np.nan)
    if is_count:  # The default index says nothing of the axis.
        return spectra
    for axis in map(label_positions, axes):
        if own is not None and axis is not None and np.ptp(own) > 0:
            is_reached, is_skipped = _reach(np.unique(own), axis)
            if is_reached[needed].all():
                order = np.argsort(own)
                rows = [np.interp(axis, own[order], row[order]) for row in np.atleast_2d(spectra)]
                return np.where(is_reached & ~is_skipped, rows, np.nan)
    first, last = np.asarray(labels)[[0, -1]]
    problem = f"The labels of {name}, from {first} to {last}, do not cover those of X."
    if strict or not fits:
        remedy = " Crop X, or exclude the rest." if own is not None else " Label both alike."
        if advice := _advice_on_columns(spectra):
            remedy = f" It has shape {spectra.shape}.{advice}"
        raise ValueError(problem + remedy)
    warn(f"{problem} Its values are taken in their order; pass an array if that is meant.")
    return spectra


def _reach(own: np.ndarray, axis: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which points of `axis` lie within a step of the range of `own`, and which in its holes."""
    is_hole = holes(own)
    step = np.diff(own)[~is_hole].mean()
    before = (np.searchsorted(own, axis) - 1).clip(0, len(own) - 2)
    depths = np.minimum(axis - own[before], own[before + 1] - axis)
    return (own[0] - step <= axis) & (axis <= own[-1] + step), is_hole[before] & (depths > step / 2)


def _advice_on_columns(spectra: np.ndarray) -> str:
    is_upright = spectra.ndim == 2 and spectra.shape[0] > spectra.shape[1]
    advice = " If its spectra are columns, make any column of positions the index, and pass its .T."
    return advice if is_upright else ""
