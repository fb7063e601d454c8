"""The baseline points of MPLS, from a morphological opening."""

import numpy as np

from ..compiler.compiling import inlined, kernel


@inlined
def negated_erosion(y: np.ndarray, half_window: int, a: np.ndarray, b: np.ndarray) -> None:
    """Replace `y` by minus its moving minimum, doubling the window's reach at each step."""
    n, window = len(y), 2 * half_window + 1
    for i in range(len(a)):
        a[i] = np.inf
    centre = a[half_window:]
    for i in range(n):
        centre[i] = y[i]
    covered = 1
    while covered < window:
        shift = min(covered, window - covered)
        covered += shift
        ahead = a[shift:]
        for i in range(n + window - covered):
            b[i] = min(a[i], ahead[i])
        a, b = b, a
    for i in range(n):
        y[i] = -a[i]


@kernel
def mark_opening_minima(spectra: np.ndarray, curves: np.ndarray, half_window: int) -> None:
    """Replace each row of `curves` by 1 at the lowest point under each inner flat of its
    opening, and 0 elsewhere. Points that are NaN in `spectra` are not chosen."""
    n = curves.shape[1]
    opening = np.empty(n)
    a, b = np.empty(n + 2 * half_window), np.empty(n + 2 * half_window)
    for row in range(len(curves)):
        y, marks = spectra[row], curves[row]
        for i in range(n):
            opening[i] = marks[i]
            marks[i] = 0.0
        for _ in range(2):
            negated_erosion(opening, half_window, a, b)

        start = found = 0
        for i in range(1, n):
            if opening[i] == opening[i - 1]:
                continue
            if start > 0 and i - start > 1:
                lowest, at = np.inf, -1
                for j in range(start, i):
                    if y[j] < lowest:
                        lowest, at = y[j], j
                if at >= 0:
                    marks[at] = 1.0
                    found += 1
            start = i
        # Too few flats to fix a line, as on a smooth slope: take all that the opening touches.
        if found < 2:
            for i in range(n):
                marks[i] = y[i] <= opening[i]
