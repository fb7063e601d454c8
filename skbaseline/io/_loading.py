"""Loading a file's table, a block of lines at a time."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from pathlib import Path

import numpy as np

from ._blocks import Block, Stray, parse_block
from ._margins import check_margins, is_comment, without_notes
from ._survey import Survey, survey_table
from ._table import Table, broken_line
from ._text import BYTE_ORDER_MARK, open_text, read_blocks

_MOST_THREADS = 4


def load_table(
    path: Path, *, encoding: str | None, decimal: str | None, lines: tuple[int, int | None]
) -> Table:
    """Return the table in a file, without holding all its text in memory."""
    with open_text(path, encoding) as stream:
        blocks = read_blocks(stream, *lines)
        top = next(blocks, "\n")
        survey = survey_table(top, lines[0], decimal)
        top = top.split("\n", survey.first_line - lines[0])[-1].removeprefix(BYTE_ORDER_MARK)
        return _assemble(_parse_ahead(chain([top], blocks), survey), survey)


def _parse_ahead(blocks: Iterable[str], survey: Survey) -> Iterator[Block]:
    # Once glibc has freed one buffer this large, it keeps smaller ones for reuse instead of
    # mapping fresh pages for each block. That saves a fifth of the time.
    np.empty(30_000_000, np.uint8)
    n_threads = min(os.cpu_count() or 1, _MOST_THREADS)
    with ThreadPoolExecutor(n_threads) as pool:
        pending: deque[Future[Block]] = deque()
        for block in blocks:
            pending.append(pool.submit(parse_block, block, survey))
            if len(pending) > n_threads:
                yield pending.popleft().result()
        for future in pending:
            yield future.result()


def _assemble(blocks: Iterable[Block], survey: Survey) -> Table:
    # A bytearray grows in place, where joining arrays would need the memory twice.
    values, line_numbers = bytearray(), bytearray()
    text: dict[int, list[str]] = {column: [] for column in survey.text_columns}
    footer: list[Stray] = []
    start = survey.first_line
    for block in blocks:
        block = _without_empty_rows(block)
        footer += [
            stray._replace(offset=start + stray.offset)
            for stray in block.strays
            if not is_comment(stray.line, survey)
        ]
        if footer and len(block.offsets) and start + block.offsets[-1] > footer[0].offset:
            raise broken_line(footer[0].offset, footer[0].reason)
        values += np.ascontiguousarray(block.values).data
        line_numbers += (start + block.offsets).astype(np.uint32).tobytes()
        for cells, more in zip(text.values(), block.text, strict=True):
            cells += more
        start += block.n_lines

    table = Table(
        survey,
        np.frombuffer(values).reshape(-1, survey.width),
        text,
        np.frombuffer(line_numbers, np.uint32),
    )
    check_margins(table, footer)
    return table if survey.is_own else without_notes(table)


def _without_empty_rows(block: Block) -> Block:
    suspects = np.flatnonzero(np.isnan(block.values[:, -1]))
    suspects = suspects[np.isnan(block.values[suspects]).all(axis=1)]
    empty = [row for row in suspects if not any(cells[row].strip() for cells in block.text)]
    if not empty:
        return block
    kept = np.delete(np.arange(len(block.values)), empty)
    text = [[cells[row] for row in kept] for cells in block.text]
    return block._replace(values=block.values[kept], text=text, offsets=block.offsets[kept])
