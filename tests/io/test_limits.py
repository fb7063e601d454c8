"""Sizes that real files reach are read; past the limits, the error names them."""

import gzip
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from skbaseline.io import _read, read_spectra, write_spectra
from skbaseline.io.text import lines, parse, survey, table

POINTS = "".join(f"{400 + i},{i * 7 % 5}.5\n" for i in range(30))
VALUES = [[i * 7 % 5 + 0.5 for i in range(30)]]


@pytest.mark.parametrize(
    "line", ["# note {}\n", "setting {0},{0}.5\n", "x" * 300_000 + "{}\n"], ids=len
)
def test_long_header(read, line):
    header = "".join(map(line.format, range(1 + 300_000 // len(line))))
    assert_array_equal(read(header + POINTS), VALUES)


def test_header_past_the_limit_can_be_skipped(read, monkeypatch):
    monkeypatch.setattr(survey, "LONGEST_MARGIN", 200_000)
    text = "a note\n" * 100_000 + POINTS
    with pytest.raises(ValueError, match=r"limit of 200,000 characters for a header.*lines="):
        read(text)
    assert_array_equal(read(text, lines=(100_000, None)), VALUES)


def test_footer_past_the_limit(read, monkeypatch):
    monkeypatch.setattr(table, "LONGEST_MARGIN", 1000)
    with pytest.raises(ValueError, match=r"limit of 1,000 characters.*lines=\(None, 30\)"):
        read(POINTS + "a note\n" * 200)


@pytest.mark.parametrize(
    ("start", "piece", "count", "message"),
    [
        ('1,"', "2,", 25_000_000, "is longer than the limit of 32,000,000 characters"),
        ('1,"', "2,", 600_000, "has a cell, or an unclosed quote, longer than the limit"),
        ("1,", "22", 600_000, "has a cell, .* limit of 1,000,000 characters"),
        ("", "2;", 2_100_000, "has more than the limit of 2,000,000 cells"),
    ],
)
def test_limits_are_named_without_much_memory(tmp_path, start, piece, count, message):
    (tmp_path / "a.csv").write_text(f"{POINTS}{start}{piece * count}\n")
    tracemalloc.start()
    with pytest.raises(ValueError, match=f"line 31 {message}"):
        read_spectra(tmp_path / "a.csv")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 200e6


XRDML = (
    '<xrdMeasurements><scan><dataPoints><positions axis="2Theta"><startPosition>20</startPosition>'
    "<endPosition>40</endPosition></positions><counts>{}</counts></dataPoints></scan>"
    "</xrdMeasurements>"
)


@pytest.mark.parametrize(
    ("form", "piece", "limit"), [(XRDML, "10 12 ", "values"), ("{}", "10\n12\n", "points")]
)
def test_a_small_gzipped_file_cannot_hold_an_endless_spectrum(read, form, piece, limit):
    text = form.format(piece * 600_000)
    with pytest.raises(ValueError, match=rf"limit of 1,0\d\d,\d+ {limit}.*Unpack it first"):
        read(gzip.compress(text.encode()))
    assert read(text).shape == (1, 1_200_000)


def test_our_own_files_have_no_limits(tmp_path):
    spectra = pd.DataFrame([[1.0, 2.0]], ["a" * (lines.LONGEST_CELL + 1)], [3.0, 4.0])
    write_spectra(spectra, tmp_path / "a.csv")
    assert read_spectra(tmp_path / "a.csv").equals(spectra)


@pytest.mark.parametrize(
    ("delimiter", "thousands", "mark"),
    [
        ("\t", ",", "."),
        (",", ",", "."),
        (";", ".", ","),
        (";", " ", ","),
        (";", "\u00a0", ","),
        (",", "'", "."),
    ],
)
def test_thousands_are_parsed_in_bulk(read, monkeypatch, delimiter, thousands, mark):
    values = np.random.default_rng(0).integers(-(10**9), 10**9, 500) / 4
    quote = '"' * (delimiter == thousands)
    cells = [quote + f"{v:,.2f}".translate({44: thousands, 46: mark}) + quote for v in values]
    cells[7], values[7] = "#DIV/0!", np.nan
    rows = [f"{i}{delimiter}{cell}\n" for i, cell in enumerate(cells)]
    with monkeypatch.context() as patch:
        patch.delattr(parse, "_parse_by_line")
        assert_array_equal(read("".join(rows)), [values])
    rows[300] = f"300{delimiter}{quote}12{thousands}34{mark}5{quote}\n"
    with pytest.raises(ValueError, match="line 301: "):
        read("".join(rows))


@pytest.mark.parametrize(("fault", "error"), [(MemoryError, OSError), (IndexError, ValueError)])
def test_no_other_exception_leaves_the_reader(read, monkeypatch, fault, error):
    def fail(*arguments):
        raise fault

    monkeypatch.setattr(_read, "read_text", fail)
    with pytest.raises(error, match=r"spectra\.txt"):
        read(POINTS)
