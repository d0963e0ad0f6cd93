"""OSRM's trip service."""

from collections.abc import Mapping

import numpy as np
from fastapi import FastAPI
from fastapi import Request as HttpRequest
from fastapi.responses import Response

from ...base.limits import MAX_TOUR_STOPS
from ...engine.engine import Engine
from ...errors import NoRouteError
from ...routing.planner import Planner
from ...routing.stops import Stop
from ...tours.planning import problem_of
from ...tours.solver import best_order
from .. import prices
from ..live_city import LiveCity
from .annotations import flow_under
from .grammar import (
    COST_OPTIONS,
    GENERAL_OPTIONS,
    REPLY_OPTIONS,
    Json,
    OsrmError,
    check_radiuses,
    checked_options,
    count_points,
    price_of_costs,
    read_detail,
    read_points,
    read_radiuses,
    read_request,
    read_stops,
)
from .reply import reply
from .serving import served

_MOST_COORDINATES = MAX_TOUR_STOPS + 2
_TRIP_OPTIONS = {
    **GENERAL_OPTIONS,
    **COST_OPTIONS,
    **{name: grammar for name, grammar in REPLY_OPTIONS.items() if name != "waypoints"},
    "roundtrip": "true|false",
    "source": "any|first",
    "destination": "any|last",
    "continue_straight": "default|true|false",
}


def add_trip_route(app: FastAPI, live: LiveCity) -> None:
    @app.get("/trip/v1/{profile}/{coordinates:path}")
    async def osrm_trip(profile: str, coordinates: str, request: HttpRequest) -> Response:
        """OSRM's trip service. Coordinates are lon,lat;lon,lat; docs/reference/osrm-api.md says what differs."""
        options, count = request.query_params, min(count_points(coordinates), _MOST_COORDINATES)
        return await served(
            live,
            profile,
            options,
            prices.of_tour(count, has_windows=False, is_timed="depart" in options) + price_of_costs(options),
            lambda engine: _trip(engine, coordinates, checked_options(options, _TRIP_OPTIONS)),
        )


def _trip(engine: Engine, coordinates: str, options: Mapping[str, str]) -> Json:
    points = read_points(coordinates, 2, _MOST_COORDINATES)
    radiuses, detail = read_radiuses(options, len(points)), read_detail(options)
    request = read_request(options, mode=engine.mode, k=1, lang=detail.guidance.lang)
    conditions = engine.conditions(request)
    planner = engine.planner(request, conditions)
    stops = read_stops(planner.search.metric, points, options)
    check_radiuses(radiuses, [stop.spot for stop in stops])
    order = _order(planner, stops, options)
    # The order is the best for a car that may turn round at a stop, so by default it may.
    search = planner.search._replace(continue_straight=options.get("continue_straight") == "true")
    try:
        answer = engine.answer_through([stops[i] for i in order], request, conditions, planner._replace(search=search))
    except NoRouteError:
        raise OsrmError("NoTrips", "No legal route passes through all the coordinates.") from None
    visited = [order.index(i) for i in range(len(points))]
    check_radiuses(radiuses, [answer.spots[at] for at in visited])
    if "congestion" in detail.annotations:
        detail = detail._replace(flow=flow_under(engine, conditions))
    body = reply(answer, detail)
    body["trips"] = body.pop("routes")
    if detail.waypoints:
        body["waypoints"] = [body["waypoints"][at] | {"waypoint_index": at, "trips_index": 0} for at in visited]
    return body


def _order(planner: Planner, stops: list[Stop], options: Mapping[str, str]) -> list[int]:
    """The coordinates as they are driven to. A round trip has its first one again at the end."""
    is_round = options.get("roundtrip") != "false"
    first = [0] * (options.get("source") == "first")
    last = [len(stops) - 1] * (options.get("destination") == "last")
    if is_round:
        first, last = first or last or [0], last if first else []
    free = [i for i in range(len(stops)) if i not in first + last]
    last += first * is_round
    start, end = (stops[fixed[0]] if fixed else None for fixed in (first, last))
    problem = problem_of(planner, start, [stops[i] for i in free], end)
    found = best_order(problem)
    if len(found) < len(free):
        left_out = free[np.setdiff1d(range(len(free)), found)[0]]
        raise OsrmError("NoTrips", f"No legal route joins coordinate {left_out} to all the others.")
    return [*first, *(free[i] for i in found), *last]
