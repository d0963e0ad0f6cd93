"""Cutting an area into polygons that Overpass can answer. Coordinates are lon and lat."""

import itertools
import math

import numpy as np
import shapely
from shapely import affinity

from ...base.geo import METRES_PER_DEGREE

TILE_M = 12_000
SMALLEST_SPLIT_M = 400
# OSMnx asks for roads up to 500 m beyond an area, measured in another projection.
_REACH_M = 520
# That reach is more than this anywhere.
_COVERED_DEGREES = 0.003
_WORLD = shapely.box(-180, -90, 180, 90)


def parts_of(area: shapely.Geometry) -> list[shapely.Polygon]:
    """Enclaves are filled in."""
    return _polygons(shapely.union_all([shapely.Polygon(p.exterior) for p in _polygons(area.intersection(_WORLD))]))


def tiles_of(area: shapely.Geometry) -> list[shapely.Polygon]:
    """Each part of the area is cut by itself, so what lies between exclaves is left out."""
    return [
        tile for part in parts_of(area) for tile in _cut(part, *(math.ceil(side / TILE_M) for side in _sides_m(part)))
    ]


def split(tile: shapely.Polygon) -> list[shapely.Polygon]:
    """Its quarters or halves; nothing if it is too small for its size to be the trouble."""
    columns, rows = (2 if side > SMALLEST_SPLIT_M else 1 for side in _sides_m(tile))
    return _cut(tile, columns, rows) if columns * rows > 1 else []


def reach_of(tile: shapely.Polygon) -> shapely.Polygon:
    """Covers all that OSMnx asks for when it is given the tile. That of a box is a box."""
    across, up = _metres_per_degree(tile)
    grown = affinity.scale(tile, across, up, origin=(0, 0)).buffer(_REACH_M, join_style="mitre", mitre_limit=2)
    reach = affinity.scale(shapely.Polygon(grown.exterior), 1 / across, 1 / up, origin=(0, 0))
    return (reach.envelope if tile.equals(tile.envelope) else reach).intersection(_WORLD)


def covered_by(tile: shapely.Polygon) -> shapely.Geometry:
    """Where a road that ends has really ended, if all within the tile's reach were taken."""
    return tile.buffer(_COVERED_DEGREES, join_style="mitre")


def square_km(area: shapely.Geometry) -> float:
    return float(sum(part.area * math.prod(_metres_per_degree(part)) for part in _polygons(area))) / 1e6


def _cut(polygon: shapely.Polygon, columns: int, rows: int) -> list[shapely.Polygon]:
    west, south, east, north = polygon.bounds
    cells = [
        shapely.box(left, bottom, right, top)
        for bottom, top in itertools.pairwise(np.linspace(south, north, rows + 1))
        for left, right in itertools.pairwise(np.linspace(west, east, columns + 1))
    ]
    return [piece for cell in cells for piece in _polygons(polygon.intersection(cell))]


def _polygons(geometry: shapely.Geometry) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(geometry) if part.area > 0]


def _sides_m(polygon: shapely.Polygon) -> tuple[float, float]:
    west, south, east, north = polygon.bounds
    across, up = _metres_per_degree(polygon)
    return (east - west) * across, (north - south) * up


def _metres_per_degree(polygon: shapely.Polygon) -> tuple[float, float]:
    return METRES_PER_DEGREE * math.cos(math.radians(polygon.centroid.y)), METRES_PER_DEGREE
