"""The ``--despike`` option."""

import sys

import numpy as np

from .._core.data.axis import Ranges
from .._spikes.despike import Despike
from .._spikes.doubts import list_some, tallest_losses
from ._files import Files, label_rows
from ._messages import report


def despike_files(files: Files, subject: str, n_jobs: int | None, exclude: Ranges = None) -> None:
    """Replace the frames, which share an axis, by ones without cosmic rays. Report what went."""
    axis = next(iter(files.values())).columns.to_numpy()
    raw = np.concatenate([spectra.to_numpy() for spectra in files.values()])
    cleaned = Despike(x=axis, exclude=exclude, n_jobs=n_jobs).fit_transform(raw)
    files.update(zip(list(files), label_rows(cleaned, files), strict=True))

    order = np.argsort(axis, kind="stable")
    axis, raw, cleaned = axis[order], raw[:, order], cleaned[:, order]
    is_hit = cleaned < raw
    n_rays = int((np.diff(is_hit.astype(np.int8), prepend=0) > 0).sum())
    report(
        f"{subject}: replaced {n_rays} cosmic ray{'s' * (n_rays != 1)} in "
        f"{is_hit.any(axis=1).sum()} of {len(raw)} spectra",
        sys.stdout,
    )
    names, tallest = _row_names(files), tallest_losses(raw, cleaned)
    if places := [f"{axis[at]:g} in {names[row]}" for row, at in zip(*tallest, strict=True)]:
        report(
            f"{subject}: a spectrum's tallest feature went as a ray at {list_some(places)}. "
            "To keep a real line, give its place as --exclude",
            sys.stdout,
        )


def _row_names(files: Files) -> list[str]:
    return [
        str(path) if len(spectra) == 1 else f"spectrum {row + 1} of {path}"
        for path, spectra in files.items()
        for row in range(len(spectra))
    ]
