"""Fitting a network to one size of vehicle.

A network that `is_sized` has every road and arc that some size needs. Only the few tags with a limit are read again,
and the result shares the network's geometry, numbering and shape. So its guide and lessons hold for every size.
"""

import dataclasses

import numpy as np

from ...base.arrays import Array
from ...graph.customising import uncustomised
from ...kernels.core.layout import with_costs
from ...kernels.roads.edges import reverse
from ...osm.extract import Relation
from ...profiles.access import Access
from ...profiles.barriers import read_node, with_opening_hours
from ...profiles.conditions import SUFFIX, Schedule, cases_of
from ...profiles.flags import FREE_BACKWARD, FREE_FORWARD, LOCAL, PRIVATE, TOLL
from ...profiles.profile import Profile
from ...profiles.restrictions import read_restrictions
from ...profiles.sized import has_conditional_speed, is_over_a_limit
from ...profiles.ways import at_best, read_road, with_access
from ..network import Network
from ..roads import Roads
from ..sizing import Sizing
from ..timed.caps import joined
from ..timed.rules import TimedRules
from .bans import Edges
from .grid import without_lines
from .layers import Layers, layered_nodes, plan_layers, through_roads
from .limited import turns_near_limits
from .map_caps import MapCaps, caps_of
from .piers import with_open_piers
from .sole_links import with_sole_links
from .timed_builder import Calendar, best_and_worst, calendar_of, timed_rules, turn_caps
from .turn_times import arc_costs
from .turns import Turns, may_turn_round
from .walkways import walkways_in

_FLAGS_BY_SIZE = LOCAL | PRIVATE | TOLL | FREE_FORWARD | FREE_BACKWARD


def fitted(network: Network, sizing: Sizing, profile: Profile) -> Network:
    """`network` may be fitted to any size. The result has the shape of a hierarchy, which is not yet customised."""
    roads, own, banned = _read_limits(network.roads, sizing, profile)
    caps = _with_other_rules(sizing, own)
    unsplit = sizing.turns
    every = Turns(network.edge[: len(unsplit.through)], unsplit.tail, unsplit.head, np.empty(0))
    completing = {tuple(edges): turns for edges, turns in unsplit.completing}
    is_legal = _legal(roads, every, sizing, caps, [turn for edges in banned for turn in completing[edges]])
    turns = every._replace(tail=every.tail[is_legal], head=every.head[is_legal])
    number = np.cumsum(is_legal) - 1
    completing = {edges: [number.item(t) for t in ends if is_legal[t]] for edges, ends in completing.items()}

    timed_turns = turn_caps(roads, turns, caps, completing)
    best, worst = best_and_worst(roads, turns, caps, timed_turns)
    through, is_main = through_roads(turns, roads.edge_m[turns.edge], *worst)
    plan = plan_layers(turns, through | unsplit.through, best, worst)
    arcs = np.where(plan.present, unsplit.arcs[:, is_legal], -1)
    twin = np.arange(len(unsplit.twin))
    twin[: len(through)][plan.local] = unsplit.twin[: len(through)][plan.local]
    layers = Layers(turns, twin, plan.through, is_main, plan.rights, arcs, plan.varying)
    is_barred = np.ones(len(network.turn_s), np.bool_)
    is_barred[arcs[arcs >= 0]] = False

    timed = dataclasses.replace(
        timed_rules(roads, turns, layers, caps, timed_turns, _calendar(sizing.timed, own)),
        barred_arcs=np.flatnonzero(is_barred),
    )
    nodes = layered_nodes(network.edge, layers, unsplit.twin)
    state = timed.state(roads, nodes, timed.default)
    turning_s = network.turn_s + network.turn_costs.u_turn_penalty_s * network.is_u_turn
    costs = arc_costs(roads, state, network.edge_of_arc, turning_s)
    return dataclasses.replace(
        network,
        roads=roads,
        graph=with_costs(network.graph, costs + network.turn_penalty if len(network.turn_penalty) else costs),
        hierarchy=uncustomised(network.shape),
        twin=nodes.twin,
        is_main=nodes.is_main,
        timed=timed,
        state=state,
        grid=without_lines(sizing.grid, ~roads.is_there),
        walkways=walkways_in(sizing.walkways, roads, state.snap_flags, network.no_stopping),
    )


def _read_limits(roads: Roads, sizing: Sizing, profile: Profile) -> tuple[Roads, MapCaps, set[Edges]]:
    """The roads for the profile's size, the timed rules of what is limited, and what is banned at every hour."""
    limited, gate, flags = sizing.limited, sizing.gate.copy(), sizing.flags.copy()
    access, kmh, limit_kmh = (values.reshape(-1, 2).copy() for values in (sizing.access, sizing.kmh, sizing.limit_kmh))
    timed_segments = []
    for i, way_tags in enumerate(limited.way_tags):
        cases = cases_of(profile, way_tags)
        if not (cases.hours or any(key.endswith(SUFFIX) for key in way_tags) or is_over_a_limit(profile, way_tags)):
            continue
        road = at_best([read_road(profile, tags) for tags in cases.tags])
        segments = limited.segments[limited.tags_of_segment == i]
        access[segments] = np.minimum(access[segments], (road.forward_access, road.backward_access))
        own_flags = with_access(road, *access[segments].max(axis=0).tolist()).flags
        flags[segments] = flags[segments] & ~_FLAGS_BY_SIZE | own_flags & _FLAGS_BY_SIZE
        if has_conditional_speed(way_tags):
            kmh[segments] = np.minimum(kmh[segments], (road.forward_kmh, road.backward_kmh))
            limit_kmh[segments] = road.forward_limit, road.backward_limit
        timed_segments += [(segment, cases) for segment in segments.tolist() if cases.hours]
    kmh[access == Access.CLOSED] = 0

    gates = [cases_of(profile, with_opening_hours(profile, tags)) for tags in limited.gate_tags]
    at_gates = [max(read_node(profile, tags).access for tags in cases.tags) for cases in gates]
    gate[limited.gates] = np.minimum(gate[limited.gates], at_gates)
    timed_gates = [(at, cases) for at, cases in zip(limited.gates.tolist(), gates, strict=True) if cases.hours]

    roads = dataclasses.replace(
        roads, access=access.ravel(), kmh=kmh.ravel(), limit_kmh=limit_kmh.ravel(), flags=flags, gate=gate
    )
    banned, timed_bans = _read_bans(sizing, profile)
    return (
        with_sole_links(with_open_piers(roads)),
        caps_of(profile, roads, timed_segments, timed_gates, timed_bans),
        banned,
    )


def _read_bans(sizing: Sizing, profile: Profile) -> tuple[set[Edges], list[tuple[Schedule, set[Edges]]]]:
    """As in `Bans`."""
    always, timed = set[Edges](), []
    for tags, kind, sequences in sizing.limited.restrictions:
        for restriction in read_restrictions(profile, Relation([], tags)):
            if restriction.kind == kind and restriction.schedule:
                timed.append((restriction.schedule, set(map(tuple, sequences))))
            elif restriction.kind == kind:
                always.update(map(tuple, sequences))
    return always, timed


def _with_other_rules(sizing: Sizing, own: MapCaps) -> MapCaps:
    """The size's `own` rules are numbered after those that hold for every size."""
    others, first = sizing.timed, len(sizing.timed.timetable.hours)
    return own._replace(
        edge_access=joined(others.edge_access, own.edge_access, first),
        edge_kmh=joined(others.edge_kmh, own.edge_kmh, first),
        edge_free=joined(others.edge_free, own.edge_free, first),
        gate_access=joined(sizing.timed_gates, own.gate_access, first),
        bans=[(rule, tuple(edges)) for rule, edges in sizing.timed_bans]
        + [(first + rule, edges) for rule, edges in own.bans],
    )


def _calendar(others: TimedRules, own: MapCaps) -> Calendar:
    """The other rules' timetable is shared where it can be, since it keeps what it has parsed."""
    table, first = others.timetable, len(others.timetable.hours)
    if not own.schedules:
        return Calendar(table, others.usual, others.count, others.unreadable)
    more = calendar_of(own, table)
    return Calendar(
        dataclasses.replace(table, hours=table.hours + more.timetable.hours, cases=table.cases + more.timetable.cases),
        others.usual + [first + rule for rule in more.usual],
        others.count + more.elements,
        others.unreadable + more.unreadable,
    )


def _legal(roads: Roads, turns: Turns, sizing: Sizing, caps: MapCaps, banned: list[int]) -> Array:
    """By turn: whether this size may take it at some hour."""
    is_open = roads.is_open[turns.edge]
    is_legal: Array = is_open[turns.tail] & is_open[turns.head]
    is_legal[banned] = False
    near = np.flatnonzero(is_legal & turns_near_limits(roads, turns, sizing.limited))
    before, after = turns.edge[turns.tail[near]], turns.edge[turns.head[near]]
    is_u_turn = after == reverse(before)
    is_legal[near] = np.where(is_u_turn, may_turn_round(roads, before, after, caps), ~roads.barrier[roads.head[before]])
    return is_legal
