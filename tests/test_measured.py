"""Measured spectra, from the folder that SKBASELINE_DATA names."""

import numpy as np
import pytest
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline

from skbaseline import ArPLS
from skbaseline.io import read_spectra
from tests.spectra import CORRECTORS


@pytest.mark.parametrize("cls", CORRECTORS)
def test_the_defaults_converge_and_take_out_most_of_the_offset(cls, data_dir):
    paths = sorted(data_dir.glob("*.npz"))
    assert paths
    for data in map(np.load, paths):
        corrected = cls(x=data["x"]).fit_transform(data["X"])
        assert np.isfinite(corrected).all()
        assert abs(np.median(corrected)) < 0.1 * np.ptp(data["X"])


def test_grid_search_by_groups_and_weak_bands_survive_auto(data_dir):
    data = np.load(data_dir / "raman_bioprocess_785.npz")
    search = GridSearchCV(
        make_pipeline(ArPLS(), PLSRegression(scale=False)),
        {"arpls__lam": [1e3, "auto", 1e7], "plsregression__n_components": [2, 5]},
        cv=GroupKFold(5),
        scoring="neg_root_mean_squared_error",
    ).fit(data["X"], data["y"], groups=data["groups"])
    loose, auto, _ = -search.cv_results_["mean_test_score"][1::2]
    assert auto < 0.9 * loose


def test_fluorescence_behind_a_filter_edge_is_removed(data_dir):
    spectra = read_spectra(data_dir / "exports" / "horiba_labspec_header.txt")
    corrected = ArPLS(x="columns").fit_transform(spectra)
    assert np.median(abs(corrected)) < 0.02 * spectra.to_numpy().mean()
