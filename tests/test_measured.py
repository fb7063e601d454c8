"""Measured spectra, from the folder that SKBASELINE_DATA names."""

import numpy as np
import pytest
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline

from benchmarks.measured import MEASURED, load
from skbaseline import ArPLS, AutoBaseline, remove_baseline
from skbaseline.io import read_spectra
from tests.spectra import FINDERS

pytestmark = [pytest.mark.usefixtures("data_dir"), pytest.mark.filterwarnings("ignore:No .* lets")]


def row_rms(rows):
    return np.sqrt((rows**2).mean(axis=1))


def some_rows(path):
    data = np.load(path)
    return data["X"][:: -(-len(data["X"]) // 4)].astype(float), data["x"]


@pytest.mark.parametrize("cls", FINDERS)
def test_the_defaults_take_out_a_slope_and_leave_the_tallest_peak(cls, data_dir):
    paths = sorted(data_dir.glob("*.npz"))
    assert paths
    for path in paths:
        X, x = some_rows(path)
        spread = np.ptp(X, axis=1, keepdims=True)
        peak = spread * np.exp(-0.5 * ((x - np.quantile(x, 0.3)) / (0.004 * np.ptp(x))) ** 2)
        slope = spread * (2 + 2 * (x - x.min()) / np.ptp(x))
        corrected = cls(x=x).fit_transform(X + slope + peak) / spread
        assert abs(np.median(corrected)) < 0.25, path.name
        assert np.median(corrected[:, peak[0].argmax()]) > 0.5, path.name


def test_autobaseline_runs_under_every_matrix(data_dir):
    for path in sorted(data_dir.rglob("*.npz")):
        X, x = some_rows(path)
        corrected = AutoBaseline(x=x).fit_transform(X + np.ptp(X)) / np.ptp(X, axis=1)[:, None]
        # Points five apart, as neighbours would not show noise that has been smoothed.
        noise = np.median(abs(np.diff(corrected[:, ::5], 2)), axis=1) / 1.65
        valleys = np.quantile(corrected, 0.1, axis=1) + 1.28 * noise  # 0 for noise around zero.
        assert ((valleys > -0.03) & (valleys < 0.08)).all(), path.name


@pytest.mark.parametrize("family", MEASURED)
def test_autobaseline_finds_known_baselines(family):
    X, truth = MEASURED[family]()
    misses = row_rms(AutoBaseline().fit(X).estimate_baseline(X) - truth)
    # Tracing the data scores 1 here; subtracting nothing scores 1 in the last line.
    assert np.median(misses / row_rms(X - truth)) < 0.25
    assert np.median(misses / row_rms(truth)) < 0.6


def test_a_small_peak_width_makes_the_hump_of_algae_background():
    data = load("raman_algae_renishaw")
    X, x = data["X"][::10], data["x"]
    hump = abs(x - x[X.mean(axis=0).argmax()]) < 40

    def left(width):
        corrected = remove_baseline(X, "auto", x=x, peak_width=width)
        return np.median(corrected[:, hump].mean(axis=1) / np.ptp(X, axis=1))

    assert left(30) < 0.05
    assert left(400) > 0.25


def test_a_large_peak_width_keeps_the_water_band_of_coffee():
    X = np.array(pytest.importorskip("chemotools.datasets").load_coffee()[0])[::10]
    top = X.mean(axis=0).argmax()

    def kept(width):
        return remove_baseline(X, "auto", peak_width=width)[:, top] / np.ptp(X, axis=1)

    assert kept(300).min() > 0.85
    assert kept(40).max() < 0.1


def test_grid_search_by_groups_and_weak_bands_survive_auto():
    data = load("raman_bioprocess_785")
    search = GridSearchCV(
        make_pipeline(ArPLS(), PLSRegression(scale=False)),
        {"arpls__lam": [1e3, "auto", 1e7], "plsregression__n_components": [2, 5]},
        cv=GroupKFold(5),
        scoring="neg_root_mean_squared_error",
    ).fit(data["X"], data["y"], groups=data["groups"])
    loose, auto, _ = -search.cv_results_["mean_test_score"][1::2]
    assert auto < 0.9 * loose


def test_a_filter_edge_leaves_no_false_peak(data_dir):
    spectra = read_spectra(data_dir / "exports" / "horiba_labspec_header.txt")
    corrected = remove_baseline(spectra, "auto", x="columns").iloc[0].sort_index()
    tallest_band = corrected.loc[600:].max()
    assert abs(corrected.loc[600:].idxmax() - 1520) < 15  # The C=C stretch of carotenoids.
    raw = spectra.iloc[0].sort_index()
    above_flanks = (
        raw.loc[1505:1535].max() - (raw.loc[1470:1490].min() + raw.loc[1550:1570].min()) / 2
    )
    assert tallest_band == pytest.approx(above_flanks, rel=0.25)
    assert corrected.loc[:500].abs().max() < tallest_band
