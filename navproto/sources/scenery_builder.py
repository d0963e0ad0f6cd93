"""Turning the elements that are scenery into few and simple shapes."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from ..base.arrays import Array, offsets
from ..base.geo import METRES_PER_DEGREE, Point
from ..osm.extract import Relation, Scenery, Tags
from ..osm.scenery import AREA, COASTLINE, LINE, POINT, UNITS_PER_DEGREE, scenery_tags, selectors_of
from ..osm.selectors import matcher, matches
from .geometry import Geometry
from .outlines import Frame, enclosed_area, frame_around, sea_beside

_TOLERANCE_DEGREES = 3e-5
_SMALLEST_AREA_M2 = 1000

_could_be_scenery = matcher(selectors_of(POINT, LINE, AREA))


class SceneryBuilder:
    def __init__(self) -> None:
        self._points: dict[int, Tags] = {}
        self._lines: dict[int, Tags] = {}
        # By the element's type and id: its tags, and the ways that bound it.
        self._areas: dict[tuple[str, int], tuple[Tags, list[int]]] = {}
        self._member_lines: dict[int, Array] = {}

    def node(self, osm_id: int, tags: Tags) -> None:
        if "place" in tags and (kept := scenery_tags(tags, POINT)):
            self._points[osm_id] = kept

    def way(self, osm_id: int, tags: Tags) -> None:
        if not _could_be_scenery(tags):
            return
        if kept := scenery_tags(tags, LINE):
            self._lines[osm_id] = kept
        if kept := _area_tags(tags):
            self._areas["w", osm_id] = (kept, [osm_id])

    def relation(self, osm_id: int, relation: Relation) -> None:
        if relation.tags.get("type") == "multipolygon" and (kept := _area_tags(relation.tags)):
            self._areas["r", osm_id] = (kept, sorted(set(relation.refs("w"))))

    def member_line(self, way: int, points: list[Point | None]) -> None:
        self._member_lines[way] = np.array([point or (math.nan, math.nan) for point in points]).reshape(-1, 2)[:, ::-1]

    def finish(self, geometry: Geometry, road_points: Array) -> Scenery:
        if not len(road_points) or not (self._points or self._lines or self._areas):
            return Scenery()
        frame = frame_around(road_points)
        shapes = [
            *self._point_shapes(geometry),
            *self._line_shapes(geometry, frame),
            *self._area_shapes(geometry, frame),
        ]
        return _packed(shapes, frame)

    def _point_shapes(self, geometry: Geometry) -> Iterator[tuple[Tags, shapely.Geometry]]:
        nodes = sorted(self._points)
        for node, point in zip(nodes, shapely.points(geometry.points_of(nodes)), strict=True):
            yield self._points[node], point

    def _line_shapes(self, geometry: Geometry, frame: Frame) -> Iterator[tuple[Tags, shapely.Geometry]]:
        alike: dict[tuple[tuple[str, str], ...], list[int]] = {}
        for way, tags in sorted(self._lines.items()):
            alike.setdefault(tuple(tags.items()), []).append(way)
        for items, ways in alike.items():
            tags = dict(items)
            is_coast = matches(COASTLINE, tags)
            lines = shapely.line_merge(self._known_stretches(geometry, ways), directed=is_coast)
            yield tags, lines
            if is_coast:
                yield tags, sea_beside(lines, frame)

    def _area_shapes(self, geometry: Geometry, frame: Frame) -> Iterator[tuple[Tags, shapely.Geometry]]:
        for (kind, _), (tags, ways) in sorted(self._areas.items()):
            if kind == "w":
                nodes, _ = geometry.nodes_of(ways)
                if len(nodes) < 4 or nodes[0] != nodes[-1]:
                    continue  # a piece of some relation's outline, which repeats its tags
                points = geometry.points_of(nodes)
                if not np.isnan(points).any():
                    yield tags, shapely.polygons(points)
                    continue
            yield tags, enclosed_area(shapely.line_merge(self._known_stretches(geometry, ways)), frame)

    def _known_stretches(self, geometry: Geometry, ways: list[int]) -> shapely.MultiLineString:
        """The ways, cut wherever a point is missing."""
        nodes, sizes = geometry.nodes_of([way for way in ways if way not in self._member_lines])
        lines = np.split(geometry.points_of(nodes), offsets(sizes)[1:-1])
        stretches = []
        for line in [*lines, *(self._member_lines[way] for way in ways if way in self._member_lines)]:
            missing = np.flatnonzero(np.isnan(line[:, 0]))
            stretches += np.split(line, np.union1d(missing, missing + 1)) if len(missing) else [line]
        kept = [shapely.linestrings(stretch) for stretch in stretches if len(stretch) > 1]
        return shapely.multilinestrings(kept) if kept else shapely.MultiLineString()


def _area_tags(tags: Tags) -> Tags:
    """The sea is no element's own area: it follows from the whole coastline."""
    return {} if matches(COASTLINE, tags) else scenery_tags(tags, AREA)


def _packed(shapes: list[tuple[Tags, shapely.Geometry]], frame: Frame) -> Scenery:
    numbers: dict[tuple[tuple[str, str], ...], int] = {}
    rings: list[shapely.Geometry] = []
    shape_tags, dimensions, ring_counts = [], [], []
    for source, part in _simple_parts([geometry for _, geometry in shapes], frame):
        dimension = int(shapely.get_dimensions(part))
        own_rings = shapely.get_rings(part) if dimension == AREA else [part]
        shape_tags.append(numbers.setdefault(tuple(shapes[source][0].items()), len(numbers)))
        dimensions.append(dimension)
        ring_counts.append(len(own_rings))
        rings.extend(own_rings)
    points: Array = shapely.get_coordinates(rings)
    return Scenery(
        box=np.array(frame.outer.bounds),
        tag_sets=[dict(items) for items in numbers],
        shape_tags=np.array(shape_tags, np.int32),
        dimension=np.array(dimensions, np.uint8),
        first_ring=offsets(np.array(ring_counts, np.int64)),
        first_point=offsets(shapely.get_num_coordinates(rings)),
        points=np.round(points * UNITS_PER_DEGREE).astype(np.int32),
    )


def _simple_parts(geometries: list[shapely.Geometry], frame: Frame) -> Iterator[tuple[int, shapely.Geometry]]:
    """Single points, lines and polygons within the frame, each with the index of the geometry that it is part of."""
    simple = shapely.make_valid(shapely.simplify(geometries, _TOLERANCE_DEGREES))
    crossing = ~shapely.covers(frame.outer, simple)
    simple[crossing] = shapely.intersection(simple[crossing], frame.outer)
    collected, source = shapely.get_parts(simple, return_index=True)
    parts, within = shapely.get_parts(collected, return_index=True)
    source, dimension = source[within], shapely.get_dimensions(parts)
    m2 = shapely.area(parts) * METRES_PER_DEGREE**2 * math.cos(math.radians(frame.outer.centroid.y))
    wanted = (dimension == shapely.get_dimensions(geometries)[source]) & ~shapely.is_empty(parts)
    wanted &= (dimension != AREA) | (m2 >= _SMALLEST_AREA_M2)
    return zip(source[wanted].tolist(), parts[wanted], strict=True)
