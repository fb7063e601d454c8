"""The few training rows that `fit` looks at.

Each row gets a pseudo-random key from its shape alone, and the lowest keys are kept. So the
sample ignores row order and intensity scale, samples of chunks merge into the sample of the
whole, and dropping a row that is not in the sample leaves the sample as it was.
"""

from typing import NamedTuple

import numpy as np

_MOST_ROWS = 16
_MOST_POINTS = 2**18
_KEY_POINTS = 128


class Sample(NamedTuple):
    spectra: np.ndarray
    indices: np.ndarray
    keys: np.ndarray
    spreads: np.ndarray


def sample_size(n_points: int) -> int:
    return max(1, min(_MOST_ROWS, _MOST_POINTS // n_points))


def draw_sample(spectra: np.ndarray, first_row: int) -> Sample:
    """Sample one chunk. Flat and all-NaN rows say nothing of a baseline and are left out."""
    lows = np.fmin.reduce(spectra, axis=1)
    spreads = np.fmax.reduce(spectra, axis=1) - lows
    rows = np.flatnonzero(spreads > 0)
    probes = spectra[:, :: -(-spectra.shape[1] // _KEY_POINTS)][rows]
    shapes = np.nan_to_num((probes - lows[rows, None]) / spreads[rows, None])
    mixed = (shapes * (100 * np.cos(np.arange(1, shapes.shape[1] + 1) ** 2))).sum(axis=1)
    keys = np.round(mixed % 1, 9)
    kept = _lowest(keys, spreads[rows], spectra.shape[1])
    return Sample(spectra[rows[kept]], first_row + rows[kept], keys[kept], spreads[rows[kept]])


def merge_samples(*samples: Sample) -> Sample:
    merged = Sample(*map(np.concatenate, zip(*samples, strict=True)))
    kept = _lowest(merged.keys, merged.spreads, merged.spectra.shape[1])
    return Sample(*(field[kept] for field in merged))


def _lowest(keys: np.ndarray, spreads: np.ndarray, n_points: int) -> np.ndarray:
    # Multiples of one row share a key; their size decides between them.
    return np.lexsort((spreads, keys))[: sample_size(n_points)]
