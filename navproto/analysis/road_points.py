"""Points along the roads, as a map of times needs them."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..base.arrays import Array, runs
from ..base.geo import METRES_PER_DEGREE
from ..base.sparse import parts
from ..network.edge_ids import end_points
from ..network.roads import Roads
from ..profiles.flags import FERRY, TUNNEL
from .areas import Canvas

# Roads that are cut off from the main network are a network of their own from this length on.
ISLAND_M = 2000.0
# A scrap of road that is cut off counts as part of a road this near.
_SHORT_WALK_M = 150.0


class RoadPoints(NamedTuple):
    segment: Array
    along_m: Array
    lat: Array
    lon: Array
    is_junction: Array


def road_points(roads: Roads, canvas: Canvas) -> RoadPoints:
    """At most a cell apart. Ferries and tunnels pass places by, so only their junctions count."""
    west, south, east, north = canvas.box
    segment = np.repeat(np.arange(len(roads.flags)), np.diff(roads.first_point))
    is_hidden = (roads.flags & (FERRY | TUNNEL) != 0) | ~roads.is_there
    is_piece = (segment[:-1] == segment[1:]) & ~is_hidden[segment[:-1]]
    for axis, low, high in ((roads.lon, west, east), (roads.lat, south, north)):
        is_piece &= (np.maximum(axis[:-1], axis[1:]) >= low) & (np.minimum(axis[:-1], axis[1:]) <= high)
    first = np.flatnonzero(is_piece)
    steps = ((roads.along_m[first + 1] - roads.along_m[first]) // canvas.cell_m).astype(np.int64) + 1
    share = runs(np.zeros_like(steps), steps + 1) / np.repeat(steps, steps + 1)
    point = np.repeat(first, steps + 1)
    junctions = end_points(roads, np.flatnonzero((roads.degree[roads.head] != 2) & np.repeat(roads.is_there, 2)))
    lat, lon = roads.lat[junctions], roads.lon[junctions]
    junctions = junctions[(lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)]

    def along(values: Array) -> Array:
        return np.append(values[point] + share * (values[point + 1] - values[point]), values[junctions])

    marks = np.arange(len(point) + len(junctions)) >= len(point)
    return RoadPoints(
        segment[np.append(point, junctions)], along(roads.along_m), along(roads.lat), along(roads.lon), marks
    )


def lend_to_scraps(roads: Roads, is_cut_off: Array, canvas: Canvas, points: RoadPoints, seconds: Array) -> None:
    """Give the points on short roads that are cut off the time of the nearest road that is not, as `routes` does.

    `is_cut_off` goes by segment.
    """
    is_cut_off = is_cut_off & roads.is_there
    ends = roads.head.reshape(-1, 2)[is_cut_off]
    part = parts(len(roads.degree), ends[:, 0], ends[:, 1])[ends[:, 0]]
    is_scrap = is_cut_off.copy()
    is_scrap[is_cut_off] = np.bincount(part, roads.length_m[is_cut_off])[part] < ISLAND_M
    borrowers, lenders = np.flatnonzero(is_scrap[points.segment]), np.flatnonzero(~is_cut_off[points.segment])
    if len(borrowers) and len(lenders):
        xy = np.column_stack([points.lon * canvas.metres_per_lon, points.lat * METRES_PER_DEGREE])
        tree = KDTree(xy[lenders], balanced_tree=False, compact_nodes=False)
        nearest = tree.query(xy[borrowers], distance_upper_bound=_SHORT_WALK_M)[1]
        seconds[borrowers] = np.minimum(seconds[borrowers], np.append(seconds[lenders], np.inf)[nearest])
