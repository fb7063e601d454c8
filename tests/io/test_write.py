import csv
import stat

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

from skbaseline.io import read_spectra, write_spectra

FORMULAS = ["=1+1", "+a", "-b", "@c"]
INDEXES = {
    "default": pd.RangeIndex(4),
    "formulas": pd.Index(FORMULAS, name="=name"),
    "apostrophes": pd.Index(["'=a", "'b", "'", ""]),
    "text like numbers": pd.Index(["1", "2.50", "007", "1e3"]),
    "text like missing": pd.Index(["NA", "nan", np.nan, "None"]),
    "punctuation": pd.Index(['a,"b"', " c ", "d\ne", "#µ;\t試"], name='x, "y"'),
    "line breaks": pd.Index(
        ["a\n" * 50, "b\r\nc\r", "\n##JCAMP-DX=5\n", "\0\1\2" * 99], name="\n" * 30
    ),
    "quantities": pd.Index(["dark", "raw", "Wavelength", "std"], name="a \\ b"),
    "named like an axis": pd.Index([200.0, 210.0, 220.0, 1 / 3], name="wavelength"),
    "large integers": pd.Index([2**62 + 1, -5, 0, 7], name="400"),
    "mixed": pd.Index([1, "1", 2.5, "b"]),
    "dates": pd.Index([pd.Timestamp(f"2024-01-0{day} 12:30:00") for day in (1, 2, 3, 4)]),
    "levels": pd.MultiIndex.from_arrays(
        [list("aabb"), [0.5, np.nan, -2, 1e-9], [3, 3, 1, 1], [True, False, True, True]],
        names=["sample", None, "class", "valid"],
    ),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.csv"


def assert_round_trip(spectra, path):
    for layout in ("rows", "columns"):
        write_spectra(spectra, path, layout=layout)
        assert_frame_equal(read_spectra(path), spectra, check_exact=True)


@pytest.mark.parametrize("name", INDEXES)
def test_index_round_trips(path, name):
    values = np.random.default_rng(0).normal(size=(4, 3))
    assert_round_trip(pd.DataFrame(values, INDEXES[name], [0.1, 1 / 3, 1e22]), path)


@pytest.mark.parametrize("labels", [["a"] * 40, ["a\nb"] * 40], ids=["in bulk", "by line"])
def test_every_bit_round_trips(path, labels):
    bits = np.random.default_rng(0).integers(0, 2**63 - 2**52, (40, 500), dtype=np.uint64)
    values = bits.view(float)
    values[0, :5] = [-0.0, 5e-324, np.inf, -np.inf, np.finfo(float).max]
    write_spectra(pd.DataFrame(values, labels, np.arange(500.0)), path)
    assert_array_equal(read_spectra(path).to_numpy().view(np.uint64), bits)


def test_missing_rows_and_edges_round_trip(path):
    values = np.full((3, 4), np.nan)
    values[1, 1:3] = 2, 5
    assert_round_trip(pd.DataFrame(values, ["a", "b", np.nan], [1.0, 2.0, 3.0, 4.0]), path)


@pytest.mark.parametrize("axis", [[5.0], [-1e-05, 3.0], [3.0, 1.0, 2.0, 2.0]])
@pytest.mark.parametrize("n_spectra", [1, 30])
def test_any_shape_and_axis_round_trips(path, n_spectra, axis):
    values = np.arange(n_spectra * len(axis), dtype=float).reshape(n_spectra, -1)
    assert_round_trip(pd.DataFrame(values, columns=axis), path)


def test_other_programs_see_plain_csv_without_formulas(path):
    write_spectra(pd.DataFrame(np.float32([[0.5, -2]] * 4), FORMULAS, ["400", 401]), path)
    with open(path, encoding="utf-8-sig", newline="") as stream:
        header, *rows = csv.reader(stream)
    assert header == ["", "400.0", "401.0"]
    assert rows == [["'" + name, "0.5", "-2.0"] for name in FORMULAS]


@pytest.mark.parametrize(
    ("spectra", "error", "message"),
    [
        (np.ones((2, 2)), TypeError, "must be a DataFrame"),
        (pd.DataFrame(columns=[1.0]), ValueError, "nothing to write"),
        (pd.DataFrame({"mg": [1], 400: [2]}), ValueError, r"set_index\('mg'"),
        (pd.DataFrame({400: ["a"]}), ValueError, "Column 400 holds"),
    ],
)
def test_bad_input_leaves_the_old_file(path, spectra, error, message):
    path.write_text("old")
    with pytest.raises(error, match=message):
        write_spectra(spectra, path)
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_interrupted_write_leaves_the_old_file(path):
    class Interrupt:
        def __str__(self):
            raise KeyboardInterrupt

    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_spectra(pd.DataFrame([[1.0], [2.0]], ["a", Interrupt()]), path)
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("step", ["os.fsync", "shutil.copymode", "os.replace"])
@pytest.mark.parametrize("stop", [SystemExit, KeyboardInterrupt, BaseException])
def test_no_temporary_file_is_left_at_any_step(path, monkeypatch, step, stop):
    def interrupt(*arguments):
        assert len(list(path.parent.iterdir())) == 2
        raise stop("stopped")

    path.write_text("old")
    monkeypatch.setattr(step, interrupt)
    with pytest.raises(stop, match="stopped"):
        write_spectra(pd.DataFrame([[1.0, 2.0]]), path)
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_replacing_keeps_permissions(path):
    path.touch(0o600)
    before = stat.S_IMODE(path.stat().st_mode)
    write_spectra(pd.DataFrame([[1.0, 2.0]]), path)
    assert stat.S_IMODE(path.stat().st_mode) == before


def test_missing_folder_is_reported_by_the_given_name(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"out\.csv"):
        write_spectra(pd.DataFrame([[1.0, 2.0]]), tmp_path / "absent" / "out.csv")


@settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.text(), min_size=1, max_size=3), st.none() | st.text(min_size=1))
def test_any_text_round_trips(path, labels, name):
    values = np.full((len(labels), 2), [np.nan, 1.5])
    assert_round_trip(pd.DataFrame(values, pd.Index(labels, name=name), [1.0, 2.0]), path)


def test_one_spectrum_in_columns_is_two_plain_columns(path):
    spectrum = pd.DataFrame([[0.5, -2.0]], columns=[400.0, 402.5])
    spectrum.attrs = {"axis_name": "Raman shift (1/cm)", "title": "1,3-butadiene"}
    write_spectra(spectrum, path, layout="columns")
    table = pd.read_csv(path).to_dict("list")
    assert table == {"Raman shift (1/cm)": [400, 402.5], "1,3-butadiene": [0.5, -2]}
    assert read_spectra(path).attrs == spectrum.attrs
    path.write_text(path.read_text("utf-8"), "utf-8")  # as an editor saves it
    assert_array_equal(read_spectra(path), spectrum)


def test_rows_wider_than_excel_get_a_hint(path, recwarn):
    write_spectra(pd.DataFrame(np.ones((1, 16_383))), path)
    write_spectra(pd.DataFrame(np.ones((1, 16_384))), path, layout="columns")
    assert not recwarn
    with pytest.warns(UserWarning, match='Excel.*layout="columns"'):
        write_spectra(pd.DataFrame(np.ones((1, 16_384))), path)


def test_unknown_layout(path):
    with pytest.raises(ValueError, match="layout='long'"):
        write_spectra(pd.DataFrame([[1.0]]), path, layout="long")


def test_own_file_that_was_cut_short_is_told(path):
    write_spectra(pd.DataFrame([[1.0, 2.25, 4], [3, 5.5, 2.125]], ["a", "b"], [1, 2, 3]), path)
    content = path.read_bytes()
    path.write_bytes(content[:-2])
    with pytest.warns(UserWarning, match="cut short"):
        read_spectra(path)
    path.write_bytes(content[:-7] + b"\n")
    with pytest.raises(ValueError, match="line 3"):
        read_spectra(path)


@pytest.mark.parametrize(
    ("name", "heading", "attrs"),
    [(None, "Shift (1/cm) \\ ", {"axis_name": "Shift (1/cm)"}), ("sample", "sample", {})],
)
def test_rows_keep_the_name_of_the_axis_if_the_corner_is_free(tmp_path, name, heading, attrs):
    spectra = pd.DataFrame([[1.0, 2.0]], pd.Index(["oak"], name=name), [3.0, 4.0])
    spectra.attrs["axis_name"] = "Shift (1/cm)"
    write_spectra(spectra, tmp_path / "a.csv")
    found = read_spectra(tmp_path / "a.csv")
    pd.testing.assert_frame_equal(found, spectra)
    assert found.attrs == attrs
    assert pd.read_csv(tmp_path / "a.csv").columns[0] == heading
