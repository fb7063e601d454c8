"""How far the error band reaches below and above the baseline, for arrays and for tensors."""

from typing import Any

import numpy as np

from .architecture import N_CELLS, SHRINK
from .features import HULL, LOOSE, Inputs

N_FACTORS = 6

_MIRRORED = np.pad(np.arange(N_CELLS // SHRINK), 5, mode="symmetric")


def reaches(inputs: Inputs, baseline: Any, factors: Any) -> tuple[Any, Any]:
    """On a quarter of the cells, from positive `factors` of shape (N_FACTORS, rows, those cells).

    Each side is a multiple of the noise, of the signal's size, and of the gap to the lowest or
    highest baseline that is thinkable. At an anchor only the first is left.
    """
    gaps = baseline - inputs.curves[:, HULL], inputs.curves[:, LOOSE] - baseline
    below, above = (
        0.3 * inputs.noise * by_noise
        + inputs.freedom * (0.03 * inputs.size * by_size + 0.1 * shrunk(gap.clip(min=0)) * by_gap)
        for gap, (by_noise, by_size, by_gap) in zip(gaps, (factors[:3], factors[3:]), strict=True)
    )
    return smoothed(below), smoothed(above)


def shrunk(rows: Any) -> Any:
    first, *others = (rows[:, start::SHRINK] for start in range(SHRINK))
    return sum(others, first) / SHRINK


def smoothed(rows: Any) -> Any:
    rows = rows[:, _MIRRORED]
    for lag in (1, 1, 1, 1, 2, 2, 2):  # A bell whose deviation is two of these cells.
        rows = rows[:, lag:] + rows[:, :-lag]
    return rows / 2**7
