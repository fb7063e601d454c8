"""The spectra of several files that share an axis."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Files = dict[Path, pd.DataFrame]


def label_rows(
    values: NDArray[np.float64], files: Files, are_spectra: bool = True
) -> list[pd.DataFrame]:
    """Split the rows of all `files` into a frame for each, with its labels and `attrs`."""
    parts = np.split(values, np.cumsum([len(spectra) for spectra in files.values()])[:-1])
    frames = []
    for part, spectra in zip(parts, files.values(), strict=True):
        columns = spectra.columns if are_spectra else None
        frames.append(pd.DataFrame(part, spectra.index, columns, copy=False))
        frames[-1].attrs = spectra.attrs
    return frames
