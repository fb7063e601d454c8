"""Bring a pickle up to date.

Works around earlier releases, which stored fewer attributes or named them otherwise. What
only one class stores is brought up to date by its own `__setstate__`.
"""

import inspect
from typing import Any

from ..fitting.fitter import grid_of
from ..fitting.parameters import mark_fitted
from ..running.hooks import is_built_in
from ..running.protocols import CurveEstimator


def restore(estimator: CurveEstimator) -> None:
    """Complete an estimator that has just been given its stored attributes."""
    state = vars(estimator)
    built_in: Any = next(filter(is_built_in, type(estimator).__mro__))
    for cls in (type(estimator), built_in):
        for name, parameter in inspect.signature(cls).parameters.items():
            if parameter.default is not parameter.empty and not hasattr(estimator, name):
                state[name] = parameter.default  # The parameter is newer than the pickle.
    if "x_" not in state:
        return
    if "_skbaseline_labels" not in state:  # Releases 0.1 and 0.2.
        state["_skbaseline_labels"] = state.pop("_numeric_labels", None)
        if built_in._mirrors_axis and not estimator._mirrors_axis:
            state["_mirrors_axis"] = True  # Its hooks learned on the mirrored axis.
        fitted_with = state.pop("_fitted_with", {})
        if "n_iter_" in state:
            mark_fitted(estimator)
            estimator._skbaseline_parameters |= fitted_with
    estimator.grid_ = grid_of(estimator)
