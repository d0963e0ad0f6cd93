"""The one plan for joining places. A trip, a matrix and a reach all follow it, and differ only in how they search.

A trip takes the first of these that gives a route:

1. From and to the roads that its places are on, obeying the timed rules in force.
2. With no departure time: the same, breaking as few rules as it can.
3. Obeying the rules, with a stand-in on the main network for each place that is cut off.

With a departure time, one trip meets each rule when it reaches its road (timed_search.py). In a table, the trips that
last until more rules come into force are planned again under those too.
"""

import bisect
import datetime
import enum
import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from ..base.arrays import Array
from ..network.network import Network
from ..network.timed.timetable import RuleSet, Timetable

_TICKS_PER_SECOND = 100


class Attempt(enum.Enum):
    OBEYING = enum.auto()
    BREAKING_RULES = enum.auto()
    WITH_STAND_INS = enum.auto()


_ALL_ATTEMPTS, _LEGAL_ATTEMPTS = tuple(Attempt), (Attempt.OBEYING, Attempt.WITH_STAND_INS)


class Trips(Protocol):
    """Any number of trips. `seconds` is NaN for those that have no route."""

    @property
    def seconds(self) -> Array: ...

    def attempt(self, attempt: Attempt, rules: RuleSet, wanted: Array) -> None:
        """Find the `wanted` trips anew, and write their `seconds`."""


def first_rules(network: Network, depart: datetime.datetime | None) -> RuleSet:
    return network.timed.default if depart is None else network.timed.timetable.in_force(depart)


def attempts_with_no_departure(rules: RuleSet) -> tuple[Attempt, ...]:
    return _ALL_ATTEMPTS if rules else _LEGAL_ATTEMPTS


def follow_plan(trips: Trips, wanted: Array, network: Network, depart: datetime.datetime | None) -> None:
    """For a table of trips."""
    rules = first_rules(network, depart)
    if depart is None:
        _try_in_turn(trips, attempts_with_no_departure(rules), rules, wanted)
        return
    _try_in_turn(trips, _LEGAL_ATTEMPTS, rules, wanted)
    for more_rules, late in _later_rules(network.timed.timetable, depart, trips):
        _try_in_turn(trips, _LEGAL_ATTEMPTS, more_rules, late)


def _try_in_turn(trips: Trips, attempts: tuple[Attempt, ...], rules: RuleSet, wanted: Array) -> None:
    for attempt in attempts:
        trips.attempt(attempt, rules, wanted)
        wanted = wanted & np.isnan(trips.seconds)
        if not np.count_nonzero(wanted):
            return


def _later_rules(timetable: Timetable, depart: datetime.datetime, trips: Trips) -> Iterator[tuple[RuleSet, Array]]:
    """Ever more rules, each time with the trips that last until they are all in force."""

    def in_force(ticks: int) -> RuleSet:
        return timetable.in_force(depart, ticks / _TICKS_PER_SECOND)

    rules = in_force(0)
    while True:
        seconds = trips.seconds
        longest = math.ceil(_TICKS_PER_SECOND * np.max(seconds, where=np.isfinite(seconds), initial=0))
        if in_force(longest) <= rules:
            return
        change = bisect.bisect(range(longest), len(rules), key=lambda ticks: len(in_force(ticks)))
        rules = in_force(change)
        yield rules, np.isfinite(seconds) & (seconds >= change / _TICKS_PER_SECOND)
