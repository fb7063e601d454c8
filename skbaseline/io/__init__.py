"""Read spectra from text and instruments' files, and write them as CSV."""

from ._read import read_spectra
from ._write import write_spectra

__all__ = ["read_spectra", "write_spectra"]
