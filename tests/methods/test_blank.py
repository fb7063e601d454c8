"""`BlankBaseline` with blanks. The contract tests cover it without one."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import gaussian_filter1d
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

from benchmarks import blanks
from skbaseline import (
    AutoBaseline,
    BlankBaseline,
    Despike,
    remove_baseline,
)
from skbaseline._methods.blank.spikes import spikes_of
from tests.spectra import assert_within, bump, rmse

pytestmark = pytest.mark.filterwarnings("error")

AXIS = np.linspace(400, 1800, 701)


def solvent(x=AXIS):
    return 300 * bump(x, 700, 14) + 200 * bump(x, 1050, 8) + 120 * bump(x, 1500, 50)


VAPOUR = sum(20 * bump(AXIS, at, 2.5) for at in np.random.default_rng(5).uniform(1300, 1750, 25))
SIGNAL = 60 * bump(AXIS, 712, 7) + 90 * bump(AXIS, 900, 9) + 50 * bump(AXIS, 1480, 10)
AMOUNTS = np.array([[0.5], [1.0], [1.7], [3.0]])
REST = 40 + 30 * np.sin(AXIS / 600)


def measured(values, noise=0.2, seed=0):
    return np.random.default_rng(seed).normal(values, noise)


X = measured(AMOUNTS * solvent() + SIGNAL + REST)


def parts_of(X, **parameters):
    return BlankBaseline(**parameters).fit(X).decompose(X)


def test_bands_on_the_blank_s_own_do_not_pull_on_its_amount():
    parts = parts_of(X, blank=measured(solvent(), seed=1))
    assert_within(parts.amounts, AMOUNTS, 0.01)
    assert_within(parts.corrected, [SIGNAL] * 4, 3)
    assert (parts.lower <= parts.baseline).all()
    assert (parts.baseline <= parts.upper).all()
    assert AutoBaseline().fit(X).decompose(X).amounts is None


@pytest.mark.parametrize(("centre", "noise"), [(830, 0.05), (815, 0.05), (770, 0.05), (830, 0.2)])
def test_a_band_on_the_flank_of_a_blank_s_only_band_keeps_its_height(centre, noise):
    x = np.linspace(400, 1800, 500)
    pure, signal = (
        np.array([100 * bump(x, 800, 25), 60 * bump(x, 1400, 15)]),
        10 * bump(x, centre, 8),
    )
    amounts = np.random.default_rng(2).uniform(0.5, 1.5, (20, 2))
    rows = measured(amounts @ pure + signal + x / 100, noise)
    parts = parts_of(rows, blank=measured(pure, noise, seed=1))
    assert abs(parts.amounts - amounts).mean(axis=0).max() < 0.007
    assert parts.corrected[:, signal.argmax()].mean() == pytest.approx(signal.max(), rel=0.07)


def test_several_blanks_of_either_sign_and_some_that_no_row_holds():
    vapour = np.array([[1], [-0.5], [0], [2]])
    absent = [
        100 * bump(AXIS, 890, 20),
        50 * bump(AXIS, 1000, 300),
        measured(0 * AXIS, 5, seed=1),
        0 * AXIS,
    ]
    amounts = parts_of(X + vapour * VAPOUR, blank=[solvent(), VAPOUR, *absent]).amounts
    assert_within(amounts[:, :2], np.hstack([AMOUNTS, vapour]), 0.01)
    assert_within(amounts[:, 2], 0, 0.05)  # It lies right under a band of the sample.
    assert_within(amounts[:, 3:], 0, 0.01)


def test_an_amount_that_may_be_chance_fades():
    faint = 0.2 * bump(AXIS, 1200, 10)  # As tall as the noise.
    rows = measured([SIGNAL + REST] * 20)
    with pytest.warns(UserWarning, match="No row .* holds a clear amount"):
        assert np.median(abs(parts_of(rows, blank=faint).amounts)) < 0.02


@pytest.mark.parametrize("noise", [0, 0.2])
def test_replicates_of_a_blank_share_its_amount(noise):
    parts = parts_of(X, blank=measured([solvent()] * 3, noise, seed=1))
    assert_allclose(parts.amounts.sum(axis=1), AMOUNTS[:, 0], rtol=0.02)
    assert rmse(parts.corrected, SIGNAL) < 0.6


def test_the_blank_s_own_noise_stays_out_and_a_shared_pattern_goes():
    pattern, bare = measured(0 * AXIS, 2, seed=1), (AXIS > 1120) & (AXIS < 1330)
    for rows in (X, X + AMOUNTS * pattern):
        corrected = parts_of(rows, blank=solvent() + pattern).corrected[-1, bare]
        assert np.diff(corrected).std() / np.sqrt(2) < 0.4  # 6 if it were in the result.


@pytest.mark.parametrize("kind", ["white", "smoothed", "counts", "ripple"])
def test_no_kind_of_noise_lowers_the_amount_of_a_smooth_blank(kind):
    x = np.arange(2000)
    gradient = 20 * np.tanh((x - 600) / 100) + 30 * bump(x, 1500, 120)

    def run(seed):
        white = measured(0 * x, 0.1, seed)
        noise = {
            "white": white,
            "smoothed": 3 * gaussian_filter1d(white, 2),
            "counts": white * np.exp((x - 1700) / 200),
            "ripple": white / 20 + 0.2 * np.sin(x / 3 + 2 * seed),
        }
        return gradient + noise[kind]

    parts = parts_of([run(0) + 50 * bump(x, 900, 6)], blank=run(1), peak_width="each")
    assert parts.amounts.item() == pytest.approx(1, abs=0.03)


def test_a_pattern_that_the_row_shares_settles_the_amount_of_a_smooth_blank():
    glass = 100 * bump(AXIS, 1100, 150) + measured(0 * AXIS, 1, seed=1)
    rows = measured(AMOUNTS * glass + 15 * bump(AXIS, 1130, 130) + SIGNAL, 0.05)
    assert_within(parts_of(rows, blank=glass, peak_width="each").amounts, AMOUNTS, 0.01)


def test_without_scaling_the_rest_is_that_of_autobaseline():
    blank = measured(solvent(), seed=1)
    rows = X - (AMOUNTS - 1) * solvent()
    parts, rest = parts_of(rows, blank=blank, scale=False), rows - blank
    expected = AutoBaseline().fit(rest).decompose(rest)
    assert_array_equal(parts.amounts, np.ones((4, 1)))
    assert_within(parts.corrected, expected.corrected, 1e-9)
    assert_within(parts.upper - blank, expected.upper, 1e-9)
    assert_allclose(parts.doubt, expected.doubt)


def test_the_rests_decide_whether_a_hump_is_a_band():
    hump = 60 * bump(AXIS, 1300, 200)
    rests = measured(np.array([[1], [1.2], [0.8], [1.1]]) * hump + 300 * np.exp((400 - AXIS) / 300))
    rows, method = rests + AMOUNTS * solvent(), BlankBaseline(blank=solvent())
    assert (method.fit_transform(rows).max(axis=1) > 30).all()
    assert method.peak_width_ == AutoBaseline().fit(rests).peak_width_ != "each"
    assert AutoBaseline().fit(rows).peak_width_ == "each"


@pytest.mark.parametrize("scale", [True, False])
def test_the_blank_itself_leaves_nothing(scale):
    assert_within(parts_of([solvent()], blank=solvent(), scale=scale).corrected, 0, 300e-6)


def test_rows_of_nothing_but_blank_are_not_doubtful():
    rests = measured([300 * np.exp((400 - AXIS) / 100)] * 4, 0.01)
    parts = parts_of(rests + AMOUNTS * solvent(), blank=solvent())
    assert (parts.doubt > 1).all()
    assert not parts.doubtful.any()


def test_remove_baseline_matches_the_labels_of_a_blank():
    blank = pd.Series(solvent(), AXIS)[::-1]
    corrected = remove_baseline(pd.DataFrame(X, columns=AXIS), "blank", blank=blank)
    assert_within(corrected, [SIGNAL] * 4, 3)


def test_dips_and_units():
    expected = parts_of(X, blank=solvent())
    mirrored = parts_of(-X, blank=-solvent(), peaks="negative")
    assert_array_equal(mirrored.amounts, expected.amounts)
    assert_array_equal(mirrored.corrected, -expected.corrected)
    rescaled = parts_of(1e-100 * X, blank=1e50 * solvent())
    assert_allclose(1e150 * rescaled.amounts, expected.amounts)
    assert_within(1e100 * rescaled.corrected, expected.corrected, 1e-4)


def test_gaps_and_excluded_ranges_in_which_the_blank_is_still_subtracted():
    rows, blank = np.vstack([X, np.full((2, 701), [[np.nan], [7]])]), solvent()
    rows[0, ::9] = rows[1, 140:160] = blank[20] = np.nan
    parts = parts_of(rows, blank=blank, x=AXIS, exclude=(1020, 1080))
    assert_within(parts.amounts, [*AMOUNTS, [np.nan], [0]], 0.02)
    assert_array_equal(np.isnan(parts.corrected), np.isnan(rows))
    assert np.nanmax(abs(parts.corrected[:4, (AXIS > 1020) & (AXIS < 1080)])) < 0.02 * 200
    blank[300:350] = np.nan
    with pytest.warns(UserWarning, match="blank is NaN at 51 points"):
        BlankBaseline(blank=blank).fit(X)


def test_a_labelled_blank_follows_its_axis_or_is_refused():
    frame, other = pd.DataFrame(X, columns=AXIS), np.linspace(1900, 300, 2500)
    blank = pd.Series(solvent(other), other)
    for given, rows, x in [(blank, frame, None), (blank.to_frame().T, X, AXIS)]:
        assert_within(parts_of(rows, blank=given, x=x).amounts, AMOUNTS, 0.01)
    for short in (blank[other > 600], pd.Series(solvent(), AXIS + 50)):
        with pytest.raises(ValueError, match=r"labels of blank.* do not cover"):
            BlankBaseline(blank=short).fit(frame)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"blank": solvent()[1:]}, r"^blank must .* 701 columns.* shape \(700,\)"),
        ({"blank": solvent() + np.inf}, "^blank must .* infinity"),
        ({"blank": [solvent(), VAPOUR], "scale": False}, "^scale=False .* blank holds 2"),
    ],
)
def test_bad_blanks_are_named(parameters, message):
    with pytest.raises(ValueError, match=message):
        BlankBaseline(**parameters).fit(X)


GLASS = 20 + 120 * bump(AXIS, 1050, 150) + 40 * bump(AXIS, 1550, 90)
NARROW = sum(30 * bump(AXIS, at, 1.6) for at in np.arange(451.3, 1790, 113.1))
PURE = {"glass": GLASS, "solvent": solvent(), "narrow lines": NARROW}
RAYS = {
    "one point": {420: [40]},
    "far above all": {420: [3e4]},
    "faint and wide": {405: [1.4, 2.4, 1.8]},
    "six points": {420: [16, 44, 100, 42, 78, 17]},
    "on a band": {150: [100, 30]},
    "several": {70: [50], 210: [20, 300], 420: [9, 80, 30], 630: [500]},
    "at the ends": {0: [60], 699: [30, 90]},
    "dead pixel": {325: [-140]},
}


def spikes(shapes):
    values = np.zeros(len(AXIS))
    for at, shape in shapes.items():
        values[at : at + len(shape)] = shape
    return values


@pytest.mark.parametrize("rays", RAYS)
@pytest.mark.parametrize("pure", PURE)
def test_rays_in_the_blank_change_neither_its_amount_nor_the_result(pure, rays):
    rows, blank = measured(AMOUNTS * PURE[pure] + SIGNAL + REST), measured(PURE[pure], seed=1)
    parts = parts_of(rows, blank=blank + spikes(RAYS[rays]), peak_width="each")
    clean = parts_of(rows, blank=blank, peak_width="each")
    assert_allclose(parts.amounts, AMOUNTS, rtol=0.1)
    assert_within(parts.amounts, clean.amounts, 0.02)
    assert_within(parts.corrected, clean.corrected, 3)


def test_a_ray_in_the_blank_beside_a_row_s_missing_points():
    rows = measured(AMOUNTS * GLASS + SIGNAL + REST)
    rows[0, 419] = rows[1, 421:423] = rows[2, 420] = rows[3, 400:419] = np.nan
    parts = parts_of(rows, blank=GLASS + spikes({420: [400]}), peak_width="each")
    assert np.nanmax(abs(parts.corrected - SIGNAL)[:, 410:430]) < 3


def test_a_ray_leaves_no_dip_without_scaling_or_among_dips():
    rows, blank = measured([GLASS + SIGNAL]), measured(GLASS, seed=1) + spikes(RAYS["several"])
    assert_within(parts_of(rows, blank=blank, scale=False).corrected[0], SIGNAL, 3)
    assert_within(parts_of(-rows, blank=-blank, peaks="negative").corrected[0], -SIGNAL, 3)


@pytest.mark.parametrize("count", [1, 3, 20])
def test_hot_pixels_do_not_set_the_amount(count):
    hot = np.zeros(len(AXIS))
    hot[20 : 20 + 33 * count : 33] = np.geomspace(300, 5, count)
    amounts = np.array([[0.5], [0.95], [1.05], [3]])
    rows = measured(amounts * GLASS + SIGNAL + REST + hot)
    parts = parts_of(rows, blank=measured(GLASS + hot, seed=1), peak_width="each")
    assert_within(parts.amounts, amounts, 0.03)
    assert (parts.corrected - SIGNAL).min() > -3


@pytest.mark.parametrize("lines", [NARROW, NARROW * (AXIS < 500)], ids=["many", "one"])
def test_real_lines_as_narrow_as_rays_are_subtracted(lines):
    rows = measured(AMOUNTS * lines + SIGNAL + REST)
    parts = parts_of(rows, blank=measured(lines, seed=1), peak_width="each")
    assert_allclose(parts.amounts, AMOUNTS, rtol=0.03)  # One line's noise is 1% of it.
    assert_within(parts.corrected, [SIGNAL] * 4, 3)


def test_the_valley_between_two_bands_is_not_filled_with_a_real_line():
    signal = SIGNAL + 6 * bump(AXIS, 1016.8 - 6, 3) + 6 * bump(AXIS, 1016.8 + 6, 3)
    parts = parts_of(measured([3 * NARROW + signal], 0.02), blank=NARROW, peak_width="each")
    assert_within(parts.corrected[0], signal, 1)


def test_ordinary_bands_are_seldom_taken_for_spikes():
    bands = sum(80 / (1 + ((AXIS - at) / half) ** 2) for at, half in [(700, 14), (1200, 20)])
    assert spikes_of(measured([bands] * 50), AXIS).any(axis=1).mean() < 0.1


def test_a_blank_that_no_row_holds_is_named():
    rows = measured([SIGNAL + REST] * 6)
    with pytest.warns(UserWarning, match="No row .* holds a clear amount of blank"):
        BlankBaseline(blank=measured(GLASS, seed=1), peak_width="each").fit(rows)
    rows[4] += 0.5 * GLASS
    BlankBaseline(blank=measured(GLASS, seed=1), peak_width="each").fit(rows)


def test_a_hole_in_the_blank_s_axis_counts_as_missing_points():
    blank, is_cut = pd.Series(solvent(), AXIS), (AXIS > 690) & (AXIS < 800)
    results = []
    for given in (blank[~is_cut], blank.mask(is_cut)):
        with pytest.warns(UserWarning, match="NaN at 54 points from x = 692 to 798"):
            results.append(parts_of(X, blank=given, x=AXIS, peak_width="each"))
    assert_array_equal(results[0].corrected, results[1].corrected)
    assert_within(results[0].amounts, AMOUNTS, 0.01)


def test_a_hole_in_the_spectra_s_axis_counts_as_missing_points():
    rows, blank = measured(AMOUNTS * GLASS + SIGNAL + 5 * REST), measured(GLASS, seed=1)
    kept = (AXIS < 1100) | (AXIS > 1250)
    expected = parts_of(np.where(kept, rows, np.nan), blank=blank, x=AXIS).amounts
    frame = pd.DataFrame(rows, columns=AXIS).loc[:, kept]
    blank = pd.Series(blank, AXIS + 1e-7)[kept]
    assert_within(parts_of(frame, blank=blank, x="columns").amounts, expected, 1e-4)
    with pytest.warns(UserWarning, match='skip from 1098 to 1252.* x="columns"'):
        BlankBaseline(blank=blank, peak_width="each").fit(frame)
    with pytest.warns(UserWarning, match="skip from 1098 to 1252"):
        remove_baseline(frame, "blank", blank=blank, peak_width="each")


def test_a_blank_in_one_column_is_taken_and_several_columns_are_named():
    frame, expected = pd.DataFrame(X, columns=AXIS), parts_of(X, blank=solvent()).corrected
    column = pd.DataFrame({"counts": solvent()}, AXIS)[::-1]
    for blank in (column, column.set_axis([1], axis=1), solvent()[:, None]):
        assert_array_equal(parts_of(frame, blank=blank).corrected, expected)
        assert_array_equal(remove_baseline(frame, "blank", blank=blank), expected)
    for blank in (column.assign(gas=VAPOUR), column.reset_index(), np.c_[AXIS, VAPOUR]):
        with pytest.raises(ValueError, match=r"shape \(701, 2\)\. If its spectra are columns"):
            BlankBaseline(blank=blank).fit(frame)


@pytest.mark.parametrize(
    ("labels", "x", "exclude"),
    [
        (AXIS, AXIS, (1590, 1800)),
        (AXIS, "columns", (1590, 1800)),
        (np.arange(701), None, (600, 700)),
        ([f"w{at}" for at in range(701)], None, (600, 700)),
    ],
)
def test_a_short_blank_will_do_if_the_rest_is_excluded(labels, x, exclude):
    frame = pd.DataFrame(X, columns=labels)
    given = {"blank": pd.Series(solvent(), labels).iloc[:600], "x": x, "exclude": exclude}
    parts = parts_of(frame, **given)
    assert_within(parts.amounts, AMOUNTS, 0.01)
    assert_array_equal(remove_baseline(frame, "blank", **given), parts.corrected)


def test_batches_threads_dask_and_pickles_change_no_bit():
    rows = measured(np.tile(X, (15, 1)))
    rows[3, 50:70] = np.nan
    method = BlankBaseline(blank=measured([solvent(), VAPOUR], seed=1), x=AXIS[::-1])
    method.blank[0] += spikes(RAYS["several"])
    expected = method.fit_transform(rows)
    assert_array_equal([method.transform([row])[0] for row in rows[:5]], expected[:5])
    assert_array_equal(clone(method).set_params(n_jobs=3).fit_transform(rows), expected)
    assert_array_equal(clone(method).fit_transform(da.from_array(rows, (25, 300))), expected)
    assert_array_equal(pickle.loads(pickle.dumps(method)).transform(rows), expected)


def test_a_pipeline_with_the_steps_of_chemotools():
    cut = pytest.importorskip("chemotools.feature_selection").RangeCut(50, 650)
    norm = pytest.importorskip("chemotools.scale").NormScaler(l_norm=2)
    hit = X.copy()
    hit[2, 400] += 5000
    pipeline = make_pipeline(Despike(), cut, BlankBaseline(blank=solvent()[50:650]), norm)
    expected = SIGNAL[50:650] / np.linalg.norm(SIGNAL[50:650])
    assert_within(pipeline.fit_transform(hit), [expected] * 4, 0.03 * expected.max())


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.usefixtures("data_dir")
def test_measured_blanks_have_an_amount_of_about_one():
    for name, runs in blanks.measured_pairs().items():
        amounts = [blanks.amount_in(*run) for run in runs[::4]]
        assert np.median(amounts) == pytest.approx(1, abs=0.05), name
        assert min(amounts) > 0.7, name
