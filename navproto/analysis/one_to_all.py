"""Searches of the plain graph from one place."""

import numpy as np

from ..base.arrays import Array
from ..kernels.analysis.spread import spread
from ..kernels.core.dijkstra import new_search
from ..kernels.core.layout import Star, make_links
from ..routing.metric import Metric

# Finite, so that a node that has not been reached is beyond it.
_NO_LIMIT = float(np.finfo(float).max)
# Far longer than any route, so a sum of metres shows whether it holds one.
FERRY_MARK_M = 1e12


def by_arc(metric: Metric, figure: str, *, mark_ferries: bool = False) -> Array:
    """The real "seconds" or "metres" of each arc, whatever its cost. `mark_ferries` is as in `Sweeper`."""
    edges, speeds, roads = metric.network.edge_of_arc, metric.speeds, metric.network.roads
    values: Array = speeds.edge_s.take(edges) + speeds.turn_s if figure == "seconds" else roads.edge_m[edges]
    return np.where(roads.is_ferry[edges], FERRY_MARK_M, values) if mark_ferries and figure == "metres" else values


def search_from(
    metric: Metric, star: Star, ends: Array, figure: str, limit: float = _NO_LIMIT, *, mark_ferries: bool = False
) -> tuple[Array, Array]:
    """By node: the least cost, and that way's `figure`, which is right up to the limit.

    The search begins one arc from the ends, so that their own edges are reached only by going round.
    """
    of_arc, node_count = by_arc(metric, figure, mark_ferries=mark_ferries), len(star.first) - 1
    roots: list[tuple[float, float, int]] = []
    for end in ends:
        node, cost, value = int(end["node"]), float(end["cost"]), float(end[figure])
        links = star.links[star.first[node] : star.first[node + 1]].tolist()
        steps = [(cost + extra, value + of_arc.item(arc), other) for other, arc, extra in links if extra < np.inf]
        roots += [(cost, value, node)] if end["ahead"] else steps
    search, values = new_search(node_count), np.full(node_count, np.inf)
    for _, value, node in sorted(roots, reverse=True):  # the cheapest way to a node is written last
        values[node] = value
    spread(star, of_arc, make_links([(node, cost) for cost, _, node in roots]), search, values, limit)
    return search.label["cost"], values


def row_without_hierarchy(
    metric: Metric, starts: Array, finishes: Array, figure: str, row: Array, *, mark_ferries: bool
) -> None:
    """Fill in one origin's row, as a sweep does. The ends are its own and the destinations'."""
    by_node = search_from(metric, metric.graph.out, starts, figure, mark_ferries=mark_ferries)
    cost, values = (of_node[finishes["node"]] for of_node in by_node)
    for start in starts[~starts["ahead"]]:
        is_ahead = (finishes["node"] == start["node"]) & (finishes["at_m"] >= start["at_m"])
        cost[is_ahead], values[is_ahead] = start["cost"], start[figure]
    order = np.argsort(cost + finishes["cost"])[: np.isfinite(cost).sum()]
    places, cheapest = np.unique(finishes["place"][order], return_index=True)
    row[:] = np.nan
    row[places] = (values + finishes[figure])[order[cheapest]]
