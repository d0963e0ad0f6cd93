"""A path between two stops, and its times. Both are plain records, which hold nothing of the city."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

from ..base.arrays import Array
from ..base.geo import Point
from ..kernels.roads.edges import is_backward, segment_of
from ..kernels.roads.timing import time_edges
from ..network.roads import Roads
from ..network.snap import Spot
from ..network.speeds import Speeds


class Path(NamedTuple):
    """Any walk of the turn graph: its nodes, their edges, and the arc after each but the last.

    It starts `start_m` along its first edge and stops `stop_m` along its last.
    """

    nodes: Array
    edges: Array
    arcs: Array
    start_m: float
    stop_m: float


class Timing(NamedTuple):
    """`by_edge` has an EDGE_TIME for each edge of a path."""

    by_edge: Array
    distance_m: float
    duration_s: float


def time_path(roads: Roads, speeds: Speeds, path: Path) -> Timing:
    """The real time of a path, whatever it was chosen for, at one set of speeds. Every time comes from here.

    A search times its own paths by the same kernel, unless traffic varies the speed along an edge.
    """
    _, edges, arcs, start_m, stop_m = path
    first, last_start_m = edges.item(0), start_m if len(edges) == 1 else 0.0
    first_stop_m = roads.edge_m.item(first)
    ends = (
        first_stop_m - start_m,
        speeds.seconds(roads, first, start_m, first_stop_m),
        stop_m - last_start_m,
        speeds.seconds(roads, edges.item(-1), last_start_m, stop_m),
    )
    return Timing(*time_edges(roads.edge_m, speeds.edge_s, speeds.turn_s, edges, arcs, ends))


class Leg(NamedTuple):
    """A timed path from one spot to another. `cost` is what its search minimised, and `through` its through-node.

    `may_turn_round` is False if it is known to have no U-turn.
    The car stays `pause_s` at the first spot before it sets out. Of `duration_s`, it waits `wait_s` for roads to open.
    `toll_m` are the metres whose toll is due as they are entered. Only a `Timeline` counts them, where tolls are timed.
    """

    path: Path
    spots: tuple[Spot, Spot]
    times: Array
    distance_m: float
    duration_s: float
    cost: float = 0.0
    through: Point | None = None
    may_turn_round: bool = True
    pause_s: float = 0.0
    wait_s: float = 0.0
    toll_m: float = 0.0

    @property
    def metres(self) -> Array:
        """By edge."""
        return self.times["metres"]

    @property
    def seconds(self) -> Array:
        """By edge, each with the turn at its end."""
        seconds: Array = self.times["driving_s"] + self.times["turn_s"]
        return seconds


Legs = tuple[Leg, ...]


def leg_along(roads: Roads, speeds: Speeds, path: Path) -> Leg:
    """For a path that was given, not searched for."""
    spots = spot_on(roads, path.edges.item(0), path.start_m), spot_on(roads, path.edges.item(-1), path.stop_m)
    return Leg(path, spots, *time_path(roads, speeds, path))


def total_seconds(legs: Sequence[Leg]) -> float:
    return sum([leg.duration_s for leg in legs])


def weighted_seconds(roads: Roads, leg: Leg) -> float:
    """Its time as it counts when routes are chosen."""
    if not roads.is_weighted:
        return leg.duration_s
    return leg.duration_s + float(leg.times["driving_s"] @ (roads.cost_factor[leg.path.edges] - 1))


def elapsed_seconds(legs: Sequence[Leg]) -> float:
    """With the stays at stops."""
    return sum([leg.pause_s + leg.duration_s for leg in legs])


def total_metres(legs: Sequence[Leg]) -> float:
    return sum([leg.distance_m for leg in legs])


def metres_on_edges(legs: Sequence[Leg], chosen: Array) -> float:
    return sum(float(leg.metres @ chosen[leg.path.edges]) for leg in legs)


def spot_on(roads: Roads, edge: int, at_m: float) -> Spot:
    segment = segment_of(edge)
    along_m = float(roads.edge_m.item(edge) - at_m if is_backward(edge) else at_m)
    first, last = roads.first_point.item(segment), roads.first_point.item(segment + 1) - 1
    after = bisect.bisect_left(roads.along_m, along_m, first + 1, last)
    start_m, end_m = roads.along_m.item(after - 1), roads.along_m.item(after)
    share = (along_m - start_m) / (end_m - start_m) if end_m > start_m else 0.0
    lat, lon = ((1 - share) * axis.item(after - 1) + share * axis.item(after) for axis in (roads.lat, roads.lon))
    return Spot(segment, along_m, lat, lon, 0.0, -1)
