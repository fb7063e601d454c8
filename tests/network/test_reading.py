"""`fit` decides once for a set whether its broad features are bands."""

import os
import pickle
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from benchmarks.measured import MEASURED, WEAK, glow_curves, load
from skbaseline import (
    ATEB,
    AirPLS,
    ArPLS,
    AutoBaseline,
    BaselineRatio,
    Psalsa,
    RegionBaseline,
    SharedBaseline,
    remove_baseline,
)
from skbaseline._network import weights
from skbaseline._search import pilot
from tests.spectra import bump, make_spectra, on_scattering, rmse

pytestmark = pytest.mark.filterwarnings("ignore::skbaseline.UncertainBaselineWarning")

T = np.linspace(0, 1, 600)
X, SIGNAL = on_scattering(6)
TOP = SIGNAL[0].argmax()


def shares_kept(corrected):
    return corrected[:, TOP] / SIGNAL[:, TOP]


def warnings_of(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call()
    return [str(warning.message) for warning in caught]


def test_a_band_that_the_network_alone_erases_is_kept():
    assert shares_kept(AutoBaseline(peak_width="each").fit_transform(X)).min() < 0.2
    assert_allclose(shares_kept(AutoBaseline().fit_transform(X)), 1, atol=0.3)
    assert_allclose(shares_kept(np.array([remove_baseline(y, "auto") for y in X])), 1, atol=0.3)


@pytest.mark.parametrize("cls", [ArPLS, AirPLS, Psalsa, ATEB, SharedBaseline, RegionBaseline])
def test_what_follows_the_pilot_keeps_it_too(cls):
    signal = np.linspace(0.8, 1.2, 6)[:, None] * bump(T, 0.5, 0.1)
    rows = np.random.default_rng(0).normal(signal + np.exp(12 * (T - 0.9)) / 4 + T, 0.01)
    rows += 0.25 * signal * np.tanh((0.4 - T) / 0.03)
    assert (cls().fit_transform(rows)[:, 300] > 0.4 * signal[:, 300]).all()


@pytest.mark.parametrize("rows", [X, make_spectra(6, 600)[0]], ids=["wide", "each"])
def test_the_chosen_width_pins_the_result(rows):
    fitted = AutoBaseline(x=800 - 500 * T).fit(rows)
    assert fitted.peak_width_ == (pytest.approx(150) if rows is X else "each")
    pinned = AutoBaseline(x=800 - 500 * T, peak_width=fitted.peak_width_).fit(rows)
    assert pinned.peak_width_ == fitted.peak_width_
    assert_array_equal(pinned.transform(rows), fitted.transform(rows))
    assert_array_equal(pickle.loads(pickle.dumps(fitted)).transform(rows), fitted.transform(rows))


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_the_choice_ignores_scale_order_sign_and_blocks(factor):
    expected = AutoBaseline().fit(X).peak_width_
    assert AutoBaseline(peaks="negative").fit(-factor * X[::-1, ::-1]).peak_width_ == expected
    blocks = da.from_array(np.vstack([np.ones((3, 600)), X]), (3, -1))
    assert AutoBaseline().fit(blocks).peak_width_ == expected
    assert_array_equal(remove_baseline(blocks, "auto")[3:].compute(), remove_baseline(X, "auto"))


def test_the_wide_width_is_a_share_of_the_usable_range():
    padded = np.pad(X, [(0, 0), (0, 400)])
    assert AutoBaseline(exclude=(600, 999)).fit(padded).peak_width_ == pytest.approx(0.3 * 599)


def test_named_weights_and_old_pickles_judge_each_row():
    expected = AutoBaseline(peak_width="each", steady=False).fit_transform(X)
    assert_array_equal(AutoBaseline(network=weights.NEWEST).fit_transform(X), expected)
    old = AutoBaseline().fit(X)
    del old.peak_width_, old.kept_, old.steady, old.steady_, old._skbaseline_learned
    loaded = pickle.loads(pickle.dumps(old))
    assert loaded.peak_width_ == "each"
    assert_array_equal(loaded.transform(X), expected)


@pytest.mark.parametrize("steady", [True, False])
def test_a_width_set_after_fit_takes_effect_at_once(steady):
    changed = AutoBaseline(steady=steady).fit(X)
    for width in (10, "each", None, 40.0, "auto"):
        expected = AutoBaseline(peak_width=width, steady=steady).fit(X)
        assert changed.set_params(peak_width=width).peak_width_ == expected.peak_width_
        assert_array_equal(changed.kept_, expected.kept_)
        assert not warnings_of(lambda: changed.transform(X))
        assert_array_equal(changed.transform(X), expected.transform(X))
    assert changed.peak_width_ == pytest.approx(0.3 * 599)


def test_a_pickle_without_its_sample_says_that_it_cannot_choose_again():
    old = AutoBaseline(peak_width=10).fit(X)
    del old.steady_, old._skbaseline_learned
    loaded = pickle.loads(pickle.dumps(old))
    assert loaded.set_params(peak_width=30).peak_width_ == 30
    with pytest.warns(UserWarning, match="peak_width has changed since fit"):
        loaded.set_params(peak_width=None).transform(X)


def test_another_word_is_refused():
    for call in (AutoBaseline().fit, AutoBaseline().fit(X).transform):
        call.__self__.set_params(peak_width="wide")
        with pytest.raises(ValueError, match="number, \"each\" or None; got 'wide'"):
            call(X)


@pytest.mark.parametrize(("height", "noise"), [(0.02, 0.002), (0.02, 0.004), (0.05, 0.005)])
def test_weak_lines_on_strong_fluorescence_are_not_given_the_hump(height, noise):
    rng = np.random.default_rng(0)
    lines = sum(rng.uniform(0.4, 1) * bump(T, at, 0.005) for at in rng.uniform(0.1, 0.9, 8))
    glow = rng.uniform(0.7, 1.3, (8, 1)) * (bump(T, 0.36, 0.14) + 0.6 * bump(T, 0.73, 0.17))
    assert AutoBaseline().fit(rng.normal(glow + height * lines, noise)).peak_width_ == "each"


def test_one_odd_row_decides_only_for_a_set_without_lines():
    broad = np.random.default_rng(1).normal(bump(T, 0.5, 0.06) + T, 0.002, (15, 600))
    assert AutoBaseline().fit(broad).peak_width_ == "each"
    assert AutoBaseline().fit(np.vstack([broad, X[0]])).peak_width_ != "each"
    assert AutoBaseline().fit(np.vstack([make_spectra(15, 600)[0], X[0]])).peak_width_ == "each"


def test_the_error_band_spans_both_readings():
    parts = AutoBaseline().fit(X).decompose(X)
    each = AutoBaseline(peak_width="each", steady=False).fit(X).estimate_baseline(X)
    assert ((parts.lower - 1e-12 <= each) & (each <= parts.upper + 1e-12)).all()
    assert parts.doubtful[(each - parts.baseline)[:, TOP] > 0.05].all()


@pytest.mark.parametrize(
    "call",
    [
        lambda rows: AutoBaseline().fit_transform(rows),
        lambda rows: AutoBaseline(peak_width=50, n_jobs=2).fit_transform(rows),
        lambda rows: remove_baseline(rows[0], "auto"),
        lambda rows: BaselineRatio().fit_transform(rows + 1),
    ],
)
@pytest.mark.parametrize("rows", [X, make_spectra(70, 600)[0]], ids=["wide", "each"])
def test_no_row_is_read_twice_in_the_same_way(call, rows, monkeypatch):
    readings, read = [], pilot.learned_baselines

    def noting(spectra, axis, anchored, network, width, points):
        readings.extend((row.tobytes(), width) for row in spectra)
        return read(spectra, axis, anchored, network, width, points)

    monkeypatch.setattr(pilot, "learned_baselines", noting)
    call(rows)
    assert 0 < len(readings) == len(set(readings))


def test_remembered_rows_give_the_same_bits():
    rows = make_spectra(70, 2500)[0]
    assert_array_equal(AutoBaseline().fit_transform(rows), AutoBaseline().fit(rows).transform(rows))


def test_measured_glow_curves_keep_their_peak(data_dir):
    curves, reheats = glow_curves()
    baselines = AutoBaseline().fit(curves).estimate_baseline(curves)
    assert rmse(baselines[:, :450], reheats[:, :450]) < 0.3 * rmse(
        curves[:, :450], reheats[:, :450]
    )


@pytest.mark.parametrize("x", [None, "columns"])
@pytest.mark.parametrize("crop", [(950, 1550), (900, 1500), (950, 1300)])
def test_measured_bands_in_solution_are_kept_whatever_the_axis(crop, x):
    frame = pytest.importorskip("chemotools.datasets").load_fermentation_train()[0]
    axis = frame.columns.astype(float)
    cropped = frame.loc[:, (axis > crop[0]) & (axis < crop[1])]
    assert AutoBaseline(x=x).fit(cropped).peak_width_ != "each"


def test_the_measured_band_of_doped_silicon_is_kept(data_dir):
    table = pd.read_csv(os.fspath(data_dir / "tables" / "silicon_map.csv.gz"))
    x, rows = table.columns.astype(float), table.to_numpy()
    top, flank = abs(x - 520) < 2, (x > 620) & (x < 660)
    heights = rows[:, top].mean(axis=1) - rows[:, flank].mean(axis=1)
    assert (AutoBaseline(x=x).fit_transform(rows)[:, top].mean(axis=1) > 0.8 * heights).all()


@pytest.mark.parametrize("family", [*MEASURED, *WEAK])
def test_measured_lines_on_measured_backgrounds_are_judged_row_by_row(family, data_dir):
    assert AutoBaseline().fit((MEASURED | WEAK)[family]()[0]).peak_width_ == "each"


def test_a_method_that_cannot_get_down_to_the_pilot_still_spares_its_bands(data_dir):
    soil = load("more/ir_soil_yamsys")
    rows, x = soil["X"].astype(float), soil["x"]
    top, foot = abs(x - 3400).argmin(), abs(x - 2400).argmin()  # The broad O-H band.
    corrected = ATEB().fit_transform(rows)
    assert (
        np.median((corrected[:, top] - corrected[:, foot]) / (rows[:, top] - rows[:, foot])) > 0.7
    )
