"""`Despike` on measured spectra with measured cosmic rays: `python -m benchmarks.spikes`."""

import os
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter

from skbaseline import Despike
from skbaseline.io import read_spectra

from .measured import load

Filter = Callable[[np.ndarray], np.ndarray]

# The thresholds were set on the first group. The second showed what else a real line can be.
MAIN = ["raman_bioprocess_785", "more/clean_raman_biolib", "more/xrd_rockjock_mixtures", "silicon"]
OTHERS = [
    "raman_algae_renishaw",
    "hplc_dad_benzaldehyde",
    "more/ir_soil_yamsys",
    "more/xray_glass_epxma",
    "more/maldi_isolates",
    "more/nir_soil",
]
RAMAN = ["time series", "raman_bioprocess_785", "raman_algae_renishaw", "silicon"]
_ROWS, _SEEDS = 60, 5


def _table(name: str) -> Path:
    return Path(os.environ["SKBASELINE_DATA"]) / "tables" / name


def spectra(name: str) -> np.ndarray:
    if name == "silicon":
        X = np.loadtxt(_table("silicon_map.csv.gz"), delimiter=",", skiprows=1)
    elif name == "time series":
        X = read_spectra(_table("../exports/horiba_timeseries_wide.txt")).to_numpy()
    else:
        X = load(name)["X"].astype(float)
    return X[np.unique(np.linspace(0, len(X) - 1, _ROWS).astype(int))]


def _tallest_peaks(X: np.ndarray) -> np.ndarray:
    return (X - median_filter(X, (1, 51))).max(axis=1)


def rays_for(X: np.ndarray, seed: int, fewest_points: int = 1) -> np.ndarray:
    """One a row: a fifth to ten times its tallest peak, and at least 15 times its noise.

    Each has at least `fewest_points` above a fifth of its height.
    """
    rng, rays = np.random.default_rng(seed), np.zeros_like(X)
    lines = _table("cosmic_rays.txt").read_text().splitlines()
    lines = [line for line in lines if sum(float(v) > 0.2 for v in line.split()) >= fewest_points]
    noise = 1.05 * np.median(abs(np.diff(X)), axis=1)
    heights = np.maximum(_tallest_peaks(X) * 10 ** rng.uniform(-0.7, 1, len(X)), 15 * noise)
    for ray, height in zip(rays, heights, strict=True):
        shape = np.array(rng.choice(lines).split(), float)
        start = rng.integers(len(ray) - len(shape) + 1)
        ray[start : start + len(shape)] = height * shape
    return rays


def share_removed(despike: Filter, X: np.ndarray, seed: int) -> float:
    """Of the rays, those that are cut to a fifth or less."""
    rays = rays_for(X, seed)
    left = (despike(X + rays) - X)[range(len(X)), rays.argmax(axis=1)]
    return float(np.mean(left < 0.2 * rays.max(axis=1)))


def size_left(despike: Filter, X: np.ndarray, seed: int) -> float:
    """Of the summed size of rays that are three points wide or more, the share that is left."""
    rays = rays_for(X, seed, fewest_points=3)
    return float((despike(X + rays) - X).clip(0, rays).sum() / rays.sum())


def share_cut(despike: Filter, X: np.ndarray) -> float:
    """Of the rows as measured, those that lose a tenth of their tallest peak's height anywhere."""
    return float(np.mean((X - despike(X)).max(axis=1) > 0.1 * _tallest_peaks(X)))


FILTERS: dict[str, Filter] = {
    "Despike": lambda X: Despike().fit_transform(X),
    "each row alone": lambda X: np.vstack([Despike().fit_transform([row]) for row in X]),
    "median of 5": lambda X: median_filter(X, (1, 5)),
}


def scores(names: list[str]) -> pd.DataFrame:
    rows = {}
    for name in names:
        X, rows[name] = spectra(name), {}
        for label, despike in FILTERS.items():
            removed = np.mean([share_removed(despike, X, seed) for seed in range(_SEEDS)])
            rows[name] |= {(label, "removed"): removed, (label, "cut"): share_cut(despike, X)}
    table = 100 * pd.DataFrame(rows).T
    table.loc["mean"] = table.mean()
    return table


def time_over_median_filter(name: str) -> float:
    """Of `fit_transform` on 2000 rows of 1000 points, each with a ray."""
    rows = spectra(name)
    X = np.pad(rows, [(0, 2000 - len(rows)), (0, 1000)], mode="symmetric")[:, :1000]
    X = X + rays_for(X, 0)

    def seconds(work: Filter) -> float:
        start = time.process_time()
        work(X)
        return time.process_time() - start

    works = FILTERS["Despike"], lambda X: median_filter(X, (1, 11))
    ours, theirs = np.min([[seconds(work) for work in works] for _ in range(3)], axis=0)
    return ours / theirs


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    print("Percent of rays removed (target: 94 or more) and of rows cut (target: 1 or less)")
    for names in (MAIN, OTHERS):
        print(scores(names).round(1).to_string(), end="\n\n")
    print("Percent left of the size of rays that are three to six points wide")
    for name in RAMAN:
        left = [size_left(FILTERS["Despike"], spectra(name), seed) for seed in range(_SEEDS)]
        print(f"{name:30}{100 * np.mean(left):.1f}")
    print("\nTime over that of a median filter of 11 points (target: 3 or less)")
    for name in MAIN:
        print(f"{name:30}{time_over_median_filter(name):.1f}")


if __name__ == "__main__":
    main()
