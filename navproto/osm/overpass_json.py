"""Reading Overpass's JSON, from a file or a reply."""

from collections.abc import Mapping
from typing import Any

from ..base.geo import Box, Point
from ..errors import InputError
from .collector import Collector
from .extract import Relation


def refuse_remark(remark: object) -> None:
    """Overpass reports a time-out in a remark, beside whatever it had found by then."""
    if remark:
        raise InputError(f"Overpass stopped early, so the data is incomplete ({str(remark).strip()[:200]})")


def collect_overpass(reply: Any, collector: Collector) -> None:
    if not isinstance(reply, dict) or not isinstance(reply.get("elements"), list):
        raise InputError("it is JSON, but has no list of Overpass 'elements'")
    refuse_remark(reply.get("remark"))
    for element in reply["elements"]:
        try:
            _collect(element, collector)
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError, IndexError):
            raise InputError(f"it has a malformed element: {str(element)[:80]}") from None


def box_of(bounds: Mapping[str, Any]) -> Box:
    return float(bounds["minlon"]), float(bounds["minlat"]), float(bounds["maxlon"]), float(bounds["maxlat"])


def _collect(element: dict[str, Any], collector: Collector) -> None:
    kind, osm_id = element["type"], int(element["id"])
    tags = {key: str(value) for key, value in element.get("tags", {}).items()}
    centre = _point(element["center"]) if "center" in element else None
    box = box_of(element["bounds"]) if "bounds" in element else None
    if kind == "node" and "lat" in element:
        collector.node(osm_id, *_point(element), tags)
    elif kind == "way":
        nodes = element.get("nodes", [])
        for node, point in zip(nodes, element.get("geometry", []), strict=False):  # from `out geom`
            if point:
                collector.node(node, *_point(point))
        collector.way(osm_id, nodes, tags, centre, box)
    elif kind == "relation":
        members = [(m["type"][0], int(m["ref"]), str(m.get("role", ""))) for m in element.get("members", [])]
        collector.relation(osm_id, Relation(members, tags), centre, box)


def _point(source: dict[str, Any]) -> Point:
    return float(source["lat"]), float(source["lon"])
