"""The costs of recent queries, kept within a bound on memory. Answers never are."""

import collections
import threading
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ..network.network import Network
from ..network.speeds import Speeds
from ..network.timed.relaxed import relaxed, strictly
from ..network.timed.rules import RoadState
from ..network.timed.timetable import NO_RULES, RuleSet
from ..profiles.modes import PROFILES
from ..profiles.profile import TrafficEffect
from ..routing.experience import ANY_HOUR, Clockwork, Experience, has_habits
from ..routing.metric import Metric
from ..routing.preferences import NO_PREFERENCES, Preferences
from ..routing.traffic import Traffic

MEMORY_BYTES = 768 * 1024**2
_FEWEST_SETS, _MOST_SETS = 2, 200
# So many of the sets may be guides, which is one for each kind of hour.
_MOST_GUIDES = 5
# Searches without a hierarchy take about as long as customising, when they are this many.
_WORTH_CUSTOMISING = 8
# With more familiar roads than this, nearly every trip comes near one.
_FEW_SEGMENTS = 1000
# What a set takes with its hierarchy, for each of the network's arcs, links of the hierarchy, and points.
_ARC_BYTES, _LINK_BYTES, _POINT_BYTES = 80, 80, 17


class Setting(NamedTuple):
    """All that a set of costs depends on. `hour` is as `Clockwork.same_hour` gives it.

    The costs that are `is_least` serve the searches of others. All is open in them that ever is, and what a city has
    learned counts as at the best of the hours that are alike.
    """

    traffic: Traffic | None
    timings: bytes
    hour: int
    in_force: RuleSet
    preferences: Preferences
    is_relaxed: bool = False
    is_least: bool = False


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
        # Those that guide others are kept apart, or the many that they guide would push them out.
        self._guides: dict[Setting, Metric] = {}
        self._most_guides = min(max(self._capacity - _FEWEST_SETS, 1), _MOST_GUIDES)
        self._lock = threading.Lock()

    @cached_property
    def has_habits(self) -> bool:
        return has_habits(self.experience)

    def get(self, setting: Setting) -> Metric:
        with self._lock:
            if metric := self._kept.pop(setting, None):
                self._kept[setting] = metric
                return metric
            metric = self._guides.get(setting)
        metric = metric or self._new(setting)
        with self._lock:
            metric = self._kept.setdefault(setting, metric)
            while len(self._kept.keys() | self._guides.keys()) > max(self._capacity, len(self._guides) + _FEWEST_SETS):
                # Trips with no options stay quick, whatever else is asked meanwhile.
                plain = next(filter(self._has_no_options, reversed(self._kept)), None)
                del self._kept[next(old for old in self._kept if old is not plain and old not in self._guides)]
        return metric

    def prepare(self, settings: Iterable[Setting]) -> None:
        """Customise what a table of trips needs most, given the setting of each, before any searches without."""
        counts = collections.Counter(self._lower(setting) for setting in settings)
        for setting, count in counts.most_common(self._most_guides):
            if count >= _WORTH_CUSTOMISING:
                self._guide(setting).prepared()

    def _lower(self, setting: Setting) -> Setting:
        """One with no higher costs, which many share: with no wishes or timed rules, and at the best of like hours.

        Those of trips with no time are few and much used, so they have hierarchies of their own.
        """
        optimize = setting.preferences.optimize
        hour = setting.hour if optimize == "time" else ANY_HOUR
        setting = setting._replace(hour=hour, preferences=Preferences(optimize))
        if setting.is_least or (hour == ANY_HOUR and setting.in_force == self._network.timed.default):
            return setting
        if self.experience and hour != ANY_HOUR:
            setting = setting._replace(hour=self.clockwork.first_alike(hour))
        elif not self._network.timed.timetable.hours:
            return setting
        return setting._replace(in_force=NO_RULES, is_relaxed=False, is_least=True)

    def _guide(self, setting: Setting) -> Metric:
        metric = self.get(setting)
        with self._lock:
            self._guides.pop(setting, None)
            self._guides[setting] = metric
            if len(self._guides) > self._most_guides:
                del self._guides[next(iter(self._guides))]
        return metric

    def _has_no_options(self, setting: Setting) -> bool:
        return setting[2:] == (ANY_HOUR, self._network.timed.default, NO_PREFERENCES, False, False)

    def drop(self, traffic: Traffic) -> None:
        with self._lock:
            self._kept = {setting: metric for setting, metric in self._kept.items() if setting.traffic != traffic}
            self._guides = {setting: metric for setting, metric in self._guides.items() if setting.traffic != traffic}

    def _new(self, setting: Setting) -> Metric:
        optimize = setting.preferences.optimize
        if (wishes := setting.preferences) != (no_wishes := Preferences(optimize)):
            return self.get(setting._replace(preferences=no_wishes)).with_wishes(wishes, self._stranger(setting))
        rules = (relaxed if setting.is_relaxed else strictly)(self._network, setting.in_force)
        if setting.is_least:
            rules = rules._replace(state=replace(rules.state, closed_arcs=self._network.timed.barred_arcs))
        speeds = self._speeds(setting, rules.state)
        if optimize != "time" and setting.hour != ANY_HOUR:
            # Lengths do not change, and drivers keep their habits: costs by the hour picked their routes less often.
            return self.get(setting._replace(hour=ANY_HOUR)).timed_by(speeds)
        habits = self.experience.habits if self.experience else None
        is_stored = not self.experience and not setting.traffic and self._has_no_options(setting)
        lower = self._lower(setting)
        if lower == setting:
            return Metric(self._network, speeds, optimize, rules, habits, has_stored_costs=is_stored)
        is_similar = not setting.is_relaxed and (not self.experience or setting.hour == ANY_HOUR)
        return Metric(self._network, speeds, optimize, rules, habits, lower=self._guide(lower), is_similar=is_similar)

    def _stranger(self, setting: Setting) -> Metric | None:
        """The same but that no road is familiar; None unless a few are."""
        if not 0 < len(setting.preferences.familiar or ()) <= _FEW_SEGMENTS:
            return None
        return self.get(setting._replace(preferences=replace(setting.preferences, familiar=frozenset())))

    def _speeds(self, setting: Setting, state: RoadState) -> Speeds:
        """Real times: the stored or learned ones, then the timed rules, and then traffic."""
        roads = self._network.roads
        speeds = self.clockwork.speeds(setting.hour, least=setting.is_least).under(roads, state)
        if not setting.traffic:
            return speeds
        only_slower = PROFILES[self._network.profile].traffic is TrafficEffect.SLOWS
        return speeds.with_traffic(roads, *setting.traffic.speeds(setting.timings), only_slower=only_slower)
