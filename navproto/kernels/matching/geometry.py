"""Distances between fixes and roads."""

import math

from ...base.arrays import Array
from ...base.geo import METRES_PER_DEGREE
from ..jit import hot, step
from ..roads.nearest import Grid
from .layout import Fixes, Place, Target

# Where a route passes a fix twice, as a hairpin does, the later pass must be nearer by this share of the way between.
# A state that lags can catch up; one that has run ahead cannot go back.
PREFER_EARLIER = 0.05


@hot
def target_of(grid: Grid, fixes: Fixes, fix: int) -> Target:
    lat, lon = fixes.lat[fix], fixes.lon[fix]
    squeeze = max(math.cos(math.radians(lat)), 0.01)
    return Target((lon - grid.west) * METRES_PER_DEGREE, (lat - grid.south) * METRES_PER_DEGREE, squeeze)


@hot
def distance(target: Target, x: float, y: float) -> float:
    east, north = (x - target.x) * target.squeeze, y - target.y
    return math.sqrt(east * east + north * north)


@hot
def nearest_share(points: Array, start: int, end: int, target: Target) -> float:
    """Where the target lies along the line through two points: 0 at the start, and 1 at the end."""
    x, y = (target.x - points[start].x) * target.squeeze, target.y - points[start].y
    dx, dy = (points[end].x - points[start].x) * target.squeeze, points[end].y - points[start].y
    return float((x * dx + y * dy) / max(dx * dx + dy * dy, 1e-9))


@hot
def between(points: Array, start: int, end: int, share: float) -> tuple[float, float]:
    a, b = points[start], points[end]
    return a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)


@hot
def closest(nodes: Array, points: Array, node: int, from_m: float, to_m: float, target: Target) -> Place:
    """The place nearest the target on part of a node's edge."""
    first, last = nodes[node].first_point, nodes[node].last_point
    way = 1 if last > first else -1
    origin_m = points[first].along_m
    best, best_score = Place(from_m, math.inf, 0.0, 0.0), math.inf
    for point in range(first, last, way):
        start_m, end_m = abs(points[point].along_m - origin_m), abs(points[point + way].along_m - origin_m)
        if end_m < from_m and point + way != last:
            continue
        at_m = start_m + nearest_share(points, point, point + way, target) * (end_m - start_m)
        at_m = min(max(min(at_m, end_m, to_m), start_m, from_m), nodes[node].length_m)
        x, y = between(points, point, point + way, (at_m - start_m) / max(end_m - start_m, 1e-3))
        off_m = distance(target, x, y)
        score = off_m + PREFER_EARLIER * at_m
        if score < best_score:
            best, best_score = Place(at_m, off_m, x, y), score
        if end_m >= to_m:
            break
    return best


@hot
def cells_around(grid: Grid, target: Target, radius_m: float) -> tuple[int, int, int, int]:
    """The first row and the one past the last, and the same for columns."""
    cell_m, across_m = grid.cell_degrees * METRES_PER_DEGREE, radius_m / target.squeeze
    return (
        max(math.floor((target.y - radius_m) / cell_m), 0),
        min(math.floor((target.y + radius_m) / cell_m) + 1, grid.rows),
        max(math.floor((target.x - across_m) / cell_m), 0),
        min(math.floor((target.x + across_m) / cell_m) + 1, grid.columns),
    )


@step
def _has_road(grid: Grid, points: Array, target: Target, looked_m: float, radius_m: float) -> bool:
    first_row, stop_row, first_column, stop_column = cells_around(grid, target, looked_m)
    for row in range(first_row, stop_row if first_column < stop_column else 0):
        for i in range(grid.first[row * grid.columns + first_column], grid.first[row * grid.columns + stop_column]):
            point = grid.entries[i].point
            share = min(max(nearest_share(points, point, point + 1, target), 0.0), 1.0)
            x, y = between(points, point, point + 1, share)
            if distance(target, x, y) < radius_m:
                return True
    return False


@hot
def is_near_road(grid: Grid, points: Array, target: Target, radius_m: float) -> bool:
    """The target's own cell nearly always settles it."""
    if math.isnan(target.x + target.y):
        return False
    return _has_road(grid, points, target, 0.0, radius_m) or _has_road(grid, points, target, radius_m, radius_m)
