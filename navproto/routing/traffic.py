"""A traffic table, matched to a city's roads."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Array
from ..errors import InputError
from ..inputs.traffic_rows import MAX_KMH, Entry, TrafficTable, read_table
from ..inputs.week import number_of_monday, week_hours
from ..network.osm_index import OsmIndex
from ..network.roads import Roads

_LINES_SHOWN = 10
_LEAST_KMH = 0.001


@dataclass(frozen=True)
class TrafficReport:
    """How many `rows` a table has, and the line numbers of those that matched no road or have a `blank` speed."""

    rows: int
    unmatched: tuple[int, ...]
    blank: tuple[int, ...] = ()


@dataclass(frozen=True)
class Traffic:
    """Speeds for some pieces of road, as in `OsmIndex`; a later one wins. Tables with one `digest` are the same.

    Speed i holds in the hours of the week that `hours[timing[i]]` marks.
    """

    digest: str
    report: TrafficReport = field(compare=False)
    unread: list[str] = field(compare=False)
    piece: Array = field(compare=False)
    kmh: Array = field(compare=False)
    timing: Array = field(compare=False)
    hours: Array = field(compare=False)

    def timings_at(self, hour: int | None) -> bytes:
        """A flag for each timing that holds then. With no hour, those hold that always do."""
        flags: Array = np.all(self.hours, axis=1) if hour is None else self.hours[:, hour]
        return flags.tobytes()

    def speeds(self, timings: bytes) -> tuple[Array, Array]:
        """The pieces and their km/h."""
        holds = np.frombuffer(timings, np.bool_)[self.timing]
        return self.piece[holds], self.kmh[holds]

    def warnings(self, hour: int | None) -> list[str]:
        warnings = traffic_warnings(self.report)
        if self.unread:
            warnings.append(
                f"The traffic table's {', '.join(self.unread)!r:.80} is not read, so it limits no speed to a time. "
                "Use columns called hour and weekday."
            )
        if hour is None and not self.hours.all():
            warnings.append("The traffic rows with an hour or a weekday were not used. Give a departure time.")
        return warnings


def traffic_warnings(report: TrafficReport) -> list[str]:
    if not report.rows:
        return ["The traffic table has no rows, so the usual speeds apply."]
    faults = {"matched no road": report.unmatched, "had no speed and were skipped": report.blank}
    return [
        f"{len(lines):,} of {report.rows:,} traffic rows {fault} ({_listed(lines)})."
        for fault, lines in faults.items()
        if lines
    ]


def _listed(lines: Sequence[int]) -> str:
    shown = ", ".join(map(str, lines[:_LINES_SHOWN])) + ", ..." * (len(lines) > _LINES_SHOWN)
    return f"line{'s' * (len(lines) > 1)} {shown}"


def load_traffic(roads: Roads, index: OsmIndex, table: TrafficTable) -> Traffic:
    """Rows for nodes override rows for ways; then rows for some hours, those for all; then later rows, earlier ones."""
    read, name, unread = read_table(table)
    entries = [entry for entry in read if not (math.isnan(entry.kmh) and math.isnan(entry.seconds))]
    lines = np.array([entry.line for entry in entries], np.int64)
    timing, hours = _timings(entries, name)
    row, piece = _pieces(index, entries)
    is_pair = np.array([len(entry.ids) == 2 for entry in entries], np.bool_)
    order = np.lexsort((row, ~np.all(hours, axis=1)[timing[row]], is_pair[row]))
    row, piece = row[order], piece[order]
    kmh = _speeds(roads, entries, row, piece)

    blank = sorted({entry.line for entry in read} - set(lines.tolist()))
    report = TrafficReport(len(read), tuple(np.delete(lines, row).tolist()), tuple(blank))
    arrays = piece, kmh, timing[row], hours
    return Traffic(hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest(), report, unread, *arrays)


def _timings(entries: list[Entry], name: str) -> tuple[Array, Array]:
    """Each entry's timing, and each timing's hours of the week."""
    first_with = {entry.when: entry for entry in reversed(entries)}
    monday, hours = number_of_monday([weekday for weekday, _ in first_with]), []
    for (weekday, hour), entry in first_with.items():
        try:
            hours.append(week_hours(weekday, hour, monday))
        except InputError as error:
            raise InputError(f"In line {entry.line} of {name}, {error}") from None
    number = {when: i for i, when in enumerate(first_with)}
    return np.array([number[entry.when] for entry in entries], np.int64), np.array(hours, np.bool_).reshape(-1, 168)


def _pieces(index: OsmIndex, entries: list[Entry]) -> tuple[Array, Array]:
    """Each match's entry, and its piece. Two nodes that are not consecutive may be the ends of an edge of the graph."""
    ids = np.array([(entry.ids[0], entry.ids[-1]) for entry in entries], np.int64).reshape(-1, 2)
    ways = np.flatnonzero([len(entry.ids) == 1 for entry in entries])
    pairs = np.flatnonzero(
        [len(entry.ids) == 2 and entry.key is None and math.isnan(entry.length_m) for entry in entries]
    )
    matched, piece = index.pieces_between(ids[pairs, 0], ids[pairs, 1])
    row = pairs[matched]

    on_edges = []
    for at in np.delete(np.arange(len(entries)), np.append(ways, row)).tolist():
        entry = entries[at]
        on_edges += [(at, edge) for edge in index.edges_between(entry.ids[0], entry.ids[1], entry.key, entry.length_m)]
    edge_row, edges = np.array(on_edges, np.int64).reshape(-1, 2).T
    if len(ways):
        matched, way_edges = index.edges_of_ways(ids[ways, 0])
        edge_row, edges = np.append(edge_row, ways[matched]), np.append(edges, way_edges)
    matched, edge_pieces = index.pieces_of(edges)
    return np.append(row, edge_row[matched]), np.append(piece, edge_pieces)


def _speeds(roads: Roads, entries: list[Entry], row: Array, piece: Array) -> Array:
    """By match. Where a row gives a speed and a travel time, the user has changed the one that is less like ours."""
    kmh, seconds = np.array([entry.kmh for entry in entries])[row], np.array([entry.seconds for entry in entries])[row]
    if np.isnan(seconds).all():
        return kmh
    side, point = np.divmod(piece, len(roads.lat))
    row_m = np.bincount(row, roads.along_m[point + 1] - roads.along_m[point])[row]
    timed_kmh = np.clip(3.6 * row_m / np.maximum(seconds, 1e-9), _LEAST_KMH, MAX_KMH) * (seconds != np.inf)
    ours = roads.kmh[2 * (np.searchsorted(roads.first_point, point, "right") - 1) + side]
    return np.where(np.isnan(kmh) | (np.abs(timed_kmh - ours) > np.abs(kmh - ours)), timed_kmh, kmh)
