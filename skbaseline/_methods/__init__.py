"""One file for each method."""

from .._base import BaselineCorrector
from .airpls import AirPLS as AirPLS
from .arpls import ArPLS as ArPLS
from .asls import AsLS as AsLS
from .ateb import ATEB as ATEB
from .fabc import FABC as FABC
from .imodpoly import IModPoly as IModPoly
from .modpoly import ModPoly as ModPoly
from .mpls import MPLS as MPLS
from .psalsa import Psalsa as Psalsa
from .rubberband import Rubberband as Rubberband
from .snip import SNIP as SNIP
from .wavelet import WaveletBaseline as WaveletBaseline

METHODS: dict[str, type[BaselineCorrector]] = {
    method.__name__.lower().removesuffix("baseline"): method
    for method in list(globals().values())
    if isinstance(method, type) and method is not BaselineCorrector
}
