"""What stands beside the spectra is never silently taken for one."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.io.sheets import (
    AXIS,
    SPREAD,
    X,
    advice,
    as_european_text,
    as_text,
    as_workbook,
    assert_spectra,
    side_by_side,
)

pytestmark = pytest.mark.filterwarnings("error")
each_kind = pytest.mark.parametrize("save", [as_text, as_european_text, as_workbook])

DEVIATIONS = [
    *[
        "Standard deviation",
        "Std. Dev.",
        "StdDev",
        "stdDev",
        "S.D.",
        "SEM",
        "s.e.",
        "RSD (%)",
        "CV",
    ],
    *["Standard error", "Errors", "yerr", "dY", "σ", "±", "+/-", "95% CI", "Uncertainty (k=2)"],
    *["Standardabweichung", "Std.-Abw.", "Messfehler", "Écart-type", "Incertitude", "Erreur"],
    *["Desviación estándar", "Desvio padrão", "Deviazione standard", "Standaardafwijking"],
    *["Odchylenie standardowe", "Стандартное отклонение", "标准差", "標準偏差", "표준편차"],
]
DARKS = [
    *["Dark", "DarkSpectrum", "dark_counts", "Dark current", "Dunkel", "Dunkelspektrum", "Oscuro"],
    *["Reference", "WhiteRef", "White reference", "Referenz", "Référence", "Referencia", "I0"],
    *["Riferimento", "Background", "BG", "Hintergrund", "Фон", "暗电流", "リファレンス", "参比"],
]


def read_with_warning(read, content, message, **options):
    with pytest.warns(UserWarning, match=message) as caught:
        spectra = read(content, **options)
    assert len(caught) == 1
    return spectra, caught[0].message


@each_kind
def test_column_longer_than_the_axis(read, save):
    content = save([["Shift", "a", "finer", "b"], *side_by_side(AXIS, X[0], X[1:3].ravel(), X[3])])
    beyond = r"'finer' \(2\) has values beyond the axis, on 24 lines from line 26"
    _, message = read_with_warning(read, content, beyond)
    assert_spectra(read(content, **advice(message, "out with {}")), X[[0, 3]], ["a", "b"])
    assert_spectra(read(content, **advice(message, "right, say {}")), X[[0, 1, 3]])


@pytest.mark.parametrize("options", [{}, {"x_column": "Shift", "y_column": "a"}])
@pytest.mark.parametrize("axis", [AXIS, [None, None, *AXIS]], ids=["end", "start"])
@pytest.mark.parametrize("is_numbered", [False, True])
def test_every_column_longer_than_the_axis(read, axis, options, is_numbered):
    columns = [["", *range(26)]] * is_numbered + [["Shift", *axis], ["a", *X[0], 301, 299]]
    read_with_warning(read, as_text(side_by_side(*columns)), "on 2 lines", **options)


def test_pixels_beyond_the_calibration_are_no_doubt(read):
    rows = side_by_side(range(26), [None, *AXIS], [7, *X[0], 9])
    assert_spectra(read(as_text([["Pixel", "Shift", "a"], *rows]), x_column="Shift"), X[0])


@each_kind
def test_row_longer_than_the_axis(read, save):
    content = save([["id", *AXIS], ["a", *X[0]], ["b", *X[1], *X[2, :5]]])
    with pytest.raises(ValueError, match="beyond the axis") as caught:
        read(content)
    assert_spectra(read(content, **advice(caught.value, "with {}")), X[:2])


@pytest.mark.parametrize("corner", [[], ["id"]])
@pytest.mark.parametrize("n_spectra", [1, 3])
def test_rows_longer_than_an_axis_between_spaces(read, n_spectra, corner):
    longer = np.c_[X, X[:, :4]][:n_spectra].round()
    rows = [[*corner, *AXIS], *([*["a"] * len(corner), *row] for row in longer)]
    text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
    _, message = read_with_warning(read, text, "looks like intensities beyond the axis")
    assert read(text, **advice(message, "say {}")).shape == (n_spectra, 24)


@pytest.mark.parametrize("short", [X[1, ::2], [785, 0.5]], ids=["coarser", "settings"])
def test_column_much_shorter_than_the_axis(read, short):
    text = as_text([["Shift", "a", "b"], *side_by_side(AXIS, X[0], short)])
    _, message = read_with_warning(read, text, f"only {len(short)} of 24 points")
    assert_spectra(read(text, **advice(message, "out with {}")), X[0])
    assert len(read(text, **advice(message, "keep it with {}"))) == 2


def test_spectrum_that_ends_early_is_no_doubt(read):
    spectra = read(as_text([["Shift", "a", "b"], *side_by_side(AXIS, X[0], X[1, :14])]))
    assert_spectra(spectra, [X[0], [*X[1, :14], *[np.nan] * 10]])


@each_kind
def test_caption_over_an_empty_column(read, save):
    rows = side_by_side(AXIS, [], *X[:3], [], X[3])
    content = save([["Shift (1/cm)", "Angle:", 0, 30, 60, None, "Mean"], [], *rows])
    assert_spectra(read(content), X[:4], ["0", "30", "60", "Mean"])


@pytest.mark.parametrize("layout", ["auto", "columns"])
@pytest.mark.parametrize("blank", [None, "NaN", "#DIV/0!"])
@pytest.mark.parametrize("place", range(3))
def test_named_column_with_no_values(read, place, blank, layout):
    columns = [["a", *X[0]], ["b", *X[1]]]
    columns.insert(place, ["lost", *[blank] * 24])
    text = as_text(side_by_side(["Shift", *AXIS], *columns))
    spectra, message = read_with_warning(read, text, "'lost'.* was left out", layout=layout)
    assert_spectra(spectra, X[:2], ["a", "b"])
    assert read(text, **advice(message, "say {}")).index[place] == "lost"


def test_gap_in_a_numbered_series_keeps_its_place(read):
    def series(names, gap):
        columns = [[] if i == gap else X[i % 6] for i in range(len(names))]
        return as_text([["Shift", *names], *side_by_side(AXIS, *columns)])

    names = [f"frame {i}" for i in range(10)]
    assert read(series(names, 3)).isna().all(axis=1).tolist() == [i == 3 for i in range(10)]
    for text in (series(names, 9), series(names[:8], 3), series(["Frame", *names[1:]], 0)):
        assert read_with_warning(read, text, "was left out")[0].notna().all(axis=None)


def test_empty_column_of_a_table_with_no_axis(read):
    text = as_text([["a", "Note:", "b"], *side_by_side(X[0], [], X[1])])
    assert_array_equal(read(text, layout="columns"), X[:2])


@each_kind
def test_caption_among_rows(read, save):
    rows = [["id", *AXIS], ["First batch:"], ["a", *X[0]], ["Second batch:"], ["b", *X[1]]]
    assert_spectra(read(save(rows)), X[:2], ["a", "b"])
    rows[3] = ["Batch 2"]
    _, message = read_with_warning(read, save(rows), "'Batch 2'.*may be a caption")
    assert len(read(save(rows), **advice(message, "say {}"))) == 3


@pytest.mark.parametrize("name", DEVIATIONS + DARKS)
def test_companion_in_each_layout(read, name):
    text = as_text([["Shift", "Intensity", name], *side_by_side(AXIS, X[0], X[1])])
    with pytest.raises((ValueError, UserWarning), match="a dark or a reference") as caught:
        read(text)
    assert_spectra(read(text, **advice(caught.value, "which {}")), X[0])

    rows = [["id", *AXIS], ["Mean", *X[0]], [name, *X[1]]]
    long = side_by_side(np.repeat(["Mean", name], 24), np.tile(AXIS, 2), X[:2].ravel())
    for text in map(as_text, (rows, [["kind", "shift", "value"], *long])):
        _, message = read_with_warning(read, text, "a dark or a reference")
        assert_spectra(read(text, **advice(message, "above it with {}")), X[0], ["Mean"])


@pytest.mark.parametrize(
    "names",
    [
        ["oak", "oak_se", "ash", "ash_se"],
        ["Mittelwert A", "Fehler A", "Mittelwert B", "Fehler B"],
        ["oak.txt", "dark_100ms.txt", "ash.txt", "dark_after.txt"],
        ["I1", "sd1", "I2", "sd2"],
        ["oak", "oak Dunkel", "ash", "ash Dunkel"],
    ],
    ids="|".join,
)
def test_companions_named_after_their_samples(read, names):
    text = as_text([["Shift", *names], *side_by_side(AXIS, *X[:4])])
    with pytest.raises((ValueError, UserWarning), match="a dark or a reference") as caught:
        read(text)
    assert_spectra(read(text, **advice(caught.value, "which {}")), X[[0, 2]], names[::2])


@pytest.mark.parametrize(
    "names",
    [
        ["R6G", "CV", "MB"],
        ["S", "Se", "Te"],
        ["white wine", "red wine", "Pinot noir"],
        ["C", "D", "E"],
        ["blank", "standard 1", "standard 2"],
        ["refined", "crude", "Darkhan"],
        ["dark 1", "dark 2", "dark 3"],
    ],
    ids="|".join,
)
def test_samples_that_only_sound_like_companions(read, names):
    assert_spectra(read(as_text([["Shift", *names], *side_by_side(AXIS, *X[:3])])), X[:3], names)
    names = [*names, "dark chocolate", "SD rat"] if "dark 1" not in names else names
    rows = [["id", *AXIS], *([name, *row] for name, row in zip(names, X, strict=False))]
    assert_spectra(read(as_text(rows)), X[: len(names)], names)


@each_kind
@pytest.mark.parametrize("samples", [["low", "medium", "high"], [5, 10, 20]])
def test_mean_and_deviations_under_sample_names(read, save, samples):
    top = ["Shift (1/cm)", *(cell for name in samples for cell in (name, None, None))]
    kinds = [None, *["Intensity", "Standard deviation", "Coefficient of variation"] * 3]
    columns = [column for i in range(3) for column in (X[i], SPREAD[i], SPREAD[i + 3])]
    content = save([top, kinds, *side_by_side(AXIS, *columns)])
    with pytest.raises(ValueError, match="a deviation") as caught:
        read(content)
    assert_spectra(read(content, **advice(caught.value, "which {}")), X[:3], samples)
    _, message = read_with_warning(read, content, "a deviation", layout="columns")
    everything = read(content, **advice(message, "say {}"))
    assert everything.index[4] == (samples[1], "Standard deviation")


def test_replicates_keep_the_name_of_their_sample(read):
    top = [["", "oak", None, None, "ash"], ["Shift", *"abcabc"]]
    spectra = read(as_text([*top, *side_by_side(AXIS, *X)]))
    assert_spectra(spectra, X, [(name, run) for name in ("oak", "ash") for run in "abc"])


def test_uneven_choice_of_columns_can_be_followed(read):
    rows = [["Shift", "a", "Dunkel", "b", "c", "d"], *side_by_side(AXIS, *X[:5])]
    with pytest.raises(ValueError, match='y_column="1,3:5"'):
        read(as_text(rows))
    assert_spectra(read(as_text(rows), y_column="1,3:5"), X[[0, 2, 3, 4]], list("abcd"))


@pytest.mark.parametrize("heading", [[], [["Shift", *"abcd"]]])
def test_every_second_column_is_small(read, heading):
    text = as_text([*heading, *side_by_side(AXIS, X[0], SPREAD[0], X[1], SPREAD[1])])
    _, message = read_with_warning(read, text, "a deviation")
    assert_spectra(read(text, **advice(message, "which {}")), X[:2])
    assert len(read(text, layout="columns")) == 4


@pytest.mark.parametrize("names", [["Mean", "Lệch"], ["", "", ""]])
def test_small_columns_under_unknown_names(read, names):
    columns = [X[0], *SPREAD[: len(names) - 1]]
    text = as_text([["Shift", *names], *side_by_side(AXIS, *columns)])
    _, message = read_with_warning(read, text, "a deviation")
    assert_spectra(read(text, **advice(message, "which {}")), X[0])


def test_weak_sample_is_no_deviation(read):
    text = as_text([["Shift", "oak", "water"], *side_by_side(AXIS, X[0], SPREAD[0])])
    assert len(read(text)) == 2


def test_headings_that_fit_no_columns(read):
    points = as_text(side_by_side(AXIS, *X[:2]), " ")
    read_with_warning(read, "Raman shift Dark counts Sample counts\n" + points, "line 1 names")
    assert len(read("Dark exposure time: 5 s\n" + points)) == 2


def test_axis_of_an_empty_pair_is_no_spectrum(read):
    text = as_text([["x", "a", "x", "b"], *side_by_side(AXIS, X[0], AXIS, [])])
    assert_spectra(read_with_warning(read, text, "'b'.* was left out")[0], X[0], ["a"])


def test_first_intensity_stuck_to_its_label(read):
    values = ",".join(map(str, X[0]))
    read_with_warning(read, f"Data={values}\n", "may end in the first intensity", layout="rows")
    assert_array_equal(read(f"T=77,{values}\n", layout="rows"), X[:1])


def test_layout_confirms_a_reference_but_no_deviation(read):
    rows = [["id", *AXIS], ["Reference", *X[0]], ["a", *X[1]], ["Std. dev.", *X[2]]]
    assert len(read(as_text(rows[:3]), layout="rows")) == 2
    read_with_warning(read, as_text(rows), r"txt: 'Std\. dev\.' was read", layout="rows")
