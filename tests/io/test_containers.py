"""Tables inside gzip, ZIP, XML and JSON are read, or refused with advice that works."""

import gzip
import io
import json
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest

from skbaseline.io import write_spectra
from skbaseline.io.formats import packed
from skbaseline.io.text.dialect import NoTableError
from tests.io.sheets import AXIS, X, as_text, as_workbook, assert_spectra, side_by_side

pytestmark = pytest.mark.filterwarnings("error")

TABLE = as_text(side_by_side(AXIS, X[0]))
SPACED = " ".join(map(str, X[0]))
JCAMP = (
    "##TITLE=a\n##JCAMP-DX=4.24\n##FIRSTX=400\n##LASTX=457.5\n##NPOINTS=24\n"
    f"##XYDATA=(X++(Y..Y))\n400 {SPACED}\n##END=\n"
)


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("text", [TABLE, "Run 12\n" + TABLE, JCAMP], ids=["bare", "title", "JCAMP"])
def test_gzipped_text(read, text, encoding):
    content = text.encode(encoding)
    assert_spectra(read(gzip.compress(content), "a.gz"), X[0])
    assert_spectra(read(gzip.compress(content[:100]) + gzip.compress(content[100:])), X[0])


@pytest.mark.parametrize("layout", ["rows", "columns"])
def test_our_own_files_gzipped(read, tmp_path, layout):
    spectra = pd.DataFrame(X[:2], ["007", "dark"], AXIS)
    write_spectra(spectra, tmp_path / "a.csv", layout=layout)
    assert read(gzip.compress((tmp_path / "a.csv").read_bytes())).equals(spectra)


@pytest.mark.parametrize(
    "damage",
    [lambda b: b[:-20], lambda b: b[:-8] + bytes(8), lambda b: b[:10] + b"\xff" * 9 + b[19:]],
    ids=["cut", "checksum", "garbled"],
)
def test_damaged_gzip(read, damage):
    with pytest.raises(ValueError, match="damaged or cut short"):
        read(damage(gzip.compress(TABLE.encode())))


def test_gzip_keeps_to_the_limits(read, monkeypatch):
    with pytest.raises(ValueError, match=r"line 25 has a cell, .* limit of 1,000,000"):
        read(gzip.compress((TABLE + "1," + "2" * 1_100_000).encode()))
    repeats = JCAMP.replace(SPACED, "A1" + "\n400 1S999999" * 3).replace("=24", "=9000000")
    with pytest.raises(ValueError, match=r"limit of 1,0\d\d,\d+ points"):
        read(gzip.compress((repeats + "$$\n" * 400_000).encode()))
    monkeypatch.setattr(packed, "_MOST_BYTES", 1000)
    text = TABLE + "\n" * 100_000
    with pytest.raises(ValueError, match=r"unpacks to more than the limit .* Unpack it first"):
        read(gzip.compress(text.encode()))
    assert_spectra(read(text), X[0])


def test_gzip_that_holds_no_text(read):
    array, tar = io.BytesIO(), io.BytesIO()
    np.save(array, X)
    with tarfile.open(fileobj=tar, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a.txt"))
    book = as_workbook(side_by_side(AXIS, X[0]))
    for content in (array.getvalue(), tar.getvalue(), book, gzip.compress(TABLE.encode())):
        with pytest.raises(ValueError, match="Unpack it first"):
            read(gzip.compress(content))
    with pytest.raises(ValueError, match=r"binary file.*Export it as text"):
        read(gzip.compress(bytes(range(256))))


def test_zip_names_the_members_that_can_be_read(read):
    members = {"README": "Some words", "a.csv": TABLE, "b.jdx": JCAMP, "c.bin": bytes(range(256))}
    with pytest.raises(ValueError, match=r"Unpack it first, and read 'a\.csv', 'b\.jdx'$"):
        read(zipped(members), "a.zip")
    for name in ("a.csv", "b.jdx"):
        assert_spectra(read(members[name], name), X[0])


DATUMS = "<RawData>\n" + "".join(f"<Datum>1,{line}</Datum>\n" for line in TABLE.split())


@pytest.mark.parametrize(
    ("name", "members"),
    [
        ("a.brml", {"Experiment0/RawData0.xml": f'<?xml version="1.0"?>\n{DATUMS}</RawData>'}),
        ("a.zip", {"Experiment0/RawData0.xml": f'<?xml version="1.0"?>\n{DATUMS}</RawData>'}),
        ("a.zip", {"content.xml": "<a><b/></a>", "1.CH": bytes(range(256))}),
        ("a.rasx", {"root.xml": "<a><b/></a>", "Data0/Profile0.txt": TABLE}),
    ],
)
def test_instruments_own_zip_is_to_be_exported(read, name, members):
    with pytest.raises(ValueError, match="Export the spectra as text") as caught:
        read(zipped(members), name)
    assert "Unpack" not in str(caught.value)


MARKUP = {
    "list": f'<?xml version="1.0"?>\n<scan>\n<counts unit="1">{SPACED}</counts>\n</scan>\n',
    "no declaration": f"<scan>\n<y>{SPACED}</y>\n<y>{SPACED}</y>\n</scan>\n",
    "attribute": f'<scan id="1">\n<y values="{SPACED}"/>\n</scan>\n',
    "points": DATUMS + "</RawData>\n",
    "table": f'<?xml version="1.0"?>\n<data>{TABLE.strip()}</data>\n',
    "HTML": "<html><table>\n" + "<tr><td>400</td><td>7</td></tr>\n" * 20 + "</table></html>\n",
    "JSON": json.dumps({"x": AXIS.tolist(), "y": X[0].tolist()}),
    "JSON rows": json.dumps(X.tolist()).replace("], ", "],\n"),
}


@pytest.mark.parametrize("options", [{}, {"layout": "rows"}, {"layout": "columns"}], ids=str)
@pytest.mark.parametrize("kind", MARKUP)
def test_markup_is_to_be_exported(read, kind, options):
    with pytest.raises(ValueError, match=r"it is (XML|HTML|JSON), .* Export it [\w ]+$"):
        read(MARKUP[kind], **options)


@pytest.mark.parametrize(
    "text",
    [f'<?xml version="1.0"?>\n<data>\n{TABLE}</data>\n', f"<301 K>\n{TABLE}", f"[Data]\n{TABLE}"],
    ids=["XML", "angle brackets", "square brackets"],
)
def test_plain_table_between_markup_is_read(read, text):
    assert_spectra(read(text), X[0])


def test_xml_of_settings_holds_no_table(read):
    with pytest.raises(NoTableError, match="it is XML"):
        read('<?xml version="1.0"?>\n<settings>\n<laser>785</laser>\n</settings>\n')
