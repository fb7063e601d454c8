"""Single-precision convolutions along the cells, with the same arithmetic for every row.

BLAS would split and reorder the sums by batch size and thread count, and a row's result must not
depend on either.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .compiling import kernel

CHANNEL_GROUP = 16  # The number of output channels must be a multiple of this.
_TILE = 6  # Cells whose sums are held at once: twelve of the sixteen AVX2 registers.


def convolve(
    x: np.ndarray,
    weight: np.ndarray,
    bias: np.ndarray,
    *,
    onto: np.ndarray | None = None,
    rectify: bool = False,
) -> np.ndarray:
    """Convolve `x` (rows, cells, channels) with `weight` (taps × channels, outputs).

    There are zeros beyond the ends. The result is added to `onto`, in place, if that is given.
    """
    n_rows, n_cells, n_channels = x.shape
    out = np.empty((n_rows, n_cells, len(bias)), np.float32) if onto is None else onto
    padded = np.zeros((n_cells + _TILE) * n_channels + len(weight), np.float32)
    sums = np.empty((n_cells + _TILE) * len(bias), np.float32)
    floor = np.float32(0 if rectify else -np.inf)
    flat_x, flat_out = np.ascontiguousarray(x).reshape(n_rows, -1), out.reshape(n_rows, -1)
    _convolve(flat_x, weight, bias, onto is not None, floor, padded, sums, flat_out)
    return out


@intrinsic
def _tile(
    context: Any,
    x: Any,
    start: Any,
    stride: Any,
    weight: Any,
    bias: Any,
    group: Any,
    sums: Any,
    cell: Any,
) -> Any:
    """sums[cell + c] = bias + Σₖ x[start + c stride + k] weight[k], for one group of outputs."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        x, weight, bias, sums = (
            context.make_array(signature.args[i])(context, builder, values[i]) for i in (0, 3, 4, 6)
        )
        start, stride, group, first = (values[i] for i in (1, 2, 5, 7))
        depth, outputs = cgutils.unpack_tuple(builder, weight.shape)
        vector, index = ir.VectorType(ir.FloatType(), CHANNEL_GROUP), stride.type
        first_lane = ir.VectorType(ir.IntType(32), CHANNEL_GROUP)(None)

        def address(array: Any, offset: Any) -> Any:
            return builder.bitcast(builder.gep(array.data, [offset]), vector.as_pointer())

        biases = builder.load(address(bias, group), align=4)
        totals = [cgutils.alloca_once_value(builder, biases) for _ in range(_TILE)]
        offsets = (builder.add(start, builder.mul(stride, index(c))) for c in range(_TILE))
        cells = [builder.gep(x.data, [offset]) for offset in offsets]
        with cgutils.for_range(builder, depth) as loop:
            offset = builder.add(builder.mul(loop.index, outputs), group)
            factors = builder.load(address(weight, offset), align=4)
            for cell, total in zip(cells, totals, strict=True):
                value = builder.load(builder.gep(cell, [loop.index]))
                value = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
                value = builder.shuffle_vector(value, value, first_lane)
                product = builder.fmul(value, factors, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
        for c, total in enumerate(totals):
            offset = builder.add(builder.mul(builder.add(first, index(c)), outputs), group)
            builder.store(builder.load(total), address(sums, offset), align=4)

    integer = types.intp
    return types.void(x, integer, integer, weight, bias, integer, sums, integer), generate


@kernel
def _convolve(
    x: np.ndarray,
    weight: np.ndarray,
    bias: np.ndarray,
    add: bool,
    floor: float,
    padded: np.ndarray,
    sums: np.ndarray,
    out: np.ndarray,
) -> None:
    """Rows of `x` and `out` are flat, so that the cells under the taps are consecutive numbers."""
    n_outputs = len(bias)
    n_cells = out.shape[1] // n_outputs
    n_channels = x.shape[1] // n_cells
    inside = padded[(len(weight) - n_channels) // 2 :]
    for row in range(len(x)):
        source, target = x[row], out[row]
        for i in range(len(source)):
            inside[i] = source[i]
        for group in range(0, n_outputs, CHANNEL_GROUP):
            for cell in range(0, n_cells, _TILE):
                _tile(padded, cell * n_channels, n_channels, weight, bias, group, sums, cell)
        if add:
            for i in range(len(target)):
                target[i] += sums[i]
        else:
            for i in range(len(target)):
                target[i] = max(sums[i], floor)
