"""Asymmetrically reweighted penalised least squares."""

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.whittaker.weight_rules import ArPLSRule
from .penalised import Reweighted, reweigh


@public
class ArPLS(Reweighted):
    """Asymmetrically reweighted penalised least squares: a baseline through the noise.

    With d = y - z, and m and σ the mean and standard deviation of its negative entries, the
    weight is 1 / (1 + exp(2 (d - (2σ - m)) / σ)). With no noise it drifts as it iterates.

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

    References
    ----------
    Baek, Park, Ahn and Choo, Analyst 140 (2015) 250, doi:10.1039/C4AN01061B.

    Examples
    --------
    The baseline passes through the noise, so the peak gets no offset:

    >>> import numpy as np
    >>> from skbaseline import ArPLS
    >>> t = np.linspace(0, 1, 501)
    >>> y = np.random.default_rng(0).normal(80 * t**2 + 50 * np.exp(-(((t - 0.5) / 0.02) ** 2)), 2)
    >>> corrected = ArPLS(lam=1e6).fit_transform([y])[0]
    >>> round(corrected[300:].mean()), round(corrected[248:253].mean(), -1).item()
    (0, 50.0)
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
        return reweigh(self, ArPLSRule(), spectra, curves, weights)
