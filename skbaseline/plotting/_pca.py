"""Principal component scores before and after a correction."""

from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._calibration.protocols import Transformer
from .._calibration.targets import check_per_row
from .._core.compat.signatures import readable
from .._core.data.containers import to_floats
from ..evaluation._pca import principal_scores
from ._canvas import axes_pair

_MARKERS = "o^sDvPX"


@readable
class PCAScoresDisplay:
    """The first two principal components, before and after a correction, side by side.

    Parameters
    ----------
    scores : array-like of shape (2, n_samples, 2)
        The scores before and after.
    explained_variance : array-like of shape (2, 2)
        Each component's share of the variance, before and after.
    labels : array-like of shape (n_samples,), default=None
        The class of each row.

    Attributes
    ----------
    figure_ : matplotlib Figure
    ax_ : ndarray of two matplotlib Axes

    Examples
    --------
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import make_tablets
    >>> from skbaseline.plotting import PCAScoresDisplay
    >>> data = make_tablets(random_state=0)
    >>> display = PCAScoresDisplay.from_estimator(ArPLS(lam=1e4).fit(data.X), data.X, data.y)
    """

    def __init__(
        self, *, scores: ArrayLike, explained_variance: ArrayLike, labels: ArrayLike | None = None
    ) -> None:
        self.scores = scores
        self.explained_variance = explained_variance
        self.labels = labels

    @classmethod
    def from_estimator(
        cls,
        estimator: Transformer,
        X: ArrayLike,
        labels: ArrayLike | None = None,
        *,
        ax: Any = None,
    ) -> Self:
        """Fit one PCA to the spectra and another to the corrected spectra.

        Parameters
        ----------
        estimator : fitted transformer or pipeline
        X : array-like of shape (n_samples, n_features)
            The spectra, with no missing values.
        labels : array-like of shape (n_samples,), default=None
            The class of each row, shown by colour and marker.
        ax : two matplotlib Axes, default=None
            Where to draw. None makes a figure.

        Returns
        -------
        display : PCAScoresDisplay
        """
        before = principal_scores(X, 2, "X")
        after = principal_scores(estimator.transform(X), 2, "The estimator's output")
        scores, explained = map(np.array, zip(before, after, strict=True))
        if labels is not None:
            labels = check_per_row(labels, "labels", scores.shape[1])
        return cls(scores=scores, explained_variance=explained, labels=labels).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on the two axes `ax`, or in a new figure, and return the display."""
        self.ax_ = axes_pair(ax, ncols=2, figsize=(8, 3.8))
        self.figure_ = self.ax_[0].figure
        scores, explained = to_floats(self.scores), to_floats(self.explained_variance)
        labels = np.zeros(scores.shape[1]) if self.labels is None else np.asarray(self.labels)
        classes, names = pd.factorize(labels, sort=True)
        panels = zip(self.ax_, ("Uncorrected", "Corrected"), scores, explained, strict=True)
        for axes, title, points, (first, second) in panels:
            for index, name in enumerate(names):
                marker = _MARKERS[index % len(_MARKERS)]
                axes.scatter(*points[classes == index].T, s=20, marker=marker, label=str(name))
            axes.set(title=title, xlabel=f"PC 1 ({first:.1%})", ylabel=f"PC 2 ({second:.1%})")
        if self.labels is not None:
            # The legend goes outside the axes, where its markers cannot be mistaken for samples.
            self.ax_[1].legend(loc="upper left", bbox_to_anchor=(1, 1))
        return self
