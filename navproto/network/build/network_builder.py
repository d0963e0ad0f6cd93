"""From an Extract to a `Network`."""

import datetime
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, offsets, pair_keys
from ...base.progress import log
from ...graph.customising import customise
from ...graph.hierarchy import build_shape
from ...kernels.core.dijkstra import new_search
from ...kernels.core.layout import Digraph, make_digraph, with_costs
from ...kernels.roads.edges import reverse
from ...osm.extract import Extract
from ...profiles.profile import Profile
from ..delays import town_delays
from ..network import Network
from ..roads import Roads
from ..timed.rules import Nodes, RoadState, TimedRules
from .bans import Edges, resolve_bans
from .grid import build_grid
from .layers import split_layers
from .map_caps import MapCaps, read_caps
from .ramps import carriageways, tempting_bypasses
from .road_builder import build_roads
from .timed_builder import build_timed_rules, turn_access, turn_caps
from .turn_times import turn_penalties
from .turns import Turns, legal_turns
from .via_way_nodes import with_via_way_nodes
from .walkways import build_walkways, streets_served

_LOOP_MARGIN_S = 0.01


class _TurnGraph(NamedTuple):
    """`carriageway` goes by node. The rest is as in `Network`."""

    arcs: Turns
    nodes: Nodes
    timed: TimedRules
    carriageway: Array
    rejoining: Array
    rejoining_m: Array


def build_network(profile: Profile, extract: Extract) -> Network:
    """`extract` is the part that is `visible_to` the profile."""
    log.info("Building the road network...")
    roads = build_roads(profile, extract)
    bans = resolve_bans(profile, roads, extract)
    caps = read_caps(profile, extract, roads, bans)
    turns = legal_turns(profile, roads, bans.sequences, caps)
    town_s, turn_keys = (
        town_delays(profile.turn_costs, roads, turns.tail, turns.head),
        pair_keys(turns.tail, turns.head),
    )
    turns.seconds[:] += town_s
    has_own_times = len(extract.way_kmh) > 0
    if has_own_times:
        turns.seconds[:] = 0
    arcs, nodes, timed, carriageway, rejoining, rejoining_m = _turn_graph(roads, turns, bans.sequences, caps)
    state = timed.state(roads, nodes, timed.default)
    is_u_turn = arcs.edge[arcs.head] == reverse(arcs.edge[arcs.tail])
    graph, turn_s = _with_times(roads, arcs, state, profile.turn_costs.u_turn_penalty_s * is_u_turn)
    graph, turn_penalty = _with_turn_penalties(profile, roads, arcs, graph, turn_s)
    town_s = town_s[np.searchsorted(turn_keys, pair_keys(arcs.edge[arcs.tail], arcs.edge[arcs.head]))]
    del turns, arcs, turn_keys
    walkways = build_walkways(profile, extract, roads, state.snap_flags)
    log.info("Preparing fast searches...")
    shape = build_shape(graph)
    return Network(
        roads=roads,
        graph=graph,
        shape=shape,
        hierarchy=customise(shape, graph),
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
        walkways=walkways,
        street_served=streets_served(roads),
        restrictions=bans.obeyed,
        broken_restrictions=bans.broken,
        has_own_times=has_own_times,
        profile=profile.name,
        turn_costs=profile.turn_costs,
        no_stopping=profile.no_stopping,
    )


def _turn_graph(roads: Roads, turns: Turns, bans: set[Edges], caps: MapCaps) -> _TurnGraph:
    carriageway, following = carriageways(roads, turns)
    bypasses = tempting_bypasses(roads, turns, carriageway, following)
    watched = {*bypasses, *(edges for _, edges in caps.bans)}
    turns, completing = with_via_way_nodes(turns, {ban for ban in bans if len(ban) > 2}, watched)
    extra_m = np.zeros(len(turns.tail))
    for edges, surcharge in bypasses.items():
        turns.seconds[completing[edges]] += surcharge.seconds
        extra_m[completing[edges]] += surcharge.metres

    by_turn, timed_turns = turn_access(roads, turns), turn_caps(roads, turns, caps, completing)
    best = roads.access[turns.edge], by_turn
    worst = caps.edge_access.applied(roads.access)[turns.edge], timed_turns.applied(by_turn)
    layers = split_layers(turns, roads.edge_m[turns.edge], best, worst)
    timed = build_timed_rules(roads, turns, layers, caps, timed_turns, datetime.date.today())

    # A node and its arriving copy share what is known of them.
    unsplit = np.arange(len(layers.twin))
    unsplit[layers.twin[: len(turns.edge)]] = np.arange(len(turns.edge))
    known = (values[unsplit] for values in (layers.is_main, layers.rights.way_out, layers.rights.way_in))
    nodes = Nodes(layers.turns.edge.astype(np.int32), layers.twin.astype(np.int32), *known)
    rejoins = (layers.arcs >= 0) & (extra_m > 0)
    rejoining_m = np.broadcast_to(extra_m, rejoins.shape)[rejoins]
    return _TurnGraph(layers.turns, nodes, timed, carriageway[nodes.edge], layers.arcs[rejoins], rejoining_m)


def _with_times(roads: Roads, arcs: Turns, state: RoadState, penalty_s: Array) -> tuple[Digraph, Array]:
    """The graph with the costs of the state, and the seconds of each turn at any hour."""
    edge = arcs.edge[arcs.tail]
    graph = make_digraph(len(arcs.edge), arcs.tail, arcs.head, roads.seconds[edge] + arcs.seconds)
    turn_s = _capped_turns(graph, roads.seconds[edge], arcs.seconds)
    cost = roads.weighted(roads.seconds_at(state.kmh(roads.kmh)))[edge] + (turn_s + penalty_s)
    cost[state.closed_arcs] = np.inf
    return with_costs(graph, cost), turn_s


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
