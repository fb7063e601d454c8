"""Adjusts each subclass as it is defined.

Works around the released hooks. A method may write `_baselines` or `_fit_curves`, and a subclass of
it may write the other and call `super()`. Python's inheritance links only methods of one name, so
the missing one is filled in here.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._kernels.scheduler import RowFit
from ..running.hooks import RESERVED, default, fit_by_baselines, is_built_in
from ..running.notes import note_fit
from ..running.protocols import Corrector, is_corrector

_PLAIN_HOOKS = {"_baselines", "_takes_nan", "_takes_anchors"}
_CURVE_HOOKS = {"_baselines", "_baselines_with_band", "_fit_curves"}
_HOOKS_ON_THE_GRID = {*_CURVE_HOOKS, "_learn", "_learn_from_grid", "_scales"}

FitCurves = Callable[[Corrector, np.ndarray, np.ndarray, None], RowFit | None]


def prepare_subclass(cls: Any) -> None:
    """Refuse the hooks that could have no effect, or would overwrite what `fit` sets."""
    for name in cls._candidates:
        if f"{name}_" in RESERVED:
            raise TypeError(f'{cls.__name__} needs another name for "{name}": fit sets {name}_.')
    for name in [] if is_corrector(cls) else [*_PLAIN_HOOKS, "_scales", "_baselines_with_band"]:
        if hasattr(cls, name):
            raise TypeError(f"{cls.__name__} is no BaselineCorrector, so {name} has no effect.")
    # A built-in method may work on a negated axis, but a hook from a user expects the real one.
    added = {name for c in cls.__mro__ if not is_built_in(c) for name in vars(c)}
    if added & _HOOKS_ON_THE_GRID and "_mirrors_axis" not in added:
        cls._mirrors_axis = False


def link_curve_hooks(cls: Any) -> None:
    """Of `_baselines` and `_fit_curves`, the one in the nearer class counts. The other calls it."""
    own = _nearest(cls, {*_PLAIN_HOOKS, "_fit_curves"})
    if "_baselines_with_band" not in _nearest(cls, _CURVE_HOOKS):
        cls._has_error_band = False  # A parent's error band belongs to the parent's baselines.
    if "_fit_curves" not in own:
        cls._fit_curves = fit_by_baselines
        cls._has_weights = False
    elif "_baselines" not in own and hasattr(cls._baselines, "is_default"):
        cls._baselines = _as_baselines(own["_fit_curves"])


def _nearest(cls: type, names: set[str]) -> Any:
    """The attributes of the nearest class that defines any of `names`."""
    return next(vars(c) for c in cls.__mro__ if vars(c).keys() & names)


def _as_baselines(fit_curves: FitCurves) -> Callable[[Corrector, np.ndarray], np.ndarray]:
    @default
    def _baselines(estimator: Corrector, spectra: np.ndarray) -> np.ndarray:
        curves = np.empty(np.shape(spectra))
        note_fit(fit_curves(estimator, np.ascontiguousarray(spectra, np.float64), curves, None))
        return curves

    return _baselines
