"""Which of a city's timed rules are in force, and when. The hours are parsed only once a departure asks for them."""

import datetime
import functools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Array
from ...base.clock import later
from ...osm.region import Region
from ...profiles.conditions import Schedule
from .opening_hours import MINUTES_A_DAY, Hours

# The rules in force, by their numbers.
RuleSet = frozenset[int]
NO_RULES: RuleSet = frozenset()

_DAYS_KEPT, _SPANS_KEPT = 16, 256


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
        # Where the clocks change on the way, the hour that is skipped or repeated counts as well.
        moments = start, start + datetime.timedelta(seconds=seconds), later(start, seconds)
        minutes = [moment.toordinal() * MINUTES_A_DAY + 60 * moment.hour + moment.minute for moment in moments]
        return self._by_span(min(minutes), max(minutes) + 1)

    def steady_minutes(self, start: datetime.datetime) -> int:
        """For how many minutes from this one the same rules are in force, at most until the next full hour."""
        most = 60 - start.minute
        if not self.hours:
            return most
        minutes = self._by_minute(start.toordinal())[60 * start.hour + start.minute :][:most]
        return int((minutes != minutes[0]).any(axis=1).argmax()) or most

    def _in_span(self, first: int, stop: int) -> RuleSet:
        """Minutes count from the first day of the calendar."""
        found = np.zeros(len(self.hours), np.bool_)
        for day in range(first // MINUTES_A_DAY, (stop - 1) // MINUTES_A_DAY + 1):
            midnight = day * MINUTES_A_DAY
            found |= self._by_minute(day)[max(first - midnight, 0) : stop - midnight].any(axis=0)
        return frozenset(np.flatnonzero(found).tolist())

    def current(self, today: datetime.date) -> RuleSet:
        """Every rule but those that are over for good, such as last year's roadworks."""
        changing = {text for text, hours in self._parsed.items() if hours.changes_after(today)}
        is_on_today = np.any(self._by_minute(today.toordinal()), axis=0)
        return frozenset(rule for rule, texts in enumerate(self.hours) if is_on_today[rule] or changing & set(texts))

    @cached_property
    def _parsed(self) -> dict[str, Hours]:
        lat, lon = self.centre
        return {text: Hours(text, self.region, self.subdivisions, (lat, lon)) for text in set().union(*self.hours)}

    @cached_property
    def _by_minute(self) -> Callable[[int], Array]:
        return functools.lru_cache(_DAYS_KEPT)(self._day_table)

    @cached_property
    def _by_span(self) -> Callable[[int, int], RuleSet]:
        return functools.lru_cache(_SPANS_KEPT)(self._in_span)

    def _day_table(self, ordinal: int) -> Array:
        """By minute and rule. Where it is not known whether a rule is in force, it is."""
        minutes = {text: hours.on(datetime.date.fromordinal(ordinal)) for text, hours in self._parsed.items()}
        table = np.zeros((MINUTES_A_DAY, len(self.hours)), np.bool_)
        for rule, (texts, cases) in enumerate(zip(self.hours, self.cases, strict=True)):
            for case in cases:
                needs = [minutes[t].may_hold if case >> i & 1 else minutes[t].may_fail for i, t in enumerate(texts)]
                table[:, rule] |= np.all(needs, axis=0)
        return table
