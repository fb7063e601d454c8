"""The baseline points of FABC, from a Haar wavelet derivative."""

import numpy as np

from ..compiler.compiling import inlined, kernel, summing
from .padding import pad_with_lines


@summing
def _moments_up_to(power: np.ndarray, limit: float) -> tuple[float, float, float]:
    count = total = squares = 0.0
    for i in range(len(power)):
        below = power[i] <= limit
        value = power[i] if below else 0.0
        count += 1.0 if below else 0.0
        total += value
        squares += value * value
    return count, total, squares


@inlined
def _noise_limit(power: np.ndarray, num_std: float) -> float:
    """Drop what lies `num_std` deviations above the mean, until nothing more drops."""
    limit = candidate = np.inf
    kept = np.inf
    while True:
        count, total, squares = _moments_up_to(power, candidate)
        if count < 2:
            return limit
        if count >= kept:
            return candidate
        limit, kept, mean = candidate, count, total / count
        candidate = mean + num_std * np.sqrt(max(squares - total * mean, 0.0) / (count - 1))


@inlined
def _tidy(marks: np.ndarray, min_length: int) -> None:
    """Drop runs shorter than `min_length`, then fill holes of one point."""
    n = len(marks)
    start = 0
    for i in range(n + 1):
        if i == n or marks[i] == 0.0:
            # A run at an end may go on beyond it, and gets half the length for free.
            credit = (min_length // 2) * ((start == 0) + (i == n))
            if i - start + credit < min_length:
                for j in range(start, i):
                    marks[j] = 0.0
            start = i + 1
    for i in range(1, n - 1):
        if marks[i] == 0.0 and marks[i - 1] > 0.0 and marks[i + 1] > 0.0:
            marks[i] = 1.0


@kernel
def mark_flat_points(
    spectra: np.ndarray, curves: np.ndarray, scale: int, num_std: float, min_length: int
) -> None:
    """Replace each row of `curves` by 1 where its derivative is within the noise, else 0."""
    n = curves.shape[1]
    margin, half, centre = 2 * scale, scale // 2, scale % 2
    padded, power = np.empty(n + 2 * margin), np.empty(n)
    for row in range(len(curves)):
        y, marks = spectra[row], curves[row]
        pad_with_lines(marks, padded)
        right = margin + centre
        rise = 0.0
        for j in range(half):
            rise += padded[right + j] - padded[margin - half + j]
        for i in range(n):
            power[i] = rise * rise if y[i] == y[i] else np.nan
            rise += (padded[right + half + i] - padded[right + i]) - (
                padded[margin + i] - padded[margin - half + i]
            )

        limit = _noise_limit(power, num_std)
        for i in range(n):
            marks[i] = not power[i] > limit
        _tidy(marks, min_length)
        found = 0
        for i in range(n):
            found += marks[i] > 0.0 and y[i] == y[i]
        if found < 2:
            marks[:] = 1.0
