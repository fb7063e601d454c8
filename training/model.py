"""The network in PyTorch. `skbaseline._network.layers` is its forward pass for inference."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from skbaseline._kernels.network.cell_fits import smooth_varying
from skbaseline._network.architecture import (
    ANCHOR_WEIGHT,
    FIRST_CURVES,
    N_CURVES,
    N_STAGES,
    SHRINK,
    band_outputs,
    head_order,
    layer_sizes,
    u_net,
)
from skbaseline._network.error_band import N_FACTORS, reaches
from skbaseline._network.features import START

# The size of a layer's first weights, by the end of its name.
_GAINS = {"first": 1.4, "second": 0.4, "scatter": 0.4, "shortcut": 0.3, "head": 0.05}


class Whittaker(torch.autograd.Function):
    """z = (W + DᵀΛD)⁻¹ W v. The matrix is symmetric, so the gradient is one more such solve."""

    @staticmethod
    def forward(context: Any, values: Tensor, weights: Tensor, lams: Tensor) -> Tensor:
        curves = _solve(values, weights, lams)
        context.save_for_backward(values, weights, lams, curves)
        return curves

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        values, weights, lams, curves = context.saved_tensors
        adjoint = _solve(gradients[0] / weights, weights, lams)
        by_lam = functional.pad(-adjoint.diff(2) * curves.diff(2), (1, 1))
        return adjoint * weights, adjoint * (values - curves), by_lam


def _solve(*tensors: Tensor) -> Tensor:
    return torch.from_numpy(smooth_varying(*(tensor.detach().numpy() for tensor in tensors)))


class Model:
    """The weights as tensors, and the operations that `architecture` wires together."""

    first_layout = False

    def __init__(self, start: Mapping[str, np.ndarray] | None = None) -> None:
        """Random weights, or those of `start`, to which the layers that it lacks add nothing."""
        self.sizes = layer_sizes()
        self.parameters: dict[str, Tensor] = {}
        for name, (n_in, n_out, taps) in self.sizes.items():
            gain = _GAINS.get(name.rpartition(".")[2], 0.7)
            if start and name.startswith("stages") and not name.endswith("first"):
                gain = 0
            weight = torch.randn(n_out, taps * n_in) * gain / (taps * n_in) ** 0.5
            self.parameters |= {f"{name}.weight": weight, f"{name}.bias": torch.zeros(n_out)}
        for stage in range(N_STAGES):
            # Start near a plain smoothing of the data, which the weights then only have to steer.
            bias = self.parameters[f"stages.{stage}.head.bias"]
            *curves, kept, sunk = head_order()[: N_CURVES + 2]
            bias[[*curves[3:FIRST_CURVES], kept]], bias[[*curves[FIRST_CURVES:], sunk]] = -1, -3
        for name, array in (start or {}).items():
            self.parameters[name][tuple(map(slice, array.shape))] = torch.from_numpy(array)
        for parameter in self.parameters.values():
            parameter.requires_grad_()

    def arrays(self) -> dict[str, np.ndarray]:
        """What a file of weights holds."""
        return {name: value.detach().half().numpy() for name, value in self.parameters.items()}

    def layer(self, name: str, x: Tensor, onto: Any = None, rectify: bool = False) -> Tensor:
        weight, bias = self.parameters[f"{name}.weight"], self.parameters[f"{name}.bias"]
        _, n_out, taps = self.sizes[name]
        if taps == 1:
            x = functional.linear(x, weight, bias)
        else:
            weight = _as_image(weight.view(n_out, taps, -1))
            x = _as_cells(functional.conv2d(_as_image(x), weight, bias, padding=(0, taps // 2)))
        x = x if onto is None else x + onto
        return x.relu() if rectify else x

    def shrink(self, x: Tensor, factor: int) -> Tensor:
        pools = functional.avg_pool2d, functional.max_pool2d
        return torch.cat([_as_cells(pool(_as_image(x), (1, factor))) for pool in pools], 2)

    def add_half(self, x: Tensor, onto: Tensor) -> Tensor:
        return onto + 0.5 * x

    def add_stretched(self, coarse: Tensor, onto: Tensor) -> Tensor:
        image = functional.interpolate(_as_image(coarse), scale_factor=(1, SHRINK), mode="bilinear")
        return onto + _as_cells(image)

    def __call__(self, inputs: Any) -> tuple[list[Tensor], tuple[Tensor, Tensor], Tensor]:
        """From `Inputs` of tensors: the baseline after each stage, the error band's two reaches,
        and the log-odds that the baseline lacks detail."""
        baselines = [inputs.curves[:, START]]
        shrunk = self.shrink(inputs.features, SHRINK)
        levels: list[Tensor] = []
        for stage in range(N_STAGES):
            residuals = _residuals(
                inputs.middle - baselines[-1].detach(), inputs.noise, inputs.size
            )
            levels = u_net(self, stage, inputs.features, shrunk, residuals, levels)
            baselines.append(self._refit(stage, inputs, baselines[-1], levels[0]))
        logs = band_outputs(self, levels).permute(2, 0, 1)
        sides = reaches(inputs, baselines[-1].detach(), logs[:N_FACTORS].clamp(-12, 12).exp())
        return baselines[1:], sides, logs[N_FACTORS]

    def _refit(self, stage: int, inputs: Any, baseline: Tensor, level: Tensor) -> Tensor:
        used = head_order()
        weight, bias = (
            self.parameters[f"stages.{stage}.head.{part}"] for part in ("weight", "bias")
        )
        # Channels first from here: operations across a short last dimension are slow.
        head = weight[used].expand(len(level), -1, -1)
        out = torch.baddbmm(bias[used, None], head, level.transpose(1, 2))
        if out.requires_grad:
            out.register_hook(_even_out_rows)
        logits, controls = out.split([N_CURVES + 2, 3], 1)
        shares, kept, sunk = (2 * logits).softmax(1).split([N_CURVES, 1, 1], 1)
        shift, trust, stiffness = controls.unbind(1)
        last = baseline.detach()
        move = (shares * (inputs.curves - last[:, None]).float()).sum(1)
        tails = (
            2 * inputs.size * sunk[:, 0] + 0.3 * inputs.noise * (1.5 * shift).clamp(-9, 9).sinh()
        )
        mixed = last + move + kept[:, 0] * (baseline - last)
        values = torch.where(inputs.anchored, inputs.middle, mixed - tails)
        weights = torch.where(inputs.anchored, ANCHOR_WEIGHT, (3 * trust).sigmoid() + 1e-6)
        lams = (8 + 12 * (0.25 * stiffness).tanh()).exp()
        return Whittaker.apply(values, weights.double(), lams.double())


def _as_image(x: Tensor) -> Tensor:
    """A channels-last image, which the CPU kernels take without reordering."""
    return x[:, None].permute(0, 3, 1, 2)


def _as_cells(image: Tensor) -> Tensor:
    return image.permute(0, 2, 3, 1).squeeze(1)


def _residuals(residual: Tensor, noise: Tensor, size: Tensor) -> Tensor:
    nearby = functional.avg_pool1d(residual[:, None], 9, 1, 4)[:, 0]
    ratios = torch.stack([residual / noise, 3 * residual / size, 3 * nearby / noise], 2).float()
    return 0.4 * ratios.abs().log1p() * ratios.sign()


def _even_out_rows(gradient: Tensor) -> Tensor:
    """Cap each row's gradient, or the few rows that react most would drown the others."""
    norms = gradient.norm(dim=(1, 2), keepdim=True)
    return gradient * (2 * norms.median() / (norms + 1e-30)).clamp(max=1)
