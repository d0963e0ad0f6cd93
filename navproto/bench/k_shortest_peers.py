"""`exact` beside SciPy, igraph and OSMnx, on a city's junction graph."""

import contextlib
import importlib.util

import numpy as np

from ..base.arrays import Array
from ..base.progress import log
from ..city import City
from ..graph.graph import Graph
from ..graph.osmnx_style import k_shortest_paths
from .k_shortest_worker import Worker, costs_by
from .measure import Record, junction_graph, random_pairs, spread, timed
from .time_limit import ran_out

# The peers take seconds a trip, so they run only the first trips. By k.
_PEER_TRIPS = {5: {"scipy": 20, "igraph": 5, "osmnx": 5}, 100: {"scipy": 4, "igraph": 1}}


def compare(city: City, seed: int, *, quick: bool) -> dict[str, list[Record]]:
    G = junction_graph(city)
    trips = random_pairs(np.arange(len(G)), 10 if quick else 300, seed)
    graph, unprepared = Graph.from_networkx(G).prepare(), Graph.from_networkx(G)
    ours, against = [], []
    for warm in (graph, unprepared):
        warm.paths(*trips[0][::-1])
    with contextlib.closing(Worker(G)) as worker:
        for k, counts in _PEER_TRIPS.items():
            log.info("The %d shortest paths in %s...", k, city.name)
            results = timed(lambda *query: [path.cost for path in graph.paths(*query)], trips, k)
            ms = results[1]
            with_nodes = timed(lambda *query: sum(len(path.nodes) for path in graph.paths(*query)), trips, k)[1]
            plain = timed(lambda *query: len(unprepared.paths(*query)), trips, k)[1]
            ours.append(
                {
                    "city": city.name,
                    "nodes": len(G),
                    "k": k,
                    **spread(ms),
                    "p99_over_median": np.percentile(ms, 99) / np.median(ms),
                    "with_nodes_mean_ms": with_nodes.mean(),
                    "unprepared_mean_ms": plain.mean(),
                }
            )
            for peer, count in counts.items():
                asked = trips[: 1 if quick else count]
                # Beside OSMnx stands our function of the same name, which converts the graph in each call too.
                own = timed(costs_by(k_shortest_paths, G), asked, k) if peer == "osmnx" else results
                against.append({"city": city.name, "peer": peer, "k": k} | _versus(worker, peer, asked, k, *own))
    return {"exact": ours, "k_shortest_peers": against}


def _versus(
    worker: Worker, peer: str, trips: list[tuple[int, int]], k: int, costs: list[list[float]], ms: Array
) -> Record:
    """A peer that runs out of time is judged on the trips that it finished, which flatters it."""
    if not importlib.util.find_spec(peer):
        return {"missing": "not installed"}
    found = worker.ask(peer, trips, k)
    row: Record = {"trips": len(found)}
    if found:
        their_ms = np.mean([one for _, one in found])
        pairs = zip(costs, (theirs for theirs, _ in found), strict=False)
        row |= {"mean_ms": their_ms, "speed_up": their_ms / ms.mean()}
        row["speed_up_same_trips"] = their_ms / ms[: len(found)].mean()
        row["equal_costs"] = all(len(a) == len(b) and np.allclose(a, b, rtol=1e-9) for a, b in pairs)
    if len(found) < len(trips):
        row["missing"] = ran_out(f"reaching the end of trip {len(found) + 1} of {len(trips)}")
    return row
