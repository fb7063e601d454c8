"""Joining the parsed blocks into one table."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._options import shortlist
from .cells import NUMBER, TEXT
from .headings import Headings, parse_labels
from .parse import Block, StrayLine
from .survey import LONGEST_MARGIN, Survey


class BrokenLineError(ValueError):
    """A line is neither part of the table nor plainly outside it."""

    def __init__(self, number: int, reason: str, remedy: str = "") -> None:
        self.number, self.fault = number, f"line {number}: {reason}"
        super().__init__(f"{self.fault}. Correct it" + (f", or {remedy}" if remedy else ""))


@dataclass(frozen=True)
class Table:
    """The cells of a file's table, before their meaning is known."""

    survey: Survey
    values: NDArray[np.float64]  # NaN in the text columns
    text: dict[int, list[str]]
    line_numbers: NDArray[np.uint32]
    flaws: dict[int, StrayLine] = field(default_factory=dict)  # each column's first misplaced text

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def head(self) -> Headings:
        return Headings(self.survey)

    def numbers(self, column: int) -> NDArray[np.float64]:
        """Return a column's values: NaN for a cell of text, or for all if most are text."""
        if column not in self.text or self.holds_text(column):
            return self.values[:, column]
        value_of = {cell: self.survey.dialect.number(cell) for cell in set(self.text[column])}
        return np.array(list(map(value_of.__getitem__, self.text[column])), dtype=np.float64)

    def holds_text(self, column: int) -> bool:
        """Tell whether a column has more text than numbers."""
        if column not in self.text:
            return False
        kinds = "".join(map(self.survey.dialect.kinds, self.first_cells(column)))
        return kinds.count(TEXT) > kinds.count(NUMBER)

    def first_cells(self, column: int) -> list[str]:
        """Return a sample of a text column's cells that are not blank."""
        cells = (cell for cell in filter(None, self.text[column]) if cell.strip('" '))
        return list(islice(cells, 200))

    def is_empty(self, column: int) -> bool:
        values = self.numbers(column)
        return bool(np.isnan(values[0]) and np.isnan(values).all())

    def select(self, columns: list[int], rows: slice = slice(None)) -> NDArray[np.float64]:
        """Return columns that must be numeric, as a view where possible."""
        dialect = self.survey.dialect
        for column in self.flaws.keys() & columns:
            raise BrokenLineError(self.flaws[column].offset, self.flaws[column].reason)
        for column in self.text.keys() & columns:
            self.values[:, column] = self.numbers(column)
            for row in np.arange(len(self))[rows][np.isnan(self.values[rows, column])]:
                if dialect.number(cell := self.text[column][row]) is None:
                    raise self.broken(row, dialect.explain_text(cell))
        if columns == list(range(columns[0], columns[-1] + 1)):
            return self.values[rows, columns[0] : columns[-1] + 1]
        return self.values[rows, columns]

    def labels(self, column: int, rows: NDArray[np.intp]) -> pd.Index:
        if column in self.text:
            return parse_labels([self.text[column][row] for row in rows], self.survey.dialect)
        values = self.select([column])[rows, 0]
        is_whole = np.all(np.abs(values) < 2**53) and np.all(values == np.round(values))
        return pd.Index(values.astype(np.int64) if is_whole else values)

    def take(self, rows: slice | NDArray[np.intp]) -> "Table":
        text = {i: np.array(cells, dtype=object)[rows].tolist() for i, cells in self.text.items()}
        numbers = self.line_numbers[rows]
        return replace(self, values=self.values[rows], text=text, line_numbers=numbers)

    def broken(self, row: int, reason: str, remedy: str = "") -> ValueError:
        return BrokenLineError(self.line_numbers[row], reason, remedy)

    def list_parts(self, starts: Iterable[int]) -> str:
        """List the table's parts for a message, given the rows at which new ones begin."""
        ends = self.line_numbers[[*(row - 1 for row in starts), -1]].tolist()
        first = next(iter(self.survey.header), self.survey.first_line)
        firsts = [first, *(end + 1 for end in ends[:-1])]
        choices = [f"lines=({a}, {b})" for a, b in zip(firsts, ends, strict=True)]
        return f"Choose one with {shortlist(choices)}"


def assemble(blocks: Iterable[Block], survey: Survey) -> tuple[Table, list[StrayLine]]:
    """Return the table and the lines below it, without holding all its text in memory."""
    # A bytearray grows in place, where joining arrays would need the memory twice.
    values, line_numbers = bytearray(), bytearray()
    text: dict[int, list[str]] = {column: [] for column in survey.text_columns}
    flaws: dict[int, StrayLine] = {}
    footer: list[StrayLine] = []
    start, footer_size = survey.first_line, 0
    for block in blocks:
        if survey.least_width > 1:
            block = _without_empty_rows(block)
        for stray in block.strays:
            stray = stray._replace(offset=start + stray.offset)
            if stray.column is not None:
                flaws.setdefault(stray.column, stray)
            elif not _is_comment(stray.line, survey):
                footer.append(stray)
                footer_size += len(stray.line) + 1
        if footer and len(block.offsets) and start + block.offsets[-1] > footer[0].offset:
            raise misfit(footer[0], survey)
        if footer_size > LONGEST_MARGIN:
            raise BrokenLineError(
                footer[0].offset,
                f"it starts a footer longer than the limit of {LONGEST_MARGIN:,} characters",
                f"stop above it with lines=(None, {footer[0].offset - 1})",
            )
        values += np.ascontiguousarray(block.values).data
        line_numbers += (start + block.offsets).astype(np.uint32).tobytes()
        for cells, more in zip(text.values(), block.text, strict=True):
            cells += more
        start += block.n_lines
    cells_by_line = np.frombuffer(values).reshape(-1, survey.width)
    return Table(survey, cells_by_line, text, np.frombuffer(line_numbers, np.uint32), flaws), footer


def misfit(stray: StrayLine, survey: Survey, remedy: str = "") -> BrokenLineError:
    kinds = survey.dialect.kinds(stray.line)
    if len(kinds) == survey.width and kinds.startswith(NUMBER * 2) and not survey.text_columns:
        remedy = "leave that column out by choosing another with y_column=NAME"
    return BrokenLineError(stray.offset, stray.reason, remedy)


def _is_comment(line: str, survey: Survey) -> bool:
    if not line.lstrip().startswith("#"):
        return False
    # If the spectra have names, a line such as "#1,..." may be a damaged spectrum.
    return 0 not in survey.text_columns or NUMBER not in survey.dialect.kinds(line)


def _without_empty_rows(block: Block) -> Block:
    suspects = np.flatnonzero(np.isnan(block.values[:, -1]))
    suspects = suspects[np.isnan(block.values[suspects]).all(axis=1)]
    empty = [row for row in suspects if not any(cells[row].strip() for cells in block.text)]
    if not empty:
        return block
    kept = np.delete(np.arange(len(block.values)), empty)
    text = [[cells[row] for row in kept] for cells in block.text]
    return block._replace(values=block.values[kept], text=text, offsets=block.offsets[kept])
