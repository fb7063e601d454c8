"""Run the network on cells. `training/model.py` is the same forward pass, with gradients."""

from collections.abc import Mapping

import numpy as np
from scipy.ndimage import uniform_filter1d

from .._kernels.activations import steer
from .._kernels.cell_fits import smooth_varying
from .._kernels.convolution import convolve, make_filter
from .._kernels.levels import add_stretched, shrink, shrink_features
from .architecture import (
    ANCHOR_WEIGHT,
    N_RESIDUALS,
    N_STAGES,
    band_outputs,
    head_order,
    is_first,
    layer_sizes,
    u_net,
)
from .band import N_FACTORS, reaches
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

    def add_stretched(self, coarse: np.ndarray, onto: np.ndarray) -> np.ndarray:
        add_stretched(coarse, onto)
        return onto

    def predict(self, inputs: Inputs) -> list[np.ndarray]:
        """The baseline on the cells. Later weights add the band's reach below and above it, and
        the chance that it lacks detail."""
        baseline = inputs.curves[:, START].copy()
        n_features = self._layers["stages.0.features"].weights.shape[1]
        features = inputs.features[..., :n_features]
        shrunk = None if self.first_layout else shrink_features(features)
        levels: list[np.ndarray] = []
        for stage in range(N_STAGES):
            levels = u_net(self, stage, features, shrunk, _residuals(inputs, baseline), levels)
            outputs = self.layer(f"stages.{stage}.head", levels[0])
            baseline = _refit(inputs, baseline, outputs, self._order)
        if self.first_layout:
            return [baseline]
        logs = band_outputs(self, levels)[..., : N_FACTORS + 1].transpose(2, 0, 1)
        *factors, odds = np.exp(np.ascontiguousarray(logs).clip(-12, 12))
        return [baseline, *reaches(inputs, baseline, factors), odds / (1.0 + odds)]


def _residuals(inputs: Inputs, baseline: np.ndarray) -> np.ndarray:
    residual = inputs.middle - baseline
    nearby = uniform_filter1d(residual, 9, mode="constant")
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
