"""Many trips that last into other hours, estimated from their times at each hour's speeds."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..base.arrays import Array
from ..routing.planner import Planner

# A trip is taken to be at most this many times as long in one hour as in another.
MOST_SLOWING = 4.0


def hours_of(planner: Planner, longest_s: float) -> Iterator[tuple[float, Planner]]:
    """For each set of speeds that a trip so long meets: the seconds after departure when it begins, and its planner."""
    yield 0.0, planner
    yield from later_hours(planner, lambda: longest_s)


def later_hours(planner: Planner, longest_s: Callable[[], float]) -> Iterator[tuple[float, Planner]]:
    """Those after the first, for a trip whose length is asked anew before each."""
    if not (timeline := planner.timeline()):
        return
    phase = timeline.phase_at(0.0)
    while (start_s := phase.until_s) < longest_s():
        phase = timeline.phase_at(start_s)
        following = planner.with_speeds_at(phase.moment)
        if following.search.metric is not planner.search.metric:
            yield start_s, (planner := following)


def blended(hours: Iterable[tuple[float, Array]]) -> Array:
    """Given when each hour begins, and the trips' whole times in it. Each trip is taken to advance evenly.

    A trip that has no route (NaN) in a later hour keeps the time of the hour before.
    """
    (_, whole_s), *others = hours
    seconds, left, since_s = whole_s.copy(), np.ones_like(whole_s), 0.0
    for start_s, next_whole_s in others:
        goes_on = seconds > start_s
        left[goes_on] -= (start_s - since_s) / whole_s[goes_on]
        whole_s, since_s = np.where(np.isnan(next_whole_s), whole_s, next_whole_s), start_s
        seconds[goes_on] = start_s + left[goes_on] * whole_s[goes_on]
    return seconds


def longest(seconds: Array) -> float:
    return float(np.max(seconds, where=seconds < math.inf, initial=0))
