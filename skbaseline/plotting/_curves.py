"""The drawing of spectra and baselines that `BaselineDisplay` and the command line share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._canvas import SPECTRUM_STYLE

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_correction(
    top: "Axes",
    bottom: "Axes",
    x: np.ndarray,
    *,
    spectra: np.ndarray,
    baselines: np.ndarray,
    corrected: np.ndarray,
    error_band: Sequence[np.ndarray] | None = None,
    names: Sequence[str] | None = None,
    level: float = 0,
) -> None:
    """Draw spectra, baselines and error band on `top`, and the corrected spectra on `bottom`.

    Colours tell the kinds of curve apart, or the rows if they have `names`. `error_band` holds the
    lower and the upper edges. A line at `level` marks where a corrected baseline should lie.
    """
    if names is None:
        _plot_rows(top, x, spectra, **SPECTRUM_STYLE)
        _plot_rows(top, x, baselines, color="C3", linewidth=1.2, label="baseline")
        _plot_rows(bottom, x, corrected, color="C0", linewidth=0.8, label="corrected")
        colors = ["C3"] * len(corrected)
    else:
        colors = [f"C{row}" for row in range(len(names))]
        for row, name in enumerate(names):
            top.plot(x, spectra[row], color=colors[row], linewidth=0.8, label=name)
            bottom.plot(x, corrected[row], color=colors[row], linewidth=0.8)
        _plot_rows(top, x, baselines, color="k", linestyle="--", linewidth=0.9, label="baseline")
    if error_band is not None:
        order = np.argsort(x, kind="stable")
        for row, (low, high) in enumerate(zip(*error_band, strict=True)):
            style: dict[str, Any] = {
                "color": colors[row],
                "alpha": 0.2,
                "linewidth": 0,
            }
            label = "90% error band" if row == 0 else None
            top.fill_between(x[order], low[order], high[order], label=label, **style)
    bottom.axhline(level, color="black", linewidth=0.5)


def _plot_rows(ax: "Axes", x: np.ndarray, rows: np.ndarray, **style: Any) -> None:
    """Draw all rows in one style, with one entry in the legend."""
    for line in ax.plot(x, rows.T, **style)[1:]:
        line.set_label("_nolegend_")
