import pytest

from skbaseline.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command in an empty folder; return its status, output and lines of errors."""
    monkeypatch.chdir(tmp_path)

    def run_command(command):
        try:
            status = main(command.split())
        except SystemExit as stop:
            status = stop.code
        captured = capsys.readouterr()
        # Whether this notice appears depends on the tests that ran before.
        errors = [line for line in captured.err.splitlines() if "compiling for this" not in line]
        return status, captured.out, errors

    return run_command
