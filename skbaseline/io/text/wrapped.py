"""One spectrum that is wrapped like a paragraph, with several points on each line."""

import numpy as np
import pandas as pd

from .. import _axes
from .._axes import FEWEST_POINTS
from .._frames import label_spectra
from .._options import GIVE_X_RANGE, Options
from .cells import EMPTY, NUMBER, TEXT
from .margins import is_among
from .parse import StrayLine
from .table import BrokenLineError, Table, misfit


def read_wrapped(table: Table, footer: list[StrayLine], options: Options) -> pd.DataFrame | None:
    """Return None unless the table is such a spectrum. It is read only with `x_range`."""
    if not _is_wrapped(table, footer, options):
        return None
    doubt = "it seems to be one spectrum, wrapped over several points a line"
    if options.layout != "auto":
        options.warn(f"{doubt}. If so, it was cut into pieces")
        return None
    if _axes.is_evenly_spaced(table.values[:, 0], 8):  # Each line starts with its position.
        raise ValueError(f"{doubt}, which is not read. Export it with a line for each point")
    if not options.x_range:
        raise ValueError(f"{doubt}. If so, and it is evenly spaced, {GIVE_X_RANGE}")
    rows = table.select(list(range(table.survey.least_width)))
    values = np.r_[rows.ravel(), _last_line(table, footer)]
    filled = values[: np.flatnonzero(np.r_[1, np.nan_to_num(values)])[-1]]
    if 0 < len(values) - len(filled) < rows.shape[1] and np.all(filled):
        options.warn("it ends in zeros. If they only fill up the last line, delete them")
    return label_spectra(values, range(len(values)))


def _last_line(table: Table, footer: list[StrayLine]) -> list[float]:
    """Return the points of a last line that is too short for the table."""
    dialect = table.survey.dialect
    strays = [stray for stray in footer if dialect.kinds(stray.line).startswith(NUMBER)]
    if not strays:
        return []
    if strays != footer[:1]:
        raise misfit(strays[0], table.survey)
    kinds, cells = dialect.kinds(strays[0].line), dialect.split(strays[0].line)
    if TEXT in kinds:
        raise BrokenLineError(strays[0].offset, dialect.explain_text(cells[kinds.index(TEXT)]))
    return dialect.values(cells[: len(kinds.rstrip(EMPTY))]).tolist()


def _is_wrapped(table: Table, footer: list[StrayLine], options: Options) -> bool:
    values = table.values[:4096, : table.survey.least_width]
    (count, width), dialect = values.shape, table.survey.dialect
    if table.text or count < 8 or width < 4 or options.y_columns:
        return False
    # In a wrapped spectrum, each line starts near the value at which the line above ended.
    # Noise can hide that, so the header and the footer are used as evidence too.
    onward, down = (np.abs(values[1:, 1] - values[:-1, i]).mean() for i in (-1, 1))
    is_wrapped = max(onward, np.abs(np.diff(values[:, 1:])).mean()) < 0.6 * down
    above = dialect.kinds(next(reversed(table.survey.header.values()), ""))
    is_bare = 4 < width < FEWEST_POINTS <= count and len(above.rstrip(EMPTY)) != width
    is_alike = is_among(values[0], values[1:, :1]) and not _axes.is_mostly_ordered(values[:, 0])
    if is_bare and is_alike and options.layout != "columns":
        is_cut = any(TEXT not in dialect.kinds(stray.line) for stray in footer[:1])
        is_wrapped |= onward < 0.7 * down or is_cut or above.count(NUMBER) > 2
    return bool(is_wrapped)
