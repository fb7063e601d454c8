"""Raman-like spectra under fluorescence, for regression and classification."""

import numpy as np
from sklearn.utils import Bunch, check_random_state

from .._core.data.validation import check_count, check_number
from ._parts import Seed, assemble, gaussians

# A band is (centre in cm⁻¹, half width in cm⁻¹, height).
_Bands = list[tuple[float, float, float]]

_SOLVENTS: dict[str, _Bands] = {
    "methanol": [(1035, 11, 1), (1110, 22, 0.1), (1455, 22, 0.4), (2835, 14, 0.6), (2945, 20, 0.5)],
    "acetonitrile": [(380, 8, 0.3), (920, 6, 0.7), (1375, 10, 0.2), (2253, 6, 1.2), (2943, 8, 0.7)],
    "water": [(1640, 45, 0.04)],
}
_DRUGS: list[_Bands] = [
    [(560, 7, 0.1), (1190, 8, 0.1), (1605, 7, 0.25), (1660, 8, 0.6)],
    [(680, 7, 0.2), (810, 7, 0.15), (1155, 7, 0.5), (1595, 8, 0.45)],
]
_FILLERS: list[_Bands] = [
    [(357, 8, 1), (475, 8, 0.5), (850, 7, 0.4), (1087, 10, 0.7), (1340, 12, 0.3)],
    [(478, 12, 1), (940, 12, 0.4), (1125, 14, 0.5), (1340, 18, 0.4), (1460, 14, 0.3)],
]


def make_mixtures(
    *,
    n_features: int = 1751,
    fluorescence: float = 1.0,
    noise: float = 0.005,
    random_state: Seed = None,
) -> Bunch:
    """Simulate Raman spectra of 94 mixtures of methanol, acetonitrile and water.

    The compositions are those of the airPLS paper's Table 1. The spectra are a model: bands near
    the solvents' own, and fluorescence whose shape differs from row to row and says nothing about
    the composition.

    Parameters
    ----------
    n_features : int, default=1751
        Number of points between 200 and 3200 cm⁻¹.
    fluorescence : float, default=1.0
        Scales the baselines. At 1 they are a few times the tallest band of methanol, which is 1.
    noise : float, default=0.005
        Standard deviation of the Gaussian noise.
    random_state : int, RandomState or None, default=None
        Pass an int for the same data on every call.

    Returns
    -------
    data : sklearn.utils.Bunch
        ``X``, its true ``baseline`` and its pure ``signal``, each of shape (94, n_features); the
        axis ``x``; the volume fraction of methanol ``y``; and the fractions of all three solvents
        ``Y``, of shape (94, 3), with their ``target_names``.

    Examples
    --------
    >>> from skbaseline.datasets import make_mixtures
    >>> data = make_mixtures(random_state=0)
    >>> data.X.shape, data.target_names
    ((94, 1751), ['methanol', 'acetonitrile', 'water'])
    """
    _check_parameters(n_features, fluorescence, noise)
    rng = check_random_state(random_state)
    x = np.linspace(200, 3200, n_features)
    fractions = _volume_fractions()
    signal = fractions @ _pure_spectra(x, list(_SOLVENTS.values()))
    baseline = fluorescence * _fluorescence(x, len(signal), rng)
    errors = rng.normal(0, noise, signal.shape)
    targets = {"y": fractions[:, 0].copy(), "Y": fractions, "target_names": list(_SOLVENTS)}
    return assemble(x, signal, baseline, errors, **targets)


def make_tablets(
    *,
    n_features: int = 1000,
    fluorescence: float = 1.0,
    noise: float = 0.01,
    random_state: Seed = None,
) -> Bunch:
    """Simulate Raman spectra of 48 tablets that hold one of two drugs.

    As in the airPLS paper, ten factories make one drug, six make the other, and each gives three
    tablets. The spectra are a model: each factory has its own blend of two fillers and its own
    fluorescence, neither of which says anything about the drug.

    Parameters
    ----------
    n_features : int, default=1000
        Number of points between 200 and 2000 cm⁻¹.
    fluorescence : float, default=1.0
        Scales the baselines. At 1 they are a few times the tallest band, which is about 1.
    noise : float, default=0.01
        Standard deviation of the Gaussian noise.
    random_state : int, RandomState or None, default=None
        Pass an int for the same data on every call.

    Returns
    -------
    data : sklearn.utils.Bunch
        ``X``, its true ``baseline`` and its pure ``signal``, each of shape (48, n_features); the
        axis ``x``; the drug ``y``, 0 or 1; and the factory ``groups``, by which to split.

    Examples
    --------
    >>> import numpy as np
    >>> from skbaseline.datasets import make_tablets
    >>> np.bincount(make_tablets(random_state=0).y).tolist()
    [30, 18]
    """
    _check_parameters(n_features, fluorescence, noise)
    rng = check_random_state(random_state)
    x = np.linspace(200, 2000, n_features)
    n_factories = 16
    factory = np.repeat(np.arange(n_factories), 3)
    drug = (factory >= 10).astype(int)
    dose = rng.normal(1, 0.1, (factory.size, 1))
    blends = rng.uniform(0.3, 0.7, (n_factories, len(_FILLERS)))
    signal = dose * _pure_spectra(x, _DRUGS)[drug] + blends[factory] @ _pure_spectra(x, _FILLERS)
    glow = fluorescence * rng.lognormal(0, 0.1, (factory.size, 1))
    baseline = glow * _fluorescence(x, n_factories, rng)[factory]
    errors = rng.normal(0, noise, signal.shape)
    return assemble(x, signal, baseline, errors, y=drug, groups=factory)


def _check_parameters(n_features: int, fluorescence: float, noise: float) -> None:
    check_count("n_features", n_features, 2)
    check_number("fluorescence", fluorescence, 0, ends="[)")
    check_number("noise", noise, 0, ends="[)")


def _volume_fractions() -> np.ndarray:
    """Methanol, acetonitrile and water in the 50 mL samples of the airPLS paper's Table 1."""
    methanol_ml_by_acetonitrile_ml = {
        (0, 10, 20): (0.5, 2, 3.5, 5, 6.5, 8, 10, 11.5, 13, 15),
        (0, 5, 10): (16.5, 18, 20, 21.5, 23, 25, 26.5, 28, 30, 31.5),
        (0, 2, 5): (33, 35, 36.5, 38, 40, 41.5, 43, 45),
        (0, 1, 3.5): (46.5,),
        (0, 1, 2): (48,),
        (0, 0.25, 0.5): (49.5,),
        (0,): (50,),
    }
    volumes = [
        (methanol, acetonitrile, 50 - methanol - acetonitrile)
        for acetonitrile_ml, methanol_ml in methanol_ml_by_acetonitrile_ml.items()
        for methanol in methanol_ml
        for acetonitrile in acetonitrile_ml
    ]
    return np.array(volumes) / 50


def _pure_spectra(x: np.ndarray, substances: list[_Bands]) -> np.ndarray:
    """One row of Lorentzian bands for each substance."""
    return np.array(
        [
            sum(height / (1 + ((x - centre) / width) ** 2) for centre, width, height in bands)
            for bands in substances
        ]
    )


def _fluorescence(x: np.ndarray, n_rows: int, rng: np.random.RandomState) -> np.ndarray:
    """Rows of three broad humps each, with random heights, places and widths."""
    heights = rng.lognormal(0.3, 0.5, (n_rows, 3))
    centres = x[0] + np.ptp(x) * rng.uniform(-0.1, 0.8, (n_rows, 3))
    sigmas = np.ptp(x) * rng.uniform(0.1, 0.4, (n_rows, 3))
    return np.array([gaussians(x, *humps) for humps in zip(heights, centres, sigmas, strict=True)])
