"""The names of a table's columns, from the lines above it."""

import re

from ._cells import NUMBER, SPACES, is_quoted, unquote
from ._table import Table

Column = str | int

_UNIT = re.compile(
    r"[(\[].*[)\]]|(rel\. )?(1/cm|cm\W{0,2}[1¹])|[nuµμ]m|ppm|ev|hz|s|sec|min|deg|a\.? ?u\.?", re.I
)
_MOST_LISTED = 12


class Headings:
    """The lines just above a table that have a cell for each column."""

    def __init__(self, table: Table) -> None:
        self.width = table.survey.width
        self.lines: list[list[str]] = []
        for line in reversed(table.survey.header.values()):
            cells = _align(line, table)
            if cells is None or (self.lines and not self._continues_with(cells, table)):
                break
            self.lines.insert(0, cells)
        named = [cells for cells in self.lines if not is_units(cells)] or self.lines
        fullest = max(named, key=lambda cells: sum(map(bool, cells)), default=None)
        self.names = fullest or [""] * self.width

    def _continues_with(self, cells: list[str], table: Table) -> bool:
        # Above two columns, every "key,value" line of a header has the right width.
        if table.survey.least_width == 2:
            return len(self.lines) == 1 and is_units(self.lines[0])
        return sum(map(bool, cells)) >= table.survey.least_width / 2 and any(cells[2:])

    def title(self, column: int) -> str:
        """Return all that is written above a column."""
        return " ".join(cells[column] for cells in self.lines).strip()

    def find(self, choice: Column, option: str) -> int:
        """Return the position of the column that the user named or numbered."""
        if isinstance(choice, str):
            for spell in (str.strip, lambda name: name.strip("# ").casefold()):
                matches = {
                    column
                    for cells in self.lines
                    for column, name in enumerate(cells)
                    if spell(name) == spell(choice)
                }
                if len(matches) > 1:
                    raise ValueError(
                        f"columns {sorted(matches)} are all named {choice!r}. "
                        f"Choose by position with {option}=NUMBER"
                    )
                if matches:
                    return matches.pop()
        if re.fullmatch(r"-?\d+", str(choice)) and -self.width <= int(choice) < self.width:
            return int(choice) % self.width
        raise ValueError(
            f"{option}={choice!r} is not one of its columns: "
            f"{self.describe(list(range(self.width)))}"
        )

    def describe(self, columns: list[int]) -> str:
        listed = [
            f"{self.names[column]!r} ({column})" if self.names[column] else str(column)
            for column in columns[:_MOST_LISTED]
        ]
        more = f" and {len(columns) - _MOST_LISTED} more" if len(columns) > _MOST_LISTED else ""
        return ", ".join(listed) + more

    def ask(self, columns: list[int], role: str, option: str) -> str:
        return (
            f"several columns could be the {role}: {self.describe(columns)}. "
            f"Choose with {option}=NAME"
        )


def is_units(cells: list[str]) -> bool:
    others = {cell for cell in cells[1:] if cell and not _UNIT.fullmatch(cell)}
    return _UNIT.fullmatch(cells[0]) is not None and len(others) <= 1


def _align(line: str, table: Table) -> list[str] | None:
    """Return one name for each column, or None if the line is something else."""
    survey = table.survey
    dialect, width, least_width = survey.dialect, survey.width, survey.least_width
    is_comment = line.startswith("#")
    line = line.lstrip("#") if is_comment else line
    raw = dialect.split(line)
    if dialect.delimiter == SPACES and len(raw) > width:
        raw = re.split(r"\s{2,}|\t", line.strip())
        if len(raw) != width:
            raw = re.findall(r"\S+(?: [(\[]\S*[)\]])?", line)
    cells = [unquote(cell).strip() for cell in raw]
    if is_comment:
        cells = [cell.lstrip("#") for cell in cells]
    if any(cells[width:]):
        cells = [cell for cell in cells if cell]
    elif len(cells) == least_width - 1 > 1 and all(map(is_quoted, raw)):
        cells.insert(0, "")  # R leaves out the corner cell
    is_short = len(cells) < least_width and not (cells and is_units(cells))
    if is_short or any(cells[width:]) or not any(cells[1:]):
        return None
    if least_width == 2 and NUMBER in dialect.kinds(line):
        return None
    return (cells + [""] * width)[:width]
