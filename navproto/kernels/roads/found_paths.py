"""The walks that a search's links stand for, with their times."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import brief_kernel, step
from .edges import reverse
from .points import start_point
from .timing import EDGE_TIME, write_times

# Where a path leaves from or arrives at. If `arc` is not -1, it takes that turn before its first link.
PORT = np.dtype([("node", "i4"), ("arc", "i4"), ("at_m", "f8")], align=True)
# One path: its slice of the other arrays, its figures, and where its through-node's edge begins, or NaN.
WALK = np.dtype(
    [
        *[(name, "i8") for name in ("first", "stop", "u_turns")],
        *[(name, "f8") for name in ("start_m", "stop_m", "metres", "seconds", "cost", "through_lat", "through_lon")],
    ],
    align=True,
)


class Ground(NamedTuple):
    """The arrays of these names in `Network`, `Roads` and `Speeds`."""

    edge: Array
    edge_m: Array
    first_point: Array
    lat: Array
    lon: Array
    edge_s: Array
    turn_s: Array


@brief_kernel
def walk_paths(
    ground: Ground, links: Array, found: Array, ports: Array, origin: tuple[float, float]
) -> tuple[Array, Array, Array, Array, Array]:
    """A WALK for each FOUND, cheapest first; and end to end, the nodes, their edges, the arcs after and EDGE_TIMEs.

    `ports` has a PORT for each source, and then for each target. Each edge is taken to have one speed all along.
    """
    size, walks, stop = len(links) + len(found), np.empty(len(found), WALK), 0
    nodes, edges, arcs = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.int32)
    times = np.empty(size, EDGE_TIME)
    for i in range(len(found)):
        row, first = found[i], stop
        start = ports[-1 - links[row.start].arc]
        if start.arc >= 0:
            nodes[stop], arcs[stop] = start.node, start.arc
            stop += 1
        for at in range(row.start, row.stop):
            nodes[stop], arcs[stop] = links[at].node, links[at + 1].arc if at + 1 < row.stop else -1
            stop += 1
        for at in range(first, stop):
            edges[at] = ground.edge[nodes[at]]
        finish = len(ports) - 1
        while ports[finish].node != nodes[stop - 1]:
            finish -= 1
        walk = walks[_place_by_cost(found, i)]
        walk.first, walk.stop, walk.cost = first, stop, row.cost
        walk.start_m, walk.stop_m = start.at_m, ports[finish].at_m
        own = edges[first:stop]
        ends = _ends(ground, own, walk.start_m, walk.stop_m)
        walk.metres, walk.seconds = write_times(
            ground.edge_m, ground.edge_s, ground.turn_s, own, arcs[first:], ends, times[first:]
        )
        walk.u_turns = 0
        for at in range(1, len(own)):
            walk.u_turns += own[at] == reverse(own[at - 1])
        walk.through_lat, walk.through_lon = _through_point(ground, row.through, own[0], origin)
    return walks, nodes, edges, arcs, times


@brief_kernel
def times_agree(links: Array, one: Ground, other: Ground) -> bool:
    """On every edge and turn of a search's links."""
    agree = True
    for link in links:
        edge = one.edge[link.node]
        agree &= one.edge_s[edge] == other.edge_s[edge]
        agree &= link.arc < 0 or one.turn_s[link.arc] == other.turn_s[link.arc]
    return agree


@step
def _place_by_cost(found: Array, index: int) -> int:
    """Equal ones keep their order."""
    place = 0
    for other in range(len(found)):
        place += found[other].cost < found[index].cost or (found[other].cost == found[index].cost and other < index)
    return place


@step
def _ends(ground: Ground, edges: Array, start_m: float, stop_m: float) -> tuple[float, float, float, float]:
    first_m, last_m = ground.edge_m[edges[0]] - start_m, stop_m - start_m if len(edges) == 1 else stop_m
    return first_m, _seconds(ground, edges[0], first_m), last_m, _seconds(ground, edges[-1], last_m)


@step
def _seconds(ground: Ground, edge: int, metres: float) -> float:
    return float(ground.edge_s[edge] * metres / ground.edge_m[edge]) if metres > 0 else 0.0


@step
def _through_point(ground: Ground, node: int, first_edge: int, origin: tuple[float, float]) -> tuple[float, float]:
    if node < 0:
        return np.nan, np.nan
    edge = ground.edge[node]
    if edge == first_edge:
        return origin
    point = start_point(ground.first_point, edge)
    return ground.lat[point], ground.lon[point]
