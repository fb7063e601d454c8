"""Thermo OMNIC spectra (SPA) and groups (SPG), through spectrochempy-omnic."""

from contextlib import suppress
from typing import Any, BinaryIO

import pandas as pd

from .._options import Options
from .common import as_frame, calling, import_library

_FORMAT = "Thermo OMNIC"


def read_omnic(raw: BinaryIO, options: Options) -> pd.DataFrame:
    reader = _without_history(import_library("spectrochempy_omnic", _FORMAT).OMNICReader)
    content = raw.read()
    # Both kinds have one signature. Read as a single spectrum, a group would give its last.
    with calling(_FORMAT):
        file = None
        with suppress(IndexError):  # a single spectrum has no list of titles
            file = reader(content, suffix=".spg")
        file = file or reader(content, suffix=".spa")
    levels = [("", pd.Index(file.y_labels[1]))] if len(file.data) > 1 else []
    return as_frame(
        file.x, file.data, levels, f"{file.x_title} ({file.x_units})" if file.x_units else ""
    )


def _without_history(reader: Any) -> type:
    class Reader(reader):
        @staticmethod
        def _readbtext(stream: BinaryIO, position: int, size: int | None) -> str:
            # For text of no stated size, the library reads past the end of a short file for ever.
            return reader._readbtext(stream, position, size or 0)

    return Reader
