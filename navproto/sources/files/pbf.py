"""Reading PBF with pyosmium: all of it, or only the blocks and elements that are wanted."""

import contextlib
import functools
import operator
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely

from ...base.arrays import Array
from ...base.progress import progress_bar
from ...errors import InputError
from ...osm.extract import Relation
from ..sink import Sink
from .pbf_blocks import Block, blocks_of, outlines_in
from .sieve import Sieve
from .survey import Survey

_ENTITIES = {"n": osmium.osm.NODE, "w": osmium.osm.WAY, "r": osmium.osm.RELATION}
# pyosmium's filter takes 4 MB for each 2**25 ids of their range, and knows no negative ones.
_MOST_FILTERED_RANGE, _GREATEST_FILTERED_ID = 2**28, 2**44


class PbfReader:
    """A `Reader`. A `Survey` teaches it where each id is, so that for a `Sieve` it can skip most of the file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        # By the block's number, and then by kind: its least and greatest id.
        self._spans: dict[int, dict[str, tuple[int, int]]] = {}

    def __call__(self, sink: Sink, label: str) -> None:
        with _damage_explained():
            # The absolute path keeps a name like "http:x" from being taken for a URL.
            elements = osmium.FileProcessor(osmium.io.File(str(self._path.resolve()), "pbf"))
            if (box := elements.header.box()).valid():
                low, high = box.bottom_left, box.top_right
                sink.covers(shapely.box(low.lon, low.lat, high.lon, high.lat))
            if isinstance(sink, Survey | Sieve):
                self._read_by_blocks(sink, label)
                return
            with progress_bar(label, "elements") as bar:
                for count, element in enumerate(elements):
                    _hand_over(element, sink)
                    if count % 10_000 == 0:
                        bar.update(count - bar.n)

    def _read_by_blocks(self, sink: Survey | Sieve, label: str) -> None:
        with self._path.open("rb") as file, progress_bar(label, "bytes", self._path.stat().st_size) as bar:
            blocks = blocks_of(file)
            header = next(blocks)
            for number, block in enumerate(blocks):
                if isinstance(sink, Survey) and (outlines := outlines_in(block)):
                    sink.outlines(outlines)
                    ids_by_kind = {"n": outlines.node_id, "w": outlines.way_id}.items()
                    self._spans[number] = {kind: (ids.min(), ids.max()) for kind, ids in ids_by_kind if len(ids)}
                elif isinstance(sink, Sieve) and number in self._spans:
                    for kind, span in self._spans[number].items():
                        if len(ids := sink.wanted(kind, *span)):
                            _read_block(header, block, sink, kind, ids)
                else:
                    _read_block(header, block, sink, sink.kinds)
                bar.update(file.tell() - bar.n)


def _read_block(header: Block, block: Block, sink: Sink, kinds: str, ids: Array | None = None) -> None:
    """The sink gets at least the elements with these sorted `ids`."""
    data = header.framed + block.framed
    entities = functools.reduce(operator.or_, (_ENTITIES[kind] for kind in kinds))
    elements = osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf"), entities)
    if ids is not None and 0 < ids[0] < _GREATEST_FILTERED_ID and np.ptp(ids) < _MOST_FILTERED_RANGE:
        elements.with_filter(osmium.filter.IdFilter(ids.tolist()))
    for element in elements:
        _hand_over(element, sink)


def _hand_over(element: Any, sink: Sink) -> None:
    tags = dict(element.tags) if len(element.tags) else {}
    if element.is_node():
        location = element.location
        sink.node(element.id, location.lat_without_check(), location.lon_without_check(), tags)
    elif element.is_way():
        sink.way(element.id, [node.ref for node in element.nodes], tags)
    else:
        members = [(member.type, member.ref, member.role) for member in element.members]
        sink.relation(element.id, Relation(members, tags))


@contextlib.contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, LookupError, ValueError, TypeError, zlib.error) as error:
        raise InputError(f"it is cut off or damaged ({error})") from None
