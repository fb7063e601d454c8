"""The ``plot`` command, and the same figure for ``correct --plot``."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from .._methods.ratio import divide
from ..base import BaselineCorrector, Decomposition
from ..io._frames import AXIS_NAME, QUANTITY
from ._doubt import doubtful_rows, join_files, name_row, tell_of_doubt
from ._files import Files
from ._images import STYLE, check_image, import_for_plots, save_image
from ._inputs import Inputs, name_files
from ._messages import explain, report, report_error, reporting_warnings
from ._methods import as_options, own_parameters
from ._repeat import correct_command
from ._signals import without_tidying_up
from ._steps import decompose_in_steps

MOST_VIEWS = 6
_MOST_SPECTRA = 5


class View(NamedTuple):
    """A few of the spectra that share an axis, ready to be drawn."""

    title: str
    estimator: BaselineCorrector
    spectra: pd.DataFrame
    names: list[str]
    parts: Decomposition
    is_divided: bool


def plot_files(options: Namespace) -> bool:
    """Plot the files, and return whether every one of them succeeded."""
    inputs = Inputs(options)
    if options.output:
        check_image(options.output)
        inputs.protect([options.output])
    else:
        _check_display()
    groups, own = inputs.read(), own_parameters(options.method)
    left_out = [path for files in groups[MOST_VIEWS:] for path in files]
    if left_out:
        reason = f"not shown, because one plot holds {MOST_VIEWS} different axes"
        report(f"skbaseline: warning: {name_files(left_out)}: {reason}")
    views, n_done = [], len(left_out)
    for files in groups[:MOST_VIEWS]:
        try:
            with reporting_warnings(name_files(files), own):
                estimator, chosen, values = inputs.fit(files)
                doubt = np.zeros(len(values))
                if getattr(estimator, "_has_error_band", False):
                    _, doubt = decompose_in_steps(estimator, values, [])
                doubtful = tell_of_doubt(files, estimator, doubt)
                views.append(make_view(files, estimator, options, chosen, doubt))
            if doubtful:
                report(f"{name_files(files)}{doubtful}", sys.stdout)
            n_done += len(files)
        except Exception as error:  # The other files can still be shown.
            report_error(f"{name_files(files)}: {explain(error)}", own)
    if views and options.output:
        save_plot(views, options.output)
        report(f"Saved the plot as {options.output}", sys.stdout)
    if views:
        report(f"To save these corrected spectra, run: {correct_command(options)}", sys.stdout)
    if views and not options.output:
        pyplot = import_for_plots("matplotlib.pyplot")
        with pyplot.rc_context(STYLE), without_tidying_up():
            draw(views, pyplot.figure)
            pyplot.show()
    return n_done == len(inputs.paths)


def make_view(
    files: Files,
    estimator: BaselineCorrector,
    options: Namespace,
    chosen: dict[str, float],
    doubt: NDArray[np.float64],
) -> View:
    """Choose the doubtful spectra and then some from across the files, and find their baselines."""
    spectra, doubtful = join_files(files), doubtful_rows(doubt)[:_MOST_SPECTRA]
    others = np.setdiff1d(np.flatnonzero(spectra.notna().any(axis=1)), doubtful)
    rows = np.r_[doubtful, _evenly_spaced(others, _MOST_SPECTRA - len(doubtful))]
    rows = rows if len(rows) else np.zeros(1, np.intp)
    count = f" ({len(rows)} of {len(spectra)} spectra)" if len(rows) < len(spectra) else ""
    settings = f"{options.method} {as_options(options.parameters | chosen)}".strip()
    title = f"{name_files(path.name for path in files)}{count}\n{settings}"
    names, shown = [_name(spectra, row) for row in rows], spectra.iloc[rows]
    names[: len(doubtful)] = [f"{name} (doubtful)" for name in names[: len(doubtful)]]
    parts = estimator.decompose(values := shown.to_numpy())
    if options.divide:
        parts = replace(parts, corrected=divide(values, parts.baseline, estimator.x_))
    return View(title, estimator, shown, names, parts, options.divide)


def save_plot(views: list[View], path: Path) -> None:
    save_image(lambda make_figure: draw(views, make_figure), path)


def draw(views: list[View], make_figure: Any) -> Any:
    """Return a figure with a pair of panels for each view."""
    down = 1 + (len(views) > 3)
    across = -(-len(views) // down)
    size = (9, 6.5) if len(views) == 1 else (6 * across, 5.5 * down)
    figure = make_figure(figsize=size, layout="constrained")
    places = figure.subfigures(down, across).flat if len(views) > 1 else [figure]
    for view, place in zip(views, places, strict=False):
        _draw_view(view, place)
    return figure


def _check_display() -> None:
    pyplot = import_for_plots("matplotlib.pyplot")
    figure = pyplot.figure()
    has_window = figure.canvas.required_interactive_framework is not None
    pyplot.close(figure)
    if not has_window:
        raise ValueError("there is no display to open a window on. Save the plot with -o look.png")


def _draw_view(view: View, figure: Any) -> None:
    """Plot spectra with their baselines, above the corrected ones."""
    # Imported here, so that commands which draw nothing start sooner.
    from ..plotting._canvas import shade_ranges
    from ..plotting._curves import draw_correction

    title, estimator, spectra, names, parts, is_divided = view
    upper, lower = figure.subplots(2, sharex=True)
    x, values = spectra.columns.to_numpy(), spectra.to_numpy()
    order = np.argsort(x, kind="stable")
    edges = [edge[:, order] for edge in (parts.lower, parts.upper) if edge is not None]
    draw_correction(
        upper,
        lower,
        x[order],
        spectra=values[:, order],
        baselines=parts.baseline[:, order],
        corrected=parts.corrected[:, order],
        error_band=edges or None,
        names=names,
        level=1 if is_divided else 0,
    )
    lower.set_xlabel(spectra.attrs.get(AXIS_NAME, "Axis, in the file's units"))
    lower.set_ylabel("Divided by the baseline" if is_divided else "Corrected")
    upper.set_ylabel(spectra.attrs.get(QUANTITY, "Intensity"))
    _leave_out_spikes(upper, np.r_[values, parts.baseline][:, order])
    _leave_out_spikes(lower, parts.corrected[:, order])
    shade_ranges(upper, estimator)
    shade_ranges(lower, estimator, in_legend=False)
    if x.min() < x.max():
        upper.set_xlim((x.min(), x.max()) if x[0] < x[-1] else (x.max(), x.min()))
    figure.suptitle(title, wrap=True)
    ncols = 2 if max(map(len, names)) > 20 else 3
    figure.legend(loc="outside lower center", ncols=ncols, fontsize="small", frameon=False)


def _evenly_spaced(rows: NDArray[np.intp], most: int) -> NDArray[np.intp]:
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), most)).round().astype(int)]


def _name(spectra: pd.DataFrame, row: int) -> str:
    name = name_row(spectra, row)
    # Matplotlib leaves a name that starts with an underscore out of the legend.
    return (name if len(name) <= 30 else f"{name[:14]}…{name[-15:]}").lstrip("_")


def _leave_out_spikes(axes: Any, curves: NDArray[np.float64]) -> None:
    """Limit the y axis to the bands, if spikes of a point or two would make them look flat."""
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
