"""Baseline estimation and denoising with sparsity."""

from typing import ClassVar

import numpy as np
from numpy.polynomial.polynomial import polypow
from scipy.interpolate import CubicSpline

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_number, check_option, check_stopping
from .._core.fitting.sample import Sample
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.gaps import fit_on_spans
from .._kernels.methods.sparsity import Costs, separate
from .._kernels.whittaker.ends import without_end_outliers
from .._search.candidates import Candidates
from .._search.search import geometric_mean, shortened, spreads
from ..base import BaselineCorrector

# Below these cutoffs, one for each filter type, the equations lose too much precision.
_LOWEST_CUTOFF = {1: 0.002, 2: 0.02}


def _cutoffs(estimator: "BEADS", sample: Sample) -> Candidates:
    n = max(sample.spectra.shape[1], 80)
    return Candidates(shortened(2 ** np.arange(-1, 5.1, 0.5) / n), 4 / n)


def _penalties(estimator: "BEADS", sample: Sample) -> Candidates:
    units = spreads(sample.spectra)
    misses = np.nanmedian(abs(sample.spectra - sample.baselines), axis=1)
    decades = np.log10(np.maximum(misses / units, 1e-4)).mean().round(1)
    typical = float(geometric_mean(units) * 10**decades)
    return Candidates(typical * 10 ** np.arange(-2.0, 1.1, 0.5), typical / 10)


@public
class BEADS(BaselineCorrector):
    """Sparse, mostly positive peaks on a baseline of low frequencies, as in chromatograms.

    The peaks s minimise ½ ‖H (y - s)‖² + λ₀ θ(s) + λ₁ Σ|Δs| + λ₂ Σ|Δ²s|, where H is a high-pass
    filter and θ an absolute value that costs more below zero. The baseline is what H takes out of
    y - s. `transform` subtracts it and keeps the noise. Frequencies count points, whatever the
    axis. Under a cutoff of 0.002 (0.02 for `filter_type=2`), where the paper's equations lose
    precision, neighbouring points are averaged first.

    Parameters
    ----------
    freq_cutoff : float or "auto", default="auto"
        The baseline's highest frequency, in cycles a point, below 0.5. "auto" learns it in `fit`.
    lam_0 : float or "auto", default="auto"
        The cost of the peaks' height, in intensity units. "auto" learns it in `fit`.
    lam_1 : float or None, default=None
        The cost of their slope. None takes `lam_0`.
    lam_2 : float or None, default=None
        The cost of their curvature. None takes `lam_0`.
    asymmetry : float, default=6.0
        How many times more a negative peak costs.
    filter_type : {1, 2}, default=1
        Half the order of the filter.
    cost_function : {1, 2}, default=2
        How |u| is smoothed: √(u² + ε₁), or |u| - ε₁ log(|u| + ε₁).
    {max_iter}
    tol : float, default=1e-2
        Stop when the cost changes by less than this share of itself.
    eps_0 : float or None, default=None
        The smoothing of θ, in intensity units. None takes a millionth of the row's range.
    eps_1 : float or None, default=None
        The same for |u|; in squared units with `cost_function=1`.
    fit_parabola : bool, default=True
        The filter needs both ends at zero. So first take off a parabola through the end points,
        whose middle is at the row's minimum.
    {common}

    Attributes
    ----------
    freq_cutoff_, lam_0_ : float
        The values in use.
    {fitted}

    References
    ----------
    Ning, Selesnick and Duval, Chemometrics and Intelligent Laboratory Systems 139 (2014) 156,
    doi:10.1016/j.chemolab.2014.09.014.

    Examples
    --------
    Two peaks on column bleed, with neither end at zero:

    >>> import numpy as np
    >>> from skbaseline import BEADS
    >>> t = np.linspace(0, 1, 1001)
    >>> peaks = [20, 8] @ np.exp(-(((t - [[0.3], [0.7]]) / 0.006) ** 2))
    >>> y = np.random.default_rng(0).normal(30 + 25 * t**3 + peaks, 0.05)
    >>> BEADS().fit_transform([y])[0, [0, 300, 500, 700, 1000]].round() + 0
    array([ 0., 20.,  0.,  8.,  0.])
    """

    freq_cutoff_: float
    lam_0_: float

    _candidates: ClassVar = {"freq_cutoff": _cutoffs, "lam_0": _penalties}
    _sample_rows = 8
    _mirrors_axis = True

    def __init__(
        self,
        *,
        freq_cutoff: float | str = "auto",
        lam_0: float | str = "auto",
        lam_1: float | None = None,
        lam_2: float | None = None,
        asymmetry: float = 6.0,
        filter_type: int = 1,
        cost_function: int = 2,
        max_iter: int = 500,
        tol: float = 1e-2,
        eps_0: float | None = None,
        eps_1: float | None = None,
        fit_parabola: bool = True,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.freq_cutoff = freq_cutoff
        self.lam_0 = lam_0
        self.lam_1 = lam_1
        self.lam_2 = lam_2
        self.asymmetry = asymmetry
        self.filter_type = filter_type
        self.cost_function = cost_function
        self.max_iter = max_iter
        self.tol = tol
        self.eps_0 = eps_0
        self.eps_1 = eps_1
        self.fit_parabola = fit_parabola

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_number("freq_cutoff", self.freq_cutoff, 0, 0.5, auto=True)
        check_number("lam_0", self.lam_0, 0, auto=True)
        for name, ends in [("lam_1", "[)"), ("lam_2", "[)"), ("eps_0", "()"), ("eps_1", "()")]:
            if (value := getattr(self, name)) is not None:
                check_number(name, value, 0, ends=ends)
        check_number("asymmetry", self.asymmetry, 0)
        check_option("filter_type", self.filter_type, [1, 2])
        check_option("cost_function", self.cost_function, [1, 2])
        check_stopping(self.max_iter, self.tol)
        check_option("fit_parabola", self.fit_parabola, [False, True])

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        kept = without_end_outliers(spectra, self.grid_.anchored, spikes_too=True)
        report = fit_on_spans(self.__fit_span, kept, self.grid_.x, curves)
        np.copyto(curves, spectra, where=self.grid_.anchored & ~np.isnan(spectra))
        return report

    def __fit_span(self, spectra: np.ndarray, curves: np.ndarray, span: slice) -> RowFit:
        n = curves.shape[1]
        factor = np.ceil(_LOWEST_CUTOFF[self.filter_type] / self.freq_cutoff_)
        n_bins = min(n, max(16, int(n / factor)))
        edges = np.arange(n_bins + 1) * n // n_bins
        binned = np.add.reduceat(curves, edges[:-1], axis=1) / np.diff(edges)

        b = polypow([-1.0, 2.0, -1.0], self.filter_type)
        cutoff = min(self.freq_cutoff_ * n / n_bins, 0.499)
        low_pass = polypow([1.0, 2.0, 1.0], self.filter_type)
        a = b + np.tan(np.pi * cutoff) ** (2 * self.filter_type) * low_pass
        t, report = np.linspace(-1, 1, n_bins), RowFit.direct(len(curves))
        for row, y in enumerate(binned):
            if unit := np.ptp(y):
                left, right = y[[0, -1]] - y.min()
                parabola = y.min() + t * ((right - left) + t * (right + left)) / 2
                level = parabola if self.fit_parabola else 0.0
                rest = (y - level) / unit
                fit = separate(rest, a, b, self.__costs(unit), int(self.max_iter), float(self.tol))
                report.n_iter[row], report.converged[row] = fit
                y[:] = level + unit * rest
        centres = (edges[:-1] + edges[1:] - 1) / 2
        curves[:] = binned if n_bins == n else CubicSpline(centres, binned, axis=1)(np.arange(n))
        return report

    def __costs(self, unit: float) -> Costs:
        lams = (self.lam_0_ if lam is None else lam for lam in (None, self.lam_1, self.lam_2))
        lam_0, lam_1, lam_2 = (float(lam / unit) for lam in lams)
        power = 3 - self.cost_function
        eps_0 = 1e-6 if self.eps_0 is None else float(self.eps_0 / unit)
        eps_1 = 1e-6**power if self.eps_1 is None else float(self.eps_1 / unit**power)
        return Costs(lam_0, lam_1, lam_2, float(self.asymmetry), eps_0, eps_1, power == 1)
