"""Baseline correction of spectra as scikit-learn transformers."""

from ._core.public import _public_class as _public_class
from ._functional import remove_baseline
from ._methods import (
    ATEB,
    FABC,
    MPLS,
    SNIP,
    AirPLS,
    ArPLS,
    AsLS,
    AutoBaseline,
    IModPoly,
    ModPoly,
    Psalsa,
    Rubberband,
    WaveletBaseline,
)
from ._methods.whittaker_smoother import WhittakerSmoother
from .base import Decomposition

__version__ = "0.1.0"

__all__ = [
    "ATEB",
    "FABC",
    "MPLS",
    "SNIP",
    "AirPLS",
    "ArPLS",
    "AsLS",
    "AutoBaseline",
    "Decomposition",
    "IModPoly",
    "ModPoly",
    "Psalsa",
    "Rubberband",
    "WaveletBaseline",
    "WhittakerSmoother",
    "remove_baseline",
]
