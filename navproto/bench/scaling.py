"""Time and memory against the size of the city and against k."""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from ..base.arrays import Array
from ..base.progress import log
from ..network.edge_ids import end_points
from ..osm.extract import Extract
from ..store import city_file
from ..store.built import build
from .generators import grid_town, middle_of, tiled
from .measure import Record, Subject, junction_points, random_trips, read_figures, timed

_KS = (1, 5, 20, 100)
_GROWTH = 3
# The junctions of the smallest cut from a real city.
_LEAST = 10_000
# The paper's methods take seconds a trip in a large city, so they run few trips, and none on copies.
_PAPER_METHODS, _PAPER_TRIPS = ("tmps", "lawler"), 9


def run(cities: list[Subject], seed: int, junctions: int, *, quick: bool) -> Record:
    """Each city as it is. Then the middle of the first, from 10,000 junctions up, and copies of it up to `junctions`.

    With no city, a generated town stands in.
    """
    sources = {city.name: city_file.read_source(city.built.path) for city in cities if city.built.path}
    sources = sources or {"grid town": grid_town(15 if quick else 100, seed)}
    sizes: list[Record] = []
    by_k: list[Record] = []

    def measure(name: str, shown: str, extract: Extract, copies: int = 1) -> None:
        log.info("Measuring %s, %s...", name, shown)
        # A process of its own, so that the peak memory is this city's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            size, rows = pool.submit(_measure, name, extract, copies, seed, 5 if quick else 100).result()
        label = {"city": name, "map": shown, "copies": copies}
        sizes.append(label | size)
        by_k.extend(label | row for row in rows if shown != "middle")

    for name, extract in sources.items():
        measure(name, "whole", extract)
    (first, extract), whole = next(iter(sources.items())), sizes[0]["junctions"]
    count = _LEAST
    while cities and count < 0.75 * whole and not quick:
        measure(first, "middle", middle_of(extract, _junctions(cities[0]), count))
        count *= 2
    most = 2 if quick else -(-junctions // whole)
    for copies in sorted({round(most / _GROWTH**step) for step in range(4)} - {0, 1}):
        measure(first, "copies", extract, copies)
    return {"tables": {"by_size": sizes, "by_k": by_k}}


def _junctions(city: Subject) -> Array:
    """Their node ids."""
    roads = city.network.roads
    return np.unique(roads.osm_node[end_points(roads, np.flatnonzero(roads.degree[roads.head] != 2))])


def _peak_mb() -> float | None:
    """Of this process alone: on Linux, `getrusage` would count the peak of the one that started it."""
    if sys.platform == "win32":
        return None
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_bytes().partition(b"VmHWM:")[2].split()[0]) / 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def _measure(name: str, extract: Extract, copies: int, seed: int, count: int) -> tuple[Record, list[Record]]:
    Subject("", "warm", build(grid_town(4, seed), {})).warm_up("alternatives", "exact", *_PAPER_METHODS)
    started = time.perf_counter()
    city = Subject(name, name, build(extract, {}))
    home_trips = random_trips(city, count, seed)
    if copies > 1:
        extract = tiled(extract, copies, city.network.roads.osm_node[junction_points(city)])
        started = time.perf_counter()
        city = Subject(name, name, build(extract, {}))
    build_s, build_mb = time.perf_counter() - started, _peak_mb()
    trips = random_trips(city, count, seed)
    timed(lambda *trip: read_figures(city, *trip[::-1]), trips[:5])
    answers, anywhere_ms = timed(lambda *trip: read_figures(city, *trip), trips)
    size = {
        "junctions": int((city.network.roads.degree != 2).sum()),
        "turn_nodes": len(city.network.edge),
        "build_s": build_s,
        "build_peak_mb": build_mb,
        "anywhere_ms": np.median(anywhere_ms),
        "routes": np.mean([len(answer) for answer in answers]),
        "first_copy_ms": np.median(timed(lambda *trip: read_figures(city, *trip), home_trips)[1]),
    }
    size["exact_ms"] = np.median(timed(city.routes, trips, 5, "exact")[1])
    for method in _PAPER_METHODS if copies == 1 else ():
        size[f"{method}_ms"] = np.median(timed(city.routes, trips[:_PAPER_TRIPS], 5, method)[1])
    by_k = []
    for k in _KS:
        ms = {
            f"{method}_ms": np.median(timed(lambda *query: len(city.routes(*query)), trips, k, method)[1])
            for method in ("alternatives", "exact")
        }
        by_k.append({"k": k, **ms, "peak_mb": _peak_mb()})
    return size, by_k
