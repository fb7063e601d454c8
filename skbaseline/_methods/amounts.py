"""How much of each blank a row holds.

Least squares fails here, as the sample's own bands pull on the fit. So the row and the blanks are
turned into bends: differences at every scale, in which a smooth rest hardly shows. The bends come
in small blocks, and each block counts by the inverse of what the fit leaves in it. Those that hold
a band of the sample then count for almost nothing. A sharp blank is measured at the fine scales,
and a smooth one at the coarse.
"""

from functools import cache

import numpy as np
from scipy.ndimage import convolve1d

from .._core.chunks import split_rows
from .._kernels.gaps import group_by_gaps

_ORDERS = 2, 3
_BLOCK = 2
_FEWEST_POINTS = _BLOCK + max(_ORDERS)
_NEIGHBOURS = np.array([1, 4, 1]) / 6  # A band in one block reaches into the next.
_PASSES = 12
_FLOOR = 0.03  # Of what is usually left at a scale, so that no block gets all the weight by chance.
_ROUNDING = 1e-13  # Of a block's squared size.
_STANDARD_ERRORS = 4  # A smaller amount may be chance, and fades to zero.
_POINTS_IN_CACHE = 2**15

# A blank's own noise is in no row, and would draw its amount towards zero.
_CLEAR_OF_NOISE = 3
_WEIGHT_OF_NOISE = 1e-3  # Not zero, for a blank such as fringes, all of which looks like noise.
_STILL_WHITE = 1.15  # Noise that seems larger by more in the lower order has been smoothed,
_NOISY_SCALES = 3  # and shows its full size only by the last of these scales.
# Of normal noise with a deviation of 1: the lower quartile of its size, and the geometric mean of
# the sum of its squares in a block.
_LOWER_QUARTILE, _USUAL_SQUARES = 0.3186, 1.12


def find_amounts(spectra: np.ndarray, blanks: np.ndarray) -> np.ndarray:
    """The multiples of `blanks` in each row, of shape (n_rows, n_blanks). NaN is unknown."""
    amounts = np.zeros((len(spectra), len(blanks)))
    for rows, known in group_by_gaps(spectra + 0 * blanks.sum(axis=0)):
        if len(blanks) and known.sum() >= _FEWEST_POINTS:
            terms, blank_units = _in_own_units(blanks[:, known])
            design = _Design(terms)
            for chunk in split_rows((len(rows), known.sum()), points_per_chunk=_POINTS_IN_CACHE):
                values, units = _in_own_units(spectra[rows[chunk]].compress(known, axis=1))
                amounts[rows[chunk]] = design.fit(values) * units / blank_units.T
    return amounts


def _in_own_units(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    spreads = np.ptp(rows, axis=1, keepdims=True)
    units = np.where(spreads > 0, spreads, 1.0)
    return (rows - rows[:, :1]) / units, units


def _bends(rows: np.ndarray) -> list[np.ndarray]:
    """For each scale and order, an array of shape (n_rows, _BLOCK, n_blocks)."""
    bands = []
    while rows.shape[1] >= _FEWEST_POINTS:
        for order in _ORDERS:
            bends = np.diff(rows, order)
            whole = bends.shape[1] // _BLOCK * _BLOCK
            bands.append(bends[:, :whole].reshape(len(rows), -1, _BLOCK).swapaxes(1, 2))
        rows = (rows[:, :-3:2] + 3 * (rows[:, 1:-2:2] + rows[:, 2:-1:2]) + rows[:, 3::2]) / 8
    return bands


@cache
def _noise_gain(band: int) -> float:
    """The deviation of white noise of deviation 1 in one of the arrays from `_bends`."""
    scale, order = divmod(band, len(_ORDERS))
    steps = [np.array([1, 3, 3, 1]) / 8] * scale + [np.poly(np.ones(_ORDERS[order]))]
    taps = np.ones(1)
    for step in reversed(steps):
        taps = np.convolve(np.kron(taps, [1, 0])[:-1], step)
    return float(np.linalg.norm(taps))


def _noise_by_band(bands: list[np.ndarray]) -> np.ndarray:
    """The most noise that each blank may have at each scale and order."""
    gains = np.array([_noise_gain(at) for at in range(len(bands))])
    sizes = np.array([np.quantile(abs(band), 0.25, axis=(1, 2)) for band in bands]).T
    as_white = sizes / _LOWER_QUARTILE / gains
    is_white = as_white[:, 0] < _STILL_WHITE * as_white[:, 1]
    most = np.where(is_white, as_white[:, 1], as_white[:, : _NOISY_SCALES * len(_ORDERS)].max(axis=1))
    return np.minimum(as_white, most[:, None]) * gains


class _Design:
    """The bends of the blanks, and how far each block of them stands out from their noise."""

    def __init__(self, blanks: np.ndarray) -> None:
        bands = _bends(blanks)
        self.lengths = np.array([band.shape[2] for band in bands])
        self.starts = np.cumsum(self.lengths) - self.lengths
        self.bends = np.concatenate(bands, axis=2)
        self.products = (self.bends[:, None] * self.bends).sum(axis=2)
        self.variances = (_noise_by_band(bands) ** 2).repeat(self.lengths, axis=1)
        self.squares = (self.bends**2).mean(axis=1) + 1e-100

    def fit(self, rows: np.ndarray) -> np.ndarray:
        """No step mixes the rows, so that a row's amounts do not depend on its batch."""
        bends = np.concatenate(_bends(rows), axis=2)
        own, shared = (bends**2).sum(axis=1), (bends[:, None] * self.bends).sum(axis=2)
        least = _ROUNDING * (own + _ROUNDING)
        left, variances = self._by_band(own) + least, self.variances
        for _ in range(_PASSES):
            trust = (1 - _CLEAR_OF_NOISE**2 * variances / self.squares).clip(_WEIGHT_OF_NOISE)
            weights = trust / left[:, None]
            inverse = _inverse((weights[:, :, None] * self.products).sum(axis=3))
            amounts = (inverse * (weights * shared).sum(axis=2)[:, None]).sum(axis=2, keepdims=True)
            fitted = (amounts[:, None] * self.products).sum(axis=2)
            left = np.maximum(own + (amounts * (fitted - 2 * shared)).sum(axis=1), least)
            usual = np.exp(self._by_band(np.log(left)))
            left = convolve1d(left + _FLOOR * usual, _NEIGHBOURS, axis=1)
            # Ripple that the row holds too is no noise: a blank has no more than the fit leaves.
            most = usual[:, None] / (_USUAL_SQUARES * amounts**2 + 1e-100)
            variances = np.minimum(self.variances, most)
        errors = np.sqrt(abs(np.diagonal(inverse, axis1=1, axis2=2)))
        return _faded(amounts[:, :, 0], errors)

    def _by_band(self, values: np.ndarray) -> np.ndarray:
        """Each block's value replaced by the mean at its scale and order."""
        means = np.add.reduceat(values, self.starts, axis=1) / self.lengths
        return means.repeat(self.lengths, axis=1)


def _faded(amounts: np.ndarray, errors: np.ndarray) -> np.ndarray:
    return amounts * (1 - 1 / (1 + (amounts / (_STANDARD_ERRORS * errors)) ** 4))


def _inverse(normal: np.ndarray) -> np.ndarray:
    """A blank that is given twice shares its amount, and one with no bend gets none."""
    ridges = 1e-10 * np.diagonal(normal, axis1=1, axis2=2) + 1e-8
    return np.linalg.inv(normal + ridges[:, None] * np.eye(normal.shape[1]))
