"""The ``correct`` command that saves what ``plot`` shows."""

import os
import shlex
import subprocess
from argparse import Namespace
from itertools import count


def correct_command(options: Namespace) -> str:
    typed = options.typed[options.typed.index("plot") + 1 :]
    end = typed.index("--") if "--" in typed else len(typed)  # Only files may follow "--".
    method = [] if options.names_method else ["--method", options.method]
    words = [*_without_output(typed[:end]), *method, "-o", _new_folder(), *typed[end:]]
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join(["skbaseline", "correct", *words])


def _without_output(words: list[str]) -> list[str]:
    kept, rest = [], iter(words)
    for word in rest:
        if word in ("-o", "--output"):
            next(rest)
        elif not word.startswith(("-o", "--output=")):
            kept.append(word)
    return kept


def _new_folder() -> str:
    """Name a new output folder, which takes any mix of axes and has no files to overwrite."""
    names = (f"corrected{number if number > 1 else ''}" for number in count(1))
    return next(name for name in names if not os.path.lexists(name)) + "/"
