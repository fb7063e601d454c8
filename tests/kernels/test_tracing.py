import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import uniform_filter1d

from skbaseline._kernels.compiler.tracing import (
    Block,
    Variable,
    blocks,
    loop,
    repeat_while,
    traced,
    when,
)
from skbaseline._kernels.network.cell_filters import moving_mean
from skbaseline._kernels.norms import root_mean_squares


@traced
def add_rows(a, b, sums):
    for row in loop(sums.shape[0]):
        for some in blocks(sums.shape[1], 4):
            sums[row, some] = a[row, some] + b[row, some]


@traced
def count_down_above(values, limit, counts):
    count = Variable(0)
    for i in loop(-1, start=values.shape[0] - 1, step=-1):
        with when(values[i] > limit):
            count.add(1)
        counts[i] = count


def test_blocks_cover_any_length_and_one_row_serves_all():
    a, b = np.arange(66.0).reshape(6, 11)[::2], np.arange(11, dtype=np.float32)[None]
    memory = np.zeros((3, 12))
    add_rows(a, b, memory[:, :11])
    assert_array_equal(memory, np.pad(a + b, [(0, 0), (0, 1)]))


def test_blocks_refuse_an_array_with_gaps():
    with pytest.raises(ValueError, match="add_rows needs arrays whose last axis is contiguous"):
        add_rows(np.ones((1, 8))[:, ::2], np.ones((1, 4), np.float32), np.empty((1, 4)))


@pytest.mark.parametrize("dtype", [np.float64, np.int32])
def test_single_entries_take_any_strides_and_types(dtype):
    values, counts = np.array([3, 9, 0, 9, 5, 9, -7, 9], dtype)[::2], np.empty(4, np.int64)
    values.flags.writeable = False
    count_down_above(values, 2.5, counts)
    assert_array_equal(counts, [2, 1, 1, 0])


def test_indices_and_vectors_count_from_the_end():
    @traced
    def pick(a, out):
        last = a[-1, Block(-4, 4)]
        out[0], out[np.int32(1)], out[[2, 3]] = a[-2, -1], last[-1], a[0, [-1, 0]]
        out[4], out[5], out[[-2, -1]] = sum(last), len(last), last[::-1][0]

    a, out = np.arange(18.0).reshape(3, 6) ** 2, np.zeros(8)
    pick(a, out)
    assert_array_equal(out, [a[-2, -1], a[-1, -1], 25, 0, a[-1, -4:].sum(), 4, *a[-1, [-1, -1]]])


def test_loops_and_conditions_are_pythons():
    @traced
    def run(n, out):
        limit, passes, left = Variable(n), Variable(0), Variable(n)
        block = Block(limit, 1)
        for i in loop(limit):  # As with `range`, the limit is read once.
            limit.add(-1)
            with when(i % 4):
                passes.add(1)
            continue
        is_first = Variable(True)
        for _ in repeat_while(lambda: left):
            before = left.copy()
            left.add(-1)
            out[1] += before * ~is_first
            is_first.set(False)
        out[0], out[2] = passes, block.start

    run(7, out := np.zeros(3, np.int64))
    assert out.tolist() == [sum(i % 4 != 0 for i in range(7)), sum(range(7)), 7]


def reach(grid, row, column, start, out_row, out):
    out[out_row, 0] = grid[row, column] + sum(grid[0, Block(start, 2)]) + sum(grid[[0, row], 0])
    grid.prefetch(row, column + 1000)


def test_numba_s_bounds_check_covers_every_kind_of_index(monkeypatch):
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    checked, grid, out = traced(reach), np.ones((2, 3)), np.zeros((1, 1))
    checked(grid, 1, 2, 1, 0, out)
    checked(grid[:1], 5, 2, 1, 0, out)  # One row serves all.
    assert out == 5
    for indices, place in [
        ((2, 0, 0, 0), "axis 0 of `grid` in reach"),
        ((0, 3, 0, 0), "axis 1 of `grid`"),
        ((0, -1, 0, 0), "axis 1 of `grid`.* add the length"),
        ((0, 0, 2, 0), "axis 1 of `grid`"),
        ((0, 0, -1, 0), "axis 1 of `grid`"),
        ((0, 0, 0, 1), "axis 0 of `out`"),
    ]:
        with pytest.raises(IndexError, match=place):
            checked(grid, *indices, out)
    out.flags.writeable = False
    with pytest.raises(ValueError, match="`out` in reach is read-only"):
        checked(grid, 0, 0, 0, 0, out)


@pytest.mark.parametrize(("beyond", "mode"), [("constant", "constant"), ("symmetric", "reflect")])
def test_the_moving_mean_is_scipys(beyond, mode):
    rows = np.random.default_rng(0).normal(size=(3, 50))
    assert_allclose(moving_mean(rows, 9, beyond), uniform_filter1d(rows, 9, mode=mode), atol=1e-14)


@pytest.mark.parametrize("n_points", [3, 16, 21])
def test_root_mean_squares_skip_nan_at_any_scale(n_points):
    a, b = np.random.default_rng(0).normal(size=(2, 3, n_points))
    a[:, 1], scales = np.nan, np.array([1, 1e-200, 1e200])
    expected = np.sqrt(np.nanmean((a - b) ** 2, axis=1)) * scales
    assert_allclose(root_mean_squares(a * scales[:, None], b * scales[:, None]), expected, 1e-14)
