import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import skbaseline

SCRIPT = """
import skbaseline
from skbaseline._kernels.compiler.scheduler import _iterate
assert not _iterate.signatures, "importing compiled something"
curve = skbaseline.WhittakerSmoother(lam=1e9).fit_transform([[1, 0, 0, 1]])
print(curve[0, 0].round(6), len(_iterate.stats.cache_hits))
"""


@pytest.fixture
def install(tmp_path):
    source = Path(skbaseline.__file__).parent
    shutil.copytree(source, tmp_path / "skbaseline", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


def run_in(folder, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-c", SCRIPT]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_the_cache_is_used_until_a_callee_changes(install):
    assert run_in(install) == ["0.5", "0"]
    assert run_in(install) == ["0.5", "1"]
    with (install / "skbaseline/_kernels/whittaker/solver.py").open("a") as file:
        file.write("# edited\n")
    assert run_in(install) == ["0.5", "0"]


def test_works_with_nowhere_to_write(install):
    # Files in the folders' places stop root too, which permissions would not.
    for package in (install / "skbaseline/_kernels").rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    (install / "home").touch()
    home = str(install / "home")
    assert run_in(install, HOME=home, XDG_CACHE_HOME=home) == ["0.5", "0"]
    assert not list(install.rglob("*.nbc"))


def test_an_edit_inside_a_zip_archive_is_seen(install, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("elsewhere")

    def run_zipped():
        archive = shutil.make_archive(elsewhere / "bundle", "zip", install)
        return run_in(elsewhere, PYTHONPATH=archive, XDG_CACHE_HOME=str(elsewhere))

    assert run_zipped() == ["0.5", "0"]
    with (install / "skbaseline/_kernels/whittaker/solver.py").open("a") as file:
        file.write("# edited\n")
    assert run_zipped() == ["0.5", "0"]
