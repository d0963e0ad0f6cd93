"""The speeds and timed rules that a trip meets as its time goes by. Times are in seconds after its departure."""

import datetime
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..base.clock import later
from ..base.units import rounded
from ..kernels.roads.driving import drive_on, setting_out
from ..kernels.roads.timing import SUM_PARTS
from ..kernels.settled import settled
from ..network.network import Network
from ..network.timed.timetable import RuleSet
from ..profiles.flags import TOLL
from .leg import Leg, Path, Timing, time_path
from .metric import Metric

# The metric with the speeds of a moment's hour, under some timed rules, which may be relaxed.
Costs = Callable[[datetime.datetime | None, RuleSet, bool], Metric]

# No route waits longer than this for roads to open.
LONGEST_WAIT_S = 1800.0
# A search goes to and fro among so many metrics, of which a large city's own cache may hold only two.
_METRICS_HELD = 6
# The searches of neighbouring phases mostly find the same paths.
_TIMINGS_HELD = 32

_drive_on = settled(drive_on)


class Phase(NamedTuple):
    """A stretch of time in which neither the hour nor the rules in force change. `moment` lies within it."""

    moment: datetime.datetime
    rules: RuleSet
    until_s: float


class Timeline:
    def __init__(self, network: Network, costs: Costs, depart: datetime.datetime) -> None:
        self.network, self.depart, self._costs = network, depart, costs
        self._past_the_minute_s = depart.second + depart.microsecond / 1e6
        self._by_minute: dict[int, Phase] = {}
        self._metrics: dict[tuple[float, RuleSet], Metric] = {}
        self._timings: dict[object, tuple[Timing, float]] = {}

    def phase_at(self, at_s: float) -> Phase:
        # A phase's own `until_s` must fall in the next one, however it was rounded.
        minute = math.floor((at_s + self._past_the_minute_s + 1e-6) / 60)
        if minute not in self._by_minute:
            moment = later(self.depart, 60 * minute - self._past_the_minute_s)
            timetable = self.network.timed.timetable
            until_s = 60 * (minute + timetable.steady_minutes(moment)) - self._past_the_minute_s
            self._by_minute[minute] = Phase(moment, timetable.in_force(moment), until_s)
        return self._by_minute[minute]

    def phases(self, start_s: float, stop_s: float) -> Iterator[Phase]:
        yield (phase := self.phase_at(start_s))
        while phase.until_s < stop_s:
            yield (phase := self.phase_at(phase.until_s))

    def rules_during(self, start_s: float, stop_s: float) -> RuleSet:
        """Those that are in force at any time of it."""
        return RuleSet().union(*(phase.rules for phase in self.phases(start_s, stop_s)))

    def metric(self, phase: Phase, rules: RuleSet | None = None) -> Metric:
        key = phase.until_s, phase.rules if rules is None else rules
        if key not in self._metrics:
            if len(self._metrics) == _METRICS_HELD:
                del self._metrics[next(iter(self._metrics))]
            self._metrics[key] = self._costs(phase.moment, key[1], False)
        return self._metrics[key]

    def metric_at(self, at_s: float) -> Metric:
        return self.metric(self.phase_at(at_s))

    def steady_s(self, most_s: float) -> float:
        """For how long the departure's metric holds; infinite if that is `most_s` or more."""
        first = phase = self.phase_at(0.0)
        while phase.until_s < most_s:
            if self.metric_at(phase.until_s) is not self.metric(first):
                return phase.until_s
            phase = self.phase_at(phase.until_s)
        return math.inf

    def time_path(self, path: Path, start_s: float) -> tuple[Timing, float]:
        """Each road and turn at the speeds of the time when it is driven; and how long the car waits at closed ones.

        Speeds change under the car, even in mid-road, so a later start never gives an earlier arrival.
        A wait counts with the turn before the road. The time is infinite if it would be over LONGEST_WAIT_S.
        """
        key = start_s, path.start_m, path.stop_m, path.edges.item(0), path.arcs.tobytes()
        if key not in self._timings:
            if len(self._timings) == _TIMINGS_HELD:
                self._timings.clear()
            self._timings[key] = self._drive(path, start_s)
        return self._timings[key]

    def _drive(self, path: Path, start_s: float) -> tuple[Timing, float]:
        phase = self.phase_at(start_s)
        timing = time_path(self.network.roads, self.metric(phase).speeds, path)
        if start_s + timing.duration_s <= phase.until_s:
            return timing, 0.0
        car, spent, waited_s = setting_out(start_s), timing.by_edge.copy(), 0.0
        spent["driving_s"] = spent["turn_s"] = 0.0
        while True:
            car, wait_s = _drive_on(car, timing.by_edge, phase.until_s, spent)
            (move, _, _, clock_s), waited_s = car, waited_s + wait_s
            if move == 2 * len(spent):
                return Timing(spent, timing.distance_m, rounded(clock_s - start_s, SUM_PARTS)), waited_s
            if waited_s > LONGEST_WAIT_S:
                return timing._replace(duration_s=math.inf), math.inf
            phase = self.phase_at(phase.until_s)
            timing = time_path(self.network.roads, self.metric(phase).speeds, path)

    def timed(self, leg: Leg, start_s: float) -> Leg:
        """The same path, set out on then. Where time is what is optimised, its cost changes as its time does."""
        (times, _, seconds), wait_s = self.time_path(leg.path, start_s)
        is_by_time = self.metric_at(start_s).preferences.optimize == "time"
        cost = leg.cost + (seconds - leg.duration_s) * is_by_time if seconds < math.inf else math.inf
        leg = leg._replace(times=times, duration_s=seconds, cost=cost, wait_s=wait_s)
        if self.network.timed.has_tolls and seconds < math.inf:
            return leg._replace(toll_m=self._toll_m(leg, start_s))
        return leg

    def _toll_m(self, leg: Leg, start_s: float) -> float:
        edges = leg.path.edges
        tolled = np.flatnonzero(self.network.roads.edge_flags[edges] & TOLL)
        if not len(tolled):
            return 0.0
        entered_s, is_due = start_s + (leg.seconds.cumsum() - leg.seconds)[tolled], np.zeros(len(tolled), np.bool_)
        for phase in reversed(list(self.phases(start_s, start_s + leg.duration_s))):
            by_then = entered_s <= phase.until_s
            is_due[by_then] = self.metric(phase).edge_flags[edges[tolled[by_then]]] & TOLL != 0
        return float(leg.metres[tolled] @ is_due)
