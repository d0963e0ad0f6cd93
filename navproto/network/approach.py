"""Passing a stop in a given direction."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import bearing, turn_angle
from ..kernels.roads.edges import backward_edge, forward_edge, is_backward
from .network import Network
from .roads import Roads
from .snap import Spot, nearest_spot

_FARTHEST_M = 1000.0
_MOST_PIECES_TRIED = 500
# A point nearer to the road's middle than this is on neither side.
_OFF_THE_LINE_M = 0.5


class Approach(NamedTuple):
    """The car heads within `tolerance` degrees of `bearing`. With `kerb`, the place is on its driving side.

    With `across` as well, it is at the far kerb.
    """

    bearing: float = 0.0
    tolerance: float = 180.0
    kerb: bool = False
    across: bool = False


def approached(
    network: Network, lat: float, lon: float, usual: Spot, approach: Approach, required: int, closed: Array
) -> Spot | None:
    """The `usual` spot for the point if it can be passed so, and else the nearest that can."""
    roads = network.roads
    skipped = closed.copy() if len(closed) else np.zeros(len(roads.lat), np.bool_)
    spot: Spot | None = usual
    for _ in range(_MOST_PIECES_TRIED):
        if spot is None:
            break
        point = piece_of(roads, spot, skipped)
        heading = float(bearing(roads.lat[point], roads.lon[point], roads.lat[point + 1], roads.lon[point + 1]))
        both = forward_edge(spot.segment), backward_edge(spot.segment)
        edges = [
            edge
            for edge in both
            if roads.is_open.item(edge)
            and abs(turn_angle(approach.bearing, heading + 180 * is_backward(edge))) <= approach.tolerance
        ]
        if len(edges) == 2 and approach.kerb and spot.snap_m > _OFF_THE_LINE_M and spot.junction < 0:
            is_on_left = turn_angle(heading, bearing(spot.lat, spot.lon, lat, lon)) < 0
            wanted_on_left = roads.keeps_left[spot.segment] != approach.across
            edges = [both[0] if is_on_left == wanted_on_left else both[1]]
        if len(edges) == 2 or (edges and approach.tolerance >= 180 and spot.junction >= 0):
            return spot
        if edges:
            return spot._replace(junction=-1, edge=edges[0])
        skipped[point] = True
        spot = nearest_spot(network, lat, lon, _FARTHEST_M, required, closed=skipped)
    return None


def piece_of(roads: Roads, spot: Spot, skipped: Array) -> int:
    """The point that begins the straight piece on which the spot lies. At a bend, it is one not yet `skipped`."""
    pieces = np.arange(roads.first_point[spot.segment], roads.first_point[spot.segment + 1] - 1)
    off_m = np.maximum(roads.along_m[pieces] - spot.along_m, spot.along_m - roads.along_m[pieces + 1])
    return int(pieces[np.argmin(np.where(skipped[pieces], np.inf, off_m))])
