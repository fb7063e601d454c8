"""Fully automatic baseline correction."""

from typing import ClassVar

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_count, check_number
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.methods.haar import mark_flat_points
from .._search.candidates import stiffnesses, windows
from .penalised import Penalised, fit_marked


@public
class FABC(Penalised):
    """One Whittaker fit through the points where a Haar wavelet derivative shows only noise.

    Parameters
    ----------
    {lam}
    scale : int or "auto", default="auto"
        The width of the wavelet, in points: about that of the peaks, and at least 2. "auto"
        learns it in `fit`.
    num_std : float, default=3.0
        A point is signal if its squared derivative is this many standard deviations above
        the mean of the baseline points.
    {diff_order}
    min_length : int, default=2
        The shortest run of baseline points that counts.
    {common}

    Attributes
    ----------
    lam_ : float
        The λ in use.
    scale_ : int
        The scale, given or chosen. It shrinks for a row that is shorter.
    {fitted}

    References
    ----------
    Cobas, Bernstein, Martín-Pastor and Tahoces, Journal of Magnetic Resonance 183 (2006) 145,
    doi:10.1016/j.jmr.2006.07.013.

    Examples
    --------
    It looks at slopes, so peaks of either sign are kept:

    >>> import numpy as np
    >>> from skbaseline import FABC
    >>> t = np.linspace(0, 1, 501)
    >>> peaks = 20 * np.exp(-(((t - 0.3) / 0.01) ** 2)) - 15 * np.exp(-(((t - 0.7) / 0.01) ** 2))
    >>> y = np.random.default_rng(0).normal(10 * t + peaks, 0.1)
    >>> FABC(lam=1e6, scale=10).fit_transform([y])[0, [50, 150, 350]].round() + 0
    array([  0.,  20., -15.])
    """

    scale_: int

    _candidates: ClassVar = {"scale": windows, "lam": stiffnesses}

    def __init__(
        self,
        *,
        lam: float | str = "auto",
        scale: int | str = "auto",
        num_std: float = 3.0,
        diff_order: int = 2,
        min_length: int = 2,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.lam = lam
        self.scale = scale
        self.num_std = num_std
        self.diff_order = diff_order
        self.min_length = min_length

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("scale", self.scale, 2, auto=True)
        check_number("num_std", self.num_std, 0)
        check_count("min_length", self.min_length)

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        def mark(rows: np.ndarray, bridged: np.ndarray) -> None:
            scale = int(min(self.scale_, rows.shape[1]))
            mark_flat_points(rows, bridged, scale, float(self.num_std), int(self.min_length))

        return fit_marked(self, mark, spectra, curves, weights)
