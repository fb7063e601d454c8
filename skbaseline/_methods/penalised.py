"""What the methods that end in a Whittaker fit have in common."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Protocol

import numpy as np

from .._core.data.validation import check_number, check_option, check_stopping
from .._kernels.compiler.scheduler import RowFit, read_only
from .._kernels.gaps import fit_on_spans
from .._kernels.whittaker.ends import without_end_outliers
from .._kernels.whittaker.fits import fit_reweighted, smooth
from .._kernels.whittaker.solver import Penalty, make_penalty
from .._search.candidates import Declared, stiffnesses
from ..base import BaselineCorrector, Grid


def check_penalty(lam: Any, diff_order: Any) -> None:
    check_number("lam", lam, 0, auto=True)
    check_option("diff_order", diff_order, [1, 2, 3])


class Penalised(BaselineCorrector):
    """A baseline whose roughness costs λ times its squared differences."""

    lam: float | str
    lam_: float
    diff_order: int

    _candidates: ClassVar[Mapping[str, Declared]] = {"lam": stiffnesses}
    _has_weights = True
    _mirrors_axis = True

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_penalty(self.lam, self.diff_order)


class Reweighted(Penalised):
    """Whittaker fits, repeated with weights that a rule derives from the residuals."""

    max_iter: int
    tol: float

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_stopping(self.max_iter, self.tol)


class HasPenalty(Protocol):
    grid_: Grid
    diff_order: int


def penalty_of(estimator: HasPenalty) -> Penalty:
    return make_penalty(estimator.grid_.steps, estimator.diff_order)


def reweigh(
    estimator: Reweighted,
    rule: tuple,
    spectra: np.ndarray,
    curves: np.ndarray,
    weights: np.ndarray | None,
    patience: int = 0,
) -> RowFit:
    """`_fit_curves` by a rule from `_kernels.weight_rules`."""
    spectra = without_end_outliers(spectra, estimator.grid_.anchored)
    return fit_reweighted(
        spectra,
        penalty_of(estimator),
        estimator.lam_,
        rule,
        estimator.grid_.anchored,
        estimator.max_iter,
        estimator.tol,
        curves,
        weights,
        patience,
    )


def fit_marked(
    estimator: Penalised,
    mark: Callable[[np.ndarray, np.ndarray], None],
    spectra: np.ndarray,
    curves: np.ndarray,
    weights: np.ndarray | None,
    p: float = 0.0,
) -> RowFit:
    """`_fit_curves` by one fit with the weight 1 - `p` at baseline points, and `p` elsewhere.

    `mark(rows, bridged)` replaces `bridged`, the rows without gaps, by 1 at those points, else 0.
    """
    spectra = without_end_outliers(spectra, estimator.grid_.anchored)
    marks, grid = np.empty_like(curves) if weights is None else weights, estimator.grid_
    fit_on_spans(lambda rows, into, _: mark(read_only(rows), into), spectra, grid.x, marks)
    marks[:, grid.anchored] = 1.0
    if p:
        marks[:] = np.where(marks > 0, 1 - p, p)
    return smooth(spectra, penalty_of(estimator), estimator.lam_, curves, marks)
