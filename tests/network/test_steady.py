"""Replicates get the same baseline, and a row unlike the set loses nothing."""

import pickle

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from benchmarks.replicates import replicate_scatter, sets
from skbaseline import AutoBaseline, BaselineRatio, BlankBaseline, Despike, datasets
from skbaseline._network import weights
from skbaseline._search import pilot
from tests.spectra import assert_within, bump, rmse, uneven_axis

pytestmark = pytest.mark.filterwarnings("ignore::skbaseline.UncertainBaselineWarning")

T = np.linspace(0, 1, 700)
BANDS = np.array(
    [
        bump(T, 0.2, 0.02) + 0.5 * bump(T, 0.6, 0.05),
        bump(T, 0.3, 0.04) + 0.7 * bump(T, 0.68, 0.015),
        bump(T, 0.52, 0.03) + 0.3 * bump(T, 0.85, 0.02),
    ]
)
GLOW = 3 * bump(T, 0.35, 0.35)
NOISE = 0.005
SAMPLE = BANDS.sum(axis=0) * 0.7 + GLOW


def mixtures(n_rows, seed=0):
    rng = np.random.default_rng(seed)
    baselines = rng.uniform(0.6, 1.4, (n_rows, 1)) * GLOW + rng.normal(0, 0.2, (n_rows, 1)) * T
    return rng.normal(rng.uniform(0.3, 1, (n_rows, 3)) @ BANDS + baselines, NOISE), baselines


def replicates(count, seed=1):
    return np.random.default_rng(seed).normal(SAMPLE, NOISE, (count, len(T)))


def scatter(baselines):
    return np.sqrt(np.var(baselines, axis=0, ddof=1).mean())


X, TRUTH = mixtures(100)


@pytest.fixture(scope="module")
def fitted():
    return AutoBaseline().fit(X)


@pytest.fixture
def rows_read(monkeypatch):
    counts, read = [], pilot.learned_baselines
    monkeypatch.setattr(pilot, "learned_baselines", lambda *a: counts.append(len(a[0])) or read(*a))
    return counts


def test_new_replicates_get_baselines_that_differ_far_less_than_their_noise(fitted):
    alone = AutoBaseline(steady=False).fit(X).estimate_baseline(replicates(12))
    assert scatter(fitted.estimate_baseline(replicates(12))) < min(NOISE / 5, scatter(alone) / 2)


@pytest.mark.parametrize("count", [2, 3])
def test_two_or_three_replicates_already_gain(count):
    def typical(steady):
        sets = (replicates(count, seed) for seed in range(5))
        found = (AutoBaseline(steady=steady).fit(rows).estimate_baseline(rows) for rows in sets)
        return np.mean(list(map(scatter, found)))

    assert typical(True) < typical(False) / 2


def test_the_baselines_of_mixtures_are_no_further_from_the_truth(fitted):
    alone = AutoBaseline(steady=False).fit(X).estimate_baseline(X)
    assert rmse(fitted.estimate_baseline(X), TRUTH) < min(rmse(alone, TRUTH), 0.05)


def test_a_weak_component_does_not_take_up_the_jitter_of_an_unsure_network():
    rng = np.random.default_rng(0)
    crowded = np.array([bump(T, centre, 0.06) for centre in np.linspace(-0.1, 1.1, 9)])
    rows = rng.normal(rng.normal(0.8, 0.004, (60, 9)) @ crowded + 2 * T, 1e-4)
    corrected = AutoBaseline(peak_width="each").fit_transform(rows)
    assert scatter(corrected) < 1.5 * scatter(rows)


NOVELTIES = {
    "narrow band": (0.5 * bump(T, 0.42, 0.004), 0),
    "weak narrow band": (0.04 * bump(T, 0.93, 0.005), 0),
    "broad band": (0.6 * bump(T, 0.8, 0.05), 0),
    "forest of lines": (
        0.1
        * np.random.default_rng(0).exponential(size=100)
        @ bump(T, np.random.default_rng(1).random((100, 1)), 0.003),
        0,
    ),
    "far more of one compound": (30 * BANDS[2], 0),
    "cosmic ray": (200.0 * (np.arange(len(T)) == 520), 0),
    "background": (0, 2 * np.exp(-8 * T)),
    "faint ripple": (0, 0.03 * np.sin(14 * T)),
}


@pytest.mark.parametrize("in_the_set", [False, True])
@pytest.mark.parametrize("name", NOVELTIES)
def test_a_row_unlike_the_set_is_corrected_as_well_as_on_its_own(fitted, name, in_the_set):
    signal, background = NOVELTIES[name]
    rows, truth = X[:4] + signal + background, TRUTH[:4] + background
    alone = AutoBaseline(peak_width=fitted.peak_width_, steady=False).fit(X)
    if in_the_set:
        fitted, rows, truth = AutoBaseline().fit(np.vstack([rows[:1], X[4:40]])), rows[:1], truth[0]
    errors = [rmse(one.estimate_baseline(rows), truth) for one in (fitted, alone)]
    assert errors[0] < 1.25 * errors[1] + NOISE / 2


def test_a_band_that_was_faint_in_the_set_is_whole_when_it_is_strong():
    band = bump(T, 0.78, 0.06)
    amounts = np.random.default_rng(0).uniform(0, 0.01, (len(X), 1))
    row = X[:1] + band
    steady, alone = (
        AutoBaseline(peak_width=100, steady=steady).fit(X + amounts * band).estimate_baseline(row)
        for steady in (True, False)
    )
    assert rmse(steady, TRUTH[0]) < 1.1 * rmse(alone, TRUTH[0])


def test_the_set_turned_over_is_not_taken_for_the_set():
    upside_down = AutoBaseline(peak_width="each").fit(-X[:20]).set_params(peaks="negative")
    alone = AutoBaseline(peak_width="each", steady=False).fit_transform(X)
    assert_array_equal(upside_down.transform(-X), -alone)


def test_a_row_a_thousand_times_as_strong_is_scaled_and_disturbs_no_other(fitted):
    assert_within(fitted.transform(1000 * X[:5]) / 1000, fitted.transform(X[:5]), 1e-9)
    strong = np.vstack([1000 * X[:1], X[1:30]])
    assert_within(
        AutoBaseline().fit_transform(strong)[1:], AutoBaseline().fit_transform(X[:30])[1:], 1e-6
    )


def test_a_row_s_result_is_the_same_to_the_bit_in_any_batch_and_call(fitted):
    rows = np.vstack([X[:20], X[:3] + bump(T, 0.42, 0.004), 0 * T, np.nan * T, X[:3]])
    rows[-3:, 100:140], rows[5, ::7] = np.nan, np.nan
    expected = fitted.decompose(rows)
    assert_array_equal(fitted.estimate_baseline(rows), expected.baseline)
    assert_array_equal([fitted.transform([row])[0] for row in rows], expected.corrected)
    assert_array_equal(fitted.transform(da.from_array(rows, (5, -1))).compute(), expected.corrected)
    threaded = pickle.loads(pickle.dumps(fitted)).set_params(n_jobs=3)
    assert_array_equal(threaded.transform(rows), expected.corrected)


def test_the_fit_ignores_order_blocks_units_offset_and_direction(fitted):
    expected, order = fitted.transform(X), np.random.default_rng(0).permutation(len(X))
    assert_array_equal(AutoBaseline().fit(da.from_array(X[order], (7, -1))).transform(X), expected)
    assert_within(AutoBaseline().fit_transform(1e-150 * (X + 50)) * 1e150, expected, 1e-6)
    assert_within(AutoBaseline().fit_transform(X[:, ::-1])[:, ::-1], expected, 1e-6)


@pytest.mark.parametrize(
    "given",
    [
        {"exclude": [(0, 30), (380, 420)]},
        {"anchor": (660, 699)},
        {"peak_width": 80},
        {"x": uneven_axis(700)[::-1]},
    ],
    ids=lambda given: next(iter(given)),
)
def test_the_other_parameters_work(given):
    rows = np.vstack([replicates(12), X[:40]])
    rows[:, 380:421] += 1e3 * ("exclude" in given) * np.random.default_rng(0).random((52, 41))
    baselines = AutoBaseline(**given).fit(rows).estimate_baseline(rows)
    assert scatter(baselines[:12]) < NOISE / 4
    alone = AutoBaseline(steady=False, **given).fit(rows).estimate_baseline(rows)
    assert rmse(baselines[12:], TRUTH[:40]) < 1.1 * rmse(alone[12:], TRUTH[:40])


def test_replicates_that_lack_different_points_still_agree(fitted):
    rows = replicates(12)
    rows[np.random.default_rng(0).random(rows.shape) < 0.05] = np.nan
    rows[0, 125:160] = rows[1, :25] = rows[2, 460:490] = np.nan  # Two of these hide a band.
    assert scatter(fitted.estimate_baseline(rows)) < NOISE / 2


def test_points_that_no_training_row_had_are_judged_by_the_network():
    cropped = AutoBaseline(peak_width="each").fit(np.where(T > 0.8, np.nan, X))
    alone = AutoBaseline(peak_width="each", steady=False).fit_transform(X[:3])
    assert_array_equal(cropped.transform(X[:3]), alone)


def test_the_error_band_holds_the_baseline_and_as_much_of_the_truth(fitted):
    parts, alone = fitted.decompose(X), AutoBaseline(steady=False).fit(X).decompose(X)
    assert ((parts.lower < parts.baseline) & (parts.baseline < parts.upper)).all()
    assert ((parts.lower <= alone.lower + 1e-12) & (alone.upper <= parts.upper + 1e-12)).all()
    assert np.mean(parts.upper - parts.lower) < 1.05 * np.mean(alone.upper - alone.lower)


def test_the_pixels_of_a_map_skip_the_network(rows_read):
    pixels = Despike().fit_transform(datasets.load_sample("raman-map").to_numpy())
    corrector = AutoBaseline().fit(pixels)
    rows_read.clear()
    corrector.transform(pixels)
    assert sum(rows_read) < 0.03 * len(pixels)


def test_when_it_is_on():
    def is_steady(rows=X[:8], **given):
        corrector = AutoBaseline(peak_width="each", **given).fit(rows)
        alone = [AutoBaseline(peak_width="each").fit_transform([row])[0] for row in X[:8]]
        assert np.array_equal(corrector.transform(X[:8]), alone) != corrector.steady_
        return corrector.steady_

    assert is_steady()
    assert is_steady(steady=True, network=weights.NEWEST)
    assert not is_steady(network=weights.NEWEST)
    assert not is_steady(steady=False)
    assert not is_steady(X[:1])
    assert AutoBaseline(steady=True, network="2026-12").fit(X[:8]).steady_
    with pytest.raises(ValueError, match="steady must be one of True, False, 'auto'; got 1"):
        AutoBaseline(steady=1).fit(X)


def test_a_blank_and_a_ratio_gain_too():
    solvent = 5 * bump(T, 0.45, 0.01) + 2 * bump(T, 0.1, 0.02)
    rows = replicates(12) + solvent

    def scatters(steady):
        blank = BlankBaseline(blank=solvent, steady=steady).fit(rows).estimate_baseline(rows)
        ratios = BaselineRatio(AutoBaseline(steady=steady)).fit_transform(rows)
        return np.array([scatter(blank), scatter(rows / ratios)])

    assert (scatters(True) < scatters(False) / 2).all()


def test_measured_replicates_scatter_little_more_than_their_noise(data_dir):
    pytest.importorskip("chemotools")
    found = [replicate_scatter(AutoBaseline(), rows) for _, rows in sets()]
    assert np.exp(np.log(found).mean()) < 1.5
    assert max(found) < 3.5


def test_weights_with_no_error_band_are_steadied_too(data_dir):
    pytest.importorskip("chemotools")
    corn = dict(sets())["Near infrared, corn"]
    assert replicate_scatter(AutoBaseline(steady=True, network="2026-12"), corn) < 3.5
