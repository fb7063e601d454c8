"""Which peaks meet which backgrounds, at what sizes and how often."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import backgrounds as bg
from . import signals
from .draws import Rng

Shape = Callable[[Rng, np.ndarray, float], np.ndarray]


class Technique(NamedTuple):
    """Each pair is a range for a log-uniform draw. The tallest peak is 1 high."""

    odds: float
    peaks: Callable[[Rng, int], np.ndarray]
    points: tuple[int, int]
    noise: tuple[float, float]
    background_height: tuple[float, float]
    shapes: dict[Shape, float]
    finest_hump: tuple[float, float]
    drift_only: float  # The share of spectra that need almost no correction.
    trimmed: float = 0.0  # The share whose widest tails count as background.
    in_air: float = 0.0


ANY: dict[Shape, float] = {
    bg.polynomial: 14,
    bg.decay: 13,
    bg.humps: 18,
    bg.narrow_hump: 5,
    bg.step: 7,
    bg.wandering: 10,
    bg.spline: 5,
    bg.fringes: 7,
    bg.filter_edge: 4,
    bg.corners: 8,
    bg.solvent_gradient: 6,
    bg.bleed: 2,
}
_RAMAN = ANY | {bg.humps: 35, bg.decay: 16, bg.narrow_hump: 9, bg.filter_edge: 7, bg.corners: 12}
_LIQUID = ANY | {bg.solvent_gradient: 110, bg.narrow_hump: 20, bg.corners: 15, bg.filter_edge: 0}
_GAS = ANY | {bg.bleed: 45, bg.narrow_hump: 20, bg.decay: 20, bg.solvent_gradient: 15}
_NMR = {
    bg.polynomial: 3,
    bg.wandering: 4,
    bg.fringes: 2,
    bg.turned_ends: 2,
    bg.humps: 1,
    bg.step: 1,
}
_BROAD = {bg.polynomial: 2, bg.decay: 1, bg.humps: 2, bg.wandering: 1}
_COUNTS = ANY | {bg.decay: 50, bg.narrow_hump: 15, bg.filter_edge: 8}

# fmt: off
TECHNIQUES = [
    Technique(15, signals.any_peaks, (150, 6000), (1e-4, 0.1), (0.02, 20), ANY, (0.08, 0.25), 0.12),
    Technique(8, signals.few_bands, (100, 2500), (3e-4, 0.1), (0.1, 8), ANY, (0.15, 0.4), 0.15),
    Technique(15, signals.crystal_raman, (500, 3500), (3e-4, 0.06), (0.05, 15), _RAMAN, (0.1, 0.3),
              0.2, trimmed=0.4),
    Technique(18, signals.fingerprint, (500, 3000), (2e-4, 0.04), (0.1, 15), _RAMAN, (0.13, 0.35),
              0.22, trimmed=0.55, in_air=0.1),
    Technique(12, signals.condensed_infrared, (500, 3600), (1e-4, 0.01), (0.05, 6), ANY, (0.17, 0.4),
              0.4, trimmed=0.15, in_air=0.5),
    Technique(4, signals.amorphous, (500, 3000), (1e-4, 0.02), (0.05, 3), _BROAD, (0.3, 0.5), 0.5,
              in_air=0.3),
    Technique(7, signals.gas_infrared, (700, 5000), (1e-4, 0.015), (0.03, 6), ANY, (0.12, 0.3),
              0.25, in_air=0.3),
    Technique(12, signals.liquid_chromatogram, (500, 5000), (3e-6, 0.01), (0.004, 4), _LIQUID,
              (0.035, 0.1), 0.07),
    Technique(7, signals.gas_chromatogram, (1200, 12000), (1e-5, 0.01), (0.002, 5), _GAS,
              (0.04, 0.15), 0.12),
    Technique(3, signals.nmr, (4000, 20000), (1e-5, 0.01), (3e-4, 0.3), _NMR, (0.08, 0.25), 0.2),
    Technique(4, signals.counted_lines, (600, 16000), (5e-4, 0.04), (0.02, 4), _COUNTS, (0.07, 0.2),
              0.05, trimmed=0.3),
]
# fmt: on
