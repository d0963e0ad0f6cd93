"""Quick ways with short arrays of records, whose fields NumPy's own functions are slow to look over."""

import struct
from collections.abc import Sequence

import numpy as np

from .arrays import Array


def end_to_end(arrays: Sequence[Array]) -> Array:
    """As `np.concatenate`, for arrays of one dtype."""
    return np.frombuffer(bytearray().join([array.tobytes() for array in arrays]), arrays[0].dtype)


def field_reader(dtype: np.dtype[np.void], *names: str) -> struct.Struct:
    """Its `iter_unpack` takes an array's bytes, and gives these fields of each record. They are numbers of 8 bytes.

    The names must be in the dtype's order.
    """
    assert dtype.fields
    layout, read = "@", 0
    for name in names:
        kind, offset, *_ = dtype.fields[name]
        layout, read = f"{layout}{offset - read}x{'d' if kind.kind == 'f' else 'q'}", offset + kind.itemsize
    return struct.Struct(f"{layout}{dtype.itemsize - read}x")
