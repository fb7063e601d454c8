"""The transformer that removes cosmic rays."""

from copy import copy
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core import frames
from .._core.data.axis import Axis, Ranges, range_mask
from .._core.data.containers import column_labels, is_dask_array, result_dtype
from .._core.data.labels import warn_of_indices
from .._core.fitting import inputs
from .._core.fitting.parameters import mark_fitted, mark_unfitted
from .._core.fitting.sample import Sample
from .._core.public import public
from .._core.running import lazy
from .._core.running.chunks import map_chunks
from .._core.running.runner import usable_rows
from .._core.transformer import CurveTransformer
from .census import FEW_ROWS, Census, add_up, learn_lines, near_lines, take_census
from .doubts import Findings, Rays, join, may_have_lost_lines, tallest_losses, warn_of
from .padding import without_padding
from .screening import find_suspects
from .shapes import NARROWEST_BELL, REACH, have_wings
from .touching import find_rays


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
    exclude : (low, high), a list of such, or None, default=None
        Ranges in which nothing is replaced, in axis units (indices without `x`), ends included. A
        feature whose top lies in one stays whole.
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

    _sample_rows = 1  # The census reads all rows, and needs no sample.

    def __init__(
        self, *, x: Axis = None, exclude: Ranges = None, n_jobs: int | None = None
    ) -> None:
        self.x = x
        self.exclude = exclude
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
        super().fit(X[:1] if is_dask_array(X) else X)  # The census is a lazy array's only pass.
        if self.x is None and _protected(self).any() and column_labels(X) is not None:
            warn_of_indices("exclude", column_labels(X), 'x="columns"')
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
        _protected(self)  # This raises if the ranges are unusable.

    def _learn(self, sample: Sample) -> None:
        """Start with no lines. As this hook is defined, later labels are compared with fit's."""
        self.line_cells_ = self.usual_cells_ = np.empty(0, np.intp)
        self.narrowest_line_ = 0.0

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> None:
        curves[:] = _without_rays(self, spectra)[0]


def _protected(despike: Despike) -> np.ndarray:
    """The points of the grid that `exclude` covers."""
    ranges = getattr(despike, "exclude", None)  # A subclass may be older than this parameter.
    return despike.grid_.from_columns(range_mask("exclude", ranges, despike.x_) * 1.0) > 0


def _without_rays(
    despike: Despike, spectra: np.ndarray, is_small_batch: bool = False
) -> tuple[np.ndarray, Findings]:
    """The cleaned rows, and what the warnings need. Only the latter depends on the batch."""
    measured, protected = without_padding(spectra), _protected(despike)
    rows, points, noise, windows = suspects = find_suspects(measured)
    learned = despike.line_cells_, despike.usual_cells_, despike.narrowest_line_
    excess, hides_line = find_rays(suspects, *learned)
    is_ray = excess.any(axis=1)
    tops = points + is_ray * (excess.argmax(axis=1) - REACH)
    is_ray &= ~protected[tops]
    # Where lines may be as narrow as rays, wings are what marks a line.
    is_unresolved = despike.narrowest_line_ < NARROWEST_BELL
    on_lines = near_lines(despike.line_cells_, spectra.shape[1])
    is_winged = have_wings(windows / noise[:, None]) & ~on_lines[tops]
    is_ray &= ~(is_winged & is_unresolved)

    goes = is_ray & ~hides_line
    ray, at = np.nonzero((excess > 0) & goes[:, None])
    curves, beneath = spectra.copy(), windows[ray, at] - excess[ray, at] * noise[ray]
    np.minimum.at(curves, (rows[ray], points[ray] + at - REACH), beneath)
    curves[:, protected] = spectra[:, protected]

    def where(chosen: np.ndarray) -> Rays:
        return Rays(*np.unique([rows[chosen], tops[chosen]], axis=1))

    doubtful = rows[goes & is_winged]
    if is_unresolved or is_small_batch:  # No other rows show that rays are the likelier cause.
        hit = np.unique(rows[goes])
        doubtful = np.r_[doubtful, hit[may_have_lost_lines(measured[hit], curves[hit], on_lines)]]
    doubtful = np.unique(doubtful)
    tallest = tallest_losses(measured[doubtful], curves[doubtful])
    return curves, Findings(
        where(goes),
        Rays(doubtful[tallest.rows], tallest.points),
        # The same ray may be a second suspect too, and have gone as that.
        where(is_ray & hides_line & (curves[rows, tops] == spectra[rows, tops])),
        (~np.isnan(measured) & ~protected).sum(axis=0),
    )


def _census(despike: Despike, X: Any, first_row: int = 0) -> Census:
    def count(rows: slice) -> Census:
        return take_census(usable_rows(despike, X[rows], first_row + rows.start))

    if is_dask_array(X):
        return lazy.reduce_blocks(partial(_census, despike), add_up, X).compute()[0]
    return add_up(*map_chunks(count, X.shape, despike.n_jobs))


def _cleaned(despike: Despike, X: np.ndarray, first_row: int) -> np.ndarray:
    cleaned, grid = X.astype(result_dtype(X), order="C"), despike.grid_

    def clean(rows: slice) -> tuple[int, Findings]:
        spectra = usable_rows(despike, X[rows], first_row + rows.start)
        curves, findings = _without_rays(despike, spectra, len(X) <= FEW_ROWS)
        # Of the columns that share a position, only those that the ray raised are replaced.
        raised = grid.to_columns(curves < spectra)
        raised &= X[rows] >= grid.to_columns((spectra + curves) / 2)
        cleaned[rows][raised] = grid.to_columns(curves)[raised]
        return first_row + rows.start, findings

    findings = join(list(map_chunks(clean, X.shape, despike.n_jobs)))
    warn_of(findings, X.shape, None if despike.x is None else grid.x)
    return cleaned


def _found(despike: Despike, X: np.ndarray, first_row: int) -> np.ndarray:
    return _cleaned(despike, X, first_row) < X
