"""The collector's part for addresses and places. An element's `kind` is n, w or r."""

import math
from array import array
from collections.abc import Callable, Iterator

import numpy as np

from ..base.arrays import Array, positions
from ..base.geo import Box, Point
from ..osm.extract import Relation, Tags
from ..osm.feature_table import Feature, FeatureTable, FeatureTableBuilder, table_of
from ..osm.features import entrance_tags, feature_tags, has_entrances, interpolated_houses, is_entrance
from .geometry import Geometry, is_on_earth

# Types of relation: those that can be a place, and those that tie houses to their street.
AREA_RELATIONS = ("multipolygon", "building", "site", "boundary")
STREET_RELATIONS = ("associatedStreet", "street")

_UNLOCATED = (math.nan, math.nan)
_BATCH = 1000

# Features of one kind, by their elements' ids.
_Batch = dict[int, Feature]


class FeatureCollector:
    def __init__(self) -> None:
        self._ids = {kind: array("q") for kind in "nwr"}
        self._seen = {kind: FeatureTableBuilder() for kind in "nwr"}
        self._entrances: dict[int, Tags] = {}
        self._areas: dict[int, Relation] = {}
        self._streets: dict[int, Relation] = {}
        self._interpolations: dict[int, Tags] = {}

    def node(self, osm_id: int, lat: float, lon: float, tags: Tags) -> None:
        if is_entrance(tags):
            self._entrances[osm_id] = tags
        self._add("n", osm_id, tags, (lat, lon), None)

    def way(self, osm_id: int, tags: Tags, centre: Point | None, box: Box | None) -> None:
        if "addr:interpolation" in tags and "addr:housenumber" not in tags:
            self._interpolations[osm_id] = tags
        else:
            self._add("w", osm_id, tags, centre, box)

    def relation(self, osm_id: int, relation: Relation, centre: Point | None, box: Box | None) -> None:
        kind = relation.tags.get("type")
        if kind in STREET_RELATIONS:
            self._streets[osm_id] = relation
        elif kind in AREA_RELATIONS or centre:
            is_place = self._add("r", osm_id, relation.tags, centre, box)
            if is_place and relation.members:
                self._areas[osm_id] = relation

    def _add(self, kind: str, osm_id: int, tags: Tags, centre: Point | None, box: Box | None) -> bool:
        if kept := feature_tags(tags):
            point = centre or (box and _middle(box))
            self._ids[kind].append(osm_id)
            self._seen[kind].add(
                Feature(*point, kept, box) if point and is_on_earth(*point) else Feature(*_UNLOCATED, kept)
            )
        return bool(kept)

    def finish(self, geometry: Geometry, road_name: Callable[[int], str]) -> FeatureTable:
        return table_of(self._features(geometry, self._associated_streets(road_name)))

    def _features(self, geometry: Geometry, street_of: dict[tuple[str, int], str]) -> Iterator[Feature]:
        """Nodes, ways and relations, each by id; then entrances, and houses that are only implied."""
        on_interpolation = set(geometry.nodes_of(list(self._interpolations))[0].tolist())
        numbered: _Batch = {}
        entrance_ids, entrances = np.array(sorted(self._entrances), np.int64), FeatureTableBuilder()
        for kind in "nwr":
            for unlocated in self._batches(kind):
                batch = self._located(kind, unlocated, geometry)
                for osm_id, feature in batch.items():
                    if (kind, osm_id) in street_of and "addr:housenumber" in feature.tags:
                        feature.tags.setdefault("addr:street", street_of[kind, osm_id])
                    if kind == "n" and osm_id in on_interpolation:
                        numbered[osm_id] = feature
                    yield feature
                for entrance in self._entrances_of(kind, batch, entrance_ids, geometry):
                    entrances.add(entrance)
        yield from entrances.finish()
        yield from self._interpolated_houses(numbered, geometry)

    def _batches(self, kind: str) -> Iterator[_Batch]:
        """Of an element that came more than once, the last that said where it is. Frees all that was seen."""
        ids, seen = np.asarray(self._ids.pop(kind)), self._seen.pop(kind).finish()
        order = np.lexsort((~np.isnan(seen.lat), ids))[::-1]
        rows = order[np.unique(ids[order], return_index=True)[1]]
        for start in range(0, len(rows), _BATCH):
            batch = rows[start : start + _BATCH]
            yield dict(zip(ids[batch].tolist(), seen.take(batch), strict=True))

    def _located(self, kind: str, batch: _Batch, geometry: Geometry) -> _Batch:
        """Ways and relations stand at the centre of their bounding box, as in Overpass."""
        unboxed = [osm_id for osm_id, feature in batch.items() if feature.box is None and kind != "n"]
        ways, nodes = ([self._parts(kind, osm_id, part) for osm_id in unboxed] for part in "wn")
        for osm_id, sides in zip(unboxed, geometry.boxes_of(ways, nodes).tolist(), strict=True):
            if not math.isnan(sides[0]):
                batch[osm_id] = Feature(*_middle(sides), batch[osm_id].tags, tuple(sides))
        return {osm_id: feature for osm_id, feature in batch.items() if not math.isnan(feature.lat)}

    def _parts(self, kind: str, osm_id: int, member_type: str) -> list[int]:
        """The ways or nodes that make up a place. A way is its own only part."""
        if kind == "w":
            return [osm_id] if member_type == "w" else []
        return self._areas[osm_id].refs(member_type) if osm_id in self._areas else []

    def _associated_streets(self, road_name: Callable[[int], str]) -> dict[tuple[str, int], str]:
        street_of: dict[tuple[str, int], str] = {}
        for _, relation in sorted(self._streets.items()):
            names = [relation.tags.get("name"), *map(road_name, relation.refs("w"))]
            if street := next(filter(None, names), ""):
                for kind, ref, _ in relation.members:
                    street_of.setdefault((kind, ref), street)
        return street_of

    def _entrances_of(self, kind: str, batch: _Batch, entrance_ids: Array, geometry: Geometry) -> Iterator[Feature]:
        places = [osm_id for osm_id, feature in batch.items() if kind != "n" and has_entrances(feature.tags)]
        nodes, owner = geometry.nodes_of_groups([self._parts(kind, osm_id, "w") for osm_id in places])
        entrances = np.unique(np.column_stack([owner, nodes])[positions(entrance_ids, nodes) >= 0], axis=0)
        for (place, node), (lon, lat) in zip(
            entrances.tolist(), geometry.points_of(entrances[:, 1]).tolist(), strict=True
        ):
            yield Feature(lat, lon, entrance_tags(self._entrances[node], batch[places[place]].tags))

    def _interpolated_houses(self, numbered: _Batch, geometry: Geometry) -> Iterator[Feature]:
        for way, tags in sorted(self._interpolations.items()):
            nodes, _ = geometry.nodes_of([way])
            line = [
                numbered.get(node) or Feature(lat, lon, {})
                for node, (lon, lat) in zip(nodes.tolist(), geometry.points_of(nodes).tolist(), strict=True)
                if not math.isnan(lat)
            ]
            yield from interpolated_houses(line, tags)


def _middle(box: Box) -> Point:
    west, south, east, north = box
    return round((south + north) / 2, 7), round((west + east) / 2, 7)
