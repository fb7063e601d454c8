"""Warnings about columns and lines that may not be the spectra that they are taken for."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._options import Options, offer_columns, shortlist
from ..table import Table
from .quantities import find_companions, names_deviation

COMPANIONS = "a deviation, a dark or a reference"
_FEWEST_TO_COMPARE = 8


def without_empty_columns(table: Table, columns: list[int], options: Options) -> list[int]:
    """Leave out the columns with no values, and name those that may stand for a sample."""
    filled = [column for column in columns if not table.is_empty(column)]
    empty = sorted(set(columns) - set(filled))
    named = [i for i in empty if table.head.names[i] and not is_caption(table.head.names[i])]
    if named:
        options.warn(
            f"column {table.head.describe(named)} holds no values, and was left out. "
            f"To keep it as a missing spectrum, say {offer_columns(sorted(filled + named))}"
        )
    return filled


def is_caption(text: str) -> bool:
    return text.strip('" ').endswith((":", "=", "："))


def doubt_short_columns(table: Table, columns: list[int], options: Options) -> None:
    """Question a column with half the values of another: settings, or a coarser spectrum."""
    if len(columns) == 1 or not np.isnan(table.values[[0, len(table) // 2, -1]][:, columns]).any():
        return
    counts = np.array([np.count_nonzero(~np.isnan(table.numbers(i))) for i in columns])
    is_short = 2 * counts <= counts.max() + 1
    if is_short.any() and counts.max() >= _FEWEST_TO_COMPARE:
        short, full = (np.array(columns)[chosen].tolist() for chosen in (is_short, ~is_short))
        options.warn(
            f"column {table.head.describe(short)} has a value at only {counts[is_short].max()} of "
            f"{counts.max()} points, so it may hold notes or belong to another axis. Leave it out "
            f"with {offer_columns(full)}, or keep it with {offer_columns(columns)}"
        )


def doubt_spectra(
    spectra: pd.DataFrame, layout: str, options: Options, last_lines: NDArray[np.uint32] | None
) -> None:
    """Question spectra by their labels and for being empty, where no option chooses among them.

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
            doubts.setdefault(f"may be {COMPANIONS}", []).extend(found)
    if not is_confirmed:
        values = spectra.to_numpy()
        suspects = np.flatnonzero(np.isnan(values[:, 0]))
        empty = suspects[np.isnan(values[suspects]).all(axis=1)]
        doubts["has no values, so it may be a caption"] = empty.tolist()
    for reason, found in doubts.items():
        if not (rows := sorted(set(found))):
            continue
        listed = shortlist([repr(label)[:60] for label in index[rows].unique().tolist()])
        remedy = "delete it from the file or the result"
        if last_lines is not None and rows[0] and rows[0] + len(rows) == len(index):
            remedy = f"stop above it with lines=({options.lines[0]}, {last_lines[rows[0] - 1]})"
        otherwise = "" if is_confirmed else f'. If not, say layout="{layout}"'
        options.warn(f"{listed} was read as a spectrum, but {reason}. If so, {remedy}{otherwise}")
