"""Fit a·x⁻ʳ so that the mean of many fits is right, however few the counts are.

The curve is given the sum and the centroid in log x of the values that it is fitted to. For counts
that is the Poisson fit. No logarithm of a value is taken, so zeros and negative values count too.
Sums run along rows and avoid BLAS, so that a row's result is the same in any batch.
"""

from typing import NamedTuple

import numpy as np

# The search for an exponent starts from curves that rise by these powers of e across the regions.
_RISES = np.linspace(-24, 24, 97)[:, None]
_NEWTON_STEPS = 4
# Values show an exponent only if their sum is this many times the noise of that sum.
_LEAST_SIGNAL_TO_NOISE = 3
# Real exponents lie within a few units of each other, so one with more noise than this says little.
_NOISIEST_EXPONENT = 3
_LARGEST_LOG = 600  # The exponential of a much larger number overflows float64.
# A row lies below zero if its sum over one of this many parts does so by this many times its noise.
_PARTS, _SURELY_NEGATIVE = 4, 6


class _Fits(NamedTuple):
    """Each is a column with a value for each row. `noise` is that of the sum, as a share of it."""

    exponents: np.ndarray
    centroids: np.ndarray
    variances: np.ndarray  # These are the variances of the exponents.
    noise: np.ndarray


def exponent_of(values: np.ndarray, x: np.ndarray) -> float:
    """The r of one row's values, or 0 if they show none."""
    fit = _fit(values[None], np.log(x) - np.log(x).mean())
    return fit.exponents.item() if fit.noise.item() < 1 / _LEAST_SIGNAL_TO_NOISE else 0.0


def power_laws(
    spectra: np.ndarray, x: np.ndarray, usable: np.ndarray, usual_exponent: float
) -> np.ndarray:
    """Each row's curve through the `usable` points."""
    logs = np.log(x) - np.log(x[usable]).mean()
    values = np.ascontiguousarray(spectra.compress(usable, axis=1))
    fits = _fit(values, logs[usable])
    most_noise = min(1 / _LEAST_SIGNAL_TO_NOISE, _NOISIEST_EXPONENT * logs[usable].std())
    is_clear = fits.noise[:, 0] < most_noise
    exponents, centroids, variances, _ = (column[is_clear] for column in fits)

    curves = np.empty(spectra.shape)
    # Noise in an exponent raises the mean of the curves, the more the further they are carried.
    shapes = _shares(-exponents * logs - variances * (logs - centroids) ** 2 / 2, usable)
    curves[is_clear] = _sums(values[is_clear]) * shapes
    curves[~is_clear] = _near_usual(values[~is_clear], logs, usable, usual_exponent)
    return curves


def lie_below_zero(values: np.ndarray) -> np.ndarray:
    """Which rows are negative over a stretch, by more than their noise explains."""
    if values.shape[1] < 2 * _PARTS:  # So few points do not show their noise.
        return values.max(axis=1) < -_SURELY_NEGATIVE * np.ptp(values, axis=1)
    limits = -_SURELY_NEGATIVE * abs(np.diff(values)).mean(axis=1)
    parts = np.array_split(values, _PARTS, axis=1)
    return np.any([part.sum(axis=1) < limits * np.sqrt(part.shape[1]) for part in parts], axis=0)


def _near_usual(
    values: np.ndarray, logs: np.ndarray, usable: np.ndarray, exponent: float
) -> np.ndarray:
    """The fit to first order about one exponent. It is linear, so no noise can bias it."""
    shape = _shares(-exponent * logs[None], usable)
    offsets = logs - _sums((shape * logs)[:, usable])
    spread = _sums((shape * offsets**2)[:, usable]).item() or np.inf
    return shape * (_sums(values) + _sums(values * offsets[:, usable]) * offsets / spread)


def _fit(values: np.ndarray, logs: np.ndarray) -> _Fits:
    """Match each row's centroid in `logs`, whose mean is 0. Noise is infinite if that fails."""
    totals = _sums(values)
    if len(logs) < 2:
        return _Fits(*[np.full_like(totals, np.inf)] * 4)
    shares = np.divide(values, totals, out=np.zeros_like(values), where=totals > 0)
    centroids, tried = _sums(shares * logs), -_RISES / np.ptp(logs)
    reached = _moments(tried, logs)[1][:, 0]
    is_possible = (totals > 0) & (reached[0] < centroids) & (centroids < reached[-1])
    centroids[~is_possible] = 0
    exponents = np.interp(centroids, reached, tried[:, 0])
    for _ in range(_NEWTON_STEPS):
        curves, means, spreads = _moments(exponents, logs)
        exponents += (means - centroids) / spreads

    # The residuals give the noise, so the values may be in any unit. The fit uses up two of them.
    squares = (shares - curves) ** 2 * len(logs) / max(1, len(logs) - 2)
    variances = _sums(squares * (logs - centroids) ** 2) / spreads**2
    noise = np.where(is_possible, np.sqrt(_sums(squares)), np.inf)
    return _Fits(exponents, centroids, variances, noise)


def _moments(exponents: np.ndarray, logs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each exponent's curve with a sum of 1, and the mean and the variance of `logs` under it."""
    curves = np.exp(-exponents * logs)
    curves /= _sums(curves)
    means = _sums(curves * logs)
    return curves, means, _sums(curves * (logs - means) ** 2)


def _shares(log_curves: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """The curves, scaled to a sum of 1 over the usable points."""
    curves = np.exp(log_curves.clip(max=_LARGEST_LOG))
    return curves / _sums(curves[:, usable])


def _sums(rows: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(rows).sum(axis=1, keepdims=True)
