"""Values that were filled in mislead `Despike` no more than missing ones do."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skbaseline import Despike
from tests.despike.scenes import line, spectra

pytestmark = pytest.mark.filterwarnings("error")


def assert_only_rays_go(X, points, height=100):
    is_ray = np.zeros(X.shape, bool)
    is_ray[range(len(points)), points] = True
    hit = X + height * is_ray
    assert_array_equal(Despike().fit_transform(hit) != hit, is_ray)


@pytest.mark.parametrize("value", [0, -999, 100, 65535])
@pytest.mark.parametrize("stretch", [np.s_[200:], np.s_[200:560], np.r_[:20, 200:600]])
def test_a_stretch_of_one_value(value, stretch):
    X = spectra()
    X[:, stretch] = value
    assert_only_rays_go(X, [20, 40, 70, 150, 192, 196, 199])


def test_rows_of_different_lengths():
    X = spectra()
    for at, row in enumerate(X):
        row[150 + 11 * at :] = 0 if at % 2 else row[149 + 11 * at]
    assert_only_rays_go(X, [20, 40, 70, 130])


def test_a_gap_that_a_straight_line_bridges():
    X = spectra()
    X[:, 150:550] = np.linspace(X[:, 150], X[:, 549], 400).T
    assert_only_rays_go(X, [20, 40, 70, 570])


@pytest.mark.parametrize("length", [1, 2, 5, 7])
def test_a_few_zeros(length):
    X = spectra()
    for at, row in enumerate(X):
        row[150 + 7 * at :][:length] = row[-length:] = 0
    assert_only_rays_go(X, [148, 158 + length, 70, 598 - length])


def test_low_counts_with_padding():
    X = np.random.default_rng(0).poisson(3, (40, 600))
    X[:, 250:] = 0
    assert_only_rays_go(X, [20, 40, 70, 200])


def test_noise_that_was_clipped_at_zero():
    X = np.random.default_rng(0).normal(-0.5, 1, (40, 600)).clip(0)
    assert Despike().fit(X).find(X).sum() < 10


@pytest.mark.parametrize("band", [0, 1000])
def test_flat_ground_without_noise_is_no_padding(band):
    assert_only_rays_go(np.tile(100 + band * line(400, 20), (5, 1)), [20, 70, 200, 320, 400])
