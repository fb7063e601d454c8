import numpy as np
import pytest

from skbaseline._kernels.whittaker.fits import smooth
from skbaseline._kernels.whittaker.solver import make_penalty
from tests import reference
from tests.spectra import assert_within, make_spectra

N = 1200
GAPS = {
    "inside": [slice(200, 450), slice(700, 900)],
    "at the ends": [slice(0, 200), slice(-200, None)],
}


def solve(y, w, lam, order, steps):
    curve = np.empty((1, len(y)))
    smooth(y[None], make_penalty(steps, order), lam, curve, w[None].copy())
    return curve[0]


@pytest.mark.parametrize("lam", [1e-3, 1.0, 1e5, 1e11, 1e18])
@pytest.mark.parametrize("gaps", GAPS)
@pytest.mark.parametrize("even", [True, False])
@pytest.mark.parametrize("order", [1, 2, 3])
def test_agrees_with_90_digits(order, even, gaps, lam):
    rng = np.random.default_rng(0)
    y = make_spectra(1, N)[0][0]
    w = rng.uniform(0.01, 1, N)
    for gap in GAPS[gaps]:
        w[gap] = 0
    steps = np.ones(N - 1) if even else rng.uniform(0.2, 1.8, N - 1)
    exact = reference.whittaker_exact(y, w, lam, order, steps)
    assert_within(solve(y, w, lam, order, steps), exact, 1e-10 * np.ptp(y))


@pytest.mark.parametrize("lam", [1e13, 1e18])
def test_a_long_spectrum_keeps_its_digits(lam):
    y = make_spectra(1, 20_000)[0][0]
    w, steps = np.ones(20_000), np.ones(19_999)
    w[5000:11_000] = 0
    exact = reference.whittaker_exact(y, w, lam, 2, steps)
    assert_within(solve(y, w, lam, 2, steps), exact, 1e-10 * np.ptp(y))


@pytest.mark.parametrize(("order", "points"), [(1, [7]), (2, [7]), (3, [7]), (3, [3, 12])])
def test_too_few_points_give_the_lowest_degree_through_them(order, points):
    y, w = 2.0 + 0.5 * np.arange(20), np.zeros(20)
    w[points] = 1
    expected = y if len(points) == 2 else y[7]
    assert_within(solve(y, w, 100.0, order, np.ones(19)), expected, 1e-12)
