"""The histogram of residuals, for judging the asymmetry p."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core.compat.signatures import readable
from .._core.data.containers import to_floats
from ..base import BaselineCorrector
from ._canvas import single_axes
from ._spectra import check_corrector, select_rows


@readable
class ResidualDisplay:
    """Histogram of spectrum minus baseline, zoomed in on the noise.

    A baseline that cuts through the noise centres the hump on zero. A hump to the right of zero
    means that the baseline runs too low: raise ``p``.

    Parameters
    ----------
    residuals : array-like
        Spectra minus baselines, of any shape. NaN is left out.

    Attributes
    ----------
    figure_ : matplotlib Figure
    ax_ : matplotlib Axes

    Examples
    --------
    >>> from skbaseline import AsLS
    >>> from skbaseline.datasets import make_arpls_spectra
    >>> from skbaseline.plotting import ResidualDisplay
    >>> X = make_arpls_spectra(random_state=0).X
    >>> display = ResidualDisplay.from_estimator(AsLS(lam=1e6, p=0.01).fit(X), X)
    """

    def __init__(self, *, residuals: ArrayLike) -> None:
        self.residuals = residuals

    @classmethod
    def from_estimator(
        cls,
        estimator: BaselineCorrector,
        X: ArrayLike,
        *,
        rows: ArrayLike | None = None,
        ax: Any = None,
    ) -> Self:
        """Plot the residuals that a fitted corrector leaves.

        Parameters
        ----------
        estimator : fitted baseline corrector
        X : array-like of shape (n_samples, n_features)
            The spectra.
        rows : int, list of int or None, default=None
            Positions of the rows to pool. None pools all.
        ax : matplotlib Axes, default=None
            Where to draw. None makes a figure.

        Returns
        -------
        display : ResidualDisplay
        """
        check_corrector(estimator)
        return cls(residuals=to_floats(estimator.transform(select_rows(X, rows)))).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on `ax`, or in a new figure, and return the display."""
        residuals = to_floats(self.residuals)
        residuals = residuals[~np.isnan(residuals)]
        if residuals.size == 0:
            raise ValueError("Every residual is missing, so there is no histogram to draw.")
        self.ax_ = ax = single_axes(ax)
        self.figure_ = ax.figure
        low, high = _noise_window(residuals)
        outside = np.mean((residuals < low) | (residuals > high))
        ax.hist(residuals, bins=60, range=(low, high))
        label = f"baseline: {np.mean(residuals < 0):.0%} of points below"
        ax.axvline(0, color="C3", label=label)
        ax.set(xlabel=f"Spectrum − baseline ({outside:.0%} out of view)", ylabel="Points")
        ax.margins(y=0.2)  # room for the legend
        ax.legend()
        return self


def _noise_window(residuals: np.ndarray) -> tuple[float, float]:
    """A range that holds zero and the noise, sized by the shorter tail, which has no peaks."""
    low, median, high = np.quantile(residuals, [0.02, 0.5, 0.98])
    reach = 3 * min(median - low, high - median)
    return min(median - reach, 0), max(median + reach, 0)
