import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skbaseline import ArPLS, AsLS
from skbaseline._methods import METHODS
from skbaseline.cli import _correct

AXIS = np.linspace(-100, 500, 200) + np.linspace(0, 15, 200) ** 2
PEAK = 50 * np.exp(-(((AXIS - 300) / 10) ** 2))
X = PEAK + 100 + 0.1 * AXIS + np.random.default_rng(0).normal(0, 0.2, (40, 200))


@pytest.fixture(autouse=True)
def inputs(run):
    save("a.txt", AXIS, X[0])
    save("b.txt", AXIS, X[1])
    pd.DataFrame(X, [f"=s{i}" for i in range(40)], AXIS).to_csv("set.csv", index_label="sample")


def save(name, *columns):
    np.savetxt(name, np.column_stack(columns))


def load(name):
    return pd.read_csv(name, index_col=0, converters=dict.fromkeys(range(1, 201), float))


def test_defaults_leave_the_peak_and_print_a_repeatable_choice(run):
    status, output, errors = run("correct a.txt -o out.csv")
    assert (status, errors) == (0, [])
    assert_array_equal(load("out.csv").columns.astype(float), AXIS)
    assert_allclose(load("out.csv"), [PEAK], atol=1)
    (choice,) = re.findall(r"auto chose (--lam \S+)", output)
    assert "auto" not in run(f"correct a.txt -o again.csv {choice}")[1]
    assert Path("again.csv").read_bytes() == Path("out.csv").read_bytes()


def test_options_reach_the_method(run):
    status, *_ = run(
        "correct --diff-order 3 set.csv -o out.csv --baseline base.csv --method AsLS --lam 1e5 "
        "--p 0.05 --exclude -90:-20 --exclude=600:inf --anchor -1e1:5 --peaks negative --jobs -1"
    )
    estimator = AsLS(lam=1e5, p=0.05, diff_order=3, x=AXIS, peaks="negative", anchor=[(-10, 5)])
    expected = estimator.set_params(exclude=[(-90, -20), (600, np.inf)]).fit(X).decompose(X)
    assert status == 0
    assert_array_equal(load("out.csv"), expected.corrected)
    assert_array_equal(load("base.csv"), expected.baseline)
    assert load("out.csv").index[0] == "'=s0"


@pytest.mark.parametrize("method", METHODS)
def test_every_listed_option_is_accepted(run, method):
    listing = run("methods")[1].splitlines()
    row = next(i for i, line in enumerate(listing) if line.startswith(f"{method} "))
    status, output, errors = run(f"correct a.txt -o out.csv --method {method} {listing[row + 1]}")
    assert (status, errors) == (0, [])
    assert output.count("--") == listing[row + 1].count("auto")
    assert_array_equal(load("out.csv"), METHODS[method](x=AXIS).fit_transform(X[:1]))


def test_steps_give_one_result_and_one_warning(run, monkeypatch):
    monkeypatch.setattr(_correct, "_VALUES_PER_STEP", 1)
    run("correct set.csv -o out.csv --lam 1e5")
    assert_array_equal(load("out.csv"), ArPLS(lam=1e5, x=AXIS).fit_transform(X))
    status, _, (warning,) = run("correct set.csv -o out.csv --lam 1e5 --max-iter 1")
    assert status == 0
    assert "40 of 40 spectra did not converge" in warning


def test_reader_options_are_named_as_flags(run):
    pd.DataFrame({"nm": AXIS, "Dark": X[0], "Signal": X[1]}).to_csv("two.csv", index=False)
    status, _, (error,) = run("correct two.csv -o out.csv")
    assert status == 1
    assert "--y-column NAME, or say --layout columns" in error
    run("correct two.csv -o out.csv --lam 1e5 --x-column 0 --y-column Signal --lines :101")
    expected = ArPLS(lam=1e5, x=AXIS[:100]).fit_transform(X[1:2, :100])
    assert_array_equal(pd.read_csv("out.csv", index_col=0, dtype=str).map(float), expected)


def test_bad_files_do_not_lose_the_others(run):
    Path("words.txt").write_text("no numbers")
    save("infinite.txt", AXIS, np.where(AXIS > 300, np.inf, X[2]))
    save("shifted.txt", AXIS + 1, X[2])
    bad = ["absent.txt", "words.txt", "infinite.txt", "shifted.txt"]
    status, _, errors = run(f"correct {' '.join(bad)} [ab].txt -o out.csv --lam 1e5")
    assert status == 1
    assert [error.split(": ")[2] for error in errors] == bad
    assert load("out.csv").index.tolist() == ["a.txt", "b.txt"]
    assert_array_equal(load("out.csv"), ArPLS(lam=1e5, x=AXIS).fit_transform(X[:2]))


def test_folder_takes_different_axes_and_equal_names(run):
    Path("day2").mkdir()
    save("day2/a.txt", AXIS[::-1] ** 3, X[2])
    status, _, errors = run("correct a.txt day2/a.txt set.csv -o out/ --baseline base/ --lam 1e5")
    assert (status, errors) == (0, [])
    for name, x, rows in [
        ("a.txt.csv", AXIS, X[:1]),
        ("day2_a.txt.csv", AXIS[::-1] ** 3, X[2:3]),
        ("set.csv", AXIS, X),
    ]:
        expected = ArPLS(lam=1e5, x=x).fit(rows).decompose(rows)
        assert_array_equal(load(f"out/{name}"), expected.corrected)
        assert_array_equal(load(f"base/{name}"), expected.baseline)


def test_range_outside_one_axis_spares_the_other_files(run):
    save("far.txt", AXIS + 5000, X[2])
    status, _, (error,) = run("correct far.txt a.txt -o out/ --exclude 0:10 --lam 1e5")
    assert status == 1
    assert re.search(r"far\.txt: .*exclude", error)
    assert [path.name for path in Path("out").iterdir()] == ["a.csv"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("set.csv -o ./set.csv", 1, "is an input"),
        ("set.csv -o link.csv", 1, "is an input"),
        ("set.csv -o .", 1, "is an input"),
        ("set.csv -o out.csv --baseline set.csv", 1, "is an input"),
        ("a.txt -o out.csv --baseline out.csv", 1, "is another output"),
        ("a.txt -o absent/out.csv", 1, "folder absent does not exist"),
        ("a.txt -o b.txt/", 1, "Not a directory"),
        ("a.txt -o out.xlsx", 1, "the output is CSV"),
        ("a.txt -o out.csv --plot plot.doc", 1, ".png"),
        ("a.txt -o out.csv --method best", 1, "not one of airpls"),
        ("a.txt -o out.csv --alpha 0.9", 1, "--alpha is not an option of arpls"),
        ("a.txt -o out.csv --lam -5", 1, "lam"),
        ("a.txt -o out.csv --lam stiff", 1, "stiff"),
        ("a.txt -o out.csv --jobs 0", 1, "jobs"),
        ("a.txt b.txt -o out.csv --encoding none", 1, "--encoding 'none' is unknown"),
        ("a.txt -o out.csv --tol 0,01", 2, "has a comma"),
        ("a.txt -o out.csv --exclude 5-9", 2, "not a range"),
        ("a.txt -o out.csv --lines 0:5", 2, "not a range of lines"),
        ("a.txt", 2, "-o"),
    ],
)
def test_bad_input_gives_one_line_and_changes_nothing(run, arguments, status, message):
    Path("link.csv").hardlink_to("set.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    found, output, (error,) = run(f"correct {arguments}")
    assert (found, output) == (status, "")
    assert message in error
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_plot_shows_the_first_measured_spectrum(run):
    pytest.importorskip("matplotlib")
    pd.DataFrame([X[0] * np.nan, X[1]], ["blank", "oak"], AXIS).to_csv("map.csv")
    assert run("correct map.csv -o out.csv --plot plot.svg --lam 1e5")[0] == 0
    assert "map.csv, spectrum 2 of 2" in Path("plot.svg").read_text(encoding="utf-8")


def test_module_passes_on_the_exit_status():
    command = [sys.executable, "-m", "skbaseline", "correct", "absent.txt", "-o", "out.csv"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == "skbaseline: error: absent.txt: No such file or directory\n"
