"""What a driver's wishes add to the cost of roads. They never lower one, so the plain costs can guide a search."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, runs
from ..graph.searcher import Discount
from ..kernels.roads.edges import forward_edge, reverse
from ..network.network import Network
from .preferences import FLAG_OF_AVOIDABLE, Preferences

# One metre of an avoided road outweighs this many seconds (or metres) of detour.
_AVOIDED_COST_PER_M = 1000.0
# An unknown road counts as longer than a familiar one by this share.
_UNFAMILIAR_SHARE = 0.75


class WishedRoads(NamedTuple):
    """Both mark edges, or are None where nothing is wished for."""

    avoided: Array | None = None
    familiar: Array | None = None

    def on_part(self, edge: int, cost: float, metres: float) -> float:
        """The surcharge for driving so much of an edge."""
        extra = 0.0 if self.familiar is None or self.familiar.item(edge) else _UNFAMILIAR_SHARE * cost
        return extra + _AVOIDED_COST_PER_M * metres if self.avoided is not None and self.avoided.item(edge) else extra

    def on_nodes(self, network: Network, node_costs: Array) -> Array:
        """`node_costs` are those of driving each node's edge, and 0 where it is closed."""
        if self.familiar is None:
            by_node = np.zeros(len(node_costs))
        else:
            by_node = _UNFAMILIAR_SHARE * node_costs
            by_node[_nodes_of(network, self.familiar)] = 0
        if self.avoided is not None:
            nodes = _nodes_of(network, self.avoided)
            by_node[nodes] += _AVOIDED_COST_PER_M * network.length_of_node[nodes]
        return by_node

    def discount(self, network: Network, node_costs: Array) -> Discount:
        """Of these costs, beside those of a driver who knows no road."""
        assert self.familiar is not None
        nodes = _nodes_of(network, self.familiar)
        return Discount(nodes, _UNFAMILIAR_SHARE * node_costs[nodes], 1 / (1 + _UNFAMILIAR_SHARE))


def wished_roads(network: Network, edge_flags: Array, wishes: Preferences) -> WishedRoads:
    avoided = familiar = None
    if wishes.avoid_streets:
        avoided = _edges_of(network, network.roads.segments_on(wishes.avoid_streets))
    if wishes.avoid:
        of_kinds = edge_flags & sum(FLAG_OF_AVOIDABLE[kind] for kind in wishes.avoid) != 0
        avoided = of_kinds if avoided is None else avoided | of_kinds
    if wishes.familiar is not None:
        familiar = _edges_of(network, np.fromiter(wishes.familiar, np.int64))
    return WishedRoads(avoided if avoided is not None and avoided.any() else None, familiar)


def _edges_of(network: Network, segments: Array) -> Array:
    marks, forward = np.zeros(len(network.roads.edge_m), np.bool_), forward_edge(segments)
    marks[forward] = marks[reverse(forward)] = True
    return marks


def _nodes_of(network: Network, marks: Array) -> Array:
    edges = np.flatnonzero(marks)
    first = network.first_copy[edges]
    nodes: Array = network.copies[runs(first, network.first_copy[edges + 1] - first)]
    return nodes
