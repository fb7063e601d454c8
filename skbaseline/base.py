"""The base class of the baseline methods. Subclass it to add your own."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._core.compat import released_hooks
from ._core.data.axis import Axis, Ranges, resolve_axis
from ._core.data.containers import is_dask_array, labels_along
from ._core.data.grid import Grid
from ._core.data.labels import warn_of_indices
from ._core.data.validation import check_option
from ._core.fitting import inputs
from ._core.fitting.sample import Sample
from ._core.public import public
from ._core.running import hooks, runner
from ._core.running.reports import Report, warn_of_rows
from ._core.transformer import CurveTransformer, apply
from ._kernels.compiler.scheduler import RowFit
from ._measuring import areas, peaks, tables
from ._measuring.windows import Spectra, read_ranges

__all__ = ["BaselineCorrector", "Decomposition", "Grid", "RowFit", "Sample"]


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Spectra split into baseline and signal, as `decompose` returns them.

    Attributes
    ----------
    baseline, corrected : ndarray of shape (n_samples, n_features)
    weights : ndarray of shape (n_samples, n_features) or None
        The weights of the last fit, where the method has them; 0 at missing and excluded points.
    n_iter : ndarray of shape (n_samples,)
        The fits made for each row; 0 for a row with no usable point.
    converged : ndarray of shape (n_samples,)
        False where `max_iter` ended the iteration.
    lower, upper : ndarray of shape (n_samples, n_features) or None
        A 90% error band around `baseline`, from a method that has one, as `AutoBaseline` does.
    doubt : ndarray of shape (n_samples,) or None
        The RMS half-width of the error band over the RMS of the corrected row. From about 1, the
        baseline is a guess.
    doubtful : ndarray of bool, of shape (n_samples,), or None
        The rows whose baseline is a guess, that may have lost half their signal, or in which a hump
        was kept that may be background. Rows of mere noise are exempt.
    amounts : ndarray of shape (n_samples, n_blanks) or None
        From `BlankBaseline`, the multiple of each blank that is part of `baseline`.
    x : ndarray of shape (n_features,) or None
        The axis, if the method was given one.
    index, columns : array-like or None
        The labels of the rows and of the columns, if the spectra had any.
    direction : {"positive", "negative"}
        The method's `peaks`.
    """

    baseline: np.ndarray
    corrected: np.ndarray
    weights: np.ndarray | None
    n_iter: np.ndarray
    converged: np.ndarray
    lower: np.ndarray | None = None
    upper: np.ndarray | None = None
    doubt: np.ndarray | None = None
    doubtful: np.ndarray | None = None
    amounts: np.ndarray | None = None
    x: np.ndarray | None = None
    index: ArrayLike | None = None
    columns: ArrayLike | None = None
    direction: str = "positive"

    def areas(self, ranges: ArrayLike, *, chord: bool = False) -> pd.DataFrame:
        """Integrate the corrected rows, with the limits that the error band gives.

        A peak's area is positive and a dip's negative, whichever way the axis runs. Straight lines
        join the points and cross missing ones. A row that lacks all of a range gets NaN. You get an
        `UncertainBaselineWarning` if a kept hump or a wide error band leaves an area unsure.

        Parameters
        ----------
        ranges : (low, high), or a list of such
            In axis units (indices without `x`), in either order.
        chord : bool, default=False
            Integrate above the straight line between the range's ends, each of which is the median
            of a few points around it.

        Returns
        -------
        DataFrame
            A row for each spectrum, under its own label. The columns are "area", "low" and
            "high", of which the last two are NaN for a method with no error band. For a list, each
            range's `(low, high)` is a second level of the columns.

        Examples
        --------
        >>> from skbaseline import Rubberband
        >>> X = [[1, 1, 4, 1, 1], [2, 2, 8, 2, 2]]
        >>> Rubberband(x=[50, 40, 30, 20, 10]).fit(X).decompose(X).areas((20, 40))
           area  low  high
        0  30.0  NaN   NaN
        1  60.0  NaN   NaN
        """
        return _tabulate(self, areas.integrate, areas.NAMES, ranges, chord)

    def peaks(self, ranges: ArrayLike, *, chord: bool = False) -> pd.DataFrame:
        """Measure the tallest peak of each corrected row in each range.

        The top is fitted, so the position is finer than the axis' step, and noise does not raise
        the height. A dip has a negative height. It warns as `areas` does.

        Parameters
        ----------
        ranges : (low, high), or a list of such
            In axis units (indices without `x`), in either order.
        chord : bool, default=False
            Measure above the straight line between the range's ends, as in `areas`.

        Returns
        -------
        DataFrame
            Laid out like that of `areas`, with the columns "height", "position" and "width", which
            is the full width at half height. All are NaN if no peak stands above the noise, and the
            width is NaN if the range cuts it off.

        Examples
        --------
        >>> import numpy as np
        >>> from skbaseline import Rubberband
        >>> x = np.arange(400.0, 600, 2)
        >>> X = [x / 100 + 8 * 0.5 ** (((x - 500.7) / 10) ** 2)]
        >>> Rubberband(x=x).fit(X).decompose(X).peaks((450, 550)).round(1)
           height  position  width
        0     8.0     500.7   20.0
        """
        return _tabulate(self, peak_finder(self, chord), peaks.NAMES, ranges, chord)


def peak_finder(parts: Decomposition, chord: bool) -> tables.Measure:
    """A row with no peak in the stated direction may have one in the other.

    Below a chord, that would only be the valley between two peaks.
    """
    sign = -1 if parts.direction == "negative" else 1
    return partial(peaks.measure_peaks, signs=(sign,) if chord else (sign, -sign))


def spectra_of(parts: Decomposition) -> Spectra:
    corrected, *others = (
        None if values is None else np.asarray(values)
        for values in (parts.corrected, parts.baseline, parts.lower, parts.upper)
    )
    assert corrected is not None
    return Spectra(corrected, resolve_axis(parts.x, None, corrected.shape[1]), *others)


def _tabulate(
    parts: Decomposition,
    measure: tables.Measure,
    names: tuple[str, ...],
    ranges: ArrayLike,
    chord: bool,
) -> pd.DataFrame:
    check_option("chord", chord, [False, True])
    if parts.x is None:
        warn_of_indices("ranges", parts.columns, 'x="columns" to the method')
    spectra = spectra_of(parts)
    pairs = read_ranges(ranges, spectra.axis)
    found = tables.measure_ranges(measure, spectra, pairs, chord)
    tables.warn_of_gaps(found, names[0])
    tables.warn_if_unsure(found, names[0], pairs, parts.doubtful, chord)
    return tables.as_frame(
        found.values, names, pairs if np.ndim(ranges) == 2 else None, parts.index
    )


@public
class BaselineCorrector(CurveTransformer):
    """Base class of the transformers that subtract a baseline from each row.

    A subclass writes `_baselines`, and may declare `_candidates` for its "auto" parameters and
    `_learn` from the training rows. It gets everything else: containers, missing points, the
    axis and regions, threads, Dask and pickles. docs/extending.md describes the hooks.

    Parameters
    ----------
    {common}

    Attributes
    ----------
    grid_ : Grid
        The points as the hooks see them: in rising order, with repeats merged.
    {fitted}

    Examples
    --------
    >>> from scipy.ndimage import grey_opening
    >>> from skbaseline.base import BaselineCorrector
    >>> class Opening(BaselineCorrector):
    ...     def _baselines(self, spectra):
    ...         return grey_opening(spectra, size=(1, 3))
    >>> Opening(peaks="negative").fit_transform([[5, 5, 1, 5, float("nan"), 5]])
    array([[ 0.,  0., -4.,  0., nan,  0.]])
    """

    exclude: Ranges = None
    anchor: Ranges = None
    peaks: str = "positive"
    excluded_: np.ndarray
    anchored_: np.ndarray

    _takes_nan: ClassVar[bool] = False
    _takes_anchors: ClassVar[bool] = False
    _has_weights: ClassVar[bool] = False
    _has_error_band: Any = False
    __skbaseline_finds_peaks__: ClassVar[bool] = True  # False if their direction does not matter.

    def __init__(
        self,
        *,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        self.x = x
        self.exclude = exclude
        self.anchor = anchor
        self.peaks = peaks
        self.n_jobs = n_jobs

    @hooks.default
    def _baselines(self, spectra: np.ndarray) -> ArrayLike:
        """The baseline of each row, which must not depend on the other rows.

        `spectra` is a float64 copy on the axis `grid_.x`, with positive peaks and no flat or
        empty row. Straight lines bridge missing and excluded points, unless `_takes_nan` is set.
        """
        if self._has_error_band:
            return self._baselines_with_band(spectra, slice(0))[0]
        raise NotImplementedError(f"{type(self).__name__} must define _baselines(spectra).")

    @hooks.default
    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit | None:
        """For a compiled method, in place of `_baselines`: fill `curves`, and `weights` if given.

        `spectra` must not be changed. It holds NaN at unusable points, and flat and empty rows.
        """
        return released_hooks.fit_by_baselines(self, spectra, curves, weights)

    @hooks.default
    def _baselines_with_band(
        self, spectra: np.ndarray, points: slice
    ) -> tuple[ArrayLike, ArrayLike]:
        """With `_has_error_band`: the baselines, and their error band's reach below and above.

        The second array has the shape (2, n_rows, n), for the n columns `spectra[:, points]`.
        """
        raise NotImplementedError(f"{type(self).__name__} must define _baselines_with_band.")

    @hooks.default
    def _scales(self, spectra: np.ndarray, baselines: np.ndarray) -> ArrayLike | None:
        """What to divide each row by, once its baseline is subtracted."""
        return None

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_option("peaks", self.peaks, ["positive", "negative"])

    def __skbaseline_in_axis_units__(self) -> list[str]:
        """The given parameters that would count columns without `x`."""
        return ["exclude"] * int(self.excluded_.any()) + ["anchor"] * int(self.anchored_.any())

    def estimate_baseline(self, X: ArrayLike) -> Any:
        """The baseline of each row, which bridges missing and excluded points.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            A lazy Dask array if `X` is one.
        """
        return apply(self, X, "curves")

    def decompose(self, X: ArrayLike) -> Decomposition:
        """The baseline, the corrected spectra and how the fit went, in memory.

        Parameters
        ----------
        X : array-like or DataFrame of shape (n_samples, n_features)

        Returns
        -------
        Decomposition
        """
        if is_dask_array(X):
            raise TypeError(
                "decompose returns its results in memory. Pass X.compute(), or use transform "
                "or estimate_baseline, which are lazy on a Dask array."
            )
        fitted, matrix = inputs.read_after_fit(self, X)
        parts, report = decompose_rows(fitted, matrix)
        warn_of_rows(fitted, report, of_doubt=False)  # That is in the result.
        return replace(parts, index=labels_along(X, 0), columns=labels_along(X, 1))

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        released_hooks.link(cls, BaselineCorrector)


def decompose_rows(fitted: BaselineCorrector, rows: np.ndarray) -> tuple[Decomposition, Report]:
    """`decompose` for a checked matrix, with the report in place of the warnings."""
    outputs, report = runner.run(fitted, rows, 0, ["curves", "transformed"], in_full=True)
    parts = Decomposition(
        baseline=outputs["curves"],
        corrected=outputs["transformed"],
        weights=outputs.get("weights"),
        n_iter=report.n_iter,
        converged=report.converged,
        lower=outputs.get("lower"),
        upper=outputs.get("upper"),
        doubt=report.doubt,
        doubtful=report.doubtful,
        amounts=report.amounts,
        x=None if fitted.x is None else fitted.x_.copy(),
        direction=fitted.peaks,
    )
    return parts, report
