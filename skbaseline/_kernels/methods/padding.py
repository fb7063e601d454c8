"""Continue a spectrum past its ends."""

import numpy as np

from ..compiler.compiling import inlined


@inlined
def pad_with_lines(y: np.ndarray, padded: np.ndarray) -> None:
    """Centre `y` in `padded`, and fill each margin from a line through as many end points."""
    n = len(y)
    margin = (len(padded) - n) // 2
    for i in range(n):
        padded[margin + i] = y[i]
    count = min(margin, n)
    middle = (count - 1) / 2
    for end, inward in ((0, 1), (n - 1, -1)):
        total = moment = 0.0
        for j in range(count):
            rise = y[end + inward * j] - y[end]
            total += rise
            moment += rise * (j - middle)
        slope = moment / (count * (count * count - 1.0) / 12) if count > 1 else 0.0
        for j in range(1, margin + 1):
            padded[margin + end - inward * j] = y[end] + total / count - slope * (j + middle)
