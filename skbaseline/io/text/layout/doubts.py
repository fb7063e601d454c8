"""Warnings and errors about columns and lines that are read as spectra but may not be."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._axes import FEWEST_POINTS, is_constant, is_counter, names_axis
from ..._options import Options, offer_columns, shortlist
from ..headings import is_units
from ..table import Table
from .quantities import (
    are_different_quantities,
    could_be_errors,
    find_companions,
    names_deviation,
    names_sample,
)

_COMPANIONS = "a deviation, a dark or a reference"
_FEWEST_TO_COMPARE = 8


def without_empty_columns(table: Table, columns: list[int], options: Options) -> list[int]:
    """Leave out the columns with no values, and name those that may stand for a sample."""
    filled = [column for column in columns if not table.is_empty(column)]
    if _FEWEST_TO_COMPARE <= len(filled) < len(columns):
        # Dropping a gap in a numbered series would move all later spectra out of their places.
        series = [i for i in columns if i <= filled[-1] and table.head.names[i]]
        if set(filled) <= set(series) and _are_numbered([table.head.names[i] for i in series]):
            filled = series
    empty = sorted(set(columns) - set(filled))
    named = [i for i in empty if table.head.names[i] and not is_caption(table.head.names[i])]
    if named:
        options.warn(
            f"{table.head.subject(named)} holds no values, and was left out. "
            f"To keep it as a missing spectrum, say {offer_columns(sorted(filled + named))}"
        )
    return filled


def lack_of_intensities(table: Table, others: list[int]) -> ValueError:
    """Return the error for a table whose `others`, beside the axis, look like coordinates."""
    fault = "it has an axis, but no column of intensities"
    if empty := named_empty_columns(table):
        return ValueError(f"{fault}: {table.head.subject(empty)} holds no values")
    if others:
        fault += f". If {table.head.subject(others)} is no coordinate, say {offer_columns(others)}"
    return ValueError(fault)


def named_empty_columns(table: Table) -> list[int]:
    named = (i for i, name in enumerate(table.head.names) if name and not is_caption(name))
    return [i for i in named if table.is_empty(i) and not table.holds_text(i)]


def _are_numbered(names: list[str]) -> bool:
    """Tell whether names differ only in a number that counts from 0 or 1."""
    parts = [re.split(r"(\d{1,9})", name, maxsplit=1) for name in names]
    if len({tuple(part[::2]) for part in parts}) > 1 or len(parts[0]) == 1:
        return False
    return is_counter(np.array([part[1] for part in parts], dtype=np.float64))


def is_caption(text: str) -> bool:
    return text.strip('" ').endswith((":", "=", "："))


def look_like_intensities(labels: NDArray[np.float64], values: NDArray[np.float64]) -> bool:
    """Tell whether each row's label is as close to its first value as a neighbour would be."""
    gaps, steps = np.abs(labels - values[:, 0]), np.abs(np.diff(values)).max(axis=1)
    are_codes = not np.any(labels % 1) and labels.min() < FEWEST_POINTS
    return not are_codes and bool(np.all((gaps <= 2 * steps) & (gaps < np.abs(labels) / 2)))


def doubt_short_columns(table: Table, columns: list[int], options: Options) -> None:
    """Flag a column with half the values of another. It may be settings or a coarser spectrum."""
    if len(columns) == 1 or not np.isnan(table.values[[0, len(table) // 2, -1]][:, columns]).any():
        return
    counts = np.array([np.count_nonzero(~np.isnan(table.numbers(i))) for i in columns])
    is_short = (counts > 0) & (2 * counts <= counts.max() + 1)
    if is_short.any() and counts.max() >= _FEWEST_TO_COMPARE:
        short, full = (np.array(columns)[chosen].tolist() for chosen in (is_short, ~is_short))
        options.warn(
            f"{table.head.subject(short)} has a value at only {counts[is_short].max()} of "
            f"{counts.max()} points, so it may hold notes or belong to another axis. Leave it out "
            f"with {offer_columns(full)}, or keep it with {offer_columns(columns)}"
        )


def doubt_unplaced(
    table: Table, spectra: list[int], rows: slice, options: Options, *, has_pixels: bool
) -> bool:
    """Warn of intensities before the start of the axis or after its end, and tell if any are."""
    outside = np.r_[: rows.start, rows.stop : len(table)]
    if not len(outside):
        return False
    has_value = ~np.isnan([table.numbers(column)[outside] for column in spectra])
    lost, is_longer = outside[has_value.any(axis=0)], has_value.any(axis=1)
    # A detector's outer pixels may lie beyond its calibration.
    if not len(lost) or (is_longer.all() and has_pixels):
        return False
    longer, fitting = (np.array(spectra)[chosen].tolist() for chosen in (is_longer, ~is_longer))
    first, last = options.lines[0], table.line_numbers[rows.stop - 1]
    if lost[0] < rows.start:
        first = table.line_numbers[rows.start]
    leave_out = f"Leave it out with {offer_columns(sorted(fitting))}. " if fitting else ""
    options.warn(
        f"{table.head.subject(longer)} has values beyond the axis, on {len(lost)} "
        f"line{'s' * (len(lost) > 1)} from line {table.line_numbers[lost[0]]}. They were dropped, "
        f"and the rest may belong to another axis. {leave_out}If the rest is right, say "
        f"lines=({first}, {last})"
    )
    return True


def question_quantities(table: Table, x: int, spectra: list[int], options: Options) -> None:
    """Raise if some columns are not spectra. Only warn if that is unsure or the user insists."""
    head = table.head
    titles = [head.title(column) for column in spectra]
    lines = {tuple(titles), *(tuple(cells[column] for column in spectra) for cells in head.lines)}
    named = sorted({spectra[position] for line in lines for position in find_companions(line)})
    companions = named or _find_errors(table, spectra)
    others = [i for i in sorted({*spectra} - {*companions}) if not is_constant(table.numbers(i))]
    doubt = ""
    if companions and others:
        doubt = f"{head.subject(companions)} may be {_COMPANIONS}"
        doubt += f", which {offer_columns(others)} leaves out"
    elif all(map(is_units, head.lines)) and (number := _find_loose_headings(table)):
        doubt = f"line {number} names {_COMPANIONS}, so choose the spectra with y_column=NUMBER"

    # "Reference 2" may well be a sample.
    is_named = any(not head.title(column)[-1].isdigit() for column in named)
    if options.layout == "columns":
        doubt *= any(map(names_deviation, titles))
    elif is_named or _are_mixed(table, spectra, titles) or spectra[0] < x < spectra[-1]:
        question = head.ask(spectra, "intensity", "y_column")
        hint = f". Note that {doubt}" if doubt else ""
        raise ValueError(f'{question}, or say layout="columns" if each is a spectrum{hint}')
    if doubt:
        options.warn(f"{doubt}. If each is a spectrum, say {offer_columns(spectra)}")


def _are_mixed(table: Table, spectra: list[int], titles: list[str]) -> bool:
    # Beside one or two spectra, a constant is more likely a frame number or a scale factor.
    flat = {is_constant(table.numbers(column)) for column in spectra[:3]}
    has_constant = len(flat) > 1 and len(spectra) <= 3 and len(table) >= FEWEST_POINTS
    values, errors = map(table.numbers, spectra[:2])
    has_errors = len(spectra) == 2 and could_be_errors(values, errors, 0 if any(titles) else 0.1)
    return has_constant or has_errors or are_different_quantities(titles)


def _find_errors(table: Table, columns: list[int]) -> list[int]:
    """Return the error columns, if each column of intensities is followed by one or two."""
    for size in (2, 3):
        if len(columns) % size:
            continue
        # A single small column after a named sample may be a weak sample, but not if that repeats.
        is_pattern = len(columns) > size or not names_sample(table.head.title(columns[0]))
        pairs = [(columns[i - i % size], column) for i, column in enumerate(columns) if i % size]
        series = ((table.numbers(large), table.numbers(small)) for large, small in pairs)
        if all(could_be_errors(*pair, 0.2 if is_pattern else 0) for pair in series):
            return [small for _, small in pairs]
    return []


def _find_loose_headings(table: Table) -> int | None:
    """Return a line above the table that names a deviation or dark but heads no columns."""
    above = list(table.survey.header.items())[::-1][len(table.head.lines) :]
    for distance, (number, line) in enumerate(above[:3]):
        # Units, a rule or a marker may stand between the headings and the numbers.
        is_near = not distance or len(table.survey.dialect.split(line)) >= table.survey.least_width
        is_heading = is_near and names_axis(line) and ":" not in line and "=" not in line
        words = re.split(r"[\s,;|]+", line)[:100]
        if is_heading and (names_deviation(line) or find_companions(words)):
            return number
    return None


def doubt_spectra(
    spectra: pd.DataFrame, layout: str, options: Options, last_lines: NDArray[np.uint32] | None
) -> None:
    """Flag spectra that are empty or have suspicious labels, where no option selects them.

    `last_lines` holds the number of each one's last line, if they follow one another.
    """
    index, is_confirmed = spectra.index, options.layout == layout
    doubts: dict[str, list[int]] = {}
    for labels in map(index.get_level_values, range(index.nlevels)):
        if not pd.api.types.is_numeric_dtype(labels):
            names = [label if isinstance(label, str) else "" for label in labels]
            found = [
                i for i in find_companions(names) if not is_confirmed or names_deviation(names[i])
            ]
            doubts.setdefault(f"may be {_COMPANIONS}", []).extend(found)
    if not is_confirmed:
        values = spectra.to_numpy()
        suspects = np.flatnonzero(np.isnan(values[:, 0]))
        empty = suspects[np.isnan(values[suspects]).all(axis=1)]
        doubts["has no values, so it may be a caption"] = empty.tolist()
    for reason, found in doubts.items():
        if not (rows := sorted(set(found))):
            continue
        names = [repr(label)[:60] for label in index[rows].unique().tolist()]
        listed = "each of " * (len(names) > 1) + shortlist(names)
        remedy = "delete it from the file or the result"
        if last_lines is not None and rows[0] and rows[0] + len(rows) == len(index):
            remedy = f"stop above it with lines=({options.lines[0]}, {last_lines[rows[0] - 1]})"
        otherwise = "" if is_confirmed else f'. If not, say layout="{layout}"'
        options.warn(f"{listed} was read as a spectrum, but {reason}. If so, {remedy}{otherwise}")
