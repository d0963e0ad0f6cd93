"""`Planner`: the routes of one trip, by the plan of plan.py."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..errors import NoRouteError
from ..kernels.roads.edges import segment_of
from ..network.network import Network
from ..network.snap import Spot
from ..network.timed.timetable import NO_RULES, RuleSet
from ..places.place import Place
from .leg import Legs, elapsed_seconds
from .leg_search import Search, search_legs
from .metric import Metric
from .plan import Attempt, attempts_with_no_departure, first_rules
from .stops import Stop, on_roads, rules_may_be_the_cause, stand_ins
from .timed_search import TimedSearch
from .timeline import Costs, Timeline


class Connection(NamedTuple):
    """`search` found the routes. `notes` say where timed rules stood in the way."""

    search: Search
    spots: list[Spot]
    routes: list[Legs]
    notes: list[str]


class Planner(NamedTuple):
    """`search` has the rules in force at departure, and the speeds of the hour of `speeds_at`."""

    search: Search
    costs: Costs
    depart: datetime.datetime | None
    speeds_at: datetime.datetime | None

    @property
    def network(self) -> Network:
        return self.search.metric.network

    def for_the_best(self) -> "Planner":
        return self._replace(search=self.search.for_the_best())

    def timeline(self) -> Timeline | None:
        return Timeline(self.network, self.costs, self.depart) if self.depart else None

    def departing(self, depart: datetime.datetime) -> "Planner":
        metric = self.costs(depart, first_rules(self.network, depart), False)
        return Planner(self.search._replace(metric=metric), self.costs, depart, depart)

    def with_speeds_at(self, moment: datetime.datetime) -> "Planner":
        """For a table of trips, which is found at one set of speeds. Its rules are still those from the departure."""
        metric = self.costs(moment, self.search.metric.in_force, False)
        return self._replace(search=self.search._replace(metric=metric), speeds_at=moment)

    def search_for(self, attempt: Attempt, rules: RuleSet) -> Search:
        is_relaxed = attempt is Attempt.BREAKING_RULES
        if rules == self.search.metric.in_force and not is_relaxed:
            return self.search
        return self.search._replace(metric=self.costs(self.speeds_at, rules, is_relaxed))

    def connect(self, places: Sequence[Place]) -> Connection:
        return self.connect_stops(on_roads(self.search.metric, places))

    def connect_stops(self, stops: list[Stop]) -> Connection:
        trip = _Trip(self, stops)
        if timeline := self.timeline():
            trip.follow_the_clock(timeline)
        else:
            for attempt in attempts_with_no_departure(rules := first_rules(self.network, None)):
                trip.attempt(attempt, rules)
                if trip.routes:
                    break
        if not trip.routes:
            raise trip.refusal()
        return Connection(trip.search, trip.spots, trip.routes, trip.notes())


class _Trip:
    """It holds what its last attempt found."""

    def __init__(self, planner: Planner, stops: list[Stop]) -> None:
        self._planner, self._stops, self._last = planner, stops, Attempt.OBEYING
        self._own_spots = [stop.spot for stop in stops]
        self.search, self.spots = planner.search, self._own_spots
        self.routes: list[Legs] = []
        self._meets_traffic = planner.search.metric.has_traffic

    def attempt(self, attempt: Attempt, rules: RuleSet) -> None:
        if attempt is Attempt.BREAKING_RULES and not rules_may_be_the_cause(self.search.metric.network, self._stops):
            return
        self._last, self.search = attempt, self._planner.search_for(attempt, rules)
        spots = self._stand_ins(self.search.metric) if attempt is Attempt.WITH_STAND_INS else self._own_spots
        self.spots, self.routes = spots, search_legs(self.search, spots) if spots else []

    def follow_the_clock(self, timeline: Timeline) -> None:
        """The plan for a trip with a departure time. Afterwards `search` has every rule that the trip meets."""
        timed = TimedSearch(self.search, timeline, self._stops)
        self.routes = timed.routes(self.spots)
        if self.routes:
            rules = timeline.rules_during(0.0, elapsed_seconds(self.routes[0]))
            self.search = self._planner.search_for(Attempt.OBEYING, rules)
            return

        self._last, guide = Attempt.WITH_STAND_INS, timed.without_rules(self.spots)
        if not guide and (spots := self._stand_ins(self._planner.search_for(Attempt.OBEYING, NO_RULES).metric)):
            guide = timed.without_rules(spots)
        times = timed.times_at_stops(guide) if guide else [0.0] * len(self._stops)
        # A way round closures takes longer than the guide, so a stop may be reached under later rules.
        self.search = self._planner.search_for(Attempt.OBEYING, timeline.rules_during(0.0, 2 * times[-1]))
        when_reached = [timeline.metric_at(at_s) for at_s in times]
        self._meets_traffic |= any(metric.has_traffic for metric in when_reached)
        for spots in filter(None, (stand_ins(when_reached, self._stops), self._stand_ins(self.search.metric))):
            self.spots, self.routes = spots, timed.routes(spots)
            if self.routes:
                return

    def _stand_ins(self, metric: Metric) -> list[Spot]:
        return stand_ins([metric] * len(self._stops), self._stops)

    def notes(self) -> list[str]:
        if self._last is Attempt.BREAKING_RULES:
            broken = _rules_broken(self.search.metric, self.routes[0])
            return [f"No route is legal at every hour: {broken}. Give a departure time to be sure."]
        if self._last is Attempt.WITH_STAND_INS and (obstacle := self._obstacle()):
            return [f"At that time the route cannot go all the way: {obstacle}."]
        return []

    def refusal(self) -> NoRouteError:
        trip = " to ".join(stop.place.label for stop in self._stops)
        if obstacle := self._obstacle():
            return NoRouteError(f"No legal route leads from {trip} then: {obstacle}. Try another time.")
        closures = " with the roads that the traffic table closes" if self._meets_traffic else ""
        return NoRouteError(f"No legal route leads from {trip}{closures}. Try a point on a larger road nearby.")

    def _obstacle(self) -> str:
        """The timed rules that keep the places apart at this departure, in words; "" if they are not the cause."""
        rules = self.search.metric.in_force
        if self._planner.depart is None or not rules:
            return ""
        search = self._planner.search_for(Attempt.BREAKING_RULES, rules).for_the_best()
        routes = search_legs(search, self._own_spots)
        return _rules_broken(search.metric, routes[0]) if routes else ""


def _edges(legs: Legs) -> Array:
    return np.concatenate([leg.path.edges for leg in legs])


def _rules_broken(metric: Metric, legs: Legs) -> str:
    """In words, for a route that was found under a relaxed metric."""
    network = metric.network
    roads, timed, edges = network.roads, network.timed, _edges(legs)
    is_at_fault = np.isin(edges, network.state_under(metric.in_force).closed_edges)
    breaches = np.concatenate([np.append(metric.breaches[leg.path.arcs], False) for leg in legs])
    is_at_fault |= breaches | np.roll(breaches, 1)
    edges = edges[is_at_fault] if is_at_fault.any() else edges
    sentences = []
    for rule in sorted(timed.rules_on(edges, of_speed=False) & metric.in_force):
        met = edges[np.isin(edges, timed.touch_edge[timed.touch_rule == rule])]
        names = (roads.street_name(street) for street in roads.street[segment_of(met)].tolist())
        road, hours = next(filter(None, names), "a road on the way"), timed.timetable.in_words(rule)
        unread = "" if timed.timetable.is_readable(rule) else " under a condition that navproto cannot read"
        sentences.append(f"{roads.manner.words.travellers} may not take {road} this way{unread} ({hours})")
    return "; ".join(sentences) or "a road on the way is closed at some hours"
