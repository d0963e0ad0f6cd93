"""The arrays that kernels exchange. Nodes and arcs are int32 indices; costs are float64."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array

# An arc as seen from one end: the node at its other end, its id and its cost.
# A path is an array of these. Its first link is a source, and arc -1 - i means source i.
LINK = np.dtype([("node", "i4"), ("arc", "i4"), ("cost", "f8")], align=True)

# One found path: its slice of the returned links, its cost and its through-node (or -1).
FOUND = np.dtype([("start", "i8"), ("stop", "i8"), ("cost", "f8"), ("through", "i8")], align=True)

# Costs that differ by less than this share are equal but for the order they were summed in.
ROUNDING = 1e-12


class Star(NamedTuple):
    """Adjacency lists: those of node v are links[first[v]:first[v + 1]]."""

    first: Array
    links: Array


class Digraph(NamedTuple):
    """Arcs by tail and by head. In an input graph, an arc's id is its index in out.links."""

    out: Star
    into: Star


class Ends(NamedTuple):
    """Where a path may start and stop, as links whose cost is added to the path's.

    A source's cost may be negative. No source may be cheaper to reach from another, and stopping
    at a target never costs more than going on, so a path ends at the first target it meets.
    """

    sources: Array
    targets: Array


class Rules(NamedTuple):
    """Which paths count as loopless.

    Nodes with one `identity` are copies of each other, and a path holds at most one of them.
    With `chordless`, the identities are a city's edges, and a path is also refused if it could skip from a node to a
    later one by any turn but a U-turn.
    `twin[v]` is a copy that offers nothing v does not (or v itself).
    """

    identity: Array
    twin: Array
    chordless: bool


class Hierarchy(NamedTuple):
    """A contraction hierarchy for one set of costs; with `rank` empty there is none.

    Its graphs number nodes by `rank`, 0 being the most important; `node` is the inverse. `up` lists each
    node's arcs to and from more important nodes, all of them its ancestors by `parent` (-1 at a root).
    `down` lists the rest, most important first. Arc ids past the input graph's m are shortcuts, and
    `halves[arc - m]` holds their two arcs and the node between them.
    Before it is customised, `order` holds the ranks in place of `rank`.
    """

    rank: Array
    node: Array
    parent: Array
    up: Digraph
    down: Digraph
    halves: Array
    order: Array


def make_star(node_count: int, owner: Array, other: Array, arc: Array, cost: Array) -> Star:
    """Group arcs by `owner`, keeping their order within a group."""
    order = np.argsort(owner, kind="stable")
    links = np.empty(len(order), LINK)
    links["node"], links["arc"], links["cost"] = other[order], arc[order], cost[order]
    first = np.zeros(node_count + 1, np.int32)
    np.cumsum(np.bincount(owner, minlength=node_count), out=first[1:])
    return Star(first, links)


def make_digraph(node_count: int, tail: Array, head: Array, cost: Array) -> Digraph:
    """Index arcs that are sorted by tail."""
    arc = np.arange(len(tail), dtype=np.int32)
    return Digraph(make_star(node_count, tail, head, arc, cost), make_star(node_count, head, tail, arc, cost))


def owners(star: Star) -> Array:
    """The node that each link is listed under."""
    return np.repeat(np.arange(len(star.first) - 1, dtype=np.int32), np.diff(star.first))


def with_costs(graph: Digraph, cost: Array) -> Digraph:
    """The same arcs at other costs."""
    out, into = graph.out.links.copy(), graph.into.links.copy()
    out["cost"], into["cost"] = cost, cost[into["arc"]]
    return Digraph(Star(graph.out.first, out), Star(graph.into.first, into))


def make_links(nodes_and_costs: list[tuple[int, float]]) -> Array:
    """Sources or targets for `Ends`."""
    return np.array([(node, -1 - i, cost) for i, (node, cost) in enumerate(nodes_and_costs)], LINK)


_NONE = np.empty(0, np.int32)
_NO_ARCS = make_digraph(0, _NONE, _NONE, np.empty(0))
NO_HIERARCHY = Hierarchy(_NONE, _NONE, _NONE, _NO_ARCS, _NO_ARCS, np.empty((0, 3), np.int32), _NONE)
