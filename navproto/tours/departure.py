"""When a tour leaves, if its stops have windows and it was given no departure."""

import datetime
from collections.abc import Sequence

import numpy as np

from ..analysis.located import Located
from ..base.clock import later, on_clock
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.request import Request
from ..inputs.listed import Visit
from ..routing.stops import Stop
from .planning import problem_of
from .problem import START, Problem
from .solver import best_order
from .stops import DAWN, DUSK, MIDNIGHT, calls_of, seconds_until

# The drives may take so many times as long as on the matrix, which is of one hour.
_SLOWING = 1.25
_ROUNDING_S = 300


def with_departure(
    engine: Engine, request: Request, conditions: Conditions, start: Stop, located: Sequence[Located]
) -> Conditions:
    """In time for the first opening and for every closing, with a note that says so. Without windows, no change."""
    visits = [one.listed.visit for one in located if one.stop]
    bounds = list(filter(None, map(_first_bound, visits)))
    if not bounds:
        return conditions
    first = _first_moment(bounds, engine.roads.region.time_zone, is_by_night=all(map(_is_by_night, visits)))
    calls = [call for call in calls_of(located, first)[0].values() if call.stop.opens or call.closes]
    planner = engine.planner(request, engine.departing(conditions, first))
    problem = problem_of(planner, start, [call.stop for call in calls], None)._replace(
        opens_s=np.array([seconds_until(call.stop.opens, first) for call in calls]),
        closes_s=np.array([seconds_until(call.closes, first) for call in calls]),
        stays_s=np.array([call.stop.stay_s for call in calls]),
    )
    depart = later(first, _leaving_s(problem))
    depart = later(depart, -(depart.timestamp() % _ROUNDING_S))
    if any(isinstance(bound, datetime.time) for bound in bounds):
        # Times of day are read on the day of departure, so that must not change.
        depart = max(depart, first.replace(hour=0, minute=0, second=0, microsecond=0))
    note = (
        f"No departure was given, so the tour leaves on {depart:%a %Y-%m-%d at %H:%M}, in time for its first window. "
        "Give --depart or depart= for another time."
    )
    return engine.departing(conditions, depart)._replace(doubts=[*conditions.doubts, note])


def _first_bound(visit: Visit) -> datetime.datetime | datetime.time | None:
    """A window from 00:00 is one with no opening."""
    bound = visit.latest if visit.earliest in (None, MIDNIGHT) else visit.earliest
    return datetime.time(23, 59) if bound == MIDNIGHT else bound


def _is_by_night(visit: Visit) -> bool:
    return not any(
        isinstance(bound, datetime.time) and DAWN <= bound.replace(tzinfo=None) < DUSK for bound in visit[:2]
    )


def _first_moment(
    bounds: list[datetime.datetime | datetime.time], zone: str, *, is_by_night: bool
) -> datetime.datetime:
    """Times of day are on the first date that is given, or else today. By night, the evening's are first."""
    dated = [on_clock(bound, zone) for bound in bounds if isinstance(bound, datetime.datetime)]
    clocks = [on_clock(bound, zone, min(dated, default=None)) for bound in bounds if isinstance(bound, datetime.time)]
    if is_by_night:
        clocks = [moment for moment in clocks if moment.time() >= DUSK] or clocks
    return min(dated + clocks)


def _leaving_s(problem: Problem) -> float:
    """Times count from the first bound of any window, so an opening before 0 is none, as is an infinite one."""
    seconds, has_opening = (
        _SLOWING * np.nan_to_num(problem.seconds),
        (problem.opens_s >= 0) & (problem.opens_s < np.inf),
    )
    leaving_s = float(np.min(problem.opens_s - seconds[START, :START], initial=0, where=has_opening))
    if has_opening.all():
        return leaving_s
    # Stops that only close may all have to be served before that, so this drives to them in the order of closing.
    order = best_order(Problem.without_windows(np.nan_to_num(problem.seconds), None))
    at, elapsed_s = START, 0.0
    for stop in sorted(order, key=problem.closes_s.item):
        elapsed_s += seconds.item(at, stop)
        leaving_s = min(leaving_s, problem.closes_s.item(stop) - elapsed_s)
        at, elapsed_s = stop, elapsed_s + problem.stays_s.item(stop)
    return leaving_s
