"""Imports point one way, down the table in docs/contributing.md."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "skbaseline"
LEVELS = [
    ["__init__.py", "__main__.py"],
    ["cli"],
    ["plotting"],
    ["io", "evaluation", "metrics.py", "datasets", "_functional.py"],
    ["_calibration"],
    ["_methods", "_spikes"],
    ["base.py"],
    ["_measuring"],
    ["_core"],
    *([f"_core/{room}"] for room in ["compat", "fitting", "running", "data", "messages"]),
    ["_search"],
    ["_network"],
    ["_kernels", "_start_up.py", "_pyinstaller"],
]
LEVEL_OF = {part: level for level, parts in enumerate(LEVELS) for part in parts}


def part_of(path):
    names = path.relative_to(PACKAGE).parts
    return next(part for part in ("/".join(names[:2]), names[0]) if part in LEVEL_OF)


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for target in (base, *(base / alias.name for alias in node.names)):
                if target.with_suffix(".py").is_file() and target != PACKAGE:
                    yield target.with_suffix(".py")


@pytest.mark.parametrize("part", LEVEL_OF)
def test_a_part_imports_only_from_those_below_it(part):
    files = [path for path in PACKAGE.rglob("*.py") if part_of(path) == part]
    used = {part_of(target) for path in files for target in imported_by(path)} - {part}
    assert files
    assert {other for other in used if LEVEL_OF[other] <= LEVEL_OF[part]} == set()
