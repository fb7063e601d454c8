"""What a set leaves unexplained in a row is told from the row's noise."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from skbaseline._methods.auto.outlines import beyond_noise, outline
from tests.spectra import bump

T = np.linspace(0, 1, 4000)
NOISE = np.random.default_rng(0).normal(size=(100, len(T)))
LINES = gaussian_filter1d(100 * (np.random.default_rng(1).random(NOISE.shape) < 0.03), 2)


def share_with_features(rows):
    found = outline(rows, T)
    return np.mean(beyond_noise(found.cells - found.cells.mean(axis=1)[:, None], found.grain) > 0)


@pytest.mark.parametrize("smoothing", [1, 3])
def test_noise_is_seldom_a_feature_even_if_the_instrument_has_smoothed_it(smoothing):
    assert share_with_features(uniform_filter1d(NOISE, smoothing)) < 0.2


@pytest.mark.parametrize("signal", [bump(T, 0.5, 0.02), LINES], ids=["faint band", "forest"])
def test_a_band_as_low_as_the_noise_or_a_forest_of_lines_is_not_taken_for_noise(signal):
    assert share_with_features(NOISE + signal) == 1
