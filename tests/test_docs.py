"""The code in the README and the manual gives what they say, and the API page is complete."""

import re
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import trapezoid

from skbaseline import datasets
from skbaseline.datasets import load_sample
from skbaseline.io import read_spectra, write_spectra

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def code_of(page):
    return "\n".join(re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S))


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a page's code in an empty folder, and gives the names that it defines."""
    monkeypatch.chdir(tmp_path)

    def run_page(page):
        names = {}
        exec(compile(code_of(ROOT / "docs" / page), str(page), "exec"), names)
        return names

    return run_page


@pytest.mark.parametrize("page", list(filter(code_of, PAGES)), ids=lambda page: page.name)
def test_code_runs(page, run):
    run(page)


def test_the_first_example_saves_the_corrected_spectrum_and_a_picture(run):
    run("index.md")
    assert code_of(ROOT / "README.md").startswith(code_of(ROOT / "docs" / "index.md"))
    signal = load_sample("raman", part="signal")
    saved = read_spectra("corrected.csv")
    assert_array_equal(saved.columns, signal.columns)
    assert_allclose(saved, signal, atol=0.1 * signal.max(axis=None))
    assert Path("raman.png").read_bytes().startswith(b"\x89PNG")


@pytest.fixture(params=["sample", "file"])
def any_source(request, monkeypatch):
    """A user's file may have the axis the other way round, and the coordinates too."""

    def from_file(name):
        spectra = load_sample(name).iloc[:, ::-1]
        write_spectra(spectra.swaplevel() if spectra.index.nlevels > 1 else spectra, "mine.csv")
        return read_spectra("mine.csv")

    if request.param == "file":
        monkeypatch.setattr(datasets, "load_sample", from_file)


def test_the_walk_on_a_hump_ends_in_the_true_area(run, any_source):
    names = run("steering.md")
    band = load_sample("raman-hump", part="signal").loc[:, 1560:1490]
    glass = load_sample("raman-hump", part="baseline")
    hump = glass.max(axis=1) - glass.iloc[:, [0, -1]].mean(axis=1)
    assert_allclose(names["default"].transform(names["spectra"]).max(axis=1), hump, rtol=0.1)
    assert_allclose(names["areas"]["area"], -trapezoid(band, band.columns), rtol=0.1)


def test_the_same_steps_work_on_measured_algae(run, data_dir, monkeypatch):
    algae = np.load(data_dir / "raman_algae_renishaw.npz")
    monkeypatch.setattr(
        datasets, "load_sample", lambda _: pd.DataFrame(algae["X"], None, algae["x"])
    )
    names = run("steering.md")
    assert names["default"].kept_.any()
    assert 0.5 < (names["above_chord"] / names["areas"])["area"].median() < 1


def test_the_walk_through_a_map_works_on_a_measured_one(run, data_dir, monkeypatch):
    path = data_dir / "exports" / "renishaw_map_long.txt"
    monkeypatch.setattr(datasets, "load_sample", lambda _: read_spectra(path))
    assert (run("raman-map.md")["images"]["Area"] > 0).all()


def test_the_walk_through_a_map_ends_in_the_true_image(run, any_source):
    names = run("raman-map.md")
    band = load_sample("raman-map", part="signal").loc[:, 984:1018]
    true = trapezoid(band, band.columns)
    assert np.abs(names["images"]["Area"] - true).max() < 0.05 * true.max()
    assert np.abs(names["images"]["Area, with the rays"] - true).max() > 0.5 * true.max()
    drawn = names["axes"][2].collections[0].get_array()
    assert np.abs(drawn - true.reshape(24, 24)).max() < 0.05 * true.max()


def test_the_walk_with_a_blank_finds_the_amounts_and_concentrations(run, any_source):
    parts = run("blanks.md")["parts"]
    assert_allclose(parts.amounts[:, 0], [0.8, 1.15, 0.95], atol=0.005)
    areas = parts.areas((885, 925))["area"].to_numpy()
    assert_allclose(areas[1:] / areas[:-1], 2, rtol=0.05)


@pytest.mark.parametrize(
    ("page", "name", "true"),
    [
        ("nmr", "protons", [2, 3, 3]),
        ("xps", "ratio", 2),
        ("diffraction", "crystalline_share", 0.38),
    ],
)
def test_a_technique_page_finds_the_number_that_it_states(page, name, true, run, any_source):
    assert_allclose(run(f"techniques/{page}.md")[name], true, rtol=0.05)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    # The site makes a page of each notebook.
    paths = [re.sub(r"^(notebooks/.*)\.md$", r"../\1.ipynb", target) for target in targets]
    assert [path for path in paths if not (page.parent / path).exists()] == []


@pytest.mark.parametrize("module", ["", ".datasets", ".evaluation", ".io", ".metrics", ".plotting"])
def test_the_api_page_names_everything_public(module):
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    names = import_module(f"skbaseline{module}").__all__
    assert [name for name in names if f"`{name}" not in page] == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_holds_its_figures(path):
    assert '"image/png"' in path.read_text("utf-8")
