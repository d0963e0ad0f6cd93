"""OSRM's route service (https://project-osrm.org/docs/v26.4.0/http): its requests and error codes."""

import contextlib
import re
from collections.abc import Mapping
from typing import Any

import polyline
from fastapi import FastAPI
from fastapi import Request as HttpRequest
from fastapi.responses import JSONResponse, Response

from ..base.geo import Point
from ..engine.request import Request
from ..errors import NavprotoError, NoRouteError, PlaceError
from .live_city import MAX_VIA, MOST_WORK, LiveCity
from .osrm_reply import Detail, reply

_NUMBER = r"-?[0-9]{1,5}(?:\.[0-9]+)?(?:[eE]-[0-9]{1,2})?"
_ANNOTATIONS = "(?:duration|distance|speed|weight|nodes|datasources)"
_EXCLUDED = "(?:motorway|toll|ferry)"
_RADIUS = r"(?:[0-9]{1,9}(?:\.[0-9]+)?|unlimited)?"
# Each option's grammar. Those after `skip_waypoints` are accepted and have no effect.
_OPTIONS = {
    "alternatives": "true|false|[0-9]{1,6}",
    "steps": "true|false",
    "geometries": "polyline|polyline6|geojson",
    "overview": "simplified|full|false",
    "annotations": f"true|false|{_ANNOTATIONS}(?:,{_ANNOTATIONS})*",
    "exclude": f"{_EXCLUDED}(?:,{_EXCLUDED})*",
    "radiuses": f"{_RADIUS}(?:;{_RADIUS})*",
    "skip_waypoints": "true|false",
    "continue_straight": "default|true|false",
    "generate_hints": "true|false",
    "hints": r"[\w=;+/ -]*",
    "bearings": "[0-9,;]*",
    "approaches": "[a-z;]*",
    "snapping": "default|any",
}
# `alternatives=true` asks for this many routes.
_SOME_ROUTES = 3


class _OsrmError(Exception):
    def __init__(self, code: str, message: str) -> None:
        self.code, self.message = code, message


def add_osrm_routes(app: FastAPI, live: LiveCity) -> None:
    @app.get("/route/v1/{profile}/{coordinates:path}")
    def osrm_route(profile: str, coordinates: str, request: HttpRequest) -> Response:  # noqa: ARG001 - as in OSRM, any profile drives
        """OSRM's route service. Coordinates are lon,lat;lon,lat; docs/service.md lists the options."""
        try:
            return _response(_route(live, _points(coordinates), _checked_options(request.query_params)))
        except _OsrmError as error:
            return _response({"code": error.code, "message": error.message})

    @app.get("/{service}/{version}/{rest:path}", include_in_schema=False)
    async def other(service: str, version: str, rest: str) -> Response:
        if not re.fullmatch(r"v[0-9]+", version):
            return JSONResponse({"detail": "Not Found"}, 404)
        if service != "route":
            return _response({"code": "InvalidService", "message": "Only the route service is offered."})
        if version != "v1":
            return _response({"code": "InvalidVersion", "message": "Only v1 is offered."})
        return _response({"code": "InvalidUrl", "message": f"No coordinates follow the profile {rest:.40}."})


def _response(body: dict[str, Any]) -> Response:
    """Like OSRM's, it is open to pages from any origin."""
    return JSONResponse(body, 200 if body["code"] == "Ok" else 400, {"Access-Control-Allow-Origin": "*"})


def _points(text: str) -> list[Point]:
    text, points = text.removesuffix(".json"), None
    if encoded := re.fullmatch(r"polyline(6?)\(([?-~]{1,2000})\)", text):
        with contextlib.suppress(IndexError, OverflowError):
            points = polyline.decode(encoded[2], 6 if encoded[1] else 5)
    elif re.fullmatch(f"{_NUMBER},{_NUMBER}(?:;{_NUMBER},{_NUMBER})*", text):
        points = [(float(lat), float(lon)) for lon, lat in (pair.split(",") for pair in text.split(";"))]
    if points is None:
        raise _OsrmError(
            "InvalidQuery" if text else "InvalidUrl", "Coordinates must be lon,lat;lon,lat or polyline(...)."
        )
    if len(points) < 2:
        raise _OsrmError("InvalidOptions", "At least two coordinates are needed.")
    if len(points) > MAX_VIA + 2:
        raise _OsrmError("TooBig", f"At most {MAX_VIA + 2} coordinates are allowed.")
    if any(abs(lat) > 90 or abs(lon) > 180 for lat, lon in points):
        raise _OsrmError("InvalidValue", "A coordinate is not on the globe. Longitude comes first.")
    return list(points)


def _checked_options(options: Mapping[str, str]) -> Mapping[str, str]:
    for name, value in options.items():
        if name not in _OPTIONS:
            raise _OsrmError("InvalidQuery", f"The option {name!r:.40} is not supported.")
        if not re.fullmatch(_OPTIONS[name], value):
            raise _OsrmError(
                "InvalidValue" if name == "exclude" else "InvalidQuery", f"{name} cannot be {value!r:.40}."
            )
    return options


def _route(live: LiveCity, points: list[Point], options: Mapping[str, str]) -> dict[str, Any]:
    asked = options.get("alternatives", "false")
    k = {"false": 1, "true": _SOME_ROUTES}.get(asked) or int(asked) + 1
    if k * (len(points) - 1) > MOST_WORK["alternatives"]:
        raise _OsrmError("TooBig", f"Routes times legs may be at most {MOST_WORK['alternatives']}.")
    radiuses = options["radiuses"].split(";") if "radiuses" in options else [""] * len(points)
    if len(radiuses) != len(points):
        raise _OsrmError("InvalidOptions", "There must be as many radiuses as coordinates.")
    try:
        answer = live.answer(Request(k=k, via=points[1:-1], avoid=options.get("exclude")), points[0], points[-1])
    except PlaceError as error:
        raise _OsrmError("NoSegment", str(error)) from None
    except NoRouteError as error:
        raise _OsrmError("NoRoute", str(error)) from None
    except NavprotoError as error:
        raise _OsrmError("InvalidValue", str(error)) from None
    for i, (radius, spot) in enumerate(zip(radiuses, answer.spots, strict=True)):
        if radius not in ("", "unlimited") and spot.snap_m > float(radius):
            raise _OsrmError("NoSegment", f"No road is within {radius} m of coordinate {i}.")
    return reply(answer, _detail(options))


def _detail(options: Mapping[str, str]) -> Detail:
    annotations = options.get("annotations", "false")
    annotations = {"false": "", "true": _ANNOTATIONS}.get(annotations, annotations)
    return Detail(
        steps=options.get("steps") == "true",
        geometries=options.get("geometries", "polyline"),
        overview=options.get("overview", "simplified"),
        annotations=re.findall(r"\w+", annotations),
        waypoints=options.get("skip_waypoints") != "true",
    )
