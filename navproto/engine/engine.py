"""`Engine`: one city's state, and the way from a request to its answer."""

import contextlib
import dataclasses
import datetime
import functools
import os
import threading
import weakref
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import attrs

from ..base.clock import Departure, on_clock
from ..base.file_state import file_state
from ..base.limits import MAX_MATCHES, checked_count, checked_text
from ..base.options import DEFAULT_MODE, checked_mode
from ..base.units import distance
from ..base.vehicle_size import NO_SIZE
from ..errors import AmbiguousPlaceError, InputError, NavprotoError, NoRouteError
from ..inputs.roles import NamedColumns
from ..inputs.speeds.reading import TrafficTable
from ..kernels.roads.edges import reverse
from ..network.osm_index import OsmIndex
from ..network.speeds import Speeds
from ..network.timed.timetable import RuleSet
from ..network.unedited import NO_MOTOR
from ..places.candidates import with_distances
from ..places.coordinates import checked_point, parse_coordinates
from ..places.finder import Finder
from ..places.place import Place, PlaceLike, metres_apart, point_place
from ..profiles.modes import PROFILES
from ..profiles.profile import TrafficEffect
from ..routing.deadline import SettingOff, arriving_by
from ..routing.leg_search import Search
from ..routing.metric import Metric
from ..routing.plan import first_rules
from ..routing.planner import Planner
from ..routing.preferences import NO_PREFERENCES, Preferences
from ..routing.stops import Stop, on_roads
from ..routing.traffic import Traffic, TrafficReport, load_traffic
from ..routing.traffic_transfer import transferred
from ..store.built import Built
from ..store.catalog import CitySource, in_mode, is_stored, open_city
from .answer import Answer
from .conditions import Conditions, Wishes
from .lookup import familiar_segments, place_with_nominatim, streets_to_avoid
from .metrics import Metrics, Setting
from .nearest_branch import decide, only_place
from .request import Request
from .size_classes import USUAL_CLASS, SizeClasses, notes_on_size

if TYPE_CHECKING:
    from ..matching.matcher import Matcher

# What this many recent names and files stand for is kept.
_LOOKUPS_KEPT, _TABLES_KEPT = 16, 2
_EXPORTED_TABLES_KEPT = 8
_NO_HABITS = "These are the fastest routes: the city learned from trips' ends, which do not show the usual ones."
_NO_TRAFFIC = "The traffic table was not used: it is for motor traffic only."


class Engine:
    """For one mode of travel and class of size. It serves any number of threads.

    The `first` engine of a city, the car's, makes the others and holds the traffic that they follow.
    """

    def __init__(self, name: str, built: Built, first: "Engine | None" = None) -> None:
        if first and not PROFILES[built.mode].uses_paths:  # a street that is closed to it is still a place
            built = built._replace(gazetteer=first.built.gazetteer)
        self.name = name
        self.built: Built = built
        self.network, self.roads = built.network, built.network.roads
        self.mode, self._profile, self._first = built.mode, PROFILES[built.mode], first
        self.sizes = SizeClasses[Engine](built)
        self._other_modes: dict[str, Engine] = {}
        self._building = threading.Lock()
        self._traffic: Traffic | None = None
        # The first engine's traffic when it was last looked at, and the same on these roads.
        self._followed: tuple[Traffic | None, Traffic | None] = None, None
        self._exported: list[Traffic] = []
        self._metrics = Metrics(self.network, built.experience)
        self._osm_index = OsmIndex(self.roads)
        # A file's state is part of each key, so that a changed file is read again.
        # The caches hold the engine weakly, so that one for a size is freed as soon as it is dropped.
        itself = weakref.proxy(self)
        self._preferences = functools.lru_cache(_LOOKUPS_KEPT)(functools.partial(Engine._look_up, itself))
        load = functools.partial(Engine._load_traffic, itself)
        self._traffic_file = functools.lru_cache(_TABLES_KEPT)(
            lambda path, _state, kind, named: load(path, kind(named))
        )

    @classmethod
    def open(cls, source: CitySource, mode: str = DEFAULT_MODE) -> "Engine":
        return cls(*open_city(source, for_mode=checked_mode(mode))).for_mode(mode)

    @classmethod
    def open_for(cls, source: CitySource, request: Request) -> "Engine":
        return cls.open(source, request.mode).for_request(request)

    def for_mode(self, mode: str) -> "Engine":
        """The same city's engine for a mode. Its network is built or loaded when it is first asked for."""
        if self._first:
            return self._first.for_mode(mode)
        if checked_mode(mode) == self.mode:
            return self
        if mode not in self._other_modes:
            with self._building:
                if mode not in self._other_modes:
                    self._other_modes[mode] = Engine(self.name, in_mode(self.built, mode), self)
        return self._other_modes[mode]

    def for_request(self, request: Request) -> "Engine":
        """The same city's engine for the request's mode and size of vehicle."""
        usual = self.for_mode(request.mode)
        if request.size == NO_SIZE or usual.sizes.class_of(request.size) == USUAL_CLASS:
            return usual
        return usual.sizes.engine(request.size, lambda built: Engine(self.name, built, self._first or self))

    @property
    def for_cars(self) -> Built | None:
        """The city for a car, if this is for a van or truck. It shows where their size keeps them from a place."""
        return self._first.built if self._first and self._profile.takes_size else None

    def _serves(self, request: Request) -> bool:
        if request.mode != self.mode or request.size == NO_SIZE:
            return request.mode == self.mode
        size_class: str = self.built.manifest.get("size_class", USUAL_CLASS)
        return self.for_mode(self.mode).sizes.class_of(request.size) == size_class

    def answer(
        self,
        request: Request,
        origin: PlaceLike,
        destination: PlaceLike,
        conditions: Conditions | None = None,
    ) -> Answer:
        """A caller with many trips for one request passes its `conditions`, to have them looked up once."""
        request = request if conditions else self.with_traffic_read(request)
        conditions = conditions or self.conditions(request)
        planner = self.planner(request, conditions)
        typed = (origin, *request.via, destination)
        places = [self.stop_of_trip(typed, i, request) for i in range(len(typed))]
        stops = on_roads(planner.search.metric, decide(planner, places))
        answer = self.answer_through(stops, request, conditions, planner)
        if answer.arrive_by and answer.depart:
            # Which branch is nearest, and which roads traffic leaves open, goes by the departure, now that it is known.
            leaving = planner.departing(answer.depart)
            with contextlib.suppress(NoRouteError):
                own_stops = on_roads(leaving.search.metric, decide(leaving, places))
                if [stop.spot for stop in own_stops] != [stop.spot for stop in stops]:
                    return self.answer_through(own_stops, request, conditions, planner)
        return answer

    def answer_through(self, stops: list[Stop], request: Request, conditions: Conditions, planner: Planner) -> Answer:
        """For any number of stops that are on their roads already. The request's `via` is not read."""
        departures: Sequence[SettingOff] = ()
        if conditions.is_deadline and conditions.depart:
            connection, departures = arriving_by(planner, stops, conditions.depart)
        else:
            connection = planner.connect_stops(stops)
        places = [stop.place for stop in stops]
        return Answer(request, conditions, places, connection, self.built.guide, departures, self.for_cars)

    def planner(self, request: Request, conditions: Conditions) -> Planner:
        def costs(moment: datetime.datetime | None, in_force: RuleSet, is_relaxed: bool) -> Metric:
            return self.metric(conditions._replace(depart=moment), in_force, is_relaxed)

        search = Search(self.metric(conditions), request.k, request.method, request.thresholds)
        return Planner(search, costs, conditions.depart, conditions.depart)

    def metric(self, conditions: Conditions, in_force: RuleSet | None = None, is_relaxed: bool = False) -> Metric:
        """By default, under the timed rules in force at departure."""
        return self._metrics.get(self._setting(conditions, in_force, is_relaxed))

    def prepare_for(self, trips: Sequence[Conditions], method: str) -> list[int]:
        """Get their costs ready. Returns an order in which the trips that share their costs follow each other."""
        settings = [self._setting(conditions, None, False) for conditions in trips]
        if method == "alternatives":
            self._metrics.prepare(settings)
        first = {setting: i for i, setting in enumerate(dict.fromkeys(settings))}
        return sorted(range(len(trips)), key=lambda i: (settings[i].hour, first[settings[i]]))

    def _setting(self, conditions: Conditions, in_force: RuleSet | None, is_relaxed: bool) -> Setting:
        metrics, traffic, hour = self._metrics, conditions.traffic, conditions.hour
        in_force = first_rules(self.network, conditions.depart) if in_force is None else in_force
        timings, same_hour = traffic.timings_at(hour) if traffic else b"", metrics.clockwork.same_hour(hour)
        return Setting(traffic, timings, same_hour, in_force, conditions.preferences, is_relaxed)

    def conditions(self, request: Request) -> Conditions:
        assert self._serves(request), "a request goes to the engine `for_request`"
        if request.optimize == "usual" and not self.built.experience:
            store = "" if is_stored(self.built) else "Store it with `navproto city add`. "
            raise InputError(
                f"{self.name} has not learned which routes are usual. {store}Give it GPS traces with `navproto learn`."
            )
        traffic = self._traffic_for(request)
        preferences, doubts = self._preferences(Wishes.of(request))
        if request.optimize == "usual" and not self.has_habits:
            preferences, doubts = dataclasses.replace(preferences, optimize="time"), [*doubts, _NO_HABITS]
        notes = [*self.built.manifest["notes"], *doubts, *notes_on_size(self._profile, request.size)]
        if request.traffic is not None and traffic is None:
            notes.append(_NO_TRAFFIC)
        conditions = Conditions(traffic, preferences, None, notes)
        return self.departing(conditions, request.depart or request.arrive_by, is_deadline=bool(request.arrive_by))

    def _traffic_for(self, request: Request) -> Traffic | None:
        if self._profile.traffic is TrafficEffect.NONE:
            return None
        if request.traffic is None:
            return self.traffic
        if isinstance(request.traffic, str | os.PathLike):
            columns = type(request.columns), tuple(request.columns.items())
            return self._traffic_file(os.fspath(request.traffic), file_state(request.traffic), *columns)
        if isinstance(request.traffic, Traffic):
            return request.traffic
        return self._load_traffic(request.traffic, request.columns)

    @property
    def traffic(self) -> Traffic | None:
        """That of `set_traffic`, on this engine's roads."""
        if not self._first:
            return self._traffic
        (seen, own), latest = self._followed, self._first.traffic
        if latest is not seen:
            if own:
                self._metrics.drop(own)
            own = latest and transferred(latest, self._first.roads, self._osm_index)
            self._followed = latest, own
        return own

    def with_traffic_read(self, request: Request) -> Request:
        """A table in memory is read once, for all who keep the request. A file is read again whenever it changes."""
        if request.traffic is None or isinstance(request.traffic, str | os.PathLike | Traffic):
            return request
        return attrs.evolve(request, traffic=self._load_traffic(request.traffic, request.columns))

    def departing(self, conditions: Conditions, depart: Departure | None, *, is_deadline: bool = False) -> Conditions:
        """The same traffic and preferences at another time."""
        if depart is None and conditions.depart is None:
            return conditions
        moment = None if depart is None else on_clock(depart, self.roads.region.time_zone)
        return conditions._replace(depart=moment, is_deadline=is_deadline)

    def _look_up(self, wishes: Wishes) -> tuple[Preferences, list[str]]:
        segments, doubts = None, list[str]()
        if wishes.familiar or wishes.familiar_street:
            segments, doubts = familiar_segments(self.finder, self.network, wishes)
        streets = frozenset(street for name in wishes.avoid_street for street in streets_to_avoid(self.finder, name))
        return Preferences(wishes.optimize, wishes.avoid, streets, segments), doubts

    @property
    def speeds(self) -> Speeds:
        """Those of a trip with no options."""
        return self.metric(self.conditions(Request(mode=self.mode))).speeds

    def set_traffic(self, table: TrafficTable | Traffic | None, columns: NamedColumns | None = None) -> TrafficReport:
        """Queries keep the old speeds until the hierarchy is ready for the new ones. Every motor vehicle follows."""
        if self._first:
            return self._first.set_traffic(table, columns)
        old, new = self._traffic, table if isinstance(table, Traffic | None) else self._load_traffic(table, columns)
        self.metric(Conditions(new, NO_PREFERENCES, None, [])).prepared()
        self._traffic = new
        if old and old != new:
            self._metrics.drop(old)
        return new.report if new else TrafficReport(0, ())

    def _load_traffic(self, table: TrafficTable, columns: NamedColumns | None) -> Traffic:
        own = self.metric(Conditions(None, NO_PREFERENCES, None, [])).speeds
        known = {traffic.digest: traffic for traffic in (*self._exported, self.traffic) if traffic}
        return load_traffic(self.roads, self._osm_index, table, own.edge_s, known, columns)

    def speeds_to_export(self) -> tuple[Speeds, str]:
        """`speeds`, and the digest of their traffic, which is kept for when the graph comes back with edits."""
        conditions = self.conditions(Request(mode=self.mode))
        if traffic := conditions.traffic:
            others = (earlier for earlier in self._exported if earlier != traffic)
            self._exported = [*others, traffic][-_EXPORTED_TABLES_KEPT:]
        return self.metric(conditions).speeds, traffic.digest if traffic else NO_MOTOR * self._profile.uses_paths

    def take_on(self, built: Built) -> None:
        """Use what the same city has learned, or forgotten, since."""
        self.built, self._metrics = built, Metrics(self.network, built.experience)
        self.sizes = SizeClasses[Engine](built)

    @property
    def has_habits(self) -> bool:
        return self._metrics.has_habits

    @cached_property
    def matcher(self) -> "Matcher":
        from ..matching.matcher import Matcher

        return Matcher(self.network)

    @cached_property
    def finder(self) -> Finder:
        if self._first and self._first.built.gazetteer is self.built.gazetteer:
            return self._first.finder
        return Finder(self.built.gazetteer, self.roads.junctions_on, self.roads.region.country)

    def find(self, text: str, count: int) -> list[Place]:
        return self.finder.find(checked_text("The text", text), checked_count("n", count, MAX_MATCHES))

    def place(self, value: PlaceLike, *, online: bool) -> Place:
        """The one place that is meant."""
        return only_place(self.stop(value, online=online))

    def stop_of_trip(self, stops: Sequence[PlaceLike], index: int, request: Request) -> Place:
        """If it is ambiguous, the error says how far each candidate is from the trip's other end."""
        try:
            return self.stop(stops[index], online=request.online)
        except AmbiguousPlaceError as error:
            try:
                other = self.place(stops[0 if index else -1], online=False)
            except NavprotoError:
                raise error from None
            metres = [metres_apart(place, other) for place in error.candidates]
            units, end = request.units or self.roads.region.units, "origin" if index else "destination"
            raise with_distances(error, metres, [f"{distance(m, units)} from the {end}" for m in metres]) from None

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
        edge = 0 if roads.is_open[0] else reverse(0)
        points = roads.start_point(edge), roads.start_point(reverse(edge))
        origin, destination = ((roads.lat.item(point), roads.lon.item(point)) for point in points)
        for method in methods:
            with contextlib.suppress(NoRouteError):
                self.answer(Request(k=1, method=method, mode=self.mode), origin, destination)
