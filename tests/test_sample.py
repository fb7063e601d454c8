"""The rows that `fit` learns from cover the bands that few rows hold."""

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skbaseline import SNIP, ArPLS, RegionBaseline, SharedBaseline
from skbaseline._core.fitting.sample import draw_rows, merge_draws
from skbaseline.base import BaselineCorrector
from tests.spectra import assert_within, bump, make_spectra

T = np.linspace(0, 1, 500)
PARTICLES = np.c_[[100, 25, 40]] * bump(T, np.c_[[0.5, 0.8, 0.3]], np.c_[[0.012, 0.025, 0.004]])


def particle_map(n_rows=5000):
    """Three rows hold a band each. All hold another, and one in ten a spike that is far taller."""
    rng = np.random.default_rng(0)
    X = rng.uniform(200, 400, (n_rows, 1)) * np.exp(-T) + rng.uniform(0, 40, (n_rows, 1)) * T**2
    X = rng.normal(X + rng.uniform(100, 300, (n_rows, 1)) * bump(T, 0.25, 0.004))
    X[np.arange(5, n_rows, 10), rng.integers(0, 500, n_rows // 10)] += 2000
    X[:3] += PARTICLES
    return X


class Keeper(BaselineCorrector):
    def _learn(self, sample):
        self.rows_ = sample.spectra

    def _baselines(self, spectra):
        return 0 * spectra


@pytest.mark.parametrize(
    "corrector",
    [SharedBaseline(), RegionBaseline(), RegionBaseline(curve="spline"), ArPLS(), SNIP()],
    ids=repr,
)
def test_a_band_in_one_row_of_thousands_is_kept(corrector):
    X = particle_map()
    corrected = corrector.fit(X).transform(X[:3])
    heights = (corrected * PARTICLES).sum(axis=1) / (PARTICLES**2).sum(axis=1)
    assert_within(heights, 1, 0.15)


def test_the_sample_ignores_order_chunks_units_and_the_rows_outside_it():
    X = particle_map()
    X[::7, 100:104] = np.nan
    fitted = Keeper().fit(X)
    assert {0, 1, 2} <= set(fitted.sample_indices_)
    assert len(fitted.rows_) == 16
    shuffled = np.random.default_rng(0).permutation(X)
    fewer = X[np.union1d(fitted.sample_indices_, np.arange(0, len(X), 3))]
    for same in (shuffled, fewer, da.from_array(shuffled, (150, -1))):
        assert_array_equal(Keeper(n_jobs=3).fit(same).rows_, fitted.rows_)
    assert_array_equal(Keeper().fit(X * 1e-9).sample_indices_, fitted.sample_indices_)


def test_rows_that_are_alike_are_sampled_by_chance_alone():
    X, _ = make_spectra(300)
    by_chance = ArPLS(lam=1e5).fit(X).sample_indices_
    assert len(np.intersect1d(Keeper().fit(X).sample_indices_, by_chance)) >= 15


@pytest.mark.parametrize("cls", [SharedBaseline, RegionBaseline])
def test_more_kinds_of_band_than_the_sample_can_hold_draw_a_warning(cls):
    class Small(cls):
        _sample_rows = 4

    X = particle_map(500)
    with pytest.warns(UserWarning, match="more different bands than Small can sample.* x = "):
        Small().fit(X)


@pytest.mark.parametrize("cls", [SharedBaseline, RegionBaseline])
def test_a_weak_broad_band_on_a_bend_is_kept(cls):
    rng = np.random.default_rng(0)
    band = 20 * bump(T, 0.5, 0.025)
    X = rng.normal(rng.uniform(100, 200, (300, 1)) * (1 + np.sin(3 * T)))
    X[0] += band
    corrected = cls().fit(X).transform(X[:1])[0]
    assert corrected[245:255].mean() > 0.85 * band[245:255].mean()


def test_one_pass_keeps_few_rows_however_many_there_are():
    X = particle_map()
    draws = [draw_rows(part, 0, 16, True, None) for part in np.split(X, 5)]
    assert max(len(draw.spectra) for draw in [*draws, merge_draws(*draws)]) <= 16 + 384


def test_of_very_long_spectra_fewer_are_sampled():
    X = np.random.default_rng(0).normal(size=(10, 2**16))
    assert Keeper().fit(X).rows_.shape == (4, 2**16)
