"""Timed rules that come into force while the longer of many trips are still under way."""

import bisect
import datetime
import math
from collections.abc import Iterator

import numpy as np

from ..base.arrays import Array
from ..network.timed.timetable import RuleSet, Timetable

_TICKS_PER_SECOND = 100


def later_rules(timetable: Timetable, depart: datetime.datetime, seconds: Array) -> Iterator[tuple[RuleSet, Array]]:
    """Ever more rules, each time with the trips that last until they are all in force.

    The caller finds those trips anew under the rules, and writes their `seconds` in place. A trip that meets
    none of the new rules keeps its route, so this comes to what `routing/hours.py` does for one trip.
    """

    def in_force(ticks: int) -> RuleSet:
        return timetable.in_force(depart, ticks / _TICKS_PER_SECOND)

    rules = in_force(0)
    while True:
        longest = math.ceil(_TICKS_PER_SECOND * np.max(seconds, where=np.isfinite(seconds), initial=0))
        if in_force(longest) <= rules:
            return
        change = bisect.bisect(range(longest), len(rules), key=lambda ticks: len(in_force(ticks)))
        rules = in_force(change)
        yield rules, np.isfinite(seconds) & (seconds >= change / _TICKS_PER_SECOND)
