"""Statistics-sensitive non-linear iterative peak clipping."""

from typing import ClassVar

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_count, check_option
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit, read_only
from .._kernels.gaps import fit_on_spans
from .._kernels.methods.clipping import clip_peaks
from .._kernels.whittaker.ends import without_end_outliers
from .._search.candidates import windows
from ..base import BaselineCorrector


@public
class SNIP(BaselineCorrector):
    """Peak clipping: each point drops to the mean of two neighbours, if that is lower.

    For each distance m up to `max_half_window`, zᵢ = min(zᵢ, (zᵢ₋ₘ + zᵢ₊ₘ) / 2). The baseline
    runs along the lower edge of the noise. Distances count points, whatever the axis.

    Parameters
    ----------
    max_half_window : int or "auto", default="auto"
        The largest distance: about half the base of the widest peak. "auto" learns it in `fit`.
    decreasing : bool, default=False
        Go from the largest distance down, which gives a smoother baseline.
    {common}

    Attributes
    ----------
    max_half_window_, half_window_ : int
        The largest distance, given or chosen, under either name. It shrinks for a short row.
    {fitted}

    References
    ----------
    Ryan, Clayton, Griffin, Sie and Cousens, Nuclear Instruments and Methods B 34 (1988) 396,
    doi:10.1016/0168-583X(88)90063-8.

    Examples
    --------
    What is narrower than the window is clipped, and the slope stays:

    >>> from skbaseline import SNIP
    >>> SNIP(max_half_window=2).fit_transform([[0, 1, 2, 3, 4, 12, 6, 7, 8, 9, 10]])
    array([[0., 0., 0., 0., 0., 7., 0., 0., 0., 0., 0.]])
    """

    max_half_window_: int

    _candidates: ClassVar = {"max_half_window": windows}
    _mirrors_axis = True

    def __init__(
        self,
        *,
        max_half_window: int | str = "auto",
        decreasing: bool = False,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.max_half_window = max_half_window
        self.decreasing = decreasing

    @property
    def half_window_(self) -> int:
        return self.max_half_window_

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("max_half_window", self.max_half_window, auto=True)
        check_option("decreasing", self.decreasing, [False, True])

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        def fit_span(rows: np.ndarray, bridged: np.ndarray, span: slice) -> None:
            half_window = int(min(self.max_half_window_, (rows.shape[1] - 1) // 2))
            clip_peaks(
                bridged, read_only(self.grid_.anchored[span]), half_window, bool(self.decreasing)
            )

        kept = without_end_outliers(spectra, self.grid_.anchored)
        report = fit_on_spans(fit_span, kept, self.grid_.x, curves)
        if kept is not spectra:
            # The baseline must not lie above the outliers that were left out of the fit.
            np.copyto(curves, spectra, where=np.isnan(kept) & (spectra < curves))
        return report
