"""Random numbers and curves that all parts of the prior use."""

from bisect import bisect
from collections.abc import Mapping
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np

Rng = np.random.Generator
Choice = TypeVar("Choice")

_KNOTS = 1024
_GRID = np.linspace(0, 1, _KNOTS + 1)


def log_uniform(rng: Rng, low: float, high: float, size: int | None = None) -> Any:
    return low * (high / low) ** rng.random(size)


def log_normal(rng: Rng, spread: float, size: int | None = None) -> Any:
    return np.exp(spread * rng.standard_normal(size))


def chance(rng: Rng, probability: float) -> bool:
    return rng.random() < probability


def pick(rng: Rng, odds: Mapping[Choice, float]) -> Choice:
    totals = list(accumulate(odds.values()))
    return list(odds)[bisect(totals, rng.random() * totals[-1])]


def sign(rng: Rng) -> float:
    return 1.0 if chance(rng, 0.5) else -1.0


def wander(rng: Rng, t: np.ndarray, length: float, smoothness: float = 3.0) -> np.ndarray:
    """A Gaussian process on 0 ≤ t ≤ 1, of unit variance, whose humps are about `length` wide."""
    cycles = np.arange(_KNOTS + 1) / 2
    amplitudes = (1 + (3 * length * cycles) ** 2 / smoothness) ** -smoothness
    amplitudes *= _KNOTS / np.sqrt((amplitudes**2).sum())
    phases = rng.standard_normal(2 * _KNOTS + 2).view(complex)
    curve = np.fft.irfft(amplitudes * phases)[: _KNOTS + 1]
    return np.interp(t, _GRID, curve)


def unit_range(curve: np.ndarray) -> np.ndarray:
    return (curve - curve.min()) / (np.ptp(curve) + 1e-300)
