"""A network laid out for the matcher, with all that it reads of a node side by side."""

import numpy as np

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE
from ..kernels.core.layout import owners
from ..kernels.matching.layout import ARC, NO_WAY_OUT, NODE, POINT, Streets
from ..kernels.roads.edges import is_backward, segment_of
from ..network.grid import PRIVATE_WAY_IN, PRIVATE_WAY_OUT
from ..network.network import Network
from ..osm.profile import PRIVATE

# Between two fixes a driver takes a way that is both short and quick. A metre costs this much, and a second that much.
_COST_PER_M, _COST_PER_S = 0.4, 4.5
# The searches assume that no road is quicker. Where one is, they may overlook it for a way almost as good.
_FAST_M_PER_S = 14.0
# No road counts as slower, or it would pay to match fixes in a yard or a lane to the street nearby.
_SLOW_M_PER_S = 6.0


def lay_out(network: Network, costs: Array | None) -> Streets:
    """`costs` go by arc, and are seconds or like them. All that is open at some hour is open."""
    roads, grid, star = network.roads, network.grid, network.graph.out
    points = np.empty(len(roads.lat), POINT)
    points["x"], points["y"] = (roads.lon - grid.west) * METRES_PER_DEGREE, (roads.lat - grid.south) * METRES_PER_DEGREE
    points["along_m"] = roads.along_m

    tail, length_m = owners(star), network.length_of_node
    seconds = roads.seconds[network.edge]
    waived = np.where(np.isinf(seconds), 0, np.maximum(seconds - length_m / _SLOW_M_PER_S, 0))
    costs = np.maximum((seconds[tail] + network.turn_s if costs is None else costs) - waived[tail], 0)
    arcs = np.empty(len(tail), ARC)
    arcs["head"], arcs["cost"] = star.links["node"], _COST_PER_M * length_m[tail] + _COST_PER_S * costs

    # Driving an edge costs no more than its cheapest arc. The rest of an arc's cost is its turn.
    driving = _COST_PER_M * length_m + _COST_PER_S * (seconds - waived)
    np.minimum.at(driving, tail, arcs["cost"].astype(float))

    nodes = np.empty(len(network.edge), NODE)
    nodes["edge"], nodes["length_m"], nodes["rate"] = network.edge, length_m, driving / np.maximum(length_m, 1e-3)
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
    return Streets(nodes, arcs, points, grid, _COST_PER_M + _COST_PER_S / _FAST_M_PER_S)
