"""Reading Overpass's JSON, from a file or a reply."""

import sys
from collections.abc import Iterable, Mapping
from typing import IO, Any

from ...base.geo import Box, Point
from ...errors import InputError
from ...osm.extract import Relation
from ..sink import Sink
from .json_stream import JsonStream


class IncompleteError(InputError):
    """Overpass reports a time-out in a remark, beside whatever it had found by then."""

    def __init__(self, remark: object) -> None:
        self.remark = " ".join(str(remark).split())[:200]
        super().__init__(f"Overpass stopped early, so the data is incomplete ({self.remark})")


def collect_overpass(text: IO[str], sink: Sink) -> None:
    stream, has_elements = JsonStream(text), False
    if not stream.peek():
        raise InputError("it is empty")
    if stream.peek() not in "{[":
        raise InputError("it is not JSON")
    for name in stream.member_names() if stream.peek() == "{" else ():
        if name == "elements" and stream.peek() == "[":
            has_elements = True
            _collect_all(stream.items(), sink)
        elif (value := stream.value()) and name == "remark":
            raise IncompleteError(value)
    if not has_elements:
        raise InputError("it is JSON, but has no list of Overpass 'elements'")
    stream.finish()


def _collect_all(elements: Iterable[Any], sink: Sink) -> None:
    for element in elements:
        try:
            _collect(element, sink)
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError, IndexError):
            raise InputError(f"it has a malformed element: {str(element)[:80]}") from None


def box_of(bounds: Mapping[str, Any]) -> Box:
    return float(bounds["minlon"]), float(bounds["minlat"]), float(bounds["maxlon"]), float(bounds["maxlat"])


def _collect(element: dict[str, Any], sink: Sink) -> None:
    kind, osm_id = element["type"], int(element["id"])
    tags = {key: str(value) for key, value in element.get("tags", {}).items() if value is not None}
    centre = _point(element["center"]) if "center" in element else None
    box = box_of(element["bounds"]) if "bounds" in element else None
    if kind == "node" and "lat" in element:
        sink.node(osm_id, *_point(element), tags)
    elif kind == "way":
        nodes = list(map(int, element.get("nodes", [])))
        for node, point in zip(nodes, element.get("geometry", []), strict=False):  # from `out geom`
            if point:
                sink.node(node, *_point(point))
        sink.way(osm_id, nodes, tags, centre, box)
    elif kind == "relation":
        members = [
            (m["type"][0], int(m["ref"]), sys.intern(str(m.get("role", "")))) for m in element.get("members", [])
        ]
        for member in element.get("members", []):
            if "geometry" in member:  # from `out geom`, where null stands for a point that was cropped
                sink.member_line(int(member["ref"]), [point and _point(point) for point in member["geometry"]])
        sink.relation(osm_id, Relation(members, tags), centre, box)


def _point(source: dict[str, Any]) -> Point:
    return float(source["lat"]), float(source["lon"])
