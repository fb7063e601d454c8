"""Compressed files: gzipped text, which is read, and ZIP archives, which are only looked into."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, cast

from .common import size_on_disk

_MOST_BYTES, _MOST_BYTES_PER_BYTE = 50_000_000, 50
_MOST_MEMBERS = 200


def is_gzip(raw: BinaryIO) -> bool:
    start = raw.read(2)
    raw.seek(0)
    return start == b"\x1f\x8b"


@contextmanager
def open_gzip(raw: BinaryIO) -> Iterator[BinaryIO]:
    """Unpack a file as it is read, once a first pass has shown it whole and within the limit."""
    most = _MOST_BYTES + _MOST_BYTES_PER_BYTE * size_on_disk(raw)
    with gzip.GzipFile(fileobj=raw) as unpacked:
        try:
            while unpacked.read(1 << 20):
                if unpacked.tell() > most:
                    raise ValueError(
                        f"it unpacks to more than the limit of {most:,} bytes for a file of its "
                        "size. Unpack it first"
                    )
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise ValueError(f"it is a gzip file that is damaged or cut short ({error})") from None
        unpacked.seek(0)
        yield cast(BinaryIO, unpacked)


@contextmanager
def open_zip(raw: BinaryIO) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(raw) as archive:
            yield archive
    except (zipfile.BadZipFile, NotImplementedError):
        raise ValueError("it is a damaged workbook or other ZIP archive") from None
    raw.seek(0)


def member_starts(archive: zipfile.ZipFile, size: int) -> Iterator[tuple[str, bytes]]:
    """Yield the name and the first bytes of each member that opens."""
    for member in archive.infolist()[:_MOST_MEMBERS]:
        # With other compression methods, zipfile does not limit how much one read unpacks.
        if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            with suppress(RuntimeError, EOFError, zlib.error), archive.open(member) as stream:
                yield member.filename, stream.read(size)
