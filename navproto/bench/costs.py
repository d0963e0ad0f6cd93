"""Searches under traffic and preferences beside plain ones, and taking new speeds beside `osrm-customize`."""

import collections
import contextlib
import datetime
import functools
import itertools
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import runs
from ..base.progress import log
from ..errors import NoRouteError
from ..kernels.roads.edges import forward_edge
from .engines import OSRM_FILE, build_osrm, osrm_program
from .measure import Record, Subject, Trip, peer_missing, random_trips, spread, timed
from .time_limit import PeerError, run_peer

_SPEEDS = 10_000
_WARM_UP_TRIPS = 30
_MONDAY = datetime.datetime(2026, 3, 2)
_MINUTES_A_WEEK = 7 * 24 * 60


def run(cities: list[Subject], seed: int, *, quick: bool) -> Record:
    tables: dict[str, list[Record]] = {"searches": [], "updates": [], "batches": []}
    for city in cities:
        trips = random_trips(city, 10 if quick else 400, seed)
        with tempfile.TemporaryDirectory() as folder:
            files = [_speed_file(city, Path(folder, f"{i}.csv"), seed + i) for i in range(2 if quick else 7)]
            tables["searches"] += _searches(city, trips, files[0])
            tables["updates"].append(_updates(city, trips[0], files, Path(folder)))
        tables["batches"].append(_batches(city, random_trips(city, 10 if quick else 2000, seed), seed))
    return {"tables": tables}


def _speed_file(city: Subject, path: Path, seed: int) -> Path:
    """Random pieces of road, at 0.3 to 1.2 times their speed."""
    roads, rng = city.network.roads, np.random.default_rng(seed)
    segments = np.flatnonzero(roads.is_open[forward_edge(np.arange(len(roads.flags)))])
    counts = np.diff(roads.first_point)[segments] - 1
    points, kmh = runs(roads.first_point[segments], counts), np.repeat(roads.kmh[forward_edge(segments)], counts)
    chosen = rng.permutation(len(points))[:_SPEEDS]
    speeds = np.ceil(kmh[chosen] * rng.uniform(0.3, 1.2, len(chosen))).astype(np.int64)
    np.savetxt(path, np.column_stack([*(roads.osm_node[points[chosen] + i] for i in (0, 1)), speeds]), "%d", ",")
    return path


def _figures(city: Subject, origin: Any, destination: Any, **options: Any) -> list[tuple[float, float]]:
    try:
        return [(route.duration_s, route.distance_m) for route in city.routes(origin, destination, **options)]
    except NoRouteError:
        return []


def _each_time(city: Subject, option: str, values: Iterator[str]) -> Callable[..., list[tuple[float, float]]]:
    own = city.twin()
    return lambda *trip: _figures(own, *trip, **{option: next(values)})


def _main_street(city: Subject, trip: Trip, streets: list[str]) -> str:
    """That of the `streets` which the best route follows furthest."""
    metres = collections.defaultdict[str, float](float)
    with contextlib.suppress(NoRouteError):
        for step in city.routes(*trip, k=1)[0].steps:
            metres[step.name] += step.distance_m
    return max(streets, key=metres.__getitem__)


def _searches(city: Subject, trips: list[Trip], speeds: Path) -> Iterator[Record]:
    """The cases take turns, 50 trips at a time, since a shared machine drifts."""
    live = city.twin()
    live.set_traffic(speeds)
    roads = city.network.roads
    busiest = np.argsort(-np.bincount(roads.street, roads.length_m)[1:]) + 1
    streets = list(dict.fromkeys(roads.streets[s][1] for s in busiest[:500].tolist() if len(roads.streets[s]) > 1))
    ask = functools.partial(_figures, city)
    cases: dict[str, Callable[..., list[tuple[float, float]]]] = {
        "plain": ask,
        "traffic": functools.partial(_figures, live),
        "avoid motorway": functools.partial(ask, avoid="motorway"),
        "optimize distance": functools.partial(ask, optimize="distance"),
        "depart 17:30": functools.partial(ask, depart="2026-03-02 17:30"),
    }
    if streets:
        cases["avoid a street"] = functools.partial(ask, avoid_street=streets[0])
        cases["avoid a new street each time"] = _each_time(city, "avoid_street", itertools.cycle(streets))
        cases["know a new street each time"] = _each_time(city, "familiar_street", itertools.cycle(streets))
        in_the_way = {trip: _main_street(city, trip, streets) for trip in trips}
        own = city.twin()
        cases["avoid the best route's main street"] = lambda *trip: _figures(
            own, *trip, avoid_street=in_the_way.get(trip, streets[0])
        )
    for case in cases.values():
        timed(case, itertools.islice(itertools.cycle(trip[::-1] for trip in trips), _WARM_UP_TRIPS))
    turns = [{name: timed(case, trips[i : i + 50]) for name, case in cases.items()} for i in range(0, len(trips), 50)]
    times = {name: np.concatenate([turn[name][1] for turn in turns]) for name in cases}
    for name, ms in times.items():
        yield {
            "city": city.name,
            "costs": name,
            **spread(ms),
            "over_plain": np.median(ms) / np.median(times["plain"]),
            "p99_over_median": np.percentile(ms, 99) / np.median(ms),
            "routes": np.mean([len(routes) for turn in turns for routes in turn[name][0]]),
        }


def _batches(city: Subject, trips: list[Trip], seed: int) -> Record:
    """The same trips with no departure, and with departures all over a week. Each batch makes its own costs."""
    import pandas as pd

    columns = ["origin_lat", "origin_lon", "destination_lat", "destination_lon"]
    plain = pd.DataFrame([(*origin, *destination) for origin, destination in trips], columns=columns)
    minutes = np.random.default_rng(seed).integers(_MINUTES_A_WEEK, size=len(trips)).tolist()
    week = plain.assign(depart=[str(_MONDAY + datetime.timedelta(minutes=minute)) for minute in minutes])
    city.twin().batch(week.head(2))  # loads the code
    plain_ms, week_ms = timed(lambda table: len(city.twin().batch(table)), [(plain,), (week,)])[1].tolist()
    row = {"city": city.name, "trips": len(trips), "no_departure_s": plain_ms / 1000, "over_a_week_s": week_ms / 1000}
    return row | {"ratio": week_ms / plain_ms}


def _updates(city: Subject, trip: Trip, files: list[Path], folder: Path) -> Record:
    """From a new file to the first answer at full speed. OSRM's time leaves out loading what it has written."""
    live = city.twin()
    ours = np.median(timed(lambda file: (live.set_traffic(file), _figures(live, *trip)), zip(files))[1])
    row = {"city": city.name, "speeds": len(files[0].read_bytes().splitlines()), "navproto_ms": ours}
    if missing := peer_missing("osrm", city):
        return row | {"missing": missing}
    log.info("Building %s for osrm...", city.name)
    customize = osrm_program("osrm-customize"), folder / OSRM_FILE, "--segment-speed-file"
    try:
        build_osrm(city.extract, folder)
        theirs = np.median(timed(run_peer, [(*customize, file) for file in files])[1])
    except PeerError as error:
        return row | {"missing": str(error)}
    return row | {"osrm_customize_ms": theirs, "ratio": ours / theirs}
