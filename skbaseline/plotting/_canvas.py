"""Figures, axes and the look that the displays share."""

from types import ModuleType
from typing import Any

import numpy as np

from .._core.extras import import_extra

SPECTRUM_STYLE: dict[str, Any] = {"color": "0.55", "linewidth": 0.8, "label": "spectrum"}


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
        return f"{value:.5g}" if value < 1 else f"{value:.3g}"
    return str(value)
