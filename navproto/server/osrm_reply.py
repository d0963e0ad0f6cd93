"""Routes in the shape of OSRM's reply."""

from typing import Any, NamedTuple

import numpy as np
import polyline
import shapely

from ..base.arrays import Array
from ..directions.steps import PlacedStep
from ..engine.answer import Answer
from ..osm.extract import FIRST_SHAPE_ID
from ..routing.leg import Leg, joined_line

# A simplified overview may stray this share of the route's extent.
_OVERVIEW_TOLERANCE = 0.002


class Detail(NamedTuple):
    steps: bool
    geometries: str
    overview: str
    annotations: list[str]
    waypoints: bool


def reply(answer: Answer, detail: Detail) -> dict[str, Any]:
    roads = answer.roads
    body: dict[str, Any] = {"code": "Ok", "routes": [_route(answer, i, detail) for i in range(len(answer.routes))]}
    if detail.waypoints:
        body["waypoints"] = [
            {
                "hint": "",
                "name": roads.street_name(roads.street[spot.segment]),
                "location": [round(spot.lon, 6), round(spot.lat, 6)],
                "distance": round(spot.snap_m, 2),
            }
            for spot in answer.spots
        ]
    return body


def _totals(duration_s: float, distance_m: float) -> dict[str, float]:
    return {"duration": round(duration_s, 2), "weight": round(duration_s, 2), "distance": round(distance_m, 2)}


def _geometry(line: Array, detail: Detail) -> Any:
    if detail.geometries == "geojson":
        return {"type": "LineString", "coordinates": line.tolist()}
    return polyline.encode(line.tolist(), 6 if detail.geometries == "polyline6" else 5, geojson=True)


def _route(answer: Answer, index: int, detail: Detail) -> dict[str, Any]:
    route, driven, legs = answer.routes[index], answer.comparison.routes[index], []
    for i, leg in enumerate(driven):
        steps = [_step(leg, step, detail) for step in answer.comparison.steps[index][i]] if detail.steps else []
        summary = route.summary.removeprefix("via ") if detail.steps else ""
        annotation = {"annotation": _annotation(leg, detail)} if detail.annotations else {}
        legs.append({**_totals(leg.duration_s, leg.distance_m), "summary": summary, "steps": steps, **annotation})
    body = {**_totals(route.duration_s, route.distance_m), "weight_name": "duration", "legs": legs}
    if detail.overview == "false":
        return body
    line = joined_line(driven)
    if detail.overview == "simplified":
        tolerance = _OVERVIEW_TOLERANCE * np.ptp(line, axis=0).max()
        line = shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), tolerance))
    return body | {"geometry": _geometry(line, detail)}


def _step(leg: Leg, placed: PlacedStep, detail: Detail) -> dict[str, Any]:
    step, (first, last), (before, after) = placed
    location = list(step.location[::-1])
    manoeuvre = {"type": step.type, "location": location, "bearing_before": before, "bearing_after": after}
    manoeuvre |= {key: value for key, value in (("modifier", step.modifier), ("exit", step.exit)) if value}
    ways = {"in": (before + 180) % 360, "out": after}
    ways.pop({"depart": "in", "arrive": "out"}.get(step.type, ""), None)
    junction = {
        "location": location,
        "bearings": list(ways.values()),
        "entry": [way == "out" or len(ways) == 1 for way in ways],
    }
    return {
        **_totals(step.duration_s, step.distance_m),
        "name": step.name,
        "mode": "driving",
        "driving_side": "right",
        "geometry": _geometry(leg.line[0][[first, *range(min(first + 1, last), last + 1)]], detail),
        "maneuver": manoeuvre,
        "intersections": [junction | {way: i for i, way in enumerate(ways)}],
    }


def _annotation(leg: Leg, detail: Detail) -> dict[str, Any]:
    metres, seconds, nodes = leg.annotations()
    values = {
        "distance": metres.round(2),
        "duration": seconds.round(2),
        "weight": seconds.round(2),
        "speed": np.divide(metres, seconds, out=np.zeros(len(metres)), where=seconds > 0).round(1),
        "datasources": np.zeros(len(metres), int),
        "nodes": np.where(nodes > FIRST_SHAPE_ID, nodes, 0),
    }
    return {name: values[name].tolist() for name in detail.annotations}
