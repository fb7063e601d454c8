"""Simulated families with known baselines. They share no code with the training prior."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter
from scipy.special import expit

from skbaseline import datasets

from .measured import Spectra, load

Rng = np.random.Generator


def _bump(t: np.ndarray, centre: float, width: float) -> np.ndarray:
    return np.exp(-0.5 * ((t - centre) / width) ** 2)


def _measured_blank(t: np.ndarray, rng: Rng) -> np.ndarray:
    data = load("hplc_dad_benzaldehyde")
    return rng.choice(data["X"][data["y"] == 0])[-len(t) :]


BASELINES: dict[str, Callable[[np.ndarray, Rng], np.ndarray]] = {
    "line": lambda t, rng: rng.uniform(0.5, 1) * t,
    "cubic": lambda t, rng: np.polyval(rng.uniform(0.3, 1, 4) * [1, -0.5, -0.5, 1], 2 * t - 1),
    "sine": lambda t, rng: np.sin(rng.uniform(5, 9) * t + rng.uniform(0, 6)) / 2,
    "waves": lambda t, rng: np.sin(rng.uniform(25, 35) * t + rng.uniform(0, 6)) / 2 + t,
    "decay": lambda t, rng: np.exp(-t / rng.uniform(0.1, 0.25)),
    "hump": lambda t, rng: _bump(t, rng.uniform(0.3, 0.7), rng.uniform(0.18, 0.3)),
    "humps": lambda t, rng: _bump(t, rng.uniform(0.2, 0.4), 0.1) + 0.7 * _bump(t, 0.75, 0.14),
    "step": lambda t, rng: expit((t - rng.uniform(0.4, 0.7)) / 0.05) + 0.2 * t,
    "filter edge": lambda t, rng: (
        (0.2 + 0.8 * expit((t - 0.025) / 0.004)) * np.exp(-t / rng.uniform(0.3, 0.5))
    ),
    "wander": lambda t, rng: sum(
        rng.normal() * np.cos(np.pi * k * t + rng.uniform(0, 6)) / k**2 for k in range(1, 14)
    ),
    "blank": _measured_blank,
}

SHAPES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "gaussian": lambda u: np.exp(-0.5 * u**2),
    "lorentzian": lambda u: 1 / (1 + (u / 1.18) ** 2),
    "voigt": lambda u: 0.7 * np.exp(-0.5 * u**2) + 0.3 / (1 + (u / 1.18) ** 2),
    "tailing": lambda u: 2 * expit(3 * u) * np.exp(-np.logaddexp(0, u) / 2),
}


def _correlated(shape: tuple[int, ...], rng: Rng) -> np.ndarray:
    return lfilter([np.sqrt(1 - 0.85**2)], [1, -0.85], rng.normal(size=shape))


def _smoothed(shape: tuple[int, ...], rng: Rng) -> np.ndarray:
    noise = gaussian_filter1d(rng.normal(size=shape), 2)
    return noise / noise.std()


NOISES: dict[str, Callable[[np.ndarray, Rng], np.ndarray]] = {
    "white": lambda clean, rng: rng.normal(size=clean.shape),
    "shot": lambda clean, rng: (
        np.sqrt(0.2 + (clean - clean.min()) / (clean.mean() - clean.min()))
        * rng.normal(size=clean.shape)
    ),
    "correlated": lambda clean, rng: _correlated(clean.shape, rng),
    "smoothed": lambda clean, rng: _smoothed(clean.shape, rng),
}


@dataclass(frozen=True)
class Family:
    """Spectra that share their peak positions. The tallest peaks are about 1 high."""

    n_points: int
    baseline: str
    baseline_height: float
    shape: str
    n_peaks: int
    widths: tuple[float, float]  # Standard deviations, in points.
    dynamic_range: float
    noise: str
    noise_level: float

    def __call__(self, seed: int) -> Spectra:
        rng = np.random.default_rng(seed)
        n_rows = 8 if self.n_points < 10_000 else 2
        points = np.arange(self.n_points)
        t = points / (self.n_points - 1)
        centres = rng.uniform(0.06, 0.95, self.n_peaks) * self.n_points
        widths = np.exp(rng.uniform(*np.log(self.widths), self.n_peaks))
        heights = self.dynamic_range ** -rng.uniform(size=self.n_peaks)
        peaks = SHAPES[self.shape]((points - centres[:, None]) / widths[:, None])
        signal = heights * rng.uniform(0.5, 1.2, (n_rows, self.n_peaks)) @ peaks
        baseline = np.array([BASELINES[self.baseline](t, rng) for _ in range(n_rows)])
        baseline *= self.baseline_height
        clean = signal + baseline
        return clean + self.noise_level * NOISES[self.noise](clean, rng), baseline


def _from_package(make: Callable, **options: object) -> Callable[[int], Spectra]:
    def generate(seed: int) -> Spectra:
        data = make(8, random_state=seed, **options)
        return data.X, data.baseline

    return generate


SIMULATED: dict[str, Callable[[int], Spectra]] = {
    "arPLS paper, low noise": _from_package(datasets.make_arpls_spectra),
    "arPLS paper, high noise": _from_package(datasets.make_arpls_spectra, snr=17.7),
    "short": Family(200, "cubic", 1, "gaussian", 4, (1.5, 4), 4, "white", 0.01),
    "Raman on fluorescence": Family(1500, "hump", 5, "lorentzian", 15, (2, 8), 20, "shot", 0.01),
    "filter edge": Family(2000, "filter edge", 5, "voigt", 12, (2, 8), 10, "shot", 0.01),
    "broad bands": Family(1000, "sine", 0.5, "gaussian", 5, (15, 40), 4, "white", 0.01),
    "weak broad bands": Family(1000, "cubic", 3, "voigt", 12, (3, 35), 15, "white", 0.02),
    "crowded": Family(3000, "decay", 2, "gaussian", 90, (2, 7), 30, "white", 0.005),
    "correlated noise": Family(2000, "sine", 1, "gaussian", 10, (5, 15), 5, "correlated", 0.02),
    "nearly no noise": Family(1200, "humps", 1, "gaussian", 8, (3, 10), 10, "white", 1e-5),
    "chromatogram": Family(5000, "step", 0.02, "tailing", 40, (3, 7), 1000, "white", 1e-4),
    "NMR": Family(32768, "wander", 0.005, "lorentzian", 60, (2, 6), 100, "white", 5e-4),
    "HPLC blank": Family(2494, "blank", 0.02, "tailing", 10, (4, 10), 10, "white", 0),
    "psalsa paper": _from_package(datasets.make_psalsa_chromatograms),
    "ATEB paper": _from_package(datasets.make_ateb_signals, experiment="curved"),
    "short and noisy": Family(300, "decay", 2, "lorentzian", 5, (2, 5), 3, "white", 0.05),
    "straight baseline": Family(800, "line", 2, "gaussian", 8, (4, 20), 5, "white", 0.02),
    "fringes": Family(2500, "waves", 0.3, "voigt", 20, (2, 6), 10, "white", 0.01),
    "infrared": Family(1800, "cubic", 0.3, "voigt", 18, (4, 25), 20, "smoothed", 0.001),
    "clean Lorentzians": Family(1000, "sine", 1, "lorentzian", 8, (2, 8), 5, "white", 1e-4),
    "drifting detector": Family(8000, "wander", 1, "tailing", 25, (8, 20), 20, "correlated", 0.01),
    "MALDI": Family(20000, "decay", 1, "gaussian", 120, (6, 25), 50, "shot", 0.005),
    "long": Family(65536, "humps", 0.5, "voigt", 80, (10, 60), 50, "white", 0.01),
    "HPLC gradient": Family(1900, "blank", 0.01, "gaussian", 25, (3, 8), 30, "white", 0),
}
