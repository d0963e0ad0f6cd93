"""Which of a city's timed rules are in force, and when. The hours are parsed only once a departure asks for them."""

import bisect
import datetime
import functools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.clock import later
from ...osm.region import Region
from ...profiles.conditions import Schedule
from .opening_hours import MINUTES_A_DAY, Hours

# The rules in force, by their numbers.
RuleSet = frozenset[int]
NO_RULES: RuleSet = frozenset()

_DAYS_KEPT = 16


class _Day(NamedTuple):
    """`rules[i]` are in force from the minute `starts[i]` to the next of those, the last of which is the day's end."""

    starts: list[int]
    rules: list[RuleSet]


@dataclass(frozen=True)
class Timetable:
    """Rule r has the Schedule of `hours[r]` and `cases[r]`.

    The holidays are those of the `subdivisions`, or of any if there are none. `centre` is the [lat, lon] whose sun and
    seasons apply.
    """

    hours: list[list[str]]
    cases: list[list[int]]
    region: Region
    subdivisions: list[str]
    centre: list[float]

    def in_words(self, rule: int) -> str:
        return Schedule(tuple(self.hours[rule]), tuple(self.cases[rule])).in_words()

    def is_readable(self, rule: int) -> bool:
        return all(self._parsed[text].is_readable for text in self.hours[rule])

    def in_force(self, start: datetime.datetime, seconds: float = 0.0) -> RuleSet:
        """The rules that are in force at any time in the `seconds` from `start`, which is on the city's clock."""
        if not self.hours:
            return frozenset()
        if not seconds:
            day = self._day(start.toordinal())
            return day.rules[bisect.bisect(day.starts, _minute_of(start)) - 1]
        # Where the clocks change on the way, the hour that is skipped or repeated counts as well.
        moments = start, start + datetime.timedelta(seconds=seconds), later(start, seconds)
        minutes = [moment.toordinal() * MINUTES_A_DAY + _minute_of(moment) for moment in moments]
        return self._in_span(min(minutes), max(minutes) + 1)

    def steady_minutes(self, start: datetime.datetime) -> int:
        """For how many minutes from this one the same rules are in force, at most until the next full hour."""
        most = 60 - start.minute
        if not self.hours:
            return most
        starts, minute = self._day(start.toordinal()).starts, _minute_of(start)
        return min(starts[bisect.bisect(starts, minute)] - minute, most)

    def _in_span(self, first: int, stop: int) -> RuleSet:
        """Minutes count from the first day of the calendar."""
        found = NO_RULES
        for ordinal in range(first // MINUTES_A_DAY, (stop - 1) // MINUTES_A_DAY + 1):
            (starts, rules), midnight = self._day(ordinal), ordinal * MINUTES_A_DAY
            begin = bisect.bisect(starts, max(first - midnight, 0)) - 1
            found = found.union(*rules[begin : bisect.bisect_left(starts, stop - midnight)])
        return found

    def current(self, today: datetime.date) -> RuleSet:
        """Every rule but those that are over for good, such as last year's roadworks."""
        changing = {text for text, hours in self._parsed.items() if hours.changes_after(today)}
        on_today = NO_RULES.union(*self._day(today.toordinal()).rules)
        return frozenset(rule for rule, texts in enumerate(self.hours) if rule in on_today or changing & set(texts))

    @cached_property
    def _parsed(self) -> dict[str, Hours]:
        lat, lon = self.centre
        return {text: Hours(text, self.region, self.subdivisions, (lat, lon)) for text in set().union(*self.hours)}

    @cached_property
    def _day(self) -> Callable[[int], _Day]:
        return functools.lru_cache(_DAYS_KEPT)(self._work_out_day)

    def _work_out_day(self, ordinal: int) -> _Day:
        """Where it is not known whether a rule is in force, it is."""
        minutes = {text: hours.on(datetime.date.fromordinal(ordinal)) for text, hours in self._parsed.items()}
        table = np.zeros((MINUTES_A_DAY, len(self.hours)), np.bool_)
        for rule, (texts, cases) in enumerate(zip(self.hours, self.cases, strict=True)):
            for case in cases:
                needs = [minutes[t].may_hold if case >> i & 1 else minutes[t].may_fail for i, t in enumerate(texts)]
                table[:, rule] |= np.all(needs, axis=0)
        starts = [0, *(1 + np.flatnonzero((table[1:] != table[:-1]).any(axis=1))).tolist()]
        return _Day([*starts, MINUTES_A_DAY], [frozenset(np.flatnonzero(table[start]).tolist()) for start in starts])


def _minute_of(moment: datetime.datetime) -> int:
    return 60 * moment.hour + moment.minute
