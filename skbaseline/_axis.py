"""The spectral axis, and ranges on it."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

Axis: TypeAlias = ArrayLike | Literal["columns"] | None
Ranges: TypeAlias = ArrayLike | None

# A share of the step below which two positions count as the same.
_ROUNDING = 1e-9


def resolve_axis(x: Axis, columns: Any, n_points: int) -> np.ndarray:
    """The position of each point, from the parameter `x` and a frame's column labels."""
    if x is None:
        return np.arange(n_points, dtype=np.float64)
    unusable = f'x must be None, "columns" or one number for each point; got {x!r:.200}.'
    if isinstance(x, str):
        if x != "columns":
            raise ValueError(unusable)
        if columns is None:
            raise ValueError('x="columns" needs a DataFrame, but X has no column labels.')
        axis = axis_from_labels(columns)
    else:
        try:
            axis = np.array(x, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise ValueError(unusable) from error
    if axis.shape != (n_points,):
        raise ValueError(
            f"x must hold one value for each of the {n_points} columns of X; "
            f"got shape {axis.shape}."
        )
    if not (finite := np.isfinite(axis)).all():
        at = np.argmin(finite)
        raise ValueError(f"x must be finite; got {axis[at]} at position {at}.")
    directions = np.sign(np.diff(axis))
    if (wrong := directions * (1 if directions.sum() >= 0 else -1) <= 0).any():
        at = np.argmax(wrong)
        raise ValueError(
            f"x must be strictly rising or strictly falling; got {axis[at]:g} then "
            f"{axis[at + 1]:g} at positions {at} and {at + 1}."
        )
    return axis


def axis_from_labels(columns: Any) -> np.ndarray:
    axis = np.empty(len(columns))
    for at, label in enumerate(list(columns)):
        try:
            axis[at] = float(label)
        except (TypeError, ValueError):
            raise ValueError(
                f'x="columns" needs numeric labels, but column {at} is labelled {label!r}. '
                "Drop that column or move it to the index."
            ) from None
    return axis


def unit_steps(axis: np.ndarray) -> np.ndarray:
    """The distances between neighbours, scaled to mean 1; exactly 1 on an even axis."""
    steps = axis[1:] - axis[:-1]
    if len(steps):
        steps /= (axis[-1] - axis[0]) / len(steps)
        if abs(steps - 1).max() < _ROUNDING:
            steps.fill(1.0)
    return steps


def range_mask(name: str, ranges: Ranges, axis: np.ndarray) -> np.ndarray:
    """Which points lie in one (low, high) pair, or in any of a sequence of them."""
    mask = np.zeros(len(axis), dtype=bool)
    if ranges is None:
        return mask
    unusable = f"{name} must be None, a (low, high) pair or a list of pairs; got {ranges!r:.200}."
    try:
        pairs = np.array(ranges, dtype=np.float64, ndmin=2)
    except (TypeError, ValueError) as error:
        raise ValueError(unusable) from error
    if pairs.size == 0:
        return mask
    if pairs.shape[1:] != (2,) or np.isnan(pairs).any():
        raise ValueError(unusable)
    slack = _ROUNDING * np.ptp(axis) / len(axis)
    for low, high in np.sort(pairs):
        if high + slack < axis.min() or low - slack > axis.max():
            raise ValueError(
                f"The {name} range ({low:g}, {high:g}) lies outside the axis, which runs from "
                f"{axis[0]:g} to {axis[-1]:g}. Ranges are in the units of x, or are column "
                "indices when x is None."
            )
        mask |= (axis >= low - slack) & (axis <= high + slack)
    return mask
