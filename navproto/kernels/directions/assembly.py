"""All that is said of a trip's routes, in one call. The arrays of its legs lie end to end."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.riding import Riding
from ..core.prefetching import prefetch
from ..jit import kernel, step
from ..roads.edges import is_backward, segment_of
from .compounds import join_compounds
from .corners import fold_corners
from .layout import STRAIGHT, TURN
from .lines import Drawing, Record, Shapes, count_points, draw
from .naming import name_roads
from .riding import mark_dismounts
from .shares import DRIVEN, chain_segments, metres_on_first
from .steps import PASSAGE, STEP, write_ends, write_passages, write_steps
from .summaries import STRETCH, main_roads, write_stretches
from .walk import STRIDE, lay_out

# By route. The first three are where its part of those arrays stops. `flags` are those of any road that it drives,
# and the two roads are as `main_roads` gives them. `shared_m` is how far it runs on the first route.
TOTALS = np.dtype(
    [
        *[(name, "i8") for name in ("rows", "nodes", "steps", "turns", "flags", "road", "second_road")],
        *[(name, "f8") for name in ("shared_m", "cycleway_m", "quiet_m", "busy_m", "pushing_m")],
    ],
    align=True,
)


class Known(NamedTuple):
    """The arrays of a `Guide`; by edge, the flags and any Riding; and `Manner.folds_corners`."""

    turnings: Array
    edges: Array
    names: Array
    flags: Array
    riding: Array
    folds_corners: bool


class Assembled(NamedTuple):
    """The first three are as in a `Drawing`. `starts` has each leg's first row, step and stretch, and then the ends."""

    line: Array
    row_m: Array
    nodes: Array
    steps: Array
    passages: Array
    stretches: Array
    starts: Array
    totals: Array


@kernel
def assemble(shapes: Shapes, known: Known, legs: Array, edges: Array, arcs: Array, times: Array) -> Assembled:
    """`legs` are LEG records. Each has an EDGE_TIME for each of its edges, and one arc fewer."""
    most, routes = len(edges) + len(legs), legs[-1]["route"] + 1
    stretches = np.empty(most, STRETCH)
    _ask_for(shapes, known, edges, arcs)
    size, edge_row = count_points(shapes, edges) + 2 * len(legs), np.empty(most, np.int64)
    drawing = Drawing(np.empty((size, 2)), np.empty(size), np.empty(size, np.int64), edge_row, np.empty(size, np.int64))
    steps, passages = np.empty(most, STEP), np.empty(len(edges), PASSAGE)
    starts, totals = np.zeros((len(legs) + 1, 3), np.int64), np.zeros(routes, TOTALS)
    driven, strides, spans = np.empty(len(edges), DRIVEN), np.empty(most, STRIDE), np.zeros((routes, 2), np.int64)
    _note_driven(shapes, legs, edges, times, driven)
    chain_segments(driven, np.empty(2 * most + 1, np.int64))

    first = row = node = count = stretch = row_of_point_0 = first_node = 0
    for i in range(len(legs)):
        leg, route = legs[i], legs[i]["route"]
        stop = first + leg["edge_count"]
        own, walk = edges[first:stop], strides[: stop - first + 1]
        if i and legs[i - 1]["route"] == route:
            row_of_point_0 += 1  # a route's own line has each stop once
        else:
            row_of_point_0, first_node, spans[route, 0] = row, node, stretch
        row, node = draw(shapes, own, leg, drawing, row, first_node, node)
        edge_row[stop - first] = row - 1
        _narrate(walk, known, own, arcs[first - i :], times[first:stop], drawing)
        count = write_steps(walk, drawing, row_of_point_0, first, steps, count)
        write_passages(walk, own, arcs[first - i :], drawing, passages[first:stop])
        write_ends(drawing.line[starts[i, 0] : row], leg, steps[starts[i, 1]], steps[count - 1])
        stretch += write_stretches(walk, driven[first:stop], stretches[stretch:])
        starts[i + 1, 0], starts[i + 1, 1], starts[i + 1, 2], spans[route, 1] = row, count, stretch, stretch
        total = totals[route]
        total["rows"], total["nodes"], total["steps"] = row, node, count
        total["turns"] += _count_turns(walk)
        for at in range(first, stop):
            if times[at]["metres"] > 0:
                total["flags"] |= known.flags[edges[at]]
                total["shared_m"] += metres_on_first(driven, at)
                if len(known.riding):
                    _add_riding(total, known.riding[edges[at]], times[at]["metres"])
        first = stop
    roads = main_roads(stretches[:stretch], spans)
    for route in range(routes):
        totals[route]["road"], totals[route]["second_road"] = roads[route, 0], roads[route, 1]
    return Assembled(drawing.line, drawing.row_m, drawing.nodes, steps[:count], passages, stretches, starts, totals)


@step
def _narrate(walk: Array, known: Known, edges: Array, arcs: Array, times: Array, drawing: Drawing) -> None:
    lay_out(walk, edges, arcs, times, known.turnings, known.edges, known.names)
    if known.folds_corners:
        fold_corners(walk, drawing)
    join_compounds(walk)
    name_roads(walk)
    if len(known.riding):
        mark_dismounts(walk, edges, known.riding)


@step
def _ask_for(shapes: Shapes, known: Known, edges: Array, arcs: Array) -> None:
    for arc in arcs:
        prefetch(known.turnings, arc)
    for edge in edges:
        prefetch(shapes.first_point, segment_of(edge))
        prefetch(known.flags, edge)
        prefetch(known.edges, edge)
    for edge in edges:
        prefetch(known.names, known.edges[edge]["street"])
        for point in (shapes.first_point[segment_of(edge)], shapes.first_point[segment_of(edge) + 1] - 1):
            prefetch(shapes.along_m, point)
            prefetch(shapes.lat, point)
            prefetch(shapes.lon, point)
            prefetch(shapes.osm_node, point)


@step
def _note_driven(shapes: Shapes, legs: Array, edges: Array, times: Array, driven: Array) -> None:
    first = 0
    for leg in legs:
        last = first + leg["edge_count"] - 1
        for at in range(first, last + 1):
            segment, record = segment_of(edges[at]), driven[at]
            edge_m = shapes.along_m[shapes.first_point[segment + 1] - 1]
            start_m, stop_m = leg["start_m"] if at == first else 0.0, leg["stop_m"] if at == last else edge_m
            record["segment"], record["route"] = segment, leg["route"]
            record["low"] = edge_m - stop_m if is_backward(edges[at]) else start_m
            record["high"] = record["low"] + times[at]["metres"]
        first = last + 1


@step
def _count_turns(walk: Array) -> int:
    turns = 0
    for stride in walk:
        turns += stride["kind"] >= TURN and stride["modifier"] != STRAIGHT
    return turns


@step
def _add_riding(total: Record, riding: int, metres: float) -> None:
    total["cycleway_m"] += metres * (riding == Riding.CYCLEWAY.value)
    total["quiet_m"] += metres * (riding == Riding.QUIET.value)
    total["busy_m"] += metres * (riding == Riding.BUSY.value)
    total["pushing_m"] += metres * (riding >= Riding.PUSHING.value)
