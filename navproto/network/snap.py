"""Moving a point onto a road."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE, distance_m
from ..kernels.roads.edges import backward_edge, forward_edge
from ..kernels.roads.nearest import Lines, nearest
from ..kernels.settled import settled
from ..profiles.flags import BRIDGE
from .network import Network
from .roads import Roads
from .snap_flags import CONNECTED, PRIVATE_WAY_IN
from .timed.rules import RoadState
from .walkways import HAS_ENTRANCE, IS_STREET, LONGEST_WALK_M

MAX_SNAP_M = 5000.0
ANY_STREET = np.empty(0, np.int32)
NOTHING_CLOSED = np.empty(0, np.bool_)

# A road where nobody stops wins only coordinates that lie on it.
_ON_THE_ROAD_M = 10.0
# A place this near to a road stands on it, so no other way in is looked for.
_BY_THE_ROAD_M = 40.0
# A house goes to its own street unless that is this much farther than the nearest road.
_OWN_STREET_EXTRA_M = 120.0
# A closed street is a guess at the way in if no address names it, so it must not lead far.
_GUESSED_WALK_M = 600.0
_AT_JUNCTION_M = 0.1
_SAME_POINT_M = 1.0

_nearest = settled(nearest)


class Spot(NamedTuple):
    """A point `along_m` into a segment, `snap_m` from the one asked for; `junction` is -1 between them.

    At the entrance of a street that cars may not take, `walk_m` is how far is left to walk.
    If `edge` is not -1, the spot may be passed in that direction only. A car that is on it at some
    `node` of the turn graph leaves by that.
    """

    segment: int
    along_m: float
    lat: float
    lon: float
    snap_m: float
    junction: int
    walk_m: float = 0.0
    edge: int = -1
    node: int = -1

    @property
    def key(self) -> complex:
        """Equal for two spots that are one place on the road, to the centimetre."""
        return complex(self.junction, -1) if self.junction >= 0 else complex(self.segment, round(self.along_m, 2))


def nearest_spot(
    network: Network,
    lat: float,
    lon: float,
    radius_m: float,
    required: int = 0,
    excluded: int = 0,
    streets: Array = ANY_STREET,
    closed: Array = NOTHING_CLOSED,
    lines: Lines | None = None,
) -> Spot | None:
    """The nearest point on a segment that has all the `required` flags and none of the `excluded`.

    `lines` are the network's with other flags or streets.
    """
    radius = radius_m / METRES_PER_DEGREE
    segment, along_m, lat, lon, degrees = _nearest(
        network.grid,
        lines or network.lines,
        float(lat),
        float(lon),
        radius,
        required | excluded,
        required,
        streets,
        closed,
    )
    if segment < 0:
        return None
    return with_junction(network.roads, Spot(segment, along_m, lat, lon, degrees * METRES_PER_DEGREE, -1))


def with_junction(roads: Roads, spot: Spot) -> Spot:
    """The spot as that of a junction, if it lies on one."""
    segment, along_m, length_m = spot.segment, spot.along_m, roads.length_m.item(spot.segment)
    if along_m > _AT_JUNCTION_M and length_m - along_m > _AT_JUNCTION_M:
        return spot
    at_start = 2 * along_m <= length_m
    junction = roads.head.item(backward_edge(segment) if at_start else forward_edge(segment))
    return Spot(segment, 0.0 if at_start else length_m, spot.lat, spot.lon, spot.snap_m, junction)


def snap(
    network: Network,
    lat: float,
    lon: float,
    streets: Array | None,
    required: int,
    closed: Array,
    state: RoadState | None = None,
) -> Spot | None:
    """Where a car would stop. `streets` is None for bare coordinates, and else the place's own streets.

    A spot with `required` flags stands in for one without, so it is never on private ground. `state` sets those flags.
    """
    lines = network.lines._replace(flags=state.snap_flags) if state else network.lines
    excluded = PRIVATE_WAY_IN if required else 0
    spot = nearest_spot(network, lat, lon, MAX_SNAP_M, required, excluded, ANY_STREET, closed, lines)
    if spot is None:
        return None
    unfit = network.no_stopping | PRIVATE_WAY_IN
    is_ordinary = spot.snap_m <= _BY_THE_ROAD_M and not lines.flags.item(spot.segment) & unfit
    if is_ordinary and (streets is None or not len(streets) or lines.group.item(spot.segment) in streets.tolist()):
        return spot
    around = _Around(network, lines, lat, lon, required, excluded, closed)
    if streets is not None and len(streets) and (own := around.own_street(streets, spot.snap_m + _OWN_STREET_EXTRA_M)):
        return own
    return around.likeliest(spot, is_place=streets is not None)


class _Around(NamedTuple):
    """The roads and walkways around one point."""

    network: Network
    lines: Lines
    lat: float
    lon: float
    required: int
    excluded: int
    closed: Array

    def own_street(self, streets: Array, reach_m: float) -> Spot | None:
        """The street of the address, a drive that leads off it, or its entrance if cars may not take it."""
        own = self.road(reach_m, self.network.no_stopping, streets)
        if own and own.snap_m <= _BY_THE_ROAD_M:
            return own
        drives = self._replace(lines=self.lines._replace(group=self.network.street_served))
        own = drives.road(own.snap_m / 2 if own else reach_m, self.network.no_stopping, streets) or own
        if own:
            return self._entrance(own.snap_m / 2, 0, streets, 2 * own.snap_m) or own
        return (
            self._entrance(reach_m, 0, streets, LONGEST_WALK_M)
            or self.road(reach_m, BRIDGE, streets)
            or self.road(_SAME_POINT_M, 0, streets)  # the bridge itself was asked for
        )

    def likeliest(self, spot: Spot, *, is_place: bool) -> Spot:
        """The nearest spot, unless nobody stops there or another way in is more likely."""
        flags = self.lines.flags.item(spot.segment)
        if flags & self.network.no_stopping and (is_place or spot.snap_m > _ON_THE_ROAD_M):
            reach_m = 3 * spot.snap_m + _OWN_STREET_EXTRA_M * bool(flags & BRIDGE)
            spot = self.road(MAX_SNAP_M if is_place else reach_m, self.network.no_stopping) or spot
        if self.lines.flags.item(spot.segment) & PRIVATE_WAY_IN:
            spot = self.road(2 * spot.snap_m, self.network.no_stopping | PRIVATE_WAY_IN) or spot
        if spot.snap_m <= _BY_THE_ROAD_M:
            return spot
        return self._entrance(min(spot.snap_m / 2, _BY_THE_ROAD_M), IS_STREET, ANY_STREET, _GUESSED_WALK_M) or spot

    def road(self, radius_m: float, excluded: int, streets: Array = ANY_STREET) -> Spot | None:
        network, lines, lat, lon, required, always_excluded, closed = self
        return nearest_spot(network, lat, lon, radius_m, required, always_excluded | excluded, streets, closed, lines)

    def _entrance(self, radius_m: float, kind: int, streets: Array, longest_m: float) -> Spot | None:
        """Where the nearest walkway of this kind leads to a road."""
        ways, flags, radius = self.network.walkways, kind | HAS_ENTRANCE, radius_m / METRES_PER_DEGREE
        segment, along_m, _, _, degrees = nearest(
            ways.grid, ways.lines, self.lat, self.lon, radius, flags, flags, streets, NOTHING_CLOSED
        )
        if segment < 0:
            return None
        ends = (backward_edge(segment), along_m), (forward_edge(segment), ways.length_m.item(segment) - along_m)
        walk_m, edge = min((metres + ways.walk_m.item(edge), edge) for edge, metres in ends)
        if walk_m > longest_m:
            return None
        lat, lon = ways.entrance[edge].tolist()
        unfit = self.network.no_stopping | PRIVATE_WAY_IN
        spot = nearest_spot(
            self.network, lat, lon, _SAME_POINT_M, CONNECTED, unfit, ANY_STREET, self.closed, self.lines
        )
        snap_m = float(distance_m(self.lat, self.lon, lat, lon))
        return spot and spot._replace(snap_m=snap_m, walk_m=max(walk_m + degrees * METRES_PER_DEGREE, snap_m))
