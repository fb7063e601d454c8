"""The ``measure`` command: correct, and write the area and the tallest peak of each range."""

import sys
from argparse import Namespace
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from .._measuring import areas, tables
from .._measuring.windows import read_ranges
from .._methods.ratio import divide
from ..base import Decomposition, peak_finder, spectra_of
from ..io._frames import merge_files
from ._destination import Destination
from ._doubt import summarise, tell_of_doubt
from ._files import Files, label_rows
from ._images import check_image, save_image
from ._inputs import Inputs, name_files
from ._messages import explain, report, report_error, reporting_warnings
from ._methods import own_parameters
from ._steps import visit_in_steps
from ._table import NAMES, format_table

_MOST_MAPS = 6


def measure_files(options: Namespace) -> bool:
    """Measure all files that can be, and tell whether that was all of them."""
    destination = Destination(options.output or "-", options.overwrite)
    if destination.is_folder:
        raise ValueError(f"{options.output}: the output is one table, so name a file such as t.csv")
    if options.image:
        check_image(options.image)
    with redirect_stdout(sys.stderr if destination.stdout else sys.stdout):
        inputs = Inputs(options)
        groups = inputs.read()
        inputs.protect([destination.path, *filter(None, [options.image])])
        destination.check_named_file()
        found: Files = {}
        for files in groups:
            try:
                found |= _measure(inputs, files)
            except Exception as error:  # Whatever failed, the other files can still be measured.
                report_error(
                    f"{name_files(files)}: {explain(error)}", own_parameters(options.method)
                )
        if found:
            found = {path: found[path] for path in inputs.paths if path in found}
            table = merge_files(list(found), list(found.values()))
            lines = format_table(table, options.ranges, for_spreadsheets=not destination.stdout)
            destination.write(lines, destination.path)
            if options.image:
                _draw(found, table, options.ranges, options.image)
    return len(found) == len(inputs.paths)


def _measure(inputs: Inputs, files: Files) -> Files:
    """For each file a frame under its labels, in which each range has a column for each name."""
    options = inputs.options
    pairs = _check_ranges(options.ranges, next(iter(files.values())).columns.to_numpy())
    steps: list[tuple[tables.Measured, tables.Measured]] = []

    def measure(rows: slice, parts: Decomposition) -> None:
        if options.divide:
            parts = _relative(parts, values[rows], estimator.x_, rows.start)
        spectra, finder = spectra_of(parts), peak_finder(parts, options.chord)
        integrals = tables.measure_ranges(areas.integrate, spectra, pairs, options.chord)
        steps.append((integrals, tables.measure_ranges(finder, spectra, pairs, options.chord)))

    with reporting_warnings(name_files(files), own_parameters(options.method)):
        estimator, chosen, values = inputs.fit(files)
        doubt = visit_in_steps(estimator, values, measure)
        integrals, tops = map(tables.join_rows, zip(*steps, strict=True))
        tables.warn_of_gaps(integrals, "area")
        tables.warn_if_unsure(integrals, "area", pairs, doubt > 0, options.chord)
    report(summarise(files, options, chosen) + tell_of_doubt(files, estimator, doubt), sys.stdout)
    numbers = np.concatenate([integrals.values, tops.values]).T.reshape(len(values), -1)
    return dict(zip(files, label_rows(numbers, files, are_spectra=False), strict=True))


def _check_ranges(ranges: list[tuple[float, float]], axis: np.ndarray) -> np.ndarray:
    for low, high in ranges:
        if max(low, high) < axis.min() or min(low, high) > axis.max():
            raise ValueError(
                f"--range {low:g}:{high:g} lies outside the axis, which runs from {axis[0]:g} to "
                f"{axis[-1]:g}"
            )
    return read_ranges(ranges, axis)


def _relative(parts: Decomposition, rows: np.ndarray, x: np.ndarray, first: int) -> Decomposition:
    """The spectra over their baselines, whose peaks then stand on 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        lower, upper = (
            None if e is None else e / parts.baseline for e in (parts.lower, parts.upper)
        )
    corrected = divide(rows, parts.baseline, x, first) - 1
    return replace(
        parts, corrected=corrected, baseline=np.ones_like(rows), lower=lower, upper=upper
    )


def _draw(found: Files, table: pd.DataFrame, ranges: list[tuple[float, float]], path: Path) -> None:
    """A panel for each range and each file, or one curve across files of one spectrum each."""
    from ..plotting import MapDisplay  # Here, so that commands which draw nothing start sooner.

    maps = {"": table} if len(table) == len(found) else {p.name: t for p, t in found.items()}
    if len(maps) > _MOST_MAPS:
        report(f"skbaseline: warning: {path}: it shows only the first {_MOST_MAPS} files")
        maps = dict(list(maps.items())[:_MOST_MAPS])

    def draw(make_figure: type) -> object:
        figure = make_figure(figsize=(5.5 * len(ranges), 4.5 * len(maps)), layout="constrained")
        panels = figure.subplots(len(maps), len(ranges), squeeze=False)
        for axes, (title, numbers) in zip(panels, maps.items(), strict=True):
            for at, (low, high) in enumerate(ranges):
                values = numbers[at * len(NAMES)].rename(f"Area from {low:g} to {high:g}")
                MapDisplay.from_series(values, ax=axes[at]).ax_.set_title(title)
        return figure

    save_image(draw, path)
