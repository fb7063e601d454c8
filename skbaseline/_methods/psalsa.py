"""Peaked signal's asymmetric least squares algorithm."""

from typing import ClassVar

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_number
from .._core.fitting.sample import Sample
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.whittaker.weight_rules import PsalsaRule
from .._search.candidates import Candidates, stiffnesses
from .._search.search import ROUNDING, geometric_mean, spreads
from .penalised import Reweighted, reweigh


def _heights(estimator: "Psalsa", sample: Sample) -> Candidates:
    """Return candidates for `k`, from below the noise to thousands of times the noise."""
    misses = np.nanmedian(abs(sample.spectra - sample.baselines), axis=1)
    noise = float(geometric_mean(np.maximum(misses, ROUNDING * spreads(sample.spectra))))
    return Candidates(noise * 10 ** np.arange(-0.25, 3.6, 0.25), noise * 10**0.25)


@public
class Psalsa(Reweighted):
    """Asymmetric least squares for peaks that tower over the noise, as in chromatograms.

    With d = y - z, the weight is `p` exp(-d / `k`) where d > 0 and 1 - `p` elsewhere.

    Parameters
    ----------
    {lam}
    p : float, default=0.5
        The weight of points just above the baseline, between 0 and 1.
    k : float or "auto", default="auto"
        The height, in intensity units, from which a point counts as a peak. `np.inf` gives
        AsLS. "auto" learns it in `fit`.
    {diff_order}
    {max_iter}
    {weight_tol}
    {common}

    Attributes
    ----------
    lam_, k_ : float
        The λ and k in use.
    {fitted}

    References
    ----------
    Oller-Moreno, Pardo, Jiménez-Soto, Samitier and Marco, "Adaptive asymmetric least squares
    baseline estimation for analytical instruments", 2014,
    doi:10.1109/SSD.2014.6808837.

    Examples
    --------
    A peak a million times the noise does not lift the baseline beside a small one:

    >>> import numpy as np
    >>> from skbaseline import Psalsa
    >>> t = np.linspace(0, 1, 501)
    >>> peaks = 1e5 * np.exp(-(((t - 0.4) / 0.01) ** 2)) + 8 * np.exp(-(((t - 0.48) / 0.01) ** 2))
    >>> y = np.random.default_rng(0).normal(30 * t + peaks, 0.1)
    >>> Psalsa(lam=1e5, k=0.3).fit_transform([y])[0, [100, 240, 400]].round() + 0
    array([0., 8., 0.])
    """

    k_: float

    _candidates: ClassVar = {"lam": stiffnesses, "k": _heights}

    def __init__(
        self,
        *,
        lam: float | str = "auto",
        p: float = 0.5,
        k: float | str = "auto",
        diff_order: int = 2,
        max_iter: int = 500,
        tol: float = 1e-3,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.lam = lam
        self.p = p
        self.k = k
        self.diff_order = diff_order
        self.max_iter = max_iter
        self.tol = tol

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_number("p", self.p, 0, 1)
        check_number("k", self.k, 0, ends="(]", auto=True)

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        rule = PsalsaRule(float(self.p), -1.0 / float(self.k_))
        return reweigh(self, rule, spectra, curves, weights)
