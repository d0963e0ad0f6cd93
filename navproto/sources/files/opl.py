"""Taking elements from osmium as text, in its OPL format, which is thrice as fast as taking them as objects.

A line is a type and id, the tags, and then a position, nodes or members: `w7 Tname=High%20%Street,lit=no Nn1,n2`.
Any character that could be taken for a separator is written as its hexadecimal code between two % signs.
"""

import contextlib
import functools
import re
from collections.abc import Container, Iterator
from pathlib import Path

import osmium

from ...osm.extract import Relation
from ..sink import Sink

# osmium leaves out the 0 of U+10xxxx, and so writes it just as it does U+1xxxx.
_AMBIGUOUS = re.compile("%1[0-9a-f]{4}(?=%)")


def hand_over(
    block: osmium.io.FileBuffer,
    kinds: osmium.osm.osm_entity_bits,
    scratch: Path,
    sink: Sink,
    ids: Container[int] | None,
    *,
    positions_on_ways: bool,
) -> None:
    """All elements of these kinds, or those with these `ids`. They go through the file `scratch`."""
    scratch.unlink(missing_ok=True)
    options = f"opl,add_metadata=false,locations_on_ways={str(positions_on_ways).lower()}"
    # Merging in no changes is a plain copy. A SimpleWriter would abort the process when it meets damage.
    with (
        osmium.io.Reader(block, kinds) as reader,
        contextlib.closing(osmium.io.Writer(osmium.io.File(str(scratch), options))) as writer,
    ):
        osmium.MergeInputReader().apply_to_reader(reader, writer, with_history=True)
    text = scratch.read_bytes().decode()
    lines = text.split("\n")[:-1]
    for line in _spelled_out(lines, block, kinds) if _is_ambiguous(text) else lines:
        name, listed, rest = line.split(" ", 2)
        kind, osm_id = name[0], int(name[1:])
        if ids is not None and osm_id not in ids:
            continue
        tags = dict(map(_tag, listed[1:].split(","))) if listed != "T" else {}
        if kind == "n":
            lon, lat = rest[1:].split(" y")
            if lon and lat:
                sink.node(osm_id, float(lat), float(lon), tags)
        elif kind == "w":
            refs = rest[2:].split(",n") if rest != "N" else []
            sink.way(osm_id, [_placed(ref, sink) for ref in refs] if positions_on_ways else list(map(int, refs)), tags)
        else:
            sink.relation(osm_id, Relation([_member(text) for text in rest[1:].split(",") if text], tags))


def _placed(ref: str, sink: Sink) -> int:
    """The id in a way's node such as `1x6.1y50.8`. The sink gets its position, if it has one."""
    osm_id, lon, lat = re.split("[xy]", ref)
    if lon and lat:
        sink.node(int(osm_id), float(lat), float(lon))
    return int(osm_id)


def _is_ambiguous(text: str) -> bool:
    """A house number between two codes looks the same, but follows an odd number of % signs in its line."""
    starts = (found.start() for found in _AMBIGUOUS.finditer(text))
    return any(text.count("%", text.rfind("\n", 0, at) + 1, at) % 2 == 0 for at in starts)


def _spelled_out(lines: list[str], block: osmium.io.FileBuffer, kinds: osmium.osm.osm_entity_bits) -> Iterator[str]:
    """With the full code of each character beyond 16 bits, which is taken from the element as an object."""
    for line, element in zip(lines, osmium.FileProcessor(block, kinds), strict=True):
        parts = line.split("%")
        if long_codes := [i for i in range(1, len(parts), 2) if len(parts[i]) > 4]:
            texts = [tag.k + tag.v for tag in element.tags] + [one.role for one in getattr(element, "members", ())]
            for i, code in zip(long_codes, (code for code in map(ord, "".join(texts)) if code >> 16), strict=True):
                parts[i] = f"{code:x}"
        yield "%".join(parts)


@functools.lru_cache(4096)
def _tag(text: str) -> tuple[str, str]:
    key, value = text.split("=")
    return _unescaped(key), _unescaped(value)


def _member(text: str) -> tuple[str, int, str]:
    ref, role = text[1:].split("@")
    return text[0], int(ref), _unescaped(role)


def _unescaped(text: str) -> str:
    if "%" not in text:
        return text
    parts = text.split("%")
    parts[1::2] = [chr(int(code, 16)) for code in parts[1::2]]
    return "".join(parts)
