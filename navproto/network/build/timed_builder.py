"""From a map's timed caps to the `TimedRules` of its turn graph."""

import dataclasses
import datetime
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...kernels.roads.edges import reverse
from ...profiles.access import Access
from ..rights import AccessGraph
from ..roads import Roads
from ..timed.caps import TimedCaps
from ..timed.rules import TimedRules, Zone
from ..timed.timetable import Timetable
from .bans import Edges
from .layers import Layers, Levels
from .map_caps import MapCaps, caps_from
from .turns import Turns


class Calendar(NamedTuple):
    """When a map's rules are in force. As in `TimedRules`, whose `count` is of these `elements`."""

    timetable: Timetable
    usual: list[int]
    elements: int
    unreadable: int


def turn_access(roads: Roads, turns: Turns) -> Array:
    """By turn: the Access of the gate that it passes, at the best hour."""
    return np.where(_passes(turns), roads.gate[_junctions(roads, turns)], Access.OPEN).astype(np.int8)


def turn_caps(roads: Roads, turns: Turns, caps: MapCaps, completing: dict[Edges, list[int]]) -> TimedCaps:
    """Those of timed gates and timed bans, by turn."""
    rows: list[tuple[int, int, float]] = []
    junction, gates = _junctions(roads, turns), caps.gate_access
    gated = np.flatnonzero(np.isin(junction, gates.at) & _passes(turns))
    for rule, gate, most in zip(*gates, strict=True):
        rows += [(rule, turn, most) for turn in gated[junction[gated] == gate]]
    rows += [(rule, turn, Access.CLOSED) for rule, edges in caps.bans for turn in completing[edges]]
    return caps_from(rows)


def best_and_worst(roads: Roads, turns: Turns, caps: MapCaps, timed_turns: TimedCaps) -> tuple[Levels, Levels]:
    """At the best and worst hours."""
    by_turn = turn_access(roads, turns)
    worst = caps.edge_access.applied(roads.access)[turns.edge], timed_turns.applied(by_turn)
    return (roads.access[turns.edge], by_turn), worst


def empty_timetable(roads: Roads, subdivisions: list[str]) -> Timetable:
    return Timetable([], [], roads.region, subdivisions, [float(np.median(roads.lat)), float(np.median(roads.lon))])


def calendar_of(caps: MapCaps, place: Timetable) -> Calendar:
    """`place` is any timetable of the same map."""
    hours, cases = [list(when.hours) for when in caps.schedules], [list(when.cases) for when in caps.schedules]
    timetable = dataclasses.replace(place, hours=hours, cases=cases)
    unread = (users for rule, users in enumerate(caps.users) if not timetable.is_readable(rule))
    usual = sorted(timetable.current(datetime.date.today()))
    return Calendar(timetable, usual, len(set().union(*caps.users)), len(set().union(*unread)))


def timed_rules(
    roads: Roads, turns: Turns, layers: Layers, caps: MapCaps, timed_turns: TimedCaps, calendar: Calendar
) -> TimedRules:
    on_edges = caps.edge_access, caps.edge_kmh, timed_turns._replace(at=turns.edge[turns.head[timed_turns.at]])
    return TimedRules(
        *calendar,
        edge_access=caps.edge_access,
        edge_kmh=caps.edge_kmh,
        edge_free=caps.edge_free,
        zone=_zone(roads, turns, layers, timed_turns),
        touch_rule=np.concatenate([table.rule for table in on_edges]),
        touch_edge=np.concatenate([table.at for table in on_edges]),
        barred_arcs=np.empty(0, np.int32),
    )


def _zone(roads: Roads, turns: Turns, layers: Layers, timed_turns: TimedCaps) -> Zone:
    varying = np.flatnonzero(layers.varying)
    node = np.union1d(turns.tail[varying], turns.head[varying])
    tail, head = (np.searchsorted(node, end[varying]) for end in (turns.tail, turns.head))
    graph = AccessGraph(
        layers.through[node], roads.access[turns.edge[node]], tail, head, turn_access(roads, turns)[varying]
    )
    kept = np.isin(timed_turns.at, varying)
    rule, turn, most = (column[kept] for column in timed_turns)
    return Zone(graph, node, layers.arcs[:, varying], TimedCaps(rule, np.searchsorted(varying, turn), most))


def _junctions(roads: Roads, turns: Turns) -> Array:
    junctions: Array = roads.head[turns.edge[turns.tail]]
    return junctions


def _passes(turns: Turns) -> Array:
    """A U-turn stays on its side of a gate."""
    passes: Array = turns.edge[turns.head] != reverse(turns.edge[turns.tail])
    return passes
