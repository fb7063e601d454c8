"""Whittaker fits of many rows: reweighted by a rule, or once with given weights."""

from typing import Any, NamedTuple

import numpy as np

from .compiling import implements, inlined
from .lanes import LaneArray, Lanes, Mask, Width, absolute, fma, lane_array, where, zeros_like
from .scheduler import (
    CHECKPOINT,
    CURVE,
    PASSES,
    SETTING,
    SPECTRUM,
    RowFit,
    advance,
    is_exact,
    iterate_rows,
    read_only,
    weights_next,
    weights_now,
)
from .solver import Penalty, buffer_count, solve
from .weight_rules import summarise, weigh


class _Reweighted(NamedTuple):
    penalty: Any
    rule: Any
    anchored: np.ndarray
    tol: float
    patience: int


class _Once(NamedTuple):
    penalty: Any


def fit_reweighted(
    spectra: np.ndarray,
    penalty: Penalty,
    lam: float | np.ndarray,
    rule: tuple,
    anchored: np.ndarray,
    max_iter: int,
    tol: float,
    curves: np.ndarray,
    weights: np.ndarray | None = None,
    patience: int = 0,
) -> RowFit:
    """Fill `curves`, and `weights` with those of the last solve. `lam` may differ by row.

    Settled weights end the iteration only after `patience` passes.
    """
    if weights is not None:
        weights.fill(1.0)
    method = _Reweighted(penalty, rule, read_only(anchored), float(tol), patience)
    lams = np.full(len(spectra), lam, dtype=np.float64)
    return iterate_rows(method, buffer_count(penalty), spectra, lams, max_iter, curves, weights)


def smooth(
    spectra: np.ndarray,
    penalty: Penalty,
    lam: float | np.ndarray,
    curves: np.ndarray,
    weights: np.ndarray | None = None,
) -> RowFit:
    """Fill `curves` with one solve. The weights of missing points are set to zero."""
    lams = np.full(len(spectra), lam, dtype=np.float64)
    return iterate_rows(_Once(penalty), buffer_count(penalty), spectra, lams, 1, curves, weights)


@inlined
def _has_cycled(state: LaneArray, fingerprint: Lanes, tol: float) -> Mask:
    """Whether a pass repeats an earlier one, so that more passes would bring nothing new.

    A point at a threshold can flip back and forth for ever. Ordinary rows are done before the
    first checkpoint, and the later ones catch a cycle that is slow to form.
    """
    passes, checkpoint = state[PASSES], state[CHECKPOINT]
    due = (passes == 50.0) | (passes == 100.0) | (passes == 200.0) | (passes == 350.0)
    state[CHECKPOINT] = where(due, fingerprint, checkpoint)
    return (passes > 50.0) & (absolute(fingerprint - checkpoint) < 1e-4 * tol * fingerprint)


@implements(advance, _Once)
def _solve_once(
    method: Any, n: int, work: np.ndarray, state: LaneArray, width: Width, parity: int
) -> Mask:
    solve(method.penalty, state[SETTING], work, width, parity)
    return state[PASSES] > 0.0


@implements(advance, _Reweighted)
def _solve_and_reweigh(
    method: Any, n: int, work: np.ndarray, state: LaneArray, width: Width, parity: int
) -> Mask:
    negatives, _ = solve(method.penalty, state[SETTING], work, width, parity)
    summary, stop = summarise(method.rule, negatives, state)

    y, z = lane_array(work[SPECTRUM], width), lane_array(work[CURVE], width)
    old = lane_array(weights_now(work, parity), width)
    new = lane_array(weights_next(work, parity), width)
    rule, anchored = method.rule, method.anchored
    size = change = zeros_like(state[SETTING])
    for i in range(n):
        residual = y[i] - z[i]
        weight = where(residual == residual, weigh(rule, summary, residual, i, anchored[i]), 0.0)
        before = old[i]
        new[i] = weight
        size = fma(before, before, size)
        change = fma(weight - before, weight - before, change)

    tol = method.tol
    settled = ((change < tol * tol * size) & (state[PASSES] > method.patience)) | _has_cycled(
        state, size, tol
    )
    return stop | settled | is_exact(state, absolute(negatives[1]))
