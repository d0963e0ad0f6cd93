"""The lines and OSM nodes of all the drives of a chunk at once."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, offsets
from ..network.roads import Roads
from ..osm.extract import FIRST_SHAPE_ID
from .matches import Matches

_TOUCHING_M = 0.005


class Shapes(NamedTuple):
    """Drive d has the (lon, lat) rows first_row[d]:first_row[d + 1], at least two, and likewise its nodes."""

    rows: Array
    first_row: Array
    osm_nodes: Array
    first_node: Array


def drive_shapes(roads: Roads, matches: Matches) -> Shapes:
    if not len(matches.edges):
        return Shapes(np.empty((0, 2)), np.zeros(1, np.int64), np.empty(0, np.int64), np.zeros(1, np.int64))
    points, first = roads.points_of(matches.edges)
    step = np.repeat(np.arange(len(matches.edges)), np.diff(first))
    at_m = np.abs(roads.along_m[points] - roads.along_m[points[first[:-1]]][step])
    starts_m, stops_m = matches.spans_m(roads)
    driven_m = np.clip(at_m, starts_m[step], stops_m[step])

    # Lay the edges end to end, a metre apart, and move the points that were not driven over to where the car was.
    begins_m = np.append(0, np.cumsum(roads.edge_m[matches.edges] + 1))[step]
    rows = np.column_stack(
        [np.interp(begins_m + driven_m, begins_m + at_m, axis[points]).round(7) for axis in (roads.lon, roads.lat)]
    )
    drive, count = matches.drive_of_step[step], len(matches.trip_of_drive)
    drawn = _is_new(drive, rows[:, 0], rows[:, 1])
    last = np.cumsum(np.bincount(drive)) - 1
    drawn[last[np.bincount(drive[drawn]) == 1]] = True

    nodes = roads.osm_node[points]
    passed = np.flatnonzero((np.abs(driven_m - at_m) < _TOUCHING_M) & (nodes > FIRST_SHAPE_ID))
    passed = passed[_is_new(drive[passed], nodes[passed])]
    first_row, first_node = (offsets(np.bincount(drive[kept], minlength=count)) for kept in (drawn, passed))
    return Shapes(rows[drawn], first_row, nodes[passed], first_node)


def _is_new(*columns: Array) -> Array:
    """Marks the rows that differ from the row before."""
    new = np.ones(len(columns[0]), np.bool_)
    new[1:] = np.any([column[1:] != column[:-1] for column in columns], axis=0)
    return new
