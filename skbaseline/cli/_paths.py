"""Which files a run reads and writes."""

import errno
import glob
import os
from collections.abc import Iterable
from pathlib import Path

from ._earlier import read_if_own

_TEXT_SUFFIXES = ("", ".csv", ".txt", ".dat")


class Destination:
    """One file for all inputs, or a folder with a file for each."""

    def __init__(self, name: str, inputs: list[Path], layout: str, overwrite: bool) -> None:
        self.path, self.layout, self.overwrite = Path(name), layout, overwrite
        self.is_folder = name.endswith(("/", os.sep)) or self.path.is_dir()
        if self.is_folder:
            if self.path.is_file():
                raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), name)
            self.targets = {path: self.path / name for path, name in _output_names(inputs).items()}
            return
        if self.path.suffix.lower() not in _TEXT_SUFFIXES:
            raise ValueError(f"{name}: the output is CSV, so name it .csv, or end a folder with /")
        require_folder_of(self.path)
        self.targets = dict.fromkeys(inputs, self.path)

    def protect(self, target: Path) -> None:
        """Refuse to replace a file in the output folder that may be the user's own data."""
        is_at_risk = self.is_folder and not self.overwrite and target.is_file()
        if is_at_risk and read_if_own(target) is None:
            raise FileExistsError(
                f"{target}: not replaced, because skbaseline did not write it, or it was "
                "edited since. Write to another folder, or add --overwrite"
            )


def expand_wildcards(paths: list[Path]) -> list[Path]:
    """Expand wildcards, which a Windows shell leaves, read "-" as stdin, and drop repeats."""
    expanded = []
    for path in paths:
        path = Path("/dev/stdin") if str(path) == "-" else path
        matches = [] if path.exists() else sorted(glob.glob(str(path)))
        expanded += list(map(Path, matches)) or [path]
    return list(dict.fromkeys(expanded))


def require_folder_of(path: Path) -> None:
    if not path.parent.is_dir():
        raise ValueError(f"{path}: the folder {path.parent} does not exist")


def refuse_overwriting(inputs: list[Path], outputs: Iterable[Path]) -> None:
    """Refuse an output that is an input or another output, by any of its names."""
    taken = {_identity(path): "an input" for path in inputs}
    for path in outputs:
        if (identity := _identity(path)) in taken:
            raise ValueError(f"{path} is {taken[identity]}, which is never overwritten")
        taken[identity] = "another output"


def _identity(path: Path) -> object:
    if path.exists() and (status := path.stat()).st_ino:
        return status.st_dev, status.st_ino
    return os.path.normcase(path.resolve())


def _output_names(inputs: list[Path]) -> dict[Path, str]:
    """Name outputs after their inputs, with as much of the path as keeps them apart."""
    stems = [Path(path.name.removesuffix(".gz")).stem for path in inputs]
    if len(set(map(str.casefold, stems))) < len(inputs):
        full = [Path(os.path.abspath(path)) for path in inputs]
        root = os.path.commonpath([path.parent for path in full])
        stems = ["_".join(path.relative_to(root).parts).removesuffix(".csv") for path in full]
    return {path: f"{stem}.csv" for path, stem in zip(inputs, stems, strict=True)}
