"""The turn graph under one set of costs, with a hierarchy once they have earned it."""

import threading

import numpy as np

from ..base.arrays import Array
from ..graph.customising import customise, uncustomised
from ..kernels.core.layout import Digraph, Hierarchy, with_costs
from ..network.network import Network

# About what customising takes. Costs that are used this often will be used again, however short their trips.
_CUSTOMISING_S_PER_EDGE, _MOST_PLAIN_SEARCHES = 1e-7, 25


class CostedGraph:
    """Serves any number of threads. The answers are the same with the hierarchy as without, only faster."""

    def __init__(self, network: Network, arc_costs: Array | None) -> None:
        """None stands for the network's stored costs."""
        self._shape = network.shape
        self.graph: Digraph = network.graph
        self.hierarchy: Hierarchy = network.hierarchy
        if arc_costs is not None and not np.array_equal(arc_costs, network.graph.out.links["cost"]):
            self.graph, self.hierarchy = with_costs(network.graph, arc_costs), uncustomised(network.shape)
        self._searches, self._spent_s, self._customising = 0, 0.0, threading.Lock()

    def count_search(self, seconds: float) -> None:
        """Customise once searches without the hierarchy have taken as long as that will. Other threads go on."""
        if not len(self.hierarchy.order):
            return
        self._searches += 1
        self._spent_s += seconds if self._searches > 1 else 0  # the first also loads the kernels
        is_earned = self._spent_s >= _CUSTOMISING_S_PER_EDGE * len(self._shape.upper)
        if (is_earned or self._searches >= _MOST_PLAIN_SEARCHES) and not self._customising.locked():
            self.customise()

    def customise(self) -> None:
        with self._customising:
            if len(self.hierarchy.order):
                self.hierarchy = customise(self._shape, self.graph)
