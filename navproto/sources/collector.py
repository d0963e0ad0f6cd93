"""Gathers OSM elements, in any order and with repeats, into an `Extract` that does not depend on that order."""

import sys

import numpy as np

from ..base.arrays import Array, offsets
from ..base.geo import Box, Point
from ..osm.extract import Extract, Relation, Tags
from ..osm.highways import is_street
from ..profiles.profile import NODE_KEYS
from .feature_collector import FeatureCollector
from .geometry import Geometry, GeometryBuilder, is_on_earth
from .scenery_builder import SceneryBuilder

_BOOKKEEPING = ("source", "created_by", "tiger:", "note", "fixme", "FIXME", "check_date", "RLIS:")


class Collector:
    """`centre` and `box` are what Overpass sends in place of an element's nodes or members."""

    def __init__(self) -> None:
        # Any way may outline an area that a later relation describes, so all are kept for now.
        self._geometry = GeometryBuilder()
        self._features = FeatureCollector()
        self._scenery = SceneryBuilder()
        self._node_tags: dict[int, Tags] = {}
        self._roads: dict[int, int] = {}
        # Keys and values by turns, which takes a quarter of the memory of pairs.
        self._tag_sets: dict[tuple[str, ...], int] = {}
        self._restrictions: dict[int, Relation] = {}

    def node(self, osm_id: int, lat: float, lon: float, tags: Tags | None = None) -> None:
        if not is_on_earth(lat, lon):
            return
        self._geometry.node(osm_id, lat, lon)
        if tags:
            if not NODE_KEYS.isdisjoint(tags):
                self._node_tags[osm_id] = _shared(tags)
            self._features.node(osm_id, lat, lon, tags)
            self._scenery.node(osm_id, tags)

    def way(
        self, osm_id: int, nodes: list[int], tags: Tags, centre: Point | None = None, box: Box | None = None
    ) -> None:
        if nodes:
            self._geometry.way(osm_id, nodes)
            if is_street(tags):
                self._roads[osm_id] = self._tag_set(tags)
            self._scenery.way(osm_id, tags)
        if tags:
            self._features.way(osm_id, tags, centre, box)

    def relation(self, osm_id: int, relation: Relation, centre: Point | None = None, box: Box | None = None) -> None:
        if relation.tags.get("type", "").startswith("restriction"):
            self._restrictions[osm_id] = relation
        else:
            self._features.relation(osm_id, relation, centre, box)
            if relation.members:
                self._scenery.relation(osm_id, relation)

    def member_line(self, way: int, points: list[Point | None]) -> None:
        """A relation's way as bare points, some of which may be missing."""
        self._scenery.member_line(way, [point if point and is_on_earth(*point) else None for point in points])

    def finish(self) -> Extract:
        """Call it once."""
        geometry = self._geometry.finish()
        way_id = np.array(sorted(self._roads), np.int64)
        way_nodes, sizes = geometry.nodes_of(way_id)
        on_road = np.isin(geometry.node_id, way_nodes)
        node_id, points = geometry.node_id[on_road], geometry.lon_lat[on_road]
        tagged = node_id[np.isin(node_id, np.fromiter(self._node_tags, np.int64))]
        tag_sets, way_tags = self._road_tags(way_id)
        names = [_paired(texts).get("name", "") for texts in self._tag_sets]
        features = self._features.finish(geometry, lambda way: names[self._roads[way]] if way in self._roads else "")
        return Extract(
            node_id=node_id,
            node_lat=points[:, 1].copy(),
            node_lon=points[:, 0].copy(),
            way_id=way_id,
            way_first=offsets(sizes),
            way_nodes=way_nodes,
            way_tags=way_tags,
            tag_sets=tag_sets,
            node_tags=[(node, self._node_tags[node]) for node in tagged.tolist()],
            restrictions=[self._restrictions[osm_id] for osm_id in sorted(self._restrictions)],
            features=features,
            scenery=self._scenery.finish(geometry, _points_on_land(geometry, way_id, way_tags, tag_sets)),
        )

    def _tag_set(self, tags: Tags) -> int:
        kept = {k: v for k, v in tags.items() if k.startswith("source:maxspeed") or not k.startswith(_BOOKKEEPING)}
        texts = tuple(sys.intern(text) for tag in sorted(kept.items()) for text in tag)
        return self._tag_sets.setdefault(texts, len(self._tag_sets))

    def _road_tags(self, way_id: Array) -> tuple[list[Tags], Array]:
        """The sets of tags in the order of their first use, and the set of each way."""
        as_seen, renumbered = list(self._tag_sets), dict[int, int]()
        way_tags = [renumbered.setdefault(self._roads[way], len(renumbered)) for way in way_id.tolist()]
        return [_paired(as_seen[old]) for old in renumbered], np.array(way_tags, np.int32)


def _paired(texts: tuple[str, ...]) -> Tags:
    return dict(zip(texts[::2], texts[1::2], strict=True))


def _shared(tags: Tags) -> Tags:
    """A city repeats few keys and values very often, so equal texts are held once."""
    return {sys.intern(key): sys.intern(value) for key, value in tags.items()}


def _points_on_land(geometry: Geometry, way_id: Array, way_tags: Array, tag_sets: list[Tags]) -> Array:
    """Those of all roads but ferries."""
    is_highway = np.array(["highway" in tags for tags in tag_sets], np.bool_)
    points = geometry.points_of(geometry.nodes_of(way_id[is_highway[way_tags]])[0])
    return points[~np.isnan(points[:, 0])]
