"""Gathers OSM elements, in any order and with repeats, into an `Extract` that does not depend on that order."""

import math
import sys
from collections.abc import Iterator

import numpy as np

from ..base.arrays import Array, offsets
from ..base.geo import Box, Point
from .extract import Extract, Feature, Relation, Tags
from .features import entrance_tags, feature_tags, has_entrances, interpolated_houses, is_entrance
from .geometry import Geometry, GeometryBuilder
from .profile import NODE_KEYS, could_be_road
from .scenery_builder import SceneryBuilder

# Types of relation: those that can be a place, and those that tie houses to their street.
AREA_RELATIONS = ("multipolygon", "building", "site", "boundary")
STREET_RELATIONS = ("associatedStreet", "street")

_BOOKKEEPING = ("source", "created_by", "tiger:", "note", "fixme", "FIXME", "check_date", "RLIS:")
_UNLOCATED = (math.nan, math.nan)
_LOCATED_AT_ONCE = 50_000


class Collector:
    """`centre` and `box` are what Overpass sends in place of an element's nodes or members."""

    def __init__(self) -> None:
        # Any way may outline an area that a later relation describes, so all are kept for now.
        self._geometry = GeometryBuilder()
        self._scenery = SceneryBuilder()
        self._node_tags: dict[int, Tags] = {}
        self._entrances: dict[int, Tags] = {}
        self._roads: dict[int, int] = {}
        self._tag_sets: dict[tuple[tuple[str, str], ...], int] = {}
        self._restrictions: dict[int, Relation] = {}
        self._features: dict[str, dict[int, Feature]] = {"n": {}, "w": {}, "r": {}}
        self._areas: dict[int, Relation] = {}
        self._streets: dict[int, Relation] = {}
        self._interpolations: dict[int, Tags] = {}

    def node(self, osm_id: int, lat: float, lon: float, tags: Tags | None = None) -> None:
        if not (-90 <= lat <= 90 and -180 <= lon <= 180):
            return
        self._geometry.node(osm_id, lat, lon)
        if tags:
            if not NODE_KEYS.isdisjoint(tags):
                self._node_tags[osm_id] = _shared(tags)
            if is_entrance(tags):
                self._entrances[osm_id] = _shared(tags)
            self._feature("n", osm_id, tags, (lat, lon), None)
            self._scenery.node(osm_id, tags)

    def way(
        self, osm_id: int, nodes: list[int], tags: Tags, centre: Point | None = None, box: Box | None = None
    ) -> None:
        if nodes:
            self._geometry.way(osm_id, nodes)
            if could_be_road(tags):
                self._roads[osm_id] = self._tag_set(tags)
            self._scenery.way(osm_id, tags)
        if "addr:interpolation" in tags and "addr:housenumber" not in tags:
            self._interpolations[osm_id] = tags
        elif tags:
            self._feature("w", osm_id, tags, centre, box)

    def relation(self, osm_id: int, relation: Relation, centre: Point | None = None, box: Box | None = None) -> None:
        kind = relation.tags.get("type", "")
        if kind.startswith("restriction"):
            self._restrictions[osm_id] = relation
        elif kind in STREET_RELATIONS:
            self._streets[osm_id] = relation
        elif kind in AREA_RELATIONS or centre:
            self._feature("r", osm_id, relation.tags, centre, box)
            if relation.members:
                self._scenery.relation(osm_id, relation)
                if osm_id in self._features["r"]:
                    self._areas[osm_id] = relation

    def finish(self) -> Extract:
        geometry = self._geometry.finish()
        way_id = np.array(sorted(self._roads), np.int64)
        way_nodes, sizes = geometry.nodes_of(way_id)
        on_road = np.isin(geometry.node_id, way_nodes)
        node_id, points = geometry.node_id[on_road], geometry.lon_lat[on_road]
        tagged = node_id[np.isin(node_id, np.fromiter(self._node_tags, np.int64))]
        tag_sets, way_tags = self._road_tags(way_id)
        self._name_associated_houses()
        self._locate_areas(geometry)
        features = [by_id[osm_id] for by_id in self._features.values() for osm_id in sorted(by_id)]
        features = [feature for feature in features if not math.isnan(feature.lat)]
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
            features=[*features, *self._entrances_of_places(geometry), *self._interpolated_houses(geometry)],
            scenery=self._scenery.finish(geometry, _points_on_land(geometry, way_id, way_tags, tag_sets)),
        )

    def _tag_set(self, tags: Tags) -> int:
        kept = {k: v for k, v in tags.items() if k.startswith("source:maxspeed") or not k.startswith(_BOOKKEEPING)}
        return self._tag_sets.setdefault(tuple(sorted(_shared(kept).items())), len(self._tag_sets))

    def _road_tags(self, way_id: Array) -> tuple[list[Tags], Array]:
        """The sets of tags in the order of their first use, and the set of each way."""
        as_seen, renumbered = list(self._tag_sets), dict[int, int]()
        way_tags = [renumbered.setdefault(self._roads[way], len(renumbered)) for way in way_id.tolist()]
        return [dict(as_seen[old]) for old in renumbered], np.array(way_tags, np.int32)

    def _feature(self, kind: str, osm_id: int, tags: Tags, centre: Point | None, box: Box | None) -> None:
        if not (kept := feature_tags(tags)):
            return
        point = centre or (box and _middle(box))
        if point or osm_id not in self._features[kind]:
            self._features[kind][osm_id] = Feature(*(point or _UNLOCATED), _shared(kept), box)

    def _locate_areas(self, geometry: Geometry) -> None:
        """Ways and relations stand at the centre of their bounding box, as in Overpass."""
        for kind in "wr":
            features = self._features[kind]
            unboxed = [osm_id for osm_id, feature in features.items() if feature.box is None]
            for start in range(0, len(unboxed), _LOCATED_AT_ONCE):
                ids = unboxed[start : start + _LOCATED_AT_ONCE]
                ways, nodes = ([self._parts(kind, osm_id, part) for osm_id in ids] for part in "wn")
                for osm_id, sides in zip(ids, geometry.boxes_of(ways, nodes).tolist(), strict=True):
                    if not math.isnan(sides[0]):
                        features[osm_id] = Feature(*_middle(sides), features[osm_id].tags, tuple(sides))

    def _parts(self, kind: str, osm_id: int, member_type: str) -> list[int]:
        """The ways or nodes that make up a place. A way is its own only part."""
        if kind == "w":
            return [osm_id] if member_type == "w" else []
        return self._areas[osm_id].refs(member_type) if osm_id in self._areas else []

    def _entrances_of_places(self, geometry: Geometry) -> Iterator[Feature]:
        places = [
            (kind, osm_id)
            for kind in "wr"
            for osm_id in sorted(self._features[kind])
            if has_entrances(self._features[kind][osm_id].tags)
        ]
        nodes, owner = geometry.nodes_of_groups([self._parts(*place, "w") for place in places])
        is_door = np.isin(nodes, np.fromiter(self._entrances, np.int64))
        doors = np.unique(np.column_stack([owner[is_door], nodes[is_door]]), axis=0)
        for (place, node), (lon, lat) in zip(doors.tolist(), geometry.points_of(doors[:, 1]).tolist(), strict=True):
            kind, osm_id = places[place]
            yield Feature(lat, lon, entrance_tags(self._entrances[node], self._features[kind][osm_id].tags))

    def _name_associated_houses(self) -> None:
        tag_sets = list(self._tag_sets)
        for _, relation in sorted(self._streets.items()):
            roads = [dict(tag_sets[self._roads[way]]) for way in relation.refs("w") if way in self._roads]
            if street := next((tags["name"] for tags in [relation.tags, *roads] if "name" in tags), ""):
                for kind, ref, _ in relation.members:
                    house = self._features.get(kind, {}).get(ref)
                    if house and "addr:housenumber" in house.tags:
                        house.tags.setdefault("addr:street", street)

    def _interpolated_houses(self, geometry: Geometry) -> Iterator[Feature]:
        for way, tags in sorted(self._interpolations.items()):
            nodes, _ = geometry.nodes_of([way])
            line = [
                self._features["n"].get(node) or Feature(lat, lon, {})
                for node, (lon, lat) in zip(nodes.tolist(), geometry.points_of(nodes).tolist(), strict=True)
                if not math.isnan(lat)
            ]
            yield from interpolated_houses(line, tags)


def _shared(tags: Tags) -> Tags:
    """A city repeats few keys, streets and postcodes a million times, so equal texts are held once."""
    return {sys.intern(key): sys.intern(value) for key, value in tags.items()}


def _middle(box: Box) -> Point:
    west, south, east, north = box
    return round((south + north) / 2, 7), round((west + east) / 2, 7)


def _points_on_land(geometry: Geometry, way_id: Array, way_tags: Array, tag_sets: list[Tags]) -> Array:
    """Those of all roads but ferries."""
    is_highway = np.array(["highway" in tags for tags in tag_sets], np.bool_)
    points = geometry.points_of(geometry.nodes_of(way_id[is_highway[way_tags]])[0])
    return points[~np.isnan(points[:, 0])]
