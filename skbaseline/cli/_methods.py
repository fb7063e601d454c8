"""From options to an estimator, and the list of methods."""

from argparse import Namespace
from typing import Any

from .._base import BaselineCorrector
from .._methods import METHODS
from ._messages import flag

_SHARED_PARAMETERS = {"x", "exclude", "anchor", "peaks", "n_jobs"}


def describe_methods() -> str:
    width = max(map(len, METHODS)) + 2
    lines = []
    for name, method in METHODS.items():
        # ASCII, because a pipe on Windows may have no Greek letters.
        summary = (method.__doc__ or "").partition("\n")[0].replace("σ", "sigma")
        defaults = (f"{flag(key)} {value}" for key, value in _own_defaults(method).items())
        lines += [name.ljust(width) + summary, " " * width + "  ".join(defaults)]
    return "\n".join(lines)


def make_estimator(options: Namespace) -> BaselineCorrector:
    if options.method not in METHODS:
        raise ValueError(f"--method {options.method} is not one of {', '.join(METHODS)}")
    method = METHODS[options.method]
    defaults = _own_defaults(method)
    for name in options.parameters.keys() - defaults:
        raise ValueError(
            f"{flag(name)} is not an option of {options.method}, "
            f"which takes {', '.join(map(flag, defaults))}"
        )
    return method().set_params(
        exclude=options.exclude,
        anchor=options.anchor,
        peaks=options.peaks,
        n_jobs=options.jobs,
        **options.parameters,
    )


def describe_choices(estimator: BaselineCorrector) -> str:
    """Return the values that "auto" chose, as options that repeat the run exactly."""
    return " ".join(
        f"{flag(name)} {getattr(estimator, name + '_')}"
        for name, value in estimator.get_params().items()
        if isinstance(value, str) and value == "auto"
    )


def _own_defaults(method: type[BaselineCorrector]) -> dict[str, Any]:
    parameters = method().get_params()
    return {name: value for name, value in parameters.items() if name not in _SHARED_PARAMETERS}
