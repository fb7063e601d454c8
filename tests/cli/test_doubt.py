import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from skbaseline.cli import _plot
from tests.spectra import crowded_range, make_spectra, on_scattering


@pytest.fixture(autouse=True)
def inputs(run):
    X = np.insert(make_spectra(8, 600)[0], 5, crowded_range(1), axis=0)
    names = [f"s{i}" for i in range(9)]
    pd.DataFrame(X, names, 400.0 + np.arange(600)).to_csv("set.csv", index_label="sample")


@pytest.mark.parametrize("command", ["plot -o", "correct --method auto -o out.csv --plot"])
def test_doubtful_spectra_are_named_and_drawn_first_with_their_band(run, command, monkeypatch):
    figures, draw = [], _plot.draw
    monkeypatch.setattr(_plot, "draw", lambda *given: figures.append(draw(*given)) or figures[0])
    status, output, errors = run(f"{command} look.png set.csv")
    assert status == 0
    assert "Doubtful: s5\n" in output
    (warning,) = errors
    assert "1 of 9 sampled rows" in warning
    upper = figures[0].axes[0]
    assert [line.get_label() for line in upper.lines[:2]] == ["s5 (doubtful)", "s0"]
    assert len(upper.collections) == 5


def test_the_advice_settles_it(run):
    (warning,) = run("correct set.csv -o out.csv --method auto")[2]
    assert not re.search("peak_width|decompose", warning)
    (option,) = re.findall(r"--peak-width [\d.]*\d", warning)
    status, output, errors = run(f"correct set.csv -o out.csv --method auto {option}")
    assert (status, errors) == (0, [])
    assert "Doubtful" not in output


def test_a_kept_hump_is_noted_once_and_is_no_warning(run):
    pd.DataFrame(on_scattering(4)[0], columns=200.0 + np.arange(600)).to_csv("uv.csv", index=False)
    _, output, errors = run("correct uv.csv -o out.csv --method auto")
    assert errors == []
    ((low, high),) = re.findall(r"Kept broad features as bands at x = (\d+) to (\d+)", output)
    assert 250 < int(low) < 386 < int(high) < 550
    assert run("correct uv.csv -o out.csv --method arpls")[2] == []


def test_steady_is_an_option_and_is_not_printed_as_a_choice(run):
    results = []
    for option in ("", "--steady true", "--steady auto", "--steady false"):
        status, output, _ = run(f"correct set.csv -o out.csv --method auto {option}")
        assert (status, "auto chose" in output) == (0, False)
        results.append(Path("out.csv").read_bytes())
    assert results[0] == results[1] == results[2] != results[3]


@pytest.mark.parametrize("heading", ["signal", "Transmittance (%)"])
def test_dips_draw_the_option_once(run, heading):
    pd.DataFrame({"x": np.arange(300), heading: 200 - make_spectra(1)[0][0]}).to_csv(
        "t.csv", index=False
    )
    (warning,) = run("correct t.csv -o out.csv")[2]
    assert "--peaks negative" in warning
    assert run("correct t.csv -o out.csv --peaks negative")[2] == []
    assert len(run("correct t.csv -o out.csv --lam 1e5")[2]) == (heading != "signal")
    assert run("correct t.csv -o out.csv --lam 1e5 --peaks positive")[2] == []


def test_the_first_weights_have_no_doubt_to_tell(run):
    status, output, errors = run("plot set.csv -o look.png --network 2026-12")
    assert (status, errors) == (0, [])
    assert "Doubtful" not in output
