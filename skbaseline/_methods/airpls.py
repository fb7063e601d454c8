"""Adaptive iteratively reweighted penalised least squares."""

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_number
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.whittaker.weight_rules import AIRPLS_LAST_RISE, AirPLSRule
from .penalised import Reweighted, reweigh


@public
class AirPLS(Reweighted):
    """Adaptive iteratively reweighted penalised least squares: few passes, no asymmetry to set.

    With d = y - z, the weight after pass t is exp(t |d| / Σ|d⁻|) where d < 0, and 0
    elsewhere. The baseline runs along the lower edge of the noise.

    Parameters
    ----------
    {lam}
    {diff_order}
    edge_fraction : float, default=0.1
        The share of the usable range, at each end, that `edge_weight` applies to. 0 gives
        the paper's form.
    edge_weight : float, default=0.05
        The weight there of points above the baseline, which keeps the ends from sagging.
    {max_iter}
    tol : float, default=1e-3
        Stop when Σ|d⁻| < `tol` Σ|y|. A constant offset of y therefore stops it sooner.
        Where that is out of reach, t stops at 50 and the weights are left to settle.
    {common}

    Attributes
    ----------
    lam_ : float
        The λ in use.
    {fitted}

    References
    ----------
    Zhang, Chen and Liang, Analyst 135 (2010) 1138, doi:10.1039/B922045C.

    Examples
    --------
    A few passes find a curved background under a peak with no noise:

    >>> import numpy as np
    >>> from skbaseline import AirPLS
    >>> t = np.linspace(0, 1, 501)
    >>> y = 20 * np.exp(-2 * t) + 10 * np.exp(-(((t - 0.5) / 0.01) ** 2))
    >>> result = AirPLS(lam=1e4).fit([y]).decompose([y])
    >>> result.corrected[0, [50, 250, 450]].round() + 0, bool(result.n_iter[0] < 10)
    (array([ 0., 10.,  0.]), True)
    """

    def __init__(
        self,
        *,
        lam: float | str = "auto",
        diff_order: int = 2,
        edge_fraction: float = 0.1,
        edge_weight: float = 0.05,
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
        self.diff_order = diff_order
        self.edge_fraction = edge_fraction
        self.edge_weight = edge_weight
        self.max_iter = max_iter
        self.tol = tol

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_number("edge_fraction", self.edge_fraction, 0, 0.5, ends="[]")
        check_number("edge_weight", self.edge_weight, 0, 1, ends="[]")

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        rule = AirPLSRule(float(self.edge_fraction), float(self.edge_weight), float(self.tol))
        return reweigh(self, rule, spectra, curves, weights, AIRPLS_LAST_RISE)
