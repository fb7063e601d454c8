"""Bends: the differences of a row at every scale, in which a smooth background hardly shows."""

from functools import cache

import numpy as np
from scipy.ndimage import median_filter

ORDERS = 2, 3
_BLOCK = 2
FEWEST_POINTS = _BLOCK + max(ORDERS)

_MEDIAN_SIZE = 0.6745  # Of normal noise with a deviation of 1.
_POINTS_FOR_NOISE = 41
_NOISY_SCALES = 2  # Interpolated noise shows its full size only by the last of these.
_STEADY = 4.25  # The upper quartile of the sizes by the lower: 3.6 for noise, and more for bands.
_FEWEST_STEADY = 16  # Blocks.


def bends_of(rows: np.ndarray) -> list[np.ndarray]:
    """A layer for each scale and order, of shape (n_rows, _BLOCK, n_blocks)."""
    layers = []
    while rows.shape[1] >= FEWEST_POINTS:
        for order in ORDERS:
            bends = np.diff(rows, order)
            whole = bends.shape[1] // _BLOCK * _BLOCK
            layers.append(bends[:, :whole].reshape(len(rows), -1, _BLOCK).swapaxes(1, 2))
        rows = (rows[:, :-3:2] + 3 * (rows[:, 1:-2:2] + rows[:, 2:-1:2]) + rows[:, 3::2]) / 8
    return layers


@cache
def _noise_gain(layer: int) -> float:
    """The deviation of white noise of deviation 1 in one of the layers from `bends_of`."""
    scale, order = divmod(layer, len(ORDERS))
    steps = [np.array([1, 3, 3, 1]) / 8] * scale + [np.poly(np.ones(ORDERS[order]))]
    taps = np.ones(1)
    for step in reversed(steps):
        taps = np.convolve(np.kron(taps, [1, 0])[:-1], step)
    return float(np.linalg.norm(taps))


def white_noise(blanks: np.ndarray) -> np.ndarray:
    """At each point of each blank, the deviation of white noise that is no less than its own."""
    if blanks.shape[1] < FEWEST_POINTS:
        return np.zeros_like(blanks)
    finest = abs(np.diff(blanks, ORDERS[1])) / _noise_gain(1)
    # Counts are noisier where they are higher.
    local = median_filter(finest, (1, _POINTS_FOR_NOISE)) / _MEDIAN_SIZE
    local = np.pad(local, [(0, 0), (1, ORDERS[1] - 1)], mode="edge")
    layers = bends_of(blanks)[: _NOISY_SCALES * len(ORDERS)]
    steady = [_steady_size(layer) / _noise_gain(at) for at, layer in enumerate(layers)]
    return np.maximum(local, np.max(steady, axis=0))


def _steady_size(layer: np.ndarray) -> np.ndarray:
    """The deviation of bends that are alike all along a row, as noise and ripple are; else 0."""
    low, middle, high = np.quantile(abs(layer), [0.25, 0.5, 0.75], axis=(1, 2))
    is_steady = (high < _STEADY * low) & (layer.shape[2] >= _FEWEST_STEADY)
    return (is_steady * middle / _MEDIAN_SIZE)[:, None]


def noise_variances(blanks: np.ndarray) -> list[np.ndarray]:
    """The most noise that each block of each blank may have, layer by layer."""
    white, variances = white_noise(blanks) ** 2, []
    for at, layer in enumerate(bends_of(blanks)):
        starts = np.arange(layer.shape[2]) * white.shape[1] // layer.shape[2]
        means = np.add.reduceat(white, starts, axis=1) / np.diff(starts, append=white.shape[1])
        variances.append(np.maximum(means * _noise_gain(at) ** 2, _steady_size(layer) ** 2))
    return variances


def crosses_hole(axis: np.ndarray, n_layers: int) -> list[np.ndarray]:
    """The blocks that reach across a hole in the axis which is wider than their own steps."""
    steps, scales = np.diff(axis, append=axis[-1]), np.arange(n_layers) // len(ORDERS)
    is_wide = steps > (1 + 2.0 ** np.unique(scales)[:, None]) * np.median(steps)
    layers = bends_of(np.where(is_wide, np.nan, 0.0))
    return [np.isnan(layer[scale]).any(axis=0) for scale, layer in zip(scales, layers, strict=True)]
