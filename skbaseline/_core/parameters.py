"""An estimator's parameters: which it has, and which of them wait for a new fit."""

import inspect
from collections.abc import Iterator
from copy import copy
from threading import RLock
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .callers import warn
from .hooks import learns

_passed_on: WeakKeyDictionary[type, list[str]] = WeakKeyDictionary()
_finding = RLock()


def with_passed_on(estimator: Any, named: dict[str, Any]) -> dict[str, Any]:
    """Add to the `named` parameters those that `__init__` hands to its parents as `**shared`."""
    cls = type(estimator)
    with _finding:
        if cls not in _passed_on:
            # Set twice, since an `__init__` that is tried out may itself ask for the parameters.
            _passed_on[cls] = [name for name in _offered(cls) if name not in named]
            _passed_on[cls] = [name for name in _passed_on[cls] if _takes(estimator, named, name)]
        names = [name for name in _passed_on[cls] if hasattr(estimator, name)]
    return named | {name: getattr(estimator, name) for name in names}


def _offered(cls: type) -> Iterator[str]:
    for parent in cls.__mro__[:-1]:
        if "__init__" in vars(parent):
            signature = inspect.getfullargspec(vars(parent)["__init__"])
            yield from signature.args[1:] + signature.kwonlyargs
            if not signature.varkw:
                return


def _takes(estimator: Any, named: dict[str, Any], name: str) -> bool:
    own = {key: value for key, value in named.items() if "__" not in key}
    try:
        type(estimator)(**own, **{name: getattr(estimator, name, None)})
    except TypeError:  # A keyword that `__init__` fixes itself cannot be given again.
        return False
    return True


def is_fitted(estimator: Any) -> bool:
    return hasattr(estimator, "_skbaseline_parameters")


def mark_unfitted(estimator: Any) -> None:
    """A fit that fails must not leave half of two states."""
    for name in ("_skbaseline_parameters", "n_iter_"):
        vars(estimator).pop(name, None)


def mark_fitted(estimator: Any) -> None:
    """Note the values of the parameters that the fitted attributes rest on."""
    state = vars(estimator)
    if learns(estimator):
        names = [name for name in estimator.get_params(deep=False) if name != "n_jobs"]
    else:
        names = [name for name in state if f"{name}_" in state]
        if hasattr(estimator, "network_"):  # `AutoBaseline` takes up a new `peak_width` at once.
            names = [name for name in names if name != "peak_width"]
        names += [name for name in ("x", "exclude", "anchor") if hasattr(estimator, name)]
    estimator._skbaseline_parameters = {name: getattr(estimator, name) for name in names}


def as_fitted(estimator: Any) -> Any:
    """`estimator`, or a copy without the changes that wait for a new fit, which draw a warning."""
    waiting = {}
    for name, before in estimator._skbaseline_parameters.items():
        if (now := getattr(estimator, name)) is not before and not np.array_equal(now, before):
            waiting[name] = before
            is_chosen = name in getattr(estimator, "_candidates", ())
            if not (is_chosen and np.array_equal(now, getattr(estimator, f"{name}_"))):
                warn(f"{name} has changed since fit, and takes effect only after a new fit.")
    return changed_copy(estimator, waiting) if waiting else estimator


def changed_copy(estimator: Any, attributes: dict[str, Any]) -> Any:
    changed = copy(estimator)
    for name, value in attributes.items():
        setattr(changed, name, value)
    return changed
