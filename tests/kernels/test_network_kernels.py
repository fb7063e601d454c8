import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from skbaseline._kernels.cell_fits import smooth_varying
from skbaseline._kernels.convolution import convolve
from tests.spectra import assert_within


@pytest.mark.parametrize(
    ("n_cells", "n_in", "n_out", "taps"), [(1, 5, 16, 1), (8, 96, 96, 3), (13, 3, 32, 3)]
)
def test_convolve(n_cells, n_in, n_out, taps):
    rng = np.random.default_rng(0)
    shapes = (3, n_cells, n_in), (taps, n_in, n_out), n_out, (3, n_cells, n_out)
    x, weight, bias, onto = (rng.standard_normal(shape, np.float32) for shape in shapes)
    padded = np.pad(x.astype(float), [(0, 0), (taps // 2,) * 2, (0, 0)])
    expected = np.einsum("rcit,tio->rco", sliding_window_view(padded, taps, 1), weight) + bias
    flat = weight.reshape(-1, n_out)
    assert_within(convolve(x, flat, bias), expected, 1e-4)
    assert_within(convolve(x, flat, bias, rectify=True), expected.clip(0), 1e-4)
    assert_within(convolve(x, flat, bias, onto=onto.copy()), expected + onto, 1e-4)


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
