"""What the generators share: a peak shape and the returned Bunch."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import Bunch

Seed = int | np.random.RandomState | None


def gaussians(
    x: np.ndarray, heights: ArrayLike, centres: ArrayLike, sigmas: ArrayLike
) -> np.ndarray:
    """Sum of Gaussian peaks on the axis `x`."""
    return np.exp(-0.5 * ((x[:, None] - np.asarray(centres)) / sigmas) ** 2) @ np.asarray(heights)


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
