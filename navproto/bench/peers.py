"""navproto side by side with its peers."""

import itertools
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from ..base.geo import Point, distance_m
from . import PEER_TABLES, k_shortest_peers, matrix, processes, reach, services, tours
from .engines import ALTERNATIVES, Answer, Engine, built_peers
from .measure import Record, Subject, Trip, random_trips, read_figures, spread, timed
from .time_limit import is_over, ran_out

_MAX_STRETCH, _MAX_OVERLAP = 1.25, 0.7
_WARM_UP_TRIPS, _TRIPS_A_TURN = 50, 25
# The tables for which each peer is built. Those of the matrix and the build make their own OSRM.
_NEEDED_FOR = {
    "osrm": {"alternatives", "whole_answer", "tours", "service"},
    "valhalla": {"alternatives", "whole_answer", "reach_time"},
}


def run(cities: list[Subject], seed: int, wanted: Collection[str] = PEER_TABLES, *, quick: bool) -> Record:
    tables: dict[str, list[Record]] = defaultdict(list)
    for city in cities:
        with tempfile.TemporaryDirectory() as folder:
            for name, rows in _tables(city, seed, wanted, Path(folder), quick=quick):
                tables[name] += rows
    return {"tables": dict(tables)}


def _tables(
    city: Subject, seed: int, wanted: Collection[str], folder: Path, *, quick: bool
) -> Iterator[tuple[str, Iterable[Record]]]:
    if "k_shortest_peers" in wanted:
        yield from k_shortest_peers.compare(city, seed, quick=quick).items()
    trips = random_trips(city, 10 if quick else 200, seed)
    city.warm_up("alternatives")
    peers, missing = built_peers(city, folder, [peer for peer, uses in _NEEDED_FOR.items() if uses & set(wanted)])
    engines, folders = {"navproto": _navproto_engine(city), **peers}, dict.fromkeys(peers, folder)
    measures: dict[str, Callable[[], Iterable[Record]]] = {
        "alternatives": lambda: _searches(city, engines, trips),
        "whole_answer": lambda: _whole_answers(city, engines, trips),
        "tours": lambda: tours.compare_tours(city, seed, folders.get("osrm"), quick=quick),
        "service": lambda: services.compare(city, seed, folders.get("osrm"), quick=quick),
        "matrix": lambda: [matrix.compare_matrices(city, seed, quick=quick)],
        "reach": lambda: reach.check_reach(city, seed, quick=quick),
        "reach_time": lambda: reach.compare(city, seed, folders.get("valhalla"), quick=quick),
        "later_hours": lambda: [matrix.check_later_hours(city, seed, quick=quick)],
        "threads": lambda: [_threads(city, trips, 1 if quick else 41)],
        "process": lambda: [processes.compare_start(city, trips[0], 1 if quick else 9)],
        "build": lambda: [processes.compare_builds(city, 1 if quick else 3)],
    }
    for name, measure in measures.items():
        if name in wanted:
            yield name, [*measure(), *(row for row in missing if name in _NEEDED_FOR[row["engine"]])]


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
    """Each engine's times and results. They warm up on other trips, and take turns, since a shared machine drifts.

    A peer that runs out of time sits out the turns that are left, and is compared on the trips that it had.
    """
    for call in calls.values():
        timed(call, [trip[::-1] for trip in trips[:_WARM_UP_TRIPS]])
    results: dict[str, list[Any]] = defaultdict(list)
    times: dict[str, list[float]] = defaultdict(list)
    for first in range(0, len(trips), _TRIPS_A_TURN):
        for name, call in calls.items():
            if name != "navproto" and is_over(sum(times[name])):
                continue
            found, ms = timed(call, trips[first : first + _TRIPS_A_TURN])
            results[name] += found
            times[name] += ms.tolist()
    for name in calls:
        row = {"city": city.name, "engine": name, **spread(np.array(times[name]))}
        if name != "navproto":
            row["our_time_over_theirs"] = np.median(times["navproto"][: row["trips"]]) / row["median_ms"]
        if row["trips"] < len(trips):
            row["missing"] = ran_out(f"{row['trips']} of {len(trips)} trips")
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
