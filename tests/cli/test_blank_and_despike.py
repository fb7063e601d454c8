from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from skbaseline.cli._despike import despike_files
from skbaseline.io import read_spectra
from tests.spectra import assert_within, bump

AXIS = np.linspace(400, 1800, 500)
SIGNAL = 10 * bump(AXIS, 830, 8)
AMOUNTS = np.linspace(0.7, 1.3, 8)[:, None]


def solvent(x):
    return 100 * bump(x, 800, 25) + 60 * bump(x, 1400, 15)


def save(name, rows, x=AXIS):
    noisy = np.random.default_rng(len(name)).normal(np.atleast_2d(rows), 0.05)
    pd.DataFrame(noisy, [f"s{i}" for i in range(len(noisy))], x).to_csv(name, index_label="sample")


@pytest.fixture(autouse=True)
def inputs(run):
    save("set.csv", SIGNAL + AMOUNTS * solvent(AXIS) + AXIS / 100)
    finer = np.linspace(1850, 350, 900)
    save("solvent.csv", solvent(finer), finer)


@pytest.mark.parametrize("method", ["", "--method auto", "--method blank"])
def test_a_blank_on_another_axis_is_subtracted(run, method):
    status, output, errors = run(f"correct set.csv -o out.csv --blank solvent.csv {method}")
    assert (status, errors) == (0, [])
    assert "arpls" not in output
    assert_within(read_spectra("out.csv"), [SIGNAL] * 8, 0.5)


def test_several_blanks_and_one_as_it_is(run):
    save("cell.csv", cell := 50 * bump(AXIS, 1100, 20))
    save("both.csv", SIGNAL + AMOUNTS * solvent(AXIS) + AMOUNTS[::-1] * cell)
    assert run("correct both.csv -o out.csv --blank solvent.csv --blank cell.csv")[0] == 0
    assert_within(read_spectra("out.csv"), [SIGNAL] * 8, 0.5)
    assert run("correct set.csv -o out.csv --blank solvent.csv --scale false")[0] == 0
    assert read_spectra("out.csv").iloc[-1].max() > 25  # Three tenths of the solvent are left.


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--blank solvent.csv --method asls", 2, "leave --method out"),
        ("--method blank --peak-width 80", 0, "no --blank FILE"),
        ("--blank short.csv", 1, "blank"),
        ("--blank nowhere.csv", 1, "nowhere.csv"),
    ],
)
def test_a_blank_that_cannot_be_used(run, options, status, words):
    save("short.csv", solvent(AXIS[:300]), AXIS[:300])
    found, _, (error,) = run(f"correct set.csv -o out.csv {options}")
    assert found == status
    assert words in error


def test_the_blank_is_not_overwritten(run):
    assert run("correct set.csv -o solvent.csv --blank solvent.csv")[0] == 1
    assert read_spectra("solvent.csv").shape == (1, 900)


@pytest.mark.parametrize("command", ["correct -o out.csv --lam 1e6", "plot -o look.png"])
def test_rays_are_replaced_and_counted(run, command):
    rows = np.tile(SIGNAL + AXIS / 100, (8, 1))
    rows[2, [50, 300, 301]] += 200, 300, 100
    rows[5, 400] += 50
    save("map.csv", rows)
    status, output, _ = run(f"{command} map.csv --despike")
    assert status == 0
    assert "map.csv: replaced 3 cosmic rays in 2 of 8 spectra\n" in output
    if "correct" in command:
        assert_within(read_spectra("out.csv"), [SIGNAL] * 8, 0.5)


def save_scan(name):
    """A line at 961.122 that is one point wide, and so cannot be told from a ray."""
    save(name, SIGNAL + 200 * (np.arange(len(AXIS)) == 200))


def test_the_place_of_a_tallest_feature_that_went_is_printed(run):
    save_scan("scan.csv")
    rows = np.tile(SIGNAL, (2, 1))
    rows[0, 50], rows[1, 400] = 5, 50  # Only the second is taller than the band.
    save("two.csv", rows)
    status, output, errors = run("correct scan.csv two.csv -o out.csv --lam 1e6 --despike")
    assert (status, errors) == (0, [])
    assert "ray at 961.122 in scan.csv, 1522.24 in spectrum 2 of two.csv. To keep" in output


def test_an_excluded_range_is_not_despiked(capsys):
    save_scan("scan.csv")
    files = {Path("scan.csv"): read_spectra("scan.csv")}
    despike_files(files, "scan.csv", None, [(961.122, 961.122)])
    assert files[Path("scan.csv")].max(axis=None) > 199
    assert capsys.readouterr().out == "scan.csv: replaced 0 cosmic rays in 0 of 1 spectra\n"
