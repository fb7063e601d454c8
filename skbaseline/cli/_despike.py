"""The ``--despike`` option."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from .._spikes.despike import Despike
from ._messages import report


def despike_files(files: dict[Path, pd.DataFrame], subject: str, n_jobs: int | None) -> None:
    """Replace the frames, which share an axis, by ones without cosmic rays. Report the count."""
    axis = next(iter(files.values())).columns.to_numpy()
    raw = np.concatenate([spectra.to_numpy() for spectra in files.values()])
    cleaned = Despike(x=axis, n_jobs=n_jobs).fit_transform(raw)
    start = 0
    for path, spectra in files.items():
        rows = cleaned[start : (start := start + len(spectra))]
        files[path] = pd.DataFrame(rows, spectra.index, spectra.columns, copy=False)
        files[path].attrs = spectra.attrs

    is_hit = (cleaned < raw)[:, np.argsort(axis, kind="stable")]
    n_rays = int((np.diff(is_hit.astype(np.int8), prepend=0) > 0).sum())
    report(
        f"{subject}: replaced {n_rays} cosmic ray{'s' * (n_rays != 1)} in "
        f"{is_hit.any(axis=1).sum()} of {len(raw)} spectra",
        sys.stdout,
    )
