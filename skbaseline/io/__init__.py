"""Read spectra from delimited text, and write them as CSV."""

from skbaseline.io._read import read_spectra
from skbaseline.io._write import write_spectra

__all__ = ["read_spectra", "write_spectra"]
