import numba
import numpy as np
import pytest
from llvmlite import ir
from scipy.special import expit

from skbaseline import ATEB, ArPLS
from skbaseline._kernels.compiler import scheduler
from skbaseline._kernels.compiler.lanes import (
    aligned,
    exp,
    falling_logistic,
    lane_array,
    pointer_to,
)
from tests.spectra import make_spectra


@numba.njit
def exponentiate(values, width):
    lanes = lane_array(values, width)
    for i in range(len(values)):
        lanes[i] = exp(lanes[i])


def test_exp_matches_numpy_and_is_clamped():
    inputs = np.append(np.linspace(-120, 120, 4000), [0, -np.inf, np.inf, 1e300]).reshape(-1, 4)
    results = inputs.copy()
    exponentiate(results, (0,) * 4)
    np.testing.assert_allclose(results, np.exp(inputs.clip(-100, 100)), rtol=1e-12)


@numba.njit
def apply_logistic(values, width):
    lanes = lane_array(values, width)
    for i in range(len(values)):
        lanes[i] = falling_logistic(lanes[i])


def test_the_logistic_matches_scipy_and_is_clamped():
    inputs = np.append(np.linspace(-120, 120, 4000), [0, -np.inf, np.inf, 1e300]).reshape(-1, 4)
    results = inputs.copy()
    apply_logistic(results, (0,) * 4)
    np.testing.assert_allclose(results, expit(-inputs.clip(-100, 100)), rtol=3e-12)


@pytest.mark.parametrize("corrector", [ArPLS(lam=1e5), ATEB(alpha=0.9)], ids=repr)
def test_every_width_gives_the_same_bits(corrector, monkeypatch):
    X, _ = make_spectra(21)
    expected = corrector.fit_transform(X)
    for width in (1, 4, 16):
        monkeypatch.setattr(scheduler, "lane_count", lambda *_, width=width: width)
        np.testing.assert_array_equal(corrector.transform(X), expected)


def test_llvmlite_still_has_typed_pointers():
    vector = ir.VectorType(ir.DoubleType(), 4)
    assert getattr(pointer_to(vector), "pointee", None) == vector, (
        "llvmlite's pointers no longer carry a type: give each load and gep in _kernels its own."
    )


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_arrays_start_on_a_cache_line(dtype):
    arrays = [aligned((3, length), dtype) for length in range(1, 20)]
    assert {(array.ctypes.data % 64, array.dtype.type) for array in arrays} == {(0, dtype)}
    assert arrays[4].shape == (3, 5)
