"""The Whittaker smoother."""

import numpy as np

from .._auto.likelihood import search_likelihood
from .._auto.search import Search
from .._axis import Axis
from .._chunks import split_rows
from .._kernels.scheduler import RowFit
from .._kernels.whittaker import smooth
from .._public import public
from .._validation import result_dtype
from .penalised import Penalised


@public
class WhittakerSmoother(Penalised):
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
    >>> from skbaseline import WhittakerSmoother
    >>> WhittakerSmoother(lam=1e9).fit_transform([[1, 0, 0, 1]]).round(3)
    array([[0.5, 0.5, 0.5, 0.5]])
    """

    _tunable = ("lam",)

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

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        return smooth(spectra, self._penalty(), self.lam_, curves)

    def _search(self, spectra: np.ndarray, names: list[str]) -> dict[str, Search]:
        return {"lam": search_likelihood(spectra, self._penalty())}

    def _transform_rows(self, X: np.ndarray, first_row: int) -> np.ndarray:
        curves = np.empty(X.shape, result_dtype(X))
        self._run(X, first_row, curves=curves)
        for rows in split_rows(X.shape):
            curves[rows][np.isnan(X[rows])] = np.nan
        return curves
