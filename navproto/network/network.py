"""A city's roads as the arrays that queries run on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Array, offsets
from ..base.progress import log
from ..graph.hierarchy import build_shape, customise
from ..graph.searcher import Searcher
from ..kernels.core.dijkstra import new_search
from ..kernels.core.layout import Digraph, Hierarchy, Rules, make_digraph, owners, with_costs
from ..kernels.hierarchy.customisation import Shape
from ..kernels.roads.edges import segment_of
from ..kernels.roads.nearest import Grid, Lines
from ..osm.extract import Extract
from .bans import resolve_bans
from .grid import CAN_ARRIVE, CAN_LEAVE, build_grid
from .roads import Roads, build_roads
from .turns import legal_turns

# Piece ids past the segments', for the part-segments at a trip's ends.
END_PIECES = 1024
_LOOP_MARGIN_S = 0.01


@dataclass(frozen=True)
class Network:
    """The turn graph. Node v means being at the start of edge `edge[v]`; node e is edge e itself.

    An arc drives its tail's edge and takes a turn of `turn_s`; its cost in `graph` is the sum.
    `twin` is as in `Layers`. The nodes of edge e are copies[first_copy[e]:first_copy[e + 1]].
    `snap_flags` adds CAN_LEAVE and CAN_ARRIVE to the segments' flags.
    """

    roads: Roads
    graph: Digraph
    shape: Shape
    hierarchy: Hierarchy
    turn_s: Array
    edge: Array
    twin: Array
    first_copy: Array
    copies: Array
    grid: Grid
    snap_flags: Array
    restrictions: int
    broken_restrictions: int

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

    def nodes_of(self, edge: int) -> list[int]:
        nodes: list[int] = self.copies[self.first_copy[edge] : self.first_copy[edge + 1]].tolist()
        return nodes

    def turns_from(self, node: int) -> list[tuple[int, int]]:
        """(node, arc) for each legal turn."""
        first, links = self.graph.out
        return [(head, arc) for head, arc, _ in links[first[node] : first[node + 1]].tolist()]


def build_network(extract: Extract) -> Network:
    from .layers import split_layers

    log.info("Building the road network...")
    roads = build_roads(extract)
    bans = resolve_bans(roads, extract.restrictions)
    turns, twin, can_leave, can_arrive = split_layers(roads, legal_turns(roads, bans.sequences))
    order = np.argsort(turns.tail, kind="stable")
    tail, edge = turns.tail[order], turns.edge.astype(np.int32)
    drive_s = roads.seconds[edge[tail]]
    graph = make_digraph(len(edge), tail, turns.head[order], drive_s + turns.seconds[order])
    turn_s = _capped_turns(graph, drive_s, turns.seconds[order])
    graph = with_costs(graph, drive_s + turn_s)

    snap_flags = roads.flags.copy()
    snap_flags[segment_of(np.flatnonzero(can_leave[: len(roads.head)]))] |= CAN_LEAVE
    snap_flags[segment_of(edge[can_arrive])] |= CAN_ARRIVE
    del turns, order, tail, drive_s
    log.info("Preparing fast searches...")
    shape = build_shape(graph)
    return Network(
        roads=roads,
        graph=graph,
        shape=shape,
        hierarchy=customise(shape, graph),
        turn_s=turn_s,
        edge=edge,
        twin=twin.astype(np.int32),
        first_copy=offsets(np.bincount(edge)).astype(np.int32),
        copies=np.argsort(edge, kind="stable").astype(np.int32),
        grid=build_grid(roads),
        snap_flags=snap_flags,
        restrictions=bans.obeyed,
        broken_restrictions=bans.broken,
    )


def _capped_turns(graph: Digraph, drive_s: Array, turn_s: Array) -> Array:
    """Make every turn cheaper than any loop that avoids it, so that no fastest route has a needless loop."""
    from ..kernels.roads.detours import least_costs

    least = np.empty(len(turn_s))
    least_costs(graph.out, new_search(len(graph.out.first) - 1), least)
    return np.where(least < drive_s + turn_s, np.maximum(least - drive_s - _LOOP_MARGIN_S, 0), turn_s)
