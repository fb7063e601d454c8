"""Baseline correction of spectra as scikit-learn transformers."""

from . import _start_up as _start_up
from ._calibration.baseline_cv import BaselineCV
from ._calibration.derivative import Derivative
from ._calibration.snv import SNV
from ._core.compat.class_names import _public_class as _public_class
from ._core.messages.categories import UncertainBaselineWarning
from ._functional import remove_baseline
from ._methods import (
    ATEB,
    BEADS,
    EMSC,
    FABC,
    MPLS,
    SNIP,
    AirPLS,
    ArPLS,
    AsLS,
    AsPLS,
    AutoBaseline,
    BlankBaseline,
    IarPLS,
    IModPoly,
    ModPoly,
    Psalsa,
    QuantileBaseline,
    RegionBaseline,
    RollingBall,
    Rubberband,
    SharedBaseline,
    Shirley,
    WaveletBaseline,
)
from ._methods.pybaselines import Pybaselines
from ._methods.ratio import BaselineRatio
from ._methods.whittaker_smoother import WhittakerSmoother
from ._spikes.despike import Despike
from .base import Decomposition

__version__ = "0.5.0"

__all__ = [
    "ATEB",
    "BEADS",
    "EMSC",
    "FABC",
    "MPLS",
    "SNIP",
    "SNV",
    "AirPLS",
    "ArPLS",
    "AsLS",
    "AsPLS",
    "AutoBaseline",
    "BaselineCV",
    "BaselineRatio",
    "BlankBaseline",
    "Decomposition",
    "Derivative",
    "Despike",
    "IModPoly",
    "IarPLS",
    "ModPoly",
    "Psalsa",
    "Pybaselines",
    "QuantileBaseline",
    "RegionBaseline",
    "RollingBall",
    "Rubberband",
    "SharedBaseline",
    "Shirley",
    "UncertainBaselineWarning",
    "WaveletBaseline",
    "WhittakerSmoother",
    "remove_baseline",
]
