"""Repeat the simulated experiments of the arPLS, airPLS, ATEB and psalsa papers.

Run as ``python -m benchmarks.papers``. It prints the tables of docs/papers.md, in which each
published figure follows ours in brackets.
"""

import timeit
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import ParameterGrid
from sklearn.utils import Bunch

from skbaseline import ATEB, FABC, AirPLS, ArPLS, AsLS, Psalsa, WaveletBaseline
from skbaseline.datasets import (
    make_airpls_signals,
    make_arpls_spectra,
    make_ateb_signals,
    make_mixtures,
    make_psalsa_chromatograms,
)
from skbaseline.evaluation import compare_pls
from skbaseline.metrics import baseline_rmse, similarity

NOISE_DRAWS = 100

# RMSE for log λ = 2 … 8, by signal-to-noise ratio.
ARPLS_PUBLISHED = {
    31.7: {
        "AsLS": [23.4, 8.63, 3.77, 6.25, 15.4, 21.1, 22.1],
        "airPLS": [30.4, 26.3, 5.30, 2.92, 5.21, 17.8, 22.4],
        "arPLS": [39.5, 23.6, 1.93, 1.22, 1.19, 2.98, 6.01],
    },
    17.7: {
        "AsLS": [23.9, 12.3, 11.2, 12.6, 22.4, 27.9, 29.0],
        "airPLS": [31.7, 24.6, 10.5, 10.9, 11.6, 24.2, 29.7],
        "arPLS": [44.5, 39.65, 23.1, 6.10, 5.74, 5.86, 7.24],
    },
}
ARPLS_PUBLISHED_ON_A_LINE = {"AsLS": [10.9], "airPLS": [10.5], "arPLS": [6.1]}

# Peak heights by baseline. The airPLS paper's labels are swapped back: see docs/papers.md.
AIRPLS_PUBLISHED = {
    "linear": {
        "uncorrected": [95.10, 93.70, 93.38],
        "FABC": [79.59, 47.73, 6.505],
        "AsLS": [77.83, 38.25, 10.89],
        "airPLS": [79.55, 46.60, 16.26],
    },
    "curved": {
        "uncorrected": [94.45, 78.06, 34.73],
        "FABC": [79.71, 48.40, 6.077],
        "AsLS": [77.83, 38.25, 10.89],
        "airPLS": [79.97, 48.29, 17.42],
    },
}
AIRPLS_PUBLISHED_RMSECV = {
    "uncorrected": [0.1739, 0.0261, 0.0186, 0.0156, 0.0099],
    "FABC": [0.0931, 0.0554, 0.0519, 0.0426, 0.0286],
    "AsLS": [0.0724, 0.0225, 0.0166, 0.0128, 0.0104],
    "AirPLS": [0.0668, 0.0160, 0.0156, 0.0131, 0.0098],
}
ATEB_PUBLISHED = {
    "linear": {
        "uncorrected": [57.01, 40.64, 86.29, 63.85],
        "AsLS": [50.55, 29.06, 68.42, 40.21],
        "FABC": [50.44, 29.64, 69.86, 40.06],
        "airPLS": [50.36, 29.34, 68.17, 40.09],
        "wavelet": [50.45, 30.21, 69.01, 40.11],
        "ATEB": [50.34, 29.79, 69.31, 39.95],
    },
    "curved": {
        "uncorrected": [49.95, 124.50, 29.19, 77.89, 23.95, 80.83],
        "AsLS": [41.06, 119.23, 27.92, 77.21, 27.43, 90.08],
        "FABC": [40.83, 119.08, 27.89, 76.23, 27.56, 88.88],
        "airPLS": [40.68, 119.68, 28.89, 78.89, 28.55, 90.15],
        "wavelet": [40.70, 119.75, 27.80, 77.85, 28.12, 89.02],
        "ATEB": [40.73, 119.70, 29.23, 79.13, 28.35, 90.16],
    },
}
ATEB_PUBLISHED_SIMILARITY = {"ATEB": [0.9989, 0.9991, 0.9968, 0.9975, 0.9965]}

ARPLS_METHODS = {
    "AsLS": AsLS(p=1e-4, max_iter=50, tol=1e-6),
    "airPLS": AirPLS(edge_fraction=0, max_iter=50),
    "arPLS": ArPLS(max_iter=50, tol=1e-6),
}
AIRPLS_METHODS = {
    "FABC": FABC(lam=10, scale=10, diff_order=1),
    "AsLS": AsLS(lam=10, p=1e-3),
    "airPLS": AirPLS(lam=10, diff_order=1, edge_fraction=0),
}
ATEB_METHODS = {
    "AsLS": AsLS(lam=10, p=1e-5),
    "FABC": FABC(lam=10, scale=10, diff_order=1),
    "airPLS": AirPLS(lam=8, diff_order=1),
    "wavelet": WaveletBaseline(level=8),
    "ATEB": ATEB(alpha=0.923),
}
PSALSA_LAMS = np.logspace(2, 10, 9)
PSALSA_RIVALS = {
    "AsLS": (AsLS(max_iter=20), {"p": np.logspace(-8, -2, 7)}),
    "airPLS": (AirPLS(max_iter=20), {"edge_weight": [0, 1e-4, 0.05]}),
}


@contextmanager
def capped_iterations() -> Iterator[None]:
    """The papers stop after a fixed number of passes, converged or not."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        yield


def correct(method: Any, data: Bunch, **parameters: Any) -> np.ndarray:
    with capped_iterations():
        return clone(method).set_params(**parameters).fit_transform(data.X)


def arpls_errors(
    snr: float, baseline: str = "curved", n_samples: int = NOISE_DRAWS
) -> pd.DataFrame:
    """RMSE between corrected and pure spectra, noise included, by method and log λ."""
    data = make_arpls_spectra(n_samples, baseline=baseline, snr=snr, random_state=0)
    return pd.DataFrame(
        {
            power: {
                name: baseline_rmse(data.signal, correct(method, data, lam=10.0**power))
                for name, method in ARPLS_METHODS.items()
            }
            for power in range(2, 9)
        }
    )


def peak_heights(methods: Mapping[str, Any], data: Bunch) -> pd.DataFrame:
    """Mean height by method and peak, below the true and the uncorrected heights."""
    spectra = {"true": data.signal, "uncorrected": data.X}
    spectra |= {name: correct(method, data) for name, method in methods.items()}
    heights = [rows[:, data.peak_indices].mean(axis=0) for rows in spectra.values()]
    return pd.DataFrame(heights, list(spectra)).rename(columns=lambda peak: f"peak {peak + 1}")


def ateb_similarities(n_samples: int = NOISE_DRAWS) -> pd.DataFrame:
    """Mean similarity by group, and the ceiling that the noise sets."""
    table = {}
    for group in range(1, 6):
        data = make_ateb_signals(n_samples, experiment=f"group{group}", random_state=0)
        table[f"group {group}"] = {
            "ATEB": similarity(data.signal, correct(ATEB_METHODS["ATEB"], data)),
            "true baseline": similarity(data.signal, data.X - data.baseline),
        }
    return pd.DataFrame(table)


def tune(method: Any, grid: Mapping[str, Any], data: Bunch) -> dict[str, float]:
    """The lowest baseline RMSE over λ and `grid`, with the parameters that gave it."""
    trials = [
        {"RMSE": baseline_rmse(data.baseline, data.X - correct(method, data, **trial)), **trial}
        for trial in ParameterGrid({"lam": PSALSA_LAMS, **grid})
    ]
    return min(trials, key=lambda trial: trial["RMSE"])


def psalsa_errors(ks: Sequence[float], n_samples: int = 100) -> pd.DataFrame:
    """The tuned rivals, then psalsa tuned at each k."""
    data = make_psalsa_chromatograms(n_samples, random_state=0)
    best = {name: tune(method, grid, data) for name, (method, grid) in PSALSA_RIVALS.items()}
    for k in ks:
        best[f"psalsa, k = {k:.0e}"] = tune(
            Psalsa(k=k, max_iter=20), {"p": [1e-4, 1e-3, 0.01, 0.1, 0.5]}, data
        )
    return pd.DataFrame(best).T


def calibration() -> tuple[pd.DataFrame, float]:
    """Leave-one-out RMSECV on simulated mixtures, by components, and the seconds it took."""
    data = make_mixtures(random_state=0)
    start = timeit.default_timer()
    results = compare_pls([FABC(), AsLS(), AirPLS(), ArPLS()], data.X, data.y)
    return results["rmsecv"].unstack(), timeit.default_timer() - start


def timings() -> pd.DataFrame:
    """Time for one spectrum at the lengths of the ATEB paper's Table 3."""
    table = {}
    for n_points in (900, 4000, 36_802, 63_483):
        X = make_arpls_spectra(n_features=n_points, random_state=0).X
        # The same peaks sampled more finely need the same stiffness in units of the axis.
        stretch = n_points / 1000
        methods = {
            "AsLS": AsLS(lam=1e4 * stretch**4, p=1e-4),
            "airPLS": AirPLS(lam=1e5 * stretch**4),
            "ATEB": ATEB(alpha=1 - 1 / (20 * stretch)),
        }
        column = table[f"{n_points:,} points"] = {}
        for name, method in methods.items():
            passes = method.fit(X).n_iter_
            seconds = min(timeit.repeat(partial(method.transform, X), number=1, repeat=20))
            column[name] = f"{1e3 * seconds:.2f} ms, {1e9 * seconds / passes / n_points:.0f} ns"
    return pd.DataFrame(table)


def show(
    title: str,
    table: pd.DataFrame,
    spec: str = "",
    published: Mapping[str, list[float]] | None = None,
) -> None:
    """Print a Markdown table."""
    print(f"\n{title}\n\n| | {' | '.join(map(str, table.columns))} |")
    print("|---" * (1 + table.columns.size) + "|")
    for name, row in table.iterrows():
        cells = ["" if pd.isna(value) else format(value, spec) for value in row]
        for at, value in enumerate((published or {}).get(name, ())):
            cells[at] += f" ({value:g})"
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    for snr, published in ARPLS_PUBLISHED.items():
        show(f"arPLS: RMSE by log λ at {snr} dB", arpls_errors(snr), "#.3g", published)
    on_a_line = arpls_errors(17.7, "linear").min(axis=1).to_frame("best RMSE")
    show("arPLS: linear baseline at 17.7 dB", on_a_line, "#.3g", ARPLS_PUBLISHED_ON_A_LINE)
    for baseline, published in AIRPLS_PUBLISHED.items():
        data = make_airpls_signals(NOISE_DRAWS, baseline=baseline, random_state=0)
        show(f"airPLS: {baseline} baseline", peak_heights(AIRPLS_METHODS, data), ".2f", published)
    rmsecv, seconds = calibration()
    show(
        f"airPLS: RMSECV by components, in {seconds:.1f} s", rmsecv, ".4f", AIRPLS_PUBLISHED_RMSECV
    )
    for experiment, published in ATEB_PUBLISHED.items():
        data = make_ateb_signals(NOISE_DRAWS, experiment=experiment, random_state=0)
        show(f"ATEB: {experiment} baseline", peak_heights(ATEB_METHODS, data), ".2f", published)
    show("ATEB: similarity", ateb_similarities(), ".4f", ATEB_PUBLISHED_SIMILARITY)
    show("psalsa: tuned baseline RMSE", psalsa_errors(np.logspace(2, 9, 8)), ".3g")
    show("Time in all, and per point and pass", timings())


if __name__ == "__main__":
    main()
