"""A curve through regions of pure baseline."""

import numpy as np
from scipy.interpolate import CubicSpline

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_count, check_option
from .._core.fitting.sample import Sample
from .._core.fitting.tuning import agreement_with, note_conflicts, note_overlooked
from .._core.public import public
from .._core.running.notes import count_trouble
from .._kernels.gaps import bridge_gaps, group_by_gaps
from .._search.occupancy import baseline_regions
from ..base import BaselineCorrector
from .least_squares import fit_basis, orthonormal, polynomial_terms
from .power_law import exponent_of, lie_below_zero, power_laws

# The axis is divided into this many parts, and a region gets a knot for each part's length that it
# spans.
_PIECES = 32
# Two knots of a spline are merged if the noise in their slope, carried across the gap beside them,
# exceeds this many times the noise of a point.
_MOST_SWING = 4
# Averaging more points than this hardly improves a knot, as not all of its error is noise.
_MOST_AVERAGED = 8

_UNDETERMINED = (
    "In {}, the regions are too short or too close together for RegionBaseline's polynomial, "
    "which is mostly noise far from them. Add anchor ranges, or lower poly_order."
)
_LOOSE_EXPONENT = (
    "In {}, the regions are too short to fix the exponent of RegionBaseline's power law, which is "
    "mostly noise far from them. Widen the anchor ranges, or crop the spectra."
)
_BELOW_ZERO = (
    "In {}, values in the regions lie clearly below zero, where no power law goes. Remove the "
    "offset of the spectra first, or move the anchor ranges."
)


@public
class RegionBaseline(BaselineCorrector):
    """A line, polynomial, spline, power law or straight segments through `anchor` ranges alone.

    A single point is the range `(at, at)`. With no `anchor`, `fit` takes the regions where
    `AutoBaseline` finds no signal in the training rows, and the deepest valleys where the
    background bends between them. The correction is linear, except with a power law.

    Parameters
    ----------
    curve : {"segments", "spline", "polynomial", "line", "power"}, default="segments"
        The first two pass through each region's mean, or through several in a region longer
        than 1/32 of the axis, and go on straight beyond the outermost. The spline is a natural
        cubic one; short regions that are close together beside a wide gap share one mean in it.
        The last three are fitted to all points of the regions. "power" is a·x⁻ʳ, as under an
        EELS edge or for scattered light, and needs a positive axis. It is a Poisson fit, which
        takes zeros and negative noise, and is corrected for its bias at low counts.
    poly_order : int, default=2
        The degree, for `curve="polynomial"`.
    {common}

    Attributes
    ----------
    regions_ : ndarray of bool, of shape (n_features,)
        The columns that the curve is fitted to.
    exponent_ : float
        With `curve="power"`, the r of the mean training row. A row that is too faint to fix its
        own is fitted to first order about this one.
    {fitted}

    Examples
    --------
    >>> from skbaseline import RegionBaseline
    >>> shift, y = [400, 500, 600, 700, 800], [1, 7, 3, 9, 7]
    >>> RegionBaseline(x=shift, anchor=[(400, 400), (600, 600), (800, 800)]).fit_transform([y])
    array([[0., 5., 0., 4., 0.]])
    """

    _takes_nan = True
    _takes_anchors = True
    _mirrors_axis = True
    _needs_mean = True
    _sample_rows = 64

    def __init__(
        self,
        *,
        curve: str = "segments",
        poly_order: int = 2,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.curve = curve
        self.poly_order = poly_order

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_option("curve", self.curve, ["segments", "spline", "polynomial", "line", "power"])
        check_count("poly_order", self.poly_order, 0)

    def _learn_from_grid(self) -> None:
        if self.curve == "power" and self.x_.min() <= 0:
            source = "is None, so it counts columns" if self.x is None else "runs"
            raise ValueError(
                f'curve="power" needs a positive axis, but x {source} from {self.x_.min():g}. '
                "Pass energies or wavelengths as x, and crop the points at or below zero."
            )

    def _learn(self, sample: Sample) -> None:
        if self.anchored_.any():
            self.regions_ = self.anchored_.copy()
        elif self.anchor is not None and np.size(self.anchor):
            raise ValueError("exclude covers all of anchor, which leaves no region to fit.")
        else:
            quiet = baseline_regions(sample.spectra, sample.baselines, self.grid_.x)
            self.regions_ = self.grid_.to_columns(quiet) & ~self.excluded_
            note_overlooked(self, sample, quiet)
        if self.curve == "power":
            usable = self.__regions() & ~np.isnan(sample.mean)
            mean, x = self.__sign() * sample.mean[usable], abs(self.grid_.x[usable])
            self.exponent_ = exponent_of(mean, x) if usable.any() else 0.0
        if not self.anchored_.any():
            curves = np.empty_like(sample.spectra)
            self._fit_curves(sample.spectra, curves, None)
            conflicts = agreement_with(sample).conflicts(curves)
            note_conflicts(
                self, sample, conflicts, f"set of quiet regions with curve={self.curve!r}"
            )

    def _baselines(self, spectra: np.ndarray) -> np.ndarray:
        x, regions = self.grid_.x, self.__regions()
        # A row that lacks all of the regions has only its neighbouring points to go by.
        lacking = np.isnan(spectra[:, regions]).all(axis=1)
        stand_ins = spectra[lacking]
        bridge_gaps(stand_ins, x)
        spectra[lacking] = stand_ins
        for rows, known in group_by_gaps(spectra):
            usable = known & regions
            if self.curve in ("segments", "spline"):
                spectra[rows] = self.__through_means(spectra[rows], usable)
            elif self.curve == "power":
                spectra[rows] = self.__power_laws(spectra[rows], usable, known)
            else:
                terms = polynomial_terms(x, usable, 1 if self.curve == "line" else self.poly_order)
                basis, undetermined = orthonormal(terms, usable)
                spectra[rows] = fit_basis(spectra[rows], basis, usable)
                count_trouble(_UNDETERMINED, len(rows) * (undetermined & known).any())
        return spectra

    def __power_laws(
        self, spectra: np.ndarray, usable: np.ndarray, known: np.ndarray
    ) -> np.ndarray:
        # The axis and the intensities may both arrive negated.
        x, values = abs(self.grid_.x), self.__sign() * spectra
        basis, undetermined = orthonormal(polynomial_terms(np.log(x), usable, 1), usable)
        is_loose = len(basis) < 2 or (undetermined & known).any()
        count_trouble(_LOOSE_EXPONENT, len(spectra) * is_loose)
        count_trouble(_BELOW_ZERO, int(lie_below_zero(values[:, usable]).sum()))
        usual = getattr(self, "exponent_", 0.0)  # Pickles of 0.4 and before have none.
        return self.__sign() * power_laws(values, x, usable, usual)

    def __regions(self) -> np.ndarray:
        return self.grid_.from_columns(self.regions_ * 1.0) > 0

    def __sign(self) -> int:
        return -1 if self.peaks == "negative" else 1

    def __through_means(self, spectra: np.ndarray, usable: np.ndarray) -> np.ndarray:
        x, points = self.grid_.x, np.flatnonzero(usable)
        runs = np.split(points, np.flatnonzero(np.diff(points) > 1) + 1)
        longest = max(1, len(x) // _PIECES)
        pieces = [piece for run in runs for piece in np.array_split(run, -(-len(run) // longest))]
        if self.curve == "spline":
            pieces = _joined_where_close(pieces, x)
        knots = np.array([x[piece].mean() for piece in pieces])
        means = np.column_stack([spectra.take(piece, axis=1).mean(axis=1) for piece in pieces])
        if len(knots) == 1:
            return np.repeat(means, len(x), axis=1)
        inside = x.clip(knots[0], knots[-1])
        if self.curve == "spline":
            curves = CubicSpline(knots, means, axis=1, bc_type="natural")(inside)
        else:
            curves = np.array([np.interp(inside, knots, row) for row in means])
        # The slope between close knots is mostly noise, so it is measured over about the distance
        # that it is extrapolated.
        for end, beyond in [(0, x < knots[0]), (-1, x > knots[-1])]:
            distances = abs(knots - knots[end])
            distances[end] = np.inf
            inner = abs(distances - abs(x[end] - knots[end])).argmin()
            slopes = (means[:, [end]] - means[:, [inner]]) / (knots[end] - knots[inner])
            curves[:, beyond] += slopes * (x - inside)[beyond]
        return curves


def _joined_where_close(pieces: list[np.ndarray], x: np.ndarray) -> list[np.ndarray]:
    """Merge close knots, whose noisy slope a spline would carry far across a gap beside them."""
    knots = np.array([x[piece].mean() for piece in pieces])
    while len(pieces) > 2:
        distances = np.diff(knots)
        variances = 1 / np.minimum([len(piece) for piece in pieces], _MOST_AVERAGED)
        gaps = np.maximum(np.r_[0, distances[:-1]], np.r_[distances[1:], 0])
        swings = gaps / distances * np.sqrt(variances[:-1] + variances[1:])
        if swings[at := swings.argmax()] <= _MOST_SWING:
            break
        pieces[at : at + 2] = [np.concatenate(pieces[at : at + 2])]
        knots = np.r_[knots[:at], x[pieces[at]].mean(), knots[at + 2 :]]
    return pieces
