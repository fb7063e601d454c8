"""A measured blank, and a smooth rest."""

import os
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._core import inputs
from .._core.axis import Axis, Ranges
from .._core.public import public
from .._core.running import usable_rows
from .._core.validation import check_option
from .._kernels.gaps import bridge_gaps
from ..base import Decomposition
from .amounts import find_amounts
from .auto import AutoBaseline
from .given_spectra import read_spectra


@public
class BlankBaseline(AutoBaseline):
    """Subtract a measured blank, in the amount that each row holds, and the smooth rest.

    Parameters
    ----------
    blank : array-like of shape (n_features,) or (n_blanks, n_features), or None, default=None
        The measured spectra. With None, only the smooth rest is removed.
    scale : bool, default=True
        Find the amounts. False subtracts one blank as it is.
    peak_width : float or None, default=None
        As in `AutoBaseline`.
    network : str, path or None, default=None
        As in `AutoBaseline`.
    {common}
    """

    def __init__(
        self,
        *,
        blank: ArrayLike | None = None,
        scale: bool = True,
        peak_width: float | None = None,
        network: str | os.PathLike[str] | None = None,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(
            peak_width=peak_width,
            network=network,
            x=x,
            exclude=exclude,
            anchor=anchor,
            peaks=peaks,
            n_jobs=n_jobs,
        )
        self.blank = blank
        self.scale = scale

    def decompose(self, X: ArrayLike) -> Decomposition:
        """As in every baseline class, and with the `amounts` of the blanks in each row."""
        parts = super().decompose(X)
        fitted, matrix = inputs.read_after_fit(self, X)
        return replace(parts, amounts=fitted.__amounts(usable_rows(fitted, matrix)))

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_option("scale", self.scale, [False, True])

    def _learn_from_grid(self) -> None:
        super()._learn_from_grid()
        labels = getattr(self, "feature_names_in_", self._skbaseline_labels)
        axes = [axis for axis in (labels, None if self.x is None else self.x_) if axis is not None]
        self.blank_ = np.empty((0, len(self.x_)))
        if self.blank is not None:
            self.blank_ = read_spectra("blank", self.blank, axes, ~self.excluded_, not self.scale)

    def _baselines_with_band(
        self, spectra: np.ndarray, points: slice
    ) -> tuple[np.ndarray, np.ndarray]:
        held = (self.__amounts(spectra)[:, :, None] * self.__blanks()).sum(axis=1)
        baselines, reaches = super()._baselines_with_band(spectra - held, points)
        return baselines + held, reaches

    def __blanks(self) -> np.ndarray:
        blanks = self.grid_.from_columns(self.blank_) * (-1 if self.peaks == "negative" else 1)
        bridge_gaps(blanks, self.grid_.x)
        return blanks

    def __amounts(self, spectra: np.ndarray) -> np.ndarray:
        if self.scale:
            return find_amounts(spectra, self.__blanks())
        return np.ones((len(spectra), len(self.blank_)))
