"""OSRM's route service (https://project-osrm.org/docs/v26.4.0/http), and the URLs of all its services."""

import re
from collections.abc import Callable, Coroutine, Mapping
from typing import Any

from fastapi import FastAPI
from fastapi import Request as HttpRequest
from fastapi.responses import Response
from fastapi.routing import APIRoute

from ...base.limits import MAX_VIA
from ...engine.engine import Engine
from ...errors import NoRouteError
from ...routing.planner import Planner
from ...routing.stops import Stop
from .. import prices
from ..json_reply import JsonReply
from ..live_city import LiveCity, most_routes
from .annotations import flow_under
from .grammar import (
    COST_OPTIONS,
    GENERAL_OPTIONS,
    REPLY_OPTIONS,
    SERVICES,
    Json,
    OsrmError,
    answered,
    check_radiuses,
    checked_options,
    count_points,
    price_of_costs,
    read_detail,
    read_points,
    read_radiuses,
    read_request,
    read_stops,
    read_waypoints,
    response,
)
from .match import add_match_route
from .profiles import OSRM_PROFILES, mode_of
from .reply import reply
from .serving import served
from .table import add_table_routes
from .trip import add_trip_route

_MOST_COORDINATES = 500
_ROUTE_OPTIONS = {
    **GENERAL_OPTIONS,
    **COST_OPTIONS,
    **REPLY_OPTIONS,
    "alternatives": "true|false|[0-9]{1,6}",
    "continue_straight": "default|true|false",
}
# `alternatives=true` asks for this many routes.
_SOME_ROUTES = 3
_NOT_WORTH_A_THREAD = prices.of_routes("alternatives", k=6, legs=1)


class _PlainRoute(APIRoute):
    """For an async endpoint that takes the request and the texts of its path. It skips FastAPI's validation."""

    def get_route_handler(self) -> Callable[[HttpRequest], Coroutine[Any, Any, Response]]:
        async def handle(request: HttpRequest) -> Response:
            answer: Response = await self.endpoint(request=request, **request.path_params)
            return answer

        return handle


def add_osrm_routes(app: FastAPI, live: LiveCity, cores: int) -> None:
    """A process with several `cores` to use does all its work in threads."""

    async def osrm_route(profile: str, coordinates: str, request: HttpRequest) -> Response:
        """OSRM's route service. Coordinates are lon,lat;lon,lat; docs/reference/osrm-api.md says what differs."""
        options = dict(request.query_params)
        count = min(count_points(coordinates), _MOST_COORDINATES)
        price = prices.of_routes("alternatives", _routes_asked(options, count), max(count - 1, 1))
        # Congestion needs the costs a second time, without the traffic table.
        price += price_of_costs(options) * (2 if "congestion" in options.get("annotations", "") else 1)
        if cores == 1 and price <= _NOT_WORTH_A_THREAD and (ready := live.ready_engine(mode_of(profile))):
            return answered(lambda: route_reply(ready, coordinates, options))
        return await served(live, profile, options, price, lambda engine: route_reply(engine, coordinates, options))

    app.router.add_api_route("/route/v1/{profile}/{coordinates:path}", osrm_route, route_class_override=_PlainRoute)
    add_table_routes(app, live)
    add_match_route(app, live)
    add_trip_route(app, live)


def add_osrm_refusals(app: FastAPI) -> None:
    """Add them last: they match any path of three parts."""

    @app.get("/{service}/{version}/{rest:path}", include_in_schema=False)
    async def other(service: str, version: str, rest: str) -> Response:
        if not re.fullmatch(r"v[0-9]+", version):
            return JsonReply({"detail": "Not Found"}, 404)
        if service not in SERVICES:
            return response({"code": "InvalidService", "message": f"The services are {', '.join(SERVICES)}."})
        if version != "v1":
            return response({"code": "InvalidVersion", "message": "Only v1 is offered."})
        return response({"code": "InvalidUrl", "message": f"No coordinates follow the profile {rest:.40}."})


def _routes_asked(options: Mapping[str, str], coordinates: int) -> int:
    """A malformed value counts as 1 here, and is refused with the other options. A long tour gets one route."""
    asked = options.get("alternatives", "false") if coordinates <= MAX_VIA + 2 else "false"
    return int(asked) + 1 if re.fullmatch("[0-9]{1,6}", asked) else _SOME_ROUTES if asked == "true" else 1


def route_reply(engine: Engine, coordinates: str, options: Mapping[str, str]) -> Json:
    points = read_points(coordinates, 2, _MOST_COORDINATES)
    checked_options(options, _ROUTE_OPTIONS)
    k, count = _routes_asked(options, len(points)), len(points)
    if k > (most := most_routes("alternatives", count - 1)):
        raise OsrmError("TooBig", f"With {count} coordinates, alternatives may be at most {most - 1}.")
    radiuses = read_radiuses(options, count)
    detail = read_detail(options)._replace(stops=read_waypoints(options, count))
    request = read_request(options, mode=engine.mode, k=k, lang=detail.guidance.lang)
    conditions = engine.conditions(request)
    planner = engine.planner(request, conditions)
    goes_on = {"true": True, "false": False}.get(
        options.get("continue_straight", ""), OSRM_PROFILES[engine.mode].continues_straight
    )
    search = planner.search._replace(continue_straight=goes_on)
    stops = read_stops(search.metric, points, options)
    try:
        answer = engine.answer_through(stops, request, conditions, planner._replace(search=search))
    except NoRouteError:
        _check_each_leg(planner.for_the_best(), stops)
        raise
    check_radiuses(radiuses, answer.spots)
    if "congestion" in detail.annotations:
        detail = detail._replace(flow=flow_under(engine, conditions))
    return reply(answer, detail)


def _check_each_leg(planner: Planner, stops: list[Stop]) -> None:
    """Among hundreds of coordinates, the caller needs to know which are at fault."""
    for i in range(len(stops) - 1):
        try:
            planner.connect_stops(stops[i : i + 2])
        except NoRouteError as error:
            raise OsrmError("NoRoute", f"Coordinates {i} and {i + 1} are not joined. {error}") from None
