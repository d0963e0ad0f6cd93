"""Sets of small numbers as the bits of an integer."""

from collections.abc import Callable
from typing import Any

from numba import boolean
from numba.extending import intrinsic


def _count_trailing_zeros(_context: Any, word: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(boolean, False))

    return word(word), generate


# The position of a word's lowest set bit, in one machine instruction. For kernels only.
lowest_bit: Callable[[int], int] = intrinsic(_count_trailing_zeros)
