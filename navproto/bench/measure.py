"""Timing, and the seeded trips that every benchmark shares."""

import importlib.util
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Array
from ..base.geo import Point
from ..city import City
from ..kernels.roads.edges import forward_edge, reverse, segment_of
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..store.built import Built

T = TypeVar("T")
Record = dict[str, Any]
Trip = tuple[Point, Point]


class Subject(City):
    """A city under test: it is timed through its public methods, and `built` shows what is inside.

    `source` is the name or path that the command line opens it with.
    """

    def __init__(self, source: str, name: str, built: Built) -> None:
        super().__init__(name, built)
        self.source, self.built, self.network = source, built, built.network

    @property
    def extract(self) -> Path:
        """The file that it was built from, if any."""
        return Path(self.built.manifest["origin"].get("file", ""))

    def twin(self) -> "Subject":
        """The same city, with traffic and cached costs of its own."""
        return Subject(self.source, self.name, self.built)

    def warm_up(self, *methods: str) -> None:
        self._engine.warm_up(methods)


def peer_missing(package: str, city: Subject) -> str | None:
    """Why OSRM or Valhalla cannot run on this city, if so."""
    if importlib.util.find_spec(package) is None:
        return "not installed (the 'peers' extra, Python 3.12+)"
    if "within" in city.built.manifest["origin"]:
        return "needs a city built from a whole .osm.pbf file, not from one area of it"
    is_pbf = city.extract.suffix.lower() == ".pbf" and city.extract.is_file()
    return None if is_pbf else "needs a city built from an .osm.pbf file"


def timed(call: Callable[..., T], cases: Iterable[tuple[Any, ...]], *more: Any) -> tuple[list[T], Array]:
    """The result of `call(*case, *more)` for each case, and its milliseconds. Each case runs once."""
    results, times = [], []
    for case in cases:
        started = time.perf_counter()
        result = call(*case, *more)
        times.append(time.perf_counter() - started)
        results.append(result)
    return results, 1000 * np.array(times)


def spread(ms: Array) -> Record:
    return {"trips": len(ms), "mean_ms": ms.mean(), "median_ms": np.median(ms), "p99_ms": np.percentile(ms, 99)}


def junction_points(city: Subject) -> Array:
    """A point of the city's roads for each junction of its connected through roads."""
    network, roads, connected = city.network, city.network.roads, CAN_LEAVE | CAN_ARRIVE
    edges = forward_edge(np.flatnonzero(network.snap_flags & connected == connected))
    is_through = network.twin == np.arange(len(network.twin))
    edges = edges[is_through[edges] & is_through[reverse(edges)]]
    junction, first = np.unique(roads.head[reverse(edges)], return_index=True)
    points: Array = roads.first_point[segment_of(edges[first])]
    real = roads.degree[junction] != 2
    return points[real] if real.sum() > 1 else points


def random_pairs(items: Array, count: int, seed: int) -> list[tuple[Any, Any]]:
    rng = np.random.default_rng(seed)
    return [tuple(rng.choice(items, 2, replace=False).tolist()) for _ in range(count)]


def random_trips(city: Subject, count: int, seed: int) -> list[Trip]:
    """Between two junctions."""
    roads = city.network.roads
    pairs = random_pairs(junction_points(city), count, seed)
    return [((roads.lat.item(a), roads.lon.item(a)), (roads.lat.item(b), roads.lon.item(b))) for a, b in pairs]


def junction_graph(city: City) -> Any:
    """The largest strongly connected part of the roads, with only the fastest of parallel edges."""
    import networkx as nx
    import osmnx

    G = city.to_networkx()
    G.remove_edges_from(list(nx.selfloop_edges(G, keys=True)))
    G = G.subgraph(max(nx.strongly_connected_components(G), key=len)).copy()
    return nx.convert_node_labels_to_integers(osmnx.convert.to_digraph(G, weight="travel_time"))


def read_figures(
    city: City, origin: Point, destination: Point, k: int = 5, method: str = "alternatives"
) -> list[tuple[float, float]]:
    """A query, with the figures that any caller would read."""
    return [(route.duration_s, route.distance_m) for route in city.routes(origin, destination, k, method)]
