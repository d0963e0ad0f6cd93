"""Choosing the timed rules that a trip obeys. Each set of rules has its own costs, so few sets are tried."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..errors import NoRouteError
from ..kernels.roads.edges import segment_of
from ..network.network import Network
from ..network.snap import Spot
from ..network.timed.timetable import RuleSet
from ..places.place import Place
from .planner import Legs, Search, plan
from .stops import Approaches, connect_nearby, first_spots

# The request's search, with these rules in force.
SearchUnder = Callable[[RuleSet], Search]

_NO_RULES: RuleSet = frozenset()


class Connection(NamedTuple):
    """`notes` say where timed rules stood in the way."""

    search: Search
    spots: list[Spot]
    routes: list[Legs]
    notes: list[str]


def first_rules(network: Network, depart: datetime.datetime | None) -> RuleSet:
    """The rules to search with first."""
    return network.timed.default if depart is None else network.timed.timetable.in_force(depart)


def connect_in_time(
    search: Search,
    search_under: SearchUnder,
    places: Sequence[Place],
    depart: datetime.datetime | None,
    approaches: Approaches = (),
) -> Connection:
    """`search` has the `first_rules`."""
    spots = first_spots(search.metric, places, approaches)
    trip = _Trip(search_under, places, spots, approaches)
    if depart is None:
        routes = plan(search, spots)
        return Connection(search, spots, routes, []) if routes else trip.at_some_hours(search)
    while True:
        found = trip.obeying(search)
        best, *others = found.routes
        if _rules_during(search, max(found.routes, key=_seconds), depart) <= search.metric.in_force:
            return found
        if not _breaks_later_rule(search, best, depart):
            return found._replace(routes=[best, *(r for r in others if not _breaks_later_rule(search, r, depart))])
        search = search_under(search.metric.in_force | _rules_during(search, best, depart))


class _Obstacle(NamedTuple):
    """The fewest rules whose lifting joins the spots, and a few words on each."""

    rules: RuleSet
    words: str


class _Trip(NamedTuple):
    search_under: SearchUnder
    places: Sequence[Place]
    spots: list[Spot]
    approaches: Approaches

    def at_some_hours(self, search: Search) -> Connection:
        """For a trip with no departure time, and no route that is legal at every hour."""
        obstacle = self._obstacle(search)
        if obstacle:
            lifted = self.search_under(search.metric.in_force - obstacle.rules)
            if routes := plan(lifted, self.spots):
                note = f"No route is legal at every hour: {obstacle.words}. Give a departure time to be sure."
                return Connection(lifted, self.spots, routes, [note])
        return Connection(search, *connect_nearby(search, self.places, self.spots, self.approaches), [])

    def obeying(self, search: Search) -> Connection:
        if routes := plan(search, self.spots):
            return Connection(search, self.spots, routes, [])
        obstacle = self._obstacle(search)
        try:
            spots, routes = connect_nearby(search, self.places, self.spots, self.approaches)
        except NoRouteError:
            if obstacle is None:
                raise
            trip = " to ".join(place.label for place in self.places)
            raise NoRouteError(f"No legal route leads from {trip} then: {obstacle.words}. Try another time.") from None
        notes = [f"At that time the route cannot go all the way: {obstacle.words}."] if obstacle else []
        return Connection(search, spots, routes, notes)

    def _obstacle(self, search: Search) -> _Obstacle | None:
        """None if the timed rules are not what keeps the spots apart."""
        network, in_force = search.metric.network, search.metric.in_force
        edges = self._edges_under(_NO_RULES) if in_force else None
        if edges is None:
            return None
        lifted = network.timed.rules_on(edges) & in_force
        for rule in sorted(lifted):
            if len(lifted) > 1 and (other := self._edges_under(in_force - lifted | {rule})) is not None:
                lifted, edges = lifted - {rule}, other
        return _Obstacle(lifted, "; ".join(_in_words(network, lifted, edges)))

    def _edges_under(self, rules: RuleSet) -> Array | None:
        routes = plan(self.search_under(rules).for_the_best(), self.spots)
        return _edges(routes[0]) if routes else None


def _edges(route: Legs) -> Array:
    return np.concatenate([leg.edges for leg in route])


def _seconds(route: Legs) -> float:
    return sum(leg.duration_s for leg in route)


def _rules_during(search: Search, route: Legs, depart: datetime.datetime) -> RuleSet:
    return search.metric.network.timed.timetable.in_force(depart, _seconds(route))


def _breaks_later_rule(search: Search, route: Legs, depart: datetime.datetime) -> bool:
    """Whether a rule on the route comes into force before it arrives."""
    later = _rules_during(search, route, depart) - search.metric.in_force
    return bool(later and later & search.metric.network.timed.rules_on(_edges(route)))


def _in_words(network: Network, rules: RuleSet, edges: Array) -> Iterator[str]:
    roads, timed = network.roads, network.timed
    for rule in sorted(rules):
        met = edges[np.isin(edges, timed.touch_edge[timed.touch_rule == rule])]
        names = (roads.street_name(street) for street in roads.street[segment_of(met)].tolist())
        road, hours = next(filter(None, names), "a road on the way"), timed.timetable.in_words(rule)
        if timed.timetable.is_readable(rule):
            yield f"cars may not take {road} this way ({hours})"
        else:
            yield f"cars may not take {road} this way under a condition that navproto cannot read ({hours})"
