"""Baseline error at the defaults, over that of the best pybaselines method in hindsight.

The unit is the lowest error of six Whittaker methods, each at every half decade of λ, or of λ/n⁴
where rows differ in length. An error is the geometric mean of the rows' RMSE, so that a strong row
counts no more than a weak one. A row is bad if its RMSE exceeds a quarter of its signal's RMS.
"""

import argparse
import os
import warnings
from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd
from joblib import Memory, Parallel, delayed
from pybaselines import Baseline
from scipy.stats import gmean
from sklearn.metrics import roc_auc_score

from skbaseline import AirPLS, ArPLS, AsLS, AutoBaseline, Psalsa

from .families import SIMULATED
from .measured import ANALYSTS, BROAD, MEASURED, WEAK, WINDOWS, Rows, Spectra

PEERS = ["asls", "airpls", "arpls", "psalsa", "iarpls", "aspls"]
OURS = [AutoBaseline, ArPLS, AsLS, AirPLS, Psalsa]


def rms(values: np.ndarray) -> float:
    return np.sqrt(np.nanmean(values**2))


def errors(estimates: Iterable[np.ndarray], rows: Rows) -> np.ndarray:
    return np.array([rms(z - truth) for z, (_, truth) in zip(estimates, rows, strict=True)])


def is_bad(row_errors: np.ndarray, rows: Rows) -> np.ndarray:
    return row_errors > errors((y for y, _ in rows), rows) / 4


def peer_errors(rows: Rows, method: str, lam: float | None = None, power: int = 0) -> np.ndarray:
    def fit(y: np.ndarray) -> np.ndarray:
        options = {} if lam is None else {"lam": lam * float(len(y)) ** power}
        return getattr(Baseline(), method)(y, **options)[0]

    try:
        return errors((fit(y) for y, _ in rows), rows)
    except (np.linalg.LinAlgError, ValueError):  # Its solver fails at some large λ.
        return np.full(len(rows), np.nan)


def best_peer_error(rows: Rows, is_matrix: bool) -> float:
    if is_matrix:
        # Smoothing lengths from two points, or a thousandth of the spectrum, to half of it.
        n = len(rows[0][0])
        low, high = 4 * np.log10(np.array([max(n / 1000, 2), n / 2]))
        lams, power = 10 ** np.arange(np.floor(low), min(high, 14) + 0.5, 0.5), 0
    else:
        lams, power = 10 ** np.arange(-13, 0.5, 0.5), 4
    return np.nanmin([gmean(peer_errors(rows, peer, lam, power)) for peer in PEERS for lam in lams])


def error_band_figures(y: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        parts = AutoBaseline().fit([y]).decompose([y])
    known = ~np.isnan(truth)
    lower, upper, error = parts.lower[0, known], parts.upper[0, known], rms(parts.baseline - truth)
    return {
        "inside": ((lower <= truth[known]) & (truth[known] <= upper)).mean(),
        "half-width / error": rms(upper - lower) / 2 / error,
        "doubt": parts.doubt[0],
        "bad": error > rms(y - truth) / 4,
        "halved": rms((parts.baseline - truth).clip(0)) > rms(y - truth) / 2,
        "warns": bool(caught),
    }


def judge(family: Spectra | Rows, memory: Memory) -> tuple[dict, dict, list[dict]]:
    """Each class's error over the unit, its bad rows, and figures for each row's band."""
    warnings.simplefilter("ignore")  # Far-off values of λ often do not converge.
    is_matrix = isinstance(family, tuple)
    rows = list(zip(*family, strict=True)) if is_matrix else family
    batches = [family[0]] if is_matrix else [y[None] for y, _ in rows]
    found = {
        cls.__name__: errors((z for X in batches for z in cls().fit(X).estimate_baseline(X)), rows)
        for cls in OURS
    }
    found["pybaselines arpls"] = memory.cache(peer_errors)(rows, "arpls")
    unit = memory.cache(best_peer_error)(rows, is_matrix)
    return (
        {name: gmean(values) / unit for name, values in found.items()},
        {name: is_bad(values, rows) for name, values in found.items()},
        [error_band_figures(*row) for row in rows],
    )


def summarise_error_band(rows: pd.DataFrame) -> pd.Series:
    auc = roc_auc_score(rows["bad"], rows["doubt"]) if rows["bad"].nunique() > 1 else np.nan
    ratio = rows["half-width / error"].median()
    return pd.Series(
        {
            "rows": len(rows),
            "inside": rows["inside"].mean(),
            "half-width / error": ratio,
            "AUC": auc,
            "halved": rows["halved"].sum(),
            "halved silently": (rows["halved"] & ~rows["warns"]).sum(),
            "good rows warned of": rows["warns"][~rows["bad"]].mean(),
        }
    )


def compare_weights(cases: list[tuple], network: str) -> None:
    """The error with other weights over that with the shipped ones. Each row is judged alone."""
    warnings.simplefilter("ignore")
    ratios = {}
    for number, (group, _, make) in enumerate(cases):
        family = make()
        rows = list(zip(*family, strict=True)) if isinstance(family, tuple) else family
        other, shipped = (
            gmean(errors((method.fit([y]).estimate_baseline([y])[0] for y, _ in rows), rows))
            for method in (AutoBaseline(network=network), AutoBaseline(peak_width="each"))
        )
        ratios[group, number] = other / shipped
    print(pd.Series(ratios).groupby(level=0).agg([gmean, "min", "max"]).round(2))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1, help="for each simulated family")
    parser.add_argument("--cache", help="a folder that keeps the peers' errors between runs")
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--network", help="only compare these weights with the shipped ones")
    options = parser.parse_args()

    groups = {"whole": MEASURED, "windows": WINDOWS, "analysts": ANALYSTS}
    groups |= {"broad": BROAD, "weak": WEAK}
    cases = [(group, *family) for group in groups for family in groups[group].items()] + [
        ("simulated", name, partial(make, 200 + seed))
        for name, make in SIMULATED.items()
        for seed in range(options.seeds)
    ]
    if not os.environ.get("SKBASELINE_DATA"):
        print("SKBASELINE_DATA is not set: skipping all that needs measured spectra.")
        cases = [case for case in cases if case[0] == "simulated" and "HPLC" not in case[1]]
    if options.network:
        return compare_weights(cases, options.network)
    memory = Memory(options.cache, verbose=0)
    results = Parallel(options.jobs)(delayed(judge)(make(), memory) for _, _, make in cases)
    ratios, bad, bands = zip(*results, strict=True)
    keys = [case[:2] for case in cases]

    table = pd.DataFrame(ratios, pd.MultiIndex.from_tuples(keys))
    table = table.groupby(level=[0, 1], sort=False).agg(gmean)
    bad_rows, band_rows = (pd.concat(map(pd.DataFrame, part), keys=keys) for part in (bad, bands))
    band = band_rows.groupby(level=0).apply(summarise_error_band)
    if "whole" in band.index:
        band.loc["all measured"] = summarise_error_band(
            band_rows.loc[["whole", "windows", "analysts"]]
        )
    for title, figures in {
        "Error": table,
        "Error, pooled": table.groupby(level=0).agg([gmean, "max"]),
        "Share of bad rows": bad_rows.groupby(level=0).mean(),
        "AutoBaseline's error band and warning, with each row fitted alone": band,
    }.items():
        print(title, figures.round(2).to_string(), sep="\n", end="\n\n")


if __name__ == "__main__":
    main()
