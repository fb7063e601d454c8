"""SNIP's peak clipping."""

import numpy as np

from ..compiler.compiling import kernel
from .padding import pad_with_lines


@kernel
def clip_peaks(
    curves: np.ndarray, anchored: np.ndarray, half_window: int, decreasing: bool
) -> None:
    """Lower, in place, each point to the mean of two neighbours at a changing distance."""
    n = curves.shape[1]
    size = n + 2 * half_window
    current, means = np.empty(size), np.empty(size)
    anchors = np.flatnonzero(anchored)
    for y in curves:
        pad_with_lines(y, current)
        for stage in range(half_window):
            reach = half_window - stage if decreasing else stage + 1
            # Slices, so that the compiler sees that no index is negative and vectorises.
            middle, right = current[reach : size - reach], current[2 * reach :]
            for i in range(len(middle)):
                means[i] = (current[i] + right[i]) / 2
            for i in range(len(middle)):
                middle[i] = min(middle[i], means[i])
            for at in anchors:
                current[half_window + at] = y[at]
        for i in range(n):
            y[i] = current[half_window + i]
