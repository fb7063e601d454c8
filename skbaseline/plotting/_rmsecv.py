"""Cross-validated error against the number of PLS components."""

from collections.abc import Hashable
from typing import Any, Self

import pandas as pd

from ..evaluation._inputs import UNCORRECTED
from ._canvas import pyplot, single_axes


class RMSECVDisplay:
    """RMSECV by number of components, with a curve for each corrector.

    Parameters
    ----------
    rmsecv : pandas.DataFrame
        A row for each corrector and a column for each number of components.
    rmsecv_drift : pandas.DataFrame or None, default=None
        The same under a new background, which is drawn dotted.

    Attributes
    ----------
    figure_ : matplotlib Figure
    ax_ : matplotlib Axes

    Examples
    --------
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import make_mixtures
    >>> from skbaseline.evaluation import compare_pls
    >>> from skbaseline.plotting import RMSECVDisplay
    >>> data = make_mixtures(random_state=0)
    >>> display = RMSECVDisplay.from_results(compare_pls(ArPLS(lam=1e4), data.X, data.y, cv=5))
    """

    def __init__(self, *, rmsecv: pd.DataFrame, rmsecv_drift: pd.DataFrame | None = None) -> None:
        self.rmsecv = rmsecv
        self.rmsecv_drift = rmsecv_drift

    @classmethod
    def from_results(
        cls, results: pd.DataFrame, *, target: Hashable | None = None, ax: Any = None
    ) -> Self:
        """Plot the table that `skbaseline.evaluation.compare_pls` returned.

        Parameters
        ----------
        results : pandas.DataFrame
            The table.
        target : label, default=None
            The target to show, when the table has several.
        ax : matplotlib Axes, default=None
            Where to draw. None makes a figure.

        Returns
        -------
        display : RMSECVDisplay
        """
        if "rmsecv" not in getattr(results, "columns", ()) or results.index.nlevels < 2:
            raise TypeError("results must be the DataFrame that compare_pls returns.")
        if "target" in results.index.names:
            targets = results.index.unique("target").tolist()
            if target is None and len(targets) == 1:
                target = targets[0]
            if target not in targets:
                raise ValueError(f"target must be one of {targets}, got {target!r}.")
            results = results.xs(target, level="target")
        elif target is not None:
            raise ValueError(f"target is {target!r}, but the results have no target level.")
        names = results.columns.intersection(["rmsecv", "rmsecv_drift"])
        return cls(**{name: results[name].unstack("n_components") for name in names}).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on `ax`, or in a new figure, and return the display."""
        self.ax_ = ax = single_axes(ax)
        self.figure_ = ax.figure
        for name, errors in self.rmsecv.iterrows():
            style = {"color": "black", "linestyle": "--"} if name == UNCORRECTED else {}
            (line,) = ax.plot(errors, marker="o", markersize=4, label=name, **style)
            if self.rmsecv_drift is not None:
                ax.plot(self.rmsecv_drift.loc[name], ":", color=line.get_color())
        if self.rmsecv_drift is not None:
            ax.plot([], [], ":", color="0.4", label="with a new background")
        ax.xaxis.set_major_locator(pyplot().MaxNLocator(integer=True))
        ax.set(xlabel="PLS components", ylabel="RMSECV", yscale="log")
        ax.legend()
        return self
