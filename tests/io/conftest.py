import pytest

from skbaseline.io import read_spectra


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as if they were a file."""

    def read_content(content, name="spectra.txt", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_spectra(path, **options)

    return read_content
