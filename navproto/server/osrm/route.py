"""OSRM's route service (https://project-osrm.org/docs/v26.4.0/http), and the URLs of all its services."""

import functools
import re
from collections.abc import Callable, Coroutine, Mapping
from typing import Any, NamedTuple

from fastapi import FastAPI
from fastapi import Request as HttpRequest
from fastapi.datastructures import QueryParams
from fastapi.responses import Response
from fastapi.routing import APIRoute

from ...base.limits import MAX_VIA
from ...engine.engine import Engine
from ...engine.request import Request
from ...errors import NoRouteError
from ...routing.planner import Planner
from ...routing.stops import Stop
from .. import prices
from ..json_reply import JsonReply
from ..live_city import LiveCity, most_routes
from .annotations import flow_under
from .detail import Detail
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
# A client mostly sends the same options with each trip.
_QUERIES_KEPT = 32


class _Asked(NamedTuple):
    """What a query's options come to."""

    request: Request
    detail: Detail
    radiuses: list[float]
    continue_straight: bool


class _PlainRoute(APIRoute):
    """For an async endpoint that takes the request and the texts of its path. It skips FastAPI's validation."""

    def get_route_handler(self) -> Callable[[HttpRequest], Coroutine[Any, Any, Response]]:
        async def handle(request: HttpRequest) -> Response:
            answer: Response = await self.endpoint(request=request, **request.path_params)
            return answer

        return handle


def add_osrm_routes(app: FastAPI, live: LiveCity) -> None:
    async def osrm_route(profile: str, coordinates: str, request: HttpRequest) -> Response:
        """OSRM's route service. Coordinates are lon,lat;lon,lat; docs/reference/osrm-api.md says what differs."""
        query = request.scope["query_string"]
        price = _price(query, count_points(coordinates))
        return await served(live, profile, _options(query), price, lambda own: _reply(own, coordinates, query))

    app.router.add_api_route("/route/v1/{profile}/{coordinates:path}", osrm_route, route_class_override=_PlainRoute)
    add_table_routes(app, live)
    add_match_route(app, live)
    add_trip_route(app, live)


def route_at_once(live: LiveCity, profile: str, coordinates: str, query: bytes) -> Response | None:
    """The route service's answer, if that is less work than handing it to a thread would be worth."""
    if _price(query, count_points(coordinates)) > _NOT_WORTH_A_THREAD:
        return None
    engine = live.ready_engine(mode_of(profile))
    return answered(lambda: _reply(engine, coordinates, query)) if engine else None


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


@functools.lru_cache(_QUERIES_KEPT)
def _options(query: bytes) -> Mapping[str, str]:
    return dict(QueryParams(query))


@functools.lru_cache(_QUERIES_KEPT)
def _price(query: bytes, coordinates: int) -> float:
    options, count = _options(query), min(coordinates, _MOST_COORDINATES)
    price = prices.of_routes("alternatives", _routes_asked(options, count), max(count - 1, 1))
    # Congestion needs the costs a second time, without the traffic table.
    return price + price_of_costs(options) * (2 if "congestion" in options.get("annotations", "") else 1)


@functools.lru_cache(_QUERIES_KEPT)
def _asked(query: bytes, count: int, mode: str) -> _Asked:
    """For so many coordinates."""
    options = checked_options(_options(query), _ROUTE_OPTIONS)
    k = _routes_asked(options, count)
    if k > (most := most_routes("alternatives", count - 1)):
        raise OsrmError("TooBig", f"With {count} coordinates, alternatives may be at most {most - 1}.")
    radiuses = read_radiuses(options, count)
    detail = read_detail(options)._replace(stops=read_waypoints(options, count))
    goes_on = {"true": True, "false": False}.get(
        options.get("continue_straight", ""), OSRM_PROFILES[mode].continues_straight
    )
    return _Asked(read_request(options, mode=mode, k=k, lang=detail.guidance.lang), detail, radiuses, goes_on)


def _reply(engine: Engine, coordinates: str, query: bytes) -> Json:
    points, options = read_points(coordinates, 2, _MOST_COORDINATES), _options(query)
    request, detail, radiuses, goes_on = _asked(query, len(points), engine.mode)
    conditions = engine.conditions(request)
    planner = engine.planner(request, conditions)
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
