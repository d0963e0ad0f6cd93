"""Map matching beside OSRM's and Valhalla's, on real trips of which each matcher sees only some fixes."""

import functools
import gc
import json
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polyline
import shapely

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE
from ..errors import NoRouteError
from ..inputs.traces.trips import Trips
from ..learning.scoring import NEAR_M, SAME_SHARE, real_trips, without_waits
from ..matching.matcher import Matcher
from ..matching.shapes import drive_shapes
from .engines import OSRM_FILE, VALHALLA_FILE
from .measure import Record, Subject
from .time_limit import is_over, ran_out

# A match this much longer than the trace has probably gained a detour.
_TOO_LONG = 1.25
# Matchers take turns, so many trips at a time, since a shared machine drifts.
_TRIPS_A_TURN = 100
# OSRM assumes an error of 5 m. It recovers more with this one, and is slower.
_WIDE_RADIUS_M = 15.0

Fixes = list[tuple[float, float, float]]
# The pieces of one trip's match, as rows of (lon, lat).
Lines = list[Array]


class _Contender(NamedTuple):
    """Only `match` is timed. It gets the trips in both forms, and must work out their lines; `read` unpacks them."""

    match: Callable[[Trips, list[Fixes]], Any]
    read: Callable[[Any], list[Lines]]


def measure_matching(city: Subject, trips: Trips, folder: Path, every: Sequence[int] = (1, 2, 4)) -> Iterator[Record]:
    """A record for each matcher and thinning, over the trips that can be scored. `built_peers` has filled the `folder`.

    `recovered` is the mean share of a full trace near the route matched to every nth fix and the last. `whole` counts
    the trips with nine tenths so recovered. Speed is in processor time, on one thread.
    """
    trips = without_waits(trips)
    trips = trips.take(np.array([index for index, _ in real_trips(trips)], np.int64))
    if not trips.size:
        return
    contenders = {"navproto match": _in_bulk(Matcher(city.network)), "navproto City.match": _one_by_one(city)}
    contenders |= _peers(folder)
    for nth in every:
        seen = _thinned(trips, nth)
        seconds, lines = _race(contenders, seen)
        finished = {name for name in contenders if len(lines[name]) == trips.size}
        for name in contenders:
            row: Record = {"city": city.name, "engine": name, "every": nth, "trips": len(lines[name])}
            if name not in finished:
                yield row | {"missing": ran_out(f"{row['trips']} of {trips.size} trips")}
                continue
            row |= _quality(trips, lines[name]) | {"fixes_per_s": len(seen.lat) / seconds[name]}
            yield row | ({"speed_over_osrm": seconds["osrm"] / seconds[name]} if "osrm" in finished else {})


def _thinned(trips: Trips, nth: int) -> Trips:
    wanted = (np.arange(len(trips.lat)) - trips.first[trips.trip_of_fix]) % nth == 0
    wanted[trips.first[1:] - 1] = True
    return trips.keep(wanted)


def _race(contenders: dict[str, _Contender], trips: Trips) -> tuple[dict[str, float], dict[str, list[Lines]]]:
    """A peer that runs out of time sits out the turns that are left."""
    seconds = dict.fromkeys(contenders, 0.0)
    lines: dict[str, list[Lines]] = {name: [] for name in contenders}
    for first in range(0, trips.size, _TRIPS_A_TURN):
        turn = trips.take(np.arange(first, min(first + _TRIPS_A_TURN, trips.size)))
        rows = np.split(np.column_stack([turn.lat, turn.lon, turn.time]), turn.first[1:-1])
        listed = [list(map(tuple, trip.tolist())) for trip in rows]
        for name, contender in contenders.items():
            if not name.startswith("navproto") and is_over(1000 * seconds[name]):
                continue
            if not first:
                contender.match(turn, listed)  # compiles, and reads the map
            found, spent_s = _timed(contender, turn, listed)
            seconds[name] += spent_s
            lines[name] += contender.read(found)
    return seconds, lines


def _timed(contender: _Contender, trips: Trips, listed: list[Fixes]) -> tuple[Any, float]:
    """As in `timeit`, no garbage is collected meanwhile: that cost follows what the benchmark holds."""
    gc.disable()
    try:
        started = time.process_time()
        return contender.match(trips, listed), time.process_time() - started
    finally:
        gc.enable()


def _quality(trips: Trips, lines: list[Lines]) -> Record:
    """In percent."""
    metres = METRES_PER_DEGREE * np.array([np.cos(np.radians(trips.lat[0])), 1.0])
    recovered, stretch = np.zeros(trips.size), np.zeros(trips.size)
    for index, trip in real_trips(trips):
        matched = shapely.MultiLineString([line * metres for line in lines[index] if len(line) > 1])
        near = shapely.dwithin(matched, shapely.points(np.column_stack([trip.lon, trip.lat]) * metres), NEAR_M)
        recovered[index], stretch[index] = np.average(near, weights=trip.weight), matched.length / trip.weight.sum()
    shares = {
        "recovered": recovered,
        "whole": recovered >= SAME_SHARE,
        "too_long": stretch > _TOO_LONG,
        "in_pieces": np.array([len(pieces) > 1 for pieces in lines]),
    }
    return {name: round(100 * float(values.mean()), 1) for name, values in shares.items()}


def _in_bulk(matcher: Matcher) -> _Contender:
    def match(trips: Trips, _: list[Fixes]) -> Any:
        matches = matcher.match(trips)
        return trips.size, matches.trip_of_drive, drive_shapes(matcher.network.roads, matches)

    def read(found: Any) -> list[Lines]:
        count, trip_of_drive, shapes = found
        lines: list[Lines] = [[] for _ in range(count)]
        for drive, trip in enumerate(trip_of_drive):
            lines[trip].append(shapes.rows[shapes.first_row[drive] : shapes.first_row[drive + 1]])
        return lines

    return _Contender(match, read)


def _each(match: Callable[[Fixes], list[Any]], unpack: Callable[[Any], Any]) -> _Contender:
    """For a matcher that takes one trip, and gives its pieces."""
    return _Contender(
        lambda _, listed: [match(fixes) for fixes in listed],
        lambda found: [[np.array(unpack(piece)) for piece in pieces] for pieces in found],
    )


def _one_by_one(city: Subject) -> _Contender:
    def match(fixes: Fixes) -> list[Any]:
        try:
            return [city.match(fixes).geometry]
        except NoRouteError:
            return []

    return _each(match, lambda geometry: geometry["coordinates"])


def _peers(folder: Path) -> dict[str, _Contender]:
    """Those that are built in the folder."""
    peers: dict[str, _Contender] = {}
    decoded = functools.partial(polyline.decode, precision=6, geojson=True)
    if (folder / f"{OSRM_FILE}.mldgr").exists():
        peers["osrm"] = _each(_osrm(folder, None), decoded)
        peers[f"osrm, radius {_WIDE_RADIUS_M:g} m"] = _each(_osrm(folder, _WIDE_RADIUS_M), decoded)
    if (folder / VALHALLA_FILE).exists():
        peers["valhalla"] = _each(_valhalla(folder), decoded)
    return peers


def _osrm(folder: Path, radius_m: float | None) -> Callable[[Fixes], list[Any]]:
    import osrm

    router = osrm.OSRM(storage_config=str(folder / OSRM_FILE), algorithm="MLD", use_shared_memory=False)

    def match(fixes: Fixes) -> list[Any]:
        asked = osrm.MatchParameters(
            coordinates=[(lon, lat) for lat, lon, _ in fixes],
            timestamps=[round(seconds) for _, _, seconds in fixes],
            radiuses=[radius_m] * len(fixes) if radius_m else [],
            overview="full",
            geometries="polyline6",
            generate_hints=False,
        )
        try:
            return [matching["geometry"] for matching in router.Match(asked)["matchings"]]
        except RuntimeError:
            return []

    return match


def _valhalla(folder: Path) -> Callable[[Fixes], list[Any]]:
    import valhalla

    actor = valhalla.Actor(json.loads((folder / VALHALLA_FILE).read_bytes()))

    def match(fixes: Fixes) -> list[Any]:
        shape = [{"lat": lat, "lon": lon, "time": seconds} for lat, lon, seconds in fixes]
        try:
            reply = actor.trace_route(
                {"shape": shape, "costing": "auto", "shape_match": "map_snap", "directions_type": "none"}
            )
        except RuntimeError:
            return []
        pieces = [reply["trip"], *(other["trip"] for other in reply.get("alternates", []))]
        return [leg["shape"] for piece in pieces for leg in piece["legs"]]

    return match
