"""A replacement for `osmnx.k_shortest_paths`. Its errors are NetworkX's too, so old handlers still work."""

from collections.abc import Hashable, Iterator

import networkx as nx

from ..errors import InputError, NoRouteError
from .edge_list import read_edges
from .graph import Graph


class _NoPathError(NoRouteError, nx.NetworkXNoPath):  # type: ignore[misc]
    pass


class _UnknownNodeError(InputError, nx.NodeNotFound):  # type: ignore[misc]
    pass


def k_shortest_paths(
    G: nx.Graph, orig: Hashable, dest: Hashable, k: int, weight: str = "length"
) -> Iterator[list[Hashable]]:
    """Iterate over the k shortest loopless paths as lists of nodes. Of parallel edges the shortest counts."""
    graph = Graph(read_edges(G, weight, simple=True))
    for node in (orig, dest):
        if node not in G:
            raise _UnknownNodeError(f"Node {node!r} is not in the graph.")
    if type(k) is int and k == 0:
        return iter(())
    paths = graph.paths(orig, dest, k)
    if not paths:
        raise _NoPathError(f"No path leads from {orig!r} to {dest!r}.")
    return (path.nodes for path in paths)
