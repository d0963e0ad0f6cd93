"""The costs of recent queries, kept within a bound on memory. Answers never are."""

import threading
from functools import cached_property
from typing import NamedTuple

from ..network.network import Network
from ..network.speeds import Speeds
from ..network.timed.relaxed import relaxed, strictly
from ..network.timed.rules import RoadState
from ..network.timed.timetable import RuleSet
from ..profiles.modes import PROFILES
from ..profiles.profile import TrafficEffect
from ..routing.experience import ANY_HOUR, Clockwork, Experience, has_habits
from ..routing.metric import Metric
from ..routing.preferences import NO_PREFERENCES, Preferences
from ..routing.traffic import Traffic

MEMORY_BYTES = 768 * 1024**2
_FEWEST_SETS, _MOST_SETS = 2, 200
# What a set takes with its hierarchy, for each of the network's arcs, links of the hierarchy, and points.
_ARC_BYTES, _LINK_BYTES, _POINT_BYTES = 80, 80, 17


class Setting(NamedTuple):
    """All that a set of costs depends on. `hour` is as `Clockwork.same_hour` gives it."""

    traffic: Traffic | None
    timings: bytes
    hour: int
    in_force: RuleSet
    preferences: Preferences
    is_relaxed: bool = False


class Metrics:
    """Serves any number of threads. A metric never changes its costs, so no query sees half an update."""

    def __init__(self, network: Network, experience: Experience | None) -> None:
        self._network, self.experience, self.clockwork = network, experience, Clockwork(network, experience)
        links = len(network.hierarchy.up.out.links) or len(network.shape.upper)
        set_bytes = _ARC_BYTES * len(network.turn_s) + _LINK_BYTES * links
        set_bytes += _POINT_BYTES * len(network.roads.lat)
        self._capacity = min(max(MEMORY_BYTES // set_bytes, _FEWEST_SETS), _MOST_SETS)
        # The most recently used comes last.
        self._kept: dict[Setting, Metric] = {}
        self._lock = threading.Lock()

    @cached_property
    def has_habits(self) -> bool:
        return has_habits(self.experience)

    def get(self, setting: Setting) -> Metric:
        with self._lock:
            if metric := self._kept.pop(setting, None):
                self._kept[setting] = metric
                return metric
        metric = self._new(setting)
        with self._lock:
            metric = self._kept.setdefault(setting, metric)
            if len(self._kept) > self._capacity:
                # Trips with no options stay quick, whatever else is asked meanwhile.
                plain = next(filter(self._has_no_options, reversed(self._kept)), None)
                del self._kept[next(old for old in self._kept if old is not plain)]
        return metric

    def _has_no_options(self, setting: Setting) -> bool:
        return setting[2:] == (ANY_HOUR, self._network.timed.default, NO_PREFERENCES, False)

    def drop(self, traffic: Traffic) -> None:
        with self._lock:
            self._kept = {setting: metric for setting, metric in self._kept.items() if setting.traffic != traffic}

    def _new(self, setting: Setting) -> Metric:
        rules = (relaxed if setting.is_relaxed else strictly)(self._network, setting.in_force)
        speeds = self._speeds(setting, rules.state)
        if setting.preferences.optimize == "usual" and setting.hour != ANY_HOUR:
            # Drivers keep their habits through the day: costs by the hour picked their routes less often.
            return self.get(setting._replace(hour=ANY_HOUR)).timed_by(speeds)
        habits = self.experience.habits if self.experience else None
        is_stored = not self.experience and not setting.traffic and self._has_no_options(setting)
        return Metric(self._network, speeds, setting.preferences, rules, habits, has_stored_costs=is_stored)

    def _speeds(self, setting: Setting, state: RoadState) -> Speeds:
        """Real times: the stored or learned ones, then the timed rules, and then traffic."""
        roads = self._network.roads
        speeds = self.clockwork.speeds(setting.hour).under(roads, state)
        if not setting.traffic:
            return speeds
        only_slower = PROFILES[self._network.profile].traffic is TrafficEffect.SLOWS
        return speeds.with_traffic(roads, *setting.traffic.speeds(setting.timings), only_slower=only_slower)
