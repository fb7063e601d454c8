"""The ``skbaseline`` command."""

import sys
from collections.abc import Sequence

from .._start_up import INTERRUPTED
from ._arguments import parse_arguments
from ._compile import announcing_compilation, compile_methods
from ._correct import correct_files
from ._measure import measure_files
from ._messages import report_error
from ._methods import describe_methods
from ._plot import plot_files
from ._signals import tidying_up

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments after the program's name. By default, those of the process.

    Returns
    -------
    int
        The exit status: 0 on success, 1 if any file failed, 130 after Ctrl+C. A usage error
        exits with 2.

    Examples
    --------
    >>> from skbaseline.cli import main
    >>> main(["methods"])  # doctest: +ELLIPSIS
    airpls...
    0
    """
    options = parse_arguments(sys.argv[1:] if argv is None else argv)
    try:
        if options.command == "methods":
            print(describe_methods())
            return 0
        run = {"plot": plot_files, "correct": correct_files, "measure": measure_files}
        run["compile"] = compile_methods
        with tidying_up(), announcing_compilation():
            return 0 if run[options.command](options) else 1
    except (ValueError, OSError, ImportError, MemoryError) as error:
        report_error(error)
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
