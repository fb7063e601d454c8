"""Call the hooks of a method, and check what they return."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ..._kernels.gaps import bridge_gaps
from ..._kernels.scheduler import RowFit
from .notes import count_trouble, taking_notes
from .protocols import Corrector, CurveEstimator

Hook = TypeVar("Hook", bound=Callable[..., Any])

# What `fit` sets on every estimator. `n_iter_` is not here, as a class may have its own.
RESERVED = ("x_", "grid_", "excluded_", "anchored_", "sample_indices_", "auto_search_")


def default(hook: Hook) -> Hook:
    """Mark a default, so that it can be told from what a subclass writes."""
    vars(hook)["is_default"] = True
    return hook


def learns(estimator: object) -> bool:
    """Whether `fit` learns more from the rows than the values of "auto" parameters."""
    return not hasattr(getattr(estimator, "_learn", None), "is_default")


def is_built_in(cls: type) -> bool:
    return cls.__module__.startswith("skbaseline.")


def fit_curves(
    estimator: CurveEstimator,
    spectra: np.ndarray,
    curves: np.ndarray,
    weights: np.ndarray | None = None,
) -> RowFit:
    return estimator._fit_curves(spectra, curves, weights) or RowFit.direct(len(spectra))


def fit_by_baselines(
    estimator: Corrector,
    spectra: np.ndarray,
    curves: np.ndarray,
    weights: np.ndarray | None,
    reaches: np.ndarray | None = None,
    points: slice = slice(None),
) -> RowFit:
    """`_fit_curves` for a class that writes `_baselines`. `reaches` gets its band at `points`."""
    report, lows = RowFit.direct(len(spectra)), np.fmin.reduce(spectra, axis=1)
    report.n_iter[np.isnan(lows)] = 0
    varied = np.fmax.reduce(spectra, axis=1) > lows
    curves[~varied] = lows[~varied, None]
    rows = spectra[varied]
    if not estimator._takes_nan:
        bridge_gaps(rows, estimator.grid_.x)
    if len(rows) and reaches is not None:
        hook = "_baselines_with_band"
        baselines, band = estimator._baselines_with_band(rows, points)
        curves[varied] = checked(estimator, hook, baselines, rows.shape)
        reaches[:, varied] = checked(estimator, hook, band, (2, *rows[:, points].shape)).clip(0)
    elif len(rows):
        with taking_notes() as notes:
            baselines = estimator._baselines(rows)
        curves[varied] = checked(estimator, "_baselines", baselines, rows.shape)
        if notes.fit and len(notes.fit.n_iter) == len(rows):
            report.n_iter[varied], report.converged[varied] = notes.fit
        for message, count in notes.troubles.items():
            count_trouble(message, count)
    if not estimator._takes_anchors:
        pinned = estimator.grid_.anchored & ~np.isnan(spectra)
        np.copyto(curves, spectra, where=pinned)
        if reaches is not None:
            reaches[:, pinned[:, points]] = 0
    return report


def checked(
    estimator: object, hook: str, result: Any, shape: tuple[int, ...], finite: bool = True
) -> np.ndarray:
    values, name = np.asarray(result, dtype=np.float64), f"{type(estimator).__name__}.{hook}"
    if values.shape != shape:
        raise ValueError(f"{name} must return shape {shape}; got {values.shape}.")
    if finite and not np.isfinite(values).all():
        raise ValueError(f"{name} returned NaN or infinity; its values must be finite.")
    return values
