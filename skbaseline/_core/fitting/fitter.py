"""`fit`: set up the axis, draw a sample of the rows, and learn from it."""

import math
from copy import copy
from functools import partial, reduce
from typing import Any

import numpy as np

from ..data.axis import range_mask, resolve_axis
from ..data.containers import column_labels, is_dask_array
from ..data.grid import Grid
from ..data.labels import warn_of_indices
from ..messages.selection import in_selection
from ..running import hooks, lazy, runner
from ..running.chunks import map_chunks
from ..running.estimates import Chunk
from ..running.protocols import CurveEstimator, is_corrector
from ..running.reports import warn_of_rows
from .advice import quantity_of, warn_of_fit
from .inputs import read_for_fit
from .parameters import mark_fitted, mark_unfitted
from .sample import Draw, Sample, draw_only_row, draw_rows, merge_draws, sum_rows
from .tuning import auto_names, choose_values

_POINTS_A_ROW = 2**14  # If rows are longer than this, fewer of them are sampled.


def fit(estimator: CurveEstimator, X: Any, y: object) -> Any:
    quantity, X = quantity_of(X), _set_up(estimator, X)
    if not is_dask_array(X):
        draw = _draw_from_all(estimator, X)
    elif estimator.__skbaseline_needs_rows__():
        draw = lazy.reduce_blocks(partial(_draw, estimator), merge_draws, X).compute()[0]
    else:
        draw = _draw(estimator, X[: min(X.chunks[0][0], _sample_size(estimator))].compute(), 0)
    return _finish(estimator, draw, quantity, y)


def fit_and_run(
    estimator: CurveEstimator, X: Any, y: object, output: str, dtype: type | None = None
) -> np.ndarray:
    """`fit`, and then one output of `runner.run`, for data in memory. No work is done twice."""
    quantity, X = quantity_of(X), _set_up(estimator, X)
    sample, _ = _learn(estimator, _draw_from_all(estimator, X), y)
    outputs, report = runner.run(estimator, X, 0, [output], dtype, sample=sample)
    _close(estimator, report.n_iter[estimator.sample_indices_].max(initial=1))
    has_spoken = warn_of_fit(estimator, sample, quantity)
    warn_of_rows(estimator, report, of_doubt=not has_spoken)
    return outputs[output]


def fit_lazily(estimator: CurveEstimator, X: Any) -> Any:
    """Check the parameters now; return the fitted estimator, lazy if it needs the data.

    `X` is a Dask array of any shape, split along its first dimension only.
    """
    stand_in = np.broadcast_to(np.zeros((), X.dtype), (math.prod(X.shape[:-1]), X.shape[-1]))
    _set_up(estimator, stand_in)
    if not estimator.__skbaseline_needs_rows__():
        return _finish(estimator, _draw(estimator, stand_in[:0], 0))
    draw = lazy.reduce_blocks(partial(_draw, estimator), merge_draws, X)
    return lazy.finish_lazily(partial(_finish_copy, estimator), draw)


def warn_of_index_units(estimator: CurveEstimator, labels: Any) -> None:
    """Warn if a parameter in axis units counts columns, though the data has an axis."""
    if estimator.x is None and is_corrector(estimator):
        names = estimator.__skbaseline_in_axis_units__() if labels is not None else []
        if names:
            warn_of_indices(" and ".join(names), labels, 'x="columns"')


def grid_of(estimator: CurveEstimator) -> Grid:
    return Grid(estimator.x_, getattr(estimator, "anchored_", None), estimator._mirrors_axis)


def _set_up(estimator: CurveEstimator, X: Any) -> Any:
    mark_unfitted(estimator)
    estimator._check_parameters()
    matrix, labels = read_for_fit(estimator, X), column_labels(X)
    estimator.x_ = axis = resolve_axis(estimator.x, labels, matrix.shape[1])
    if is_corrector(estimator):
        estimator.excluded_ = excluded = range_mask("exclude", estimator.exclude, axis)
        estimator.anchored_ = range_mask("anchor", estimator.anchor, axis) & ~excluded
        if excluded.all():
            raise ValueError(
                f"exclude={estimator.exclude!r} leaves no point of the axis, which runs from "
                f"{axis.min():g} to {axis.max():g}."
            )
    estimator.grid_ = grid_of(estimator)
    _call_guarded(estimator, "_learn_from_grid")
    warn_of_index_units(estimator, labels)
    return matrix


def chooses_from_rows(estimator: CurveEstimator) -> bool:
    """Whether a hook or the search for "auto" needs a sample that shows the rare bands too."""
    return hooks.learns(estimator) or bool(auto_names(estimator))


def _sample_size(estimator: CurveEstimator) -> int:
    most = estimator._sample_rows
    return max(1, min(most, most * _POINTS_A_ROW // len(estimator.x_)))


def _draw_from_all(estimator: CurveEstimator, X: np.ndarray) -> Draw:
    if len(X) == 1 and not estimator._needs_mean:
        return draw_only_row(runner.usable_rows(estimator, X), _sample_size(estimator))
    return _draw(estimator, X, 0)


def _draw(estimator: CurveEstimator, X: np.ndarray, first_row: int) -> Draw:
    def draw(rows: slice) -> Draw:
        start = first_row + rows.start
        spectra = runner.usable_rows(estimator, X[rows], start)
        sums = sum_rows(spectra, estimator.grid_.x) if estimator._needs_mean else None
        covers = chooses_from_rows(estimator)
        return draw_rows(spectra, start, _sample_size(estimator), covers, sums)

    return reduce(merge_draws, map_chunks(draw, X.shape, estimator.n_jobs))


def _learn(estimator: CurveEstimator, draw: Draw, y: object) -> tuple[Sample, int | None]:
    """Returns the sample, and the most passes that its rows need if a search found that out."""
    sample = Sample(draw, estimator.grid_, has_target=y is not None or in_selection())
    estimator.sample_indices_ = sample.indices
    for name in estimator._candidates:
        setattr(estimator, f"{name}_", getattr(estimator, name))
    _call_guarded(estimator, "_learn", sample)
    return sample, choose_values(estimator, sample, len(sample.indices) == draw.size)


def _call_guarded(estimator: CurveEstimator, hook: str, *arguments: Any) -> None:
    before = {name: getattr(estimator, name, None) for name in hooks.RESERVED}
    getattr(estimator, hook)(*arguments)
    for name, value in before.items():
        if getattr(estimator, name, None) is not value:
            raise TypeError(f"{type(estimator).__name__}.{hook} must not set {name}: fit does.")


def _finish(estimator: CurveEstimator, draw: Draw, quantity: str = "", y: object = None) -> Any:
    sample, passes = _learn(estimator, draw, y)
    warn_of_fit(estimator, sample, quantity)
    cls: Any = type(estimator)
    is_single_pass = hooks.is_built_in(cls) and hooks.is_default(cls._fit_curves)
    if passes is None and not is_single_pass:
        # Count the passes for `n_iter_`. A faulty hook then also fails in `fit`, not later.
        chunk = Chunk(sample.spectra, np.empty_like(sample.spectra))
        passes = estimator.__skbaseline_estimate__(chunk).fit.n_iter.max()
    _close(estimator, passes or 1)
    return estimator


def _finish_copy(estimator: CurveEstimator, draw: Draw) -> Any:
    return _finish(copy(estimator), draw)  # Dask may run this again, or twice at once.


def _close(estimator: CurveEstimator, passes: int) -> None:
    mark_fitted(estimator)
    if not hasattr(estimator, "n_iter_"):  # A subclass may have set its own.
        estimator.n_iter_ = int(passes)
