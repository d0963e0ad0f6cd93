"""Searching from stop to stop, and putting the legs together."""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.thresholds import Thresholds
from ..graph.searcher import Variety
from ..network.snap import Spot
from .ends import Query, arrivals, departures, directions_past
from .leg import Leg, Legs, Path, metres_on_edges, time_path, weighted_seconds
from .metric import Metric
from .passages import Ports, best_passages
from .sharing import Footprint

_COMBINATIONS_PER_ROUTE = 40
_AVOIDED_TOLERANCE_M = 1.0
# Each of them keeps a set of costs alive.
_MOST_FOUND = 4


class Search(NamedTuple):
    """With `continue_straight`, a route turns round at as few of its stops as it can.

    If it `may_wait`, the first route waits for a road to open where that is quicker than going round.
    One trip's searches may share a `found`, so that none is run twice.
    """

    metric: Metric
    k: int
    method: str
    thresholds: Thresholds
    continue_straight: bool = False
    may_wait: bool = True
    found: dict[object, tuple[Array, Array]] | None = None

    @property
    def avoids_timed_tolls(self) -> bool:
        return "toll" in self.metric.preferences.avoid and self.metric.network.timed.has_tolls

    def for_the_best(self) -> "Search":
        """For the cheapest route alone, with a kernel that is compiled already where the method allows."""
        return self._replace(k=1, method="alternatives" if self.method == "alternatives" else "exact")


def search_legs(search: Search, spots: Sequence[Spot]) -> list[Legs]:
    """Up to k routes through the spots, cheapest first, as their legs."""
    network, state = search.metric.network, search.metric.state
    if len(spots) == 2:  # with no stop on the way there is nothing to choose
        ports = tuple(departures(network, spots[0], state)), tuple(arrivals(network, spots[1], state))
        return as_routes(search, [legs_between(search, spots[0], spots[1], *ports)])
    cheapest, states = search.for_the_best(), [state] * len(spots)

    def cost(i: int, leaving: Ports, arriving: Ports) -> float:
        return next((leg.cost for leg in legs_between(cheapest, spots[i], spots[i + 1], leaving, arriving)), math.inf)

    passages = best_passages(network, spots, states, cost, continue_straight=search.continue_straight)
    options = [
        legs_between(search, spots[i], spots[i + 1], before.leaving, after.arriving)
        for i, (before, after) in enumerate(itertools.pairwise(passages))
    ]
    return as_routes(search, options)


def as_routes(search: Search, options: list[list[Leg]]) -> list[Legs]:
    """From the options for each leg, which are cheapest first."""
    if len(options) == 1:
        routes: list[Legs] = [(leg,) for leg in options[0]]
    else:
        routes = _combine(search, options) if options and all(options) else []
    avoided = search.metric.avoided_edges
    if avoided is not None:
        used_m = [metres_on_edges(legs, avoided) for legs in routes]
        routes = [
            legs for legs, metres in zip(routes, used_m, strict=True) if metres <= used_m[0] + _AVOIDED_TOLERANCE_M
        ]
    if search.metric.is_relaxed:
        routes = _with_no_more(search.metric.breaches, routes)
    if search.method == "alternatives" and any(leg.may_turn_round for legs in routes[1:] for leg in legs):
        routes = _with_no_more(search.metric.network.is_u_turn, routes)
    return routes


def pays_more_toll(search: Search, legs: Legs, best: Legs) -> bool:
    """Whether tolls are avoided, and the legs meet more of them than the best route. A `Timeline` has timed both."""
    if not search.avoids_timed_tolls:
        return False
    return sum(leg.toll_m for leg in legs) > sum(leg.toll_m for leg in best) + _AVOIDED_TOLERANCE_M


def _with_no_more(last_resorts: Array, routes: list[Legs]) -> list[Legs]:
    """The routes that take no more of these arcs than the first."""
    counts = [sum([np.count_nonzero(last_resorts.take(leg.path.arcs)) for leg in legs]) for legs in routes]
    return [legs for legs, count in zip(routes, counts, strict=True) if count <= counts[0]]


def legs_between(search: Search, origin: Spot, destination: Spot, leaving: Ports, arriving: Ports) -> list[Leg]:
    metric = search.metric
    roads, speeds = metric.network.roads, metric.speeds
    if origin.key == destination.key:
        edge, at_m = directions_past(metric.network, origin)[0]
        edges = np.array([edge], np.int32)
        path = Path(edges, edges, np.empty(0, np.int32), at_m, at_m)
        return [Leg(path, (origin, origin), *time_path(roads, speeds, path))]
    query = Query(metric, list(leaving), list(arriving))
    if not query.starts or not query.finishes:
        return []
    return query.legs(*_paths(search, metric, query), (origin, destination))


def _paths(search: Search, metric: Metric, query: Query) -> tuple[Array, Array]:
    if search.method != "alternatives":
        return metric.costed.search(query.ends, search.k, search.method, None)
    if metric.similar:
        links, found = _paths(search, metric.similar, query)
        if metric.costs_as_similar(links):
            return links, found
    key = metric.costed, search.k, query.ends.sources.tobytes(), query.ends.targets.tobytes()
    if search.found and key in search.found:
        return search.found[key]
    limits, pieces = search.thresholds, query.pieces(metric.pieces)
    variety = Variety(pieces, limits, metric.allowance(limits.short_trip_s), metric.network.carriageway)
    paths = metric.costed.search(query.ends, search.k, search.method, variety)
    if search.found is not None and len(search.found) < _MOST_FOUND:
        search.found[key] = paths
    return paths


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
        return sum(weighted_seconds(roads, leg) if metric.by_time else leg.distance_m for leg in legs)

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
