"""What the driver asks for, and the costs that express it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Array
from ..graph.hierarchy import customise
from ..kernels.alternatives.overlap import PIECE
from ..kernels.core.layout import NO_HIERARCHY, Digraph, Hierarchy, with_costs
from ..kernels.roads.edges import segment_of
from ..network.network import Network
from ..network.speeds import Speeds
from ..network.timetable import RuleSet
from ..osm.profile import FERRY, MOTORWAY, TOLL, UNPAVED

FLAG_OF_AVOIDABLE = {"motorway": MOTORWAY, "toll": TOLL, "ferry": FERRY, "unpaved": UNPAVED}

# One metre of an avoided road outweighs this many seconds (or metres) of detour.
_AVOIDED_COST_PER_M = 1000.0
# An unknown road counts as this much longer than a familiar one.
_UNFAMILIAR_FACTOR = 1.75
# Turns `short_trip_s` into metres when distance is optimised.
_CITY_M_PER_S = 8.0


@dataclass(frozen=True)
class Preferences:
    """`familiar` holds segments, and is None where no familiar roads were given."""

    optimize: str = "time"
    avoid: tuple[str, ...] = ()
    avoid_streets: frozenset[int] = frozenset()
    familiar: frozenset[int] | None = None


NO_PREFERENCES = Preferences()


class Metric:
    """The turn graph's costs under one set of speeds and preferences.

    An arc's effort is its time or length. Its cost adds the penalties, which no result ever shows.
    """

    def __init__(self, network: Network, speeds: Speeds, preferences: Preferences, in_force: RuleSet) -> None:
        self.in_force, self.state = in_force, network.state_under(in_force)
        self.network, self.speeds, self.preferences = network, speeds.under(network.roads, self.state), preferences
        self.by_time = preferences.optimize == "time"
        self.avoided = self._avoided()
        self.familiar: Array | None = None
        if preferences.familiar is not None:
            self.familiar = np.zeros(len(network.roads.flags), np.bool_)
            self.familiar[list(preferences.familiar)] = True
        self.penalised = self.avoided is not None or self.familiar is not None
        self.is_time = self.by_time and not self.penalised
        self.graph: Digraph = network.graph
        self.hierarchy: Hierarchy = network.hierarchy
        if self.penalised or not self.by_time or speeds.piece_s is not None or self.state is not network.state:
            self.graph, self.hierarchy = with_costs(network.graph, self._arc_costs()), NO_HIERARCHY

    @cached_property
    def pieces(self) -> Array:
        """A PIECE for each arc. Both directions of a segment are one piece."""
        pieces = np.empty(len(self.network.turn_s), PIECE)
        pieces["id"] = segment = segment_of(self.network.edge_of_arc)
        pieces["length"] = self.network.roads.length_m[segment]
        pieces["effort"] = self._driving_effort() + self.by_time * self.network.turn_s
        return pieces

    def prepared(self) -> "Metric":
        if not len(self.hierarchy.rank):
            self.hierarchy = customise(self.network.shape, self.graph)
        return self

    def allowance(self, seconds: float) -> float:
        return seconds if self.by_time else seconds * _CITY_M_PER_S

    def part(self, edge: int, start_m: float, stop_m: float) -> tuple[float, float]:
        """The cost and effort of driving part of an edge; both infinite if it is closed."""
        seconds = self.speeds.seconds(self.network.roads, edge, start_m, stop_m)
        cost = effort = seconds if self.by_time or seconds == np.inf else stop_m - start_m
        if self.familiar is not None and not self.familiar[segment_of(edge)]:
            cost *= _UNFAMILIAR_FACTOR
        if self.avoided is not None and self.avoided[segment_of(edge)]:
            cost += _AVOIDED_COST_PER_M * (stop_m - start_m)
        return cost, effort

    def turn(self, arc: int) -> tuple[float, float]:
        """The cost and effort of the turn that ends an arc."""
        seconds = self.speeds.turn_s.item(arc)
        seconds = seconds if self.by_time or seconds == np.inf else 0.0
        return seconds, seconds

    def _avoided(self) -> Array | None:
        roads, wishes = self.network.roads, self.preferences
        if not wishes.avoid and not wishes.avoid_streets:
            return None
        avoided: Array = roads.flags & sum(FLAG_OF_AVOIDABLE[kind] for kind in wishes.avoid) != 0
        avoided |= np.isin(roads.street, list(wishes.avoid_streets))
        return avoided if avoided.any() else None

    def _driving_effort(self) -> Array:
        edge = self.network.edge_of_arc
        seconds: Array = self.speeds.edge_s[edge]
        return seconds if self.by_time else np.where(np.isinf(seconds), np.inf, self.network.roads.edge_m[edge])

    def _arc_costs(self) -> Array:
        segment, cost = segment_of(self.network.edge_of_arc), self._driving_effort()
        if self.familiar is not None:
            cost *= np.where(self.familiar[segment], 1.0, _UNFAMILIAR_FACTOR)
        if self.avoided is not None:
            cost += _AVOIDED_COST_PER_M * (self.network.roads.length_m * self.avoided)[segment]
        cost += self.by_time * self.network.turn_s
        cost[self.state.closed_arcs] = np.inf
        return cost
