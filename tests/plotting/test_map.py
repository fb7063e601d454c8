import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skbaseline.plotting import MapDisplay

X, Y = np.meshgrid(10 + 2.0 * np.arange(6), -3 + 0.5 * np.arange(4))
IMAGE = 100 * Y + X


def series(names=("X", "Y"), x=X, y=Y, values=IMAGE):
    index = pd.MultiIndex.from_arrays([np.ravel(x), np.ravel(y)], names=names)
    return pd.Series(np.ravel(values), index, name="area")


def cells_of(display):
    return display.image_.get_array().filled(np.nan)


@pytest.mark.parametrize("names", [("X", "Y"), ("x (µm)", "y (µm)"), ("Stage X", "Stage Y")])
@pytest.mark.parametrize("swapped", [False, True])
def test_x_runs_across_whatever_the_order_of_levels_and_pixels(names, swapped):
    values = series(names).sample(frac=1, random_state=0)
    display = MapDisplay.from_series(values.swaplevel() if swapped else values)
    assert_array_equal(cells_of(display), IMAGE)
    assert (display.ax_.get_xlabel(), display.ax_.get_ylabel()) == names
    assert_allclose([display.ax_.get_xlim(), display.ax_.get_ylim()], [(9, 21), (-3.25, -1.25)])
    assert display.ax_.get_aspect() == 1


def test_other_names_run_as_in_unstack_or_as_given():
    values = series(("row", "column"))
    assert_array_equal(cells_of(MapDisplay.from_series(values)), IMAGE.T)
    assert_array_equal(cells_of(MapDisplay(values, x="row").plot()), IMAGE)
    with pytest.raises(ValueError, match=r"no level 'Z'.*'row', 'column'"):
        MapDisplay.from_series(values, y="Z")


def test_missing_pixels_and_whole_lines_stay_blank():
    expected = np.where((X == 14) | (IMAGE[1, 0] == IMAGE), np.nan, IMAGE)
    assert_array_equal(cells_of(MapDisplay.from_series(series(values=expected).dropna())), expected)


def test_a_stage_that_jitters_still_gives_a_grid():
    x, y = np.random.default_rng(0).normal([X, Y], 0.02)
    assert_array_equal(cells_of(MapDisplay.from_series(series(x=x, y=y))), IMAGE)


def test_scattered_places_become_points():
    x, y = [404.7, 862.2, 811.9], [-427.5, -314.1, -36.6]
    display = MapDisplay.from_series(series(x=x, y=y, values=[1, 2, 3]))
    assert_array_equal(display.image_.get_offsets(), np.c_[x, y])


def test_labels_that_end_in_a_pixel_are_coordinates():
    labels = [f"Map_F({x}/{y})" for y in range(4) for x in range(6)]
    assert_array_equal(cells_of(MapDisplay.from_series(pd.Series(IMAGE.ravel(), labels))), IMAGE)


def test_an_outlier_does_not_set_the_colours():
    assert MapDisplay.from_series(series()).image_.get_clim() == (IMAGE.min(), IMAGE.max())
    spoiled = np.where(IMAGE[2, 2] == IMAGE, 1e6, IMAGE)
    low, high = MapDisplay.from_series(series(values=spoiled)).image_.get_clim()
    assert low == IMAGE.min()
    assert IMAGE.max() <= high < IMAGE.max() + np.ptp(IMAGE)


@pytest.mark.parametrize(
    ("index", "label", "places"),
    [
        (pd.Index([5.0, 0, 2.5], name="Time"), "Time", [0, 2.5, 5]),
        (pd.MultiIndex.from_arrays([[7, 7, 7], [5.0, 0, 2.5]], names=["X", "Y"]), "Y", [0, 2.5, 5]),
        (
            pd.MultiIndex.from_arrays([[6, 0, 3], [9, 1, 5]], names=["X", "Y"]),
            "Distance along the scan",
            [0, 5, 10],
        ),
    ],
)
def test_a_scan_or_a_time_series_is_a_curve(index, label, places):
    display = MapDisplay.from_series(pd.Series([30, 10, 20], index))
    assert display.image_ is None
    assert display.ax_.get_xlabel() == label
    assert_allclose(display.ax_.lines[0].get_xydata(), np.c_[places, [10, 20, 30]])


def test_names_are_ticks():
    ax = MapDisplay.from_series(pd.Series([3, 1], ["b.txt", "a.txt"])).ax_
    assert [label.get_text() for label in ax.get_xticklabels()] == ["b.txt", "a.txt"]


def test_several_maps_or_a_frame_are_refused():
    with pytest.raises(ValueError, match="Several values share one pair of X and Y"):
        MapDisplay.from_series(pd.concat({"a": series(), "b": series()}, names=["file"]))
    with pytest.raises(TypeError, match=r'areas\["area"\]; got DataFrame'):
        MapDisplay.from_series(series().to_frame())
