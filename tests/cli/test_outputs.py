"""What a run may replace, and what it makes of earlier outputs."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from skbaseline import ArPLS, AsLS, AutoBaseline
from skbaseline.cli import main
from skbaseline.io import read_spectra, write_spectra

AXIS = np.arange(400.0, 520)
PEAK = 20 * np.exp(-(((AXIS - 450) / 4) ** 2))
X = np.random.default_rng(0).normal(PEAK + 0.1 * AXIS, 0.2, (3, 120))
CORRECTED = ArPLS(lam=1e5).fit_transform(X)
LAYOUTS = ["rows", "columns"]


@pytest.fixture(autouse=True)
def inputs(run):
    Path("runs").mkdir()
    np.savetxt("runs/a.txt", np.c_[AXIS, X[0]])
    np.savetxt("runs/b.txt", np.c_[AXIS, X[1]])


def write_raw(path, row, axis=AXIS):
    write_spectra(pd.DataFrame(X[[row]], columns=axis), path)


@pytest.mark.parametrize("outputs", ["-o ./", "-o .", "-o out/ --baseline ./"])
@pytest.mark.parametrize("content", ["400,1\n401,2\n", "\ufeff400,1\r\n401,2\r\n", "a list"])
def test_a_chosen_name_spares_a_foreign_file(run, outputs, content):
    Path("a.csv").write_bytes(content.encode())
    status, _, (error,) = run(f"correct runs {outputs} --lam 1e5")
    assert status == 1
    assert re.search(r"a\.csv: not replaced.*--overwrite", error)
    assert Path("a.csv").read_bytes() == content.encode()
    assert read_spectra("b.csv").shape == (1, 120)
    assert run(f"correct runs {outputs} --lam 1e5 --overwrite")[::2] == (0, [])
    assert read_spectra("a.csv").shape == (1, 120)


def test_an_output_with_added_notes_is_spared(run):
    run("correct runs -o out/ --lam 1e5")
    with open("out/a.csv", "a") as file:
        file.write("the peak at 450 is the solvent\n")
    assert run("correct runs -o out/ --lam 1e5")[0] == 1
    assert "solvent" in Path("out/a.csv").read_text("utf-8")


def test_a_named_output_is_replaced_but_never_an_input(run):
    Path("a.csv").write_text("a list")
    assert run("correct runs/a.txt -o a.csv --lam 1e5")[::2] == (0, [])
    assert_array_equal(read_spectra("a.csv"), CORRECTED[:1])
    assert "is an input" in run("correct a.csv -o ./ --overwrite")[2][0]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("folder", ["out/", "runs/"])
def test_a_run_can_be_repeated_over_its_outputs(run, layout, folder):
    gappy = pd.DataFrame(X, ['a "b"', "=c", "d\ne"], AXIS).mask(X > 60)
    write_spectra(gappy, "runs/c.txt")
    assert run(f"correct runs -o {folder} --lam 10 --output-layout {layout}")[0] == 0
    assert run(f"correct runs -o {folder} --lam 1e5")[0] == 0
    assert sorted(path.name for path in Path(folder).glob("*.csv")) == ["a.csv", "b.csv", "c.csv"]
    assert_array_equal(read_spectra(f"{folder}b.csv"), CORRECTED[1:2])


def test_an_output_of_the_first_releases_is_replaced(run):
    Path("a.csv").write_bytes(b'\xef\xbb\xbf"",400.0,401.0,402.0\n0,0.5,,-1e-05\n')
    assert run("correct runs/a.txt -o ./ --lam 1e5")[::2] == (0, [])
    assert_array_equal(read_spectra("a.csv"), CORRECTED[:1])


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("second", ["second.csv", "runs/first.csv"])
@pytest.mark.parametrize(
    ("outputs", "earlier"),
    [
        ("-o runs/first.csv --baseline runs/base.csv", ["base.csv", "first.csv"]),
        ("-o runs/", ["a.csv", "b.csv"]),
    ],
)
def test_earlier_outputs_in_a_folder_are_skipped(run, layout, second, outputs, earlier):
    run(f"correct runs {outputs} --lam 10 --output-layout {layout}")
    status, _, notes = run(f"correct runs -o {second} --lam 1e5")
    assert status == 0
    assert re.findall(r"skipped runs.(\S+): it is an earlier output", "\n".join(notes)) == earlier
    assert_array_equal(read_spectra(second), CORRECTED[:2])


@pytest.mark.parametrize("are_all_own", [False, True])
@pytest.mark.parametrize(("first", "files"), [("runs/a.txt", "runs"), ("runs", "runs/*")])
def test_a_possible_or_named_output_is_read_with_a_warning(run, are_all_own, first, files):
    if are_all_own:
        write_raw("runs/a.txt", 0)
        write_raw("runs/b.txt", 1)
    run(f"correct {first} -o runs/first.csv --lam 1e5")
    status, _, (warning,) = run(f"correct {files} -o out/ --lam 1e5")
    assert status == 0
    assert re.search(r"first\.csv: .* may be corrected already", warning)
    assert Path("out/first.csv").exists()


def test_raw_spectra_from_write_spectra_stay_inputs(run):
    Path("raw").mkdir()
    for row in range(3):
        write_raw(f"raw/{row}.csv", row)
    assert run("correct raw -o out.csv --lam 1e5")[::2] == (0, [])
    assert_array_equal(read_spectra("out.csv"), CORRECTED)
    assert "is an input" in run("correct raw -o raw/ --lam 1e5")[2][0]

    write_raw("runs/a.csv", 2, AXIS + 1)
    write_spectra(read_spectra(["runs/b.txt", "raw/0.csv"]), "runs/both.csv")
    assert run("correct runs -o out/ --lam 1e5")[0] == 0
    assert len(list(Path("out").iterdir())) == 4


@pytest.mark.parametrize(
    ("words", "estimator"),
    [
        (["-olook.png", "--", "a b.txt"], AutoBaseline()),
        (["a b.txt", "--output=look.png", "--peak-width", "30"], AutoBaseline(peak_width=30)),
        (
            ["a b.txt", "-o", "look.png", "--method", "asls", "--exclude", "-5:420"],
            AsLS(exclude=(-5, 420)),
        ),
    ],
)
def test_plot_prints_the_command_that_saves_what_it_shows(capsys, words, estimator):
    Path("runs/a.txt").rename("a b.txt")
    Path("corrected").write_text("taken")
    assert main(["plot", *words]) == 0
    (command,) = re.findall("skbaseline (correct .*)", capsys.readouterr().out)
    assert main(shlex.split(command)) == 0
    expected = estimator.set_params(x=AXIS).fit_transform(X[:1])
    assert_array_equal(read_spectra("corrected2/a b.csv"), expected)


@pytest.mark.parametrize("command", ["correct", "plot"])
def test_the_help_lists_the_option_that_warnings_advise(run, command):
    assert "--peak-width" in run(f"{command} --help")[1]
