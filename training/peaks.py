"""Lists of peaks, and their sum on an axis that runs from 0 to 1."""

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

CENTRE, WIDTH, HEIGHT, LORENTZ, SKEW, TAIL = range(6)


def peaks(
    centre: ArrayLike,
    width: ArrayLike,
    height: ArrayLike,
    lorentz: ArrayLike = 0.0,
    skew: ArrayLike = 0.0,
    tail: ArrayLike = 0.0,
) -> np.ndarray:
    """One pseudo-Voigt peak a row. `width` is at half height; `lorentz` is the Lorentzian share.

    `skew`, between -1 and 1, widens one side at the cost of the other. `tail` lets the Gaussian's
    right side fall off exponentially, as on a column.
    """
    table = np.empty((np.size(centre), 6))
    for column, values in enumerate((centre, width, height, lorentz, skew, tail)):
        table[:, column] = values
    return table


@njit(fastmath=True, error_model="numpy")
def render(table: np.ndarray, n: int) -> np.ndarray:
    total = np.zeros(n)
    for k in range(len(table)):
        centre, half = table[k, CENTRE] * (n - 1), max(table[k, WIDTH] * (n - 1) / 2, 0.6)
        height, lorentz, skew, tail = table[k, HEIGHT:]
        lorentz = min(max(lorentz, 0.0), 1.0)
        left, right = 1 / (half * (1 - skew)), 1 / (half * (1 + skew))
        if lorentz > 0:
            first = max(0, int(centre - 1500 * half))
            part = total[first : max(0, int(centre + 1500 * half))]
            for i in range(len(part)):
                u = first + i - centre
                u *= right if u > 0 else left
                part[i] += height * lorentz / (1 + u * u)
        if lorentz < 1:
            last = int(centre + (5.5 + 25 * tail) / right) + 1
            for i in range(max(0, int(centre - 5.5 / left)), min(n, last)):
                u = (i - centre) * (right if i > centre else left)
                total[i] += height * (1 - lorentz) * np.exp2(-u * u / (1 + tail * max(u, 0.0)))
    return total
