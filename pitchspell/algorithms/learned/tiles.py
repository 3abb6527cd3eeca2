"""A matrix product for AVX-512, which NumPy's BLAS leaves unused on some processors that have it."""

from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned.memory import Float32s

_ROWS, _COLUMNS = 8, 32  # a tile of sums that fills half of the registers


def product_by_tiles(left: Float32s, right: Float32s) -> Float32s:
    """Return ``left @ right``."""
    if len(left) < _ROWS or right.shape[1] % _COLUMNS or not _has_wide_registers():
        return left @ right
    out = np.empty((len(left), right.shape[1]), np.float32)
    _multiply(np.ascontiguousarray(left, np.float32), np.ascontiguousarray(right, np.float32), out)
    return out


@cache
def _has_wide_registers() -> bool:
    return "+avx512f" in cpu_target.target_context.codegen().magic_tuple()[2]


@intrinsic  # type: ignore[untyped-decorator]
def _tile(typing_context: Any, left: Any, right: Any, out: Any, row: Any, column: Any) -> Any:
    """Compute the tile of `out` at `row` and `column`. Plain loops would not keep its sums in registers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        arrays = [context.make_array(signature.args[n])(context, builder, arguments[n]) for n in range(3)]
        vector = cgutils.ir.VectorType(cgutils.ir.FloatType(), _COLUMNS)
        rows = [builder.add(arguments[3], arguments[3].type(n)) for n in range(_ROWS)]

        def address(array: int, i: Any, j: Any) -> Any:
            return cgutils.get_item_pointer(context, builder, signature.args[array], arrays[array], [i, j])

        def run(array: int, i: Any) -> Any:
            return builder.bitcast(address(array, i, arguments[4]), vector.as_pointer())

        sums = [cgutils.alloca_once_value(builder, vector(None)) for _ in rows]
        first_lane = cgutils.ir.VectorType(cgutils.int32_t, _COLUMNS)(None)
        with cgutils.for_range(builder, builder.extract_value(arrays[0].shape, 1)) as loop:
            weights = builder.load(run(1, loop.index), align=4)
            for i, total in zip(rows, sums, strict=True):
                value = builder.load(address(0, i, loop.index))
                single = builder.insert_element(vector(None), value, cgutils.int32_t(0))
                term = builder.fmul(
                    builder.shuffle_vector(single, single, first_lane), weights, flags=["contract"]
                )
                builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        for i, total in zip(rows, sums, strict=True):
            builder.store(builder.load(total), run(2, i), align=4)

    return numba.void(left, right, out, row, column), generate


@kernel
def _multiply(left: Float32s, right: Float32s, out: Float32s) -> None:
    for row in range(0, len(left), _ROWS):
        for column in range(0, right.shape[1], _COLUMNS):
            _tile(left, right, out, min(row, len(left) - _ROWS), column)  # the last tile overlaps
