"""Single-precision convolutions along the cells, with the same arithmetic for every row.

BLAS would split and reorder the sums by batch size and thread count, and a row's result must not
depend on either. Three taps use Winograd's method (Lavin and Gray, arXiv:1509.09308), which gives
four cells for six products in place of twelve.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..compiler.compiling import HAS_WIDE_REGISTERS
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
    fma,
    loop,
    maximum,
    minimum,
    traced,
    when,
    where,
)

CHANNEL_GROUP = 16  # The number of output channels must be a multiple of this.
_TILE = 8 if HAS_WIDE_REGISTERS else 6  # Sums held at once: with AVX2, twelve of sixteen registers.
_CELLS_AHEAD = 48  # The processor cannot foresee reads from as many places as there are channels.

# The method works on the values of polynomials at these points and at infinity. Points about this
# far apart lose the fewest digits.
_NEAR, _FAR = 0.75, 1.5
_POINTS = np.array([0, _NEAR, -_NEAR, _FAR, -_FAR])
_N_PRODUCTS = len(_POINTS) + 1


class Filter(NamedTuple):
    weights: np.ndarray  # Of shape (groups of outputs, 1 or _N_PRODUCTS, channels, group).
    bias: np.ndarray

    def for_channels(self, channels: np.ndarray) -> "Filter":
        """For an input without the others. It gives the same bits as with zeros there."""
        return Filter(_aligned_copy(self.weights[:, :, channels]), self.bias)


def _aligned_copy(values: np.ndarray) -> np.ndarray:
    copy = aligned(values.shape, np.float32)
    copy[:] = values
    return copy


def make_filter(taps: np.ndarray, bias: np.ndarray) -> Filter:
    """From `taps` of shape (1 or 3, channels, outputs)."""
    if len(taps) == 3:
        gaps = _POINTS[:, None] - _POINTS + np.eye(len(_POINTS))
        mixes = np.vstack(
            [_POINTS[:, None] ** np.arange(3) / gaps.prod(axis=1)[:, None], [0, 0, 1]]
        )
        taps = np.einsum("pt,tco->pco", mixes, taps)
    by_group = np.split(taps, len(bias) // CHANNEL_GROUP, axis=2)
    return Filter(_aligned_copy(np.array(by_group)), bias.astype(np.float32))


def convolve(
    x: np.ndarray, filter: Filter, *, onto: np.ndarray | None = None, rectify: bool = False
) -> np.ndarray:
    """Convolve `x` (rows, cells, channels), with zeros beyond the ends.

    The result is added to `onto`, in place, if that is given. Three taps need the cells to be a
    multiple of four, and the channels one of `CHANNEL_GROUP`.
    """
    (n_rows, n_cells, n_channels), (weights, bias) = x.shape, filter
    out = aligned((n_rows, n_cells, len(bias)), np.float32) if onto is None else onto
    add = onto is not None
    if weights.shape[1] > 1:
        work = aligned((_N_PRODUCTS, _TILE, n_channels + CHANNEL_GROUP), np.float32)
        work.fill(0)  # The last tile may not be full.
        _three_taps(x, weights, bias, add, rectify, work, out)
    elif x.flags.c_contiguous and out.flags.c_contiguous:  # As one long row, it fills every tile.
        _one_tap(
            x.reshape(1, -1, n_channels), weights, bias, add, rectify, out.reshape(1, -1, len(bias))
        )
    else:
        _one_tap(x, weights, bias, add, rectify, out)
    return out


@traced
def _one_tap(x: Array, weights: Array, bias: Array, add: Value, rectify: Value, out: Array) -> None:
    n_rows, n_cells, n_outputs = out.shape
    for row in loop(n_rows):
        for first in loop(n_cells, step=_TILE):
            cells = [minimum(first + k, n_cells - 1) for k in range(_TILE)]
            for outputs in blocks(n_outputs, CHANNEL_GROUP):
                totals = _products(x, row, cells, weights, 0, outputs, bias[outputs], _CELLS_AHEAD)
                _finish(totals, [(row, cell, outputs) for cell in cells], add, rectify, out)


@traced
def _three_taps(
    x: Array, weights: Array, bias: Array, add: Value, rectify: Value, work: Array, out: Array
) -> None:
    """A tile is `_TILE` fours of cells, from one row or several. `work` holds their factors, and
    after those the sums of products for one group of outputs."""
    n_rows, n_cells, n_channels = x.shape
    fours_a_row, sums = n_cells // 4, Block(n_channels, CHANNEL_GROUP)
    n_fours = n_rows * fours_a_row

    def fours(first: Value) -> Iterator[tuple[Value, Value, Value]]:
        """For each of a tile: its place there, its row and its first cell."""
        row = Variable(first // fours_a_row)
        cell = Variable(4 * first - row * n_cells)
        for k in loop(minimum(n_fours - first, _TILE)):
            yield k, row.copy(), cell.copy()
            row.add(cell + 4 >= n_cells)
            cell.set(where(cell + 4 >= n_cells, 0, cell + 4))

    for first in loop(n_fours, step=_TILE):
        for k, row, cell in fours(first):
            for channels in blocks(n_channels, CHANNEL_GROUP):
                before = where(cell > 0, x[row, maximum(cell - 1, 0), channels], 0)
                after = where(
                    cell + 4 < n_cells, x[row, minimum(cell + 4, n_cells - 1), channels], 0
                )
                inside = (x[row, cell + i, channels] for i in range(4))
                for point, factor in enumerate(_to_points([before, *inside, after])):
                    work[point, k, channels] = factor
        for outputs in blocks(out.shape[2], CHANNEL_GROUP):
            for product in loop(_N_PRODUCTS):
                zeros = convert(0, SINGLE, CHANNEL_GROUP)
                totals = _products(work, product, range(_TILE), weights, product, outputs, zeros)
                for place, total in enumerate(totals):
                    work[product, place, sums] = total
            for k, row, cell in fours(first):
                results = _from_points([work[point, k, sums] for point in range(_N_PRODUCTS)])
                totals = [Variable(result + bias[outputs]) for result in results]
                _finish(totals, [(row, cell + i, outputs) for i in range(4)], add, rectify, out)


def _to_points(cells: list[Value]) -> list[Value]:
    near, far = _NEAR**2, _FAR**2
    at_0, at_infinity = (
        fma(near * far, cells[i], fma(-near - far, cells[i + 2], cells[i + 4])) for i in (0, 1)
    )
    pairs = []
    for point, other in ((_NEAR, far), (_FAR, near)):
        even, odd = fma(-other, cells[2], cells[4]), fma(-other, cells[1], cells[3])
        pairs += [fma(point, odd, even), fma(-point, odd, even)]
    return [at_0, *pairs, at_infinity]


def _from_points(sums: list[Value]) -> list[Value]:
    at_0, near, minus_near, far, minus_far, at_infinity = sums
    even, odd = (near + minus_near, far + minus_far), (near - minus_near, far - minus_far)
    return [
        at_0 + even[0] + even[1],
        fma(_NEAR, odd[0], _FAR * odd[1]),
        fma(_NEAR**2, even[0], _FAR**2 * even[1]),
        fma(_NEAR**3, odd[0], fma(_FAR**3, odd[1], at_infinity)),
    ]


def _products(
    x: Array,
    row: Value,
    cells: Sequence[Operand],
    weights: Array,
    matrix: Operand,
    outputs: Block,
    start: Value,
    ahead: int = 0,
) -> list[Variable]:
    """For each of `cells`, `start` plus its channels times one matrix of `weights`.

    The cell that lies `ahead` is fetched meanwhile.
    """
    totals = [Variable(start) for _ in cells]
    for channel in loop(weights.shape[2]):
        factors = weights[outputs.start // CHANNEL_GROUP, matrix, channel, Block(0, CHANNEL_GROUP)]
        if ahead:
            x.prefetch(row, cells[0] + ahead, channel)
        for cell, total in zip(cells, totals, strict=True):
            total.set(fma(x[row, cell, channel], factors, total))
    return totals


def _finish(
    totals: list[Variable],
    places: list[tuple[Value, Value, Block]],
    add: Value,
    rectify: Value,
    out: Array,
) -> None:
    """All places are read before any is written, since one may occur twice."""
    with when(add):
        for total, place in zip(totals, places, strict=True):
            total.add(out[place])
    floor = where(rectify, 0.0, -np.inf).to(SINGLE)
    for total, place in zip(totals, places, strict=True):
        out[place] = where(total < floor, floor, total)
