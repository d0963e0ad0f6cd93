"""Taking elements from osmium as text, in its OPL format, which is thrice as fast as taking them as objects.

A line is a type and id, the tags, and then a position, nodes or members: `w7 Tname=High%20%Street,lit=no Nn1,n2`.
Any character that could be taken for a separator is written as its hexadecimal code between two % signs.
"""

import contextlib
import functools
from collections.abc import Container
from pathlib import Path

import osmium

from ...osm.extract import Relation
from ..sink import Sink


def hand_over(reader: osmium.io.Reader, scratch: Path, sink: Sink, ids: Container[int] | None = None) -> None:
    """All elements, or those with these `ids`. They go through the file `scratch`, so give it a block at a time."""
    scratch.unlink(missing_ok=True)
    # Merging in no changes is a plain copy. A SimpleWriter would abort the process when it meets damage.
    with contextlib.closing(osmium.io.Writer(osmium.io.File(str(scratch), "opl,add_metadata=false"))) as writer:
        osmium.MergeInputReader().apply_to_reader(reader, writer, with_history=True)
    with scratch.open(encoding="utf-8", newline="\n") as lines:
        for line in lines:
            name, listed, rest = line[:-1].split(" ", 2)
            kind, osm_id = name[0], int(name[1:])
            if ids is not None and osm_id not in ids:
                continue
            tags = dict(map(_tag, listed[1:].split(","))) if listed != "T" else {}
            if kind == "n":
                lon, lat = rest[1:].split(" y")
                if lon and lat:
                    sink.node(osm_id, float(lat), float(lon), tags)
            elif kind == "w":
                sink.way(osm_id, list(map(int, rest[2:].split(",n"))) if rest != "N" else [], tags)
            else:
                sink.relation(osm_id, Relation([_member(text) for text in rest[1:].split(",") if text], tags))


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
