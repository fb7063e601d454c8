"""The --plot option."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from .._core.extras import import_extra
from ..base import BaselineCorrector
from ..io._atomic import open_atomically
from ..io._labels import AXIS_NAME
from ._paths import require_folder_of

_MOST_SPECTRA = 5


def check_plot(path: Path) -> None:
    """Fail before the work is done, if the plot could not be saved."""
    backends = import_extra("matplotlib.backend_bases", extra="plot", purpose="--plot")
    if path.suffix[1:].lower() not in backends.FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"{path}: name the plot with a suffix such as .png, .svg or .pdf")
    require_folder_of(path)


def save_plot(estimator: BaselineCorrector, spectra: pd.DataFrame, title: str, path: Path) -> None:
    """Plot a few spectra from across the set with their baselines, above the corrected ones."""
    matplotlib = import_extra("matplotlib", extra="plot", purpose="--plot")
    # A dollar sign in a name is no formula.
    with matplotlib.rc_context({"text.parse_math": False}), open_atomically(path) as stream:
        figure = draw(estimator, spectra, title)
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)


def draw(estimator: BaselineCorrector, spectra: pd.DataFrame, title: str) -> Any:
    from ..plotting._canvas import shade_ranges  # Late, so that only --plot loads the displays.

    # A figure made without pyplot needs no display.
    figures = import_extra("matplotlib.figure", extra="plot", purpose="--plot")
    figure = figures.Figure(figsize=(9, 6.5), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True)
    rows = _spread(np.flatnonzero(spectra.notna().any(axis=1)))
    x, values = spectra.columns.to_numpy(), spectra.to_numpy()[rows]
    parts = estimator.decompose(values)
    order = np.argsort(x, kind="stable")
    for i, row in enumerate(rows):
        style = {"color": f"C{i}", "linewidth": 0.8}
        upper.plot(x[order], values[i, order], label=_name(spectra.index, row), **style)
        lower.plot(x[order], parts.corrected[i, order], **style)
    lines = upper.plot(x[order], parts.baseline[:, order].T, "k--", linewidth=0.9)
    lines[0].set_label("baseline")
    lower.axhline(0, color="black", linewidth=0.5)
    lower.set(xlabel=spectra.attrs.get(AXIS_NAME, "Axis, in the file's units"), ylabel="Corrected")
    upper.set_ylabel("Intensity")
    _leave_out_spikes(upper, np.r_[values, parts.baseline][:, order])
    _leave_out_spikes(lower, parts.corrected[:, order])
    shade_ranges(upper, estimator)
    shade_ranges(lower, estimator, in_legend=False)
    if x.min() < x.max():
        upper.set_xlim((x.min(), x.max()) if x[0] < x[-1] else (x.max(), x.min()))
    shown = f" ({len(rows)} of {len(spectra)} spectra)" if len(rows) < len(spectra) else ""
    figure.suptitle(title.replace("\n", f"{shown}\n", 1), wrap=True)
    figure.legend(loc="outside lower center", ncols=4, fontsize="small", frameon=False)
    return figure


def _spread(rows: NDArray[np.intp]) -> NDArray[np.intp]:
    places = np.linspace(0, len(rows) - 1, min(len(rows), _MOST_SPECTRA))
    return rows[places.round().astype(int)] if len(rows) else np.zeros(1, np.intp)


def _name(index: pd.Index, row: int) -> str:
    if isinstance(index, pd.RangeIndex):
        return f"spectrum {row + 1}"
    label = index[row]
    parts = label if isinstance(label, tuple) else (label,)
    name = ", ".join(f"{part:g}" if isinstance(part, float) else str(part) for part in parts)
    # Matplotlib leaves a name that starts with an underscore out of the legend.
    return (name if len(name) <= 30 else f"{name[:14]}…{name[-15:]}").lstrip("_")


def _leave_out_spikes(axes: Any, curves: NDArray[np.float64]) -> None:
    """Scale to the bands, if spikes of a point or two would flatten them."""
    rows = [row[np.isfinite(row)] for row in curves if np.isfinite(row).any()]
    if not rows:
        return
    bands = np.concatenate([median_filter(row, 5, mode="mirror") for row in rows])
    points, span = np.concatenate(rows), np.ptp(bands)
    is_spike = (points < bands.min() - span) | (points > bands.max() + span)
    if span > 0 and (count := int(is_spike.sum())):
        low, high = points[~is_spike].min(), points[~is_spike].max()
        axes.set_ylim(low - 0.05 * (high - low), high + 0.1 * (high - low))
        note = f"{count} point{'s' * (count > 1)} off the scale"
        axes.set_title(note, loc="right", fontsize="small")
