"""`Problem`: a tour as numbers, with nothing of the city."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from ..base.arrays import Array

START, END = -2, -1
# The searches count in whole tenths of a second, or of a metre.
TICKS = 10
# The pace at a stop is that of so many legs before and after it, which evens out a single turn round.
_LEGS_AROUND = 3


class Problem(NamedTuple):
    """The tables have a row and a column for each stop, and then for the START and the END. NaN means no route.

    With `metres`, the best order is the shortest. Otherwise it ends first, and among such drives least.
    Times count from the departure: a stop must be reached by `closes_s`, and its stay begins no sooner than `opens_s`.
    """

    seconds: Array
    metres: Array | None
    opens_s: Array
    closes_s: Array
    stays_s: Array

    @classmethod
    def without_windows(cls, seconds: Array, metres: Array | None) -> Self:
        count = len(seconds) - 2
        return cls(seconds, metres, np.zeros(count), np.full(count, np.inf), np.zeros(count))

    @property
    def efforts(self) -> Array:
        return self.seconds if self.metres is None else self.metres

    def only(self, stops: Sequence[int]) -> "Problem":
        """These stops, numbered anew."""
        kept, cells = list(stops), np.ix_([*stops, START, END], [*stops, START, END])
        metres = None if self.metres is None else self.metres[cells]
        return Problem(self.seconds[cells], metres, self.opens_s[kept], self.closes_s[kept], self.stays_s[kept])

    def in_time(self, order: Sequence[int]) -> list[int]:
        """The stops that are served by following the order, and passing over each that would be reached late."""
        served, at, now_s = [], START, 0.0
        for stop in order:
            if (arrival_s := now_s + self.seconds[at, stop]) <= self.closes_s[stop]:
                served.append(stop)
                at, now_s = stop, max(arrival_s, self.opens_s[stop]) + self.stays_s[stop]
        return served

    def corrected(self, order: Sequence[int], driven_s: Sequence[float]) -> "Problem":
        """With the times that the order's legs really took. Other ways on from a stop take on the pace around it."""
        origins, targets = map(list, zip(*itertools.pairwise([START, *order, END][: len(driven_s) + 1]), strict=True))
        seconds, planned_s = self.seconds.copy(), np.nan_to_num(self.seconds[origins, targets])
        for leg, origin in enumerate(origins[1:], 1):
            around = slice(max(leg - _LEGS_AROUND, 0), leg + _LEGS_AROUND + 1)
            seconds[origin] *= (sum(driven_s[around]) + 1) / (planned_s[around].sum() + 1)
        seconds[origins, targets] = driven_s
        return self._replace(seconds=seconds)


def in_ticks(table: Array) -> Array:
    """Rounded up, so that an order that is in time in ticks is so in seconds. No route costs more than any tour."""
    no_route = len(table) * (np.nanmax(table) + 1)
    ticks: Array = np.ceil(TICKS * np.nan_to_num(table, nan=no_route)).astype(np.int64)
    np.fill_diagonal(ticks, 0)
    return ticks
