"""Every operator on every pair of types gives NumPy's values and type, or is refused."""

import operator
from itertools import product

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skbaseline._kernels.compiler import tracing
from skbaseline._kernels.compiler.tracing import Block, loop, traced

KINDS = {
    np.dtype(bool): tracing.BOOL,
    np.dtype(np.int32): tracing.INT32,
    np.dtype(np.int64): tracing.INT,
    np.dtype(np.float32): tracing.SINGLE,
    np.dtype(np.float64): tracing.DOUBLE,
}
ARITHMETIC = ["add", "sub", "mul", "floordiv", "mod", "pow", "lshift", "rshift"]
BINARY = [*ARITHMETIC, "truediv", "and_", "or_", "xor", "eq", "ne", "lt", "le", "gt", "ge"]
UNARY = ["neg", "pos", "abs", "invert"]
CONSTANTS = [True, 0, -1, 3, 4, 40, 0.1, np.True_, np.int64(-3), np.float32(2.5), np.float64(0.1)]
N_DRAWS = 400


def draw(rng, dtype):
    """Half are the awkward values of the type, and the others of any size."""
    if dtype.kind == "b":
        return rng.random(N_DRAWS) < 0.5
    if dtype.kind == "i":
        least, most = np.iinfo(dtype).min, np.iinfo(dtype).max
        awkward = [0, 1, -1, 2, -4, 31, 32, 64, least, most]
        others = rng.integers(least, most, N_DRAWS) >> rng.integers(0, 8 * dtype.itemsize, N_DRAWS)
    else:
        awkward = [0.0, -0.0, 1, -1, 0.1, 2.5, np.nan, np.inf, -np.inf]
        others = rng.normal(size=N_DRAWS) * 10 ** rng.uniform(-3, 9, N_DRAWS)
    return np.where(rng.random(N_DRAWS) < 0.5, rng.choice(awkward, N_DRAWS), others).astype(dtype)


def by_numpy(name, operands):
    """The result, or None where the tracer may refuse."""
    # As arrays, NumPy's scalars keep their precision in NumPy 1 too.
    given = [np.full(N_DRAWS, item) if isinstance(item, np.generic) else item for item in operands]
    kind = np.result_type(*given).kind
    is_constant_power = np.ndim(operands[-1]) == 0 and operands[-1] >= 0
    if (
        (kind == "b" and name in [*ARITHMETIC, "neg"])
        or (kind == "f" and name in ["floordiv", "mod", "lshift", "rshift"])
        or (kind == "f" and name in ["and_", "or_", "xor", "invert"])
        or (kind == "i" and name == "pow" and not is_constant_power)
    ):
        return None
    with np.errstate(all="ignore"):
        return given[0] if name == "pos" else getattr(operator, name)(*given)


def cases(rng, lefts, rights):
    """All on two arrays, and with each constant an integer and one other array."""
    yield from product(UNARY, zip(lefts))
    yield from product(BINARY, product(lefts, rights))
    for name, constant in product(BINARY, CONSTANTS):
        yield name, (lefts[rng.choice([1, 2])], constant)
        yield name, (constant, rights[rng.choice(5)])


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))  # So that the trace runs.


@pytest.mark.parametrize("width", [None, 2])
def test_operators_are_numpy_s(width):
    rng, kinds = np.random.default_rng(0), []
    inputs = [draw(rng, dtype) for dtype in 2 * list(KINDS)]
    every_case = list(cases(rng, inputs[:5], inputs[5:]))
    if width:  # Vectors share all the rules, so a sample will do.
        every_case = [every_case[at] for at in rng.choice(len(every_case), 200, replace=False)]

    def apply_all(floats, integers, *arrays):
        for i in loop(N_DRAWS, step=width or 1):
            at = Block(i, width) if width else i
            values = {id(given): array[at] for given, array in zip(inputs, arrays, strict=True)}
            for row, (name, operands) in enumerate(every_case):
                try:
                    result = getattr(operator, name)(*(values.get(id(a), a) for a in operands))
                except TypeError:
                    kinds.append(None)
                    continue
                kinds.append(result.kind)
                is_float = result.kind in (tracing.SINGLE, tracing.DOUBLE)
                (floats if is_float else integers)[row, at] = result

    floats, integers = (np.zeros((len(every_case), N_DRAWS), t) for t in (np.float64, np.int64))
    traced(apply_all)(floats, integers, *inputs)
    for row, (name, operands) in enumerate(every_case):
        case = f"{name} of {[a.dtype.name if np.ndim(a) else a for a in operands]}"
        if (expected := by_numpy(name, operands)) is None:
            assert kinds[row] is None, case
            continue
        assert kinds[row] == KINDS[expected.dtype], case
        actual = (floats if expected.dtype.kind == "f" else integers)[row].astype(expected.dtype)
        if name == "pow" and expected.dtype.kind == "f":  # Libraries round a power differently.
            precision = np.finfo(expected.dtype)
            assert_allclose(actual, expected, 4 * precision.eps, precision.tiny, err_msg=case)
        else:
            assert np.array_equal(actual, expected, equal_nan=True), case


def test_conversions_are_numpy_s():
    values = np.array([0, -0.0, 0.5, -0.5, 1, 2, -2.75, 256, 1e9 + 1])
    sources = [values.astype(dtype) for dtype in KINDS]
    targets = [np.zeros((len(KINDS), len(values)), dtype) for dtype in KINDS]

    @traced
    def store_all(*arrays):
        for i in loop(len(values)):
            for (row, source), target in product(enumerate(arrays[:5]), arrays[5:]):
                target[row, i] = source[i]

    store_all(*sources, *targets)
    for target in targets:
        assert_array_equal(target, [source.astype(target.dtype) for source in sources])


def test_augmented_operators_leave_other_names_alone():
    names = [f"i{name.rstrip('_')}" for name in [*ARITHMETIC, "truediv", "and_", "or_", "xor"]]

    @traced
    def update(n, out):
        for row, name in enumerate(names):
            out[row] = getattr(operator, name)(n, 3)
        out[-3], (out[-2], out[-1]) = n, divmod(n, 3)

    update(-7, out := np.zeros(len(names) + 3))
    assert out.tolist() == [*(getattr(operator, name)(-7, 3) for name in names), -7, *divmod(-7, 3)]
