"""Graphs for SciPy. It is slow to import, and no route needs it."""

from typing import Any

import numpy as np

from .arrays import Array, pair_keys


def matrix(size: int, tail: Array, head: Array, cost: Array | None = None) -> Any:
    """Of parallel arcs with a cost, the cheapest counts."""
    from scipy.sparse import csr_array

    if cost is None:
        cost = np.ones(len(tail))
    else:
        order = np.argsort(cost, kind="stable")
        kept = order[np.unique(pair_keys(tail, head)[order], return_index=True)[1]]
        tail, head, cost = tail[kept], head[kept], cost[kept]
    return csr_array((cost, (tail.astype(np.int32), head.astype(np.int32))), (size, size))


def parts(size: int, tail: Array, head: Array, connection: str = "weak") -> Array:
    """By node, the number of its connected part."""
    from scipy.sparse import csgraph

    part: Array = csgraph.connected_components(matrix(size, tail, head), connection=connection)[1]
    return part


def spread(graph: Any, sources: Array, limit: float = np.inf) -> tuple[Array, Array, Array]:
    """By node: the cost from its nearest source, the node before it, and that source. The last two may be negative."""
    from scipy.sparse import csgraph

    found: tuple[Array, Array, Array] = csgraph.dijkstra(
        graph, indices=sources, min_only=True, return_predecessors=True, limit=limit
    )
    return found
