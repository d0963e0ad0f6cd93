"""Asking for memory ahead of its use. A query reads each part of a city once, so most of its time is such waits."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import intp, void
from numba.core import cgutils
from numba.extending import intrinsic

from ...base.arrays import Array


def _prefetch(_context: Any, array: Any, _index: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        parts = context.make_array(array)(context, builder, arguments[0])
        offset = builder.mul(arguments[1], builder.extract_value(parts.strides, 0))
        address = builder.gep(builder.bitcast(parts.data, cgutils.voidptr_t), [offset])
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, into_every_cache, of_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(function, [address, for_reading, into_every_cache, of_data])
        return context.get_dummy_value()

    return void(array, intp), generate


# Starts to load an array's row, and does not wait. An index out of bounds does no harm. For kernels only.
prefetch: Callable[[Array, int], None] = intrinsic(_prefetch)
