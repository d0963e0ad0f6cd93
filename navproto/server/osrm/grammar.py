"""What OSRM's services share (https://project-osrm.org/docs/v26.4.0/http): coordinates, options and error codes."""

import contextlib
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import polyline
from fastapi.responses import Response

from ...base.geo import Point
from ...base.vehicle_size import Size, checked_measure
from ...engine.request import Request
from ...errors import NavprotoError, NoRouteError, PlaceError
from ...network.approach import Approach
from ...network.snap import Spot
from ...places.place import point_place
from ...routing.metric import Metric
from ...routing.stops import Stop, on_road
from .. import prices
from ..json_reply import JsonReply
from .detail import GUIDANCE_OPTIONS, Detail, read_guidance

Json = dict[str, Any]

SERVICES = ("route", "table", "nearest", "match", "trip")
ANY_ORIGIN = {"Access-Control-Allow-Origin": "*"}

_NUMBER = r"-?[0-9]{1,5}(?:\.[0-9]+)?(?:[eE]-[0-9]{1,2})?"
_EXCLUDED = "(?:motorway|toll|ferry)"
_ANNOTATIONS = "(?:duration|distance|speed|weight|nodes|datasources)"
_ANNOTATION = f"(?:{_ANNOTATIONS}|maxspeed|congestion)"
_RADIUS = r"(?:[0-9]{1,9}(?:\.[0-9]+)?|unlimited)?"
# Apps send a heading as their receiver gives it, with decimals.
_DEGREES = r"[0-9]{1,5}(?:\.[0-9]{1,20})?"
_BEARING = f"(?:{_DEGREES},{_DEGREES})?"
_APPROACH = "(?:unrestricted|curb|opposite)?"
# The grammar of the options that every service takes. The last three have no effect.
GENERAL_OPTIONS = {
    "exclude": f"{_EXCLUDED}(?:,{_EXCLUDED})*",
    "radiuses": f"{_RADIUS}(?:;{_RADIUS})*",
    "bearings": f"{_BEARING}(?:;{_BEARING})*",
    "approaches": f"{_APPROACH}(?:;{_APPROACH})*",
    "skip_waypoints": "true|false",
    "generate_hints": "true|false",
    "hints": r"[\w=;+/ -]*",
    "snapping": "default|any",
}
# navproto's own, which `Request` checks.
COST_OPTIONS = {"depart": ".*", "optimize": ".*", **dict.fromkeys(Size._fields, _NUMBER)}
# For the services that reply with routes.
REPLY_OPTIONS = {
    **GUIDANCE_OPTIONS,
    "steps": "true|false",
    "geometries": "polyline|polyline6|geojson",
    "overview": "simplified|full|false",
    "annotations": f"true|false|{_ANNOTATION}(?:,{_ANNOTATION})*",
    "waypoints": "[0-9]{1,6}(?:;[0-9]{1,6})*",
}


class OsrmError(Exception):
    def __init__(self, code: str, message: str) -> None:
        self.code, self.message = code, message


def response(body: Json) -> Response:
    """Like OSRM's, it is open to pages from any origin."""
    return JsonReply(body, 200 if body["code"] == "Ok" else 400, ANY_ORIGIN)


def answered(work: Callable[[], Json]) -> Response:
    """The work's result, or its failure under OSRM's code."""
    try:
        return response(work())
    except OsrmError as error:
        return response({"code": error.code, "message": error.message})
    except NavprotoError as error:
        return refusal(error)


def refusal(error: NavprotoError) -> Response:
    return response({"code": "NoRoute" if isinstance(error, NoRouteError) else "InvalidValue", "message": str(error)})


def read_points(text: str, least: int, most: int) -> list[Point]:
    text, points = text.removesuffix(".json"), None
    if encoded := re.fullmatch(r"polyline(6?)\(((?:[_-~]{0,6}[?-^]){1,20000})\)", text):
        with contextlib.suppress(IndexError, OverflowError):
            points = polyline.decode(encoded[2], 6 if encoded[1] else 5)
    elif re.fullmatch(f"{_NUMBER},{_NUMBER}(?:;{_NUMBER},{_NUMBER})*", text):
        points = [(float(lat), float(lon)) for lon, lat in (pair.split(",") for pair in text.split(";"))]
    if points is None:
        raise OsrmError(
            "InvalidQuery" if text else "InvalidUrl", "Coordinates must be lon,lat;lon,lat or polyline(...)."
        )
    if len(points) < least:
        raise OsrmError("InvalidOptions", f"At least {least} coordinates are needed.")
    if len(points) > most:
        raise OsrmError("TooBig", f"At most {most} coordinates are allowed.")
    if any(abs(lat) > 90 or abs(lon) > 180 for lat, lon in points):
        raise OsrmError("InvalidValue", "A coordinate is not on the globe. Longitude comes first.")
    return list(points)


def count_points(text: str) -> int:
    """Without reading them, to price a request. In a polyline, each number ends in one of these characters."""
    if text.startswith("polyline"):
        return len(re.findall("[?-^]", text)) // 2
    return text.count(";") + 1


def price_of_costs(options: Mapping[str, str]) -> float:
    return 0 if options.keys().isdisjoint(("exclude", *COST_OPTIONS)) else prices.of_costs()


def checked_options(options: Mapping[str, str], grammar: Mapping[str, str]) -> Mapping[str, str]:
    for name, value in options.items():
        if name not in grammar:
            raise OsrmError("InvalidQuery", f"The option {name!r:.40} is not supported.")
        if not re.fullmatch(grammar[name], value):
            raise OsrmError("InvalidValue" if name == "exclude" else "InvalidQuery", f"{name} cannot be {value!r:.40}.")
    return options


def for_each_point(options: Mapping[str, str], name: str, count: int) -> list[str]:
    """An option's value for each coordinate; "" where it has none."""
    values = options[name].split(";") if options.get(name) else [""] * count
    if len(values) != count:
        raise OsrmError("InvalidOptions", f"There must be as many {name} as coordinates.")
    return values


def read_approaches(options: Mapping[str, str], count: int) -> list[Approach | None]:
    bearings, sides = for_each_point(options, "bearings", count), for_each_point(options, "approaches", count)
    return list(map(_approach, bearings, sides))


def _approach(bearing: str, side: str) -> Approach | None:
    at_a_kerb = side in ("curb", "opposite")
    if not bearing and not at_a_kerb:
        return None
    degrees, tolerance = (round(float(text)) for text in (bearing or "0,180").split(","))
    if degrees > 360 or tolerance > 180:
        raise OsrmError("InvalidOptions", f"A bearing is 0 to 360 and a range of 0 to 180, not {bearing}.")
    return Approach(degrees, tolerance, kerb=at_a_kerb, across=side == "opposite")


def read_radiuses(options: Mapping[str, str], count: int) -> list[float]:
    return [float("inf" if text in ("", "unlimited") else text) for text in for_each_point(options, "radiuses", count)]


def check_radiuses(radiuses: Sequence[float], spots: Sequence[Spot]) -> None:
    for i, (radius, spot) in enumerate(zip(radiuses, spots, strict=True)):
        if spot.snap_m > radius:
            raise no_segment(i, f"No road is within {radius:g} m. Widen its radius.")


def no_segment(index: int, cause: str) -> OsrmError:
    """It begins in OSRM's words, from which VROOM reads the index."""
    return OsrmError("NoSegment", f"Could not find a matching segment for coordinate {index}. {cause}")


def read_stops(metric: Metric, points: Sequence[Point], options: Mapping[str, str]) -> list[Stop]:
    """Each point on a road that suits its bearing and approach."""
    stops: list[Stop] = []
    for point, approach in zip(points, read_approaches(options, len(points)), strict=True):
        try:
            stops.append(on_road(metric, point_place(*point), approach))
        except PlaceError as error:
            raise no_segment(len(stops), str(error)) from None
    return stops


def read_size(options: Mapping[str, str]) -> Size:
    """What is no number is left out, to be refused with the other options."""
    texts = {name: options.get(name, "") for name in Size._fields}
    return Size(
        **{name: checked_measure(name, float(text)) for name, text in texts.items() if re.fullmatch(_NUMBER, text)}
    )


def read_request(options: Mapping[str, str], **fields: Any) -> Request:
    """With the costs that `exclude` and the COST_OPTIONS ask for."""
    costs: dict[str, Any] = {name: options[name] for name in COST_OPTIONS if name in options}
    if costs:
        costs |= read_size(options)._asdict()
    return Request(avoid=options.get("exclude"), **costs, **fields)


def read_waypoints(options: Mapping[str, str], count: int) -> list[int] | None:
    """The coordinates at which legs end; None for all."""
    if "waypoints" not in options:
        return None
    chosen = [int(index) for index in options["waypoints"].split(";")]
    if max(chosen) >= count:
        raise OsrmError("InvalidOptions", f"waypoints names coordinate {max(chosen)}, but the last is {count - 1}.")
    if chosen != sorted(set(chosen)) or (chosen[0], chosen[-1]) != (0, count - 1):
        raise OsrmError("InvalidValue", f"waypoints must rise from 0 to {count - 1}, the last coordinate.")
    return chosen


def read_detail(options: Mapping[str, str]) -> Detail:
    """All but its `stops` and `flow`."""
    annotations = options.get("annotations", "false")
    annotations = {"false": "", "true": _ANNOTATIONS}.get(annotations, annotations)
    return Detail(
        steps=options.get("steps") == "true",
        geometries=options.get("geometries", "polyline"),
        overview=options.get("overview", "simplified"),
        annotations=re.findall(r"\w+", annotations),
        waypoints=options.get("skip_waypoints") != "true",
        guidance=read_guidance(options),
    )
