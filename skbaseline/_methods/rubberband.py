"""The rubber band: a lower convex hull."""

from collections.abc import Sequence

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_count, check_number
from .._core.public import public
from .._kernels.compiler.scheduler import RowFit, read_only
from .._kernels.methods.hull import lower_hulls
from .._kernels.whittaker.ends import without_end_outliers
from ..base import BaselineCorrector


@public
class Rubberband(BaselineCorrector):
    """The lower convex hull of the points (x, y), like a rubber band stretched from below.

    It cannot follow a hump unless `segments` splits the spectrum. It passes through every
    `anchor` point.

    Parameters
    ----------
    segments : int or sequence of int, default=1
        The number of equal parts that each get their own hull, or the columns at which new
        parts begin.
    {common}

    Attributes
    ----------
    {fitted}

    References
    ----------
    Andrew, Information Processing Letters 9 (1979) 216, for the hull,
    doi:10.1016/0020-0190(79)90072-3.

    Examples
    --------
    The hull touches the lowest points of a bowl, and spans what lies between:

    >>> from skbaseline import Rubberband
    >>> Rubberband().fit_transform([[8, 4, 7, 2, 2, 9, 6]])
    array([[0., 0., 4., 0., 0., 5., 0.]])
    """

    _mirrors_axis = True

    def __init__(
        self,
        *,
        segments: int | Sequence[int] = 1,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.segments = segments

    def _check_parameters(self) -> None:
        super()._check_parameters()
        if np.ndim(self.segments) == 0:
            check_count("segments", self.segments)

    def __segment_starts(self) -> np.ndarray:
        n_points, n_columns = len(self.grid_.x), len(self.x_)
        starts = np.zeros(n_points + 1, dtype=bool)
        segments = np.asarray(self.segments).tolist()
        if isinstance(segments, int):
            starts[np.linspace(0, n_points, min(segments, n_points) + 1, dtype=int)] = True
            return starts
        for column in segments:
            check_number("Each column in segments", column, 0, n_columns, ends="[]", integer=True)
            if column < n_columns:
                starts[self.grid_.point_of_column[column]] = True
        return starts

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        x, pinned = read_only(self.grid_.x - self.grid_.x[0]), read_only(self.grid_.anchored)
        kept = without_end_outliers(spectra, pinned)
        lower_hulls(read_only(kept), x, pinned, self.__segment_starts(), curves)
        if kept is not spectra:
            # The baseline must not lie above the outliers that were left out of the fit.
            np.copyto(curves, spectra, where=np.isnan(kept) & (spectra < curves))
        return RowFit.direct(len(spectra))
