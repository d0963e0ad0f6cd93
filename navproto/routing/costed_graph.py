"""The turn graph under one set of costs, with a hierarchy once they have earned it."""

import threading
import time
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..base.arrays import Array
from ..graph.customising import customise, uncustomised
from ..graph.searcher import NO_SURCHARGE, Discount, Variety
from ..kernels.core.layout import Digraph, Ends, Hierarchy, with_costs
from ..network.network import Network

# About the processor's time that customising takes. Costs that are used this often with no guide will be used again.
_CUSTOMISING_S_PER_EDGE, _MOST_PLAIN_SEARCHES = 2.5e-7, 25


class CostedGraph:
    """Serves any number of threads. The answers are the same with the hierarchy as without, only faster."""

    def __init__(self, network: Network, arc_costs: Array | None) -> None:
        """None stands for the network's stored costs."""
        self._network, self._graph = network, network.graph
        self.hierarchy: Hierarchy = network.hierarchy
        if arc_costs is not None and not np.array_equal(arc_costs, network.graph.out.links["cost"]):
            self._graph, self.hierarchy = with_costs(network.graph, arc_costs), uncustomised(network.shape)
        self._searches, self._plain_searches, self._spent_s, self._customising = 0, 0, 0.0, threading.Lock()

    @property
    def graph(self) -> Digraph:
        return self._graph

    @property
    def guide(self) -> "CostedGraph":
        """The one whose hierarchy guides the searches of higher costs."""
        return self

    def search(self, ends: Ends, k: int, method: str, variety: Variety | None) -> tuple[Array, Array]:
        graph, hierarchy, searcher = self.graph, self.hierarchy, self._network.searcher
        if not len(hierarchy.order) or method not in ("alternatives", "exact"):
            return searcher.search(graph, hierarchy, ends, k, method, variety)
        started = time.thread_time()
        found = searcher.search(graph, hierarchy, ends, k, method, variety)
        # A guide serves other costs too, so it comes first.
        (self.guide if variety else self).count_search(time.thread_time() - started)
        return found

    def count_search(self, seconds: float, *, is_guided: bool = False) -> None:
        """Customise once searches without the hierarchy have taken as long as that will. Other threads go on."""
        if not len(self.hierarchy.order):
            return
        self._spent_s += seconds if self._searches else 0  # the first also loads the kernels
        self._searches += 1
        self._plain_searches += not is_guided
        is_earned = self._spent_s >= _CUSTOMISING_S_PER_EDGE * len(self._network.shape.upper)
        if (is_earned or self._plain_searches >= _MOST_PLAIN_SEARCHES) and not self._customising.locked():
            self.customise()

    def customise(self) -> None:
        with self._customising:
            if len(self.hierarchy.order):
                self.hierarchy = customise(self._network.shape, self.graph)


class GuidedGraph(CostedGraph):
    """No arc costs less than in `lower`, whose hierarchy it borrows for alternatives until it has earned its own.

    Its costs are worked out only once a search needs them.
    """

    def __init__(self, network: Network, lower: CostedGraph, costs: Callable[[], Array]) -> None:
        super().__init__(network, None)
        self._lower, self._costs, self.hierarchy = lower, costs, uncustomised(network.shape)

    @cached_property
    def graph(self) -> Digraph:
        return with_costs(self._graph, self._costs())

    @property
    def guide(self) -> CostedGraph:
        return self if len(self.hierarchy.rank) else self._lower.guide

    def search(self, ends: Ends, k: int, method: str, variety: Variety | None) -> tuple[Array, Array]:
        guide = self.guide
        if variety is None or guide is self or not len(guide.hierarchy.rank):
            return super().search(ends, k, method, variety)
        (graph, surcharge), started = self._surcharged, time.thread_time()
        found = self._network.searcher.guided_alternatives(graph, surcharge, guide.hierarchy, ends, k, variety)
        self.count_search(time.thread_time() - started, is_guided=True)
        return found

    @cached_property
    def _surcharged(self) -> tuple[Digraph, Array]:
        return self.graph, NO_SURCHARGE


class SurchargedGraph(GuidedGraph):
    """Its `costs` say how much dearer the arcs out of each node are than in `lower`, which alternatives do not copy."""

    @cached_property
    def graph(self) -> Digraph:
        lower, surcharge = self._surcharged
        return with_costs(lower, lower.out.links["cost"] + surcharge.repeat(np.diff(lower.out.first)))

    @cached_property
    def _surcharged(self) -> tuple[Digraph, Array]:
        return self._lower.graph, self._costs()


class DiscountedGraph(SurchargedGraph):
    """Its costs are the `full` ones but for a discount on a few roads, which most trips do not come near.

    Those trips are searched under the full costs, once many such graphs have earned them a hierarchy.
    """

    def __init__(
        self, network: Network, lower: CostedGraph, costs: Callable[[], Array], full: CostedGraph, discount: Discount
    ) -> None:
        super().__init__(network, lower, costs)
        self._full, self._discount = full, discount

    def search(self, ends: Ends, k: int, method: str, variety: Variety | None) -> tuple[Array, Array]:
        full, searcher = self._full.hierarchy, self._network.searcher
        if variety is None or len(self.hierarchy.rank):
            return super().search(ends, k, method, variety)
        if len(full.rank) and not searcher.may_take(self._discount, full, ends, variety):
            return self._full.search(ends, k, method, variety)
        is_first, started = not self._searches, time.thread_time()
        found = super().search(ends, k, method, variety)
        if is_first:  # costs that are used again earn a hierarchy of their own
            self._full.count_search(time.thread_time() - started, is_guided=True)
        return found
