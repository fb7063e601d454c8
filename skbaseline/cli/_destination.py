"""Where a result goes: to one file, to a folder with a file for each input, or to stdout."""

import errno
import hashlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from ..io._write import encode_lines, write_lines
from ._messages import report
from ._paths import output_names, require_folder_of
from ._replacing import refuse_foreign

_TEXT_SUFFIXES = ("", ".csv", ".txt", ".dat")
_STDOUT = "/dev/stdout"


class Destination:
    """The value of an option such as -o. A refusal ends in `hint`."""

    def __init__(self, name: str, overwrite: bool, hint: str = "") -> None:
        self.overwrite, self.hint = overwrite, hint
        self.stdout = sys.stdout if name in ("-", _STDOUT) else None
        self.path = Path(_STDOUT if self.stdout else name)
        self.is_folder = name.endswith(("/", os.sep)) or self.path.is_dir()
        # Nothing in a result says which folder its input came from, so the user must judge these.
        self.changed: list[Path] = []
        if self.is_folder and self.path.is_file():
            raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), name)
        if not (self.is_folder or self.stdout):
            if self.path.suffix.lower() not in _TEXT_SUFFIXES:
                raise ValueError(
                    f"{name}: the output is CSV, so name it .csv, or end a folder with /{hint}"
                )
            require_folder_of(self.path)

    def targets(self, inputs: list[Path]) -> dict[Path, Path]:
        if not self.is_folder:
            return dict.fromkeys(inputs, self.path)
        return {path: self.path / name for path, name in output_names(inputs).items()}

    def check_named_file(self) -> None:
        """Fail before the work is done, if the one file for all inputs may not be replaced."""
        if not (self.is_folder or self.stdout or self.overwrite):
            refuse_foreign(self.path, is_named=True, hint=self.hint)

    def write(self, lines: Iterable[str], target: Path) -> None:
        if self.stdout:
            self.stdout.buffer.writelines(encode_lines(lines))
            self.stdout.flush()
        elif self.is_folder:
            self._write_in_folder(lines, target)
        else:
            write_lines(lines, target)
            if not target.suffix and target.is_file():
                report(
                    f"skbaseline: warning: {target} was written as one CSV file. If you meant a "
                    f"folder, delete the file and end the name with a slash: {target}/"
                )

    def _write_in_folder(self, lines: Iterable[str], target: Path) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        earlier = None
        if not self.overwrite and target.is_file():
            refuse_foreign(target, is_named=False, hint=self.hint)
            earlier = _digest(target)
        write_lines(lines, target)
        if earlier and earlier != _digest(target):
            self.changed.append(target)


def _digest(path: Path) -> bytes:
    with open(path, "rb") as raw:
        return hashlib.file_digest(raw, "sha256").digest()
