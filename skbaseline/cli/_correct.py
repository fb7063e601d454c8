"""The ``correct`` command: read, fit once for each axis, correct and write."""

import sys
import warnings
from argparse import Namespace
from contextlib import redirect_stdout
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._core.running.progress import progress
from .._methods.ratio import divide
from ..io._frames import describe_axis_difference, merge_files
from ..io._write import format_spectra
from ._destination import Destination
from ._doubt import summarise, tell_of_doubt
from ._files import Files, label_rows
from ._images import check_image
from ._inputs import Inputs, name_files
from ._messages import explain, report, report_error, reporting_warnings
from ._methods import own_parameters
from ._plot import MOST_VIEWS, View, make_view, save_plot
from ._steps import decompose_in_steps

_DEFAULT_NOTE = "Using arpls, the default. For a closer baseline, try --method auto"
_BLANK_HINT = ". --baseline names an output; to subtract a measured baseline, give it as --blank"


def correct_files(options: Namespace) -> bool:
    """Correct all files that can be, and tell whether that was all of them."""
    # These are in the order of the results: the corrected spectra, then their baselines.
    destinations = [Destination(options.output, options.overwrite)]
    if options.baseline:
        destinations.append(Destination(options.baseline, options.overwrite, _BLANK_HINT))
    if options.plot:
        check_image(options.plot)
    is_piped = any(place.stdout for place in destinations)
    with redirect_stdout(sys.stderr if is_piped else sys.stdout):
        try:
            return _correct(Inputs(options), destinations)
        finally:
            for place in destinations:
                _tell_of_changes(place.changed)


def _correct(inputs: Inputs, destinations: list[Destination]) -> bool:
    options, groups = inputs.options, inputs.read()
    read = set(chain(*groups))
    # A file that was not read has no output, so it has no say in the names of the others.
    targets = [place.targets([p for p in inputs.paths if p in read]) for place in destinations]
    outputs = [path for paths in targets for path in dict.fromkeys(paths.values())]
    inputs.protect([*outputs, *filter(None, [options.plot])])
    for place in destinations:
        place.check_named_file()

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
                    _write(files, result, place, paths, inputs)
                    for result, place, paths in zip(results, destinations, targets, strict=True)
                ]
            if written[0] and not is_told:
                report(_DEFAULT_NOTE, sys.stdout)
                is_told = True
            if written[0]:
                report(summarise(files, options, chosen) + doubtful, sys.stdout)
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
    files: Files,
    values: NDArray[np.float64],
    destination: Destination,
    targets: dict[Path, Path],
    inputs: Inputs,
) -> int:
    """Write `values` under the labels of `files`, and count the files that succeeded."""
    frames, layout = label_rows(values, files), inputs.options.output_layout
    if not destination.is_folder:
        merged = merge_files(list(files), frames) if inputs.are_several else frames[0]
        return len(files) * _save(merged, destination.path, destination, layout)
    pairs = zip(frames, map(targets.__getitem__, files), strict=True)
    if len(files) > 1:
        steps = progress(pairs, total=len(files), description="Writing")
        return sum(_save(*pair, destination, layout, has_bar=False) for pair in steps)
    return _save(*next(pairs), destination, layout)


def _save(
    spectra: pd.DataFrame, path: Path, destination: Destination, layout: str, has_bar: bool = True
) -> bool:
    try:
        lines = format_spectra(spectra, layout)
        if has_bar:
            count = 1 + spectra.shape[layout == "columns"]
            lines = progress(lines, total=count, description=path.name)
        destination.write(lines, path)
    except OSError as error:
        report_error(error)
        return False
    return True


def _tell_of_changes(paths: list[Path]) -> None:
    if paths:
        report(
            f"{name_files(paths)}: replaced an earlier result that was different. If that came "
            "from another input of the same name, correct it again into a folder of its own",
            sys.stdout,
        )
