"""Nested dissection by inertial flow (Schild and Sommer), with hops in place of coordinates."""

import itertools
from typing import Any

import numpy as np

from ..base import sparse
from ..base.arrays import Array, offsets
from ..kernels.hierarchy.cuts import SINK, SOURCE, add_paths

# This share of a part's nodes, at each end of an axis, is what a cut must keep apart.
_END_SHARE = 0.25


def ranks_by_flow(first: Array, other: Array) -> Array:
    """By node, its place in the order. Each round cuts every part that is left."""
    from scipy.sparse import csgraph

    count = len(first) - 1
    graph = sparse.matrix(count, np.repeat(np.arange(count), np.diff(first)), other)
    left, ranks, ranked = np.arange(count), np.empty(count, np.int32), 0
    while len(left):
        part = csgraph.connected_components(graph, connection="strong")[1]
        is_cut = _best_cuts(graph, part)
        ranks[left[is_cut]] = ranked + np.arange(is_cut.sum())
        graph, left, ranked = graph[~is_cut][:, ~is_cut], left[~is_cut], ranked + is_cut.sum()
    return ranks


def _best_cuts(graph: Any, part: Array) -> Array:
    """By node, whether it is in its part's cut: the one with the fewest nodes for the size of its smaller side."""
    size = np.bincount(part)
    starts, at_an_end = offsets(size), np.ceil(_END_SHARE * size)[part]
    best, least = np.zeros(len(part), np.bool_), np.full(len(size), np.inf)
    for axis in _axes(graph, part, starts):
        place = np.empty(len(part), np.int64)
        place[np.lexsort((axis, part))] = np.arange(len(part))
        is_source, is_sink = place - starts[part] < at_an_end, starts[part + 1] - place <= at_an_end
        is_cut, is_near = least_cut(graph, is_source, is_sink)
        cut = np.bincount(part, is_cut)
        near = np.bincount(part, is_near) + cut / 2
        # A part of one node has no sink, and is its own cut.
        score = cut / np.maximum(np.minimum(near, size - near), 0.5)
        best, least = np.where((score < least)[part], is_cut, best), np.minimum(score, least)
    best[size[part] == 1] = True
    return best


def _axes(graph: Any, part: Array, starts: Array) -> list[Array]:
    """Directions across each part. They come from four corners, each the farthest node from those before it."""

    def hops_from_farthest(hops: Array) -> Array:
        return sparse.spread(graph, np.lexsort((hops, part))[starts[1:] - 1])[0]

    corners = [hops_from_farthest(hops_from_farthest(np.zeros(len(part))))]
    for _ in range(3):
        corners.append(hops_from_farthest(np.min(corners, axis=0)))
    return [one - other for one, other in itertools.combinations(corners, 2)]


def least_cut(graph: Any, is_source: Array, is_sink: Array) -> tuple[Array, Array]:
    """By node: whether it is in a smallest set that every path from source to sink meets, and whether it lies before.

    The graph is a symmetric CSR array. A node marked as both is a source.
    """
    role = np.where(is_source, SOURCE, SINK * is_sink).astype(np.int8)
    first, other = (array.astype(np.int32, copy=False) for array in (graph.indptr, graph.indices))
    fed_by = np.full(len(role), -1, np.int32)
    before, root, queue = np.full((3, 2 * len(role)), -1, np.int32)
    while add_paths(first, other, role, fed_by, before, root, queue):
        before.fill(-1)
    is_entered, is_passed = (before.reshape(-1, 2) >= 0).T
    return is_entered & ~is_passed, is_passed
