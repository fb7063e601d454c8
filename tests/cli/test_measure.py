"""``skbaseline measure``."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from skbaseline.cli import _measure, _steps
from skbaseline.datasets import load_sample
from skbaseline.io import write_spectra
from tests.spectra import bump

X = np.linspace(1800, 400, 500)
NAMES = ["area", "low", "high", "height", "position", "width"]
PER_HEIGHT = 10 * np.sqrt(2 * np.pi)
PIXELS = pd.MultiIndex.from_product([[0.0, 5.0], [1.0, 2.0, 3.0]], names=["Y", "X"])


def save(name, heights, index=None, x=X, extra=0):
    rows = 200 + 0.1 * x + np.outer(heights, bump(x, 1000, 10)) + 50 * bump(x, 1500, 10) + extra
    Path(name).parent.mkdir(exist_ok=True)
    write_spectra(pd.DataFrame(np.random.default_rng(0).normal(rows, 0.2), index, x), name)


def test_it_prints_a_row_for_each_spectrum_and_nothing_else(run):
    save("a.csv", [100, 300], ["=A1", "007"])
    status, output, errors = run("measure a.csv --range 950:1050")
    assert status == 0
    assert errors == ["a.csv: corrected 2 spectra of 500 points (1800 to 400) with auto"]
    table = pd.read_csv(io.StringIO(output))
    assert list(table) == ["file", "label", *NAMES]
    assert table.label.tolist() == ["'=A1", "007"]
    assert_allclose(table.area, PER_HEIGHT * np.array([100, 300]), rtol=0.02)
    assert ((table.low < table.area) & (table.area < table.high)).all()
    assert_allclose(table[NAMES[3:]], [[100, 1000, 23.55], [300, 1000, 23.55]], rtol=0.01)


def test_files_of_any_axis_and_several_ranges_share_one_table(run, monkeypatch):
    monkeypatch.setattr(_steps, "_VALUES_PER_STEP", 1)
    save("in/a.csv", np.arange(1, 41) * 10)
    save("in/b.csv", [70], x=X[::-2])
    line = "measure in --range 950:1050 --range 1550:1450 --method arpls -o in/table.csv"
    for _ in range(2):  # The table is neither read as a spectrum nor spared as foreign.
        assert run(line)[0] == 0
    table = pd.read_csv("in/table.csv")
    assert table.file.tolist() == ["a.csv"] * 40 + ["b.csv"]
    assert_allclose(table["height 950 to 1050"], [*range(10, 410, 10), 70], atol=1)
    assert_allclose(table["area 1550 to 1450"], 50 * PER_HEIGHT, rtol=0.02)
    assert table["low 950 to 1050"].isna().all()


def test_the_image_shows_each_pixel_at_its_coordinates(run, monkeypatch):
    figures, save_image = [], _measure.save_image

    def noting(draw, path):
        save_image(lambda make: figures.append(draw(make)) or figures[0], path)

    monkeypatch.setattr(_measure, "save_image", noting)
    save("map.csv", [10, 20, 30, 40, 50, 60], PIXELS)
    assert run("measure map.csv --range 950:1050 -o t.csv --image map.png")[0] == 0
    assert list(pd.read_csv("t.csv"))[:3] == ["file", "Y", "X"]
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")
    cells = figures[0].axes[0].collections[0].get_array()
    assert_allclose(cells / PER_HEIGHT, [[10, 20, 30], [40, 50, 60]], atol=1)


def test_it_takes_the_options_of_correct(run):
    solvent = 500 * bump(X, 1010, 15) + 900 * bump(X, 700, 8)
    save(
        "a.csv",
        [100, 100, 100],
        extra=[[0.8], [1], [1.2]] * solvent + np.outer([0, 4e3, 0], X[280] == X),
    )
    write_spectra(pd.DataFrame([solvent], columns=X), "solvent.csv")
    assert run("measure a.csv --range 950:1050 --blank solvent.csv --despike -o t.csv")[0] == 0
    assert_allclose(pd.read_csv("t.csv").area, 100 * PER_HEIGHT, rtol=0.05)

    save("b.csv", [-150])
    run("measure b.csv --range 950:1050 --peaks negative --exclude 1450:1550 --divide -o t.csv")
    assert_allclose(pd.read_csv("t.csv").height, -0.5, atol=0.01)


def test_an_unsure_area_draws_one_warning_whose_option_works(run):
    write_spectra(load_sample("raman-hump"), "a.csv")
    (warning,) = run("measure a.csv --range 1490:1560 -o t.csv")[2]
    assert "Give --chord" in warning
    assert run("measure a.csv --range 1490:1560 -o t.csv --chord")[2] == []


def test_nothing_is_overwritten_that_correct_would_spare(run):
    save("a.csv", [100])
    np.savetxt("b.txt", np.c_[X, X])
    before = Path("a.csv").read_bytes(), Path("b.txt").read_bytes()
    for output, cause in [("a.csv", "is an input"), ("b.txt", "--overwrite"), ("t/", "one table")]:
        status, _, (error,) = run(f"measure a.csv --range 950:1050 -o {output}")
        assert (status, cause in error) == (1, True)
    assert run("measure a.csv --range 950:1050 --image scan.raw")[0] == 1
    assert (Path("a.csv").read_bytes(), Path("b.txt").read_bytes()) == before
    assert run("measure a.csv --range 950:1050 -o b.txt --overwrite")[0] == 0


def test_a_range_outside_the_axis_shows_the_axis_and_spares_the_other_files(run):
    save("a.csv", [100])
    save("b.csv", [100], x=X / 4)
    status, _, (error,) = run("measure a.csv b.csv --range 950:1050 -o t.csv")
    assert status == 1
    assert "b.csv: --range 950:1050 lies outside the axis, which runs from 450 to 100" in error
    assert pd.read_csv("t.csv").file.tolist() == ["a.csv"]


@pytest.mark.parametrize("option", ["", "--range 950", "--range a:b"])
def test_a_range_is_required(run, option):
    assert run(f"measure a.csv {option}")[0] == 2
