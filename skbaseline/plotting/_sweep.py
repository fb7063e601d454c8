"""One spectrum under several values of a parameter."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core.compat.signatures import readable
from .._core.data.containers import to_floats
from ..base import BaselineCorrector
from ._canvas import (
    SPECTRUM_STYLE,
    describe_axis,
    follow_direction,
    format_value,
    pyplot,
    single_axes,
)
from ._spectra import (
    check_corrector,
    check_param_range,
    refit_with,
    select_row,
)


@readable
class SweepDisplay:
    """One spectrum with its baseline at each value of a parameter.

    Parameters
    ----------
    x, spectrum : array-like of shape (n_features,)
        The axis and the measured spectrum.
    baselines : array-like of shape (n_values, n_features)
        The baseline at each value.
    param_name : str
        The parameter that varies.
    param_range : list of length n_values
        Its values.

    Attributes
    ----------
    figure_ : matplotlib Figure
    ax_ : matplotlib Axes

    Examples
    --------
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import make_arpls_spectra
    >>> from skbaseline.plotting import SweepDisplay
    >>> X = make_arpls_spectra(random_state=0).X
    >>> display = SweepDisplay.from_estimator(
    ...     ArPLS(lam=1e5).fit(X), X, param_name="lam", param_range=[1e4, 1e6, 1e8]
    ... )
    """

    def __init__(
        self,
        *,
        x: ArrayLike,
        spectrum: ArrayLike,
        baselines: ArrayLike,
        param_name: str,
        param_range: list[Any],
    ) -> None:
        self.x = x
        self.spectrum = spectrum
        self.baselines = baselines
        self.param_name = param_name
        self.param_range = param_range

    @classmethod
    def from_estimator(
        cls,
        estimator: BaselineCorrector,
        X: ArrayLike,
        *,
        param_name: str,
        param_range: Iterable[Any],
        row: int = 0,
        ax: Any = None,
    ) -> Self:
        """Vary one parameter of a fitted corrector, and keep the others as they were fitted.

        Parameters
        ----------
        estimator : fitted baseline corrector
            It is not changed.
        X : array-like of shape (n_samples, n_features)
            The spectra.
        param_name : str
            The parameter to vary, such as "lam".
        param_range : iterable
            Its values.
        row : int, default=0
            Position of the row to show.
        ax : matplotlib Axes, default=None
            Where to draw. None makes a figure.

        Returns
        -------
        display : SweepDisplay
        """
        check_corrector(estimator)
        spectrum, values = select_row(X, row), check_param_range(param_range)
        variants = [refit_with(estimator, X, spectrum, param_name, value) for value in values]
        display = cls(
            x=estimator.x_,
            spectrum=to_floats(spectrum)[0],
            baselines=np.vstack([variant.estimate_baseline(spectrum) for variant in variants]),
            param_name=param_name,
            param_range=values,
        ).plot(ax)
        describe_axis(display.ax_, estimator, X)
        display.ax_.legend()
        return display

    def plot(self, ax: Any = None) -> Self:
        """Draw on `ax`, or in a new figure, and return the display."""
        self.ax_ = ax = single_axes(ax)
        self.figure_ = ax.figure
        ax.plot(self.x, self.spectrum, **SPECTRUM_STYLE)
        colors = pyplot().get_cmap("plasma")(np.linspace(0, 0.85, len(self.param_range)))
        baselines = to_floats(self.baselines)
        for value, baseline, color in zip(self.param_range, baselines, colors, strict=True):
            label = f"{self.param_name} = {format_value(value)}"
            ax.plot(self.x, baseline, color=color, linewidth=1.2, label=label)
        ax.set(xlabel="Axis (x)", ylabel="Intensity")
        follow_direction(ax, self.x)
        ax.legend()
        return self
