"""A Numba type for 16 numbers at once, which LLVM maps onto the processor's vector registers.

Numba vectorises only the innermost loop, and only by luck. The force kernels need the opposite:
16 voters held in registers while the inner loop walks their neighbours. Vectors take Python's
arithmetic, bitwise and comparison operators, with each other or with a scalar.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from hkviewer.kernels.jit import inline

LANES = 16
_I32 = ir.IntType(32)


class Vector(types.Type):
    """The Numba type of 16 lanes of one kind: `FLOATS`, `SINGLES`, `INTS` or `MASK`."""

    def __init__(self, dtype: Any) -> None:
        """Make the type whose lanes each hold the Numba scalar type `dtype`."""
        self.dtype = dtype
        super().__init__(name=f"Vector({dtype})")


FLOATS, INTS, MASK = Vector(types.float64), Vector(types.int64), Vector(types.boolean)
SINGLES = Vector(types.float32)
_LLVM = {
    SINGLES: ir.VectorType(ir.FloatType(), LANES),
    FLOATS: ir.VectorType(ir.DoubleType(), LANES),
    INTS: ir.VectorType(ir.IntType(64), LANES),
    MASK: ir.VectorType(ir.IntType(1), LANES),
}
_FLOATING = {types.float64: FLOATS, types.float32: SINGLES}


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, _LLVM[kind])


def _kind(*candidates: Any) -> Vector:
    """The first vector type among the candidates, or the one that holds the first scalar."""
    vectors = [kind for kind in candidates if isinstance(kind, Vector)]
    return vectors[0] if vectors else _FLOATING.get(candidates[0], INTS)


def _spread(context: Any, builder: Any, value: Any, given: Any, kind: Vector) -> Any:
    if isinstance(given, Vector):
        return value
    empty = ir.Constant(_LLVM[kind], ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, given, kind.dtype), _I32(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_I32, LANES), None))


def _define(op: Any, emit: Callable[[Any, bool, Any, Any], Any], compares: bool = False) -> None:
    """Teach Numba the binary operator `op` for vectors. If it `compares`, it gives a mask.

    `emit(builder, floats, a, b)` writes its LLVM code, with any scalar already spread over lanes.
    """

    class Typing(AbstractTemplate):
        def generic(self, args: Any, _keywords: Any) -> Any:
            if len(args) == 2 and any(isinstance(arg, Vector) for arg in args):
                return (MASK if compares else _kind(*args))(*args)
            return None

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = _kind(*signature.args)
        pairs = zip(args, signature.args, strict=True)
        floats = kind.dtype in _FLOATING
        return emit(builder, floats, *(_spread(context, builder, *p, kind) for p in pairs))

    infer_global(op)(Typing)
    for pair in ((Vector, Vector), (Vector, types.Number), (types.Number, Vector)):
        lower_builtin(op, *pair)(lower)


def _arithmetic(name: str, for_floats: str, for_ints: str) -> None:
    def emit(builder: Any, floats: bool, a: Any, b: Any) -> Any:
        return getattr(builder, for_floats if floats else for_ints)(a, b)

    _define(getattr(operator, f"__{name}__"), emit)
    _define(getattr(operator, f"__i{name}__"), emit)


def _comparison(op: Any, sign: str) -> None:
    def emit(builder: Any, floats: bool, a: Any, b: Any) -> Any:
        return (builder.fcmp_ordered if floats else builder.icmp_signed)(sign, a, b)

    _define(op, emit, compares=True)


_arithmetic("add", "fadd", "add")
_arithmetic("sub", "fsub", "sub")
_arithmetic("mul", "fmul", "mul")
_arithmetic("truediv", "fdiv", "")
_arithmetic("and", "", "and_")
_arithmetic("or", "", "or_")
_arithmetic("xor", "", "xor")
_arithmetic("rshift", "", "lshr")  # fills with zeros
_comparison(operator.lt, "<")
_comparison(operator.gt, ">")
_comparison(operator.eq, "==")


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    lanes = ir.VectorType(context.get_data_type(kind.dtype), LANES)
    return builder.bitcast(builder.gep(data, [index]), lanes.as_pointer())


@intrinsic
def load(_typing: Any, array: Any, index: Any) -> Any:
    """Return 16 values of a contiguous float or int64 `array`, from the flat `index` on.

    Bounds are not checked.
    """

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, *args), align=4)

    return _kind(array.dtype)(array, types.int64), emit


@intrinsic
def store(_typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write `vector` to 16 places of a contiguous `array`, from the flat `index` on.

    This is the reverse of `load`. Integers are cut down to the array's type.
    """

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        address, value = _address(context, builder, array, args[0], args[1]), args[2]
        if array.dtype.bitwidth < 64:
            value = builder.trunc(value, ir.VectorType(ir.IntType(array.dtype.bitwidth), LANES))
        builder.store(value, address, align=1)

    return types.none(array, types.int64, vector), emit


@intrinsic
def fill(_typing: Any, value: Any) -> Any:
    """Return a vector with the number `value` in every lane."""
    kind = _kind(value)
    return kind(value), lambda context, builder, _, args: _spread(
        context, builder, args[0], value, kind
    )


@intrinsic
def lane_numbers(_typing: Any) -> Any:
    """Return the vector of the integers 0 to 15."""
    return INTS(), lambda *_: ir.Constant(_LLVM[INTS], list(range(LANES)))


@intrinsic
def lane(_typing: Any, vector: Any, index: Any) -> Any:
    """Return the number in lane `index` of `vector`, counting from 0."""
    return vector.dtype(vector, types.int64), lambda _c, builder, _s, args: builder.extract_element(
        *args
    )


@intrinsic
def where(_typing: Any, mask: Any, yes: Any, no: Any) -> Any:
    """Return a vector with `yes` in the lanes where `mask` is set, and `no` in the others.

    Either may be a scalar.
    """
    kind = _kind(yes, no)

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        a, b = (
            _spread(context, builder, args[1], yes, kind),
            _spread(context, builder, args[2], no, kind),
        )
        return builder.select(args[0], a, b)

    return kind(mask, yes, no), emit


@intrinsic
def bits(_typing: Any, value: Any) -> Any:
    """Return the bits of the vector `value`: floats read as integers, or integers as floats.

    It takes a float64 scalar too.
    """
    kind = {FLOATS: INTS, INTS: FLOATS, types.float64: types.int64}[value]
    return kind(value), lambda context, builder, _, args: builder.bitcast(
        args[0], context.get_value_type(kind)
    )


@intrinsic
def as_floats(_typing: Any, vector: Any) -> Any:
    """Return the integers of `vector` converted to the nearest floats."""
    return FLOATS(vector), lambda _c, builder, _s, args: builder.sitofp(args[0], _LLVM[FLOATS])


@intrinsic
def as_word(_typing: Any, mask: Any) -> Any:
    """Return `mask` as an integer, with bit i for lane i."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), emit


@intrinsic
def as_mask(_typing: Any, word: Any) -> Any:
    """Return the low 16 bits of the integer `word` as a mask. This is the reverse of `as_word`."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.bitcast(builder.trunc(args[0], ir.IntType(LANES)), _LLVM[MASK])

    return MASK(types.int64), emit


@intrinsic
def first_lane(_typing: Any, word: Any) -> Any:
    """Return the number of the lowest bit that is set in `word`, which must not be 0."""
    return types.int64(types.int64), lambda _c, builder, _s, args: builder.cttz(
        args[0], ir.IntType(1)(1)
    )


def _from_llvm(name: str, reduces: bool = False) -> Any:
    """Return a function that calls LLVM's intrinsic `name`. One that `reduces` gives a scalar."""

    @intrinsic
    def call(_typing: Any, vector: Any) -> Any:
        """Return LLVM's operation on `vector`: lane by lane, or reduced to one number."""

        def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            given = _LLVM[vector]
            kind = ir.FunctionType(given.element if reduces else given, [given])
            full = f"llvm.{name}.v{LANES}{given.element.intrinsic_name}"
            function = cgutils.get_or_insert_function(builder.module, kind, full)
            return builder.call(function, args, fastmath=("nnan",) * (reduces and vector == FLOATS))

        return (vector.dtype if reduces else vector)(vector), emit

    return call


sqrt, floor, fabs = _from_llvm("sqrt"), _from_llvm("floor"), _from_llvm("fabs")
total = _from_llvm("vector.reduce.add", reduces=True)
# These two take no NaN.
lowest = _from_llvm("vector.reduce.fmin", reduces=True)
highest = _from_llvm("vector.reduce.fmax", reduces=True)


@inline
def sum_of(floats: Any) -> float:
    """Return the sum of the vector `floats`, lane by lane, so that it rounds alike everywhere."""
    summed = 0.0
    for index in range(LANES):
        summed += lane(floats, index)
    return summed
