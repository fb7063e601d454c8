"""Each child process sends itself the signal, at a moment that the test chooses."""

import os
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

SCRIPT = """
import os, sys, time
from signal import *
from skbaseline.cli import _correct, main

class Callback:
    def __del__(self):
        raise_signal(SIGINT)

def lines(*_):
    yield "a line"
    assert any(name.endswith(".tmp") for name in os.listdir())
    exec(os.environ["WHILE_WRITING"])
    time.sleep(0.5)

_correct.format_spectra = lines
sys.exit(main())
"""
INTERRUPTED_LIBRARY = """
import signal
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    raise ImportError("as from a compiled library")
"""


@pytest.fixture
def start(tmp_path, pytestconfig):
    """Run Python on a command that is to stop; return its status and its errors."""
    folder = tmp_path / "data"
    folder.mkdir()
    np.savetxt(folder / "a.txt", np.c_[np.arange(400, 450), np.sin(np.arange(50))])
    (folder / "out.csv").write_text("as before")
    for name in ("skbaseline", "other.py"):
        (tmp_path / name).write_text(SCRIPT)
    paths = os.pathsep.join(map(str, [pytestconfig.rootpath, tmp_path]))

    def run_python(words, **variables):
        done = subprocess.run(
            [sys.executable, *f"{words} correct a.txt -o out.csv --method rubberband".split()],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": paths} | variables,
            capture_output=True,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # CI may ignore it.
        )
        assert sorted(path.name for path in folder.iterdir()) == ["a.txt", "out.csv"]
        assert (folder / "out.csv").read_text() == "as before"
        return done.returncode, re.sub("skbaseline: compiling for .*\n", "", done.stderr)

    return run_python


@pytest.mark.parametrize("words", ["-m skbaseline", "-X utf8 -mskbaseline", "../skbaseline"])
def test_ctrl_c_during_start_up_is_quiet(start, tmp_path, words):
    (tmp_path / "numpy.py").write_text(INTERRUPTED_LIBRARY)
    assert start(words) == (130, "")


@pytest.mark.parametrize("words", ["-m other", "../other.py"])
def test_another_program_keeps_its_keyboard_interrupt(start, tmp_path, words):
    (tmp_path / "numpy.py").write_text(INTERRUPTED_LIBRARY)
    assert "KeyboardInterrupt" in start(words)[1]


@pytest.mark.parametrize(
    ("action", "status"), [("raise_signal(SIGTERM)", -signal.SIGTERM), ("Callback()", 130)]
)
def test_a_signal_while_writing_leaves_nothing_behind(start, action, status):
    assert start("../skbaseline", WHILE_WRITING=action) == (status, "")
