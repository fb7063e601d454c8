"""The Whittaker smoother."""

from typing import ClassVar

import numpy as np

from .._core.data.axis import Axis
from .._core.fitting.sample import Sample
from .._core.public import public
from .._core.transformer import CurveTransformer
from .._kernels.compiler.scheduler import RowFit
from .._kernels.whittaker.fits import smooth
from .._search.likelihood import score_likelihood
from .._search.search import lam_grid
from .penalised import check_penalty, penalty_of


def _lams(estimator: "WhittakerSmoother", sample: Sample) -> np.ndarray:
    n_points, order = penalty_of(estimator).spans.shape
    return lam_grid(n_points, order, start=-3, per_decade=4)


@public
class WhittakerSmoother(CurveTransformer):
    """Smooth each row: `transform` returns the z that minimises Σ (y - z)² + λ Σ (Δᵈz)².

    Parameters
    ----------
    lam : float or "auto", default="auto"
        The stiffness λ. "auto" takes the one of highest restricted likelihood (REML), which
        assumes that the noise is uncorrelated.
    {diff_order}
    {axis}
    {jobs}

    Attributes
    ----------
    lam_ : float
        The λ in use.
    {fitted}

    References
    ----------
    Eilers, Analytical Chemistry 75 (2003) 3631, doi:10.1021/ac034173t.

    Examples
    --------
    It takes out most of the noise and keeps the curve:

    >>> import numpy as np
    >>> from skbaseline import WhittakerSmoother
    >>> curve = 5 * np.sin(np.linspace(0, 9, 2000))
    >>> y = np.random.default_rng(0).normal(curve, 1)
    >>> [np.std(z - curve).round(1).item() for z in (y, WhittakerSmoother().fit_transform([y]))]
    [1.0, 0.1]
    """

    lam_: float

    _candidates: ClassVar = {"lam": _lams}
    _mirrors_axis = True

    def __init__(
        self,
        *,
        lam: float | str = "auto",
        diff_order: int = 2,
        x: Axis = None,
        n_jobs: int | None = None,
    ) -> None:
        self.lam = lam
        self.diff_order = diff_order
        self.x = x
        self.n_jobs = n_jobs

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_penalty(self.lam, self.diff_order)

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        return smooth(spectra, penalty_of(self), self.lam_, curves)

    def _score_candidates(self, sample: Sample, name: str, values: np.ndarray) -> np.ndarray | None:
        if name != "lam":
            return None
        return score_likelihood(sample.spectra, penalty_of(self), values.astype(np.float64))
