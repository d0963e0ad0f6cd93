"""From a map's timed limits to the `TimedRules` of its turn graph."""

import datetime

import numpy as np

from ...base.arrays import Array
from ...kernels.roads.edges import reverse
from ...profiles.access import Access
from .bans import Edges
from .layers import Layers
from ..timed.overrides import Limits, MapLimits, limits_from
from ..rights import Turning
from ..roads import Roads
from ..timed.rules import TimedRules, Zone
from ..timed.timetable import Timetable
from .turns import Turns


def turn_access(roads: Roads, turns: Turns) -> Array:
    """By turn: the Access of the gate that it passes, at the best hour."""
    return np.where(_passes(turns), roads.gate[_junctions(roads, turns)], Access.OPEN).astype(np.int8)


def turn_limits(roads: Roads, turns: Turns, limits: MapLimits, completing: dict[Edges, list[int]]) -> Limits:
    """Those of timed gates and timed bans, by turn."""
    rows: list[tuple[int, int, float]] = []
    junction, gates = _junctions(roads, turns), limits.gate_access
    gated = np.flatnonzero(np.isin(junction, gates.at) & _passes(turns))
    for rule, gate, most in zip(*gates, strict=True):
        rows += [(rule, turn, most) for turn in gated[junction[gated] == gate]]
    rows += [(rule, turn, Access.CLOSED) for rule, edges in limits.bans for turn in completing[edges]]
    return limits_from(rows)


def build_timed_rules(
    roads: Roads, turns: Turns, layers: Layers, limits: MapLimits, timed_turns: Limits, today: datetime.date
) -> TimedRules:
    hours, cases = [list(when.hours) for when in limits.schedules], [list(when.cases) for when in limits.schedules]
    timetable = Timetable(hours, cases, roads.region, [float(np.median(roads.lat)), float(np.median(roads.lon))])
    on_edges = limits.edge_access, limits.edge_kmh, timed_turns._replace(at=turns.edge[turns.head[timed_turns.at]])
    return TimedRules(
        timetable=timetable,
        usual=sorted(timetable.current(today)),
        count=len(set().union(*limits.users)),
        unreadable=len(set().union(*(users for r, users in enumerate(limits.users) if not timetable.is_readable(r)))),
        edge_access=limits.edge_access,
        edge_kmh=limits.edge_kmh,
        zone=_zone(roads, turns, layers, timed_turns),
        touch_rule=np.concatenate([table.rule for table in on_edges]),
        touch_edge=np.concatenate([table.at for table in on_edges]),
    )


def _zone(roads: Roads, turns: Turns, layers: Layers, timed_turns: Limits) -> Zone:
    varying = np.flatnonzero(layers.varying)
    node = np.union1d(turns.tail[varying], turns.head[varying])
    tail, head = (np.searchsorted(node, end[varying]) for end in (turns.tail, turns.head))
    graph = Turning(
        layers.through[node], roads.access[turns.edge[node]], tail, head, turn_access(roads, turns)[varying]
    )
    kept = np.isin(timed_turns.at, varying)
    rule, turn, most = (column[kept] for column in timed_turns)
    return Zone(graph, node, layers.arcs[:, varying], Limits(rule, np.searchsorted(varying, turn), most))


def _junctions(roads: Roads, turns: Turns) -> Array:
    junctions: Array = roads.head[turns.edge[turns.tail]]
    return junctions


def _passes(turns: Turns) -> Array:
    """A U-turn stays on its side of a gate."""
    passes: Array = turns.edge[turns.head] != reverse(turns.edge[turns.tail])
    return passes
