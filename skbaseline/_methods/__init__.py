"""One file for each method."""

from ..base import BaselineCorrector
from .airpls import AirPLS
from .arpls import ArPLS
from .asls import AsLS
from .ateb import ATEB
from .auto import AutoBaseline
from .fabc import FABC
from .imodpoly import IModPoly
from .modpoly import ModPoly
from .mpls import MPLS
from .psalsa import Psalsa
from .rubberband import Rubberband
from .snip import SNIP
from .wavelet import WaveletBaseline


def method_name(class_name: str) -> str:
    return class_name.lower().removesuffix("baseline")


_CLASSES: list[type[BaselineCorrector]] = [
    AirPLS,
    ArPLS,
    AsLS,
    ATEB,
    AutoBaseline,
    FABC,
    IModPoly,
    ModPoly,
    MPLS,
    Psalsa,
    Rubberband,
    SNIP,
    WaveletBaseline,
]
METHODS = {method_name(cls.__name__): cls for cls in _CLASSES}
