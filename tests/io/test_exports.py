"""Files as instruments wrote them."""

import json

import pytest

from skbaseline.io import read_spectra

CHOICES = {
    "bwtek_iraman_decimal_comma.txt": {"x_column": "Raman Shift", "y_column": "Dark Subtracted #1"},
    "wasatch_enlighten.csv": {"x_column": "Wavenumber"},
}


@pytest.mark.filterwarnings("error")
def test_exports_give_their_recorded_values(data_dir):
    expected = json.loads((data_dir / "exports.json").read_text())
    found = {}
    for path in (data_dir / "exports").iterdir():
        spectra = read_spectra(path, **CHOICES.get(path.name, {}))
        found[path.name] = {
            "n_spectra": spectra.shape[0],
            "n_points": spectra.shape[1],
            "x_first": spectra.columns[0],
            "x_last": spectra.columns[-1],
            "y_first": spectra.iloc[0, 0],
            "y_last": spectra.iloc[0, -1],
            "last_spectrum_y_first": spectra.iloc[-1, 0],
            "last_spectrum_y_last": spectra.iloc[-1, -1],
        }
    assert found == expected


@pytest.mark.parametrize("name", CHOICES)
def test_exports_with_several_axes_ask_for_one(data_dir, name):
    with pytest.raises(ValueError, match=f"{CHOICES[name]['x_column']}.*x_column"):
        read_spectra(data_dir / "exports" / name)
