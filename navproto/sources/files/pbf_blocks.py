"""The blocks of a PBF file, and the nodes and ways in them as arrays.

pyosmium makes an object of each element, which for a country takes many minutes. The format and its field numbers
are at https://wiki.openstreetmap.org/wiki/PBF_Format. Damage raises one of the errors in `DAMAGE`.
"""

import contextlib
import itertools
import zlib
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...osm.extract import Tags
from .protobuf import LooseListError, Messages, encoded, fields, with_packed_lists

_MOST_BLOCK_BYTES = 32 * 1024**2
DAMAGE = (ValueError, LookupError, TypeError, OverflowError, zlib.error)
# Field numbers: of a BlobHeader, a Blob, a PrimitiveBlock, a PrimitiveGroup, and DenseNodes or a Way.
_TYPE, _DATA_SIZE = 1, 3
_RAW, _ZLIB_DATA = 1, 3
_STRINGS, _GROUP, _GRANULARITY, _LAT_OFFSET, _LON_OFFSET = 1, 2, 17, 19, 20
_NODE, _DENSE, _WAY, _RELATION = 1, 2, 3, 4
_ID, _KEYS, _VALUES, _LAT, _LON, _REFS, _KEYS_AND_VALUES = 1, 2, 3, 8, 9, 8, 10
# By kind of element, the numbers of its fields that are lists.
_LISTS = {_NODE: (2, 3), _DENSE: (1, 8, 9, 10), _WAY: (2, 3, 8, 9, 10), _RELATION: (2, 3, 8, 9, 10)}
# osmium refuses a longer key or value.
_LONGEST_TEXT_BYTES = 1024


class Block(NamedTuple):
    """`framed` is all its bytes in the file, and `blob` is their end. Its `kind` is OSMHeader or OSMData."""

    kind: bytes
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


class Elements(NamedTuple):
    """`node_tags` go by the node's place in the `outlines`, and leave out the nodes that have none."""

    outlines: Outlines
    node_tags: dict[int, Tags]
    way_tags: list[Tags]


class _Content(NamedTuple):
    """`settings` are a PrimitiveBlock's fields by number."""

    settings: dict[int, Any]
    dense: Messages
    ways: Messages


def blocks_of(file: IO[bytes]) -> Iterator[Block]:
    """The first is the file's header."""
    while length := file.read(4):
        header = _read(file, int.from_bytes(length) if len(length) == 4 else -1)
        stated = dict(fields(header))
        blob = _read(file, stated[_DATA_SIZE])
        yield Block(stated[_TYPE], length + header + blob, blob)


def outlines_in(block: Block) -> Outlines | None:
    """None if it holds anything but dense nodes and ways, or is packed in a rare way."""
    content = _content(block)
    return _outlines(content) if content else None


def elements_in(block: Block) -> Elements | None:
    """None also if anything in it is odd or damaged, which is left for osmium to judge."""
    with contextlib.suppress(*DAMAGE):
        if content := _content(block):
            outlines, texts = _outlines(content), _texts(content)
            if (abs(outlines.lat) <= 90).all() and (abs(outlines.lon) <= 180).all():
                node_tags = _node_tags(content.dense, len(outlines.node_id), texts)
                return Elements(outlines, node_tags, _way_tags(content.ways, texts))
    return None


def for_osmium(block: Block) -> Block:
    """The same block with every list packed. osmium skips any other in silence, such as a way's only tag."""
    with contextlib.suppress(*DAMAGE):
        content = _fields_in(block)
        try:
            _by_kind(_members(content), *_LISTS)
        except LooseListError:
            packed = ((number, _packed_group(value) if number == _GROUP else value) for number, value in content)
            blob = encoded([(_RAW, encoded(packed))])
            header = encoded([(_TYPE, block.kind), (_DATA_SIZE, len(blob))])
            return Block(block.kind, len(header).to_bytes(4) + header + blob, blob)
    return block


def _packed_group(group: bytes) -> bytes:
    return encoded((kind, with_packed_lists(data, _LISTS.get(kind, ()))) for kind, data in fields(group))


def _fields_in(block: Block) -> list[tuple[int, Any]]:
    """Those of its PrimitiveBlock. There are none if it is of another kind, or compressed in a rare way."""
    blob = dict(fields(block.blob))
    if block.kind != b"OSMData" or not blob.keys() & {_RAW, _ZLIB_DATA}:
        return []
    return list(fields(blob[_RAW] if _RAW in blob else _inflated(blob[_ZLIB_DATA])))


def _members(content: list[tuple[int, Any]]) -> list[tuple[int, bytes]]:
    """The kind and the message of each member of its groups."""
    return [member for number, group in content if number == _GROUP for member in fields(group)]


def _by_kind(members: list[tuple[int, bytes]], *kinds: int) -> list[Messages]:
    return [Messages([data for own, data in members if own == kind], _LISTS[kind]) for kind in kinds]


def _content(block: Block) -> _Content | None:
    members = _members(content := _fields_in(block))
    if not content or any(kind not in (_DENSE, _WAY) for kind, _ in members):
        return None
    try:
        return _Content(dict(content), *_by_kind(members, _DENSE, _WAY))
    except LooseListError:
        return None


def _outlines(content: _Content) -> Outlines:
    settings, dense, ways = content
    node_id, lat, lon = (dense.delta_coded(field)[0] for field in (_ID, _LAT, _LON))
    if not len(node_id) == len(lat) == len(lon):
        raise ValueError("nodes lack positions")
    lat, lon = (
        (steps * settings.get(_GRANULARITY, 100) + _signed(settings.get(offset, 0))) / 1e9
        for steps, offset in [(lat, _LAT_OFFSET), (lon, _LON_OFFSET)]
    )
    way_nodes, way_size = ways.delta_coded(_REFS)
    return Outlines(node_id, lat, lon, ways.integers(_ID), way_size, way_nodes)


def _texts(content: _Content) -> list[str]:
    strings = [string for _, string in fields(content.settings[_STRINGS])]
    if max(map(len, strings), default=0) > _LONGEST_TEXT_BYTES or b"\0" in b"".join(strings):
        raise ValueError("a text is malformed")
    return list(map(bytes.decode, strings))


def _node_tags(dense: Messages, count: int, texts: list[str]) -> dict[int, Tags]:
    """Each node has keys and values by turns, and then a 0. The list is left out if no node has tags."""
    numbers, _ = dense.packed(_KEYS_AND_VALUES)
    sizes = np.diff(np.flatnonzero(numbers == 0), prepend=-1) - 1
    if len(numbers) and (len(sizes) != count or numbers[-1] or (sizes % 2).any()):
        raise ValueError("tags are malformed")
    tagged, listed = np.flatnonzero(sizes), numbers[numbers > 0]
    return dict(zip(tagged.tolist(), _tags(listed[::2], listed[1::2], sizes[tagged] // 2, texts), strict=True))


def _way_tags(ways: Messages, texts: list[str]) -> list[Tags]:
    (keys, counts), (values, value_counts) = ways.packed(_KEYS), ways.packed(_VALUES)
    if (counts != value_counts).any():
        raise ValueError("tags are malformed")
    return _tags(keys, values, counts, texts)


def _tags(keys: Array, values: Array, counts: Array, texts: list[str]) -> list[Tags]:
    pairs = zip(map(texts.__getitem__, keys.tolist()), map(texts.__getitem__, values.tolist()), strict=True)
    return [dict(itertools.islice(pairs, count)) for count in counts.tolist()]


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
