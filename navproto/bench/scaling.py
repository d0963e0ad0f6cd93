"""Time and memory against the size of the city and against k."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from ..base.progress import log
from ..osm.extract import Extract
from ..store.built import build
from .generators import grid_town, tiled
from .measure import Record, Subject, junction_points, random_trips, read_figures, timed

_KS = (1, 5, 20, 100)
_GROWTH = 3


def run(sources: dict[str, Extract], seed: int, junctions: int, *, quick: bool) -> Record:
    """Each city as it is, then copies of the first (or of a generated town) up to `junctions` in all."""
    cities = sources or {"grid town": grid_town(15 if quick else 100, seed)}
    sizes, by_k = [], []

    def measure(name: str, copies: int) -> None:
        log.info("Measuring %d x %s...", copies, name)
        # A process of its own, so that the peak memory is this city's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            size, rows = pool.submit(_measure, name, cities[name], copies, seed, 5 if quick else 100).result()
        sizes.append(size)
        by_k.extend(rows)

    for name in cities:
        measure(name, 1)
    most = 2 if quick else -(-junctions // sizes[0]["junctions"])
    for copies in sorted({round(most / _GROWTH**step) for step in range(4)} - {0, 1}):
        measure(next(iter(cities)), copies)
    return {"tables": {"by_size": sizes, "by_k": by_k}}


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def _measure(name: str, extract: Extract, copies: int, seed: int, count: int) -> tuple[Record, list[Record]]:
    Subject("", "warm", build(grid_town(4, seed), {})).warm_up("alternatives", "exact")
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
        "city": name,
        "copies": copies,
        "junctions": int((city.network.roads.degree != 2).sum()),
        "turn_nodes": len(city.network.edge),
        "build_s": build_s,
        "build_peak_mb": build_mb,
        "anywhere_ms": np.median(anywhere_ms),
        "routes": np.mean([len(answer) for answer in answers]),
        "first_copy_ms": np.median(timed(lambda *trip: read_figures(city, *trip), home_trips)[1]),
    }
    by_k = []
    for k in _KS:
        ms = {
            f"{method}_ms": np.median(timed(lambda *query: len(city.routes(*query)), trips, k, method)[1])
            for method in ("alternatives", "exact")
        }
        by_k.append({"city": name, "copies": copies, "k": k, **ms, "peak_mb": _peak_mb()})
    return size, by_k
