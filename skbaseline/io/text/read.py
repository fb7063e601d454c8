"""The steps from text to spectra, in order."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import TextIO

import pandas as pd

from .._frames import annotate
from .._options import Options
from .cells import NUMBER, TEXT, Dialect, unquote
from .layout import arrange
from .lines import BYTE_ORDER_MARK, decode_leftovers, read_blocks
from .margins import check_margins, without_notes
from .other_tables import offer_tables
from .parse import parse_blocks
from .stated_axis import read_stated_axis
from .survey import Survey, survey_table
from .table import BrokenLineError, Table, assemble
from .wrapped import read_wrapped

# The settings in a header that give the axis' unit, the title and the measured quantity.
_AXIS_UNIT, _TITLE = r"x.?units?|axisunit.1.", "title"
_QUANTITY = r"y.?units?|ordinate[\w ]*|(?:y|y.axis|data|display|photometric|processing).?mode"
# A mode of measuring may be the quantity, but "transmission" and "reflection" are geometries.
_MODE = r"(?:measur\w+.)?mode(?!.*(?:transmiss|reflect)ion)"


def read_text(stream: TextIO, options: Options, dialect: Dialect | None = None) -> pd.DataFrame:
    if (spectra := read_stated_axis(stream, options)) is not None:
        return spectra
    # lines -> dialect -> survey -> parse -> table -> margins -> headings -> layout
    survey, blocks = survey_table(read_blocks(stream, *options.lines), options, dialect)
    try:
        table, spectra = _read_with_late_text(stream, blocks, survey, options)
    except BrokenLineError as error:
        blocks = read_blocks(stream, *options.lines)
        if message := offer_tables(error, blocks, options.lines[0], survey):
            raise ValueError(message) from None
        if survey.could_be_one_column:
            raise ValueError(f'{error}. If it is a single column, say decimal=","') from None
        raise
    _warn_of_code_page(spectra.index, table, options)
    header = decode_leftovers("\n".join(line[:200] for line in survey.header.values()))
    quantity = _setting(_QUANTITY, header) or _setting(_MODE, header)
    return annotate(spectra, _setting(_AXIS_UNIT, header), _setting(_TITLE, header), quantity)


def _setting(key: str, header: str) -> str:
    values = re.findall(rf'(?im)^[#" ]*(?:{key})[" ]*[:=,;\t](.*)', header)
    return " ".join(values).strip('",;\t ')


def _read_table(
    blocks: Iterator[str], survey: Survey, options: Options
) -> tuple[Table, pd.DataFrame]:
    table, footer = assemble(parse_blocks(blocks, survey), survey)
    if (spectra := read_wrapped(table, footer, options)) is not None:
        return table, spectra
    check_margins(table, footer)
    return table, arrange(without_notes(table), options)


def _read_with_late_text(
    stream: TextIO, blocks: Iterator[str], survey: Survey, options: Options
) -> tuple[Table, pd.DataFrame]:
    """Read the table again if a column of labels or remarks has its first word far down."""
    try:
        return _read_table(blocks, survey, options)
    except BrokenLineError as error:
        line = next(read_blocks(stream, error.number, error.number), "").rstrip("\n")
        kinds = survey.dialect.kinds(line)
        late = {i for i, kind in enumerate(kinds) if kind == TEXT} - set(survey.text_columns)
        width = _width_with_remarks(kinds, survey)
        is_point = NUMBER in kinds and survey.least_width <= len(kinds) <= width
        if not (late and is_point and error.number >= survey.first_line):
            raise
        empty = {*survey.empty_columns, *range(survey.width, width)}
        were_empty, columns = late <= empty, {*survey.text_columns, *late, *empty}
        survey = replace(survey, width=width, text_columns=tuple(sorted(columns)))
        again = read_blocks(stream, survey.first_line, options.lines[1])
        blocks = (block.removeprefix(BYTE_ORDER_MARK) for block in again)
        options.doubts.clear()
        try:
            table, spectra = _read_table(blocks, survey, options)
        except ValueError:
            if were_empty:
                raise
            raise error from None
        # Among numbers, a word is a typo unless it labels a whole spectrum.
        cells = {unquote(survey.dialect.split(line)[column]) for column in late}
        levels = map(spectra.index.unique, range(spectra.index.nlevels))
        if not (were_empty or cells.issubset(chain(*levels))):
            raise
        return table, spectra


def _width_with_remarks(kinds: str, survey: Survey) -> int:
    """Return the width including last columns that have headings but are mostly left out."""
    headings = survey.dialect.split(next(reversed(survey.header.values()), ""))
    is_remark = len(kinds) <= len(headings) and NUMBER not in kinds[survey.width :]
    return len(headings) if is_remark and len(kinds) > survey.width else survey.width


def _warn_of_code_page(index: pd.Index, table: Table, options: Options) -> None:
    text = "".join(chain(table.survey.header.values(), *map(set, table.text.values())))
    labels = chain(index.names, *map(index.unique, range(index.nlevels)))
    if decode_leftovers(text) != text and (odd := [x for x in labels if not str(x).isascii()]):
        options.warn(
            f"it is not UTF-8, so labels such as {odd[0]!r} were read as Windows-1252. "
            "If they look wrong, name the code page with encoding=NAME",
            UnicodeWarning,
        )
