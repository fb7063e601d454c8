import re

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
    assert "1 of 9 spectra" in warning
    upper = figures[0].axes[0]
    assert [line.get_label() for line in upper.lines[:2]] == ["s5 (doubtful)", "s0"]
    assert len(upper.collections) == 5


def test_the_advice_settles_it(run):
    status, output, errors = run("correct set.csv -o out.csv --method auto --peak-width 18")
    assert (status, errors) == (0, [])
    assert "Doubtful" not in output


@pytest.mark.parametrize("method", ["auto", "arpls"])
def test_the_advice_on_kept_bands_is_in_options_that_work(run, method):
    pd.DataFrame(on_scattering(4)[0], columns=200.0 + np.arange(600)).to_csv("uv.csv", index=False)
    _, _, (warning,) = run(f"correct uv.csv -o out.csv --method {method}")
    assert "kept broad features as bands" in warning
    assert not re.search("peak_width|[^-]anchor|decompose", warning)
    assert "--peak-width each" in warning
    assert run("correct uv.csv -o out.csv --method auto --peak-width each")[0] == 0
    for option in re.findall(r"--peak-width \d+\.?\d+", warning):
        assert run(f"correct uv.csv -o out.csv --method auto {option}")[2] == []


@pytest.mark.parametrize("heading", ["signal", "Transmittance (%)"])
def test_dips_draw_the_option_once(run, heading):
    pd.DataFrame({"x": np.arange(300), heading: 200 - make_spectra(1)[0][0]}).to_csv(
        "t.csv", index=False
    )
    (warning,) = run("correct t.csv -o out.csv")[2]
    assert "--peaks negative" in warning
    assert run("correct t.csv -o out.csv --peaks negative")[2] == []


def test_the_first_weights_have_no_doubt_to_tell(run):
    status, output, errors = run("plot set.csv -o look.png --network 2026-12")
    assert (status, errors) == (0, [])
    assert "Doubtful" not in output
