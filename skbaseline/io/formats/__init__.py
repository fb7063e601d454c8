"""Files that are not delimited text: recognising each kind by its content."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from .._options import Options, shortlist
from ..text.lines import find_codec, is_binary, open_text
from ..text.read import read_text
from ..text.survey import ends_in_table
from .arrays import read_andi, read_mat, read_npy, read_npz
from .jcamp import is_jcamp, read_jcamp
from .markup import is_xrdml, name_markup, read_markup
from .packed import member_starts, open_zip
from .tables import read_parquet, read_workbook
from .topspin import is_topspin, read_topspin
from .vendors import read_omnic, read_opus, read_spc, read_wdf
from .xrdml import read_xrdml

Reader = Callable[[BinaryIO, Options], pd.DataFrame]

_START, _MEMBER_START = 4096, 32_768
_ZIP = b"PK\x03\x04"
_UNPACK = "it is compressed. Unpack it first"

# The reader for each signature, or why there is none.
_SIGNATURES: dict[bytes, Reader | str] = {
    rb"\x93NUMPY": read_npy,
    rb"MATLAB 5.0 MAT-file": read_mat,
    rb"CDF[\x01\x02]": read_andi,
    rb"PAR1[\x00-\x1f]": read_parquet,
    rb"WDF1.\x00\x00\x00": read_wdf,
    rb"\n\n\xfe\xfe": read_opus,
    rb"Spectral Data File\r\n\x00": read_omnic,
    rb"\xd0\xcf\x11\xe0": read_workbook,
    rb"\x89HDF|MATLAB 7.3": "it is an HDF5 file. Read it with h5py, or save it as MATLAB's -v7",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": _UNPACK,
    rb".{257}ustar[\x00 ]": "it is a tar archive. Unpack it first",
    rb"PEPE2D": "it is a PerkinElmer file, which is not read. Export it as text or JCAMP-DX",
}


def find_reader(
    raw: BinaryIO, path: Path, encoding: str | None, *, only_text: bool = False
) -> Reader | None:
    """Return the adapter for a file's content, or None for delimited text."""
    start = raw.read(_START)
    raw.seek(0)
    is_zip = start.startswith(_ZIP)
    if is_zip or (reader := _reader_of_binary(start, path, encoding)):
        # Binary readers seek in the file or reopen it by name, so they cannot read a gzip stream.
        if only_text:
            raise ValueError("it is compressed, and holds no text. Unpack it first")
        return _reader_of_archive(raw, path) if is_zip else reader
    return _reader_of_text(_decode(start, encoding), path)


def _decode(start: bytes, encoding: str | None) -> str:
    return start.decode(find_codec(start, encoding), "replace")


def _reader_of_binary(start: bytes, path: Path, encoding: str | None) -> Reader | None:
    """Return None for text."""
    for signature, reader in _SIGNATURES.items():
        if re.match(signature, start, re.S):
            if isinstance(reader, str):
                raise ValueError(reader)
            return reader
    # SPC and old MATLAB files have no reliable signature.
    if start[1:2] in (b"K", b"L", b"M") and b"\0\0\0\0" in start[:512]:
        return read_spc
    if not is_binary(_decode(start, encoding)):
        return None
    if path.suffix.lower() == ".mat":
        return read_mat
    raise ValueError("it is a binary file, in no format that is read. Export it as text")


def _reader_of_text(start: str, path: Path) -> Reader | None:
    language = name_markup(start)
    if language == "XML" and (is_xrdml(start) or path.suffix.lower() == ".xrdml"):
        return read_xrdml
    if is_jcamp(start):
        return read_jcamp
    if is_topspin(start):
        return read_topspin
    if re.match(r"\W*VAMAS\W+Surface", start, re.I):
        return _refuse_vamas
    return partial(read_markup, language) if language else None


def _refuse_vamas(raw: BinaryIO, options: Options) -> pd.DataFrame:
    """Its settings are bare numbers like its counts, so only the user can tell them apart."""
    if options.lines == (1, None):
        raise ValueError("it is a VAMAS file, which is not read. Export each region as text")
    with open_text(raw, options.encoding) as stream:
        return read_text(stream, options)


def _reader_of_archive(raw: BinaryIO, path: Path) -> Reader:
    with open_zip(raw) as archive:
        names = archive.namelist()
        if any(name.startswith("xl/") for name in names) or {"content.xml", "mimetype"} <= {*names}:
            return read_workbook
        if all(name.endswith(".npy") for name in names):
            return read_npz
        # With another suffix than .zip it is an instrument's file, whose tables may be settings.
        members = member_starts(archive, _MEMBER_START) if path.suffix.lower() == ".zip" else ()
        readable = [repr(name) for name, start in members if _could_be_read(start, Path(name))]
    if readable:
        raise ValueError(f"{_UNPACK}, and read {shortlist(readable)}")
    raise ValueError(
        "it is a ZIP archive, such as an instrument's own file, in no format that is read. "
        "Export the spectra as text from the program that wrote it"
    )


def _could_be_read(start: bytes, path: Path) -> bool:
    if start.startswith(_ZIP):
        return path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods", ".npz")
    with suppress(ValueError):
        if _reader_of_binary(start[:_START], path, None):
            return True
        text = "\n".join(_decode(start, None).splitlines())
        if reader := _reader_of_text(text[:_START], path):
            return reader in (read_xrdml, read_jcamp, read_topspin)
        return ends_in_table(text) or len(re.findall(r"\d[,;\t ]+[-\d]", text)) > 100
    return path.suffix.lower() == ".gz"
