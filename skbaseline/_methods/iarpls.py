"""Improved asymmetrically reweighted penalised least squares."""

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.whittaker.weight_rules import IarPLSRule
from .penalised import Reweighted, reweigh


@public
class IarPLS(Reweighted):
    """Improved asymmetrically reweighted penalised least squares: keeps weak peaks.

    With d = y - z, σ the standard deviation of its negative entries and u = eᵗ (d - 2σ) / σ,
    the weight after pass t is (1 - u / √(1 + u²)) / 2. It soon becomes a step at 2σ, lower
    than that of `ArPLS`, so peaks near the noise lift the baseline less. In return the baseline
    lies a little under the middle of the noise, needs a smaller λ, and more readily lets go of
    a background that rises steeply at an end. An `anchor` there holds it.

    Parameters
    ----------
    {lam}
    {diff_order}
    {max_iter}
    {weight_tol}
    {common}

    Attributes
    ----------
    lam_ : float
        The λ in use.
    {fitted}

    Notes
    -----
    Unlike in the paper, t stops at 100, so that eᵗ cannot overflow. The result equals that of
    pybaselines' `iarpls`, whose `max_iter` counts one fit less.

    References
    ----------
    Ye et al., "Baseline correction method based on improved asymmetrically reweighted penalized
    least squares for Raman spectrum", Applied Optics 59 (2020) 10933,
    doi:10.1364/AO.404863.

    Examples
    --------
    A band of height 0.3, three times the noise, of which `ArPLS` erases most.

    >>> import numpy as np
    >>> from skbaseline import ArPLS, IarPLS
    >>> t = np.linspace(0, 1, 1000)
    >>> clean = 5 + 2 * t + 0.3 * np.exp(-(((t - 0.5) / 0.05) ** 2))
    >>> X = [clean + np.random.default_rng(0).normal(0, 0.1, 1000)]
    >>> for method in (IarPLS, ArPLS):
    ...     baseline = method(lam=1e6).fit(X).estimate_baseline(X)[0]
    ...     print(f"{clean[500] - baseline[500]:.1f} high, {clean[900] - baseline[900]:.1f} beside")
    0.3 high, 0.0 beside
    0.1 high, 0.0 beside
    """

    def __init__(
        self,
        *,
        lam: float | str = "auto",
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
        self.diff_order = diff_order
        self.max_iter = max_iter
        self.tol = tol

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        return reweigh(self, IarPLSRule(), spectra, curves, weights)
