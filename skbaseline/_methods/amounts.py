"""How much of each blank a row holds."""

import numpy as np
from scipy.ndimage import uniform_filter1d


def find_amounts(spectra: np.ndarray, blanks: np.ndarray) -> np.ndarray:
    """The multiples of `blanks` that leave the sparsest curvature in each row."""
    amounts = np.zeros((len(spectra), len(blanks)))
    if not len(blanks) or spectra.shape[1] < 12:
        return amounts
    terms = _bends(blanks)
    for row, bends in enumerate(_bends(spectra)):
        known = ~np.isnan(bends)
        own, design, weights = bends[known], terms[:, known], np.ones(known.sum())
        for _ in range(20 * known.any()):
            amounts[row] = np.linalg.lstsq((design * weights).T, own * weights)[0]
            rest = uniform_filter1d(abs(own - amounts[row] @ design), 3)
            weights = 1 / (rest + 0.3 * np.median(rest) + 1e-100)
    return amounts


def _bends(rows: np.ndarray) -> np.ndarray:
    levels = []
    while rows.shape[1] >= 12:
        levels.append(np.diff(rows, 2))
        rows = (rows[:, 1::2] + rows[:, :-1:2]) / 2
    return np.hstack(levels)
