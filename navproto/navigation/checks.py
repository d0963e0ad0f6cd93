"""Kernels check nothing, so a path that comes from outside is checked here."""

import numpy as np

from ..base.geo import distance_m
from ..network.network import Network
from ..routing.leg import Leg, Path, spot_on

_SAME_PLACE_M, _ROUNDING_M = 1.0, 0.01


def is_a_walk(network: Network, path: Path) -> bool:
    """Whether each arc leads from its node's edge to the next one's, and the ends lie on their edges."""
    nodes, edges, arcs, start_m, stop_m = path
    if not len(nodes) == len(edges) == len(arcs) + 1 or nodes.min() < 0 or nodes.max() >= len(network.edge):
        return False
    if len(arcs) and (arcs.min() < 0 or arcs.max() >= len(network.turn_s)):
        return False
    after = network.edge[network.graph.out.links["node"][arcs]]
    if not (np.array_equal(network.edge[nodes], edges) and network.roads.is_open[edges].all()):
        return False
    if not (np.array_equal(network.edge_of_arc[arcs], edges[:-1]) and np.array_equal(after, edges[1:])):
        return False
    first_m, last_m = network.roads.edge_m[edges[[0, -1]]].tolist()
    is_forwards = len(arcs) > 0 or start_m <= stop_m + _ROUNDING_M
    return bool(0 <= start_m <= first_m + _ROUNDING_M and 0 <= stop_m <= last_m + _ROUNDING_M and is_forwards)


def is_on_the_map(network: Network, leg: Leg) -> bool:
    """Whether a leg is one of this network's, and not of another city or build."""
    if not is_a_walk(network, leg.path):
        return False
    end, claimed = spot_on(network.roads, leg.path.edges.item(-1), leg.path.stop_m), leg.spots[1]
    is_a_spot = claimed.segment < len(network.roads.flags) and claimed.junction < len(network.roads.gate)
    return is_a_spot and bool(distance_m(end.lat, end.lon, claimed.lat, claimed.lon) <= _SAME_PLACE_M)
