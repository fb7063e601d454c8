"""The same numbers, however they were saved."""

import bz2

import numpy as np
import pytest
from numpy.testing import assert_array_equal

AXIS = [400.0, 400.5, 401.0, 401.5, 402.0]
OAK = [1200.25, 7.5, -0.125, 15.0, 3.0]
ASH = [4.0, 2500.5, 6.0, 0.002, 9.75]
COLUMNS = [["shift", "oak", "ash"], *zip(AXIS, OAK, ASH, strict=True)]
ROWS = [["sample", *AXIS], ["oak", *OAK], ["ash", *ASH]]
LONG = [
    ["sample", "shift", "counts"],
    *(["oak", x, y] for x, y in zip(AXIS, OAK, strict=True)),
    *(["ash", x, y] for x, y in zip(AXIS, ASH, strict=True)),
]


def save(table, delimiter=",", number="{:g}".format, cell="{}", end="\n"):
    return "".join(
        delimiter.join(cell.format(v if isinstance(v, str) else number(v)) for v in row) + end
        for row in table
    )


def with_comma(value):
    return f"{value:g}".replace(".", ",")


def pad(line, table):
    return line + "," * (len(table[0]) - 1 - line.count(",")) + "\n"


STYLES = {
    "comma": save,
    "tab": lambda t: save(t, "\t"),
    "semicolon": lambda t: save(t, ";"),
    "bar": lambda t: save(t, "|"),
    "space": lambda t: save(t, " "),
    "aligned": lambda t: save(t, "", cell="{:>12}", end="  \n"),
    "doubled tabs": lambda t: save(t, "\t\t"),
    "space after comma": lambda t: save(t, ", "),
    "trailing comma": lambda t: save(t, end=",\n"),
    "all quoted": lambda t: save(t, cell='"{}"'),
    "quoted and spaced": lambda t: save(t, " ", cell='"{}"'),
    "exponents": lambda t: save(t, number="{:.6E}".format),
    "Fortran exponents": lambda t: save(t, " ", lambda v: f"{v:.6E}".replace("E", "D")),
    "minus sign": lambda t: save(t).replace("-", "−"),
    "decimal comma, semicolon": lambda t: save(t, ";", with_comma),
    "decimal comma, tab": lambda t: save(t, "\t", with_comma),
    "decimal comma, space": lambda t: save(t, " ", with_comma),
    "decimal comma, quoted": lambda t: save(t, ",", with_comma, '"{}"'),
    "thousands comma": lambda t: save(t, "\t", "{:,}".format),
    "thousands point": lambda t: save(t, ";", lambda v: f"{v:,}".translate({44: 46, 46: 44})),
    "thousands space": lambda t: save(t, ";", lambda v: f"{v:,}".translate({44: 160, 46: 44})),
    "CRLF": lambda t: save(t, end="\r\n"),
    "CR": lambda t: save(t, end="\r"),
    "CRCRLF": lambda t: save(t, end="\r\r\n"),
    "no last newline": lambda t: save(t).rstrip(),
    "end-of-file mark": lambda t: save(t) + "\x1a",
    "UTF-8 mark": lambda t: save(t).encode("utf-8-sig"),
    "UTF-16": lambda t: save(t, "\t").encode("utf-16"),
    "UTF-16 BE unmarked": lambda t: save(t).encode("utf-16-be"),
    "UTF-16 LE unmarked": lambda t: save(t).encode("utf-16-le"),
    "UTF-32": lambda t: save(t).encode("utf-32"),
    "code page in header": lambda t: ("会社,大学院\n" + save(t)).encode("cp932"),
    "separator hint": lambda t: "sep=;\n" + save(t, ";"),
    "title": lambda t: 'Run 12, 5" cell\n\n' + save(t),
    "settings": lambda t: "Laser,785\nGain,1.5\nPoints,5\n\n" + save(t),
    "padded title": lambda t: pad("Run 12", t) + pad("Laser,785", t) + pad("", t) + save(t),
    "footer": lambda t: save(t) + "\n[Details]\nLaser,785\nDate,2024/12/03 12:57\n",
    "padded footer": lambda t: save(t) + pad("", t) + pad("Checked", t) + pad("", t),
    "comment inside": lambda t: save(t[:2]) + "# lamp changed\n" + save(t[2:]),
    "empty row inside": lambda t: save(t[:2]) + pad("", t) + save(t[2:]),
    "commented names": lambda t: "# " + save(t, " "),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("table", [COLUMNS, ROWS, LONG], ids=["columns", "rows", "long"])
def test_style_does_not_change_the_spectra(read, table, style):
    spectra = read(STYLES[style](table))
    assert spectra.columns.tolist() == AXIS
    assert spectra.index.tolist() == ["oak", "ash"]
    assert_array_equal(spectra, [OAK, ASH])


@pytest.mark.parametrize("missing", ["", " ", "NA", "NaN", "n/a", "#N/A", "#DIV/0!", '""', "-"])
def test_missing_cells_are_nan(read, missing):
    assert_array_equal(read(f"1,5\n2,{missing}\n3,4\n"), [[5, np.nan, 4]])


def test_one_comma_between_integers_is_a_delimiter(read):
    spectra = read("340,12\n341,17\n342,11\n")
    assert spectra.columns.tolist() == [340, 341, 342]
    assert_array_equal(spectra, [[12, 17, 11]])


@pytest.mark.parametrize(
    "text", ["1\t1,234\n2\t2,500\n3\t1,750\n", "1;1.234\n2;2.500\n3;1.750\n4;990\n"]
)
def test_mark_that_could_separate_thousands_is_not_guessed(read, text):
    with pytest.raises(ValueError, match=r"line 1: .* 1\.234 with decimal=.* 1234 with decimal="):
        read(text)
    mark, other = (",", ".") if "," in text else (".", ",")
    assert_array_equal(read(text, decimal=mark).iloc[0, :3], [1.234, 2.5, 1.75])
    assert_array_equal(read(text, decimal=other).iloc[0, :3], [1234, 2500, 1750])


def test_one_telling_cell_settles_the_decimal_mark(read):
    assert_array_equal(read("1\t1,234\n2\t0,500\n3\t1,750\n"), [[1.234, 0.5, 1.75]])


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("1;1.233\n2;0.5\n3;1,234\n4;1.25\n", 3),
        ("1;1,233\n2;0,5\n3;1.234\n4;1,25\n", 3),
        ("1;0.25;1,5\n2;0.75;2,5\n3;0.35;0,5\n4;0.15;3,5\n", 1),
    ],
)
def test_mixed_decimal_marks_are_refused(read, text, line):
    with pytest.raises(ValueError, match=f"line {line}: .* is not a number with decimal="):
        read(text)


def test_code_page_of_labels_is_guessed_with_a_warning(read):
    with pytest.warns(UnicodeWarning, match="'Müller'.*encoding="):
        spectra = read("id,1,2,3\nMüller,5,4,6\n".encode("cp1252"))
    assert spectra.index.tolist() == ["Müller"]


@pytest.mark.filterwarnings("error")
def test_encoding_option(read):
    content = "nm,дуб,ясень\n1,5,2\n2,4,7\n3,6,1\n".encode("cp1251")
    assert read(content, encoding="cp1251").index.tolist() == ["дуб", "ясень"]
    with pytest.raises(ValueError, match="not valid utf-8"):
        read(content, encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.spc", bytes(range(256)), "binary.*Export it as text"),
        ("a.sp", b"PEPE2D constant interval DataSet file", "PerkinElmer.*Export"),
        ("a.mat", b"MATLAB 7.3 MAT-file", "h5py"),
        ("a.txt", bytes(2000), "binary"),
        ("a.csv.bz2", bz2.compress(b"1,2\n2,3\n"), "compressed"),
        ("a.txt", b"", "empty"),
        ("a.txt", b"only words\n", "no table of numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named(read, name, content, advice):
    with pytest.raises(ValueError, match=f"{name}: .*{advice}"):
        read(content, name)


@pytest.mark.parametrize("number", ["{!r}", "{:.6f}", "{:.5e}"])
def test_values_are_rounded_correctly(read, number):
    rng = np.random.default_rng(0)
    scale = 10.0 ** rng.integers(-300, 300, 3000) if "f" not in number else 1000
    cells = [number.format(value) for value in (rng.normal(size=3000) * scale).tolist()]
    spectra = read("".join(f"{x},{cell}\n" for x, cell in enumerate(cells)))
    assert_array_equal(spectra, [[float(cell) for cell in cells]])
