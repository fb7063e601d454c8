"""Following an error's advice leads to the right spectra, and never to others."""

import numpy as np
import pytest

from tests.io.exports import LAYOUTS, follow_advice, is_right, make_export

SEEDS = range(25)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "export.txt"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_advice_leads_to_every_table(path, layout):
    for seed in SEEDS:
        export = make_export(layout, seed)
        path.write_text(export.text)
        results = list(follow_advice(path, export.answers))
        assert [error for error in results if isinstance(error, ValueError)] == [], seed
        assert len(results) == len(export.tables), seed
        assert all(is_right(spectra, export) for spectra in results), seed


@pytest.mark.parametrize("layout", LAYOUTS)
def test_advice_never_hides_a_damaged_cell(path, layout):
    for seed in SEEDS:
        export = make_export(layout, seed)
        _, values = export.tables[0]
        cell = f"{np.random.default_rng(seed).choice(values.ravel()):.12g}"
        cell = cell.replace(".", export.answers["decimal"])
        path.write_text(export.text.replace(cell, cell + "x", 1))
        for result in follow_advice(path, export.answers):
            assert isinstance(result, ValueError) or is_right(result, export), seed
