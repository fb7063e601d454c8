"""The points as a method sees them, and the way there from the input's columns and back."""

import numpy as np

from .axis import ROUNDING, unit_steps


class Grid:
    """The input's points on a strictly rising axis. Columns at one position are one point.

    Attributes
    ----------
    x : ndarray of shape (n_points,)
        The positions, in the units of the axis.
    steps : ndarray of shape (n_points - 1,)
        The distances between neighbours, scaled to mean 1.
    anchored : ndarray of bool, of shape (n_points,)
        The points that are known to be pure baseline.
    point_of_column : ndarray of int, of shape (n_features,)
        Where each column of the input went.
    in_column_order : bool
        Whether the points are the columns as they stand.
    """

    def __init__(self, axis: np.ndarray, anchored: np.ndarray | None, mirror: bool) -> None:
        """With `mirror`, a falling axis is negated, so that its columns keep their order."""
        if mirror and (axis[1:] <= axis[:-1]).all():
            axis = -axis
        self.in_column_order = bool((axis[1:] > axis[:-1]).all())
        self.x, self.point_of_column = axis.copy(), np.arange(len(axis))
        if not self.in_column_order:
            self._order = np.argsort(axis, kind="stable")
            rising = axis[self._order]
            is_new = np.diff(rising, prepend=-np.inf) > ROUNDING * np.ptp(axis) / len(axis)
            self._firsts = np.flatnonzero(is_new)
            self.point_of_column[self._order] = np.cumsum(is_new) - 1
            self.x = rising[is_new]
        self.steps = unit_steps(self.x)
        self.anchored = np.zeros(len(self.x), dtype=bool)
        if anchored is not None:
            self.anchored[self.point_of_column[anchored]] = True

    def from_columns(self, values: np.ndarray) -> np.ndarray:
        """Put the last dimension in axis order. A repeated position gets its mean, without NaN."""
        if self.in_column_order:
            return values
        values = np.take(values, self._order, axis=-1)
        if len(self.x) == len(self._order):
            return values
        known = ~np.isnan(values)
        totals = np.add.reduceat(np.where(known, values, 0.0), self._firsts, axis=-1)
        counts = np.add.reduceat(known, self._firsts, axis=-1, dtype=np.float64)
        return totals / np.where(counts > 0, counts, np.nan)

    def to_columns(self, values: np.ndarray) -> np.ndarray:
        """Put the last dimension back in the input's order."""
        return values if self.in_column_order else np.take(values, self.point_of_column, axis=-1)
