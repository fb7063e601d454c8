"""A damaged line is reported with its number, wherever it is."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

X = np.random.default_rng(0).integers(100, 999, (8, 8))
TABLES = {
    "two columns": [[400 + i, row[0]] for i, row in enumerate(X)],
    "columns": [["nm", *"abcdefgh"], *([400 + i, *row] for i, row in enumerate(X))],
    "rows": [["id", *range(400, 408)], *([f"s{i}", *row] for i, row in enumerate(X))],
    "long": [["X", "nm", "y"], *([i // 4, 400 + i % 4, row[0]] for i, row in enumerate(X))],
}
DAMAGE = {
    "cut short": lambda cells: cells[:-1],
    "extra cell": lambda cells: [*cells, 7],
    "word": lambda cells: [*cells[:-1], "overflow"],
    "two points": lambda cells: [*cells[:-1], "1.2.3"],
}


def save(table):
    return "".join(",".join(map(str, row)) + "\n" for row in table)


@pytest.mark.parametrize("position", [-8, -7, -4, -1])
@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("layout", TABLES)
def test_damaged_line(read, layout, damage, position):
    table = list(TABLES[layout])
    table[position] = DAMAGE[damage](table[position])
    with pytest.raises(ValueError, match=f"line {len(table) + position + 2}:"):
        read("Title\n" + save(table))


@pytest.mark.parametrize("position", [0, 3, 7])
@pytest.mark.parametrize("cell", ["4O1", "401x"])
def test_damaged_axis_value(read, position, cell):
    table = list(TABLES["two columns"])
    table[position] = [cell, 5]
    with pytest.raises(ValueError, match=f"line {position + 1}:"):
        read(save(table))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,4\noops\n3,6\n", "line 3: it has 1 cell, not 2"),
        ("1,5\n2,4\n,7\n4,6\n", "line 3: it has no finite axis value"),
        ("id,1,2,3x,4,5\na,5,4,6,1,2\n", "line 1: '3x' in the axis"),
        (",10,20,30\n1,5,4,6,1\n2,3,7,2,8\n3,1,1,4,2\n", "line 1: it has 4 cells"),
        ("1,5\n2,4\n3,6\n4,1\nNext\n1,5,1\n2,4,1\n3,6,1\n", "line 1: it starts a table"),
    ],
)
def test_reason_is_given(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_lines_choose_one_of_two_tables(read):
    text = "First\n1,5\n2,4\n3,6\nSecond\n7,1\n8,3\n9,2\n"
    with pytest.raises(ValueError, match=r"line 5: .*lines="):
        read(text)
    assert_array_equal(read(text, lines=(None, 4)), [[5, 4, 6]])
    assert_array_equal(read(text, lines=(5, None)), [[1, 3, 2]])
    with pytest.raises(ValueError, match="line 5:"):
        read(text, lines=(3, 8))


def test_file_of_several_blocks(read):
    values = np.random.default_rng(1).integers(0, 10**6, (3000, 200))
    table = [
        ["id", *range(200)],
        *([f'"s\n{i}"' if i < 300 else i, *r] for i, r in enumerate(values)),
    ]
    assert_array_equal(read(save(table) + "End of data\n"), values)
    table[2900] = table[2900][:-1]
    with pytest.raises(ValueError, match="line 3201: it has 200 cells, not 201"):
        read(save(table))


@pytest.mark.parametrize("cell", ["４００．５", "about 400.5", "#DIV/0!", "NaN", ""])
def test_intensities_under_a_damaged_end_of_the_axis_do_not_become_labels(read, cell):
    for axis in (f"{cell},401.5,402.5,403.5", f"403.5,402.5,401.5,{cell}"):
        with pytest.raises(ValueError, match=r"line 1: .* in the axis is not a number"):
            read(f"id,mg,{axis}\na,0.5,5,4,6,1\nb,0.25,3,7,2,8\n")


def test_damaged_first_point_does_not_become_a_heading(read):
    with pytest.raises(ValueError, match="line 2:"):
        read("nm,a,b\nabout 400,5,2\n401,4,7\n402,6,1\n")


def test_label_mistyped_within_a_spectrum(read):
    text = "id,nm,y\noak,1,5\n{},2,3\noak,3,6\nash,1,8\nash,2,2\nash,3,7\n"
    assert read(text.format(" oak ")).index.tolist() == ["oak", "ash"]
    with pytest.raises(ValueError, match="line 3: the label changes from 'oak' to 'OAK'"):
        read(text.format("OAK"))
