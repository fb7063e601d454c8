"""Figures, axes and the look that the displays share."""

import re
from types import ModuleType
from typing import Any

import numpy as np

from .._core.messages.extras import import_extra
from ..base import BaselineCorrector

SPECTRUM_STYLE: dict[str, Any] = {"color": "0.55", "linewidth": 0.8, "label": "spectrum"}
_KEPT = "kept, may be background"
_RANGE_COLOURS = {"exclude": "0.5", "anchor": "gold", _KEPT: "C2"}


def pyplot() -> ModuleType:
    return import_extra("matplotlib.pyplot", extra="plot", purpose="Plotting")


def single_axes(ax: Any) -> Any:
    """`ax`, or the axes of a new figure."""
    if ax is None:
        return pyplot().subplots(figsize=(7, 4), layout="constrained")[1]
    if not isinstance(ax, pyplot().Axes):
        raise TypeError(f"ax must be one matplotlib Axes, got {ax!r}.")
    return ax


def axes_pair(ax: Any, **layout: Any) -> np.ndarray:
    """`ax`, or the two axes of a new figure made by ``subplots(**layout)``."""
    if ax is None:
        return pyplot().subplots(layout="constrained", **layout)[1]
    pair = np.ravel(ax)
    if pair.size != 2 or not all(isinstance(axes, pyplot().Axes) for axes in pair):
        raise TypeError(f"ax must be two matplotlib Axes, got {ax!r}.")
    return pair


def format_value(value: Any) -> str:
    # Five digits tell the values of alpha near 1 apart.
    if isinstance(value, float | np.floating):
        text = f"{value:.5g}" if value < 1 else f"{value:.3g}"
        return re.sub(r"e\+?(-?)0*(\d)", r"e\1\2", text)
    return str(value)


def follow_direction(ax: Any, x: Any) -> None:
    """Draw a falling axis from high to low, as is usual for infrared, NMR and XPS."""
    first, last = np.asarray(x)[[0, -1]]
    if first > last:
        ax.xaxis.set_inverted(True)


def describe_axis(ax: Any, estimator: BaselineCorrector, X: Any) -> None:
    """Label both axes for a fitted corrector, and shade its ranges."""
    notes = getattr(X, "attrs", {})  # `read_spectra` leaves the names in the frame.
    ax.set_xlabel("Point" if estimator.x is None else notes.get("axis_name", "Axis (x)"))
    ax.set_ylabel(notes.get("quantity", "Intensity"))
    shade_ranges(ax, estimator)


def shade_ranges(ax: Any, estimator: BaselineCorrector, in_legend: bool = True) -> None:
    """Those that are excluded, those that are anchored, and those where a hump was kept."""
    x = estimator.x_
    for name, colour in _RANGE_COLOURS.items():
        ranges = _kept_ranges(estimator) if name == _KEPT else getattr(estimator, name, None)
        for at, ends in enumerate(np.reshape([] if ranges is None else ranges, (-1, 2))):
            low, high = np.clip(ends, x.min(), x.max())
            label = name if in_legend and not at else None
            ax.axvspan(low, high, color=colour, alpha=0.2, linewidth=0, zorder=0, label=label)


def _kept_ranges(estimator: BaselineCorrector) -> np.ndarray:
    order = np.argsort(estimator.x_, kind="stable")
    kept = getattr(estimator, "kept_", np.zeros(len(order), bool))[order]
    ends = np.flatnonzero(np.diff(kept, prepend=False, append=False)).reshape(-1, 2)
    return estimator.x_[order][ends - np.array([0, 1])]
