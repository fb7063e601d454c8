import io
import sys

import pytest

from skbaseline._core import progress as _progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


class NotebookStream(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.fixture
def run(monkeypatch):
    """Work through four items on a clock of the test's own, and return the lines drawn."""

    def run(stream, seconds_each, enabled=None, stop_at=None):
        now = [0.0]
        monkeypatch.setattr(_progress, "monotonic", lambda: now[0])
        monkeypatch.setattr(sys, "stderr", stream)
        seen = []
        for item in _progress.progress("abcd", total=4, description="Files", enabled=enabled):
            if item == stop_at:
                break
            seen.append(item)
            now[0] += seconds_each
        assert "".join(seen) == "abcd".partition(stop_at or " ")[0]
        return stream.getvalue().split("\r")[1:] if stream else []

    return run


@pytest.mark.parametrize("stream", [Terminal, NotebookStream])
def test_the_bar_appears_once_work_has_run_long(run, stream):
    lines = run(stream(), seconds_each=1)
    assert lines[0] == f"Files [{'#' * 12}{' ' * 12}] 2/4, 2 s left"
    assert lines[-1] == f"Files [{'#' * 24}] 4/4, 4 s     \n"


def test_short_work_log_files_and_opting_out_are_silent(run):
    assert run(Terminal(), seconds_each=0.1) == []
    assert run(io.StringIO(), seconds_each=60) == []
    assert run(Terminal(), seconds_each=60, enabled=False) == []
    assert run(None, seconds_each=60) == []


def test_an_enabled_bar_shows_at_once_but_is_not_redrawn_for_every_item(run):
    first, last = run(io.StringIO(), seconds_each=0.01, enabled=True)
    assert "1/4" in first
    assert "4/4" in last


def test_abandoned_work_ends_the_line(run):
    last = run(Terminal(), seconds_each=5, stop_at="c")[-1]
    assert "2/4" in last
    assert last.endswith("\n")
