"""The order of a large city's segments. A query mostly waits for memory, so roads that are driven together lie so."""

import numpy as np

from ...base.arrays import Array
from ...osm.extract import Extract
from .segments import Pieces

# A network of fewer pieces fits the processor's cache in any order.
LEAST_PIECES = 30_000
_BITS = 16


def in_order_of_use(extract: Extract, pieces: Pieces, level: Array) -> Pieces:
    """By the `level` of their ways, and then by where those begin. Each way's pieces stay together and in order."""
    if len(pieces.way) < LEAST_PIECES:
        return pieces
    _, first, way = np.unique(pieces.way, return_index=True, return_inverse=True)
    starts = pieces.tail[first]
    place = _along_z_curve(extract.node_lon[starts], extract.node_lat[starts])
    order = np.lexsort([place[way], level[pieces.way]])
    return Pieces(*(column[order] for column in pieces))


def _along_z_curve(x: Array, y: Array) -> Array:
    """Morton's code, which is mostly close for points that are."""
    columns, rows = (((axis - axis.min()) / (np.ptp(axis) or 1) * (2**_BITS - 1)).astype(np.int64) for axis in (x, y))
    code = np.zeros(len(x), np.int64)
    for bit in range(_BITS):
        code |= (columns >> bit & 1) << (2 * bit) | (rows >> bit & 1) << (2 * bit + 1)
    return code
