"""Words that start far down a table, and numbers that a workbook holds as text."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.io.sheets import AXIS, X, as_text, as_workbook, assert_spectra, side_by_side

pytestmark = pytest.mark.filterwarnings("error")

MANY = np.tile(X, (80, 1))  # its table is longer than the first block of a file


def long_table(samples, remarks, place):
    columns = [["sample", *np.repeat(samples, 24)], ["shift", *np.tile(AXIS, len(MANY))]]
    columns.append(["intensity", *MANY.ravel()])
    if remarks:
        columns.insert(place, ["remark", *remarks])
    return as_text(side_by_side(*columns))


@pytest.mark.parametrize("options", [{}, {"x_column": "shift", "y_column": "intensity"}])
@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize("late", [["rerun"] * 24, ["rerun", *[None] * 47], [None, "spike", None]])
def test_late_remark_in_long_form(read, late, place, options):
    samples = [f"s{i}" for i in range(len(MANY))]
    spectra = read(long_table(samples, [None] * (MANY.size - len(late)) + late, place), **options)
    assert_spectra(spectra, MANY)
    assert spectra.index.get_level_values("sample").tolist() == samples
    if late[0] and not options:
        assert spectra.index.get_level_values("remark").dropna().tolist() == ["rerun"]


@pytest.mark.parametrize("place", [-1, -3])
def test_late_name_among_numbered_samples(read, place):
    samples = list(map(str, range(len(MANY))))
    samples[place] = "QC"
    assert_spectra(read(long_table(samples, None, 0)), MANY, samples)


def test_late_typo_is_still_refused(read):
    text = long_table(range(len(MANY)), [None], 1)
    with pytest.raises(ValueError, match=r"line 11521: '\d+\.\d+x' is not a number"):
        read(text[:-1] + "x\n")


def test_late_typos_do_not_cost_a_column_of_labels(read):
    text = long_table(range(len(MANY)), None, 0)
    text = text.replace("\n470,405.0", "\n47o,405.0").replace("\n470,410.0", "\n4t0,410.0")
    with pytest.raises(ValueError, match="'47o' is not a number"):
        read(text, y_column="intensity")


def test_late_remark_beside_a_long_spectrum(read):
    remarks = [*[None] * (MANY.size - 5), "lamp changed"]
    rows = side_by_side(0.5 * np.arange(MANY.size), MANY.ravel(), remarks)
    assert_array_equal(read(as_text([["time", "signal", "remark"], *rows])), [MANY.ravel()])


def test_remark_in_a_column_that_other_lines_leave_out(read):
    lines = as_text(side_by_side(AXIS, X[0])).splitlines()
    lines[12] += ",spike"
    assert_spectra(read("\n".join(["shift,counts,remark", *lines])), X[0], ["counts"])
    with pytest.raises(ValueError, match="line 14: it has 3 cells"):
        read("\n".join(["shift,counts", *lines]))


def test_summary_below_columns_is_a_footer(read):
    rows = [["Shift", "a", "b"], *side_by_side(AXIS, *X[:2])]
    rows += [[name, 1.5, 2.5] for name in ("Min", "Max", "Mean")]
    assert_spectra(read(as_text(rows)), X[:2])


def pasted(value):
    return value if value % 1 == 0 else str(value).replace(".", ",")


@pytest.mark.parametrize("in_rows", [False, True])
@pytest.mark.parametrize("as_text_in", [(0, 1, 2), (1, 2), (2,), (0,)])
def test_decimal_commas_pasted_into_a_workbook(read, as_text_in, in_rows):
    lines = [
        [name, *(map(pasted, line) if i in as_text_in else line)]
        for i, (name, line) in enumerate([("Shift", AXIS), ("a", X[0]), ("b", X[1])])
    ]
    content = as_workbook(lines if in_rows else side_by_side(*lines), notes=[["Laser", 785]])
    assert_spectra(read(content), X[:2], ["a", "b"])


def test_lines_pasted_below_a_real_number(read):
    lines = as_text(side_by_side(AXIS, X[0]), ";", ",").split()
    assert_spectra(read(as_workbook([["Laser", 785], *([line] for line in lines)])), X[0])


def test_labels_with_commas_stay_as_they_are(read):
    rows = [["id", *AXIS], ["1,2", *X[0]], ["1,3", *X[1]]]
    assert_spectra(read(as_workbook(rows)), X[:2], ["1,2", "1,3"])


def test_pasted_commas_that_may_separate_thousands(read):
    content = as_workbook(side_by_side(AXIS, [f"1,{100 + i}" for i in range(24)]))
    with pytest.raises(ValueError, match=r'1\.100 with decimal=",", or 1100 with decimal="\."'):
        read(content)
    assert_spectra(read(content, decimal="."), 1100 + np.arange(24))
    assert_spectra(read(content, decimal=","), (1100 + np.arange(24)) / 1000)


def test_comma_that_the_spreadsheet_took_for_thousands(read):
    values = [*["1,25", "1,3"] * 6, 1255, *["1,2"] * 11]
    with pytest.warns(UserWarning, match="line 13: 1255 may have lost its decimal comma"):
        read(as_workbook(side_by_side(AXIS, values)))
