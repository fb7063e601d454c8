"""A baseline from the coarse wavelet approximation."""

from typing import Any, ClassVar

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_count, check_stopping
from .._core.fitting.sample import Sample
from .._core.messages.extras import import_extra
from .._core.public import public
from .._core.running.chunks import split_rows
from .._kernels.compiler.scheduler import RowFit
from .._kernels.gaps import fit_on_spans
from .._kernels.whittaker.ends import without_end_outliers
from .._search.candidates import lengths
from ..base import BaselineCorrector

_POINTS_IN_CACHE = 2**16


def _levels(estimator: "WaveletBaseline", sample: Sample) -> np.ndarray:
    return np.log2(2 * lengths(sample.spectra)).astype(int)


@public
class WaveletBaseline(BaselineCorrector):
    """The coarse wavelet approximation of the spectrum, with its peaks clipped pass by pass.

    Each pass keeps only the approximation z at `level` of min(y, z + σ), where σ is the root
    mean square of the negative residuals. Needs PyWavelets (the "wavelet" extra). Scales count
    points, whatever the axis.

    Parameters
    ----------
    wavelet : str, default="sym8"
        The name of a discrete wavelet of PyWavelets.
    level : int or "auto", default="auto"
        The baseline holds no detail finer than about 2 ** `level` points. "auto" learns it in
        `fit`.
    {max_iter}
    tol : float, default=1e-2
        Stop when the curve moves by less than `tol` σ, as a root mean square.
    {common}

    Attributes
    ----------
    level_ : int
        The level, given or chosen. It shrinks for a row that is too short.
    {fitted}

    References
    ----------
    Galloway et al., "An iterative algorithm for background removal in spectroscopy by wavelet
    transforms", Applied Spectroscopy 63 (2009) 1370, for clipping to the approximation. The
    allowance of σ for the noise, and setting the linear trend aside, are this package's own.

    Examples
    --------
    Fringes stay in the coarse approximation, and a narrow line does not:

    >>> import numpy as np
    >>> from skbaseline import WaveletBaseline
    >>> t = np.linspace(0, 1, 4001)
    >>> line = 10 * np.exp(-(((t - 0.5) / 0.001) ** 2))
    >>> y = np.random.default_rng(0).normal(5 * np.sin(40 * t) + line, 0.05)
    >>> WaveletBaseline(level=6).fit_transform([y])[0, [800, 2000, 3000]].round() + 0
    array([ 0., 10.,  0.])
    """

    level_: int

    _candidates: ClassVar = {"level": _levels}
    _mirrors_axis = True

    def __init__(
        self,
        *,
        wavelet: str = "sym8",
        level: int | str = "auto",
        max_iter: int = 500,
        tol: float = 1e-2,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.wavelet = wavelet
        self.level = level
        self.max_iter = max_iter
        self.tol = tol

    def _check_parameters(self) -> None:
        super()._check_parameters()
        known = _pywt().wavelist(kind="discrete")
        if not isinstance(self.wavelet, str) or self.wavelet not in known:
            raise ValueError(
                'wavelet must be a name in pywt.wavelist(kind="discrete"), such as "sym8" or '
                f'"db4"; got {self.wavelet!r}.'
            )
        check_count("level", self.level, auto=True)
        check_stopping(self.max_iter, self.tol)

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        def fit_span(rows: np.ndarray, bridged: np.ndarray, span: slice) -> RowFit:
            report = RowFit.direct(len(rows))
            for part in split_rows(rows.shape, points_per_chunk=_POINTS_IN_CACHE):
                fit = self.__clip(rows[part], bridged[part], self.grid_.anchored[span])
                report.n_iter[part], report.converged[part] = fit
            return report

        spectra = without_end_outliers(spectra, self.grid_.anchored)
        return fit_on_spans(fit_span, spectra, self.grid_.x, curves)

    def __clip(self, spectra: np.ndarray, curves: np.ndarray, anchored: np.ndarray) -> RowFit:
        report = RowFit.direct(len(spectra))
        rounding = 1e-10 * np.ptp(curves, axis=1) + 1e-14 * abs(curves).max(axis=1)
        curves[:] = self.__approximate(curves)
        active = np.arange(len(spectra))
        for solves in range(2, self.max_iter + 1):
            before = curves[active]
            residuals = spectra[active] - before
            below = np.fmin(residuals, 0)
            sigma = np.sqrt((below**2).sum(axis=1) / np.maximum((below < 0).sum(axis=1), 1))
            clipped = np.where(anchored, residuals, np.minimum(residuals, sigma[:, None]))
            after = self.__approximate(before + np.nan_to_num(clipped))
            curves[active], report.n_iter[active] = after, solves
            moved = np.sqrt(((after - before) ** 2).mean(axis=1))
            active = active[moved > self.tol * sigma + rounding[active]]
            if not len(active):
                break
        report.converged[active] = False
        return report

    def __approximate(self, rows: np.ndarray) -> np.ndarray:
        pywt, n = _pywt(), rows.shape[1]
        # Mirroring a slope at the ends would bend the curve there, so the trend is set aside.
        ramp = np.arange(n) - (n - 1) / 2
        slopes = (rows * ramp).sum(axis=1, keepdims=True) / ((ramp**2).sum() or 1.0)
        trend = rows.mean(axis=1, keepdims=True) + slopes * ramp
        coarse, lengths = rows - trend, []
        for _ in range(min(self.level_, n.bit_length())):
            lengths.append(coarse.shape[1])
            coarse, _ = pywt.dwt(coarse, self.wavelet)
        for length in reversed(lengths):
            coarse = pywt.idwt(coarse, None, self.wavelet)[:, :length]
        return trend + coarse


def _pywt() -> Any:
    return import_extra("pywt", extra="wavelet", purpose="WaveletBaseline")
