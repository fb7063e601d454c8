"""How much of each blank a row holds.

Least squares fails here, as the sample's own bands pull on the fit. So the row and the blanks are
turned into bends, which come in small blocks, and each block counts by the inverse of what the fit
leaves in it. Those that hold a band of the sample then count for almost nothing. A sharp blank is
measured at the fine scales, and a smooth one at the coarse.
"""

import numpy as np
from scipy.ndimage import convolve1d

from .._core.chunks import split_rows
from .._kernels.gaps import group_by_gaps
from .bends import FEWEST_POINTS, ORDERS, bends_of, crosses_hole, noise_variances

_ROUNDS, _PASSES_A_ROUND = 4, 2
_FLOOR = 0.03  # Of what is usually left at a scale, so that no block gets all the weight by chance.
_ROUNDING = 1e-13  # Of a block's squared size.
_STANDARD_ERRORS = 4  # A smaller amount may be chance, and fades to zero.
_LONG_ROW = 256
_POINTS_IN_CACHE = 2**15

# A blank's own noise is in no row, and would draw its amount towards zero.
_CLEAR_OF_NOISE = 3
_LEAST_TRUST = 1e-3  # Not zero, for a blank such as fringes, all of which looks like noise.
_USUAL_SQUARES = 1.5  # The geometric mean of what noise of deviation 1 leaves around a block.


def find_amounts(spectra: np.ndarray, blanks: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """The multiples of `blanks` in each row, of shape (n_rows, n_blanks). NaN is unknown."""
    amounts = np.zeros((len(spectra), len(blanks)))
    for rows, known in group_by_gaps(spectra + 0 * blanks.sum(axis=0)):
        if len(blanks) and known.sum() >= FEWEST_POINTS:
            terms, blank_units = _in_own_units(blanks[:, known])
            design = _Design(terms, axis[known])
            for chunk in split_rows((len(rows), known.sum()), points_per_chunk=_POINTS_IN_CACHE):
                values, units = _in_own_units(spectra[rows[chunk]].compress(known, axis=1))
                amounts[rows[chunk]] = design.fit(values) * units / blank_units.T
    return amounts


def _in_own_units(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    spreads = np.ptp(rows, axis=1, keepdims=True)
    units = np.where(spreads > 0, spreads, 1.0)
    return (rows - rows[:, :1]) / units, units


def _blurred(values: np.ndarray) -> np.ndarray:
    """A band in one block reaches into the next."""
    return convolve1d(values, np.array([1, 4, 1]) / 6)


class _Design:
    """The bends of the blanks, and how far each block of them stands out from their noise."""

    def __init__(self, blanks: np.ndarray, axis: np.ndarray) -> None:
        # The finest scale is half of the work, and in a long row mostly noise.
        self.used = slice(len(ORDERS) if blanks.shape[1] >= _LONG_ROW else 0, None)
        every_layer = bends_of(blanks)
        layers = every_layer[self.used]
        # Across a hole the sample's own step could pass for the blank's.
        self.is_whole = ~np.hstack(crosses_hole(axis, len(every_layer))[self.used])
        self.lengths = np.array([layer.shape[2] for layer in layers])
        self.starts = np.cumsum(self.lengths) - self.lengths
        self.bends = np.concatenate(layers, axis=2)
        self.products = (self.bends[:, None] * self.bends).sum(axis=2)
        self.blurred_products = _blurred(self.products)
        self.variances = np.hstack(noise_variances(blanks)[self.used])
        self.squares = (self.bends**2).mean(axis=1) + 1e-100

    def fit(self, rows: np.ndarray) -> np.ndarray:
        """No step mixes the rows, so that a row's amounts do not depend on its batch."""
        bends = np.concatenate(bends_of(rows)[self.used], axis=2)
        shared = (bends[:, None] * self.bends).sum(axis=2)
        # What the fit leaves around a block is a quadratic in the amounts, with these terms.
        own, crossed = _blurred((bends**2).sum(axis=1)), 2 * _blurred(shared)
        least = _ROUNDING * (own + _ROUNDING)
        left, floor, variances = self._by_layer(own), least, self.variances
        for _ in range(_ROUNDS):
            trust = (self.is_whole - _CLEAR_OF_NOISE**2 * variances / self.squares).clip(
                _LEAST_TRUST
            )
            for _ in range(_PASSES_A_ROUND):
                weights = trust / (left + floor)[:, None]
                amounts, precisions = self._solve(weights, shared)
                left = own.copy()
                for at, products in enumerate(self.blurred_products):
                    left += amounts[:, at] * ((amounts * products).sum(axis=1) - crossed[:, at])
                np.maximum(left, least, out=left)
            usual = np.exp(self._by_layer(np.log(left)))
            floor = _FLOOR * usual
            # Ripple that the row holds too is no noise: a blank has no more than the fit leaves.
            most = usual[:, None] / (_USUAL_SQUARES * amounts**2 + 1e-100)
            variances = np.minimum(self.variances, most)
        clearness = (amounts**2 * precisions / _STANDARD_ERRORS**2) ** 2
        return (amounts * clearness / (1 + clearness))[:, :, 0]

    def _solve(self, weights: np.ndarray, shared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The weighted fit's amounts, and the inverse variance of each if the others were known."""
        normal = (weights[:, :, None] * self.products).sum(axis=3)
        precisions = np.diagonal(normal, axis1=1, axis2=2)[:, :, None]
        # With this ridge, a blank that is given twice shares its amount.
        ridged = normal + (1e-10 * precisions + 1e-8) * np.eye(len(self.bends))
        return np.linalg.solve(ridged, (weights * shared).sum(axis=2, keepdims=True)), precisions

    def _by_layer(self, values: np.ndarray) -> np.ndarray:
        """Each block's value replaced by the mean at its scale and order."""
        means = np.add.reduceat(values, self.starts, axis=1) / self.lengths
        return means.repeat(self.lengths, axis=1)
