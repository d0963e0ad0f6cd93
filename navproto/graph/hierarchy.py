"""The shape of a customisable contraction hierarchy, which follows from a graph's arcs alone."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Array, offsets, pair_keys, pairs_of
from ..base.side_process import SideProcess
from ..kernels.core.layout import Digraph, owners
from ..kernels.hierarchy.customisation import DOWN, UP, Shape
from ..kernels.hierarchy.elimination import Neighbours, grow_tree, join_ancestors, walk_tree
from .dissection import dissection_ranks

# Cities have 3 edges and 30 triangles an arc. Far past that, a graph has no hierarchy worth having.
_EDGES_PER_ARC, _TRIANGLES_PER_ARC = 40, 10_000
# Customising takes about 65 bytes an edge, and 32 for each pair of depths.
_MOST_EDGES, _MOST_DEPTH = 80_000_000, 7000

_NONE = np.empty(0, np.int32)
NO_SHAPE = Shape(*[_NONE] * len(Shape._fields))


def build_shape(graph: Digraph) -> Shape:
    """The graph's shape, or NO_SHAPE if it is too densely connected to gain from a hierarchy."""
    return start_shape(graph, SideProcess())()


def start_shape(graph: Digraph, side: SideProcess) -> Callable[[], Shape]:
    """Returns a function that gives `build_shape(graph)`. Meanwhile the side process orders the nodes."""
    count, tail, head = _arcs(graph)
    if (tail == head).all():
        return lambda: NO_SHAPE
    ranks = side.start(dissection_ranks, *_neighbours(count, tail, head))
    return lambda: _shape(graph, ranks())


def _arcs(graph: Digraph) -> tuple[int, Array, Array]:
    """The number of nodes, and the tail and head of each arc."""
    return len(graph.out.first) - 1, owners(graph.out), graph.out.links["node"]


def _shape(graph: Digraph, rank: Array) -> Shape:
    count, tail, head = _arcs(graph)
    # Any order that keeps ancestors first has the same shape. This one puts all the large separators first.
    _, size = _tree(_neighbours(count, rank[tail], rank[head]))
    rank = _inverse(np.argsort(-size, kind="stable"))[rank]
    tail, head = rank[tail], rank[head]
    neighbours = _neighbours(count, tail, head)
    parent, size = _tree(neighbours)
    depth, position = np.empty(count, np.uint32), _unset(count)
    walk_tree(parent, size, depth, position, np.ones(count, np.int32))

    degree, most_edges = np.zeros(count, np.int32), min(_EDGES_PER_ARC * (len(tail) + 10_000), _MOST_EDGES)
    edge_count = join_ancestors(neighbours, parent, _unset(count), degree, _NONE, most_edges)
    triangles = np.square(degree, dtype=float).sum() / 2
    if edge_count > most_edges or triangles > _TRIANGLES_PER_ARC * (len(tail) + 10_000) or depth.max() > _MOST_DEPTH:
        return NO_SHAPE
    first, upper = offsets(degree).astype(np.int32), np.empty(edge_count, np.int32)
    join_ancestors(neighbours, parent, _unset(count), first.copy(), upper, most_edges)

    lower_end = np.repeat(np.arange(count, dtype=np.int32), degree)
    edge = np.searchsorted(pair_keys(lower_end, upper), pair_keys(np.maximum(tail, head), np.minimum(tail, head)))
    slot = np.where(tail == head, -1, 2 * edge + np.where(tail > head, UP, DOWN)).astype(np.int32)
    node, upper_depth = _inverse(rank), depth.astype(np.uint16)[upper]
    return Shape(rank, node, parent, _inverse(position), depth, first, upper, upper_depth, node[lower_end], slot)


def _neighbours(count: int, tail: Array, head: Array) -> Neighbours:
    proper = tail != head
    both_ways = np.sort(np.concatenate([pair_keys(tail, head)[proper], pair_keys(head, tail)[proper]]))
    node, other = pairs_of(both_ways[np.diff(both_ways, prepend=-1) != 0])
    return Neighbours(offsets(np.bincount(node, minlength=count)), other)


def _tree(neighbours: Neighbours) -> tuple[Array, Array]:
    count = len(neighbours.first) - 1
    parent, size = _unset(count), np.ones(count, np.int32)
    grow_tree(neighbours, parent, size, _unset(count))
    return parent, size


def _inverse(permutation: Array) -> Array:
    inverse = np.empty(len(permutation), np.int32)
    inverse[permutation] = np.arange(len(permutation))
    return inverse


def _unset(count: int) -> Array:
    return np.full(count, -1, np.int32)
