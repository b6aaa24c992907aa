"""A Numba type for 16 numbers at once, which LLVM maps onto the processor's vector registers.

Numba vectorises only the innermost loop, and only by luck. The force kernels need the opposite:
16 voters held in registers while the inner loop walks their neighbours. Vectors take the operators
+ − * / & | ^ >> < > and ==, with each other or with a scalar. A comparison gives a mask.

Most functions here are Numba intrinsics. Kernels call them as their docstrings say, but the Python
function runs at compile time: it is given the types of the arguments, and returns the signature of
the call with a function that emits its LLVM code.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from hkviewer.kernels.jit import inline

LANES = 16
_I32 = ir.IntType(32)

intrinsic: Callable[[Callable[..., Any]], Any] = extending.intrinsic
"""Numba's decorator, with a type for mypy."""


class Vector(types.Type):  # type: ignore[misc]  # Numba is untyped.
    """The Numba type of 16 lanes that each hold the scalar type `dtype`."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Vector({dtype})")


SINGLES = Vector(types.float32)
FLOATS = Vector(types.float64)
INTS = Vector(types.int64)
MASK = Vector(types.boolean)
_LLVM_TYPES = {
    SINGLES: ir.VectorType(ir.FloatType(), LANES),
    FLOATS: ir.VectorType(ir.DoubleType(), LANES),
    INTS: ir.VectorType(ir.IntType(64), LANES),
    MASK: ir.VectorType(ir.IntType(1), LANES),
}
_FLOAT_VECTORS = {types.float64: FLOATS, types.float32: SINGLES}


@register_model(Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]  # Numba is untyped.
    """Tells Numba which LLVM type holds each `Vector`."""

    def __init__(self, manager: Any, vector_type: Vector) -> None:
        super().__init__(manager, vector_type, _LLVM_TYPES[vector_type])


def _vector_type(*operand_types: Any) -> Vector:
    """Return the first vector type among these, or else the one that holds the first scalar."""
    for operand_type in operand_types:
        if isinstance(operand_type, Vector):
            return operand_type
    return _FLOAT_VECTORS.get(operand_types[0], INTS)


def _broadcast(context: Any, builder: Any, value: Any, value_type: Any, vector_type: Vector) -> Any:
    """Emit code that copies a scalar into every lane. A vector is returned as it is."""
    if isinstance(value_type, Vector):
        return value
    scalar = context.cast(builder, value, value_type, vector_type.dtype)
    undefined = ir.Constant(_LLVM_TYPES[vector_type], ir.Undefined)
    in_first_lane = builder.insert_element(undefined, scalar, _I32(0))
    all_zeros = ir.Constant(ir.VectorType(_I32, LANES), None)
    return builder.shuffle_vector(in_first_lane, undefined, all_zeros)


def _define_operator(
    function: Any, emit: Callable[[Any, bool, Any, Any], Any], *, gives_mask: bool = False
) -> None:
    """Teach Numba a binary operator for vectors. `function` comes from the module `operator`.

    `emit(builder, is_float, left, right)` writes its LLVM code, for two vectors.
    """

    class Typing(AbstractTemplate):  # type: ignore[misc]  # Numba is untyped.
        def generic(self, args: Any, _keywords: Any) -> Any:
            if len(args) != 2 or not any(isinstance(arg, Vector) for arg in args):
                return None
            result_type = MASK if gives_mask else _vector_type(*args)
            return result_type(*args)

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector_type = _vector_type(*signature.args)
        left = _broadcast(context, builder, args[0], signature.args[0], vector_type)
        right = _broadcast(context, builder, args[1], signature.args[1], vector_type)
        return emit(builder, vector_type.dtype in _FLOAT_VECTORS, left, right)

    infer_global(function)(Typing)
    for operand_types in ((Vector, Vector), (Vector, types.Number), (types.Number, Vector)):
        lower_builtin(function, *operand_types)(lower)


def _define_arithmetic(name: str, *, for_floats: str = "", for_ints: str = "") -> None:
    """Define the operator `name`, and its in-place form, by the names of LLVM's instructions."""

    def emit(builder: Any, is_float: bool, left: Any, right: Any) -> Any:
        instruction = getattr(builder, for_floats if is_float else for_ints)
        return instruction(left, right)

    _define_operator(getattr(operator, f"__{name}__"), emit)
    _define_operator(getattr(operator, f"__i{name}__"), emit)


def _define_comparison(function: Any, sign: str) -> None:
    def emit(builder: Any, is_float: bool, left: Any, right: Any) -> Any:
        if is_float:
            return builder.fcmp_ordered(sign, left, right)  # False if either is NaN.
        return builder.icmp_signed(sign, left, right)

    _define_operator(function, emit, gives_mask=True)


_define_arithmetic("add", for_floats="fadd", for_ints="add")
_define_arithmetic("sub", for_floats="fsub", for_ints="sub")
_define_arithmetic("mul", for_floats="fmul", for_ints="mul")
_define_arithmetic("truediv", for_floats="fdiv")
_define_arithmetic("and", for_ints="and_")
_define_arithmetic("or", for_ints="or_")
_define_arithmetic("xor", for_ints="xor")
_define_arithmetic("rshift", for_ints="lshr")  # It fills with zeros, even for a negative number.
_define_comparison(operator.lt, "<")
_define_comparison(operator.gt, ">")
_define_comparison(operator.eq, "==")


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """Emit code for a pointer to the 16 elements of `array` from the flat `index` on."""
    data = context.make_array(array_type)(context, builder, array).data
    lanes = ir.VectorType(context.get_data_type(array_type.dtype), LANES)
    return builder.bitcast(builder.gep(data, [index]), lanes.as_pointer())


@intrinsic
def load(_typing: Any, array: Any, index: Any) -> Any:
    """Return 16 values of a contiguous float or int64 `array`, from the flat `index` on.

    Bounds are not checked.
    """

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, args[0], args[1]), align=4)

    result_type = _vector_type(array.dtype)
    return result_type(array, types.int64), emit


@intrinsic
def store(_typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write `vector` to 16 places of a contiguous `array`, from the flat `index` on.

    This is the reverse of `load`. Integers are cut down to the array's type.
    """

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        address = _address(context, builder, array, args[0], args[1])
        value = args[2]
        if array.dtype.bitwidth < 64:
            value = builder.trunc(value, ir.VectorType(ir.IntType(array.dtype.bitwidth), LANES))
        builder.store(value, address, align=1)

    return types.none(array, types.int64, vector), emit


@intrinsic
def fill(_typing: Any, value: Any) -> Any:
    """Return a vector with the number `value` in every lane."""
    result_type = _vector_type(value)

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _broadcast(context, builder, args[0], value, result_type)

    return result_type(value), emit


@intrinsic
def lane_numbers(_typing: Any) -> Any:
    """Return the vector of the integers 0 to 15."""

    def emit(_context: Any, _builder: Any, _signature: Any, _args: Any) -> Any:
        return ir.Constant(_LLVM_TYPES[INTS], list(range(LANES)))

    return INTS(), emit


@intrinsic
def lane(_typing: Any, vector: Any, index: Any) -> Any:
    """Return the number in lane `index` of `vector`, counting from 0."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.extract_element(args[0], args[1])

    return vector.dtype(vector, types.int64), emit


@intrinsic
def where(_typing: Any, mask: Any, yes: Any, no: Any) -> Any:
    """Return a vector with `yes` in the lanes where `mask` is set, and `no` in the others.

    Either may be a scalar.
    """
    result_type = _vector_type(yes, no)

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        if_set = _broadcast(context, builder, args[1], yes, result_type)
        if_clear = _broadcast(context, builder, args[2], no, result_type)
        return builder.select(args[0], if_set, if_clear)

    return result_type(mask, yes, no), emit


_REINTERPRETED = {FLOATS: INTS, INTS: FLOATS, types.float64: types.int64}


@intrinsic
def bits(_typing: Any, value: Any) -> Any:
    """Return the bits of the vector `value`: floats read as integers, or integers as floats.

    It takes a float64 scalar too.
    """
    result_type = _REINTERPRETED[value]

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], context.get_value_type(result_type))

    return result_type(value), emit


@intrinsic
def as_floats(_typing: Any, vector: Any) -> Any:
    """Return the integers of `vector` converted to the nearest floats."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.sitofp(args[0], _LLVM_TYPES[FLOATS])

    return FLOATS(vector), emit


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
        return builder.bitcast(builder.trunc(args[0], ir.IntType(LANES)), _LLVM_TYPES[MASK])

    return MASK(types.int64), emit


@intrinsic
def first_lane(_typing: Any, word: Any) -> Any:
    """Return the number of the lowest bit that is set in `word`, which must not be 0."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        undefined_for_zero = ir.Constant(ir.IntType(1), 1)
        return builder.cttz(args[0], undefined_for_zero)

    return types.int64(types.int64), emit


def _from_llvm(name: str, *, reduces: bool = False) -> Any:
    """Return a function that calls LLVM's intrinsic `name` on a vector.

    With `reduces`, its result is one number, such as the sum of the lanes, rather than a vector.
    """

    @intrinsic
    def call(_typing: Any, vector: Any) -> Any:
        """Return LLVM's operation on `vector`: lane by lane, or reduced to one number."""

        def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            argument = _LLVM_TYPES[vector]
            result = argument.element if reduces else argument
            # For example, "llvm.sqrt.v16f64".
            full_name = f"llvm.{name}.v{LANES}{argument.element.intrinsic_name}"
            function_type = ir.FunctionType(result, [argument])
            function = cgutils.get_or_insert_function(builder.module, function_type, full_name)
            # "nnan" promises LLVM that no lane is NaN.
            flags = ("nnan",) if reduces and vector == FLOATS else ()
            return builder.call(function, args, fastmath=flags)

        result_type = vector.dtype if reduces else vector
        return result_type(vector), emit

    return call


sqrt = _from_llvm("sqrt")
floor = _from_llvm("floor")
fabs = _from_llvm("fabs")
total = _from_llvm("vector.reduce.add", reduces=True)
"""The sum of a vector of integers. For floats, use `sum_of`."""
lowest = _from_llvm("vector.reduce.fmin", reduces=True)
"""The least of a vector of floats, none of which may be NaN."""
highest = _from_llvm("vector.reduce.fmax", reduces=True)
"""The greatest of a vector of floats, none of which may be NaN."""


@inline
def sum_of(floats: Any) -> float:
    """Return the sum of the vector `floats`, lane by lane, so that it rounds alike everywhere."""
    summed = 0.0
    for index in range(LANES):
        summed += lane(floats, index)
    return summed
