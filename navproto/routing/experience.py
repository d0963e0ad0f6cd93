"""Travel times at an hour of the week: the profile's, and what a city has learned on top of them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, pair_keys, pairs_of
from ..network.delays import TOWN_RHYTHM
from ..network.network import Network
from ..network.speeds import Speeds

# The hours of the week, and one more for a trip with no time.
ANY_HOUR = 168
HOURS = ANY_HOUR + 1
# What drivers mind in a turn is more than its time, so this much is added to it before it is weighed.
TURN_NUISANCE_S = 2.0

_TOWN_RHYTHM = np.array([*TOWN_RHYTHM, 1.0])


class Times(NamedTuple):
    """In hour h, an edge and the turns at its end take `factor[edge] * rhythms[rhythm[edge], h]` times the profile's.

    Before that, each arc's turn gets `extra_s` more. `town_s`, by arc, and `town_rhythm`, by hour, are the town's
    delays as they were when this was learned. If they are empty, the profile's apply.
    """

    factor: Array
    extra_s: Array
    rhythm: Array
    rhythms: Array
    town_s: Array = np.empty(0, np.float32)
    town_rhythm: Array = np.empty(0)


class Habits(NamedTuple):
    """How many times its seconds each edge, and each arc's turn, counts for this city's drivers."""

    edge: Array
    turn: Array


class Experience(NamedTuple):
    """A row of `spread` holds the factors on a predicted time between which four trips in five lie.

    The first is for trips with a departure time, and the second for those without. NaN means unknown.
    """

    times: Times
    habits: Habits
    spread: Array


def times_alone(times: Times) -> Experience:
    """With no habits and no range."""
    return Experience(times, Habits(np.ones(len(times.factor)), np.ones(len(times.extra_s))), np.full((2, 2), np.nan))


def has_habits(experience: Experience | None) -> bool:
    return experience is not None and bool((experience.habits.edge != 1).any())


class Clockwork:
    """A network's real times at any hour, before timed rules and traffic."""

    def __init__(self, network: Network, experience: Experience | None) -> None:
        self._network, self.experience = network, experience
        self.town_s, self.town_rhythm = network.town_s, _TOWN_RHYTHM
        if experience and len(experience.times.town_rhythm):
            self.town_s, self.town_rhythm = experience.times.town_s, experience.times.town_rhythm

    def same_hour(self, hour: int | None) -> int:
        """One hour for all that have the same times."""
        if hour is None or (not self.experience and (TOWN_RHYTHM[hour] == 1 or not self._has_town_delays)):
            return ANY_HOUR
        return hour if self.experience else TOWN_RHYTHM.index(TOWN_RHYTHM[hour])

    @cached_property
    def _has_town_delays(self) -> bool:
        return bool(self.town_s.any())

    def first_alike(self, hour: int) -> int:
        """The first hour of the week in which the town's delays are the same. A week has only a few kinds."""
        return int(np.argmax(self.town_rhythm == self.town_rhythm[hour]))

    def speeds(self, hour: int, *, least: bool = False) -> Speeds:
        """With `least`, each road's and turn's least time in any hour that is alike."""
        network = self._network
        turn_s = network.turn_s if hour == ANY_HOUR else self.profile_turn_s(slice(None), hour)
        if not self.experience:
            return Speeds(network.roads.seconds, turn_s)
        times, (low, high) = self.experience.times, self.experience.spread[int(hour == ANY_HOUR)].tolist()
        hours = self.town_rhythm == self.town_rhythm[hour] if least and hour != ANY_HOUR else [hour]
        factor = times.factor * times.rhythms[:, hours].min(axis=1).astype(float)[times.rhythm]
        turn_s = np.maximum(turn_s + times.extra_s, 0) * factor[network.edge_of_arc]
        return Speeds(network.roads.seconds * factor, turn_s, spread=(low, high) if low <= high else None)

    def profile_turn_s(self, arcs: Array | slice, hours: Array | int) -> Array:
        seconds: Array = self._network.turn_s[arcs] + (self.town_rhythm[hours] - 1) * self.town_s[arcs]
        return seconds


def distinct_turns(network: Network) -> tuple[Array, Array]:
    """Sorted rows of (edge before, edge after), and each arc's row. Copies of an edge repeat its turns."""
    after = network.edge[network.graph.out.links["node"]]
    keys, turn_of_arc = np.unique(pair_keys(network.edge_of_arc, after), return_inverse=True)
    return np.column_stack(pairs_of(keys)).astype(np.int32), turn_of_arc
