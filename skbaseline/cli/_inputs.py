"""What the commands share: finding and reading the files, and a fit for each axis among them."""

import re
import warnings
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import clone

from .._core.fitting.advice import with_quantity
from .._core.running.progress import progress
from .._methods.blank.corrector import BlankBaseline
from ..base import BaselineCorrector
from ..io import read_spectra
from ..io._frames import is_numbered
from ..io.text.dialect import NoTableError
from ._despike import despike_files
from ._earlier import find_own_files, touches_zero
from ._files import Files
from ._messages import READER_OPTIONS, explain, report, report_error, reporting_warnings
from ._methods import find_parameter_files, fit_repeatably, make_estimator, parameter_arrays
from ._paths import expand_wildcards
from ._replacing import identify, refuse_overwriting
from ._table import is_own_table

_NOT_A_SPECTRUM = re.compile(
    r"(\.|~\$|readme|licen[cs]e).*|.*\.(png|jpe?g|gif|bmp|tiff?|svg|eps|pdf|docx?|pptx?|odt|rtf"
    r"|md|html?|json|ya?ml|toml|ini|log|py|ipynb|r|m|sh|bat|exe|dll|lnk|db|zip|7z|rar|mp4|avi)",
    re.I,
)


class Inputs:
    """The files of one run, and the method to fit to them."""

    def __init__(self, options: Namespace) -> None:
        self.options, self.template = options, make_estimator(options)
        self.parameter_files = find_parameter_files(options)
        self.parameters: dict[str, Files] = {}
        given = expand_wildcards(options.files)
        found = (_list_folder(path) if path.is_dir() else [path] for path in given)
        self.paths = list(dict.fromkeys(chain(*found)))
        self.named = set(given)
        self.are_several = len(self.paths) > 1 or self.paths != given
        # This maps each file that skbaseline wrote to the inputs that it was made from.
        self.own = dict(find_own_files(self.paths, self._read_file)) if self.paths[1:] else {}
        for path, sources in self.own.items():
            if sources and path not in self.named:
                self.paths.remove(path)
                report(
                    f"skbaseline: skipped {path}: it is an earlier output for "
                    f"{name_files(sources)}; name it to correct it again"
                )
        self._leave_out_blanks()

    def protect(self, outputs: Iterable[Path]) -> None:
        refuse_overwriting([*self.paths, *chain(*self.parameter_files.values())], outputs)

    def read(self) -> list[Files]:
        """Return the readable files, grouped by axis, and remove skipped ones from `paths`."""
        with reporting_warnings():
            for name, paths in self.parameter_files.items():
                self.parameters[name] = {path: self._read_parameter(path) for path in paths}
            files = self._read_inputs()
        if not self.paths:
            raise ValueError(f"{name_files(self.options.files)}: found no spectra")
        self._warn_of_outputs(files)
        groups: dict[bytes, Files] = {}
        for path, spectra in files.items():
            axis = spectra.columns.to_numpy() + 0.0  # Adding zero turns -0.0 into 0.0.
            groups.setdefault(axis.tobytes(), {})[path] = spectra
        return list(groups.values())

    def fit(self, files: Files) -> tuple[BaselineCorrector, dict[str, float], NDArray[np.float64]]:
        """Return the fitted method, the values that "auto" chose, and the files' intensities.

        With --despike, the frames in `files` are replaced by clean ones.
        """
        if self.options.despike:
            despike_files(files, name_files(files), self.options.jobs, self.options.exclude)
        first = next(iter(files.values()))
        values = np.concatenate([spectra.to_numpy() for spectra in files.values()])
        takes_blanks = isinstance(self.template, BlankBaseline)
        arrays = parameter_arrays(self.parameters, first, interpolates=takes_blanks)
        if takes_blanks and self.options.parameters.get("blank") is None:
            warnings.warn("no --blank FILE was given, so none is subtracted", stacklevel=1)
        estimator = clone(self.template).set_params(x=first.columns.to_numpy(), **arrays)
        # A user who gives --peaks has seen what the files hold.
        rows = values if self.options.peaks else with_quantity(values, *files.values())
        return *fit_repeatably(estimator, rows), values

    def _leave_out_blanks(self) -> None:
        blanks = set(map(identify, self.parameter_files.get("blank", [])))
        for path in [path for path in self.paths if blanks and identify(path) in blanks]:
            if path in self.named:
                report(f"skbaseline: warning: {path}: it is the blank, and is corrected as well")
            else:
                self.paths.remove(path)
                report(f"skbaseline: skipped {path}: it is the blank; name it to correct it too")

    def _warn_of_outputs(self, files: Files) -> None:
        """Name the files that skbaseline wrote, if they stand out among the others."""
        own = [path for path in files if path in self.own]
        if own and len(own) == len(files):
            are_alike = all(map(touches_zero, files.values()))
            own = [p for p in own if self.own[p] or (not are_alike and touches_zero(files[p]))]
        for path in own:
            report(
                f"skbaseline: warning: {path}: skbaseline wrote it, so it may be corrected "
                "already. If so, leave it out, or move it out of the folder"
            )

    def _read_inputs(self) -> Files:
        files, errors, skipped = {}, [], []
        for path in progress(self.paths, total=len(self.paths), description="Reading"):
            try:
                files[path] = self._read_file(path)
            except (ValueError, OSError) as error:
                if isinstance(error, NoTableError) and path not in self.named:
                    skipped.append(path)
                else:
                    errors.append(explain(error))
        for path in skipped:
            self.paths.remove(path)
            report(f"skbaseline: skipped {path}: it holds no table of numbers")
        for failure in dict.fromkeys(errors):  # A bad option gives the same error for every file.
            report_error(failure)
        return files

    def _read_file(self, path: Path) -> pd.DataFrame:
        spectra = read_spectra(path, **{key: getattr(self.options, key) for key in READER_OPTIONS})
        # Reject this file now, or the method would reject all files that share its axis.
        for row, column in np.argwhere(np.isinf(spectra.to_numpy()))[:1]:
            raise ValueError(
                f"{path}: spectrum {row + 1} is infinite at {spectra.columns[column]:g}. "
                "Empty the cell to mark it as missing"
            )
        return spectra

    def _read_parameter(self, path: Path) -> pd.DataFrame:
        """Read a file such as a reference with default options, or else with the inputs' own."""
        with suppress(ValueError):
            spectra = read_spectra(path)
            if not (self.options.x_range and is_numbered(spectra)):
                return spectra
        return self._read_file(path)


def name_files(files: Iterable[Path | str]) -> str:
    first, *others = files
    return f"{first} and {len(others)} more" if others else str(first)


def _list_folder(folder: Path) -> list[Path]:
    """Return a folder's files, with "scan 2" before "scan 10", and report what is left out."""
    paths = []
    for path in sorted(folder.iterdir(), key=lambda path: (_pad_numbers(path.name), path.name)):
        if path.is_dir():
            report(f"skbaseline: skipped {path}: it is a folder; name it to read its files")
        elif not path.is_file() or _NOT_A_SPECTRUM.fullmatch(path.name):
            report(f"skbaseline: skipped {path}: it is not a spectrum")
        elif is_own_table(path):
            report(f"skbaseline: skipped {path}: it is a table from skbaseline measure")
        else:
            paths.append(path)
    return paths


def _pad_numbers(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())
