"""Files that are not delimited text. `read` names them all .txt, so content decides."""

import io
import json
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import netcdf_file, savemat

from skbaseline.io import read_spectra
from tests.io.vendors import floats, omnic, opus, spc, wdf

AXIS = 1000 - 2.5 * np.arange(20)
ENDS = AXIS[0], AXIS[-1]
POINTS = np.arange(20)
X = np.random.default_rng(0).integers(0, 4000, (4, 20)) / 4

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def libraries_stay_silent(capfd, caplog):
    yield
    assert capfd.readouterr() == ("", "")
    assert caplog.get_records("call") == []


def assert_spectra(spectra, axis, values, labels=None):
    assert spectra.columns.dtype == spectra.to_numpy().dtype == np.float64
    assert_array_equal(spectra.columns, axis)
    assert_array_equal(spectra, np.atleast_2d(values))
    assert spectra.index.tolist() == (labels or list(range(len(spectra))))


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    return saved(book.save)


def jcamp(data, n_points, title="a", last=104):
    return (
        f"##TITLE={title}\n##JCAMP-DX=4.24 $$ note\n##DATE=2020\nmore\n##FIRSTX=100\n"
        f"##LASTX={last}\n##YFACTOR=0.5\n##NPOINTS={n_points}\n##XYDATA=(X++(Y..Y))\n{data}\n##END=\n"
    )


def test_measured_files_give_their_recorded_values(data_dir):
    for name, expected in json.loads((data_dir / "formats.json").read_text()).items():
        spectra = read_spectra(data_dir / "formats" / name)
        assert list(spectra.shape) == expected["shape"]
        first = spectra.columns[0], spectra.iloc[0, 0]
        assert_allclose(first, (expected["x_first"], expected["y_first"]), rtol=1e-6)


def test_measured_wdf_matches_the_instruments_own_export(data_dir):
    spectra = read_spectra(data_dir / "formats" / "nCal.wdf")
    twin = np.loadtxt(data_dir / "formats" / "nCal_twin.txt").T
    assert_allclose([spectra.columns, spectra.iloc[0]], twin, rtol=0, atol=1e-6)


@pytest.mark.parametrize("book", [xlsx, xls])
def test_workbook_follows_the_rules_for_text(read, book):
    table = [["Run 12"], [], [None, "nm", 'oak "5"', "ash"]]
    table += [[None, *row] for row in np.c_[AXIS, X[:2].T].tolist()]
    notes = [["Laser", 785], ["Operator", "A"]]
    assert_spectra(read(book(notes=notes, raw=table)), AXIS, X[:2], ['oak "5"', "ash"])
    content = book(raw=table, other=[[], ["id", *AXIS], ["elm", *X[2]], ["fir", "x", *X[3, 1:]]])
    with pytest.raises(ValueError, match=r"'raw' \(\d\), 'other' \(\d\)\. Choose with sheet="):
        read(content)
    with pytest.raises(ValueError, match="sheet 'other': line 4: 'x' is not a number"):
        read(content, sheet="other")
    assert_spectra(read(content, sheet=-1, lines=(2, 3)), AXIS, X[2], ["elm"])


def test_numbers_in_a_workbook_are_never_thousands(read):
    assert_spectra(read(xlsx(a=[[1, 1.234], [2, 990], [3, 2.125]])), [1, 2, 3], [1.234, 990, 2.125])


def test_text_pasted_into_a_workbook(read):
    assert_spectra(read(xlsx(a=[["1;0,5"], ["2;7,25"], ["3;2"]])), [1, 2, 3], [0.5, 7.25, 2])


def test_parquet_in_each_layout(read):
    frame = pd.DataFrame(X[:2], pd.Index(["oak", "ash"], name="id"), AXIS).rename_axis(columns="nm")
    long = frame.stack().rename("counts").reset_index()
    for table in (frame.rename(columns=str), frame.T, long):
        assert_spectra(read(table.to_parquet()), AXIS, X[:2], ["oak", "ash"])


@pytest.mark.parametrize(
    "data",
    [
        "100 10 12 12 $$ note\n103 12 -4",
        "100+10+12+12\n103+12-4",
        "100A0A2Ud",
        "100A0K%\n102A2%j6\n104d",
        "100A0K%T\n103A2j6\n104d",
    ],
)
def test_jcamp_in_each_compression(read, data):
    assert_spectra(read(jcamp(data, 5)), np.arange(100, 105), [5, 6, 6, 6, -2])


def test_jcamp_that_its_library_alone_would_misread(read):
    assert_array_equal(read(jcamp("100D8K\n104E0", 2)), [[24, 25]])
    assert_array_equal(read(jcamp("100AJS1", 12)), [np.arange(1, 13) / 2])


@pytest.mark.parametrize("link", ["", "##TITLE=all\n##JCAMP-DX=5\n##DATA TYPE=LINK\n##BLOCKS=3\n"])
def test_jcamp_with_several_blocks(read, link):
    peaks = "##TITLE=peaks\n##PEAK TABLE=(XY..XY)\n100,2\n##END=\n"
    first = link + jcamp("100 2 8 4", 3, "oak") + peaks
    spectra = read(first + jcamp("100 6 2 4", 3, "ash"))
    assert_spectra(spectra, [100, 102, 104], [[1, 4, 2], [3, 1, 2]], ["oak", "ash"])
    unlike = first + jcamp("100 6 2 4", 3, "ash", last=102)
    with pytest.raises(ValueError, match=r"different axes: 'oak' \(0\), 'ash' \(1\).*y_column"):
        read(unlike)
    assert_spectra(read(unlike, y_column="ash"), [100, 101, 102], [3, 1, 2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (jcamp("100 1 2 3", 5), "3 points, where ##NPOINTS is 5"),
        (jcamp("100AJJ\n102EJJ", 5), "does not start with the last value"),
        (jcamp("100AJJBC", 5), "mixes differences and values"),
        ("##TITLE=a\n##JCAMP-DX=5\n##DATA TYPE=NMR SPECTRUM\n##NTUPLES=NMR\n", "nmrglue"),
        ("##TITLE=a\n##PEAK TABLE=(XY..XY)\n1,2\n3,4\n", "at most a peak table"),
    ],
    ids=lambda value: value[:12],
)
def test_jcamp_that_would_be_misread(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_spc_of_scaled_integers(read):
    content = spc([(0, None, (X[0] * 4).astype("<i4").tobytes())], exponent=30, ends=ENDS)
    assert_spectra(read(content + b"padding"), AXIS, X[0])


def test_spc_series_keeps_its_order_and_times(read):
    traces = [(z, None, floats(row)) for z, row in zip([3, 1, 8, 2], X, strict=True)]
    assert_spectra(read(spc(traces, flags=0x0C, ends=ENDS)), AXIS, X, [3, 1, 8, 2])


def test_spc_with_an_axis_for_each_spectrum(read):
    content = spc([(0, AXIS, floats(X[0])), (1, AXIS + 1, floats(X[1]))], flags=0xD4)
    with pytest.raises(ValueError, match=r"different axes.*y_column"):
        read(content)
    assert_spectra(read(content, y_column=1), AXIS + 1, X[1])


@pytest.mark.parametrize("padding", [0, 64])
def test_wdf_map_keeps_its_coordinates(read, padding):
    origins = [(3, True, [0, 5, 0, 5]), (4, True, [1, 1, 2, 2]), (17, False, [0] * 4)]
    spectra = read(wdf(AXIS, X, origins) + bytes(padding))
    assert_spectra(spectra, AXIS, X, [(0, 1), (5, 1), (0, 2), (5, 2)])
    assert spectra.index.names == ["X", "Y"]


def test_omnic_spectrum_and_group(read):
    assert_spectra(read(omnic(ENDS, X[:1])), AXIS, X[0])
    assert_spectra(read(omnic(ENDS, X[:2], ["oak", "ash"])), AXIS, X[:2], ["oak", "ash"])


def test_opus_gives_its_one_result(read):
    channels = {"sm": X[0], "rf": X[1]}
    assert_spectra(read(opus(ENDS, channels)), AXIS, X[0])
    assert_spectra(read(opus(ENDS, {"a": X[2], **channels})), AXIS, X[2])
    content = opus(ENDS, {"a": X[2], "t": X[3], **channels})
    with pytest.raises(ValueError, match=r"t is Transmittance, a is Absorbance.*y_column"):
        read(content)
    assert_spectra(read(content, y_column="t"), AXIS, X[3])


def andi(**variables):
    stream = io.BytesIO()
    with netcdf_file(stream, "w") as file:
        file.createDimension("point", 20)
        for name, values in variables.items():
            file.createVariable(name, "d", ("point",) * np.ndim(values)).data[...] = values
        file.flush()
        return stream.getvalue()


def test_andi_chromatograms(read):
    content = andi(ordinate_values=X[0], actual_sampling_interval=0.5, actual_delay_time=2)
    assert_spectra(read(content), 2 + POINTS / 2, X[0])
    content = andi(scan_index=POINTS, total_intensity=X[1], scan_acquisition_time=AXIS[::-1])
    assert_spectra(read(content), AXIS[::-1], X[1])


@pytest.mark.parametrize(
    ("array", "axis", "values"),
    [
        (X[0], POINTS, X[0]),
        (X, POINTS, X),
        (np.c_[AXIS, X.T], AXIS, X),
        (np.r_[[AXIS], X], AXIS, X),
    ],
)
def test_npy(read, array, axis, values):
    assert_spectra(read(saved(np.save, array)), axis, values)


def test_npy_that_is_tall_or_a_cube(read):
    with pytest.raises(ValueError, match="layout="):
        read(saved(np.save, X.T))
    assert_spectra(read(saved(np.save, X.T), layout="columns"), POINTS, X)
    assert_spectra(read(saved(np.save, X.reshape(2, 2, 20))), POINTS, X, [*np.ndindex(2, 2)])


@pytest.mark.parametrize("save", [lambda file, arrays: np.savez(file, **arrays), savemat])
def test_named_arrays(read, save):
    conc = [0.1, 0.2, 0.3, 0.4]
    for values in (X, X.T):
        assert_spectra(read(saved(save, {"X": values, "x": AXIS, "conc": conc})), AXIS, X, conc)
    assert_spectra(read(saved(save, {"b": X[0], "a": AXIS})), AXIS, X[0])
    with pytest.raises(ValueError, match=r"the axis could be 'conc'.*has_axis=False"):
        read(saved(save, {"X": X, "conc": conc}))
    content = saved(save, {"train": X[:3], "test": X[2:], "x": AXIS})
    with pytest.raises(ValueError, match=r"'train' \(0\), 'test' \(1\)\. Choose with y_column"):
        read(content)
    assert_spectra(read(content, y_column="test"), AXIS, X[2:])


def test_matlab_struct_with_a_cell_of_names(read):
    fields = {"data": X[:2], "shift": AXIS, "names": np.array(["oak", "birch"], dtype=object)}
    assert_spectra(read(saved(savemat, {"run": fields})), AXIS, X[:2], ["oak", "birch"])


def test_pickles_are_never_loaded(read):
    objects = np.array([{}, {}, {}, {}])
    with pytest.raises(ValueError, match="allow_pickle"):
        read(saved(np.save, objects))
    assert_spectra(read(saved(np.savez, X=X, x=AXIS, notes=objects)), AXIS, X)


SAMPLES = {
    "jcamp": lambda: jcamp("100 1 2 3 4 5", 5).encode(),
    "spc_io.low_level": lambda: spc([(0, None, floats(X[0]))], ends=ENDS),
    "renishawWiRE": lambda: wdf(AXIS, X, []),
    "spectrochempy_omnic": lambda: omnic(ENDS, X[:1]),
    "brukeropus": lambda: opus(ENDS, {"sm": X[0], "a": X[1]}),
    "python_calamine": lambda: xlsx(a=X.tolist()),
    "pyarrow": lambda: pd.DataFrame({"x": AXIS, "y": X[0]}).to_parquet(),
}


@pytest.mark.parametrize("library", SAMPLES)
def test_missing_library_gives_the_install_command(read, monkeypatch, library):
    content = SAMPLES[library]()
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ValueError, match=r'spectra.txt: .*pip install "\.\[formats\]"') as caught:
        read(content)
    assert isinstance(caught.value, ImportError)


@pytest.mark.parametrize("library", SAMPLES)
def test_file_cut_short_is_refused(read, library):
    content = SAMPLES[library]()
    with pytest.raises(ValueError, match=r"damaged|checks|no single result"):
        read(content[: -12 if library == "jcamp" else -70])
