"""The water, parks, railways and district names of a backdrop, within a bound on their size."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..base.arrays import Array, offsets, runs
from ..base.geo import Box
from ..osm.extract import Scenery
from ..osm.scenery import AREA, DISTRICTS, LINE, POINT, UNITS_PER_DEGREE, Shape, shapes_of
from .packed_lines import packed

# Together about 350 KB of JSON.
_MOST_SHAPES, _MOST_POINTS, _MOST_SPOTS = 4000, 36_000, 1000
_FINEST_DEGREES = 2e-5
# By a district's `place`: how its name is set, and the zoom from which it shows.
_DISTRICT_STYLES = {
    "city": ("city", 0),
    "town": ("town", 9),
    "borough": ("district", 10),
    "suburb": ("district", 11),
    "village": ("district", 11),
    "quarter": ("district", 12),
    "neighbourhood": ("district", 13),
}
_AREA_STYLES = {"water": "water", "park": "park", "wood": "park"}
# An area is named once it is this wide on the screen.
_NAMED_FROM_PX = 55
_PX_PER_DEGREE_AT_ZOOM_0 = 256 / 360


class Spot(NamedTuple):
    """A name that stands at a point."""

    name: str
    style: str
    from_zoom: float
    lat: float
    lon: float


class Drawing(NamedTuple):
    """An area's rings are among the `lines`, and its holes run against its outline. Important `spots` come first."""

    lines: dict[str, Any]
    spots: list[Spot]
    complete: bool


def scenery_in(scenery: Scenery, box: Box) -> Drawing:
    """Where there is too much, the smallest shapes are left out and the rest is drawn more coarsely."""
    in_box = _largest_first(scenery, box)
    is_point = scenery.dimension[in_box] == POINT
    districts, others = in_box[is_point], in_box[~is_point]
    shapes = [part for shape in shapes_of(_subset(scenery, others[:_MOST_SHAPES])) for part in _clipped(shape, box)]
    spots = [*_district_spots(shapes_of(_subset(scenery, districts))), *_area_spots(shapes)]

    traced = [(line, shape) for shape in shapes for line in _lines_of(shape.geometry)]
    lines, tolerance = np.array([line for line, _ in traced], object), _FINEST_DEGREES
    while shapely.get_num_coordinates(lines).sum() > _MOST_POINTS:
        tolerance *= 1.5
        lines = shapely.simplify(lines, tolerance, preserve_topology=False)
        lines[shapely.length(lines) < 4 * tolerance] = shapely.LineString()
    names = [shape.name if shape.kind in ("river", "stream") else "" for _, shape in traced]
    complete = len(others) <= _MOST_SHAPES and len(spots) <= _MOST_SPOTS and tolerance == _FINEST_DEGREES
    return Drawing(packed(lines, [shape.kind for _, shape in traced], names), spots[:_MOST_SPOTS], complete)


def _largest_first(scenery: Scenery, box: Box) -> Array:
    """The shapes whose bounds meet the box."""
    starts = scenery.first_point[scenery.first_ring[:-1]]
    low, high = (bound.reduceat(scenery.points, starts) / UNITS_PER_DEGREE for bound in (np.minimum, np.maximum))
    meeting = np.flatnonzero((high >= box[:2]).all(axis=1) & (low <= box[2:]).all(axis=1))
    return meeting[np.argsort((low - high).sum(axis=1)[meeting], kind="stable")]


def _subset(scenery: Scenery, shapes: Array) -> Scenery:
    ring_counts = np.diff(scenery.first_ring)[shapes]
    rings = runs(scenery.first_ring[shapes], ring_counts)
    point_counts = np.diff(scenery.first_point)[rings]
    return dataclasses.replace(
        scenery,
        shape_tags=scenery.shape_tags[shapes],
        dimension=scenery.dimension[shapes],
        first_ring=offsets(ring_counts),
        first_point=offsets(point_counts),
        points=scenery.points[runs(scenery.first_point[rings], point_counts)],
    )


def _clipped(shape: Shape, box: Box) -> list[Shape]:
    west, south, east, north = shape.geometry.bounds
    if box[0] <= west and box[1] <= south and east <= box[2] and north <= box[3]:
        return [shape]
    inside = shapely.make_valid(shape.geometry).intersection(shapely.box(*box))
    parts = shapely.get_parts(shapely.get_parts(inside))  # a collection may hold multi-part shapes
    return [
        shape._replace(geometry=part)
        for part in parts
        if part.geom_type == shape.geometry.geom_type and not part.is_empty
    ]


def _lines_of(geometry: shapely.Geometry) -> list[shapely.LineString]:
    if shapely.get_dimensions(geometry) == LINE:
        return [geometry]
    rings = shapely.get_rings(geometry)
    wrong_way = shapely.is_ccw(rings) != (np.arange(len(rings)) == 0)
    return [shapely.LineString(ring.reverse() if wrong else ring) for ring, wrong in zip(rings, wrong_way, strict=True)]


def _district_spots(districts: list[Shape]) -> list[Spot]:
    def importance(district: Shape) -> tuple[int, int]:
        people = "".join(filter(str.isdecimal, district.tags.get("population", "")))[:9]
        return DISTRICTS.index(district.tags["place"]), -int(people or 0)

    return [
        _spot(district.name, *_DISTRICT_STYLES[district.tags["place"]], district.geometry)
        for district in sorted(districts, key=importance)
    ]


def _area_spots(shapes: list[Shape]) -> list[Spot]:
    spots = []
    for kind, name, geometry, _ in shapes:
        if name and kind in _AREA_STYLES and shapely.get_dimensions(geometry) == AREA and geometry.area:
            zoom = math.log2(_NAMED_FROM_PX / _PX_PER_DEGREE_AT_ZOOM_0 / math.sqrt(geometry.area))
            spots.append(_spot(name, _AREA_STYLES[kind], zoom, geometry.point_on_surface()))
    return sorted(spots, key=lambda spot: spot.from_zoom)


def _spot(name: str, style: str, zoom: float, point: shapely.Point) -> Spot:
    return Spot(name, style, round(zoom, 1), round(point.y, 5), round(point.x, 5))
