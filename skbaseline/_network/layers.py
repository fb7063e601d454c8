"""Run the network on cells. `training/model.py` is the same forward pass, with gradients."""

from collections.abc import Mapping
from copy import copy
from itertools import product

import numpy as np

from .._kernels.network.activations import steer
from .._kernels.network.cell_filters import moving_mean
from .._kernels.network.cell_fits import smooth_varying
from .._kernels.network.convolution import convolve, make_filter
from .._kernels.network.levels import add_half, add_stretched, shrink, shrink_features
from .architecture import (
    ANCHOR_WEIGHT,
    FIRST_FEATURES,
    N_FEATURES,
    N_RESIDUALS,
    N_STAGES,
    band_outputs,
    head_order,
    is_first,
    layer_sizes,
    u_net,
)
from .error_band import N_FACTORS, reaches
from .features import START, Channels, Inputs


class Network:
    """Weights laid out for the kernels, from the arrays of a file."""

    def __init__(self, arrays: Mapping[str, np.ndarray]) -> None:
        self.first_layout = is_first(arrays)
        self._order = np.array(head_order(self.first_layout), np.intp)
        self._layers = {
            name: make_filter(
                arrays[f"{name}.weight"].T.reshape(taps, n_in, n_out), arrays[f"{name}.bias"]
            )
            for name, (n_in, n_out, taps) in layer_sizes(self.first_layout).items()
        }

    def layer(
        self, name: str, x: np.ndarray, onto: np.ndarray | None = None, rectify: bool = False
    ) -> np.ndarray:
        return convolve(x, self._layers[name], onto=onto, rectify=rectify)

    def shrink(self, x: np.ndarray, factor: int) -> np.ndarray:
        return shrink(x, factor)

    def add_half(self, x: np.ndarray, onto: np.ndarray) -> np.ndarray:
        add_half(x, onto)
        return onto

    def add_stretched(self, coarse: np.ndarray, onto: np.ndarray) -> np.ndarray:
        add_stretched(coarse, onto)
        return onto

    def _for_features(self, inputs: Inputs) -> tuple["Network", np.ndarray]:
        """A network that takes only the features in use, and those of them that it knows."""
        n_known = FIRST_FEATURES if self.first_layout else N_FEATURES
        in_use = inputs.in_use[inputs.in_use < n_known]
        channels = {"features": in_use, "shortcut": np.concatenate([in_use, n_known + in_use])}
        net = copy(self)
        net._layers = self._layers.copy()
        for stage, kind in product(range(N_STAGES), channels):
            if (name := f"stages.{stage}.{kind}") in self._layers:
                net._layers[name] = self._layers[name].for_channels(channels[kind])
        return net, inputs.features[..., : len(in_use)]

    def predict(self, inputs: Inputs) -> list[np.ndarray]:
        """The baseline on the cells. Later weights add the error band's two reaches, and
        the chance that it lacks detail."""
        baseline = inputs.curves[:, START].copy()
        net, features = self._for_features(inputs)
        shrunk = None if self.first_layout else shrink_features(features)
        levels: list[np.ndarray] = []
        for stage in range(N_STAGES):
            levels = u_net(net, stage, features, shrunk, _residuals(inputs, baseline), levels)
            head = f"stages.{stage}.head"
            baseline = _refit(inputs, baseline, self.layer(head, levels[0]), self._order)
        if self.first_layout:
            return [baseline]
        logs = band_outputs(self, levels)[..., : N_FACTORS + 1].transpose(2, 0, 1)
        *factors, odds = np.exp(np.ascontiguousarray(logs).clip(-12, 12))
        return [baseline, *reaches(inputs, baseline, factors), odds / (1.0 + odds)]


def _residuals(inputs: Inputs, baseline: np.ndarray) -> np.ndarray:
    residual = inputs.middle - baseline
    nearby = moving_mean(residual, 9, "constant")
    features = Channels(len(residual), N_RESIDUALS)
    features.add_ratio(residual, inputs.noise)
    features.add_ratio(residual, inputs.size / 3)
    features.add_ratio(nearby, inputs.noise / 3)
    return features.by_cell()


def _refit(
    inputs: Inputs, baseline: np.ndarray, outputs: np.ndarray, order: np.ndarray
) -> np.ndarray:
    """The Whittaker fit whose values, weights and stiffness the network has set."""
    values, weights, lams = steer(
        outputs, order, inputs.curves, baseline, inputs.noise, inputs.size
    )
    if inputs.anchored.any():
        np.copyto(values, inputs.middle, where=inputs.anchored)
        weights[inputs.anchored] = ANCHOR_WEIGHT
    return smooth_varying(values, weights, lams)
