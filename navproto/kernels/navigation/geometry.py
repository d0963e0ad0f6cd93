"""Places on edges, seen from a fix."""

import math
from typing import NamedTuple

from ...base.geo import METRES_PER_DEGREE
from ..jit import hot, step
from ..roads.edges import is_backward, segment_of
from .layout import RoadMap, Sighting


class Place(NamedTuple):
    """`at_m` along an edge, which there points along (`dx`, `dy`)."""

    at_m: float
    x: float
    y: float
    dx: float
    dy: float


@hot
def length_of(roads: RoadMap, edge: int) -> float:
    return float(roads.along_m[roads.first_point[segment_of(edge) + 1] - 1])


@step
def closest(roads: RoadMap, fix: Sighting, edge: int, from_m: float, to_m: float, x: float, y: float) -> Place:
    """The place nearest to (x, y) on part of an edge."""
    low, high = roads.first_point[segment_of(edge)], roads.first_point[segment_of(edge) + 1] - 1
    first, way = high if is_backward(edge) else low, 1 - 2 * is_backward(edge)
    metres_per_lon = METRES_PER_DEGREE * math.cos(math.radians(fix.lat))
    best, least = Place(from_m, 0.0, 0.0, 0.0, 0.0), math.inf
    for piece in range(high - low):
        a, b = first + way * piece, first + way * (piece + 1)
        start_m, end_m = abs(roads.along_m[a] - roads.along_m[first]), abs(roads.along_m[b] - roads.along_m[first])
        if end_m < from_m and piece < high - low - 1:
            continue
        ax, ay = (roads.lon[a] - fix.lon) * metres_per_lon, (roads.lat[a] - fix.lat) * METRES_PER_DEGREE
        length_m = max(end_m - start_m, 1e-6)
        dx = (roads.lon[b] - roads.lon[a]) * metres_per_lon / length_m
        dy = (roads.lat[b] - roads.lat[a]) * METRES_PER_DEGREE / length_m
        at_m = max(min(start_m + (x - ax) * dx + (y - ay) * dy, end_m, to_m), start_m, from_m)
        px, py = ax + (at_m - start_m) * dx, ay + (at_m - start_m) * dy
        square = (px - x) * (px - x) + (py - y) * (py - y)
        if square < least:
            best, least = Place(at_m, px, py, dx, dy), square
        if end_m >= to_m:
            break
    return best


@hot
def place_at(roads: RoadMap, fix: Sighting, edge: int, at_m: float) -> Place:
    return closest(roads, fix, edge, at_m, at_m, 0.0, 0.0)
