"""Peaks that point the other way draw advice."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from skbaseline import (
    EMSC,
    SNIP,
    ArPLS,
    AutoBaseline,
    BaselineRatio,
    RegionBaseline,
    SharedBaseline,
    remove_baseline,
)
from skbaseline._search.dips import has_dips
from skbaseline._search.reading import Reading
from tests.spectra import bump, crowded_range, make_spectra

T = np.linspace(0, 1, 900)
LINES = bump(T, 0.2, 0.004) + 0.6 * bump(T, 0.45, 0.006) + 0.4 * bump(T, 0.85, 0.004)
BANDS = 0.6 * bump(T, 0.25, 0.03) + bump(T, 0.55, 0.04) + 0.4 * bump(T, 0.82, 0.015)


def rows_of(signal, noise=0.005):
    return np.random.default_rng(0).normal(signal + 3 - 0.3 * T**2, noise, (3, len(T)))


def warnings_of(call, *arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call(*arguments)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("signal", [LINES, BANDS], ids=["lines", "bands"])
@pytest.mark.parametrize(
    "corrector",
    [
        AutoBaseline(),
        AutoBaseline(peak_width="each"),
        AutoBaseline(peak_width=100),
        BaselineRatio(),
        ArPLS(),
        SNIP(),
        SharedBaseline(),
        RegionBaseline(),
    ],
    ids=repr,
)
def test_dips_draw_one_warning(corrector, signal):
    (warning,) = warnings_of(corrector.fit_transform, rows_of(-signal))
    assert 'peaks="negative"' in warning


@pytest.mark.parametrize("signal", [LINES, BANDS], ids=["lines", "bands"])
def test_the_advice_settles_it_and_works_both_ways(signal):
    corrector = AutoBaseline(peaks="negative")
    assert not warnings_of(corrector.fit_transform, rows_of(-signal))
    (warning,) = warnings_of(corrector.fit_transform, rows_of(signal))
    assert 'peaks="positive"' in warning


@pytest.mark.parametrize(
    "X",
    [
        pytest.param(rows_of(LINES - 1.5 * LINES[::-1] * (T > 0.5)), id="DEPT"),
        pytest.param(rows_of(LINES - 5 * bump(T, 0.08, 0.01)), id="injection dip"),
        pytest.param(rows_of(0 * T), id="empty"),
        pytest.param(rows_of(-3.0 * (np.arange(900) == 400)), id="empty with a dead pixel"),
        pytest.param(rows_of(LINES + 5 * np.tanh((T - 0.03) / 0.01)), id="filter edge"),
        pytest.param(np.vstack([rows_of(LINES), rows_of(-LINES)[:2]]), id="a few rows"),
        pytest.param(crowded_range(4), id="crowded"),
    ],
)
def test_other_shapes_do_not(X):
    assert "peaks=" not in " ".join(warnings_of(AutoBaseline().fit, X))


@pytest.mark.parametrize("quantity", ["Transmittance", "reflectance", "Absorbance", "log(1/R)"])
def test_a_frame_that_says_so_draws_it_whatever_its_shape(quantity):
    frame = pd.DataFrame(make_spectra()[0])
    frame.attrs["quantity"] = quantity
    labelled = xr.DataArray(frame.to_numpy(), attrs=frame.attrs)
    for call, data in [
        (AutoBaseline().fit, frame),
        (ArPLS().fit_transform, frame),
        (ArPLS(lam=1e5).fit, frame),
        (remove_baseline, frame),
        (remove_baseline, labelled),
    ]:
        said = warnings_of(call, data)
        assert len(said) == (quantity in ("Transmittance", "reflectance"))
        assert all('peaks="negative"' in warning for warning in said)
    assert not warnings_of(EMSC().fit, frame)  # It treats peaks and dips alike.
    assert not warnings_of(AutoBaseline(peaks="negative").fit, -frame)


def test_attrs_that_are_out_of_date_hide_no_other_advice():
    frame = pd.DataFrame(crowded_range(4))
    frame.attrs["quantity"] = "Reflectance"
    (warning,) = warnings_of(AutoBaseline(peak_width="each").fit_transform, frame)
    assert 'peaks="negative"' in warning
    assert "may have erased bands" in warning


def test_nor_do_measured_bands_that_look_alike_either_way_up():
    pytest.importorskip("chemotools")
    from benchmarks.calibration import fermentation

    assert "peaks=" not in " ".join(warnings_of(AutoBaseline().fit, fermentation().X))


@pytest.mark.parametrize(
    ("share_below", "doubt", "expected"), [(0.5, 0.3, True), (0.5, 1, False), (1, 1, True)]
)
def test_rows_that_were_erased_count_as_dips_only_if_they_are_clear_the_other_way_up(
    share_below, doubt, expected
):
    rows = -np.tile(BANDS, (3, 1))
    left = np.where(share_below > T, -0.1, 0.1)
    reaches = np.full((2, *rows.shape), doubt * np.sqrt(np.mean(BANDS**2)))
    as_given, turned = Reading(rows - left, reaches), Reading(0 * rows, reaches)
    assert has_dips(rows, as_given, lambda _: turned) == expected
