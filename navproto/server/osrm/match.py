"""OSRM's match service."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from fastapi import FastAPI
from fastapi import Request as HttpRequest
from fastapi.responses import Response

from ...base.geo import Point, distance_m
from ...engine.engine import Engine
from ...engine.matching import compared, plain_speeds
from ...inputs.traces.trips import Trips, one_trip
from ...matching.closures import rules_of_trips
from ...matching.matches import Matches
from ...matching.reasons import why_unmatched
from ...matching.whole import match_unbroken
from ...network.roads import Roads
from ...routing.leg import Path, leg_along, spot_on
from .. import prices
from ..live_city import LiveCity
from .grammar import (
    GENERAL_OPTIONS,
    REPLY_OPTIONS,
    OsrmError,
    checked_options,
    count_points,
    for_each_point,
    read_detail,
    read_points,
    read_radiuses,
    read_waypoints,
)
from .reply import osrm_routes
from .serving import served
from .waypoint import waypoint

# These two bound the work of one request.
_MOST_FIXES, _LONGEST_TRACE_KM = 1000, 1000
# The confidence of a matching is the share of its fixes that are this close to it.
_NEAR_M = 30.0

# `tidy` has no effect, since any trace is thinned.
_OPTIONS = {
    **GENERAL_OPTIONS,
    **REPLY_OPTIONS,
    "timestamps": "[0-9]{1,10}(?:;[0-9]{1,10})*",
    "gaps": "split|ignore",
    "tidy": "true|false",
}


def add_match_route(app: FastAPI, live: LiveCity) -> None:
    @app.get("/match/v1/{profile}/{coordinates:path}")
    async def osrm_match(profile: str, coordinates: str, request: HttpRequest) -> Response:
        """OSRM's match service. Coordinates are lon,lat;lon,lat; docs/reference/osrm-api.md says what differs."""
        options = request.query_params

        def work(engine: Engine) -> dict[str, Any]:
            return _match(engine, read_points(coordinates, 2, _MOST_FIXES), checked_options(options, _OPTIONS))

        return await served(live, profile, {}, prices.of_match(count_points(coordinates)), work)


def _match(engine: Engine, points: list[Point], options: Mapping[str, str]) -> dict[str, Any]:
    if "exclude" in options:
        raise OsrmError("InvalidValue", "exclude is not supported in matching: a trace went where it went.")
    trip, waypoints, detail = _trip(points, options), read_waypoints(options, len(points)), read_detail(options)
    model = engine.matcher.model._replace(turn_round_cost=math.inf)  # a leg cannot turn round in mid-street
    matches = engine.matcher.match(trip, model)
    if options.get("gaps") == "ignore" and len(matches.pieces) != 1:
        matches = match_unbroken(engine.matcher, trip, model, matches)
    if not len(matches.pieces):
        raise OsrmError("NoMatch", why_unmatched(engine.roads, trip.lat, trip.lon, matches.fixes["status"]))
    if waypoints and (len(matches.pieces) > 1 or (matches.fixes["piece"][waypoints] < 0).any()):
        raise OsrmError("NoMatch", "The waypoints do not all lie on one matching. Try gaps=ignore, or other waypoints.")

    speeds = plain_speeds(engine, rules_of_trips(engine.network, trip)[0])
    matchings: list[dict[str, Any]] = []
    tracepoints: list[dict[str, Any] | None] = [None] * len(points)
    for piece in range(len(matches.pieces)):
        fixes = np.flatnonzero(matches.fixes["piece"] == piece).tolist()
        stops = waypoints or fixes
        legs = [leg_along(engine.roads, speeds, _path(matches, *pair)) for pair in itertools.pairwise(stops)]
        near = matches.fixes["off_m"][fixes[0] : fixes[-1] + 1] <= _NEAR_M
        [route] = osrm_routes(compared(engine, [legs], detail.guidance.lang), detail)
        matchings.append(route | {"confidence": round(near.mean().item(), 3)})
        index_of = {fix: i for i, fix in enumerate(stops)}
        for fix in fixes:
            tracepoints[fix] = _tracepoint(engine.roads, matches, fix) | {"waypoint_index": index_of.get(fix)}
    return {"code": "Ok", "matchings": matchings} | ({"tracepoints": tracepoints} if detail.waypoints else {})


def _trip(points: list[Point], options: Mapping[str, str]) -> Trips:
    lat, lon = np.array(points).T
    if distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]).sum() > 1000 * _LONGEST_TRACE_KM:
        raise OsrmError("TooBig", f"A trace may be at most {_LONGEST_TRACE_KM:,} km long.")
    read_radiuses(options, len(points))  # checked only: the matcher finds a trace's noise itself
    times = np.array(for_each_point(options, "timestamps", len(points)), float) if "timestamps" in options else None
    if times is not None and (np.diff(times) < 0).any():
        raise OsrmError("InvalidValue", "Timestamps must not decrease.")
    return one_trip(lat, lon, times)


def _path(matches: Matches, start: int, stop: int) -> Path:
    """From one fix to another."""
    before, after = matches.fixes[start], matches.fixes[stop]
    return matches.path(before["step"], after["step"] + 1, before["at_m"].item(), after["at_m"].item())


def _tracepoint(roads: Roads, matches: Matches, fix: int) -> dict[str, Any]:
    piece, step, at_m, off_m, _ = matches.fixes[fix].tolist()
    spot = spot_on(roads, matches.edges.item(step), at_m)
    return waypoint(roads, spot._replace(snap_m=off_m)) | {"matchings_index": piece, "alternatives_count": 0}
