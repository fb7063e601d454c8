"""Python that the tracer cannot translate raises an error that says what to write instead."""

import gc
import math
import operator

import numpy as np
import pytest

from skbaseline._kernels.compiler.tracing import (
    INT32,
    Block,
    Variable,
    blocks,
    loop,
    repeat_while,
    traced,
    when,
)

# Of an array `a`, a matrix `m`, an integer `n` and a float `x`, by a part of the advice.
EXPRESSIONS = {
    "`when` or `where` for `if`": ["1 if x > 0 else 2", "n and x", "not n", "0 < n < 5"],
    "`minimum` and `maximum`": ["min(n, 3)", "max(x, 0.0)", "n in (1, 2)", "sorted([x, x + 1])"],
    "`loop` for `range`": ["range(n)", "[1, 2][n]", "n in {1, 2}", "a[Block(0, 2)][n]"],
    "`.to\\(INT\\)`, `.to\\(DOUBLE\\)`": [
        *["int(x)", "float(n)", "round(x)", "complex(x)", "math.sqrt(x)", "math.floor(x)"],
        *["math.trunc(x)", "np.sqrt(x)", "np.where(x > 0, 1, 2)", "np.float32(x)"],
    ],
    "llvm_function": ["x // 2", "7.5 % n", "divmod(x, 2)"],
    "in brackets": ["x > 0 & x < 1", "~x"],
    "convert one": ["(n > 0) + (x > 0)", "-(n > 0)", "True - (n > 0)"],
    "Use `1 << n`": ["2**n", "n**-1"],
    "wider type": ["n.to(INT32) + 2**31", "n + 2**63"],
    "real number": ["x + 1j", "x == None", "[0] * n", "x + '1'", "x + np.ones(2)"],
    "astype": ["n + np.uint8(1)"],
    "Convert to BOOL": ["x.to(int)"],
    "Use `to`": ["x.bits_as(INT32)"],
    "array.shape\\[0\\]": ["len(a)"],
    "index it in a `loop`": ["a == 0", "a != 0", "2 * a", "x in a", "sum(a)", "not a", "np.sum(a)"],
    "must be one integer": [
        *["a[x]", "a[n / 2]", "a[n > 0]", "a[True]", "a[1:]", "a[...]", "a[None]"],
        *["loop(x)", "loop(n, step=0.5)", "Block(0.5, 2)"],
    ],
    "one index for each": ["m[0]", "a[0, 0]"],
    "at most one list": ["m[[0, 1], [0, 1]]", "m[Block(0, 2), 0]", "m[[0, 1], Block(0, 2)]"],
    "`shifted`": ["2 * Block(0, 2)", "Block(0, 2) + 1"],
    "with a Block to get a vector": ["len(x)", "x[0]", "list(x)"],
    "do not go together": ["a[Block(0, 2)] + a[Block(0, 4)]"],
    "out of range": ["a[Block(0, 2)][2]"],
    "changed in part": ["operator.setitem(a[Block(0, 2)], 0, x)"],
    "not a vector": [
        "Variable(0.0).add(a[Block(0, 2)])",
        "operator.setitem(a, 0, a[Block(0, 2)])",
        "when(a[Block(0, 2)] > 0)",
    ],
    "`Variable\\(0.0\\)` for fractions": [
        *["Variable(0).add(0.5)", "Variable(0).set(x)", "Variable(n).set(n / 2)"],
        "Variable(False).add(1)",
    ],
    "its `add` or `set`": ["operator.iadd(Variable(0), 1)", "operator.imul(Variable(x), 2)"],
    "Python int other than 0": ["loop(n, step=0)", "loop(n, step=n)"],
    "count with a Variable": ["enumerate(loop(n))", "list(blocks(n, 2))", "zip(loop(n), 'ab')"],
    "Count down": ["reversed(loop(n))"],
    "lambda": ["repeat_while(n > 0)"],
    "not `if`": ["1 if when(n > 0) else 2"],
    "Make a Variable before": ["sum(a[i] for i in loop(n)) + 1"],
}
NAMES = {"math": math, "operator": operator, "np": np, "INT32": INT32, "Block": Block}
NAMES |= {item.__name__: item for item in (Variable, blocks, loop, repeat_while, when)}


def test_expressions():
    @traced
    def try_all(a, m, n, x):
        for advice, expressions in EXPRESSIONS.items():
            for expression in expressions:
                with pytest.raises((TypeError, IndexError, OverflowError), match=advice):  # noqa: PT012
                    eval(expression, NAMES | {"a": a, "m": m, "n": n, "x": x})
                    pytest.fail(f"{expression} was accepted")
        raise EOFError  # Nothing is compiled or cached, so the trace always runs.

    with pytest.raises(EOFError):
        try_all(np.ones(4), np.ones((4, 4)), 3, 0.5)


def value_out_of_a_loop(a, n):
    for i in loop(n):
        last = a[i]
    a[0] = last


def counter_out_of_a_loop(a, n):
    for i in loop(n):
        a[i] = 0
    a[i] = 1


def variable_out_of_a_condition(a, n):
    with when(n > 0):
        found = Variable(1.0)
    a[0] = found


def running_sum(a, n):
    total = a[0]
    for i in loop(n):
        total = total + a[i]
        a[i] = total


def running_sum_in_a_list(a, n):
    totals = [0.0]
    for i in loop(n):
        totals[0] += a[i]
        a[i] = totals[0]


def python_counter(a, n):
    count = 0
    for _ in blocks(n, 2):
        a[count] = 1
        count += 2


def python_flag(a, n):
    sign = 1
    with when(n > 0):
        sign = -1
    a[0] = sign


def first_pass_marked_by_none(a, n):
    before = None
    for i in loop(n):
        a[i] = before = 0.0 if before is None else before + 1


def swapped_arrays(a, n, b):
    for i in loop(n):
        b[i] = a[i]
        a, b = b, a


def second_name(a, n):
    count = Variable(0)
    before = count
    count.add(1)
    a[0] = before


def break_in_a_loop(a, n):
    for i in loop(n):
        a[i] = 0
        break


def break_in_an_inner_loop(a, n):
    for _ in loop(n):
        for _ in loop(n):
            break


def return_in_a_loop(a, n):
    for _ in repeat_while(lambda: n > 0):
        return


def break_under_a_condition(a, n):
    for i in loop(n):
        with when(a[i] > 0):
            break


def continue_under_a_condition(a, n):
    for i in loop(n):
        with when(a[i] > 0):
            continue
        a[i] = 0


def return_under_a_condition(a, n):
    with when(n < 1):
        for _ in range(2):
            return
    a[0] = 0


def returned_result(a, n):
    return a[n]


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (value_out_of_a_loop, "Make a Variable before"),
        (counter_out_of_a_loop, "Make a Variable before"),
        (variable_out_of_a_condition, "Make a Variable before"),
        (running_sum, "`total` is assigned.* make a Variable"),
        (running_sum_in_a_list, r"`totals\[0\]` is assigned"),
        (python_counter, "`count` is assigned"),
        (python_flag, "`sign` is assigned"),
        (first_pass_marked_by_none, "`before` is assigned"),
        (swapped_arrays, "`a` is assigned"),
        (second_name, r"`count` and `before` are one Variable.*`copy\(\)`"),
        (break_in_a_loop, "Use `repeat_while`"),
        (break_in_an_inner_loop, "Use `repeat_while`"),
        (return_in_a_loop, "Use `repeat_while`"),
        (break_under_a_condition, r"`when\(~condition\)`"),
        (continue_under_a_condition, r"`when\(~condition\)`"),
        (return_under_a_condition, r"`when\(~condition\)`"),
        (returned_result, "Write into an array"),
    ],
    ids=lambda item: getattr(item, "__name__", ""),
)
def test_statements(function, advice):
    arguments = np.ones(4), 3, np.ones(4)
    with pytest.raises(TypeError, match=advice):
        traced(function)(*arguments[: function.__code__.co_argcount])
    assert gc.isenabled()


@pytest.mark.parametrize("dtype", ["u1", "i1", "i2", "u4", "u8", "f2", "c16", ">f8"])
def test_types_whose_arithmetic_would_be_wrong(dtype):
    with pytest.raises(TypeError, match="astype"):
        traced(returned_result)(np.ones(4, dtype), 3)


@pytest.mark.parametrize("argument", [np.uint64(3), None, [1], 1j])
def test_arguments_that_are_no_plain_numbers(argument):
    with pytest.raises(TypeError, match=r"astype|arrays and real numbers"):
        traced(returned_result)(np.ones(4), argument)
