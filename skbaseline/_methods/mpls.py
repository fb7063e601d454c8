"""Morphological weighted penalised least squares."""

from typing import ClassVar

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_count, check_number
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit
from .._kernels.methods.opening import mark_opening_minima
from .._search.candidates import stiffnesses, windows
from .penalised import Penalised, fit_marked


@public
class MPLS(Penalised):
    """One Whittaker fit through the lowest point under each flat of a morphological opening.

    Parameters
    ----------
    half_window : int or "auto", default="auto"
        Half the opening's window, in points: about half the base of the widest peak. "auto"
        learns it in `fit`.
    {lam}
    p : float, default=0.0
        The weight of all other points; the chosen ones get 1 - `p`.
    {diff_order}
    {common}

    Attributes
    ----------
    half_window_ : int
        The half window, given or chosen. It shrinks for a row that is shorter.
    lam_ : float
        The λ in use.
    {fitted}

    References
    ----------
    Li, Zhan, Wang, Huang, Xu, Zhang, Zheng, Liang and Wang, Analyst 138 (2013) 4483,
    doi:10.1039/C3AN00743J.

    Examples
    --------
    The curve rests on valley points, none of them on the peak:

    >>> import numpy as np
    >>> from skbaseline import MPLS
    >>> t = np.linspace(0, 1, 501)
    >>> y = np.random.default_rng(0).normal(3 * t**2 + 10 * np.exp(-(((t - 0.5) / 0.01) ** 2)), 0.1)
    >>> result = MPLS(half_window=20, lam=1e4).fit([y]).decompose([y])
    >>> result.weights[0, 243:258].max().item(), round(result.corrected[0, 250])
    (0.0, 10)
    """

    half_window_: int

    _candidates: ClassVar = {"half_window": windows, "lam": stiffnesses}

    def __init__(
        self,
        *,
        half_window: int | str = "auto",
        lam: float | str = "auto",
        p: float = 0.0,
        diff_order: int = 2,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.half_window = half_window
        self.lam = lam
        self.p = p
        self.diff_order = diff_order

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("half_window", self.half_window, auto=True)
        check_number("p", self.p, 0, 1, ends="[)")

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        def mark(rows: np.ndarray, bridged: np.ndarray) -> None:
            mark_opening_minima(rows, bridged, int(min(self.half_window_, rows.shape[1])))

        return fit_marked(self, mark, spectra, curves, weights, self.p)
