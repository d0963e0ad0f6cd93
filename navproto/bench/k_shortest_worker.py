"""SciPy, igraph and OSMnx in a process of their own, since only that can be stopped in the middle of a trip."""

import functools
import multiprocessing
import multiprocessing.pool
import time
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from .time_limit import LIMIT_S

WEIGHT = "travel_time"

# From an origin, a destination and k, the costs of the paths.
Costs = Callable[[int, int, int], list[float]]

# The worker's graph.
_G: Any = None


class Worker:
    """It times the peers itself, so starting it and sending to it count for nothing. Close it."""

    def __init__(self, G: Any) -> None:
        self._graph = G
        self._pool: multiprocessing.pool.Pool | None = None

    def ask(self, peer: str, trips: list[tuple[int, int]], k: int) -> list[tuple[list[float], float]]:
        """The costs and milliseconds of as many of the first trips as the peer finishes in its time."""
        if self._pool is None:
            self._pool = multiprocessing.get_context("spawn").Pool(1)
            self._pool.apply(_take, (self._graph,))
        found, deadline = [], time.monotonic() + LIMIT_S.get()
        try:
            for trip in trips:
                found.append(self._pool.apply_async(_timed, (peer, *trip, k)).get(deadline - time.monotonic()))
        except multiprocessing.TimeoutError:
            self.close()
        return found

    def close(self) -> None:
        if self._pool:
            self._pool.terminate()
            self._pool = None


def costs_by(k_shortest_paths: Any, G: Any) -> Costs:
    """For a function that is called as OSMnx's is. Each call converts the graph anew."""
    multi = nx.MultiDiGraph(G)
    return lambda *query: [
        nx.path_weight(multi, path, WEIGHT) for path in k_shortest_paths(multi, *query, weight=WEIGHT)
    ]


def _take(G: Any) -> None:
    global _G  # noqa: PLW0603
    _G = G


def _timed(peer: str, origin: int, destination: int, k: int) -> tuple[list[float], float]:
    costs, started = _prepared(peer), time.perf_counter()
    return costs(origin, destination, k), 1000 * (time.perf_counter() - started)


@functools.cache
def _prepared(peer: str) -> Costs:
    return {"scipy": _scipy, "igraph": _igraph, "osmnx": _osmnx}[peer](_G)


def _scipy(G: Any) -> Costs:
    from scipy.sparse.csgraph import yen

    matrix = nx.to_scipy_sparse_array(G, weight=WEIGHT)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return lambda origin, destination, k: list(yen(matrix, origin, destination, k))


def _igraph(G: Any) -> Costs:
    import igraph

    graph, weights = (igraph.Graph(len(G), list(G.edges), directed=True), [w for _, _, w in G.edges(data=WEIGHT)])

    def costs(origin: int, destination: int, k: int) -> list[float]:
        paths = graph.get_k_shortest_paths(origin, destination, k, weights=weights, output="epath")
        return [sum(weights[edge] for edge in path) for path in paths]

    return costs


def _osmnx(G: Any) -> Costs:
    import osmnx

    return costs_by(osmnx.k_shortest_paths, G)
