"""The papers' claims, on fewer noise draws than `python -m benchmarks.papers` uses."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks import papers
from skbaseline import AirPLS, ArPLS, AsLS
from skbaseline.datasets import (
    make_airpls_signals,
    make_arpls_spectra,
    make_ateb_signals,
    make_mixtures,
    make_tablets,
)
from skbaseline.evaluation import compare_pca, compare_pls


def height_errors(methods, data):
    heights = papers.peak_heights(methods, data)
    return (heights - heights.loc["true"]).abs()


@pytest.mark.parametrize(
    ("snr", "baseline", "published"),
    [(31.7, "curved", 1.19), (17.7, "curved", 5.74), (17.7, "linear", 6.1)],
)
def test_arpls_reaches_its_published_error_and_beats_asls_and_airpls(snr, baseline, published):
    errors = papers.arpls_errors(snr, baseline, n_samples=10)
    assert errors.loc["arPLS"].min() == pytest.approx(published, rel=0.1)
    # It wins not only at its best λ, but over two decades or more.
    assert (errors.loc["arPLS"] < errors.drop("arPLS").min(axis=None)).sum() >= 3


def test_arpls_cuts_through_the_noise_where_asls_and_airpls_run_below_it():
    data = make_arpls_spectra(10, snr=17.7, random_state=0)
    noise = np.std(data.X - data.signal - data.baseline)
    arpls, asls, airpls = (
        method.fit_transform(data.X)[data.signal < 0.01].mean() / noise
        for method in (ArPLS(lam=1e6), AsLS(lam=1e6), AirPLS(lam=1e6))
    )
    assert abs(arpls) < 0.25
    assert min(asls, airpls) > 1


@pytest.mark.parametrize("baseline", ["linear", "curved"])
def test_airpls_keeps_the_smaller_peaks_far_better_than_asls(baseline):
    data = make_airpls_signals(10, baseline=baseline, random_state=0)
    errors = height_errors(papers.AIRPLS_METHODS, data)[["peak 2", "peak 3"]]
    assert (errors.loc["airPLS"] < errors.loc["AsLS"] / 2).all()


def test_airpls_needs_only_a_few_passes():
    X = make_airpls_signals(10, baseline="curved", random_state=0).X
    assert AirPLS(lam=10, diff_order=1).fit(X).decompose(X).n_iter.max() <= 6  # Table 4's most


def test_airpls_helps_a_calibration_most_with_few_components():
    data = make_mixtures(n_features=600, random_state=0)
    rmsecv = compare_pls(AirPLS(lam=1e3), data.X, data.y, n_components=12, cv=10)["rmsecv"]
    gain = rmsecv["uncorrected"] / rmsecv["AirPLS"]
    assert gain[1] > 0.1739 / 0.0668  # Table 3
    assert gain[1] > gain[12]


def test_airpls_separates_tablets_that_fluorescence_mixes():
    data = make_tablets(random_state=0)
    before, after = compare_pca(AirPLS(lam=1e4), data.X, data.y)["separation"]
    assert before < 0.25
    assert after > 0.5


@pytest.mark.parametrize(("experiment", "allowed"), [("linear", 1), ("curved", [1, 1, 2, 2, 2, 1])])
def test_ateb_recovers_isolated_and_overlapping_heights(experiment, allowed):
    data = make_ateb_signals(20, experiment=experiment, random_state=0)
    errors = height_errors({"ATEB": papers.ATEB_METHODS["ATEB"]}, data)
    assert (errors.loc["ATEB"] < allowed).all()


def test_ateb_is_hardly_affected_by_peak_height_baseline_or_noise():
    assert papers.ateb_similarities(n_samples=20).loc["ATEB"].min() >= 0.996


def test_psalsa_beats_tuned_asls_and_airpls_over_three_decades_of_k():
    errors = papers.psalsa_errors([1e5, 1e6, 1e7, 1e8], n_samples=8)["RMSE"]
    rivals = ["AsLS", "airPLS"]
    assert errors.drop(rivals).max() < errors[rivals].min()


def test_the_benchmark_prints_published_figures_beside_ours(capsys):
    table = papers.peak_heights({}, make_airpls_signals(noise=0))
    assert_allclose(table.loc["true"], [79.78, 47.87, 17.09])
    papers.show("Heights", table, ".0f", {"uncorrected": [95.1, 93.7, 93.38]})
    assert "| uncorrected | 95 (95.1) | 94 (93.7) | 93 (93.38) |" in capsys.readouterr().out
