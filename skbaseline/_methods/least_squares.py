"""Linear fits whose result for a row does not depend on the batch, as BLAS's would."""

import numpy as np
from numpy.polynomial.legendre import legvander


def polynomial_terms(x: np.ndarray, usable: np.ndarray, order: int) -> np.ndarray:
    """One term a row, well conditioned on the `usable` points, and no more than those can fix."""
    low, high = x[usable][[0, -1]]
    return legvander((2 * x - low - high) / (high - low or 1.0), min(order, usable.sum() - 1)).T


def fit_terms(values: np.ndarray, terms: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """The sum of `terms`, at all points, that best fits each row of `values` at the usable ones."""
    inverse = np.ascontiguousarray(np.linalg.pinv(terms[:, usable], 1e-12).T)
    known = np.ascontiguousarray(values.compress(usable, axis=1))
    fitted = np.zeros((len(values), terms.shape[1]))
    for term, dual in zip(terms, inverse, strict=True):
        fitted += (known * dual).sum(axis=1, keepdims=True) * term
    return fitted
