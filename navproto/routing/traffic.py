"""A traffic table, matched to a city's roads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Array
from ..base.progress import log
from ..errors import InputError
from ..inputs.roles import NamedColumns
from ..inputs.speeds.reading import TrafficTable, read_speeds
from ..inputs.speeds.rows import WHOLE_HOUR, SpeedRows
from ..network.osm_index import OsmIndex
from ..network.roads import Roads
from ..network.unedited import NO_MOTOR, Unedited
from .traffic_edits import asked_speeds, traffic_shown
from .traffic_roads import match_roads
from .traffic_speeds import HourlySpeeds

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
    """Speeds for some pieces of road, as in `OsmIndex`. Tables with one `digest` are the same."""

    digest: str
    report: TrafficReport = field(compare=False)
    doubts: list[str] = field(compare=False)
    hourly: HourlySpeeds = field(compare=False)

    def timings_at(self, hour: int | None) -> bytes:
        """Which rows hold then. Hours with the same timings have the same `speeds`."""
        return self.hourly.minutes_at(hour).tobytes()

    def speeds(self, timings: bytes) -> tuple[Array, Array]:
        """The pieces and their km/h; a later one wins."""
        return self.hourly.by_piece(np.frombuffer(timings, np.uint8))

    def warnings(self, hour: int | None) -> list[str]:
        warnings = [*traffic_warnings(self.report), *self.doubts]
        if hour is None and not self.hourly.minutes_at(None).all():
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
    """The edits of a graph go on top of the traffic that it was made under, which `known` gives by its digest.

    `own_edge_s` are the city's times with no traffic.
    """
    rows = read_speeds(table, roads.region.time_zone, columns)
    pieces, is_across = match_roads(index, rows.roads)
    is_matched = (np.diff(pieces.first) > 0)[rows.road]
    report = TrafficReport(len(rows.line) + len(rows.blank), tuple(rows.line[~is_matched].tolist()), rows.blank)
    doubts = list(rows.doubts)
    if len(across := rows.line[is_across[rows.road]]):
        doubts.append(_across_warning(across.tolist()))

    kmh, earlier = rows.kmh, None
    if rows.records or not np.isnan(rows.seconds).all():
        metres, own_s = pieces.totals(roads, own_edge_s)
        kmh, disagree = asked_speeds(rows, metres, own_s)
        if disagree.any():
            doubts.append(_disagreement_warning(rows.line[disagree].tolist()))
            log.warning("%s", doubts[-1])
        if digests := {Unedited.read(text).traffic for text in rows.records} - {""}:
            if NO_MOTOR in digests:
                raise InputError("That is a graph for cyclists or walkers, and traffic is for motor vehicles only.")
            earlier = known.get(min(digests)) if len(digests) == 1 else None
            if earlier is None:
                kmh = np.where(np.isnan(kmh), traffic_shown(rows, own_s), kmh)
                doubts.append(_TRAFFIC_LOST)
                log.warning("%s", _TRAFFIC_LOST)
    used = _by_precedence(rows, is_matched & ~np.isnan(kmh))
    hourly = HourlySpeeds(pieces, rows.road[used], kmh[used], rows.timing[used], rows.minutes)
    if earlier:
        hourly, doubts = hourly.on_top_of(earlier.hourly), [*earlier.doubts, *doubts]
    return Traffic(hourly.digest(), report, doubts, hourly)


def _by_precedence(rows: SpeedRows, is_used: Array) -> Array:
    """The rows that are used, with the strongest last.

    Rows for nodes override rows for ways; then rows for some hours, those for all; then rows for one direction, those
    for both; then later rows, earlier ones.
    """
    named = rows.roads
    is_directed, is_timed = (named.sense != 0) | ~np.isnan(named.heading), (rows.minutes != WHOLE_HOUR).any(axis=1)
    rank = (4 * ~named.is_way + is_directed).astype(np.int8)[rows.road] + (2 * is_timed).astype(np.int8)[rows.timing]
    order = np.argsort(rank, kind="stable")
    used: Array = order[is_used[order]]
    return used


def _across_warning(lines: list[int]) -> str:
    return (
        f"Some traffic rows were skipped, since their way is a loop or lies across their compass direction "
        f"({_listed(lines)}). Write forward or backward there."
    )


def _disagreement_warning(lines: list[int]) -> str:
    return (
        f"The traffic table's speed and travel time disagree ({_listed(lines)}). The one that is further from the "
        "city's own speed was used, and a speed of 0 always. To choose, leave the other out."
    )
