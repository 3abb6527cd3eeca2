"""SIMD vectors for kernels whose sums must stay in registers, which numba cannot arrange for plain loops.

A vector holds 64 bytes of numbers, and LLVM divides it among the registers of any processor. The functions
work only inside kernels. A negative index does not count from the end. They check no bounds, unless
``NUMBA_BOUNDSCHECK=1`` is set, as it is in a test of every kernel that uses them.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

_BITS = 512
SINGLES, DOUBLES = _BITS // 32, _BITS // 64  # numbers in a vector


class _Vector(types.Type):  # type: ignore[misc]
    """numba's type for a vector of floats."""

    def __init__(self, number: Any, bits: int = _BITS) -> None:
        self.number, self.lanes = number, bits // number.bitwidth
        super().__init__(f"Vector({number}, {bits})")


@register_model(_Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    """Its form in LLVM."""

    def __init__(self, manager: Any, vector: _Vector) -> None:
        number = manager.lookup(vector.number).get_value_type()
        super().__init__(manager, vector, ir.VectorType(number, vector.lanes))


def _address(context: Any, builder: Any, signature: Any, values: Any, lanes: int) -> Any:
    """Return the address of so many elements, if the arguments begin with an array, a row and a column."""
    array = context.make_array(signature.args[0])(context, builder, values[0])
    if context.enable_boundscheck:  # of the whole array, because a vector may run on into the next row
        row, column = values[1:3]
        first = builder.add(builder.mul(row, builder.extract_value(array.shape, 1)), column)
        for index in (first, builder.add(first, first.type(lanes - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    return cgutils.get_item_pointer(context, builder, signature.args[0], array, values[1:3])


def _is_table(array: Any) -> bool:
    return bool(array.ndim == 2 and array.layout == "C")


def _load(_typing: Any, array: Any, row: Any, column: Any) -> Any:
    """Return the vector that starts at ``array[row, column]``."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = context.get_value_type(signature.return_type).as_pointer()
        address = _address(context, builder, signature, values, signature.return_type.lanes)
        return builder.load(builder.bitcast(address, pointer), align=4)

    return (_Vector(array.dtype)(array, types.intp, types.intp), generate) if _is_table(array) else None


def _load_half(typing: Any, array: Any, row: Any, column: Any) -> Any:
    """Return a vector of half the usual length. It can be combined only with others of that length."""
    whole = _load(typing, array, row, column)
    return whole and (_Vector(array.dtype, _BITS // 2)(*whole[0].args), whole[1])


def _store(_typing: Any, array: Any, row: Any, column: Any, vector: Any) -> Any:
    """Write a vector to the elements from ``array[row, column]`` on."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values, vector.lanes)
        builder.store(values[3], builder.bitcast(address, values[3].type.as_pointer()), align=4)

    fits = _is_table(array) and vector.number == array.dtype
    return (types.void(array, types.intp, types.intp, vector), generate) if fits else None


def _spread(_typing: Any, array: Any, row: Any, column: Any) -> Any:
    """Return a vector with ``array[row, column]`` in every place."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        zeros = context.get_value_type(signature.return_type)(None)
        value = builder.load(_address(context, builder, signature, values, 1))
        first = builder.insert_element(zeros, value, cgutils.int32_t(0))
        return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, zeros.type.count)(None))

    return (_Vector(array.dtype)(array, types.intp, types.intp), generate) if _is_table(array) else None


def _multiply_add(_typing: Any, x: Any, y: Any, z: Any) -> Any:
    """Return ``x * y + z``, in one step with one rounding if the processor has such a step."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.fadd(builder.fmul(*values[:2], flags=["contract"]), values[2], flags=["contract"])

    return x(x, y, z), generate


def _is_zero(_typing: Any, x: Any) -> Any:
    """Return whether every number of a vector is 0."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = builder.bitcast(
            builder.fcmp_unordered("!=", values[0], values[0].type(None)), ir.IntType(x.lanes)
        )
        return builder.icmp_unsigned("==", bits, bits.type(0))

    return types.boolean(x), generate


def _operation(instructions: Callable[[Any, Any, Any], Any]) -> Any:
    """Return a function of two vectors, given one that emits its instructions."""

    def typed(_typing: Any, x: Any, y: Any) -> Any:
        return x(x, y), lambda _context, builder, _signature, values: instructions(builder, *values)

    return intrinsic(typed)


load, load_half, store, spread = map(intrinsic, (_load, _load_half, _store, _spread))
multiply_add, is_zero = intrinsic(_multiply_add), intrinsic(_is_zero)
add, subtract, multiply = map(_operation, (ir.IRBuilder.fadd, ir.IRBuilder.fsub, ir.IRBuilder.fmul))
maximum = _operation(lambda builder, x, y: builder.select(builder.fcmp_ordered(">", x, y), x, y))
