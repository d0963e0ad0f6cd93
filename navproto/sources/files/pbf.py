"""Reading PBF: all of it, or only the blocks and elements that are wanted.

Whole blocks of nodes and ways are decoded as arrays. pyosmium reads relations, single elements and all that is unusual.
"""

import contextlib
import errno
import functools
import itertools
import operator
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import osmium
import shapely

from ...base.arrays import Array, offsets
from ...base.progress import progress_bar
from ...errors import InputError, StoreError
from ..sink import HISTORY, Sink
from .opl import hand_over
from .pbf_blocks import DAMAGE, Block, Elements, blocks_of, elements_in, for_osmium, outlines_in
from .sieve import Sieve
from .survey import Survey

_ENTITIES = {"n": osmium.osm.NODE, "w": osmium.osm.WAY, "r": osmium.osm.RELATION}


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
            if elements.header.has_multiple_object_versions:
                raise InputError(HISTORY)
            if (box := elements.header.box()).valid():
                low, high = box.bottom_left, box.top_right
                sink.covers(shapely.box(low.lon, low.lat, high.lon, high.lat))
            with tempfile.TemporaryDirectory(prefix="navproto-") as folder:
                read = functools.partial(_read_block, Path(folder, "block.opl"))
                self._read_by_blocks(sink, label, read, positions_on_ways=_has_positions_on_ways(elements.header))

    def _read_by_blocks(self, sink: Sink, label: str, read: Callable[..., None], *, positions_on_ways: bool) -> None:
        with self._path.open("rb") as file, progress_bar(label, "bytes", self._path.stat().st_size) as bar:
            blocks = blocks_of(file)
            header = next(blocks)
            for number, block in enumerate(blocks):
                if positions_on_ways:
                    read(header, for_osmium(block), sink, "nwr", positions_on_ways=True)
                elif isinstance(sink, Survey) and (outlines := outlines_in(block)):
                    sink.outlines(outlines)
                    ids_by_kind = {"n": outlines.node_id, "w": outlines.way_id}.items()
                    self._spans[number] = {kind: (ids.min(), ids.max()) for kind, ids in ids_by_kind if len(ids)}
                elif isinstance(sink, Sieve) and number in self._spans:
                    for kind, span in self._spans[number].items():
                        if len(ids := sink.wanted(kind, *span)):
                            read(header, block, sink, kind, ids)
                elif isinstance(sink, Survey | Sieve):
                    read(header, for_osmium(block), sink, sink.kinds)
                elif elements := elements_in(block):
                    _hand_over_all(elements, sink)
                else:
                    read(header, for_osmium(block), sink, "nwr")
                bar.update(file.tell() - bar.n)


def _has_positions_on_ways(header: osmium.io.Header) -> bool:
    """Such a file leaves out the nodes that have no tags."""
    features = (header.get(f"pbf_optional_feature_{number}") for number in itertools.count())
    return "LocationsOnWays" in itertools.takewhile(bool, features)


def _hand_over_all(elements: Elements, sink: Sink) -> None:
    outlines, node_tags, way_tags = elements
    sink.many_nodes(outlines.node_id, outlines.lat, outlines.lon, node_tags)
    nodes, spans = outlines.way_nodes.tolist(), itertools.pairwise(offsets(outlines.way_size).tolist())
    for osm_id, (start, stop), tags in zip(outlines.way_id.tolist(), spans, way_tags, strict=True):
        sink.way(osm_id, nodes[start:stop], tags)


def _read_block(
    scratch: Path,
    header: Block,
    block: Block,
    sink: Sink,
    kinds: str,
    ids: Array | None = None,
    *,
    positions_on_ways: bool = False,
) -> None:
    """The sink gets at least the elements with these sorted `ids`."""
    data = header.framed + block.framed
    entities = functools.reduce(operator.or_, (_ENTITIES[kind] for kind in kinds))
    wanted = None if ids is None else set(ids.tolist())
    hand_over(osmium.io.FileBuffer(data, "pbf"), entities, scratch, sink, wanted, positions_on_ways=positions_on_ways)


@contextlib.contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError, *DAMAGE) as error:
        # osmium gives only the system's words for a failure, and the map is not to blame for this one.
        if os.strerror(errno.ENOSPC) in str(error):
            folder = tempfile.gettempdir()
            raise StoreError(f"Reading a map needs a few MB in {folder}, whose disk is full. Make room.") from None
        if isinstance(error, OSError | InputError):
            raise
        raise InputError(f"it is cut off or damaged ({error})") from None
