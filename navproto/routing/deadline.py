"""Arriving by a given time: the latest departure, to the second."""

import contextlib
import datetime
import functools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..base.clock import later
from ..errors import NoRouteError
from .leg import Legs, elapsed_seconds, time_path
from .leg_search import pays_more_toll, search_legs
from .metric import Metric
from .planner import Connection, Planner
from .stops import Stop, stand_ins
from .timed_search import TimedSearch
from .timeline import Phase, Timeline

# While no route is open, earlier departures are tried, up to this long before the deadline.
_FIRST_STEP_S, _LONGEST_LEAD_S = 60, 24 * 3600
# Trying what the last try took soon settles, unless speeds change a great deal. After so many, the gap is halved.
_GUESSES = 5
# Rules change by the minute, so departures this far apart miss no window in which a road is open.
_WINDOW_STEP_S = 30
# Only a road that closes makes a route arrive so long before its deadline.
WELL_AHEAD_S = 300.0


class SettingOff(NamedTuple):
    """The latest departure of a route; and, in a city that has learned, that which is in time nine times in ten."""

    latest: datetime.datetime
    safe: datetime.datetime | None


def arriving_by(
    planner: Planner, stops: list[Stop], deadline: datetime.datetime
) -> tuple[Connection, list[SettingOff]]:
    """The routes that `planner` gives at the first one's latest departure, each timed from its own.

    One that would have to arrive well ahead of the first is left out.
    """
    tried: dict[int, Connection] = {}
    timeline = Timeline(planner.network, planner.costs, deadline)

    @functools.cache
    def best_s(lead_s: int) -> float:
        with contextlib.suppress(NoRouteError):
            tried[lead_s] = planner.departing(later(deadline, -lead_s)).connect_stops(stops)
            return elapsed_seconds(tried[lead_s].routes[0])
        return math.inf

    def steady_s(metric: Metric) -> float:
        search = planner.search.for_the_best()._replace(metric=metric)
        routes = search_legs(search, [stop.spot for stop in stops])
        if not routes and (spots := stand_ins([metric] * len(stops), stops)):
            routes = search_legs(search, spots)
        return elapsed_seconds(routes[0]) if routes else math.inf

    lead_s = _least_in_any_window(timeline, best_s, steady_s)
    if lead_s is None:
        planner.departing(deadline).connect_stops(stops)  # This raises the reason, if it holds at the deadline too.
        trip = " to ".join(stop.place.label for stop in stops)
        raise NoRouteError(
            f"No route from {trip} arrives by {deadline:%H:%M}: a road opens too late. Try a later time."
        )
    connection = tried[lead_s]
    search = TimedSearch(planner.search, timeline, stops)
    best, *others = connection.routes
    leads, most_spare_s = [(lead_s, best)], lead_s - elapsed_seconds(best) + WELL_AHEAD_S
    best_timed = search.timed(best, -lead_s) if planner.search.avoids_timed_tolls else best
    for legs in others:
        if (own_s := _lead_along(timeline, search, legs, 1.0)) is not None:
            timed = search.timed(legs, -own_s)
            if own_s - elapsed_seconds(timed) <= most_spare_s and not pays_more_toll(planner.search, timed, best_timed):
                leads.append((own_s, timed))
    leads[1:] = sorted(leads[1:], key=lambda pair: sum(leg.cost for leg in pair[1]))

    spread, departures = connection.search.metric.speeds.spread, []
    for own_s, legs in leads:
        safe_s = spread and (_lead_along(timeline, search, legs, spread[1]) or math.ceil(spread[1] * own_s))
        safe = None if safe_s is None else later(deadline, -max(safe_s, own_s))
        departures.append(SettingOff(later(deadline, -own_s), safe))
    return connection._replace(routes=[legs for _, legs in leads]), departures


def _lead_along(timeline: Timeline, search: TimedSearch, legs: Legs, factor: float) -> int | None:
    """For these very roads, if they take `factor` times as long as is expected."""

    def seconds(lead_s: int) -> float:
        timed = search.timed(legs, -lead_s)
        return factor * elapsed_seconds(timed) if timed and not any(leg.wait_s for leg in timed) else math.inf

    def steady_s(metric: Metric) -> float:
        return factor * sum(time_path(metric.network.roads, metric.speeds, leg.path).duration_s for leg in legs)

    return _least_in_any_window(timeline, seconds, steady_s, math.ceil(factor * elapsed_seconds(legs)))


def _least_in_any_window(
    timeline: Timeline, seconds_taken: Callable[[int], float], steady_s: Callable[[Metric], float], guess_s: int = 0
) -> int | None:
    """`least_lead`, which takes it that leaving later never helps, and then the later departures for which it may.

    `steady_s` is what the trip takes if one metric holds throughout. The `timeline` counts from the deadline.
    """
    lead_s = least_lead(seconds_taken, guess_s)
    for phase, ends_s, begins_s in _windows(timeline, _LONGEST_LEAD_S if lead_s is None else lead_s):
        most_s = _LONGEST_LEAD_S if lead_s is None else lead_s
        if ends_s >= most_s:
            break
        if (seconds := steady_s(timeline.metric(phase))) < most_s:
            leads = range(math.ceil(max(ends_s, seconds)), min(math.ceil(begins_s + seconds), most_s), _WINDOW_STEP_S)
            if (in_time := next((lead for lead in leads if seconds_taken(lead) <= lead), None)) is not None:
                lead_s = least_lead(seconds_taken, in_time)
    return lead_s


def _windows(timeline: Timeline, lead_s: int) -> Iterator[tuple[Phase, float, float]]:
    """The phases of that lead, latest first, each with how long before the deadline it ends and begins.

    There are none if no road can open or close meanwhile. Where some rules lift as others begin, a trip may get
    between the two, so that moment is a window too.
    """
    phases = list(timeline.phases(-lead_s, 0.0))
    if len(phases) == 1 or (
        len({phase.rules for phase in phases}) == 1 and not any(timeline.metric(phase).has_traffic for phase in phases)
    ):
        return
    for phase, before in zip(phases[::-1], [*phases[-2::-1], None], strict=True):
        begins_s = -before.until_s if before else lead_s
        yield phase, -phase.until_s, begins_s
        if before and (lasting := phase.rules & before.rules) not in (phase.rules, before.rules):
            yield phase._replace(rules=lasting), begins_s, begins_s


def least_lead(seconds_taken: Callable[[int], float], guess_s: int = 0) -> int | None:
    """The fewest whole seconds before a deadline at which a trip can leave, given what it takes from each.

    That may be infinite. None if no departure is in time.
    """
    too_late, in_time, lead_s, tries = -1, None, guess_s, 0
    while lead_s <= _LONGEST_LEAD_S:
        seconds, tries = seconds_taken(lead_s), tries + 1
        too_late, in_time = (too_late, lead_s) if seconds <= lead_s else (lead_s, in_time)
        if in_time == too_late + 1 or 0 <= lead_s - seconds < 1:
            break
        lead_s = math.ceil(seconds) if seconds < math.inf else 2 * lead_s + _FIRST_STEP_S
        if in_time is not None and (tries >= _GUESSES or not too_late < lead_s < in_time):
            lead_s = (too_late + in_time) // 2
    return in_time
