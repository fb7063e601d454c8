"""Settings above a table are no headings, and lines of data are no settings."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

AXIS = 100 + 0.5 * np.arange(24)
X = np.random.default_rng(0).integers(300, 340, (3, 24))

pytestmark = pytest.mark.filterwarnings("error")


def lines(rows, delimiter=",", end=""):
    return "".join(delimiter.join(map(str, row)) + end + "\n" for row in rows)


def columns(count, delimiter=",", end=""):
    return lines(zip(AXIS, *X[:count], strict=True), delimiter, end)


@pytest.mark.parametrize("end", ["", ","])
@pytest.mark.parametrize(
    ("header", "label"),
    [
        ("Labels,oak\nType,Emission\nDetector,PMT\n\n", "oak"),
        ('"SampleName","oak"\n"Sample Set Start Date","1/2/2020 9:00:00 AM"\n', "oak"),
        ("Labels,oak\n\nDetector,PMT\n\n", "oak"),
        ("Gain,2\nOperator,A. B.\n", 0),
        ("Gain,2\nStart time,10:30:00\n", 0),
        ("Gain,2\nLaser wavelength,785 nm\n\n", 0),
        ("Pass Energy,20\nLens Mode,Transmission\n", 0),
        ("Operator:,A. B.\n", 0),
        ("Gain,2\nTime,254 nm\n", "254 nm"),
        ("Gain,2\nWavelength,oak\n\n", "oak"),
        ("Gain,2\nPotential (V),oak\n", "oak"),
        ("Gain,2\n\nPotential,oak\n", "oak"),
    ],
)
def test_a_spectrum_is_labelled_by_its_name_and_no_other_setting(read, header, label, end):
    header = "".join(line + end * bool(line) + "\n" for line in header.splitlines())
    spectra = read(header + columns(1, end=end))
    assert spectra.index.tolist() == [label]
    assert "quantity" not in spectra.attrs
    assert_array_equal(spectra, X[:1])


def test_settings_that_a_spreadsheet_padded_label_no_column(read):
    assert read("Name,oak,\nDetector,PMT,\n" + columns(2)).index.tolist() == [0, 1]


def test_a_heading_that_passes_for_a_setting_can_still_be_chosen(read):
    assert_array_equal(read("Gain,2\nPotential,oak\n" + columns(1), y_column="oak"), X[:1])


@pytest.mark.parametrize(
    ("setting", "quantity"),
    [
        ("Lens Mode=Transmission", None),
        ("Detector mode: Reflectance", None),
        ("Measurement mode: Reflection", None),
        ("Mode = Transmission", None),
        ("Mode: Transmittance\nY units: counts", None),
        ("Mode: Transmittance", "Transmittance"),
        ("Data mode: %T", "Transmittance"),
        ("Photometric Mode: Transmission", "Transmittance"),
    ],
)
def test_a_geometry_is_no_quantity(read, setting, quantity):
    assert read(f"{setting}\n{columns(1)}").attrs.get("quantity") == quantity


def test_a_name_too_many_does_not_hide_the_dark(read):
    text = "Wave;Sample;Dark;Reference;Scope\n[nm];[counts];[counts];[counts]\n" + columns(3, ";")
    with pytest.raises(ValueError, match="y_column=1 leaves out"):
        read(text)
    assert_array_equal(read(text, y_column="Sample"), X[:1])


@pytest.mark.parametrize("units", ["", "[nm];[counts];[counts];[counts]\n"])
@pytest.mark.parametrize("names", ["Wave;Sample;Dark", "Wave,Sample,Dark,Reference"])
def test_headings_that_fit_no_columns_still_tell_of_a_dark(read, names, units):
    with pytest.warns(UserWarning, match="line 1 names a deviation, a dark"):
        read(f"{names}\n{units}{columns(3, ';')}")


@pytest.mark.parametrize("between", ["------", ">>>Begin Data<<<", "nm;cts;cts;cts;cts"])
def test_headings_that_stand_apart_still_tell_of_a_dark(read, between):
    with pytest.warns(UserWarning, match="line 1 names a deviation, a dark"):
        read(f"Wave;Sample;Dark;Reference\n{between}\n{columns(3, ';')}")


@pytest.mark.parametrize("line", ["Scan 99 of 320", "2020-01-02 10:99:320"])
def test_numbers_in_a_sentence_or_a_date_are_no_point(read, line):
    assert_array_equal(read(f"{line}\n{columns(1)}"), X[:1])


@pytest.mark.parametrize("row", [0, -1])
@pytest.mark.parametrize(
    "spelling", ["{},{}\t{}", "{}|{}|{}", "{};{}", "{}:{}:{}", "{}{}\t{}", '"{}\t{}\t{}"']
)
def test_a_damaged_line_at_either_end_is_not_skipped(read, row, spelling):
    points = columns(2, "\t").splitlines()
    points[row] = spelling.format(f"{AXIS[row]:g}", *X[:2, row])
    with pytest.raises(ValueError, match=f"line {2 + row % 24}: "):
        read("\n".join(["Energy\toak\tash", *points]))


def test_a_first_point_on_the_line_of_headings_is_not_skipped(read):
    with pytest.raises(ValueError, match="line 1: "):
        read("Energy,oak" + columns(1))


def test_a_last_spectrum_with_another_delimiter_is_not_skipped(read):
    with pytest.raises(ValueError, match="line 4: "):
        read(lines([["id", *AXIS], ["a", *X[0]], ["b", *X[1]]]) + lines([["c", *X[2]]], ";"))


@pytest.mark.parametrize("header", ["", "X,Y,Wave,Intensity\n"])
def test_a_typo_does_not_make_the_first_line_of_a_map_its_axis(read, header):
    text = lines((i, 2, x, y) for i in range(2) for x, y in zip(AXIS, X[i], strict=True))
    with pytest.raises(ValueError, match=r"line \d: it looks like data"):
        read(f"{header}about {text}")


@pytest.mark.parametrize("options", [{}, {"x_range": (1, 2)}])
def test_an_axis_alone_is_no_spectrum(read, options):
    with pytest.raises(ValueError, match="an axis, but no column of intensities"):
        read("Wavelength,oak\n" + lines(zip(AXIS), end=","), **options)


def test_totals_that_take_in_the_axis_are_no_spectrum(read):
    rows = [["id", *AXIS], ["a", *X[0]], ["b", *X[1]], ["Total", *(AXIS + X[0] + X[1])]]
    assert_array_equal(read(lines(rows)), X[:2])


def test_settings_do_not_add_to_the_name_of_the_axis(read):
    spectra = read("Labels,oak,ash\nXaxis,nm,nm\nYaxis,cps,cps\n" + columns(2))
    assert "Yaxis" not in spectra.attrs["axis_name"]


@pytest.mark.parametrize("corner", ["Time-WL", ""])
def test_short_lines_of_numbers_above_an_axis_are_settings(read, corner):
    rows = [[2, 3, 24], [1, 1], [1, 0], [corner, *AXIS], *np.c_[[1.5, 61.5, 121.5], X]]
    spectra = read(lines(rows))
    assert_array_equal(spectra.columns, AXIS)
    assert_array_equal(spectra, X)


@pytest.mark.parametrize("n_spectra", [1, 3])
@pytest.mark.parametrize("missing", ["", "NaN"])
@pytest.mark.parametrize(
    "names",
    [
        "X Y Wave Intensity",
        "Wave X Y Intensity",
        "Wave Intensity X Y",
        "X Pixel Wave Intensity",
        "X Time Wave Intensity",
    ],
)
def test_a_coordinate_does_not_stand_in_for_empty_intensities(read, names, missing, n_spectra):
    points = [
        {
            "X": 1.5 * i,
            "Y": 7 + i,
            "Pixel": pixel,
            "Time": 30 * i + pixel,
            "Wave": x,
            "Intensity": missing,
        }
        for i in range(n_spectra)
        for pixel, x in enumerate(AXIS)
    ]
    text = lines([names.split(), *([point[n] for n in names.split()] for point in points)])
    with pytest.raises(ValueError, match=r"'Intensity' \(\d\) holds no values"):
        read(text, x_column="Wave")
    with pytest.raises(ValueError, match=r"holds no values|could be the axis"):
        read(text)
