import sys

import numpy as np
import pytest
from pybaselines import Baseline

from skbaseline import FABC, MPLS, SNIP, IModPoly, ModPoly, Rubberband, WaveletBaseline
from tests.spectra import assert_within, bump, make_spectra, uneven_axis


@pytest.mark.parametrize(
    ("cls", "options"),
    [
        (SNIP, {"max_half_window": 25}),
        (SNIP, {"max_half_window": 25, "decreasing": True}),
        (MPLS, {"half_window": 20, "lam": 1e4}),
        (MPLS, {"half_window": 7, "lam": 1e5, "p": 0.01, "diff_order": 1}),
        (FABC, {"scale": 12, "lam": 1e6}),
        (FABC, {"scale": 7, "lam": 1e5, "min_length": 5, "num_std": 2.5}),
        (FABC, {"scale": 2, "lam": 1e5, "min_length": 4}),
        (Rubberband, {}),
        (Rubberband, {"segments": 3}),
        (Rubberband, {"segments": [100, 350]}),
        (ModPoly, {}),
        (ModPoly, {"poly_order": 5, "use_original": True, "mask_initial_peaks": True}),
        (IModPoly, {}),
        (IModPoly, {"poly_order": 6, "use_original": True, "num_std": 0.7}),
    ],
)
def test_agrees_with_pybaselines(cls, options):
    X, _ = make_spectra(5, 600)
    # pybaselines' Whittaker fits ignore the spacing of the axis.
    x = np.arange(600.0) if "lam" in options else uneven_axis(600)
    method = getattr(Baseline(x), cls.__name__.lower())
    expected = [method(y, **options)[0] for y in X]
    assert_within(cls(x=x, **options).fit(X).estimate_baseline(X), expected, 1e-6 * np.ptp(X))


def test_rubberband_takes_collinear_points():
    baseline = Rubberband().fit([[0, 0]]).estimate_baseline([[1, 3]])
    assert_within(baseline, [[1, 3]], 0)
    assert_within(Rubberband().fit_transform([[0, 1, 2, 9, 4, 5]]), [[0, 0, 0, 6, 0, 0]], 1e-15)


@pytest.mark.parametrize("cls", [ModPoly, IModPoly])
def test_a_polynomial_of_high_degree_far_from_zero_is_recovered(cls):
    x = np.linspace(1e6, 1e6 + 1, 400)
    y = np.polynomial.Chebyshev(np.ones(26), domain=x[[0, -1]])(x)
    assert_within(cls(poly_order=25, x=x).fit_transform([y]), 0, 1e-8)


def test_wavelet_baseline_passes_under_a_peak_on_a_curve():
    t = np.linspace(0, 1, 2048)
    baseline = 50 * t + 10 * np.sin(5 * t)
    y = baseline + 100 * bump(t, 0.5, 0.004) + np.random.default_rng(0).normal(0, 0.2, t.size)
    assert_within(WaveletBaseline(level=7).fit([y]).estimate_baseline([y])[0], baseline, 1.0)


def test_wavelet_baseline_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pywt", None)
    with pytest.raises(ImportError, match=r"pip install .*\[wavelet\]"):
        WaveletBaseline().fit(make_spectra()[0])
