"""What a run may replace, and what it makes of earlier outputs."""

import gzip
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


MEASURED = {
    "a spectrum": b"400,1\n401,5\n402,2\n",
    "ambiguous": b"nm,Dark,Raw\n400,1,7\n401,5,3\n402,2,9\n",
    "damaged": b"400,1\n401,x\n402,2\n403,1\n404,7\n",
    "binary": bytes(range(256)),
    "markup": b"<scan>" + b"".join(b"<y>%d</y>" % i for i in range(99)) + b"</scan>",
}


@pytest.mark.parametrize("kind", MEASURED)
@pytest.mark.parametrize("outputs", ["-o old.txt", "-o new.csv --baseline old.txt"])
def test_a_named_file_with_measurements_is_spared(run, outputs, kind):
    Path("old.txt").write_bytes(MEASURED[kind])
    status, _, (error,) = run(f"correct runs {outputs} --lam 1e5")
    assert status == 1
    assert "--overwrite" in error
    assert ("--blank" in error) == ("--baseline" in outputs)
    assert Path("old.txt").read_bytes() == MEASURED[kind]
    assert not Path("new.csv").exists()
    for option in ("--overwrite", ""):
        assert run(f"correct runs {outputs} --lam 1e5 {option}")[::2] == (0, [])
    assert read_spectra("old.txt").shape == (2, 120)


@pytest.mark.parametrize("outputs", ["-o out/", "-o all.csv --baseline out/"])
def test_replacing_a_different_result_in_a_folder_is_told(run, outputs):
    Path("day2").mkdir()
    np.savetxt("day2/a.txt", np.c_[AXIS, X[2]])
    for _ in range(2):
        assert "replaced" not in run(f"correct runs {outputs} --lam 1e5")[1]
    status, output, _ = run(f"correct day2 {outputs} --lam 1e5")
    assert status == 0
    assert re.findall(r"out.(.*): replaced an earlier result", output) == ["a.csv"]


@pytest.mark.parametrize(
    ("content", "names"),
    [(bytes(range(256)), ["a.csv"]), (b"1,5\n2,3\n3,9\n", ["a.raw.csv", "a.txt.csv"])],
    ids=["unread", "read"],
)
def test_a_twin_renames_no_other_output(run, content, names):
    Path("runs/a.raw").write_bytes(content)
    run("correct runs -o out/ --lam 1e5")
    assert sorted(path.name for path in Path("out").iterdir()) == [*names, "b.csv"]


@pytest.mark.parametrize("suffix", [".txt.gz", ".csv.gz", ".TXT.GZ"])
def test_a_run_on_gzipped_files_can_be_repeated(run, suffix):
    for path in list(Path("runs").iterdir()):
        path.with_suffix(suffix).write_bytes(gzip.compress(path.read_bytes()))
        path.unlink()
    assert [run(f"correct runs -o runs/ --lam {lam}")[0] for lam in (10, 1e5)] == [0, 0]
    (result,) = (path for path in Path("runs").glob("b*.csv"))
    assert_array_equal(read_spectra(result), CORRECTED[1:2])


@pytest.mark.parametrize("outputs", ["-o -", "-o /dev/stdout", "-o - --baseline base/ --despike"])
def test_a_dash_is_standard_output_with_nothing_else_in_it(run, outputs):
    status, output, notes = run(f"correct runs {outputs} --lam 1e5")
    assert status == 0
    assert "corrected 2 spectra" in notes[-1]
    assert not Path("-").exists()
    Path("piped.csv").write_bytes(output.encode())
    assert_array_equal(read_spectra("piped.csv"), CORRECTED[:2])
    assert "is another output" in run("correct runs -o - --baseline -")[2][0]


def test_a_name_that_may_mean_a_folder_is_pointed_out(run):
    status, _, (warning,) = run("correct runs -o results --lam 1e5")
    assert status == 0
    assert warning.endswith("results/")
    assert_array_equal(read_spectra("results"), CORRECTED[:2])


@pytest.mark.parametrize("name", ["solvent.txt", "NaCl_0,9.txt", "1.0"])
def test_a_blank_among_the_inputs_is_no_sample(run, name, monkeypatch):
    monkeypatch.chdir("runs")
    np.savetxt(name, np.c_[AXIS, X[2] - PEAK])
    status, _, notes = run(f"correct . --blank {name} -o ../out.csv")
    assert status == 0
    assert f"skipped {name}: it is the blank" in notes[0]
    assert read_spectra("../out.csv").index.tolist() == ["a.txt", "b.txt"]
    assert "warning" in run(f"correct * --blank {name} -o ../out.csv")[2][0]


def test_the_advised_range_reaches_the_inputs_and_the_blank(run):
    np.savetxt("scan.x00", X[0], header="FirstAngle, 400", comments="")
    np.savetxt("blank.txt", X[2] - PEAK)
    assert "--x-range FIRST:LAST" in run("correct scan.x00 -o out.csv")[2][0]
    assert run("correct scan.x00 -o out.csv --x-range -9:110 --blank blank.txt")[0] == 0
    assert_array_equal(read_spectra("out.csv").columns, AXIS - 409)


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
