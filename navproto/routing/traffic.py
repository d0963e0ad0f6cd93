"""Traffic tables: speeds by pair of OSM nodes, as OSRM reads them, or by OSM way."""

import math
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, runs
from ..base.geo import KM_PER_MILE
from ..errors import InputError
from ..network.network import Network
from ..network.roads import Roads
from ..network.speeds import Speeds, changed_speeds, stored_piece_kmh
from ..osm.extract import FIRST_SHAPE_ID
from ..tables.reader import Row, header_columns, parse_id, parse_number, read_rows

# A file, or rows of (from node, to node, km/h) or (way, km/h).
TrafficTable = str | os.PathLike[str] | Iterable[Iterable[float]]

MAX_KMH = 400
_HEADERS = {
    "tail": ("fromnode", "fromnodeid", "fromosmid", "fromosmnode", "from", "fromid", "u", "source", "startnode"),
    "head": ("tonode", "tonodeid", "toosmid", "toosmnode", "to", "toid", "v", "target", "endnode"),
    "way": ("wayid", "osmwayid", "osmway", "way", "osmid"),
    "kmh": ("kmh", "speedkmh", "speedkph", "kph", "edgespeedinkmh", "speedinkmh", "speed"),
    "mph": ("mph", "speedmph"),
}
_LAYOUT = "Each row is from_node,to_node,km/h or way_id,km/h."
_MOST_TITLE_ROWS = 10
_LINES_SHOWN = 10


@dataclass(frozen=True)
class TrafficReport:
    """How many `rows` a table has, and the line numbers of those that matched no road."""

    rows: int
    unmatched: tuple[int, ...]


def traffic_warnings(report: TrafficReport) -> list[str]:
    unmatched = report.unmatched
    if not unmatched:
        return [] if report.rows else ["The traffic table has no rows, so the usual speeds apply."]
    lines = ", ".join(map(str, unmatched[:_LINES_SHOWN])) + ", ..." * (len(unmatched) > _LINES_SHOWN)
    plural = "s" * (len(unmatched) > 1)
    return [f"{len(unmatched):,} of {report.rows:,} traffic rows matched no road (line{plural} {lines})."]


class _Entry(NamedTuple):
    """`ids` is a way, or two nodes."""

    line: int
    ids: tuple[int, ...]
    kmh: float


def load_traffic(network: Network, source: TrafficTable) -> tuple[Speeds, TrafficReport]:
    """`source` is a file, or rows of numbers. Rows for nodes override rows for ways; later rows, earlier ones."""
    if isinstance(source, str | os.PathLike):
        entries = list(_entries(list(read_rows(Path(source), None)), str(source)))
    else:
        try:
            rows = [Row(line, [str(cell) for cell in row]) for line, row in enumerate(source, 1)]
        except TypeError:
            raise InputError(f"Traffic is a file, or a list of rows. {_LAYOUT}") from None
        entries = [_entry(row, None, "the traffic rows") for row in rows]
    roads = network.roads
    piece_kmh = stored_piece_kmh(roads)
    drivable = piece_kmh > 0
    pieces = np.diff(roads.first_point) - 1
    point = runs(roads.first_point[:-1], pieces)
    tail, head, way = roads.osm_node[point], roads.osm_node[point + 1], np.repeat(roads.osm_way, pieces)
    matched: set[tuple[int, ...]] = set()
    for side, columns in ((0, [way]), (1, [way]), (0, [tail, head]), (1, [head, tail])):
        table = {entry.ids: entry.kmh for entry in entries if len(entry.ids) == len(columns)}
        likely = np.flatnonzero(np.isin(columns[0], [ids[0] for ids in table]) & drivable[side, point])
        for at, ids in zip(
            point[likely].tolist(), zip(*(column[likely].tolist() for column in columns), strict=True), strict=True
        ):
            if ids in table:
                piece_kmh[side, at] = table[ids]
                matched.add(ids)
    pairs: dict[tuple[int, ...], float] = {
        entry.ids: entry.kmh for entry in entries if len(entry.ids) == 2 and entry.ids not in matched
    }
    matched.update(_set_whole_segments(roads, piece_kmh, pairs))
    report = TrafficReport(len(entries), tuple(entry.line for entry in entries if entry.ids not in matched))
    return changed_speeds(roads, network.turn_s, piece_kmh), report


def _set_whole_segments(
    roads: Roads, piece_kmh: Array, pairs: dict[tuple[int, ...], float]
) -> Iterator[tuple[int, ...]]:
    """A simplified graph has no nodes between its junctions, so there a pair may name a segment's ends."""
    first, last = roads.first_point[:-1], roads.first_point[1:] - 1
    for side, (tail, head) in enumerate([(first, last), (last, first)]):
        likely = np.isin(roads.osm_node[tail], [ids[0] for ids in pairs]) & (roads.kmh[side::2] > 0)
        for segment in np.flatnonzero(likely & (roads.osm_node[first + 1] <= FIRST_SHAPE_ID)).tolist():
            ids = (roads.osm_node.item(tail[segment]), roads.osm_node.item(head[segment]))
            if ids in pairs:
                piece_kmh[side, first[segment] : last[segment]] = pairs[ids]
                yield ids


def _entries(rows: list[Row], source: str) -> Iterator[_Entry]:
    columns: dict[str, int] | None = None
    titles, started, width = 0, False, max((len(row.cells) for row in rows), default=0)
    for row in rows:
        if row.cells[0].startswith("#"):
            continue
        if not started and columns is None:
            named = header_columns(row, _HEADERS)
            if "way" in named or {"tail", "head"} <= named.keys():
                if "kmh" not in named and "mph" not in named:
                    raise InputError(f"The header in line {row.line} of {source} has no column called speed or kmh.")
                columns = named
                continue
            if titles < _MOST_TITLE_ROWS and not re.fullmatch(r"[-+'\d.,\s]+(e[-+]?\d+)?", row.cells[0], re.IGNORECASE):
                titles += 1
                continue
        started = True
        if columns is None and len(row.cells) == 2 < row.width and width > 2:
            raise InputError(f"Line {row.line} of {source} has two nodes but no speed, or a stray delimiter. {_LAYOUT}")
        yield _entry(row, columns, source)
    if titles and not started and columns is None:
        raise InputError(f"{source} has no rows of speeds. {_LAYOUT}")


def _entry(row: Row, columns: dict[str, int] | None, source: str) -> _Entry:
    if columns is None:
        count = 1 if len(row.cells) < 3 else 2
        id_cells, speed_cell = row.cells[:count], row.cell(count)
    else:
        names = ("tail", "head") if "tail" in columns and "head" in columns else ("way",)
        id_cells, speed_cell = (
            [row.cell(columns[name]) for name in names],
            row.cell(columns.get("kmh", columns.get("mph"))),
        )
    ids = tuple(osm_id for cell in id_cells if (osm_id := parse_id(cell)) is not None)
    where = f"Line {row.line} of {source}"
    if not ids or len(ids) < len(id_cells):
        rounded = any(re.fullmatch(r"[\d.,]+e\+?\d+", cell, re.IGNORECASE) for cell in id_cells)
        advice = "A spreadsheet has rounded it: format the column as text and export it again." if rounded else _LAYOUT
        raise InputError(f"{where} has {', '.join(id_cells)!r:.80} where an OSM id belongs. {advice}")
    speed = parse_number(speed_cell)
    kmh = math.nan if speed is None else speed * (KM_PER_MILE if columns and "kmh" not in columns else 1)
    if not (kmh == 0 or 0.001 <= kmh <= MAX_KMH):
        raise InputError(f"{where} has the speed {speed_cell!r:.40}; it must be 0 to {MAX_KMH} km/h. {_LAYOUT}")
    return _Entry(row.line, ids, kmh)
