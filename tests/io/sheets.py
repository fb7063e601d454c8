"""Small tables with known values, as text or as a workbook."""

import ast
import io
import re
from itertools import zip_longest

import numpy as np
import openpyxl
from numpy.testing import assert_array_equal

AXIS = 400 + 2.5 * np.arange(24)
_RNG = np.random.default_rng(0)
X = np.round(_RNG.normal(300, 9, (6, 24)) + 200 * np.exp(-(((AXIS - 430) / 6) ** 2)), 2)
SPREAD = np.round(_RNG.uniform(4, 11, (6, 24)), 2)


def side_by_side(*columns):
    return [list(row) for row in zip_longest(*(np.asarray(c, object).tolist() for c in columns))]


def as_text(rows, delimiter=",", mark="."):
    def spell(cell):
        return (
            "" if cell is None else cell if isinstance(cell, str) else str(cell).replace(".", mark)
        )

    width = max(map(len, rows))
    padded = ([*row, *[None] * (width - len(row))] for row in rows)
    return "".join(delimiter.join(map(spell, row)) + "\n" for row in padded)


def as_european_text(rows):
    return as_text(rows, ";", ",")


def as_workbook(rows, **other_sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, lines in {"data": rows, **other_sheets}.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(list(line))
    book.save(stream)
    return stream.getvalue()


def advice(message, pattern):
    """Return the option that stands at the place of {} in the pattern."""
    option = r'(\w+)=("[^"]+"|\([^)]+\)|\d+)'
    name, value = re.search(pattern.replace("{}", option), str(message)).groups()
    return {name: ast.literal_eval(value)}


def assert_spectra(spectra, values, labels=None):
    assert_array_equal(spectra.columns, AXIS)
    assert_array_equal(spectra, np.atleast_2d(values))
    assert labels is None or spectra.index.tolist() == labels
