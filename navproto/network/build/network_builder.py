"""From an Extract to a `Network`."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, offsets, pair_keys
from ...graph.hierarchy import NO_SHAPE
from ...kernels.core.dijkstra import new_search
from ...kernels.core.layout import NO_HIERARCHY, Digraph, make_digraph, with_costs
from ...kernels.roads.edges import reverse, segment_of
from ...osm.extract import Extract
from ...profiles.access import Access
from ...profiles.profile import Profile
from ..delays import town_delays
from ..network import Network
from ..roads import Roads
from ..sizing import Limited, Sizing, Unsplit
from ..timed.rules import Nodes, RoadState, TimedRules
from .bans import Edges, resolve_bans
from .grid import build_grid
from .layers import layered_nodes, split_layers
from .limited import at_worst, find_limited, u_turns_near_limits
from .map_caps import MapCaps, read_caps
from .ramps import carriageways, tempting_bypasses
from .subdivisions import subdivisions_of
from .timed_builder import Calendar, best_and_worst, calendar_of, empty_timetable, timed_rules, turn_caps
from .turn_times import arc_costs, turn_penalties
from .turns import Turns, legal_turns
from .via_way_nodes import with_via_way_nodes
from .walkways import map_walkways, streets_served, walkways_in

_LOOP_MARGIN_S = 0.01


class _TurnGraph(NamedTuple):
    """`carriageway` goes by node. The rest is as in `Network`."""

    arcs: Turns
    nodes: Nodes
    timed: TimedRules
    carriageway: Array
    rejoining: Array
    rejoining_m: Array
    unsplit: Unsplit


def build_network(profile: Profile, extract: Extract, roads: Roads) -> tuple[Network, Sizing | None]:
    """All but the hierarchy and its shape. `extract` is the part that is `visible_to` the profile.

    If that `is_sized`, the network is for any size, and serves no trip until it is `fitted` to one by its Sizing.
    """
    bans = resolve_bans(profile, roads, extract)
    caps, limited = read_caps(profile, extract, roads, bans), find_limited(profile, extract, roads, bans)
    turns = legal_turns(profile, roads, bans.sequences, at_worst(caps, limited))
    town_s, turn_keys = (
        town_delays(profile.turn_costs, roads, turns.tail, turns.head),
        pair_keys(turns.tail, turns.head),
    )
    turns.seconds[:] += town_s
    has_own_times = len(extract.way_kmh) > 0
    if has_own_times:
        turns.seconds[:] = 0
    arcs, nodes, timed, carriageway, rejoining, rejoining_m, unsplit = _turn_graph(
        profile, roads, turns, bans.sequences, caps, limited, _calendar(extract, roads, caps, limited)
    )
    state = timed.state(roads, nodes, timed.default)
    is_u_turn = arcs.edge[arcs.head] == reverse(arcs.edge[arcs.tail])
    graph, turn_s = _with_times(roads, arcs, state, profile.turn_costs.u_turn_penalty_s * is_u_turn)
    graph, turn_penalty = _with_turn_penalties(profile, roads, arcs, graph, turn_s)
    town_s = town_s[np.searchsorted(turn_keys, pair_keys(arcs.edge[arcs.tail], arcs.edge[arcs.head]))]
    del turns, arcs, turn_keys
    is_through = np.isin(np.arange(len(roads.flags)), segment_of(nodes.edge[np.flatnonzero(unsplit.through)]))
    walkways = map_walkways(profile, extract, roads, state.snap_flags, is_through)
    network = Network(
        roads=roads,
        graph=graph,
        shape=NO_SHAPE,
        hierarchy=NO_HIERARCHY,
        turn_s=turn_s,
        town_s=np.minimum(town_s, turn_s).astype(np.float32),
        is_u_turn=is_u_turn,
        turn_penalty=turn_penalty,
        edge=nodes.edge,
        twin=nodes.twin,
        first_copy=offsets(np.bincount(nodes.edge)).astype(np.int32),
        copies=np.argsort(nodes.edge, kind="stable").astype(np.int32),
        is_main=nodes.is_main,
        carriageway=carriageway,
        rejoining=rejoining,
        rejoining_m=rejoining_m,
        timed=timed,
        state=state,
        grid=build_grid(roads.lat, roads.lon, roads.first_point),
        walkways=walkways_in(walkways, roads, state.snap_flags, profile.no_stopping),
        street_served=streets_served(roads),
        restrictions=bans.obeyed,
        broken_restrictions=bans.broken,
        has_own_times=has_own_times,
        profile=profile.name,
        turn_costs=profile.turn_costs,
        no_stopping=profile.no_stopping,
    )
    if not profile.is_sized:
        return network, None
    at_best = roads.access, roads.kmh, roads.limit_kmh, roads.flags, roads.gate
    return network, Sizing(limited, *at_best, unsplit, timed, caps.gate_access, caps.bans, network.grid, walkways)


def _calendar(extract: Extract, roads: Roads, caps: MapCaps, limited: Limited) -> Calendar:
    """Where the map lies is looked up only if a rule may name public holidays."""
    of_sizes = (*limited.way_tags, *limited.gate_tags, *(tags for tags, _, _ in limited.restrictions))
    texts = [hours for when in caps.schedules for hours in when.hours] + [t for tags in of_sizes for t in tags.values()]
    subdivisions = subdivisions_of(roads, extract.features) if any("PH" in text for text in texts) else []
    return calendar_of(caps, empty_timetable(roads, subdivisions))


def _turn_graph(
    profile: Profile, roads: Roads, turns: Turns, bans: set[Edges], caps: MapCaps, limited: Limited, calendar: Calendar
) -> _TurnGraph:
    carriageway, following = carriageways(roads, turns)
    bypasses = tempting_bypasses(roads, turns, carriageway, following)
    worst_caps = at_worst(caps, limited)
    watched = {*bypasses, *(edges for _, edges in worst_caps.bans)}
    turns, completing = with_via_way_nodes(turns, {ban for ban in bans if len(ban) > 2}, watched)
    extra_m = np.zeros(len(turns.tail))
    for edges, surcharge in bypasses.items():
        turns.seconds[completing[edges]] += surcharge.seconds
        extra_m[completing[edges]] += surcharge.metres

    best, worst = best_and_worst(roads, turns, worst_caps, turn_caps(roads, turns, worst_caps, completing))
    worst[1][u_turns_near_limits(roads, turns, limited)] = Access.CLOSED
    layers = split_layers(turns, roads.edge_m[turns.edge], best, worst, is_sized=profile.is_sized)
    timed = timed_rules(roads, turns, layers, caps, turn_caps(roads, turns, caps, completing), calendar)
    nodes = layered_nodes(layers.turns.edge, layers, layers.twin)
    of_bans = [(edges, completing[edges]) for edges in sorted({edges for _, edges in worst_caps.bans})]
    unsplit = Unsplit(turns.tail, turns.head, layers.arcs, layers.twin, layers.through, of_bans)
    rejoins = (layers.arcs >= 0) & (extra_m > 0)
    rejoining_m = np.broadcast_to(extra_m, rejoins.shape)[rejoins]
    return _TurnGraph(layers.turns, nodes, timed, carriageway[nodes.edge], layers.arcs[rejoins], rejoining_m, unsplit)


def _with_times(roads: Roads, arcs: Turns, state: RoadState, penalty_s: Array) -> tuple[Digraph, Array]:
    """The graph with the costs of the state, and the seconds of each turn at any hour."""
    edge = arcs.edge[arcs.tail]
    graph = make_digraph(len(arcs.edge), arcs.tail, arcs.head, roads.seconds[edge] + arcs.seconds)
    turn_s = _capped_turns(graph, roads.seconds[edge], arcs.seconds)
    return with_costs(graph, arc_costs(roads, state, edge, turn_s + penalty_s)), turn_s


def _with_turn_penalties(
    profile: Profile, roads: Roads, arcs: Turns, graph: Digraph, turn_s: Array
) -> tuple[Digraph, Array]:
    """The graph with the profile's penalties for turning, and those by arc. None is worth a loop."""
    costs = profile.turn_costs
    if not costs.shuns_turns:
        return graph, np.empty(0)
    before, after = arcs.edge[arcs.tail], arcs.edge[arcs.head]
    drive_s = roads.weighted(roads.seconds)[before]
    wanted_s = turn_s + turn_penalties(costs, roads, before, after)
    penalty_s = (_capped_turns(with_costs(graph, drive_s + wanted_s), drive_s, wanted_s) - turn_s).clip(0)
    return with_costs(graph, graph.out.links["cost"] + penalty_s), penalty_s


def _capped_turns(graph: Digraph, drive_s: Array, turn_s: Array) -> Array:
    """Make every turn cheaper than any loop that avoids it, so that no fastest route has a needless loop."""
    from ...kernels.roads.detours import least_costs

    least = np.empty(len(turn_s))
    least_costs(graph.out, new_search(len(graph.out.first) - 1), least)
    return np.where(least < drive_s + turn_s, np.maximum(least - drive_s - _LOOP_MARGIN_S, 0), turn_s)
