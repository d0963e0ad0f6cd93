"""Points along the roads, as a map of times needs them."""

import numpy as np

from ..base.arrays import Array
from ..base.sparse import parts
from ..kernels.analysis.road_cells import (
    FIRST_JUNCTION,
    LAST_JUNCTION,
    LINE,
    Courses,
    RoadPoints,
    chain_points,
    most_points,
    nearest_points,
    place_points,
)
from ..network.roads import Roads
from ..profiles.flags import FERRY, TUNNEL
from .areas import Canvas

# Roads that are cut off from the main network are a network of their own from this length on.
ISLAND_M = 2000.0
# A scrap of road that is cut off counts as part of a road this near.
_SHORT_WALK_M = 150.0
# The nearest point is looked for in squares of so many cells a side.
_SQUARE_CELLS = 6


def road_points(roads: Roads, canvas: Canvas) -> RoadPoints:
    """In every cell along the roads. Ferries and tunnels pass places by, so only their junctions count."""
    is_junction = (roads.degree != 2).take(roads.head)
    drawn = np.uint8(LINE) * (roads.flags & (FERRY | TUNNEL) == 0)
    drawn += np.uint8(LAST_JUNCTION) * is_junction[::2] + np.uint8(FIRST_JUNCTION) * is_junction[1::2]
    courses = Courses(*canvas.cells(roads.lon, roads.lat), roads.along_m, roads.first_point, drawn * roads.is_there)
    room = most_points(courses, canvas.rows, canvas.columns)
    points = RoadPoints(*(np.empty(room, dtype) for dtype in ("u4", "f8", "f4", "f4", "?")))
    count = place_points(courses, canvas.rows, canvas.columns, points)
    return RoadPoints(*(values[:count] for values in points))


def seconds_nearby(
    canvas: Canvas, points: RoadPoints, seconds: Array, counts: Array, xy: tuple[Array, Array], within_m: float
) -> Array:
    """For each x and y: the seconds of the nearest point that counts, if one is so near, and else infinity."""
    last = np.full((canvas.rows // _SQUARE_CELLS + 1, canvas.columns // _SQUARE_CELLS + 1), -1, np.int32)
    chains, nearest = (1 / _SQUARE_CELLS, last, np.empty(len(seconds), np.int32)), np.full(len(xy[0]), -1)
    chain_points(points, counts, *chains)
    nearest_points(points, *chains, *xy, within_m / canvas.cell_m, nearest)
    found = np.full(len(nearest), np.inf)
    found[nearest >= 0] = seconds[nearest[nearest >= 0]]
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
