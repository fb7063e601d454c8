"""Polynomial fits with clipped peaks, on a basis that is orthonormal over the points in use."""

import numpy as np

from ..compiler.compiling import inlined, kernel, summing


@summing
def _dot(a: np.ndarray, b: np.ndarray, w: np.ndarray) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i] * w[i]
    return total


@summing
def _spread(a: np.ndarray, b: np.ndarray, w: np.ndarray) -> tuple[float, float]:
    """The norm and the standard deviation of a - b."""
    count = total = squares = 0.0
    for i in range(len(a)):
        difference = (a[i] - b[i]) * w[i]
        count += w[i]
        total += difference
        squares += difference * difference
    return np.sqrt(squares), np.sqrt(max(squares - total * total / count, 0.0) / count)


@inlined
def _add_multiple(target: np.ndarray, factor: float, source: np.ndarray) -> None:
    for i in range(len(target)):
        target[i] += factor * source[i]


@inlined
def _build_basis(x: np.ndarray, w: np.ndarray, basis: np.ndarray) -> int:
    """Orthonormalise x times the last row, over and over; returns the rows that fit."""
    size = min(len(basis), int(_dot(w, w, w)))
    for k in range(size):
        row, last = basis[k], basis[max(k - 1, 0)]
        for i in range(len(x)):
            row[i] = x[i] * last[i] if k else 1.0
        for j in range(k):
            _add_multiple(row, -_dot(row, basis[j], w), basis[j])
        factor = 1.0 / np.sqrt(_dot(row, row, w))
        for i in range(len(x)):
            row[i] *= factor
    return size


@kernel
def fit_clipped_polynomials(
    spectra: np.ndarray,
    x: np.ndarray,
    anchored: np.ndarray,
    order: int,
    num_std: float,
    improved: bool,
    use_original: bool,
    mask_initial_peaks: bool,
    max_iter: int,
    tol: float,
    curves: np.ndarray,
    n_iter: np.ndarray,
    converged: np.ndarray,
) -> None:
    """Fit, lower the data to `num_std` deviations above the fit, and repeat.

    With `improved` the iteration stops when the deviation settles, else when the fit does.
    """
    n = len(x)
    basis = np.empty((order + 1, n))
    y, clipped, usable, w, before = np.empty(n), np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    lowered, anchors = np.empty(n), np.flatnonzero(anchored)
    for row in range(len(spectra)):
        spectrum, z = spectra[row], curves[row]
        for i in range(n):
            known = spectrum[i] == spectrum[i]
            usable[i] = w[i] = 1.0 if known else 0.0
            y[i] = clipped[i] = spectrum[i] if known else 0.0
            z[i] = 0.0
        if _dot(w, w, w) == 0.0:
            z[:] = np.nan
            n_iter[row] = 0
            continue
        rounding = 1e-14 * np.sqrt(_dot(y, y, w))

        size, deviation, done, solves = 0, 0.0, False, 0
        while not done and solves < max_iter:
            if solves == 0 or (solves == 1 and mask_initial_peaks):
                size = _build_basis(x, w, basis)
            for i in range(n):
                before[i], z[i] = z[i], 0.0
            for k in range(size):
                _add_multiple(z, _dot(clipped, basis[k], w), basis[k])
            solves += 1

            if improved or solves == 1:
                deviation_before = deviation
                misfit, deviation = _spread(clipped, z, usable)
                settled = solves > 1 and abs(deviation - deviation_before) < tol * deviation
                done = settled or misfit <= rounding
            else:
                change = _spread(z, before, usable)[0]
                done = change < tol * np.sqrt(_dot(before, before, usable)) + rounding

            if solves == 1 and mask_initial_peaks:
                for i in range(n):
                    w[i] = 0.0 if y[i] > z[i] + deviation and not anchored[i] else w[i]
            source, margin = (y if use_original else clipped), num_std * deviation
            for i in range(n):
                lowered[i] = min(source[i], z[i] + margin)
            clipped, lowered = lowered, clipped
            for at in anchors:
                clipped[at] = y[at]
        n_iter[row], converged[row] = solves, done
