"""The curve behind an "auto" choice."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._core.compat.signatures import readable
from .._core.data.containers import to_floats
from .._core.transformer import CurveTransformer
from ._canvas import format_value, single_axes


@readable
class AutoSearchDisplay:
    """The score of each candidate for an "auto" parameter, and the value that was chosen.

    Parameters
    ----------
    candidates, scores : array-like of shape (n_candidates,)
        The values tried and their scores. Lower is better; NaN and infinity leave gaps.
    chosen : float
        The value in use. It may lie between candidates.
    param_name : str
        The parameter that was searched.

    Attributes
    ----------
    figure_ : matplotlib Figure
    ax_ : matplotlib Axes

    Examples
    --------
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import make_arpls_spectra
    >>> from skbaseline.plotting import AutoSearchDisplay
    >>> X = make_arpls_spectra(random_state=0).X
    >>> AutoSearchDisplay.from_estimator(ArPLS().fit(X)).param_name
    'lam'
    """

    def __init__(
        self, *, candidates: ArrayLike, scores: ArrayLike, chosen: float, param_name: str
    ) -> None:
        self.candidates = candidates
        self.scores = scores
        self.chosen = chosen
        self.param_name = param_name

    @classmethod
    def from_estimator(
        cls, estimator: CurveTransformer, *, param_name: str | None = None, ax: Any = None
    ) -> Self:
        """Plot the search that ``fit`` made.

        Parameters
        ----------
        estimator : fitted corrector or smoother with an "auto" parameter
        param_name : str, default=None
            A key of its ``auto_search_``. None takes the first.
        ax : matplotlib Axes, default=None
            Where to draw. None makes a figure.

        Returns
        -------
        display : AutoSearchDisplay
        """
        check_is_fitted(estimator)
        searches = getattr(estimator, "auto_search_", {})
        if not searches:
            raise ValueError(f'{estimator!r} searched for no "auto" parameter, so it has no curve.')
        name = next(iter(searches)) if param_name is None else param_name
        if name not in searches:
            raise ValueError(f"param_name must be one of {list(searches)}, got {name!r}.")
        return cls(
            candidates=searches[name]["candidates"],
            scores=searches[name]["scores"],
            chosen=getattr(estimator, f"{name}_"),
            param_name=name,
        ).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on `ax`, or in a new figure, and return the display."""
        self.ax_ = ax = single_axes(ax)
        self.figure_ = ax.figure
        scores = np.where(np.isfinite(self.scores), self.scores, np.nan)
        ax.plot(self.candidates, scores, marker="o", markersize=3)
        label = f"chosen: {format_value(self.chosen)}"
        ax.axvline(self.chosen, color="C3", linestyle="--", label=label)
        ax.set_xscale(_scale_for(np.asarray(self.candidates)))
        ax.set_yscale("log" if (to_floats(scores) > 0).any() else "linear")
        ax.set(xlabel=self.param_name, ylabel="Score (lower is better)")
        ax.legend()
        return self


def _scale_for(candidates: np.ndarray) -> str:
    if candidates.dtype.kind not in "iuf" or candidates.min() <= 0:
        return "linear"
    # A logit scale spreads out values that lie close to 1, as those of alpha do.
    return "logit" if candidates.min() >= 0.5 and candidates.max() < 1 else "log"
