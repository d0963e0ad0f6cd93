"""From an Extract to a `Network`."""

import datetime

import numpy as np

from ..base.arrays import Array, offsets
from ..base.progress import log
from ..graph.hierarchy import build_shape, customise
from ..kernels.core.dijkstra import new_search
from ..kernels.core.layout import Digraph, make_digraph, with_costs
from ..osm.extract import Extract
from .bans import Edges, resolve_bans
from .grid import build_grid
from .layers import split_layers
from .limits import MapLimits, read_limits
from .memory import with_memory
from .network import Network
from .ramps import carriageways, tempting_bypasses
from .road_builder import build_roads
from .roads import Roads
from .timed import Nodes, RoadState, TimedRules
from .timed_builder import build_timed_rules, turn_access, turn_limits
from .turns import Turns, legal_turns
from .ways_in import build_walkways, streets_served

_LOOP_MARGIN_S = 0.01


def build_network(extract: Extract) -> Network:
    log.info("Building the road network...")
    roads = build_roads(extract)
    bans = resolve_bans(roads, extract.restrictions)
    arcs, nodes, timed, carriageway = _turn_graph(roads, bans.sequences, read_limits(extract, roads, bans))
    state = timed.state(roads, nodes, timed.default)
    graph, turn_s = _with_times(roads, arcs, state)
    del arcs
    walkways = build_walkways(extract, roads, state.snap_flags)
    log.info("Preparing fast searches...")
    shape = build_shape(graph)
    return Network(
        roads=roads,
        graph=graph,
        shape=shape,
        hierarchy=customise(shape, graph),
        turn_s=turn_s,
        edge=nodes.edge,
        twin=nodes.twin,
        first_copy=offsets(np.bincount(nodes.edge)).astype(np.int32),
        copies=np.argsort(nodes.edge, kind="stable").astype(np.int32),
        is_main=nodes.is_main,
        carriageway=carriageway[nodes.edge],
        timed=timed,
        state=state,
        grid=build_grid(roads.lat, roads.lon, roads.first_point),
        walkways=walkways,
        street_served=streets_served(roads),
        restrictions=bans.obeyed,
        broken_restrictions=bans.broken,
    )


def _turn_graph(roads: Roads, bans: set[Edges], limits: MapLimits) -> tuple[Turns, Nodes, TimedRules, Array]:
    """The arcs, nodes and timed rules, and each edge's carriageway."""
    turns = legal_turns(roads, bans, limits)
    carriageway, following = carriageways(roads, turns)
    bypasses = tempting_bypasses(roads, turns, carriageway, following)
    watched = {*bypasses, *(edges for _, edges in limits.bans)}
    turns, completing = with_memory(turns, {ban for ban in bans if len(ban) > 2}, watched)
    for edges, extra_s in bypasses.items():
        turns.seconds[completing[edges]] += extra_s

    by_turn, timed_turns = turn_access(roads, turns), turn_limits(roads, turns, limits, completing)
    best = roads.access[turns.edge], by_turn
    worst = limits.edge_access.applied(roads.access)[turns.edge], timed_turns.applied(by_turn)
    layers = split_layers(turns, roads.edge_m[turns.edge], best, worst)
    timed = build_timed_rules(roads, turns, layers, limits, timed_turns, datetime.date.today())

    # A node and its arriving copy share what is known of them.
    unsplit = np.arange(len(layers.twin))
    unsplit[layers.twin[: len(turns.edge)]] = np.arange(len(turns.edge))
    known = (values[unsplit] for values in (layers.is_main, layers.rights.way_out, layers.rights.way_in))
    nodes = Nodes(layers.turns.edge.astype(np.int32), layers.twin.astype(np.int32), *known)
    return layers.turns, nodes, timed, carriageway


def _with_times(roads: Roads, arcs: Turns, state: RoadState) -> tuple[Digraph, Array]:
    """The graph with the costs of the state, and the seconds of each turn at any hour."""
    edge = arcs.edge[arcs.tail]
    graph = make_digraph(len(arcs.edge), arcs.tail, arcs.head, roads.seconds[edge] + arcs.seconds)
    turn_s = _capped_turns(graph, roads.seconds[edge], arcs.seconds)
    cost = roads.seconds_at(state.kmh(roads.kmh))[edge] + turn_s
    cost[state.closed_arcs] = np.inf
    return with_costs(graph, cost), turn_s


def _capped_turns(graph: Digraph, drive_s: Array, turn_s: Array) -> Array:
    """Make every turn cheaper than any loop that avoids it, so that no fastest route has a needless loop."""
    from ..kernels.roads.detours import least_costs

    least = np.empty(len(turn_s))
    least_costs(graph.out, new_search(len(graph.out.first) - 1), least)
    return np.where(least < drive_s + turn_s, np.maximum(least - drive_s - _LOOP_MARGIN_S, 0), turn_s)
