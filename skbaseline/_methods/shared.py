"""One linear correction for all rows of a calibration."""

from copy import copy
from typing import ClassVar

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.fitting.sample import Sample
from .._core.fitting.tuning import note_overlooked
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.whittaker.fits import smooth
from .._search.candidates import stiffnesses
from .._search.occupancy import band_heights, occupancy
from .._search.search import ROUNDING, geometric_mean, shortened, spreads
from .penalised import Penalised, penalty_of

_FULL_WEIGHT_SHARE = 0.25
# The λ closest to the pilot removes some signal too, so PLS does better with a stiffer curve.
_STIFFER = 10


def _lams(estimator: "SharedBaseline", sample: Sample) -> np.ndarray:
    return shortened(_STIFFER * stiffnesses(estimator, sample).values[::2])


@public
class SharedBaseline(Penalised):
    """One Whittaker fit with the same weights for every row: a linear map, for PLS and PCA.

    `fit` finds where `AutoBaseline` leaves the least signal in the training rows. With q the
    mean squared signal at a point, and q₀ its lower quartile, the weight is min(1, q₀ / q)². The
    rows' peaks must lie in the same places: one that turns up elsewhere is partly removed.

    Parameters
    ----------
    lam : float or "auto", default="auto"
        The stiffness λ. "auto" takes ten times the λ that comes closest to `AutoBaseline`.
    {diff_order}
    {common}

    Attributes
    ----------
    weights_ : ndarray of shape (n_features,)
        Each column's weight, from 0 under peaks to 1 on pure baseline.
    lam_ : float
        The λ in use.
    {fitted}

    Examples
    --------
    The correction of a mixture is the mixture of the corrections:

    >>> import numpy as np
    >>> from skbaseline import SharedBaseline
    >>> t = np.linspace(0, 1, 500)
    >>> band = np.exp(-(((t - 0.5) / 0.02) ** 2))
    >>> X = np.random.default_rng(0).normal([4 * band + 9 * t, 8 * band + 6 * t**2], 0.02)
    >>> shared = SharedBaseline().fit(X)
    >>> shared.transform([X[0], X[1], (X[0] + X[1]) / 2])[:, 250].round()
    array([4., 8., 6.])
    """

    _candidates: ClassVar = {"lam": _lams}
    _mirrors_axis = False
    _sample_rows = 64

    def __init__(
        self,
        *,
        lam: float | str = "auto",
        diff_order: int = 2,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.lam = lam
        self.diff_order = diff_order

    def _learn(self, sample: Sample) -> None:
        signal = occupancy(sample.spectra, sample.baselines)
        # Later rows may have values where no training row did. Those points get the least weight.
        signal = np.nan_to_num(signal, nan=np.nanmax(signal))
        weights = np.minimum(1, np.quantile(signal, _FULL_WEIGHT_SHARE) / signal) ** 2
        bands = band_heights(sample.spectra, sample.baselines).max(axis=0)
        weights = np.minimum(weights, (np.quantile(bands, _FULL_WEIGHT_SHARE) / bands) ** 4)
        note_overlooked(self, sample, (weights > 0.1) & ~self.grid_.anchored)
        weights[self.grid_.anchored] = 1.0
        self.weights_ = np.where(self.excluded_, 0.0, self.grid_.to_columns(weights))

    def _score_candidates(self, sample: Sample, name: str, values: np.ndarray) -> np.ndarray | None:
        # Scoring here skips the warning of conflicts with the pilot, since a linear map is not
        # meant to follow every row.
        if name != "lam":
            return None
        spectra, trial = sample.spectra, copy(self)
        curves, units = np.empty_like(spectra), spreads(spectra)[:, None]
        scores = []
        for lam in values:
            trial.lam_ = lam / _STIFFER
            trial._fit_curves(spectra, curves, None)
            gaps = (curves - sample.baselines) / units
            sizes = np.sqrt((gaps**2).mean(axis=1, where=~np.isnan(spectra)))
            scores.append(geometric_mean(sizes + ROUNDING))
        return np.array(scores)

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        weights = np.empty_like(curves) if weights is None else weights
        weights[:] = self.grid_.from_columns(self.weights_)
        return smooth(spectra, penalty_of(self), self.lam_, curves, weights)
