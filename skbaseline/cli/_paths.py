"""Which files a run reads, and the names of their outputs."""

import glob
import os
from collections import Counter
from pathlib import Path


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


def output_name(path: Path) -> str:
    return f"{Path(path.name.removesuffix('.gz')).stem}.csv"


def output_names(inputs: list[Path]) -> dict[Path, str]:
    """Name outputs after their inputs, with as much of the path as keeps them apart."""
    names = {path: output_name(path) for path in inputs}
    counts = Counter(map(str.casefold, names.values()))
    if clashing := [path for path, name in names.items() if counts[name.casefold()] > 1]:
        full = {path: Path(os.path.abspath(path)) for path in inputs}
        folders = {path.parent for path in full.values()}
        root = os.path.commonpath(list(folders))
        for path in inputs if len(folders) > 1 else clashing:
            names[path] = "_".join(full[path].relative_to(root).parts).removesuffix(".csv") + ".csv"
    return names
