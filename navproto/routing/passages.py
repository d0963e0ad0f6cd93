"""Choosing the way through each stop of a trip. The work grows in proportion to the number of stops."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..kernels.roads.edges import reverse
from ..network.network import Network
from ..network.snap import Spot
from ..network.timed.rules import RoadState
from .ends import Port, arrivals, departures, departures_after

Ports = tuple[Port, ...]
# Of the cheapest way from some ports of the stop with this index to some of the next; infinite if there is none.
LegCost = Callable[[int, Ports, Ports], float]


class Passage(NamedTuple):
    """One way through a stop: having arrived by any of these ports, a car may leave by any of those."""

    arriving: Ports
    leaving: Ports
    is_last_resort: bool = False


class _Chain(NamedTuple):
    """A way through each of the stops so far."""

    last_resorts: int
    cost: float
    passages: list[Passage]

    def rank(self) -> tuple[int, float]:
        return self.last_resorts, self.cost


def best_passages(
    network: Network, spots: Sequence[Spot], states: Sequence[RoadState], cost: LegCost, *, continue_straight: bool
) -> list[Passage]:
    """Those of the cheapest route with the fewest last resorts; [] if the search for it finds no route.

    `states` has that of the roads when each spot is passed.
    """
    first = Passage((), tuple(departures(network, spots[0], states[0])))
    last = Passage(tuple(arrivals(network, spots[-1], states[-1])), ())
    choices = [_passages(network, spots[i], states[i], continue_straight) for i in range(1, len(spots) - 1)] + [[last]]
    if all(len(passages) == 1 for passages in choices):
        return [first, *(passages[0] for passages in choices)]
    chains, cost = [_Chain(0, 0.0, [first])], functools.cache(cost)
    for i, passages in enumerate(choices):
        if spots[i].key == spots[i + 1].key:
            chains = [chain._replace(passages=[*chain.passages, chain.passages[-1]]) for chain in chains]
        else:
            chains = [chain for passage in passages if (chain := _best_chain_to(passage, chains, i, cost))]
    return min(chains, key=_Chain.rank).passages if chains else []


def _passages(network: Network, spot: Spot, state: RoadState, continue_straight: bool) -> list[Passage]:
    """With `continue_straight`, leaving by the road of arrival is a last resort."""
    edge_of = network.edge.item
    grouped: dict[tuple[Ports, bool], list[Port]] = {}
    for arrival in arrivals(network, spot, state):
        leaving = departures_after(network, spot, arrival, state)
        back = [port for port in leaving if continue_straight and edge_of(port.node) == reverse(edge_of(arrival.node))]
        grouped.setdefault((tuple(port for port in leaving if port not in back), False), []).append(arrival)
        if back:
            grouped.setdefault((tuple(back), True), []).append(arrival)
    return [Passage(tuple(arriving), *way_on) for way_on, arriving in grouped.items()]


def _best_chain_to(passage: Passage, chains: list[_Chain], index: int, cost: LegCost) -> _Chain | None:
    """Chains with more last resorts are searched from only if the others lead nowhere."""
    by_last_resorts = itertools.groupby(sorted(chains, key=lambda chain: chain.last_resorts), lambda c: c.last_resorts)
    for last_resorts, equals in by_last_resorts:
        ways = [(chain.cost + cost(index, chain.passages[-1].leaving, passage.arriving), chain) for chain in equals]
        least, best = min(ways, key=lambda way: way[0])
        if least < math.inf:
            return _Chain(last_resorts + passage.is_last_resort, least, [*best.passages, passage])
    return None
