"""Linear fits that avoid BLAS across rows, so that a row's result is the same in any batch."""

import numpy as np
from numpy.polynomial.legendre import legvander

MOST_GAIN = 10  # A fit is undetermined where it amplifies the noise by more than this factor.


def polynomial_terms(x: np.ndarray, usable: np.ndarray, order: int) -> np.ndarray:
    """Return Legendre terms as rows, scaled to the `usable` points and no more in number."""
    low, high = x[usable][[0, -1]]
    return legvander((2 * x - low - high) / (high - low or 1.0), min(order, usable.sum() - 1)).T


def orthonormal(
    terms: np.ndarray, usable: np.ndarray, x: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """A basis of `terms` that is orthonormal on the usable points, and where each is undetermined.

    A term that adds nothing there to those before it becomes zero. Given the axis `x`, one that
    is undetermined crosses the other points in straight lines.
    """
    basis = terms / (abs(terms).max(axis=1, keepdims=True) + 1e-300)
    undetermined = np.empty(basis.shape, bool)
    for at, term in enumerate(basis):
        rounding = 1e-11 * np.linalg.norm(term[usable]) + 1e-100
        for _ in range(2 if at else 0):  # The second round removes the rounding error of the first.
            term -= basis[:at] @ (term * usable) @ basis[:at]
        size = np.linalg.norm(term[usable])
        undetermined[at] = abs(term) > (MOST_GAIN * size if size > rounding else 1e-6)
        term *= 1 / size if size > rounding else 0.0
        if x is not None and undetermined[at].any():
            term[~usable] = np.interp(x[~usable], x[usable], term[usable])
    return basis, undetermined


def fit_basis(values: np.ndarray, basis: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """The sum of `basis`, at all points, that best fits each row of `values` at the usable ones."""
    known = np.ascontiguousarray(values.compress(usable, axis=1))
    fitted = np.zeros((len(values), basis.shape[1]))
    for term in basis:
        fitted += (known * term[usable]).sum(axis=1, keepdims=True) * term
    return fitted
