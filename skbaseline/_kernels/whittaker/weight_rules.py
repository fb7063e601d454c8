"""The weight rules of the reweighted Whittaker methods.

A rule is a named tuple of its parameters with two functions. `summarise` runs once a pass
and `weigh` once a point. The iteration ends when the weights settle. Weights that divide by the
residual never do, so such a rule has `weigh_and_watch` in place of `weigh`.
"""

from typing import Any, NamedTuple

from ..compiler.compiling import implements, inlined
from ..compiler.lanes import (
    LaneArray,
    Lanes,
    Mask,
    absolute,
    exp,
    falling_logistic,
    fma,
    maximum,
    minimum,
    sqrt,
    where,
    zeros_like,
)
from ..compiler.scheduler import FIRST, LAST, MAGNITUDE, PASSES

Negatives = tuple[Lanes, Lanes, Lanes]
Fit = tuple[LaneArray, LaneArray, int]  # The spectra, their curves, and the number of points.

# Past this pass a larger exponent only lets single points take over the fit.
AIRPLS_LAST_RISE = 50


def summarise(rule: Any, negatives: Negatives, fit: Fit, state: LaneArray) -> tuple[Any, Mask]:
    """From the count, sum and sum of squares of the negative residuals, give what `weigh`
    needs, and the lanes that stop whatever their weights do."""
    raise NotImplementedError


def weigh(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    """The next weight of point `i`."""
    raise NotImplementedError


def weigh_and_watch(
    rule: Any, summary: Any, residual: Lanes, anchored: bool
) -> tuple[Lanes, Lanes]:
    """A point's next weight, and the value that has to settle in its place."""
    raise NotImplementedError


class AsLSRule(NamedTuple):
    p: float


class PsalsaRule(NamedTuple):
    p: float
    decay: float  # -1 / k


class ArPLSRule(NamedTuple):
    anchor_weight: float = 1.0


class AirPLSRule(NamedTuple):
    edge_fraction: float
    edge_weight: float
    tol: float


class IarPLSRule(NamedTuple):
    anchor_weight: float = 1.0


class AsPLSRule(NamedTuple):
    asymmetric_coef: float
    min_residual: float


class QuantileRule(NamedTuple):
    quantile: float
    eps: float


WATCHING_RULES = (AsPLSRule, QuantileRule)


@inlined
def _deviation(negatives: Negatives) -> Lanes:
    """The standard deviation of the negative residuals."""
    count, total, squares = negatives
    mean = total / count
    # Equal residuals have no spread: a logistic of it is then a step.
    return sqrt(maximum((squares - total * mean) / (count - 1.0), 1e-30 * mean * mean))


@implements(summarise, AsLSRule)
@implements(summarise, PsalsaRule)
def _summarise_nothing(rule: Any, negatives: Negatives, fit: Fit, state: LaneArray) -> Any:
    return None, negatives[1] >= 0.0


@implements(weigh, AsLSRule)
def _weigh_asls(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    return where(residual > 0.0, 1.0 - rule.p if anchored else rule.p, 1.0 - rule.p)


@implements(weigh, PsalsaRule)
def _weigh_psalsa(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    p, decay = (1.0 - rule.p, 0.0) if anchored else (rule.p, rule.decay)
    return where(residual > 0.0, p * exp(residual * decay), 1.0 - rule.p)


@implements(summarise, ArPLSRule)
def _summarise_arpls(rule: Any, negatives: Negatives, fit: Fit, state: LaneArray) -> Any:
    count, total, _ = negatives
    steepness = 2.0 / _deviation(negatives)
    return (steepness, fma(total / count, steepness, -4.0)), count < 2.0


@implements(weigh, ArPLSRule)
def _weigh_arpls(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    steepness, shift = summary
    logistic = falling_logistic(fma(residual, steepness, shift))
    return maximum(logistic, rule.anchor_weight) if anchored else logistic


@implements(summarise, AirPLSRule)
def _summarise_airpls(rule: Any, negatives: Negatives, fit: Fit, state: LaneArray) -> Any:
    count, total, _ = negatives
    edge = rule.edge_fraction * (state[LAST] - state[FIRST] + 1.0)
    rate = minimum(state[PASSES], AIRPLS_LAST_RISE) / total
    stop = (count < 2.0) | (fma(rule.tol, state[MAGNITUDE], total) > 0.0)
    return (rate, state[FIRST] + edge, state[LAST] - edge), stop


@implements(weigh, AirPLSRule)
def _weigh_airpls(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    rate, inner_start, inner_end = summary
    edge, inner = (1.0, 1.0) if anchored else (rule.edge_weight, 0.0)
    above = where((inner_start > i) | (inner_end < i), edge, inner)
    return where(residual < 0.0, exp(residual * rate), above)


@implements(summarise, IarPLSRule)
def _summarise_iarpls(rule: Any, negatives: Negatives, fit: Fit, state: LaneArray) -> Any:
    sigma = _deviation(negatives)
    return (exp(state[PASSES]) / sigma, 2.0 * sigma), negatives[0] < 2.0


@implements(weigh, IarPLSRule)
def _weigh_iarpls(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    steepness, threshold = summary
    u = (residual - threshold) * steepness
    # (1 - |u| / √(1 + u²)) / 2, in a form that does not cancel under a peak.
    square = fma(u, u, 1.0)
    tail = 0.5 / fma(absolute(u), sqrt(square), square)
    weight = where(u > 0.0, tail, 1.0 - tail)
    return maximum(weight, rule.anchor_weight) if anchored else weight


@implements(summarise, AsPLSRule)
def _summarise_aspls(rule: Any, negatives: Negatives, fit: Fit, state: LaneArray) -> Any:
    y, z, n = fit
    sigma = _deviation(negatives)
    largest = zeros_like(sigma)
    for i in range(n):
        largest = maximum(absolute(y[i] - z[i]), largest)
    least = maximum(rule.min_residual * sigma, 1e-16 * largest)
    return (rule.asymmetric_coef / sigma, sigma, least, largest), negatives[0] < 2.0


@implements(weigh_and_watch, AsPLSRule)
def _weigh_aspls(rule: Any, summary: Any, residual: Lanes, anchored: bool) -> Any:
    steepness, sigma, least, largest = summary
    odds, size = exp((residual - sigma) * steepness), absolute(residual)
    if anchored:  # However far from the curve it lies, it counts as noise.
        odds, size = zeros_like(odds), minimum(size, sigma)
    size = maximum(size, least)
    share = 1.0 / fma(odds, size, size)
    return share * largest, share * size


@implements(summarise, QuantileRule)
def _summarise_quantile(rule: Any, negatives: Negatives, fit: Fit, state: LaneArray) -> Any:
    y, _, n = fit
    count = total = squares = zeros_like(negatives[0])
    for i in range(n):
        value = where(y[i] == y[i], y[i], 0.0)
        count += where(y[i] == y[i], 1.0, 0.0)
        total += value
        squares = fma(value, value, squares)
    variance = (squares - total * (total / count)) / count
    return 1.0 / sqrt(variance), negatives[1] >= 0.0


@implements(weigh_and_watch, QuantileRule)
def _weigh_quantile(rule: Any, summary: Any, residual: Lanes, anchored: bool) -> Any:
    r, below = residual * summary, 1.0 - rule.quantile
    above = max(below, rule.quantile) if anchored else rule.quantile
    return where(r > 0.0, above, below) / sqrt(fma(r, r, rule.eps)), r
