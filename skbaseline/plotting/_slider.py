"""A slider that moves a parameter while the baseline follows."""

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
class SliderDisplay:
    """One spectrum and its baseline, with a slider for one parameter.

    The slider moves in a window opened by ``matplotlib.pyplot.show()``, or in a notebook under
    ``%matplotlib widget``. The parameters are those of `from_estimator`.

    Attributes
    ----------
    estimator_ : fitted baseline corrector
        A copy of the estimator at the slider's present value, with no parameter left "auto".
    slider_ : matplotlib.widgets.Slider
        Its value is a position in the range of values.
    figure_ : matplotlib Figure
    ax_ : matplotlib Axes

    Examples
    --------
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import make_arpls_spectra
    >>> from skbaseline.plotting import SliderDisplay
    >>> X = make_arpls_spectra(random_state=0).X
    >>> display = SliderDisplay.from_estimator(ArPLS(lam=1e6).fit(X), X)
    >>> display.slider_.set_val(display.slider_.val + 4)  # four steps make a decade
    >>> display.estimator_.lam
    10000000.0
    """

    def __init__(
        self,
        estimator: BaselineCorrector,
        X: ArrayLike,
        *,
        param_name: str | None = None,
        param_range: Iterable[float] | None = None,
        row: int = 0,
    ) -> None:
        self.estimator = estimator
        self.X = X
        self.param_name = param_name
        self.param_range = param_range
        self.row = row

    @classmethod
    def from_estimator(
        cls,
        estimator: BaselineCorrector,
        X: ArrayLike,
        *,
        param_name: str | None = None,
        param_range: Iterable[float] | None = None,
        row: int = 0,
        ax: Any = None,
    ) -> Self:
        """Start the slider at, or nearest to, the value that a fitted corrector uses.

        Parameters
        ----------
        estimator : fitted baseline corrector
            It is not changed.
        X : array-like of shape (n_samples, n_features)
            The spectra.
        param_name : str, default=None
            The parameter to move. None takes "lam" or "alpha", whichever the estimator has.
        param_range : iterable of numbers, default=None
            The slider's stops. For "lam" and "alpha", None spreads them around the fitted value.
        row : int, default=0
            Position of the row to show.
        ax : matplotlib Axes, default=None
            Where to draw. The slider takes a strip of its space. None makes a figure.

        Returns
        -------
        display : SliderDisplay
        """
        return cls(estimator, X, param_name=param_name, param_range=param_range, row=row).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on `ax`, or in a new figure, and return the display."""
        check_corrector(self.estimator)
        spectrum = select_row(self.X, self.row)
        name, values, start = _slider_values(self.estimator, self.param_name, self.param_range)
        self.ax_ = ax = single_axes(ax)
        self.figure_ = ax.figure
        x, measured = self.estimator.x_, to_floats(spectrum)[0]
        ax.plot(x, measured, **SPECTRUM_STYLE)
        (baseline,) = ax.plot(x, measured, color="C3", label="baseline")
        follow_direction(ax, x)
        describe_axis(ax, self.estimator, self.X)
        ax.legend()
        self.slider_ = pyplot().Slider(
            _strip_below(ax), name, 0, len(values) - 1, valinit=start, valstep=1
        )

        def move(position: float) -> None:
            value = values[round(position)]
            self.estimator_ = refit_with(self.estimator, self.X, spectrum, name, value)
            baseline.set_ydata(to_floats(self.estimator_.estimate_baseline(spectrum))[0])
            self.slider_.valtext.set_text(format_value(value))
            ax.figure.canvas.draw_idle()

        self.slider_.on_changed(move)
        move(start)
        # Matplotlib holds widgets weakly. This keeps the slider alive as long as its figure.
        ax.figure.canvas.mpl_connect("close_event", lambda _: self.slider_.disconnect_events())
        return self


def _slider_values(
    estimator: BaselineCorrector, name: str | None, param_range: Iterable[float] | None
) -> tuple[str, list[Any], int]:
    """The parameter's name, the slider's values, and the position of the fitted value."""
    parameters = estimator.get_params()
    if name is None:
        name = "alpha" if "alpha" in parameters else "lam"
    if name not in parameters:
        raise ValueError(
            f"{type(estimator).__name__} has no parameter {name!r}. "
            f"Pass one of {list(parameters)} as param_name."
        )
    fitted = getattr(estimator, f"{name}_", parameters[name])
    if param_range is None and name == "lam":
        param_range = (fitted * 10 ** np.linspace(-5, 5, 41)).tolist()
    elif param_range is None and name == "alpha":
        odds = fitted / (1 - fitted) * 10 ** np.linspace(-1.5, 1.5, 41)
        param_range = (odds / (1 + odds)).tolist()
    values = check_param_range(param_range)
    if len(values) < 2 or np.asarray(values).dtype.kind not in "iuf":
        raise ValueError(f"A slider needs two or more numbers in param_range, got {values!r}.")
    nearest = np.abs(np.asarray(values) - fitted).argmin() if np.isfinite(fitted) else -1
    return name, values, int(nearest) % len(values)


def _strip_below(ax: Any) -> Any:
    from matplotlib.colorbar import make_axes

    return make_axes(ax, location="bottom", fraction=0.06, shrink=0.75, aspect=25)[0]
