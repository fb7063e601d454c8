"""The parsed cells of a file's table."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._cells import NUMBER, TEXT
from ._survey import Survey


@dataclass(frozen=True)
class Table:
    """The cells of a file's table, before their meaning is known."""

    survey: Survey
    values: NDArray[np.float64]  # NaN in the text columns
    text: dict[int, list[str]]
    line_numbers: NDArray[np.uint32]

    def __len__(self) -> int:
        return len(self.values)

    def numbers(self, column: int) -> NDArray[np.float64]:
        """Return a column's values: NaN for a cell of text, or for all if most are text."""
        if column not in self.text:
            return self.values[:, column]
        if self.holds_text(column):
            return self.values[:, column]
        value_of = {cell: self.survey.dialect.number(cell) for cell in set(self.text[column])}
        return np.array(list(map(value_of.__getitem__, self.text[column])), dtype=np.float64)

    def holds_text(self, column: int) -> bool:
        """Tell whether a column has more text than numbers."""
        if column not in self.text:
            return False
        kinds = "".join(self.survey.dialect.kinds(cell) for cell in self.text[column][:200])
        return kinds.count(TEXT) > kinds.count(NUMBER)

    def is_empty(self, column: int) -> bool:
        values = self.numbers(column)
        return bool(np.isnan(values[0]) and np.isnan(values).all())

    def select(self, columns: list[int], rows: slice = slice(None)) -> NDArray[np.float64]:
        """Return columns that must be numeric, as a view where possible."""
        dialect = self.survey.dialect
        for column in self.text.keys() & columns:
            self.values[:, column] = self.numbers(column)
            for row in np.arange(len(self))[rows][np.isnan(self.values[rows, column])]:
                if dialect.number(cell := self.text[column][row]) is None:
                    raise self.broken(row, dialect.explain_text(cell))
        if columns == list(range(columns[0], columns[-1] + 1)):
            return self.values[rows, columns[0] : columns[-1] + 1]
        return self.values[rows, columns]

    def take(self, rows: slice | NDArray[np.intp]) -> "Table":
        text = {i: np.array(cells, dtype=object)[rows].tolist() for i, cells in self.text.items()}
        return Table(self.survey, self.values[rows], text, self.line_numbers[rows])

    def broken(self, row: int, reason: str) -> ValueError:
        return broken_line(self.line_numbers[row], reason)


def broken_line(number: int, reason: str) -> ValueError:
    return ValueError(
        f"line {number}: {reason}. Correct it, or choose the table with lines=(FIRST, LAST)"
    )
