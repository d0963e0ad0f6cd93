"""The routes of many trips, as rows that a route-choice model can use."""

import datetime
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs
import numpy as np
import pandas as pd

from ..base.arrays import Array
from ..base.clock import as_text, on_clock, this_moment
from ..base.cores import core_count
from ..base.geo import ATTRIBUTION
from ..base.progress import log
from ..directions.lines import joined_line
from ..engine.answer import Answer
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import NavprotoError
from ..inputs.formats import Table
from ..inputs.own_columns import OwnColumns
from ..inputs.trips import Trip, open_trips, read_trips
from ..routing.choice_terms import ROAD_KINDS, metres_by_kind, path_sizes, signals_passed
from .messages import in_one_line

if TYPE_CHECKING:
    import geopandas

# The columns of a route, and their types. The trip's `id` goes before them, and its other columns after.
COLUMNS = {
    "rank": "Int32",
    "duration_s": "float64",
    "distance_m": "float64",
    "overlap": "float64",
    "summary": "string",
    "error": "string",
    "warning": "string",
    "path_size": "float64",
    "turns": "Int32",
    "signals": "Int32",
} | {f"{kind}_m": "float64" for kind in ROAD_KINDS}
# Rows end in these too, but they are empty, and left out of the table, unless it has trips that arrive by a time.
_TIMES = dict.fromkeys(["depart", "safe_depart", "arrive"], "string")


class Chunk(NamedTuple):
    """Rows of COLUMNS and _TIMES, and each one's line as WKB, which is empty where there is none."""

    trips: int
    rows: list[list[Any]]
    lines: list[bytes]


class Router(NamedTuple):
    """`conditions` are those of the `request`. Without `geometry`, no line is made, and without `times` no _TIMES.

    A time of day is on the day of `started`, and "now" is that moment, however long the work takes.
    """

    engine: Engine
    request: Request
    conditions: Conditions
    geometry: bool
    times: bool
    started: datetime.datetime

    def route(self, trips: list[Trip]) -> Chunk:
        """The rows are in the order of the trips."""
        done = {i: self.route_one(trips[i]) for i in self.prepared_order(trips)}
        return _joined([done[i] for i in range(len(trips))])

    def prepared_order(self, trips: list[Trip]) -> list[int]:
        """An order in which trips that share their costs follow each other, so that each set is made once."""
        return self.engine.prepare_for([self._conditions(trip) for trip in trips], self.request.method)

    def _conditions(self, trip: Trip) -> Conditions:
        moment, is_deadline = self._when(trip)
        return self.engine.departing(self.conditions, moment, is_deadline=is_deadline) if moment else self.conditions

    def _when(self, trip: Trip) -> tuple[datetime.datetime | None, bool]:
        """The trip's own time or else the request's, and whether that is one to arrive by."""
        asked = trip if trip.depart or trip.arrive_by else self.request
        time, zone = asked.depart or asked.arrive_by, self.engine.roads.region.time_zone
        return on_clock(time, zone, self.started) if time else None, not asked.depart

    def route_one(self, trip: Trip) -> Chunk:
        error = trip.error
        if not error:
            try:
                return self._describe(self._answer(trip), trip.doubts)
            except NavprotoError as failure:
                error = in_one_line(failure)
        return Chunk(1, [[error if column == "error" else None for column in COLUMNS | _TIMES]], [b""])

    def _answer(self, trip: Trip) -> Answer:
        request = attrs.evolve(self.request, via=list(trip.via)) if trip.via else self.request
        return self.engine.answer(request, trip.origin, trip.destination, self._conditions(trip))

    def _describe(self, answer: Answer, doubts: tuple[str, ...]) -> Chunk:
        chunk, all_legs, roads = Chunk(1, [], []), answer.comparison.routes, answer.roads
        warning = " ".join([*doubts, *answer.doubts]) or None
        for route, legs, path_size in zip(answer.routes, all_legs, path_sizes(all_legs), strict=True):
            figures = round(route.duration_s, 2), round(route.distance_m, 2), round(route.overlap, 4)
            terms = round(path_size, 6), route.turns, signals_passed(roads, legs)
            by_kind = (round(metres, 2) for metres in metres_by_kind(roads, legs))
            moments = (route.depart, route.safe_depart, route.arrive) if self.times else (None, None, None)
            times = map(as_text, moments)
            chunk.rows.append([route.rank, *figures, route.summary, None, warning, *terms, *by_kind, *times])
            chunk.lines.append(_wkb(joined_line(roads, legs)) if self.geometry else b"")
        return chunk


def _wkb(line: Array) -> bytes:
    """A little-endian LineString."""
    return b"\x01" + np.array([2, len(line)], "<u4").tobytes() + line.astype("<f8").tobytes()


def _joined(chunks: list[Chunk]) -> Chunk:
    rows, lines = [row for chunk in chunks for row in chunk.rows], [line for chunk in chunks for line in chunk.lines]
    return Chunk(sum(chunk.trips for chunk in chunks), rows, lines)


def in_parts(chunks: Iterator[Chunk], rows_per_part: int) -> Iterator[Chunk]:
    """The same rows in larger chunks. There is always at least one."""
    held, count = list[Chunk](), 0
    for chunk in chunks:
        if count >= rows_per_part:
            yield _joined(held)
            held, count = [], 0
        held.append(chunk)
        count += len(chunk.rows)
    yield _joined(held)


def columns_for(request: Request, sheet: Table) -> dict[str, str]:
    """Of the table of routes. It also warns of a column of the trips that looks as if it chose their mode."""
    if any(str(name).strip().lower() == "mode" for name in sheet.names):
        log.warning("Note: the column `mode` is only carried along. Every trip has the mode %s.", request.mode)
    return COLUMNS | _TIMES if shows_times(request, sheet) else COLUMNS


def shows_times(request: Request, sheet: Table) -> bool:
    return bool(request.arrive_by) or "arrive_by" in sheet.columns


def route_table(chunk: Chunk, own: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    """`own` has a row for each of the chunk's trips. The `geometry` column holds WKB."""
    routes = pd.DataFrame(chunk.rows, columns=list(COLUMNS | _TIMES), dtype=object)[list(columns)].astype(columns)
    begins_a_trip = routes["rank"].fillna(1).to_numpy(np.int64) == 1
    repeated = own.iloc[np.cumsum(begins_a_trip) - 1].reset_index(drop=True)
    lines = pd.Series([line or None for line in chunk.lines], dtype=object, name="geometry")
    return pd.concat([repeated.iloc[:, :1], routes, repeated.iloc[:, 1:], lines], axis=1)


def with_lines(table: pd.DataFrame) -> "geopandas.GeoDataFrame":
    import geopandas

    return geopandas.GeoDataFrame(table, geometry=geopandas.GeoSeries.from_wkb(table["geometry"], crs="EPSG:4326"))


def noted_conditions(engine: Engine, request: Request) -> Conditions:
    """A table has no place for what is true of all its rows, so that goes to the log."""
    conditions = engine.conditions(request)
    for note in conditions.notes:
        log.warning("Note: %s", note)
    return conditions


def choice_sets(engine: Engine, request: Request, table: object, crs: object) -> "geopandas.GeoDataFrame":
    request = request.for_tables(1)
    sheet = open_trips(table, lambda: engine.finder.words, request.columns)
    trips = list(read_trips(sheet, crs, engine.roads.region.time_zone))
    conditions, times = noted_conditions(engine, request), shows_times(request, sheet)
    router = Router(engine, request, conditions, geometry=True, times=times, started=this_moment())
    order = router.prepared_order(trips)
    with ThreadPoolExecutor(core_count()) as pool:
        done = dict(zip(order, pool.map(router.route_one, (trips[i] for i in order)), strict=True))
    columns = columns_for(request, sheet)
    own = OwnColumns(sheet, columns, for_file=not isinstance(table, pd.DataFrame)).take(len(trips))
    frame = with_lines(route_table(_joined([done[i] for i in range(len(trips))]), own, columns))
    frame.attrs["attribution"] = ATTRIBUTION
    return frame
