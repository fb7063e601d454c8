"""Spectra with a new background, on which a calibration is tested for its robustness."""

from typing import Any

import numpy as np

from .._core.data.validation import check_number, is_auto
from .._kernels.gaps import group_by_gaps
from .._methods.least_squares import fit_basis, orthonormal, polynomial_terms

_USUAL_DRIFT = 0.2
_N_WAVES, _FALL_OFF = 33, 1.6  # The wave with k half periods is (1 + k) ** 1.6 times weaker.


def drift_share(drift: Any) -> float:
    check_number("drift", drift, 0, ends="[)", auto=True)
    return _USUAL_DRIFT if is_auto(drift) else float(drift)


def add_drift(X: np.ndarray, x: np.ndarray, excluded: np.ndarray, share: float) -> np.ndarray:
    """Each row plus a random smooth curve, which is that `share` of a typical row's signal.

    The curves are the same in every call. Their size and their waves follow the usable points.
    """
    order = np.argsort(x, kind="stable")
    usable = ~excluded & ~np.isnan(X).all(axis=0)
    if not usable.any():
        return X.copy()
    along = (x - x[usable].min()) / (np.ptp(x[usable]) or 1.0)
    waves = np.arange(_N_WAVES)[:, None]
    shapes = np.cos(np.pi * waves * along.clip(0, 1)) / (1 + waves) ** _FALL_OFF
    shapes = np.vstack([shapes, 2 * along - 1])
    # Unlike that of `default_rng`, this stream is the same in every release of NumPy.
    curves = np.random.RandomState(0).standard_normal((len(X), len(shapes))) @ shapes
    size = share * _typical_signal(np.where(usable, X, np.nan)[:, order], x[order])
    return X + size / (curves[:, usable].std(axis=1).mean() or 1.0) * curves


def _typical_signal(rows: np.ndarray, x: np.ndarray) -> float:
    """The median of the rows' deviations from a cubic, without the flat rows."""
    spreads = np.fmax.reduce(rows, axis=1) - np.fmin.reduce(rows, axis=1)
    rows, spreads = rows[spreads > 0], spreads[spreads > 0]
    sizes = np.empty(len(rows))
    for group, known in group_by_gaps(rows):
        cubics = orthonormal(polynomial_terms(x, known, 3), known)[0]
        scaled = rows[group] / spreads[group, None]
        sizes[group] = spreads[group] * (scaled - fit_basis(scaled, cubics, known))[:, known].std(1)
    return float(np.median(sizes)) if len(sizes) else 0.0
