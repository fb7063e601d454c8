"""Whittaker fits of many rows: reweighted by a rule, or once with given weights."""

from typing import Any, NamedTuple

import numpy as np

from ..compiler.compiling import implements, inlined
from ..compiler.lanes import (
    LaneArray,
    Lanes,
    Mask,
    Width,
    absolute,
    fma,
    lane_array,
    where,
    zeros_like,
)
from ..compiler.scheduler import (
    CHECKPOINT,
    PASSES,
    SETTING,
    RowFit,
    advance,
    is_exact,
    iterate_rows,
    read_only,
)
from .solver import Penalty, buffer_count, solve, sweep_arrays
from .weight_rules import WATCHING_RULES, Negatives, summarise, weigh, weigh_and_watch


class _Reweighted(NamedTuple):
    penalty: Any
    rule: Any
    anchored: np.ndarray
    tol: float
    patience: int


class _Watched(_Reweighted):
    """Keeps what its rule watches in one more work array, the last."""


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
    watches = isinstance(rule, WATCHING_RULES)
    kind = _Watched if watches else _Reweighted
    method = kind(penalty, rule, read_only(anchored), float(tol), patience)
    lams = np.full(len(spectra), lam, dtype=np.float64)
    n_buffers = buffer_count(penalty) + watches
    return iterate_rows(method, n_buffers, spectra, lams, max_iter, curves, weights)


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


@inlined
def _has_settled(
    method: Any, state: LaneArray, size: Lanes, change: Lanes, negatives: Negatives
) -> Mask:
    """`size` and `change` are the squared norms of what has to settle, and of its last step."""
    tol = method.tol
    settled = (change < tol * tol * size) & (state[PASSES] > method.patience)
    return settled | _has_cycled(state, size, tol) | is_exact(state, absolute(negatives[1]))


@implements(advance, _Reweighted)
def _solve_and_reweigh(
    method: Any, n: int, work: np.ndarray, state: LaneArray, width: Width, parity: int
) -> Mask:
    negatives, _ = solve(method.penalty, state[SETTING], work, width, parity)
    y, old, new, z = sweep_arrays(work, width, parity)
    rule, anchored = method.rule, method.anchored
    summary, stop = summarise(rule, negatives, (y, z, n), state)
    size = change = zeros_like(state[SETTING])
    for i in range(n):
        residual = y[i] - z[i]
        weight = where(residual == residual, weigh(rule, summary, residual, i, anchored[i]), 0.0)
        before = old[i]
        new[i] = weight
        size = fma(before, before, size)
        change = fma(weight - before, weight - before, change)
    return stop | _has_settled(method, state, size, change, negatives)


@implements(advance, _Watched)
def _solve_reweigh_and_watch(
    method: Any, n: int, work: np.ndarray, state: LaneArray, width: Width, parity: int
) -> Mask:
    negatives, _ = solve(method.penalty, state[SETTING], work, width, parity)
    y, _, new, z = sweep_arrays(work, width, parity)
    watched = lane_array(work[-1], width)
    rule, anchored = method.rule, method.anchored
    summary, stop = summarise(rule, negatives, (y, z, n), state)
    size = change = zeros_like(state[SETTING])
    for i in range(n):
        residual = y[i] - z[i]
        weight, now = weigh_and_watch(rule, summary, residual, anchored[i])
        now, before = where(residual == residual, now, 0.0), watched[i]
        new[i], watched[i] = where(residual == residual, weight, 0.0), now
        size = fma(before, before, size)
        change = fma(now - before, now - before, change)
    # In a row's first pass, the array still holds the values of the lane's previous row.
    size = where(state[PASSES] > 1.0, size, 0.0)
    return stop | _has_settled(method, state, size, change, negatives)
