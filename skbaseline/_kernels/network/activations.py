"""What goes into the network and what comes out of it, cell by cell in single precision."""

import math

import numpy as np

from ..compiler.lanes import aligned
from ..compiler.tracing import (
    DOUBLE,
    INT32,
    SINGLE,
    Array,
    Block,
    Value,
    Variable,
    blocks,
    convert,
    fma,
    llvm_function,
    loop,
    maximum,
    traced,
    when,
    where,
)

_WIDTH = 16
_ROOT_HALF = int(np.float32(0.5**0.5).view(np.int32))
_LN2, _LN2_HIGH = math.log(2), 355 / 512


def _series(x: Value, coefficients: list[float]) -> Value:
    total = convert(coefficients[-1], x.kind)
    for coefficient in reversed(coefficients[:-1]):
        total = fma(total, x, coefficient)
    return total


def _clip(x: Value, limit: float) -> Value:
    return where(x > limit, limit, where(x < -limit, -limit, x))


def _exp(x: Value) -> Value:
    """For |x| < 80. Unlike the C library's, this and `_squash` work on vectors."""
    octaves = llvm_function("floor", x * (1 / _LN2) + 0.5)
    rest = x - octaves * _LN2_HIGH - octaves * (_LN2 - _LN2_HIGH)
    series = _series(rest, [1 / math.factorial(power) for power in range(8)])
    return series * ((octaves.to(INT32) + 127) << 23).bits_as(SINGLE)


def _squash(ratio: Value) -> Value:
    """0.4 log(1 + |ratio|), with its sign, so that six decades fit one input."""
    bits = (abs(ratio) + 1).bits_as(INT32)
    octaves = (bits - _ROOT_HALF) >> 23
    rest = (bits - (octaves << 23)).bits_as(SINGLE)
    r = (rest - 1) / (rest + 1)
    size = fma(
        r, _series(r * r, [0.8, 0.8 / 3, 0.8 / 5, 0.8 / 7]), octaves.to(SINGLE) * (0.4 * _LN2)
    )
    return llvm_function("copysign", size, ratio)


def _sigmoid(x: Value) -> Value:
    return 1 / (1 + _exp(-_clip(x, 60)))


@traced
def squash_differences(a: Array, b: Array, units: Array, out: Array) -> None:
    """Fill `out` (rows, channels, cells) with `a - b`, in each row's unit and squashed."""
    n_rows, n_channels, n = out.shape
    for row in loop(n_rows):
        scale = 1 / units[row, 0]
        for channel in loop(n_channels):
            for cells in blocks(n, _WIDTH):
                at = row, channel, cells
                out[at] = _squash(((a[at] - b[at]) * scale).to(SINGLE))


def steer(
    outputs: np.ndarray,
    order: np.ndarray,
    curves: np.ndarray,
    baseline: np.ndarray,
    noise: np.ndarray,
    size: np.ndarray,
) -> np.ndarray:
    """The values, weights and λ of a Whittaker fit.

    In this `order`, the outputs are a share for each curve, for the baseline and for the sunken
    baseline, and then a shift, the weight and the stiffness. Under crowded peaks the truth lies
    below the data and every curve.
    """
    fit, logits = np.empty((3, *baseline.shape)), aligned((len(order), _WIDTH), np.float32)
    _steer(outputs, order, curves, baseline, noise, size, logits, fit)
    return fit


@traced
def _steer(
    outputs: Array,
    order: Array,
    curves: Array,
    baseline: Array,
    noise: Array,
    size: Array,
    logits: Array,
    fit: Array,
) -> None:
    n_rows, n, _ = outputs.shape
    n_shares, lanes = order.shape[0] - 3, Block(0, _WIDTH)
    for row in loop(n_rows):
        for cells in blocks(n, _WIDTH):
            top, total, move, share = (
                Variable(convert(v, SINGLE, _WIDTH)) for v in (-np.inf, 0, 0, 0)
            )
            each_cell = [cells.start + lane for lane in range(_WIDTH)]
            for k in loop(order.shape[0]):
                logits[k, lanes] = logit = outputs[row, each_cell, order[k]]
                top.set(where(k < n_shares, maximum(logit, top), top))
            for k in loop(n_shares):
                share.set(_exp(2 * maximum(logits[k, lanes] - top, -30)))
                total.add(share)
                with when(k < n_shares - 2):
                    for line in (0, 8):
                        curves.prefetch(row, k, cells.start + 2 * _WIDTH + line)
                    move.add(share * (curves[row, k, cells] - baseline[row, cells]).to(SINGLE))
            shift, weight, stiffness = (logits[n_shares + k, lanes] for k in range(3))
            growth = _exp(_clip(1.5 * shift, 9))
            mixed = (
                move - 2 * size[row, 0] * share
            ) / total  # The last share is that of the curve `SUNK`.
            tail = 0.15 * noise[row, 0] * (growth - 1 / growth)
            fit[0, row, cells] = baseline[row, cells] + mixed - tail
            fit[1, row, cells] = _sigmoid(3 * weight).to(DOUBLE) + 1e-6
            fit[2, row, cells] = _exp(24 * _sigmoid(stiffness / 2) - 4)
