"""The Shirley background of photoelectron spectra."""

from collections.abc import Iterator

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_count
from .._core.public import public
from .._core.running.notes import count_trouble
from .._kernels.compiler.scheduler import RowFit
from .._kernels.gaps import fit_on_spans
from .._kernels.methods.climbing import climb
from .._kernels.whittaker.ends import without_end_outliers
from ..base import BaselineCorrector

_MOST_PASSES = 100

# The tolerance for convergence and the allowed overshoot are shares of the step's height.
_TOLERANCE = 1e-9
_OVERSHOOT = 0.1

_STORED_WITH_ONE_STEP = (
    "This Shirley was stored by release 0.3, and gives {} the one step that it gave then, which "
    "may leave cliffs beside an anchor. Fit it again, with any model that follows it."
)


@public
class Shirley(BaselineCorrector):
    """The XPS background: a step that rises in proportion to the peak area passed.

    With a and b the levels at the two ends, the baseline is z = a + (b - a) A(x) / A, where A(x) is
    the area between the spectrum and z up to x, and A is all of it. That is iterated. It is the
    same from either end, so the axis may be binding or kinetic energy, rising or falling. Crop the
    spectrum to one group of peaks, with a little level ground on both sides. Over a long, noisy
    tail a small error in an end's level grows large; more `end_points` lessen that.

    An `anchor` marks level ground. Each stretch between anchors gets a step of its own, from the
    level on one side to that on the other.

    Under a large step the iteration can run away. For such a row only the area above z counts,
    which keeps z between a and b and always has a solution.

    Parameters
    ----------
    end_points : int, default=5
        How many usable points are averaged for the level at each end; at most a quarter of the row.
        An anchor's level comes from as many of its nearest points.
    {common}

    Attributes
    ----------
    {fitted}

    References
    ----------
    Shirley, Physical Review B 5 (1972) 4709, doi:10.1103/PhysRevB.5.4709. For the iteration,
    Proctor and Sherwood, Analytical Chemistry 54 (1982) 13, doi:10.1021/ac00238a008.

    Examples
    --------
    A peak of height 100 on a step from 20 to 50:

    >>> import numpy as np
    >>> from skbaseline import Shirley
    >>> energy = np.linspace(292, 278, 141)
    >>> peak = 100 * np.exp(-((energy - 285) ** 2))
    >>> y = peak + 50 - 30 * peak.cumsum() / peak.sum()
    >>> Shirley(x=energy).fit_transform([y])[0, [0, 70, 140]].round(-1) + 0
    array([  0., 100.,   0.])
    """

    def __init__(
        self,
        *,
        end_points: int = 5,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.end_points = end_points

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_count("end_points", self.end_points)

    def _learn_from_grid(self) -> None:
        # Older pickles lack this flag and keep their results, since a model may be trained on them.
        self._skbaseline_steps_between_anchors = True

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit:
        def fit_span(rows: np.ndarray, bridged: np.ndarray, span: slice) -> RowFit:
            is_free, report = ~anchored[span], RowFit.direct(len(rows))
            widths = np.diff(self.grid_.x[span]) * (is_free[1:] | is_free[:-1])
            for at, (row, curve) in enumerate(zip(rows, bridged, strict=True)):
                bridge = curve - row[0]
                for part, first, last in _stretches(row - row[0], bounds[span], self.end_points):
                    own, own_widths = curve[part], widths[part.start : part.stop - 1]
                    if step := abs(last - first):
                        # Start from the lower end, so that the axis's direction cannot matter.
                        rising = slice(None, None, 1 if first < last else -1)
                        heights = (bridge[part][rising] - min(first, last)) / step
                        own[rising], passes = _unit_step(heights, own_widths[rising])
                        report.n_iter[at] = max(report.n_iter[at], passes)
                    own[:] = row[0] + min(first, last) + step * own
            return report

        anchored = self.grid_.anchored
        bounds = anchored & hasattr(self, "_skbaseline_steps_between_anchors")
        count_trouble(_STORED_WITH_ONE_STEP, len(spectra) * (bounds != anchored).any())
        kept = without_end_outliers(spectra, anchored, spikes_too=True)
        report = fit_on_spans(fit_span, kept, self.grid_.x, curves)
        np.copyto(curves, spectra, where=anchored & ~np.isnan(spectra))
        return report


def _stretches(
    row: np.ndarray, anchored: np.ndarray, end_points: int
) -> Iterator[tuple[slice, float, float]]:
    """Yield each stretch between anchors or ends of the row, with the levels at its two ends."""
    known = np.flatnonzero(~np.isnan(row))
    pins = known[anchored[known]]
    free_so_far = np.cumsum(~anchored)[pins]
    anchors = np.split(pins, np.flatnonzero(np.diff(free_so_far)) + 1) if len(pins) else []
    for before, after in zip([None, *anchors], [*anchors, None], strict=True):
        start = 0 if before is None else before[-1]
        stop = len(row) if after is None else after[0] + 1
        if stop - start > 1:
            inner = known[(known >= start) & (known < stop)]
            count = np.clip(len(inner) // 4, 1, end_points)
            first = inner[:count] if before is None else before[-end_points:]
            last = inner[-count:] if after is None else after[:end_points]
            yield slice(start, stop), row[first].mean(), row[last].mean()


def _unit_step(heights: np.ndarray, widths: np.ndarray) -> tuple[np.ndarray, int]:
    """The background of a row whose ends are at 0 and 1, and the passes that it took."""
    middles, widths = _midpoints(heights), widths / (widths.sum() or 1.0)
    curve = np.zeros_like(heights)
    for count in range(1, _MOST_PASSES + 1):
        areas = (widths * (middles - _midpoints(curve))).cumsum()
        if areas[-1] <= 0:
            break
        areas /= areas[-1]
        change, curve[1:] = abs(areas - curve[1:]).max(), areas
        if change <= _TOLERANCE:
            if abs(curve - 0.5).max() <= 0.5 + _OVERSHOOT:
                return curve, count
            break
    climb(middles, widths, curve)
    return curve, count


def _midpoints(values: np.ndarray) -> np.ndarray:
    return (values[1:] + values[:-1]) / 2
