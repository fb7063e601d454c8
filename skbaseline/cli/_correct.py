"""The ``correct`` command: read, fit once for each axis, correct and write."""

import sys
import warnings
from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._core.running.progress import progress
from .._methods.ratio import divide
from ..io._frames import describe_axis_difference, merge_files
from ..io._write import format_spectra, write_lines
from ._doubt import tell_of_doubt
from ._files import Files, label_rows
from ._inputs import Inputs, name_files
from ._messages import explain, report, report_error, reporting_warnings
from ._methods import as_options, own_parameters
from ._paths import Destination
from ._plot import MOST_VIEWS, View, check_plot, make_view, save_plot
from ._steps import decompose_in_steps

_DEFAULT_NOTE = "Using arpls, the default. For a baseline that needs no tuning, try --method auto"


def correct_files(options: Namespace) -> bool:
    """Correct all files that can be, and tell whether that was all of them."""
    inputs = Inputs(options)
    # The names are in the order of the results: the corrected spectra, then their baselines.
    names = [options.output, *filter(None, [options.baseline])]
    destinations = [
        Destination(name, inputs.paths, options.output_layout, options.overwrite) for name in names
    ]
    outputs = [path for place in destinations for path in dict.fromkeys(place.targets.values())]
    if options.plot:
        check_plot(options.plot)
        outputs.append(options.plot)
    inputs.protect(outputs)

    groups = inputs.read()
    if not all(place.is_folder for place in destinations):
        groups = _keep_largest(groups)
    n_done, own, is_told = 0, own_parameters(options.method), options.names_method
    views: list[View] = []
    for files in groups:
        try:
            with reporting_warnings(name_files(files), own):
                estimator, chosen, values = inputs.fit(files)
                wanted = ["baseline" if options.divide else "corrected", "baseline"]
                results, doubt = decompose_in_steps(estimator, values, wanted[: len(destinations)])
                if options.divide:
                    results[0] = divide(values, results[0], estimator.x_)
                doubtful = tell_of_doubt(files, estimator, doubt)
            with reporting_warnings(name_files(files)):
                written = [
                    _write(files, result, place, with_names=inputs.are_several)
                    for result, place in zip(results, destinations, strict=True)
                ]
            if written[0] and not is_told:
                report(_DEFAULT_NOTE, sys.stdout)
                is_told = True
            if written[0]:
                report(_summary(files, options, chosen) + doubtful, sys.stdout)
            n_done += min(written)
            if options.plot and len(views) < MOST_VIEWS:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")  # The method's warnings were already shown.
                    views.append(make_view(files, estimator, options, chosen, doubt))
        except Exception as error:  # Whatever failed, the other files can still be corrected.
            report_error(f"{name_files(files)}: {explain(error)}", own)
    if views:
        save_plot(views, options.plot)
    return n_done == len(inputs.paths)


def _keep_largest(groups: list[Files]) -> list[Files]:
    """Keep the most files that can share one output, and report the others."""
    if len(groups) < 2:
        return groups
    largest = max(groups, key=len)
    reference, expected = next(iter(largest.items()))
    for path, spectra in (item for files in groups for item in files.items()):
        if difference := describe_axis_difference(spectra, expected):
            report_error(
                f"{path}: left out, because its axis differs from that of {reference} "
                f"({difference}). Write to a folder, as in -o out/, to correct every file"
            )
    return [largest]


def _write(
    files: Files, values: NDArray[np.float64], destination: Destination, *, with_names: bool
) -> int:
    """Write `values` under the labels of `files`, and count the files that succeeded."""
    frames = label_rows(values, files)
    if not destination.is_folder:
        merged = merge_files(list(files), frames) if with_names else frames[0]
        return len(files) * _save(merged, destination.path, destination)
    destination.path.mkdir(parents=True, exist_ok=True)
    pairs = zip(frames, map(destination.targets.__getitem__, files), strict=True)
    if len(files) > 1:
        steps = progress(pairs, total=len(files), description="Writing")
        return sum(_save(*pair, destination, has_bar=False) for pair in steps)
    return _save(*next(pairs), destination)


def _save(
    spectra: pd.DataFrame, path: Path, destination: Destination, has_bar: bool = True
) -> bool:
    count = 1 + spectra.shape[destination.layout == "columns"]
    try:
        destination.protect(path)
        lines = format_spectra(spectra, destination.layout)
        if has_bar:
            lines = progress(lines, total=count, description=path.name)
        write_lines(lines, path)
    except OSError as error:
        report_error(error)
        return False
    return True


def _summary(files: Files, options: Namespace, chosen: dict[str, float]) -> str:
    count = sum(map(len, files.values()))
    axis = next(iter(files.values())).columns
    return (
        f"{name_files(files)}: corrected {count} spectr{'um' if count == 1 else 'a'} of "
        f"{len(axis)} points ({axis[0]:g} to {axis[-1]:g}) with {options.method}"
        + ", by division" * options.divide
        + (f"; auto chose {as_options(chosen)}" if chosen else "")
    )
