"""The simulated signals of the airPLS, arPLS, psalsa and ATEB papers.

docs/papers.md says how each constant that a paper leaves open was chosen.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from sklearn.utils import Bunch, check_random_state

from .._core.data.validation import check_count, check_number, check_option
from ._parts import Seed, assemble, gaussians


def make_airpls_signals(
    n_samples: int = 1, *, baseline: str = "linear", noise: float = 0.3, random_state: Seed = None
) -> Bunch:
    """Simulate the airPLS paper's three Gaussian peaks on 603 points.

    Parameters
    ----------
    n_samples : int, default=1
        Number of rows. They differ only in their noise.
    baseline : {"linear", "curved"}, default="linear"
        A rising line, or half a period of a sine.
    noise : float, default=0.3
        Standard deviation of the Gaussian noise. The tallest peak is 79.78 high.
    random_state : int, RandomState or None, default=None
        Pass an int for the same data on every call.

    Returns
    -------
    data : sklearn.utils.Bunch
        ``X``, its true ``baseline`` and its pure ``signal``, each of shape (n_samples, 603);
        the axis ``x``; and the columns and true heights of the peaks, ``peak_indices`` and
        ``peak_heights``.

    References
    ----------
    Z.-M. Zhang, S. Chen and Y.-Z. Liang, Analyst 135 (2010) 1138-1146, Table 2.

    Examples
    --------
    >>> from skbaseline.datasets import make_airpls_signals
    >>> make_airpls_signals(baseline="curved", random_state=0).peak_heights
    array([79.78, 47.87, 17.09])
    """
    check_count("n_samples", n_samples)
    check_number("noise", noise, 0, ends="[)")
    x = np.arange(603.0)
    drifts = {"linear": 0.1527 * x, "curved": 30.2 * np.sin(np.pi * x / 622)}
    check_option("baseline", baseline, list(drifts))
    signal = gaussians(x, [79.78, 47.87, 17.09], centres=[100, 300, 500], sigmas=[2, 5, 7])
    errors = check_random_state(random_state).normal(0, noise, (n_samples, x.size))
    return assemble(x, signal, drifts[baseline], errors, **_peaks(signal))


def make_arpls_spectra(
    n_samples: int = 1,
    *,
    n_features: int = 1000,
    baseline: str = "curved",
    snr: float = 31.7,
    random_state: Seed = None,
) -> Bunch:
    """Simulate the arPLS paper's three Gaussian peaks, two of them overlapping.

    Parameters
    ----------
    n_samples : int, default=1
        Number of rows. They differ only in their noise.
    n_features : int, default=1000
        Number of points. The axis always runs from 1 to 1000, so more points sample the same
        peaks more finely.
    baseline : {"curved", "linear"}, default="curved"
        A cubic with a convex and a concave part, or a steep line.
    snr : float, default=31.7
        Energy of the pure signal over that of the uniform noise, in decibels. The paper's low
        noise is 31.7 and its high noise 17.7.
    random_state : int, RandomState or None, default=None
        Pass an int for the same data on every call.

    Returns
    -------
    data : sklearn.utils.Bunch
        ``X``, its true ``baseline`` and its pure ``signal``, each of shape
        (n_samples, n_features); the axis ``x``; and the columns and true heights of the
        signal's maxima, ``peak_indices`` and ``peak_heights``.

    References
    ----------
    S.-J. Baek, A. Park, Y.-J. Ahn and J. Choo, Analyst 140 (2015) 250-257, equation 11.

    Examples
    --------
    >>> from skbaseline.datasets import make_arpls_spectra
    >>> data = make_arpls_spectra(5, snr=17.7, random_state=0)
    >>> data.X.shape
    (5, 1000)
    >>> data.peak_heights.round(1)
    array([100. , 200. , 113.7])
    """
    check_count("n_samples", n_samples)
    check_count("n_features", n_features, 2)
    check_number("snr", snr, -np.inf)
    x = np.linspace(1, 1000, n_features)
    u = np.linspace(-1, 1, n_features)
    drifts = {"curved": 40 + 80 * u - 10 * u**2 - 63 * u**3, "linear": 300 + 250 * u}
    check_option("baseline", baseline, list(drifts))
    signal = gaussians(x, [100, 200, 100], [300, 750, 800], np.array([15, 30, 15]) / np.sqrt(2))
    amplitude = np.sqrt(3 * np.mean(signal**2)) * 10 ** (-snr / 20)
    errors = check_random_state(random_state).uniform(-amplitude, amplitude, (n_samples, x.size))
    return assemble(x, signal, drifts[baseline], errors, **_peaks(signal))


def make_psalsa_chromatograms(n_samples: int = 100, *, random_state: Seed = None) -> Bunch:
    """Simulate the psalsa paper's gas chromatograms: 30 minutes at 2 Hz, with 450 peaks each.

    Peak heights span many orders of magnitude, and the noise triples along the run.

    Parameters
    ----------
    n_samples : int, default=100
        Number of rows. Each has its own peaks and baseline.
    random_state : int, RandomState or None, default=None
        Pass an int for the same data on every call.

    Returns
    -------
    data : sklearn.utils.Bunch
        ``X``, its true ``baseline`` and its pure ``signal``, each of shape (n_samples, 3600),
        and the axis ``x`` in seconds.

    References
    ----------
    S. Oller-Moreno, A. Pardo, J. M. Jiménez-Soto, J. Samitier and S. Marco, "Adaptive Asymmetric
    Least Squares baseline estimation for analytical instruments" (2014), section II-A.

    Examples
    --------
    >>> from skbaseline.datasets import make_psalsa_chromatograms
    >>> make_psalsa_chromatograms(2, random_state=0).X.shape
    (2, 3600)
    """
    check_count("n_samples", n_samples)
    rng = check_random_state(random_state)
    seconds = np.arange(3600) / 2
    signal = np.array([_gex_peaks(seconds, rng) for _ in range(n_samples)])
    baseline = np.array([_column_drift(seconds, rng) for _ in range(n_samples)])
    errors = (100 + 200 * seconds / seconds[-1]) * rng.normal(0, 400, signal.shape)
    return assemble(seconds, signal, baseline, errors)


def _gex_peaks(seconds: np.ndarray, rng: np.random.RandomState, n_peaks: int = 450) -> np.ndarray:
    """Sum of random generalised exponential peaks, the psalsa paper's equation 1."""
    a = rng.uniform(0.5, 2, n_peaks)
    b = rng.uniform(5, 8, n_peaks)
    height = rng.lognormal(np.log(400), np.log(200), n_peaks)
    onset = rng.uniform(0, seconds[-1], n_peaks)
    rise = 2 + rng.poisson(4, n_peaks)
    elapsed = (seconds - onset[:, None]) / rise[:, None]
    # After 50 rise times the longest tail is below 1e-14 of its peak.
    peak, point = np.nonzero((elapsed > 0) & (elapsed < 50))
    log_elapsed = np.log(elapsed[peak, point])
    log_shape = (b[peak] - 1) * (log_elapsed - np.expm1(a[peak] * log_elapsed) / a[peak])
    return np.bincount(point, height[peak] * np.exp(log_shape), minlength=seconds.size)


def _column_drift(seconds: np.ndarray, rng: np.random.RandomState) -> np.ndarray:
    """A random step, slope and wave, the psalsa paper's equation 2."""
    low, high = rng.uniform(2e5, 3e5), rng.uniform(1e6, 1.5e6)
    middle, rise = rng.uniform(1100, 1300), rng.uniform(300, 700)
    step = low + 2 * (high - low) / np.pi * np.arctan(np.pi * (seconds - middle) / rise)
    line = rng.uniform(3.5e5, 6e5) * seconds / seconds[-1] + rng.uniform(4e5, 7e5)
    angle = 2 * np.pi * rng.uniform(0.9e-3, 1.4e-3) * seconds + rng.uniform(-np.pi, np.pi)
    return step + line + rng.uniform(5e4, 3e5) * np.sin(angle)


def _ateb_line(x: np.ndarray) -> np.ndarray:
    return 0.1 * x


def _ateb_sine(x: np.ndarray) -> np.ndarray:
    return 10 * np.sin(2 * np.pi * x / 600)


class _AtebExperiment(NamedTuple):
    drift: Callable[[np.ndarray], np.ndarray] = _ateb_line
    noise_span: float = 0.01  # as a share of the tallest peak
    n_features: int = 300
    heights: tuple[float, ...] = (50, 30, 70, 40)
    centres: tuple[float, ...] = (70, 106, 163, 238)
    sigmas: tuple[float, ...] = (2, 9.5, 7.3, 3)


_TALLER_PEAKS = (80, 50, 120, 40)
_ATEB_EXPERIMENTS = {
    "linear": _AtebExperiment(),
    "curved": _AtebExperiment(
        _ateb_sine,
        n_features=600,
        heights=(40, 120, 30, 80, 30, 90),
        centres=(150, 255, 308, 332, 358, 488),
        sigmas=(2, 5, 6, 3.6, 6.6, 3),
    ),
    "group1": _AtebExperiment(),
    "group2": _AtebExperiment(heights=_TALLER_PEAKS),
    "group3": _AtebExperiment(noise_span=0.05),
    "group4": _AtebExperiment(_ateb_sine, noise_span=0.05),
    "group5": _AtebExperiment(_ateb_sine, noise_span=0.05, heights=_TALLER_PEAKS),
}


def make_ateb_signals(
    n_samples: int = 1, *, experiment: str = "linear", random_state: Seed = None
) -> Bunch:
    """Simulate the ATEB paper's Gaussian peaks in uniform noise.

    Parameters
    ----------
    n_samples : int, default=1
        Number of rows. They differ only in their noise.
    experiment : {"linear", "curved", "group1", ..., "group5"}, default="linear"
        From Table 1, "linear" is four peaks on a line (300 points), and "curved" is six peaks on
        a sine (600 points), of which the third to fifth overlap. The groups of Table 2 vary
        "linear": 2 and 5 have taller peaks, 3 to 5 have five times the noise, and 4 and 5 lie on
        the sine.
    random_state : int, RandomState or None, default=None
        Pass an int for the same data on every call.

    Returns
    -------
    data : sklearn.utils.Bunch
        ``X``, its true ``baseline`` and its pure ``signal``, each of shape
        (n_samples, n_features); the axis ``x``; and the columns and true heights of the peaks,
        ``peak_indices`` and ``peak_heights``.

    References
    ----------
    X. Liu, Z. Zhang, Y. Liang, P. F. M. Sousa, Y. Yun and L. Yu, Chemometrics and Intelligent
    Laboratory Systems (2014), doi:10.1016/j.chemolab.2014.09.018, Tables 1 and 2.

    Examples
    --------
    >>> from skbaseline.datasets import make_ateb_signals
    >>> make_ateb_signals(experiment="group2", random_state=0).peak_heights.round()
    array([ 80.,  50., 120.,  40.])
    """
    check_count("n_samples", n_samples)
    check_option("experiment", experiment, list(_ATEB_EXPERIMENTS))
    design = _ATEB_EXPERIMENTS[experiment]
    x = np.arange(float(design.n_features))
    signal = gaussians(x, design.heights, design.centres, design.sigmas)
    amplitude = design.noise_span * max(design.heights) / 2
    errors = check_random_state(random_state).uniform(-amplitude, amplitude, (n_samples, x.size))
    return assemble(x, signal, design.drift(x), errors, **_peaks(signal))


def _peaks(signal: np.ndarray) -> dict[str, np.ndarray]:
    inner = signal[1:-1]
    indices = 1 + np.flatnonzero((inner > signal[:-2]) & (inner >= signal[2:]))
    return {"peak_indices": indices, "peak_heights": signal[indices]}
