"""Scores for a correction whose true baseline or pure signal is known.

Each takes the truth first, as one spectrum or as rows of spectra. A single true spectrum is
compared with every row. NaN marks a missing value, which is left out.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import trapezoid

from ._calibration.protocols import Transformer
from ._core.compat.signatures import readable
from ._core.data.axis import range_mask, resolve_axis
from ._core.data.containers import labels_along, to_floats
from ._core.data.grid import Grid
from ._core.data.labels import warn_of_indices

__all__ = ["baseline_rmse", "baseline_scorer", "peak_area_error", "peak_height_error", "similarity"]


@readable
def baseline_rmse(
    true: ArrayLike, estimated: ArrayLike, *, average: bool = True
) -> float | np.ndarray:
    """Root mean square error of each estimated baseline.

    Parameters
    ----------
    true, estimated : array-like of shape (n_samples, n_features) or (n_features,)
        The known and the estimated baselines.
    average : bool, default=True
        Whether to return the mean over the rows.

    Returns
    -------
    rmse : float, or ndarray of shape (n_samples,)
        In the units of the spectra. Lower is better.

    Examples
    --------
    >>> from skbaseline.metrics import baseline_rmse
    >>> baseline_rmse([0, 0], [[1, -1], [3, 3]])
    2.0
    """
    true, estimated = _paired_rows(true, estimated)
    rmse = np.sqrt(_mean_of_present((estimated - true) ** 2))
    return _overall(rmse) if average else rmse


@readable
def similarity(
    signal: ArrayLike, corrected: ArrayLike, *, average: bool = True
) -> float | np.ndarray:
    """Cosine of the angle between each corrected spectrum and its pure signal.

    Unlike a correlation coefficient, it falls when an offset is left in.

    Parameters
    ----------
    signal, corrected : array-like of shape (n_samples, n_features) or (n_features,)
        The pure signals and the corrected spectra.
    average : bool, default=True
        Whether to return the mean over the rows.

    Returns
    -------
    cosine : float, or ndarray of shape (n_samples,)
        1 for the same shape, and 0 where either spectrum is all zero.

    Examples
    --------
    >>> from skbaseline.metrics import similarity
    >>> round(similarity([0, 5, 0], [0, 4, 3]), 3)
    0.8
    """
    signal, corrected = _paired_rows(signal, corrected)
    norms = np.sqrt(_mean_of_present(signal**2)) * np.sqrt(_mean_of_present(corrected**2))
    cosine = _mean_of_present(signal * corrected) / np.where(norms == 0, 1, norms)
    return _overall(cosine) if average else cosine


@readable
def peak_height_error(
    signal: ArrayLike,
    corrected: ArrayLike,
    peak_indices: ArrayLike,
    *,
    relative: bool = False,
    average: bool = True,
) -> float | np.ndarray:
    """Corrected minus true height at each peak.

    Parameters
    ----------
    signal, corrected : array-like of shape (n_samples, n_features) or (n_features,)
        The pure signals and the corrected spectra.
    peak_indices : array-like of int, of shape (n_peaks,)
        The columns at which the peaks have their maxima.
    relative : bool, default=False
        Whether to divide each error by the true height.
    average : bool, default=True
        Whether to return the mean absolute error in place of the signed errors.

    Returns
    -------
    error : float, or ndarray of shape (n_samples, n_peaks)

    Examples
    --------
    >>> from skbaseline.metrics import peak_height_error
    >>> peak_height_error([0, 10, 0, 4], [0, 9, 0, 6], [1, 3], average=False)
    array([[-1.,  2.]])
    """
    signal, corrected = _paired_rows(signal, corrected)
    columns, width = np.atleast_1d(peak_indices), signal.shape[1]
    if columns.ndim > 1 or columns.dtype.kind not in "iu" or np.any(columns // width != 0):
        raise ValueError(
            f"peak_indices must list whole numbers from 0 to {width - 1}, got {peak_indices!r}."
        )
    return _peak_errors(signal[:, columns], corrected[:, columns], relative, average)


@readable
def peak_area_error(
    signal: ArrayLike,
    corrected: ArrayLike,
    regions: ArrayLike,
    *,
    x: ArrayLike | None = None,
    relative: bool = False,
    average: bool = True,
) -> float | np.ndarray:
    """Corrected minus true area of each peak, by the trapezoidal rule.

    Parameters
    ----------
    signal, corrected : array-like of shape (n_samples, n_features) or (n_features,)
        The pure signals and the corrected spectra.
    regions : array-like of shape (n_peaks, 2)
        The ``(low, high)`` range of each peak in axis units, in either order, ends included.
        A peak with a missing point has no area, and is left out.
    x : array-like of shape (n_features,), default=None
        The axis, in any order. None means the column indices.
    relative : bool, default=False
        Whether to divide each error by the true area.
    average : bool, default=True
        Whether to return the mean absolute error in place of the signed errors.

    Returns
    -------
    error : float, or ndarray of shape (n_samples, n_peaks)

    Examples
    --------
    >>> from skbaseline.metrics import peak_area_error
    >>> peak_area_error([0, 10, 0], [1, 11, 1], [(400, 420)], x=[400, 410, 420], relative=True)
    0.2
    """
    spectra = np.stack(_paired_rows(signal, corrected))
    grid = Grid(resolve_axis(x, None, spectra.shape[-1]), None, mirror=False)
    spectra, axis = grid.from_columns(spectra), grid.x
    bounds = np.atleast_2d(np.asarray(regions, dtype=float))
    if bounds.shape[1:] != (2,):
        raise ValueError(f"regions must list (low, high) pairs, got {regions!r}.")
    if x is None:
        labels = (labels_along(data, np.ndim(data) - 1) for data in (signal, corrected))
        warn_of_indices("regions", next((own for own in labels if own is not None), None), "x")
    areas = np.stack([_area(spectra, axis, region) for region in bounds], axis=-1)
    return _peak_errors(areas[0], areas[1], relative, average)


@readable
def baseline_scorer(estimator: Transformer, X: ArrayLike, y: ArrayLike) -> float:
    """Score a fitted corrector against known baselines; pass it as ``scoring``.

    Parameters
    ----------
    estimator : fitted transformer
        Whatever its ``transform`` takes away from `X` counts as its baseline.
    X, y : array-like of shape (n_samples, n_features)
        The spectra and their true baselines.

    Returns
    -------
    score : float
        Minus `baseline_rmse`, since scikit-learn's searches maximise.

    Examples
    --------
    >>> from sklearn.model_selection import GridSearchCV
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import make_arpls_spectra
    >>> from skbaseline.metrics import baseline_scorer
    >>> data = make_arpls_spectra(5, random_state=0)
    >>> search = GridSearchCV(ArPLS(), {"lam": [1e4, 1e6, 1e8]}, scoring=baseline_scorer)
    >>> search.fit(data.X, data.baseline).best_params_
    {'lam': 1000000.0}
    """
    spectra, corrected = _paired_rows(X, estimator.transform(X))
    return -float(baseline_rmse(y, spectra - corrected))


def _paired_rows(true: ArrayLike, estimated: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Both as float matrices of one shape, with NaN wherever either is missing."""
    true, estimated = _rows(true, "true"), _rows(estimated, "estimated")
    if true.shape not in (estimated.shape, (1, estimated.shape[1])):
        raise ValueError(
            f"The true spectra have shape {true.shape}, but the estimated ones {estimated.shape}."
        )
    missing = np.isnan(true) | np.isnan(estimated)
    return np.where(missing, np.nan, true), np.where(missing, np.nan, estimated)


def _rows(spectra: ArrayLike, role: str) -> np.ndarray:
    rows = to_floats(spectra)
    if rows.ndim not in (1, 2) or rows.size == 0:
        raise ValueError(
            f"The {role} values must be one spectrum or rows of spectra, got shape {rows.shape}."
        )
    rows = np.atleast_2d(rows)
    if np.isinf(rows).any():
        row, column = np.argwhere(np.isinf(rows))[0]
        raise ValueError(f"The {role} spectra hold infinity in row {row}, column {column}.")
    return rows


def _mean_of_present(values: np.ndarray) -> np.ndarray:
    """Like `numpy.nanmean` over the last axis, but silent about rows that are all missing."""
    counts = np.count_nonzero(~np.isnan(values), axis=-1)
    return np.nansum(values, axis=-1) / np.where(counts == 0, np.nan, counts)


def _overall(scores: np.ndarray) -> float:
    return float(_mean_of_present(scores.ravel()))


def _area(spectra: np.ndarray, axis: np.ndarray, region: np.ndarray) -> np.ndarray:
    inside = np.flatnonzero(range_mask("peak", region, axis))
    if inside.size < 2:
        raise ValueError(f"The peak range {region.tolist()} holds fewer than two points.")
    return trapezoid(spectra[..., inside], axis[inside])


def _peak_errors(
    true: np.ndarray, found: np.ndarray, relative: bool, average: bool
) -> float | np.ndarray:
    errors = found - true
    if relative:
        if (true == 0).any():
            row, peak = np.argwhere(true == 0)[0]
            raise ValueError(f"Peak {peak} is zero in row {row}, so it has no relative error.")
        errors /= true
    return _overall(np.abs(errors)) if average else errors
