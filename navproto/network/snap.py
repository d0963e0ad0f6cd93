"""Moving a point onto a road."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE
from ..kernels.roads.edges import backward_edge, forward_edge
from ..kernels.roads.nearest import nearest
from ..osm.profile import FERRY, MOTORWAY, TUNNEL
from .network import Network

MAX_SNAP_M = 5000.0
ANY_STREET = np.empty(0, np.int32)
NOTHING_CLOSED = np.empty(0, np.bool_)

# Nobody parks on these, so they win only a point that lies on them.
_NO_STOPPING = MOTORWAY | TUNNEL | FERRY
_ON_THE_ROAD_M = 10.0
# A house goes to its own street unless that is this much farther than the nearest road.
_OWN_STREET_EXTRA_M = 120.0
_AT_JUNCTION_M = 0.1


class Spot(NamedTuple):
    """A point `along_m` into a segment, `snap_m` from the one asked for; `junction` is -1 between them."""

    segment: int
    along_m: float
    lat: float
    lon: float
    snap_m: float
    junction: int


def nearest_spot(
    network: Network,
    lat: float,
    lon: float,
    radius_m: float,
    required: int = 0,
    excluded: int = 0,
    streets: Array = ANY_STREET,
    closed: Array = NOTHING_CLOSED,
) -> Spot | None:
    """The nearest point on a segment that has all the `required` flags and none of the `excluded`."""
    radius = radius_m / METRES_PER_DEGREE
    segment, along_m, lat, lon, degrees = nearest(
        network.grid, network.lines, lat, lon, radius, required | excluded, required, streets, closed
    )
    if segment < 0:
        return None
    junction, length_m = -1, network.roads.length_m.item(segment)
    if min(along_m, length_m - along_m) <= _AT_JUNCTION_M:
        at_start = 2 * along_m <= length_m
        arriving = backward_edge(segment) if at_start else forward_edge(segment)
        junction = network.roads.head.item(arriving)
        along_m = 0.0 if at_start else length_m
    return Spot(segment, along_m, lat, lon, degrees * METRES_PER_DEGREE, junction)


def snap(network: Network, lat: float, lon: float, streets: Array | None, required: int, closed: Array) -> Spot | None:
    """Where a car would stop. `streets` is None for bare coordinates, and else the place's own streets."""
    spot = nearest_spot(network, lat, lon, MAX_SNAP_M, required, closed=closed)
    if spot is None:
        return None
    if streets is not None and len(streets):
        reach_m = spot.snap_m + _OWN_STREET_EXTRA_M
        for excluded in (_NO_STOPPING, 0):
            if own := nearest_spot(network, lat, lon, reach_m, required, excluded, streets, closed):
                return own
    if network.snap_flags.item(spot.segment) & _NO_STOPPING and (streets is not None or spot.snap_m > _ON_THE_ROAD_M):
        reach_m = 3 * spot.snap_m if streets is None else MAX_SNAP_M
        return nearest_spot(network, lat, lon, reach_m, required, _NO_STOPPING, closed=closed) or spot
    return spot
