"""The transformer that removes cosmic rays."""

from collections import Counter
from copy import copy
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core import frames
from .._core.data.axis import Axis
from .._core.data.containers import is_dask_array, result_dtype
from .._core.fitting import inputs
from .._core.fitting.parameters import mark_fitted, mark_unfitted
from .._core.messages.callers import warn
from .._core.public import public
from .._core.running import lazy
from .._core.running.chunks import map_chunks
from .._core.running.runner import usable_rows
from .._core.transformer import CurveTransformer
from .census import Census, add_up, learn_lines, take_census
from .padding import without_padding
from .screening import find_suspects
from .shapes import REACH, fit_shapes
from .touching import find_rays

# A row with more rays than both limits gets a warning, as they may be real lines one point wide.
_MOST_RAYS, _MOST_RAYS_A_POINT = 8, 0.005
_MOST_ROWS_NAMED = 10


@public
class Despike(CurveTransformer):
    """Replace cosmic rays of up to about six points, and leave every other value as it is.

    A ray is narrow, but so is a real line. `fit` looks at all rows, and learns where narrow
    features recur more often than chance would have it, and how narrow the real lines get.
    `transform` replaces a feature elsewhere if no line of that width can explain it. With one or a
    few rows, only what is sharper than a line of about two points is replaced.

    Use it first, before anything that smooths or resamples. Rays point up, so dips are left.

    Parameters
    ----------
    x : array-like of shape (n_features,), "columns" or None, default=None
        The axis. Only its order matters, since a ray's width counts points of the detector.
    {jobs}

    Attributes
    ----------
    narrowest_line_ : float
        The full width at half height, in points, from which a line is kept wherever it lies.
    line_cells_ : ndarray of int
        Codes for the places and widths at which narrower features are kept too, as they recur.
    usual_cells_ : ndarray of int
        Those of the codes that each line has most often. A ray that touches a line is told from it
        by these shapes.
    n_features_in_ : int
        The number of points in a spectrum.

    Examples
    --------
    Every row has a sharp line at point 100, and one row has a ray:

    >>> import numpy as np
    >>> from skbaseline import Despike
    >>> X = np.random.default_rng(0).normal(50, 1, (20, 300))
    >>> X[:, 99:102] += [20, 90, 20]
    >>> X[7, 200:202] += [400, 150]
    >>> despike = Despike().fit(X)
    >>> np.argwhere(despike.find(X)).tolist()
    [[7, 200], [7, 201]]
    >>> despike.transform(X)[7, [100, 200]].round(-1)
    array([140.,  50.])
    """

    def __init__(self, *, x: Axis = None, n_jobs: int | None = None) -> None:
        self.x = x
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: object = None) -> Self:
        """Learn the real narrow lines from all of the rows, in one pass.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)
            One spectrum a row, rays and all. NaN marks a missing point.
        y : ignored

        Returns
        -------
        self
        """
        super().fit(X)
        matrix = inputs.read_after_fit(self, X)[1]
        mark_unfitted(self)  # The estimator must not count as fitted if the pass below fails.
        learned = learn_lines(_census(self, matrix))
        self.line_cells_, self.usual_cells_, self.narrowest_line_ = learned
        self.n_iter_ = 1
        mark_fitted(self)
        return self

    def transform(self, X: ArrayLike) -> Any:
        """Replace each ray by a smooth curve through the points beside it.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            All other values are those of `X`, to the last bit. A lazy Dask array if `X` is one.
        """
        fitted, matrix = inputs.read_after_fit(self, X)
        if is_dask_array(matrix):
            cleaned = lazy.map_rows(_cleaned, copy(fitted), matrix, result_dtype(matrix))
        else:
            cleaned = _cleaned(fitted, matrix, 0)
        return frames.as_output(self, cleaned, X)

    def find(self, X: ArrayLike) -> Any:
        """Where the rays are.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)

        Returns
        -------
        ndarray of bool, of shape (n_samples, n_features)
            True for the values that `transform` replaces. A lazy Dask array if `X` is one.
        """
        fitted, matrix = inputs.read_after_fit(self, X)
        if is_dask_array(matrix):
            return lazy.map_rows(_found, copy(fitted), matrix, bool)
        return _found(fitted, matrix, 0)

    def _learn_from_grid(self) -> None:
        self.line_cells_ = self.usual_cells_ = np.empty(0, np.intp)
        self.narrowest_line_ = 0.0

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> None:
        curves[:] = _without_rays(self, spectra)[0]


def _without_rays(despike: Despike, spectra: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cleaned rows, and the numbers of those that keep a ray because it may hide a line."""
    rows, points, noise, windows = suspects = find_suspects(without_padding(spectra))
    learned = despike.line_cells_, despike.usual_cells_, despike.narrowest_line_
    excess, hides_line = find_rays(suspects, *learned)
    ray, at = np.nonzero((excess > 0) & ~hides_line[:, None])
    curves, beneath = spectra.copy(), windows[ray, at] - excess[ray, at] * noise[ray]
    np.minimum.at(curves, (rows[ray], points[ray] + at - REACH), beneath)
    # The same ray may be a second suspect too, and have gone as that.
    tops = rows[hides_line], (points + excess.argmax(axis=1) - REACH)[hides_line]
    return curves, np.unique(tops[0][curves[tops] == spectra[tops]])


def _census(despike: Despike, X: Any, first_row: int = 0) -> Census:
    def count(rows: slice) -> Census:
        return take_census(usable_rows(despike, X[rows], first_row + rows.start))

    if is_dask_array(X):
        return lazy.reduce_blocks(partial(_census, despike), add_up, X).compute()[0]
    return add_up(*map_chunks(count, X.shape, despike.n_jobs))


def _cleaned(despike: Despike, X: np.ndarray, first_row: int) -> np.ndarray:
    cleaned, grid = X.astype(result_dtype(X), order="C"), despike.grid_

    def clean(rows: slice) -> tuple[np.ndarray, np.ndarray]:
        spectra = usable_rows(despike, X[rows], first_row + rows.start)
        curves, left = _without_rays(despike, spectra)
        is_hit = curves < spectra
        # Of the columns that share a position, only those that the ray raised are replaced.
        raised = grid.to_columns(is_hit) & (X[rows] >= grid.to_columns((spectra + curves) / 2))
        cleaned[rows][raised] = grid.to_columns(curves)[raised]
        return (is_hit[:, 1:] > is_hit[:, :-1]).sum(axis=1), first_row + rows.start + left

    parts = map_chunks(clean, X.shape, despike.n_jobs)
    n_rays, left = map(np.concatenate, zip(*parts, strict=True))
    if len(left):
        named = ", ".join(map(str, left[:_MOST_ROWS_NAMED]))
        if len(left) > _MOST_ROWS_NAMED:
            named += f" and {len(left) - _MOST_ROWS_NAMED} more"
        warn(
            f"Despike left a ray in row{'s' * (len(left) > 1)} {named}. It covers the place of a "
            "real line, which would go with it. Set those points to NaN, or drop the row."
        )
    most = int(max(_MOST_RAYS, _MOST_RAYS_A_POINT * X.shape[1]))
    if crowded := np.count_nonzero(n_rays > most):
        warn(
            f"Despike finds more than {most} rays in each of {crowded} of {len(X)} rows. They may "
            "be real lines of one or two points, as in a centroided mass spectrum. Look at "
            "find(X), and fit on more rows or leave Despike out if they are."
        )
    return cleaned


def _found(despike: Despike, X: np.ndarray, first_row: int) -> np.ndarray:
    return _cleaned(despike, X, first_row) < X
