"""What ModPoly and IModPoly have in common."""

import numpy as np

from .._core.data.validation import check_count, check_number, check_option, check_stopping
from .._kernels.compiler.scheduler import RowFit, read_only
from .._kernels.methods.polynomial import fit_clipped_polynomials
from .._kernels.whittaker.ends import without_end_outliers
from ..base import BaselineCorrector


class ClippedPolynomial(BaselineCorrector):
    """A polynomial in x, refitted as the peaks are clipped."""

    poly_order: int
    max_iter: int
    tol: float
    use_original: bool
    mask_initial_peaks: bool
    num_std: float

    _mirrors_axis = True

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("poly_order", self.poly_order, 0)
        check_stopping(self.max_iter, self.tol)
        check_option("use_original", self.use_original, [False, True])
        check_option("mask_initial_peaks", self.mask_initial_peaks, [False, True])
        check_number("num_std", self.num_std, 0, ends="[)")


def fit_clipped(
    estimator: ClippedPolynomial, spectra: np.ndarray, curves: np.ndarray, *, improved: bool
) -> RowFit:
    spectra = without_end_outliers(spectra, estimator.grid_.anchored)
    report = RowFit.direct(len(spectra))
    fit_clipped_polynomials(
        read_only(spectra),
        (estimator.grid_.x - estimator.grid_.x.mean()) / (np.ptp(estimator.grid_.x) or 1.0),
        read_only(estimator.grid_.anchored),
        int(min(estimator.poly_order, len(estimator.grid_.x) - 1)),
        float(estimator.num_std),
        improved,
        bool(estimator.use_original),
        bool(estimator.mask_initial_peaks),
        int(estimator.max_iter),
        float(estimator.tol),
        curves,
        *report,
    )
    return report
