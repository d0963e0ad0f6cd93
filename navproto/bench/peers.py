"""navproto side by side with its peers."""

import functools
import itertools
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from ..base.geo import Point, distance_m
from . import k_shortest_peers, matrix, services, tours
from .engines import ALTERNATIVES, Answer, Engine, built_peers
from .measure import Record, Subject, Trip, random_trips, read_figures, spread, timed

_MAX_STRETCH, _MAX_OVERLAP = 1.25, 0.7
_WARM_UP_TRIPS, _TRIPS_A_TURN = 50, 25


def run(cities: list[Subject], seed: int, *, quick: bool) -> Record:
    tables: dict[str, list[Record]] = defaultdict(list)
    for city in cities:
        for name, rows in k_shortest_peers.compare(city, seed, quick=quick).items():
            tables[name] += rows
        trips = random_trips(city, 10 if quick else 200, seed)
        city.warm_up("alternatives")
        with tempfile.TemporaryDirectory() as folder:
            peers, missing = built_peers(city, Path(folder))
            engines = {"navproto": _navproto_engine(city), **peers}
            tables["alternatives"] += [*_searches(city, engines, trips), *missing]
            tables["whole_answer"] += [*_whole_answers(city, engines, trips), *missing]
            osrm_folder = Path(folder) if "osrm" in peers else None
            tables["tours"] += tours.compare_tours(city, seed, osrm_folder, quick=quick)
            tables["service"] += services.compare(city, seed, osrm_folder, quick=quick)
            tables["service"] += [row for row in missing if row["engine"] == "osrm"]
        tables["matrix"].append(matrix.compare_matrices(city, seed, quick=quick))
        tables["reach"] += matrix.check_reach(city, seed, quick=quick)
        tables["later_hours"].append(matrix.check_later_hours(city, seed, quick=quick))
        tables["threads"].append(_threads(city, trips, 1 if quick else 41))
        tables["process"].append(_process(city, trips[0], 1 if quick else 9))
    return {"tables": dict(tables)}


def usable_alternatives(answer: Answer) -> int:
    """Those at most 25% slower than the fastest, with no road twice, that share at most 70% of the shorter one."""
    kept: list[dict[frozenset[object], float]] = []
    answer = sorted(answer, key=lambda route: route[0])
    for seconds, points in answer:
        pieces = [(a, b) for a, b in itertools.pairwise(points) if a != b]
        metres = distance_m(*np.array(pieces).reshape(-1, 4).T).tolist()
        roads: dict[frozenset[object], float] = dict(zip(map(frozenset, pieces), metres, strict=True))
        differs = all(
            sum(roads[road] for road in roads.keys() & other.keys())
            <= _MAX_OVERLAP * min(sum(metres), sum(other.values()))
            for other in kept
        )
        if not kept or (differs and len(roads) == len(pieces) and seconds <= _MAX_STRETCH * answer[0][0]):
            kept.append(roads)
    return max(len(kept) - 1, 0)


def _navproto_engine(city: Subject) -> Engine:
    def ask(origin: Point, destination: Point) -> Trip:
        read_figures(city, origin, destination)
        return origin, destination

    def read(ends: Trip) -> Answer:
        return [
            (route.duration_s, [(lat, lon) for lon, lat in route.geometry["coordinates"]])
            for route in city.routes(*ends)
        ]

    def ask_whole(origin: Point, destination: Point) -> int:
        return len(city.routes(origin, destination, ALTERNATIVES + 1).to_dict()["routes"])

    return Engine(ask, read, ask_whole)


def _searches(city: Subject, engines: dict[str, Engine], trips: list[Trip]) -> Iterator[Record]:
    """Each route's time and length, with no steps."""
    for row, results in race(city, {name: engine.ask for name, engine in engines.items()}, trips):
        answers = map(engines[row["engine"]].read, results)
        yield row | {"usable": np.mean([usable_alternatives(answer) for answer in answers])}


def _whole_answers(city: Subject, engines: dict[str, Engine], trips: list[Trip]) -> Iterator[Record]:
    for row, counts in race(city, {name: engine.ask_whole for name, engine in engines.items()}, trips):
        yield row | {"routes": np.mean(counts)}


def race(city: Subject, calls: dict[str, Callable[..., Any]], trips: list[Trip]) -> Iterator[tuple[Record, list[Any]]]:
    """Each engine's times and results. They warm up on other trips, and take turns, since a shared machine drifts."""
    for call in calls.values():
        timed(call, [trip[::-1] for trip in trips[:_WARM_UP_TRIPS]])
    results: dict[str, list[Any]] = defaultdict(list)
    times: dict[str, list[float]] = defaultdict(list)
    for first in range(0, len(trips), _TRIPS_A_TURN):
        for name, call in calls.items():
            found, ms = timed(call, trips[first : first + _TRIPS_A_TURN])
            results[name] += found
            times[name] += ms.tolist()
    for name in calls:
        row = {"city": city.name, "engine": name, **spread(np.array(times[name]))}
        if name != "navproto":
            row["our_time_over_theirs"] = np.median(times["navproto"]) / row["median_ms"]
        yield row, results[name]


def _threads(city: Subject, trips: list[Trip], rounds: int) -> Record:
    """One and two threads take short turns, since a shared machine drifts; the round with the median ratio counts."""

    def work(share: list[Trip]) -> None:
        for trip in share:
            city.routes(*trip)

    def rate(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            started = time.perf_counter()
            list(pool.map(work, [trips[i:] + trips[:i] for i in range(0, len(trips), -(-len(trips) // threads))]))
            return len(trips) * threads / (time.perf_counter() - started)

    rate(2)
    one, two = sorted(((rate(1), rate(2)) for _ in range(rounds)), key=lambda pair: pair[1] / pair[0])[rounds // 2]
    return {"city": city.name, "one_thread_per_s": one, "two_threads_per_s": two, "speed_up": two / one}


def _process(city: Subject, trip: Trip, rounds: int) -> Record:
    ends = [f"{lat},{lon}" for lat, lon in trip]
    commands = [
        ([sys.executable, "-m", "navproto", "route", city.source, *ends, "--json"],),
        ([sys.executable, "-c", "import osmnx"],),
    ]
    launch = functools.partial(subprocess.run, check=True, capture_output=True)
    route_ms, import_ms = np.median([timed(launch, commands)[1] for _ in range(rounds)], axis=0)
    return {"city": city.name, "route_ms": route_ms, "import_osmnx_ms": import_ms, "ratio": route_ms / import_ms}
