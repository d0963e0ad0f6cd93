"""Simulated drives, for the follower: a steady car, and a receiver whose error wanders."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE, distance_m
from ..directions.lines import joined_line
from ..directions.route import Route, legs_of
from ..kernels.roads.edges import reverse
from ..network.network import Network
from ..network.speeds import Speeds
from ..routing.leg import Path, leg_along

SPEED, ERROR_M, ERROR_MEMORY_S = 10.0, 7.0, 20.0
# A wrong turn is at least this far from both ends of the route, and the car drives on for this far.
_CLEAR_OF_ENDS_M, _ASTRAY_M = 200.0, 400.0
_TRIES = 20


class Trace(NamedTuple):
    """By second: the fix, and how far the car has really driven."""

    lat: Array
    lon: Array
    driven_m: Array


def simulated(
    line: Array, rng: np.random.Generator, error_m: float = ERROR_M, memory_s: float = ERROR_MEMORY_S
) -> Trace:
    """Along rows of (lon, lat). The error is `error_m` in each axis, and forgets itself over `memory_s`."""
    lon, lat = line.T
    along_m = np.append(0, distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]).cumsum())
    driven_m, kept = np.append(np.arange(0, along_m[-1], SPEED), along_m[-1]), np.exp(-1 / memory_s)
    errors = rng.normal(0, error_m / METRES_PER_DEGREE, (len(driven_m), 2))
    for second in range(1, len(errors)):
        errors[second] = kept * errors[second - 1] + np.sqrt(1 - kept**2) * errors[second]
    east = errors[:, 1] / np.cos(np.radians(lat[0]))
    return Trace(np.interp(driven_m, along_m, lat) + errors[:, 0], np.interp(driven_m, along_m, lon) + east, driven_m)


def wrong_turn(network: Network, route: Route, rng: np.random.Generator) -> tuple[Array, float] | None:
    """The line of a car that leaves the route by a legal turn and drives on at random, and how far along it leaves."""
    [leg] = legs_of(route)
    ends_m, own = leg.metres.cumsum(), set(leg.path.edges.tolist())
    junctions = np.flatnonzero((ends_m > _CLEAR_OF_ENDS_M) & (ends_m < ends_m[-1] - _CLEAR_OF_ENDS_M))
    for last in rng.permutation(junctions)[:_TRIES].tolist():
        nodes, arcs, astray_m = leg.path.nodes[: last + 1].tolist(), leg.path.arcs[:last].tolist(), 0.0
        while astray_m < _ASTRAY_M and (turns := _turns_away(network, nodes, own)):
            node, arc = turns[rng.integers(len(turns))]
            nodes, arcs, astray_m = [*nodes, node], [*arcs, arc], astray_m + network.length_of_node.item(node)
        if astray_m >= _ASTRAY_M:
            roads, path_nodes = network.roads, np.array(nodes, np.int32)
            stop_m = network.length_of_node.item(nodes[-1])
            path = Path(path_nodes, network.edge[path_nodes], np.array(arcs, np.int32), leg.path.start_m, stop_m)
            return joined_line(roads, [leg_along(roads, Speeds(roads.seconds, network.turn_s), path)]), ends_m.item(
                last
            )
    return None


def _turns_away(network: Network, nodes: list[int], route_edges: set[int]) -> list[tuple[int, int]]:
    """Into through roads that are neither the route's nor driven already, in either direction."""
    driven = route_edges | set(network.edge[nodes].tolist())
    return [
        (node, arc)
        for node, arc in network.turns_from(nodes[-1])
        if (edge := network.edge.item(node)) not in driven
        and reverse(edge) not in driven
        and network.twin.item(edge) == edge
    ]
