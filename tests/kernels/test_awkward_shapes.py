"""Every traced kernel at the limits of its shapes. CI repeats this with every index checked."""

import numpy as np
import pytest

from skbaseline import EMSC, AutoBaseline, Rubberband
from skbaseline._kernels.compiler import compiling, tracing
from tests.spectra import make_spectra, uneven_axis

# Around the least lengths of the kernels, their blocks, the network's cells and its tiles.
LENGTHS = [*range(2, 20), 23, 24, 25, 35, 36, 37, 63, 511, 512, 513, 1025, 4099]


def awkward_rows(n_points):
    X, _ = make_spectra(9, n_points)
    X[1, 0], X[2, -3:], X[3] = -1e3, -1e3, 7.0
    X[4], X[5, 1:], X[6, :-1], X[7, ::2], X[8, : n_points // 2] = [np.nan] * 5
    return X


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_traced_kernel_stays_within_its_arrays():
    for n_points in LENGTHS:
        X, x = awkward_rows(n_points), uneven_axis(n_points)
        for method in [
            AutoBaseline(),
            AutoBaseline(peak_width=6, x=x, anchor=(x[-2], x[-1])),
            Rubberband(x=x, anchor=(x[0], x[1])),
            EMSC(),
        ]:
            for rows in (X, X[:1]):
                corrected = method.fit(rows).decompose(rows).corrected
                assert (np.isfinite(corrected) == np.isfinite(rows)).all(), (method, n_points)
    unused = [
        kernel.py_func.__qualname__
        for kernel in compiling._KERNELS
        if kernel.py_func.__code__.co_filename == tracing.__file__
        and kernel.py_func.__module__.startswith("skbaseline.")
        and not kernel.signatures
    ]
    assert not unused, "Add a method that runs these kernels to the list above."
