"""Which cells are the axis, the intensities and the labels."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

AXIS = np.linspace(1800, 605, 240)
X = np.random.default_rng(0).integers(0, 5000, (20, 240)) / 4


def frame(index, n_points=240):
    index = index if isinstance(index, pd.Index) else pd.Index(index)
    return pd.DataFrame(X[: len(index), :n_points], index=index, columns=AXIS[:n_points])


def assert_same(spectra, expected):
    assert_frame_equal(spectra, expected, check_exact=True)


LABELS = {
    "names": pd.Index(["oak", "ash", "elm"], name="sample"),
    "one spectrum": pd.Index(["oak"], name="sample"),
    "repeated names": pd.Index(["oak", "oak", "elm"], name="sample"),
    "count": pd.RangeIndex(20),
    "times": pd.Index(np.arange(20) * 5.5),
    "concentrations": pd.Index([0.1, 0.2, 0.5], name="conc"),
    "codes": pd.Index(["001", "002", "010"], name="id"),
    "numbers, then text": pd.Index(["1", "2", "blank"], name="id"),
    "awkward": pd.Index(['5" cell', "a, b", "two\nlines", "NA", "#4"], name="sample"),
    "name, value, class": pd.MultiIndex.from_arrays(
        [["a", "b", "c"], [0.5, np.nan, 2.5], [1, 0, 1]], names=["sample", "glucose", "class"]
    ),
    "map": pd.MultiIndex.from_product([[0.5, 1.5], [0, 1, 2]]),
}


@pytest.mark.parametrize("labels", LABELS)
def test_rows_keep_their_labels_in_the_index(read, labels):
    expected = frame(LABELS[labels])
    assert_same(read(expected.to_csv()), expected)


def test_labels_after_the_intensities(read):
    spectra = read("400,401,402,octane,kind\n5,3,4,87.5,a\n6,1,7,91,b\n")
    assert spectra.index.names == ["octane", "kind"]
    assert spectra.index.tolist() == [(87.5, "a"), (91.0, "b")]
    assert_array_equal(spectra, [[5, 3, 4], [6, 1, 7]])


@pytest.mark.parametrize("n_spectra", [1, 2, 3, 20])
def test_rows_without_labels(read, n_spectra):
    expected = frame(pd.RangeIndex(n_spectra))
    assert_same(read(expected.to_csv(index=False)), expected)


@pytest.mark.parametrize("name", ["X{:g}", "{:g} nm", "wn_{:g}", "{:g}cm-1"])
def test_axis_inside_column_names(read, name):
    expected = frame(pd.Index([1, 2, 3], name="run"))
    assert_same(read(expected.rename(columns=name.format).to_csv()), expected)


@pytest.mark.parametrize("delimiter", [" ", "\t"])
def test_axis_line_without_a_corner_cell(read, delimiter):
    expected = frame(["oak", "ash"])
    assert_same(read(expected.to_csv(sep=delimiter, index_label=False)), expected)


def test_zero_as_corner_of_a_matrix(read):
    expected = frame([1.5, 3.0, 4.5]).iloc[:, ::-1]
    assert_same(read(expected.to_csv(index_label="0")), expected)


def test_more_numbered_rows_than_points(read):
    expected = frame(pd.RangeIndex(20), n_points=6)
    assert_same(read(expected.to_csv()), expected)


def test_spectrum_with_no_values_keeps_its_row(read):
    spectra = read("id,1,2,3\na,,,\nb,5,4,6\nc,,,\n")
    assert spectra.index.tolist() == ["a", "b", "c"]
    assert spectra.isna().all(axis=1).tolist() == [True, False, True]


@pytest.mark.parametrize("corner", ["", "Wavenumber", "x"])
@pytest.mark.parametrize(
    "labels",
    [["oak", "ash"], [0.1, 0.2, 0.5], list(range(20)), ["s1", "s2", "s4"], ["5 mM", "9 mM"]],
)
def test_columns_are_named_by_their_heading(read, corner, labels):
    expected = frame(labels)
    assert_same(read(expected.T.to_csv(index_label=corner)), expected)


def test_columns_without_headings(read):
    expected = frame(pd.RangeIndex(20))
    assert_same(read(expected.T.to_csv(header=False)), expected)


def test_columns_under_several_heading_lines(read):
    spectra = read("name,oak,ash\nconc,0.5,0.25\nnm,AU,AU\n1,5,2\n2,4,7\n3,6,1\n")
    assert spectra.index.names == ["name", "conc"]
    assert spectra.index.tolist() == [("oak", 0.5), ("ash", 0.25)]
    assert_array_equal(spectra, [[5, 4, 6], [2, 7, 1]])


def test_rising_intensities_are_not_an_axis(read):
    assert_array_equal(read("x,a,b\n1,10,20\n2,11,21\n3,12,22\n"), [[10, 11, 12], [20, 21, 22]])


def test_row_numbers_and_notes_are_not_spectra(read):
    spectra = read(",shift,counts,note\n0,400,5,\n1,402,9,peak\n2,404,4,\n")
    assert spectra.columns.tolist() == [400, 402, 404]
    assert_array_equal(spectra, [[5, 9, 4]])


def test_named_axis_need_not_come_first(read):
    spectra = read("counts,wavelength\n5,400\n9,402\n4,404\n")
    assert spectra.columns.tolist() == [400, 402, 404]
    assert_array_equal(spectra, [[5, 9, 4]])


PAIRS = "oak,,ash,,\nWavelength,Abs,Wavelength,Abs,\n1,5,1,2,\n2,4,2,7,\n3,6,{},1,\n"


def test_each_spectrum_with_its_own_copy_of_the_axis(read):
    spectra = read(PAIRS.format(3))
    assert spectra.index.tolist() == ["oak", "ash"]
    assert_array_equal(spectra, [[5, 4, 6], [2, 7, 1]])


def test_pairs_with_different_axes_are_not_merged(read):
    text = PAIRS.format(3.5)
    with pytest.raises(ValueError, match="x_column"):
        read(text)
    with pytest.raises(ValueError, match="y_column"):
        read(text, x_column=0)
    spectra = read(text, x_column=2, y_column=3)
    assert spectra.columns.tolist() == [1, 2, 3.5]
    assert_array_equal(spectra, [[2, 7, 1]])


DETECTOR = """Model;A1
Pixel;Wavelength;Raman Shift;Dark;Signal
0;;;11;7
1;800,5;240,5;12;NA
2;801;248;10;55
3;801,5;255,5;13;
4;802;263;11;42
5;;;12;9
"""


def test_several_axes_are_listed(read):
    with pytest.raises(ValueError, match=r"'Pixel'.*'Wavelength'.*'Raman Shift'.*x_column"):
        read(DETECTOR)


def test_different_quantities_are_listed(read):
    with pytest.raises(ValueError, match=r"'Dark' \(3\), 'Signal' \(4\).*y_column"):
        read(DETECTOR, x_column="Raman Shift")
    assert len(read(DETECTOR, x_column="Raman Shift", layout="columns")) == 2


@pytest.mark.parametrize(("x", "y"), [("Raman Shift", "Signal"), ("raman shift", ["4"]), (2, -1)])
def test_chosen_columns_lose_only_unmeasured_ends(read, x, y):
    spectra = read(DETECTOR, x_column=x, y_column=y)
    assert spectra.columns.tolist() == [248, 255.5, 263]
    assert_array_equal(spectra, [[55, np.nan, 42]])


def test_unknown_column_lists_the_choices(read):
    with pytest.raises(ValueError, match=r"x_column='Shift' is not one .*'Pixel' \(0\)"):
        read(DETECTOR, x_column="Shift")


def test_unnamed_second_calibration_is_not_a_spectrum(read):
    text = "".join(f"{i} {x} {y}\n" for i, (x, y) in enumerate(zip(AXIS, X[0], strict=True)))
    with pytest.raises(ValueError, match=r"axis: 0, 1\. Choose with x_column"):
        read(text)
    assert_array_equal(read(text, x_column=1), X[:1])


def test_unclear_orientation_is_settled_by_layout(read):
    text = ",10,20,30\n2,5,1,6\n4,3,9,2\n6,8,4,7\n"
    values = np.array([[5, 1, 6], [3, 9, 2], [8, 4, 7]])
    with pytest.raises(ValueError, match=r'layout="rows".*layout="columns"'):
        read(text)
    rows = pd.DataFrame(values, [2, 4, 6], [10.0, 20.0, 30.0], dtype=float)
    columns = pd.DataFrame(values.T, [10, 20, 30], [2.0, 4.0, 6.0], dtype=float)
    assert_same(read(text, layout="rows"), rows)
    assert_same(read(text, layout="columns"), columns)


@pytest.mark.parametrize(
    "text",
    [
        frame([0.1, 0.2, 0.3]).to_csv(header=False),
        frame(["a", "b", "c"]).to_csv(header=False),
        frame(pd.RangeIndex(20)).to_csv(header=False, index=False),
        "id,f1,f2,f3\n1,5,1,6\n2,3,9,2\n3,8,4,7\n4,1,1,2\n",
        "12,5\n17,25\n11,75\n14,5\n",
    ],
    ids=["ordered labels", "names", "matrix", "features", "one column"],
)
def test_table_without_an_axis_is_refused(read, text):
    with pytest.raises(ValueError, match="axis"):
        read(text)


def test_axis_that_turns_back_needs_confirming(read):
    axis = [1, 2, 3, 4, 3.5, 5, 6, 7]
    text = "".join(f"{x},{y}\n" for x, y in zip(axis, X[0], strict=False))
    with pytest.raises(ValueError, match=r"line 5: the axis turns back.*x_column"):
        read(text)
    assert read(text, x_column=0).columns.tolist() == axis


def long_form(spectra):
    return spectra.rename_axis(columns="wave").stack().rename("counts").reset_index()


@pytest.mark.parametrize("labels", ["names", "concentrations", "codes", "one spectrum"])
def test_long_form(read, labels):
    expected = frame(LABELS[labels])
    assert_same(read(long_form(expected).to_csv(index=False)), expected)


@pytest.mark.parametrize("options", [{"index": False}, {}, {"index": False, "header": False}])
def test_long_map(read, options):
    expected = frame(LABELS["map"].set_names(["X", "Y"]))
    spectra = read(long_form(expected).to_csv(**options))
    assert_same(spectra.rename_axis(["X", "Y"]), expected)


@pytest.mark.parametrize("labels", ["names", "concentrations"])
def test_long_form_sorted_by_axis(read, labels):
    expected = frame(LABELS[labels])
    melted = long_form(expected).sort_values("wave", ascending=False, kind="stable")
    assert_same(read(melted.to_csv(index=False)), expected)


def test_spectra_stacked_without_labels(read):
    assert_array_equal(read("1,5\n2,3\n3,6\n1,8\n2,2\n3,7\n"), [[5, 3, 6], [8, 2, 7]])


def test_long_form_with_two_intensities(read):
    text = long_form(frame(LABELS["names"])).assign(dark=X[3:6].ravel()).to_csv(index=False)
    with pytest.raises(ValueError, match=r"'counts'.*'dark'.*y_column"):
        read(text)
    assert_array_equal(read(text, y_column="dark"), X[3:6])


@pytest.mark.parametrize(
    ("row", "message"),
    [(719, "line 720: the last spectrum ends after 239 of 240"), (300, "line 302: the axis")],
)
def test_long_form_with_a_missing_point(read, row, message):
    with pytest.raises(ValueError, match=message):
        read(long_form(frame(LABELS["names"])).drop(row).to_csv(index=False))


@pytest.mark.parametrize(
    "options",
    [
        {"layout": "wide"},
        {"layout": "rows", "x_column": 0},
        {"decimal": ";"},
        {"encoding": "ansi-9"},
        {"lines": (0, 5)},
        {"lines": (5, 2)},
        {"lines": 3},
        {"y_column": []},
    ],
    ids=str,
)
def test_bad_option_is_named(read, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))}"):
        read("1,5\n2,4\n3,6\n", **options)


POINTS = "".join(f"{x}\t{y}\n" for x, y in zip(AXIS, X[0], strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "Settings\n15\n0\t0\n-1\n1.0\nData\n" + POINTS,
        "532\t100\nShift\tCounts\n" + POINTS,
        "Peak\tTime\tArea\n1\t2.3\t400\n2\t3.4\t500\n\nTrace\n" + POINTS,
        POINTS + "03.12.2024\n",
    ],
    ids=["settings", "above the names", "peak table", "date"],
)
def test_numbers_in_the_margins_are_not_points(read, text):
    assert_array_equal(read(text), X[:1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2400\t2\n" + POINTS, "line 1: 2400 is far from the rest"),
        (POINTS.replace("\t", "\t1\t"), "intensity: 1, 2. Choose with y_column"),
        ("Wave;Sample;Dark;Net\n[nm];[V];[V]\n1;5;2;3\n2;4;3;1\n3;6;1;5\n", "'Dark'.*y_column"),
        ("400,5,12,25\n402,5,17,05\n404,5,11,75\n", "line 2: commas seem to be both"),
        (
            pd.DataFrame([AXIS, X[0]], ["Wavelength", "Counts"]).to_csv(index_label="Pixel"),
            "lines 1 and 2 could both be the axis",
        ),
        ("a,1,2,4\nb,2,3,7\nc,1,5,6\n", "line 1 could be the axis or a spectrum"),
    ],
    ids=["size", "constant", "short units", "decimal commas", "two axis lines", "rising spectra"],
)
def test_numbers_that_may_not_be_intensities_are_questioned(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_long_form_with_pixel_numbers(read):
    table = long_form(frame(LABELS["names"]))
    table.insert(1, "column", np.tile(np.arange(240), 3))
    assert_same(read(table.to_csv(index=False)), frame(LABELS["names"]))


def test_total_is_dropped_only_if_it_is_the_sum(read):
    text = "id,1,2,3\na,5,4,6\nb,3,7,2\nTotal,{}\n"
    assert read(text.format("8,11,8")).index.tolist() == ["a", "b"]
    assert read(text.format("8,,")).index.tolist() == ["a", "b"]
    assert read(text.format("1,9,3")).index.tolist() == ["a", "b", "Total"]


def test_long_form_with_labels_that_sound_like_an_axis(read):
    expected = frame(pd.Index(["532 nm", "785 nm"], name="laser"))
    assert_same(read(long_form(expected).to_csv(index=False)), expected)


def test_more_spectra_than_points_are_not_transposed(read):
    expected = frame(LABELS["times"], n_points=6)
    with pytest.raises(ValueError, match="layout="):
        read(expected.T.to_csv(index_label="x"))
    unnamed = long_form(expected).to_csv(index=False, header=False)
    with pytest.raises(ValueError, match="x_column"):
        read(unnamed)
    assert_same(read(unnamed, x_column=1), expected)
