"""One file for each method."""

from .._base import BaselineCorrector
from .airpls import AirPLS
from .arpls import ArPLS
from .asls import AsLS
from .psalsa import Psalsa

METHODS: dict[str, type[BaselineCorrector]] = {
    method.__name__.lower(): method for method in (AirPLS, ArPLS, AsLS, Psalsa)
}
