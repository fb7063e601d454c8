"""How the candidates of `BaselineCV` fared."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted

from .._calibration.baseline_cv import BaselineCV
from ._canvas import single_axes

_STYLES = {True: ("o", "C0", "with SNV"), False: ("x", "C1", "without SNV")}
_OFFSET = 0.3  # Keeps the two lines of a candidate apart.


class BaselineCVDisplay:
    """The score of each candidate of a `BaselineCV`, with the best at the top.

    A line leads from the candidate's error on the rows as they are to that under a new background.

    Parameters
    ----------
    results : pandas.DataFrame
        The `results_` of a fitted `BaselineCV`.

    Attributes
    ----------
    figure_ : matplotlib Figure
    ax_ : matplotlib Axes

    Examples
    --------
    >>> from skbaseline import BaselineCV
    >>> from skbaseline.datasets import make_mixtures
    >>> from skbaseline.plotting import BaselineCVDisplay
    >>> data = make_mixtures(random_state=0)
    >>> display = BaselineCVDisplay.from_estimator(BaselineCV().fit(data.X, data.y))
    """

    def __init__(self, *, results: pd.DataFrame) -> None:
        self.results = results

    @classmethod
    def from_estimator(cls, estimator: BaselineCV | Pipeline, *, ax: Any = None) -> Self:
        """Plot the results of a fit.

        Parameters
        ----------
        estimator : BaselineCV, or a Pipeline that holds one
            Already fitted.
        ax : matplotlib Axes, default=None
            Where to draw. None makes a figure.

        Returns
        -------
        display : BaselineCVDisplay
        """
        steps = list(estimator) if isinstance(estimator, Pipeline) else [estimator]
        if not (found := [step for step in steps if isinstance(step, BaselineCV)]):
            raise TypeError(f"estimator must be a BaselineCV or hold one, got {estimator!r}.")
        check_is_fitted(found[0])
        return cls(results=found[0].results_).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on `ax`, or in a new figure, and return the display."""
        self.ax_ = ax = single_axes(ax)
        self.figure_ = ax.figure
        places, names = pd.factorize(self.results["candidate"])
        scores, errors = self.results["score"].to_numpy(), self.results["rmsecv"].to_numpy()
        drifted = self.results.get("rmsecv_drift", self.results["rmsecv"]).to_numpy()
        with_snv = self.results["snv"].to_numpy(bool)
        places = places + _OFFSET * (~with_snv & with_snv.any())
        for snv, (marker, colour, label) in _STYLES.items():
            if (rows := with_snv == snv).any():
                ax.hlines(places[rows], errors[rows], drifted[rows], color=colour, linewidth=0.8)
                ax.plot(scores[rows], places[rows], marker, color=colour, label=label)
        if (drifted != errors).any():
            ax.plot(errors, places, "k|", label="RMSECV")
            ax.plot(drifted, places, "k>", markersize=3, label="RMSECV with a new background")
        ax.plot(scores[0], places[0], "ko", markersize=12, fillstyle="none", label="chosen")
        ax.set_yticks(range(len(names)), names)
        ax.set(xlabel="Score and RMSECV, lower is better", ylim=(len(names) - 0.3, -0.7))
        if drifted[np.isfinite(drifted)].max(initial=errors.max()) > 10 * errors.min() > 0:
            ax.set_xscale("log")
        ax.grid(axis="y", color="0.9")
        ax.legend()
        return self
