"""Searching from stop to stop, and putting the legs together."""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import Point
from ..base.thresholds import Thresholds
from ..graph.searcher import Variety
from ..network.snap import Spot
from .ends import Port, Query, arrivals, departures, departures_after, directions_past
from .leg import Leg, Legs, Path, metres_on_edges, time_path
from .metric import Metric
from .sharing import Footprint

_COMBINATIONS_PER_ROUTE = 40
_AVOIDED_TOLERANCE_M = 1.0


class Search(NamedTuple):
    metric: Metric
    k: int
    method: str
    thresholds: Thresholds

    def for_the_best(self) -> "Search":
        """For the cheapest route alone, with a kernel that is compiled already where the method allows."""
        return self._replace(k=1, method="alternatives" if self.method == "alternatives" else "exact")


class _Passage(NamedTuple):
    """One way through a stop: having arrived by any of these ports, a car may leave by any of those."""

    arriving: list[Port]
    leaving: list[Port]


def search_legs(search: Search, spots: Sequence[Spot]) -> list[Legs]:
    """Up to k routes through the spots, cheapest first, as their legs."""
    network, state = search.metric.network, search.metric.state
    first, last = _Passage([], departures(network, spots[0], state)), _Passage(arrivals(network, spots[-1], state), [])
    if len(spots) == 2:
        routes: list[Legs] = [(leg,) for leg in _legs(search, spots[0], spots[1], first, last)]
    else:
        passages = _best_passages(
            search, spots, [[first], *(_passages(search.metric, spot) for spot in spots[1:-1]), [last]]
        )
        options = [_legs(search, spots[i], spots[i + 1], *pair) for i, pair in enumerate(itertools.pairwise(passages))]
        routes = _combine(search, options) if options and all(options) else []
    avoided = search.metric.avoided_edges
    if avoided is not None:
        used_m = [metres_on_edges(legs, avoided) for legs in routes]
        routes = [
            legs for legs, metres in zip(routes, used_m, strict=True) if metres <= used_m[0] + _AVOIDED_TOLERANCE_M
        ]
    if search.metric.is_relaxed:
        routes = _with_no_more(search.metric.breaches, routes)
    return _with_no_more(network.is_u_turn, routes) if search.method == "alternatives" else routes


def _with_no_more(last_resorts: Array, routes: list[Legs]) -> list[Legs]:
    """The routes that take no more of these arcs than the first."""
    counts = [sum([np.count_nonzero(last_resorts.take(leg.path.arcs)) for leg in legs]) for legs in routes]
    return [legs for legs, count in zip(routes, counts, strict=True) if count <= counts[0]]


def _legs(search: Search, origin: Spot, destination: Spot, before: _Passage, after: _Passage) -> list[Leg]:
    metric, k, method, thresholds = search
    roads, speeds = metric.network.roads, metric.speeds
    if origin.key == destination.key:
        edge, at_m = directions_past(metric.network, origin)[0]
        edges = np.array([edge], np.int32)
        path = Path(edges, edges, np.empty(0, np.int32), at_m, at_m)
        return [Leg(path, (origin, origin), *time_path(roads, speeds, path))]
    query = Query(metric, before.leaving, after.arriving)
    if not query.starts or not query.finishes:
        return []
    searcher = metric.network.searcher
    variety = (
        Variety(query.pieces(), thresholds, metric.allowance(thresholds.short_trip_s), metric.network.carriageway)
        if method == "alternatives"
        else None
    )
    links, rows = searcher.search(metric.graph, metric.hierarchy, query.ends, k, method, variety)
    legs = []
    for first, stop, cost, through in rows:
        path = query.path(links[first:stop])
        point = _through_point(metric, through, path, origin) if through >= 0 else None
        legs.append(Leg(path, (origin, destination), *time_path(roads, speeds, path), cost, point))
    return legs


def _through_point(metric: Metric, node: int, path: Path, origin: Spot) -> Point:
    """Where the through-node's edge begins."""
    roads, edge = metric.network.roads, metric.network.edge.item(node)
    if edge == path.edges.item(0):
        return origin.lat, origin.lon
    point = roads.start_point(edge)
    return roads.lat.item(point), roads.lon.item(point)


def _passages(metric: Metric, spot: Spot) -> list[_Passage]:
    grouped: dict[tuple[Port, ...], list[Port]] = {}
    for port in arrivals(metric.network, spot, metric.state):
        grouped.setdefault(tuple(departures_after(metric.network, spot, port, metric.state)), []).append(port)
    return [_Passage(arriving, list(leaving)) for leaving, arriving in grouped.items()]


def _best_passages(search: Search, spots: Sequence[Spot], choices: list[list[_Passage]]) -> list[_Passage]:
    """The way through each stop that the cheapest route takes; [] if there is no route."""
    if all(len(passages) == 1 for passages in choices):
        return [passages[0] for passages in choices]
    cheapest = search.for_the_best()
    chains = [(0.0, choices[0])]
    for i, passages in enumerate(choices[1:]):
        if spots[i].key == spots[i + 1].key:
            chains = [(cost, [*chain, chain[-1]]) for cost, chain in chains]
            continue
        extended = [
            [
                (cost + leg.cost, [*chain, passage])
                for cost, chain in chains
                for leg in _legs(cheapest, spots[i], spots[i + 1], chain[-1], passage)
            ]
            for passage in passages
        ]
        chains = [min(ways, key=lambda way: way[0]) for ways in extended if ways]
    return min(chains, key=lambda way: way[0])[1] if chains else []


def _by_cost(options: list[list[Leg]]) -> Iterator[Legs]:
    """Every choice of one option for each leg, cheapest first."""
    queue = [(0.0, (0,) * len(options), 0)]
    while queue:
        extra, picks, last_changed = heapq.heappop(queue)
        yield tuple(legs[pick] for legs, pick in zip(options, picks, strict=True))
        for i in range(last_changed, len(options)):
            if picks[i] + 1 < len(options[i]):
                dearer = options[i][picks[i] + 1].cost - options[i][picks[i]].cost
                heapq.heappush(queue, (extra + dearer, (*picks[:i], picks[i] + 1, *picks[i + 1 :]), i))


def _combine(search: Search, options: list[list[Leg]]) -> list[Legs]:
    """For `alternatives`, the guarantees hold for each leg already, and are checked for whole routes."""
    if search.method != "alternatives":
        return list(itertools.islice(_by_cost(options), search.k))
    metric, limits, roads = search.metric, search.thresholds, search.metric.network.roads

    def effort(legs: Legs) -> float:
        if not metric.penalised:
            return sum(leg.cost for leg in legs)
        return sum(leg.duration_s if metric.by_time else leg.distance_m for leg in legs)

    # Routes that change every leg at once differ most, and come last in order of cost.
    abreast = [tuple(legs[i % len(legs)] for legs in options) for i in range(max(map(len, options)))]
    chosen, prints, least = abreast[:1], [Footprint(roads, abreast[0])], effort(abreast[0])
    most = least + max(limits.max_stretch * least, min(metric.allowance(limits.short_trip_s), least))
    for legs in [*abreast[1:], *itertools.islice(_by_cost(options), 1, _COMBINATIONS_PER_ROUTE * min(search.k, 10))]:
        if (
            len(chosen) < search.k
            and effort(legs) <= most
            and _all_differ([*prints, new := Footprint(roads, legs)], limits)
        ):
            chosen.append(legs)
            prints.append(new)
    return sorted(chosen, key=lambda legs: sum(leg.cost for leg in legs))


def _all_differ(prints: list[Footprint], limits: Thresholds) -> bool:
    """Whether the last route may join the others."""
    new = prints[-1]
    for old in prints[:-1]:
        shared_m = max(new.metres_on(old).sum(), old.metres_on(new).sum())
        if shared_m > limits.max_overlap * min(new.length_m, old.length_m):
            return False
    own_m = [(route, route.own_metres([*prints[:i], *prints[i + 1 :]]).sum()) for i, route in enumerate(prints) if i]
    return all(metres > 0 and metres >= limits.min_own_share * route.length_m for route, metres in own_m)
