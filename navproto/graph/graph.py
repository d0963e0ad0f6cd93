"""`Graph` and `Path`: k paths between two nodes of a NetworkX graph."""

import itertools
import threading
from collections.abc import Hashable
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING, Self

import numpy as np

from ..base.arrays import Array
from ..base.limits import MAX_PATHS, checked_count
from ..base.options import METHODS, checked_choice
from ..base.thresholds import DEFAULT_THRESHOLDS, Thresholds, checked_thresholds
from ..errors import InputError
from ..kernels.alternatives.overlap import PIECE, Pieces
from ..kernels.core.layout import LINK, NO_HIERARCHY, Ends, Rules, make_digraph
from .customising import customise
from .edge_list import EdgeList, read_edges
from .hierarchy import build_shape
from .searcher import Row, Searcher, Variety

if TYPE_CHECKING:
    import networkx as nx


class Path:
    """A loopless path. `edges` are (u, v), or (u, v, key) in a multigraph, in the direction of travel."""

    __slots__ = ("_cost", "_graph", "_links", "_start", "_stop", "_through")

    def __init__(self, graph: "Graph", links: Array, row: Row) -> None:
        self._graph, self._links = graph, links
        self._start, self._stop, self._cost, self._through = row

    @property
    def cost(self) -> float:
        return self._cost

    @property
    def nodes(self) -> list[Hashable]:
        nodes: list[Hashable] = self._graph._nodes.take(self._links["node"][self._start : self._stop]).tolist()
        return nodes

    @property
    def edges(self) -> list[tuple[Hashable, ...]]:
        nodes, keys = self.nodes, self._graph._keys
        if keys is None:
            return list(itertools.pairwise(nodes))
        arcs = self._links["arc"][self._start + 1 : self._stop]
        return list(zip(nodes, nodes[1:], keys.take(arcs).tolist(), strict=False))

    @property
    def through(self) -> Hashable | None:
        """The through-node that `tmps` or `alternatives` built the path around, or None."""
        return self._graph._nodes[self._through] if self._through >= 0 else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Path) and (self.cost, self.nodes, self.edges) == (other.cost, other.nodes, other.edges)

    def __hash__(self) -> int:
        return hash(tuple(self.edges))

    def __repr__(self) -> str:
        return f"Path(cost={self.cost:g}, nodes={self.nodes!r})"


class Graph:
    """A weighted graph, copied into arrays. Make one with `from_networkx`; query it from any thread."""

    def __init__(self, edges: EdgeList) -> None:
        order = np.argsort(edges.tail, kind="stable")
        node_count = len(edges.nodes)
        self._index = edges.nodes
        self._nodes = np.fromiter(edges.nodes, object, node_count)
        self._keys = None if edges.keys is None else edges.keys[order]
        self._edge_of_arc = edges.edge[order]
        self._digraph = make_digraph(node_count, edges.tail[order], edges.head[order], edges.cost[order])
        self._hierarchy = NO_HIERARCHY
        self._prepared = False
        self._preparing = threading.Lock()
        itself = np.arange(node_count, dtype=np.int32)
        self._searcher = Searcher(Rules(itself, itself, chordless=False), itself, len(order), len(order) + 1)

    @classmethod
    def from_networkx(cls, G: "nx.Graph", weight: str = "travel_time") -> Self:
        """Copy any kind of NetworkX graph. Every edge needs a finite `weight` of 0 or more."""
        return cls(read_edges(G, weight))

    def prepare(self) -> Self:
        """Build a contraction hierarchy, which makes `exact` and `alternatives` faster."""
        with self._preparing:
            if not self._prepared:
                self._hierarchy = customise(build_shape(self._digraph), self._digraph)
                self._prepared = True
        return self

    def paths(
        self,
        origin: Hashable,
        destination: Hashable,
        k: int = 5,
        method: str = "exact",
        *,
        thresholds: Thresholds = DEFAULT_THRESHOLDS,
    ) -> list[Path]:
        """Up to k loopless paths, cheapest first; [] if there is none. Parallel edges make different paths."""
        k, method = checked_count("k", k, MAX_PATHS), checked_choice("method", method, METHODS)
        variety = Variety(self._pieces, checked_thresholds(thresholds), 0.0) if method == "alternatives" else None
        ends = Ends(self._end(origin), self._end(destination))
        links, found = self._searcher.search(self._digraph, self._hierarchy, ends, k, method, variety)
        return [Path(self, links, row) for row in sorted(found.tolist(), key=itemgetter(2))]

    def _end(self, node: Hashable) -> Array:
        try:
            return np.array([(self._index[node], -1, 0.0)], LINK)
        except (KeyError, TypeError):
            raise InputError(f"Node {node!r} is not in the graph.") from None

    @cached_property
    def _pieces(self) -> Pieces:
        """Overlap is measured in weight, and both directions of an undirected edge are one piece."""
        arcs = np.empty(len(self._edge_of_arc), PIECE)
        arcs["id"] = self._edge_of_arc
        arcs["length"] = arcs["effort"] = self._digraph.out.links["cost"]
        nothing = np.array([(len(arcs), 0, 0)], PIECE)
        return Pieces(arcs, nothing, nothing)
