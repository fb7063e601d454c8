"""Baseline correction of spectra as scikit-learn transformers."""

from ._base import Decomposition
from ._functional import remove_baseline
from ._methods import (
    ATEB,
    FABC,
    MPLS,
    SNIP,
    AirPLS,
    ArPLS,
    AsLS,
    IModPoly,
    ModPoly,
    Psalsa,
    Rubberband,
    WaveletBaseline,
)
from ._methods.whittaker_smoother import WhittakerSmoother

__all__ = [
    "ATEB",
    "FABC",
    "MPLS",
    "SNIP",
    "AirPLS",
    "ArPLS",
    "AsLS",
    "Decomposition",
    "IModPoly",
    "ModPoly",
    "Psalsa",
    "Rubberband",
    "WaveletBaseline",
    "WhittakerSmoother",
    "remove_baseline",
]
