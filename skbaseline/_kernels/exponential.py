"""ATEB: two-sided exponential smoothing, with the peaks replaced by the curve."""

import math
from typing import Any, NamedTuple

import numpy as np

from .compiling import implements
from .lanes import (
    LaneArray,
    Mask,
    Width,
    absolute,
    fma,
    lane_array,
    maximum,
    minimum,
    where,
    zeros_like,
)
from .scheduler import (
    CURVE,
    FIRST_FREE,
    MAGNITUDE,
    MEMORY,
    PASSES,
    SPECTRUM,
    SPREAD,
    RowFit,
    advance,
    iterate_rows,
    read_only,
)

_SIGMA, _ROUGHNESS, _CHANGE = MEMORY, MEMORY + 1, MEMORY + 2
import os
_CAP=float(os.environ.get("CAP",1.5)); _AL=float(os.environ.get("AL",2)); _RE=float(os.environ.get("RE",2))
from math import erf,exp,sqrt,pi
_CAPPED_MEAN=sqrt(2/pi)*(1-exp(-_CAP**2/2))+_CAP*(1-erf(_CAP/sqrt(2)))


class _Ateb(NamedTuple):
    gains: np.ndarray
    anchored: np.ndarray
    reach: int
    left_lag: float
    right_lag: float
    tol: float


def fit_exponential(
    spectra: np.ndarray,
    steps: np.ndarray,
    alpha: float,
    anchored: np.ndarray,
    max_iter: int,
    tol: float,
    curves: np.ndarray,
) -> RowFit:
    """Iterate from `curves`, which hold the spectra with their gaps bridged."""
    lag = alpha / (1 - alpha)
    reach = min(math.ceil(_RE * lag), (len(steps) + 1) // 2)
    left, right = (part[:reach].sum() or 1.0 for part in (steps, steps[::-1]))
    steps = np.concatenate([[1.0], steps])  # The first is from a point before the spectrum.
    # This gain is 1 - α on an even axis, and keeps the lag the same on an uneven one.
    gains = steps / (steps + lag)
    method = _Ateb(gains, read_only(anchored), reach, (lag + 1) / left, lag / right, float(tol))
    settings = np.zeros(len(spectra))
    return iterate_rows(method, FIRST_FREE + 2, spectra, settings, max_iter, curves, None, True)


@implements(advance, _Ateb)
def _smooth_and_clip(
    method: Any, n: int, work: np.ndarray, state: LaneArray, width: Width, parity: int
) -> Mask:
    y, z = lane_array(work[SPECTRUM], width), lane_array(work[CURVE], width)
    bias = lane_array(work[FIRST_FREE], width)
    gains, anchored, passes = method.gains, method.anchored, state[PASSES]
    sigma = where(passes > 2.0, state[_SIGMA], np.inf)
    limit, cap = 3.0 * sigma, _CAP * sigma

    left_drop = (z[method.reach] - z[0]) * method.left_lag
    right_rise = (z[n - 1] - z[n - 1 - method.reach]) * method.right_lag
    level = z[0] - left_drop
    zero = count = capped = roughness = drift = zeros_like(level)
    for i in range(n):
        residual = y[i] - z[i]
        allowed = fma(maximum(bias[i], 0.0), _AL, limit)
        is_noise = residual <= (residual if anchored[i] else allowed)
        kept = where(is_noise, residual, 0.0)
        count += where(is_noise, 1.0, 0.0)
        roughness += absolute(kept)
        capped += minimum(absolute(kept), cap)
        gain = gains[i]
        level = fma(1.0 - gain, level, gain * (z[i] + kept))
        drift = fma(1.0 - gain, drift, gain * kept)
        z[i], bias[i] = level, drift

    level += right_rise
    z[n - 1] = level
    for i in range(n - 2, -1, -1):
        gain = gains[i + 1]
        level = fma(1.0 - gain, level, gain * z[i])
        drift = fma(1.0 - gain, drift, gain * bias[i])
        z[i], bias[i] = level, drift

    change = absolute(roughness - state[_ROUGHNESS])
    settled = (passes > 4.0) & (maximum(change, state[_CHANGE]) <= method.tol * roughness)
    state[_SIGMA] = capped / count / _CAPPED_MEAN
    state[_ROUGHNESS], state[_CHANGE] = roughness, change
    exact = (passes > 1.0) & (roughness <= 1e-15 * state[MAGNITUDE] + 1e-13 * state[SPREAD])
    return settled | exact
