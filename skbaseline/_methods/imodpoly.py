"""Improved modified polynomial fitting."""

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .polynomial import ClippedPolynomial, fit_clipped


@public
class IModPoly(ClippedPolynomial):
    """A polynomial, refitted to min(y, fit + σ) so that it does not sink into the noise.

    σ is the standard deviation of the residuals.

    Parameters
    ----------
    poly_order : int, default=2
        The degree of the polynomial.
    {max_iter}
    tol : float, default=1e-3
        Stop when σ changes by less than this share of itself.
    use_original : bool, default=False
        Clip the measured spectrum on each pass, not the result of the last clipping.
    mask_initial_peaks : bool, default=True
        Ignore the points more than one standard deviation above the first fit.
    num_std : float, default=1.0
        How many σ above the fit to clip.
    {common}

    Attributes
    ----------
    {fitted}

    References
    ----------
    Zhao, Lui, McLean and Zeng, Applied Spectroscopy 61 (2007) 1225,
    doi:10.1366/000370207782597003.

    Examples
    --------
    In noise it stays in the middle, where `ModPoly` would sink:

    >>> import numpy as np
    >>> from skbaseline import IModPoly
    >>> t = np.linspace(0, 1, 501)
    >>> y = np.random.default_rng(0).normal(60 * t**2 + 50 * np.exp(-(((t - 0.3) / 0.01) ** 2)), 1)
    >>> corrected = IModPoly().fit_transform([y])[0]
    >>> round(corrected[250:].mean()), round(corrected.max(), -1).item()
    (0, 50.0)
    """

    def __init__(
        self,
        *,
        poly_order: int = 2,
        max_iter: int = 500,
        tol: float = 1e-3,
        use_original: bool = False,
        mask_initial_peaks: bool = True,
        num_std: float = 1.0,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.poly_order = poly_order
        self.max_iter = max_iter
        self.tol = tol
        self.use_original = use_original
        self.mask_initial_peaks = mask_initial_peaks
        self.num_std = num_std

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        return fit_clipped(self, spectra, curves, improved=True)
