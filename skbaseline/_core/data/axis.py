"""The spectral axis, and ranges on it."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .containers import to_floats, without_repeat_marks

Axis: TypeAlias = ArrayLike | Literal["columns"] | None
Ranges: TypeAlias = ArrayLike | None

# A share of the step below which two positions count as the same.
ROUNDING = 1e-9
_WIDEST_STEP = 4.5  # Times the usual step, so a hole lacks four points or more.
_STEPS_A_SIDE = 9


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
            axis = to_floats(without_repeat_marks(x)).copy()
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
    if n_points > 1 and np.ptp(axis) == 0:
        raise ValueError(f"x must hold different positions; got {axis[0]:g} for every point.")
    return axis


def axis_from_labels(columns: Any) -> np.ndarray:
    axis = np.empty(len(columns))
    for at, (label, plain) in enumerate(zip(columns, without_repeat_marks(columns), strict=True)):
        try:
            axis[at] = float(plain)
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
        if abs(steps - 1).max() < ROUNDING:
            steps.fill(1.0)
    return steps


def holes(axis: np.ndarray) -> np.ndarray:
    """Which of the steps of a strictly rising axis are far wider than the usual ones around them.

    A smoothly uneven axis has none, and neither has one whose resolution changes at some point.
    """
    steps = np.diff(axis)
    if len(steps) < 2:
        return np.zeros(len(steps), dtype=bool)
    sides = sliding_window_view(np.pad(steps, _STEPS_A_SIDE, "minimum"), _STEPS_A_SIDE)
    # The third widest passes over other holes, and over the short steps where two ranges overlap.
    usual = np.sort(sides)[:, -3]
    before, after = usual[: len(steps)], usual[-len(steps) :]
    return steps > _WIDEST_STEP * np.maximum(before, after)


def range_mask(name: str, ranges: Ranges, axis: np.ndarray) -> np.ndarray:
    """Which points lie in one (low, high) pair, or in any of a sequence of them.

    A range that falls between two points takes the nearer one.
    """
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
    step = np.ptp(axis) / len(axis)
    # In single precision, 1.3 may lie on either side of the 1.3 that was typed.
    is_single = _fits_float32(axis) or np.asarray(ranges).dtype == np.float32
    for low, high in np.sort(pairs):
        size = min(max(abs(low), abs(high)), abs(axis).max())
        slack = max(ROUNDING * step, min(2.0**-23 * size, step / 10) if is_single else 0.0)
        if high + slack < axis.min() or low - slack > axis.max():
            raise ValueError(
                f"The {name} range ({low:g}, {high:g}) lies outside the axis, which runs from "
                f"{axis.min():g} to {axis.max():g}. Ranges are in the units of x, or are column "
                "indices when x is None."
            )
        distances = np.maximum(low - axis, axis - high)
        inside = distances <= slack
        mask |= inside if inside.any() else axis == axis[np.argmin(distances)]
    return mask


def _fits_float32(values: np.ndarray) -> bool:
    with np.errstate(over="ignore"):
        return bool((values.astype(np.float32) == values).all())
