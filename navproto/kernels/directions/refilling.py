"""Writing new numbers into CPython's own objects, where nobody can see it. Objects are given by their `id`s.

An object whose one reference is from a list that only the caller holds is out of all others' reach. CPython's `zip`
and its arithmetic reuse tuples and floats by the same rule. These kernels keep the GIL, and neither make nor free any.
"""

import sys
from collections.abc import Callable
from typing import Any

from numba import int64, void
from numba.extending import intrinsic

from ...base.arrays import Array
from ..jit import brief_kernel, hot

# An object's words, by their first bytes. After its type, a list has its length and the address of its items, a float
# its value, and an integer its sign with its number of digits, and then those.
_REFERENCES, _TYPE, _LENGTH, _ITEMS, _VALUE, _SIGN, _DIGITS = 0, 8, 16, 24, 16, 16, 24
_WORD_BYTES, _DIGIT_BITS = 8, 30
ONE_DIGIT, TWO_DIGITS = 1 << (_DIGIT_BITS - 1), 1 << _DIGIT_BITS
# An untried release may have moved those words. Builds without the GIL, or that trace references, have more of them.
IS_LAYOUT_KNOWN = (
    sys.implementation.name == "cpython"
    and sys.version_info < (3, 14)
    and (list.__basicsize__, float.__basicsize__, int.__basicsize__) == (40, 24, 24)
    and (sys.byteorder, sys.int_info.bits_per_digit) == ("little", _DIGIT_BITS)
)


def _read(_context: Any, _address: Any) -> tuple[Any, Any]:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load(builder.inttoptr(arguments[0], arguments[0].type.as_pointer()))

    return int64(int64), generate


def _write(_context: Any, _address: Any, word: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        builder.store(arguments[1], builder.inttoptr(arguments[0], arguments[1].type.as_pointer()))
        return context.get_dummy_value()

    return void(int64, word), generate


_word_at: Callable[[int], int] = intrinsic(_read)
_put_word: Callable[[int, float], None] = intrinsic(_write)


@hot
def _item(items: int, index: int) -> int:
    return _word_at(_word_at(items + _ITEMS) + _WORD_BYTES * index)


@hot
def _is_unshared(address: int, kind: int) -> bool:
    return _word_at(address + _REFERENCES) == 1 and _word_at(address + _TYPE) == kind


@brief_kernel
def refill_pairs(pairs: int, list_type: int, float_type: int, rows: Array) -> int:
    """Put the first rows into a list of pairs, up to one that is shared or is not two floats. Returns how many."""
    count = min(len(rows), _word_at(pairs + _LENGTH))
    for i in range(count):
        pair = _item(pairs, i)
        if not _is_unshared(pair, list_type) or _word_at(pair + _LENGTH) != 2:
            return i
        first, second = _item(pair, 0), _item(pair, 1)
        if not (_is_unshared(first, float_type) and _is_unshared(second, float_type)):
            return i
        _put_word(first + _VALUE, float(rows[i, 0]))
        _put_word(second + _VALUE, float(rows[i, 1]))
    return count


@brief_kernel
def refill_integers(integers: int, one_digit: int, two_digits: int, values: Array) -> int:
    """The same for a list of integers that were all made with two digits. It also stops at a value that needs others.

    `one_digit` and `two_digits` are positive integers of those sizes, since releases write a size differently.
    """
    count = min(len(values), _word_at(integers + _LENGTH))
    for i in range(count):
        integer, high, low = _item(integers, i), values[i] >> _DIGIT_BITS, values[i] & (TWO_DIGITS - 1)
        if not _is_unshared(integer, _word_at(two_digits + _TYPE)) or values[i] <= 0 or high >= TWO_DIGITS:
            return i
        _put_word(integer + _SIGN, _word_at((two_digits if high else one_digit) + _SIGN))
        _put_word(integer + _DIGITS, high << 32 | low)
    return count
