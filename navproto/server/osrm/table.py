"""OSRM's table and nearest services."""

from collections.abc import Mapping

import numpy as np
from fastapi import FastAPI
from fastapi import Request as HttpRequest
from fastapi.responses import Response

from ...analysis.matrix import estimate_warnings
from ...analysis.travel_table import TravelTable
from ...base.arrays import Array
from ...base.geo import Point, distance_m
from ...engine.engine import Engine
from ...network.approach import approached, piece_of
from ...network.snap import MAX_SNAP_M, Spot, nearest_spot
from ...osm.extract import FIRST_SHAPE_ID
from ...routing.preferences import FLAG_OF_AVOIDABLE
from ...routing.stops import Stop
from .. import prices
from ..live_city import LiveCity
from .grammar import (
    COST_OPTIONS,
    GENERAL_OPTIONS,
    Json,
    OsrmError,
    check_radiuses,
    checked_options,
    count_points,
    no_segment,
    price_of_costs,
    read_approaches,
    read_points,
    read_radiuses,
    read_request,
    read_stops,
)
from .serving import served
from .waypoint import waypoint

MOST_COORDINATES, MOST_CELLS, MOST_NEAREST = 1000, 250_000, 100

_INDICES = "all|[0-9]{1,6}(?:;[0-9]{1,6})*"
_POSITIVE = r"(?=.*[1-9])[0-9]{1,6}(?:\.[0-9]{1,20})?"
_TABLE_OPTIONS = (
    GENERAL_OPTIONS
    | COST_OPTIONS
    | {
        "sources": _INDICES,
        "destinations": _INDICES,
        "annotations": "(?:duration|distance)(?:,(?:duration|distance))?",
        "fallback_speed": _POSITIVE,
        "fallback_coordinate": "input|snapped",
        "scale_factor": _POSITIVE,
    }
)
_NEAREST_OPTIONS = GENERAL_OPTIONS | {"number": "[1-9][0-9]{0,8}"}


def add_table_routes(app: FastAPI, live: LiveCity) -> None:
    @app.get("/table/v1/{profile}/{coordinates:path}")
    async def osrm_table(profile: str, coordinates: str, request: HttpRequest) -> Response:
        """OSRM's table service. Coordinates are lon,lat;lon,lat; docs/reference/osrm-api.md says what differs."""
        options = request.query_params
        return await served(
            live,
            profile,
            options,
            _price(count_points(coordinates), options),
            lambda engine: _table(engine, coordinates, checked_options(options, _TABLE_OPTIONS)),
        )

    @app.get("/nearest/v1/{profile}/{coordinates:path}")
    async def osrm_nearest(profile: str, coordinates: str, request: HttpRequest) -> Response:
        """OSRM's nearest service, for one lon,lat."""
        options = request.query_params
        return await served(
            live,
            profile,
            {},
            prices.NEAREST,
            lambda engine: _nearest(engine, coordinates, checked_options(options, _NEAREST_OPTIONS)),
        )


def _price(places: int, options: Mapping[str, str]) -> float:
    lists = (options.get(name, "all") for name in ("sources", "destinations"))
    rows, columns = (places if text == "all" else text.count(";") + 1 for text in lists)
    cells = min(rows * columns, MOST_CELLS)
    return prices.of_table(places, cells, is_timed="depart" in options) + price_of_costs(options)


def _table(engine: Engine, coordinates: str, options: Mapping[str, str]) -> Json:
    points = read_points(coordinates, 1, MOST_COORDINATES)
    rows, columns = (_indices(options, name, len(points)) for name in ("sources", "destinations"))
    if len(rows) * len(columns) > MOST_CELLS:
        raise OsrmError("TooBig", f"Sources times destinations may be at most {MOST_CELLS:,}.")
    radiuses, request = read_radiuses(options, len(points)), read_request(options, mode=engine.mode)
    planner = engine.planner(request, engine.conditions(request))
    stops = read_stops(planner.search.metric, points, options)
    check_radiuses(radiuses, [stop.spot for stop in stops])
    block = TravelTable(planner, [stops[i] for i in columns]).rows([stops[i] for i in rows])
    seconds, metres = block.seconds, block.metres
    starts, finishes = (
        _spots_used(stops, rows, block.moved_origins),
        _spots_used(stops, columns, block.moved_destinations),
    )
    check_radiuses(radiuses, starts)
    check_radiuses(radiuses, finishes)

    body: Json = {"code": "Ok"}
    if warnings := list(estimate_warnings(block.estimated, block.in_doubt, block.kept_apart)):
        body["warnings"] = warnings
    if "fallback_speed" in options:
        is_snapped, missing = options.get("fallback_coordinate") == "snapped", np.isnan(seconds)
        ends = ([(spot.lat, spot.lon) for spot in spots] if is_snapped else points for spots in (starts, finishes))
        metres[missing] = _as_the_crow_flies(*ends, rows=rows, columns=columns)[missing]
        seconds[missing] = metres[missing] / float(options["fallback_speed"])
        body["fallback_speed_cells"] = np.argwhere(missing).tolist()
    tables = {"duration": seconds * float(options.get("scale_factor", 1)), "distance": metres}
    for name in options.get("annotations", "duration").split(","):
        body[f"{name}s"] = np.ascontiguousarray(tables[name].round(1))  # NaN is sent as null
    if options.get("skip_waypoints") != "true":
        body["sources"] = [waypoint(engine.roads, starts[i]) for i in rows]
        body["destinations"] = [waypoint(engine.roads, finishes[i]) for i in columns]
    return body


def _spots_used(stops: list[Stop], chosen: list[int], moved: dict[int, Spot]) -> list[Spot]:
    """By coordinate: its stand-in, if a cell of one of the `chosen` used that, and else its own spot."""
    spots = [stop.spot for stop in stops]
    for position, spot in moved.items():
        spots[chosen[position]] = spot
    return spots


def _indices(options: Mapping[str, str], name: str, count: int) -> list[int]:
    text = options.get(name, "all")
    indices = list(range(count) if text == "all" else map(int, text.split(";")))
    if max(indices) >= count:
        raise OsrmError("InvalidOptions", f"{name} names coordinate {max(indices)}, but they go from 0 to {count - 1}.")
    if len(indices) > MOST_COORDINATES:
        raise OsrmError("TooBig", f"At most {MOST_COORDINATES} {name} are allowed.")
    return indices


def _as_the_crow_flies(starts: list[Point], finishes: list[Point], *, rows: list[int], columns: list[int]) -> Array:
    (lat, lon), (end_lat, end_lon) = np.transpose(starts), np.transpose(finishes)
    metres: Array = distance_m(lat[rows, None], lon[rows, None], end_lat[columns], end_lon[columns])
    return metres


def _nearest(engine: Engine, coordinates: str, options: Mapping[str, str]) -> Json:
    """As in OSRM, each straight piece of a road counts on its own."""
    (lat, lon), *others = read_points(coordinates, 1, MOST_COORDINATES)
    number = int(options.get("number", 1))
    if others:
        raise OsrmError("InvalidOptions", "Only one coordinate is allowed.")
    if number > MOST_NEAREST:
        raise OsrmError("TooBig", f"number may be at most {MOST_NEAREST}.")
    (approach,), radius_m = read_approaches(options, 1), min(*read_radiuses(options, 1), MAX_SNAP_M)
    network, roads = engine.network, engine.roads
    skipped = np.zeros(len(roads.lat), np.bool_)
    if len(closed := engine.speeds.closed):
        skipped |= closed
    if "exclude" in options:
        flags = sum(FLAG_OF_AVOIDABLE[kind] for kind in set(options["exclude"].split(",")))
        skipped |= np.repeat(roads.flags & flags != 0, np.diff(roads.first_point))

    waypoints: list[Json] = []
    while len(waypoints) < number:
        spot = nearest_spot(network, lat, lon, radius_m, closed=skipped)
        if spot and approach:
            spot = approached(network, lat, lon, spot, approach, 0, skipped)
        if spot is None or spot.snap_m > radius_m:
            break
        point = piece_of(roads, spot, skipped)
        nodes = [node if node > FIRST_SHAPE_ID else 0 for node in roads.osm_node[point : point + 2].tolist()]
        waypoints.append(waypoint(roads, spot) | {"nodes": nodes})
        skipped[point] = True
    if not waypoints:
        raise no_segment(0, f"No such road is within {radius_m:g} m. Longitude comes first.")
    return {"code": "Ok"} | ({} if options.get("skip_waypoints") == "true" else {"waypoints": waypoints})
