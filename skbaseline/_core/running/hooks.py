"""Tell which hooks a method has written, and check what they return."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

Hook = TypeVar("Hook", bound=Callable[..., Any])

# What `fit` sets on every estimator. `n_iter_` is not here, as a class may have its own.
RESERVED = ("x_", "grid_", "excluded_", "anchored_", "sample_indices_", "auto_search_")


def default(hook: Hook) -> Hook:
    """Mark a default, so that it can be told from what a subclass writes."""
    vars(hook)["is_default"] = True
    return hook


def is_default(hook: object) -> bool:
    return hasattr(hook, "is_default")


def learns(estimator: object) -> bool:
    """Whether `fit` learns more from the rows than the values of "auto" parameters."""
    return not is_default(getattr(estimator, "_learn", None))


def is_built_in(cls: type) -> bool:
    return cls.__module__.startswith("skbaseline.")


def checked(
    estimator: object, hook: str, result: Any, shape: tuple[int, ...], finite: bool = True
) -> np.ndarray:
    values, name = np.asarray(result, dtype=np.float64), f"{type(estimator).__name__}.{hook}"
    if values.shape != shape:
        raise ValueError(f"{name} must return shape {shape}; got {values.shape}.")
    if finite and not np.isfinite(values).all():
        raise ValueError(f"{name} returned NaN or infinity; its values must be finite.")
    return values
