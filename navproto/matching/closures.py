"""The timed rules that each trip must obey, and what they close."""

import contextlib
import datetime
import functools
from collections.abc import Iterator
from zoneinfo import ZoneInfo

import numpy as np

from ..base.arrays import Array
from ..inputs.traces.trips import FIRST_DATED_S, LATEST_S, Trips
from ..kernels.matching.layout import Streets
from ..network.network import Network
from ..network.timed.timetable import RuleSet

_RULE_SETS_KEPT = 1024


def rules_of_trips(network: Network, trips: Trips) -> list[RuleSet]:
    """Those in force at each trip's first fix. With no date, those that a route with no departure time obeys."""
    timed, zone = network.timed, ZoneInfo(network.roads.region.time_zone)
    if not timed.timetable.hours:
        return [timed.default] * trips.size
    return [
        timed.timetable.in_force(datetime.datetime.fromtimestamp(start, zone))
        if FIRST_DATED_S < start < LATEST_S
        else timed.default
        for start in np.append(trips.time, np.nan)[trips.first[:-1]].tolist()
    ]


class Closures:
    """Closes roads for a while, on one thread's own copy of the streets."""

    def __init__(self, network: Network, streets: Streets) -> None:
        self._network, self._streets = network, streets
        self._closed = functools.lru_cache(_RULE_SETS_KEPT)(self._closed_by)

    def own_streets(self) -> Streets:
        """Where nothing ever closes, all threads share one."""
        if not self._network.timed.timetable.hours:
            return self._streets
        return self._streets._replace(nodes=self._streets.nodes.copy(), arcs=self._streets.arcs.copy())

    @contextlib.contextmanager
    def applied(self, streets: Streets, in_force: RuleSet) -> Iterator[None]:
        nodes, arcs = self._closed(in_force)
        rate, cost = streets.nodes["rate"], streets.arcs["cost"]
        rate[nodes] = cost[arcs] = np.inf
        try:
            yield
        finally:
            rate[nodes], cost[arcs] = self._streets.nodes["rate"][nodes], self._streets.arcs["cost"][arcs]

    def _closed_by(self, in_force: RuleSet) -> tuple[Array, Array]:
        """Nodes, and arcs."""
        state = self._network.state_under(in_force)
        is_closed = np.isin(self._network.edge, state.closed_edges)
        return np.flatnonzero(is_closed), np.union1d(
            state.closed_arcs, np.flatnonzero(is_closed[self._streets.arcs["head"]])
        )
