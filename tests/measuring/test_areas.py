"""`Decomposition.areas`."""

import tracemalloc
import warnings
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import trapezoid

from benchmarks.measured import load
from skbaseline import AutoBaseline, Decomposition, Rubberband, UncertainBaselineWarning
from skbaseline.datasets import load_sample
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


def test_a_gap_at_the_edge_of_a_range_is_crossed_from_however_far_away():
    rows = np.tile(np.arange(400.0), (3, 1))
    rows[0, 10:203] = rows[1, 298:395] = rows[2, 298:] = np.nan
    expected = [(300**2 - 200**2) / 2] * 2 + [(297**2 - 200**2) / 2]
    assert_allclose(of_corrected(rows).areas((200, 300)).area, expected)


def test_a_hole_in_the_axis_counts_as_missing_points():
    x = np.r_[0:100, 300:400].astype(float)
    parts = of_corrected([np.ones(200)], x[::-1])
    with pytest.warns(UserWarning, match="1 of 1 rows lack more than a tenth"):
        assert parts.areas((50, 350)).area[0] == pytest.approx(300)
    assert np.isnan(parts.areas((150, 200)).area[0])
    assert parts.areas((10, 102)).area[0] == pytest.approx(92)


X = np.arange(400.0, 1000)
PEAK = 10 * bump(X, 700, 5)
AREA = 10 * 5 * np.sqrt(2 * np.pi)


@pytest.mark.parametrize("x", [X, X[::-1], uneven_axis(400)], ids=["even", "falling", "uneven"])
def test_a_chord_takes_out_any_straight_line(x):
    rows = [10 * bump(x, 700, 5) + 0.3 * x + 50, -10 * bump(x, 700, 5) - x]
    assert_allclose(of_corrected(rows, x).areas((670, 730), chord=True).area, [AREA, -AREA], 2e-3)


def test_a_chord_at_the_end_of_the_known_points_is_still_straight():
    row = np.where(X > 727, np.nan, PEAK + 0.3 * X)
    assert of_corrected([row], X).areas((670, 730), chord=True).area[0] == pytest.approx(AREA, 1e-3)


@pytest.mark.parametrize("at", [669, 670, 671, 730])
def test_one_bad_end_point_does_not_tilt_the_chord(at):
    row = PEAK + 20 * (at == X)
    own_share = 20 * {669: 0, 671: 1}.get(at, 0.5)
    found = of_corrected([row], X).areas((670, 730), chord=True).area[0]
    assert found == pytest.approx(AREA + own_share, rel=1e-3)


def test_a_sharp_band_on_a_kept_hump_draws_one_warning_whose_remedy_works():
    spectra, truth = load_sample("raman-hump"), load_sample("raman-hump", part="signal")
    parts = AutoBaseline(x="columns").fit(spectra).decompose(spectra)
    with pytest.warns(
        UncertainBaselineWarning, match="from 1490 to 1560 in 6 of 6.*chord=True"
    ) as w:
        too_large = parts.areas([(1490, 1560), (1130, 1185)])["area"][(1490, 1560)]
    assert len(w) == 1
    band = truth.loc[:, (truth.columns >= 1490) & (truth.columns <= 1560)]
    true = abs(trapezoid(band, band.columns))
    assert (too_large > 3 * true).all()
    assert_allclose(parts.areas((1490, 1560), chord=True).area, true, rtol=0.25)


def test_a_hump_under_a_peak_is_seen_with_no_error_band_and_for_dips_too():
    hump = 10 * bump(X, 720, 90)
    for sign in (1, -1):
        with pytest.warns(UncertainBaselineWarning, match="in 1 of 2 rows"):
            of_corrected(sign * np.array([PEAK + hump, PEAK]), X).areas((680, 720))


@pytest.mark.parametrize("hump", [100 * bump(X, 720, 200), 30 * bump(X, 675, 40)])
def test_a_hump_is_seen_if_it_dwarfs_the_peak_or_falls_away_on_one_side(hump):
    with pytest.warns(UncertainBaselineWarning, match="in 1 of 1 rows"):
        of_corrected([PEAK + hump], X).areas((680, 720))


@pytest.mark.parametrize("half_range", [5, 10, 15, 20, 40, 80, 200])
def test_neither_a_slice_of_a_broad_band_nor_a_neighbour_is_a_hump(half_range):
    broad = [bump(X, 700, 60), 1 / (1 + ((X - 700) / 60) ** 2)]
    of_corrected(broad, X).areas((700 - half_range, 700 + half_range))
    triplet = PEAK + 30 * (bump(X, 640, 5) + bump(X, 760, 5))
    of_corrected([triplet, PEAK + 10 * bump(X, 745, 15)], X).areas((680, 720))


def test_noise_on_top_of_a_broad_band_is_no_peak_on_a_hump():
    rows = np.random.default_rng(0).normal(bump(X, 700, 200), 0.005, (50, len(X)))
    of_corrected(rows, X).areas((690, 710))


@pytest.mark.parametrize(
    ("areas", "margins", "doubtful", "count"),
    [
        ([10], [4.9], False, 0),
        ([10], [5.1], False, 1),
        ([100, 0, 2], [3, 20, 20], False, 0),  # Pixels that lack the peak.
        ([100, 40], [3, 30], False, 1),
        ([100, 2], [3, 2], True, 1),
    ],
)
def test_an_area_is_unsure_if_its_limits_are_wide_and_that_matters(areas, margins, doubtful, count):
    rows, reaches = np.outer(areas, [1, 1.0]), np.outer(margins, [1, 1.0])
    flags = np.full(len(rows), doubtful)
    parts = replace(of_corrected(rows), lower=-reaches, upper=0 * rows, doubtful=flags)
    with pytest.warns(UserWarning, match=f"in {count} of") if count else nullcontext():
        parts.areas((0, 1))


def test_the_measured_algae_warn_and_their_chords_agree(data_dir):
    data = load("raman_algae_renishaw")
    kept, removed = (
        AutoBaseline(x=data["x"], peak_width=width).fit(data["X"]).decompose(data["X"])
        for width in (None, 30)
    )
    with pytest.warns(UncertainBaselineWarning, match="from 1490 to 1560"):
        kept.areas((1490, 1560))
    with warnings.catch_warnings(action="ignore"):
        ratios = kept.areas((1490, 1560), chord=True) / removed.areas((1490, 1560), chord=True)
    assert abs(ratios.area - 1).median() < 0.15


@pytest.mark.parametrize("method", ["areas", "peaks"])
def test_the_memory_does_not_grow_with_the_spectra(method):
    rows = np.broadcast_to(PEAK[::-1], (20_000, len(X)))
    parts = Decomposition(rows, rows, None, rows[:, 0], rows[:, 0], rows, rows, x=X[::-1])
    getattr(of_corrected(rows[:1], X), method)((670, 730))  # This compiles.
    tracemalloc.start()
    getattr(parts, method)((670, 730), chord=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < rows.size * 8 / 8


def test_chord_must_be_true_or_false():
    with pytest.raises(ValueError, match="chord must be one of False, True; got 'yes'"):
        of_corrected([[1, 2, 3]]).areas((0, 2), chord="yes")
