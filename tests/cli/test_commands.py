import re
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import ArrayLike

from skbaseline import ArPLS, AsLS, Rubberband
from skbaseline._methods import METHODS
from skbaseline._search.search import round_for_typing
from skbaseline.base import BaselineCorrector
from skbaseline.cli import _plot, _steps
from skbaseline.cli._values import format_value, parse_value
from skbaseline.io import read_spectra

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
    (choice,) = re.findall(r"auto chose (--lam [\d.e]{1,8})$", output)
    assert "auto chose" not in run(f"correct a.txt -o again.csv {choice}")[1]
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
    assert status == 0
    assert all(": warning: a.txt: " in line for line in errors)
    chosen = {
        name.replace("-", "_"): parse_value(v) for name, v in re.findall(r"--(\S+) (\S+)", output)
    }
    fitted = METHODS[method](x=AXIS).fit(X[:1])
    assert chosen.keys() >= getattr(fitted, "auto_search_", {}).keys()
    for name, value in chosen.items():
        rounding = 0.005 if name in ("k", "lam_0") else 0  # These two are in intensity units.
        assert value == pytest.approx(getattr(fitted, f"{name}_"), rel=rounding, abs=0)
    assert_array_equal(load("out.csv"), METHODS[method](x=AXIS, **chosen).fit_transform(X[:1]))


def test_steps_give_one_result_and_one_warning(run, monkeypatch):
    monkeypatch.setattr(_steps, "_VALUES_PER_STEP", 1)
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


def test_an_array_too_large_for_memory_is_not_called_damaged(run, monkeypatch):
    np.save("large.npy", X)
    monkeypatch.setattr(np, "load", lambda *_, **__: np.empty(2**58))
    status, _, errors = run("correct large.npy -o out.csv")
    assert (status, errors) == (1, ["skbaseline: error: large.npy: It does not fit in memory"])


def test_running_out_of_memory_in_a_fit_is_explained(run, monkeypatch):
    monkeypatch.setattr(ArPLS, "fit", lambda *_: np.empty(2**58))
    status, _, (error,) = run("correct a.txt -o out.csv")
    assert status == 1
    assert "a.txt: there is not enough memory" in error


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
        ("a.txt -o out.csv --x-range 5", 2, "not two positions"),
        ("a.txt -o out.csv --blank no,such.txt", 1, "no,such.txt: No such file"),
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


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1e6, "1e6"),
        (10**5.25, "1.78e5"),
        (1000.0, "1000"),
        (1e-5, "1e-5"),
        (127 / 128.1, "0.9914"),
        (20000, "20000"),
    ],
)
def test_chosen_values_are_short_and_exact(value, text):
    assert format_value(round_for_typing(value)) == text
    assert parse_value(text) == round_for_typing(value)


@pytest.mark.parametrize(("text", "segments"), [("50,120", [50, 120]), ("50,", [50]), ("50", 50)])
def test_list_as_a_value(run, text, segments):
    assert run(f"correct a.txt -o out.csv --method rubberband --segments {text}")[0] == 0
    assert_array_equal(load("out.csv"), Rubberband(segments=segments, x=AXIS).fit_transform(X[:1]))


class Blank(BaselineCorrector):
    """Subtracts a measured blank."""

    def __init__(self, *, blank: ArrayLike | None = None, **common):
        super().__init__(**common)
        self.blank = blank

    def _baselines(self, spectra):
        if self.blank is None:
            warnings.warn(
                'No blank=FILE was given.\n  Use ArPLS(), or peaks="negative"', stacklevel=1
            )
        if self.x_[0] > 0:
            raise ZeroDivisionError("unforeseen")
        return np.broadcast_to(0 if self.blank is None else self.blank, spectra.shape)


@pytest.fixture
def blank(monkeypatch):
    monkeypatch.setitem(METHODS, "blank", Blank)


@pytest.mark.usefixtures("blank")
def test_file_as_a_value(run):
    assert run("correct a.txt -o out.csv --method blank --blank b.txt")[0] == 0
    assert_array_equal(load("out.csv"), X[:1] - X[1])
    save("shifted.txt", AXIS + 1, X[2])
    for arguments, message in [
        ("-o out.csv --blank shifted.txt", "--blank shifted.txt has another axis"),
        ("-o out.csv --blank absent.txt", "absent.txt: No such file"),
        ("-o b.txt --blank b.txt", "never overwritten"),
    ]:
        status, _, (error,) = run(f"correct a.txt --method blank {arguments}")
        assert status == 1
        assert message in error


@pytest.mark.usefixtures("blank")
def test_warnings_and_failures_of_a_method_are_one_line_each(run):
    save("far.txt", AXIS + 5000, X[2])
    status, _, errors = run("correct far.txt a.txt -o out/ --method blank")
    advice = "No --blank FILE was given. Use --method arpls, or --peaks negative"
    assert status == 1
    assert errors == [
        f"skbaseline: warning: far.txt: {advice}",
        "skbaseline: error: far.txt: unforeseen",
        f"skbaseline: warning: a.txt: {advice}",
    ]
    assert_array_equal(load("out/a.csv"), X[:1])


def test_advice_can_be_pasted(run):
    Path("two.txt").write_text(f"[A]\n{Path('a.txt').read_text()}[B]\n{Path('b.txt').read_text()}")
    (error,) = run("correct two.txt -o out.csv")[2]
    _, second = re.findall(r"--lines \d+:\d+", error)
    assert run(f"correct two.txt -o out.csv --lam 1e5 {second}")[0] == 0
    assert_array_equal(load("out.csv"), ArPLS(lam=1e5, x=AXIS).fit_transform(X[1:2]))
    assert run("correct a.txt -o out.csv --lam 1e5 --layout columns --no-axis --y-column 1")[0] == 0
    assert_array_equal(read_spectra("out.csv"), ArPLS(lam=1e5).fit_transform(X[:1]))


@pytest.mark.parametrize("overlap", [2, 41])
def test_stitched_ranges_come_back_in_their_order(run, overlap):
    axis = 2.0 * np.arange(200) - overlap * (np.arange(200) >= 90)
    peak = 50 * np.exp(-(((axis - 250) / 6) ** 2))
    save("stitched.txt", axis, X[0] - PEAK - 0.1 * AXIS + 0.2 * axis + peak)
    assert run("correct stitched.txt -o out.csv --lam 1e5")[::2] == (0, [])
    assert_array_equal(read_spectra("out.csv").columns, axis)
    assert_allclose(read_spectra("out.csv"), [peak], atol=1)


def test_plot(run, figures):
    values = np.r_[X[:1] * np.nan, X[1:10]]
    values[1, 20] = 1e6
    table = pd.DataFrame(
        values.T, pd.Index(AXIS, name="Shift (1/cm)"), [f"${i}^$" for i in range(10)]
    )
    table.to_csv("map.csv")
    command = "correct map.csv -o out.csv --plot a.png --lam 1e5 --exclude 600:inf --anchor 0:50"
    assert run(command)[::2] == (0, [])
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")

    (figure,) = figures
    upper, lower = figure.axes
    assert figure.get_suptitle() == "map.csv (5 of 10 spectra)\narpls --lam 1e5"
    assert lower.get_xlabel() == "Shift (1/cm)"
    names = [text.get_text() for text in figure.legends[0].get_texts()]
    assert names == [*(f"${i}^$" for i in (1, 3, 5, 7, 9)), "baseline", "exclude", "anchor"]
    assert_array_equal(
        [line.get_ydata() for line in lower.lines[:5]], read_spectra("out.csv")[1::2]
    )
    assert len(upper.patches) == len(lower.patches) == 2
    assert 50 < lower.get_ylim()[1] < 60
    assert X.max() < upper.get_ylim()[1] < 1.2 * X.max()


def test_module_passes_on_the_exit_status():
    command = [sys.executable, "-m", "skbaseline", "correct", "absent.txt", "-o", "out.csv"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == "skbaseline: error: absent.txt: No such file or directory\n"


@pytest.fixture
def figures(monkeypatch):
    drawn, draw = [], _plot.draw
    monkeypatch.setattr(_plot, "draw", lambda *given: drawn.append(draw(*given)) or drawn[-1])
    return drawn


def test_plot_command_shows_the_automatic_baseline_and_writes_no_csv(run, figures):
    before = set(Path().iterdir())
    assert run("plot a.txt -o look.png")[::2] == (0, [])
    assert set(Path().iterdir()) - before == {Path("look.png")}
    (baseline,) = (line for line in figures[0].axes[0].lines if line.get_label() == "baseline")
    assert_allclose(baseline.get_ydata(), 100 + 0.1 * AXIS, atol=1)
    assert figures[0].get_suptitle() == "a.txt\nauto"


def test_plot_command_gives_each_axis_its_panels_and_goes_on_past_a_bad_file(run, figures):
    for shift in range(1, 7):
        save(f"s{shift}.txt", AXIS + shift, X[shift])
    status, _, errors = run("plot absent.txt [ab].txt s?.txt -o look.svg --method asls --lam 1e5")
    assert status == 1
    assert [line.split(": ")[2] for line in errors] == ["absent.txt", "s6.txt"]
    as_read = sorted(figures[0].subfigs, key=lambda part: (-part.bbox.y0, part.bbox.x0))
    titles = [part.get_suptitle().split("\n")[0] for part in as_read]
    assert titles == ["a.txt and 1 more", *(f"s{shift}.txt" for shift in range(1, 6))]


def test_plot_command_opens_a_window_only_if_it_can(run, monkeypatch, figures):
    pyplot, shown = pytest.importorskip("matplotlib.pyplot"), []
    pyplot.switch_backend("agg")
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(pyplot.gcf()))
    status, _, (error,) = run("plot a.txt")
    assert (status, shown) == (1, [])
    assert "-o look.png" in error
    canvas = "matplotlib.backends.backend_agg.FigureCanvasAgg"
    monkeypatch.setattr(f"{canvas}.required_interactive_framework", "headless")
    assert run("plot a.txt --method arpls")[::2] == (0, [])
    assert shown == figures != []
    pyplot.close("all")


def test_a_folder_is_an_input(run):
    Path("runs/old").mkdir(parents=True)
    for number in (10, 2):
        save(f"runs/s{number}.txt", AXIS, X[number])
    others = [".DS_Store", "empty.csv", "notes.txt", "old", "photo.PNG", "README"]
    for name in set(others) - {"old"}:
        Path("runs", name).write_text("" if name == "empty.csv" else "Measured on day 2")
    status, _, errors = run("correct runs -o out.csv --lam 1e5")
    assert status == 0
    assert sorted(re.findall(r"skipped runs.(\S+):", "\n".join(errors))) == sorted(others)
    assert load("out.csv").index.tolist() == ["s2.txt", "s10.txt"]
    assert_array_equal(load("out.csv"), ArPLS(lam=1e5, x=AXIS).fit_transform(X[[2, 10]]))

    Path("runs/broken.txt").write_text("1 5\n2 4\n3 x\n4 7\n5 2\n")
    assert run("correct runs -o out/ --lam 1e5")[0] == 1
    assert sorted(path.name for path in Path("out").iterdir()) == ["s10.csv", "s2.csv"]
    assert run("correct runs/old -o out.csv")[::2] == (
        1,
        ["skbaseline: error: runs/old: found no spectra"],
    )


def test_output_in_columns(run):
    pd.DataFrame({"Shift (1/cm)": AXIS, "oak": X[0]}).to_csv("oak.csv", index=False)
    assert run("correct oak.csv -o out.csv --baseline base.csv --output-layout columns")[0] == 0
    corrected, baseline = pd.read_csv("out.csv"), pd.read_csv("base.csv")
    assert corrected.columns.tolist() == ["Shift (1/cm)", "oak"]
    assert_allclose(corrected, np.c_[AXIS, PEAK], atol=1)
    assert_allclose(corrected["oak"] + baseline["oak"], X[0])


def test_rows_wider_than_excel_get_a_hint(run):
    save("long.txt", np.arange(17_000), np.resize(X[0], 17_000))
    status, _, (hint,) = run("correct long.txt -o out.csv --method rubberband")
    assert status == 0
    assert hint.endswith("add --output-layout columns")


def test_auto_is_mentioned_once_if_no_method_is_named(run):
    save("far.txt", AXIS + 5000, X[2])
    assert run("correct a.txt far.txt -o out/ --lam 1e5")[1].count("--method auto") == 1
    assert "--method auto" not in run("correct a.txt -o out/ --lam 1e5 --method arpls")[1]


def test_transmittance_is_pointed_out_unless_peaks_are_given(run):
    pd.DataFrame({"cm-1": AXIS, "%T": 200 - X[0]}).to_csv("dips.csv", index=False)
    status, _, (warning,) = run("correct dips.csv a.txt -o out/ --lam 1e5")
    assert status == 0
    assert re.search(r"dips\.csv.*: These spectra are transmittance.*--peaks negative", warning)
    assert run("correct dips.csv -o out/ --lam 1e5 --peaks negative")[::2] == (0, [])


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdin")
def test_standard_input_is_an_input():
    command = [sys.executable, "-m", "skbaseline", "correct", "-", "-o", "out.csv", "--lam", "1e5"]
    subprocess.run(command, input=Path("a.txt").read_bytes(), capture_output=True, check=True)
    assert_array_equal(load("out.csv"), ArPLS(lam=1e5, x=AXIS).fit_transform(X[:1]))
