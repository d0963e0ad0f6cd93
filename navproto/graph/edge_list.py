"""A NetworkX graph's edges as checked arrays."""

import math
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..errors import InputError


class EdgeList(NamedTuple):
    """The arrays go by arc. An undirected edge gives two arcs with one `edge` number."""

    nodes: dict[Hashable, int]
    tail: Array
    head: Array
    cost: Array
    edge: Array
    keys: Array | None


# Given the costs, each edge's attributes and the weight's name, it changes costs and says which edges stay.
Mend = Callable[[Array, list[dict[str, Any]], str], Array]


def read_edges(G: Any, weight: str, *, simple: bool = False, mend: Mend | None = None) -> EdgeList:
    """With `simple`, only the cheapest of parallel edges is kept."""
    if not hasattr(G, "adjacency") or not hasattr(G, "is_multigraph"):
        raise InputError(f"Expected a NetworkX graph, not {type(G).__name__}.")
    if not isinstance(weight, Hashable):
        raise InputError(f"weight must name an edge attribute, not {weight!r}.")
    index = {node: i for i, node in enumerate(G)}
    multi = G.is_multigraph()
    tails, heads, attributes, keys = [], [], [], []
    for node, neighbours in G.adjacency():
        i = index[node]
        for neighbour, between in neighbours.items():
            for key, data in between.items() if multi else ((None, between),):
                tails.append(i)
                heads.append(index[neighbour])
                attributes.append(data)
                keys.append(key)
    tail, head = np.array(tails, np.int32), np.array(heads, np.int32)
    values = [data.get(weight) for data in attributes]
    cost = _costs(values)
    kept = np.flatnonzero(mend(cost, attributes, weight)) if mend else np.arange(len(cost))
    for arc in np.flatnonzero(~(np.isfinite(cost) & (cost >= 0)))[:1]:
        nodes = list(index)
        problem = f"has no {weight!r}" if values[arc] is None else f"has {weight!r} = {values[arc]!r}"
        raise InputError(
            f"Edge {nodes[tail[arc]]!r} -> {nodes[head[arc]]!r} {problem}. "
            "Give every edge a finite weight of 0 or more, or name another attribute as the weight."
        )
    if simple:
        order = kept[np.lexsort((cost[kept], head[kept], tail[kept]))]
        kept = order[np.diff(tail[order].astype(np.int64) * len(index) + head[order], prepend=-1) != 0]
    elif not G.is_directed():
        kept = kept[tail[kept] <= head[kept]]
    edge = np.arange(len(kept))
    tail, head = tail[kept], head[kept]
    if not simple and not G.is_directed():
        tail, head = np.concatenate([tail, head]), np.concatenate([head, tail])
        kept, edge = np.tile(kept, 2), np.tile(edge, 2)
    key_array = np.fromiter(keys, object, len(keys))[kept] if multi and not simple else None
    return EdgeList(index, tail, head, cost[kept], edge, key_array)


def _costs(values: list[Any]) -> Array:
    """NaN stands for whatever is not a number."""
    if set(map(type, values)) <= {float, np.float64}:
        return np.array(values, np.float64)
    return np.array([_number(value) for value in values], np.float64)


def _number(value: Any) -> float:
    try:
        return math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
