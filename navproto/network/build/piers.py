"""The lesser roads that lead to a ferry are through roads, or no trip could use it."""

import dataclasses
import itertools
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.sparse import matrix, parts, spread
from ...kernels.roads.edges import segment_of
from ...profiles.access import Access
from ...profiles.flags import LOCAL
from ..roads import Roads

_LONGEST_PIER_M = 3000.0
# Public roads of this length in all are a network, and not just part of a terminal.
_NETWORK_M = 2000.0


def with_open_piers(roads: Roads) -> Roads:
    """Opens the shortest way between each landing and the public roads, in each direction."""
    if not roads.has_ferry:
        return roads
    size, head, tail = len(roads.gate), roads.head, roads.tail
    public = ~roads.is_ferry & (roads.access == Access.OPEN)
    part = parts(size, tail[public], head[public])
    network_m = np.minimum(np.bincount(part[tail[public]], roads.edge_m[public], size), _NETWORK_M)[part]

    usable = ~roads.is_ferry & (roads.access >= Access.DESTINATION) & (roads.gate[head] >= Access.DESTINATION)
    ashore = matrix(size, tail[usable], head[usable], roads.edge_m[usable] + 1)
    aboard = ashore.T.tocsr()
    piers = []
    for landing in np.intersect1d(head[roads.is_ferry], head[~roads.is_ferry]).tolist():
        for junctions in (
            _way_to_network(aboard, landing, network_m),
            _way_to_network(ashore, landing, network_m)[::-1],
        ):
            for start, end in itertools.pairwise(junctions):
                joining = [edge for edge in roads.edges_leaving(start) if head[edge] == end and usable[edge]]
                piers.append(min(joining, key=roads.edge_m.item))
    return with_open_edges(roads, piers)


def with_open_edges(roads: Roads, edges: list[int]) -> Roads:
    """The same roads, with these edges and the gates at their ends open to through traffic."""
    access, flags, gate = roads.access.copy(), roads.flags.copy(), roads.gate.copy()
    access[edges] = gate[roads.head[edges]] = Access.OPEN
    flags[segment_of(np.array(edges, np.int64))] &= ~LOCAL
    return dataclasses.replace(roads, access=access, flags=flags, gate=gate)


def _way_to_network(graph: Any, landing: int, network_m: Array) -> list[int]:
    """The junctions from the nearest point of the largest network in reach, back to the landing."""
    metres, before, _ = spread(graph, np.array([landing]), _LONGEST_PIER_M)
    reached = np.flatnonzero(np.isfinite(metres))
    junctions = [int(reached[np.lexsort((metres[reached], -network_m[reached]))[0]])]
    while junctions[-1] != landing:
        junctions.append(int(before[junctions[-1]]))
    return junctions
