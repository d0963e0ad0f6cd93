"""A replacement for `osmnx.k_shortest_paths`. Its errors are NetworkX's too, so old handlers still work."""

import itertools
import numbers
import sys
import warnings
from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from ..base.arrays import Array
from ..base.limits import MAX_PATHS
from ..errors import InputError, NoRouteError
from .edge_list import read_edges
from .graph import Graph

# A search finds a fixed number of paths, so a reader who wants more starts a larger one.
_FIRST_SEARCH, _GROWTH = 16, 8


class _NoPathError(NoRouteError, nx.NetworkXNoPath):  # type: ignore[misc]
    pass


class _UnknownNodeError(InputError, nx.NodeNotFound):  # type: ignore[misc]
    pass


def k_shortest_paths(
    G: nx.Graph, orig: Hashable, dest: Hashable, k: int | None, weight: str = "length"
) -> Iterator[list[Hashable]]:
    """Iterate over the k shortest loopless paths as lists of nodes, or over all of them if k is None.

    Nothing is done, and nothing raised, until a path is asked for. Of parallel edges the shortest counts.
    An edge without the weight counts 1, one whose weight is None is left out, and an infinite one is a last resort.
    """
    if k is not None and (not isinstance(k, numbers.Integral) or k < 0):
        raise InputError(f"k must be None or a whole number of 0 or more, not {k!r}.")
    graph = Graph(read_edges(G, weight, simple=True, mend=_as_networkx_weighs))
    wanted = sys.maxsize if k is None else min(int(k), sys.maxsize)
    yield from itertools.islice(_paths(G, graph, orig, dest, wanted), wanted)


def _paths(G: nx.Graph, graph: Graph, orig: Hashable, dest: Hashable, wanted: int) -> Iterator[list[Hashable]]:
    for node in (orig, dest):
        if node not in G:
            raise _UnknownNodeError(f"Node {node!r} is not in the graph.")
    given: set[tuple[Hashable, ...]] = set()  # two searches may put paths of equal cost in another order
    count = min(wanted, _FIRST_SEARCH)
    while len(given) < MAX_PATHS:
        paths = graph.paths(orig, dest, count)
        if not paths:
            raise _NoPathError(f"No path leads from {orig!r} to {dest!r}.")
        for path in paths:
            if (nodes := tuple(path.nodes)) not in given:
                given.add(nodes)
                yield list(nodes)
        if len(paths) < count:
            return
        count = min(_GROWTH * count, wanted, MAX_PATHS)
    raise InputError(f"There may be more than {MAX_PATHS:,} paths, which is the limit. Stop sooner.")


def _as_networkx_weighs(cost: Array, edges: list[dict[str, Any]], weight: str) -> Array:
    """Mend the costs that are not finite. Returns which edges may be taken."""
    usable, last_resort = np.ones(len(cost), np.bool_), cost == np.inf
    unknown = np.flatnonzero(np.isnan(cost)).tolist()
    for arc in unknown:
        if weight not in edges[arc]:
            cost[arc] = 1.0
        elif edges[arc][weight] is None:
            cost[arc], usable[arc] = 0.0, False
        else:
            last_resort[arc] = isinstance(edges[arc][weight], numbers.Real)
    cost[last_resort] = 2 * cost[np.isfinite(cost)].sum() + 1
    if unknown and not np.isnan(cost).any():
        warnings.warn(f"The attribute {weight!r} is missing or null on some edges.", stacklevel=4)
    return usable
