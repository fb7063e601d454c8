"""Whittaker fits to the cells of one spectrum: several cheap guesses, or one of varying λ."""

from typing import Any

import numpy as np

from .compiling import kernel
from .lanes import Width, absolute, lane_array, lane_buffers, maximum, sqrt, where
from .scheduler import CURVE, EVEN_WEIGHTS, SPECTRUM
from .solver import buffer_count, make_penalty, solve

# One candidate a lane: its smoothing length in cells, the least weight of a point, the height
# from which a point loses weight (over the RMS of the negative residuals, and over the noise),
# and whether dips lose weight too.
_CANDIDATES = np.array(
    [
        (2.0, 0.0, 0.0, 1.0, 1),  # Like a running median.
        (2.5, 1e-9, 2.0, 0.3, 0),  # Like arPLS.
        (6.0, 1e-9, 2.0, 0.3, 0),
        (15.0, 1e-9, 2.0, 0.3, 0),
        (50.0, 1e-9, 2.0, 0.3, 0),
        (4.0, 1e-2, 0.0, 0.5, 0),  # Like AsLS.
        (12.0, 2e-3, 0.0, 0.5, 0),
        (50.0, 1e-3, 0.0, 0.5, 0),
    ]
)
N_CANDIDATES = len(_CANDIDATES)

# A fixed count and smooth weights make the curves continuous in the data.
_PASSES = 12


def fit_candidates(
    values: np.ndarray, usable: np.ndarray, anchored: np.ndarray, noise: np.ndarray
) -> np.ndarray:
    """Cheap baselines, of shape (rows, N_CANDIDATES, cells). `noise` has one value a row."""
    curves = np.empty((len(values), N_CANDIDATES, values.shape[1]))
    _run(values, usable, anchored, noise, np.ones_like(values), _CANDIDATES, _PASSES, curves)
    return curves


def smooth_varying(values: np.ndarray, weights: np.ndarray, lams: np.ndarray) -> np.ndarray:
    """For each row, minimise Σ w (v - z)² + Σ λ (Δ²z)², with the λ at each difference's centre."""
    curves = np.empty_like(values[:, None], order="C")
    unused = np.zeros_like(values)
    _run(values, weights, unused, unused[:, 0], lams, np.ones_like(_CANDIDATES), 1, curves)
    return curves[:, 0]


def _run(
    values: np.ndarray,
    weights: np.ndarray,
    anchored: np.ndarray,
    noise: np.ndarray,
    lams: np.ndarray,
    settings: np.ndarray,
    passes: int,
    curves: np.ndarray,
) -> None:
    n = values.shape[1]
    penalty = make_penalty(np.ones(n - 1), 2)
    arrays = (values, weights, anchored, noise, lams, settings.T)
    _fit(
        *(np.ascontiguousarray(array, dtype=np.float64) for array in arrays),
        passes,
        penalty,
        lane_buffers(buffer_count(penalty), n, N_CANDIDATES),
        (0,) * N_CANDIDATES,
        curves,
    )


@kernel
def _fit(
    values: np.ndarray,
    weights: np.ndarray,
    anchored: np.ndarray,
    noise: np.ndarray,
    lams: np.ndarray,
    settings: np.ndarray,
    passes: int,
    penalty: Any,
    work: np.ndarray,
    width: Width,
    curves: np.ndarray,
) -> None:
    n_rows, n = values.shape
    lanes = lane_array(settings, width)
    length, floor, by_dips, by_noise, two_sided = lanes[0], lanes[1], lanes[2], lanes[3], lanes[4]
    y, z = lane_array(work[SPECTRUM], width), lane_array(work[CURVE], width)
    w = lane_array(work[EVEN_WEIGHTS], width)
    zero = length - length
    for row in range(n_rows):
        for i in range(n):
            y[i], w[i] = zero + values[row, i], zero + weights[row, i]
        for i in range(n - 2):  # The solver divides each λ by the square of this span.
            penalty.spans[i, 1] = 1.0 / np.sqrt(lams[row, i + 1])
        for done in range(1, passes + 1):
            negatives, _ = solve(penalty, length * length * length * length, work, width, 0)
            if done == passes:
                break
            dips = sqrt(negatives[2] / maximum(negatives[0], 1.0))
            scale = 1.0 / (by_dips * dips + by_noise * noise[row])
            for i in range(n):
                height = (y[i] - z[i]) * scale
                above = maximum(height, 0.0)
                above *= above
                above *= above
                doubt = where(two_sided > 0.0, absolute(height), above * above)
                w[i] = maximum(floor + 1.0 / (1.0 + doubt), anchored[row, i]) * weights[row, i]
        for lane in range(curves.shape[1]):
            for i in range(n):
                curves[row, lane, i] = work[CURVE, i, lane]
