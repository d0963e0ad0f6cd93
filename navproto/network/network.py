"""A city's roads as the arrays that queries run on."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Array
from ..graph.searcher import Searcher
from ..kernels.core.layout import Digraph, Hierarchy, Rules, Star, owners
from ..kernels.hierarchy.customisation import Shape
from ..kernels.roads.nearest import Grid, Lines
from ..profiles.profile import TurnCosts
from .roads import Roads
from .timed.rules import Nodes, RoadState, TimedRules
from .timed.timetable import RuleSet
from .walkways import Walkways

# Piece ids past the segments', for the part-segments at a trip's ends.
END_PIECES = 1024
# A week of Milan has about 60. Each takes 3 bytes a node.
_STATES_KEPT = 64


@dataclass(frozen=True)
class Network:
    """The turn graph. Node v means being at the start of edge `edge[v]`; node e is edge e itself.

    An arc drives its tail's edge and takes a turn of `turn_s`; its cost in `graph` is the sum, with the edge's
    seconds `weighted`. `graph` and `hierarchy` have the costs of `state`, in which the default timed rules are in
    force; `turn_s` holds at any hour.
    `town_s` is the part of it that is other traffic. Both are 0 if the map `has_own_times`, which are the whole time.
    `is_u_turn` marks the arcs that lead back along their own edge. Their cost also has the profile's penalty.
    `turn_penalty` is a further penalty by arc, or empty if the profile has none.
    `twin` is as in `Layers`. The nodes of edge e are copies[first_copy[e]:first_copy[e + 1]].
    By node, `is_main` is as in `Layers` and `carriageway` as in ramps.py. `street_served` is from `streets_served`.
    The `rejoining` arcs end a way off a carriageway and back; a search by distance adds `rejoining_m` to them.
    """

    roads: Roads
    graph: Digraph
    shape: Shape
    hierarchy: Hierarchy
    turn_s: Array
    town_s: Array
    is_u_turn: Array
    turn_penalty: Array
    edge: Array
    twin: Array
    first_copy: Array
    copies: Array
    is_main: Array
    carriageway: Array
    rejoining: Array
    rejoining_m: Array
    timed: TimedRules
    state: RoadState
    grid: Grid
    walkways: Walkways
    street_served: Array
    restrictions: int
    broken_restrictions: int
    has_own_times: bool
    # The name of the Profile that built it, and the parts of that which a query needs.
    profile: str
    turn_costs: TurnCosts
    no_stopping: int

    @cached_property
    def searcher(self) -> Searcher:
        rules = Rules(self.edge, self.twin, chordless=True)
        return Searcher(rules, self.roads.head[self.edge], len(self.turn_s), len(self.roads.flags) + END_PIECES)

    @cached_property
    def edge_of_arc(self) -> Array:
        edges: Array = self.edge[owners(self.graph.out)]
        return edges

    @cached_property
    def length_of_node(self) -> Array:
        metres: Array = self.roads.edge_m[self.edge]
        return metres

    @cached_property
    def lines(self) -> Lines:
        return Lines(self.roads.lat, self.roads.lon, self.roads.along_m, self.snap_flags, self.roads.street)

    @property
    def snap_flags(self) -> Array:
        return self.state.snap_flags

    def state_under(self, in_force: RuleSet) -> RoadState:
        return self.state if in_force == self.timed.default else self._other_state(in_force)

    @cached_property
    def _other_state(self) -> Callable[[RuleSet], RoadState]:
        nodes = Nodes(self.edge, self.twin, self.is_main, self.state.way_out, self.state.way_in)
        return functools.lru_cache(_STATES_KEPT)(
            functools.partial(self.timed.state, self.roads, nodes, known=self.state)
        )

    def nodes_of(self, edge: int) -> list[int]:
        nodes: list[int] = self.copies[self.first_copy.item(edge) : self.first_copy.item(edge + 1)].tolist()
        return nodes

    @cached_property
    def turns(self) -> Star:
        """Those that are legal at some hour: `graph.out` without the arcs that are for vehicles of other sizes."""
        (first, links), barred = self.graph.out, self.timed.barred_arcs
        if not len(barred):
            return self.graph.out
        return Star((first - np.searchsorted(barred, first)).astype(first.dtype), np.delete(links, barred))

    def turns_from(self, node: int) -> list[tuple[int, int]]:
        """(node, arc) for each of its `turns`."""
        first, links = self.turns
        return [(head, arc) for head, arc, _ in links[first[node] : first[node + 1]].tolist()]
