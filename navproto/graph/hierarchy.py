"""Building a contraction hierarchy: feeds the kernel, and turns its lists into stars."""

import numpy as np

from ..base.arrays import Array, offsets, runs
from ..base.progress import progress_bar
from ..kernels.core.dijkstra import new_search
from ..kernels.core.layout import LINK, NO_HIERARCHY, Digraph, Hierarchy, Star, make_star, owners
from ..kernels.hierarchy import contraction
from ..kernels.hierarchy.contraction import Contraction

# Road networks need about a tenth of this. Past it the graph has no hierarchy worth having.
_WORK_PER_ARC = 10_000
_MOST_SHORTCUTS_PER_NODE = 40_000
_INSTALMENT = 512


def build_hierarchy(graph: Digraph) -> Hierarchy:
    """The graph's hierarchy, or NO_HIERARCHY if it is too densely connected to gain from one."""
    state = _initial_state(graph)
    node_count, arc_count, tally = len(state.order), len(graph.out.links), state.tally[0]
    with progress_bar("Preparing fast searches", "nodes", node_count) as bar:
        while tally["contracted"] < node_count:
            status = contraction.contract(state, _INSTALMENT)
            if status == contraction.TOO_DENSE or tally["work"] > _WORK_PER_ARC * (arc_count + 10_000):
                return NO_HIERARCHY
            if status == contraction.NEEDS_POOL:
                state = state._replace(pool=_grown(state.pool))
            elif status == contraction.NEEDS_ARCS:
                state = state._replace(arcs=_grown(state.arcs))
            bar.update(int(tally["contracted"]) - bar.n)
    node = state.order[::-1].copy()
    rank = np.empty(node_count, np.int32)
    rank[node] = np.arange(node_count)
    up = Digraph(*(_upward_star(state, 2 * node + side, rank) for side in (0, 1)))
    shortcuts = state.arcs[arc_count : tally["arcs"]]
    halves = np.column_stack([shortcuts["first"], shortcuts["second"]])
    del state, shortcuts
    return Hierarchy(rank, node, up, Digraph(_transposed(up.into), _transposed(up.out)), halves)


def _initial_state(graph: Digraph) -> Contraction:
    node_count, links, tail = len(graph.out.first) - 1, graph.out.links, owners(graph.out)
    # Of parallel arcs only the cheapest matters, and loops never do.
    order = np.lexsort((links["cost"], links["node"], tail))
    tail, links = tail[order], links[order]
    keep = tail != links["node"]
    keep[1:] &= (tail[1:] != tail[:-1]) | (links["node"][1:] != links["node"][:-1])
    tail, links = tail[keep], links[keep]
    lists = make_star(
        2 * node_count,
        np.concatenate([2 * tail, 2 * links["node"] + 1]),
        np.concatenate([links["node"], tail]),
        np.tile(links["arc"], 2),
        np.tile(links["cost"], 2),
    )
    spans = np.empty(2 * node_count, contraction.SPAN)
    spans["start"] = lists.first[:-1]
    spans["count"] = spans["room"] = np.diff(lists.first)
    arcs = np.ones(len(graph.out.links), contraction.ARC)
    return Contraction(
        spans=spans,
        pool=lists.links,
        arcs=arcs,
        level=np.zeros(node_count, np.int32),
        order=np.empty(node_count, np.int32),
        pending=np.empty(_MOST_SHORTCUTS_PER_NODE, contraction.SHORTCUT),
        tally=np.array([(len(lists.links), len(arcs), 0, 0, 0)], contraction.TALLY),
        queue=new_search(node_count),
        witness=new_search(node_count),
    )


def _grown(array: Array) -> Array:
    larger = np.empty(2 * len(array) + 1024, array.dtype)
    larger[: len(array)] = array
    return larger


def _upward_star(state: Contraction, span_of_rank: Array, rank: Array) -> Star:
    spans = state.spans[span_of_rank]
    first = offsets(spans["count"]).astype(np.int32)
    links = state.pool[runs(spans["start"], spans["count"])]
    links["node"] = rank[links["node"]]
    return Star(first, links.view(LINK))


def _transposed(star: Star) -> Star:
    links = star.links
    return make_star(len(star.first) - 1, links["node"], owners(star), links["arc"], links["cost"])
