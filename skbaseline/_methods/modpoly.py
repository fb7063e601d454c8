"""Modified polynomial fitting."""

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .polynomial import ClippedPolynomial, fit_clipped


@public
class ModPoly(ClippedPolynomial):
    """A polynomial, refitted to min(y, fit) until it settles under the peaks.

    Parameters
    ----------
    poly_order : int, default=2
        The degree of the polynomial.
    {max_iter}
    tol : float, default=1e-3
        Stop when the fit changes by less than this share of its norm. A constant offset of y
        therefore stops it sooner.
    use_original : bool, default=False
        Clip the measured spectrum on each pass, not the result of the last clipping.
    mask_initial_peaks : bool, default=False
        Ignore the points more than one standard deviation above the first fit.
    {common}

    Attributes
    ----------
    {fitted}

    References
    ----------
    Lieber and Mahadevan-Jansen, Applied Spectroscopy 57 (2003) 1363,
    doi:10.1366/000370203322554518.

    Examples
    --------
    A cubic background needs a cubic:

    >>> import numpy as np
    >>> from skbaseline import ModPoly
    >>> t = np.linspace(0, 1, 501)
    >>> y = 40 * (2 * t - 1) ** 3 + 10 * np.exp(-(((t - 0.5) / 0.01) ** 2))
    >>> ModPoly(poly_order=3).fit_transform([y])[0, [0, 250, 500]].round() + 0
    array([ 0., 10.,  0.])
    """

    num_std = 0.0

    def __init__(
        self,
        *,
        poly_order: int = 2,
        max_iter: int = 500,
        tol: float = 1e-3,
        use_original: bool = False,
        mask_initial_peaks: bool = False,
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

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        return fit_clipped(self, spectra, curves, improved=False)
