"""Families of measured spectra whose baseline is known. No network weights are trained on them.

Five put measured, baseline-free signals on measured backgrounds or on a slight drift. The sixth
has a separately measured blank for each chromatogram.
"""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

Spectra = tuple[np.ndarray, np.ndarray]  # The spectra and their baselines.

_ROWS = 16


def load(name: str) -> dict[str, np.ndarray]:
    with np.load(Path(os.environ["SKBASELINE_DATA"]) / f"{name}.npz") as arrays:
        return dict(arrays)


def on_background(signals: str, backgrounds: str, seed: int = 7) -> Spectra:
    """Backgrounds from a fifth to five times the tallest peak, with their own noise and ripple."""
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
    return clean + baseline + noise, baseline


def on_drift(signals: str, seed: int = 0) -> Spectra:
    """Spectra that need almost no correction."""
    clean = load(f"more/{signals}")["X"]
    clean = clean[:: len(clean) // _ROWS][:_ROWS].astype(float)
    t = np.linspace(0, 1, clean.shape[1])
    slope, bend = np.random.default_rng(seed).uniform(-0.1, 0.1, (2, _ROWS, 1))
    baseline = slope * t + bend * t**2
    return clean + baseline, baseline


def with_blank() -> Spectra:
    runs = load("more/pairs_hplc_blank")
    return runs["X"][::3].astype(float), runs["baseline"][::3].astype(float)


_RAMAN, _INFRARED = "clean_raman_biolib", "clean_ir_atr_rruff"

MEASURED: dict[str, Callable[[], Spectra]] = {
    "Raman on instruments": lambda: on_background(_RAMAN, "bg_raman_instruments"),
    "Raman on an HPLC gradient": lambda: on_background(_RAMAN, "bg_hplc_gradient"),
    "Raman on drift": lambda: on_drift(_RAMAN),
    "ATR infrared on instruments": lambda: on_background(_INFRARED, "bg_raman_instruments"),
    "ATR infrared on drift": lambda: on_drift(_INFRARED),
    "HPLC runs with blanks": with_blank,
}
