"""One-line messages, worded for the command line."""

import re
import sys
from typing import TextIO

_READER_OPTION = re.compile(r'\b(layout|[xy]_column|decimal|encoding|lines)=(?:"(\w+)")?')


def flag(parameter: str) -> str:
    return "--" + parameter.replace("_", "-")


def report(message: str, stream: TextIO | None = None) -> None:
    """Print one line, by default to standard error, even if the terminal lacks a character."""
    stream = stream or sys.stderr
    encoding = stream.encoding or "utf-8"
    line = " ".join(message.splitlines())
    print(line.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def report_error(error: BaseException | str) -> None:
    if isinstance(error, OSError) and error.filename:
        error = f"{error.filename}: {error.strerror}"
    report(f"skbaseline: error: {_with_flags(str(error) or type(error).__name__)}")


def show_warning(message: Warning | str, *origin: object, **more: object) -> None:
    report(f"skbaseline: warning: {_with_flags(str(message))}")


def _with_flags(message: str) -> str:
    message = _READER_OPTION.sub(lambda match: f"{flag(match[1])} {match[2] or ''}", message)
    return message.replace("(FIRST, LAST)", "FIRST:LAST")
