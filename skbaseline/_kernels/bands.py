"""A quick look at where each row holds bands, which needs no baseline."""

import numpy as np

from .compiler.tracing import (
    SINGLE,
    Array,
    Value,
    Variable,
    blocks,
    is_number,
    llvm_function,
    loop,
    maximum,
    minimum,
    traced_always,
    when,
    where,
)

N_WIDTHS = 3  # Boxes of 1, 4 and 16 cells.
_MOST_CELLS = 512
_LEAST_NOISE = 1e-6  # This is a share of the row's range.
_WIDTH = 8


def band_profiles(spectra: np.ndarray, spreads: np.ndarray, n_zones: int) -> np.ndarray:
    """How far a box stands above its flanks, in units of its noise: the most in each zone.

    The rows have at least twelve points, and the ranges `spreads`. The result has `N_WIDTHS` times
    `n_zones` columns, and zeros for a flat row. Spikes of one or two points do not count.
    """
    n_rows, n_points = spectra.shape
    profiles = np.zeros((n_rows, N_WIDTHS, n_zones), np.float32)
    width = max(2, n_points // _MOST_CELLS)
    n_cells = n_points // width
    zones = np.arange(n_cells) * n_zones // n_cells
    _fill_profiles(spectra, spreads, width, zones, *np.empty((2, n_points)), profiles)
    return profiles.reshape(n_rows, N_WIDTHS * n_zones)


@traced_always
def _fill_profiles(
    spectra: Array,
    spreads: Array,
    width: Value,
    zones: Array,
    y: Array,
    boxes: Array,
    profiles: Array,
) -> None:
    for row in loop(spectra.shape[0]):
        with when(spreads[row] > 0):
            _scale_and_bridge(spectra, row, 1 / spreads[row], y)
            _running_median(y, boxes)
            noise = _noise(y) + _LEAST_NOISE
            for level in loop(N_WIDTHS):
                stride = 1 << 2 * level
                count = zones.shape[0] // stride
                _add_up(boxes, where(level > 0, 4, width), count)  # Those of the width before.
                scale = 1 / (noise * llvm_function("sqrt", 1.0 * width * stride))
                for i in loop(count):
                    at = row, level, zones[i * stride + stride // 2]
                    height = (_height(boxes, i, count - 1) * scale).to(SINGLE)
                    profiles[at] = maximum(height, profiles[at])


def _scale_and_bridge(spectra: Array, row: Value, factor: Value, y: Array) -> None:
    (n,), last = y.shape, Variable(-1)
    for i in loop(n):
        y[i] = value = spectra[row, i] * factor
        with when(is_number(value)):
            with when(i > last + 1):
                slope = where(last >= 0, (value - y[maximum(last, 0)]) / (i - last), 0.0)
                for gap in loop(i, start=last + 1):
                    y[gap] = value - slope * (i - gap)
            last.set(i)
    for i in loop(n, start=last + 1):
        y[i] = y[maximum(last, 0)]


def _running_median(y: Array, smooth: Array) -> None:
    (n,) = y.shape
    for points in blocks(n - 2, _WIDTH, start=2):
        a, b, c, d, e = (y[points.shifted(by)] for by in range(-2, 3))
        low = maximum(minimum(a, b), minimum(c, d))
        high = minimum(maximum(a, b), maximum(c, d))
        smooth[points] = maximum(minimum(low, high), minimum(maximum(low, high), e))
    smooth[0] = smooth[1] = smooth[2]
    smooth[n - 1] = smooth[n - 2] = smooth[n - 3]


def _noise(y: Array) -> Value:
    """σ from the lesser of two distant second differences, as a band seldom covers both."""
    half, total = (y.shape[0] - 2) // 2, Variable(0.0)
    for i in loop(half):
        here, there = (y[at] - 2 * y[at + 1] + y[at + 2] for at in (i, i + half))
        total.add(minimum(abs(here), abs(there)) + 0.01 * abs(here + there))  # Never 0 on counts.
    return total / (1.17 * half)


def _add_up(boxes: Array, size: Value, count: Value) -> None:
    for box in loop(count):
        total = Variable(0.0)
        for i in loop(size):
            total.add(boxes[box * size + i])
        boxes[box] = total


def _height(boxes: Array, i: Value, last: Value) -> Value:
    """Over the boxes two places away, less twice the bend of a hump that goes on beyond them.

    At an end, the outermost box stands in for a flank.
    """
    near, far = (boxes[maximum(i - by, 0)] + boxes[minimum(i + by, last)] for by in (2, 4))
    return boxes[i] - near / 2 - maximum(near - far, 0.0) / 3
