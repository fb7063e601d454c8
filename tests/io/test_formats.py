"""Files that are not delimited text. `read` names them all .txt, so content decides."""

import io
import json
import logging
import os
import sys
import threading
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import netcdf_file, savemat
from scipy.io.matlab import MatlabObject

from skbaseline.io import read_spectra
from skbaseline.io.formats import common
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


def test_opus_matches_are_not_spectra(read):
    assert_spectra(read(opus(ENDS, {"a": X[2], "sm": X[0], "match": X[1]})), AXIS, X[2])
    assert_spectra(read(opus(ENDS, {"match": X[1], "sm": X[0]})), AXIS, X[0])
    with pytest.raises(ValueError, match="holds no spectra"):
        read(opus(ENDS, {"match": X[1]}))


def test_what_a_file_says_of_itself_is_kept(read):
    assert read(opus(ENDS, {"t": X[0]})).attrs == {"quantity": "Transmittance"}
    assert read(wdf(AXIS, X, [])).attrs == {"axis_name": "Raman shift (1/cm)"}
    content = bytearray(spc([(0, None, floats(X[0]))], ends=ENDS))
    content[28:30], content[88:91] = [3, 129], b"oak"
    expected = {"axis_name": "Wavelength (nm)", "title": "oak", "quantity": "Reflectance"}
    assert read(bytes(content)).attrs == expected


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


def test_npy_too_large_for_memory_is_told_from_one_cut_short(read, monkeypatch):
    header = {"descr": "<f8", "fortran_order": False, "shape": (2**29, 2**29)}
    with pytest.raises(ValueError, match=r"damaged .*too short for an array"):
        read(saved(np.lib.format.write_array_header_1_0, header))
    monkeypatch.setattr(np, "load", lambda *_, **__: np.empty(2**58))
    for save in (np.save, np.savez):
        with pytest.raises(OSError, match="does not fit in memory"):
            read(saved(save, X))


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


def cell(*rows):
    array = np.empty((len(rows), len(rows[0])), dtype=object)
    for place in np.ndindex(array.shape):
        array[place] = rows[place[0]][place[1]]
    return array


def data_set(values, axis, name="oak"):
    """As PLS_Toolbox and WITec save one."""
    n_spectra, n_points = values.shape
    return {
        "name": name,
        "data": values,
        "axisscale": cell([0.5 * np.arange(n_spectra), "µm"], [axis, "rel. 1/cm"]),
        "include": cell([1 + np.arange(n_spectra)], [1 + np.arange(n_points)]),
    }


def test_matlab_data_set_as_struct_or_object(read):
    fields = data_set(X[:1], AXIS)
    record = np.array([tuple(fields.values())], [(name, object) for name in fields])
    for variable in (fields, MatlabObject(record, "dataset")):
        spectra = read(saved(savemat, {"run": variable}))
        assert_spectra(spectra, AXIS, X[0])
        assert spectra.attrs == {"axis_name": "rel. 1/cm", "title": "oak"}


def test_each_matlab_data_set_has_its_own_axis(read):
    content = saved(savemat, {"a": data_set(X, AXIS), "b": data_set(X + 1, AXIS + 1)})
    with pytest.raises(ValueError, match=r"'a.data'.*'b.data'.*y_column"):
        read(content)
    assert_spectra(read(content, y_column="b.data"), AXIS + 1, X + 1)


@pytest.mark.parametrize(
    "variables",
    [
        {"all": cell([AXIS, X])},
        {"X": X, "info": cell(["laser", 785], ["scale", AXIS])},
        {"X": X, "info": cell([{"shift": AXIS}, 1], [2, 3])},
        {"X": X, "v": cell(AXIS.tolist())},
        {"X": X, "v": AXIS.astype(str)},
        {"X": X, "v": cell([f"{x} nm" for x in AXIS])},
        {"X": X, "v": " ".join(map(str, AXIS))},
        {"X": X, "wavelengths": AXIS.astype(str), "notes": cell([POINTS + 0.5, "x"])},
    ],
)
def test_axis_in_a_cell_or_as_text(read, variables):
    assert_spectra(read(saved(savemat, variables)), AXIS, X)


def test_codes_of_samples_are_no_axis(read):
    codes = (1000 + POINTS).astype(str)
    values = np.tile(X, (5, 1))
    assert_spectra(read(saved(np.savez, X=values, ids=codes)), POINTS, values, codes.tolist())


@pytest.mark.parametrize(
    ("arrays", "reason"),
    [
        ({"v": AXIS[1:]}, "19 values for 20 points"),
        ({"edges": np.arange(21) * 2.5}, "21 values for 20 points"),
        ({"v": AXIS[1:].astype(str)}, "19 values for 20 points"),
        ({"wavenumber_range": ENDS}, "2 values for 20 points"),
        ({"shift": np.roll(AXIS, 9)}, "not all numbers in order"),
        ({"columns": AXIS.astype(object)}, "not loaded"),
    ],
)
def test_points_are_never_numbered_silently(read, arrays, reason):
    content = saved(np.savez, X=X, **arrays)
    with pytest.warns(UserWarning, match=f"numbered from 0, but '{next(iter(arrays))}'.*{reason}"):
        assert_spectra(read(content), POINTS, X)
    assert_spectra(read(content, has_axis=False), POINTS, X)


def test_cube_with_a_short_last_side(read):
    content = saved(np.save, X.T.reshape(20, 2, 2))
    with pytest.warns(UserWarning, match='only 2 points. Say layout="columns"'):
        read(content)
    assert_spectra(read(content, layout="columns"), POINTS, X, [*np.ndindex(2, 2)])
    assert read(content, layout="rows").shape == (40, 2)


def test_pickles_are_never_loaded(read):
    objects = np.array([{}, {}, {}, {}])
    with pytest.raises(ValueError, match="allow_pickle"):
        read(saved(np.save, objects))
    assert_spectra(read(saved(np.savez, X=X, x=AXIS, notes=objects)), AXIS, X)


SAMPLES = {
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
    with pytest.raises(ValueError, match=r"damaged|no single result"):
        read(content[:-70])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@pytest.mark.parametrize("kind", ["renishawWiRE", "brukeropus", "pyarrow", "text"])
def test_a_pipe_reads_as_a_file_does(read, tmp_path, kind):
    content = saved(np.savetxt, np.c_[AXIS, X[0]]) if kind == "text" else SAMPLES[kind]()
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[content], daemon=True).start()
    assert read_spectra(pipe).equals(read(content))


def test_other_threads_are_heard_during_reading(capfd, caplog):
    def speak():
        print("printed")
        logging.getLogger("spectrochempy-omnic").error("logged")
        warnings.warn("warned", stacklevel=1)

    with pytest.warns(UserWarning, match="warned"), common.muted("spectrochempy-omnic"):  # noqa: PT031
        logging.getLogger("spectrochempy-omnic").error("muted")
        (thread := threading.Thread(target=speak)).start()
        thread.join()
    assert capfd.readouterr().out == "printed\n"
    logging.getLogger("spectrochempy-omnic").error("afterwards")
    assert caplog.messages == ["logged", "afterwards"]
    capfd.readouterr()  # The library, once imported, also logs to standard error.
    caplog.clear()


@pytest.mark.parametrize("far", ["ALL100000", "XFD1048576", "XFD1300"])
def test_workbook_with_a_far_cell_names_the_limit(read, far):
    book = openpyxl.Workbook()
    book.active["A1"], book.active[far] = 1, "note"
    sheet = book.create_sheet("raw")
    for row in np.c_[AXIS, X[0]].tolist():
        sheet.append(row)
    with pytest.raises(ValueError, match=r"limit .* 1,0\d\d,\d\d\d cells.*sheet=NAME"):
        read(saved(book.save))
    assert_spectra(read(saved(book.save), sheet="raw"), AXIS, X[0])


def test_workbook_in_a_program_with_no_interpreter(read, monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    assert_spectra(read(xlsx(a=np.c_[AXIS, X[0]].tolist())), AXIS, X[0])


def test_parquet_that_unpacks_past_the_limit(read):
    with pytest.raises(ValueError, match=r"limit of [\d,]+ cells"):
        read(pd.DataFrame(np.zeros((700_000, 2)), columns=["x", "y"]).to_parquet())
