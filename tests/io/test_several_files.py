import io

import pytest
from numpy.testing import assert_array_equal

from skbaseline.io import read_spectra


@pytest.fixture
def files(tmp_path):
    def write(contents):
        for name, text in contents.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return [tmp_path / name for name in contents]

    return write


def test_single_spectra_are_named_after_their_files(files):
    spectra = read_spectra(files({"b.txt": "1,5\n2,4\n3,6\n", "a.txt": "1;7\n2;9\n3;8\n"}))
    assert spectra.index.name == "file"
    assert spectra.index.tolist() == ["b.txt", "a.txt"]
    assert_array_equal(spectra, [[5, 4, 6], [7, 9, 8]])


def test_labels_are_matched_by_name(files):
    paths = files(
        {"a.csv": "id,mg,1,2,3\np,0.5,5,4,6\n", "b.csv": "mg,id,1,2,3\n2.5,q,7,9,8\n3.5,r,1,0,1\n"}
    )
    index = read_spectra(iter(paths)).index
    assert index.names == ["file", "id", "mg"]
    assert index.tolist() == [("a.csv", "p", 0.5), ("b.csv", "q", 2.5), ("b.csv", "r", 3.5)]


def test_equal_names_in_different_folders_stay_apart(files):
    paths = files({"a/s.txt": "1,5\n2,4\n", "b/s.txt": "1,7\n2,9\n"})
    assert read_spectra(paths).index.tolist() == [str(path) for path in paths]


@pytest.mark.parametrize(
    ("other", "difference"),
    [("1,7\n2.001,9\n3,8\n", "2.001 against 2.0 at point 2"), ("1,7\n2,9\n", "2 points from 1")],
)
def test_different_axes_are_not_merged(files, other, difference):
    with pytest.raises(ValueError, match=rf"b\.txt: its axis differs .*a\.txt \({difference}"):
        read_spectra(files({"a.txt": "1,5\n2,4\n3,6\n", "b.txt": other}))


def test_what_is_not_a_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        read_spectra(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="No files"):
        read_spectra([])
    with pytest.raises(TypeError, match="got StringIO"):
        read_spectra(io.StringIO("1,5\n2,4\n"))
