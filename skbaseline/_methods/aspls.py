"""Adaptive smoothness penalised least squares."""

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_number
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.whittaker.weight_rules import AsPLSRule
from .penalised import Reweighted, reweigh


@public
class AsPLS(Reweighted):
    """Adaptive smoothness penalised least squares: stiff under peaks, supple between them.

    Each pass solves (W + λ diag(α) DᵀD) z = W y. With d = y - z and σ the standard deviation
    of its negative entries, w = 1 / (1 + exp(k (d - σ) / σ)) and α = |d| / max |d|. That is a
    Whittaker fit with the weights w / α, and `decompose` reports those. As α is mostly far
    below 1, λ has to be larger than for `ArPLS`.

    Parameters
    ----------
    {lam}
    asymmetric_coef : float, default=0.5
        The k above. Larger values make the weights more like a step.
    min_residual : float, default=0.1
        In α, |d| counts as at least this many σ. 0 gives the paper's form.
    {diff_order}
    {max_iter}
    tol : float, default=1e-3
        Stop when w changes by less than this share of its norm.
    {common}

    Attributes
    ----------
    lam_ : float
        The λ in use.
    {fitted}

    Notes
    -----
    Two defaults depart from the paper. Its k is 2; 0.5 is that of pybaselines. And it puts no
    floor under α, so the curve locks onto whichever points it happens to touch: rounding error
    then moves the result by up to a few percent of the range, and at a small λ it never
    settles. With `min_residual=0` the passes equal those of pybaselines' `aspls` until that
    error has grown. Its `max_iter` counts one fit less.

    References
    ----------
    Zhang et al., "Baseline correction for infrared spectra using adaptive smoothness parameter
    penalized least squares method", Spectroscopy Letters 53 (2020) 222,
    doi:10.1080/00387010.2020.1730908.

    Examples
    --------
    One λ follows a steep decay and bridges a band, where `ArPLS` lets go of the decay.

    >>> import numpy as np
    >>> from skbaseline import ArPLS, AsPLS
    >>> t = np.linspace(0, 1, 1000)
    >>> band = 10 * np.exp(-(((t - 0.6) / 0.03) ** 2))
    >>> X = [20 * np.exp(-t / 0.15) + band + np.random.default_rng(0).normal(0, 0.1, 1000)]
    >>> for method in (AsPLS, ArPLS):
    ...     corrected = method(lam=1e6).fit_transform(X)[0]
    ...     print(round(corrected[0]), round(corrected[600]))
    0 10
    10 10
    """

    def __init__(
        self,
        *,
        lam: float | str = "auto",
        asymmetric_coef: float = 0.5,
        min_residual: float = 0.1,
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
        self.asymmetric_coef = asymmetric_coef
        self.min_residual = min_residual
        self.diff_order = diff_order
        self.max_iter = max_iter
        self.tol = tol

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_number("asymmetric_coef", self.asymmetric_coef, 0)
        check_number("min_residual", self.min_residual, 0, ends="[)")

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        rule = AsPLSRule(float(self.asymmetric_coef), float(self.min_residual))
        return reweigh(self, rule, spectra, curves, weights)
