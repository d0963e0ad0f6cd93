"""Searching for a trip that has a departure time, and so may meet other speeds and rules on its way.

Candidates are found under the costs of each phase that a leg meets, and each is then timed along its length.
"""

import functools
import itertools
import math
from collections.abc import Callable, Sequence

from ..base.arrays import Array
from ..network.snap import Spot
from ..network.timed.timetable import NO_RULES
from ..profiles.access import Access
from .ends import Port, arrivals, departures
from .leg import Leg, Legs, elapsed_seconds
from .leg_search import Search, as_routes, legs_between, pays_more_toll, search_legs
from .metric import Metric
from .passages import Ports, best_passages
from .stops import Stop
from .timeline import Phase, Timeline

_HOUR_S = 3600.0


class TimedSearch:
    """`search` has the metric of the departure. The `stops` say how long the car stays at each."""

    def __init__(self, search: Search, timeline: Timeline, stops: Sequence[Stop]) -> None:
        self._search, self._timeline, self._stops = search._replace(found={}), timeline, stops

    def routes(self, spots: Sequence[Spot]) -> list[Legs]:
        """Up to k through the spots, cheapest first. Only the first may wait for a road to open."""
        routes = search_legs(self._search, spots)
        if routes and not any(stop.opens or stop.stay_s for stop in self._stops):
            steady_s = self._timeline.steady_s(max(map(elapsed_seconds, routes)))
            if steady_s == math.inf:
                return routes
            if elapsed_seconds(routes[0]) <= steady_s:
                return self._timed_in_order(routes)
        if guide := routes[0] if routes else self.without_rules(spots):
            return self._timed_in_order(self._leg_by_leg(spots, guide))
        return []

    def without_rules(self, spots: Sequence[Spot]) -> Legs:
        """The best route if no timed rule were in force, or () if there is none even then.

        What a traffic table closes at the departure may be open in the next hour.
        """
        for at_s in (0.0, _HOUR_S) if self._search.metric.has_traffic else (0.0,):
            metric = self._timeline.metric(self._timeline.phase_at(at_s), NO_RULES)
            if routes := search_legs(self._search.for_the_best()._replace(metric=metric), spots):
                return routes[0]
        return ()

    def times_at_stops(self, legs: Legs) -> list[float]:
        """About when a car on these legs leaves each stop, or comes to the last. Closures are passed over."""
        times = [self._leaving(0, 0.0)]
        for i, leg in enumerate(legs):
            timing, wait_s = self._timeline.time_path(leg.path, times[-1])
            times.append(self._leaving(i + 1, times[-1] + (leg.duration_s if wait_s else timing.duration_s)))
        return times

    def timed(self, legs: Legs, start_s: float = 0.0) -> Legs:
        """The same roads, for a car that is ready to leave then; () if they are closed when it comes."""
        timed, clock_s = [], start_s
        for i, leg in enumerate(legs):
            leaving_s = self._leaving(i, clock_s)
            timed.append(self._timeline.timed(leg, leaving_s)._replace(pause_s=leaving_s - clock_s))
            clock_s = leaving_s + timed[-1].duration_s
            if clock_s == math.inf:
                return ()
        return tuple(timed)

    def _leaving(self, index: int, arrival_s: float) -> float:
        stop = self._stops[index]
        if index == len(self._stops) - 1:
            return arrival_s
        opens_s = stop.opens.timestamp() - self._timeline.depart.timestamp() if stop.opens else -math.inf
        return max(arrival_s, opens_s) + stop.stay_s

    def _timed_in_order(self, routes: list[Legs]) -> list[Legs]:
        if not routes:
            return []
        best, *others = map(self.timed, routes)
        others = [legs for legs in others if not any(leg.wait_s for leg in legs)]
        others = [legs for legs in others if not (best and pays_more_toll(self._search, legs, best))]
        return sorted(filter(None, [best, *others]), key=lambda legs: sum(leg.cost for leg in legs))

    def _leg_by_leg(self, spots: Sequence[Spot], guide: Legs) -> list[Legs]:
        """`guide` is some route through the spots, which tells about when each is reached."""
        about_s, best = self.times_at_stops(guide), self._search.for_the_best()
        network, states = self._timeline.network, [self._timeline.metric_at(at_s).state for at_s in about_s]

        def options_for(search: Search, i: int, leaving: Ports, arriving: Ports, start_s: float) -> list[Leg]:
            def under(metric: Metric) -> list[Leg]:
                # A way from the origin, or to the destination, that is cut off at one time may be open at another.
                first = departures(network, spots[0], metric.state) if i == 0 else []
                last = arrivals(network, spots[-1], metric.state) if i == len(guide) - 1 else []
                ports = _with_opened(leaving, first, states[0].way_out), _with_opened(arriving, last, states[-1].way_in)
                return legs_between(search._replace(metric=metric), spots[i], spots[i + 1], *ports)

            return self._best_in_time(search, under, start_s, guide[i].duration_s)

        def cost(i: int, leaving: Ports, arriving: Ports) -> float:
            return next((leg.cost for leg in options_for(best, i, leaving, arriving, about_s[i])), math.inf)

        passages = best_passages(network, spots, states, cost, continue_straight=best.continue_straight)
        options, clock_s = [], 0.0
        for i, (before, after) in enumerate(itertools.pairwise(passages)):
            clock_s = self._leaving(i, clock_s)
            options.append(options_for(self._search, i, before.leaving, after.arriving, clock_s))
            if not options[-1]:
                return []
            clock_s += options[-1][0].duration_s
        return as_routes(self._search, options)

    def _best_in_time(
        self, search: Search, find: Callable[[Metric], list[Leg]], start_s: float, about_s: float
    ) -> list[Leg]:
        """The options for one leg that sets out then, cheapest first. `about_s` is a guess of its time."""

        @functools.cache
        def under(metric: Metric) -> list[Leg]:
            return sorted((self._timeline.timed(leg, start_s) for leg in find(metric)), key=lambda leg: leg.cost)

        phases = list(self._timeline.phases(start_s, start_s))
        while True:
            sets = [under(metric) for metric in self._metrics(phases)]
            without_waiting = [leg for legs in sets for leg in legs if not leg.wait_s]
            seconds = min(without_waiting, key=lambda leg: leg.cost).duration_s if without_waiting else None
            # With no way through yet, rules that lift a little later than the guess may still open one.
            stop_s = start_s + (2 * about_s if seconds is None else seconds)
            if stop_s <= phases[-1].until_s:
                return [] if seconds is None else _best_of(search, sets)
            phases = list(self._timeline.phases(start_s, stop_s))

    def _metrics(self, phases: list[Phase]) -> list[Metric]:
        """Those of the phases. Where rules change, also one that obeys them all, and one with only the lasting ones."""
        timeline, rules = self._timeline, [phase.rules for phase in phases]
        every, lasting = NO_RULES.union(*rules), rules[0].intersection(*rules)
        if self._search.avoids_timed_tolls:
            # A toll is no closure, so the search must keep off one that becomes due.
            return [timeline.metric(phase, every) for phase in phases]
        metrics = [timeline.metric(phase) for phase in phases]
        return metrics + [timeline.metric(phases[0], both) for both in (every, lasting) if every != lasting]


def _with_opened(ports: Ports, others: list[Port], rights: Array) -> Ports:
    """With those of the `others` that the `rights` of their nodes cut off."""
    return (*ports, *(port for port in others if port not in ports and rights.item(port.node) == Access.CLOSED))


def _best_of(search: Search, sets: list[list[Leg]]) -> list[Leg]:
    """Alternatives are only known to differ within their own set. A leg may wait only if that makes it the quickest."""
    may_wait = search.may_wait and search.metric.preferences.optimize == "time"
    sets = [[leg for leg in legs if leg.cost < math.inf and (may_wait or not leg.wait_s)] for legs in sets]
    if search.method == "alternatives":
        best, *others = min(filter(None, sets), key=lambda legs: legs[0].cost)
    else:
        # The same roads may be found on two copies of their nodes, of which only one stays open.
        distinct: dict[bytes, Leg] = {}
        for leg in sorted(itertools.chain(*sets), key=lambda leg: leg.cost):
            distinct.setdefault(leg.path.edges.tobytes(), leg)
        best, *others = distinct.values()
    return [best, *(leg for leg in others if not leg.wait_s)][: search.k]
