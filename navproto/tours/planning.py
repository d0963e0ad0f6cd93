"""Finding an order on a matrix, and holding it to its windows on the route that is really driven."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.travel_table import TravelTable
from ..base.clock import later
from ..engine.answer import Answer
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import NoRouteError
from ..export.text import clock
from ..routing.planner import Planner
from ..routing.stops import Stop
from .problem import END, START, Problem
from .solver import best_order
from .stops import Call, cut_off, is_too_far, seconds_until

# The order is sought again so many times, with the times of the route that was driven.
_CORRECTIONS = 2
# A route whose legs all take within this of the matrix's times has nothing to correct.
_AGREEING_S = 1.0
_CLOSED_THEN = "No legal route passes it at the time when the tour would come."


class Plan(NamedTuple):
    """`order` has the positions of the stops served, and `reasons` of the others. With none served, no `answer`."""

    order: list[int]
    answer: Answer | None
    reasons: dict[int, str]


def problem_of(planner: Planner, start: Stop | None, stops: Sequence[Stop], end: Stop | None) -> Problem:
    """Without windows. A start or an end that is None may be anywhere, and costs nothing."""
    places = [*stops, start, end]
    block = TravelTable(planner, places).rows(places)
    seconds, metres = np.array(block.seconds), np.array(block.metres)
    for free in (at for at in (START, END) if places[at] is None):
        seconds[free] = seconds[:, free] = metres[free] = metres[:, free] = 0
    return Problem.without_windows(seconds, None if planner.search.metric.by_time else metres)


class TourPlanner:
    """For one tour. Inside it, the stops are numbered by their place among the `calls` that can be reached."""

    def __init__(
        self,
        engine: Engine,
        request: Request,
        conditions: Conditions,
        ends: tuple[Stop, Stop | None],
        calls: dict[int, Call],
    ) -> None:
        self._engine, self._request, self._conditions, self._depart = engine, request, conditions, conditions.depart
        self._planner, (self._start, self._end) = engine.planner(request, conditions), ends
        # A road that is closed at the departure may be open when the tour comes, so these have no time.
        self._timeless = engine.planner(request, engine.departing(conditions, None))
        self._cut_off = dict(cut_off(self._timeless, *ends, calls)) if calls else {}
        self._positions = [position for position in calls if position not in self._cut_off]
        self._calls = [calls[position] for position in self._positions]
        self._closed: set[int] = set()

    def plan(self) -> Plan:
        if not self._calls:
            return Plan([], None, self._cut_off)
        problem = planned = self._problem()
        has_windows, order, tried = np.isfinite(problem.closes_s).any() or problem.opens_s.any(), list[int](), []
        for _ in range(1 + _CORRECTIONS):
            sought = best_order(problem, order if has_windows else ())
            order, answer = self._drive(sought)
            is_settled = order == sought
            if answer and has_windows:
                corrected = problem.corrected(order, [leg.duration_s for leg in answer.routes[0].legs])
                is_whole = len(order) == len(self._calls) and not self._late(order, answer)
                agrees = np.allclose(corrected.seconds, problem.seconds, 0, _AGREEING_S, equal_nan=True)
                is_settled, problem = is_settled and (is_whole or agrees), corrected
            tried.append(self._without_late(problem, order, answer))
            if is_settled:
                break
            closes_s = problem.closes_s.copy()
            closes_s[list(self._closed)] = -1
            problem = problem._replace(closes_s=closes_s)
        order, answer = max(reversed(tried), key=lambda found: len(found[0]))
        left_out = sorted(set(range(len(self._calls))) - set(order))
        reasons = {self._positions[stop]: self._reason(planned, stop) for stop in left_out}
        return Plan([self._positions[stop] for stop in order], answer, self._cut_off | reasons)

    def _problem(self) -> Problem:
        places = self._start, [call.stop for call in self._calls], self._end
        problem = problem_of(self._planner, *places)
        if self._depart and np.isnan(problem.seconds).any():
            timeless, is_missing = problem_of(self._timeless, *places), np.isnan(problem.seconds)
            problem.seconds[is_missing], problem.efforts[is_missing] = (
                table[is_missing] for table in (timeless.seconds, timeless.efforts)
            )
        opens_s = np.array([seconds_until(call.stop.opens, self._depart) for call in self._calls])
        return problem._replace(
            opens_s=np.nan_to_num(opens_s, posinf=0).clip(0),
            closes_s=np.array([seconds_until(call.closes, self._depart) for call in self._calls]),
            stays_s=np.array([call.stop.stay_s for call in self._calls]),
        )

    def _drive(self, order: list[int]) -> tuple[list[int], Answer | None]:
        """Leaves out the stops that cannot be passed when the car comes, which the matrix does not know."""
        while order:
            stops = [self._start, *(self._calls[stop].stop for stop in order), *filter(None, [self._end])]
            if answer := self._answer(stops):
                closed = {stop for i, stop in enumerate(order, 1) if is_too_far(stops[i], answer.spots[i])}
                if not closed:
                    return order, answer
            else:
                closed = {order[min(self._first_unreached(stops), len(order)) - 1]}
            self._closed |= closed
            order = [stop for stop in order if stop not in closed]
        return [], None

    def _answer(self, stops: list[Stop]) -> Answer | None:
        try:
            return self._engine.answer_through(stops, self._request, self._conditions, self._planner)
        except NoRouteError:
            return None

    def _first_unreached(self, stops: list[Stop]) -> int:
        def is_unreached(last: int) -> bool:
            try:
                self._planner.connect_stops(stops[: last + 1])
            except NoRouteError:
                return True
            return False

        return bisect.bisect(range(len(stops)), False, 1, key=is_unreached)

    def _late(self, order: list[int], answer: Answer) -> list[int]:
        arrivals = zip(order, (leg.arrive for leg in answer.routes[0].legs), strict=False)
        closing = ((stop, arrive, self._calls[stop].closes) for stop, arrive in arrivals)
        return [stop for stop, arrive, closes in closing if arrive and closes and seconds_until(closes, arrive) < 0]

    def _without_late(
        self, problem: Problem, order: list[int], answer: Answer | None
    ) -> tuple[list[int], Answer | None]:
        """Leaves out stops until the route is in time at every other."""
        while answer and (late := self._late(order, answer)):
            order, answer = self._drive(problem.in_time([stop for stop in order if stop != late[0]]))
        return order, answer

    def _reason(self, problem: Problem, stop: int) -> str:
        closes, direct_s = self._calls[stop].closes, problem.seconds.item(START, stop)
        if stop in self._closed:
            return _CLOSED_THEN
        if not (closes and self._depart):
            return "No order was found in which legal routes join it to the other stops."
        window = f"Its window closes at {clock(closes, self._depart)}"
        if direct_s > problem.closes_s[stop]:
            soonest = clock(later(self._depart, direct_s), self._depart)
            return f"{window}, and {self._engine.roads.manner.words.travelling} straight there takes until {soonest}."
        return f"{window}, and no order was found that meets it as well as those of the other stops."
