"""Points along the roads, as a map of times needs them."""

import numpy as np
from scipy.spatial import KDTree

from ..base.arrays import Array
from ..base.sparse import parts
from ..kernels.analysis.road_cells import (
    FIRST_JUNCTION,
    LAST_JUNCTION,
    LINE,
    Courses,
    RoadPoints,
    most_points,
    place_points,
    points_around,
)
from ..network.roads import Roads
from ..profiles.flags import FERRY, TUNNEL
from .areas import Canvas

# Roads that are cut off from the main network are a network of their own from this length on.
ISLAND_M = 2000.0
# A scrap of road that is cut off counts as part of a road this near.
_SHORT_WALK_M = 150.0


def road_points(roads: Roads, canvas: Canvas) -> RoadPoints:
    """In every cell along the roads. Ferries and tunnels pass places by, so only their junctions count."""
    is_junction = (roads.degree != 2)[roads.head]
    drawn = LINE * (roads.flags & (FERRY | TUNNEL) == 0)
    drawn += LAST_JUNCTION * is_junction[::2] + FIRST_JUNCTION * is_junction[1::2]
    courses = Courses(*canvas.cells(roads.lon, roads.lat), roads.along_m, roads.first_point, drawn * roads.is_there)
    room = most_points(courses, canvas.rows, canvas.columns)
    points = RoadPoints(*(np.empty(room, dtype) for dtype in ("u4", "f8", "f4", "f4", "?")))
    count = place_points(courses, canvas.rows, canvas.columns, points)
    return RoadPoints(*(values[:count] for values in points))


def seconds_nearby(
    canvas: Canvas, points: RoadPoints, seconds: Array, counts: Array, xy: tuple[Array, Array], within_m: float
) -> Array:
    """For each x and y: the seconds of the nearest point that counts, if one is so near, and else infinity."""
    radius = within_m / canvas.cell_m
    near = points_around(points, *xy, radius, canvas.rows, canvas.columns)
    near = near[counts[near]]
    tree = KDTree(np.column_stack([points.x[near], points.y[near]]), balanced_tree=False, compact_nodes=False)
    found: Array = np.append(seconds[near], np.inf)[tree.query(np.column_stack(xy), distance_upper_bound=radius)[1]]
    return found


def lend_to_scraps(roads: Roads, is_cut_off: Array, canvas: Canvas, points: RoadPoints, seconds: Array) -> None:
    """Give the points on short roads that are cut off the time of the nearest road that is not, as `routes` does.

    `is_cut_off` goes by segment.
    """
    is_cut_off = is_cut_off & roads.is_there
    ends = roads.head.reshape(-1, 2)[is_cut_off]
    part = parts(len(roads.degree), ends[:, 0], ends[:, 1])[ends[:, 0]]
    is_scrap = is_cut_off.copy()
    is_scrap[is_cut_off] = np.bincount(part, roads.length_m[is_cut_off])[part] < ISLAND_M
    borrowers = np.flatnonzero(is_scrap.take(points.segment))
    xy = points.x[borrowers].astype(float), points.y[borrowers].astype(float)
    lent = seconds_nearby(canvas, points, seconds, (~is_cut_off).take(points.segment), xy, _SHORT_WALK_M)
    seconds[borrowers] = np.minimum(seconds[borrowers], lent)
