"""Routes in the shape of OSRM's reply."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..base.arrays import Array
from ..directions.comparison import Comparison
from ..directions.story import Chapter, Story
from ..directions.summaries import main_roads
from ..engine.answer import Answer
from ..kernels.directions.assembly import KIND, ROW
from ..kernels.directions.layout import ARRIVE, DEPART, JOG
from ..kernels.directions.polylines import encode_polylines
from ..osm.extract import FIRST_SHAPE_ID
from ..routing.leg import Leg, joined

# A simplified overview may stray this share of the route's extent.
_OVERVIEW_TOLERANCE = 0.002

Json = dict[str, Any]


class Detail(NamedTuple):
    steps: bool
    geometries: str
    overview: str
    annotations: list[str]
    waypoints: bool


def reply(answer: Answer, detail: Detail) -> Json:
    roads = answer.roads
    body: Json = {"code": "Ok", "routes": osrm_routes(answer.comparison, detail)}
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


def osrm_routes(comparison: Comparison, detail: Detail) -> list[Json]:
    drives_left = comparison.routes[0][0].metric.network.roads.region.drives_left
    steps = _steps(comparison.story, detail, "left" if drives_left else "right") if detail.steps else []
    routes = []
    for index, legs in enumerate(comparison.routes):
        route = _totals(comparison.durations_s[index], comparison.distances_m[index])
        route["weight_name"], route["legs"] = "duration", [_leg(leg, detail) for leg in legs]
        if detail.steps:
            for leg, chapter in zip(route["legs"], comparison.story.chapters[index], strict=True):
                leg["steps"] = steps[chapter.steps]
        routes.append(route)
    if detail.steps:
        _summarise(comparison.story, routes)
    if detail.overview != "false":
        for route, geometry in zip(routes, _overviews(comparison.story, detail), strict=True):
            route["geometry"] = geometry
    return routes


def _totals(duration_s: float, distance_m: float) -> Json:
    return {"duration": round(duration_s, 2), "weight": round(duration_s, 2), "distance": round(distance_m, 2)}


def _leg(leg: Leg, detail: Detail) -> Json:
    body = _totals(leg.duration_s, leg.distance_m) | {"summary": "", "steps": []}
    if detail.annotations:
        body["annotation"] = _annotation(leg, detail)
    return body


def _summarise(story: Story, routes: list[Json]) -> None:
    """Each leg by its own roads, beside the same leg of the other routes."""
    for i, chapters in enumerate(zip(*story.chapters, strict=True)):
        for route, roads in zip(routes, main_roads(story.road_weights([one]) for one in chapters), strict=True):
            route["legs"][i]["summary"] = ", ".join(roads)


def _geometries(line: Array, spans: Array, detail: Detail) -> list[Any]:
    """One for each (first, last) span of rows. It has at least two points."""
    if detail.geometries != "geojson":
        text = encode_polylines(line, spans, 1e6 if detail.geometries == "polyline6" else 1e5)
        return list(text.tobytes().decode().split())
    points = line[: spans.item(-1, 1) + 1].tolist()
    return [
        {"type": "LineString", "coordinates": points[first : last + 1] if last > first else [points[first]] * 2}
        for first, last in spans.tolist()
    ]


def _overviews(story: Story, detail: Detail) -> list[Any]:
    lines = [_overview(story, chapters, detail) for chapters in story.chapters]
    stops = np.cumsum([0, *map(len, lines)])
    return _geometries(np.concatenate(lines), np.column_stack([stops[:-1], stops[1:] - 1]), detail)


def _overview(story: Story, chapters: Sequence[Chapter], detail: Detail) -> Array:
    line = joined([story.line[chapter.rows] for chapter in chapters])
    if detail.overview == "simplified":
        tolerance = _OVERVIEW_TOLERANCE * np.ptp(line, axis=0).max()
        line = shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), tolerance, preserve_topology=False))
    return line


def _steps(story: Story, detail: Detail, driving_side: str) -> list[Json]:
    """Of all the legs, end to end."""
    table = story.step_table
    spans = np.empty((len(table), 2), np.int64)
    spans[:, 0] = spans[:, 1] = table[:, ROW]
    goes_on = np.flatnonzero(table[:, KIND] != ARRIVE)
    spans[goes_on, 1] = table[goes_on + 1, ROW]
    geometries = _geometries(story.line, spans, detail)
    locations = story.line[table[:, ROW]].tolist()
    steps = []
    for words, fields, metres, seconds, location, geometry in zip(
        story.words, table.tolist(), *story.rounded, locations, geometries, strict=True
    ):
        kind, _, _, _, _, sign, _, before, after, on_ferry = fields
        manoeuvre = {"type": words["type"], "location": location, "bearing_before": before, "bearing_after": after}
        if words["modifier"]:
            # A client words a step by its modifier alone, and a staggered crossing leads straight on.
            manoeuvre["modifier"] = "straight" if kind == JOG else words["modifier"]
        if words["exit"]:
            manoeuvre["exit"] = words["exit"]
        step = {
            "duration": seconds,
            "weight": seconds,
            "distance": metres,
            "name": words["name"],
            "mode": "ferry" if on_ferry else "driving",
            "driving_side": driving_side,
            "geometry": geometry,
            "maneuver": manoeuvre,
            "intersections": [_intersection(kind, location, (before + 180) % 360, after)],
        }
        if words["ref"]:
            step["ref"] = words["ref"]
        if words["exit_ref"]:
            step["exits"] = words["exit_ref"]
        if sign:
            places, numbers = story.narrator.sign(sign)
            step["destinations"] = ": ".join(", ".join(part) for part in (numbers, places) if part)
        steps.append(step)
    return steps


def _intersection(kind: int, location: list[float], back: int, ahead: int) -> Json:
    if kind == DEPART:
        return {"location": location, "bearings": [ahead], "entry": [True], "out": 0}
    if kind == ARRIVE:
        return {"location": location, "bearings": [back], "entry": [True], "in": 0}
    return {"location": location, "bearings": [back, ahead], "entry": [False, True], "in": 0, "out": 1}


def _annotation(leg: Leg, detail: Detail) -> Json:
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
