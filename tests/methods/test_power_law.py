"""`RegionBaseline(curve="power")`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from skbaseline import RegionBaseline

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


def test_it_is_a_line_in_the_logarithms_of_the_known_points():
    y = np.random.default_rng(0).poisson(BACKGROUND[0] + EDGE).astype(float)
    y[30:40], y[-1] = np.nan, -5
    used = (ENERGY >= 220) & (ENERGY <= 280) & ~np.isnan(y)
    slope, level = np.polyfit(np.log(ENERGY[used]), np.log(y[used]), 1)
    assert_allclose(power().fit([y]).estimate_baseline([y])[0], np.exp(level) * ENERGY**slope)


@pytest.mark.parametrize("x", [None, ENERGY - 200, -ENERGY])
def test_an_axis_that_is_not_positive_is_refused(x):
    with pytest.raises(ValueError, match="needs a positive axis"):
        power(x=x, anchor=None).fit(BACKGROUND)


@pytest.mark.parametrize("value", [0, -3])
def test_a_value_that_is_not_positive_is_named(value):
    X = BACKGROUND.copy()
    X[1, 50] = value
    with pytest.raises(ValueError, match=f"needs positive values.* {value} at x = 250"):
        power().fit_transform(X)


@pytest.mark.parametrize("anchor", [(250, 250), (250, 253)])
def test_too_short_a_range_warns(anchor):
    with pytest.warns(UserWarning, match="2 of 2 rows, the regions are too short to fix"):
        power(anchor=anchor).fit_transform(BACKGROUND)
