"""For all pairs of two lists of places, what `routing/hours.py` does for one trip."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.request import Request
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..network.timed.timetable import RuleSet
from ..places.place import Place
from ..routing.hours import Connection, connect_in_time
from ..routing.planner import Search
from ..routing.stops import Approaches
from .later_rules import later_rules
from .many_to_many import Figures
from .pairs import Joined, Joiner, Stops

_NO_RULES: RuleSet = frozenset()
# Up to this many pairs that are joined only at some hours are routed one by one.
_FEW_PAIRS = 1000


class Block(NamedTuple):
    """Rows of a table. `part_time` counts its pairs that have no route that is legal at every hour."""

    seconds: Array
    metres: Array
    part_time: int


def one_trip(engine: Engine, conditions: Conditions, places: list[Place], approaches: Approaches = ()) -> Connection:
    """The best route, and the rules that it was found under."""
    search = Search(engine.metric(conditions), 1, "exact", Request().thresholds)
    return connect_in_time(
        search,
        lambda rules: search._replace(metric=engine.metric(conditions, rules)),
        places,
        conditions.depart,
        approaches,
    )


class TravelTable:
    """The destinations are made ready once, for any number of origins and threads."""

    def __init__(self, engine: Engine, conditions: Conditions, destinations: Stops) -> None:
        self._engine, self._conditions, self._destinations = engine, conditions, destinations
        self._metric = engine.metric(conditions)
        self._joiner = Joiner(self._metric, destinations)

    def rows(self, origins: Stops) -> Block:
        figures, apart = self._joiner.join(origins)
        if depart := self._conditions.depart:
            for rules, late in later_rules(self._engine.network.timed.timetable, depart, figures.seconds):
                _copy(self._under(rules, origins, late).figures, figures, late)
        elif self._metric.in_force and apart.any():
            part_time = self._joined_without_rules(origins, apart)
            self._at_some_hours(origins, part_time.copy(), figures)
            return Block(*figures, int(part_time.sum()))
        return Block(*figures, 0)

    def _under(self, rules: RuleSet, origins: Stops, wanted: Array) -> Joined:
        """Only the `wanted` pairs are sure to be filled in. The others count as apart."""
        result = Joined(Figures(np.empty(wanted.shape), np.empty(wanted.shape)), np.ones_like(wanted))
        for rows, columns in _covering(wanted):
            metric = self._engine.metric(self._conditions, rules)
            figures, apart = Joiner(metric, self._destinations.take(columns)).join(origins.take(rows))
            block = np.ix_(rows, columns)
            result.figures.seconds[block], result.figures.metres[block], result.apart[block] = *figures, apart
        return result

    def _joined_without_rules(self, origins: Stops, apart: Array) -> Array:
        """An island that no hour joins to the main network is the usual reason to be apart, and needs no search."""
        flags, destinations = self._engine.network.state_under(_NO_RULES).snap_flags, self._destinations
        doubtful = apart & np.outer(origins.found, destinations.found)
        doubtful &= np.equal.outer(origins.stranded(flags, CAN_LEAVE), destinations.stranded(flags, CAN_ARRIVE))
        joined: Array = doubtful & ~self._under(_NO_RULES, origins, doubtful).apart
        return joined

    def _at_some_hours(self, origins: Stops, waiting: Array, figures: Figures) -> None:
        """Route one pair. Where there are many, the rules that it had to lift serve all that need just those."""
        in_force, tried = self._metric.in_force, set[RuleSet]()
        many = waiting.sum() > _FEW_PAIRS
        for row, column in np.argwhere(waiting).tolist():
            if not waiting[row, column]:
                continue
            rules = self._route(origins, row, column, figures)
            waiting[row, column] = False
            if many and rules not in tried:
                tried.add(rules)
                found = self._under(rules, origins, waiting)
                served = waiting & ~found.apart
                for lifted in in_force - rules if len(in_force - rules) > 1 else ():
                    served &= self._under(rules | {lifted}, origins, served).apart
                _copy(found.figures, figures, served)
                waiting &= ~served

    def _route(self, origins: Stops, row: int, column: int, figures: Figures) -> RuleSet:
        ends = list(filter(None, (origins.places[row], self._destinations.places[column])))
        trip = one_trip(
            self._engine, self._conditions, ends, [origins.approach(row), self._destinations.approach(column)]
        )
        (leg,) = trip.routes[0]
        figures.seconds[row, column], figures.metres[row, column] = leg.duration_s, leg.distance_m
        return trip.search.metric.in_force


def _copy(source: Figures, target: Figures, chosen: Array) -> None:
    target.seconds[chosen], target.metres[chosen] = source.seconds[chosen], source.metres[chosen]


def _covering(wanted: Array) -> Iterator[tuple[Array, Array]]:
    """The rows and columns of up to two blocks around the wanted pairs, which tend to fill a few of each."""
    counts = wanted.sum(axis=1)
    is_full = 2 * counts > wanted.shape[1]
    for rows in np.flatnonzero(is_full), np.flatnonzero(~is_full & (counts > 0)):
        if len(rows):
            yield rows, np.flatnonzero(wanted[rows].any(axis=0))
