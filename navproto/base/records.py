"""Quick ways with short arrays of records, whose fields NumPy's own functions are slow to look over."""

import functools
import struct
from collections.abc import Callable, Iterable, Sequence
from itertools import starmap
from typing import Any

import numpy as np

from .arrays import Array


def end_to_end(arrays: Sequence[Array], dtype: np.dtype[Any]) -> Array:
    """As `np.concatenate`. An array whose items are of the dtype's size is taken to be of that dtype."""
    size = dtype.itemsize
    parts = [(array if array.itemsize == size else array.astype(dtype)).tobytes() for array in arrays]
    return np.frombuffer(bytearray().join(parts), dtype)


def packer(dtype: np.dtype[np.void]) -> Callable[[Iterable[Sequence[float]]], Array]:
    """Its result is as `np.array(rows, dtype)`."""
    assert dtype.names
    pack = fields_of(dtype, *dtype.names).pack
    return lambda rows: np.frombuffer(bytearray().join(starmap(pack, rows)), dtype)


def first_bytes(records: Array, size: int) -> list[bytes]:
    """So many of each record."""
    starts: list[bytes] = np.ndarray(len(records), _raw(size), records.tobytes(), 0, records.itemsize).tolist()
    return starts


@functools.cache
def _raw(size: int) -> np.dtype[np.void]:
    return np.dtype((np.void, size))


def fields_of(dtype: np.dtype[np.void], *names: str) -> struct.Struct:
    """The layout of a record with only these fields, which must be numbers and in the dtype's order."""
    assert dtype.fields
    layout, read = "@", 0
    for name in names:
        kind, offset, *_ = dtype.fields[name]
        layout, read = f"{layout}{offset - read}x{kind.char}", offset + kind.itemsize
    return struct.Struct(f"{layout}{dtype.itemsize - read}x")
