"""ATEB: two-sided exponential smoothing, with the peaks replaced by the curve."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..compiler.compiling import implements
from ..compiler.lanes import (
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
from ..compiler.scheduler import (
    CHANGE,
    CURVE,
    EVEN_WEIGHTS,
    ODD_WEIGHTS,
    PASSES,
    ROUGHNESS,
    SIGMA,
    SPECTRUM,
    RowFit,
    advance,
    is_exact,
    iterate_rows,
    read_only,
)

# ATEB has no weights, and keeps its own arrays in their place.
_BIAS, _WAS_NOISE = EVEN_WEIGHTS, ODD_WEIGHTS
_BUFFERS = (SPECTRUM, CURVE, _BIAS, _WAS_NOISE)

# σ is the mean absolute residual of the noise points, each capped at 1.5σ so that the dips
# beside tall peaks do not inflate it. The second number is that mean for a standard normal.
_CAP, _CAPPED_MEAN = 1.5, 0.7393

# Peaks are found before this pass. What turns into signal later is the edge of a
# hump, which would then wear away point by point.
_LAST_NEW_SIGNAL = 30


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
    reach = min(math.ceil(2 * lag), (len(steps) + 1) // 2)
    left, right = (part[:reach].sum() or 1.0 for part in (steps, steps[::-1]))
    steps = np.concatenate([[1.0], steps])  # The first is from a point before the spectrum.
    # This gain is 1 - α on an even axis, and keeps the lag the same on an uneven one.
    gains = steps / (steps + lag)
    method = _Ateb(gains, read_only(anchored), reach, (lag + 1) / left, lag / right, float(tol))
    settings = np.zeros(len(spectra))
    return iterate_rows(method, len(_BUFFERS), spectra, settings, max_iter, curves, None, True)


@implements(advance, _Ateb)
def _smooth_and_clip(
    method: Any, n: int, work: np.ndarray, state: LaneArray, width: Width, parity: int
) -> Mask:
    y, z = lane_array(work[SPECTRUM], width), lane_array(work[CURVE], width)
    bias, was_noise = lane_array(work[_BIAS], width), lane_array(work[_WAS_NOISE], width)
    gains, anchored, passes = method.gains, method.anchored, state[PASSES]
    # The first pass starts on the data, so it is the second that first measures σ.
    sigma = where(passes > 2.0, state[SIGMA], np.inf)
    late = passes > _LAST_NEW_SIGNAL
    limit, cap = 3.0 * sigma, _CAP * sigma

    # Start each direction on the curve's own slope, so that a slope is not bent at the ends.
    left_drop = (z[method.reach] - z[0]) * method.left_lag
    right_rise = (z[n - 1] - z[n - 1 - method.reach]) * method.right_lag
    level = z[0] - left_drop
    count = capped = roughness = drift = zeros_like(level)
    for i in range(n):
        residual = y[i] - z[i]
        # The smoother passes under a concave baseline. There the residual is about equal to
        # its own smoothed value, while on a peak it is many times that.
        allowed = maximum(3.0 * bias[i], limit)
        is_noise = residual <= (residual if anchored[i] else allowed)
        is_noise = is_noise | (late & (was_noise[i] > 0.0))
        kept, flag = where(is_noise, residual, 0.0), where(is_noise, 1.0, 0.0)
        was_noise[i] = flag
        count += flag
        roughness += absolute(kept)  # Proportional to Σ|Δ²z| for this smoother.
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

    change = absolute(roughness - state[ROUGHNESS])
    settled = (passes > 4.0) & (maximum(change, state[CHANGE]) <= method.tol * roughness)
    state[SIGMA] = capped / count / _CAPPED_MEAN
    state[ROUGHNESS], state[CHANGE] = roughness, change
    exact = (passes > 1.0) & is_exact(state, roughness)
    return settled | exact
