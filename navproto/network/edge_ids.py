"""What an edge is called in the NetworkX graph: its two nodes and its key.

They go by the order of the source, so an exported graph keeps its names whatever order a build gives the segments.
"""

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import forward_edge, is_backward, reverse, segment_of
from ..osm.extract import FIRST_SHAPE_ID
from ..profiles.access import Access
from .roads import Roads


def source_numbers(roads: Roads, edges: Array) -> Array:
    """Those that the edges would have if the segments were in the source's order."""
    numbers: Array = forward_edge(roads.in_source[segment_of(edges)].astype(np.int64)) + is_backward(edges)
    return numbers


def in_source_order(roads: Roads, edges: Array) -> Array:
    ordered: Array = edges[np.argsort(source_numbers(roads, edges))]
    return ordered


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
    is_cut = is_blocked(roads, roads.head[edges])
    is_cut[is_cut] = sum(is_earlier for _, is_earlier in _siblings(roads, reverse(edges[is_cut]))) > 0
    return np.where(is_cut, FIRST_SHAPE_ID + 1 + source_numbers(roads, edges), roads.osm_node[end_points(roads, edges)])


def edge_ids(roads: Roads, edges: Array) -> tuple[Array, Array, Array]:
    """Each edge's u, v and key. A key counts the drivable edges before it from u to v, whatever the traffic closes."""
    u, v = end_nodes(roads, reverse(edges)), end_nodes(roads, edges)
    keys = np.zeros(len(edges), np.int64)
    for other, is_earlier in _siblings(roads, edges):
        is_parallel = (end_nodes(roads, reverse(other)) == u) & (end_nodes(roads, other) == v)
        keys += is_earlier & roads.is_open[other] & is_parallel
    return u, v, keys


def _siblings(roads: Roads, edges: Array) -> Iterator[tuple[Array, Array]]:
    """In turn, another edge from the start of each, and whether that is one that comes before it in the source."""
    starts, numbers = roads.head[reverse(edges)], source_numbers(roads, edges)
    for nth in range(roads.degree[starts].max(initial=0)):
        other = roads.leaving.take(roads.first_leaving[starts] + nth, mode="clip")
        yield other, (nth < roads.degree[starts]) & (source_numbers(roads, other) < numbers)
