"""All that a city is given to learn from, parted into the trips that it is fitted on and those that score it."""

from typing import IO, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.progress import progress_bar
from ..engine.engine import Engine
from ..errors import InputError
from ..inputs.roles import NamedColumns
from ..inputs.traces.columns import TRACES
from ..inputs.traces.reading import TraceSource, read_traces
from ..inputs.traces.spool import Traces
from ..inputs.traces.trips import Trips
from .drives import DriveFile, read_drives
from .examination import FEWEST_SCORED, is_held_out
from .fare_book import FareBook, has_only_ends
from .scoring import RealTrip, real_fares, real_trips, without_waits

# About so many are held out, or a quarter if that is fewer.
_HELD_OUT_TRACES, _HELD_OUT_FARES = 800, 2000


class Side(NamedTuple):
    """`fares` is empty if only traces were given. Otherwise it has anchors for the traces too."""

    drives: DriveFile
    fares: Array

    def joined(self, other: "Side") -> "Side":
        return Side(self.drives.joined(other.drives), np.concatenate([self.fares, other.fares]))


class Evidence(NamedTuple):
    """`exam` has the held-out trips that can be scored, and `fares` all trips that came with only their ends.

    Of the `traces` given, some are `matched`. `keys` tell all the trips from any others.
    """

    taught: Side
    held_out: Side
    exam: list[RealTrip]
    fares: Array
    traces: int
    matched: int
    keys: list[str]


def read_all(source: TraceSource, time_zone: str, columns: NamedColumns | None, book: FareBook) -> Traces:
    """Logs of trips go to the `book`, and all else is traces. Close the result."""
    try:
        return read_traces(source, time_zone, columns, pairs=True, read_other=book.read)
    except InputError as error:
        if TRACES.lack not in str(error):
            raise
        raise InputError(f"{error} A log of trips needs both ends, depart, and either arrive or duration_s.") from None


def gather(engine: Engine, traces: Traces, book: FareBook, file: IO[bytes]) -> Evidence:
    """The `book` has the logs of trips already. It is given those of the `traces` that have only ends."""
    book.check_times()
    logged = book.given
    for trips in traces.chunks():
        book.add_ends(trips.take(np.flatnonzero(has_only_ends(trips))))
    trace_count = traces.trip_count - (book.given - logged)
    book.check_times(trace_count)
    sides = _Sides(engine, file, with_ends=len(book.kept) > 0)
    if trace_count:
        sides.match(traces, trace_count)
        book.drop_traced(sides.spans)
    fares = book.kept
    if not sides.matched and not len(fares):
        if book.given >= trace_count:
            raise InputError(f"No trip can be used in {engine.name}, so nothing was learned. {book.advice}")
        raise InputError(
            f"None of the {traces.trip_count:,} trips follows a road of {engine.name}, so nothing was learned. "
            "Check the city, and that latitude and longitude are not swapped."
        )
    keys = _keys(fares["origin"]["lat"], fares["origin"]["lon"], fares["start"], fares["seconds"])
    is_held = is_held_out(keys, min(0.25, _HELD_OUT_FARES / max(len(fares), 1)))
    anchors = [_anchors(ends.kept) if len(fares) else fares for ends in sides.ends]
    taught, held_out = (
        Side(sides.drives[side], np.concatenate([fares[is_held == side], anchors[side]])) for side in (False, True)
    )
    exam = sides.exam + real_fares(fares[is_held], FEWEST_SCORED - len(sides.exam))
    is_taught = len(taught.drives) or len(taught.fares)
    return Evidence(taught, held_out, exam if is_taught else [], fares, trace_count, sides.matched, keys + sides.keys)


def _anchors(fares: Array) -> Array:
    fares["seconds"] = np.nan
    return fares


def _keys(*columns: Array) -> list[str]:
    """A trip that is given twice has one key, and so lies on one side."""
    return [str(row) for row in np.column_stack(columns).round(5).tolist()]


class _Sides:
    """The matched traces. `drives` and `ends` go by whether they are held out. `spans` are for `drop_traced`."""

    def __init__(self, engine: Engine, file: IO[bytes], *, with_ends: bool) -> None:
        self._engine, self._with_ends = engine, with_ends
        self.drives, self.ends = (DriveFile(file), DriveFile(file)), (FareBook(engine), FareBook(engine))
        self.exam, self.keys, self.matched = list[RealTrip](), list[str](), 0
        self.spans: list[Array] = []

    def match(self, traces: Traces, count: int) -> None:
        share = min(0.25, _HELD_OUT_TRACES / count)
        chunks = (without_waits(trips.take(np.flatnonzero(~has_only_ends(trips)))) for trips in traces.chunks())
        sides = (
            trips.take(np.flatnonzero(is_held_out(trips.ids, share) == side))
            for trips in chunks
            for side in (False, True)
        )
        with progress_bar("Matching", "trips", count) as bar:
            for trips, matches in self._engine.matcher.match_all(side for side in sides if side.size):
                bar.update(trips.size)
                if len(on_the_map := np.unique(matches.pieces["trip"])):
                    is_held = bool(is_held_out(trips.ids[:1], share)[0])
                    self.drives[is_held].add(read_drives(self._engine.network, trips, matches))
                    self._add(trips.take(on_the_map), is_held=is_held)

    def _add(self, trips: Trips, *, is_held: bool) -> None:
        self.matched += trips.size
        self.keys += _keys(*(column[trips.first[:-1]] for column in (trips.lat, trips.lon, trips.time)))
        plain = dict(real_trips(trips)) if is_held or self._with_ends else {}
        if is_held:
            self.exam += plain.values()
        if self._with_ends:
            ends = trips.first[:-1], trips.first[1:] - 1
            self.spans.append(np.column_stack([column[at] for column in trips[2:] for at in ends]))
            self.ends[is_held].add_ends(trips.take(np.array([*plain], int)))
