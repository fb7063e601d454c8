"""Asymmetric least squares."""

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_number
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.whittaker.weight_rules import AsLSRule
from .penalised import Reweighted, reweigh


@public
class AsLS(Reweighted):
    """Asymmetric least squares: a fixed small weight for points above the baseline.

    With d = y - z, the weight is `p` where d > 0 and 1 - `p` elsewhere. The baseline runs
    along the lower edge of the noise, and tall peaks lift it.

    Parameters
    ----------
    {lam}
    p : float, default=0.01
        The weight of points above the baseline, between 0 and 1; usually 0.001 to 0.1.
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
    Eilers and Boelens, "Baseline correction with asymmetric least squares smoothing", 2005.

    Examples
    --------
    The smaller `p`, the lower in the noise the baseline runs:

    >>> import numpy as np
    >>> from skbaseline import AsLS
    >>> y = np.random.default_rng(0).normal(np.linspace(50, 90, 2000), 1)
    >>> for p in (0.5, 0.01):
    ...     print((AsLS(lam=1e8, p=p).fit_transform([y]) > 0).mean().round(1))
    0.5
    1.0
    """

    def __init__(
        self,
        *,
        lam: float | str = "auto",
        p: float = 0.01,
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
        self.diff_order = diff_order
        self.max_iter = max_iter
        self.tol = tol

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_number("p", self.p, 0, 1)

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        return reweigh(self, AsLSRule(float(self.p)), spectra, curves, weights)
