"""The notice while code is compiled, and the command that compiles ahead of time."""

import os
import subprocess
import sys

import numpy as np

from skbaseline._kernels.compiler import caching, scheduler
from skbaseline.cli import _compile

LATER = """
import numpy as np, skbaseline as sk
from numba.core import event
X = np.random.default_rng(0).normal(size=(3, 300))
gaps = np.where(np.arange(300) % 50 == 0, np.nan, X)
gaps.flags.writeable = False
with event.install_recorder("numba:compile") as compiled:
    for rows in (X, X[:1], gaps, np.asfortranarray(X, np.float32), (9 * X).astype(int), X[:, ::2]):
        for options in ({}, {"peaks": "negative", "exclude": [(5, 9)], "anchor": [(20, 30)]}):
            sk.Rubberband(**options).fit_transform(rows)
            sk.Shirley(**options).fit_transform(rows)
            sk.AutoBaseline(peak_width=2, **options).fit(rows).decompose(rows)
print(len(compiled.buffer))
"""


def python(cache, *arguments):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-W", "ignore", *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


def test_a_later_process_compiles_nothing(tmp_path):
    done = python(tmp_path, "-m", "skbaseline", "compile", "rubberband", "shirley", "Auto")
    assert done.stdout.startswith(f"The compiled code is in {tmp_path}")
    assert done.stderr.splitlines() == [
        "skbaseline: compiling rubberband (1 of 3)",
        "skbaseline: compiling shirley (2 of 3)",
        "skbaseline: compiling auto (3 of 3)",
    ]
    assert python(tmp_path, "-c", LATER).stdout.strip() == "0"


def test_every_order_is_compiled_for_every_count_of_lanes(run, monkeypatch):
    seen = set()

    def note(method, spectra, settings, max_iter, start_from_curves, curves, *others):
        seen.add((type(method.penalty).__name__, len(others[-1])))
        curves[:] = 0

    monkeypatch.setattr(scheduler, "_iterate", note)
    assert run("compile asls")[0] == 0
    counts = {scheduler.lane_count(rows, 2**power) for rows in (1, 99) for power in range(25)}
    orders = ("FirstOrder", "SecondOrder", "ThirdOrder")
    assert seen == {(order, count) for order in orders for count in counts}


def test_a_log_gets_the_notice_once_and_only_while_compiling(tmp_path):
    np.savetxt(source := tmp_path / "a.txt", np.c_[np.arange(99), np.cos(np.arange(99))])
    command = (
        "-m",
        "skbaseline",
        "correct",
        source,
        "--method",
        "rubberband",
        "-o",
        tmp_path / "b.csv",
    )
    logs = [python(tmp_path / "cache", *command).stderr for _ in range(2)]
    assert [log.count("compiling for this processor") for log in logs] == [1, 0]


def test_an_unknown_method_is_named(run):
    status, _, (error,) = run("compile arpls nonsense")
    assert status == 1
    assert "nonsense is not one of airpls, " in error


def test_no_writable_folder_is_an_error(run, monkeypatch):
    monkeypatch.setattr(_compile, "cache_folder", lambda: None)
    status, _, (error,) = run("compile")
    assert status == 1
    assert "set NUMBA_CACHE_DIR" in error


def test_a_full_disk_is_an_error(run, monkeypatch):
    full = OSError(28, "No space left on device")
    monkeypatch.setattr(_compile, "_run_every_way", lambda _: caching.write_errors.append(full))
    status, output, errors = run("compile snip")
    assert (status, output) == (1, "")
    assert "could not be saved" in errors[-1]
    assert "No space left" in errors[-1]
