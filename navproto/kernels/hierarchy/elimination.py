"""Which shortcuts an order of the nodes needs, whatever the costs (Dibbelt, Strasser and Wagner).

Nodes are numbered so that more important ones come first. Removing them from the last to the first, and
joining each one's remaining neighbours, leaves every node joined only to its ancestors in one tree.
"""

from typing import NamedTuple

from ...base.arrays import Array
from ..jit import kernel


class Neighbours(NamedTuple):
    """Undirected adjacency lists: those of node v are other[first[v]:first[v + 1]]."""

    first: Array
    other: Array


@kernel
def grow_tree(graph: Neighbours, parent: Array, size: Array, known_ancestor: Array) -> None:
    """Fill in that tree, and the size of each subtree. `size` comes filled with 1, and the others with -1."""
    for node in range(len(parent) - 1, -1, -1):
        for i in range(graph.first[node], graph.first[node + 1]):
            lower = graph.other[i]
            while lower > node:
                above = known_ancestor[lower]
                known_ancestor[lower] = node
                if above < 0:
                    parent[lower] = node
                    size[node] += size[lower]
                lower = above


@kernel
def join_ancestors(
    graph: Neighbours, parent: Array, seen: Array, next_edge: Array, upper: Array, most_edges: int
) -> int:
    """Give each node an edge to each ancestor that it is joined to, the most important first.

    Edge `next_edge[v]`, which then goes up by one, gets its `upper` end; with `upper` empty they are only
    counted. `seen` comes filled with -1. Returns the number of edges, and gives up past `most_edges`.
    """
    count = 0
    for node in range(len(parent)):
        for i in range(graph.first[node], graph.first[node + 1]):
            lower = graph.other[i]
            while lower > node and seen[lower] != node:
                seen[lower] = node
                if len(upper):
                    upper[next_edge[lower]] = node
                next_edge[lower] += 1
                count += 1
                lower = parent[lower]
        if count > most_edges:
            break
    return count


@kernel
def walk_tree(parent: Array, size: Array, depth: Array, position: Array, placed: Array) -> None:
    """Fill in each node's depth, and its position in a depth-first walk. `placed` comes filled with 1."""
    in_earlier_trees = 0
    for node in range(len(parent)):
        above = parent[node]
        if above < 0:
            depth[node], position[node] = 0, in_earlier_trees
            in_earlier_trees += size[node]
        else:
            depth[node], position[node] = depth[above] + 1, position[above] + placed[above]
            placed[above] += size[node]
