"""What a city has learned, as arrays on its network."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..network.network import Network
from ..network.speeds import Speeds

# What drivers mind in a turn is more than its time, so this much is added to it before it is weighed.
TURN_NUISANCE_S = 2.0


class Times(NamedTuple):
    """`edge_s` and `turn_s` (by arc) are averages over the week.

    In hour h, an edge and the turns at its end take `rhythms[rhythm[edge], h]` times as long.
    """

    edge_s: Array
    turn_s: Array
    rhythm: Array
    rhythms: Array


class Habits(NamedTuple):
    """How many times its seconds each edge, and each arc's turn, counts for this city's drivers."""

    edge: Array
    turn: Array


class Experience(NamedTuple):
    """A row of `spread` holds the factors on a predicted time between which four trips in five lie.

    The first is for trips with a departure time, and the second for those without.
    """

    times: Times
    habits: Habits
    spread: Array

    def speeds_at(self, network: Network, hour: int | None) -> Speeds:
        low, high = self.spread[int(hour is None)].tolist()
        times = self.times
        factor = np.ones(len(times.edge_s)) if hour is None else times.rhythms[:, hour].astype(float)[times.rhythm]
        return Speeds(times.edge_s * factor, times.turn_s * factor[network.edge_of_arc], spread=(low, high))
