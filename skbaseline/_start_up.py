"""Let Ctrl+C end the command quietly during the seconds in which the libraries load.

Python imports the package before the command's first line runs, so the package imports this
first. A program that imports skbaseline keeps Python's own handling of Ctrl+C.
"""

import os
import signal
import sys

INTERRUPTED = 128 + signal.SIGINT


def exit_at_once(number: int, frame: object) -> None:
    """Raise nothing, since a library that is loading may turn it into an error of its own."""
    os._exit(INTERRUPTED)


def _is_command() -> bool:
    program = next(iter(sys.argv), "")
    if program == "-m" and len(sys.argv) < len(sys.orig_argv):  # Python is finding the module.
        return sys.orig_argv[-len(sys.argv)].removeprefix("-m") == "skbaseline"
    return os.path.basename(program) in ("skbaseline", "skbaseline.exe")


if _is_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, exit_at_once)
