"""How close "auto" comes to the best value in hindsight, beside the peers' defaults.

Each figure is the baseline RMSE over the lowest that the same method reaches on a grid, as a
geometric mean over seeds. Psalsa's grid covers both λ and k.
"""

import argparse
import os
import warnings

import numpy as np
import pandas as pd
from chemotools import baseline as chemotools
from joblib import Parallel, delayed
from pybaselines import Baseline
from scipy.stats import gmean
from sklearn.model_selection import ParameterGrid

from skbaseline import ATEB, AirPLS, ArPLS, AsLS, Psalsa
from skbaseline.metrics import baseline_rmse

from .families import DEVELOPMENT, HELD_OUT

CHEMOTOOLS = {ArPLS: chemotools.ArPls, AsLS: chemotools.AsLs, AirPLS: chemotools.AirPls}


def hindsight_grid(cls: type, X: np.ndarray) -> ParameterGrid:
    half = X.shape[1] / 2
    if cls is ATEB:
        lags = 2 ** np.arange(0, np.log2(half), 0.5)
        return ParameterGrid({"alpha": lags / (1 + lags)})
    lams = 10 ** np.arange(1, 4 * np.log10(half) + 0.5, 0.5)
    heights = {"k": np.ptp(X) * 10 ** np.arange(-6, 0.1, 0.5)} if cls is Psalsa else {}
    return ParameterGrid({"lam": lams} | heights)


def ratios(cls: type, X: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    def error(**parameters: float) -> float:
        return baseline_rmse(truth, cls(**parameters).fit(X).estimate_baseline(X))

    warnings.simplefilter("ignore")  # Far-off grid points and peers often do not converge.
    errors = {"auto": error()}
    best = min(errors["auto"], *(error(**point) for point in hindsight_grid(cls, X)))
    if peer := getattr(Baseline(), cls.__name__.lower(), None):
        errors["pybaselines"] = baseline_rmse(truth, np.array([peer(y)[0] for y in X]))
    if cls in CHEMOTOOLS:
        errors["chemotools"] = baseline_rmse(truth, X - CHEMOTOOLS[cls]().fit_transform(X))
    return {name: value / best for name, value in errors.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = range(100, 100 + parser.parse_args().seeds)

    cases, jobs = [], []
    for part, families in [("development", DEVELOPMENT), ("held out", HELD_OUT)]:
        for family, generate in families.items():
            if family.startswith("HPLC") and not os.environ.get("SKBASELINE_DATA"):
                print(f"Skipping {family}: SKBASELINE_DATA is not set.")
                continue
            for X, truth in map(generate, seeds):
                for cls in (ArPLS, AsLS, AirPLS, Psalsa, ATEB):
                    cases.append((part, family, cls.__name__))
                    jobs.append(delayed(ratios)(cls, X, truth))
    records = [
        (*case, *result)
        for case, results in zip(cases, Parallel(n_jobs=-1)(jobs), strict=True)
        for result in results.items()
    ]

    table = pd.DataFrame(records, columns=["part", "family", "method", "source", "ratio"])
    table = table.pivot_table("ratio", ["part", "family"], ["source", "method"], gmean, sort=False)
    print(table["auto"].round(2).to_string(), end="\n\n")
    summary = table.groupby("part").agg([gmean, "max"]).T.unstack(sort=False)
    print(summary.round(2).to_string())


if __name__ == "__main__":
    main()
