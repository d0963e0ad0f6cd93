"""The paper's experiments, beside its own figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base.progress import log
from ..graph.graph import Graph
from ..kernels.core.dijkstra import REACHED
from ..kernels.core.layout import Ends
from ..kernels.core.workspace import new_workspace
from ..kernels.paper.pohl import meet
from .generators import RANDOM_NETWORK, random_network
from .measure import Record, Subject, junction_graph, random_pairs, random_trips, timed

KS = (5, 10, 50, 100)
# By nodes, for each of KS. Table 6 gives the seconds of (TMPS, Lawler).
_TABLE_6 = {
    1000: ((0.5, 0.6), (0.6, 0.8), (1.2, 2.5), (1.8, 3.8)),
    2000: ((1.9, 2.4), (2.7, 3.4), (5.8, 11.1), (7.2, 18.7)),
    3000: ((3.4, 5.3), (6.4, 12.6), (15.5, 45.7), (19.7, 70.2)),
    4000: ((5.8, 9.2), (14.2, 24.5), (27.7, 84.8), (32.3, 111.6)),
    5000: ((6.9, 14.5), (27.1, 48.7), (54.5, 162.4), (68.5, 254.4)),
}
_TABLE_7 = {
    1000: (88, 87, 86, 84),
    2000: (85, 83, 76, 73),
    3000: (83, 80, 74, 73),
    4000: (82, 83, 69, 77),
    5000: (86, 90, 79, 74),
}
_TABLE_2 = {(1000, 5): 94, (1000, 10): 91, (2000, 5): 82, (2000, 10): 93}

Case = tuple[Graph, Any, Any]


def run(cities: list[Subject], seed: int, *, quick: bool) -> Record:
    count, rng = 3 if quick else 30, np.random.default_rng(seed)

    def random_pair(nodes: int) -> tuple[int, int]:
        origin, destination = rng.choice(nodes, 2, replace=False).tolist()
        return origin, destination

    def random_cases(nodes: int, degree: float = 4) -> list[Case]:
        graphs = (Graph.from_networkx(random_network(nodes, rng, degree)) for _ in range(count))
        return [(graph, *random_pair(nodes)) for graph in graphs]

    tables: dict[str, list[Record]] = {"table_2": [], "tables_6_and_7": [], "figure_2": [], "city_routes": []}
    for nodes in (1000,) if quick else (*_TABLE_6, 10_000):
        _add_tables(tables, "random", nodes, random_cases(nodes))
    for degree in (3, 4, 5):
        tables["figure_2"].append({"network": f"random, degree {degree}", **_search_spaces(random_cases(1000, degree))})
    for city in cities:
        G = junction_graph(city)
        graph = Graph.from_networkx(G)
        cases = [(graph, *pair) for pair in random_pairs(np.arange(len(G)), count, seed)]
        _add_tables(tables, city.name, len(G), cases)
        tables["figure_2"].append({"network": city.name, **_search_spaces(cases)})
        tables["city_routes"] += _city_routes(city, count, seed)
    return {"generator": RANDOM_NETWORK, "cases_per_cell": count, "tables": tables}


def _add_tables(tables: dict[str, list[Record]], network: str, nodes: int, cases: list[Case]) -> None:
    log.info("TMPS and Lawler on %s, %d nodes...", network, nodes)
    in_paper = network == "random" and nodes in _TABLE_6
    for method in ("tmps", "lawler"):
        Graph.paths(*cases[0], 1, method)
    for i, k in enumerate(KS):
        (heuristic, tmps_ms), (exact, lawler_ms) = (
            timed(Graph.paths, cases, k, method) for method in ("tmps", "lawler")
        )
        among = [len(set(ours) & set(best)) / len(best) for ours, best in zip(heuristic, exact, strict=True)]
        tables["tables_6_and_7"].append(
            {
                "network": network,
                "nodes": nodes,
                "k": k,
                "tmps_ms": tmps_ms.mean(),
                "lawler_ms": lawler_ms.mean(),
                "speed_up": lawler_ms.mean() / tmps_ms.mean(),
                "paper_speed_up": _TABLE_6[nodes][i][1] / _TABLE_6[nodes][i][0] if in_paper else None,
                "agreement_pct": 100 * np.mean(among),
                "paper_agreement_pct": _TABLE_7[nodes][i] if in_paper else None,
            }
        )
    for half in (5, 10):
        hits = [hit for case in cases for hit in _in_predicted_group(*case, half)]
        paper = _TABLE_2.get((nodes, half)) if in_paper else None
        share = 100 * np.mean(hits) if hits else None
        tables["table_2"].append(
            {"network": network, "nodes": nodes, "k_prime": half, "in_group_pct": share, "paper_pct": paper}
        )


def _in_predicted_group(graph: Graph, origin: Any, destination: Any, half: int) -> Iterator[bool]:
    """Join (i, j) is in group i + j. Does it rank no later than the last place of that group?"""
    through = graph.paths(origin, destination, 1, "tmps")[0].through
    if through is not None:
        first, second = (
            graph.paths(origin, through, half, "lawler"),
            graph.paths(through, destination, half, "lawler"),
        )
        joins = sorted((a.cost + b.cost, i + j) for i, a in enumerate(first) for j, b in enumerate(second))
        groups = sorted(group for _, group in joins)
        yield from (actual <= predicted for actual, (_, predicted) in zip(groups, joins, strict=True))


def search_trees(graph: Graph, origin: Any, destination: Any) -> tuple[Any, list[Any], list[Any]]:
    """Pohl's meeting node, and the nodes that its forward and backward searches reached."""
    space = new_workspace(len(graph._nodes), len(graph._edge_of_arc))
    meeting = meet(graph._digraph, space, Ends(graph._end(origin), graph._end(destination)))
    forward, backward = (
        graph._nodes[side.reached[: side.size[REACHED]]].tolist() for side in (space.forward, space.backward)
    )
    return graph._nodes[meeting], forward, backward


def _search_spaces(cases: list[Case]) -> Record:
    """As in the paper, the search that finds the through-node is not counted."""

    def size(trees: tuple[Any, list[Any], list[Any]]) -> int:
        _, forward, backward = trees
        return len(forward) + len(backward)

    whole, halved = [], []
    for graph, origin, destination in cases:
        trees = search_trees(graph, origin, destination)
        through = trees[0]
        whole.append(size(trees))
        halved.append(size(search_trees(graph, origin, through)) + size(search_trees(graph, through, destination)))
    return {"without_through_node": np.mean(whole), "with_through_node": np.mean(halved)}


def _city_routes(city: Subject, count: int, seed: int) -> Iterator[Record]:
    """The same methods on the turn graph, as `city.routes` runs them."""
    trips = random_trips(city, count, seed)
    city.warm_up("tmps", "lawler", "exact")
    for k in (5, 100):
        ms = {method: timed(city.routes, trips, k, method)[1].mean() for method in ("tmps", "lawler", "exact")}
        yield {
            "city": city.name,
            "k": k,
            **{f"{method}_ms": value for method, value in ms.items()},
            "speed_up": ms["lawler"] / ms["tmps"],
        }
