"""The hook for PyInstaller, as far as it can be checked without building an application."""

import re
import runpy
import sys
import tomllib
from importlib.metadata import EntryPoint
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "skbaseline"


@pytest.fixture
def hook(monkeypatch):
    def collect_data_files(package, includes):
        return [path for pattern in includes for path in (ROOT / package).glob(pattern)]

    tools = SimpleNamespace(collect_data_files=collect_data_files)
    monkeypatch.setitem(sys.modules, "PyInstaller.utils.hooks", tools)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    value = project["entry-points"]["pyinstaller40"]["hook-dirs"]
    (folder,) = EntryPoint("hook-dirs", value, "pyinstaller40").load()()
    return runpy.run_path(str(Path(folder, "hook-skbaseline.py")))


def test_the_hook_packs_all_weights(hook):
    weights = set((PACKAGE / "_network" / "weights").glob("*.npz"))
    assert set(hook["datas"]) >= weights != set()


def test_the_hook_packs_the_extras_that_are_imported_by_name(hook):
    source = "".join(path.read_text("utf-8") for path in PACKAGE.rglob("*.py"))
    imported = set(re.findall(r'import_(?:extra|library)\(\s*"(\w+)', source))
    assert {name.partition(".")[0] for name in hook["hiddenimports"]} == imported
