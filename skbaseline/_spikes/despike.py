"""Cosmic rays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import running
from .._core.axis import Axis
from .._core.public import public
from .._core.transformer import CurveTransformer
from .screening import find_suspects
from .shapes import REACH, WIDTHS, fit_shapes


@public
class Despike(CurveTransformer):
    """Replace cosmic rays, and leave every other value as it is.

    Parameters
    ----------
    {axis}
    {jobs}
    """

    _mirrors_axis = True

    def __init__(self, *, x: Axis = None, n_jobs: int | None = None) -> None:
        self.x = x
        self.n_jobs = n_jobs

    def find(self, X: ArrayLike) -> Any:
        """The mask of the values that `transform` replaces."""
        return running.apply(self, X, "transformed") < X

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> None:
        rows, points, noise, windows = find_suspects(spectra)
        shapes = fit_shapes(windows / noise[:, None])
        margins = shapes.line_misfits[:, WIDTHS >= 2].min(axis=1) - shapes.ray_misfit
        is_ray = (margins > 9) & (shapes.excess.max(axis=1) > 6 * shapes.noise)
        ray, at = np.nonzero(is_ray[:, None] & (shapes.excess > 0))
        curves[:] = spectra
        cleaned = windows[ray, at] - shapes.excess[ray, at] * noise[ray]
        curves[rows[ray], points[ray] + at - REACH] = cleaned
