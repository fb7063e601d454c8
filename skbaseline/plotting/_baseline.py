"""Spectra, their baselines and what is left."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core.compat.signatures import readable
from .._core.data.containers import to_floats
from ..base import BaselineCorrector, Decomposition
from ._canvas import axes_pair, describe_axis, follow_direction, pyplot
from ._curves import draw_correction
from ._spectra import check_corrector, select_rows


@readable
class BaselineDisplay:
    """Spectra with their baselines, above the corrected spectra.

    Parameters
    ----------
    x : array-like of shape (n_features,)
        The axis.
    spectra, baselines : array-like of shape (n_rows, n_features) or (n_features,)
        The measured spectra and their baselines.
    lower, upper : array-like of the same shape, default=None
        The error band, which is shaded.

    Attributes
    ----------
    rows_ : ndarray of int
        From `from_estimator`: the positions in `X` of the rows that are shown.
    figure_ : matplotlib Figure
    ax_ : ndarray of two matplotlib Axes, or the one Axes that was given

    Examples
    --------
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import make_arpls_spectra
    >>> from skbaseline.plotting import BaselineDisplay
    >>> X = make_arpls_spectra(random_state=0).X
    >>> display = BaselineDisplay.from_estimator(ArPLS(lam=1e6).fit(X), X)
    """

    rows_: np.ndarray

    def __init__(
        self,
        *,
        x: ArrayLike,
        spectra: ArrayLike,
        baselines: ArrayLike,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> None:
        self.x = x
        self.spectra = spectra
        self.baselines = baselines
        self.lower = lower
        self.upper = upper

    @classmethod
    def from_estimator(
        cls,
        estimator: BaselineCorrector,
        X: ArrayLike,
        *,
        rows: ArrayLike | None = 0,
        by_doubt: bool = False,
        ax: Any = None,
    ) -> Self:
        """Plot the baselines that a fitted corrector finds, with their error band if any.

        Parameters
        ----------
        estimator : fitted baseline corrector
        X : array-like of shape (n_samples, n_features)
            The spectra.
        rows : int, list of int or None, default=0
            Positions of the rows to show. None shows all.
        by_doubt : bool, default=False
            Count `rows` from the most doubtful, so that `rows=[0, 1, 2]` shows the worst three.
        ax : matplotlib Axes, or two of them, default=None
            Where to draw. One Axes takes all the curves; None makes a figure with two.

        Returns
        -------
        display : BaselineDisplay
        """
        check_corrector(estimator)
        spectra = select_rows(X, rows)
        shown = np.arange(np.shape(X)[0])
        shown = shown if rows is None else shown[np.array(rows, int, ndmin=1)]
        if by_doubt:
            parts = estimator.decompose(X)
            if parts.doubt is None:
                raise ValueError(f"by_doubt needs an error band, which {estimator!r} lacks.")
            shown = np.lexsort((-to_floats(parts.doubt), -to_floats(parts.doubtful)))[shown]
            spectra, curves = select_rows(X, shown), _curves_of(parts, shown)
        else:
            curves = _curves_of(estimator.decompose(spectra))
        display = cls(x=estimator.x_, spectra=to_floats(spectra), **curves).plot(ax)
        display.rows_ = shown
        panels = np.ravel(display.ax_)
        for panel in panels:
            describe_axis(panel, estimator, X)
        panels[0].legend()
        if len(panels) > 1:
            panels[0].set_xlabel("")
        return display

    def plot(self, ax: Any = None) -> Self:
        """Draw on `ax`, as in `from_estimator`, and return the display."""
        if isinstance(ax, pyplot().Axes):
            self.ax_: Any = ax
            upper = lower = ax
        else:
            self.ax_ = upper, lower = axes_pair(ax, nrows=2, sharex=True, figsize=(7, 5))
        self.figure_ = upper.figure
        spectra, baselines = np.atleast_2d(to_floats(self.spectra), to_floats(self.baselines))
        error_band = None
        if self.lower is not None and self.upper is not None:
            error_band = np.atleast_2d(to_floats(self.lower), to_floats(self.upper))
        draw_correction(
            upper,
            lower,
            np.asarray(self.x),
            spectra=spectra,
            baselines=baselines,
            corrected=spectra - baselines,
            error_band=error_band,
        )
        lower.set_xlabel("Axis (x)")
        for axes in (upper, lower):
            axes.set_ylabel("Intensity")
            follow_direction(axes, self.x)
            axes.legend()
        return self


def _curves_of(
    parts: Decomposition, rows: np.ndarray | slice = slice(None)
) -> dict[str, np.ndarray]:
    curves = {"baselines": parts.baseline, "lower": parts.lower, "upper": parts.upper}
    return {name: values[rows] for name, values in curves.items() if values is not None}
