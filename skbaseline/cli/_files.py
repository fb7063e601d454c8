"""The spectra of several files that share an axis."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Files = dict[Path, pd.DataFrame]


def label_rows(values: NDArray[np.float64], files: Files) -> list[pd.DataFrame]:
    """Split the rows of all `files` into a frame for each, with its labels and `attrs`."""
    parts = np.split(values, np.cumsum([len(spectra) for spectra in files.values()])[:-1])
    frames = []
    for part, spectra in zip(parts, files.values(), strict=True):
        frames.append(pd.DataFrame(part, spectra.index, spectra.columns, copy=False))
        frames[-1].attrs = spectra.attrs
    return frames
