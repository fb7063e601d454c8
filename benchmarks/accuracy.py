"""Baseline error with no tuning, over that of the best pybaselines method in hindsight.

The unit is the lowest error of six Whittaker methods, each at every half decade of λ. An error is
the geometric mean of the rows' RMSE, so that a strong row counts no more than a weak one.
"""

import argparse
import os
import warnings
from functools import partial

import numpy as np
import pandas as pd
from joblib import Memory, Parallel, delayed
from pybaselines import Baseline
from scipy.stats import gmean

from skbaseline import AirPLS, ArPLS, AsLS, AutoBaseline, Psalsa

from .families import SIMULATED
from .measured import MEASURED

PEERS = ["asls", "airpls", "arpls", "psalsa", "iarpls", "aspls"]
OURS = [AutoBaseline, ArPLS, AsLS, AirPLS, Psalsa]


def error(estimate: np.ndarray, truth: np.ndarray) -> float:
    return gmean(np.sqrt(((estimate - truth) ** 2).mean(axis=1)))


def peer_error(X: np.ndarray, truth: np.ndarray, method: str, **options: float) -> float:
    fit = getattr(Baseline(), method)
    try:
        return error(np.array([fit(y, **options)[0] for y in X]), truth)
    except (np.linalg.LinAlgError, ValueError):  # Its solver fails at some large λ.
        return np.nan


def best_peer_error(X: np.ndarray, truth: np.ndarray) -> float:
    # Smoothing lengths from two points, or a thousandth of the spectrum, to half of it.
    low, high = 4 * np.log10(np.array([max(X.shape[1] / 1000, 2), X.shape[1] / 2]))
    lams = 10 ** np.arange(np.floor(low), min(high, 14) + 0.5, 0.5)
    return np.nanmin([peer_error(X, truth, peer, lam=lam) for peer in PEERS for lam in lams])


def ratios(X: np.ndarray, truth: np.ndarray, memory: Memory) -> dict[str, float]:
    warnings.simplefilter("ignore")  # Far-off values of λ often do not converge.
    errors = {cls.__name__: error(cls().fit(X).estimate_baseline(X), truth) for cls in OURS}
    errors["pybaselines arpls"] = memory.cache(peer_error)(X, truth, "arpls")
    unit = memory.cache(best_peer_error)(X, truth)
    return {name: value / unit for name, value in errors.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1, help="for each simulated family")
    parser.add_argument("--cache", help="a folder that keeps the peers' errors between runs")
    options = parser.parse_args()

    cases = [("measured", name, make) for name, make in MEASURED.items()] + [
        ("simulated", name, partial(make, 200 + seed))
        for name, make in SIMULATED.items()
        for seed in range(options.seeds)
    ]
    if not os.environ.get("SKBASELINE_DATA"):
        print("SKBASELINE_DATA is not set: skipping all that needs measured spectra.")
        cases = [case for case in cases if case[0] == "simulated" and "HPLC" not in case[1]]
    memory = Memory(options.cache, verbose=0)
    results = Parallel(n_jobs=-1)(delayed(ratios)(*make(), memory) for _, _, make in cases)

    table = pd.DataFrame(results, pd.MultiIndex.from_tuples([case[:2] for case in cases]))
    table = table.groupby(level=[0, 1], sort=False).agg(gmean)
    print(table.round(2).to_string(), end="\n\n")
    print(table.groupby(level=0).agg([gmean, "max"]).round(2).to_string())


if __name__ == "__main__":
    main()
