"""The pairs of a table at one set of speeds, as the plan of routing/plan.py fills them in."""

import contextlib
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.limits import MOST_PAIRS_TIMED_ALONG
from ..errors import NoRouteError
from ..network.snap import Spot
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..network.timed.timetable import RuleSet
from ..routing.leg import metres_on_edges, total_metres, total_seconds
from ..routing.plan import Attempt, follow_plan
from ..routing.planner import Planner
from ..routing.stops import is_always_cut_off
from ..routing.timeline import Timeline
from .hour_by_hour import longest
from .many_to_many import Figures
from .one_to_all import FERRY_MARK_M
from .pairs import Ends, Stops, Sweeper, Swept


class _Part(NamedTuple):
    """The sweep of some rows and columns of the table."""

    rows: Array
    columns: Array
    swept: Swept


class _Move(NamedTuple):
    """Cells of a part that were filled from stand-ins, as its own rows and columns, and their seconds."""

    part: _Part
    rows: Array
    columns: Array
    seconds: Array


class PlannedPairs:
    """The `sweeper` is that of all the destinations, under the rules at departure."""

    def __init__(self, planner: Planner, origins: Stops, destinations: Stops, sweeper: Sweeper) -> None:
        first, self._mark_ferries = sweeper.sweep(origins), sweeper.mark_ferries
        self._planner, self._origins, self._destinations = planner, origins, destinations
        self._parts = [_Part(np.arange(len(origins)), np.arange(len(destinations)), first)]
        self._moves: list[_Move] = []
        self._lacks_own_route = np.zeros((len(origins), len(destinations)), np.bool_)
        self._ends_of_trips: dict[tuple[int, int], list[Spot]] = {}
        self.figures, self.part_time = first.own(), 0
        # The times under the departure's rules, for `time_along`. A larger table is spared the copy.
        self._first_s = self.seconds.copy() if self.seconds.size <= MOST_PAIRS_TIMED_ALONG else self.seconds

    @property
    def seconds(self) -> Array:
        return self.figures.seconds

    def attempt(self, attempt: Attempt, rules: RuleSet, wanted: Array) -> None:
        if attempt is Attempt.WITH_STAND_INS:
            self._lacks_own_route |= wanted
            for part in self._parts:
                self._move(part, wanted)
        elif attempt is Attempt.BREAKING_RULES:
            wanted = wanted & self._rules_may_be_the_cause()
            self._sweep(attempt, rules, wanted)
            self.part_time = int(np.count_nonzero(np.isfinite(self.seconds[wanted])))
        elif rules != self._planner.search.metric.in_force:
            self._parts = self._sweep(attempt, rules, wanted)

    def time_along(self, wanted: Array, timeline: Timeline) -> None:
        """Find anew, one by one, the pairs that outlast the departure's costs, and those that rules may keep apart."""
        steady_s = timeline.steady_s(max(longest(self.seconds), longest(self._first_s)))
        is_in_doubt = np.fmax(self.seconds, self._first_s) > steady_s
        if self._planner.network.timed.count or self._planner.search.metric.has_traffic:
            is_in_doubt |= np.isnan(self._first_s)
        self.find_one_by_one(wanted & is_in_doubt)

    def kept_apart(self) -> Array:
        """The pairs that have no route or stop short, where timed rules or traffic may be the cause."""
        apart: Array = self._lacks_own_route & (np.isnan(self.seconds) | self._rules_may_be_the_cause())
        for pair in self._ends_of_trips:
            apart[pair] = False
        return apart

    def find_one_by_one(self, wanted: Array) -> None:
        planner, roads = self._planner.for_the_best(), self._planner.network.roads
        for i, j in np.argwhere(wanted).tolist():
            seconds, metres, spots = math.nan, math.nan, list[Spot]()
            with contextlib.suppress(NoRouteError):
                stops = list(filter(None, (self._origins[i], self._destinations[j])))
                _, spots, [legs], _ = planner.connect_stops(stops)
                is_marked = self._mark_ferries and metres_on_edges(legs, roads.is_ferry) > 0
                seconds, metres = total_seconds(legs), FERRY_MARK_M if is_marked else total_metres(legs)
            self.figures.seconds[i, j], self.figures.metres[i, j], self._ends_of_trips[i, j] = seconds, metres, spots

    def _sweep(self, attempt: Attempt, rules: RuleSet, wanted: Array) -> list[_Part]:
        parts = []
        for rows, columns in covering(wanted):
            metric = self._planner.search_for(attempt, rules).metric
            sweeper = Sweeper(metric, [self._destinations[i] for i in columns], mark_ferries=self._mark_ferries)
            parts.append(_Part(rows, columns, sweeper.sweep([self._origins[i] for i in rows])))
            i, j = np.nonzero(wanted[np.ix_(rows, columns)])
            for table, swept in zip(self.figures, parts[-1].swept.own(), strict=True):
                table[rows[i], columns[j]] = swept[i, j]
        return parts

    def _move(self, part: _Part, wanted: Array) -> None:
        is_whole = wanted.shape == (len(part.rows), len(part.columns))
        i, j = np.nonzero(wanted if is_whole else wanted[np.ix_(part.rows, part.columns)])
        moved: Figures = part.swept.by_stand_ins(i, j)
        for table, values in zip(self.figures, moved, strict=True):
            table[part.rows[i], part.columns[j]] = values
        self._moves.append(_Move(part, i, j, moved.seconds))

    def _rules_may_be_the_cause(self) -> Array:
        """`stops.rules_may_be_the_cause`, for every pair."""
        network = self._planner.search.metric.network
        leaving, arriving = (
            [stop is not None and is_always_cut_off(network, stop.spot, need) for stop in stops]
            for stops, need in ((self._origins, CAN_LEAVE), (self._destinations, CAN_ARRIVE))
        )
        alike: Array = np.equal.outer(leaving, arriving)
        return alike

    def stand_ins_used(self) -> tuple[dict[int, Spot], dict[int, Spot]]:
        origins, destinations = dict[int, Spot](), dict[int, Spot]()
        for (rows, columns, swept), i, j, seconds in self._moves:
            stands = self.seconds[rows[i], columns[j]] == seconds  # later rules may have changed the pair again
            if self._ends_of_trips:
                stands &= np.array(
                    [pair not in self._ends_of_trips for pair in zip(rows[i], columns[j], strict=True)], bool
                )
            _note_stand_ins(origins, rows, swept.starts, i[stands])
            _note_stand_ins(destinations, columns, swept.finishes, j[stands])
        for pair, spots in self._ends_of_trips.items():
            sides = (origins, self._origins), (destinations, self._destinations)
            for (farthest, stops), number, spot in zip(sides, pair, spots, strict=False):
                if (stop := stops[number]) and spot != stop.spot:
                    note_farthest(farthest, number, spot)
        return origins, destinations


def planned(planner: Planner, origins: Stops, destinations: Stops, sweeper: Sweeper, wanted: Array) -> PlannedPairs:
    """At one set of speeds."""
    pairs = PlannedPairs(planner, origins, destinations, sweeper)
    follow_plan(pairs, wanted, planner.network, planner.depart)
    return pairs


def _note_stand_ins(farthest: dict[int, Spot], numbers: Array, ends: Ends, used: Array) -> None:
    for i in np.unique(used[ends.stand_in[used] != used]).tolist():
        if spot := ends.spots[ends.stand_in[i]]:
            note_farthest(farthest, numbers.item(i), spot)


def note_farthest(farthest: dict[int, Spot], number: int, spot: Spot) -> None:
    if spot.snap_m >= farthest.get(number, spot).snap_m:
        farthest[number] = spot


def covering(wanted: Array) -> Iterator[tuple[Array, Array]]:
    """The rows and columns of up to two blocks around the wanted pairs, which tend to fill a few of each."""
    counts = wanted.sum(axis=1)
    is_full = 2 * counts > wanted.shape[1]
    for rows in np.flatnonzero(is_full), np.flatnonzero(~is_full & (counts > 0)):
        if len(rows):
            yield rows, np.flatnonzero(wanted[rows].any(axis=0))
