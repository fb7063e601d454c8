from .base import BaselineCorrector as BaselineCorrector
