"""Files that invite a wrong guess."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

AXIS = 400 + 2.5 * np.arange(40)
PEAK = np.exp(-(((AXIS - 450) / 20) ** 2))
X = np.round(np.random.default_rng(0).uniform(300, 900, (50, 1)) * (1 + PEAK), 2)
X += np.random.default_rng(1).integers(0, 9, X.shape)
POINTS = np.arange(40)


def lines(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def columns(*values):
    return lines(*zip(*values, strict=True))


def assert_spectra(spectra, axis, values):
    assert_array_equal(spectra.columns, axis)
    assert_array_equal(spectra, np.atleast_2d(values))


def test_row_numbers_before_a_named_axis_and_numbered_spectra(read):
    table = pd.DataFrame(X.T)
    table.insert(0, "Wavelength (nm)", AXIS)
    assert_spectra(read(table.to_csv()), AXIS, X)


def test_numbered_samples_are_not_an_axis(read):
    text = pd.DataFrame(X, columns=[f"V{i + 1}" for i in POINTS]).to_csv()
    with pytest.raises(ValueError, match='layout="rows" if each line is a spectrum'):
        read(text)
    spectra = read(text, layout="rows")
    assert_spectra(spectra, POINTS, X)
    assert spectra.index.tolist() == list(range(50))


@pytest.mark.parametrize("n_spectra", [2, 7])
def test_pixels_under_numeric_names_are_not_samples(read, n_spectra):
    text = pd.DataFrame(X[:n_spectra].T, columns=0.5 + np.arange(n_spectra)).to_csv()
    with pytest.raises(ValueError, match="layout="):
        read(text)
    assert_spectra(read(text, layout="columns"), POINTS, X[:n_spectra])


def test_corner_that_names_the_samples_to_its_right(read):
    text = "Sample,1,2,3\n" + columns(AXIS, *X[:3])
    with pytest.raises(ValueError, match="layout="):
        read(text)
    assert_spectra(read(text, layout="columns"), AXIS, X[:3])


def test_counter_beside_the_axis_in_long_form(read):
    text = "".join(columns(POINTS, AXIS, row) for row in X[:2])
    with pytest.raises(ValueError, match=r"axis: 0, 1\. Choose with x_column"):
        read(text)
    assert_spectra(read(text, x_column=1), AXIS, X[:2])


def test_settings_with_a_value_for_each_spectrum(read):
    text = "Labels,a,b\nExcitation,350,360\nDwell,0.1,0.1\nUnit,cps,cps\n" + columns(AXIS, *X[:2])
    spectra = read(text)
    assert_spectra(spectra, AXIS, X[:2])
    assert spectra.index.tolist() == [("a", 350), ("b", 360)]


def test_interleaved_blocks(read):
    names = [f"{kind}_{x}" for x in AXIS for kind in ("abs", "ref")]
    text = lines(["id", "fat", *names], ["a", 3.5, *X[:2].T.ravel()])
    with pytest.raises(ValueError, match=r'"2:80:2" for abs_400.0 .*"3:81:2" for ref_400.0'):
        read(text)
    spectra = read(text, y_column="3:81:2")
    assert_spectra(spectra, AXIS, X[1])
    assert spectra.index.tolist() == [("a", 3.5)]


def test_second_axis_line_is_no_spectrum(read):
    text = lines(["", *AXIS], ["", *POINTS], ["a", *X[0]], ["b", *X[1]])
    with pytest.raises(ValueError, match="lines 1 and 2 could both be the axis"):
        read(text)
    assert_spectra(read(text, layout="rows"), AXIS, X[:2])


@pytest.mark.parametrize("shift", [0, 100])
def test_tables_in_rows_joined_end_to_end(read, shift):
    text = lines(["id", *AXIS], ["a", *X[0]], ["id", *AXIS + shift], ["b", *X[1]])
    with pytest.raises(ValueError, match=r"several tables.*lines=\(1, 2\), lines=\(3, 4\)"):
        read(text)


def test_tables_are_listed_with_their_titles(read):
    peaks = "[Peaks]\n" + lines([1, 2.5, 90], [2, 3.5, 70], [3, 4.5, 80])
    text = f"{peaks}\n[UV]\n{columns(AXIS, X[0])}\n[RI]\n{columns(AXIS, X[1])}"
    listing = r"with lines=\(5, 46\) for 40 lines of 2 under '\[UV\]', lines=\(47, 88\) .*RI"
    with pytest.raises(ValueError, match=listing):
        read(text)


def test_one_damaged_line_does_not_make_two_tables(read):
    with pytest.raises(ValueError, match=r"txt: line 21: it has 1 cell, not 2\. Correct it$"):
        read(columns(AXIS[:20], X[0, :20]) + "oops\n" + columns(AXIS[21:], X[0, 21:]))


@pytest.mark.parametrize(("row", "cell"), [(0, "about 400"), (0, "oops"), (39, "about 497.5")])
def test_damaged_end_of_two_columns(read, row, cell):
    axis = [cell if i == row else x for i, x in enumerate(AXIS)]
    with pytest.raises(ValueError, match=f"line {row + 2}: "):
        read("wavenumber,intensity\n" + columns(axis, X[0]))


def test_text_matters_only_in_a_chosen_column(read):
    text = columns(AXIS, X[0], [*X[1, :30], "Waste", *X[1, 31:]])
    assert_spectra(read(text, y_column=1), AXIS, X[0])
    with pytest.raises(ValueError, match="line 31: 'Waste' is not a number"):
        read(text, y_column=2)


@pytest.mark.parametrize("errors", [np.sqrt(X[0]), X[1] / 50], ids=["root", "small"])
def test_uncertainties_are_no_spectrum(read, errors):
    with pytest.raises(ValueError, match=r"intensity: 1, 2\. Choose with y_column"):
        read(columns(AXIS, X[0], errors))


def test_single_column_keeps_its_missing_and_quoted_values(read):
    assert_spectra(
        read('y\nn/a\n7\n#DIV/0!\n"1,200.5"\n3\n'), range(5), [np.nan, 7, np.nan, 1200.5, 3]
    )


def test_single_column(read):
    values = np.where(POINTS == 5, np.nan, X[0])
    assert_spectra(read("counts\n" + columns(values)), POINTS, values)
    with pytest.raises(ValueError, match=r"break off after line 5.*lines=\(6, 40\)"):
        read(columns(values).replace("nan", ""))


@pytest.mark.parametrize(("counts", "n_spectra"), [("40", 1), ("20\t20", 2)])
def test_single_column_under_settings(read, counts, n_spectra):
    text = f"Rate:\t2.0\t2.0\nData Points:\t{counts}\nScale:\t1.0\t1.0\n" + columns(X[0])
    with pytest.raises(ValueError, match=r'lines 4 to 43 are a single column.*layout="columns"'):
        read(text)
    assert_array_equal(read(text, layout="columns"), X[0].reshape(n_spectra, -1))


def test_single_column_with_decimal_commas(read):
    text = "".join(f"{value:.2f}\n" for value in X[0]).replace(".", ",")
    with pytest.raises(ValueError, match='one column with decimal=","'):
        read(text, layout="columns")
    assert_spectra(read(text, decimal=","), POINTS, X[0].round(2))


def test_matrix_with_a_class_in_its_first_column(read):
    text = lines(*([i % 2 + 1, *row] for i, row in enumerate(X[:9])))
    with pytest.raises(ValueError, match='y_column="1:40" if it is a label'):
        read(text, layout="rows")
    spectra = read(text, layout="rows", y_column="1:40")
    assert_spectra(spectra, POINTS, X[:9])
    assert spectra.index.tolist()[:3] == [1, 2, 1]


@pytest.mark.parametrize("overlap", [2.5, 11, 21], ids=["repeat", "overlap", "wide overlap"])
@pytest.mark.parametrize("direction", [1, -1])
def test_stitched_ranges_keep_their_order(read, overlap, direction):
    axis = np.where(POINTS < 20, AXIS, AXIS - overlap)[::direction]
    long = "".join(columns([name] * 40, axis, row) for name, row in zip("ab", X, strict=False))
    for text in (columns(axis, *X[:2]), lines(["id", *axis], ["a", *X[0]], ["b", *X[1]]), long):
        assert_spectra(read(text), axis, X[:2])


@pytest.mark.parametrize("typo", [45.0, 4500.0, 420.0])
def test_typo_in_the_axis_is_no_stitch(read, typo):
    with pytest.raises(ValueError, match=r"line 2[12]: the axis turns back"):
        read(columns(np.where(POINTS == 20, typo, AXIS), X[0]))
