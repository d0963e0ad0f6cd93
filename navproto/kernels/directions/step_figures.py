"""Putting the figures of steps into their dictionaries, by CPython's stable C API. Objects are given by their `id`s."""

from collections.abc import Callable

from numba import float64, int32, intp, types, void

from ...base.arrays import Array
from ..jit import brief_kernel, hot

# Those that make an object return 0 if memory has run out. Python then raises an error when the kernel returns.
_new_float: Callable[[float], int] = types.ExternalFunction("PyFloat_FromDouble", intp(float64))
_new_integer: Callable[[int], int] = types.ExternalFunction("PyLong_FromSsize_t", intp(intp))
_new_list: Callable[[int], int] = types.ExternalFunction("PyList_New", intp(intp))
_item: Callable[[int, int], int] = types.ExternalFunction("PyList_GetItem", intp(intp, intp))
_give_to_list: Callable[[int, int, int], int] = types.ExternalFunction("PyList_SetItem", int32(intp, intp, intp))
_set_key: Callable[[int, int, int], int] = types.ExternalFunction("PyDict_SetItem", int32(intp, intp, intp))
_release: Callable[[int], None] = types.ExternalFunction("Py_DecRef", void(intp))

KEYS = ["distance_m", "duration_s", "location", "geometry_index"]


@brief_kernel
def put_figures(dictionaries: int, keys: int, steps: Array) -> None:
    """`dictionaries` is a list with one for each STEP, and `keys` is KEYS."""
    metres, seconds, location, point = _item(keys, 0), _item(keys, 1), _item(keys, 2), _item(keys, 3)
    for i in range(len(steps)):
        dictionary, step = _item(dictionaries, i), steps[i]
        _give(dictionary, metres, _new_float(step["shown_m"]))
        _give(dictionary, seconds, _new_float(step["shown_s"]))
        _give(dictionary, location, _new_pair(step["lat"], step["lon"]))
        _give(dictionary, point, _new_integer(step["point"]))


@hot
def _give(dictionary: int, key: int, value: int) -> None:
    if value:
        _set_key(dictionary, key, value)
        _release(value)


@hot
def _new_pair(first: float, second: float) -> int:
    pair = _new_list(2)
    if pair:
        _give_to_list(pair, 0, _new_float(first))
        _give_to_list(pair, 1, _new_float(second))
    return pair
