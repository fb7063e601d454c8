"""Penalised quantile regression."""

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_number
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.whittaker.weight_rules import QuantileRule
from .penalised import Reweighted, reweigh


@public
class QuantileBaseline(Reweighted):
    """Penalised quantile regression: a smooth curve with a set share of the points below it.

    The row is divided by its standard deviation, so that λ has no unit. The curve z then
    minimises 2 Σ ρ(y - z) + λ Σ (Δᵈz)², where ρ(d) is `quantile` |d| for d > 0 and
    (1 - `quantile`) |d| elsewhere. Every point of a peak pulls equally, however high it lies.
    The minimum is found by Whittaker fits with the weights `quantile` / √(d² + `eps`) above the
    curve and (1 - `quantile`) / √(d² + `eps`) below.

    Parameters
    ----------
    {lam}
    quantile : float, default=0.05
        The share of the points that lie below the baseline, between 0 and 1. The middle of the
        noise is at half the share of the points that are free of peaks.
    eps : float, default=1e-6
        Rounds the corner of ρ: |d| becomes √(d² + `eps`). A share of the row's variance. Where
        the noise has less than that, more than `quantile` of the points lie below.
    {diff_order}
    {max_iter}
    tol : float, default=1e-4
        Stop when the corrected row changes by less than this share of its norm.
    {common}

    Attributes
    ----------
    lam_ : float
        The λ in use.
    {fitted}

    Notes
    -----
    The paper penalises absolute changes of slope and solves a linear programme, which gives
    straight segments. The squares here give a smooth curve.

    pybaselines' `irsqr` uses the same weights on a spline, and its λ and `eps` depend on the
    unit of intensity. It finds the same curve on a row of standard deviation 1, with
    `spline_degree=1` and a knot at every point.

    References
    ----------
    Koenker, Ng and Portnoy, "Quantile smoothing splines", Biometrika 81 (1994) 673,
    doi:10.1093/biomet/81.4.673.

    Examples
    --------
    About a quarter of the points end up below the bent baseline, and the peak keeps its height.

    >>> import numpy as np
    >>> from skbaseline import QuantileBaseline
    >>> t = np.linspace(0, 1, 1000)
    >>> peak = 10 * np.exp(-(((t - 0.5) / 0.01) ** 2))
    >>> X = [5 + 9 * t**2 + peak + np.random.default_rng(0).normal(0, 0.1, 1000)]
    >>> corrected = QuantileBaseline(lam=1e7, quantile=0.25).fit_transform(X)
    >>> print(f"{np.mean(corrected < 0):.0%} below, peak {corrected.max():.0f}")
    26% below, peak 10
    """

    def __init__(
        self,
        *,
        lam: float | str = "auto",
        quantile: float = 0.05,
        eps: float = 1e-6,
        diff_order: int = 2,
        max_iter: int = 500,
        tol: float = 1e-4,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.lam = lam
        self.quantile = quantile
        self.eps = eps
        self.diff_order = diff_order
        self.max_iter = max_iter
        self.tol = tol

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_number("quantile", self.quantile, 0, 1)
        check_number("eps", self.eps, 0)

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        rule = QuantileRule(float(self.quantile), float(self.eps))
        return reweigh(self, rule, spectra, curves, weights)
