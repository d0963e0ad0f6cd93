"""The other ways in which clients put a request to OSRM's services. Each is rewritten as the plain GET."""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode

import orjson
from fastapi import Request as HttpRequest
from fastapi.responses import Response
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

from ...base.options import DEFAULT_MODE
from .grammar import ANY_ORIGIN, SERVICES, Json, OsrmError, response
from .profiles import mode_of

# MapLibre Navigation asks for routes under Mapbox's path, whose last part here is an account.
_PATH = re.compile(rf"/(?:({'|'.join(SERVICES)})/v1|directions/v5/[^/]+)/([^/]+)(?:/(.*))?", re.DOTALL)
_PLAIN_ROUTE = re.compile("/route/v1/([^/]+)/(.*)")
_OPEN_POLYLINE = re.compile(r"polyline6?\([^)]*")
_REST_OF_POLYLINE = re.compile(r"(.*?(?:\)|%29)[^?]*)\??(.*)")
_PREFLIGHT = ANY_ORIGIN | {
    "Access-Control-Allow-Methods": "GET, POST, OPTIONS",
    "Access-Control-Max-Age": "86400",
}
_FORM = "application/x-www-form-urlencoded"
_LISTED_WITH_COMMAS = ("annotations", "exclude")
_VALHALLA_REPLY = {
    "steps": True,
    "geometries": "polyline6",
    "overview": "full",
    "annotations": ["duration", "distance", "speed", "maxspeed"],
}
_VALHALLA_UNITS = {"miles": "imperial", "mi": "imperial", "kilometers": "metric", "km": "metric"}
_VALHALLA_HEADING_TOLERANCE = 60


class Dialects:
    """ASGI middleware. It leaves all other paths alone, so the JSON API stays closed to other origins.

    A request for a route is first put to any `at_once`, by its profile, coordinates and query. An answer from that
    skips the rest of the app, which would add a tenth to its time.
    """

    def __init__(self, app: ASGIApp, at_once: Callable[[str, str, bytes], Response | None] | None) -> None:
        self._app, self._at_once = app, at_once

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and (path := _PATH.fullmatch(scope["path"])):
            request = HttpRequest(scope, receive)
            try:
                if request.method == "OPTIONS":
                    asked = request.headers.get("Access-Control-Request-Headers", "Content-Type")
                    app = Response(status_code=204, headers=_PREFLIGHT | {"Access-Control-Allow-Headers": asked})
                elif request.method in ("GET", "POST"):
                    scope = await _as_plain_get(request, *path.groups(""))
                    if self._at_once and (route := _PLAIN_ROUTE.fullmatch(scope["path"])):
                        app = self._at_once(route[1], route[2], scope["query_string"]) or app
            except OsrmError as error:
                app = response({"code": error.code, "message": error.message})
            except ClientDisconnect:
                return
        await app(scope, receive, send)


async def _as_plain_get(request: HttpRequest, service: str, profile: str, coordinates: str) -> Scope:
    query = request.scope["query_string"].decode("latin-1")
    # A question mark is one of a polyline's characters, and R's osrm does not escape it.
    if _OPEN_POLYLINE.fullmatch(coordinates) and (rest := _REST_OF_POLYLINE.fullmatch(query)):
        coordinates, query = f"{coordinates}?{unquote(rest[1])}", rest[2]
    if request.method == "POST" or not service:
        options = dict(parse_qsl(query, keep_blank_values=True)) | await _posted(request)
        if coordinates and "coordinates" in options:
            raise OsrmError("InvalidQuery", "Give the coordinates in the URL or in the body, not in both.")
        # No path with a line break in it would reach its service, to be refused there.
        coordinates = options.pop("coordinates", coordinates).strip().replace("\n", " ")
        costing = options.pop("costing", "")  # Valhalla's name for the profile
        if mode_of(profile) == DEFAULT_MODE:
            profile = mode_of(costing)
        query = urlencode(options)
    path = f"/{service or 'route'}/v1/{profile}/{coordinates}"
    return {**request.scope, "method": "GET", "path": path, "query_string": query.encode("latin-1")}


async def _posted(request: HttpRequest) -> dict[str, str]:
    """The body's options, as a URL would have them."""
    body = (await request.body()).strip()
    # curl calls any body a form.
    if not body or (request.headers.get("Content-Type", "").startswith(_FORM) and not body.startswith(b"{")):
        return dict(parse_qsl(body.decode(errors="replace"), keep_blank_values=True))
    try:
        fields = orjson.loads(body)
    except orjson.JSONDecodeError:
        fields = None
    if not isinstance(fields, dict):
        raise OsrmError("InvalidQuery", f"The body must be a JSON object, or a form of type {_FORM}.")
    if fields.get("format") in ("json", "osrm"):
        fields = _from_valhalla(fields) if fields.pop("format") == "osrm" else fields
    return {
        name: _as_text(value, ",," if name in _LISTED_WITH_COMMAS else ";,")
        for name, value in fields.items()
        if value not in (None, [], {})
    }


def _as_text(value: Any, separators: str) -> str:
    """There is a separator for each depth of list."""
    if isinstance(value, list) and separators:
        return separators[0].join(_as_text(item, separators[1:]) for item in value)
    if isinstance(value, list | dict):
        return "{...}"  # No option takes this, so its service refuses it by name.
    return "" if value is None else value if isinstance(value, str) else str(value).lower()


def _from_valhalla(fields: Json) -> Json:
    """Ferrostar asks as it would ask Valhalla for a reply in OSRM's format."""
    others = {name: value for name, value in fields.items() if name not in ("locations", "filters", "units")}
    try:
        places = fields["locations"]
        ends = (0, len(places) - 1)
        asked = {
            "coordinates": [[place["lon"], place["lat"]] for place in places],
            "bearings": [_bearing(place) for place in places],
            "waypoints": [
                i for i, place in enumerate(places) if i in ends or place.get("type") not in ("via", "through")
            ],
            "voice_units": _VALHALLA_UNITS[fields["units"]] if "units" in fields else None,
        }
    except (AttributeError, KeyError, TypeError):
        raise OsrmError(
            "InvalidQuery", "With format osrm, give locations with a lat and a lon, and units as miles or kilometers."
        ) from None
    return _VALHALLA_REPLY | asked | others


def _bearing(place: Json) -> list[float] | None:
    if place.get("heading") is None:
        return None
    return [place["heading"], place.get("heading_tolerance", _VALHALLA_HEADING_TOLERANCE)]
