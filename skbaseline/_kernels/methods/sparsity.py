"""BEADS: peaks with sparse derivatives, on a baseline that a high-pass filter H = B A⁻¹ removes.

A and B are symmetric Toeplitz matrices, given by their taps. Any other symmetric banded matrix
is stored as bands[k, i], the entry in row i and column i + k, with zeros past the end.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.compiling import inlined, kernel

_CORRECTIONS = 2  # In each pass. The second removes the rounding error of the first.


class Costs(NamedTuple):
    lam_0: float
    lam_1: float
    lam_2: float
    asymmetry: float
    eps_0: float
    eps_1: float
    logarithmic: bool


@inlined
def _filter(taps: np.ndarray, x: np.ndarray, out: np.ndarray) -> None:
    n, reach = len(x), len(taps) // 2
    for i in range(n):
        out[i] = 0.0
    for k in range(-reach, reach + 1):
        source, target, tap = x[max(k, 0) :], out[max(-k, 0) :], taps[reach + k]
        for i in range(n - abs(k)):
            target[i] += tap * source[i]


@inlined
def _add_sandwich(taps: np.ndarray, middle: np.ndarray, bands: np.ndarray) -> None:
    """bands += T M T, for the Toeplitz T of `taps` and the banded M of `middle`."""
    n, reach, inner = bands.shape[1], len(taps) // 2, len(middle) - 1
    for left in range(-reach, reach + 1):
        for step in range(-inner, inner + 1):
            for right in range(max(-reach, -left - step), reach + 1):
                # The path from row i through i + left and i + left + step to column i + k.
                k = left + step + right
                first = max(0, -left, -left - step)
                count = n - max(k, left, left + step) - first
                source = middle[abs(step), first + left + min(step, 0) :]
                target, factor = bands[k, first:], taps[reach + left] * taps[reach + right]
                for i in range(count):
                    target[i] += factor * source[i]


@inlined
def _factor(bands: np.ndarray) -> None:
    """L D Lᵀ in place: 1 / D on the diagonal, and Lᵀ above it."""
    n = bands.shape[1]
    for i in range(n):
        inverse, reach = 1.0 / bands[0, i], min(len(bands), n - i)
        for k in range(1, reach):
            ratio = bands[k, i] * inverse
            for j in range(k, reach):
                bands[j - k, i + k] -= ratio * bands[j, i]
            bands[k, i] = ratio
        bands[0, i] = inverse


@inlined
def _solve(factors: np.ndarray, x: np.ndarray) -> None:
    n = len(x)
    for i in range(n):
        for k in range(1, min(len(factors), n - i)):
            x[i + k] -= factors[k, i] * x[i]
    for i in range(n - 1, -1, -1):
        value = x[i] * factors[0, i]
        for k in range(1, min(len(factors), n - i)):
            value -= factors[k, i] * x[i + k]
        x[i] = value


@inlined
def _penalty(u: float, costs: Costs) -> tuple[float, float]:
    """A smoothed |u|, and its derivative over u."""
    if costs.logarithmic:
        shifted = abs(u) + costs.eps_1
        return abs(u) - costs.eps_1 * np.log(shifted), 1.0 / shifted
    root = np.sqrt(u * u + costs.eps_1)
    return root, 1.0 / root


@inlined
def _majorise(x: np.ndarray, costs: Costs, middle: np.ndarray) -> float:
    """Fill `middle` with the quadratic that touches the penalties at `x`; return their value."""
    n, r, eps, total = len(x), costs.asymmetry, costs.eps_0, 0.0
    for i in range(n):
        size = max(abs(x[i]), eps)
        curvature = (1 + r) / (4 * size)
        total += costs.lam_0 * (curvature * (x[i] * x[i] + size * size) + (1 - r) / 2 * x[i])
        middle[0, i], middle[1, i], middle[2, i] = 2 * costs.lam_0 * curvature, 0.0, 0.0
    for i in range(n - 1):
        cost, weight = _penalty(x[i + 1] - x[i], costs)
        total += costs.lam_1 * cost
        weight *= costs.lam_1
        middle[0, i] += weight
        middle[0, i + 1] += weight
        middle[1, i] -= weight
    for i in range(n - 2):
        cost, weight = _penalty(x[i + 2] - 2 * x[i + 1] + x[i], costs)
        total += costs.lam_2 * cost
        weight *= costs.lam_2
        middle[0, i] += weight
        middle[0, i + 1] += 4 * weight
        middle[0, i + 2] += weight
        middle[1, i] -= 2 * weight
        middle[1, i + 1] -= 2 * weight
        middle[2, i] += weight
    return total


@inlined
def _penalty_gradient(x: np.ndarray, costs: Costs, middle: np.ndarray, out: np.ndarray) -> None:
    """That of the quadratic in `middle`, and of the tilt that makes it lopsided."""
    n = len(x)
    for i in range(n):
        out[i] = middle[0, i] * x[i] + costs.lam_0 * (1 - costs.asymmetry) / 2
    for k in range(1, len(middle)):
        for i in range(n - k):
            out[i] += middle[k, i] * x[i + k]
            out[i + k] += middle[k, i] * x[i]


@kernel
def separate(
    y: np.ndarray, a: np.ndarray, b: np.ndarray, costs: Costs, max_iter: int, tol: float
) -> tuple[int, bool]:
    """Replace `y` by its baseline. Returns the number of passes, and whether they converged.

    The peaks are x = y - A v, and the noise is B v. The matrix B² + A M A is so badly conditioned
    that its rounding would reach the eighth digit of a solution. So it only gives corrections to v,
    from a gradient that is computed factor by factor.
    """
    n, reach = len(y), len(a) // 2
    b_squared, system = np.zeros((2 * reach + 3, n)), np.zeros((2 * reach + 3, n))
    middle, x, v, noise = np.zeros((3, n)), np.zeros(n), np.zeros(n), np.zeros(n)
    step, work = np.zeros(n), np.zeros(n)
    for i in range(n):
        x[i], middle[0, i] = y[i], 1.0
    _add_sandwich(b, middle, b_squared)

    _majorise(x, costs, middle)
    before, passes, converged = 0.0, 0, False
    while passes < max_iter and not converged:
        passes += 1
        for k in range(len(system)):
            for i in range(n):
                system[k, i] = b_squared[k, i]
        _add_sandwich(a, middle, system)
        _factor(system)
        for _ in range(_CORRECTIONS):
            _penalty_gradient(x, costs, middle, work)
            _filter(a, work, step)
            _filter(b, noise, work)
            for i in range(n):
                step[i] -= work[i]
            _solve(system, step)
            for i in range(n):
                v[i] += step[i]
            _filter(b, v, noise)
            _filter(a, v, work)
            for i in range(n):
                x[i] = y[i] - work[i]
        cost = _majorise(x, costs, middle)
        for i in range(n):
            cost += 0.5 * noise[i] * noise[i]
        converged, before = abs(cost - before) < tol * abs(before), cost
    for i in range(n):
        y[i] -= x[i] + noise[i]
    return passes, converged
