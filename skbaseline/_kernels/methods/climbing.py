"""A step that climbs in proportion to the signal above it."""

import numpy as np

from ..compiler.compiling import kernel

_HALVINGS = 50
_WIDEST_LOG_RATE = 40.0


@kernel
def climb(heights: np.ndarray, widths: np.ndarray, curve: np.ndarray) -> None:
    """Solve z' = k max(y - z, 0) from z = 0, with the k that ends at z = 1.

    `heights` and `widths` are those of the intervals between the points. The end rises with k, so
    bisection cannot fail.
    """
    low, high = -_WIDEST_LOG_RATE, _WIDEST_LOG_RATE
    curve[0] = 0.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        rate = np.exp(middle)
        for i in range(len(widths)):
            gain = min(1.0, rate * widths[i] / (1 + rate * widths[i] / 2))
            curve[i + 1] = curve[i] + gain * max(heights[i] - curve[i], 0.0)
        if curve[len(widths)] < 1:
            low = middle
        else:
            high = middle
