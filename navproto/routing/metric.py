"""`Metric`: what each road costs for one request."""

import copy
import math
from functools import cached_property
from typing import Self

import numpy as np

from ..base.arrays import Array
from ..kernels.alternatives.overlap import PIECE
from ..kernels.core.layout import Digraph, Hierarchy
from ..kernels.roads.edges import segment_of
from ..kernels.roads.found_paths import Ground
from ..network.network import Network
from ..network.speeds import Speeds
from ..network.timed.relaxed import Rules
from . import influences
from .costed_graph import CostedGraph
from .experience import Habits
from .preferences import FLAG_OF_AVOIDABLE, Preferences

# Turns seconds into metres when distance is optimised.
_CITY_M_PER_S = 8.0
# Breaking one more timed rule outweighs any detour.
_BREACH_COST = 1e7


class Metric:
    """The turn graph's costs under one set of speeds, timed rules and preferences.

    An arc's effort is what is optimised: its length, or its time weighted by any comfort and habit. Its cost adds the
    penalties. Neither is ever shown; real times are in `speeds`. `avoided_edges` and `familiar` mark edges.
    """

    def __init__(
        self,
        network: Network,
        speeds: Speeds,
        preferences: Preferences,
        rules: Rules,
        habits: Habits | None,
        *,
        has_stored_costs: bool = False,
    ) -> None:
        """`speeds` must be those of the rules' state."""
        self.network, self.speeds, self.preferences = network, speeds, preferences
        self._costed_speeds = speeds
        self.in_force, self.state, self.breaches = rules
        self.is_relaxed = len(self.breaches) > 0
        self.edge_flags = network.timed.edge_flags(network.roads, self.in_force)
        self.avoided_edges, self.familiar = self._avoided(), self._familiar()
        self.has_wishes = self.avoided_edges is not None or self.familiar is not None
        self.penalised = self.has_wishes or self.is_relaxed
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
        if self.familiar is not None:
            self._costs = influences.favouring(self._costs, self.familiar)
        if self.avoided_edges is not None:
            self._costs = influences.avoiding(self._costs, self.avoided_edges)
        if self.is_relaxed:
            self._costs = influences.shunning(self._costs, self.breaches, _BREACH_COST)

        self.costed = CostedGraph(network, None if has_stored_costs else self._costs.arc_costs(network, speeds))
        self.graph: Digraph = self.costed.graph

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

    def timed_by(self, speeds: Speeds) -> Self:
        """The same costs and hierarchy, with other real times. Both sets of speeds must close the same roads."""
        other = copy.copy(self)
        other.speeds, other.is_time, other.pieces = speeds, False, self.pieces
        other.ground = self.ground._replace(edge_s=speeds.edge_s, turn_s=speeds.turn_s)
        return other

    @cached_property
    def ground(self) -> Ground:
        roads, speeds = self.network.roads, self.speeds
        return Ground(
            self.network.edge, roads.edge_m, roads.first_point, roads.lat, roads.lon, speeds.edge_s, speeds.turn_s
        )

    @cached_property
    def pieces(self) -> Array:
        """A PIECE for each arc. Both directions of a segment are one piece."""
        pieces = np.empty(len(self.network.turn_s), PIECE)
        pieces["id"] = segment = segment_of(self.network.edge_of_arc)
        pieces["length"] = self.network.roads.length_m[segment]
        pieces["effort"] = (
            self._efforts.arc_costs(self.network, self._costed_speeds)
            if self.penalised
            else self.graph.out.links["cost"] - self._u_turn_cost * self.network.is_u_turn
        )
        return pieces

    @cached_property
    def edge_cost(self) -> Array:
        """Of driving each edge whole."""
        return self._costs.edge_costs(self.network, self._costed_speeds)

    def allowance(self, seconds: float) -> float:
        return seconds if self.by_time else seconds * _CITY_M_PER_S

    def part(self, edge: int, start_m: float, stop_m: float) -> tuple[float, float]:
        """The cost and effort of driving part of an edge; both infinite if it is closed."""
        if stop_m == start_m:
            return 0.0, 0.0
        seconds, metres = self._costed_speeds.seconds(self.network.roads, edge, start_m, stop_m), stop_m - start_m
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
        avoided: Array = self.edge_flags & sum(FLAG_OF_AVOIDABLE[kind] for kind in wishes.avoid) != 0
        avoided |= np.repeat(np.isin(roads.street, list(wishes.avoid_streets)), 2)
        return avoided if avoided.any() else None

    def _familiar(self) -> Array | None:
        if self.preferences.familiar is None:
            return None
        familiar = np.zeros(len(self.network.roads.flags), np.bool_)
        familiar[list(self.preferences.familiar)] = True
        return np.repeat(familiar, 2)
