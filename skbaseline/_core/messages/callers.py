"""Warnings that point at the user's code."""

import inspect
import warnings

from .selection import is_repeated

_LIBRARIES = {"skbaseline", "sklearn", "joblib", "dask", "pandas", "xarray"}


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn, pointing at the user's line however deep in a pipeline this is."""
    if is_repeated(message):
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
