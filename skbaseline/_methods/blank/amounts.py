"""How much of each blank a row holds.

Ordinary least squares is biased here, as the sample's own bands pull on the fit. So the row and the
blanks are turned into bends (differences at several scales) in small blocks, and each block is
weighted by the inverse of its squared residual. Blocks that hold a band of the sample then count
for almost nothing. A sharp blank is measured at the fine scales, and a smooth one at the coarse.

A coarse block can span a band of the blank and one of the sample, and a wrong amount then fits it
well. So the last passes favour the fine scales, and their amount prevails where the two disagree.

A ray or a hot pixel would outweigh all of a smooth blank, so the fit bridges the blanks' spikes. A
second fit keeps them, in case they are real lines.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.ndimage import convolve1d

from ..._core.running.chunks import split_rows
from ..._kernels.gaps import group_by_gaps
from .bends import FEWEST_POINTS, ORDERS, bends_of, crosses_hole, noise_variances
from .spikes import bridged, count_lines, least_heights, run_lengths, spikes_of

_ROUNDS, _PASSES_A_ROUND, _FINE_PASSES = 3, 2, 3
# In the fine passes, a scale with this many blocks has a quarter of its weight.
_FEW_BLOCKS = 32
# An amount this many standard errors from the fine one moves halfway to it, and one further away
# moves nearly all the way.
_WIDEST_GAP = 0.75
# This share of the typical squared residual at a scale is added to each block's, so that no block
# gets all the weight by chance.
_RESIDUAL_FLOOR = 0.03
# A squared residual below this share of a block's sum of squares is rounding error.
_ROUNDING = 1e-13
# An amount below this many standard errors may be chance, and is shrunk towards zero.
_STANDARD_ERRORS = 4
_MOST_BY_CHANCE = 6  # Among many rows, chance reaches this many.
# The fits with and without spikes count from an amount of this many standard errors. To prevail
# over real lines, the one without needs more, and must differ by the second number.
_LEAST_SAY, _WIDEST_SPIKE_GAP = 12, 6
_SURE = 200  # An amount of this many standard errors needs no second fit.
_LONG_ROW = 256
_POINTS_IN_CACHE = 2**16

# A blank's own noise is not in the rows and would bias its amount towards zero, so blocks below
# this signal-to-noise ratio get almost no weight.
_MIN_SIGNAL_TO_NOISE = 3
# The weight stays above zero, because all of a blank such as fringes can look like noise.
_LEAST_TRUST = 1e-3
# This is the geometric mean of a block's blurred sum of squares for noise of unit variance.
_USUAL_SQUARES = 1.5


class _Fit(NamedTuple):
    amounts: np.ndarray
    sureness: np.ndarray  # The inverse standard error of each, if the others were known.

    @property
    def scores(self) -> np.ndarray:
        return abs(self.amounts) * self.sureness


def find_amounts(spectra: np.ndarray, blanks: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """The multiples of `blanks` in each row, of shape (n_rows, n_blanks). NaN is unknown."""
    fit = _fit_all(spectra, blanks, axis)
    clearness = (fit.scores / _STANDARD_ERRORS) ** 4
    return fit.amounts * clearness / (1 + clearness)


def holds_no_blank(spectra: np.ndarray, blanks: np.ndarray, axis: np.ndarray) -> bool:
    """Whether there are blanks, and every amount of them may be chance."""
    return bool(len(blanks) and (_fit_all(spectra, blanks, axis).scores < _MOST_BY_CHANCE).all())


def _fit_all(spectra: np.ndarray, blanks: np.ndarray, axis: np.ndarray) -> _Fit:
    amounts, sureness = np.zeros((2, len(spectra), len(blanks)))
    spikes = spikes_of(blanks, axis)
    for rows, known in group_by_gaps(spectra + 0 * blanks.sum(axis=0)):
        if len(blanks) and known.sum() >= FEWEST_POINTS:
            terms, blank_units = _in_own_units(blanks[:, known])
            designs = _Designs(terms, spikes[:, known] / blank_units, axis[known])
            for chunk in split_rows((len(rows), known.sum()), points_per_chunk=_POINTS_IN_CACHE):
                values, units = _in_own_units(spectra[rows[chunk]].compress(known, axis=1))
                fit = designs.fit(values)
                amounts[rows[chunk]] = fit.amounts * units / blank_units.T
                sureness[rows[chunk]] = fit.sureness / units * blank_units.T
    return _Fit(amounts, sureness)


class _Designs:
    """The blanks with their spikes bridged and, where that leaves an amount unsure, as they are."""

    def __init__(self, blanks: np.ndarray, spikes: np.ndarray, axis: np.ndarray) -> None:
        self.blanks, self.spikes, self.axis = blanks, spikes, axis
        self.is_spike = abs(spikes).sum(axis=0) > 0
        self.body = _Design(bridged(blanks, axis, self.is_spike), axis, run_lengths(self.is_spike))

    @cached_property
    def whole(self) -> "_Design":
        return _Design(self.blanks, self.axis, np.zeros(len(self.axis)))

    def fit(self, rows: np.ndarray) -> _Fit:
        fit = self.body.fit(bridged(rows, self.axis, self.is_spike))
        if self.is_spike.any() and (is_unsure := (fit.scores < _SURE).any(axis=1)).any():
            body = _Fit(fit.amounts[is_unsure], fit.sureness[is_unsure])
            whole = self.whole.fit(rows[is_unsure], least_heights(self.spikes))
            settled = _settled(body, whole, count_lines(self.spikes))
            fit.amounts[is_unsure], fit.sureness[is_unsure] = settled
        return fit


def _settled(body: _Fit, whole: _Fit, n_lines: np.ndarray) -> _Fit:
    """The fit with the spikes, where a row holds them and the fit without them does not object."""
    sizes = np.maximum(abs(whole.amounts), abs(body.amounts)) * body.sureness
    gaps = (whole.amounts - body.amounts) * body.sureness
    objects = _exceeds(sizes / np.sqrt(n_lines.clip(1)), _LEAST_SAY)
    objects *= np.where(n_lines > 0, _exceeds(gaps, _WIDEST_SPIKE_GAP), 1)
    # Spikes that a row holds give a clear amount, and at least halve its error.
    are_held = _exceeds(whole.scores, _LEAST_SAY) * _exceeds(
        whole.sureness / (body.sureness + 1e-9), 2
    )
    shares = are_held * (1 - objects)
    return _Fit(*(a + shares * (b - a) for a, b in zip(body, whole, strict=True)))


def _exceeds(scores: np.ndarray, limit: float) -> np.ndarray:
    """A smooth step from 0 to 1, so that noise cannot tip an amount from one fit to the other."""
    return 1 - 1 / (1 + (scores / limit) ** 8)


def _in_own_units(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    spreads = np.ptp(rows, axis=1, keepdims=True)
    units = np.where(spreads > 0, spreads, 1.0)
    return (rows - rows[:, :1]) / units, units


def _blurred(values: np.ndarray) -> np.ndarray:
    """Average each block with its neighbours, since a band in one block reaches into the next."""
    return convolve1d(values, np.array([1, 4, 1]) / 6)


class _Design:
    """The bends of the blanks, and how far each block of them stands out from their noise."""

    def __init__(self, blanks: np.ndarray, axis: np.ndarray, bridges: np.ndarray) -> None:
        # The finest scale is half of the work, and in a long row mostly noise.
        self.used = slice(len(ORDERS) if blanks.shape[1] >= _LONG_ROW else 0, None)
        every_layer = bends_of(blanks)
        layers = every_layer[self.used]
        # Across a gap in the axis, a step in the sample could be mistaken for one in the blank.
        self.is_whole = ~np.hstack(crosses_hole(axis, bridges, len(every_layer))[self.used])
        self.lengths = np.array([layer.shape[2] for layer in layers])
        self.starts = np.cumsum(self.lengths) - self.lengths
        self.bends = np.concatenate(layers, axis=2)
        self.fineness = (self.lengths / (self.lengths + _FEW_BLOCKS)).repeat(self.lengths) ** 2
        self.products = (self.bends[:, None] * self.bends).sum(axis=2)
        self.blurred_products = _blurred(self.products)
        self.variances = np.hstack(noise_variances(blanks)[self.used])
        self.squares = (self.bends**2).mean(axis=1) + 1e-100

    def fit(self, rows: np.ndarray, spike_heights: np.ndarray | None = None) -> _Fit:
        """Each row is fitted alone, so its amounts do not depend on the batch."""
        bends = np.concatenate(bends_of(rows)[self.used], axis=2)
        shared = np.einsum("rpn,bpn->rbn", bends, self.bends)
        # The squared residual around a block is a quadratic in the amounts, with these terms.
        own, crossed = _blurred(np.einsum("rpn,rpn->rn", bends, bends)), 2 * _blurred(shared)
        least = _ROUNDING * (own + _ROUNDING)

        def left_by(amounts: np.ndarray) -> np.ndarray:
            slopes = np.einsum("rb,abn->ran", amounts[:, :, 0], self.blurred_products) - crossed
            return np.maximum(own + np.einsum("ra,ran->rn", amounts[:, :, 0], slopes), least)

        left = self._layer_means(own).repeat(self.lengths, axis=1)
        floor, trust = least, self._trust(self.variances)
        if spike_heights is not None:
            # The passes stay near their start. For that, the spikes that a row shows get equal say.
            says = (own / (own + left + least))[:, None] / (
                1 + self.squares / (spike_heights / 10) ** 2
            )
            left = left_by(self._solve(says * trust / (left + floor)[:, None], shared)[0])
        for _ in range(_ROUNDS):
            for _ in range(_PASSES_A_ROUND):
                amounts, precisions = self._solve(trust / (left + floor)[:, None], shared)
                left = left_by(amounts)
            usual = np.exp(self._layer_means(np.log(left))).repeat(self.lengths, axis=1)
            floor = _RESIDUAL_FLOOR * usual
            # Ripple that the row shares is not noise, so the residual caps the blank's noise.
            most = usual[:, None] / (_USUAL_SQUARES * amounts**2 + 1e-100)
            trust = self._trust(np.minimum(self.variances, most))
        trust *= self.fineness
        for _ in range(_FINE_PASSES):
            fine, fine_precisions = self._solve(trust / (left + floor)[:, None], shared)
            left = left_by(fine)
        gaps = amounts - fine
        amounts = fine + gaps / (1 + (gaps**2 * fine_precisions / _WIDEST_GAP**2) ** 2)
        return _Fit(amounts[:, :, 0], np.sqrt(precisions[:, :, 0]))

    def _trust(self, variances: np.ndarray) -> np.ndarray:
        """How far each block of each blank stands out from noise of these variances."""
        doubts = variances * (_MIN_SIGNAL_TO_NOISE**2 / self.squares)
        return np.maximum(self.is_whole - doubts, _LEAST_TRUST)

    def _solve(self, weights: np.ndarray, shared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The weighted fit's amounts, and the inverse variance of each if the others were known."""
        normal = np.einsum("ran,abn->rab", weights, self.products)
        precisions = np.diagonal(normal, axis1=1, axis2=2)[:, :, None]
        # With this ridge, a blank that is given twice shares its amount.
        ridged = normal + (1e-10 * precisions + 1e-8) * np.eye(len(self.bends))
        sums = np.einsum("ran,ran->ra", weights, shared)[:, :, None]
        return np.linalg.solve(ridged, sums), precisions

    def _layer_means(self, values: np.ndarray) -> np.ndarray:
        """The mean over the blocks of each scale and order."""
        return np.add.reduceat(values, self.starts, axis=1) / self.lengths
