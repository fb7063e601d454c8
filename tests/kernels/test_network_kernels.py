import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import CubicSpline

from skbaseline._kernels.network.activations import squash_differences
from skbaseline._kernels.network.cell_fits import smooth_varying
from skbaseline._kernels.network.convolution import convolve, make_filter
from skbaseline._network.cells import centres, spread
from tests.spectra import assert_within


@pytest.mark.parametrize(
    ("n_cells", "n_in", "n_out", "taps"),
    [(1, 5, 16, 1), (13, 3, 32, 1), (8, 96, 96, 3), (28, 16, 32, 3)],
)
def test_convolve(n_cells, n_in, n_out, taps):
    rng = np.random.default_rng(0)
    shapes = (3, n_cells, n_in), (taps, n_in, n_out), n_out, (3, n_cells, n_out)
    x, weight, bias, onto = (rng.standard_normal(shape, np.float32) for shape in shapes)
    padded = np.pad(x.astype(float), [(0, 0), (taps // 2,) * 2, (0, 0)])
    expected = np.einsum("rcit,tio->rco", sliding_window_view(padded, taps, 1), weight) + bias
    filter = make_filter(weight, bias)
    assert_within(convolve(x, filter), expected, 1e-4)
    assert_within(convolve(x, filter, rectify=True), expected.clip(0), 1e-4)
    assert_within(convolve(x, filter, onto=onto.copy()), expected + onto, 1e-4)


def test_smooth_varying_solves_its_equations():
    rng = np.random.default_rng(0)
    values, weights = rng.random((2, 3, 60))
    lams = 10 ** rng.uniform(-1, 4, (3, 60))
    D = np.diff(np.eye(60), 2, axis=0)
    expected = [
        np.linalg.solve(np.diag(w) + D.T * lam[1:-1] @ D, w * v)
        for v, w, lam in zip(values, weights, lams, strict=True)
    ]
    assert_within(smooth_varying(values, weights, lams), expected, 1e-10)


def test_spread_is_scipys_cubic_spline():
    curves, shares = np.random.default_rng(0).random((2, 512)), np.linspace(0, 1, 1777)
    assert_within(spread(curves, shares), CubicSpline(centres(0, 1), curves, 1)(shares), 1e-12)


def test_features_are_squashed():
    sizes = np.logspace(-8, 12, 3 * 70).reshape(1, 3, 70) * [[1], [1], [-1]]
    features = np.empty(sizes.shape, np.float32)
    squash_differences(4 * sizes, np.zeros((1, 1, 70)), np.array([[4.0]]), features)
    expected = 0.4 * np.sign(sizes) * np.log1p(abs(sizes))
    np.testing.assert_allclose(features, expected, rtol=3e-7, atol=1e-7)


def test_channels_of_zeros_can_be_left_out_without_changing_a_bit():
    rng = np.random.default_rng(0)
    x, kept = rng.standard_normal((2, 20, 9), np.float32), np.array([0, 3, 4, 8])
    x[..., np.setdiff1d(range(9), kept)] = 0
    filter = make_filter(rng.normal(size=(1, 9, 32)), rng.normal(size=32))
    fewer = convolve(x[..., kept], filter.for_channels(kept))
    np.testing.assert_array_equal(fewer, convolve(x, filter))
