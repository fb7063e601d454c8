"""The rolling ball, and the top-hat."""

from typing import ClassVar

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_count
from .._core.public import public
from .._kernels.gaps import bridge_gaps
from .._kernels.methods.rolling import roll_ball
from .._kernels.whittaker.ends import without_end_outliers
from .._search.candidates import windows
from ..base import BaselineCorrector


@public
class RollingBall(BaselineCorrector):
    """A moving minimum, a moving maximum and a moving average, as if a ball rolled underneath.

    The baseline runs along the lower edge of the noise. Windows count points, whatever the axis,
    and have one width throughout, where the paper's grow with the X-ray energy.

    Parameters
    ----------
    half_window : int or "auto", default="auto"
        Half the window of the minimum and maximum: about half the base of the widest peak.
        "auto" learns it in `fit`.
    smooth_half_window : int or None, default=None
        Half the window of the average. None takes `half_window`; 0 gives the top-hat.
    {common}

    Attributes
    ----------
    half_window_ : int
        The half window, given or chosen. It shrinks for a row that is shorter.
    {fitted}

    References
    ----------
    Kneen and Annegarn, Nuclear Instruments and Methods B 109 (1996) 209,
    doi:10.1016/0168-583X(95)00908-6.

    Examples
    --------
    The top-hat keeps what is narrower than its window, and follows a step exactly:

    >>> from skbaseline import RollingBall
    >>> y = [1, 1, 6, 1, 1, 4, 4, 4, 9, 4, 4]
    >>> RollingBall(half_window=1, smooth_half_window=0).fit_transform([y])
    array([[0., 0., 5., 0., 0., 0., 0., 0., 5., 0., 0.]])
    """

    half_window_: int

    _candidates: ClassVar = {"half_window": windows}

    def __init__(
        self,
        *,
        half_window: int | str = "auto",
        smooth_half_window: int | None = None,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.half_window = half_window
        self.smooth_half_window = smooth_half_window

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("half_window", self.half_window, auto=True)
        if self.smooth_half_window is not None:
            check_count("smooth_half_window", self.smooth_half_window, 0)

    def _baselines(self, spectra: np.ndarray) -> np.ndarray:
        n, smoothing = spectra.shape[1], self.smooth_half_window
        smoothing = self.half_window_ if smoothing is None else smoothing
        curves = np.ascontiguousarray(without_end_outliers(spectra, self.grid_.anchored))
        if curves is not spectra:
            bridge_gaps(curves, self.grid_.x)
        roll_ball(curves, int(min(self.half_window_, n)), int(min(smoothing, n)))
        return curves
