"""Automatic two-side exponential baseline correction."""

from typing import ClassVar

import numpy as np

from .._core.data.axis import Axis, Ranges, unit_steps
from .._core.data.validation import check_number, check_stopping
from .._core.fitting.sample import Sample
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.gaps import fit_on_spans
from .._kernels.methods.exponential import fit_exponential
from .._kernels.whittaker.ends import without_end_outliers
from .._search.candidates import lengths
from .._search.search import shortened
from ..base import BaselineCorrector


def _alphas(estimator: "ATEB", sample: Sample) -> np.ndarray:
    lags = lengths(sample.spectra)
    return shortened(lags / (1 + lags))


@public
class ATEB(BaselineCorrector):
    """Two-sided exponential smoothing with the peaks cut out: cheap passes for long spectra.

    Each pass runs Sₜ = α Sₜ₋₁ + (1 - α) vₜ forward and then backward, where v is the spectrum
    with the points more than 3σ above the last curve replaced by that curve. docs/methods.md
    lists where this departs from the paper.

    Parameters
    ----------
    alpha : float or "auto", default="auto"
        Between 0 and 1; the larger, the stiffer. The curve averages over about α / (1 - α)
        points on each side. "auto" learns it in `fit`.
    max_iter : int, default=5000
        The most passes to make for one row. Most rows need under 100.
    tol : float, default=1e-5
        Stop when Σ|Δ²z| changes by less than this share of itself on two passes running.
    {common}

    Attributes
    ----------
    alpha_ : float
        The α in use.
    {fitted}

    References
    ----------
    Liu, Zhang, Liang, Sousa, Yun and Yu, Chemometrics and Intelligent Laboratory Systems
    (2014), doi:10.1016/j.chemolab.2014.09.018.

    Examples
    --------
    A narrow line on the slow roll of a long spectrum:

    >>> import numpy as np
    >>> from skbaseline import ATEB
    >>> t = np.linspace(0, 1, 50_001)
    >>> line = 40 * np.exp(-(((t - 0.5) / 4e-4) ** 2))
    >>> y = np.random.default_rng(0).normal(10 * np.sin(7 * t) + line, 0.1)
    >>> ATEB(alpha=0.99).fit_transform([y])[0, [10_000, 25_000, 35_000]].round() + 0
    array([ 0., 40.,  0.])
    """

    alpha_: float

    _candidates: ClassVar = {"alpha": _alphas}
    _mirrors_axis = True

    def __init__(
        self,
        *,
        alpha: float | str = "auto",
        max_iter: int = 5000,
        tol: float = 1e-5,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.alpha = alpha
        self.max_iter = max_iter
        self.tol = tol

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_number("alpha", self.alpha, 0, 1, auto=True)
        check_stopping(self.max_iter, self.tol)

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        def fit_span(rows: np.ndarray, bridged: np.ndarray, span: slice) -> RowFit:
            steps, anchored = unit_steps(self.grid_.x[span]), self.grid_.anchored[span]
            alpha = float(self.alpha_)
            return fit_exponential(rows, steps, alpha, anchored, self.max_iter, self.tol, bridged)

        spectra = without_end_outliers(spectra, self.grid_.anchored)
        return fit_on_spans(fit_span, spectra, self.grid_.x, curves)
