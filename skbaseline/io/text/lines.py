"""From bytes to blocks of whole lines, within the limits on their size."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, TextIO

BYTE_ORDER_MARK = "\ufeff"
KEEP_BYTES = "surrogateescape"
QUOTED = r'"[^"]*+(?:""[^"]*+)*+"'

LONGEST_LINE = 32_000_000
LONGEST_CELL = 1_000_000
MOST_CELLS = 2_000_000
_LONGEST_QUOTED_LINES = 20
_FIRST_BLOCK, _LARGEST_BLOCK = 1 << 17, 1 << 21

_UNDECODED = re.compile("[\udc80-\udcff]")
_CONTROLS = "\x00-\x08\x0e-\x19"
_CONTROL = re.compile(f"[{_CONTROLS}]")
_STRAY_CONTROLS = re.compile(f"[{_CONTROLS}](?<![{_CONTROLS}].)[{_CONTROLS}]*+(?![\n\t,;])")
_NOT_TEXT = re.compile(f"[{_CONTROLS}]+|{_UNDECODED.pattern}+")
_OPEN_QUOTE = re.compile(r'(?:^|[,;|\s])"(?:[^"]++|"")*+$')
_LONG_CELL = re.compile(
    rf'(?<![^,;|\s])(?:"[^"]{{{LONGEST_CELL + 1}}}|[^,;|\s]{{{LONGEST_CELL + 1}}})'
)

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_UNICODE = "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8"


def find_codec(start: bytes, encoding: str | None) -> str:
    """Return the codec of a file that begins with `start`."""
    marked = (name for name in _UNICODE if start.startswith(BYTE_ORDER_MARK.encode(name)))
    if codec := next(marked, encoding):
        return codec
    for codec, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return codec
    return "utf-8"


def is_binary(start: str) -> bool:
    return len(_CONTROL.findall(start.rstrip("\0") or start)) > 1 + len(start) // 50


@contextmanager
def open_text(raw: BinaryIO, encoding: str | None) -> Iterator[TextIO]:
    """Decode a file. Unless `encoding` is given, bytes that are not UTF-8 stay undecoded."""
    codec = find_codec(raw.read(4096), encoding)
    raw.seek(0)
    errors = KEEP_BYTES if codec == "utf-8" and encoding is None else "strict"
    try:
        with io.TextIOWrapper(raw, codec, errors) as stream:
            yield stream
    except UnicodeDecodeError as error:
        raise ValueError(
            f"it is not valid {codec} ({error.reason}). Name its encoding with encoding=NAME"
        ) from None


def decode_leftovers(text: str) -> str:
    """Read the bytes that were not UTF-8 as Windows-1252."""
    if text.isascii():
        return text
    return _UNDECODED.sub(
        lambda match: match[0].encode("utf-8", KEEP_BYTES).decode("cp1252", "replace"), text
    )


def read_blocks(stream: TextIO, first: int, last: int | None) -> Iterator[str]:
    """Yield the lines from `first` to `last`, in blocks that split no line or quoted cell."""
    stream.seek(0)
    number, size = 1, _FIRST_BLOCK
    while number < first and (line := stream.readline(LONGEST_LINE)):
        number += line.endswith("\n")
    while (last is None or number <= last) and (block := stream.read(size)):
        block += _rest_of_block(stream, block)
        if not block.endswith("\n"):
            block = block.rstrip("\0\x1a") + "\n"
        n_lines = block.count("\n")
        if last is not None and number + n_lines > last + 1:
            block = "\n".join(block.split("\n")[: last + 1 - number]) + "\n"
        _refuse_binary(block)
        _check_limits(block, number)
        yield block
        number, size = number + n_lines, min(2 * size, _LARGEST_BLOCK)


def split_records(block: str) -> Iterator[tuple[int, str]]:
    """Yield each line of a block with its offset, joining those that a quoted cell spans."""
    lines = block.split("\n")[:-1]
    start = 0
    while start < len(lines):
        end = start
        if lines[start].count('"') % 2 and _OPEN_QUOTE.search(lines[start]):
            following = range(start + 1, min(start + 1 + _LONGEST_QUOTED_LINES, len(lines)))
            end = next((i for i in following if lines[i].count('"') % 2), start)
        yield start, "\n".join(lines[start : end + 1])
        start = end + 1


def _rest_of_block(stream: TextIO, block: str) -> str:
    """Read several more lines, so that a block shows the layout however long they are."""
    lines: list[str] = []
    quotes = block.count('"') if '"' in block else 0
    while line := stream.readline(LONGEST_LINE + 1):
        lines.append(line)
        quotes += line.count('"')
        is_enough = len(lines) >= 8 or (len(lines) > 2 and sum(map(len, lines)) > LONGEST_LINE)
        is_closed = quotes % 2 == 0 or len(lines) >= 8 + _LONGEST_QUOTED_LINES
        if len(line) > LONGEST_LINE or (is_enough and is_closed):
            break
    return "".join(lines)


def _refuse_binary(block: str) -> None:
    """Refuse control characters among bytes that are no text. Zeros may pad a cell, though."""
    if block.isascii() and "\0" not in block:
        return
    for match in _STRAY_CONTROLS.finditer(block):
        nearby = block[max(0, match.start() - 128) : match.start() + 128]
        if len(_STRAY_CONTROLS.findall(nearby)) > 1 and len(_NOT_TEXT.findall(nearby)) >= 12:
            raise ValueError(
                "it is a binary file with a text header, in no format that is read. "
                "Export it as text"
            )


def _check_limits(block: str, first: int) -> None:
    step = LONGEST_CELL // 2
    if all(block.find("\n", at, at + step) >= 0 for at in range(0, len(block), step)):
        return
    for number, line in enumerate(block.split("\n"), first):
        if len(line) > LONGEST_LINE:
            excess = f"is longer than the limit of {LONGEST_LINE:,} characters"
        elif _LONG_CELL.search(line):
            excess = "has a cell, or an unclosed quote, longer than the limit of "
            excess += f"{LONGEST_CELL:,} characters"
        elif max(*map(line.count, ",;|"), len(line.split(None, MOST_CELLS))) > MOST_CELLS:
            excess = f"has more than the limit of {MOST_CELLS:,} cells"
        else:
            continue
        raise ValueError(f"line {number} {excess}")
