"""`Decomposition.areas`."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import trapezoid

from skbaseline import AutoBaseline, Decomposition, Rubberband
from tests.spectra import bump, uneven_axis

pytestmark = pytest.mark.filterwarnings("error")


def of_corrected(rows, x=None):
    rows = np.array(rows, float)
    return Decomposition(0 * rows, rows, None, np.ones(len(rows)), np.ones(len(rows), bool), x=x)


@pytest.mark.parametrize("peaks", ["positive", "negative"])
@pytest.mark.parametrize("order", [np.s_[:], np.s_[::-1], np.r_[300:500, 0:320]])
def test_a_gaussian_has_its_area_and_its_limits_on_any_axis(order, peaks):
    x, sign = uneven_axis(500), 1 if peaks == "positive" else -1
    X = sign * np.random.default_rng(0).normal(x / 10 + [[50], [100]] * bump(x, 800, 8), 0.1)
    parts = AutoBaseline(x=x[order], peaks=peaks).fit(X[:, order]).decompose(X[:, order])
    areas = parts.areas((x[300], x[220]))
    assert list(areas) == ["area", "low", "high"]
    assert_allclose(areas.area, sign * np.array([50, 100]) * 8 * np.sqrt(2 * np.pi), rtol=0.01)
    assert ((areas.low < areas.area) & (areas.area < areas.high)).all()
    columns = np.unique(x[order], return_index=True)[1][220:301]
    for name, curve in [("low", parts.upper), ("area", parts.baseline), ("high", parts.lower)]:
        assert_allclose(areas[name], trapezoid(X[:, 220:301] - curve[:, columns], x[220:301]))


def test_ends_between_points_and_beyond_the_axis():
    x = np.array([0, 1, 3, 7, 8])
    ranges = [(0.5, 7.5), (4, 5), (-np.inf, 2), (2, 99), (3, 3)]
    areas = of_corrected([2 * x], x).areas(ranges)
    assert_allclose(areas["area"], [[7.5**2 - 0.5**2, 25 - 16, 4, 64 - 4, 0]])
    assert areas[["low", "high"]].isna().all(axis=None)


def test_a_map_keeps_its_coordinates_and_each_range_its_name():
    index = pd.MultiIndex.from_product([[0.0, 1.5], [2.0]], names=["X", "Y"])
    frame = pd.DataFrame([[1, 4, 1, 2, 1], [0, 6, 0, 5, 0]], index, [50, 40, 30, 20, 10])
    parts = Rubberband(x="columns").fit(frame).decompose(frame)
    areas = parts.areas([(30, 50), (10, 30)])
    pd.testing.assert_index_equal(areas.index, index)
    assert areas["area"][(30, 50)].tolist() == [30, 60]
    assert areas["area", (10, 30)].tolist() == [10, 50]
    assert parts.areas([(30, 50)]).columns.nlevels == 2
    with pytest.warns(UserWarning, match="The unit of ranges is the column index"):
        assert Rubberband().fit(frame).decompose(frame).areas((0, 2)).area.tolist() == [3, 6]


def test_missing_points():
    rows = np.tile(np.arange(40.0), (4, 1))
    rows[0, 15] = rows[1, 10:31] = rows[2] = rows[3, :5] = np.nan
    assert_allclose(of_corrected(rows).areas((10, 30)).area, [400, np.nan, np.nan, 400])
    with pytest.warns(UserWarning, match="2 of 4 rows lack more than a tenth.*first row 1"):
        of_corrected(rows).areas((0, 39))


@pytest.mark.parametrize("ranges", [None, [], 3, (1, 2, 3), "ab", (1, np.nan), [(1, 2), (3,)]])
def test_bad_ranges_are_named(ranges):
    with pytest.raises(ValueError, match=r"^ranges must be a \(low, high\) pair"):
        of_corrected([[1, 2, 3]]).areas(ranges)


def test_a_range_off_the_axis_is_refused():
    with pytest.raises(ValueError, match=r"\(400, 500\) lies outside the axis"):
        of_corrected([[1, 2, 3]]).areas([(0, 1), (400, 500)])
