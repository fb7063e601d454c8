"""The rolling ball: an opening, then a moving average."""

import numpy as np

from ..compiler.compiling import kernel
from .opening import negated_erosion
from .padding import pad_with_lines


@kernel
def roll_ball(curves: np.ndarray, half_window: int, smoothing: int) -> None:
    """Replace each row by its opening, averaged over `smoothing` points on either side."""
    n = curves.shape[1]
    a, b = np.empty(n + 2 * half_window), np.empty(n + 2 * half_window)
    padded, share = np.empty(n + 2 * smoothing), 1 / (2 * smoothing + 1)
    for y in curves:
        for _ in range(2):
            negated_erosion(y, half_window, a, b)
        if smoothing:
            pad_with_lines(y, padded)
            level, total = y[0], 0.0  # A running sum keeps more digits without the offset.
            for i in range(2 * smoothing):
                total += padded[i] - level
            for i in range(n):
                total += padded[i + 2 * smoothing] - level
                y[i] = level + total * share
                total -= padded[i] - level
