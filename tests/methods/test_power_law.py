"""`RegionBaseline(curve="power")`."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skbaseline import RegionBaseline
from tests import reference

pytestmark = pytest.mark.filterwarnings("error")

ENERGY = np.linspace(200, 500, 301)
BACKGROUND = [[3e11], [2e13]] * ENERGY ** [[-3.0], [-3.6]]
EDGE = 900 * (ENERGY > 284) * np.exp(-(ENERGY - 284) / 80)


def power(**parameters):
    return RegionBaseline(**{"curve": "power", "x": ENERGY, "anchor": (220, 280)} | parameters)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(("peaks", "sign"), [("positive", 1), ("negative", -1)])
def test_an_edge_is_left_whole(step, peaks, sign):
    X = (BACKGROUND + sign * EDGE)[:, ::step]
    corrected = power(x=ENERGY[::step], peaks=peaks).fit_transform(X)
    assert_allclose(corrected[:, ::step], [sign * EDGE] * 2, atol=1e-6)


def test_it_is_the_poisson_fit_of_the_known_points():
    y = np.random.default_rng(0).poisson(BACKGROUND[0] + EDGE).astype(float)
    y[30:40], y[-1] = np.nan, -5
    used = (ENERGY >= 220) & (ENERGY <= 280) & ~np.isnan(y)
    # The correction for bias is 1e-4 at the far end. A line through the logarithms is further off.
    expected = reference.power_law(y, ENERGY, used)
    assert_allclose(power().fit([y]).estimate_baseline([y])[0], expected, rtol=1e-4)


@pytest.mark.parametrize(("counts", "read_noise"), [(0.2, 0), (1.5, 0), (15, 0), (2, 2), (8, 5)])
@pytest.mark.parametrize("anchor", [(220, 280), (255, 280)])
def test_the_mean_of_a_map_is_right_at_any_dose(counts, read_noise, anchor):
    rng, background = np.random.default_rng(0), counts * (ENERGY / 250) ** -3
    X = rng.normal(rng.poisson(background, (3000, len(ENERGY))), read_noise)
    under_edge = (ENERGY > 284) & (ENERGY < 360)
    sums = power(anchor=anchor).fit(X).estimate_baseline(X)[:, under_edge].sum(axis=1)
    ratios = sums / background[under_edge].sum()
    assert abs(ratios.mean() - 1) < 3 * ratios.std() / np.sqrt(len(X)) < 0.2


@pytest.mark.parametrize(("counts", "tolerance"), [(1, 0.06), (4, 0.025)])
def test_two_phases_keep_their_own_exponents(counts, tolerance):
    backgrounds = counts * (ENERGY / 250) ** [[-2.0], [-4.0]]
    X = np.random.default_rng(0).poisson(backgrounds, (4000, 2, len(ENERGY))).reshape(8000, -1)
    means = power().fit(X).estimate_baseline(X).reshape(4000, 2, -1).mean(axis=0)
    assert_allclose(means[:, 150], backgrounds[:, 150], rtol=tolerance)


def test_empty_pixels_stay_empty_and_change_no_other_row():
    X = np.random.default_rng(0).normal(0, 2, (500, len(ENERGY)))
    X[:2], X[2], X[3], X[4, :100], X[5:8] = BACKGROUND + EDGE, 0, np.nan, 0, 0
    X[[5, 6, 7], [20, 50, 80]] = 1  # One count, at either end of the range or in its middle.
    fitted = power().fit(X)
    baselines = fitted.estimate_baseline(X)
    assert_allclose(baselines[:2], BACKGROUND)
    assert np.sqrt(np.mean(baselines[4:] ** 2, axis=1)).max() < 2  # The noise of a point.
    assert_array_equal([fitted.estimate_baseline([row])[0] for row in X[:20]], baselines[:20])
    assert abs(power().fit(X[8:]).estimate_baseline(X[8:]).mean()) < 0.3


@pytest.mark.parametrize("factor", [1e-200, 1e-3, 1e200])
def test_the_unit_does_not_matter(factor):
    X = np.random.default_rng(0).poisson([[0.2], [3], [50]] * (ENERGY / 250) ** -3)
    assert_allclose(power().fit_transform(factor * X) / factor, power().fit_transform(X), atol=1e-9)


def test_a_pickle_without_the_usual_exponent_works():
    fitted = power().fit(BACKGROUND)
    del fitted.exponent_
    assert_allclose(pickle.loads(pickle.dumps(fitted)).estimate_baseline(BACKGROUND), BACKGROUND)


@pytest.mark.parametrize("x", [None, ENERGY - 200, -ENERGY])
def test_an_axis_that_is_not_positive_is_refused(x):
    with pytest.raises(ValueError, match="needs a positive axis"):
        power(x=x, anchor=None).fit(BACKGROUND)


@pytest.mark.parametrize("offset", [20_000, 90_000])
def test_an_offset_that_takes_a_row_below_zero_warns(offset):
    with pytest.warns(UserWarning, match="1 of 2 rows, values in the regions lie clearly below"):
        power().fit_transform(BACKGROUND - [[offset], [0]])


@pytest.mark.parametrize("anchor", [(250, 250), (250, 253)])
def test_too_short_a_range_warns(anchor):
    with pytest.warns(UserWarning, match="2 of 2 rows, the regions are too short to fix"):
        power(anchor=anchor).fit_transform(BACKGROUND)
