"""The network's sizes and wiring, which inference and `training/` share.

Arrays have the shape (rows, cells, channels). Later weights only add to the first layout, that of
"2026-12", so the layers in a file say what it takes.
"""

from collections.abc import Container
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

N_CELLS = 512
N_STAGES = 2
CHANNELS = (16, 32, 64, 96)
SHRINK = 4  # Each level has this many times fewer cells than the one before.

N_FEATURES, FIRST_FEATURES = 58, 42
N_CURVES, FIRST_CURVES = 18, 11
N_RESIDUALS = 3
ANCHOR_WEIGHT = 4.0

_GROUP = 16  # The convolution kernel computes this many outputs at once.


class Size(NamedTuple):
    n_in: int
    n_out: int
    taps: int = 1


def is_first(arrays: Container[str]) -> bool:
    """Whether a file of weights has the first layout, with no error band and no tiles."""
    return "band.head.bias" not in arrays


def layer_sizes(first_layout: bool = False) -> dict[str, Size]:
    """Every layer by name. Its weight has the shape (n_out, taps × n_in)."""
    n_features = FIRST_FEATURES if first_layout else N_FEATURES
    stage = {
        "features": Size(n_features, CHANNELS[0]),
        "residuals": Size(N_RESIDUALS, CHANNELS[0]),
        "gather": Size(2 * CHANNELS[-1], CHANNELS[-1]),
        "scatter": Size(CHANNELS[-1], CHANNELS[-1]),
        "head": Size(CHANNELS[0], _GROUP if first_layout else 2 * _GROUP),
    }
    blocks = {f"encode.{level}": size for level, size in enumerate(CHANNELS)}
    blocks |= {f"decode.{level}": size for level, size in enumerate(CHANNELS[:-1])}
    if not first_layout:
        blocks[f"decode.{len(CHANNELS) - 1}"] = CHANNELS[-1]
        stage["shortcut"] = Size(2 * n_features, CHANNELS[1])
    for name, size in blocks.items():
        stage[f"{name}.first"] = Size(size, size, 3)
        stage[f"{name}.second"] = Size(size, size, 1 if size == CHANNELS[0] else 3)
    for level, (fine, coarse) in enumerate(pairwise(CHANNELS)):
        stage[f"down.{level}"], stage[f"up.{level}"] = Size(2 * fine, coarse), Size(coarse, fine)
    sizes = {f"stages.{k}.{name}": size for k in range(N_STAGES) for name, size in stage.items()}
    if not first_layout:
        sizes["band.context"] = Size(CHANNELS[2], CHANNELS[1], 3)
        sizes["band.first"] = Size(CHANNELS[1], CHANNELS[1], 3)
        sizes["band.second"] = Size(CHANNELS[1], CHANNELS[1], 3)
        sizes["band.head"] = Size(CHANNELS[1], _GROUP)
    return sizes


def head_order(first_layout: bool = False) -> list[int]:
    """Where a stage's head gives a share for each curve, and then its five other outputs."""
    later = range(_GROUP, _GROUP + (0 if first_layout else N_CURVES - FIRST_CURVES))
    return [*range(FIRST_CURVES), *later, *range(FIRST_CURVES, _GROUP)]


class Backend(Protocol):
    """The operations on arrays or tensors. They may overwrite `onto`."""

    first_layout: bool

    def layer(self, name: str, x: Any, onto: Any = None, rectify: bool = False) -> Any:
        """A convolution along the cells, with zeros beyond the ends, added to `onto`."""

    def shrink(self, x: Any, factor: int) -> Any:
        """The mean of each `factor` cells, followed by their maximum as further channels."""

    def add_half(self, x: Any, onto: Any) -> Any:
        """`onto` plus half of `x`."""

    def add_stretched(self, coarse: Any, onto: Any) -> Any:
        """`coarse`, interpolated linearly to the cells of `onto` and added to it."""


def u_net(
    net: Backend, stage: int, features: Any, shrunk: Any, residuals: Any, before: list[Any]
) -> list[Any]:
    """The levels of a U-Net that starts each from where the stage `before` left it.

    `shrunk` is `features` on the cells of the second level.
    """

    def layer(name: str, x: Any, onto: Any = None, rectify: bool = False) -> Any:
        return net.layer(f"stages.{stage}.{name}", x, onto, rectify)

    def block(name: str, x: Any) -> Any:
        return layer(f"{name}.second", layer(f"{name}.first", x, rectify=True), onto=x)

    x = layer("residuals", residuals, onto=layer("features", features))
    levels = []
    for level in range(len(CHANNELS)):
        if level:
            x = layer(f"down.{level - 1}", net.shrink(x, SHRINK))
        if level == 1 and not net.first_layout:
            x = layer("shortcut", shrunk, onto=x)
        if before:
            x = net.add_half(before[level], onto=x)
        levels.append(x := block(f"encode.{level}", x))
    x = x + layer("scatter", layer("gather", net.shrink(x, x.shape[1]), rectify=True))
    levels[-1] = x if net.first_layout else block(f"decode.{level}", x)
    for level in reversed(range(len(CHANNELS) - 1)):
        x = net.add_stretched(layer(f"up.{level}", levels[level + 1]), levels[level])
        levels[level] = block(f"decode.{level}", x)
    return levels


def band_outputs(net: Backend, levels: list[Any]) -> Any:
    """From the last stage's levels: the logarithms of the factors that `error_band.py` takes, and
    then the log-odds that the truth has detail which the cells are too coarse for."""
    x = net.add_stretched(net.layer("band.context", levels[2]), net.layer("band.first", levels[1]))
    return net.layer("band.head", net.layer("band.second", x.clip(min=0), rectify=True))
