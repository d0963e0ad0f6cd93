"""`Engine`: one city's state, and the way from a request to its answer."""

import contextlib
import datetime
import functools
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, Self

from ..base.clock import on_clock
from ..base.limits import MAX_MATCHES, checked_count, checked_text
from ..errors import InputError, NoRouteError
from ..kernels.roads.edges import reverse
from ..network.speeds import Speeds, stored_speeds
from ..network.timetable import RuleSet
from ..places.coordinates import checked_point, parse_coordinates
from ..places.finder import Finder
from ..places.place import Place, PlaceLike, point_place
from ..routing.hours import connect_in_time, first_rules
from ..routing.planner import Search
from ..routing.preferences import Metric, Preferences
from ..routing.traffic import TrafficReport, TrafficTable, load_traffic, traffic_warnings
from ..store.built import Built
from ..store.catalog import CitySource, open_city
from .answer import Answer
from .choices import only_place, settle
from .lookup import familiar_segments, place_with_nominatim, streets_to_avoid
from .request import Request

# Costs for this many recent sets of preferences are kept. Answers never are.
_METRICS_KEPT = 4


class Conditions(NamedTuple):
    """What a request comes to once its names are looked up and its files read. It can be sent to a worker."""

    speeds: Speeds
    preferences: Preferences
    notes: list[str]
    depart: datetime.datetime | None


class Engine:
    """Serves any number of threads."""

    def __init__(self, name: str, built: Built) -> None:
        self.name, self.built = name, built
        self.network, self.roads = built.network, built.network.roads
        # Replaced whole, so that a query never sees the speeds of one table with the warnings of another.
        self._traffic: tuple[Speeds, list[str]] = (stored_speeds(self.roads, self.network.turn_s), [])
        self._no_traffic = self._traffic
        self._metric = functools.lru_cache(_METRICS_KEPT)(functools.partial(Metric, self.network))

    @classmethod
    def open(cls, source: CitySource) -> Self:
        return cls(*open_city(source))

    def answer(
        self, request: Request, origin: PlaceLike, destination: PlaceLike, conditions: Conditions | None = None
    ) -> Answer:
        """A caller with many trips for one request passes its `conditions`, to have them looked up once."""
        conditions = conditions or self.conditions(request)
        search = Search(self.metric(conditions), request.k, request.method, request.thresholds)
        stops = [self.stop(stop, online=request.online) for stop in (origin, *request.via, destination)]
        places, remarks = settle(search, stops)
        search, spots, found, obstacles = connect_in_time(
            search, lambda rules: search._replace(metric=self.metric(conditions, rules)), places, conditions.depart
        )
        notes = [*obstacles, *conditions.notes, *remarks]
        return Answer(request, search, places, spots, found, notes, conditions.depart, self.built.guide)

    def metric(self, conditions: Conditions, in_force: RuleSet | None = None) -> Metric:
        """By default, under the timed rules in force at departure."""
        in_force = first_rules(self.network, conditions.depart) if in_force is None else in_force
        return self._metric(conditions.speeds, conditions.preferences, in_force)

    def conditions(self, request: Request) -> Conditions:
        speeds, warnings = self._traffic
        if request.traffic is not None:
            speeds, report = load_traffic(self.network, request.traffic)
            warnings = traffic_warnings(report)
        familiar, doubts = None, list[str]()
        if request.familiar or request.familiar_street:
            familiar, doubts = familiar_segments(self.finder, self.network, request)
        streets = frozenset(street for name in request.avoid_street for street in streets_to_avoid(self.finder, name))
        preferences = Preferences(request.optimize, request.avoid, streets, familiar)
        depart = None if request.depart is None else on_clock(request.depart, self.roads.region.time_zone)
        return Conditions(speeds, preferences, [*self.built.manifest["notes"], *warnings, *doubts], depart)

    @property
    def speeds(self) -> Speeds:
        return self._traffic[0]

    def set_traffic(self, table: TrafficTable | None) -> TrafficReport:
        if table is None:
            self._traffic = self._no_traffic
            return TrafficReport(0, ())
        speeds, report = load_traffic(self.network, table)
        self._traffic = (speeds, traffic_warnings(report))
        self._metric.cache_clear()
        return report

    @cached_property
    def finder(self) -> Finder:
        return Finder(self.built.gazetteer, self.roads.junctions_on, self.roads.region.country)

    def find(self, text: str, count: int) -> list[Place]:
        return self.finder.find(checked_text("The text", text), checked_count("n", count, MAX_MATCHES))

    def place(self, value: PlaceLike, *, online: bool) -> Place:
        """The one place that is meant."""
        return only_place(self.stop(value, online=online))

    def stop(self, value: PlaceLike, *, online: bool) -> Place:
        """For a category or brand this is a `Choice`, which `answer` decides."""
        if isinstance(value, Place):
            return value
        if not isinstance(value, str):
            return point_place(*checked_point(value))
        text = checked_text("A place", value)
        if point := parse_coordinates(text):
            return point_place(*point)
        if not text.strip():
            raise InputError("A place is empty. Give an address, a name or lat,lon.")
        return place_with_nominatim(self.finder, text, self.roads.bounds) if online else self.finder.resolve(text)

    def warm_up(self, methods: Iterable[str]) -> None:
        """Compile or load the kernels that these methods need, by driving one segment."""
        roads = self.roads
        edge = 0 if roads.kmh[0] else reverse(0)
        points = roads.start_point(edge), roads.start_point(reverse(edge))
        origin, destination = ((roads.lat.item(point), roads.lon.item(point)) for point in points)
        for method in methods:
            with contextlib.suppress(NoRouteError):
                self.answer(Request(k=1, method=method), origin, destination)
