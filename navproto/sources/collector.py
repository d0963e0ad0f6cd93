"""Gathers OSM elements, in any order and with repeats, into an `Extract` that does not depend on that order."""

import functools
import itertools
import marshal
import sys
from array import array

import numpy as np
import shapely

from ..base.arrays import Array, offsets
from ..base.geo import Box, Point
from ..base.membership import is_among
from ..osm.barrier_lines import BARRIER_LINES
from ..osm.extract import Extract, Relation, Squares, Tags
from ..osm.highways import is_street, is_travelled
from ..osm.selectors import matches
from ..osm.squares import SQUARE_RELATIONS
from .barrier_crossings import with_crossings
from .clip import Clip, with_restrictions
from .feature_collector import FeatureCollector
from .geometry import Geometry, GeometryBuilder, is_on_earth
from .scenery_builder import SceneryBuilder
from .sink import Sink

_BOOKKEEPING = ("source", "created_by", "tiger:", "note", "fixme", "FIXME", "check_date", "RLIS:")


def is_restriction(relation: Relation) -> bool:
    return relation.tags.get("type", "").startswith("restriction")


class Collector(Sink):
    """`with_paths` is False for a source that was not asked for them, so that it keeps none that came by chance."""

    def __init__(self, *, with_paths: bool = True, clip: Clip | None = None) -> None:
        self._with_paths, self._clip = with_paths, clip
        # Any way may outline an area that a later relation describes, so all are kept for now.
        self._geometry = GeometryBuilder()
        self._features = FeatureCollector()
        self._scenery = SceneryBuilder()
        self._node_tags = _NodeTags()
        self._ways: dict[int, int] = {}
        # Keys and values by turns, which takes a quarter of the memory of pairs.
        self._tag_sets: dict[tuple[str, ...], int] = {}
        self._barrier_lines: dict[int, Tags] = {}
        self._restrictions: dict[int, Relation] = {}
        self._squares: dict[int, Relation] = {}
        self._areas: list[shapely.Geometry] = []

    def covers(self, area: shapely.Geometry) -> None:
        if area.is_valid and area.area > 0:
            self._areas.append(area)

    def node(self, osm_id: int, lat: float, lon: float, tags: Tags | None = None) -> None:
        if not is_on_earth(lat, lon):
            return
        self._geometry.node(osm_id, lat, lon)
        if tags:
            self._tagged_node(osm_id, lat, lon, tags)

    def many_nodes(self, ids: Array, lat: Array, lon: Array, tags: dict[int, Tags]) -> None:
        self._geometry.many_nodes(ids, lat, lon)
        for row, own in tags.items():
            self._tagged_node(ids.item(row), lat.item(row), lon.item(row), own)

    def _tagged_node(self, osm_id: int, lat: float, lon: float, tags: Tags) -> None:
        self._node_tags.add(osm_id, tags)
        self._features.node(osm_id, lat, lon, tags)
        self._scenery.node(osm_id, tags)

    def way(
        self, osm_id: int, nodes: list[int], tags: Tags, centre: Point | None = None, box: Box | None = None
    ) -> None:
        if nodes:
            self._geometry.way(osm_id, nodes)
            if is_travelled(tags) if self._with_paths else is_street(tags):
                self._ways[osm_id] = self._tag_set(tags)
            elif matches(BARRIER_LINES, tags) and not is_travelled(tags):
                self._barrier_lines[osm_id] = _without_bookkeeping(tags)
            self._scenery.way(osm_id, tags)
        if tags:
            self._features.way(osm_id, tags, centre, box)

    def relation(self, osm_id: int, relation: Relation, centre: Point | None = None, box: Box | None = None) -> None:
        if is_restriction(relation):
            self._restrictions[osm_id] = relation
        else:
            self._features.relation(osm_id, relation, centre, box)
            if relation.members:
                self._scenery.relation(osm_id, relation)
            if self._with_paths and matches(SQUARE_RELATIONS, relation.tags) and relation.refs("w"):
                self._squares[osm_id] = relation

    def member_line(self, way: int, points: list[Point | None]) -> None:
        self._scenery.member_line(way, [point if point and is_on_earth(*point) else None for point in points])

    def finish(self) -> Extract:
        """Call it once."""
        geometry = self._geometry.finish()
        way_id = np.array(sorted(self._ways), np.int64)
        if self._clip:
            way_id = self._cut_down(self._clip, geometry, way_id)
        way_nodes, sizes = geometry.nodes_of(way_id)
        squares = _squares_of(self._squares, geometry)
        on_way = is_among(geometry.node_id, np.append(way_nodes, squares.way_nodes))
        node_id, points = geometry.node_id[on_way], geometry.lon_lat[on_way]
        node_tags = self._node_tags.finish(node_id)
        tag_sets, way_tags = self._way_tags(way_id)
        features = self._features.finish(geometry, functools.partial(self._street_name, list(self._tag_sets)))
        extract = Extract(
            node_id=node_id,
            node_lat=points[:, 1].copy(),
            node_lon=points[:, 0].copy(),
            way_id=way_id,
            way_first=offsets(sizes),
            way_nodes=way_nodes,
            way_tags=way_tags,
            tag_sets=tag_sets,
            node_tags=node_tags,
            restrictions=[self._restrictions[osm_id] for osm_id in sorted(self._restrictions)],
            features=self._clip.places(features) if self._clip else features,
            scenery=self._scenery.finish(geometry, _points_on_land(geometry, way_id, way_tags, tag_sets)),
            has_paths=self._with_paths,
            area=np.array(bytearray(shapely.union_all(self._areas).wkb if self._areas else b""), np.uint8),
            squares=squares,
        )
        extract.node_tags = with_crossings(extract, geometry, self._barrier_lines)
        return extract

    def _cut_down(self, clip: Clip, geometry: Geometry, way_id: Array) -> Array:
        """Drops the restrictions and squares that are not of the area, and returns the ways that are."""
        pairs = [(osm_id, way) for osm_id, relation in self._restrictions.items() for way in relation.refs("w")]
        ways, kept = with_restrictions(
            way_id[clip.touches(geometry, way_id)], *np.array(pairs, np.int64).reshape(-1, 2).T
        )
        self._restrictions = {osm_id: self._restrictions[osm_id] for osm_id in kept.tolist()}
        self._squares = {
            osm_id: square
            for osm_id, square in self._squares.items()
            if clip.touches(geometry, np.array(square.refs("w"))).any()
        }
        stated = shapely.union_all(self._areas)
        clip.warn_if_beyond(stated)
        both = clip.covered.intersection(stated)
        self._areas = [both if both.area else clip.covered]
        return np.intersect1d(way_id, ways)

    def _tag_set(self, tags: Tags) -> int:
        kept = [tag for tag in tags.items() if not _is_bookkeeping(tag[0])]
        texts = tuple(map(sys.intern, itertools.chain.from_iterable(sorted(kept))))
        return self._tag_sets.setdefault(texts, len(self._tag_sets))

    def _street_name(self, tag_sets: list[tuple[str, ...]], way: int) -> str:
        tags = _paired(tag_sets[self._ways[way]]) if way in self._ways else {}
        return tags.get("name", "") if is_street(tags) else ""

    def _way_tags(self, way_id: Array) -> tuple[list[Tags], Array]:
        """The sets of tags in the order of their first use, and the set of each way."""
        as_seen, renumbered = list(self._tag_sets), dict[int, int]()
        way_tags = [renumbered.setdefault(self._ways[way], len(renumbered)) for way in way_id.tolist()]
        return [_paired(as_seen[old]) for old in renumbered], np.array(way_tags, np.int32)


class _NodeTags:
    """Any node may lie on a later way, so the tags of all are kept for now. Few are read again, so they are packed."""

    def __init__(self) -> None:
        self._ids, self._first, self._packed = array("q"), array("q", [0]), bytearray()

    def add(self, osm_id: int, tags: Tags) -> None:
        self._ids.append(osm_id)
        self._packed += marshal.dumps(tags)
        self._first.append(len(self._packed))

    def finish(self, node_id: Array) -> list[tuple[int, Tags]]:
        """The tags of these nodes, by id. Of a repeated node, the last counts."""
        found = {}
        for row in np.flatnonzero(is_among(np.asarray(self._ids), node_id)).tolist():
            if tags := _without_bookkeeping(marshal.loads(self._packed[self._first[row] : self._first[row + 1]])):
                found[self._ids[row]] = {sys.intern(key): sys.intern(value) for key, value in tags.items()}
        self._packed.clear()
        return sorted(found.items())


def _squares_of(relations: dict[int, Relation], geometry: Geometry) -> Squares:
    ids = sorted(relations)
    members = [sorted(set(relations[osm_id].refs("w"))) for osm_id in ids]
    way_id = np.array([way for ways in members for way in ways], np.int64)
    nodes, sizes = geometry.nodes_of(way_id)
    tags = [_without_bookkeeping(relations[osm_id].tags) for osm_id in ids]
    return Squares(ids, tags, list(map(len, members)), way_id, sizes, nodes)


def _paired(texts: tuple[str, ...]) -> Tags:
    return dict(zip(texts[::2], texts[1::2], strict=True))


def _without_bookkeeping(tags: Tags) -> Tags:
    return {k: v for k, v in tags.items() if not _is_bookkeeping(k)}


@functools.lru_cache(4096)
def _is_bookkeeping(key: str) -> bool:
    return key.startswith(_BOOKKEEPING) and not key.startswith("source:maxspeed")


def _points_on_land(geometry: Geometry, way_id: Array, way_tags: Array, tag_sets: list[Tags]) -> Array:
    """Those of all streets but ferries."""
    is_highway = np.array(["highway" in tags and is_street(tags) for tags in tag_sets], np.bool_)
    points = geometry.points_of(geometry.nodes_of(way_id[is_highway[way_tags]])[0])
    return points[~np.isnan(points[:, 0])]
