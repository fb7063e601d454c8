"""Compiling: the notice while it goes on, and the command that does it ahead of time."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

import numpy as np

from .._core.running.progress import compilation_notice
from .._kernels.compiler.caching import write_errors
from .._kernels.compiler.compiling import announcers, cache_folder
from .._kernels.compiler.scheduler import BATCH_SHAPES
from .._kernels.methods.climbing import climb
from .._methods import METHODS
from .._methods.ateb import ATEB
from .._methods.shirley import Shirley
from .._methods.whittaker_smoother import WhittakerSmoother
from ..datasets import make_arpls_spectra
from ._messages import explain, report

_COMPILED: dict[str, Any] = METHODS | {"whittakersmoother": WhittakerSmoother}


@contextmanager
def _announcing(announce: Callable[[], None]) -> Iterator[None]:
    announcers.append(announce)
    try:
        yield
    finally:
        announcers.remove(announce)


def announcing_compilation() -> AbstractContextManager[None]:
    """Unlike a progress bar, the notice also goes into a log, where it explains the delay."""
    return _announcing(compilation_notice(report))


def compile_methods(options: Namespace) -> bool:
    for name in options.methods:
        if name not in _COMPILED:
            raise ValueError(f"{name} is not one of {', '.join(_COMPILED)}")
    if (folder := cache_folder()) is None:
        raise ValueError("no folder for compiled code is writable; set NUMBA_CACHE_DIR to one")
    names = options.methods or list(_COMPILED)
    write_errors.clear()
    for number, name in enumerate(names, 1):
        report(f"skbaseline: compiling {name} ({number} of {len(names)})")
        # A method whose extra is not installed cannot run later either.
        with _announcing(lambda: None), warnings.catch_warnings(), suppress(ImportError):
            warnings.simplefilter("ignore")
            _run_every_way(_COMPILED[name])
        if write_errors:
            raise ValueError(f"the compiled code could not be saved: {explain(write_errors[0])}")
    report(f"The compiled code is in {folder}", sys.stdout)
    return True


def _run_every_way(method: Any) -> None:
    """Kernels differ by the order of the penalty and by the shape of the batch, and no more."""
    parameters = method().get_params()
    spectra = make_arpls_spectra(3, n_features=BATCH_SHAPES[0][1], random_state=0).X
    given = {"blank": spectra[0]} if "blank" in parameters else {}
    fitted = method(**given).fit(spectra)
    fitted.transform(spectra)
    if method is METHODS["auto"]:  # For the kernel of `measure`.
        fitted.decompose(spectra).peaks((0, 99))
    if method is Shirley:  # Only rare spectra lead to its kernel.
        climb(np.ones(1), np.ones(1), np.empty(2))
    if "diff_order" not in parameters and method is not ATEB:
        return
    # Choosing values on the long rows would take longer than compiling.
    quick = {name: getattr(fitted, f"{name}_") for name in method._candidates}
    quick |= {"max_iter": 1} if "max_iter" in parameters else {}
    for order in [{"diff_order": k} for k in (1, 2, 3)] if "diff_order" in parameters else [{}]:
        method(**order).fit(spectra)
        for n_rows, n_points in BATCH_SHAPES:
            rows = make_arpls_spectra(n_rows, n_features=n_points, random_state=0).X
            method(**quick, **order).fit_transform(rows)
