"""Which paths a command may write."""

import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

from ..io import read_spectra
from ..io.text.dialect import NoTableError
from ._earlier import read_if_own
from ._table import is_own_table

_MOST_NUMBERS_IN_NOTES = 32


def refuse_overwriting(inputs: list[Path], outputs: Iterable[Path]) -> None:
    """Refuse an output that is an input or another output, by any of its names."""
    taken = {identify(path): "an input" for path in inputs}
    for path in outputs:
        if (identity := identify(path)) in taken:
            raise ValueError(f"{path} is {taken[identity]}, which is never overwritten")
        taken[identity] = "another output"


def refuse_foreign(path: Path, *, is_named: bool, hint: str = "") -> None:
    """Refuse to replace a file that skbaseline did not write. --overwrite skips this check.

    If the user named the file itself, it is spared only if it may hold spectra.
    """
    if not path.is_file() or is_own_table(path) or read_if_own(path) is not None:
        return
    if not is_named or _may_hold_spectra(path):
        raise FileExistsError(
            f"{path}: not replaced, because skbaseline did not write it, or it was edited since. "
            f"Write to another {'file' if is_named else 'folder'}, or add --overwrite{hint}"
        )


def identify(path: Path) -> object:
    """Return what all names of one file have in common."""
    if path.exists() and (status := path.stat()).st_ino:
        return status.st_dev, status.st_ino
    return os.path.normcase(path.resolve())


def _may_hold_spectra(path: Path) -> bool:
    """A file that the reader refuses may be measured too, unless it has next to no numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):
            read_spectra(path)
    except NoTableError:
        with open(path, "rb") as raw:
            return len(re.findall(rb"\d+", raw.read(1 << 20))) > _MOST_NUMBERS_IN_NOTES
    except (ValueError, OSError):
        pass
    return True
