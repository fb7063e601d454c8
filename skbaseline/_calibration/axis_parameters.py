"""Handing the `x` and `exclude` of `BaselineCV` to each step of a candidate."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.pipeline import Pipeline

from .._core.data.axis import Axis, Ranges, range_mask
from .._core.data.containers import column_labels, to_matrix
from .._core.transformer import CurveTransformer
from .._methods import AutoBaseline
from .._methods.ratio import BaselineRatio
from .candidates import Candidate, describe, ignores_y, is_passthrough
from .protocols import Transformer


@dataclass(frozen=True)
class AxisParameters:
    """`x` and `exclude`, as they apply to the columns that one step of a pipeline receives."""

    x: Axis
    exclude: Ranges
    positions: np.ndarray | None  # Where the columns lie, in the units of `exclude`, if known.

    def clone_for(self, candidate: Candidate, X: Any, y: np.ndarray) -> BaseEstimator:
        """Clone a transformer for `X`, and set `x` and `exclude` on our steps that lack them."""
        prepared = clone(candidate)
        if self.x is not None or self.exclude is not None:
            self._set_on(prepared, X, y)
        return prepared

    def _set_on(self, step: Transformer, X: Any, y: np.ndarray) -> None:
        if isinstance(step, Pipeline):
            self._set_on_steps(
                [inner for _, inner in step.steps if not is_passthrough(inner)], X, y
            )
        elif isinstance(step, BaselineRatio):
            step.estimator = step.estimator or AutoBaseline()
            self._set_on(step.estimator, X, y)
        elif isinstance(step, CurveTransformer):
            unset = {name for name, value in step.get_params(deep=False).items() if value is None}
            if "exclude" in unset and self.exclude is not None and self.positions is None:
                raise ValueError(
                    f"exclude cannot be passed on to {describe(step)}, because an earlier step of "
                    "that candidate changes the columns in a way that cannot be followed. Give "
                    "the step an exclude of its own, which may be []."
                )
            step.set_params(**{name: getattr(self, name) for name in unset & {"x", "exclude"}})

    def _set_on_steps(self, steps: list[Transformer], X: Any, y: np.ndarray) -> None:
        current = self
        for at, step in enumerate(steps):
            current._set_on(step, X, y)
            if not any(map(_takes_axis, steps[at + 1 :])):
                break
            if current.x is not None:  # Only the first step sees a frame's labels.
                current = replace(current, x=current.positions)
            if not all(map(ignores_y, steps[at:])):  # A foreign step may change the columns.
                fitted = clone(step).fit(X.copy(), y)
                before, X = X, fitted.transform(X.copy())
                if not ignores_y(step):
                    current = current._for_columns(_source_columns(fitted, before, np.shape(X)[1]))

    def _for_columns(self, sources: np.ndarray | None) -> Self:
        """The parameters after a step whose output columns come from the indices `sources`."""
        if sources is None or self.positions is None:
            return replace(self, x=None, positions=None)
        if np.array_equal(sources, columns := np.arange(len(self.positions))):
            return self
        positions = np.interp(sources, columns, self.positions)
        axis = np.arange(len(sources)) if self.x is None else positions
        ranges = []
        for pair in np.reshape([] if self.exclude is None else np.asarray(self.exclude), (-1, 2)):
            ends = self.positions[range_mask("exclude", pair, self.positions)]
            inside = (positions >= min(*pair, *ends)) & (positions <= max(*pair, *ends))
            ranges += _mask_to_ranges(inside, axis)
        x = None if self.x is None else axis
        return replace(self, x=x, exclude=ranges or None, positions=axis)


def _takes_axis(step: Transformer) -> bool:
    return isinstance(step, Pipeline | BaselineRatio | CurveTransformer)


def _source_columns(fitted: Transformer, X: Any, n_columns: int) -> np.ndarray | None:
    """For each output column of a step, the index in `X` that it comes from.

    The step is tried on two rows that count the columns. This finds columns that are selected or
    averaged. Any other step is taken to keep its columns in place, or gives None if their number
    changes.
    """
    columns = np.arange(np.shape(X)[1], dtype=np.float64)
    probe = np.array([columns, 3 * columns + 7])
    try:
        if (labels := column_labels(X)) is not None:
            probe = type(X)(dict(zip(labels, probe.T, strict=True)))
        with np.errstate(all="ignore"):
            sources, scaled = to_matrix(fitted.transform(probe))
        is_picked = np.allclose(scaled, 3 * sources + 7)
    except Exception:  # A foreign step may raise anything on these artificial rows.
        is_picked = False
    if n_columns == len(columns):
        return sources if is_picked and np.array_equal(np.sort(sources), columns) else columns
    return sources if is_picked else None


def _mask_to_ranges(inside: np.ndarray, axis: np.ndarray) -> list[tuple[float, float]]:
    """The ranges of the axis that hold the points `inside`, and no other."""
    order = np.argsort(axis, kind="stable")
    edges = np.flatnonzero(np.diff(np.r_[False, inside[order], False])).reshape(-1, 2)
    return [(float(axis[order[start]]), float(axis[order[stop - 1]])) for start, stop in edges]
