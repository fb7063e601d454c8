"""Tune λ of a baseline correction inside a PLS calibration, on simulated Raman spectra."""

import numpy as np
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline

from skbaseline import ArPLS
from skbaseline.datasets import make_mixtures

data = make_mixtures(random_state=0)
print(f"Predicting methanol in {len(data.X)} simulated mixtures under fluorescence")


def tune(label, steps, grid, most_components=5):
    search = GridSearchCV(
        make_pipeline(*steps, PLSRegression(scale=False)),
        grid | {"plsregression__n_components": range(1, most_components + 1)},
        scoring="neg_mean_squared_error",
        cv=KFold(3, shuffle=True, random_state=0),
    ).fit(data.X, data.y)
    best = ", ".join(f"{name} = {value:g}" for name, value in search.best_params_.items())
    print(f"RMSECV {label}: {np.sqrt(-search.best_score_):.4f} ({best})")


tune("before correction", [], {})
tune("after correction", [ArPLS()], {"arpls__lam": np.logspace(3, 6, 4)})
# PLS can also model a smooth background itself, at the price of a far larger model.
tune("with no correction but up to 15 components", [], {}, most_components=15)
