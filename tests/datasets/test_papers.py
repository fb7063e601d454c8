"""The generators against figures printed in the papers, with pybaselines as the corrector."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pybaselines import Baseline
from scipy import stats

from skbaseline.datasets import (
    make_airpls_signals,
    make_arpls_spectra,
    make_ateb_signals,
    make_psalsa_chromatograms,
)
from skbaseline.datasets._papers import _gex_peaks


def noise_of(data):
    return data.X - data.signal - data.baseline


@pytest.mark.parametrize(
    ("data", "published"),
    [
        # The airPLS paper's labels are swapped: its "curved" heights lie on a straight line.
        (make_airpls_signals(baseline="linear"), [95.10, 93.70, 93.38]),
        (make_airpls_signals(baseline="curved"), [94.45, 78.06, 34.73]),
        (make_ateb_signals(experiment="linear"), [57.01, 40.64, 86.29, 63.85]),
        (make_ateb_signals(experiment="curved"), [49.95, 124.50, 29.19, 77.89, 23.95, 80.83]),
    ],
)
def test_uncorrected_heights_are_the_published_ones(data, published):
    assert_allclose((data.signal + data.baseline)[0, data.peak_indices], published, rtol=0.02)


def test_airpls_peak_widths_give_the_published_als_heights():
    data = make_airpls_signals(noise=0)
    corrected = data.X[0] - Baseline().asls(data.X[0], lam=10, p=0.001)[0]
    assert_allclose(corrected[data.peak_indices], [77.83, 38.25, 10.89], rtol=0.02)


def test_arpls_cubic_gives_the_published_asls_errors():
    data = make_arpls_spectra(random_state=0)
    baselines = [Baseline().asls(data.X[0], lam=10.0**power, p=1e-4)[0] for power in range(2, 9)]
    errors = np.sqrt(np.mean((data.X - baselines - data.signal) ** 2, axis=1))
    assert_allclose(errors, [23.4, 8.63, 3.77, 6.25, 15.4, 21.1, 22.1], rtol=0.1)


@pytest.mark.parametrize("snr", [17.7, 31.7])
def test_arpls_noise_is_uniform_at_the_requested_snr(snr):
    data = make_arpls_spectra(50, n_features=2000, snr=snr, random_state=0)
    noise = noise_of(data)
    assert 10 * np.log10(np.sum(data.signal**2) / np.sum(noise**2)) == pytest.approx(snr, abs=0.05)
    assert stats.kurtosis(noise, axis=None) == pytest.approx(-1.2, abs=0.05)


@pytest.mark.parametrize(
    ("group", "heights", "straight", "noise_span"),
    [
        (1, [50, 30, 70], True, 0.7),
        (2, [80, 50, 120], True, 1.2),
        (3, [50, 30, 70], True, 3.5),
        (4, [50, 30, 70], False, 3.5),
        (5, [80, 50, 120], False, 6),
    ],
)
def test_ateb_groups_follow_table_2(group, heights, straight, noise_span):
    data = make_ateb_signals(10, experiment=f"group{group}", random_state=0)
    assert_allclose(data.peak_heights[:3], heights, atol=0.05)
    assert np.allclose(np.diff(data.baseline, 2), 0) == straight
    assert np.ptp(noise_of(data)) == pytest.approx(noise_span, rel=0.01)


def test_a_gex_peak_follows_equation_1():
    seconds = np.arange(3600) / 2
    rng = np.random.RandomState(0)
    a, b, h = rng.uniform(0.5, 2), rng.uniform(5, 8), rng.lognormal(np.log(400), np.log(200))
    t0 = rng.uniform(0, seconds[-1])
    tm = t0 + 2 + rng.poisson(4)
    u = np.maximum(seconds - t0, 0) / (tm - t0)
    expected = h * u ** (b - 1) * np.exp((b - 1) / a * (1 - u**a))
    assert_allclose(_gex_peaks(seconds, np.random.RandomState(0), 1), expected, atol=1e-12 * h)


def test_psalsa_noise_triples_along_the_run():
    noise = noise_of(make_psalsa_chromatograms(10, random_state=0))
    assert_allclose([noise[:, :100].std(), noise[:, -100:].std()], [4e4, 12e4], rtol=0.1)
