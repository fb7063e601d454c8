"""Tables in long form: one line for each point of each spectrum."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import _axes
from ..._frames import label_spectra
from ..._options import Options
from ..cells import unquote
from ..table import Table
from .columns import numbers_rows
from .doubts import doubt_spectra, lack_of_intensities, named_empty_columns

_MOST_COLUMNS = 32


def find_repeated_axis(table: Table, x: int | None) -> tuple[Table, int] | None:
    """Return the table in order of spectra and its axis column, if the axis repeats."""
    if table.survey.least_width > _MOST_COLUMNS:
        return None
    numeric = [i for i in range(table.survey.least_width) if not table.holds_text(i)]
    named = [i for i in numeric if _axes.names_spectral_axis(table.head.title(i))]
    if x is not None:
        numeric = named = [x]
    if any(_axes.is_ordered(table.numbers(i)[:1000]) and _is_single(table, i) for i in named):
        return None

    # The candidates are ranked by name, then by the number of points they would give.
    found: dict[int, tuple[bool, int, int]] = {}
    for column in numeric:
        values = table.numbers(column)
        if (length := _axes.spectrum_length(values)) > 1 and _restarts(table, column, length):
            found[column] = column in named, length, 1
        elif (ties := _count_ties(values)) > 1 and _is_interleaved(table, column, ties):
            found[column] = column in named, len(table) // ties, ties
    if not found:
        return None
    best = max(found, key=lambda column: (*found[column][:2], -found[column][2]))
    is_named, length, ties = found[best]
    singles = (i for i in numeric[:-1] if _is_single(table, i))
    if not is_named and any(not numbers_rows(table, i) for i in singles):
        return None
    rivals = [i for i in found if found[i][1:] == (length, ties) and is_named]
    rivals = [i for i in rivals if _axes.names_axis(table.head.title(i))]
    if ties > 1 and not is_named:
        # Without names, a few points of many spectra look like many points of a few.
        rivals = [column for column in found if found[column][1] > 4]
    if x is None and ties == 1 and _axes.is_counter(table.numbers(best)[:length]):
        # A count of the points may stand beside the real axis. The last column is an intensity.
        firsts = {i: table.numbers(i)[:length] for i in numeric[:-1]}
        spaced = [i for i, v in firsts.items() if _axes.is_even_scale(v)]
        rivals = sorted({*rivals, best, *spaced})
    if len(rivals) > 1:
        raise ValueError(table.head.ask(rivals, "axis", "x_column"))
    if ties > 1:
        table = table.take(np.arange(len(table)).reshape(length, ties).T.ravel())
    return table, best


def read_long(table: Table, x: int, chosen: list[int], options: Options) -> pd.DataFrame:
    """Read spectra that follow one another. What is constant within each one labels it."""
    positions = table.select([x])[:, 0]
    length = _axes.spectrum_length(positions)
    starts = np.arange(0, len(table), length)
    _check_same_axes(table, positions, length)

    columns = sorted({*range(table.survey.least_width), *table.text})
    others = [i for i in columns if i != x and not numbers_rows(table, i)]
    keys = [column for column in others if _is_key(table, column, length)]
    candidates = chosen
    if not chosen:
        numeric = [i for i in others if not table.holds_text(i) and not table.is_empty(i)]
        varying = [column for column in numeric if column not in keys]
        # A column that is the same in every spectrum is the axis in other units.
        distinct = [column for column in varying if not _repeats(table, column, length)]
        even = {i for i in varying if _axes.is_evenly_spaced(table.numbers(i)[:length])}
        if distinct and not named_empty_columns(table):
            candidates = distinct
        else:  # No coordinate stands in for intensities that are missing.
            candidates = [column for column in distinct or varying if column not in even]
        if not candidates:
            raise lack_of_intensities(table, [i for i in numeric if i > x][-1:])
    if x in candidates:
        raise ValueError(f"column {table.head.describe([x])} is both the axis and the intensity")
    if len(candidates) > 1:
        raise ValueError(table.head.ask(candidates, "one intensity of this map", "y_column"))

    keys = [column for column in keys if column not in candidates]
    levels = [(table.head.names[column], table.labels(column, starts)) for column in keys]
    # A copy, so that the other columns can be freed.
    intensities = np.ascontiguousarray(table.select(candidates)).reshape(-1, length)
    notes, ends = table.head.notes(x, candidates), table.line_numbers[starts + length - 1]
    spectra = label_spectra(intensities, positions[:length], levels, **notes)
    follow_on = np.all(table.line_numbers[starts[1:]] > ends[:-1])
    doubt_spectra(spectra, "long", options, ends if follow_on else None)
    return spectra


def _cells(table: Table, column: int, rows: slice = slice(None)) -> NDArray:
    if column in table.text:
        return np.array(table.text[column][rows], dtype=object)
    return table.values[rows, column]


def _is_single(table: Table, column: int) -> bool:
    return _axes.ordered_length(table.numbers(column)) == len(table)


def _count_ties(values: NDArray) -> int:
    """Count the leading values that equal the first."""
    for part in (values[:4096], values):
        if len(changes := np.flatnonzero(part != part[0])):
            return int(changes[0])
    return len(values)


def _repeats(table: Table, column: int, length: int) -> bool:
    first, second = np.split(_cells(table, column, slice(2 * length)), [length])
    return len(second) > 1 and np.array_equal(first[: len(second)], second)


def _restarts(table: Table, column: int, length: int) -> bool:
    """Tell whether a new spectrum starts after `length` lines."""
    if length == len(table):
        return False
    if _repeats(table, column, length):
        return True
    keys = (_cells(table, key, slice(length + 1)) for key in range(column))
    return length > 2 and any(_count_ties(key) == length for key in keys)


def _is_interleaved(table: Table, column: int, ties: int) -> bool:
    """Tell whether the lines go through all spectra at one point, then at the next."""
    if len(table) % ties or len(table) == ties:
        return False
    values = table.numbers(column)
    if _axes.ordered_length(values[::ties]) < len(table) // ties:
        return False
    keys = (i for i in range(table.survey.least_width) if i != column and _repeats(table, i, ties))
    is_tied = bool(np.all(values.reshape(-1, ties) == values[::ties, None]))
    return is_tied and any(_count_ties(_cells(table, key, slice(ties))) < ties for key in keys)


def _is_key(table: Table, column: int, length: int) -> bool:
    """Tell whether a column is constant within each spectrum."""
    if column in table.text:
        return _is_text_key(table, column, length)
    cells = table.values[:, column].reshape(-1, length)
    for part in (cells[:2], cells):
        varies = (part != part[:, :1]).any(axis=1)
        if not np.isnan(part[varies]).all():
            return False
    return not table.is_empty(column)


def _is_text_key(table: Table, column: int, length: int) -> bool:
    cells = table.text[column]
    for start in range(0, len(cells), length):
        run = cells[start : start + length]
        spellings = set(map(unquote, set(run))) - {""}
        if len(spellings) > 2 or (spellings and not unquote(run[0])):
            return False
        if len(spellings) == 2:
            name = unquote(run[0])
            row = next(i for i, cell in enumerate(run) if unquote(cell) not in ("", name))
            reason = f"the label changes from {name!r} to {unquote(run[row])!r} within a spectrum"
            raise table.broken(start + row, reason)
    return any(map(unquote, cells[::length]))


def _check_same_axes(table: Table, positions: NDArray[np.float64], length: int) -> None:
    differs = np.flatnonzero(positions != np.resize(positions[:length], len(positions)))
    if len(differs):
        row = differs[0]
        reason = (
            f"the axis is at {positions[row]:g} where that of the first spectrum is at "
            f"{positions[row % length]:g}, and spectra with different axes are not merged"
        )
    elif left := len(table) % length:
        row, reason = -1, f"the last spectrum ends after {left} of {length} points"
    else:
        return
    if restarts := _axes.find_restarts(positions):
        raise ValueError(f"line {table.line_numbers[row]}: {reason}. {table.list_parts(restarts)}")
    raise table.broken(row, reason)
