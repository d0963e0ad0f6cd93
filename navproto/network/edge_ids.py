"""What an edge is called in the NetworkX graph: its two nodes and its key."""

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import is_backward, reverse, segment_of
from ..osm.extract import FIRST_SHAPE_ID
from ..profiles.access import Access
from .roads import Roads


def end_points(roads: Roads, edges: Array) -> Array:
    """The point at which each edge ends."""
    segments = segment_of(edges)
    return np.where(is_backward(edges), roads.first_point[segments], roads.first_point[segments + 1] - 1)


def is_blocked(roads: Roads, junctions: Array) -> Array:
    """Whether each is a barrier to through traffic."""
    blocked: Array = roads.gate[junctions] <= Access.PRIVATE
    return blocked


def end_nodes(roads: Roads, edges: Array) -> Array:
    """The OSM node at which each edge ends. A barrier is another node for each road after the first that meets it."""
    junctions = roads.head[edges]
    first_road = roads.leaving[roads.first_leaving[junctions]]
    is_cut = is_blocked(roads, junctions) & (first_road != reverse(edges))
    return np.where(is_cut, FIRST_SHAPE_ID + 1 + edges.astype(np.int64), roads.osm_node[end_points(roads, edges)])


def edge_ids(roads: Roads, edges: Array) -> tuple[Array, Array, Array]:
    """Each edge's u, v and key. A key counts the drivable edges before it from u to v, whatever the traffic closes."""
    u, v = end_nodes(roads, reverse(edges)), end_nodes(roads, edges)
    keys, starts = np.zeros(len(edges), np.int64), roads.head[reverse(edges)]
    for nth in range(roads.degree[starts].max(initial=0)):
        other = roads.leaving.take(roads.first_leaving[starts] + nth, mode="clip")
        is_earlier = (nth < roads.degree[starts]) & (other < edges) & roads.is_open[other]
        keys += is_earlier & (end_nodes(roads, reverse(other)) == u) & (end_nodes(roads, other) == v)
    return u, v, keys
