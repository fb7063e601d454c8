"""Building the frame of one file or several: labels go in its index, and the rest in `attrs`."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

Level = tuple[str, pd.Index]

AXIS_NAME, TITLE, QUANTITY = "axis_name", "title", "quantity"  # the keys of DataFrame.attrs

# A spreadsheet runs a cell that starts with one of these signs, unless an apostrophe leads.
# Text that is empty or already has that apostrophe gets one too, so reading can remove it.
NEEDS_GUARD = re.compile(r"'*(?:[-=+@\t\r]|\Z)")
# The first that matches counts: "log(1/R) of reflectance" has peaks, not dips.
_QUANTITIES = {
    "Kubelka-Munk": r"kubelka",
    "log(1/R)": r"log\W*(1 ?/ ?R|reflect)",
    "Absorbance": r"absorbance|\babs\b",
    "Transmittance": r"transmi(ttance|ssion)|% ?T\b|\bT ?[(\[]?%",
    "Reflectance": r"reflect(ance|ion|ivity)|% ?R\b|\bR ?[(\[]?%",
}


def without_guard(text: str) -> str:
    return text[1:] if text.startswith("'") and NEEDS_GUARD.match(text) else text


def label_spectra(
    intensities: ArrayLike, axis: ArrayLike, levels: list[Level] | None = None, **notes: str
) -> pd.DataFrame:
    """Return the spectra as a frame with one index level for each kind of label."""
    x, rows = np.array(axis, dtype=np.float64), np.atleast_2d(np.asarray(intensities, np.float64))
    if not rows.size:
        raise ValueError("it holds no spectra")
    if rows.shape[1:] != x.shape:
        raise ValueError(f"it is damaged: it has {x.size} axis values for {rows.shape[-1]} points")
    if not np.isfinite(x).all():
        raise ValueError("its axis has missing or infinite values")
    named = [labels.rename(without_guard(name) if name else None) for name, labels in levels or []]
    index = pd.MultiIndex.from_arrays(named) if len(named) > 1 else next(iter(named), None)
    return annotate(pd.DataFrame(rows, index, x, copy=not rows.flags.writeable), **notes)


def annotate(
    spectra: pd.DataFrame, axis_name: str = "", title: str = "", quantity: str = ""
) -> pd.DataFrame:
    """Fill in the `attrs` that are not yet known. `quantity` is any text that may name one."""
    kinds = (name for name, words in _QUANTITIES.items() if re.search(words, quantity, re.I))
    notes = {AXIS_NAME: axis_name, TITLE: title * (len(spectra) == 1), QUANTITY: next(kinds, "")}
    spectra.attrs = {k: " ".join(v.split()) for k, v in notes.items() if v.strip()} | spectra.attrs
    return spectra


def is_numbered(spectra: pd.DataFrame) -> bool:
    """Tell whether the axis only counts the points from 0."""
    return np.array_equal(spectra.columns, np.arange(spectra.shape[1]))


def describe_axis_difference(spectra: pd.DataFrame, reference: pd.DataFrame) -> str | None:
    """Say how the axis of `spectra` differs from that of `reference`, if it does."""
    axis, expected = spectra.columns.to_numpy(), reference.columns.to_numpy()
    if len(axis) != len(expected):
        return (
            f"{len(axis)} points from {axis[0]:g} to {axis[-1]:g}, against "
            f"{len(expected)} from {expected[0]:g} to {expected[-1]:g}"
        )
    if len(differs := np.flatnonzero(axis != expected)):
        return f"{axis[differs[0]]} against {expected[differs[0]]} at point {differs[0] + 1}"
    return None


def merge_files(paths: Sequence[Path], frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Stack spectra that share an axis, with the name of each one's file first in the index."""
    for path, frame in zip(paths, frames, strict=True):
        if difference := describe_axis_difference(frame, frames[0]):
            raise ValueError(
                f"{path}: its axis differs from that of {paths[0]} ({difference}). "
                "Read the files one at a time, or interpolate them onto one axis"
            )
    names = [path.name for path in paths]
    if len(set(names)) < len(set(paths)):
        names = [str(path) for path in paths]
    files = pd.Index(names).repeat([len(frame) for frame in frames])

    labels = pd.concat([_label_table(frame.index) for frame in frames], ignore_index=True)
    levels = [pd.Index(labels[key]).rename(key[0] or None) for key in labels]
    if len(files) == len(frames):
        # Drop an unnamed level that is the same for all files, such as "Intensity" or 0.
        levels = [level for level in levels if level.name or level.nunique() > 1]
    name = "file"
    while name in [level.name for level in levels]:
        name = f"outer {name}"
    files = files.rename(name)
    index = pd.MultiIndex.from_arrays([files, *levels]) if levels else files
    values = np.concatenate([frame.to_numpy() for frame in frames])
    spectra = pd.DataFrame(values, index=index, columns=frames[0].columns, copy=False)
    notes = frames[0].attrs.items()
    spectra.attrs = {k: v for k, v in notes if all(f.attrs.get(k, v) == v for f in frames)}
    if len(spectra) > 1:
        spectra.attrs.pop(TITLE, None)
    return spectra


def _label_table(index: pd.Index) -> pd.DataFrame:
    """Key each level by its name and repeat, so that levels match up across files."""
    names = [name or "" for name in index.names]
    keys = [(name, names[:level].count(name)) for level, name in enumerate(names)]
    return pd.DataFrame({key: index.get_level_values(level) for level, key in enumerate(keys)})
