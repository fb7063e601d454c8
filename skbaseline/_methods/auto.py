"""A Whittaker fit whose weights and stiffness a trained network sets."""

import os

import numpy as np

from .._core.axis import Axis, Ranges
from .._core.public import public
from .._core.validation import check_number
from .._network import weights
from .._network.architecture import is_first
from .._network.layers import Network
from .._network.baselines import learned_baselines
from ..base import BaselineCorrector


@public
class AutoBaseline(BaselineCorrector):
    """A baseline with nothing to tune, which bends where the background does and bridges bands.

    A small network, trained on simulated spectra, sets the weights and the local stiffness of a
    Whittaker fit for each row. It also gives an error band, which `decompose` returns, and an
    `UncertainBaselineWarning` where that is as wide as the signal. docs/autobaseline.md says how
    it works, how well, and where it fails.

    Parameters
    ----------
    peak_width : float or None, default=None
        The full width at half height of the widest real peak, in axis units (points without
        `x`). A peak up to 1.2 times this width is kept, and a feature from 2.5 times this width is
        removed as background. None leaves it to the network which is which.
    network : str, path or None, default=None
        The name of shipped weights, such as "2026-12", or the path of your own from
        `python -m training`. None takes the newest.
    {common}

    Attributes
    ----------
    network_ : str
        The name or path of the weights in use. A pickle keeps them when newer ones are released.
    own_weights_ : dict of ndarray, or None
        The contents of your own file of weights, so that a pickle opens without it.
    {fitted}

    Examples
    --------
    Bands on a background that sets in steeply behind a filter edge:

    >>> import numpy as np
    >>> from skbaseline import AutoBaseline
    >>> shift = np.arange(100.0, 2000)
    >>> background = 900 * np.exp(-shift / 700) / (1 + np.exp((170 - shift) / 10))
    >>> narrow, broad = np.exp(-(((shift - [[600], [1400]]) / [[8], [40]]) ** 2))
    >>> y = np.random.default_rng(0).normal(background + 100 * narrow + 50 * broad)
    >>> corrected = AutoBaseline(x=shift).fit_transform([y])[0]
    >>> [round(corrected[shift == at].item(), -1) + 0 for at in (220, 600, 1000, 1400)]
    [0.0, 100.0, 0.0, 50.0]
    """

    network: str | os.PathLike[str] | None = None
    own_weights_: dict[str, np.ndarray] | None = None

    _takes_nan = True
    _takes_anchors = True

    def __init__(
        self,
        *,
        peak_width: float | None = None,
        network: str | os.PathLike[str] | None = None,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        self.peak_width = peak_width
        self.network = network
        self.x = x
        self.exclude = exclude
        self.anchor = anchor
        self.peaks = peaks
        self.n_jobs = n_jobs

    def _check_parameters(self) -> None:
        super()._check_parameters()
        if self.peak_width is not None:
            check_number("peak_width", self.peak_width, 0)
        if not isinstance(self.network, str | os.PathLike | None):
            raise ValueError(f"network must be a name, a path or None; got {self.network!r}.")

    def _learn_from_grid(self) -> None:
        source = weights.NEWEST if self.network is None else self.network
        is_own = source not in weights.shipped_names()
        self.own_weights_ = weights.read_arrays(source) if is_own else None
        self.network_ = os.fspath(source)

    @property
    def _has_error_band(self) -> bool:
        own = self.own_weights_
        return not (weights.shipped(self.network_).first_layout if own is None else is_first(own))

    def _baselines(self, spectra: np.ndarray) -> np.ndarray:
        return self._baselines_with_band(spectra, slice(0))[0]

    def _baselines_with_band(
        self, spectra: np.ndarray, points: slice
    ) -> tuple[np.ndarray, np.ndarray]:
        own, grid = self.own_weights_, self.grid_
        network = weights.shipped(self.network_) if own is None else Network(own)
        return learned_baselines(spectra, grid.x, grid.anchored, network, self.peak_width, points)
