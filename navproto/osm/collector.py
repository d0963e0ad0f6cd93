"""Gathers OSM elements, in any order and with repeats, into an `Extract`."""

from array import array
from collections.abc import Iterable

import numpy as np

from ..base.arrays import Array, offsets, positions, runs
from ..base.geo import Point
from .extract import Extract, Feature, Relation, Tags
from .features import feature_tags, interpolated_houses
from .profile import NODE_KEYS, could_be_road

_BOOKKEEPING = ("source", "created_by", "tiger:", "note", "fixme", "FIXME", "check_date", "RLIS:")
_AREA_RELATIONS = ("multipolygon", "building", "site")


class Collector:
    def __init__(self) -> None:
        self._node_id, self._lat, self._lon = array("q"), array("d"), array("d")
        self._node_tags: dict[int, Tags] = {}
        # Any way may outline a building that a later relation describes, so all are kept for now.
        self._way_id, self._way_size, self._way_nodes = array("q"), array("q"), array("q")
        self._roads: dict[int, int] = {}
        self._tag_sets: dict[tuple[tuple[str, str], ...], int] = {}
        self._restrictions: dict[int, Relation] = {}
        self._features: dict[tuple[str, int], Tags] = {}
        self._centres: dict[tuple[str, int], Point] = {}
        self._outlines: dict[int, list[int]] = {}
        self._street_relations: list[Relation] = []
        self._interpolations: dict[int, tuple[list[int], Tags]] = {}

    def node(self, osm_id: int, lat: float, lon: float, tags: Tags | None = None) -> None:
        if not (-90 <= lat <= 90 and -180 <= lon <= 180):
            return
        self._node_id.append(osm_id)
        self._lat.append(lat)
        self._lon.append(lon)
        if tags:
            if not NODE_KEYS.isdisjoint(tags):
                self._node_tags[osm_id] = tags
            self._feature(("n", osm_id), tags, (lat, lon))

    def way(self, osm_id: int, nodes: list[int], tags: Tags, centre: Point | None = None) -> None:
        if nodes:
            self._way_id.append(osm_id)
            self._way_size.append(len(nodes))
            self._way_nodes.extend(nodes)
            if could_be_road(tags):
                self._roads[osm_id] = self._tag_set(tags)
        if nodes and "addr:interpolation" in tags and "addr:housenumber" not in tags:
            self._interpolations[osm_id] = (nodes, tags)
        elif tags:
            self._feature(("w", osm_id), tags, centre)

    def relation(self, osm_id: int, relation: Relation, centre: Point | None = None) -> None:
        kind = relation.tags.get("type", "")
        if kind.startswith("restriction"):
            self._restrictions[osm_id] = relation
        elif kind in ("associatedStreet", "street"):
            self._street_relations.append(relation)
        elif kind in _AREA_RELATIONS or centre:
            self._outlines[osm_id] = [ref for member, ref, _ in relation.members if member == "w"]
            self._feature(("r", osm_id), relation.tags, centre)

    def finish(self) -> Extract:
        node_id, chosen = _last_of_each(np.array(self._node_id))
        lat, lon = np.array(self._lat)[chosen], np.array(self._lon)[chosen]
        way_id, latest = _last_of_each(np.array(self._way_id))
        sizes, all_nodes = np.array(self._way_size), np.array(self._way_nodes)
        starts, sizes = offsets(sizes)[latest], sizes[latest]

        self._locate_areas(way_id, starts, sizes, positions(node_id, all_nodes), lat, lon)
        roads = positions(way_id, np.fromiter(self._roads, np.int64, len(self._roads)))
        way_nodes = all_nodes[runs(starts[roads], sizes[roads])]
        used = np.isin(node_id, way_nodes)
        tag_sets = [dict(items) for items in self._tag_sets]
        self._name_associated_houses(tag_sets)
        features = [Feature(*self._centres[key], tags) for key, tags in self._features.items() if key in self._centres]
        for nodes, tags in self._interpolations.values():
            known = [(n, i) for n, i in zip(nodes, positions(node_id, np.array(nodes)), strict=True) if i >= 0]
            line = [Feature(float(lat[i]), float(lon[i]), self._features.get(("n", n), {})) for n, i in known]
            features.extend(interpolated_houses(line, tags))
        return Extract(
            node_id=node_id[used],
            node_lat=lat[used],
            node_lon=lon[used],
            way_id=way_id[roads],
            way_first=offsets(sizes[roads]),
            way_nodes=way_nodes,
            way_tags=np.fromiter(self._roads.values(), np.int32, len(roads)),
            tag_sets=tag_sets,
            node_tags=list(self._node_tags.items()),
            restrictions=list(self._restrictions.values()),
            features=features,
        )

    def _tag_set(self, tags: Tags) -> int:
        items = tuple(
            sorted(
                item for item in tags.items() if item[0] == "source:maxspeed" or not item[0].startswith(_BOOKKEEPING)
            )
        )
        return self._tag_sets.setdefault(items, len(self._tag_sets))

    def _feature(self, key: tuple[str, int], tags: Tags, centre: Point | None) -> None:
        if kept := feature_tags(tags):
            self._features[key] = kept
            if centre:
                self._centres[key] = centre

    def _locate_areas(self, way_id: Array, starts: Array, sizes: Array, node_at: Array, lat: Array, lon: Array) -> None:
        """Ways and relations stand at the centre of their bounding box, as in Overpass."""
        keys = [key for key in self._features if key not in self._centres]
        outlines = [[osm_id] if kind == "w" else self._outlines[osm_id] for kind, osm_id in keys]
        owner = np.repeat(np.arange(len(keys)), [len(outline) for outline in outlines])
        ways = positions(way_id, np.array([way for outline in outlines for way in outline], np.int64))
        owner, ways = owner[ways >= 0], ways[ways >= 0]
        owner, nodes = np.repeat(owner, sizes[ways]), node_at[runs(starts[ways], sizes[ways])]
        owner, nodes = owner[nodes >= 0], nodes[nodes >= 0]
        located, first = np.unique(owner, return_index=True)
        middles = [
            (np.minimum.reduceat(axis, first) + np.maximum.reduceat(axis, first)) / 2
            for axis in (lat[nodes], lon[nodes])
        ]
        for i, middle_lat, middle_lon in zip(located.tolist(), *(m.round(7).tolist() for m in middles), strict=True):
            self._centres[keys[i]] = (middle_lat, middle_lon)

    def _name_associated_houses(self, tag_sets: list[Tags]) -> None:
        for members, tags in self._street_relations:
            roads = (tag_sets[self._roads[ref]] for kind, ref, _ in members if kind == "w" and ref in self._roads)
            if street := _first_name([tags, *roads]):
                for kind, ref, _ in members:
                    house = self._features.get((kind, ref), {})
                    if "addr:housenumber" in house:
                        house.setdefault("addr:street", street)


def _first_name(candidates: Iterable[Tags]) -> str:
    return next((tags["name"] for tags in candidates if "name" in tags), "")


def _last_of_each(ids: Array) -> tuple[Array, Array]:
    """The distinct ids in order, and where each was last seen."""
    distinct, from_end = np.unique(ids[::-1], return_index=True)
    return distinct, len(ids) - 1 - from_end
