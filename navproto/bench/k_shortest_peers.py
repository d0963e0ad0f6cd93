"""`exact` beside SciPy, igraph and OSMnx, on a city's junction graph."""

import importlib.util
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np
import osmnx
from scipy.sparse.csgraph import yen

from ..base.progress import log
from ..city import City
from ..graph.graph import Graph
from ..graph.osmnx_style import k_shortest_paths
from .measure import Record, junction_graph, random_pairs, spread, timed

_WEIGHT = "travel_time"
# The peers take seconds a trip, so they run only the first trips. By k.
_PEER_TRIPS = {"scipy": {5: 20, 100: 4}, "igraph": {5: 5, 100: 1}}
_OSMNX_TRIPS = 5

Costs = Callable[[int, int, int], list[float]]


def _scipy(G: Any) -> Costs:
    matrix = nx.to_scipy_sparse_array(G, weight=_WEIGHT)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return lambda origin, destination, k: list(yen(matrix, origin, destination, k))


def _igraph(G: Any) -> Costs:
    import igraph

    graph, weights = (igraph.Graph(len(G), list(G.edges), directed=True), [w for _, _, w in G.edges(data=_WEIGHT)])

    def costs(origin: int, destination: int, k: int) -> list[float]:
        paths = graph.get_k_shortest_paths(origin, destination, k, weights=weights, output="epath")
        return [sum(weights[edge] for edge in path) for path in paths]

    return costs


def _same(ours: list[list[float]], theirs: list[list[float]]) -> bool:
    return all(len(a) == len(b) and np.allclose(a, b, rtol=1e-9) for a, b in zip(ours, theirs, strict=False))


def compare(city: City, seed: int, *, quick: bool) -> dict[str, list[Record]]:
    G = junction_graph(city)
    trips = random_pairs(np.arange(len(G)), 10 if quick else 300, seed)
    graph, unprepared = Graph.from_networkx(G).prepare(), Graph.from_networkx(G)
    peers = {
        name: make(G) if importlib.util.find_spec(name) else None
        for name, make in (("scipy", _scipy), ("igraph", _igraph))
    }
    ours, against = [], []
    for warm in (graph, unprepared):
        warm.paths(*trips[0][::-1])
    for k in (5, 100):
        log.info("The %d shortest paths in %s...", k, city.name)
        costs, ms = timed(lambda *query: [path.cost for path in graph.paths(*query)], trips, k)
        with_nodes = timed(lambda *query: sum(len(path.nodes) for path in graph.paths(*query)), trips, k)[1]
        plain = timed(lambda *query: len(unprepared.paths(*query)), trips, k)[1]
        tail = np.percentile(ms, 99) / np.median(ms)
        ours.append(
            {
                "city": city.name,
                "nodes": len(G),
                "k": k,
                **spread(ms),
                "p99_over_median": tail,
                "with_nodes_mean_ms": with_nodes.mean(),
                "unprepared_mean_ms": plain.mean(),
            }
        )
        for name, peer in peers.items():
            row: Record = {"city": city.name, "peer": name, "k": k}
            if peer is None:
                against.append(row | {"missing": "not installed"})
                continue
            theirs, their_ms = timed(peer, trips[: 1 if quick else _PEER_TRIPS[name][k]], k)
            against.append(row | _versus(ms, their_ms) | {"equal_costs": _same(costs, theirs)})
    against.append(
        {"city": city.name, "peer": "osmnx", "k": 5}
        | _against_osmnx(nx.MultiDiGraph(G), trips[: 1 if quick else _OSMNX_TRIPS])
    )
    return {"exact": ours, "k_shortest_peers": against}


def _versus(ms: Any, their_ms: Any) -> Record:
    return {
        "trips": len(their_ms),
        "mean_ms": their_ms.mean(),
        "speed_up": their_ms.mean() / ms.mean(),
        "speed_up_same_trips": their_ms.mean() / ms[: len(their_ms)].mean(),
    }


def _against_osmnx(G: Any, trips: list[tuple[int, int]]) -> Record:
    """One call each, with its conversion of the graph."""

    def costs(origin: int, destination: int, function: Any) -> list[float]:
        return [nx.path_weight(G, path, _WEIGHT) for path in function(G, origin, destination, 5, weight=_WEIGHT)]

    (ours, ms), (theirs, their_ms) = (
        timed(costs, trips, function) for function in (k_shortest_paths, osmnx.k_shortest_paths)
    )
    return _versus(ms, their_ms) | {"equal_costs": _same(ours, theirs)}
