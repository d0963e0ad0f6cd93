"""The blocks of a PBF file, and the ids and positions in them as arrays.

pyosmium makes an object of each element, which for a country takes many minutes. The format and its field numbers
are at https://wiki.openstreetmap.org/wiki/PBF_Format. Damage raises ValueError, LookupError, TypeError or zlib.error.
"""

import zlib
from collections.abc import Iterator
from typing import IO, NamedTuple

from ...base.arrays import Array
from .protobuf import Messages, fields

_MOST_BLOCK_BYTES = 32 * 1024**2
# Field numbers: of a BlobHeader, a Blob, a PrimitiveBlock, a PrimitiveGroup, and DenseNodes or a Way.
_DATA_SIZE = 3
_RAW, _ZLIB_DATA = 1, 3
_GROUP, _GRANULARITY, _LAT_OFFSET, _LON_OFFSET = 2, 17, 19, 20
_DENSE, _WAY = 2, 3
_ID, _LAT, _LON, _REFS = 1, 8, 9, 8


class Block(NamedTuple):
    """`framed` is all its bytes in the file, and `blob` is their end."""

    framed: bytes
    blob: bytes


class Outlines(NamedTuple):
    """Way i has the next `way_size[i]` of `way_nodes`."""

    node_id: Array
    lat: Array
    lon: Array
    way_id: Array
    way_size: Array
    way_nodes: Array


def blocks_of(file: IO[bytes]) -> Iterator[Block]:
    """The first is the file's header."""
    while length := file.read(4):
        header = _read(file, int.from_bytes(length) if len(length) == 4 else -1)
        blob = _read(file, dict(fields(header))[_DATA_SIZE])
        yield Block(length + header + blob, blob)


def outlines_in(block: Block) -> Outlines | None:
    """None if it holds anything but dense nodes and ways, or is packed in a rare way."""
    blob = dict(fields(block.blob))
    if not blob.keys() & {_RAW, _ZLIB_DATA}:
        return None
    content = list(fields(blob[_RAW] if _RAW in blob else _inflated(blob[_ZLIB_DATA])))
    members = [member for number, group in content if number == _GROUP for member in fields(group)]
    if any(number not in (_DENSE, _WAY) for number, _ in members):
        return None
    dense, ways = (Messages([data for number, data in members if number == kind]) for kind in (_DENSE, _WAY))
    node_id, lat, lon = (dense.delta_coded(field)[0] for field in (_ID, _LAT, _LON))
    if not len(node_id) == len(lat) == len(lon):
        raise ValueError("nodes lack positions")
    settings = dict(content)
    lat, lon = (
        (steps * settings.get(_GRANULARITY, 100) + _signed(settings.get(offset, 0))) / 1e9
        for steps, offset in [(lat, _LAT_OFFSET), (lon, _LON_OFFSET)]
    )
    way_nodes, way_size = ways.delta_coded(_REFS)
    return Outlines(node_id, lat, lon, ways.integers(_ID), way_size, way_nodes)


def _read(file: IO[bytes], size: int) -> bytes:
    if not 0 <= size <= _MOST_BLOCK_BYTES or len(data := file.read(size)) < size:
        raise ValueError("a block is incomplete")
    return data


def _inflated(data: bytes) -> bytes:
    inflater = zlib.decompressobj()
    inflated = inflater.decompress(data, _MOST_BLOCK_BYTES)
    if not inflater.eof:
        raise ValueError("a block is incomplete or too large")
    return inflated


def _signed(value: int) -> int:
    return value - (value >> 63 << 64)
