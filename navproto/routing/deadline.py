"""Arriving by a given time: the latest departure, to the second."""

import contextlib
import datetime
import math
from collections.abc import Callable
from typing import NamedTuple

from ..base.clock import later
from ..errors import NoRouteError
from .leg import Legs, elapsed_seconds
from .planner import Connection, Planner
from .stops import Stop
from .timed_search import TimedSearch
from .timeline import Timeline

# While no route is open, earlier departures are tried, up to this long before the deadline.
_FIRST_STEP_S, _LONGEST_LEAD_S = 60, 24 * 3600
# Trying what the last try took soon settles, unless speeds change a great deal. After so many, the gap is halved.
_GUESSES = 5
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

    def best_s(lead_s: int) -> float:
        with contextlib.suppress(NoRouteError):
            tried[lead_s] = planner.departing(later(deadline, -lead_s)).connect_stops(stops)
            return elapsed_seconds(tried[lead_s].routes[0])
        return math.inf

    lead_s = least_lead(best_s)
    if lead_s is None:
        planner.departing(deadline).connect_stops(stops)  # This raises the reason, if it holds at the deadline too.
        trip = " to ".join(stop.place.label for stop in stops)
        raise NoRouteError(
            f"No route from {trip} arrives by {deadline:%H:%M}: a road opens too late. Try a later time."
        )
    connection = tried[lead_s]
    search = TimedSearch(planner.search, Timeline(planner.network, planner.costs, deadline), stops)
    best, *others = connection.routes
    leads, most_spare_s = [(lead_s, best)], lead_s - elapsed_seconds(best) + WELL_AHEAD_S
    for legs in others:
        if (own_s := _lead_along(search, legs, 1.0)) is not None:
            timed = search.timed(legs, -own_s)
            if own_s - elapsed_seconds(timed) <= most_spare_s:
                leads.append((own_s, timed))
    leads[1:] = sorted(leads[1:], key=lambda pair: sum(leg.cost for leg in pair[1]))

    spread, departures = connection.search.metric.speeds.spread, []
    for own_s, legs in leads:
        safe_s = spread and (_lead_along(search, legs, spread[1]) or math.ceil(spread[1] * own_s))
        safe = None if safe_s is None else later(deadline, -max(safe_s, own_s))
        departures.append(SettingOff(later(deadline, -own_s), safe))
    return connection._replace(routes=[legs for _, legs in leads]), departures


def _lead_along(search: TimedSearch, legs: Legs, factor: float) -> int | None:
    """For these very roads, if they take `factor` times as long as is expected."""

    def seconds(lead_s: int) -> float:
        timed = search.timed(legs, -lead_s)
        return factor * elapsed_seconds(timed) if timed and not any(leg.wait_s for leg in timed) else math.inf

    return least_lead(seconds, math.ceil(factor * elapsed_seconds(legs)))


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
