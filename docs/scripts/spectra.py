"""Simulated spectra with known baselines, on which the manual shows and measures its advice."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

T = np.linspace(0, 1, 1200)

# The ends of the axis, its label, and the label and factor of the intensity.
RAMAN = (200, 1800, "Raman shift (cm⁻¹)", "Counts", 1000)
INFRARED = (1800, 800, "Wavenumber (cm⁻¹)", "Absorbance", 0.5)
TRANSMITTANCE = (1800, 800, "Wavenumber (cm⁻¹)", "Transmittance (%)", 100)
VISIBLE = (300, 800, "Wavelength (nm)", "Absorbance", 0.5)
HPLC = (0, 12, "Time (min)", "Absorbance (mAU)", 50)
NMR = (10, 0, "Chemical shift (ppm)", "Intensity (a.u.)", 100)
MASS = (2000, 12000, "m/z", "Counts", 1000)
POWDER = (10, 70, "2θ (°)", "Counts", 1000)
XPS = (740, 700, "Binding energy (eV)", "Counts", 1000)


@dataclass(frozen=True)
class Case:
    """One kind of spectrum: a baseline, the signal on it, and the deviation of its noise."""

    units: tuple[float, float, str, str, float]
    baseline: np.ndarray
    signal: np.ndarray
    noise: float

    @property
    def x(self) -> np.ndarray:
        return np.linspace(*self.units[:2], len(self.signal))

    @property
    def truth(self) -> np.ndarray:
        return self.units[-1] * self.baseline

    def rows(self, count: int = 4) -> np.ndarray:
        shape = count, len(self.signal)
        noise = np.random.default_rng(0).normal(0, self.noise, shape)
        return self.units[-1] * (self.baseline + self.signal + noise)


def bands(*specs: tuple[float, float, float], t: np.ndarray = T) -> np.ndarray:
    """Gaussians, each given by its centre, deviation and height."""
    return sum(height * np.exp(-0.5 * ((t - at) / width) ** 2) for at, width, height in specs)


def scattered(count: int, width: float, t: np.ndarray) -> np.ndarray:
    rng = np.random.default_rng(0)
    places, heights = rng.uniform(0.08, 0.92, count), 20 ** -rng.uniform(size=count)
    return bands(*zip(places, np.full(count, width), heights, strict=True), t=t)


LONG = np.linspace(0, 1, 4096)
LINES = bands((0.22, 0.004, 0.6), (0.4, 0.003, 1), (0.47, 0.008, 0.5), (0.8, 0.006, 0.7))
BROAD = bands((0.25, 0.03, 0.7), (0.55, 0.04, 1), (0.63, 0.02, 0.5), (0.82, 0.015, 0.4))
CROWD = bands(*((at, 0.008, 0.65 + 0.35 * np.sin(90 * at)) for at in np.linspace(0.3, 0.7, 19)))
GLOW = 2 * np.exp(-2 * T) + bands((0.6, 0.22, 1.2))
TURBID = 1.5 / (1 + 5 * T / 3) ** 3
HUMP = bands((0.62, 0.06, 1.2))
DOUBLET = bands((0.4, 0.035, 2), (0.72, 0.03, 4))
TOWERS = bands((0.2, 0.004, 300), (0.3, 0.004, 0.5), (0.5, 0.006, 80), (0.8, 0.005, 1))
WEAK = bands(*((at, 0.012, 0.3) for at in (0.2, 0.35, 0.5, 0.56, 0.8)))
AMORPHOUS = bands((0.25, 0.09, 0.5))

WEAK_BANDS = Case(RAMAN, 1 + 0.6 * T - 0.5 * T**2, WEAK, 0.08)
BROAD_BANDS = Case(INFRARED, 0.3 + 0.2 * np.sin(3 * T), BROAD, 0.01)
NOISY = Case(RAMAN, GLOW, LINES, 0.08)
NOISELESS = Case(RAMAN, GLOW, LINES, 1e-5)
FILTER_EDGE = Case(RAMAN, 4 * expit((T - 0.04) / 0.006) * np.exp(-2.5 * T), LINES, 0.015)
JUMP = Case(RAMAN, 1 + T + 1.5 * (T > 0.6), LINES, 0.015)
DECAY = Case(RAMAN, 4 * np.exp(-T / 0.06) + 0.5, bands((0.55, 0.04, 1), (0.3, 0.005, 0.6)), 0.015)
CUBIC = Case(RAMAN, 2 + 3 * T - 7 * T**2 + 4 * T**3, CROWD, 0.01)
CLEAN_CUBIC = Case(RAMAN, CUBIC.baseline, BROAD, 0.003)
NOISY_CUBIC = Case(RAMAN, CUBIC.baseline, LINES, 0.08)
CLUSTER = Case(RAMAN, 0.5 + 0.6 * T, CROWD, 0.01)
FRINGES = Case(RAMAN, 1 + T + 0.25 * np.sin(45 * T), LINES, 0.015)
HUMP_AS_BACKGROUND = Case(RAMAN, 0.5 * T + HUMP, LINES, 0.015)
BLANK = Case(RAMAN, 0.5 * T + HUMP, 0 * T, 0.015)
DEAD_PIXEL = Case(RAMAN, 2 + np.sin(2 * T), LINES - 2.9 * (np.arange(len(T)) == 720), 0.015)
BOWL = Case(INFRARED, 0.2 + 1.5 * (T - 0.6) ** 2, BROAD, 0.002)
STRAIGHT = Case(INFRARED, 0.2 + 0.4 * T, BROAD, 0.01)
OFF_THE_END = Case(INFRARED, 0.2 + 0.3 * T, LINES + bands((1, 0.05, 1)), 0.005)
DIPS = Case(TRANSMITTANCE, 0.95 - 0.2 * T**2, -0.6 * BROAD, 0.003)
SCATTERING = Case(VISIBLE, TURBID, bands((0.3, 0.04, 0.5), (0.5, 0.06, 1)), 0.003)
GRADIENT = Case(
    HPLC, 1.5 * expit((T - 0.55) / 0.015) - 1.2 * T**5, LINES + bands((0.09, 0.005, -0.7)), 0.006
)
TOWERING = Case(HPLC, 0.5 + 0.4 * np.sin(5 * T), TOWERS, 0.01)
BLEED = Case(HPLC, 0.2 + 0.6 * expit((T - 0.7) / 0.1), scattered(40, 0.003, T), 0.025)
BOTH_SIGNS = Case(NMR, 0.3 * np.sin(5 * T), LINES - bands((0.6, 0.005, 0.8), (0.7, 0.004, 1)), 0.01)
ROLL = Case(NMR, 0.04 * np.sin(9 * LONG) + 0.03 * LONG, scattered(40, 6e-4, LONG), 0.004)
MATRIX = Case(MASS, 0.1 + 1.2 * np.exp(-5 * LONG), scattered(60, 8e-4, LONG), 0.01)
HALO = Case(POWDER, 0.2 + np.exp(-12 * T) + AMORPHOUS, scattered(30, 0.002, T), 0.01)
GLASSY = Case(POWDER, HALO.baseline - AMORPHOUS, HALO.signal + AMORPHOUS, 0.01)
TALL_LINES = Case(MASS, 0.3 + np.exp(-3 * T), 300 * scattered(25, 0.002, T), 0.01)
STEP = Case(XPS, 3 - 1.5 * np.cumsum(DOUBLET) / DOUBLET.sum(), DOUBLET, 0.04)
