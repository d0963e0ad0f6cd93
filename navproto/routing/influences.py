"""What bears on the cost of a road. Each influence is a small function, and no search knows which were applied."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..network.network import Network
from ..network.speeds import Speeds
from .experience import TURN_NUISANCE_S, Habits


class Rates(NamedTuple):
    """An edge costs so much `per_second` and `per_metre`. `turn` goes by arc, and is infinite where closed."""

    per_second: Array
    per_metre: Array
    turn: Array

    def edge_costs(self, network: Network, speeds: Speeds) -> Array:
        closed = np.isinf(speeds.edge_s)
        costs: Array = self.per_second * np.where(closed, 0, speeds.edge_s) + self.per_metre * network.roads.edge_m
        costs[closed] = np.inf
        return costs

    def arc_costs(self, network: Network, speeds: Speeds) -> Array:
        costs: Array = self.edge_costs(network, speeds)[network.edge_of_arc] + self.turn
        return costs


def by_time(speeds: Speeds) -> Rates:
    return Rates(_everywhere(1.0, speeds), _everywhere(0.0, speeds), speeds.turn_s)


def by_distance(network: Network, speeds: Speeds) -> Rates:
    turn = np.where(np.isinf(speeds.turn_s), np.inf, 0.0)
    turn[network.rejoining] += network.rejoining_m
    return Rates(_everywhere(0.0, speeds), _everywhere(1.0, speeds), turn)


def by_habit(speeds: Speeds, habits: Habits) -> Rates:
    return Rates(habits.edge, _everywhere(0.0, speeds), (speeds.turn_s + TURN_NUISANCE_S) * habits.turn)


def by_comfort(rates: Rates, network: Network) -> Rates:
    return rates._replace(per_second=network.roads.weighted(rates.per_second))


def sparing_turns(rates: Rates, network: Network, habits: Habits | None) -> Rates:
    """Habits weigh a turn's penalty as they do its time."""
    if not len(network.turn_penalty):
        return rates
    return rates._replace(turn=rates.turn + network.turn_penalty * (habits.turn if habits else 1.0))


def shunning(rates: Rates, arcs: Array, cost: float) -> Rates:
    """`arcs` marks the turns that are a last resort."""
    return rates._replace(turn=rates.turn + cost * arcs)


def _everywhere(rate: float, speeds: Speeds) -> Array:
    return np.broadcast_to(rate, len(speeds.edge_s))
