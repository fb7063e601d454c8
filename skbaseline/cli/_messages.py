"""One-line messages, worded for the command line."""

import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from .._methods import METHODS

READER_OPTIONS = (
    "layout",
    "x_column",
    "y_column",
    "decimal",
    "encoding",
    "lines",
    "sheet",
    "has_axis",
    "x_range",
)
_SHARED_OPTIONS = ("exclude", "anchor", "peaks", "peak_width")
_WHICH_ROWS = " decompose(X).doubtful shows which they are."  # The summary names them.
_PAIR = re.compile(r"(lines|x_range)=\((\w+), (\w+)\)")


def flag(parameter: str) -> str:
    return "--" + parameter.replace("_", "-")


def report(message: str, stream: TextIO | None = None) -> None:
    """Print one line, by default to standard error, even if the terminal lacks a character."""
    stream = stream or sys.stderr
    encoding = stream.encoding or "utf-8"
    line = " ".join(filter(None, map(str.strip, message.splitlines())))
    print(line.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def report_error(error: BaseException | str, parameters: Iterable[str] = ()) -> None:
    report(f"skbaseline: error: {_with_flags(explain(error), parameters)}")


def explain(error: BaseException | str) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return "there is not enough memory. Try fewer or shorter spectra at a time"
    return str(error) or type(error).__name__


@contextmanager
def reporting_warnings(subject: str = "", parameters: Iterable[str] = ()) -> Iterator[None]:
    """Print each distinct warning as one line, after the name of what it is about."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            yield
        finally:
            for text in dict.fromkeys(str(warning.message) for warning in caught):
                prefix = f"{subject}: " if subject else ""
                report(f"skbaseline: warning: {prefix}{_with_flags(text, parameters)}")


def _with_flags(message: str, parameters: Iterable[str]) -> str:
    """Turn advice for Python into advice for the command."""
    message = _PAIR.sub(
        lambda match: f"{flag(match[1])} {match[2]}:{match[3]}".replace("None", ""), message
    )
    message = message.replace("chord=True", "--chord").replace(_WHICH_ROWS, "")
    message = message.replace("has_axis=False", "--no-axis")
    message = message.replace('write with layout="columns"', "add --output-layout columns")
    names = "|".join([*READER_OPTIONS, *_SHARED_OPTIONS, *parameters])
    option = rf'(?<![\w/.-])({names})=(?:"([\w:]+)")?'
    message = re.sub(option, lambda match: f"{flag(match[1])} {match[2] or ''}", message)
    # Advice may also name these parameters without a value.
    for name in ("peak_width", "anchor", "exclude"):
        message = re.sub(rf"\b([Gg]ive|as) {name}\b", rf"\1 {flag(name)}", message)
    for name, method in METHODS.items():
        advice = rf"\b([Uu]se|[Tt]ry|or) {method.__name__}\b(\(\))?"
        message = re.sub(advice, rf"\1 --method {name}", message)
    return message
