"""Listing the tables of a file, once a line has turned out not to fit the first."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from .._axes import FEWEST_POINTS
from .._options import shortlist
from .cells import EMPTY, NUMBER, TEXT, Dialect, is_blank, mask_digits, unquote
from .lines import split_records
from .survey import Survey
from .table import BrokenLineError

_MOST_TABLES = 1000


@dataclass
class _Run:
    """Lines of numbers with one width, and the lines of text above them."""

    title: str
    width: int
    first: int
    last: int
    first_line: str
    last_line: str
    count: int = 1

    @property
    def is_table(self) -> bool:
        return self.count > 2 or (self.count > 1 and self.width >= FEWEST_POINTS)

    def offer(self) -> str:
        title = f" under {self.title!r}" if self.title else ""
        return f"lines=({self.first}, {self.last}) for {self.count} lines of {self.width}{title}"


def offer_tables(
    error: BrokenLineError, blocks: Iterable[str], first: int, survey: Survey
) -> str | None:
    """Return a better message for `error`, if other tables of numbers explain it."""
    tables = list(islice((r for r in _runs(blocks, first, survey) if r.is_table), _MOST_TABLES))
    # Beside long tables, a short one lists peaks or settings.
    longest = max((table.count for table in tables), default=0)
    offered = [t for t in tables if max(t.count, t.width) >= min(FEWEST_POINTS, longest / 4)]
    if len(tables) > 1:
        choices = shortlist([table.offer() for table in offered])
        return f"it holds several tables ({error.fault}). Choose one with {choices}"
    if offered and offered[0].width == 1 and error.number > offered[0].last:
        return f"{error.fault}. If the spectrum ends above it, say {offered[0].offer()}"
    return None


def _runs(blocks: Iterable[str], first: int, survey: Survey) -> Iterator[_Run]:
    classify = lru_cache(256)(survey.dialect.kinds)
    run: _Run | None = None
    gap: list[str] = []
    start, title, is_paragraph = first, "", True
    for block in blocks:
        for offset, line in split_records(block):
            if is_blank(line):
                is_paragraph = True
                continue
            number, kinds = first + offset, classify(mask_digits(line))
            words = kinds.count(TEXT) - len(survey.text_columns) * (len(kinds) == survey.width)
            if kinds.count(NUMBER) <= max(words, len(kinds.rstrip(EMPTY)) > 1):
                if is_paragraph or not gap:
                    title = unquote(" ".join(line[:50].split()))
                gap = [*gap[:1], line]
            elif run and _continues_table(run, gap, number, line, len(kinds), survey.dialect):
                run.count, run.last, run.last_line, gap = run.count + 1, number, line, []
            else:
                if run:
                    yield run
                    start = run.last + 1 if run.is_table else start
                run, gap = _Run(title if gap else "", len(kinds), start, number, line, line), []
            is_paragraph = False
        first += block.count("\n")
    if run:
        yield run


def _continues_table(
    run: _Run, gap: list[str], number: int, line: str, width: int, dialect: Dialect
) -> bool:
    """Tell a damaged line within a table from the start of another."""
    if width != run.width:
        return run.count > 2 and number == run.last + 1
    if len(gap) != 1:
        return not gap
    if NUMBER in dialect.kinds(gap[0]):
        return True
    cells = [dialect.split(text)[0] for text in (run.first_line, run.last_line, line)]
    start, end, after = dialect.values(cells)
    return width > 1 and 0 < (after - end) / (end - start) * (run.count - 1) < 3.5
