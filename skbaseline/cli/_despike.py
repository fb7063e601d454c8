"""The ``--despike`` option."""

import sys

import numpy as np

from .._spikes.despike import Despike
from ._files import Files, label_rows
from ._messages import report


def despike_files(files: Files, subject: str, n_jobs: int | None) -> None:
    """Replace the frames, which share an axis, by ones without cosmic rays. Report the count."""
    axis = next(iter(files.values())).columns.to_numpy()
    raw = np.concatenate([spectra.to_numpy() for spectra in files.values()])
    cleaned = Despike(x=axis, n_jobs=n_jobs).fit_transform(raw)
    files.update(zip(list(files), label_rows(cleaned, files), strict=True))

    is_hit = (cleaned < raw)[:, np.argsort(axis, kind="stable")]
    n_rays = int((np.diff(is_hit.astype(np.int8), prepend=0) > 0).sum())
    report(
        f"{subject}: replaced {n_rays} cosmic ray{'s' * (n_rays != 1)} in "
        f"{is_hit.any(axis=1).sum()} of {len(raw)} spectra",
        sys.stdout,
    )
