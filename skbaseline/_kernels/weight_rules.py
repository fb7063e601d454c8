"""The weight rules of the reweighted Whittaker methods.

A rule is a named tuple of its parameters with two functions. `summarise` runs once a pass
and `weigh` once a point.
"""

from typing import Any, NamedTuple

from .compiling import implements
from .lanes import LaneArray, Lanes, Mask, exp, fma, maximum, minimum, sqrt, where
from .scheduler import FIRST, LAST, MAGNITUDE, PASSES

Negatives = tuple[Lanes, Lanes, Lanes]

# Past this pass a larger exponent only lets single points take over the fit.
AIRPLS_LAST_RISE = 50


def summarise(rule: Any, negatives: Negatives, state: LaneArray) -> tuple[Any, Mask]:
    """From the count, sum and sum of squares of the negative residuals, give what `weigh`
    needs, and the lanes that stop whatever their weights do."""
    raise NotImplementedError


def weigh(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    """The next weight of point `i`."""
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


@implements(summarise, AsLSRule)
@implements(summarise, PsalsaRule)
def _summarise_nothing(rule: Any, negatives: Negatives, state: LaneArray) -> Any:
    return None, negatives[1] >= 0.0


@implements(weigh, AsLSRule)
def _weigh_asls(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    return where(residual > 0.0, 1.0 - rule.p if anchored else rule.p, 1.0 - rule.p)


@implements(weigh, PsalsaRule)
def _weigh_psalsa(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    p, decay = (1.0 - rule.p, 0.0) if anchored else (rule.p, rule.decay)
    return where(residual > 0.0, p * exp(residual * decay), 1.0 - rule.p)


@implements(summarise, ArPLSRule)
def _summarise_arpls(rule: Any, negatives: Negatives, state: LaneArray) -> Any:
    count, total, squares = negatives
    mean = total / count
    # Equal residuals have no spread: the logistic is then a step.
    variance = maximum((squares - total * mean) / (count - 1.0), 1e-30 * mean * mean)
    steepness = 2.0 / sqrt(variance)
    return (steepness, fma(mean, steepness, -4.0)), count < 2.0


@implements(weigh, ArPLSRule)
def _weigh_arpls(rule: Any, summary: Any, residual: Lanes, i: int, anchored: bool) -> Lanes:
    steepness, shift = summary
    logistic = 1.0 / (1.0 + exp(fma(residual, steepness, shift)))
    return maximum(logistic, rule.anchor_weight) if anchored else logistic


@implements(summarise, AirPLSRule)
def _summarise_airpls(rule: Any, negatives: Negatives, state: LaneArray) -> Any:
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
