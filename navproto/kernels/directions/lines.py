"""The line that a leg draws, and the nodes that it drives over."""

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import kernel, step
from ..roads.edges import is_backward, segment_of

# One item of a structured array.
Record = Any

# A leg starts `start_m` along its first edge and stops `stop_m` along its last. The place is the one that it leads to.
LEG = np.dtype(
    [
        ("route", "i8"),
        ("edge_count", "i8"),
        *[(name, "f8") for name in ("start_m", "stop_m", "length_m")],
        *[(f"{point}_{axis}", "f8") for point in ("start", "stop", "place") for axis in ("lon", "lat")],
    ],
    align=True,
)

_TOUCHING_M = 0.005


class Shapes(NamedTuple):
    """The arrays of these names in `Roads`. Node ids up to `last_shape_id` are no OSM nodes."""

    first_point: Array
    along_m: Array
    lat: Array
    lon: Array
    osm_node: Array
    last_shape_id: int


class Drawing(NamedTuple):
    """By row: (lon, lat), the metres from the leg's start, and a point of the map. By edge: its first row.

    An end between two points stands for the one outside the leg. `nodes` are the OSM nodes driven over.
    """

    line: Array
    row_m: Array
    row_point: Array
    edge_row: Array
    nodes: Array


@step
def count_points(shapes: Shapes, edges: Array) -> int:
    count = 0
    for edge in edges:
        count += shapes.first_point[segment_of(edge) + 1] - shapes.first_point[segment_of(edge)]
    return count


@step
def _put(drawing: Drawing, row: int, lon: float, lat: float, at_m: float) -> None:
    drawing.line[row, 0] = np.rint(lon * 1e7) / 1e7
    drawing.line[row, 1] = np.rint(lat * 1e7) / 1e7
    drawing.row_m[row] = at_m


@step
def draw(
    shapes: Shapes, edges: Array, leg: Record, drawing: Drawing, row: int, first_node: int, node: int
) -> tuple[int, int]:
    """Add one leg from this row and node on, and return the next free ones. It takes at least two rows.

    Its route's nodes begin at `first_node`, and have none twice running.
    """
    begin_m, length_m = -leg["start_m"], leg["length_m"]
    first_row, beyond = row, -1
    _put(drawing, row, leg["start_lon"], leg["start_lat"], 0.0)
    row += 1
    for i in range(len(edges)):
        first, last = shapes.first_point[segment_of(edges[i])], shapes.first_point[segment_of(edges[i]) + 1] - 1
        edge_m, backward = shapes.along_m[last], is_backward(edges[i])
        drawing.edge_row[i] = row - 1 if begin_m < length_m - _TOUCHING_M or i == 0 else row
        for offset in range(1 if i else 0, last - first + 1):  # a junction was the last point of the edge before
            point = last - offset if backward else first + offset
            at_m = begin_m + (edge_m - shapes.along_m[point] if backward else shapes.along_m[point])
            if at_m <= _TOUCHING_M:
                drawing.row_point[first_row] = point
            elif at_m < length_m - _TOUCHING_M:
                _put(drawing, row, shapes.lon[point], shapes.lat[point], at_m)
                drawing.row_point[row] = point
                row += 1
            if beyond < 0 and at_m >= length_m - _TOUCHING_M:
                beyond = point
            osm_node = shapes.osm_node[point]
            is_driven = -_TOUCHING_M < at_m < length_m + _TOUCHING_M and osm_node > shapes.last_shape_id
            if is_driven and (node == first_node or drawing.nodes[node - 1] != osm_node):
                drawing.nodes[node] = osm_node
                node += 1
        begin_m += edge_m
    _put(drawing, row, leg["stop_lon"], leg["stop_lat"], length_m)
    drawing.row_point[row] = beyond
    return row + 1, node


@kernel
def draw_leg(shapes: Shapes, edges: Array, legs: Array) -> tuple[Drawing, int, int]:
    """A drawing of the one LEG given, and how many of its rows and nodes are filled."""
    size = count_points(shapes, edges) + 2
    drawing = Drawing(
        np.empty((size, 2)),
        np.empty(size),
        np.empty(size, np.int64),
        np.empty(len(edges), np.int64),
        np.empty(size, np.int64),
    )
    rows, nodes = draw(shapes, edges, legs[0], drawing, 0, 0, 0)
    return drawing, rows, nodes
