"""`Metric`: what each road costs for one request."""

import copy
import math
from functools import cached_property, partial
from typing import Self

import numpy as np

from ..base.arrays import Array
from ..kernels.alternatives.overlap import PIECE
from ..kernels.core.layout import Digraph, Hierarchy
from ..kernels.roads.edges import segment_of
from ..kernels.roads.found_paths import Ground, times_agree
from ..kernels.settled import settled
from ..network.network import Network
from ..network.speeds import Speeds
from ..network.timed.relaxed import Rules
from . import influences
from .costed_graph import CostedGraph, DiscountedGraph, GuidedGraph, SurchargedGraph
from .experience import Habits
from .preferences import Preferences
from .surcharges import WishedRoads, wished_roads

# Turns seconds into metres when distance is optimised.
_CITY_M_PER_S = 8.0
# Breaking one more timed rule outweighs any detour.
_BREACH_COST = 1e7

_times_agree = settled(times_agree)


class Metric:
    """The turn graph's costs under one set of speeds, timed rules and preferences.

    An arc's effort is what is optimised: its length, or its time weighted by any comfort and habit. Its cost adds the
    penalties. Neither is ever shown; real times are in `speeds`.

    If it has a `similar` one, that costs as much on most roads and more on none. Alternatives are looked for there
    first, and stand if they meet no difference: the first is then still the best, and no shortcut has been added.
    """

    def __init__(
        self,
        network: Network,
        speeds: Speeds,
        optimize: str,
        rules: Rules,
        habits: Habits | None,
        *,
        has_stored_costs: bool = False,
        lower: "Metric | None" = None,
        is_similar: bool = False,
    ) -> None:
        """`speeds` must be those of the rules' state. A `lower` one has no higher cost on any arc."""
        preferences = Preferences(optimize)
        self.network, self.speeds, self.preferences = network, speeds, preferences
        self.costed_speeds = speeds
        self.in_force, self.state, self.breaches = rules
        self.is_relaxed = len(self.breaches) > 0
        self.edge_flags = network.timed.edge_flags(network.roads, self.in_force)
        self.wished = WishedRoads()
        self.has_wishes, self.penalised = False, self.is_relaxed
        self.by_time = preferences.optimize != "distance"
        self.is_time = preferences.optimize == "time" and not self.penalised and not network.roads.is_weighted

        habits = habits if preferences.optimize == "usual" else None
        if habits is not None:
            self._efforts = influences.by_habit(speeds, habits)
        else:
            self._efforts = influences.by_time(speeds) if self.by_time else influences.by_distance(network, speeds)
        self._efforts = influences.by_comfort(self._efforts, network)
        if self.by_time:
            self._efforts = influences.sparing_turns(self._efforts, network, habits)
        self._u_turn_cost = self.allowance(network.turn_costs.u_turn_penalty_s)
        self._costs = influences.shunning(self._efforts, network.is_u_turn, self._u_turn_cost)
        if self.is_relaxed:
            self._costs = influences.shunning(self._costs, self.breaches, _BREACH_COST)

        costs = partial(self._costs.arc_costs, network, speeds)
        self._lower, self.similar = lower, lower if is_similar else None
        self.same_efforts: Metric | None = None
        if lower:
            self.costed: CostedGraph = GuidedGraph(network, lower.costed, costs)
        else:
            self.costed = CostedGraph(network, None if has_stored_costs else costs())

    @property
    def avoided_edges(self) -> Array | None:
        return self.wished.avoided

    @property
    def familiar(self) -> Array | None:
        return self.wished.familiar

    @property
    def graph(self) -> Digraph:
        return self.costed.graph

    @property
    def hierarchy(self) -> Hierarchy:
        return self.costed.hierarchy

    @property
    def has_traffic(self) -> bool:
        """Whether a traffic table sets any of its speeds."""
        return self.speeds.piece_s is not None

    def prepared(self) -> Self:
        """With its hierarchy, if the network has one."""
        self.costed.customise()
        return self

    def with_wishes(self, preferences: Preferences, stranger: "Metric | None" = None) -> Self:
        """With the roads that they avoid or do not know made dearer. It shares nearly all its arrays with this one.

        Where few roads are familiar, the metric of a `stranger` who knows none speeds up the searches.
        """
        wished = wished_roads(self.network, self.edge_flags, preferences)
        other = copy.copy(self)
        other.preferences, other.same_efforts = preferences, self
        if wished.avoided is not None or wished.familiar is not None:
            other.wished, other.has_wishes, other.penalised, other.is_time = wished, True, True, False
            surcharged = self.network, self.costed, lambda: wished.on_nodes(self.network, self.node_costs)
            if stranger:
                discount = wished.discount(self.network, self.node_costs)
                other.costed = DiscountedGraph(*surcharged, stranger.costed, discount)
            else:
                other.costed = SurchargedGraph(*surcharged)
            # Most trips would meet an unknown road, or a motorway.
            other.similar = self if wished.familiar is None and "motorway" not in preferences.avoid else None
            vars(other).pop("edge_cost", None)
        return other

    def costs_as_similar(self, links: Array) -> bool:
        """Whether paths that were found with the `similar` one cost the same here."""
        assert self.similar
        if self.wished.avoided is not None:
            return not self.wished.avoided.take(self.network.edge.take(links["node"])).any()
        return _times_agree(links, self.costed_ground, self.similar.costed_ground)

    def timed_by(self, speeds: Speeds) -> Self:
        """The same costs and hierarchy, with other real times. Both sets of speeds must close the same roads."""
        other = copy.copy(self)
        other.speeds, other.is_time, other.same_efforts = speeds, False, self
        other.ground = self.costed_ground._replace(edge_s=speeds.edge_s, turn_s=speeds.turn_s)
        return other

    @cached_property
    def ground(self) -> Ground:
        """With the real times."""
        return self.costed_ground

    @cached_property
    def costed_ground(self) -> Ground:
        roads, speeds = self.network.roads, self.costed_speeds
        return Ground(
            self.network.edge, roads.edge_m, roads.first_point, roads.lat, roads.lon, speeds.edge_s, speeds.turn_s
        )

    @cached_property
    def pieces(self) -> Array:
        """A PIECE for each arc. Both directions of a segment are one piece."""
        if self.same_efforts:
            return self.same_efforts.pieces
        if self._lower:
            pieces = self._lower.pieces.view(np.uint8).copy().view(PIECE)  # as bytes, which is much quicker
        else:
            pieces = np.empty(len(self.network.turn_s), PIECE)
            pieces["id"] = segment = segment_of(self.network.edge_of_arc)
            pieces["length"] = self.network.roads.length_m[segment]
        pieces["effort"] = (
            self._efforts.arc_costs(self.network, self.costed_speeds)
            if self.penalised
            else self.graph.out.links["cost"] - self._u_turn_cost * self.network.is_u_turn
        )
        return pieces

    @cached_property
    def edge_cost(self) -> Array:
        """Of driving each edge whole."""
        costs = self._costs.edge_costs(self.network, self.costed_speeds)
        if self.has_wishes:
            costs += self.wished.on_nodes(self.network, self.node_costs)[: len(costs)]
        return costs

    @cached_property
    def node_costs(self) -> Array:
        """Of driving each node's edge, before any wishes; 0 where it is closed."""
        costs = self._costs.edge_costs(self.network, self.costed_speeds)[self.network.edge]
        return np.where(costs < np.inf, costs, 0.0)

    def allowance(self, seconds: float) -> float:
        return seconds if self.by_time else seconds * _CITY_M_PER_S

    def part(self, edge: int, start_m: float, stop_m: float) -> tuple[float, float]:
        """The cost and effort of driving part of an edge; both infinite if it is closed."""
        if stop_m == start_m:
            return 0.0, 0.0
        seconds, metres = self.costed_speeds.seconds(self.network.roads, edge, start_m, stop_m), stop_m - start_m
        if self.is_time or seconds == math.inf:
            return seconds, seconds
        effort = seconds * self._efforts.per_second.item(edge) + metres * self._efforts.per_metre.item(edge)
        return effort + self.wished.on_part(edge, effort, metres), effort

    def turn(self, arc: int) -> tuple[float, float]:
        """The cost and effort of the turn that ends an arc."""
        return self._costs.turn.item(arc), self._efforts.turn.item(arc)
