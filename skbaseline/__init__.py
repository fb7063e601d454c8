"""Baseline correction of spectra as scikit-learn transformers."""

from ._base import Decomposition
from ._functional import remove_baseline
from ._methods import AirPLS, ArPLS, AsLS, Psalsa
from ._methods.whittaker_smoother import WhittakerSmoother

__all__ = [
    "AirPLS",
    "ArPLS",
    "AsLS",
    "Decomposition",
    "Psalsa",
    "WhittakerSmoother",
    "remove_baseline",
]
