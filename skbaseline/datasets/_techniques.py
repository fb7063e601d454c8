"""A typical measurement for each technique, simulated without its noise."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from ._parts import gaussians


class Measurement(NamedTuple):
    """`baseline` and `signal` are one spectrum, or have a row for each of `row_labels`."""

    axis_name: str
    quantity: str
    x: np.ndarray
    baseline: np.ndarray
    signal: np.ndarray
    noise: float
    row_labels: pd.Index | None = None
    n_cosmic_rays: int = 0


_RAMAN_NAMES = "Raman shift (cm⁻¹)", "Counts"

# A band is (centre, half width, height).
_Bands = list[tuple[float, float, float]]
_PROTEIN: _Bands = [
    *[(480, 14, 500), (620, 6, 300), (850, 16, 600), (935, 22, 500), (1003, 4, 1300)],
    *[(1080, 25, 500), (1125, 14, 400), (1260, 35, 700), (1330, 28, 800), (1450, 18, 1100)],
    *[(1605, 12, 300), (1660, 22, 900)],
]
_POLYSTYRENE: _Bands = [(621, 5, 150), (1001, 5, 900), (1031, 5, 250), (1602, 7, 300)]
_RESIN: _Bands = [(812, 8, 250), (1250, 12, 120), (1452, 12, 300), (1728, 9, 150)]
_ETHANOL: _Bands = [(883, 9, 3000), (1052, 10, 1000), (1096, 10, 900), (1454, 14, 1300)]
_CAROTENOID: _Bands = [(1006, 7, 250), (1157, 8, 700), (1524, 10, 900)]
_SOLUTE: _Bands = [(720, 6, 120), (905, 6, 200), (1075, 6, 150), (1590, 8, 180)]


def _lorentzians(x: np.ndarray, bands: _Bands) -> np.ndarray:
    centres, half_widths, heights = np.transpose(bands)
    return 1 / (1 + ((x[:, None] - centres) / half_widths) ** 2) @ heights


def _scattered_lines(x: np.ndarray, count: int, tallest: float, sigma: float) -> np.ndarray:
    rng = np.random.RandomState(0)
    centres = x.min() + np.ptp(x) * rng.uniform(0.08, 0.92, count)
    return gaussians(x, tallest * 20 ** -rng.uniform(size=count), centres, sigma)


def _fluorescence(x: np.ndarray) -> np.ndarray:
    return 1200 * np.exp((200 - x) / 800) + gaussians(x, [720], [1160], [350])


def _raman() -> Measurement:
    x = np.linspace(200, 1800, 801)
    return Measurement(*_RAMAN_NAMES, x, _fluorescence(x), _lorentzians(x, _PROTEIN), 20)


def _raman_edge() -> Measurement:
    x = np.linspace(50, 1250, 1201)
    baseline = 4000 * expit((x - 100) / 7) * np.exp(-x / 500)
    quartz: _Bands = [(206, 10, 450), (265, 4, 150), (355, 3, 200), (465, 4, 1900), (1160, 5, 120)]
    return Measurement(*_RAMAN_NAMES, x, baseline, _lorentzians(x, quartz), 12)


def _raman_hump() -> Measurement:
    """Six cells whose carotenoid bands stand on the glow of the glass slide."""
    x, index = np.linspace(1800, 700, 1001), pd.RangeIndex(1, 7, name="cell")
    glass = gaussians(x, [3500], [1440], [85]) + 600 + 0.3 * x
    baseline = np.outer([1, 1.3, 0.8, 1.1, 0.9, 1.2], glass)
    signal = np.outer([1, 1.2, 0.7, 0.9, 1.1, 1.4], _lorentzians(x, _CAROTENOID))
    return Measurement(*_RAMAN_NAMES, x, baseline, signal, 10, index)


def _raman_map() -> Measurement:
    """Three beads of polystyrene in a resin, with a fluorescent stain beside them."""
    x = np.linspace(500, 1800, 651)
    index = pd.MultiIndex.from_product([np.arange(24.0)] * 2, names=["Y", "X"])
    down, across = np.transpose(index.to_list())
    beads = sum(
        expit(3 * (radius - np.hypot(down - row, across - column)))
        for row, column, radius in [(6, 6, 3.5), (17, 9, 2.5), (8, 18, 1.5)]
    )
    signal = np.outer(beads, _lorentzians(x, _POLYSTYRENE))
    signal += np.outer(1 - beads, _lorentzians(x, _RESIN))
    stain = 0.5 + across / 48 + 1.5 * np.exp(-((np.hypot(down - 17, across - 18) / 6) ** 2))
    baseline = np.outer(stain, _fluorescence(x))
    return Measurement(*_RAMAN_NAMES, x, baseline, signal, 8, index, n_cosmic_rays=300)


def _raman_solvent() -> Measurement:
    x = np.linspace(600, 1800, 1201)
    return Measurement(*_RAMAN_NAMES, x, np.full_like(x, 100), _lorentzians(x, _ETHANOL), 2)


def _raman_solutions() -> Measurement:
    """The solvent, in an amount that varies with the focus, counts as baseline here."""
    solvent = _raman_solvent()
    x, index = solvent.x, pd.Index(["1 mM", "2 mM", "4 mM"], name="solution")
    baseline = np.outer([0.8, 1.15, 0.95], solvent.baseline + solvent.signal)
    baseline += np.outer([0.2, 0.3, 0.5], _fluorescence(x))
    signal = np.outer([0.5, 1, 2], _lorentzians(x, _SOLUTE))
    return Measurement(*_RAMAN_NAMES, x, baseline, signal, 4, index)


def _infrared() -> Measurement:
    x = np.linspace(1800, 800, 1001)
    baseline = 95 - 20 * ((1800 - x) / 1000) ** 2
    absorbance = gaussians(x, [0.3, 0.5, 0.2, 0.15], [1550, 1250, 1170, 980], [25, 30, 18, 15])
    signal = baseline * (10**-absorbance - 1)
    return Measurement("Wavenumber (cm⁻¹)", "Transmittance (%)", x, baseline, signal, 0.3)


def _uv_visible() -> Measurement:
    x = np.linspace(300, 800, 1001)
    signal = gaussians(x, [0.25, 0.5], [450, 550], [20, 30])
    return Measurement("Wavelength (nm)", "Absorbance", x, 0.75 * (x / 300) ** -3, signal, 0.0015)


def _chromatography() -> Measurement:
    x = np.linspace(0, 12, 1201)
    gradient = 75 * expit((x - 6.6) / 0.18) - 60 * (x / 12) ** 5
    injection_dip = gaussians(x, [-35], [1.1], [0.06])
    peaks = gaussians(x, [30, 50, 25, 35], [2.6, 4.8, 5.6, 9.6], [0.05, 0.04, 0.09, 0.07])
    return Measurement("Time (min)", "Absorbance (mAU)", x, gradient, peaks + injection_dip, 0.3)


def _nmr() -> Measurement:
    """The quartet, singlet and triplet of ethyl acetate."""
    x = np.linspace(5, 0, 4096)
    coupling = 0.07
    signal = np.zeros_like(x)
    for shift, protons, pattern in [(4.12, 2, [1, 3, 3, 1]), (2.05, 3, [1]), (1.26, 3, [1, 2, 1])]:
        offsets = coupling * (np.arange(len(pattern)) - (len(pattern) - 1) / 2)
        heights = 30 * protons * np.divide(pattern, sum(pattern))
        signal += gaussians(x, heights, shift + offsets, 0.006)
    baseline = 4 * np.sin(1.8 * x) + 0.6 * x
    return Measurement("Chemical shift (ppm)", "Intensity (a.u.)", x, baseline, signal, 0.2)


def _mass_spectra() -> Measurement:
    x = np.linspace(2000, 12000, 4001)
    matrix = 100 + 1200 * np.exp((2000 - x) / 2000)
    return Measurement("m/z", "Counts", x, matrix, _scattered_lines(x, 40, 1000, 8), 10)


def _diffraction() -> Measurement:
    x = np.linspace(10, 70, 1201)
    air_scatter, halo = 200 + 1000 * np.exp((10 - x) / 5), gaussians(x, [500], [27], [4])
    reflections = _scattered_lines(x, 30, 1000, 0.12)
    return Measurement("2θ (°)", "Counts", x, air_scatter + halo, reflections, 10)


def _xps() -> Measurement:
    """A 2p doublet, whose areas are as 1 to 2, on the step of Shirley's model."""
    x = np.linspace(740, 700, 801)
    doublet = gaussians(x, [2000, 4000], [724, 711], 1.3)
    step = 3000 - 1500 * np.cumsum(doublet) / doublet.sum()
    return Measurement("Binding energy (eV)", "Counts", x, step, doublet, 40)


MEASUREMENTS: dict[str, Callable[[], Measurement]] = {
    "raman": _raman,
    "raman-edge": _raman_edge,
    "raman-hump": _raman_hump,
    "raman-map": _raman_map,
    "raman-solutions": _raman_solutions,
    "raman-solvent": _raman_solvent,
    "infrared": _infrared,
    "uv-visible": _uv_visible,
    "chromatography": _chromatography,
    "nmr": _nmr,
    "mass-spectra": _mass_spectra,
    "diffraction": _diffraction,
    "xps": _xps,
}
