"""The Whittaker smoother as a recursion on level, slope and curvature.

It minimises Σ w (y - z)² + λ Σ (Δᵈz)². Going forward, the cost so far is a quadratic in
the state; each point is observed, the state steps to the next point, and its highest
derivative is allowed to change at the price λ. Going back recovers the states. Unlike a
factorisation of W + λDᵀD, this never adds a weight to λ, so no λ rounds the weights away.
"""

from typing import Any, NamedTuple

import numpy as np

from ..compiler.compiling import implements, inlined
from ..compiler.lanes import (
    LaneArray,
    Lanes,
    Width,
    fma,
    fnma,
    lane_array,
    maximum,
    minimum,
    where,
    zeros_like,
)
from ..compiler.scheduler import (
    CURVE,
    FIRST_GAINS,
    ODD_WEIGHTS,
    SECOND_GAINS,
    SPECTRUM,
    weights_next,
    weights_now,
)

# Below this share of its diagonal a pivot is rounding error: too few points carry weight to
# fix that derivative, and it is set to zero.
SINGULAR = 1e-13
_LOWEST = float(np.finfo(np.float64).min)


class FirstOrder(NamedTuple):
    spans: np.ndarray


class SecondOrder(NamedTuple):
    spans: np.ndarray


class ThirdOrder(NamedTuple):
    spans: np.ndarray


Penalty = FirstOrder | SecondOrder | ThirdOrder


def make_penalty(steps: np.ndarray, order: int) -> Penalty:
    """The penalty on divided differences of `order`, for points that are `steps` apart.

    spans[i, j] is the mean of the j + 1 steps after point i. It is zero past the end, where
    a step then changes nothing, so the recursions need no special last points.
    """
    order = max(1, min(order, len(steps)))
    spans = np.zeros((len(steps) + 1, order))
    spans[:-1, 0] = total = steps
    for j in range(1, order):
        total = total[:-1] + steps[j:]
        spans[: len(total), j] = total / (j + 1)
    return (FirstOrder, SecondOrder, ThirdOrder)[order - 1](spans)


def buffer_count(penalty: Penalty) -> int:
    """How many work arrays `solve` needs."""
    last_used = {FirstOrder: ODD_WEIGHTS, SecondOrder: FIRST_GAINS, ThirdOrder: SECOND_GAINS}
    return last_used[type(penalty)] + 1


def solve(
    penalty: Any, lam: Lanes, work: np.ndarray, width: Width, parity: int
) -> tuple[tuple[Lanes, Lanes, Lanes], Lanes]:
    """Smooth SPECTRUM into CURVE; the next pass's weights are overwritten with the gains K.

    Returns the count, sum and sum of squares of the negative residuals, and the determinant
    of the last state's quadratic.
    """
    raise NotImplementedError


@inlined
def sweep_arrays(
    work: np.ndarray, width: Width, parity: int
) -> tuple[LaneArray, LaneArray, LaneArray, LaneArray]:
    """The spectra, this pass's weights, the next pass's, and the curves."""
    return (
        lane_array(work[SPECTRUM], width),
        lane_array(weights_now(work, parity), width),
        lane_array(weights_next(work, parity), width),
        lane_array(work[CURVE], width),
    )


@inlined
def _finite(value: Lanes) -> Lanes:
    """Any number in place of NaN, which its weight of zero then cancels."""
    return maximum(value, _LOWEST)


@inlined
def _tally(negatives: tuple[Lanes, Lanes, Lanes], residual: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    count, total, squares = negatives
    below = minimum(residual, 0.0)
    return where(below < 0.0, count + 1.0, count), total + below, fma(below, below, squares)


@implements(solve, FirstOrder)
def _solve_first(penalty: Any, lam: Lanes, work: np.ndarray, width: Width, parity: int) -> Any:
    y, w, K, H = sweep_arrays(work, width, parity)
    spans, inverse = penalty.spans, 1.0 / lam
    zero = a = g = zeros_like(lam)
    for i in range(len(spans)):
        a += w[i]
        g = fma(w[i], _finite(y[i]), g)
        give = inverse * (spans[i, 0] * spans[i, 0])
        k = 1.0 / fma(a, give, 1.0)
        a *= k
        g *= k
        K[i], H[i] = k, g * give

    level = where(a > 0.0, g / a, 0.0)
    negatives = (zero, zero, zero)
    for i in range(len(spans) - 1, -1, -1):
        level = fma(K[i], level, H[i])
        H[i] = level
        negatives = _tally(negatives, y[i] - level)
    return negatives, a


@implements(solve, SecondOrder)
def _solve_second(penalty: Any, lam: Lanes, work: np.ndarray, width: Width, parity: int) -> Any:
    y, w, K, H = sweep_arrays(work, width, parity)
    B = lane_array(work[FIRST_GAINS], width)
    spans, inverse = penalty.spans, 1.0 / lam
    zero = a = b = c = g = h = zeros_like(lam)
    for i in range(len(spans)):
        a += w[i]
        g = fma(w[i], _finite(y[i]), g)

        # One spectrum waits for each division in turn, so few steps lie between two of them.
        step = spans[i, 0]
        c = fma(a, step * step, fnma(b, 2.0 * step, c))
        b = fnma(a, step, b)
        h = fnma(g, step, h)

        give = inverse * (spans[i, 1] * spans[i, 1])
        k = 1.0 / fma(c, give, 1.0)
        gain = b * give * k
        a = fnma(b * give * b, k, a)
        g = fnma(h, gain, g)
        b *= k
        c *= k
        h *= k
        K[i], B[i], H[i] = k, gain, h * give

    pivot = c - b * (b / a)
    slope = where(pivot > SINGULAR * c, (h - g * (b / a)) / pivot, 0.0)
    level = where(a > 0.0, (g - b * slope) / a, 0.0)
    negatives = (zero, zero, zero)
    for i in range(len(spans) - 1, -1, -1):
        slope = fnma(B[i], level, fma(K[i], slope, H[i]))
        level = fnma(slope, spans[np.uintp(i), 0], level)
        H[i] = level
        negatives = _tally(negatives, y[i] - level)
    return negatives, a * pivot


@inlined
def _merge(held: Lanes, weight: Lanes, entry: Any) -> tuple[Lanes, Lanes, Lanes]:
    """Merge an equation into a row: the row's new weight, and the shares of the two."""
    total = fma(weight * entry, entry, held)
    inverse = 1.0 / total
    return total, where(total > 0.0, held * inverse, 1.0), where(total > 0.0, weight * inverse, 0.0)


@implements(solve, ThirdOrder)
def _solve_third(penalty: Any, lam: Lanes, work: np.ndarray, width: Width, parity: int) -> Any:
    # A plain 3 × 3 matrix cancels badly across long gaps, so the cost is kept factored as
    # d1 (z + zs s + zq q - m1)² + d2 (s + sq q - m2)² + d3 (q - m3)².
    y, w, K, H = sweep_arrays(work, width, parity)
    B, C = lane_array(work[FIRST_GAINS], width), lane_array(work[SECOND_GAINS], width)
    spans, inverse = penalty.spans, 1.0 / lam
    zero = d1 = d2 = d3 = zs = zq = sq = m1 = m2 = m3 = zeros_like(lam)
    for i in range(len(spans)):
        value = where(y[i] == y[i], y[i], 0.0)
        on_slope, on_bend, miss = zs, zq, m1 - value
        d1, keep, take = _merge(d1, w[i], 1.0)
        zs, zq, m1 = zs * keep, zq * keep, fma(m1, keep, take * value)
        weight = w[i] * keep
        d2, keep, take = _merge(d2, weight, on_slope)
        take *= on_slope
        sq, on_bend = fma(sq, keep, take * on_bend), fnma(on_slope, sq, on_bend)
        m2, miss = fma(m2, keep, take * miss), fnma(on_slope, m2, miss)
        d3, keep, take = _merge(d3, weight * keep, on_bend)
        m3 = fma(m3, keep, take * on_bend * miss)

        zs -= spans[i, 0]
        zq = fnma(spans[i, 1], zs, zq)
        sq -= spans[i, 1]

        # Eliminate the change in q from each row in turn, last row first.
        give = inverse * (spans[i, 2] * spans[i, 2])
        gain = k = 1.0 / fma(d3, give, 1.0)
        by_bend = d3 * give * k
        target = by_bend * m3
        d3, give = d3 * k, give * k

        k = 1.0 / fma(d2 * sq * sq, give, 1.0)
        by_slope = d2 * sq * give * k
        m2, sq = fnma(sq, target, m2), fnma(sq, by_bend, sq)
        target, by_bend = fma(by_slope, m2, target), fma(by_slope, sq, by_bend)
        d2, give, gain = d2 * k, give * k, gain * k

        k = 1.0 / fma(d1 * zq * zq, give, 1.0)
        by_level = d1 * zq * give * k
        m1, zs, zq = fnma(zq, target, m1), fnma(zq, by_slope, zs), fnma(zq, by_bend, zq)
        d1 *= k
        K[i], H[i] = gain * k, fma(by_level, m1, target)
        B[i], C[i] = by_level, fma(by_level, zs, by_slope)

    bend = m3
    slope = m2 - sq * bend
    level = m1 - zs * slope - zq * bend
    negatives = (zero, zero, zero)
    for i in range(len(spans) - 1, -1, -1):
        bend = fnma(B[i], level, fnma(C[i], slope, fma(K[i], bend, H[i])))
        slope = fnma(spans[i, 1], bend, slope)
        level = fnma(spans[i, 0], slope, level)
        H[i] = level
        negatives = _tally(negatives, y[i] - level)
    return negatives, d1 * d2 * d3
