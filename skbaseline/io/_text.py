"""From a file's bytes to blocks of whole lines."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TextIO

BYTE_ORDER_MARK = "\ufeff"
LONGEST_QUOTED_LINES = 20
KEEP_BYTES = "surrogateescape"

_FIRST_BLOCK_CHARACTERS = 1 << 17
_BLOCK_CHARACTERS = 1 << 21
_UNDECODED = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_JCAMP = re.compile(r"^\s*##(JCAMP|XYDATA|XYPOINTS|PEAK ?TABLE|NTUPLES)", re.M | re.I)

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_READERS = {
    r"xls[xmb]?|ods": "pandas.read_excel",
    r"parquet": "pandas.read_parquet",
    r"np[yz]": "numpy.load",
    r"mat": "scipy.io.loadmat",
    r"h5|hdf5?": "h5py",
    r"cdf|nc": "netCDF4",
    r"wdf": "RosettaSciIO",
    r"sp[acg]|\d+": "SpectroChemPy",
    r"fid|ft\d?": "nmrglue",
}


@contextmanager
def open_text(path: Path, encoding: str | None) -> Iterator[TextIO]:
    """Open a text file. Unless `encoding` is given, bytes that are not UTF-8 stay undecoded."""
    with open(path, "rb") as raw:
        start = raw.peek(4096)[:4096]
        marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
        codec = marked or encoding or _unmarked_codec(start)
        _refuse_other_formats(path, start.decode(codec, "replace"))
        errors = KEEP_BYTES if codec == "utf-8" and encoding is None else "strict"
        try:
            with io.TextIOWrapper(raw, codec, errors) as stream:
                yield stream
        except UnicodeDecodeError as error:
            raise ValueError(
                f"it is not valid {codec} ({error.reason}). Name its encoding with encoding=NAME"
            ) from None


def read_blocks(stream: TextIO, first: int, last: int | None) -> Iterator[str]:
    """Yield the lines from `first` to `last`, in blocks that split no line or quoted cell."""
    if first > 1 or last is not None:
        stream = io.StringIO("".join(islice(stream, first - 1, last)))
    size = _FIRST_BLOCK_CHARACTERS
    while block := stream.read(size):
        # Several lines, so that the first block shows the layout however long they are.
        block += "".join(islice(stream, 8))
        if '"' in block and block.count('"') % 2:
            for line in islice(stream, LONGEST_QUOTED_LINES):
                block += line
                if line.count('"') % 2:
                    break
        yield block if block.endswith("\n") else block.rstrip("\0\x1a") + "\n"
        size = _BLOCK_CHARACTERS


def decode_leftovers(text: str) -> str:
    """Read the bytes that were not UTF-8 as Windows-1252."""
    if text.isascii():
        return text
    return _UNDECODED.sub(
        lambda match: match[0].encode("utf-8", KEEP_BYTES).decode("cp1252", "replace"), text
    )


def _unmarked_codec(start: bytes) -> str:
    for codec, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return codec
    return "utf-8"


def _refuse_other_formats(path: Path, start: str) -> None:
    suffix = path.suffix[1:].lower()
    if len(_CONTROL.findall(start.rstrip("\0") or start)) > 1 + len(start) // 50:
        if suffix in ("gz", "bz2", "xz", "zip", "zst"):
            raise ValueError("it is compressed. Unpack it first")
        reader = next(
            (name for pattern, name in _READERS.items() if re.fullmatch(pattern, suffix)),
            "SpectroChemPy or RosettaSciIO",
        )
        raise ValueError(f"it is a binary file. Export it as text, or read it with {reader}")
    if _JCAMP.search(start):
        raise ValueError("it is a JCAMP-DX file. Read it with the jcamp or nmrglue package")
