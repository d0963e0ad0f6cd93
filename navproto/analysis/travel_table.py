"""The best routes between all pairs of two lists of stops, by the plan of routing/plan.py."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.limits import MOST_PAIRS_TIMED_ALONG
from ..network.snap import Spot
from ..routing.planner import Planner
from .hour_by_hour import blended, later_hours, longest
from .one_to_all import FERRY_MARK_M
from .open_when_reached import may_get_through
from .pairs import Stops, Sweeper
from .planned_pairs import PlannedPairs, covering, planned


class Block(NamedTuple):
    """Rows of a table. `part_time` counts its pairs that have no route that is legal at every hour.

    For each origin and destination of which some pair used a stand-in, the dicts give the farthest one.
    `by_ferry` counts the pairs whose route takes a ferry, if the table was asked to, and `estimated` those whose time
    is blended from several hours. Of those, `in_doubt` have no route in one of the hours, and were too many to find
    one by one. So were the `kept_apart`, which have no route or stop short, but may find a closed road open in time.
    """

    seconds: Array
    metres: Array
    part_time: int
    moved_origins: dict[int, Spot]
    moved_destinations: dict[int, Spot]
    by_ferry: int
    estimated: int
    in_doubt: int
    kept_apart: int


class _Estimate(NamedTuple):
    """The `seconds` of the pairs for which it `is_needed`. `in_doubt` is as in `Block`."""

    seconds: Array
    is_needed: Array
    in_doubt: int


class TravelTable:
    """The destinations are made ready once, for any number of origins and threads.

    Of a few pairs, each that meets other speeds or rules on its way is found as one trip is. Of more, their times
    are estimated, and they obey every rule that is in force before they arrive.

    To `count_ferries` takes a second sweep, of only the pairs that go by ferry.
    """

    def __init__(self, planner: Planner, destinations: Stops, *, count_ferries: bool = False) -> None:
        self._planner, self._destinations = planner, destinations
        metric = planner.search.metric
        self._sweeper = Sweeper(metric, destinations, mark_ferries=count_ferries and metric.network.roads.has_ferry)
        # Those of later hours, by the seconds after departure at which they begin.
        self._later: dict[float, Sweeper] = {}

    def rows(self, origins: Stops) -> Block:
        planner, wanted = self._planner, np.outer(found(origins), found(self._destinations))
        pairs = planned(planner, origins, self._destinations, self._sweeper, wanted)
        if wanted.size <= MOST_PAIRS_TIMED_ALONG and (timeline := planner.timeline()):
            pairs.time_along(wanted, timeline)
        estimate = self._estimate_later_hours(origins, pairs) if wanted.size > MOST_PAIRS_TIMED_ALONG else None
        kept_apart = self._find_kept_apart(origins, pairs, estimate) if wanted.size > MOST_PAIRS_TIMED_ALONG else 0
        moved, counts = pairs.stand_ins_used(), (0, 0)
        if estimate:
            np.copyto(pairs.seconds, estimate.seconds, where=estimate.is_needed)
            counts = int(np.count_nonzero(estimate.is_needed)), estimate.in_doubt
        by_ferry = self._measure_marked(origins, pairs.figures.metres) if self._sweeper.mark_ferries else 0
        return Block(*pairs.figures, pairs.part_time, *moved, by_ferry, *counts, kept_apart)

    def _find_kept_apart(self, origins: Stops, pairs: PlannedPairs, estimate: _Estimate | None) -> int:
        """A few that may get through are found anew, and then need no estimate. Of more, it returns their number."""
        planner = self._planner
        if not planner.depart or not (planner.network.timed.count or planner.search.metric.has_traffic):
            return 0
        through = may_get_through(planner, origins, self._destinations, pairs)
        if (count := int(np.count_nonzero(through))) > MOST_PAIRS_TIMED_ALONG:
            return count
        pairs.find_one_by_one(through)
        if estimate:
            estimate.is_needed[through] = False
        return 0

    def _estimate_later_hours(self, origins: Stops, pairs: PlannedPairs) -> _Estimate | None:
        """None if no pair lasts into other speeds. A few that have no route in a later hour are found anew."""
        hours, seconds = [(0.0, pairs.seconds)], pairs.seconds
        is_cut_off = np.zeros(seconds.shape, np.bool_)

        def longest_s() -> float:
            return longest(seconds)

        for start_s, planner in later_hours(self._planner, longest_s):
            if start_s not in self._later:
                self._later[start_s] = Sweeper(planner.search.metric, self._destinations, mark_ferries=False)
            goes_on, later_s = seconds > start_s, np.full_like(seconds, np.nan)
            rows = np.flatnonzero(goes_on.any(axis=1)).tolist()
            later = planned(
                planner, [origins[i] for i in rows], self._destinations, self._later[start_s], goes_on[rows]
            )
            later_s[rows] = later.seconds
            is_cut_off |= goes_on & np.isnan(later_s)
            hours.append((start_s, later_s))
            seconds = blended(hours)
        if len(hours) == 1:
            return None
        is_needed, in_doubt = pairs.seconds > hours[1][0], int(np.count_nonzero(is_cut_off))
        if not 0 < in_doubt <= MOST_PAIRS_TIMED_ALONG:
            return _Estimate(seconds, is_needed, in_doubt)
        # Only its own route shows whether a trip has passed a road by the time that it closes.
        pairs.find_one_by_one(is_cut_off)
        return _Estimate(seconds, is_needed & ~is_cut_off, 0)

    def _measure_marked(self, origins: Stops, metres: Array) -> int:
        """Put real metres in place of the marks of ferries. Returns how many there were."""
        is_marked = metres > FERRY_MARK_M / 2
        for rows, columns in covering(is_marked):
            table = TravelTable(self._planner, [self._destinations[i] for i in columns])
            metres[np.ix_(rows, columns)] = table.rows([origins[i] for i in rows]).metres
        return int(np.count_nonzero(is_marked))


def found(stops: Stops) -> Array:
    return np.array([stop is not None for stop in stops], np.bool_)
