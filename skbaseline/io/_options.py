"""The reader's options, and the choice of a column or block by one of them."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from numbers import Integral, Real

Choice = str | int

LAYOUTS = ("auto", "rows", "columns", "long")
SPAN = re.compile(r"(\d+)(?::(\d+)(?::([1-9]\d*))?)?")
SPANS = re.compile(rf"(?=.*[:,]){SPAN.pattern}(?:,{SPAN.pattern})*")  # "2:21", or "1,4:9"
GIVE_X_RANGE = "give the first and last position with x_range=(FIRST, LAST)"
_MOST_LISTED = 12


@dataclass(frozen=True)
class Options:
    """The options that the user gave for a file. `read_spectra` describes each field."""

    layout: str = "auto"
    x_column: Choice | None = None
    y_columns: list[Choice] | None = None
    has_axis: bool = True
    decimal: str | None = None
    encoding: str | None = None
    lines: tuple[int, int | None] = (1, None)
    sheet: Choice | None = None
    x_range: tuple[float, float] | None = None
    is_xye: bool = False  # the file's name says that its third column holds errors
    doubts: list[Warning] = field(default_factory=list)  # warned of once the file has been read

    def __post_init__(self) -> None:
        if self.layout not in LAYOUTS:
            raise ValueError(f"layout={self.layout!r} is not one of {LAYOUTS}")
        if self.y_columns == []:
            raise ValueError("y_column is empty: name at least one column")
        if not self.has_axis and (self.x_column is not None or self.layout == "long"):
            raise ValueError('has_axis=False goes with neither x_column nor layout="long"')
        if self.x_range and self.x_column is not None:
            raise ValueError("x_range and x_column both give the axis: choose one")
        if self.layout == "rows" and self.x_column is not None:
            raise ValueError('layout="rows" has no column for the axis to choose')
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal={self.decimal!r} is neither '.' nor ','")
        try:
            "a".encode(self.encoding or "utf-8")
        except LookupError:
            raise ValueError(f"encoding={self.encoding!r} is unknown; try cp1251 or gbk") from None

    def warn(self, message: str, category: type[Warning] = UserWarning) -> None:
        self.doubts.append(category(message))

    def doubt_numbering(self, reason: str) -> None:
        done = "spread over the given range" if self.x_range else "numbered from 0"
        self.warn(f"its points were {done}, but {reason}. If not, say has_axis=False")

    @property
    def chooses_columns(self) -> bool:
        return self.x_column is not None or self.y_columns is not None

    @property
    def allows_rows(self) -> bool:
        """Choosing single columns implies that spectra run down them; a span does not."""
        if self.layout != "auto":
            return self.layout == "rows"
        spans = (SPANS.fullmatch(str(y)) and "," not in str(y) for y in self.y_columns or [])
        return self.x_column is None and all(spans)


def check_lines(lines: tuple[int | None, int | None] | None) -> tuple[int, int | None]:
    match (None, None) if lines is None else lines:
        case (Integral() | None as first, Integral() | None as last):
            first = 1 if first is None else first
            if first >= 1 and (last is None or last >= first):
                return first, last
    raise ValueError(f"lines={lines!r} is not a first and a last line number, counted from 1")


def check_x_range(x_range: Sequence[float] | None) -> tuple[float, float] | None:
    if x_range is None:
        return None
    ends = list(x_range) if isinstance(x_range, Iterable) else []
    are_numbers = len(ends) == 2 and all(isinstance(end, Real) for end in ends)
    if are_numbers and 0 < abs(ends[1] - ends[0]) < math.inf:
        return float(ends[0]), float(ends[1])
    raise ValueError(f"x_range={x_range!r} is not a first and a last position that differ")


def find(choice: Choice, option: str, *names: Sequence[str], kind: str = "columns") -> int:
    """Return the position that the user named or numbered, searching every list of names."""
    if isinstance(choice, str):
        for spell in (str.strip, lambda name: name.strip("# ").casefold()):
            wanted = spell(choice)
            matches = {i for line in names for i, name in enumerate(line) if spell(name) == wanted}
            if len(matches) > 1:
                raise ValueError(
                    f"{kind} {sorted(matches)} are all named {choice!r}. "
                    f"Choose by position with {option}=NUMBER"
                )
            if matches:
                return matches.pop()
    count = len(names[0])
    if re.fullmatch(r"-?\d+", str(choice)) and -count <= int(choice) < count:
        return int(choice) % count
    raise ValueError(f"{option}={choice!r} is not one of its {kind}: {describe(names[0])}")


def describe(names: Sequence[str], positions: Sequence[int] | None = None) -> str:
    """List choices by name and position."""
    positions = range(len(names)) if positions is None else positions
    return shortlist([f"{names[i][:60]!r} ({i})" if names[i] else str(i) for i in positions])


def offer_columns(columns: Sequence[int]) -> str:
    """Return the option that chooses these columns."""
    first, last = columns[0], columns[-1]
    if len(columns) == 1:
        return f"y_column={first}"
    step = columns[1] - first
    if list(columns) == list(range(first, last + 1, step)):
        return f'y_column="{first}:{last}' + (f':{step}"' if step > 1 else '"')
    runs = [[c for _, c in run] for _, run in groupby(enumerate(columns), lambda c: c[1] - c[0])]
    spans = (f"{run[0]}:{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f'y_column="{",".join(spans)}"'


def shortlist(items: Sequence[str]) -> str:
    more = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more
