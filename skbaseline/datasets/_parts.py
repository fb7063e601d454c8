"""What the generators share: peak shapes, parameter checks and the returned Bunch."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import Bunch, check_scalar

Seed = int | np.random.RandomState | None
Option = TypeVar("Option")


def gaussians(
    x: np.ndarray, heights: ArrayLike, centres: ArrayLike, sigmas: ArrayLike
) -> np.ndarray:
    """Sum of Gaussian peaks on the axis `x`."""
    return np.exp(-0.5 * ((x[:, None] - np.asarray(centres)) / sigmas) ** 2) @ np.asarray(heights)


def check_count(value: int, name: str, minimum: int = 1) -> None:
    check_scalar(value, name, Integral, min_val=minimum)


def check_finite(value: float, name: str, minimum: float | None = None) -> None:
    check_scalar(value, name, Real, min_val=minimum)
    if not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, got {value}.")


def choose(options: Mapping[str, Option], key: str, name: str) -> Option:
    if not isinstance(key, str) or key not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {key!r}.")
    return options[key]


def assemble(
    x: np.ndarray, signal: np.ndarray, baseline: np.ndarray, noise: np.ndarray, **extras: Any
) -> Bunch:
    """Add up the spectra, repeating a signal or baseline that all rows share."""
    return Bunch(
        X=signal + baseline + noise,
        x=x,
        baseline=np.broadcast_to(baseline, noise.shape).copy(),
        signal=np.broadcast_to(signal, noise.shape).copy(),
        **extras,
    )
