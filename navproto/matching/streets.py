"""A network laid out for the matcher, with all that it reads of a node side by side."""

import numpy as np

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE
from ..kernels.core.layout import owners
from ..kernels.matching.layout import ARC, NO_WAY_OUT, NODE, POINT, Streets
from ..kernels.roads.edges import is_backward, segment_of
from ..network.network import Network
from ..network.snap_flags import PRIVATE_WAY_IN, PRIVATE_WAY_OUT
from ..profiles.flags import PRIVATE

# Between two fixes a driver takes a way that is both short and quick. A metre costs this much, and a second that much.
_COST_PER_M, _COST_PER_S = 0.5, 3.5
# The searches assume that no road is quicker. Where one is, they may overlook it for a way almost as good.
_FAST_M_PER_S = 9.0
# No road or turn counts as slower, or it would pay to overlook a lane or a U-turn that the fixes show.
_SLOW_M_PER_S, _LONGEST_TURN_S = 5.0, 14.0


def lay_out(network: Network, costs: Array | None) -> Streets:
    """`costs` go by arc, and are seconds or like them. All that is open at some hour is open."""
    roads, grid = network.roads, network.grid
    points = np.empty(len(roads.lat), POINT)
    points["x"], points["y"] = (roads.lon - grid.west) * METRES_PER_DEGREE, (roads.lat - grid.south) * METRES_PER_DEGREE
    points["along_m"] = roads.along_m
    driving, turning = _costs(network, costs)
    arcs = np.empty(len(turning), ARC)
    arcs["head"], arcs["cost"] = network.graph.out.links["node"], driving[owners(network.graph.out)] + turning
    arcs["cost"][network.timed.barred_arcs] = np.inf
    return Streets(_nodes(network, points, driving), arcs, points, grid, _COST_PER_M + _COST_PER_S / _FAST_M_PER_S)


def _costs(network: Network, costs: Array | None) -> tuple[Array, Array]:
    """The matcher's own: of driving each node's edge, and of each arc's turn."""
    tail, length_m = owners(network.graph.out), network.length_of_node
    edge_s, turn_s = network.roads.seconds[network.edge], network.turn_s
    if costs is not None:
        # What all the arcs of a node cost, beyond their turns, is the cost of its edge.
        least_s = np.full(len(edge_s), np.inf)
        np.minimum.at(least_s, tail, np.maximum(costs - turn_s, 0))
        edge_s = np.where(np.isinf(least_s), edge_s, least_s)
        turn_s = np.maximum(costs - np.where(np.isinf(edge_s), 0, edge_s)[tail], 0)
    edge_s = np.where(np.isinf(edge_s), np.inf, np.minimum(edge_s, length_m / _SLOW_M_PER_S))
    if not network.roads.manner.needs_room_to_turn:  # or every stray fix would be a step into a side path and back
        turn_s = np.maximum(turn_s, _LONGEST_TURN_S * network.is_u_turn)
    turn_s = np.where(np.isinf(turn_s), np.inf, np.minimum(turn_s, _LONGEST_TURN_S))
    return _COST_PER_M * length_m + _COST_PER_S * edge_s, _COST_PER_S * turn_s


def _nodes(network: Network, points: Array, driving: Array) -> Array:
    roads, star, length_m = network.roads, network.graph.out, network.length_of_node
    nodes = np.empty(len(network.edge), NODE)
    nodes["edge"], nodes["length_m"], nodes["rate"] = network.edge, length_m, driving / np.maximum(length_m, 1e-3)
    # Rounded down, so that no place on an edge lies past its true end.
    nodes["length_m"] = np.where(nodes["length_m"] > length_m, np.nextafter(nodes["length_m"], 0), nodes["length_m"])
    nodes["first_arc"], nodes["stop_arc"] = star.first[:-1], star.first[1:]
    # A barrier stands on the very junction, so a car turns round short of it.
    at_barrier = roads.barrier[roads.head[network.edge]]
    nodes["stop_arc"][at_barrier] = nodes["first_arc"][at_barrier]
    segment, backward = segment_of(network.edge), is_backward(network.edge)
    low, high = roads.first_point[segment], roads.first_point[segment + 1] - 1
    start, end = np.where(backward, high, low), np.where(backward, low, high)
    nodes["first_point"], nodes["start_x"], nodes["start_y"] = start, points["x"][start], points["y"][start]
    nodes["last_point"], nodes["end_x"], nodes["end_y"] = end, points["x"][end], points["y"][end]
    nodes["leaving"] = itself = np.arange(len(nodes))
    local = np.flatnonzero(network.twin != itself)
    is_private = network.snap_flags[segment[local]] & (PRIVATE | PRIVATE_WAY_IN | PRIVATE_WAY_OUT) != 0
    nodes["leaving"][network.twin[local]] = np.where(is_private, NO_WAY_OUT, local)
    return nodes
