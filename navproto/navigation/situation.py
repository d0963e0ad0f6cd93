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
        return Speaker(self.request.lang, self.request.units or self.roads.region.units)

    @property
    def costs(self) -> int:
        """A number that changes when the traffic, the hour or the timed rules do. It is the same in any process."""
        traffic = self.conditions.traffic
        return zlib.crc32(f"{traffic and traffic.digest} {self.conditions.hour} {hash(self.metric.in_force)}".encode())

    def seconds(self, path: Path) -> float:
        """Infinite if it is closed. While the hour is not known, timed rules close nothing that was planned."""
        seconds = time_path(self.roads, self.metric.speeds, path).duration_s
        if seconds == math.inf and self.conditions.depart is None:
            return time_path(self.roads, self._speeds_at_best, path).duration_s
        return seconds

    def seconds_without_traffic(self, path: Path) -> float:
        speeds = self.engine.metric(self.conditions._replace(traffic=None)).speeds
        return time_path(self.roads, speeds, path).duration_s

    def leg(self, path: Path) -> Leg:
        """At the present speeds, unless they close the path."""
        leg = leg_along(self.roads, self.metric.speeds, path)
        if leg.duration_s < math.inf:
            return leg
        return leg_along(self.roads, Speeds(self.roads.seconds, self.network.turn_s), path)

    @cached_property
    def _speeds_at_best(self) -> Speeds:
        return self.engine.metric(self.conditions, None, is_relaxed=True).speeds

    def planner(self, k: int) -> Planner:
        planner = self.engine.planner(self.request, self.conditions)
        return planner._replace(search=Search(self.metric, k, "alternatives", self.request.thresholds))

    def route(self, legs: Sequence[Leg], stops: Sequence[Place]) -> Route:
        terms = terms_of(self.request, self.conditions, self.metric)
        return Route(Comparison([legs], stops, self.roads, self.engine.built.guide, terms), 0)
