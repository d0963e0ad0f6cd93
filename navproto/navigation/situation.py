"""`Situation`: a city as it is at one moment of a drive."""

import datetime
import math
import zlib
from collections.abc import Sequence
from functools import cached_property

from ..directions.comparison import Comparison
from ..directions.route import Route
from ..directions.speech import Speaker
from ..engine.answer import terms_of
from ..engine.engine import Engine
from ..engine.request import Request
from ..network.speeds import Speeds
from ..places.place import Place
from ..routing.leg import Leg, Path, leg_along, time_path
from ..routing.leg_search import Search
from ..routing.planner import Planner
from ..routing.timeline import Timeline

MOST_CHOICES = 4


class Situation:
    """`request` has the drive's options. `moment` is in Unix seconds, or NaN if the hour is not known."""

    def __init__(self, engine: Engine, request: Request, moment: float) -> None:
        self.engine, self.request, self.network, self.roads = engine, request, engine.network, engine.roads
        depart = None if math.isnan(moment) else datetime.datetime.fromtimestamp(round(moment), datetime.UTC)
        self.conditions = engine.departing(engine.conditions(request), depart)
        self.metric = engine.metric(self.conditions)

    @property
    def speaker(self) -> Speaker:
        return Speaker(self.request.lang, self.request.units or self.roads.region.units, self.roads.manner.scale)

    @property
    def costs(self) -> int:
        """A number that changes when the traffic, the hour or the timed rules do. It is the same in any process."""
        traffic = self.conditions.traffic
        return zlib.crc32(f"{traffic and traffic.digest} {self.conditions.hour} {hash(self.metric.in_force)}".encode())

    def seconds(self, path: Path, start_s: float = 0.0) -> float:
        """For a car that sets out on it so long from now. Infinite if it comes to a closed road.

        While the hour is not known, timed rules close nothing that was planned.
        """
        if self._timeline:
            timing, wait_s = self._timeline.time_path(path, start_s)
            return math.inf if wait_s else timing.duration_s
        seconds = time_path(self.roads, self.metric.speeds, path).duration_s
        return seconds if seconds < math.inf else time_path(self.roads, self._speeds_at_best, path).duration_s

    def seconds_without_traffic(self, path: Path) -> float:
        conditions = self.conditions._replace(traffic=None)
        if timeline := self.engine.planner(self.request, conditions).timeline():
            return timeline.time_path(path, 0.0)[0].duration_s
        return time_path(self.roads, self.engine.metric(conditions).speeds, path).duration_s

    def leg(self, path: Path) -> Leg:
        """Timed for a car that sets out now, or at the map's own speeds if the path is closed."""
        leg = leg_along(self.roads, Speeds(self.roads.seconds, self.network.turn_s), path)
        timing = (
            self._timeline.time_path(path, 0.0)[0]
            if self._timeline
            else time_path(self.roads, self.metric.speeds, path)
        )
        return leg._replace(times=timing.by_edge, duration_s=timing.duration_s) if timing.duration_s < math.inf else leg

    @cached_property
    def _timeline(self) -> Timeline | None:
        return self.engine.planner(self.request, self.conditions).timeline()

    @cached_property
    def _speeds_at_best(self) -> Speeds:
        return self.engine.metric(self.conditions, None, is_relaxed=True).speeds

    def planner(self, k: int) -> Planner:
        planner = self.engine.planner(self.request, self.conditions)
        return planner._replace(search=Search(self.metric, k, "alternatives", self.request.thresholds, may_wait=False))

    def route(self, legs: Sequence[Leg], stops: Sequence[Place]) -> Route:
        terms = terms_of(self.request, self.conditions, self.metric)
        return Route(Comparison([legs], stops, self.roads, self.engine.built.guide, terms), 0)
