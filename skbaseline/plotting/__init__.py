"""Plots for judging a correction. Drawing needs matplotlib, from the extra "plot"."""

from ._auto_search import AutoSearchDisplay
from ._baseline import BaselineDisplay
from ._candidates import BaselineCVDisplay
from ._map import MapDisplay
from ._pca import PCAScoresDisplay
from ._residuals import ResidualDisplay
from ._rmsecv import RMSECVDisplay
from ._slider import SliderDisplay
from ._sweep import SweepDisplay

__all__ = [
    "AutoSearchDisplay",
    "BaselineCVDisplay",
    "BaselineDisplay",
    "MapDisplay",
    "PCAScoresDisplay",
    "RMSECVDisplay",
    "ResidualDisplay",
    "SliderDisplay",
    "SweepDisplay",
]
