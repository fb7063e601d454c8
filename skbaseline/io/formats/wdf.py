"""Renishaw WDF, through renishawWiRE."""

from typing import Any, BinaryIO

import pandas as pd

from .._options import Options
from .common import as_frame, calling, import_library

_FORMAT = "Renishaw WDF"
_AXIS_NAMES = {"RamanShift": "Raman shift (1/cm)", "Nanometre": "Wavelength (nm)"}
_NOT_COORDINATES = ("Flags", "Checksum")


def read_wdf(raw: BinaryIO, options: Options) -> pd.DataFrame:
    library = import_library("renishawWiRE", _FORMAT)
    with calling(_FORMAT):
        file = _spectra_only(library.WDFReader)(raw.name)
        file.close()
        axis, values = file.xdata, file.spectra.reshape(file.count, file.point_per_spectrum)
        origins = getattr(file, "origin_list_header", []) if file.count > 1 else []
    # A map or series marks the lists that it steps through; the others are by-products.
    marked = [origin for origin in origins if origin[0]] or origins
    levels = [
        (kind.name.removeprefix("Spatial_"), pd.Index(positions))
        for _, kind, _, _, positions in marked
        if kind.name not in _NOT_COORDINATES
    ]
    return as_frame(axis, values, levels, _AXIS_NAMES.get(file.xlist_unit.name, ""))


def _spectra_only(reader: Any) -> type:
    class Reader(reader):
        # A camera image or an unusual grid can fail a file whose spectra are sound.
        def _parse_img(self) -> None: ...
        def _parse_wmap(self) -> None: ...

        def _WDFReader__locate_single_block(self, position: int) -> Any:
            name, uid, size = reader._WDFReader__locate_single_block(self, position)
            if size == 0:  # the library would read this block for ever
                raise EOFError
            return name, uid, size

    return Reader
