"""An estimator's parameters: which of them wait for a new fit."""

from copy import copy
from typing import Any, TypeVar

import numpy as np

from ..messages.callers import warn
from ..running.hooks import learns
from ..running.protocols import Estimator

Fitted = TypeVar("Fitted", bound=Estimator)


def is_fitted(estimator: Estimator) -> bool:
    return hasattr(estimator, "_skbaseline_parameters")


def mark_unfitted(estimator: Estimator) -> None:
    """So that a fit which fails does not leave a mix of old and new attributes in use."""
    for name in ("_skbaseline_parameters", "n_iter_"):
        vars(estimator).pop(name, None)


def mark_fitted(estimator: Estimator) -> None:
    """Note the values of the parameters that the fitted attributes rest on."""
    state = vars(estimator)
    if learns(estimator):
        names = [name for name in estimator.get_params(deep=False) if name != "n_jobs"]
    else:
        names = [name for name in state if f"{name}_" in state]
        names += [name for name in ("x", "exclude", "anchor") if hasattr(estimator, name)]
    estimator._skbaseline_parameters = {name: getattr(estimator, name) for name in names}


def as_fitted(estimator: Fitted) -> Fitted:
    """`estimator`, or a copy without the changes that wait for a new fit, which draw a warning."""
    waiting = {}
    for name, before in estimator._skbaseline_parameters.items():
        if (now := getattr(estimator, name)) is not before and not np.array_equal(now, before):
            waiting[name] = before
            is_chosen = name in getattr(estimator, "_candidates", ())
            if not (is_chosen and np.array_equal(now, getattr(estimator, f"{name}_"))):
                warn(f"{name} has changed since fit, and takes effect only after a new fit.")
    return changed_copy(estimator, waiting) if waiting else estimator


def changed_copy(estimator: Fitted, attributes: dict[str, Any]) -> Fitted:
    changed = copy(estimator)
    for name, value in attributes.items():
        setattr(changed, name, value)
    return changed
