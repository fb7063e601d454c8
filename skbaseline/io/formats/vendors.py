"""Instruments' binary files, each through the library that reads it."""

import io
import re
from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from .._frames import annotate, label_spectra
from .._options import Options, describe
from .common import Block, choose, import_library, muted, stack, translate_errors

_WAVENUMBER, _RAMAN_SHIFT = "Wavenumber (1/cm)", "Raman shift (1/cm)"
_MICROMETRES, _NANOMETRES = "Wavelength (µm)", "Wavelength (nm)"
_SPC_AXES = {1: _WAVENUMBER, 2: _MICROMETRES, 3: _NANOMETRES, 4: "Time (s)", 5: "Time (min)"}
_SPC_AXES |= {6: "Frequency (Hz)", 9: "m/z", 10: "ppm", 13: _RAMAN_SHIFT, 14: "Energy (eV)"}
_SPC_QUANTITIES = {2: "absorbance", 128: "transmittance", 129: "reflectance"}
_OPUS_AXES = {"WN": _WAVENUMBER, "MI": _MICROMETRES}
_WDF_AXES = {"RamanShift": _RAMAN_SHIFT, "Nanometre": _NANOMETRES, "ElectronVolt": "Energy (eV)"}
# Interferograms, phases, power spectra, traces over time and single-channel references.
_NOT_THE_SAMPLE = re.compile(r"(gc)?ig|ph|pw|tr|[a-z]*rf")
_OPUS_MATCH = 22  # the type of a block with the matches of a search


def read_spc(raw: BinaryIO, options: Options) -> pd.DataFrame:
    # The library's high-level API is avoided: it sorts the spectra, and fails on some logs.
    library, content = import_library("spc_io.low_level", "Galactic SPC"), bytearray(raw.read())
    if content[1:2] != b"K":
        raise ValueError(
            "it looks like Galactic SPC of the old or the big-endian kind, which is not read. "
            "Save it again as SPC, or export it as text"
        )
    with translate_errors("Galactic SPC"), muted("spc_io.low_level.spc_raw"):
        header = library.SpcHdr.from_buffer(content)
        flags = header.ftflgs
        header.flogoff = 0
        if flags.TRANDM:  # The library refuses TRANDM, and TORDRD reads each z just as well.
            flags.TRANDM, flags.TORDRD = 0, 1
        if not flags.TMULTI:
            header.fnsub = 1
        traces = library.SpcRaw.from_bytes_io(io.BytesIO(content))
        shared = traces.xarray
        if shared is None and not flags.TXYXYS:
            shared = np.linspace(header.ffirst, header.flast, header.fnpts)
        if not flags.TMULTI and header.fexp != -128:
            # A lone spectrum is scaled by the file's exponent; the library uses the spectrum's.
            traces.subs[0].header.subexp = header.fexp
        blocks = [
            Block(str(number), sub.xarray if shared is None else shared, sub.yarray)
            for number, sub in enumerate(traces.subs)
        ]
    if flags.TXYXYS:
        blocks = choose(blocks, options)
    subs = [traces.subs[int(block.name)] for block in blocks]
    levels = [(n, pd.Index([getattr(sub, n) for sub in subs], dtype=np.float64)) for n in "wz"]
    levels = [(name, labels) for name, labels in levels if labels.nunique() > 1]
    spectra = label_spectra([sub.yarray for sub in subs], blocks[0].axis, levels)
    x_name, y_name = _SPC_AXES.get(content[28], ""), _SPC_QUANTITIES.get(content[29], "")
    return annotate(spectra, x_name, header.fcmnt.decode("cp1252", "replace"), y_name)


def read_opus(raw: BinaryIO, options: Options) -> pd.DataFrame:
    library = import_library("brukeropus", "Bruker OPUS")
    with translate_errors("Bruker OPUS"):
        file = library.read_opus(raw.name)
        data = {key: getattr(file, key) for key in file.all_data_keys}
        title = str(file.snm or "")
        blocks = [
            Block(key, b.x, b.y, _OPUS_AXES.get(getattr(b, "dxu", ""), ""), title, b.label)
            for key, b in data.items()
            if b.block.type[3] % 32 != _OPUS_MATCH
        ]
    if options.y_columns is not None or not blocks:
        return stack(choose(blocks, options))
    samples = [block for block in blocks if not _NOT_THE_SAMPLE.match(block.name)]
    results = [block for block in samples if not block.name.startswith("sm")]
    # In a damaged file, the block that was lost may have been the result.
    lost = file.unmatched_data_blocks + file.unmatched_data_status_blocks
    if not results and all(block.type[3] % 32 == _OPUS_MATCH for block in lost):
        results = samples or blocks
    if len(results) == 1:
        return stack(results)
    meanings = ", ".join(f"{block.name} is {block.quantity}" for block in blocks)
    raise ValueError(
        f"it has no single result among its blocks {describe([b.name for b in blocks])}, where "
        f"{meanings}. Choose with y_column=NAME"
    )


def read_wdf(raw: BinaryIO, options: Options) -> pd.DataFrame:
    base: Any = import_library("renishawWiRE", "Renishaw WDF").WDFReader

    class Reader(base):
        # A camera image or an unusual grid can fail a file whose spectra are sound.
        def _parse_img(self) -> None: ...
        def _parse_wmap(self) -> None: ...

        def _WDFReader__locate_single_block(self, position: int) -> Any:
            name, uid, size = base._WDFReader__locate_single_block(self, position)
            if size == 0:  # the library would read this block for ever
                raise EOFError
            return name, uid, size

    with translate_errors("Renishaw WDF"):
        file = Reader(raw.name)
        file.close()
        axis, values = file.xdata, file.spectra.reshape(file.count, file.point_per_spectrum)
        origins = getattr(file, "origin_list_header", []) if file.count > 1 else []
    # A map or series flags the coordinates that it steps through. Only those label the spectra.
    levels = [
        (kind.name.removeprefix("Spatial_"), pd.Index(positions))
        for _, kind, _, _, positions in [origin for origin in origins if origin[0]] or origins
        if kind.name not in ("Flags", "Checksum")
    ]
    axis_name = _WDF_AXES.get(file.xlist_unit.name, "")
    return label_spectra(values, axis, levels, axis_name=axis_name, title=file.title)


def read_omnic(raw: BinaryIO, options: Options) -> pd.DataFrame:
    base: Any = import_library("spectrochempy_omnic", "Thermo OMNIC").OMNICReader

    class Reader(base):
        @staticmethod
        def _readbtext(stream: BinaryIO, position: int, size: int | None) -> str:
            # For text of no stated size, the library reads past the end of a short file for ever.
            return base._readbtext(stream, position, size or 0)

    content, file = raw.read(), None
    # .spg groups and .spa spectra have the same signature. A group is tried first, because
    # reading it as .spa would silently give only its last spectrum.
    with translate_errors("Thermo OMNIC"), muted("spectrochempy-omnic"):
        with suppress(IndexError):  # a single spectrum has no list of titles
            file = Reader(content, suffix=".spg")
        file = file or Reader(content, suffix=".spa")
    levels = [("", pd.Index(file.y_labels[1]))] if len(file.data) > 1 else []
    axis_name = f"{file.x_title} ({file.x_units})" if file.x_units else ""
    spectra = label_spectra(file.data, file.x, levels)
    return annotate(spectra, axis_name, file.original_name, file.title)
