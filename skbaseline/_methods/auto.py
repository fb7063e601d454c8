"""A Whittaker fit whose weights and stiffness a trained network sets."""

import os
from weakref import WeakKeyDictionary

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.data.validation import check_number
from .._core.fitting.sample import Sample, consult_pilot
from .._core.public import public
from .._core.running import hooks, readings
from .._network import weights
from .._network.architecture import is_first
from .._network.layers import Network
from .._search.pilot import EACH, read_rows
from .._search.reading import Reading
from ..base import BaselineCorrector

# A user's own weights, laid out for the kernels. They are kept here, since a pickle must not name
# the class `Network`.
_own_networks: WeakKeyDictionary["AutoBaseline", tuple[dict, Network]] = WeakKeyDictionary()


@public
class AutoBaseline(BaselineCorrector):
    """A baseline with nothing to tune, which bends where the background does and bridges bands.

    A small network, trained on simulated spectra, sets the weights and the local stiffness of a
    Whittaker fit for each row. `fit` decides once for the whole set whether broad features are
    bands, and keeps them when in doubt. `decompose` also returns an error band. You get an
    `UncertainBaselineWarning` if `fit` kept such features, or if a baseline is a guess.

    Parameters
    ----------
    peak_width : float, "each" or None, default=None
        The full width at half height of the widest real peak, in axis units (points without
        `x`). A peak up to 1.2 times this width is kept, and a feature from 2.5 times this width is
        removed as background. "each" lets the network judge each row alone. None lets `fit` choose
        between that and a wide width.
    network : str, path or None, default=None
        The name of shipped weights, such as "2026-12", or the path of your own from
        `python -m training`. None takes the newest. With weights named here, `fit` chooses no
        width: `peak_width=None` then means "each".
    {common}

    Attributes
    ----------
    peak_width_ : float or "each"
        The width given or chosen. Pass it as `peak_width` to get the same baselines again.
    kept_ : ndarray of bool, of shape (n_features,)
        If `fit` chose the wide width, the columns where that keeps what "each" would remove.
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
    _sample_rows = 64

    def __init__(
        self,
        *,
        peak_width: float | str | None = None,
        network: str | os.PathLike[str] | None = None,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.peak_width = peak_width
        self.network = network

    def _check_parameters(self) -> None:
        super()._check_parameters()
        if isinstance(self.peak_width, str):
            if self.peak_width != EACH:
                raise ValueError(
                    f'peak_width must be a number, "each" or None; got {self.peak_width!r}.'
                )
        elif self.peak_width is not None:
            check_number("peak_width", self.peak_width, 0)
        if not isinstance(self.network, str | os.PathLike | None):
            raise ValueError(f"network must be a name, a path or None; got {self.network!r}.")

    def _learn_from_grid(self) -> None:
        source = weights.NEWEST if self.network is None else self.network
        is_own = source not in weights.shipped_names()
        self.own_weights_ = weights.read_arrays(source) if is_own else None
        self.network_ = os.fspath(source)
        self.peak_width_ = EACH if self.peak_width is None else self.peak_width
        self.kept_ = np.zeros(len(self.x_), bool)

    # This hook is marked as a default, so that changing another parameter needs no new fit.
    @hooks.default
    def _learn(self, sample: Sample) -> None:
        if len(sample.indices):
            given = None if readings.chooses_width(self) else self.peak_width_
            pilot = consult_pilot(sample, _network_of(self), given)
            self.peak_width_ = pilot.peak_width
            if pilot.chose_wide:
                self.kept_ = self.grid_.to_columns(pilot.kept()[1])

    @property
    def _has_error_band(self) -> bool:
        own = self.own_weights_
        return not (weights.shipped(self.network_).first_layout if own is None else is_first(own))

    def _baselines(self, spectra: np.ndarray) -> np.ndarray:
        return self._baselines_with_band(spectra, slice(0))[0]

    def _baselines_with_band(
        self, spectra: np.ndarray, points: slice
    ) -> tuple[np.ndarray, np.ndarray]:
        if self.peak_width is not None:
            return _read(self, spectra, self.peak_width, points)
        each = _read(self, spectra, EACH, points)
        if not readings.chose_wide(self):
            return each
        baselines, reaches = _read(self, spectra, self.peak_width_, points)
        gaps = (each.baselines - baselines)[:, points]
        return baselines, np.maximum(reaches, [-gaps, gaps])  # The error band spans both readings.


def _network_of(estimator: AutoBaseline) -> Network:
    if (own := estimator.own_weights_) is None:
        return weights.shipped(estimator.network_)
    if estimator not in _own_networks or _own_networks[estimator][0] is not own:
        _own_networks[estimator] = own, Network(own)
    return _own_networks[estimator][1]


def _read(
    estimator: AutoBaseline, spectra: np.ndarray, peak_width: float | str, points: slice
) -> Reading:
    network, grid = _network_of(estimator), estimator.grid_
    # The pilot is only there during `fit_transform`.
    pilot = getattr(estimator, "_skbaseline_pilot", None)
    if pilot is not None and pilot.network is network:
        return pilot.recall(spectra, peak_width, points)
    return read_rows(spectra, grid.x, grid.anchored, network, peak_width, points)
