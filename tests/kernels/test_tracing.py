import gc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import uniform_filter1d

from skbaseline._kernels.cell_filters import moving_mean
from skbaseline._kernels.norms import root_mean_squares
from skbaseline._kernels.tracing import Variable, blocks, loop, traced, when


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


def test_a_python_condition_on_a_traced_value_is_an_error():
    @traced
    def wrong(values):
        if values[0] > 0:
            values[0] = 0

    with pytest.raises(TypeError, match="use `when` or `where`"):
        wrong(np.ones(1))
    assert gc.isenabled()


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
