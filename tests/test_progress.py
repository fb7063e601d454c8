import io
import sys
import time

import numba
import pytest

from skbaseline._core.running import progress as module
from skbaseline._kernels.compiler import compiling


class Terminal(io.StringIO):
    def isatty(self):
        return True


class NotebookStream(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.fixture
def run(monkeypatch):
    """Work through two items, and return what was drawn."""

    def run(stream, *, is_long, enabled=None):
        monkeypatch.setattr(module, "_QUIET_SECONDS", 0.01 if is_long else 1000)
        monkeypatch.setattr(sys, "stderr", stream)
        seen = []
        for item in module.progress("ab", total=2, description="Files", enabled=enabled):
            seen.append(item)
            time.sleep(0.11 * is_long)  # tqdm redraws ten times a second.
        assert seen == ["a", "b"]
        return stream.getvalue() if stream else ""

    return run


@pytest.mark.parametrize("stream", [Terminal, NotebookStream])
def test_the_bar_appears_once_work_has_run_long(run, stream):
    last = run(stream(), is_long=True).split("\r")[-1]
    assert last.startswith("Files")
    assert "2/2" in last


def test_short_work_log_files_and_opting_out_are_silent(run):
    assert run(Terminal(), is_long=False) == ""
    assert run(io.StringIO(), is_long=True) == ""
    assert run(Terminal(), is_long=True, enabled=False) == ""
    assert run(None, is_long=True) == ""


def test_an_enabled_bar_shows_at_once(run):
    assert "0/2" in run(io.StringIO(), is_long=False, enabled=True)


def test_the_work_goes_on_without_tqdm(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "tqdm", None)
    assert run(Terminal(), is_long=True) == ""
    with pytest.warns(UserWarning, match=r"\[progress\]"):
        run(Terminal(), is_long=False, enabled=True)


@pytest.mark.parametrize(
    ("stream", "disabled", "count"),
    [(Terminal, "", 1), (NotebookStream, "", 1), (io.StringIO, "", 0), (Terminal, "1", 0)],
)
def test_compiling_is_announced_once_where_a_bar_would_show(
    stream, disabled, count, monkeypatch, tmp_path
):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setenv("TQDM_DISABLE", disabled)
    (announce,) = compiling.announcers
    announce.cache_clear()
    numba.njit(lambda: 0)()
    assert not sys.stderr.getvalue(), "The user's own Numba code is none of our business."
    same = compiling.kernel(lambda value: value)
    assert (same(1), same(0.5)) == (1, 0.5)
    assert sys.stderr.getvalue().count("skbaseline: compiling") == count
