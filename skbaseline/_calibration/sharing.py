"""Handing the `x` and `exclude` of `BaselineCV` to each step of a candidate."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import Pipeline

from .._core.axis import Axis, Ranges, range_mask
from .._core.containers import column_labels, to_matrix
from .._core.transformer import CurveTransformer
from .._methods import AutoBaseline
from .._methods.ratio import BaselineRatio
from .candidates import NOTHING, describe, ignores_y, is_nothing


@dataclass(frozen=True)
class Shared:
    """The two parameters, for the columns that reach a step."""

    x: Axis
    exclude: Ranges
    positions: np.ndarray | None  # Of the columns, in the units of `exclude`. None if unknown.

    def prepare(self, candidate: Any, X: Any, y: np.ndarray) -> Any:
        """A clone to be fitted to `X`, with these wherever one of our classes has None."""
        if is_nothing(candidate):
            return NOTHING
        prepared = clone(candidate)
        if self.x is not None or self.exclude is not None:
            self._give(prepared, X, y)
        return prepared

    def _give(self, step: Any, X: Any, y: np.ndarray) -> None:
        if isinstance(step, Pipeline):
            self._give_along([inner for _, inner in step.steps if not is_nothing(inner)], X, y)
        elif isinstance(step, BaselineRatio):
            step.estimator = step.estimator or AutoBaseline()
            self._give(step.estimator, X, y)
        elif isinstance(step, CurveTransformer):
            unset = {name for name, value in step.get_params(deep=False).items() if value is None}
            if "exclude" in unset and self.exclude is not None and self.positions is None:
                raise ValueError(
                    f"exclude cannot be passed on to {describe(step)}, because an earlier step of "
                    "that candidate changes the columns in a way that cannot be followed. Give "
                    "the step an exclude of its own, which may be []."
                )
            step.set_params(**{name: getattr(self, name) for name in unset & {"x", "exclude"}})

    def _give_along(self, steps: list[Any], X: Any, y: np.ndarray) -> None:
        shared = self
        for at, step in enumerate(steps):
            shared._give(step, X, y)
            if not any(map(_takes_axis, steps[at + 1 :])):
                break
            if shared.x is not None:  # Only the first step sees a frame's labels.
                shared = replace(shared, x=shared.positions)
            if not all(map(ignores_y, steps[at:])):  # Ours alone would keep the columns.
                fitted = clone(step).fit(X.copy(), y)
                before, X = X, fitted.transform(X.copy())
                if not ignores_y(step):
                    shared = shared._at(_sources(fitted, before, np.shape(X)[1]))

    def _at(self, sources: np.ndarray | None) -> Self:
        """For new columns that lie at the indices `sources` of the present ones."""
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
            ranges += _runs(inside, axis)
        x = None if self.x is None else axis
        return replace(self, x=x, exclude=ranges or None, positions=axis)


def _takes_axis(step: Any) -> bool:
    return isinstance(step, Pipeline | BaselineRatio | CurveTransformer)


def _sources(fitted: Any, X: Any, n_columns: int) -> np.ndarray | None:
    """The index in `X` of each column that a step picks or averages, or None if it does more."""
    columns = np.arange(np.shape(X)[1], dtype=np.float64)
    probe = np.array([columns, 3 * columns + 7])
    try:
        if (labels := column_labels(X)) is not None:
            probe = type(X)(dict(zip(labels, probe.T, strict=True)))
        with np.errstate(all="ignore"):
            sources, scaled = to_matrix(fitted.transform(probe))
        is_picked = np.allclose(scaled, 3 * sources + 7)
    except Exception:  # The step may refuse such rows in any way.
        is_picked = False
    if n_columns == len(columns):
        return sources if is_picked and np.array_equal(np.sort(sources), columns) else columns
    return sources if is_picked else None


def _runs(inside: np.ndarray, axis: np.ndarray) -> list[tuple[float, float]]:
    """The ranges of the axis that hold the points `inside`, and no other."""
    order = np.argsort(axis, kind="stable")
    edges = np.flatnonzero(np.diff(np.r_[False, inside[order], False])).reshape(-1, 2)
    return [(float(axis[order[start]]), float(axis[order[stop - 1]])) for start, stop in edges]
