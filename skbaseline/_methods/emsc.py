"""Extended multiplicative signal correction."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_count, check_option
from .._core.fitting.sample import Sample
from .._core.public import public
from .._core.running.notes import count_trouble
from .._core.running.runner import as_given, usable_rows
from .._kernels.gaps import bridge_gaps, group_by_gaps
from .._kernels.norms import root_mean_squares
from ..base import BaselineCorrector
from .given_spectra import axes_of, complain_of_gaps, read_spectra
from .least_squares import MOST_GAIN, fit_basis, orthonormal, polynomial_terms

_STANDARD_ERRORS = 5  # An amount of the reference below this many standard errors may be chance.
# The residuals of a long row are correlated, so at most this many count as independent.
_MOST_INDEPENDENT_POINTS = 2500
# An amount between this and its inverse means that the row and the reference are of similar size.
_FAIR_AMOUNT = 0.05
_NOISE_LAG = 4  # Points this far apart have independent noise, even after typical smoothing.
_MOST_ROUNDS = 20

_NO_REFERENCE = (
    "{} hold none of EMSC's reference, or too little to tell its amount from their usable "
    "points. They are not divided by a scale."
)
_UNDETERMINED = (
    "In {}, the usable points cannot determine an interferent or a term of EMSC's polynomial in "
    "the excluded ranges, so it is not removed there. Exclude less, or leave that term out."
)


@public
class EMSC(BaselineCorrector):
    """Fit each row as a multiple of a reference, a polynomial and any interferents.

    With y ≈ a r + p + Σ cₖ gₖ, the baseline is p + Σ cₖ gₖ, and `transform` gives the rest over a.
    Rows come to resemble the reference, so its own baseline stays in them, unless `anchor` is
    given: the polynomial through those ranges is then taken off the reference.

    Parameters
    ----------
    reference : array-like of shape (n_features,) or None, default=None
        None takes the mean of the training rows. NaN marks points that take no part in the fit.
        The labels of a Series are matched to those of `X`, or to `x`, by interpolation if need be.
    poly_order : int, default=2
        The degree of the polynomial. 0 gives multiplicative scatter correction (MSC).
    interferents : array-like of shape (n_features,) or (n, n_features), or None, default=None
        Spectra to remove in any amount, such as a blank. Labels count as for `reference`.
    scale : bool, default=True
        Divide by a. A row is left undivided, with a warning, if a is negative, is lost in the
        noise, or is below 0.05 while most of the row is something else.
    {common}

    Attributes
    ----------
    reference_ : ndarray of shape (n_features,)
        The reference in use; NaN where it is excluded or unknown.
    interferents_ : ndarray of shape (n, n_features)
        The interferents in use. Both can be given to another `EMSC`.
    {fitted}

    References
    ----------
    Martens and Stark, Journal of Pharmaceutical and Biomedical Analysis 9 (1991) 625,
    doi:10.1016/0731-7085(91)80188-F.

    Examples
    --------
    Twice the path length, on a slope:

    >>> import numpy as np
    >>> from skbaseline import EMSC
    >>> pure = np.array([0, 1, 4, 1, 0, 2, 0])
    >>> EMSC(reference=pure).fit_transform([2 * pure + np.arange(7)]).round(6) + 0
    array([[0., 1., 4., 1., 0., 2., 0.]])
    """

    _takes_nan = True
    _takes_anchors = True
    _needs_mean = True
    __skbaseline_finds_peaks__ = False
    _sample_rows = 256

    def __init__(
        self,
        *,
        reference: ArrayLike | None = None,
        poly_order: int = 2,
        interferents: ArrayLike | None = None,
        scale: bool = True,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.reference = reference
        self.poly_order = poly_order
        self.interferents = interferents
        self.scale = scale

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("poly_order", self.poly_order, 0)
        check_option("scale", self.scale, [False, True])

    def _learn(self, sample: Sample) -> None:
        grid, needed, axes = self.grid_, ~self.excluded_, axes_of(self)
        self.interferents_ = np.empty((0, len(needed)))
        if self.interferents is not None:
            given = read_spectra("interferents", self.interferents, axes, needed, single=False)
            self.interferents_ = given
            complain_of_gaps("An interferent", given, self, sample)
        if self.reference is None:
            reference = _mean_without_gaps(self, sample)
        else:
            given = read_spectra("reference", self.reference, axes, needed, single=True)
            reference = usable_rows(self, given)[0]
        if (pure := grid.anchored & ~np.isnan(reference)).any():
            basis, undetermined = orthonormal(polynomial_terms(grid.x, pure, self.poly_order), pure)
            basis = basis[~undetermined[:, ~np.isnan(reference)].any(axis=1)]
            reference -= fit_basis(reference[None], basis, pure)[0]
        self.reference_ = as_given(self, reference)

    def _baselines(self, spectra: np.ndarray) -> np.ndarray:
        reference = usable_rows(self, self.reference_[None])[0]
        excluded = self.grid_.from_columns(self.excluded_ * 1.0) > 0
        for rows, model in _models(self, reference, spectra):
            values = spectra[rows]
            amounts = model.amounts(values)
            baselines = model.baselines(values, amounts)
            if model.gain > MOST_GAIN:  # A spurious amount would distort the baseline.
                lost = ~model.is_clear(values - baselines, amounts)
                baselines[lost] = model.baselines(values[lost], 0 * amounts[lost])
                if not self.scale:
                    count_trouble(_NO_REFERENCE, (lost & _has_signal(values, baselines)).sum())
            count_trouble(_UNDETERMINED, len(rows) * (model.undetermined & excluded).any())
            spectra[rows] = baselines
        return spectra

    def _scales(self, spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray | None:
        if not self.scale:
            return None
        amounts, signals = np.zeros(len(spectra)), spectra - baselines
        for rows, model in _models(self, usable_rows(self, self.reference_[None])[0], spectra):
            signal = signals[rows]
            own = model.amounts(signal)
            amounts[rows] = own * model.is_clear(signal, own) / model.unit
        has_signal = _has_signal(spectra, baselines)
        count_trouble(_NO_REFERENCE, (has_signal & (amounts <= 0)).sum())
        return np.where(has_signal & (amounts > 0), amounts, 1.0)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "_interferents" in state and "interferents_" not in state:  # Release 0.2.
            self.interferents_ = self.grid_.to_columns(self.__dict__.pop("_interferents"))


class _Model(NamedTuple):
    """The least-squares fit of the rows that have the same usable points.

    `basis` spans the polynomial and the interferents. `unit` is the reference's height, by which it
    is divided, so that amounts are in the rows' units. `shadow` is the fit of the basis to the
    reference, at all points, and `distinct` is the residual of that fit, or 0 if it is only
    rounding error. `reference` and `distinct` hold only the usable points.
    """

    usable: np.ndarray
    basis: np.ndarray
    undetermined: np.ndarray
    unit: float
    reference: np.ndarray
    distinct: np.ndarray
    shadow: np.ndarray

    @property
    def gain(self) -> float:
        """How much of a row's noise gets into its baseline by way of the amount."""
        return abs(self.shadow).max() / (np.linalg.norm(self.distinct) or np.inf)

    def amounts(self, values: np.ndarray) -> np.ndarray:
        dual = self.distinct / (self.distinct @ self.distinct or 1.0)
        return (self._at_usable(values) * dual).sum(axis=1)

    def baselines(self, values: np.ndarray, amounts: np.ndarray) -> np.ndarray:
        fitted = fit_basis(values, self.basis, self.usable)
        fitted -= amounts[:, None] * self.shadow
        return fitted

    def is_clear(self, signal: np.ndarray, amounts: np.ndarray) -> np.ndarray:
        """Whether each amount is significant, compared with the residual of its fit.

        An amount of plausible size need only exceed the noise, however strong the row's other bands
        are.
        """
        signal, explained = self._at_usable(signal), amounts[:, None] * self.reference
        n_points = min(len(self.distinct), _MOST_INDEPENDENT_POINTS)
        least = min(0.5, _STANDARD_ERRORS / np.sqrt(n_points))
        sizes = abs(amounts) * np.sqrt((self.distinct**2).mean())
        is_clear = sizes > least * root_mean_squares(signal, explained)
        is_fair = amounts > _FAIR_AMOUNT * self.unit
        if self.gain > MOST_GAIN:  # Noise alone can then give a very large amount.
            is_fair &= amounts < self.unit / _FAIR_AMOUNT
        if (rows := is_fair & ~is_clear).any() and signal.shape[1] > 2 * _NOISE_LAG:
            is_clear[rows] = sizes[rows] > least * _noise(signal[rows] - explained[rows])
        return is_clear

    def _at_usable(self, values: np.ndarray) -> np.ndarray:
        return values if self.usable.all() else values.compress(self.usable, axis=1)


def _noise(rows: np.ndarray) -> np.ndarray:
    """The standard deviation of each row's noise, from a median that bands hardly affect."""
    steps = rows[:, _NOISE_LAG:] - rows[:, :-_NOISE_LAG]
    bends = steps[:, _NOISE_LAG:] - steps[:, :-_NOISE_LAG]
    return np.median(abs(bends), axis=1) / (0.6745 * np.sqrt(6))


def _has_signal(spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
    sizes = np.maximum(baselines.max(axis=1), -baselines.min(axis=1))
    return root_mean_squares(spectra, baselines) > 1e-11 * sizes


def _models(
    emsc: EMSC, reference: np.ndarray, spectra: np.ndarray
) -> Iterator[tuple[list[int], _Model]]:
    x, known = emsc.grid_.x, ~np.isnan(reference)
    interferents = emsc.grid_.from_columns(emsc.interferents_).copy()
    bridge_gaps(interferents, x)
    for rows, usable in group_by_gaps(spectra):
        if not usable.any():
            continue
        usable = usable & known if (usable & known).any() else usable
        terms = np.vstack([polynomial_terms(x, usable, emsc.poly_order), interferents])
        basis, undetermined = orthonormal(terms, usable, x)
        own = np.where(known & usable, reference, 0.0)
        unit = abs(own).max() or 1.0
        shadow = fit_basis(own[None] / unit, basis, usable)[0]
        # Fit the residual too, or the rounding error of a large offset would count as reference.
        shadow += fit_basis(own[None] / unit - shadow, basis, usable)[0]
        own = own[usable] / unit
        distinct = own - shadow[usable]
        distinct *= abs(distinct).max() > 1e-10
        yield rows, _Model(usable, basis, undetermined.max(axis=0), unit, own, distinct, shadow)


def _mean_without_gaps(emsc: EMSC, sample: Sample) -> np.ndarray:
    """The mean, with the model of each sampled row across its gaps in place of straight lines."""
    spectra, x = sample.spectra, emsc.grid_.x
    seen = ~np.isnan(spectra)
    gaps = ~seen & seen.any(axis=0)
    if not gaps.any():
        return sample.mean.copy()
    bridged = spectra.copy()
    bridge_gaps(bridged, x)
    reference = np.where(seen.any(axis=0), 0.0, np.nan)
    for _ in range(_MOST_ROUNDS):
        amounts, fits = np.zeros(len(spectra)), np.empty_like(spectra)
        for rows, model in _models(emsc, reference, spectra):
            values = spectra[rows]
            own = model.amounts(values)
            own *= model.is_clear(values - model.baselines(values, own), own)
            amounts[rows] = own / model.unit
            fits[rows] = model.baselines(values, own) + amounts[rows, None] * reference
        filled = np.where(gaps, fits, bridged)
        # Only the rows that have a value at a point move the reference there, so the step is scaled
        # up to converge faster.
        shares = 1 - amounts @ gaps / len(spectra)
        step = (filled.mean(axis=0) - reference) / shares.clip(0.2, 1)
        reference += step
        if np.nanmax(abs(step)) < 1e-5 * (np.nanmax(reference) - np.nanmin(reference)):
            break
    return sample.mean + sample.missing * (filled - bridged).sum(axis=0) / gaps.sum(axis=0).clip(1)
