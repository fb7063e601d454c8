"""Galactic SPC, through spc-io."""

import io
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from .._options import Options
from .common import Block, as_frame, calling, choose, import_library

_FORMAT = "Galactic SPC"


def read_spc(raw: BinaryIO, options: Options) -> pd.DataFrame:
    # The library's high level sorts the spectra, and fails on a log that it cannot parse.
    library = import_library("spc_io.low_level", _FORMAT)
    content = bytearray(raw.read())
    if content[1:2] != b"K":
        raise ValueError(
            f"it looks like {_FORMAT} of the old or the big-endian kind, which is not read. "
            "Save it again as SPC, or export it as text"
        )
    with calling(_FORMAT):
        header = library.SpcHdr.from_buffer(content)
        flags = header.ftflgs
        header.flogoff = 0
        if flags.TRANDM:  # the library refuses this flag, but takes each z as stored for the other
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
    levels = [(name, _coordinates(subs, name)) for name in ("w", "z")]
    levels = [(name, labels) for name, labels in levels if labels.nunique() > 1]
    return as_frame(blocks[0].axis, [sub.yarray for sub in subs], levels)


def _coordinates(subs: list[Any], name: str) -> pd.Index:
    return pd.Index([getattr(sub, name) for sub in subs], dtype=np.float64)
