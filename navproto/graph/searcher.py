"""Runs one of the four methods on a digraph, with scratch memory for each query in flight."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.thresholds import Thresholds
from ..kernels.alternatives import admission
from ..kernels.alternatives.candidates import Selection, new_selection
from ..kernels.alternatives.discounts import may_take_discount
from ..kernels.alternatives.guided import grow_guided
from ..kernels.alternatives.overlap import MAX_ROUTES, Pieces
from ..kernels.alternatives.selection import alternatives
from ..kernels.core.layout import Digraph, Ends, Hierarchy, Rules
from ..kernels.core.workspace import new_workspace
from ..kernels.exact.lazy_lawler import lazy_lawler
from ..kernels.exact.potentials import Potentials, new_potentials
from ..kernels.navigation.forks import Horizon, best_forks
from ..kernels.paper.lawler import lawler
from ..kernels.paper.tmps import tmps
from ..kernels.settled import settled

# (start, stop, cost, through-node or -1): one path's slice of the links that a search returns.
Row = tuple[int, int, float, int]

_alternatives, _grow_guided = settled(alternatives), settled(grow_guided)
NO_SURCHARGE = np.empty(0)


class Variety(NamedTuple):
    """What `alternatives` needs beyond the graph. `allowance` is `short_trip_s` in units of effort."""

    pieces: Pieces
    thresholds: Thresholds
    allowance: float
    carriageway: Array = np.empty(0, np.int32)


class Discount(NamedTuple):
    """The arcs out of these nodes cost their `savings` less, but at least a `share` of their full cost."""

    nodes: Array
    savings: Array
    share: float


def _thresholds(variety: Variety) -> admission.Thresholds:
    limits, allowance = variety.thresholds, float(variety.allowance)
    return admission.Thresholds(
        limits.max_stretch, allowance, limits.max_overlap, limits.min_own_share, limits.local_optimality
    )


class _Scratch:
    """Each method's memory is allocated when it is first used."""

    def __init__(self, node_count: int, arc_count: int, piece_count: int) -> None:
        self._node_count, self._piece_count = node_count, piece_count
        self.space = new_workspace(node_count, arc_count)

    @cached_property
    def potentials(self) -> Potentials:
        return new_potentials(self._node_count)

    @cached_property
    def selection(self) -> Selection:
        return new_selection(self._node_count, self._piece_count)


class Searcher:
    """Serves any number of threads, and any costs on one set of arcs."""

    def __init__(self, rules: Rules, place: Array, arc_count: int, piece_count: int) -> None:
        self._rules, self._place = rules, place
        self._sizes = (len(place), arc_count, piece_count)
        self._idle: list[_Scratch] = []

    def search(
        self, graph: Digraph, hierarchy: Hierarchy, ends: Ends, k: int, method: str, variety: Variety | None
    ) -> tuple[Array, Array]:
        """The paths' links end to end, and a FOUND for each, in no order. `hierarchy` must have `graph`'s costs."""
        scratch = self._scratch()
        rules, space = self._rules, scratch.space
        if variety is not None:
            trip = self._trip(graph, hierarchy, ends, variety, NO_SURCHARGE)
            links, found, connected = _alternatives(trip, space, scratch.selection, min(k, MAX_ROUTES))
            if connected and not len(found):  # the cheapest walk has a loop that a route must not
                links, found = lazy_lawler(graph, rules, hierarchy, space, scratch.potentials, ends, 1)
        elif method == "exact":
            links, found = lazy_lawler(graph, rules, hierarchy, space, scratch.potentials, ends, k)
        else:
            links, found = (tmps if method == "tmps" else lawler)(graph, rules, space, ends, k)
        self._idle.append(scratch)
        return links, found

    def guided_alternatives(
        self, graph: Digraph, surcharge: Array, lower: Hierarchy, ends: Ends, k: int, variety: Variety
    ) -> tuple[Array, Array]:
        """As `search`, in a turn graph whose arcs out of node v cost `surcharge[v]` more. No `lower` cost is higher."""
        scratch, trip = self._scratch(), self._trip(graph, lower, ends, variety, surcharge)
        _grow_guided(trip, scratch.space, scratch.selection.jury.ledger.route, scratch.potentials, k)
        trip = trip._replace(hierarchy=lower._replace(rank=lower.order, order=lower.rank), is_guided=True)
        links, found, _ = _alternatives(trip, scratch.space, scratch.selection, min(k, MAX_ROUTES))
        self._idle.append(scratch)
        return links, found

    def may_take(self, discount: Discount, full: Hierarchy, ends: Ends, variety: Variety) -> bool:
        """If not, the alternatives are the same as under the `full` costs."""
        scratch = self._scratch()
        may_take = may_take_discount(full, scratch.potentials, ends, _thresholds(variety), *discount)
        self._idle.append(scratch)
        return may_take

    def _trip(
        self, graph: Digraph, hierarchy: Hierarchy, ends: Ends, variety: Variety, surcharge: Array
    ) -> admission.Trip:
        pieces, thresholds, carriageway = variety.pieces, _thresholds(variety), variety.carriageway
        return admission.Trip(
            graph, self._rules, hierarchy, self._place, carriageway, ends, pieces, thresholds, surcharge, False
        )

    def forks(
        self, graph: Digraph, hierarchy: Hierarchy, ends: Ends, arcs: Array, horizon: Horizon, count: int
    ) -> tuple[Array, list[Row]]:
        """As `best_forks`, in a turn graph."""
        scratch = self._scratch()
        memory = self._rules.identity, scratch.space, scratch.potentials
        links, found = best_forks(graph, hierarchy, *memory, ends, arcs, horizon, count)
        self._idle.append(scratch)
        return links, found.tolist()

    def _scratch(self) -> _Scratch:
        try:
            return self._idle.pop()
        except IndexError:
            return _Scratch(*self._sizes)
