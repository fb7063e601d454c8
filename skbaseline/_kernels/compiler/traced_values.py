"""The numbers of a traced kernel. An operator gives what NumPy 2 gives, or refuses."""

import math
from collections.abc import Iterator
from typing import Any, NoReturn

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from .compiling import Function
from .traced_scopes import Scoped, builder, refuse_second_name

BOOL, INT32, INT, SINGLE, DOUBLE = _BY_RANK = [
    *map(ir.IntType, (1, 32, 64)),
    ir.FloatType(),
    ir.DoubleType(),
]
_KINDS = dict(zip(map(np.dtype, ["?", "i4", "i8", "f4", "f8"]), _BY_RANK, strict=True))
_RANKS = {kind: rank for rank, kind in enumerate(_BY_RANK)}
INTEGERS, _FLOATS = {INT32, INT}, {SINGLE, DOUBLE}


def kind_of(dtype: np.dtype) -> ir.Type:
    if dtype not in _KINDS:
        raise TypeError(
            f"A traced kernel takes bool, int32, int64, float32 and float64, but not {dtype}. "
            "Convert it with `astype`."
        )
    return _KINDS[dtype]


def refusal(message: str) -> Function:
    def refuse(*_: Any, **__: Any) -> NoReturn:
        raise TypeError(message)

    return refuse


def _both_ways(operation: Function) -> tuple[Function, Function]:
    """An operator and its reflected form, from an operation on two values of one type."""
    return (
        lambda left, right: operation(*_alike(left, right)),
        lambda right, left: operation(*_alike(left, right)),
    )


def _emit(instruction: str, *values: "Value") -> "Value":
    return Value(getattr(builder(), instruction)(*[value.code for value in values]))


def _no_booleans(value: "Value") -> None:
    if value.kind == BOOL:
        raise TypeError(
            "Python and NumPy disagree on arithmetic with booleans alone. Use `&`, `|` and `~`, or "
            "convert one with `.to(INT)`."
        )


def _no_floats(value: "Value", instead: str = "Convert it with `.to(INT)`.") -> None:
    if value.kind in _FLOATS:
        raise TypeError(f"This operator takes no float in a traced kernel. {instead}")


def _arithmetic(of_floats: str, of_integers: str) -> Function:
    def apply(a: "Value", b: "Value") -> "Value":
        _no_booleans(a)
        return _emit(of_floats if a.kind in _FLOATS else of_integers, a, b)

    return apply


def _bitwise(instruction: str) -> Function:
    def apply(a: "Value", b: "Value") -> "Value":
        _no_floats(a, "Put comparisons in brackets, or convert it with `.to(INT)`.")
        return _emit(instruction, a, b)

    return apply


def _comparison(symbol: str) -> Function:
    def compare(left: "Value", right: "Operand") -> "Value":
        a, b = _alike(left, right)
        if a.kind in _FLOATS:  # NaN differs from everything, and fails every other comparison.
            emit = builder().fcmp_unordered if symbol == "!=" else builder().fcmp_ordered
        else:
            emit = builder().icmp_unsigned if a.kind == BOOL else builder().icmp_signed
        return Value(emit(symbol, a.code, b.code))

    return compare


def _divide(a: "Value", b: "Value") -> "Value":
    return _emit("fdiv", *_as_floats(a, b))


def _floor_divide(a: "Value", b: "Value") -> "Value":
    _no_booleans(a)
    _no_floats(a, 'Round with `llvm_function("floor", a / b)`.')
    if (known := b.constant) and known > 0 and known.bit_count() == 1:
        return a >> known.bit_length() - 1
    # The processor would stop the program at a division by 0, or of the least integer by -1.
    is_unsafe = (b == 0) | (b == -1)
    quotient = _emit("sdiv", a, where(is_unsafe, 1, b))
    was_rounded_up = (quotient * b != a) & ((a ^ b) < 0)
    return where(is_unsafe, a * b, quotient - was_rounded_up)


def _remainder(a: "Value", b: "Value") -> "Value":
    return where(b == 0, 0, a - a // b * b)


def _power(a: "Value", b: "Value") -> "Value":
    _no_booleans(a)
    if a.kind in _FLOATS:
        return llvm_function("pow", a, b)
    if b.constant is None or b.constant < 0:
        raise TypeError(
            "The power of an integer needs a Python int from 0 up as its exponent. Use `1 << n`, "
            "or convert the base with `.to(DOUBLE)`."
        )
    return math.prod([a] * b.constant, start=convert(1, a.kind, a.width))


def _shift(instruction: str) -> Function:
    def apply(a: "Value", b: "Value") -> "Value":
        _no_booleans(a)
        _no_floats(a)
        shifted, bits = _emit(instruction, a, b), a.kind.width
        if b.constant in range(bits):
            return shifted
        # LLVM leaves other counts undefined. NumPy shifts every bit out.
        return where((b >= 0) & (b < bits), shifted, a >> bits - 1 if instruction == "ashr" else 0)

    return apply


class Value(Scoped):
    """A number or a vector of them. A Python number beside it takes its precision."""

    def __init__(self, code: ir.Value, constant: int | None = None) -> None:
        super().__init__()
        self._code, self.width = code, getattr(code.type, "count", None)
        self.kind = code.type.element if self.width else code.type
        self.constant = constant  # Of an integer that is known while compiling.

    @property
    def code(self) -> ir.Value:
        self.check_scope()
        return self._code

    __add__, __radd__ = _both_ways(_arithmetic("fadd", "add"))
    __sub__, __rsub__ = _both_ways(_arithmetic("fsub", "sub"))
    __mul__, __rmul__ = _both_ways(_arithmetic("fmul", "mul"))
    __truediv__, __rtruediv__ = _both_ways(_divide)
    __floordiv__, __rfloordiv__ = _both_ways(_floor_divide)
    __mod__, __rmod__ = _both_ways(_remainder)
    __divmod__, __rdivmod__ = _both_ways(lambda a, b: (a // b, a % b))
    __pow__, __rpow__ = _both_ways(_power)
    __lshift__, __rlshift__ = _both_ways(_shift("shl"))
    __rshift__, __rrshift__ = _both_ways(_shift("ashr"))
    __and__, __rand__ = _both_ways(_bitwise("and_"))
    __or__, __ror__ = _both_ways(_bitwise("or_"))
    __xor__, __rxor__ = _both_ways(_bitwise("xor"))
    __lt__, __le__ = _comparison("<"), _comparison("<=")
    __gt__, __ge__ = _comparison(">"), _comparison(">=")
    __eq__ = _comparison("==")
    __ne__ = _comparison("!=")

    __bool__ = refusal(
        "This value is known only when the kernel runs: use `when` or `where` for `if`, "
        "`repeat_while` for `while`, `&`, `|` and `~` for `and`, `or`, `not`, `in` and "
        "`a < b < c`, and `minimum` and `maximum` for `min` and `max`."
    )
    __index__ = __hash__ = refusal(
        "Python cannot count or look up with a value that is known only when the kernel runs: use "
        "`loop` for `range`, and an array or `where` for a list, set or dict."
    )
    __int__ = __float__ = __round__ = __trunc__ = __array__ = refusal(
        "Python's and NumPy's functions cannot take a value that is known only when the kernel "
        'runs: use `.to(INT)`, `.to(DOUBLE)`, `where`, or `llvm_function("sqrt", x)` and the like.'
    )
    __setitem__ = refusal("A vector cannot be changed in part: use `where`, or an array.")
    __array_priority__ = 1  # A NumPy scalar on the left then leaves the operator to this class.

    def __neg__(self) -> "Value":
        return _emit("fneg", self) if self.kind in _FLOATS else convert(0, self.kind) - self

    def __invert__(self) -> "Value":
        return self ^ (True if self.kind == BOOL else -1)

    def __abs__(self) -> "Value":
        if self.kind in _FLOATS:
            return llvm_function("fabs", self)
        return self.copy() if self.kind == BOOL else where(self < 0, -self, self)

    def copy(self) -> "Value":
        """The present value, which later changes of a Variable leave alone."""
        return Value(self.code, self.constant)

    __pos__ = __copy__ = copy

    def to(self, kind: ir.Type, width: int | None = None) -> "Value":
        """Converted to `kind`, as by `astype`. With a `width`, a number is repeated as a vector."""
        if width and self.width not in (None, width):
            raise TypeError(f"Vectors of {self.width} and {width} entries do not go together.")
        code = self.code if kind == self.kind else self._converted(kind)
        if width and not self.width:
            first = builder().insert_element(vector(kind, width)(ir.Undefined), code, INT32(0))
            code = builder().shuffle_vector(first, first, vector(INT32, width)(None))
        return Value(code, self.constant if kind == self.kind else None)

    def _converted(self, kind: ir.Type) -> ir.Value:
        if kind not in _RANKS:
            raise TypeError(f"Convert to BOOL, INT32, INT, SINGLE or DOUBLE; got {kind!r}.")
        if kind == BOOL:
            return (self != 0).code
        widens = _RANKS[kind] > _RANKS[self.kind]
        if self.kind in _FLOATS:
            name = "fpext" if widens else "fptrunc" if kind == SINGLE else "fptosi"
        elif kind in _FLOATS:
            name = "uitofp" if self.kind == BOOL else "sitofp"
        else:
            name = "zext" if self.kind == BOOL else "sext" if widens else "trunc"
        return getattr(builder(), name)(self.code, vector(kind, self.width))

    def bits_as(self, kind: ir.Type) -> "Value":
        if {kind, self.kind} not in ({INT32, SINGLE}, {INT, DOUBLE}):
            raise TypeError("`bits_as` goes between INT32 and SINGLE, or INT and DOUBLE. Use `to`.")
        return Value(builder().bitcast(self.code, vector(kind, self.width)))

    def __len__(self) -> int:
        if not self.width:
            raise TypeError("This is one number. Index an array with a Block to get a vector.")
        return self.width

    def __iter__(self) -> Iterator["Value"]:
        return iter([self[entry] for entry in range(len(self))])

    def __getitem__(self, part: int | slice) -> "Value":
        """One entry of a vector, or a slice of them."""
        entries = range(len(self))[part]
        if isinstance(entries, int):
            return Value(builder().extract_element(self.code, INT32(entries)))
        return self._take(list(entries))

    def repeat(self, times: int) -> "Value":
        """A vector that holds the number, or each entry, so many times."""
        if not self.width:
            return self.to(self.kind, times)
        return self._take([entry // times for entry in range(self.width * times)])

    def _take(self, entries: list[int]) -> "Value":
        if not entries:
            raise IndexError("A vector needs at least one entry.")
        code, mask = self.code, vector(INT32, len(entries))(entries)
        return Value(builder().shuffle_vector(code, code, mask))


Operand = Value | float


class Variable(Value):
    """A value that changes as the kernel runs. It keeps the type of its first value."""

    def __init__(self, first: Operand) -> None:
        (value,) = _alike(first)
        super().__init__(value.code)
        self._place = cgutils.alloca_once(builder(), value.code.type)
        builder().store(value.code, self._place)

    @property
    def code(self) -> ir.Value:
        self.check_scope()
        return builder().load(self._place)

    def set(self, value: Operand) -> None:
        self.check_scope()
        refuse_second_name(self)
        kind = _common_kind([self, value])
        if kind != self.kind and {kind, self.kind} not in (INTEGERS, _FLOATS):
            raise TypeError(
                "A Variable keeps the type of its first value, which cannot hold this one. Begin "
                "with `Variable(0.0)` for fractions and `Variable(0)` for counts, or use `.to`."
            )
        builder().store(fitted_to(value, self.kind, self.width).code, self._place)

    def add(self, value: Operand) -> None:
        self.set(self + value)

    __iadd__ = refusal("Change a Variable with its `add` or `set`, not with `+=` and the like.")
    __isub__ = __imul__ = __itruediv__ = __ifloordiv__ = __imod__ = __ipow__ = __iadd__
    __ilshift__ = __irshift__ = __iand__ = __ior__ = __ixor__ = __iadd__


def vector(kind: ir.Type, width: int | None) -> ir.Type:
    return ir.VectorType(kind, width) if width else kind


def convert(value: Operand, kind: ir.Type, width: int | None = None) -> Value:
    if not isinstance(value, Value):
        value = _constant(value, kind)
    return value.to(kind, width)


def fitted_to(value: Operand, kind: ir.Type, width: int | None) -> Value:
    """Converted for a place that holds `width` entries, or one number."""
    if (value := convert(value, kind, width)).width != width:
        raise TypeError(
            "One number is needed here, not a vector. Take an entry of it, or make room with a "
            "Block or with `Variable(convert(0, kind, width))`."
        )
    return value


def _constant(number: Any, kind: ir.Type) -> Value:
    if not isinstance(number, int | float | np.integer | np.floating | np.bool_):
        raise TypeError(f"Use a traced value or a real number here; got {type(number).__name__}.")
    if kind in _FLOATS:
        return Value(kind(float(number)))
    if kind == BOOL:
        return Value(BOOL(int(bool(number))))
    if not -(limit := 1 << kind.width - 1) <= (whole := int(number)) < limit:
        raise OverflowError(f"{whole} does not fit {kind.width} bits. Convert to a wider type.")
    return Value(kind(whole), whole)


def _common_kind(operands: Any) -> ir.Type:
    kinds, of_python = {BOOL}, set()
    for operand in operands:
        if isinstance(operand, Value):
            kinds.add(operand.kind)
        elif isinstance(operand, np.generic):
            kinds.add(kind_of(operand.dtype))
        elif not isinstance(operand, bool):
            of_python.add(DOUBLE if isinstance(operand, float) else INT)
    kind = max(kinds, key=_RANKS.__getitem__)
    if kind == SINGLE:
        return DOUBLE if kinds & INTEGERS else SINGLE
    if DOUBLE in of_python:
        return DOUBLE
    return INT if kind == BOOL and of_python else kind


def _alike(*operands: Operand) -> list[Value]:
    """In the type and the width of their result."""
    kind = _common_kind(operands)
    width = max(getattr(operand, "width", None) or 0 for operand in operands)
    return [convert(operand, kind, width) for operand in operands]


def _as_floats(*operands: Operand) -> list[Value]:
    return [value if value.kind in _FLOATS else value.to(DOUBLE) for value in _alike(*operands)]


def llvm_function(name: str, *operands: Operand) -> Value:
    """One of LLVM's functions of floats, such as "sqrt"."""
    values = _as_floats(*operands)
    kind, width = values[0].kind, values[0].width
    symbol = f"llvm.{name}.{f'v{width}' if width else ''}{kind.intrinsic_name}"
    signature = ir.FunctionType(vector(kind, width), [vector(kind, width)] * len(values))
    function = cgutils.get_or_insert_function(builder().module, signature, symbol)
    return Value(builder().call(function, [value.code for value in values]))


def fma(a: Operand, b: Operand, c: Operand) -> Value:
    """a * b + c, as a float."""
    return llvm_function("fmuladd", a, b, c)


def where(condition: Operand, a: Operand, b: Operand) -> Value:
    condition = convert(condition, BOOL)
    a, b = (value.to(value.kind, condition.width) for value in _alike(a, b))
    return _emit("select", condition, a, b)


def maximum(a: Value, b: Operand) -> Value:
    """`b` where either is NaN."""
    return where(a > b, a, b)


def minimum(a: Value, b: Operand) -> Value:
    """`b` where either is NaN."""
    return where(a < b, a, b)


def is_number(value: Value) -> Value:
    return value == value
