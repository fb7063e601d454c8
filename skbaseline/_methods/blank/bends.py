"""Bends: the differences of a row at every scale, in which a smooth background hardly shows."""

from functools import cache

import numpy as np
from scipy.ndimage import median_filter

ORDERS = 2, 3
_BLOCK = 2
FEWEST_POINTS = _BLOCK + max(ORDERS)

_MEDIAN_SIZE = 0.6745  # This is the median absolute value of standard normal noise.
_POINTS_FOR_NOISE = 41
# Noise is measured at this many scales, since interpolation hides some of it at the finest.
_NOISY_SCALES = 2
# Bends are steady if the upper quartile of their sizes is below this many times the lower. The
# ratio is 3.6 for noise, and more for bands.
_MOST_QUARTILE_RATIO = 4.25
_FEWEST_STEADY_BLOCKS = 16


def bends_of(rows: np.ndarray) -> list[np.ndarray]:
    """Return a layer of bends for each scale and order, of shape (n_rows, _BLOCK, n_blocks)."""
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
    """The standard deviation that white noise of unit variance has in a layer of `bends_of`."""
    scale, order = divmod(layer, len(ORDERS))
    steps = [np.array([1, 3, 3, 1]) / 8] * scale + [np.poly(np.ones(ORDERS[order]))]
    taps = np.ones(1)
    for step in reversed(steps):
        taps = np.convolve(np.kron(taps, [1, 0])[:-1], step)
    return float(np.linalg.norm(taps))


def white_noise(blanks: np.ndarray) -> np.ndarray:
    """An upper estimate of the noise at each point of each blank, as a white noise's σ."""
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
    """The standard deviation of bends that are steady along a row, as in noise; otherwise 0."""
    low, middle, high = np.quantile(abs(layer), [0.25, 0.5, 0.75], axis=(1, 2))
    is_steady = (high < _MOST_QUARTILE_RATIO * low) & (layer.shape[2] >= _FEWEST_STEADY_BLOCKS)
    return (is_steady * middle / _MEDIAN_SIZE)[:, None]


def noise_variances(blanks: np.ndarray) -> list[np.ndarray]:
    """An upper estimate of the noise's variance in each block of each blank, layer by layer."""
    white, variances = white_noise(blanks) ** 2, []
    for at, layer in enumerate(bends_of(blanks)):
        starts = np.arange(layer.shape[2]) * white.shape[1] // layer.shape[2]
        means = np.add.reduceat(white, starts, axis=1) / np.diff(starts, append=white.shape[1])
        variances.append(np.maximum(means * _noise_gain(at) ** 2, _steady_size(layer) ** 2))
    return variances


def crosses_hole(axis: np.ndarray, bridges: np.ndarray, n_layers: int) -> list[np.ndarray]:
    """The blocks that reach across a hole which is wider than their own steps.

    `bridges` gives, for each point that was filled in, the number of points in its run.
    """
    steps, scales = np.diff(axis, append=axis[-1]), np.arange(n_layers) // len(ORDERS)
    widths = np.maximum(steps / np.median(steps), 2 * bridges + 1)
    layers = bends_of(np.where(widths > 1 + 2.0 ** np.unique(scales)[:, None], np.nan, 0.0))
    return [np.isnan(layer[scale]).any(axis=0) for scale, layer in zip(scales, layers, strict=True)]
