"""A traffic table, matched to a city's roads."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Array
from ..base.progress import log
from ..errors import InputError
from ..inputs.roles import NamedColumns
from ..inputs.traffic_rows import Entry, TrafficTable, read_table
from ..inputs.week import number_of_monday, week_hours
from ..network.osm_index import OsmIndex
from ..network.roads import Roads
from ..network.unedited import Unedited
from .traffic_edits import asked_speeds, traffic_shown

_LINES_SHOWN = 10
_TRAFFIC_LOST = (
    "The graph was made under traffic that this city no longer has. The speeds that it shows are used, but not that "
    "traffic's closures or its rows for some hours. To keep those, set that traffic first, and then the graph."
)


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
    doubts: list[str] = field(compare=False)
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
        warnings = [*traffic_warnings(self.report), *self.doubts]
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


def load_traffic(
    roads: Roads,
    index: OsmIndex,
    table: TrafficTable,
    own_edge_s: Array,
    known: Mapping[str, Traffic],
    columns: NamedColumns | None = None,
) -> Traffic:
    """Rows for nodes override rows for ways; then rows for some hours, those for all; then later rows, earlier ones.

    The edits of a graph go on top of the traffic that it was made under, which is looked up in `known` by its digest.
    `own_edge_s` are the city's times with no traffic.
    """
    read, name, unread = read_table(table, columns)
    entries = [entry for entry in read if not (math.isnan(entry.kmh) and math.isnan(entry.seconds))]
    lines = np.array([entry.line for entry in entries], np.int64)
    timing, hours = _timings(entries, name)
    row, piece = _pieces(index, entries)
    is_pair = np.array([len(entry.ids) == 2 for entry in entries], np.bool_)
    order = np.lexsort((row, ~np.all(hours, axis=1)[timing[row]], is_pair[row]))
    row, piece = row[order], piece[order]
    blank = sorted({entry.line for entry in read} - set(lines.tolist()))
    report = TrafficReport(len(read), tuple(np.delete(lines, row).tolist()), tuple(blank))
    doubts = _unread_warnings(unread)

    kmh, earlier = np.array([entry.kmh for entry in entries]), None
    if any(entry.unedited or not math.isnan(entry.seconds) for entry in entries):
        records = [Unedited.read(entry.unedited) for entry in entries]
        metres, own_s = _totals(roads, own_edge_s, row, piece, len(entries))
        kmh, disagree = asked_speeds(entries, records, metres, own_s, name)
        if disagree.any():
            doubts.append(_disagreement_warning(lines[disagree].tolist()))
            log.warning("%s", doubts[-1])
        if digests := {record.traffic for record in records if record.traffic}:
            earlier = known.get(min(digests)) if len(digests) == 1 else None
            if earlier is None:
                kmh = np.where(np.isnan(kmh), traffic_shown(records, own_s), kmh)
                doubts.append(_TRAFFIC_LOST)
                log.warning("%s", _TRAFFIC_LOST)
    asks = ~np.isnan(kmh[row])
    arrays = piece[asks], kmh[row[asks]], timing[row[asks]], hours
    if earlier:
        arrays, doubts = _on_top_of(earlier, *arrays), [*earlier.doubts, *doubts]
    return Traffic(hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest(), report, doubts, *arrays)


def _unread_warnings(columns: list[str]) -> list[str]:
    warning = (
        f"The traffic table's {', '.join(columns)!r:.80} is not read, so it limits no speed to a time. "
        "Use columns called hour and weekday."
    )
    return [warning] if columns else []


def _disagreement_warning(lines: list[int]) -> str:
    return (
        f"The traffic table's speed and travel time disagree ({_listed(lines)}). The one that is further from the "
        "city's own speed was used, and a speed of 0 always. To choose, leave the other out."
    )


def _on_top_of(
    earlier: Traffic, piece: Array, kmh: Array, timing: Array, hours: Array
) -> tuple[Array, Array, Array, Array]:
    if not len(piece):
        return earlier.piece, earlier.kmh, earlier.timing, earlier.hours
    timing = np.append(earlier.timing, len(earlier.hours) + timing)
    return np.append(earlier.piece, piece), np.append(earlier.kmh, kmh), timing, np.vstack([earlier.hours, hours])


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


def _totals(roads: Roads, edge_s: Array, row: Array, piece: Array, count: int) -> tuple[Array, Array]:
    """By entry: the metres and the seconds of its pieces."""
    side, point = np.divmod(piece, len(roads.lat))
    edge = 2 * (np.searchsorted(roads.first_point, point, "right") - 1) + side
    piece_m = roads.along_m[point + 1] - roads.along_m[point]
    piece_s = np.where(piece_m > 0, edge_s[edge], 0) * piece_m / np.maximum(roads.edge_m[edge], 1e-9)
    return np.bincount(row, piece_m, count), np.bincount(row, piece_s, count)
