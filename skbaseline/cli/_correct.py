"""The ``correct`` command: read, fit once for each axis, correct and write."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning

from .._core.progress import progress
from ..base import BaselineCorrector
from ..io import read_spectra
from ..io._merge import describe_axis_difference, merge_files
from ..io._write import format_spectra, write_lines
from ._messages import READER_OPTIONS, explain, report, report_error, reporting_warnings
from ._methods import (
    as_options,
    find_parameter_files,
    fit_repeatably,
    make_estimator,
    own_parameters,
    parameter_arrays,
)
from ._paths import Destination, expand_inputs, refuse_overwriting
from ._plot import check_plot, save_plot

Files = dict[Path, pd.DataFrame]

_VALUES_PER_STEP = 1 << 21


def correct_files(options: Namespace) -> bool:
    """Correct all files that can be, and tell whether that was all of them."""
    template = make_estimator(options)
    inputs, parameter_files = expand_inputs(options.files), find_parameter_files(options)
    # In the order of the results: the corrected spectra, then their baselines.
    names = [options.output, *filter(None, [options.baseline])]
    destinations = [Destination(name, inputs) for name in names]
    outputs = [path for place in destinations for path in dict.fromkeys(place.targets.values())]
    if plot := options.plot:
        check_plot(plot)
        outputs.append(plot)
    refuse_overwriting([*inputs, *chain(*parameter_files.values())], outputs)

    with reporting_warnings():
        parameters = {
            name: {path: _read_parameter(path, options) for path in paths}
            for name, paths in parameter_files.items()
        }
        groups = _group_by_axis(_read(inputs, options))
    if not all(place.is_folder for place in destinations):
        groups = _keep_largest(groups)
    n_done, own = 0, own_parameters(options.method)
    for files in groups:
        first = next(iter(files.values()))
        try:
            with reporting_warnings(_name(files), own):
                values = np.concatenate([spectra.to_numpy() for spectra in files.values()])
                arrays = parameter_arrays(parameters, first)
                estimator = clone(template).set_params(x=first.columns.to_numpy(), **arrays)
                estimator, chosen = fit_repeatably(estimator, values)
                results = _correct(estimator, values, with_baseline=len(destinations) > 1)
            written = [
                _write(files, result, place, name_files=len(inputs) > 1)
                for result, place in zip(results, destinations, strict=True)
            ]
            if written[0]:
                report(_summary(files, options.method, chosen), sys.stdout)
            if plot:
                path, plot = plot, None
                _plot(
                    files,
                    estimator,
                    f"{options.method} {as_options(options.parameters | chosen)}",
                    path,
                )
            n_done += min(written)
        except Exception as error:  # whatever it is, the other files can still be corrected
            report_error(f"{_name(files)}: {explain(error)}", own)
    return n_done == len(inputs)


def _read(inputs: list[Path], options: Namespace) -> Files:
    files, errors = {}, []
    for path in progress(inputs, total=len(inputs), description="Reading"):
        try:
            files[path] = _read_file(path, options)
        except (ValueError, OSError) as error:
            errors.append(explain(error))
    for failure in dict.fromkeys(errors):  # a bad option fails each file in the same words
        report_error(failure)
    return files


def _read_file(path: Path, options: Namespace) -> pd.DataFrame:
    settings = {name: getattr(options, name) for name in READER_OPTIONS}
    return _refuse_infinity(read_spectra(path, **settings), path)


def _read_parameter(path: Path, options: Namespace) -> pd.DataFrame:
    """A reference may be a plain file, or need the same options as the inputs."""
    try:
        return read_spectra(path)
    except ValueError:
        return _read_file(path, options)


def _refuse_infinity(spectra: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Blame the one file now, or the method would refuse all that share its axis."""
    for row, column in np.argwhere(np.isinf(spectra.to_numpy()))[:1]:
        raise ValueError(
            f"{path}: spectrum {row + 1} is infinite at {spectra.columns[column]:g}. "
            "Empty the cell to mark it as missing"
        )
    return spectra


def _group_by_axis(files: Files) -> list[Files]:
    groups: dict[bytes, Files] = {}
    for path, spectra in files.items():
        axis = spectra.columns.to_numpy() + 0.0  # makes -0.0 and 0.0 alike
        groups.setdefault(axis.tobytes(), {})[path] = spectra
    return list(groups.values())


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


def _correct(
    estimator: BaselineCorrector, values: NDArray[np.float64], *, with_baseline: bool
) -> list[NDArray[np.float64]]:
    """Return the corrected spectra, and their baselines if wanted."""
    results = [np.empty(values.shape) for _ in range(1 + with_baseline)]
    step = max(16, _VALUES_PER_STEP // values.shape[1])
    starts = range(0, len(values), step)
    n_unsettled = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # one count for all steps follows
        for start in progress(starts, total=len(starts), description="Correcting"):
            parts = estimator.decompose(values[start : start + step])
            for result, part in zip(results, (parts.corrected, parts.baseline), strict=False):
                result[start : start + step] = part
            n_unsettled += int(np.count_nonzero(~parts.converged))
    if n_unsettled:
        warnings.warn(
            f"{n_unsettled} of {len(values)} spectra did not converge. Raise --max-iter or --tol",
            stacklevel=1,
        )
    return results


def _write(
    files: Files, values: NDArray[np.float64], destination: Destination, *, name_files: bool
) -> int:
    """Write `values` under the labels of `files`, and count the files that succeeded."""
    parts = np.split(values, np.cumsum([len(spectra) for spectra in files.values()])[:-1])
    frames = [
        pd.DataFrame(part, spectra.index, spectra.columns, copy=False)
        for part, spectra in zip(parts, files.values(), strict=True)
    ]
    if not destination.is_folder:
        merged = merge_files(list(files), frames) if name_files else frames[0]
        return len(files) * _save(merged, destination.path)
    destination.path.mkdir(parents=True, exist_ok=True)
    pairs = zip(frames, map(destination.targets.__getitem__, files), strict=True)
    if len(files) > 1:
        return sum(
            _save(*pair) for pair in progress(pairs, total=len(files), description="Writing")
        )
    return _save(*next(pairs))


def _save(spectra: pd.DataFrame, path: Path) -> bool:
    lines = progress(format_spectra(spectra), total=len(spectra) + 1, description=path.name)
    try:
        write_lines(lines, path)
    except OSError as error:
        report_error(error)
        return False
    return True


def _plot(files: Files, estimator: BaselineCorrector, settings: str, path: Path) -> None:
    first, *others = files.values()
    spectra = merge_files(list(files), [first, *others]) if others else first
    spectra.attrs = first.attrs
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # those of the method have been shown
        save_plot(estimator, spectra, f"{_name(file.name for file in files)}\n{settings}", path)


def _name(files: Iterable[Path | str]) -> str:
    first, *others = files
    return f"{first} and {len(others)} more" if others else str(first)


def _summary(files: Files, method: str, chosen: dict[str, float]) -> str:
    count = sum(map(len, files.values()))
    axis = next(iter(files.values())).columns
    return (
        f"{_name(files)}: corrected {count} spectr{'um' if count == 1 else 'a'} of {len(axis)} "
        f"points ({axis[0]:g} to {axis[-1]:g}) with {method}"
        + (f"; auto chose {as_options(chosen)}" if chosen else "")
    )
