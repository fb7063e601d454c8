"""Files that hold only intensities, and others whose header says what they are."""

import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

X = np.random.default_rng(0).integers(5000, 9000, (2, 203))
AXIS = 10 + 0.25 * np.arange(203)
TOPSPIN = "# Spectral Region:\n# LEFT = 60.5 ppm. RIGHT = -1.0E1 ppm.\n#\n# SIZE = 203 ( = n)\n"

pytestmark = pytest.mark.filterwarnings("error")


def wrapped(values, width=1):
    starts = range(0, len(values), width)
    return "".join(" ".join(map(str, values[i : i + width])) + "\n" for i in starts)


@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_topspin_states_its_limits(read, pack):
    spectra = read(pack(TOPSPIN + wrapped(X[0])))
    assert_allclose(spectra.columns, 60.5 - 70.5 * np.arange(203) / 202, atol=1e-12)
    assert_array_equal(spectra, X[:1])
    assert spectra.attrs == {"axis_name": "ppm"}
    assert_array_equal(read(TOPSPIN + wrapped(X[0]), has_axis=False).columns, range(203))


def test_topspin_rows_lie_along_f2(read):
    header = "# F1LEFT = 0.0 s. F1RIGHT = 5.0 s.\n# F2LEFT = 60.5 ppm. F2RIGHT = 10.0 ppm.\n"
    header += "# NROWS = 2 ( = F1)\n# NCOLS = 203 ( = F2)\n"
    spectra = read(header + "".join(f"# row = {i}\n{wrapped(X[i])}" for i in range(2)))
    assert_allclose(spectra.columns, AXIS[::-1])
    assert_array_equal(spectra, X)


def test_topspin_that_is_cut_short_is_not_stretched(read):
    with pytest.raises(ValueError, match="states 203 values, but holds 200"):
        read(TOPSPIN + wrapped(X[0, :200]))


@pytest.mark.parametrize("values", [["1.5+2.5i"] * 203, [*X[0, :100], "7x", *X[0, 101:]]])
def test_topspin_with_other_than_numbers_is_named(read, values):
    with pytest.raises(ValueError, match=r"TopSpin.*(1\.5\+2\.5i|7x)"):
        read(TOPSPIN + wrapped(values))


@pytest.mark.parametrize("width", [1, 8, 10])
def test_the_advised_range_gives_the_axis(read, width):
    text = "FirstAngle, 10.000\nStepWidth, 0.25\nScanData\n" + wrapped(X[0], width) + "END\n"
    with pytest.raises(ValueError, match=r"x_range=\(FIRST, LAST\)"):
        read(text)
    spectra = read(text, x_range=(10, 60.5))
    assert_allclose(spectra.columns, AXIS)
    assert_array_equal(spectra, X[:1])


def test_zeros_that_may_fill_up_a_wrapped_line_are_told(read):
    smooth = np.round(900 + 500 * np.sin(AXIS / 3))
    with pytest.warns(UserWarning, match="ends in zeros"):
        read(wrapped([*smooth, 0, 0, 0, 0, 0], 8), x_range=(10, 60.5))


def test_a_range_serves_a_matrix_and_an_array(read, tmp_path):
    np.save(tmp_path / "a.npy", X)
    for content in (wrapped(X.ravel(), 203), (tmp_path / "a.npy").read_bytes()):
        spectra = read(content, layout="rows", x_range=np.array([60.5, 10]))
        assert_allclose(spectra.columns, AXIS[::-1])
        assert_array_equal(spectra, X)


def test_a_range_does_not_displace_an_axis_in_silence(read):
    with pytest.raises(ValueError, match=r"its own axis, from 10 to 60\.5"):
        read(wrapped(np.c_[AXIS, X[0]].ravel(), 2), x_range=(1, 2))


@pytest.mark.parametrize("x_range", [5, (1,), (1, 1), (1, np.nan), (0, np.inf), "12", (1, 2, 3)])
def test_a_bad_range_is_named(read, x_range):
    with pytest.raises(ValueError, match="not a first and a last position"):
        read(wrapped(X[0]), x_range=x_range)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_vamas_is_refused_by_name(read, encoding):
    text = "VAMAS Surface Chemical Analysis Standard Data Transfer Format 1988 May 4\nLab\n1\n"
    content = (text + "counts\n" + wrapped(X[0])).encode(encoding)
    with pytest.raises(ValueError, match=r"VAMAS file, which is not read[^=]*$"):
        read(content)
    assert_array_equal(read(content, lines=(5, None), x_range=(10, 60.5)), X[:1])


@pytest.mark.parametrize("dtype", ["<f4", ">f8", "<i4", "<u2"])
@pytest.mark.parametrize("setting", ["Setting {0}: {0}.5\n", "{0} {0}.5 7\n"])
@pytest.mark.parametrize("n_settings", [220, 2000])
def test_binary_values_under_a_long_header_are_refused_as_such(read, dtype, setting, n_settings):
    header = "".join(map(setting.format, range(1000, 1000 + n_settings)))
    with pytest.raises(ValueError, match=r"binary file[^=]*$"):
        read(header.encode() + (X / 3).astype(dtype).tobytes())


@pytest.mark.parametrize("dtype", ["<f4", "<f8", "<i4"])
def test_a_few_binary_values_are_enough(read, dtype):
    header = "".join(f"Setting {i}: {i}.5 {i}\n" for i in range(300))
    with pytest.raises(ValueError, match="binary file"):
        read(header.encode() + (X[0, :30] / 33).astype(dtype).tobytes())


def test_zeros_that_pad_cells_are_not_binary(read):
    notes = "a note\n" * 600 + "name\0\0\0\n" * 20
    assert_array_equal(read(notes + wrapped(np.c_[AXIS, X[0]].ravel(), 2) + "\0" * 99), X[:1])
