"""Reading only the part of a file that lies around an area, so that memory follows the area and not the file."""

from array import array
from bisect import bisect_left
from collections.abc import Callable

import numpy as np
import shapely

from ...base.arrays import Array
from ...base.geo import Box, Point
from ...osm.extract import Relation, Tags
from ..clip import with_restrictions
from ..sink import Sink
from .survey import OutOfOrderError, Survey

# Reads the whole file into a sink, and shows its progress under a label.
Reader = Callable[[Sink, str], None]


def surveyed(read: Reader, box: Box, name: str) -> Survey:
    label = f"Finding the area in {name}"
    try:
        read(survey := Survey(box, is_sorted=True), label)
        survey.flush()
    except OutOfOrderError:
        survey = Survey(box, is_sorted=False)
        for step, survey.kinds in enumerate("nwr", 1):
            read(survey, f"{label}, which is not sorted ({step} of 3)")
            survey.flush()
    return survey


def read_surveyed(read: Reader, survey: Survey, sink: Sink, name: str) -> None:
    """The sink gets what the survey found, with every node of those ways and every restriction on them."""
    ways, restrictions = with_restrictions(*map(np.asarray, (survey.ways, survey.restriction, survey.member)))
    outlines = Sieve(sink, w=ways, r=np.append(survey.relations, restrictions))
    read(outlines, f"Reading the area's ways from {name}")
    nodes = Sieve(sink, n=np.append(survey.nodes, outlines.way_nodes))
    del outlines
    read(nodes, f"Reading the area's nodes from {name}")


class Sieve(Sink):
    """Passes on the elements with the ids that are given for their kind, and notes the nodes of those ways."""

    def __init__(self, sink: Sink, **ids: Array) -> None:
        self._sink, self.kinds, self.way_nodes = sink, "".join(ids), array("q")
        self._ids = {kind: np.unique(ids.get(kind, np.empty(0, np.int64))) for kind in "nwr"}

    def wanted(self, kind: str, least: int, greatest: int) -> Array:
        ids = self._ids[kind]
        return ids[np.searchsorted(ids, least) : np.searchsorted(ids, greatest, "right")]

    def _wants(self, kind: str, osm_id: int) -> bool:
        ids = self._ids[kind].data
        at = bisect_left(ids, osm_id)
        return at < len(ids) and ids[at] == osm_id

    def covers(self, area: shapely.Geometry) -> None:
        self._sink.covers(area)

    def node(self, osm_id: int, lat: float, lon: float, tags: Tags | None = None) -> None:
        if self._wants("n", osm_id):
            self._sink.node(osm_id, lat, lon, tags)

    def way(
        self, osm_id: int, nodes: list[int], tags: Tags, centre: Point | None = None, box: Box | None = None
    ) -> None:
        if self._wants("w", osm_id):
            self.way_nodes.extend(nodes)
            self._sink.way(osm_id, nodes, tags, centre, box)

    def relation(self, osm_id: int, relation: Relation, centre: Point | None = None, box: Box | None = None) -> None:
        if self._wants("r", osm_id):
            self._sink.relation(osm_id, relation, centre, box)

    def member_line(self, way: int, points: list[Point | None]) -> None:
        if self._wants("w", way):
            self._sink.member_line(way, points)
