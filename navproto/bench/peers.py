"""navproto side by side with its peers."""

import functools
import importlib.util
import itertools
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from ..base.geo import distance_m
from ..base.progress import log
from . import k_shortest_peers
from .engines import Answer, Engine, osrm_engine, valhalla_engine
from .measure import Record, Subject, Trip, random_trips, read_figures, spread, timed

_MAX_STRETCH, _MAX_OVERLAP = 1.25, 0.7


def run(cities: list[Subject], seed: int, *, quick: bool) -> Record:
    tables: dict[str, list[Record]] = defaultdict(list)
    for city in cities:
        for name, rows in k_shortest_peers.compare(city, seed, quick=quick).items():
            tables[name] += rows
        trips = random_trips(city, 10 if quick else 200, seed)
        city.warm_up("alternatives")
        tables["alternatives"] += _alternatives(city, trips)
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
    def ask(*ends: tuple[float, float]) -> object:
        read_figures(city, *ends)  # type: ignore[arg-type]
        return ends

    def read(ends: Trip) -> Answer:
        return [
            (route.duration_s, [(lat, lon) for lon, lat in route.geometry["coordinates"]])
            for route in city.routes(*ends)
        ]

    return Engine(ask, read)


def _alternatives(city: Subject, trips: list[Trip]) -> Iterator[Record]:
    def measure(name: str, engine: Engine) -> tuple[Record, list[Answer]]:
        timed(engine.ask, [trip[::-1] for trip in trips[:50]])
        results, ms = timed(engine.ask, trips)
        answers = [engine.read(result) for result in results]
        return {
            "city": city.name,
            "engine": name,
            **spread(ms),
            "usable": np.mean([usable_alternatives(a) for a in answers]),
        }, answers

    ours, our_answers = measure("navproto", _navproto_engine(city))
    yield ours
    for name, read in (
        ("geometry", lambda routes: [r.geometry for r in routes]),
        ("everything", lambda routes: routes.to_dict()),
    ):
        ms = timed(lambda origin, destination, read: len(read(city.routes(origin, destination))), trips, read)[1]
        yield {"city": city.name, "engine": f"navproto with {name}", **spread(ms)}
    extract = Path(city.built.manifest["origin"].get("file", ""))
    for name, make in (("osrm", osrm_engine), ("valhalla", valhalla_engine)):
        row = {"city": city.name, "engine": name}
        if importlib.util.find_spec(name) is None:
            yield row | {"missing": "not installed (the 'peers' extra, Python 3.12+)"}
        elif extract.suffix.lower() != ".pbf" or not extract.is_file():
            yield row | {"missing": "needs a city built from an .osm.pbf file"}
        else:
            log.info("Building %s for %s...", city.name, name)
            try:
                with tempfile.TemporaryDirectory() as folder:
                    theirs, answers = measure(name, make(extract, Path(folder)))
            except subprocess.CalledProcessError as error:
                yield row | {"missing": f"its build failed with status {error.returncode}"}
                continue
            ratios = [a[0][0] / b[0][0] for a, b in zip(our_answers, answers, strict=True) if b and b[0][0]]
            low, middle, high = np.percentile(ratios, [5, 50, 95])
            yield theirs | {
                "our_time_over_theirs": ours["median_ms"] / theirs["median_ms"],
                "duration_ratio_p5": low,
                "duration_ratio": middle,
                "duration_ratio_p95": high,
            }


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
