"""Each new dispatcher stands for a new process: all that they share is the folder."""

import os
import shutil
import tempfile

import llvmlite
import numba
import numpy as np
import pytest

from skbaseline._kernels.compiler import caching
from skbaseline._kernels.compiler.compiling import kernel
from skbaseline._kernels.compiler.tracing import traced


def double(value):
    return value + value


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def hits_of_a_new_process():
    compiled = kernel(double)
    assert (compiled(2**60 + 1), compiled(0.25)) == (2**61 + 2, 0.5)
    return len(compiled.stats.cache_hits)


def test_writers_that_do_not_see_each_other_share_no_file(folder):
    written = {}
    for value in (1, 1.0):
        kernel(double)(value)
        (path,) = (path for path in folder.rglob("*") if path.is_file())
        written[path] = path.read_bytes()
        path.unlink()
    for path, content in written.items():
        path.write_bytes(content)
    assert hits_of_a_new_process() == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[: len(own) // 2],
        lambda own, other: own[:500] + (~np.frombuffer(own[500:501], "u1")).tobytes() + own[501:],
        lambda own, other: other,
    ],
    ids=["empty", "cut", "one byte", "swapped"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(folder, damage):
    assert hits_of_a_new_process() == 0
    paths = list(folder.rglob("*.nbc"))
    contents = [path.read_bytes() for path in paths]
    for path, own, other in zip(paths, contents, contents[::-1], strict=True):
        path.write_bytes(damage(own, other))
    assert hits_of_a_new_process() == 0
    assert hits_of_a_new_process() == 2


def test_a_file_that_cannot_be_written_does_no_harm(folder):
    hits_of_a_new_process()
    for path in list(folder.rglob("*.nbc")):
        path.unlink()
        path.mkdir()
    assert hits_of_a_new_process() == 0
    assert not list(folder.rglob("*.tmp"))


def test_numba_still_stores_through_our_cache(folder):
    kernel(double)(1)
    assert [path.suffix for path in folder.rglob("*.*") if path.is_file()] == [".nbc"], (
        "Numba's private cache interface has changed: adapt _kernels/compiler/caching.py."
    )


@pytest.mark.parametrize("library", [numba, llvmlite])
def test_another_version_of_the_compiler_compiles_anew(folder, monkeypatch, library):
    hits_of_a_new_process()
    monkeypatch.setattr(library, "__version__", "0.0")
    assert hits_of_a_new_process() == 0


def fetch(values, at, out):
    out[0] = values[at]


@pytest.mark.parametrize("make", [kernel, traced])
def test_code_with_and_without_bounds_checks_is_kept_apart(folder, monkeypatch, make):
    beyond = np.arange(4.0)[:2], 3, np.zeros(1)
    for _ in range(2):
        monkeypatch.setattr(numba.config, "BOUNDSCHECK", 0)
        make(fetch)(*beyond)
        monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
        with pytest.raises(IndexError):
            make(fetch)(*beyond)
    assert len(list(folder.rglob("*.nbc"))) == 2


def test_a_file_is_on_disk_before_it_gets_its_name(folder, monkeypatch):
    synced = []

    def note(descriptor):
        synced.append((os.fstat(descriptor).st_size, list(folder.rglob("*.nbc"))))

    monkeypatch.setattr(os, "fsync", note)
    kernel(double)(1)
    assert synced == [(path.stat().st_size, []) for path in folder.rglob("*.nbc")] != []


def test_a_folder_that_fails_after_import_costs_only_time(folder):
    compiled = kernel(double)
    shutil.rmtree(folder)
    folder.touch()  # A file in its place stops even root from writing there.
    assert compiled(2) == 4
    assert isinstance(caching.write_errors[-1], OSError)


@pytest.mark.parametrize("has_own_folder", [True, False])
def test_a_folder_that_only_others_can_write_to_is_read(
    folder, monkeypatch, tmp_path_factory, has_own_folder
):
    kernel(double)(1)
    monkeypatch.setenv("XDG_CACHE_HOME", str(own := tmp_path_factory.mktemp("own")))
    make = tempfile.TemporaryFile

    def refuse_elsewhere(dir):  # Permissions would not stop root.
        if has_own_folder and dir.startswith(str(own)):
            return make(dir=dir)
        raise PermissionError

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse_elsewhere)
    compiled = kernel(double)
    assert (compiled(1), len(compiled.stats.cache_hits)) == (2, 1)
    assert (caching.writable_folder(compiled) is not None) == has_own_folder
