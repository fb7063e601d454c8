"""Simulated spectra whose true baselines are known."""

from ._papers import (
    make_airpls_signals,
    make_arpls_spectra,
    make_ateb_signals,
    make_psalsa_chromatograms,
)
from ._raman import make_mixtures, make_tablets
from ._samples import load_sample

__all__ = [
    "load_sample",
    "make_airpls_signals",
    "make_arpls_spectra",
    "make_ateb_signals",
    "make_mixtures",
    "make_psalsa_chromatograms",
    "make_tablets",
]
