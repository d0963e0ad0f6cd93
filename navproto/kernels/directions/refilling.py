"""Writing new numbers into CPython's own objects, where nobody else can see them. The caller must hold the GIL.

An object with one reference, from a list that only we hold, is out of every other's reach. CPython's `zip` and its
arithmetic reuse tuples and floats by the same rule.
"""

import sys
from collections.abc import Callable
from typing import Any

from numba import float64, int64, void
from numba.extending import intrinsic

from ...base.arrays import Array
from ..jit import brief_kernel, hot

# The words of an object. A list has a length and the address of its items, and a float has a value.
_REFERENCES, _TYPE, _LENGTH, _ITEMS, _VALUE = 0, 8, 16, 24, 16
_WORD = 8
# Builds without the GIL, or that trace references, have larger objects.
IS_LAYOUT_KNOWN = sys.implementation.name == "cpython" and (list.__basicsize__, float.__basicsize__) == (40, 24)


def _read(_context: Any, _address: Any) -> tuple[Any, Any]:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load(builder.inttoptr(arguments[0], arguments[0].type.as_pointer()))

    return int64(int64), generate


def _write(_context: Any, _address: Any, _value: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        builder.store(arguments[1], builder.inttoptr(arguments[0], arguments[1].type.as_pointer()))
        return context.get_dummy_value()

    return void(int64, float64), generate


_word_at: Callable[[int], int] = intrinsic(_read)
_put_float: Callable[[int, float], None] = intrinsic(_write)


@hot
def _item(items: int, index: int) -> int:
    return _word_at(_word_at(items + _ITEMS) + _WORD * index)


@hot
def _is_unshared(address: int, kind: int) -> bool:
    return _word_at(address + _REFERENCES) == 1 and _word_at(address + _TYPE) == kind


@brief_kernel
def refill_pairs(pairs: int, list_type: int, float_type: int, rows: Array) -> int:
    """Put the first rows into a list of pairs, up to the first that is shared or is no two floats. Returns how many.

    The first three arguments are the `id`s of the list and of those types.
    """
    count = min(len(rows), _word_at(pairs + _LENGTH))
    for i in range(count):
        pair = _item(pairs, i)
        if not _is_unshared(pair, list_type) or _word_at(pair + _LENGTH) != 2:
            return i
        first, second = _item(pair, 0), _item(pair, 1)
        if not (_is_unshared(first, float_type) and _is_unshared(second, float_type)):
            return i
        _put_float(first + _VALUE, rows[i, 0])
        _put_float(second + _VALUE, rows[i, 1])
    return count
