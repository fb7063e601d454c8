"""Families of measured spectra whose baseline is known. No network weights are trained on them.

Five put measured, baseline-free signals on measured backgrounds or on a slight drift. The sixth
has a separately measured blank for each chromatogram. The five are also cut to windows. The
analysts' baselines are those that the authors of the data drew or refined: opinions, not truth.
"""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

Spectra = tuple[np.ndarray, np.ndarray]  # The spectra and their baselines.
Rows = list[tuple[np.ndarray, np.ndarray]]  # The same row by row, where their lengths differ.

_ROWS = 16


def load(name: str) -> dict[str, np.ndarray]:
    with np.load(Path(os.environ["SKBASELINE_DATA"]) / f"{name}.npz") as arrays:
        return dict(arrays)


def table(name: str) -> tuple[np.ndarray, pd.DataFrame]:
    """The spectra of a table, and the named columns that stand before them."""
    frame = pd.read_csv(Path(os.environ["SKBASELINE_DATA"]) / "tables" / f"{name}.csv.gz")
    names = [name for name in frame if name[0].isalpha()]
    return frame.drop(columns=names).to_numpy(float), frame[names]


def on_background(signals: str, backgrounds: str, strength: float = 1, seed: int = 7) -> Spectra:
    """Backgrounds from a fifth to five times the tallest peak, with their own noise and ripple.

    The signal is then scaled by `strength`.
    """
    rng = np.random.default_rng(seed)

    def some(table: np.ndarray) -> np.ndarray:
        return rng.choice(len(table), _ROWS, replace=len(table) < _ROWS)

    clean, blank = load(f"more/{signals}")["X"], load(f"more/{backgrounds}")
    clean = clean[some(clean)].astype(float)
    rows = some(blank["X"])
    smooth = blank["baseline"][rows].astype(float)
    points = np.arange(smooth.shape[1])
    stretched = np.linspace(0, points[-1], clean.shape[1])
    scale = 5 ** rng.uniform(-1, 1, (_ROWS, 1)) / np.ptp(smooth, axis=1, keepdims=True)
    baseline = scale * CubicSpline(points, smooth, axis=1)(stretched)
    noise = scale * (blank["X"][rows] - smooth)[:, stretched.round().astype(int)]
    return strength * clean + baseline + noise, baseline


def on_drift(signals: str, strength: float = 1, seed: int = 0) -> Spectra:
    """Spectra that need almost no correction."""
    clean = load(f"more/{signals}")["X"]
    clean = clean[:: len(clean) // _ROWS][:_ROWS].astype(float)
    t = np.linspace(0, 1, clean.shape[1])
    slope, bend = np.random.default_rng(seed).uniform(-0.1, 0.1, (2, _ROWS, 1))
    baseline = slope * t + bend * t**2
    return strength * clean + baseline, baseline


def with_blank() -> Spectra:
    runs = load("more/pairs_hplc_blank")
    return runs["X"][::3].astype(float), runs["baseline"][::3].astype(float)


def windows(make: Callable[[], Spectra]) -> Rows:
    """Each row's tallest band or cluster with a short margin, if it comes down at both ends."""
    rows = []
    for y, baseline in zip(*make(), strict=True):
        signal = gaussian_filter1d(y - baseline, 2)
        top = signal.argmax()
        low = np.flatnonzero(signal < 0.05 * signal[top])
        left, right = low[low < top].max(initial=0), low[low > top].min(initial=len(y) - 1)
        margin = max((right - left) / 5, 8)
        kept = slice(max(int(left - margin), 0), int(right + margin) + 1)
        if max(signal[kept][0], signal[kept][-1]) < 0.15 * signal[top]:
            rows.append((y[kept], baseline[kept]))
    return rows


def by_analyst(name: str, folder: str = "expert") -> Rows:
    """The baseline is NaN where none was drawn."""
    table = pd.read_csv(Path(os.environ["SKBASELINE_DATA"]) / folder / f"{name}.csv.gz")
    return [(row.y.to_numpy(float), row.baseline.to_numpy()) for _, row in table.groupby("row")]


def glow_curves() -> Spectra:
    """One broad peak fills half of each row. The baseline is a measured reheat of the same disc."""
    curves, reheats = zip(*by_analyst("glow_curves", "tables"), strict=True)
    return np.array(curves), np.array(reheats)


_RAMAN, _INFRARED = "clean_raman_biolib", "clean_ir_atr_rruff"

MEASURED: dict[str, Callable[[], Spectra]] = {
    "Raman on instruments": lambda: on_background(_RAMAN, "bg_raman_instruments"),
    "Raman on an HPLC gradient": lambda: on_background(_RAMAN, "bg_hplc_gradient"),
    "Raman on drift": lambda: on_drift(_RAMAN),
    "ATR infrared on instruments": lambda: on_background(_INFRARED, "bg_raman_instruments"),
    "ATR infrared on drift": lambda: on_drift(_INFRARED),
    "HPLC runs with blanks": with_blank,
}
WINDOWS = {name: partial(windows, make) for name, make in list(MEASURED.items())[:5]}
BROAD = {"Glow curves": glow_curves}
WEAK = {
    f"Raman × {strength} on {name}": partial(make, strength=strength)
    for name, make in [
        ("instruments", partial(on_background, _RAMAN, "bg_raman_instruments")),
        ("an HPLC gradient", partial(on_background, _RAMAN, "bg_hplc_gradient")),
        ("drift", partial(on_drift, _RAMAN)),
    ]
    for strength in (0.1, 0.02)
}
ANALYSTS = {
    "Powder diffraction": partial(by_analyst, "xrd_rietveld"),
    "O-H bands of olivine": partial(by_analyst, "ir_olivine"),
    "Calorimetry": partial(by_analyst, "dsc"),
    "Gamma spectra": partial(by_analyst, "gamma_hpge"),
}
