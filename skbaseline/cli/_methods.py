"""Build and fit an estimator from the options, and list the methods."""

import inspect
import re
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import clone

from .._methods import METHODS
from .._search.search import round_for_typing
from ..base import BaselineCorrector
from ..io._frames import describe_axis_difference
from ._messages import flag
from ._values import format_value

_SHARED_PARAMETERS = {"x", "exclude", "anchor", "peaks", "n_jobs"}


def describe_methods() -> str:
    width = max(map(len, METHODS)) + 2
    lines = []
    for name, method in METHODS.items():
        # Greek letters are spelled out, because a pipe on Windows may not encode them.
        summary = (
            (method.__doc__ or "").partition("\n")[0].replace("σ", "sigma").replace("λ", "lam")
        )
        lines += [
            name.ljust(width) + summary,
            " " * width + as_options(_own_defaults(method), "  "),
        ]
    return "\n".join(lines)


def as_options(parameters: dict[str, Any], separator: str = " ") -> str:
    return separator.join(f"{flag(name)} {format_value(v)}" for name, v in parameters.items())


def takes_several(method: str, parameter: str) -> bool:
    """Tell from its annotation whether a parameter may be a list or an array."""
    found = inspect.signature(METHODS[method]).parameters[parameter]
    return re.search(r"array|sequence|list|tuple", str(found.annotation), re.I) is not None


def own_parameters(method: str) -> list[str]:
    return list(_own_defaults(METHODS[method])) if method in METHODS else []


def make_estimator(options: Namespace) -> BaselineCorrector:
    if options.method not in METHODS:
        raise ValueError(f"--method {options.method} is not one of {', '.join(METHODS)}")
    estimator, own = METHODS[options.method](), own_parameters(options.method)
    shared = {name: getattr(options, name) for name in ("exclude", "anchor", "peaks")}
    shared = {name: value for name, value in shared.items() if value is not None}
    for name in (options.parameters.keys() - own) | (shared.keys() - estimator.get_params()):
        raise ValueError(
            f"{flag(name)} is not an option of {options.method}, "
            f"which takes {', '.join(map(flag, own))}"
        )
    return estimator.set_params(n_jobs=options.jobs, **shared, **options.parameters)


def find_parameter_files(options: Namespace) -> dict[str, list[Path]]:
    """Return the files that were given for parameters that are spectra, such as a reference."""
    files = {}
    for name, value in options.parameters.items():
        items = value if isinstance(value, list) else [value]
        if takes_several(options.method, name) and all(map(_names_file, items)):
            files[name] = list(map(Path, items))
    return files


def parameter_arrays(
    parameters: dict[str, dict[Path, pd.DataFrame]], spectra: pd.DataFrame, interpolates: bool
) -> dict[str, Any]:
    """Join the spectra read from those files.

    They must have the axis of `spectra`, unless the method `interpolates` them by their labels.
    """
    arrays: dict[str, Any] = {}
    for name, files in parameters.items():
        if interpolates:
            arrays[name] = [row for frame in files.values() for _, row in frame.iterrows()]
            continue
        for path, frame in files.items():
            if difference := describe_axis_difference(frame, spectra):
                raise ValueError(f"{flag(name)} {path} has another axis ({difference})")
        rows = np.concatenate(list(files.values()))
        arrays[name] = rows[0] if len(rows) == 1 else rows
    return arrays


def fit_repeatably(
    estimator: BaselineCorrector, values: NDArray[np.float64] | pd.DataFrame
) -> tuple[BaselineCorrector, dict[str, float]]:
    """Fit, and return what "auto" chose as short numbers that reproduce the fit exactly."""
    estimator.fit(values)
    exact = {name: getattr(estimator, f"{name}_") for name in estimator.auto_search_}
    chosen = {name: round_for_typing(value) for name, value in exact.items()}
    # Values in intensity units are not rounded by the search, so refit with the rounded ones.
    if chosen != exact:
        estimator = clone(estimator).set_params(**chosen).fit(values)
    return estimator, chosen


def _names_file(value: object) -> bool:
    return isinstance(value, str) and (bool(Path(value).suffix) or Path(value).is_file())


def _own_defaults(method: type[BaselineCorrector]) -> dict[str, Any]:
    parameters = method().get_params()
    return {name: value for name, value in parameters.items() if name not in _SHARED_PARAMETERS}
