"""Parquet, through pandas and pyarrow."""

from itertools import chain
from typing import BinaryIO

import pandas as pd

from .._options import Options
from .cells import read_cells
from .common import calling, import_library


def read_parquet(raw: BinaryIO, options: Options) -> pd.DataFrame:
    import_library("pyarrow", "Parquet")
    with calling("Parquet"):
        frame = pd.read_parquet(raw, engine="pyarrow")
    is_counted = frame.index.name is None and frame.index.equals(pd.RangeIndex(len(frame)))
    names = list(frame.columns)
    if not is_counted:
        names = [*frame.index.names, *names]
        frame = frame.set_axis(range(frame.shape[1]), axis=1)
        frame = frame.rename_axis([f"level {i}" for i in range(frame.index.nlevels)]).reset_index()
    cells = frame.astype(object).where(frame.notna(), None)
    return read_cells(chain([names], cells.to_numpy().tolist()), options)
