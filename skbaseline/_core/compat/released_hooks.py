"""The adapter between the hooks of docs/extending.md and `__skbaseline_estimate__`.

Works around the released hooks, of which several give a method's curves. A class may write any of
them and call a parent's through `super()`, though the parent wrote another. Python's inheritance
links only methods of one name, so `link` fills in the missing ones.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._kernels.compiler.scheduler import RowFit
from ..._kernels.gaps import bridge_gaps
from ..._search.doubt import UNSURE, at_stake, measure_doubt, points_to_judge, where_unsure
from ..._search.reading import Reading
from ..messages.categories import UncertainBaselineWarning
from ..running.estimates import Chunk, Estimate, Note, fill_flat_rows
from ..running.hooks import checked, default, is_default
from ..running.notes import open_notebook, taking_notes

ESTIMATE = "__skbaseline_estimate__"
PLAIN_HOOKS = {"_baselines", "_takes_nan", "_takes_anchors"}
CURVE_HOOKS = {"_baselines", "_baselines_with_band", "_fit_curves"}

Method = Callable[[Any, Chunk], Estimate]


def link(cls: Any, base: type) -> None:
    """Of the hooks that give the curves, the one in the nearest class below `base` counts."""

    def nearest(*names: str) -> dict[str, Any]:
        for parent in cls.__mro__[: cls.__mro__.index(base)]:
            written = {name: vars(parent)[name] for name in names if name in vars(parent)}
            if written := {name: hook for name, hook in written.items() if not is_default(hook)}:
                return written
        return {}

    if ESTIMATE in vars(cls):
        cls._baselines, cls._baselines_with_band, cls._fit_curves = _as_hooks(vars(cls)[ESTIMATE])
    if ESTIMATE in nearest(ESTIMATE, "_scales", *PLAIN_HOOKS, *CURVE_HOOKS):
        return
    setattr(cls, ESTIMATE, estimate)
    curves = nearest(ESTIMATE, *CURVE_HOOKS)
    if curves and not curves.keys() & {ESTIMATE, "_baselines_with_band"}:
        # None stands for the parent's error band, if the parent's baselines come back unchanged.
        cls._has_error_band = False if cls._has_error_band is False else None
    own = nearest(ESTIMATE, "_fit_curves", *PLAIN_HOOKS)
    if own and "_fit_curves" not in own:
        cls._fit_curves, cls._has_weights = fit_by_baselines, False
    elif own and is_default(cls._baselines):
        cls._baselines = _as_hooks(_compiled(own["_fit_curves"]))[0]


@default
def estimate(estimator: Any, chunk: Chunk) -> Estimate:
    """`__skbaseline_estimate__` for a class that writes released hooks."""
    with taking_notes(chunk.in_full) as notebook:
        if getattr(estimator, "_has_error_band", False) or is_default(estimator._fit_curves):
            found = _by_plain_hooks(estimator, chunk)
        else:
            found = _compiled(type(estimator)._fit_curves)(estimator, chunk)
        scales = None
        if chunk.is_subtracted and hasattr(estimator, "_scales"):
            scales = estimator._scales(chunk.spectra, chunk.curves)
    if scales is not None:
        scales = checked(estimator, "_scales", scales, (len(chunk.curves),), finite=False)
    return found._replace(scales=scales, notes=[*found.notes, *notebook.notes])


@default
def fit_by_baselines(
    estimator: Any, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
) -> RowFit:
    """`_fit_curves` for a class that does not write it."""
    return _by_plain_hooks(estimator, Chunk(spectra, curves)).fit


def _compiled(fit_curves: Callable[..., RowFit | None]) -> Method:
    def run(estimator: Any, chunk: Chunk) -> Estimate:
        has_weights = chunk.in_full and estimator._has_weights
        weights = np.empty_like(chunk.curves) if has_weights else None
        fit = fit_curves(estimator, chunk.spectra, chunk.curves, weights)
        return Estimate(chunk.curves, fit or RowFit.direct(len(chunk.curves)), weights)

    return run


def _as_hooks(method: Method) -> tuple[Callable[..., Any], ...]:
    """What a subclass reaches through `super()`. The notebook keeps the rest of the result."""

    def run(estimator: Any, spectra: np.ndarray, in_full: bool) -> Estimate:
        rows, notebook = np.ascontiguousarray(spectra, np.float64), open_notebook()
        found = method(estimator, Chunk(rows, np.empty(rows.shape), in_full or notebook.in_full))
        notebook.parents = found._replace(curves=found.curves.copy())
        return found

    @default
    def _baselines(estimator: Any, spectra: np.ndarray) -> np.ndarray:
        return run(estimator, spectra, False).curves

    @default
    def _baselines_with_band(estimator: Any, spectra: np.ndarray, points: slice) -> Reading:
        found = run(estimator, spectra, True)
        reaches = np.zeros((2, *found.curves.shape)) if found.reaches is None else found.reaches
        return Reading(found.curves, reaches[..., points].copy())

    @default
    def _fit_curves(estimator: Any, spectra: np.ndarray, curves: np.ndarray, _: None) -> RowFit:
        return method(estimator, Chunk(spectra, curves)).fit

    return _baselines, _baselines_with_band, _fit_curves


def _by_plain_hooks(estimator: Any, chunk: Chunk) -> Estimate:
    spectra, curves = chunk.spectra, chunk.curves
    varied, fit = fill_flat_rows(chunk)
    rows, points = spectra[varied], slice(None) if chunk.in_full else points_to_judge(spectra)
    reaches = np.zeros((2, *curves[:, points].shape)) if estimator._has_error_band else None
    if not estimator._takes_nan:
        bridge_gaps(rows, estimator.grid_.x)
    if len(rows) and reaches is not None:
        hook, shape = "_baselines_with_band", reaches[:, varied].shape
        baselines, error_band = estimator._baselines_with_band(rows, points)
        curves[varied] = checked(estimator, hook, baselines, rows.shape)
        reaches[:, varied] = checked(estimator, hook, error_band, shape).clip(0)
    elif len(rows):
        curves[varied] = checked(estimator, "_baselines", estimator._baselines(rows), rows.shape)
    if not estimator._takes_anchors:
        pinned = estimator.grid_.anchored & ~np.isnan(spectra)
        np.copyto(curves, spectra, where=pinned)
        if reaches is not None:
            reaches[:, pinned[:, points]] = 0

    found, parents = Estimate(curves, fit), open_notebook().parents
    if parents is not None and len(parents.curves) == len(rows):
        fit.n_iter[varied], fit.converged[varied] = parents.fit
        found = found._replace(amounts=_in_all_rows(parents.amounts, varied))
        if _is_unchanged(parents, curves, reaches, varied, points):
            return _with_parents_doubt(found, parents, varied, chunk.in_full)
    return found if reaches is None else _with_doubt(estimator, found, chunk, reaches, points)


def _is_unchanged(
    parents: Estimate,
    curves: np.ndarray,
    reaches: np.ndarray | None,
    varied: np.ndarray,
    points: slice,
) -> bool:
    if reaches is None or parents.reaches is None:
        return reaches is None and np.array_equal(parents.curves, curves[varied])
    has_same_reaches = np.array_equal(parents.reaches[..., points], reaches[:, varied])
    return has_same_reaches and np.array_equal(parents.curves, curves[varied])


def _with_parents_doubt(
    found: Estimate, parents: Estimate, varied: np.ndarray, in_full: bool
) -> Estimate:
    if not in_full or parents.reaches is None:
        return found._replace(notes=parents.notes)
    return found._replace(
        reaches=np.array([_in_all_rows(side, varied) for side in parents.reaches]),
        doubt=_in_all_rows(parents.doubt, varied),
        doubtful=_in_all_rows(parents.doubtful, varied),
        notes=parents.notes,
    )


def _in_all_rows(values: np.ndarray | None, varied: np.ndarray) -> np.ndarray | None:
    """With zeros for the flat rows, which the hook did not see."""
    if values is None:
        return None
    filled = np.zeros((len(varied), *values.shape[1:]), values.dtype)
    filled[varied] = values
    return filled


def _with_doubt(
    estimator: Any, found: Estimate, chunk: Chunk, reaches: np.ndarray, points: slice
) -> Estimate:
    spectra, grid = chunk.spectra, estimator.grid_
    doubt = measure_doubt(spectra, Reading(found.curves, reaches), points)
    unsure = at_stake(doubt.risk >= UNSURE, spectra, grid.x, doubt, grid.anchored.mean() > 0.5)
    note = Note(
        f"{type(estimator).__name__} is unsure of the baseline in {{}}, most of all at x = "
        "{places}, and may have erased bands. Give anchor, ranges of pure baseline, on both sides.",
        unsure.sum(),
        UncertainBaselineWarning,
        where_unsure(spectra[unsure], reaches[:, unsure], points),
    )
    if chunk.in_full:
        found = found._replace(reaches=reaches, doubt=doubt.half_width, doubtful=unsure)
    return found._replace(notes=[note])
