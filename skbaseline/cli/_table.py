"""The CSV of ``measure``, which is known again by its first line."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from .._measuring import areas, peaks
from ..io._own import format_labels, format_numbers
from ..io.text.lines import BYTE_ORDER_MARK, QUOTED

NAMES = *areas.NAMES, *peaks.NAMES

_RANGE = "".join(rf',"{name}[^"]*"' for name in NAMES)
_FIRST_LINE = re.compile(rf"{BYTE_ORDER_MARK}{QUOTED}(,{QUOTED})*?({_RANGE})+\n")


def format_table(
    table: pd.DataFrame, ranges: list[tuple[float, float]], for_spreadsheets: bool
) -> Iterator[str]:
    """With several ranges, each heading ends in its range. For the screen, numbers are short."""
    ends = [f" {low:g} to {high:g}" for low, high in ranges] if ranges[1:] else [""]
    headings = [name or "label" for name in table.index.names]
    headings += [name + end for end in ends for name in NAMES]
    yield f"{BYTE_ORDER_MARK * for_spreadsheets}{format_labels(headings)}\n"
    for labels, numbers in zip(table.index, table.to_numpy(), strict=True):
        labels = labels if isinstance(table.index, pd.MultiIndex) else [labels]
        if not for_spreadsheets:
            numbers = np.array([float(f"{number:.7g}") for number in numbers])
        yield f"{format_labels(labels)},{format_numbers(numbers)}\n"


def is_own_table(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with open(path, "rb") as raw:
            return bool(_FIRST_LINE.fullmatch(raw.readline(1 << 16).decode(errors="replace")))
    except OSError:
        return False
