"""What the driver asks for, and the costs that express it."""

import math
import threading
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..base.arrays import Array
from ..graph.customising import customise, uncustomised
from ..kernels.alternatives.overlap import PIECE
from ..kernels.core.layout import Digraph, Hierarchy, with_costs
from ..kernels.roads.edges import segment_of
from ..network.network import Network
from ..network.speeds import Speeds
from ..network.timetable import RuleSet
from ..osm.profile import FERRY, MOTORWAY, TOLL, UNPAVED
from . import influences
from .experience import Habits

FLAG_OF_AVOIDABLE = {"motorway": MOTORWAY, "toll": TOLL, "ferry": FERRY, "unpaved": UNPAVED}

# Turns `short_trip_s` into metres when distance is optimised.
_CITY_M_PER_S = 8.0
# About what customising takes. Costs that are used this often will be used again, however short their trips.
_CUSTOMISING_S_PER_EDGE, _MOST_PLAIN_SEARCHES = 1e-7, 25


@dataclass(frozen=True)
class Preferences:
    """`familiar` holds segments, and is None where no familiar roads were given."""

    optimize: str = "time"
    avoid: tuple[str, ...] = ()
    avoid_streets: frozenset[int] = frozenset()
    familiar: frozenset[int] | None = None


NO_PREFERENCES = Preferences()


class Metric:
    """The turn graph's costs under one set of speeds, timed rules and preferences.

    An arc's effort is what is optimised: its time, its length or its cost by habit. Its cost adds the penalties.
    Neither is ever shown; real times are in `speeds`. `avoided_edges` marks edges, and `familiar` segments.
    """

    def __init__(
        self, network: Network, speeds: Speeds, preferences: Preferences, in_force: RuleSet, habits: Habits | None
    ) -> None:
        """`speeds` must be those under the rules in force."""
        self.network, self.speeds, self.preferences = network, speeds, preferences
        self.in_force, self.state = in_force, network.state_under(in_force)
        self.avoided_edges, self.familiar = self._avoided(), self._familiar()
        self.penalised = self.avoided_edges is not None or self.familiar is not None
        self.by_time = preferences.optimize != "distance"
        self.is_time = preferences.optimize == "time" and not self.penalised

        if habits is not None and preferences.optimize == "usual":
            self._efforts = influences.by_habit(speeds, habits)
        else:
            self._efforts = influences.by_time(speeds) if self.by_time else influences.by_distance(network, speeds)
        self._costs = self._efforts
        if self.familiar is not None:
            self._costs = influences.favouring(self._costs, np.repeat(self.familiar, 2))
        if self.avoided_edges is not None:
            self._costs = influences.avoiding(self._costs, self.avoided_edges)

        self.graph: Digraph = network.graph
        self.hierarchy: Hierarchy = network.hierarchy
        arc_costs = self._costs.arc_costs(network, speeds)
        if not np.array_equal(arc_costs, network.graph.out.links["cost"]):
            self.graph, self.hierarchy = with_costs(network.graph, arc_costs), uncustomised(network.shape)
        self._searches, self._spent_s, self._customising = 0, 0.0, threading.Lock()

    def count_search(self, seconds: float) -> None:
        """Customise the hierarchy once searches without it have taken as long as that will. Other threads go on."""
        if not len(self.hierarchy.order):
            return
        self._searches += 1
        self._spent_s += seconds if self._searches > 1 else 0  # the first also loads the kernels
        is_earned = self._spent_s >= _CUSTOMISING_S_PER_EDGE * len(self.network.shape.upper)
        if (is_earned or self._searches >= _MOST_PLAIN_SEARCHES) and not self._customising.locked():
            self.prepared()

    def prepared(self) -> Self:
        """With its hierarchy, if the network has one. The answers are the same, only faster."""
        with self._customising:
            if len(self.hierarchy.order):
                self.hierarchy = customise(self.network.shape, self.graph)
        return self

    @cached_property
    def pieces(self) -> Array:
        """A PIECE for each arc. Both directions of a segment are one piece."""
        pieces = np.empty(len(self.network.turn_s), PIECE)
        pieces["id"] = segment = segment_of(self.network.edge_of_arc)
        pieces["length"] = self.network.roads.length_m[segment]
        pieces["effort"] = (
            self._efforts.arc_costs(self.network, self.speeds) if self.penalised else self.graph.out.links["cost"]
        )
        return pieces

    @cached_property
    def edge_cost(self) -> Array:
        """Of driving each edge whole."""
        return self._costs.edge_costs(self.network, self.speeds)

    def allowance(self, seconds: float) -> float:
        return seconds if self.by_time else seconds * _CITY_M_PER_S

    def part(self, edge: int, start_m: float, stop_m: float) -> tuple[float, float]:
        """The cost and effort of driving part of an edge; both infinite if it is closed."""
        seconds, metres = self.speeds.seconds(self.network.roads, edge, start_m, stop_m), stop_m - start_m
        if self.is_time or seconds == math.inf:
            return seconds, seconds
        costs, efforts = self._costs, self._efforts
        return (
            seconds * costs.per_second.item(edge) + metres * costs.per_metre.item(edge),
            seconds * efforts.per_second.item(edge) + metres * efforts.per_metre.item(edge),
        )

    def turn(self, arc: int) -> tuple[float, float]:
        """The cost and effort of the turn that ends an arc."""
        return self._costs.turn.item(arc), self._efforts.turn.item(arc)

    def _avoided(self) -> Array | None:
        roads, wishes = self.network.roads, self.preferences
        if not wishes.avoid and not wishes.avoid_streets:
            return None
        avoided: Array = roads.edge_flags & sum(FLAG_OF_AVOIDABLE[kind] for kind in wishes.avoid) != 0
        avoided |= np.repeat(np.isin(roads.street, list(wishes.avoid_streets)), 2)
        return avoided if avoided.any() else None

    def _familiar(self) -> Array | None:
        if self.preferences.familiar is None:
            return None
        familiar = np.zeros(len(self.network.roads.flags), np.bool_)
        familiar[list(self.preferences.familiar)] = True
        return familiar
