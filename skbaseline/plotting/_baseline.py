"""Spectra, their baselines and what is left."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core.protocols import has_band
from .._core.signatures import readable
from ._canvas import SPECTRUM_STYLE, axes_pair, describe_axis, follow_direction, pyplot, shade_band
from ._spectra import as_floats, check_corrector, select_rows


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
        estimator: Any,
        X: ArrayLike,
        *,
        rows: ArrayLike | None = 0,
        by_doubt: bool = False,
        ax: Any = None,
    ) -> Self:
        """Plot the baselines that a fitted corrector finds, with their band if it has one.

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
        order = np.arange(np.shape(X)[0])
        if by_doubt:
            if not has_band(estimator):
                raise ValueError(f"by_doubt needs an error band, which {estimator!r} lacks.")
            parts = estimator.decompose(X)
            order = np.lexsort((-parts.doubt, ~parts.doubtful))
        shown = order if rows is None else order[np.array(rows, int, ndmin=1)]
        spectra = select_rows(X, shown) if by_doubt else spectra
        if has_band(estimator):
            parts = estimator.decompose(spectra)
            curves = {"baselines": parts.baseline, "lower": parts.lower, "upper": parts.upper}
        else:
            curves = {"baselines": as_floats(estimator.estimate_baseline(spectra))}
        display = cls(x=estimator.x_, spectra=as_floats(spectra), **curves).plot(ax)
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
        spectra, baselines = np.atleast_2d(as_floats(self.spectra), as_floats(self.baselines))
        curves = [
            (upper, spectra, SPECTRUM_STYLE),
            (upper, baselines, {"color": "C3", "linewidth": 1.2, "label": "baseline"}),
            (lower, spectra - baselines, {"color": "C0", "linewidth": 0.8, "label": "corrected"}),
        ]
        for axes, rows, style in curves:
            for repeat in axes.plot(self.x, rows.T, **style)[1:]:
                repeat.set_label("_nolegend_")
        if self.lower is not None and self.upper is not None:
            edges = np.atleast_2d(as_floats(self.lower), as_floats(self.upper))
            for row, (low, high) in enumerate(zip(*edges, strict=True)):
                shade_band(upper, self.x, low, high, "C3", in_legend=row == 0)
        lower.axhline(0, color="black", linewidth=0.5)
        lower.set_xlabel("Axis (x)")
        for axes in (upper, lower):
            axes.set_ylabel("Intensity")
            follow_direction(axes, self.x)
            axes.legend()
        return self
