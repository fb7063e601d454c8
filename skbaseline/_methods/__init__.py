"""One file for each method."""

from ..base import BaselineCorrector
from .airpls import AirPLS
from .arpls import ArPLS
from .asls import AsLS
from .aspls import AsPLS
from .ateb import ATEB
from .auto.corrector import AutoBaseline
from .beads import BEADS
from .blank.corrector import BlankBaseline
from .emsc import EMSC
from .fabc import FABC
from .iarpls import IarPLS
from .imodpoly import IModPoly
from .modpoly import ModPoly
from .mpls import MPLS
from .psalsa import Psalsa
from .quantile import QuantileBaseline
from .region import RegionBaseline
from .rolling_ball import RollingBall
from .rubberband import Rubberband
from .shared import SharedBaseline
from .shirley import Shirley
from .snip import SNIP
from .wavelet import WaveletBaseline


def method_name(class_name: str) -> str:
    return class_name.lower().removesuffix("baseline")


_CLASSES: list[type[BaselineCorrector]] = [
    AirPLS,
    ArPLS,
    AsLS,
    AsPLS,
    ATEB,
    AutoBaseline,
    BEADS,
    BlankBaseline,
    EMSC,
    FABC,
    IarPLS,
    IModPoly,
    ModPoly,
    MPLS,
    Psalsa,
    QuantileBaseline,
    RegionBaseline,
    RollingBall,
    Rubberband,
    SharedBaseline,
    Shirley,
    SNIP,
    WaveletBaseline,
]
METHODS = {method_name(cls.__name__): cls for cls in _CLASSES}
