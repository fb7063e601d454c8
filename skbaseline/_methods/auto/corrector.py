"""A Whittaker fit whose weights and stiffness a trained network sets."""

import os
from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np

from ..._core.data.axis import Axis, Ranges
from ..._core.data.validation import check_number, check_option, is_auto
from ..._core.fitting.parameters import is_fitted
from ..._core.fitting.sample import Sample, consult_pilot
from ..._core.public import public
from ..._core.running import hooks
from ..._core.running.estimates import Chunk, Estimate
from ..._network import weights
from ..._search.doubt import UNSURE
from ..._search.pilot import EACH, Pilot
from ...base import BaselineCorrector
from . import doubts, estimation
from .networks import network_of
from .steady import learn_set


@public
class AutoBaseline(BaselineCorrector):
    """A baseline that bends where the background does and bridges bands, with no λ to choose.

    A small network, trained on simulated spectra, sets the weights and the local stiffness of a
    Whittaker fit for each row. `fit` decides once for the whole set whether broad features are
    bands, and keeps them when in doubt. It also learns what the set's baselines have in common, so
    that replicates get the same one. `decompose` also returns an error band. You get an
    `UncertainBaselineWarning` if a band may have been erased.

    Parameters
    ----------
    peak_width : float, "each" or None, default=None
        The full width at half height of the widest real peak, in axis units (points without
        `x`). A peak up to 1.2 times this width is kept, and a feature from 2.5 times this width is
        removed as background. "each" lets the network judge each row alone. None, or "auto", lets
        `fit` choose between that and a wide width.
    steady : bool or "auto", default="auto"
        Whether a row's baseline departs from those of the training rows only as far as its spectrum
        does. With False, or after a fit on one row, the network judges each row alone. "auto" is
        True unless `network` names weights.
    network : str, path or None, default=None
        The name of shipped weights, such as "2026-12", or the path of your own from
        `python -m training`. None takes the newest. With weights named here, `fit` chooses no
        width: `peak_width=None` then means "each".
    {common}

    Attributes
    ----------
    peak_width_ : float or "each"
        The width given or chosen. Pass it as `peak_width` to keep this choice for another set.
    steady_ : bool
        Whether `fit` has learned what the baselines have in common.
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

    steady: bool | str = "auto"
    network: str | os.PathLike[str] | None = None
    own_weights_: dict[str, np.ndarray] | None = None

    peak_width_: float | str
    steady_: bool
    kept_: np.ndarray
    _skbaseline_learned: dict[str, Any]

    _takes_nan = True
    _takes_anchors = True
    _sample_rows = 64

    def __init__(
        self,
        *,
        peak_width: float | str | None = None,
        steady: bool | str = "auto",
        network: str | os.PathLike[str] | None = None,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.peak_width = peak_width
        self.steady = steady
        self.network = network

    def _check_parameters(self) -> None:
        super()._check_parameters()
        _check_width(self.peak_width)
        check_option("steady", self.steady, [True, False, "auto"])
        if not isinstance(self.network, str | os.PathLike | None):
            raise ValueError(f"network must be a name, a path or None; got {self.network!r}.")

    def _learn_from_grid(self) -> None:
        source = weights.NEWEST if self.network is None else self.network
        is_own = source not in weights.shipped_names()
        self.own_weights_ = weights.read_arrays(source) if is_own else None
        self.network_ = os.fspath(source)
        _forget_rows(self)

    # This hook is marked as a default, so that changing another parameter needs no new fit.
    @hooks.default
    def _learn(self, sample: Sample) -> None:
        if not len(sample.indices):
            return
        pilot = consult_pilot(sample, network_of(self), _given_width(self))
        unsure = _learn_from(self, pilot)
        if unsure.any() and not (sample.has_target or doubts.has_stated_width(self)):
            sample.doubts.append(doubts.of_sample(self, pilot, unsure))

    @property
    def _has_error_band(self) -> bool:
        return not network_of(self).first_layout

    def __skbaseline_estimate__(self, chunk: Chunk) -> Estimate:
        return estimation.estimate(self, chunk)

    def __skbaseline_needs_rows__(self) -> bool:
        chooses_width = _given_width(self) is None
        return chooses_width or _is_steady(self) or super().__skbaseline_needs_rows__()

    def __skbaseline_in_axis_units__(self) -> list[str]:
        width = ["peak_width"] if doubts.has_stated_width(self) else []
        return super().__skbaseline_in_axis_units__() + width

    def __setattr__(self, name: str, value: Any) -> None:
        is_new_width = name == "peak_width" and value is not vars(self).get(name, value)
        super().__setattr__(name, value)
        # A class that learns more from the rows waits for a new fit instead.
        if is_new_width and is_fitted(self) and not hooks.learns(self):
            with suppress(ValueError):  # A bad value is refused by the next call, as always.
                _take_up_width(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "network_" in state and "steady_" not in state:  # Releases before 0.5.
            chosen = {name: state[name] for name in {"peak_width_", "kept_"} & state.keys()}
            _forget_rows(self)
            if self.peak_width is None or hooks.learns(self):
                self.__dict__.update(chosen)


def _check_width(peak_width: object) -> None:
    if isinstance(peak_width, str):
        if peak_width not in (EACH, "auto"):
            raise ValueError(f'peak_width must be a number, "each" or None; got {peak_width!r}.')
    elif peak_width is not None:
        check_number("peak_width", peak_width, 0)


def _given_width(estimator: AutoBaseline) -> float | str | None:
    """None if `fit` is to choose."""
    if estimator.peak_width is None or is_auto(estimator.peak_width):
        return None if estimator.network is None else EACH
    return estimator.peak_width


def _is_steady(estimator: AutoBaseline) -> bool:
    return estimator.network is None if is_auto(estimator.steady) else bool(estimator.steady)


def _forget_rows(estimator: AutoBaseline) -> None:
    estimator.peak_width_ = _given_width(estimator) or EACH
    estimator.kept_ = np.zeros(len(estimator.x_), bool)
    estimator.steady_ = False
    estimator._skbaseline_learned = {}


def _learn_from(estimator: AutoBaseline, pilot: Pilot) -> np.ndarray:
    """Returns a mask of the pilot's rows that may have lost a band."""
    _forget_rows(estimator)
    rows, grid, learned = pilot.spectra, estimator.grid_, estimator._skbaseline_learned
    estimator.peak_width_, learned["rows"] = pilot.peak_width, rows
    if pilot.chose_wide:
        estimator.kept_ = grid.to_columns(pilot.kept())
    if _is_steady(estimator) and (model := learn_set(rows, pilot.reading, grid.x)):
        estimator.steady_, learned["set"] = True, model._asdict()
    if not doubts.has_error_band(estimator):
        return np.zeros(len(rows), bool)
    learned["risks"] = doubts.risks_of_sample(estimator, pilot)
    return learned["risks"] >= UNSURE


def _take_up_width(estimator: AutoBaseline) -> None:
    """Learn again from the rows that `fit` sampled, with the other parameters as they were then."""
    _check_width(width := estimator.peak_width)
    parameters = estimator._skbaseline_parameters | {"peak_width": width}
    refitted = copy(estimator)
    refitted.__dict__.update(parameters)
    if (rows := estimator._skbaseline_learned.get("rows")) is not None:
        grid, network = estimator.grid_, network_of(estimator)
        _learn_from(refitted, Pilot(rows, grid.x, grid.anchored, network, _given_width(refitted)))
    else:
        if _given_width(refitted) is None:  # Only a new fit can choose.
            parameters["peak_width"] = estimator.peak_width_
        _forget_rows(refitted)
    for name in ("peak_width_", "kept_", "steady_", "_skbaseline_learned"):
        setattr(estimator, name, getattr(refitted, name))
    estimator._skbaseline_parameters = parameters
