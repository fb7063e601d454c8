"""Files that skbaseline wrote, and which of them are the outputs of an earlier run.

`write_spectra` saves raw spectra in the same format, so the format alone does not tell.
"""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from ..io._frames import describe_axis_difference
from ..io._options import Options
from ..io._own import read_own
from ._paths import output_name


def read_if_own(path: Path) -> pd.DataFrame | None:
    """The spectra of a file that any release wrote, and that has not been edited since."""
    if not path.is_file():
        return None
    try:
        with open(path, "rb") as raw:
            return read_own(raw, Options())
    except OSError:
        return None


def find_own_files(
    paths: list[Path], read: Callable[[Path], pd.DataFrame]
) -> Iterator[tuple[Path, list[Path]]]:
    """Yield each file that skbaseline wrote, with those of `paths` that it was made from."""
    by_name, by_output_name = defaultdict(list), defaultdict(list)
    for path in paths:
        by_name[path.name].append(path)
        for name in (output_name(path), f"{path.name}.csv"):
            by_output_name[path.with_name(name)].append(path)
    for path in paths:
        if (spectra := read_if_own(path)) is None:
            continue
        names = [name for name in _listed_files(spectra) if name != path.name]
        if names and all(name in by_name for name in names):
            yield path, [by_name[name][0] for name in names]
        else:
            namesakes = (other for other in by_output_name[path] if other != path)
            yield path, [other for other in namesakes if _has_same_points(spectra, other, read)]


def touches_zero(spectra: pd.DataFrame) -> bool:
    """Tell whether the values reach zero, as corrected spectra do and most raw ones do not."""
    values = spectra.to_numpy()
    return bool((values <= 0).any() and (values >= 0).any())


def _listed_files(spectra: pd.DataFrame) -> list[str]:
    """The names with which an output for several inputs labels its spectra."""
    if not re.fullmatch("(outer )*file", str(spectra.index.names[0])):
        return []
    return [Path(str(name)).name for name in spectra.index.unique(level=0)]


def _has_same_points(
    spectra: pd.DataFrame, path: Path, read: Callable[[Path], pd.DataFrame]
) -> bool:
    try:
        # Warnings are shown when it is read as an input.
        with warnings.catch_warnings(action="ignore"):
            other = read(path)
    except (ValueError, OSError):
        return False
    return len(other) == len(spectra) and not describe_axis_difference(other, spectra)
