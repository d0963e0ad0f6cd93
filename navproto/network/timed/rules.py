"""What a set of timed rules does to the turn graph, which has every edge and turn that is legal at some hour."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...kernels.roads.edges import segment_of
from ...profiles.access import Access
from ...profiles.flags import PRIVATE, TOLL
from ..rights import AccessGraph, rights_in
from ..roads import Roads
from ..snap_flags import CAN_ARRIVE, CAN_LEAVE, PRIVATE_WAY_IN, PRIVATE_WAY_OUT
from .caps import TimedCaps
from .timetable import RuleSet, Timetable


class Zone(NamedTuple):
    """The part of the turn graph that depends on the time, before its split into layers and numbered afresh.

    `graph` has the access of the best hour. `node` and `arcs` (as in `Layers`) lead to the network's own numbers.
    """

    graph: AccessGraph
    node: Array
    arcs: Array
    turn_access: TimedCaps


@dataclass(frozen=True, eq=False)
class RoadState:
    """The roads while some rules are in force.

    `closed_edges` and `closed_arcs` list what may not be driven. Edge `slowed_edges[i]` allows at most `slowed_kmh[i]`.
    `way_out` and `way_in` go by node, as in `Rights`. `snap_flags` adds those of snap_flags.py to the segments' flags.
    """

    closed_edges: Array
    closed_arcs: Array
    slowed_edges: Array
    slowed_kmh: Array
    way_out: Array
    way_in: Array
    snap_flags: Array

    def kmh(self, kmh: Array) -> Array:
        """Speeds by edge, as these rules leave them; 0 where closed."""
        limited = kmh.copy()
        limited[self.slowed_edges] = np.minimum(limited[self.slowed_edges], self.slowed_kmh)
        limited[self.closed_edges] = 0
        return limited


class Nodes(NamedTuple):
    """By node of the turn graph. The ways out and in are those of `Rights`, and hold at every hour outside the Zone."""

    edge: Array
    twin: Array
    is_main: Array
    way_out: Array
    way_in: Array


@dataclass(frozen=True)
class TimedRules:
    """`usual` lists the rules that a trip with no departure time obeys.

    `count` and `unreadable` are in ways, gates and restrictions. Rule `touch_rule[i]` bears on edge `touch_edge[i]`:
    those of `edge_access` come first, then those of `edge_kmh`, and then those of turns.
    `edge_free` is 0 while a timed toll is due, which forbids nothing.
    `barred_arcs`, in rising order, are there for vehicles of other sizes, and are closed at every hour.
    """

    timetable: Timetable
    usual: list[int]
    count: int
    unreadable: int
    edge_access: TimedCaps
    edge_kmh: TimedCaps
    edge_free: TimedCaps
    zone: Zone
    touch_rule: Array
    touch_edge: Array
    barred_arcs: Array

    @cached_property
    def default(self) -> RuleSet:
        return frozenset(self.usual)

    @property
    def has_tolls(self) -> bool:
        return len(self.edge_free.at) > 0

    def rules_on(self, edges: Array, *, of_speed: bool = True) -> RuleSet:
        """The rules that may bear on a drive over these edges."""
        touches = np.isin(self.touch_edge, edges)
        if not of_speed:
            touches[len(self.edge_access.at) :][: len(self.edge_kmh.at)] = False
        return frozenset(self.touch_rule[touches].tolist())

    def edge_flags(self, roads: Roads, in_force: RuleSet) -> Array:
        """Those of the roads, less the timed tolls that are not due."""
        timed = self.edge_free.at
        if not len(timed):
            return roads.edge_flags
        flags = roads.edge_flags.copy()
        flags[timed[self.edge_free.applied(np.ones(len(flags), np.int8), in_force)[timed] > 0]] &= ~TOLL
        return flags

    def state(self, roads: Roads, nodes: Nodes, in_force: RuleSet, known: RoadState | None = None) -> RoadState:
        """It is quicker with the state that is `known` for any other rules, since they differ only in the zone."""
        access, kmh = self.edge_access.applied(roads.access, in_force), self.edge_kmh.applied(roads.kmh, in_force)
        zone = self.zone
        turn_access = zone.turn_access.applied(zone.graph.turn_access, in_force)
        rights = rights_in(zone.graph._replace(node_access=access[nodes.edge[zone.node]], turn_access=turn_access))
        way_out, way_in = nodes.way_out.copy(), nodes.way_in.copy()
        for copy in (zone.node, nodes.twin[zone.node]):
            way_out[copy], way_in[copy] = rights.way_out, rights.way_in
        slowed = np.flatnonzero(kmh < roads.kmh)
        nodes = nodes._replace(way_out=way_out, way_in=way_in)
        return RoadState(
            closed_edges=np.flatnonzero((access == Access.CLOSED) & (roads.access > Access.CLOSED)),
            closed_arcs=np.sort(np.append(zone.arcs[(zone.arcs >= 0) & ~rights.allowed], self.barred_arcs)),
            slowed_edges=slowed,
            slowed_kmh=kmh[slowed],
            way_out=way_out,
            way_in=way_in,
            snap_flags=_zone_flags(roads, nodes, zone, known) if known else _snap_flags(roads, nodes),
        )


def _zone_flags(roads: Roads, nodes: Nodes, zone: Zone, known: RoadState) -> Array:
    is_in_zone = np.zeros(len(roads.flags), np.bool_)
    is_in_zone[segment_of(nodes.edge[zone.node])] = True
    within = np.flatnonzero(is_in_zone.take(segment_of(nodes.edge)))
    return np.where(is_in_zone, _snap_flags(roads, Nodes(*(column[within] for column in nodes))), known.snap_flags)


def _snap_flags(roads: Roads, nodes: Nodes) -> Array:
    flags, segment = roads.flags.copy(), segment_of(nodes.edge)
    for way, connects, private in (
        (nodes.way_out, CAN_LEAVE, PRIVATE_WAY_OUT),
        (nodes.way_in, CAN_ARRIVE, PRIVATE_WAY_IN),
    ):
        flags[segment[nodes.is_main & (way > Access.CLOSED)]] |= connects
        flags[segment[way == Access.PRIVATE]] |= private
        flags[segment[way > Access.PRIVATE]] &= ~private
        flags[roads.flags & PRIVATE != 0] |= private
    return flags
