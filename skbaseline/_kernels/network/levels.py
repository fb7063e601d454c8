"""Moving between the levels of a U-Net, on arrays of shape (rows, cells, channels)."""

from collections.abc import Sequence

import numpy as np

from ..compiler.lanes import aligned
from ..compiler.tracing import (
    SINGLE,
    Array,
    Block,
    Operand,
    Value,
    Variable,
    blocks,
    convert,
    loop,
    maximum,
    minimum,
    traced,
)
from .convolution import CHANNEL_GROUP


def shrink(x: np.ndarray, factor: int) -> np.ndarray:
    """The mean of each `factor` cells, a multiple of four, then their maximum as more channels."""
    n_rows, n_cells, n_channels = x.shape
    out = aligned((n_rows, n_cells // factor, 2 * n_channels), np.float32)
    _shrink(x, factor, out)
    return out


def shrink_features(features: np.ndarray) -> np.ndarray:
    """`shrink` by four, for an array whose memory holds one channel after the other."""
    n_rows, n_cells, n_channels = features.shape
    out = by_channel(n_rows, n_cells // 4, 2 * n_channels)
    _shrink_by_channel(features.transpose(0, 2, 1), out.transpose(0, 2, 1))
    return out


def by_channel(n_rows: int, n_cells: int, n_channels: int) -> np.ndarray:
    """An empty array whose memory holds one channel after the other."""
    # A stride of a power of two would make the channels evict each other from the cache.
    memory = aligned((n_rows, n_channels, n_cells + CHANNEL_GROUP), np.float32)
    return memory[..., :n_cells].transpose(0, 2, 1)


def _pool(cells: Sequence[Value], share: Operand, mean: Value, top: Value) -> tuple[Value, Value]:
    for cell in cells:
        mean, top = mean + share * cell, maximum(cell, top)
    return mean, top


@traced
def _shrink(x: Array, factor: Value, out: Array) -> None:
    n_channels, share = x.shape[2], 1 / factor.to(SINGLE)
    for row in loop(out.shape[0]):
        for group in loop(out.shape[1]):
            for channels in blocks(n_channels, CHANNEL_GROUP):
                mean, top = (Variable(convert(v, SINGLE, CHANNEL_GROUP)) for v in (0, -np.inf))
                for first in loop((group + 1) * factor, start=group * factor, step=4):
                    cells = [x[row, first + k, channels] for k in range(4)]
                    new_mean, new_top = _pool(cells, share, mean, top)
                    mean.set(new_mean)
                    top.set(new_top)
                out[row, group, channels], out[row, group, channels.shifted(n_channels)] = mean, top


@traced
def _shrink_by_channel(x: Array, out: Array) -> None:
    n_rows, n_channels, _ = x.shape
    for row in loop(n_rows):
        for channel in loop(n_channels):
            for groups in blocks(out.shape[2], 8):
                cells = x[row, channel, Block(4 * groups.start, 4 * groups.width)]
                first, *others = (cells[k::4] for k in range(4))
                mean, top = _pool(others, 0.25, 0.25 * first, first)
                out[row, channel, groups], out[row, channel + n_channels, groups] = mean, top


def add_half(x: np.ndarray, onto: np.ndarray) -> None:
    _add_half(x.reshape(-1), onto.reshape(-1))


@traced
def _add_half(x: Array, onto: Array) -> None:
    for some in blocks(x.shape[0], CHANNEL_GROUP):
        onto[some] += 0.5 * x[some]


@traced
def add_stretched(coarse: Array, fine: Array) -> None:
    """Interpolate `coarse` linearly to four times the cells, and add it to `fine`."""
    n_rows, n_cells, n_channels = coarse.shape
    for row in loop(n_rows):
        for cell in loop(n_cells):
            for channels in blocks(n_channels, CHANNEL_GROUP):
                own = coarse[row, cell, channels]
                to_left = coarse[row, maximum(cell - 1, 0), channels] - own
                to_right = coarse[row, minimum(cell + 1, n_cells - 1), channels] - own
                for quarter, step in enumerate((to_left, to_left, to_right, to_right)):
                    fine[row, 4 * cell + quarter, channels] += own + abs(quarter - 1.5) / 4 * step
